# SPDX-License-Identifier: LGPL-2.1-or-later
"""Media that vary inside the cells, and volume sources."""

import cmath
import math
import random
import struct

import closed_forms
from driver_case import EXAMPLES, DriverTest, Result, listed, probes_at, random_points, read_vtu
from test_auto import CHANNEL, POINTS, channel_field

LAYER = "Boundary/Absorbing layer cells=auto"


class FaceModes(DriverTest):
    def assert_met(self, result: Result) -> None:
        for run in result.summary["runs"]:
            self.assertEqual((run["discretization"], run["accuracy_met"]), ("face modes", True))
        self.assertEqual(result.summary["warnings"], [])

    def test_smooth_medium(self) -> None:
        expected = channel_field(lambda y: 1 + math.sin(math.pi * y)**2)
        for method, ranks in (("auto", 1), ("auto", 3), ("blocks", 2), ("direct", 1)):
            with self.subTest(method=method, ranks=ranks):
                result = self.solve(*CHANNEL, "Accuracy=1e-6", f"Solver/Method={method}",
                                    "Medium/Wave speed=1 + sin(pi*y)^2", ranks=ranks)
                self.assert_met(result)
                self.assert_close(result.probes(), expected, 1e-6)

    def test_tiles_follow_a_flat_jump(self) -> None:
        result = self.solve(*CHANNEL, "Accuracy=1e-6", "Medium/Wave speed=y < 0.5003 ? 1 : 2 + y")
        self.assert_met(result)
        self.assert_close(result.probes(), channel_field(lambda y: 1 if y < 0.5003 else 2 + y),
                          1e-6)

    def test_samples_as_tiles_and_interpolated(self) -> None:
        generator = random.Random(3)
        column = [generator.uniform(1, 2) for _ in range(250)]

        def interpolated(y: float) -> float:
            i, t = divmod(min(max(250 * (1 - y) - 0.5, 0), 249), 1)
            return (1 - t) * column[int(i)] + t * column[min(int(i) + 1, 249)]

        # This file is large enough to be mapped into memory.
        file = self.write("speeds.bin", struct.pack(">250f", *column) * 1100)
        column = list(struct.unpack(">250f", file.read_bytes()[:1000]))
        common = (*CHANNEL, f"Medium/File={file}", "Medium/Samples=1100, 250", "Accuracy=1e-4")
        tiles = self.solve(*common)
        self.assert_met(tiles)
        self.assertLess(tiles.run["unknowns"], 2000)
        self.assert_close(tiles.probes(),
                          channel_field(lambda y: column[min(249, int(250 * (1 - y)))]), 1e-4)
        self.assert_close(self.solve(*common, "Medium/Interpolation=linear").probes(),
                          channel_field(interpolated), 1e-4)

    def test_random_speeds_are_those_of_plane_waves(self) -> None:
        common = ("Angular frequency=20", "Medium/Random speeds=1, 1.3", "Mesh/Cells=16",
                  "Boundary/Impedance data=1; 0", probes_at(POINTS))
        result = self.solve(*common, "Accuracy=1e-4")
        self.assert_met(result)
        self.assert_close(result.probes(), self.solve(*common, "Directions=24").probes(), 2e-4)

    def test_gaussian_source(self) -> None:
        """Outside itself, it acts as a point source times its Fourier transform."""
        for dim, k, width, accuracy in ((2, 40, 0.04, 1e-5), (3, 12, 0.08, 1e-2)):
            center = (0.5,) * dim
            points = [x for x in random_points(200, (0,) * dim, (1,) * dim)
                      if math.dist(x, center) > (7 if dim == 2 else 5) * width]
            square = " + ".join(f"({x} - 0.5)^2" for x in "xyz"[:dim])
            result = self.solve(f"Dimension={dim}", f"Angular frequency={k}", LAYER,
                                f"Accuracy={accuracy}", probes_at(points),
                                f"Sources/Volume source=0; exp(-({square})/(2*{width}^2))")
            self.assert_met(result)
            amplitude = (1j * (2 * math.pi * width**2)**(dim / 2)
                         * cmath.exp(-(k * width)**2 / 2))
            self.assert_close(result.probes(),
                              (amplitude * closed_forms.point_source(k, center, x)
                               for x in points), 2 * accuracy)

    def test_reciprocity_in_an_earth_with_a_gradient(self) -> None:
        points = [(2000, -100), (100, -1.5), (3999, -1200), (1234, -2000)]
        result = self.solve("Frequency=10", "Mesh/Lower corner=0, -2000",
                            "Mesh/Upper corner=4000, 0", "Medium/Wave speed=1500 - 0.6*y",
                            "Medium/Density=1000 - 0.5*y", "Medium/Absorption=0.002", LAYER,
                            "Boundary/Sound soft=3", "Sources/Points=" + listed(points),
                            probes_at(points), "Accuracy=3e-4", ranks=2)
        pairs = [(i, j) for i in range(4) for j in range(i)]
        self.assert_close([result.probes(i)[j] * (1000 - 0.5 * points[i][1]) for i, j in pairs],
                          [result.probes(j)[i] * (1000 - 0.5 * points[j][1]) for i, j in pairs],
                          2e-3)

    def test_many_sources_and_probes(self) -> None:
        """Up to some counts, a cell's factorization carries its loads and its probes."""
        generator = random.Random(3)

        def points(count: int, lower: float, upper: float) -> list[tuple[float, float]]:
            return [(generator.uniform(lower, upper), generator.uniform(lower, upper))
                    for _ in range(count)]

        for n_sources, n_probes in ((1, 3), (1, 90), (40, 4), (40, 60), (140, 20)):
            with self.subTest(sources=n_sources, probes=n_probes):
                sources = points(n_sources, 0.05, 0.2)
                probes = points(n_probes, 0.3, 0.95)
                result = self.solve("Angular frequency=20", "Discretization=face modes", LAYER,
                                    "Mesh/Cells=2", "Face modes/Degree=8", "Accuracy=1e-4",
                                    "Sources/Points=" + listed(sources), probes_at(probes))
                for i, source in enumerate(sources):
                    self.assert_close(result.probes(i),
                                      (closed_forms.point_source(20, source, x) for x in probes),
                                      5e-4)

    def test_lens_keeps_the_power(self) -> None:
        """The optical theorem: what is scattered is missing in the forward direction."""
        result = self.solve(EXAMPLES / "lens.prm", "Output/Formats=vtu, png")
        self.assert_met(result)
        pattern = [complex(row["re"], row["im"]) for row in result.table("far-field.csv")]
        power = 2 * math.pi * sum(abs(f)**2 for f in pattern) / len(pattern)
        forward = -math.sqrt(8 * math.pi / 80) * (cmath.exp(-0.25j * math.pi) * pattern[0]).real
        self.assert_close([power], [forward], 1e-5)
        vtu = read_vtu(result.directory / "field.vtu")
        self.assert_close(vtu["speed"],
                          ((1 + 1.5 * math.exp(-160 * ((x - 0.5)**2 + (y - 0.5)**2)))**-0.5
                           for x, y in zip(vtu["x"], vtu["y"])), 1e-5)

    def test_curved_mesh(self) -> None:
        result = self.solve("Angular frequency=15", "Mesh/Generator=hyper_shell",
                            "Mesh/Generator arguments=0, 0 : 0.5 : 1.5 : 6 : true",
                            "Boundary/Sound soft=0", "Exact solution=point source",
                            "Sources/Points=0.9, 0.3", "Discretization=face modes",
                            "Accuracy=1e-5")
        self.assert_met(result)
        self.assert_below(result.run["relative_l2_error"], 1e-5)

    def test_fixed_space_warns(self) -> None:
        result = self.solve("Angular frequency=40", "Mesh/Cells=3", "Face modes/Tiles=4",
                            "Face modes/Degree=3", "Face modes/Modes=9",
                            "Exact solution=plane wave")
        run = result.run
        self.assertEqual([run[key] for key in ("cells", "tiles", "degree", "modes", "unknowns")],
                         [9, 4, 3, 9, 12 * 2 * 9])
        self.assertAlmostEqual(math.log(run["estimated_error"] / run["relative_l2_error"]), 0,
                               delta=1.2)
        self.assertIn("Raise the degree", result.stderr)

    def test_refinements_halve_automatic_cells(self) -> None:
        cells = [self.solve("Discretization=face modes", "Angular frequency=10",
                            "Exact solution=plane wave", f"Mesh/Refinements={n}").run["cells"]
                 for n in (0, 2)]
        self.assertEqual(cells[1], 16 * cells[0])

    def test_resonance_is_named(self) -> None:
        result = self.solve("Angular frequency=5*pi", "Boundary/Sound hard=0, 1, 2, 3",
                            "Sources/Volume source=exp(-50*((x - 0.3)^2 + (y - 0.2)^2))", status=2)
        self.assertIn("resonance", result.stderr)

    def test_closed_cavity_near_a_resonance(self) -> None:
        source, k = (0.6, 0.7, 0.36), 3.135
        result = self.solve("Dimension=3", "Mesh/Generator=hyper_ball_balanced",
                            "Mesh/Generator arguments=0, 0, 0 : 1", f"Angular frequency={k}",
                            "Accuracy=1e-2", "Boundary/Sound soft=0", "Discretization=face modes",
                            f"Sources/Points={listed([source])}", "Output/Probes=0, 0, 0")
        r = math.hypot(*source)
        self.assert_close(result.probes(),
                          [math.sin(k * (1 - r)) / (4 * math.pi * r * math.sin(k))], 1e-2)

    def test_bad_input(self) -> None:
        self.refused(["Volume source", "face modes", "Directions"], "Directions=9",
                     "Sources/Volume source=x")
        self.refused(["Face modes/Degree", "Discretization = plane waves"],
                     "Discretization=plane waves", "Face modes/Degree=3")
        self.refused(["Interpolation", "Medium/File"], "Medium/Interpolation=linear")
        self.refused(["not finite"], "Sources/Volume source=sqrt(x - 0.5)", ranks=2)
        self.refused(["too large", "units"], "Frequency=1e5", "Medium/Wave speed=1 + y")
