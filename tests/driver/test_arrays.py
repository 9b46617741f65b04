# SPDX-License-Identifier: LGPL-2.1-or-later
"""Many monopoles beside walls and jumps, against their images."""

import cmath
from typing import Sequence

import closed_forms
from driver_case import DriverTest, Point, listed, probes_at, random_points

LAYER = "Boundary/Absorbing layer cells=auto"
Monopoles = list[tuple[Point, complex]]


def steered(points: Sequence[Point]) -> Monopoles:
    return [(x, cmath.exp(5j * x[0])) for x in points]


def mirrored(monopoles: Monopoles, axis: int, plane: float, factor: complex) -> Monopoles:
    return [((*x[:axis], 2 * plane - x[axis], *x[axis + 1:]), factor * a) for x, a in monopoles]


def field(k: float, monopoles: Monopoles, point: Point) -> complex:
    return sum(a * closed_forms.point_source(k, x, point) for x, a in monopoles)


class Arrays(DriverTest):
    def array(self, monopoles: Monopoles) -> str:
        rows = "".join(f"{listed([(*x, a.real, a.imag)])}\n" for x, a in monopoles)
        return f"Sources/Array={self.write('array.csv', rows)}"

    def test_in_a_corner_and_on_its_hard_wall(self) -> None:
        monopoles = steered(random_points(90, (0, 0), (0.3, 0.3))
                            + random_points(50, (0.1, 0), (0.9, 0)))
        images = monopoles + mirrored(monopoles, 1, 0, 1)
        images += mirrored(images, 0, 0, -1)
        points = [(0.1, 0.1), (0.5, 0.02), (0.8, 0.9)]
        expected = [field(15, images, x) for x in points]
        for kind, ranks in (("plane waves", 2), ("face modes", 1)):
            result = self.solve("Angular frequency=15", LAYER, self.array(monopoles),
                                "Boundary/Sound soft=0", "Boundary/Sound hard=2", "Accuracy=1e-4",
                                f"Discretization={kind}", probes_at(points), ranks=ranks)
            self.assert_close(result.probes(), expected, 2e-4)

    def test_in_a_baffle(self) -> None:
        monopoles = steered(random_points(70, (0.2, 0.2, 0), (0.8, 0.8, 0)))
        points = [(0.5, 0.5, 0.05), (0.1, 0.9, 0.4)]
        result = self.solve("Dimension=3", "Angular frequency=12", LAYER, self.array(monopoles),
                            "Boundary/Sound hard=4", "Mesh/Upper corner=1, 1, 0.5",
                            "Accuracy=1e-2", probes_at(points))
        self.assertEqual(result.run["discretization"], "plane waves")
        self.assert_close(result.probes(), (2 * field(12, monopoles, x) for x in points), 1e-2)

    def test_above_a_jump_in_density(self) -> None:
        # Between equal speeds, the jump has an exact image.
        reflection = (3 - 1j - 1) / (3 - 1j + 1)
        points = [(0.4, 0.56), (0.9, 0.9), (0.5, 0.45)]
        for lowest, highest, kind in ((0.54, 0.6, "plane waves"), (0.503, 0.52, "face modes")):
            monopoles = steered(random_points(130, (0.3, lowest), (0.7, highest)))
            result = self.solve("Angular frequency=40", LAYER, self.array(monopoles),
                                "Medium/Density=y < 0.5 ? 3 : 1; y < 0.5 ? -1 : 0",
                                probes_at(points))
            self.assertEqual(result.run["discretization"], kind)
            images = monopoles + mirrored(monopoles, 1, 0.5, reflection)
            self.assert_close(result.probes(),
                              (field(40, images, x) if x[1] > 0.5
                               else (1 + reflection) * field(40, monopoles, x) for x in points),
                              2e-3)

    def test_in_a_varying_medium_it_is_the_sum_of_its_sources(self) -> None:
        monopoles = steered(random_points(9, (0.3, 0.3), (0.6, 0.6)))
        start = ("Angular frequency=15", "Medium/Wave speed=1 + 0.3*x*y", "Accuracy=1e-4", LAYER,
                 "Medium/Density=x < 0.5 ? 1 : 1 + (x - 0.5)^3",
                 "Output/Probes=0.45, 0.4; 0.9, 0.1")
        singles = self.solve(*start, f"Sources/Points={listed(x for x, _ in monopoles)}")
        self.assert_close(self.solve(*start, self.array(monopoles)).probes(),
                          (sum(a * singles.probes(run)[i] for run, (_, a) in enumerate(monopoles))
                           for i in range(2)), 2e-4)
