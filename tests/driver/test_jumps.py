# SPDX-License-Identifier: LGPL-2.1-or-later
"""Boxes whose medium has sloping or curved jumps."""

import cmath
import math

import closed_forms
from driver_case import DriverTest, Point, Result, listed, probes_at, random_points, read_vtu

NOTE = "triangles that follow them"


def turned(point: Point, angle: float) -> Point:
    z = complex(*point) * cmath.exp(1j * angle)
    return z.real, z.imag


class Jumps(DriverTest):
    def fitted(self, *settings: str, ranks: int = 1) -> Result:
        result = self.solve(*settings, ranks=ranks)
        self.assertIn(NOTE, result.stdout)
        self.assertEqual(result.stderr, "")
        return result

    def test_disc_with_each_method(self) -> None:
        disc = closed_forms.Disc(4, "penetrable", 0.7, 3)
        points = random_points(40, (-1.5, -1.5), (1.5, 1.5))
        for method, ranks in ("polynomials", 1), ("plane waves", 1), ("face modes", 2):
            result = self.fitted(
                "Angular frequency=4", "Mesh/Lower corner=-2, -1.7", "Mesh/Upper corner=1.6, 2",
                "Medium/Wave speed=x^2 + y^2 < 1 ? 0.7 : 1", "Medium/Density=x^2 + y^2 < 1 ? 3 : 1",
                "Sources/Incident directions=1, 0", f"Discretization={method}", probes_at(points),
                "Output/Far field angles=8", "Output/Formats=vtu, png", ranks=ranks)
            self.assert_close(result.probes(), (disc.total(*x) for x in points), 1e-3)
            self.assert_close([complex(row["re"], row["im"])
                               for row in result.table("far-field.csv")],
                              (disc.far(i * math.pi / 4) for i in range(8)), 1e-3)
            speeds = read_vtu(result.directory / "field.vtu")["speed"]
            self.assertEqual({round(speed, 5) for speed in speeds}, {0.7, 1})

    def test_speck_far_from_the_origin(self) -> None:
        radius, x0, y0 = 1e-4, 50.00313, -0.00171
        disc = closed_forms.Disc(0.1, "penetrable", 1, 1.2e-3)
        points = random_points(20, (-100, -100), (100, 100))
        result = self.fitted(
            "Angular frequency=1000", "Mesh/Lower corner=49.985, -0.015",
            "Mesh/Upper corner=50.015, 0.015", "Sources/Incident directions=1, 0",
            f"Medium/Density=(x - {x0})^2 + (y - {y0})^2 < {radius}^2 ? 1.2 : 1000",
            probes_at((x0 + radius * x, y0 + radius * y) for x, y in points))
        self.assert_close(result.probes(),
                          (cmath.exp(-1000j * x0) * disc.total(*x) for x in points), 1e-3)

    def test_dipping_layers_with_a_thin_one(self) -> None:
        """The field is cos(5t) f(s), and f and f'/ρ are continuous across the layers."""
        s, t = "(0.96*y - 0.28*x)", "(0.96*x + 0.28*y)"
        layers = [(-1, 1, 1), (0.2, 0.3, 0.02), (0.2002, 1.5, 2), (0.6, 0.8, 1.5)]
        speed = density = field = "1"
        value, flux, pieces = 1.0, 0.0, []
        for (start, c, rho), end in zip(layers, [layer[0] for layer in layers[1:]] + [1]):
            k = math.sqrt((12 / c)**2 - 5**2)
            a, b, phase = value, flux * rho / k, k * (end - start)
            pieces.append((start, k, a, b))
            speed, density, field = (f"{s} > {start} ? {new} : ({old})" for new, old in (
                (c, speed), (rho, density),
                (f"{a}*cos({k}*({s} - {start})) + {b}*sin({k}*({s} - {start}))", field)))
            value = a * math.cos(phase) + b * math.sin(phase)
            flux = k / rho * (b * math.cos(phase) - a * math.sin(phase))

        def exact(x: float, y: float) -> float:
            depth = 0.96 * y - 0.28 * x
            start, k, a, b = max(piece for piece in pieces if piece[0] < depth)
            return math.cos(5 * (0.96 * x + 0.28 * y)) * (
                a * math.cos(k * (depth - start)) + b * math.sin(k * (depth - start)))

        points = random_points(50, (0, 0), (1, 1))
        result = self.fitted(
            "Angular frequency=12", "Mesh/Upper corner=1, 1", "Accuracy=1e-4", probes_at(points),
            f"Medium/Wave speed={speed}", f"Medium/Density={density}",
            "Boundary/Sound soft=0, 1, 2, 3", f"Boundary/Sound soft data=cos(5*{t})*({field}); 0")
        self.assert_close(result.probes(), (exact(*x) for x in points), 1e-4)

    def test_turned_block_gives_the_turned_field(self) -> None:
        """A block along the axes needs no triangles. Its speed varies."""
        points = random_points(30, (-0.7, -0.7), (0.7, 0.7))
        results = []
        for angle in 0, 0.6:
            x, y = f"(x*cos({angle}) + y*sin({angle}))", f"(y*cos({angle}) - x*sin({angle}))"
            results.append(self.solve(
                "Angular frequency=10", "Mesh/Lower corner=-1", "Mesh/Upper corner=1",
                f"Medium/Wave speed=abs({x}) < 0.5 && abs({y}) < 0.2 ? 0.6 + 0.2*{x} : 1",
                "Sources/Points=" + listed([turned((-0.3, 0.6), angle)]),
                probes_at(turned(point, angle) for point in points)))
        self.assertEqual([NOTE in result.stdout for result in results], [False, True])
        self.assert_close(results[1].probes(), results[0].probes(), 1e-3)

    def test_reciprocity_over_a_wavy_bed_with_a_pinch_out_and_a_boulder(self) -> None:
        water = "y > -200 + x/20 && (x - 500)^2 + (y + 150)^2 > 40^2"
        sand = "y > -300 + x/5 + 10*sin(x/90)"
        points = [(100, -100), (900, -350)]
        result = self.fitted(
            "Frequency=15", "Mesh/Lower corner=0, -400", "Mesh/Upper corner=1000, 0",
            f"Medium/Wave speed={water} ? 1500 : {sand} ? 1700 : 2400",
            f"Medium/Density={water} ? 1000 : {sand} ? 1500 : 2000", "Boundary/Sound soft=3",
            "Sources/Points=" + listed(points), probes_at(points))
        self.assert_close([1000 * result.probes(0)[1]], [2000 * result.probes(1)[0]], 1e-3)
