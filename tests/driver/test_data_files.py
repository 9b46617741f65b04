# SPDX-License-Identifier: LGPL-2.1-or-later
"""Models, points and frequency tables from files, and what depends on the frequency."""

import cmath
import gzip
import math
from typing import Union

import closed_forms
from driver_case import DriverTest, Result, probes_at, random_points, read_png
from model_files import fortran_records, npy, packed, segy

GRID = ("Angular frequency=3000", "Directions=9", "Mesh/Lower corner=0, -2", "Mesh/Cells=6, 4",
        "Mesh/Upper corner=3, 0", "Boundary/Impedance data=1; 0", "Accuracy=0.9",
        "Output/Probes=0.3, -1.6; 2.2, -0.3")

# Three columns of two samples from the top left, and the same as a formula.
SPEEDS = [1500, 1600, 1700, 1800, 1900, 2000]
FORMULA = "1500 + 200*floor(x) + (y < -1 ? 100 : 0)"

LAYER = "Boundary/Absorbing layer cells=auto"


class Models(DriverTest):
    def model(self, name: str, content: Union[str, bytes], *more: str) -> Result:
        return self.solve(*GRID, f"Medium/File={self.write(name, content)}", *more)

    def test_each_kind_gives_the_field_of_the_formula(self) -> None:
        expected = self.solve(*GRID, "Medium/Wave speed=" + FORMULA).probes()
        table = [(i // 2 + 0.5, i % 2 + 0.5, c) for i, c in enumerate(SPEEDS)]
        files: list[tuple[str, Union[str, bytes], str]] = [
            ("a.npy", npy(SPEEDS[::2] + SPEEDS[1::2], (3, 2), ">i2", fortran=True), "NumPy"),
            ("a.sgy", segy(SPEEDS, 2, 1), "IBM"),
            ("a.bin", fortran_records(SPEEDS, 2, "<f8"), "Fortran"),
            ("a.csv", "z (m);x (m);vp\n" + "".join(f"{z};{x};{c}\n" for x, z, c in table[::-1]),
             "the depth"),
            ("a.txt", "".join(f"{x} {-z} {c}\n" for x, z, c in table), "the height")]
        for name, content, word in files:
            with self.subTest(name):
                result = self.model(name, content)
                self.assert_close(result.probes(), expected, 1e-9)
                self.assertEqual(result.stderr, "")
                self.assertIn(word, result.stdout)

    def test_density_and_absorption_on_grids_of_their_own(self) -> None:
        density = self.write("rho.npy", npy([1, 3], (1, 2), "|u1"))
        loss = self.write("loss.npy", npy([0, 0.125], (2, 1), "<f2"))
        common = (*GRID, "Directions=auto", "Mesh/Cells=auto", "Accuracy=1e-4",
                  "Discretization=face modes")
        files = self.solve(*common, f"Medium/File={self.write('c.npy', npy(SPEEDS, (3, 2)))}",
                           f"Medium/Density file={density}", f"Medium/Absorption file={loss}",
                           ranks=2)
        self.assert_close(files.probes(), self.solve(
            *common, "Medium/Wave speed=" + FORMULA, "Medium/Density=y < -1 ? 3 : 1",
            "Medium/Absorption=x > 1.5 ? 0.125 : 0").probes(), 3e-4)

    def test_one_table_for_speed_and_density(self) -> None:
        table = self.write("model.csv", "x,depth,rho (kg/m3),Vp,Vs\n" + "".join(
            f"{i // 2 + 0.5},{i % 2 + 0.5},{1 + 2 * (i % 2)},{c},0\n"
            for i, c in enumerate(SPEEDS)))
        self.assert_close(
            self.solve(*GRID, f"Medium/File={table}", f"Medium/Density file={table}").probes(),
            self.solve(*GRID, "Medium/Wave speed=" + FORMULA,
                       "Medium/Density=y < -1 ? 3 : 1").probes(), 1e-9)

    def test_table_keeps_its_coordinates(self) -> None:
        # It reaches beyond the mesh, and a linear function is interpolated exactly.
        table = self.write("c.txt", "".join(f"{x} {y} {2000 + 90 * x - 70 * y}\n"
                                            for x in range(-3, 9, 2) for y in range(-4, 3)))
        self.assert_close(
            self.solve(*GRID, f"Medium/File={table}", "Medium/Interpolation=linear").probes(),
            self.solve(*GRID, "Medium/Wave speed=2000 + 90*x - 70*y").probes(), 1e-9)
        self.refused(["c.txt", "do not cover the mesh"], *GRID, f"Medium/File={table}",
                     "Mesh/Upper corner=30, 0")

    def test_square_table_says_its_orientation_and_is_drawn(self) -> None:
        rows, square = "1500,1500\n3000,3000\n", "Medium/Samples=2, 2"
        self.refused(["'text rows'"], *GRID, f"Medium/File={self.write('c.csv', rows)}", square)
        told = self.model("c.csv", rows, "Medium/File format=text rows", "Output/Formats=png")
        self.assertEqual(told.stderr, "")
        layers = self.solve(*GRID, "Medium/Wave speed=y < -1 ? 3000 : 1500")
        self.assert_close(told.probes(), layers.probes(), 1e-9)
        picture = read_png(told.directory / "speed.png")
        self.assertEqual(picture[100][200], picture[100][800])
        self.assertGreater(sum(picture[100][200]), sum(picture[500][200]) + 300)

    def test_large_files(self) -> None:
        speeds = [SPEEDS[i // 200 * 2 + j // 250] for i in range(600) for j in range(500)]
        expected = self.solve(*GRID, "Medium/Wave speed=" + FORMULA).probes()
        for name, content in (("c.segy", segy(speeds, 500, 5, "<")),
                              ("c.raw", packed(speeds, ">f8"))):
            self.assert_close(self.model(name, content, "Medium/Samples=600, 500").probes(),
                              expected, 1e-9)
        speeds[123456] = 0
        self.refused(["c.raw", "column 247, row 457"], *GRID, "Medium/Samples=600, 500",
                     f"Medium/File={self.write('c.raw', packed(speeds, '<f4'))}")

    def test_other_kinds_are_named(self) -> None:
        cut = segy(SPEEDS, 2, 5)[:-1]
        self.refused(["cut short"], *GRID, f"Medium/File={self.write('c.sgy', cut)}")
        for word, content in (("gzip", gzip.compress(packed(SPEEDS, "<f4"))),
                              ("Medium/Samples", packed(SPEEDS, "<f4"))):
            self.refused(["c.bin", word], *GRID, f"Medium/File={self.write('c.bin', content)}")


class Points(DriverTest):
    def test_files_lines_and_grids(self) -> None:
        probes = self.write("probes.csv", "Survey\r\nid;y;x\r\nA;0,25;0,75\r\n".encode("utf-16"))
        result = self.solve("Angular frequency=9", LAYER, "Sources/Points=0.2, 0.3",
                            f"Sources/Point file={self.write('shots.txt', '0.6 0.45')}",
                            "Output/Probes=0.1, 0.9", f"Output/Probe file={probes}",
                            "Output/Probe line=0, 0; 1, 0.5; 3",
                            "Output/Probe grid=0, 0; 1, 0.5; 2, 2")
        points = [(0.1, 0.9), (0.75, 0.25), (0, 0), (0.5, 0.25), (1, 0.5),
                  (0, 0), (0, 0.5), (1, 0), (1, 0.5)]
        for run, source in enumerate([(0.2, 0.3), (0.6, 0.45)]):
            self.assert_close(result.probes(run),
                              (closed_forms.point_source(9, source, x) for x in points), 1e-3)

    def test_array_is_the_sum_of_its_monopoles(self) -> None:
        monopoles = [(x, cmath.exp(7j * x[1])) for x in random_points(60, (0, 0), (0.3, 1))]
        array = self.write("array.csv", "".join(f"{x},{y},{a.real},{a.imag}\n"
                                                for (x, y), a in monopoles))
        points = random_points(9, (0.4, 0), (1, 1))
        for kind in ("plane waves", "face modes"):
            result = self.solve("Angular frequency=20", LAYER, f"Sources/Array={array}",
                                f"Discretization={kind}", probes_at(points))
            self.assertEqual(result.run["monopoles"], 60)
            self.assert_close(result.probes(),
                              (sum(a * closed_forms.point_source(20, source, x)
                                   for source, a in monopoles) for x in points), 1e-3)
        self.refused(["point source", "outside"], f"Sources/Array={array}", "Mesh/Upper corner=0.5")

    def test_headers_of_other_quantities_are_refused(self) -> None:
        array = self.write("array.csv", "x,y,gain,angle (deg)\n0.5,0.5,1,90\n")
        self.refused(["array.csv", "imaginary part"], f"Sources/Array={array}")
        for name in ("omega", "f [kHz]"):
            table = self.write("c.csv", f"{name},c\n1,300\n1000,400\n")
            self.refused(["c.csv", name, "Hz"], "Frequency=9", f"Frequency tables=c: {table}")


def duct_with_wall(k: complex, eta: complex, x: float) -> complex:
    """u = 1 at x = 0, and an impedance wall at x = 1."""
    def shape(t: float) -> complex:
        return cmath.cos(k * t) + 1j * eta * cmath.sin(k * t)
    return shape(1 - x) / shape(1)


class Frequencies(DriverTest):
    DUCT = ("Mesh/Upper corner=1, 0.2", "Boundary/Sound hard=2, 3", "Boundary/Sound soft=0",
            "Boundary/Sound soft data=1", "Output/Probes=0.7, 0.1", "Accuracy=1e-6")

    def test_walls_and_materials_follow_the_frequency(self) -> None:
        table = self.write("wall.csv", "f (Hz),re,im\n400,0.5,0\n100,0.2,0.3\n")
        result = self.solve(*self.DUCT, "Frequency=start:75:360, 400", "Boundary/Impedance=1: a, b",
                            f"Frequency tables=a, b: {table}",
                            "Constants=c = 300 + f/10; start = 200",
                            "Medium/Wave speed=c; omega/100", ranks=2)
        self.assertEqual(len(result.summary["runs"]), 4)
        for run, f in enumerate((200, 275, 350, 400)):
            k = 2 * math.pi * f / complex(300 + f / 10, 2 * math.pi * f / 100)
            eta = complex(0.1 + f / 1000, 0.4 - f / 1000)
            self.assert_close(result.probes(run), [duct_with_wall(k, eta, 0.7)], 1e-6)
        self.refused(["at 500 Hz", "wall.csv", "400 to 100"], "Frequency=200, 500",
                     f"Frequency tables=a, b: {table}", "Medium/Wave speed=300 + a")

    def test_complex_speed_of_a_material(self) -> None:
        result = self.solve(*self.DUCT, "Angular frequency=9", "Boundary/Impedance=1: 0.4",
                            "Medium/Materials=0: (max(1, 2), 0.3), (1 + 1)*(2), 0.1")
        self.assert_close(result.probes(),
                          [duct_with_wall(9 * (1 - 0.1j) / (2 + 0.3j), 0.4, 0.7)], 1e-6)

    def test_constants_may_take_the_names(self) -> None:
        result = self.solve(*self.DUCT, "Constants=f = 3; omega = 2", "Angular frequency=f*omega",
                            "Medium/Wave speed=f", "Boundary/Impedance=1: 1/omega")
        self.assert_close(result.probes(), [duct_with_wall(2, 0.5, 0.7)], 1e-6)

    def test_mistakes(self) -> None:
        for words, override in ((["first:step:last"], "Frequency=20:200"),
                                (["longer than the range"], "Frequency=100:200:10 + 100"),
                                (["cannot depend"], "Frequency=2*f"),
                                (["exp(+i omega t)"], "Medium/Wave speed=1; -0.1")):
            self.refused(words, override)
