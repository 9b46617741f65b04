#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes docs/reference/parameters.md from the declarations in the built driver."""

import subprocess

from driver_case import DRIVER, ROOT

PAGE = ROOT / "docs" / "reference" / "parameters.md"

INTRODUCTION = """\
<!-- tests/driver/parameter_reference.py makes this from the driver's declarations.cc. -->
# Parameters

`dealpw FILE.prm` reads these; `--set 'Solver/Levels=3'` changes one, and `--print-parameters`
lists them all. Every number may be a formula, such as `20*pi`. Any consistent units work.
[Input files](input-files.md) has the syntax. Not all parameters [can be combined](combinations.md).
"""

TABLE = "\n| Parameter | Default | Meaning |\n|---|---|---|\n"


def generate() -> str:
    listing = subprocess.run([DRIVER, "--print-parameters"], capture_output=True,
                             encoding="utf-8", check=True).stdout
    page = INTRODUCTION + TABLE
    comment: list[str] = []
    for line in listing.splitlines()[2:]:
        word, _, rest = line.strip().partition(" ")
        if word == "#":
            comment.append(rest)
        elif word == "subsection":
            page += f"\n## {rest}\n{TABLE}"
        elif word == "set":
            name, _, default = (part.strip() for part in rest.partition("="))
            meaning = " ".join(comment).replace("|", "`, `")
            page += f"| `{name}` | {f'`{default}`' if default else ''} | {meaning} |\n"
            comment = []
    return page


if __name__ == "__main__":
    PAGE.write_text(generate(), "utf-8")
