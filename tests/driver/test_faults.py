# SPDX-License-Identifier: LGPL-2.1-or-later
"""Inputs on which a field once looked right and was wrong, or the other way round."""

import cmath
import math
import os
import subprocess
from typing import Sequence

import closed_forms
from driver_case import DRIVER, EXAMPLES, DriverTest, probes_at, random_points

LAYER = "Boundary/Absorbing layer cells=auto"

SEABED = ("Frequency=10", "Mesh/Lower corner=-1000, -500", "Mesh/Upper corner=1000, 500", LAYER,
          "Medium/Wave speed=y > 0 ? 1500 : 2000", "Medium/Density=y > 0 ? 1000 : 2000")

SHALLOW_SHOT = ("Frequency=10", "Mesh/Lower corner=0, -1000", "Mesh/Upper corner=6000, 0",
                "Medium/Wave speed=1500", "Sources/Points=200, -20", "Output/Probes=3000, -20")

ROOM = ("Medium/Wave speed=340", "Boundary/Sound hard=0, 1, 2, 3", "Sources/Points=0.3, 0.4")


class Sources(DriverTest):
    def assert_right(self, inputs: Sequence[str], expected: Sequence[complex],
                     ranks: int = 1) -> None:
        result = self.solve(*inputs, ranks=ranks)
        self.assertEqual(result.stderr, "")
        self.assert_close(result.probes(), expected, 1e-3)

    def test_on_a_curved_wall(self) -> None:
        # The series for a line source on a hard cylinder, at 1.5 radii in front of it.
        near, wall = closed_forms.hankel(61, 7.5), closed_forms.hankel(61, 5)
        series = sum((2 if n else 1) * near[n] / closed_forms.derivative(wall, n, 5)
                     for n in range(60)) / (-2 * math.pi * 5)
        self.assert_right(("Angular frequency=5", "Mesh/Generator=hyper_cube_with_cylindrical_hole",
                           "Mesh/Generator arguments=1 : 1.6 : 0 : 1 : true", LAYER,
                           "Boundary/Sound hard=4", "Sources/Points=1, 0", "Output/Probes=1.5, 0"),
                          [series], ranks=2)

    def test_on_a_sphere(self) -> None:
        # The same for a hard sphere, whose mapped faces miss the source.
        sphere, cosine = closed_forms.SoftSphere(1), (2 + 3 * 1.2 + 6 * 0.9) / 7 / math.sqrt(3.25)
        sphere.count = 40
        near, wall = sphere.spherical_hankel(math.sqrt(3.25)), sphere.spherical_hankel(1)
        legendre = sphere.legendre(cosine)
        series = sum((2 * n + 1) * legendre[n] * near[n] / closed_forms.derivative(wall, n, 1)
                     for n in range(39)) / (-4 * math.pi)
        result = self.solve(EXAMPLES / "sphere.prm", "Angular frequency=1", "Directions=36",
                            "Mesh/Refinements=1", "Boundary/Sound soft=", "Accuracy=1e-2",
                            "Boundary/Sound hard=sphere", "Sources/Incident directions=",
                            "Sources/Points=2/7, 3/7, 6/7", "Output/Probes=1, 1.2, 0.9")
        error = self.assert_close(result.probes(), [series], 2e-2)
        self.assertGreater(result.run["estimated_error"], error / 10)

    def test_on_an_impedance_wall(self) -> None:
        k, eta = 2 * math.pi * 500 / 340, 0.3 + 0.2j
        modes = 0j
        for n in range(40):
            kx = cmath.sqrt(k**2 - (n * math.pi)**2)
            modes += ((2 if n else 1) * math.cos(0.4 * n * math.pi) * math.cos(0.2 * n * math.pi)
                      * cmath.cos(0.1 * kx) / (1j * k * eta * cmath.cos(kx) - kx * cmath.sin(kx)))
        self.assert_right(("Frequency=500", "Medium/Wave speed=340", "Boundary/Sound hard=0, 2, 3",
                           "Boundary/Impedance=1: 0.3, 0.2", "Sources/Points=1, 0.4",
                           "Output/Probes=0.1, 0.2"), [modes])

    def test_on_and_near_a_seabed(self) -> None:
        for height in (0, 1e-4, 2):
            self.assert_right((*SEABED, f"Sources/Points=0, {height}", "Output/Probes=300, 50"),
                              [closed_forms.over_half_space(2 * math.pi * 10 / 1500, 4 / 3, 2,
                                                            height, (300, 50))])

    def test_past_the_end_of_a_wall(self) -> None:
        places = "-0.13, 0; -0.6, -0.6"
        result = self.solve("Angular frequency=4", "Directions=17", "Mesh/Generator=hyper_L",
                            "Mesh/Generator arguments=-1 : 1 : true", "Mesh/Refinements=2",
                            "Boundary/Sound hard=1, 2", f"Sources/Points={places}",
                            f"Output/Probes={places}", "Boundary/Absorbing layer cells=0")
        self.assert_close([result.probes(0)[1]], [result.probes(1)[0]], 2e-2)

    def test_on_a_soft_wall(self) -> None:
        result = self.solve("Angular frequency=9", "Boundary/Sound soft=2", "Sources/Points=0.3, 0",
                            "Output/Probes=0.5, 0.5")
        self.assertEqual(result.probes(), [0])
        self.assertIn("(0.3, 0) lies on a sound-soft wall", result.stderr)
        self.assertNotIn("no source", result.stderr)

    def test_far_field_of_a_source_on_the_layer(self) -> None:
        far = self.solve("Angular frequency=20", LAYER, "Sources/Points=1, 0.4",
                         "Output/Far field angles=4").table("far-field.csv")
        self.assert_close([complex(row["re"], row["im"]) for row in far],
                          (cmath.exp(20j * phase - 0.25j * math.pi) / math.sqrt(160 * math.pi)
                           for phase in (1, 0.4, -1, -0.4)), 1e-3)


class IncidentWaves(DriverTest):
    def test_over_each_kind_of_floor(self) -> None:
        points = random_points(20, (0, 0), (4, 2))
        cosine = math.sqrt(0.5)
        for wall, reflection in (("Sound hard=2", 1 + 0j), ("Sound soft=2", -1 + 0j),
                                 ("Impedance=2: 0.3, 0.2",
                                  (cosine - 0.3 - 0.2j) / (cosine + 0.3 + 0.2j))):
            for layer in (LAYER, "Boundary/Absorbing layer cells=0"):
                result = self.solve("Angular frequency=9", "Mesh/Upper corner=4, 2", layer,
                                    f"Boundary/{wall}", "Sources/Incident directions=1, -1",
                                    probes_at(points))
                self.assertEqual(result.stderr, "")
                self.assert_close(result.probes(),
                                  (cmath.exp(-9j * cosine * (x - y))
                                   + reflection * cmath.exp(-9j * cosine * (x + y))
                                   for x, y in points), 1e-3)

    def test_through_a_stack_of_layers(self) -> None:
        # The middle layer is too fast for the wave to travel in. Below is a hard floor.
        stack = [(0.25, 1.2, 3.0), (0.25, 2.0, 0.5), (0.5, 1.0, 1.0)]
        points = random_points(40, (0, 0), (2, 1))
        result = self.solve("Angular frequency=15", "Mesh/Upper corner=2, 1", LAYER,
                            "Medium/Wave speed=y < 0.25 ? 1.2 : y < 0.5 ? 2 : 1",
                            "Medium/Density=y < 0.25 ? 3 : y < 0.5 ? 0.5 : 1",
                            "Boundary/Sound hard=2", "Sources/Incident directions=-3, -4",
                            probes_at(points), ranks=2)
        self.assert_close(result.probes(),
                          (closed_forms.stack_on_floor(15, (-0.6, -0.8), stack, x) for x in points),
                          1e-3)
        self.assertLess(max(abs(row["re_scattered"]) for row in result.table("probes.csv")), 1e-3)

    def test_through_layers_without_a_floor(self) -> None:
        points = random_points(40, (0, -0.5), (1, 0.5))
        result = self.solve("Angular frequency=20", "Mesh/Lower corner=0, -0.5", LAYER,
                            "Mesh/Upper corner=1, 0.5", "Medium/Wave speed=y < 0 ? 1 : 1.5",
                            "Medium/Density=y < 0 ? 1 : 2.5", probes_at(points),
                            "Sources/Incident directions=sin(0.35), cos(0.35)")
        self.assert_close(result.probes(),
                          (closed_forms.two_layers(20, 0.35, 1.5, 2.5, x) for x in points), 1e-3)

    def test_what_cannot_be_made_right(self) -> None:
        common = ("Angular frequency=9", "Mesh/Cells=4", "Directions=15", LAYER)
        self.refused(["wall", "no second wall"], *common, "Boundary/Sound hard=2, 3",
                     "Sources/Incident directions=1, -1", ranks=2)
        self.refused(["wall", "towards the wall"], *common, "Boundary/Sound soft=2",
                     "Sources/Incident directions=1, 0")
        self.refused(["medium", "cross such layers"], *common, "Sources/Incident directions=1, 0",
                     "Medium/Wave speed=y < 0.5 ? 1 : 2")


class Doubts(DriverTest):
    def test_open_boundary_beside_a_shot(self) -> None:
        plain = self.solve(*SHALLOW_SHOT, "Boundary/Absorbing layer cells=0")
        self.assertIn("Absorbing layer cells = auto", plain.summary["warnings"][0])
        self.assertGreater(plain.run["boundary_error"], 0.1)
        for accuracy in (1e-3, 1e-6):
            result = self.solve(*SHALLOW_SHOT, f"Accuracy={accuracy}")
            self.assertEqual(result.stderr, "")
            self.assert_close(result.probes(), [closed_forms.point_source(
                2 * math.pi * 10 / 1500, (200, -20), (3000, -20))], accuracy)

    def test_plane_mode_leaves_a_duct_without_a_warning(self) -> None:
        result = self.solve("Angular frequency=6", "Mesh/Upper corner=5, 0.2", "Output/Probes=4, 0",
                            "Boundary/Sound hard=2, 3", "Sources/Points=2, 0.07")
        self.assertEqual(result.stderr, "")
        self.assert_close(result.probes(), [cmath.exp(-12j) / (12j * 0.2)], 1e-3)

    def test_layer_grows_for_a_mode_near_its_cut_off(self) -> None:
        result = self.solve("Angular frequency=3.3", "Mesh/Upper corner=2, 1", LAYER,
                            "Boundary/Sound hard=2, 3", "Sources/Points=0.5, 0.1",
                            "Output/Probes=1.9, 0.2")
        modes = 0j
        for n in range(20):
            kx = cmath.sqrt(3.3**2 - (n * math.pi)**2).conjugate()
            modes += ((2 if n else 1) * math.cos(0.1 * n * math.pi) * math.cos(0.2 * n * math.pi)
                      * cmath.exp(-1.4j * kx) / (2j * kx))
        self.assert_close(result.probes(), [modes], 2e-3)

    def test_staircase_with_fixed_cells_and_directions(self) -> None:
        result = self.solve("Angular frequency=20", "Mesh/Cells=8", "Directions=16", LAYER,
                            "Medium/Wave speed=1 - 0.3*exp(-160*((x-0.5)^2 + (y-0.5)^2))",
                            "Sources/Incident directions=1, 0")
        self.assertIn("the medium varies within cells", result.stderr)

    def test_flat_faces_on_a_curve(self) -> None:
        shell = ("Mesh/Generator=hyper_shell", "Mesh/Generator arguments=0, 0 : 1 : 2 : 12 : true",
                 "Angular frequency=3", "Boundary/Sound soft=0, 1", "Boundary/Sound soft data=id")
        self.assertEqual(self.solve(*shell).stderr, "")
        self.assertIn("look like a curve of radius 2.",
                      self.solve(*shell, "Mesh/Mapping degree=1", "Accuracy=1e-2").stderr)
        disc = self.solve(EXAMPLES / "penetrable-disc.prm", "Mesh/Spheres=", "Angular frequency=4",
                          "Mesh/Refinements=1")
        self.assertIn("Mesh/Spheres", disc.stderr)

    def test_probe_at_a_singular_corner(self) -> None:
        corner = ("Angular frequency=4", "Mesh/Generator=hyper_L", "Boundary/Sound hard=1, 2",
                  "Mesh/Generator arguments=-1 : 1 : true", "Boundary/Impedance data=1")
        self.assertEqual(self.solve(*corner, "Output/Probes=-0.3, 0").stderr, "")
        self.assertIn("the probe at (0, 0) is close to a corner",
                      self.solve(*corner, "Output/Probes=-0.3, 0; 0, 0", "Directions=24",
                                 "Mesh/Refinements=3", ranks=2).stderr)

        # A search resolves it.
        coarse, fine = (self.solve(*corner, "Output/Probes=0, 0", f"Accuracy={accuracy}",
                                   f"Discretization={method}")
                        for accuracy, method in ((3e-3, "plane waves"), (1e-4, "face modes")))
        self.assert_close(coarse.probes(), fine.probes(), 3e-3)

    def test_piston_in_a_baffle(self) -> None:
        # The Rayleigh integral, by the midpoint rule.
        k, strip = 2 * math.pi * 1e6 / 1500, [(-0.005 + (i + 0.5) * 2e-5) for i in range(500)]
        rayleigh = sum(2 * 2e-5 * closed_forms.point_source(k, (0, y), (0.02, 0)) for y in strip)
        result = self.solve("Frequency=1e6", "Mesh/Lower corner=0, -0.012", LAYER,
                            "Mesh/Upper corner=0.03, 0.012", "Medium/Wave speed=1500",
                            "Boundary/Sound hard=0", "Boundary/Sound hard data=abs(y) < 0.005",
                            "Output/Probes=0.02, 0")
        self.assertEqual(result.stderr, "")
        self.assert_close(result.probes(), [rayleigh], 1e-3)

    def test_round_piston(self) -> None:
        k = 2 * math.pi * 5e5 / 1500
        to_rim = math.hypot(0.008, 0.003)
        on_axis = (cmath.exp(-0.008j * k) - cmath.exp(-1j * k * to_rim)) / (1j * k)
        result = self.solve("Dimension=3", "Frequency=5e5", "Directions=49", "Mesh/Cells=8, 4, 4",
                            "Mesh/Upper corner=0.012, 0.006, 0.006", "Medium/Wave speed=1500",
                            "Boundary/Sound hard=0, 2, 4", "Boundary/Absorbing layer cells=1",
                            "Boundary/Sound hard data=id == 0 && y^2 + z^2 < 0.003^2",
                            "Output/Probes=0.008, 0, 0", "Accuracy=1e-2")
        self.assert_close(result.probes(), [on_axis], 1e-2)
        self.assertTrue(0.003 < result.run["estimated_error"] < 0.03)

    def test_resonance_is_named_and_the_sweep_goes_on(self) -> None:
        # 170 Hz is a mode of every space, and the other is one that no space holds exactly.
        for space in (("Accuracy=1e-3",), ("Directions=20", "Mesh/Cells=4")):
            result = self.solve(*ROOM, *space, "Frequency=160, 170, 170*sqrt(13), 180", status=2)
            failures = result.summary["failures"]
            self.assertEqual([("resonance of a closed cavity" in text, text.split(" Hz")[0])
                              for text in failures], [(True, "at 170"), (True, "at 612.944")])
            self.assertEqual([run["converged"] for run in result.summary["runs"]],
                             [True, False, False, True])

    def test_close_to_a_resonance(self) -> None:
        k = 2 * math.pi * 613.2 / 340
        modes = 0j
        for n in range(60):
            kx = cmath.sqrt(k**2 - (n * math.pi)**2)
            modes -= ((2 if n else 1) * math.cos(0.4 * n * math.pi) * math.cos(0.9 * n * math.pi)
                      * cmath.cos(0.3 * kx) * cmath.cos(0.2 * kx) / (kx * cmath.sin(kx)))
        self.assert_close(self.solve(*ROOM, "Frequency=613.2", "Output/Probes=0.8, 0.9").probes(),
                          [modes], 1e-3)

    def test_best_field_within_the_limit(self) -> None:
        result = self.solve("Angular frequency=10", "Medium/Wave speed=1 + y", "Accuracy=1e-6",
                            "Boundary/Impedance data=1", "Maximum unknowns=20000",
                            "Output/Formats=png", "Discretization=plane waves", status=2)
        self.assertGreater(result.run["unknowns"], 20000 / 6)
        self.assertEqual(result.run["files"], ["field.png"])
        self.assertRegex(result.stderr, r"finely, \d+ cells with \d+ directions make \d+ unknowns")

    def test_hints_on_a_problem_that_is_too_large(self) -> None:
        self.refused(["4e+04 wavelengths", "units"], *SHALLOW_SHOT, "Medium/Wave speed=1.5")
        fine = self.write("fine.dat", "1500 1510\n" * 160400)
        self.refused(["Mesh/Cells"], "Frequency=5", "Mesh/Upper corner=3000", f"Medium/File={fine}",
                     "Medium/Samples=802, 400", "Medium/File format=text",
                     "Discretization=plane waves", "Maximum unknowns=2e6")

    def test_failure_of_one_rank_outside_any_guard(self) -> None:
        # Only the second rank finds no open side, while the first goes on to build the mesh.
        # Open MPI 5.0.7's mpirun crashes if it is given two commands, so a shell tells them apart.
        script = ('[ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 0 ] && exec "$@"; '
                  'exec "$@" --set "Boundary/Sound soft=0, 1, 2, 3"')
        done = subprocess.run([os.environ.get("MPIEXEC") or "mpirun", "-n", "2", "sh", "-c", script,
                               "sh", DRIVER, "--set", "Boundary/Absorbing layer cells=1"],
                              cwd=self.folder, env={**os.environ, "TMPDIR": str(self.folder)},
                              capture_output=True, encoding="utf-8", timeout=120, check=False)
        self.assertEqual(done.returncode, 2)
        self.assertEqual(done.stderr.count("no open side"), 1)
