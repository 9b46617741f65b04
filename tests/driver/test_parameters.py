# SPDX-License-Identifier: LGPL-2.1-or-later
"""The command line and parameter files."""

import json
from pathlib import Path
from typing import Union

import parameter_reference
from driver_case import DriverTest

CLEAN = """# ω is 5π
set Angular frequency = 5*pi
set Directions = 9
set Exact solution = plane wave
subsection Mesh
  set Cells = 6, 4
end
subsection Solver
  set Scaling = deluxe
end
subsection Output
  set Probes = 0.1, 0.2; \\
               0.3, 0.4
end
"""


class Parameters(DriverTest):
    def printed(self, file: Path) -> str:
        result = self.call(str(file), "--print-parameters")
        self.assertEqual(result.status, 0, result.stderr)
        return result.stdout

    def test_files_as_people_save_them(self) -> None:
        expected = self.printed(self.write("clean.prm", CLEAN))
        self.assertRegex(expected, "set Probes += 0.1, 0.2; 0.3, 0.4")
        forms: list[Union[str, bytes]] = [
            CLEAN.encode("utf-8-sig"), CLEAN.replace("\n", "\r\n"), CLEAN.encode("utf-16"),
            CLEAN.encode("utf-16-be"), CLEAN.encode("iso-8859-7"), CLEAN.replace(" =", "\u00a0=\t"),
            CLEAN.replace("deluxe", "Deluxe").replace("set Cells", "SET cells"), expected,
            json.dumps({"Angular_20frequency": {"value": "5*pi"}, "Directions": 9,
                        "Exact solution": "plane wave", "Mesh": {"Cells": [6, 4]},
                        "Output": {"Probes": [[0.1, 0.2], [0.3, 0.4]]}})]
        for form in forms:
            with self.subTest(form=form[:60]):
                self.assertEqual(self.printed(self.write("other.prm", form)), expected)

    def test_printed_parameters_give_the_same_field(self) -> None:
        clean = self.write("clean.prm", CLEAN)
        self.assertEqual(self.solve(self.write("all.prm", self.printed(clean))).probes(),
                         self.solve(clean).probes())

    def test_misspelt_keys(self) -> None:
        for words, old, new in ((["bad.prm:9", "'Solver/Scaling'"], "Scaling", "Scalling"),
                                (["bad.prm:5", "'Mesh'"], "Mesh", "Mseh"),
                                (["bad.prm:3", "'Solver/Levels'"], "Directions", "Levels"),
                                (["bad.prm:9", "deluxe|multiplicity"], "deluxe", "delux"),
                                (["bad.prm:3", "'set Name = value'"], "set Dir", "Dir"),
                                (["no 'end'"], "0.4\nend", "0.4")):
            self.refused(words, self.write("bad.prm", CLEAN.replace(old, new)))
        self.refused(["bad.json:3", "'Mesh/Cells'"],
                     self.write("bad.json", '{\n"Mesh": {\n"Cels": 3}}'), ranks=3)
        self.refused(["cycle"], self.write("loop.prm", "include loop.prm"))

    def test_bad_values(self) -> None:
        for word, override in (("whole number", "Directions=2"),
                               ("with a point", "Accuracy=0,001"),
                               ("positive", "Frequency=5, -5"),
                               ("not a finite", "Angular frequency=1/0"),
                               ("lower corner", "Mesh/Upper corner=1, 0"),
                               ("2 numbers", "Output/Probes=1, 2, 3"),
                               ("x, y, z", "Medium/Wave speed=1 + t"),
                               ("==", "Medium/Wave speed=x = 1 ? 2 : 3"),
                               ("is taken", "Constants=k = 3"),
                               ("needs Medium/File", "Medium/Interpolation=linear"),
                               ("boxes", "Solver/Interface=geometric")):
            self.refused([word, override.split("=")[0]], override)

    def test_frequency_in_two_ways(self) -> None:
        self.refused(["cannot be combined"], self.write("both.prm", CLEAN + "set Frequency = 2"))
        run = self.solve(self.write("clean.prm", CLEAN), "Frequency=1/pi").run
        self.assertAlmostEqual(run["angular_frequency"], 2)

    def test_nonzero_is_true(self) -> None:
        cases = {"0.5 && 1": 1, "1 && -0.5": 1, "0.5 || 0": 1, "0.5 && 0": 0, "0 || 0": 0,
                 "0.5 ? 1 : 0": 1, "if(0.5, 1, 0)": 1}
        clean = self.write("clean.prm", CLEAN)
        sweep = ", ".join(f"2 + ({formula})" for formula in cases)
        runs = self.solve(clean, "Angular frequency=" + sweep).summary["runs"]
        self.assertEqual([run["angular_frequency"] - 2 for run in runs], list(cases.values()))

        # The same holds for a variable: x lies strictly between 0 and 1 in all cells.
        self.assertEqual(*(self.solve(clean, "Exact solution=none", "Sources/Points=0.4, 0.6",
                                      f"Medium/Wave speed=1 + ({formula})").probes()
                           for formula in ("x && 1", "x > 0")))

    def test_includes(self) -> None:
        (self.folder / "base").mkdir()
        self.write("base/mesh.prm", "subsection mesh\n include cells.prm\nend".encode("utf-16"))
        self.write("base/cells.prm", "set Cells = 5\nset Refinements = 1")
        main = self.write("main.prm", "include base/mesh.prm\nset Mesh/Refinements = 2")
        printed = self.printed(main)
        self.assertRegex(printed, "set Cells += 5 ")
        self.assertRegex(printed, "set Refinements += 2 ")
        self.write("base/cells.prm", "\nset Cells = 0")
        self.refused(["cells.prm:2", "whole number"], main)

    def test_empty_subsection_in_json(self) -> None:
        self.assertEqual(self.printed(self.write("empty.json", '{"Mesh": {}, "solver": {}}')),
                         self.call("--print-parameters").stdout)

    def test_command_line(self) -> None:
        self.assertIn("--print-parameters", self.call("--help").stdout)
        self.assertRegex(self.call("--version", ranks=2).stdout, r"\Adealpw \d+\.\d+\.\d+ .*\n\Z")
        for arguments in ((), ("--set",), ("--sett", "a"), ("a.prm", "b.prm"), ("none.prm",)):
            result = self.call(*arguments)
            self.assertEqual((result.status, result.stderr.count("\n")), (1, 1), arguments)

    def test_reference_is_current(self) -> None:
        self.assertEqual(parameter_reference.PAGE.read_text("utf-8"),
                         parameter_reference.generate(), "run tests/driver/parameter_reference.py")
