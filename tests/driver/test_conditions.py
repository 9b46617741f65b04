# SPDX-License-Identifier: LGPL-2.1-or-later
"""Boundary conditions, sources, sweeps and solver options, against closed forms."""

import cmath
import math

import closed_forms
from driver_case import EXAMPLES, DriverTest, listed, probes_at, random_points

SMALL = ("Angular frequency=12", "Directions=19", "Mesh/Cells=6")
POINTS = random_points(30, (0, 0), (1, 1))


class Conditions(DriverTest):
    def test_each_kind_of_data(self) -> None:
        # For u = exp(-ik(0.6x + 0.8y)), du/dn + ik eta u is (eta - 0.6nx - 0.8ny) iku.
        phase = "k*(0.6*x + 0.8*y)"
        a, b = "k*((id == 2 ? 2 : 1) - 0.6*nx - 0.8*ny)", "k*(id == 2 ? 0.5 : 0)"
        result = self.solve(
            *SMALL, probes_at(POINTS), "Boundary/Sound soft=0", "Boundary/Sound hard=1",
            "Boundary/Impedance=2: 2, 0.5",
            f"Boundary/Sound soft data=cos({phase}); -sin({phase})",
            f"Boundary/Sound hard data=-0.6*k*sin({phase}); -0.6*k*cos({phase})",
            f"Boundary/Impedance data={a}*sin({phase}) - {b}*cos({phase});"
            f"{a}*cos({phase}) + {b}*sin({phase})")
        self.assert_close(result.probes(),
                          (cmath.exp(-12j * (0.6 * x + 0.8 * y)) for x, y in POINTS), 1e-6)

    def test_data_for_another_wave_number_gives_a_large_error(self) -> None:
        run = self.solve(*SMALL, "Exact solution=plane wave", "Sources/Incident directions=1, 0",
                         "Boundary/Impedance data=(k - 9*nx)*sin(9*x); (k - 9*nx)*cos(9*x)").run
        self.assertGreater(run["relative_l2_error"], 0.3)

    def test_sweep_with_more_sources_than_a_block(self) -> None:
        sources = random_points(18, (0.05, 0.05), (0.95, 0.95))
        result = self.solve("Frequency=3, 4", "Directions=23", "Mesh/Cells=8",
                            "Boundary/Absorbing layer cells=3", probes_at(POINTS),
                            "Sources/Points=" + listed(sources),
                            "Sources/Incident directions=0, 2", ranks=2)
        values: list[complex] = []
        expected: list[complex] = []
        for i, run in enumerate(result.summary["runs"]):
            k = 2 * math.pi * (3 + i // 19)
            self.assertAlmostEqual(run["angular_frequency"], k)
            values += result.probes(i)
            if i % 19 < 18:
                self.assertEqual(tuple(run["point_source"]), sources[i % 19])
                expected += [closed_forms.point_source(k, sources[i % 19], x) for x in POINTS]
            else:
                expected += [cmath.exp(-1j * k * y) for _, y in POINTS]
        self.assertEqual(len(values), 38 * len(POINTS))
        self.assert_close(values, expected, 1e-4)
        table = result.table("probes.csv")
        self.assertEqual([complex(row["re"], row["im"]) for row in table], values)
        # Nothing scatters the incident wave, and all of a source's field counts as scattered.
        scattered = [complex(row["re_scattered"], row["im_scattered"]) for row in table]
        self.assertLess(abs(scattered[-1]), 1e-4)
        self.assertEqual(scattered[:len(POINTS)], values[:len(POINTS)])

    def test_exact_point_source_outside_the_mesh(self) -> None:
        for layers in (0, 3):
            result = self.solve(*SMALL, "Exact solution=point source", probes_at(POINTS),
                                f"Boundary/Absorbing layer cells={layers}")
            self.assert_close(
                result.probes(),
                (closed_forms.point_source(12, (-0.25, -0.25), x) for x in POINTS), 1e-4)

    def test_solver_options_reach_the_solver(self) -> None:
        common = (EXAMPLES / "example-1.prm", "Solver/Subdomains=4, 4", "Solver/Levels=2")
        most = self.solve(*common, "Solver/Threshold=1", "Solver/Maximum constraints=40").run
        least = self.solve(*common, "Solver/Threshold=1e30", "Solver/Minimum constraints=50").run
        self.assertEqual((most["edge_primal"], least["edge_primal"]), (24 * 40, 24 * 50))
        inner = self.solve(EXAMPLES / "example-1.prm", "Solver/Subdomains=36", "Solver/Levels=3",
                           "Solver/Inner tolerance=1e-2").run
        self.assertEqual((inner["subdomains"], inner["levels"]), (36, 3))
        self.assertLess(inner["relative_l2_error"], 1.2e-4)

    def test_no_convergence_leaves_a_summary_but_no_field(self) -> None:
        result = self.solve(EXAMPLES / "example-1.prm", "Solver/Maximum iterations=1",
                            "Output/Formats=vtu, png", status=2, ranks=2)
        self.assertEqual((result.run["converged"], result.run["iterations"]), (False, 1))
        self.assertEqual(result.stderr.count("dealpw: failed:"), 1)
        self.assertEqual([path.name for path in result.directory.iterdir()], ["summary.json"])

    def test_zero_data(self) -> None:
        result = self.solve("Angular frequency=5", "Output/Probes=0.5, 0.5", "Output/Formats=png")
        self.assertEqual((result.probes(), result.run["iterations"]), ([0], 0))
        self.assertIn("the field is zero", result.stderr)

    def test_thin_layer_is_a_warning(self) -> None:
        result = self.solve(*SMALL, "Boundary/Absorbing layer cells=1", "Sources/Points=0.5, 0.5")
        self.assertIn(f"{math.exp(-4):.2}", result.stderr)

    def test_refusals(self) -> None:
        self.refused(["probe", "1.5"], *SMALL, "Output/Probes=0.5, 0.5; 1.5, 0.5", ranks=2)
        self.refused(["point source", "absorbing layer"], *SMALL, "Sources/Points=1.1, 0.5",
                     "Boundary/Absorbing layer cells=2")
        self.refused(["uniform medium"], *SMALL, "Exact solution=duct", "Medium/Density=1 + x")
        self.refused(["one material"], *SMALL, "Sources/Incident directions=1, 0",
                     "Medium/Wave speed=1 + x*y")
        self.refused(["two conditions"], *SMALL, "Boundary/Sound soft=1", "Boundary/Sound hard=1")
        self.refused(["not finite"], *SMALL, "Boundary/Impedance data=1/x; 0")
        self.refused(["far"], *SMALL, "Boundary/Sound soft=1", "Output/Far field angles=4")
