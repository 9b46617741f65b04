# SPDX-License-Identifier: LGPL-2.1-or-later
"""Polynomials on the triangles and tetrahedra of a mesh file, and their absorbing layer."""

import cmath
import math
from typing import Union

import closed_forms
from driver_case import DriverTest, Result, probes_at, random_points, read_vtu
from mesh_files import EDGES, Mesh, Simplex, ball, blocks, lines, ring, shell, with_floor

LAYER = "Boundary/Absorbing layer cells=auto"
DUCT = [(i, j) for i in range(4) for j in range(2)]
INLET = ("Boundary/Impedance=1: 1", "Boundary/Impedance data=0; id == 1 ? 2*k : 0")

# Between the two spheres of shell(), above z = 0.
IN_SHELL = [tuple((1.05 + 0.0125 * i) * x / math.hypot(*point) for x in point)
            for i, point in enumerate(random_points(40, (-1, -1, 0), (1, 1, 1)))]


class Simplices(DriverTest):
    def file(self, groups: dict[int, list[Simplex]], order: int = 2) -> tuple[str, str]:
        return (f"Dimension={len(groups[5][0]) - 1}",
                f"Mesh/File={self.write('mesh.msh', Mesh(groups, order).gmsh())}")

    def polynomials(self, *settings: str, ranks: int = 1, status: int = 0) -> Result:
        result = self.solve(*settings, ranks=ranks, status=status)
        for run in result.summary["runs"]:
            self.assertEqual(run["discretization"], "polynomials")
        return result

    def test_claimed_errors_hold_with_any_walls(self) -> None:
        for dimension in (2, 3):
            for walls in (("Boundary/Sound soft=1, 3",),
                          ("Boundary/Impedance=3: 0.4, -0.7", "Medium/Absorption=0.05"),
                          ("Boundary/Sound hard=3", "Exact solution=point source")):
                result = self.polynomials(*self.file(blocks(DUCT, dimension), 1),
                                          "Angular frequency=0.01, 1.3, 4.1",
                                          "Exact solution=plane wave", *walls)
                for run in result.summary["runs"]:
                    self.assert_below(run["relative_l2_error"], run["confirmed_error"] + 1e-8)

    def test_a_duct_whose_lossless_part_has_a_resonance(self) -> None:
        # The ports are eliminated last. With their values held, sin(πx/2) is a mode.
        points = random_points(10, (0, 0), (32, 0.5))
        mesh = self.file(blocks([(i, 0) for i in range(64)], 2), 1)
        for ranks in (1, 3):
            result = self.polynomials(*mesh, probes_at(points), INLET[1],
                                      "Boundary/Impedance=1: 1; 2: 1", "Boundary/Sound hard=3",
                                      "Angular frequency=pi/2", "Accuracy=1e-9", ranks=ranks)
            self.assert_close(result.probes(),
                              (cmath.exp(-0.5j * math.pi * x) for x, _ in points), 1e-8)

    def test_a_floor_reflects_if_edges_run_into_its_ends(self) -> None:
        # No cell then has both the floor and the open boundary.
        corners = [(-1., 0., 0.), (1., 0., 0.), (1., 1., 0.), (-1., 1., 0.)]
        sides = [(corners[i], corners[(i + 1) % 4]) for i in range(4)]
        mesh = self.file({5: [(*side, (0., 0.5, 0.)) for side in sides], 3: [sides[0]]}, 1)
        points = random_points(10, (-1, 0), (1, 1))
        for discretization in ("auto", "face modes", "plane waves"):
            result = self.solve(*mesh, LAYER, probes_at(points), "Angular frequency=5",
                                "Boundary/Sound hard=3", "Sources/Incident directions=3, -4",
                                f"Discretization={discretization}")
            self.assert_close(result.probes(),
                              (2 * cmath.exp(-3j * x) * math.cos(4 * y) for x, y in points), 1e-3)

    def test_a_porous_absorber_ends_the_duct(self) -> None:
        speed, density = 0.8 + 0.3j, 2 - 1.5j
        admittance = 1 / (speed * density)
        r = (1 - admittance) / (1 + admittance)
        points = random_points(20, (0, 0), (2, 1))
        result = self.polynomials(*self.file(blocks(DUCT, 2), 1), *INLET, LAYER, probes_at(points),
                                  "Angular frequency=2.5", "Boundary/Sound hard=3",
                                  "Medium/Materials=5: 1, 1; 6: (0.8, 0.3), (2, -1.5)")
        self.assert_close(result.probes(), (
            cmath.exp(-2.5j * x) + r * cmath.exp(2.5j * (x - 2)) if x < 1 else
            (1 + r) * cmath.exp(-2.5j * (1 + (x - 1) / speed)) for x, _ in points), 1e-3)

    def test_two_materials_in_a_duct_that_ends_in_the_layer(self) -> None:
        points = random_points(20, (0, 0, 0), (2, 1, 1))
        result = self.polynomials(*self.file(blocks(DUCT, 3), 1), *INLET, LAYER, probes_at(points),
                                  "Angular frequency=2.5", "Boundary/Sound hard=3",
                                  "Medium/Materials=5: 1, 1; 6: 1.5, 2", "Output/Boundaries=1, 2",
                                  "Output/Formats=vtu")

        def exact(x: float) -> complex:
            return (cmath.exp(-2.5j * x) + 0.5 * cmath.exp(2.5j * (x - 2)) if x < 1 else
                    1.5 * cmath.exp(-2.5j * (1 + (x - 1) / 1.5)))

        self.assertEqual(result.stderr, "")
        self.assert_close(result.probes(), (exact(x) for x, _, _ in points), 1e-3)
        self.assert_close([port["power"] for port in result.run["boundaries"]],
                          [-0.375, 0.375], 3e-3)
        vtu = read_vtu(result.directory / "field.vtu")
        self.assert_close(vtu["Re_u"], (exact(x).real for x in vtu["x"]), 2e-3)

    def test_a_closed_cavity_far_below_its_first_resonance(self) -> None:
        # The field is the constant -1/(κ² area).
        mesh = self.file(blocks([(i, j) for i in range(6) for j in range(6)], 2), 1)
        result = self.polynomials(*mesh, "Boundary/Sound hard=1, 2, 3", "Angular frequency=1e-5",
                                  "Sources/Points=1.3, 1.6", "Output/Probes=2.5, 0.7")
        self.assert_close(result.probes(), [-1e10 / 9], 1e-3)

    def test_edge_of_a_step(self) -> None:
        """The field does not depend on z, so plane waves on refined squares give it too."""
        step = [(i, j) for i in range(6) for j in range(3 if i > 1 else 1)]
        points = random_points(30, (1.1, 0, 0), (3, 1.5, 1))
        scene = (*INLET, "Boundary/Sound hard=2, 3", "Angular frequency=2.3")
        expected = self.solve(*self.file(blocks(step, 2), 1), *scene, "Accuracy=1e-4",
                              "Discretization=plane waves",
                              probes_at(point[:2] for point in points)).probes()
        for dimension in (2, 3):
            result = self.polynomials(*self.file(blocks(step, dimension), 1), *scene,
                                      probes_at(point[:dimension] for point in points),
                                      "Accuracy=1e-2")
            self.assert_close(result.probes(), expected, 1e-2)

        # Few elements are split and halved, if a higher degree does too little.
        result = self.solve(*self.file(blocks(step, 2), 1), *scene, "Accuracy=1e-5",
                            probes_at(point[:2] for point in points))
        self.assertNotEqual(result.run["discretization"], "polynomials")
        self.assert_close(result.probes(), expected, 1e-4)

    def test_piston_that_ends_inside_a_face(self) -> None:
        # Far down the duct, only the mean of the data is left.
        result = self.polynomials(*self.file(blocks(DUCT, 3), 1), LAYER, "Angular frequency=1",
                                  "Boundary/Sound hard=1, 3", "Output/Probes=2, 0.3, 0.6",
                                  "Boundary/Sound hard data=id == 1 && (y-.5)^2 + (z-.5)^2 < 0.1",
                                  "Accuracy=3e-3")
        self.assert_close(result.probes(), [-0.1j * math.pi * cmath.exp(-2j)], 3e-3)

    def test_the_weak_echo_of_a_small_disc(self) -> None:
        # Rayleigh's limit back towards the source is |F| = (3/4) k² √(2π/k).
        k = 1e-3
        result = self.solve(*self.file(ring(16)), LAYER, f"Angular frequency={k}",
                            "Boundary/Sound hard=7", "Sources/Incident directions=1, 0",
                            "Output/Far field angles=4")
        self.assert_close([10**(result.run["target_strength_db"] / 20)],
                          [0.75 * k**2 * math.sqrt(2 * math.pi / k)], 1e-2)

    def test_layer_around_a_sphere(self) -> None:
        for k, ranks in ((0.05, 1), (2, 2)):
            sphere = closed_forms.SoftSphere(k)
            if k < 1:  # The recurrence of the higher terms is unstable there.
                sphere.count = 4
            result = self.polynomials(*self.file(shell()), LAYER, f"Angular frequency={k}",
                                      "Boundary/Sound soft=7", probes_at(IN_SHELL),
                                      "Sources/Incident directions=1, 0, 0",
                                      "Output/Far field angles=4", ranks=ranks)
            self.assertEqual(result.stderr, "")
            self.assert_close(result.probes(), (sphere.total(*x) for x in IN_SHELL), 1e-3)
            self.assert_close([10**(result.run["target_strength_db"] / 20)],
                              [abs(sphere.far(-1))], 3e-3)

    def test_half_sphere_on_a_floor(self) -> None:
        sphere = closed_forms.SoftSphere(2)
        scene = (LAYER, "Angular frequency=2", probes_at(IN_SHELL))
        for sign, walls in ((1, ("Boundary/Sound soft=7", "Boundary/Sound hard=8")),
                            (-1, ("Boundary/Sound soft=7, 8",))):
            result = self.polynomials(*self.file(with_floor(shell())), *scene, *walls,
                                      "Sources/Incident directions=0, 0, -1")
            self.assert_close(result.probes(),
                              (sphere.total(-z, x, y) + sign * sphere.total(z, x, y)
                               for x, y, z in IN_SHELL), 1e-3)

            points = random_points(20, (-0.5, -0.5, 0), (0.5, 0.5, 0.7))
            result = self.polynomials(*self.file({**with_floor(ball()), 7: []}), *scene,
                                      walls[-1].replace("7, ", ""), probes_at(points),
                                      "Sources/Points=0.1, 0.2, 0.45")
            self.assert_close(result.probes(),
                              (closed_forms.point_source(2, (0.1, 0.2, 0.45), x)
                               + sign * closed_forms.point_source(2, (0.1, 0.2, -0.45), x)
                               for x in points), 1e-3)

    def test_open_sphere_without_a_layer_warns(self) -> None:
        result = self.polynomials(*self.file(shell()), "Angular frequency=2", "Accuracy=1e-2",
                                  "Boundary/Sound soft=7", "Sources/Incident directions=1, 0, 0",
                                  "Boundary/Absorbing layer cells=0")
        self.assertIn("the open boundary reflects", result.stderr)

    def test_what_a_round_layer_needs(self) -> None:
        scene = (*self.file(shell()), LAYER, "Angular frequency=0.5", "Boundary/Sound soft data=1")
        self.refused(["bounding box", "convex"], *scene, "Boundary/Sound soft=0", "Boundary/Open=7")
        for setting in ("Directions=16", "Sources/Points=1.01, 0, 0"):
            self.refused(["bounding box", "auto"], *scene, "Boundary/Sound soft=7", setting)
        self.refused(["not finite"], *scene, "Boundary/Sound soft=7",
                     "Boundary/Sound soft data=sqrt(x)", ranks=2)
        result = self.polynomials(*scene, "Boundary/Sound soft=7", "Accuracy=1e-2",
                                  "Boundary/Sound soft data=x > 0.1", "Maximum unknowns=10000",
                                  status=2)
        self.assertIn("the limit, Maximum unknowns,", result.stderr)

    def test_flow_through_a_gap_that_folds_its_triangles(self) -> None:
        def probes(below: list[float], above: list[float], accuracy: float) -> list[complex]:
            """The walls are parabolas, 2e-4 apart. The left end drives the right chamber."""
            def wall(x: float, side: float) -> tuple[float, ...]:
                return (x, side * (1e-4 + x * x / 2), 1)

            a, b = [wall(x, -1) for x in below], [wall(x, 1) for x in above]
            mesh = Mesh({7: [(a[0], b[0])],
                         5: [triangle for i in range(len(a) - 1) for triangle in
                             ((a[i], a[i + 1], b[i + 1]), (a[i], b[i], b[i + 1]))]}, 2)
            for _, dimension, nodes in mesh.elements:
                for (i, j), node in zip(EDGES, nodes[dimension + 1:]):
                    p, q = mesh.nodes[nodes[i] - 1], mesh.nodes[nodes[j] - 1]
                    x = (p[0] + q[0]) / 2
                    mesh.nodes[node - 1] = (wall(x, math.copysign(1, p[1])) if p[1] * q[1] > 0
                                            else (x, (p[1] + q[1]) / 2, 1))
            return self.solve(
                f"Mesh/File={self.write('gap.msh', mesh.gmsh())}", "Angular frequency=0.5",
                "Boundary/Sound hard=0", "Boundary/Sound soft=7", "Boundary/Sound soft data=1",
                "Output/Probes=-0.8, 0; 0.8, 0", f"Accuracy={accuracy}").probes()

        graded = [math.sinh(i / 4) / math.sinh(5) for i in range(-20, 21)]
        self.assert_close(probes([-1, -0.55, -0.315, -0.0964, 0.1275, 0.345, 0.56, 1],
                                 [-1, -0.55, -0.318, -0.1175, 0.0887, 0.29, 0.5, 1], 1e-3),
                          probes(graded, graded, 1e-5), 3e-3)

    def test_three_rhombi_are_no_triangle(self) -> None:
        nodes: list[list[Union[int, float]]] = [
            [i + 1, math.cos(i * math.pi / 3), math.sin(i * math.pi / 3), 0] for i in range(6)]
        hexagon = lines("$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", 7, *nodes, "7 0 0 0",
                        "$EndNodes", "$Elements", 3, "1 3 2 5 1 7 1 2 3", "2 3 2 5 1 7 3 4 5",
                        "3 3 2 5 1 7 5 6 1", "$EndElements")
        result = self.solve(f"Mesh/File={self.write('mesh.msh', hexagon)}", "Angular frequency=2",
                            "Exact solution=plane wave")
        self.assertNotEqual(result.run["discretization"], "polynomials")
