# SPDX-License-Identifier: LGPL-2.1-or-later
"""The quick entries of the gallery, and the input of its largest."""

import cmath
import csv
import math
import os
import subprocess
import sys

import closed_forms
from driver_case import DRIVER, ROOT, DriverTest

GALLERY = ROOT / "examples" / "gallery"


class Gallery(DriverTest):
    def test_quick_entries(self) -> None:
        done = subprocess.run([sys.executable, GALLERY / "rerun", "--quick"], cwd=self.folder,
                              env={**os.environ, "DEALPW": DRIVER}, capture_output=True,
                              encoding="utf-8", timeout=600, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stdout)
        self.assertIn("39 of 39 values", done.stdout)

    def test_the_files_of_the_guides_meet_their_accuracy(self) -> None:
        files = sorted((ROOT / "examples" / "guides").glob("*.prm"))
        self.assertEqual(len(files), 4)
        for file in files:
            with self.subTest(file.name):
                summary = self.solve(file).summary
                self.assertEqual(summary["warnings"], [])
                self.assertEqual({run["accuracy_met"] for run in summary["runs"]}, {True})

    def test_bowl_has_the_field_of_a_focused_source(self) -> None:
        # O'Neil's integral on the axis, for a radius and an aperture of 64 mm.
        with open(GALLERY / "bowl.csv", encoding="utf-8") as file:
            rows = [list(map(float, row)) for row in list(csv.reader(file))[1:]]
        k, depth = 2 * math.pi / 0.003, 0.064 * (1 - math.sqrt(0.75))
        axis = [0.0265 + 0.003 * i for i in range(30)]
        self.assert_close(
            [4 * sum(complex(*row[3:]) * closed_forms.point_source(k, row[:3], (x, 0, 0))
                     for row in rows) for x in axis],
            (1000 * 1500 * 0.04 / (1 - x / 0.064)
             * (cmath.exp(-1j * k * x) - cmath.exp(-1j * k * math.hypot(x - depth, 0.032)))
             for x in axis), 2e-3)
