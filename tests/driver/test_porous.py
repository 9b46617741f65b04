# SPDX-License-Identifier: LGPL-2.1-or-later
"""Regions of complex density beside air."""

import cmath
import math

from driver_case import DriverTest, listed, probes_at

DISCRETIZATIONS = ("Discretization=plane waves", "Discretization=face modes")
AIR = "Medium/Wave speed=x < 0.75 ? 340 : 200; x < 0.75 ? 0 : 90"
DENSITY = "Medium/Density=x < 0.75 ? 1.2 : 2; x < 0.75 ? 0 : -1.5"


def on_backed_layer(frequency: float, angle: float, speed: complex,
                    density: complex) -> tuple[complex, complex, complex]:
    """For a wave from air onto a layer from x = 0.75 to a hard wall at 1: the wave numbers along x
    in both, and the reflection coefficient at the layer's surface."""
    k = 2 * math.pi * frequency / 340
    outside = k * math.cos(angle)
    inside = cmath.sqrt((k * 340 / speed)**2 - (k * math.sin(angle))**2)
    admittance = 1j * inside / density * cmath.tan(0.25 * inside) * 1.2 / outside
    return outside, inside, (1 - admittance) / (1 + admittance)


def total_field(x: float, outside: complex, inside: complex, r: complex) -> complex:
    surface = cmath.exp(-0.75j * outside)
    if x < 0.75:
        return cmath.exp(-1j * outside * x) + r * surface * cmath.exp(1j * outside * (x - 0.75))
    return surface * (1 + r) * cmath.cos(inside * (1 - x)) / cmath.cos(0.25 * inside)


class Layer(DriverTest):
    POINTS = [(0.1, 0.1), (0.6, 0.05), (0.8, 0.2), (0.97, 0.12)]

    def test_impedance_tube_with_a_table(self) -> None:
        foam = {200.: (120 + 110j, 2.4 - 9j), 700.: (200 + 90j, 2 - 1.5j)}
        table = self.write("foam.csv", "".join(
            f"{f} {c.real} {c.imag} {rho.real} {rho.imag}\n" for f, (c, rho) in foam.items()))
        mesh = self.write("tube.inp", "6 3 0 0 0\n" + "".join(
            f"{2 * i + j + 1} {x} {j / 4} 0\n" for i, x in enumerate((0, 0.75, 1)) for j in (0, 1)
        ) + "1 0 quad 1 3 4 2\n2 7 quad 3 5 6 4\n3 1 line 1 2\n")
        for discretization in DISCRETIZATIONS:
            result = self.solve(
                f"Mesh/File={mesh}", "Frequency=200, 700", discretization, "Accuracy=1e-6",
                f"Frequency tables=c1, c2, r1, r2: {table}", "Boundary/Sound hard=0",
                "Medium/Materials=0: 340, 1.2; 7: (c1, c2), (r1, r2)", probes_at(self.POINTS),
                "Sources/Incident directions=1, 0", "Output/Boundaries=1")
            for run, (f, (c, rho)) in enumerate(foam.items()):
                waves = on_backed_layer(f, 0, c, rho)
                self.assert_close(result.probes(run),
                                  [total_field(x, *waves) for x, _ in self.POINTS], 1e-5)
                (inlet,) = result.summary["runs"][run]["boundaries"]
                incident = 0.25 / (2 * 1.2 * 340)
                self.assert_close([inlet["incident_power"], -inlet["power"]],
                                  [incident, incident * (1 - abs(waves[2])**2)], 1e-5)

    def test_oblique_wave_on_a_formula(self) -> None:
        waves = on_backed_layer(900, math.atan2(3, 4), 200 + 90j, 2 - 1.5j)
        for discretization, ranks in zip(DISCRETIZATIONS, (2, 1)):
            result = self.solve(AIR, DENSITY, "Frequency=900", discretization, "Accuracy=1e-5",
                                "Boundary/Sound hard=1", "Sources/Incident directions=4, 3",
                                probes_at(self.POINTS), ranks=ranks)
            self.assert_close(result.probes(), [total_field(x, *waves) * cmath.exp(
                -0.75j * waves[0] * y) for x, y in self.POINTS], 1e-4)

    def test_power_that_leaves_an_absorber(self) -> None:
        # The layer ends in its own characteristic impedance, so it holds one wave.
        k, rho = 2 * math.pi * 300 / (200 + 90j), 2 - 1.5j
        admittance = 1.2 * 340 / (rho * (200 + 90j))
        u = 2 / (1 + admittance) * cmath.exp(-0.25j * k)
        for discretization in DISCRETIZATIONS:
            result = self.solve(AIR, DENSITY, "Frequency=300", discretization, "Accuracy=1e-6",
                                "Boundary/Sound hard=2, 3", "Output/Boundaries=1",
                                "Boundary/Impedance data=0; id ? 0 : 2*k")
            self.assert_close([result.run["boundaries"][0]["power"]],
                              [abs(u)**2 * (1 / (rho * (200 + 90j))).real / 2], 1e-5)

    def test_sources_are_reciprocal(self) -> None:
        # In the air, on the absorber, and in it.
        points = [(0.3, 0.4), (0.75, 0.55), (0.9, 0.3)]
        densities = [1.2, 2 - 1.5j, 2 - 1.5j]
        found = []
        for discretization in DISCRETIZATIONS:
            result = self.solve(AIR, DENSITY, "Frequency=400", discretization, "Accuracy=1e-4",
                                "Boundary/Sound hard=1", "Boundary/Absorbing layer cells=auto",
                                f"Sources/Points={listed(points)}", probes_at(points))
            pairs = ((0, 1), (0, 2), (1, 2))
            found.append([result.probes(i)[j] * densities[i] for i, j in pairs])
            self.assert_close(found[-1], [result.probes(j)[i] * densities[j] for i, j in pairs],
                              1e-3)
        self.assert_close(found[0], found[1], 1e-3)

    def test_mistakes(self) -> None:
        start = ("Frequency=1", "Sources/Points=0.5, 0.5")
        sign = "exp(+i omega t)"
        for words, override in (([sign], "Medium/Density=1; 0.2"),
                                ([sign, "0.25"], "Medium/Density=1; x < 0.5 ? 0 : 0.25"),
                                ([sign], "Medium/Materials=0: 1, (1, 0.2)"),
                                (["positive"], "Medium/Materials=0: 1, (-1, -0.2)"),
                                (["density is -1"], "Medium/Density=-1; -0.2")):
            self.refused(words, *start, override)
