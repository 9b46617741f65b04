# SPDX-License-Identifier: LGPL-2.1-or-later
"""Where a model lies, and which way round. Each file must give the field of its formula."""

import cmath
from typing import Union

import closed_forms
from driver_case import DriverTest
from model_files import npy, packed, segy, survey

SPACE = ("Angular frequency=3000", "Directions=9", "Mesh/Cells=12, 4", "Accuracy=0.9",
         "Boundary/Impedance data=1; 0", "Output/Probes=0.3, -1.6; 2.2, -0.3")
BOX = (*SPACE, "Mesh/Lower corner=0, -2", "Mesh/Upper corner=3, 0")

# Three columns of two samples from the top left.
SPEEDS = [1500, 1600, 1700, 1800, 1900, 2000]
FORMULA = "1500 + 200*floor(x) + (y < -1 ? 100 : 0)"


class Models(DriverTest):
    def file(self, name: str, content: Union[str, bytes]) -> str:
        return f"Medium/File={self.write(name, content)}"

    def assert_like(self, formula: str, *settings: str, box: tuple[str, ...] = BOX) -> None:
        self.assert_close(self.solve(*settings).probes(),
                          self.solve(*box, "Medium/Wave speed=" + formula).probes(), 1e-9)

    def test_axes(self) -> None:
        rows = SPEEDS[::2] + SPEEDS[1::2]
        self.refused(["c.npy", "transposed", "Medium/Axes"], *BOX,
                     self.file("c.npy", npy(rows, (2, 3))))
        for settings in ([self.file("c.npy", npy(rows, (2, 3)))],
                         [self.file("f.npy", npy(SPEEDS, (2, 3), fortran=True))],
                         [self.file("c.raw", packed(rows, "<f4")), "Medium/Samples=3, 2"],
                         [self.file("c.txt", "".join(f"{i % 2 + 0.5} {i // 2 + 0.5} {c}\n"
                                                     for i, c in enumerate(SPEEDS)))]):
            self.assert_like(FORMULA, *BOX, *settings, "Medium/Axes=z, x")
        self.assert_like("y < -1 ? 1600 : 1500", *BOX, "Medium/Axes=z",
                         self.file("z.npy", npy(SPEEDS[:2], (2,))))

    def test_extent(self) -> None:
        array = self.file("c.npy", npy(SPEEDS, (3, 2)))
        self.refused(["how large", "Medium/Extent"], *SPACE, array)
        self.refused(["no coordinates"], *BOX, array, "Medium/Extent=file")
        self.refused(["do not cover"], *BOX, array, "Medium/Extent=0, -2; 1.5, 0")
        self.assert_like(FORMULA, *SPACE, array, "Medium/Extent=0, 0; 3, -2")
        self.assert_like("1500 + 200*floor(x/2)", *BOX, array, "Medium/Extent=0, -4; 6, 0")
        self.assert_like(FORMULA, *SPACE, self.file("c.csv", "x,depth,vp\n" + "".join(
            f"{i // 2 + 0.5},{i % 2 + 0.5},{c}\n" for i, c in enumerate(SPEEDS))))

    def test_segy_with_coordinates(self) -> None:
        traces = [(SPEEDS[2 * i:2 * i + 2], {71: -100, 181: 100 * i + 50}) for i in range(3)]
        for content in (survey(traces, 1), survey(traces[::-1], 1000, n_texts=1),
                        survey(traces, 1, n_extensions=2)):
            self.assert_like(FORMULA, *SPACE, self.file("c.sgy", content))
        window = (*BOX, "Mesh/Upper corner=1.5, 0", "Output/Probes=0.3, -1.6")
        self.refused(["c.sgy", "Medium/Extent"], *window, self.file("c.sgy", survey(traces, 1)))
        self.assert_like(FORMULA, *window, self.file("c.sgy", survey(traces, 1)),
                         "Medium/Extent=file", box=window)
        self.assert_like(FORMULA.replace("(x)", "(2*x)"), *window, "Medium/Extent=mesh",
                         self.file("c.sgy", survey(traces, 1)), box=window)

    def test_segy_in_any_order(self) -> None:
        cube = ("Dimension=3", "Angular frequency=1", "Directions=9", "Mesh/Cells=2, 3, 2",
                "Mesh/Upper corner=2, 3, 2", "Boundary/Impedance data=1", "Accuracy=0.9",
                "Output/Probes=1.2, 2.3, 1.4")
        traces = [([1 + 6 * i + 2 * j, 2 + 6 * i + 2 * j], {189: 10 + i, 193: 20 + 2 * j})
                  for i in range(2) for j in range(3)]
        for order in (traces[::-1], traces[::3] + traces[1::3] + traces[2::3]):
            self.assert_like("6*floor(x) + 2*floor(y) + ceil(2 - z)", *cube,
                             self.file("c.sgy", survey(order, 0)), box=cube)
        self.refused(["3D survey"], *BOX, self.file("c.sgy", survey(traces, 0)))

    def test_profile_by_depth(self) -> None:
        formula = "y > -0.5 ? 1500 - 200*y : 1800 - 100*(y + 0.5)"
        for text in ("depth,speed\n0,1500\n0.5,1600\n0.5,1800\n2,1950\n",
                     "-2 1950\n-0.5 1800\n-0.5 1600\n0 1500\n",
                     "# c (m/s)\ttemperature\tdepth (m)\n1950\t4\t2\n1800\t5\t0.5\n"
                     "1600\t9\t0.5\n1500\t20\t0\n"):
            self.assert_like(formula, *BOX, self.file("c.txt", text))
        self.refused(["do not cover"], *BOX, self.file("c.txt", "0 1500\n0.5 1600\n1 1700\n"))

    def test_a_profile_of_two_rows(self) -> None:
        for text in ("depth,vp\n0,1500\n2,1900\n", "0 1500\n2 1900\n"):
            self.assert_like("1500 - 200*y", *BOX, self.file("c.csv", text))
        self.refused(["do not cover"], *BOX, self.file("c.csv", "depth,vp\n0,1500\n1,1900\n"))

    def test_row_labels_of_r(self) -> None:
        matrix = '"","V1","V2","V3"\n"1",1500,1700,1900\n"2",1600,1800,2000\n'
        self.assert_like(FORMULA, *BOX, self.file("c.csv", matrix), "Medium/File format=text rows")
        self.refused(["c.csv", "label the rows"], *BOX, self.file("c.csv", ",id\n0,1500\n"),
                     "Medium/File format=text rows")
        table = '"x" "depth" "vp"\n' + "".join(f'"{i + 1}" {i // 2 + 0.5} {i % 2 + 0.5} {c}\n'
                                               for i, c in enumerate(SPEEDS))
        self.assert_like(FORMULA, *BOX, self.file("c.txt", table))

    def test_layers_of_a_profile_against_their_transfer_matrices(self) -> None:
        stack = [(0.25, 1.2, 1.0), (0.35, 2.0, 1.0), (0.4, 1.0, 1.0)]
        profile = self.file("c.csv", "z,c\n0,1.2\n0.25,1.2\n0.25,2\n0.6,2\n0.6,1\n1,1\n")
        result = self.solve("Angular frequency=15", "Mesh/Upper corner=2, 1", profile,
                            "Boundary/Sound hard=2", "Sources/Incident directions=-3, -4",
                            "Output/Probes=0.7, 0.1")
        self.assert_close(result.probes(),
                          [closed_forms.stack_on_floor(15, (-0.6, -0.8), stack, (0.7, 0.1))], 1e-3)

    def test_unequal_steps(self) -> None:
        table = self.file("c.txt", "".join(f"{x} {y} {2000 + 90 * x - 70 * y}\n"
                                           for x in (-1, 0.1, 0.2, 4) for y in (-2, -0.3, 0)))
        self.assert_like("2000 + 90*x - 70*y", *BOX, table, "Medium/Interpolation=linear")
        self.assert_like("x < 0.5 ? 1500 : x < 2 ? 1600 : 1700", *BOX, self.file("d.txt", "".join(
            f"{x} {y} {c}\n" for x, c in ((0, 1500), (1, 1600), (3, 1700)) for y in (-2, 0))))

    def test_what_may_be_misread_is_refused(self) -> None:
        both = self.file("c.csv", "depth,vp,rho\n0,1500,1000\n2,1600,2000\n")
        self.refused(["'rho'", "Density file"], *BOX, both)
        self.refused(["one unit"], *BOX, self.file("km.csv", "x (km),z (m),vp\n0,0,1\n"))
        self.refused(["quality factor"], *BOX,
                     f"Medium/Absorption file={self.write('q.npy', npy([50] * 6, (3, 2)))}")
        self.refused(["DT"], *BOX, self.file("log.csv", "depth,DT (us/ft)\n0,90\n2,70\n"))
        probes = self.write("p.csv", "0,1\n0.5,-1.0\n")
        self.refused(["number the columns"], *BOX, f"Output/Probe file={probes}")
        ieee = bytearray(segy([1100] * 6, 2, 5))
        ieee[3225], ieee[3841] = 1, 9
        self.refused(["IEEE"], *BOX, self.file("c.sgy", bytes(ieee)))


class Shots(DriverTest):
    def test_a_column_of_shots_splits_an_array(self) -> None:
        rows = [(0.2, 0.3, 1, 7), (0.5, 0.2, 1j, 3), (0.3, 0.6, cmath.exp(2j), 7)]
        array = self.write("a.csv", "shot,x,y,re,im\n" + "".join(
            f"{shot},{x},{y},{a.real},{a.imag}\n" for x, y, a, shot in rows))
        result = self.solve("Angular frequency=9", f"Sources/Array={array}",
                            "Output/Probes=0.9, 0.8")
        self.assertEqual([(run["shot"], run["monopoles"]) for run in result.summary["runs"]],
                         [(3, 1), (7, 2)])
        for run, number in enumerate((3, 7)):
            self.assert_close(result.probes(run),
                              [sum(a * closed_forms.point_source(9, (x, y), (0.9, 0.8))
                                   for x, y, a, shot in rows if shot == number)], 1e-3)
        delays = self.write("b.csv", "x,y,re,im,delay\n0,0,1,0,2")
        self.refused(["'delay'"], f"Sources/Array={delays}")
