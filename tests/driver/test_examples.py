# SPDX-License-Identifier: LGPL-2.1-or-later
"""The files in examples/parameters against closed forms, as in docs/evidence/accuracy.md."""

import cmath
import math
from typing import Iterable

import closed_forms
from driver_case import EXAMPLES, DriverTest, Result, listed, probes_at, random_points


class Examples(DriverTest):
    def assert_field(self, result: Result, expected: Iterable[complex], bound: float) -> None:
        error = self.assert_close(result.probes(), expected, bound)
        run = result.run
        print(f"  {run['unknowns']} unknowns, {run['iterations']} iterations, "
              f"estimate {run['estimated_error']:.1e}")
        self.assertGreater(run["estimated_error"], error / 10)
        self.assertLess(run["estimated_error"], 10 * error)

    def test_bessel_functions_match_the_tables(self) -> None:
        # Abramowitz and Stegun, Table 9.1.
        self.assert_close(closed_forms.hankel(2, 10), [-0.2459357645 - 0.0556711673j,
                                                       0.0434727462 - 0.2490154242j], 1e-9)

    def test_example_1(self) -> None:
        points = random_points(300, (0, 0), (2, 1))
        result = self.solve(EXAMPLES / "example-1.prm", probes_at(points))
        self.assertAlmostEqual(result.run["relative_l2_error"] / 1.16e-4, 1, delta=0.03)
        self.assert_field(result,
                          (closed_forms.duct(20 * math.pi, *x) for x in points), 2e-4)

    def test_example_2_has_the_constraints_of_the_paper(self) -> None:
        run = self.solve(EXAMPLES / "example-2.prm", "Solver/Subdomains=4, 4", "Solver/Levels=2",
                         "Solver/Interface=geometric", "Solver/Tolerance=1e-5").run
        self.assertAlmostEqual(run["edge_primal"] / 653, 1, delta=0.1)
        self.assertEqual(run["coarse_size"], run["edge_primal"] + 9 * 13)
        self.assertLessEqual(run["iterations"], 9)

    def test_example_3_converges_and_warns(self) -> None:
        result = self.solve(EXAMPLES / "example-3.prm", "Solver/Tolerance=1e-5")
        self.assertLessEqual(result.run["iterations"], 14)
        self.assertIn("more directions", result.stderr)

    def test_auto(self) -> None:
        points = random_points(300, (0, 0), (2, 1))
        result = self.solve(EXAMPLES / "auto.prm", probes_at(points))
        self.assertLess(result.run["unknowns"], 40000)
        self.assert_below(result.run["relative_l2_error"], 1e-6)
        self.assert_field(result,
                          (closed_forms.duct(80 * math.pi, *x) for x in points), 1e-6)

    def test_point_source(self) -> None:
        points = random_points(300, (0, 0), (1, 1))
        result = self.solve(EXAMPLES / "point-source.prm", probes_at(points))
        self.assert_field(result,
                          (closed_forms.point_source(75, (0.46, 0.54), x) for x in points), 1e-6)

    def test_point_source_3d(self) -> None:
        points = random_points(300, (0, 0, 0), (1, 1, 1))
        result = self.solve(EXAMPLES / "point-source-3d.prm", probes_at(points))
        self.assert_field(
            result,
            (closed_forms.point_source(9, (0.48, 0.53, 0.51), x) for x in points), 1e-3)

    def test_cube(self) -> None:
        points = random_points(300, (0, 0, 0), (1, 1, 1))
        result = self.solve(EXAMPLES / "cube.prm", probes_at(points),
                            "Sources/Incident directions=2, 3, 6")
        self.assertLessEqual(result.run["iterations"], 25)
        self.assert_field(
            result,
            (cmath.exp(-12j * (2 * x + 3 * y + 6 * z) / 7) for x, y, z in points), 1e-4)

    def test_damped_wave(self) -> None:
        points = random_points(300, (0, 0), (1, 1))
        result = self.solve(EXAMPLES / "damped-wave.prm", probes_at(points))
        self.assert_field(
            result,
            (cmath.exp(-1j * (40 - 2j) * (x * math.cos(1) + y * math.sin(1))) for x, y in points),
            1e-6)

    def test_two_layers(self) -> None:
        points = random_points(300, (0, -0.5), (1, 0.5))
        result = self.solve(EXAMPLES / "two-layers.prm", probes_at(points))
        self.assert_field(
            result,
            (closed_forms.two_layers(40, math.radians(20), 1.5, 2.5, x) for x in points), 1e-6)

    def test_total_reflection(self) -> None:
        points = random_points(300, (0, -0.5), (1, 0.5))
        result = self.solve(EXAMPLES / "total-reflection.prm", probes_at(points))
        field = [closed_forms.two_layers(40, math.radians(55), 1.5, 2.5, x)
                 for x in [(0, 0), *points]]
        self.assert_field(result, (u / field[0] for u in field[1:]), 1e-6)

    def check_disc(self, name: str, disc: closed_forms.Disc, least_radius: float,
                   bound: float) -> None:
        points = [x for x in random_points(400, (-1.6, -1.6), (1.6, 1.6))
                  if math.hypot(*x) > least_radius]
        result = self.solve(EXAMPLES / name, probes_at(points))
        self.assert_field(result, (disc.total(*x) for x in points), bound)
        far = result.table("far-field.csv")
        self.assert_close([complex(row["re"], row["im"]) for row in far],
                          (disc.far(math.radians(angle)) for angle in range(360)), bound)

    def test_soft_disc(self) -> None:
        self.check_disc("soft-disc.prm", closed_forms.Disc(30, "soft"), 1, 1e-5)

    def test_hard_disc(self) -> None:
        self.check_disc("hard-disc.prm", closed_forms.Disc(30, "hard"), 1, 1e-5)

    def test_penetrable_disc(self) -> None:
        self.check_disc("penetrable-disc.prm", closed_forms.Disc(30, "penetrable", 0.8, 1.5), 0,
                        1e-4)

    def test_sphere(self) -> None:
        sphere = closed_forms.SoftSphere(4)
        points = [x for x in random_points(300, (-1.8,) * 3, (1.8,) * 3) if math.hypot(*x) > 1]
        result = self.solve(EXAMPLES / "sphere.prm", probes_at(points))
        self.assert_field(result, (sphere.total(*x) for x in points), 1e-3)
        far = result.table("far-field.csv")
        self.assert_close(
            [complex(row["re"], row["im"]) for row in far],
            (sphere.far(math.sin(math.radians(row["polar_degrees"]))
                        * math.cos(math.radians(row["azimuth_degrees"]))) for row in far), 1e-3)

    def test_wedge_is_reciprocal(self) -> None:
        # A source and a receiver may trade places, up to the density at the source.
        places = [(300.0, -100.0), (130.0, -570.0), (420.0, -900.0)]
        densities = [1900, 1700, 2300]
        result = self.solve(EXAMPLES / "wedge.prm", "Sources/Points=" + listed(places),
                            probes_at(places))
        pairs = [(0, 1), (0, 2), (1, 2)]
        self.assert_close([result.probes(i)[j] * densities[i] for i, j in pairs],
                          (result.probes(j)[i] * densities[j] for i, j in pairs), 1e-3)

    def test_wedge_of_one_material_has_an_image_source(self) -> None:
        points = random_points(300, (0, -1000), (600, 0))
        result = self.solve(EXAMPLES / "wedge.prm", "Medium/Materials=", "Medium/Wave speed=2000",
                            probes_at(points))
        k = 2 * math.pi * 30 / 2000
        self.assert_field(result,
                          (closed_forms.point_source(k, (300, -100), x)
                           - closed_forms.point_source(k, (300, 100), x) for x in points), 1e-4)

    def test_marmousi_with_water_for_its_speeds(self) -> None:
        # The model is not ours to ship. The benchmarks check the real one against FE_Q.
        water = self.write("water.dat", "1500.\n" * (384 * 122))
        points = random_points(100, (0, -2928), (9216, 0))
        result = self.solve(EXAMPLES / "marmousi.prm", f"Medium/File={water}", probes_at(points),
                            "Sources/Points=4596, -1212", "Exact solution=point source")
        k = 2 * math.pi * 8 / 1500
        self.assert_field(result,
                          (closed_forms.point_source(k, (4596, -1212), x) for x in points), 1e-3)
