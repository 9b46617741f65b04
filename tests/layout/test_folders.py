# SPDX-License-Identifier: LGPL-2.1-or-later
"""The rules of docs/architecture.md on what each folder may know."""

import re
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "source"
ORDER = ["base", "algebra", "parallel", "solvers", "problem", "geometry", "field", "methods",
         "solve", "io", "driver"]
FILES = {path.relative_to(SOURCE): path.read_text(encoding="utf-8")
         for path in SOURCE.rglob("*") if path.is_file()}
INCLUDES = [(file, Path(name)) for file, text in FILES.items()
            for name in re.findall(r'#\s*include "(.*)"', text)]


def method_of(path: Path) -> str:
    return path.parts[1] if path.parts[0] == "methods" and len(path.parts) > 2 else ""


class Folders(unittest.TestCase):
    def test_a_folder_includes_only_those_before_it(self) -> None:
        self.assertEqual([(file, header) for file, header in INCLUDES if file.parts[0] != "driver"
                          and ORDER.index(header.parts[0]) > ORDER.index(file.parts[0])], [])

    def test_the_program_includes_only_public_headers_and_its_own(self) -> None:
        self.assertEqual([header for file, header in INCLUDES
                          if file.parts[0] == "driver" and "driver" / header not in FILES], [])

    def test_only_the_list_of_methods_includes_one(self) -> None:
        self.assertEqual({file for file, header in INCLUDES
                          if method_of(header) not in ("", method_of(file))},
                         {Path("methods/all_methods.h")})

    def test_methods_know_a_wall_only_by_its_law(self) -> None:
        kinds = re.compile(r"BoundaryCondition::\w")
        self.assertEqual([file for file, text in FILES.items()
                          if file.parts[0] in ("field", "methods", "solve") and kinds.search(text)],
                         [])
