# SPDX-License-Identifier: LGPL-2.1-or-later
"""Sampled, random and listed media."""

import struct
from pathlib import Path
from typing import Union

from driver_case import DriverTest, read_vtu

GRID = ("Angular frequency=3000", "Directions=9", "Mesh/Upper corner=3, 2", "Mesh/Cells=6, 4",
        "Boundary/Impedance data=1; 0", "Output/Probes=0.3, 0.4; 2.2, 1.7")

# Three columns of two samples from the top left, and the same as a formula.
SPEEDS = [1500.0, 1600.0, 1700.5, 1800.5, 1901.0, 2001.0]
FORMULA = "Medium/Wave speed=1500 + 200.5*floor(x) + (y < 1 ? 100 : 0)"


class Media(DriverTest):
    def sampled(self, content: Union[str, bytes]) -> tuple[Union[str, Path], ...]:
        self.write("speeds.dat", content)
        return (self.write("medium.prm", "subsection Medium\n set File = speeds.dat\n"
                                         " set Samples = 3, 2\nend\n"), *GRID)

    def test_all_forms_give_the_field_of_the_formula(self) -> None:
        expected = self.solve(*GRID, FORMULA).probes()
        lines = "\n".join(map(str, SPEEDS))
        forms: list[Union[str, bytes]] = [
            lines, " ".join(map(str, SPEEDS)), ("speed in m/s\r\n" + lines).encode("utf-16"),
            "# 3 x 2\ntop,bottom\n1500,1600\n1700.5,1800.5\n1.901D+03,+2001\n\n",
            struct.pack("<6f", *SPEEDS), struct.pack(">6f", *SPEEDS)]
        for form in forms:
            with self.subTest(form=form):
                self.assertEqual(self.solve(*self.sampled(form)).probes(), expected)

    def test_samples_in_3d(self) -> None:
        file = self.write("speeds.dat", " ".join(str(n + 1) for n in range(12)))
        common = ("Dimension=3", "Angular frequency=1", "Directions=9", "Mesh/Cells=2, 3, 2",
                  "Mesh/Upper corner=2, 3, 2", "Sources/Points=0.5, 0.5, 0.5",
                  "Output/Probes=1.2, 2.3, 1.4")
        self.assertEqual(
            self.solve(*common, f"Medium/File={file}", "Medium/Samples=2, 3, 2").probes(),
            self.solve(*common, "Medium/Wave speed=6*floor(x) + 2*floor(y) + ceil(2 - z)").probes())

    def test_ambiguous_files(self) -> None:
        either = b"\x44\x00\x00\x45" * 6
        self.refused(["speeds.dat", "byte order", "File format"], *self.sampled(either))
        (speed,) = struct.unpack(">f", either[:4])
        self.assertEqual(
            self.solve(*self.sampled(either), "Medium/File format=float32 big endian").probes(),
            self.solve(*GRID, f"Medium/Wave speed={speed}").probes())
        self.refused(["transpose"], *self.sampled("1 2 3\n4 5 6\n"))
        self.refused(["12 numbers", "decimals"], *self.sampled("1500,5\n" * 6))

    def test_counts_that_do_not_fit(self) -> None:
        self.refused(["speeds.dat", "5 numbers", "3 x 2 = 6"], *self.sampled("1 2 3 4 5"))
        self.refused(["28 bytes", "3 x 2 = 6"], *self.sampled(struct.pack("<7f", 1, *SPEEDS)))

    def test_bad_speeds(self) -> None:
        for bad in ("0", "-3", "NaN"):
            self.refused(["sample 4 (column 2, row 2"], *self.sampled(f"1 2 3 {bad} 5 6"))
        raw = struct.pack(">6f", *SPEEDS[:4], float("nan"), 1500)
        self.refused(["sample 5 (column 3, row 1"], *self.sampled(raw), ranks=2)
        self.refused(["line 2", "'3x'"], *self.sampled("1 2\n3x 4\n5 6"))

    def test_random_medium_depends_on_the_seed_alone(self) -> None:
        common = (*GRID, "Medium/Random speeds=1500, 5500", "Mesh/Cells=30, 20")
        first = self.solve(*common, "Output/Formats=vtu")
        self.assert_close(self.solve(*common, ranks=3).probes(), first.probes(), 1e-6)
        self.assertGreater(abs(self.solve(*common, "Medium/Seed=2").probes()[0]
                               / first.probes()[0] - 1), 1e-3)

        # The Kolmogorov-Smirnov distance from the uniform law, at the 0.1% level.
        speeds = sorted(set(read_vtu(first.directory / "field.vtu")["speed"]))
        self.assertGreater(len(speeds), 595)
        self.assertLess(max(abs((c - 1500) / 4000 - i / 600) for i, c in enumerate(speeds)), 0.08)

        refined = self.solve(*common, "Output/Formats=vtu", "Mesh/Adaptive refinements=1")
        self.assertEqual(sorted(set(read_vtu(refined.directory / "field.vtu")["speed"])), speeds)
