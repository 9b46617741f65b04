# SPDX-License-Identifier: LGPL-2.1-or-later
"""What two solves that agree could both miss, against closed forms."""

import cmath
import math
import random

import closed_forms
from driver_case import DriverTest, Point, probes_at, random_points
from mesh_files import Mesh, Simplex, prism

K = 12.0
OMEGA = f"Angular frequency={K}"


def squared_distance(center: Point) -> str:
    return "(" + "+".join(f"({axis}-{x!r})^2" for axis, x in zip("xyz", center)) + ")"


def line_source(start: float, end: float, point: Point) -> complex:
    """The field of the data 1 on a part of a hard floor, by Simpson's rule."""
    n = 40
    return sum((1 if i in (0, n) else 4 if i % 2 else 2)
               * closed_forms.point_source(K, (start + (end - start) * i / n, 0), point)
               for i in range(n + 1)) * 2 * (end - start) / (3 * n)


class NarrowData(DriverTest):
    def test_a_narrow_source_beside_a_wide_one(self) -> None:
        generator = random.Random(1)
        points = random_points(12, (0, 0.8), (1, 1))
        wide = (0.7, 0.3)
        for kind, size, ranks in (("bell", 3e-4, 1), ("disc", 2e-3, 1), ("disc", 2e-5, 2)):
            center = (generator.uniform(0.1, 0.5), generator.uniform(0.1, 0.5))
            square = squared_distance(center)
            narrow, strength = (
                (f"exp(-{square}/(2*{size}^2))/(2*pi*{size}^2)", math.exp(-(K * size)**2 / 2))
                if kind == "bell" else (f"({square} < {size}^2 ? 1/(pi*{size}^2) : 0)",
                                        2 * closed_forms.bessel_j(2, K * size)[1] / (K * size)))
            result = self.solve(OMEGA, probes_at(points), f"Sources/Volume source={narrow} + "
                                f"exp(-{squared_distance(wide)}/0.005)/(0.005*pi); 0", ranks=ranks)
            self.assert_close(result.probes(),
                              (strength * closed_forms.point_source(K, center, p)
                               + math.exp(-K**2 * 0.00125) * closed_forms.point_source(K, wide, p)
                               for p in points), 1e-3)
            self.assertIn("a narrow part", result.stdout)

    def test_a_narrow_source_in_3d(self) -> None:
        center, points = (0.313, 0.427, 0.61), random_points(12, (0.7, 0, 0), (1, 1, 1))
        result = self.solve("Dimension=3", "Angular frequency=3", "Accuracy=1e-2",
                            probes_at(points), f"Sources/Volume source="
                            f"exp(-{squared_distance(center)}/0.004^2)/(pi^1.5*0.004^3); 0")
        self.assert_close(result.probes(),
                          (closed_forms.point_source(3, center, p) for p in points), 1e-2)

    def test_a_narrow_piston_beside_a_wide_one(self) -> None:
        points = random_points(12, (0, 0.3), (1, 1))
        for place, height, method in ((0.7, 100, "plane waves"), (0.9, 100, "face modes"),
                                      (0.3537, 1, "face modes")):
            result = self.solve(OMEGA, "Boundary/Sound hard=2", f"Discretization={method}",
                                probes_at(points), "Accuracy=2e-3", "Boundary/Sound hard data="
                                f"abs(x-0.3) < 0.05 ? 1 : abs(x-{place}) < 5e-4 ? {height} : 0; 0")
            self.assert_close(result.probes(),
                              (line_source(0.25, 0.35, p)
                               + height * line_source(place - 5e-4, place + 5e-4, p)
                               for p in points), 2e-3)

    def test_a_source_that_comes_out_as_zero_fails(self) -> None:
        for source in (("Sources/Volume source=x > 2 ? 1 : 0; 0",),
                       ("Boundary/Sound hard=2", "Boundary/Sound hard data=y > 0.5 ? 1 : 0; 0")):
            result = self.solve(OMEGA, *source, status=2)
            self.assertIn("zero wherever it acts", result.stderr)
            self.assertFalse(result.run["accuracy_met"])


class Layer(DriverTest):
    def test_a_duct_on_both_sides_of_a_cut_off(self) -> None:
        points = random_points(10, (0.1, 0), (0.5, 0.1))
        for excess, height, method in ((-6e-4, 0.02, "auto"), (6e-5, 0.03, "face modes"),
                                       (2e-2, 0.048, "plane waves")):
            k = 10 * math.pi * (1 + excess)
            rates = [cmath.sqrt((10 * math.pi * n)**2 - k * k) for n in range(20)]
            result = self.solve(f"Angular frequency={k!r}", "Mesh/Lower corner=-0.5, 0",
                                "Mesh/Upper corner=0.5, 0.1", "Boundary/Sound hard=2, 3",
                                f"Sources/Points=0, {height}", f"Discretization={method}",
                                probes_at(points))
            self.assert_close(result.probes(), (
                sum((20 if n else 10) * math.cos(10 * math.pi * n * height)
                    * math.cos(10 * math.pi * n * y) * cmath.exp(-rate * x) / (2 * rate)
                    for n, rate in enumerate(rates)) for x, y in points), 1e-3)

    def wedge(self, angle: float, dimension: int) -> tuple[str, ...]:
        """Hard walls at y = 0 and at the angle, up to x = 1. In 3D, z = 0 is hard too."""
        n, slope = 4, math.tan(angle)
        cells: list[Simplex] = [[((i + a) / n, slope * (j + b) / n, 0) for a, b in corners]
                                for i in range(n) for j in range(i + 1)
                                for corners in (((0, 0), (1, 0), (1, 1)), ((0, 0), (1, 1), (0, 1)))
                                if j < i or corners[1] == (1, 0)]
        if dimension == 3:
            cells = [cell for base in cells for z in (0, 0.25, 0.5)
                     for cell in prism([(x, y, z) for x, y, _ in base],
                                       lambda point: (*point[:2], point[2] + 0.25))]
        sides = [[*cell[:v], *cell[v + 1:]] for cell in cells for v in range(len(cell))]
        walls: list[Simplex] = [
            side for side in sides if all(y == 0 for _, y, _ in side)
            or all(abs(y - slope * x) < 1e-9 for x, y, _ in side)
            or (dimension == 3 and all(z == 0 for _, _, z in side))]
        mesh = self.write("wedge.msh", Mesh({5: cells, 3: walls}, 1).gmsh())
        return (f"Dimension={dimension}", f"Mesh/File={mesh}", "Boundary/Sound hard=3",
                "Boundary/Absorbing layer cells=auto")

    def test_the_walls_of_a_wedge_run_on_at_their_slope(self) -> None:
        for n, dimension, accuracy, method in (
                (9, 2, 1e-4, "polynomials"), (3, 2, 1e-4, "face modes"),
                (20, 2, 1e-3, "plane waves"), (4, 3, 1e-2, "auto")):
            angle = math.pi / n
            source = (0.6, 0.3 * math.tan(angle), 0.35)[:dimension]
            turned = [complex(source[0], sign * source[1]) * cmath.exp(2j * i * angle)
                      for i in range(n) for sign in (1, -1)]
            images = [(w.real, w.imag, z)[:dimension] for w in turned
                      for z in (0.35, -0.35)[:dimension - 1]]
            points = [(x, x * y * math.tan(angle), z)[:dimension]
                      for x, y, z in random_points(10, (0.1, 0, 0), (1, 1, 0.7))]
            settings = (*self.wedge(angle, dimension), "Angular frequency=5", probes_at(points),
                        f"Sources/Points={str(source)[1:-1]}", f"Accuracy={accuracy}")
            result = self.solve(*settings, f"Discretization={method}")
            self.assert_close(result.probes(), (sum(closed_forms.point_source(5, image, p)
                                                    for image in images) for p in points), accuracy)
            self.assertEqual(result.stderr, "")

    def test_a_wall_that_the_layer_turns_is_named(self) -> None:
        narrowing = self.write("cone.msh", Mesh({
            5: [[(0, 0, 0), (1, 0, 0), (1, 0.5, 0)], [(0, 0, 0), (1, 0.5, 0), (0, 1, 0)]],
            3: [[(0, 0, 0), (1, 0, 0)], [(1, 0.5, 0), (0, 1, 0)], [(0, 1, 0), (0, 0, 0)]]
        }, 1).gmsh())
        result = self.solve(f"Mesh/File={narrowing}", "Boundary/Sound hard=3", OMEGA,
                            "Boundary/Absorbing layer cells=auto", "Sources/Points=0.4, 0.3")
        self.assertIn("the wall at (1, 0.5) turns by 27 degrees", result.stderr)

    def test_a_port_that_reflects_cross_modes_is_named(self) -> None:
        # The second mode of the duct cuts on at κ = 2π.
        for k, is_named in ((3, False), (8, True)):
            result = self.solve(f"Angular frequency={k}", "Mesh/Lower corner=-1.5, 0",
                                "Mesh/Upper corner=1.5, 0.5", "Boundary/Sound hard=2, 3",
                                "Medium/Wave speed=abs(x) < 0.25 && y < 0.25 ? 0.6 : 1",
                                "Medium/Density=1", "Boundary/Impedance=0: 1; 1: 1",
                                "Boundary/Impedance data=0; id == 0 ? 2*k : 0",
                                "Output/Boundaries=0, 1")
            self.assertEqual("cross modes" in result.stderr, is_named)

    def test_low_frequencies(self) -> None:
        points = random_points(10, (0, 0), (1, 1))
        for k, method in ((1e-2, "plane waves"), (1e-4, "face modes")):
            result = self.solve(f"Angular frequency={k}", "Sources/Points=0.3, 0.4",
                                probes_at(points), f"Discretization={method}")
            self.assert_close(result.probes(),
                              (closed_forms.point_source(k, (0.3, 0.4), p) for p in points), 1e-3)
        self.refused(["wavelengths long"], "Frequency=1e-9", "Sources/Points=0.3, 0.4")


class Places(DriverTest):
    def test_each_probe_meets_the_accuracy_in_a_quiet_place(self) -> None:
        # Two opposite sources nearly cancel close to the line between them.
        array = self.write("array.csv", "x,y,re,im\n0.3,0.45,1,0\n0.3,0.55,-1,0\n")
        points = [(0.6, 0.8), (0.9, 0.508), (0.7, 0.494)]
        for method in ("plane waves", "face modes"):
            result = self.solve("Angular frequency=40", f"Sources/Array={array}", "Accuracy=1e-2",
                                probes_at(points), f"Discretization={method}")
            for value, point in zip(result.probes(), points):
                self.assert_close([value], [closed_forms.point_source(40, (0.3, 0.45), point)
                                            - closed_forms.point_source(40, (0.3, 0.55), point)],
                                  1e-2)

    def test_a_slit_is_open_at_a_low_frequency(self) -> None:
        # Far below its resonance, the pressure in a vessel is that at its mouth.
        upper = [(1, 0.003), (1, 1), (-1, 1)], [(-0.9, 0.9), (0.9, 0.9), (0.9, 0.003)]
        outline = [*upper[0], *((x, -y) for x, y in upper[0][::-1]),
                   *((x, -y) for x, y in upper[1][::-1]), *upper[1]]
        edges: list[Simplex] = [[(*outline[i - 1], 0), (*outline[i], 0)] for i in range(12)]
        surface = self.write("vessel.msh", Mesh({1: edges}, 1).gmsh())
        result = self.solve(f"Mesh/Surfaces=vessel: {surface}", "Angular frequency=0.02",
                            "Accuracy=3e-2", "Sources/Incident directions=0, 1",
                            "Output/Probes=0, 0")
        self.assert_close(result.probes(), [1], 6e-2)

    def test_the_blocks_see_a_resonance_that_the_source_hardly_drives(self) -> None:
        # The source is close to the node of the mode cos(πx).
        k, source = math.pi * (1 + 2e-4), (0.5005, 0.31)
        points = random_points(10, (0, 0.6), (1, 0.8))

        def exact(x: float, y: float) -> complex:
            rates = [cmath.sqrt((math.pi * n)**2 - k * k) for n in range(30)]
            return sum((2 if n else 1) * math.cos(math.pi * n * x)
                       * math.cos(math.pi * n * source[0]) * cmath.cosh(rate * source[1])
                       * cmath.cosh(rate * (0.8 - y)) / (rate * cmath.sinh(rate * 0.8))
                       for n, rate in enumerate(rates))

        result = self.solve(f"Angular frequency={k!r}", "Mesh/Upper corner=1, 0.8",
                            "Boundary/Sound hard=0, 1, 2, 3", "Sources/Points=0.5005, 0.31",
                            "Accuracy=1e-2", "Mesh/Cells=12, 10", "Solver/Method=blocks",
                            "Discretization=plane waves", probes_at(points))
        self.assert_close(result.probes(), (exact(*p) for p in points), 1e-2)

    def test_a_metal_is_named_as_the_cause_of_a_size(self) -> None:
        self.refused(["impedance wall"], "Frequency=3", "Sources/Points=0.2, 0.2",
                     "Medium/Wave speed=x > 0.5 ? 1e-5 : 1; x > 0.5 ? 1e-5 : 0")
