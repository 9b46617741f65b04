# SPDX-License-Identifier: LGPL-2.1-or-later
"""One small run through each part of the driver, also for builds with assertions."""

import cmath
import math

import closed_forms
from driver_case import EXAMPLES, DriverTest, probes_at, random_points, read_vtu


class Quick(DriverTest):
    def test_source_over_a_hard_floor_on_three_ranks(self) -> None:
        points = random_points(20, (0, 0), (1, 1))
        result = self.solve("Angular frequency=20", "Directions=19", "Mesh/Cells=6",
                            "Boundary/Sound hard=2", "Boundary/Absorbing layer cells=2",
                            "Sources/Points=0.4, 0.55", "Output/Formats=vtu, png",
                            probes_at(points), ranks=3)
        self.assert_close(result.probes(),
                          (closed_forms.point_source(20, (0.4, 0.55), x)
                           + closed_forms.point_source(20, (0.4, -0.55), x) for x in points), 1e-3)

    def test_curved_gmsh_mesh_with_layer_and_adaptive_refinement(self) -> None:
        points = random_points(20, (-1.5, -1.5), (1.5, 1.5))
        result = self.solve(EXAMPLES / "penetrable-disc.prm", "Angular frequency=4",
                            "Directions=17", "Mesh/Refinements=1", "Mesh/Adaptive refinements=1",
                            "Output/Far field angles=8", "Output/Formats=vtu, png",
                            probes_at(points), ranks=2)
        disc = closed_forms.Disc(4, "penetrable", 0.8, 1.5)
        self.assert_close(result.probes(), (disc.total(*x) for x in points), 1e-2)

    def test_auto_in_3d_with_an_empty_rank(self) -> None:
        result = self.solve("Dimension=3", "Angular frequency=2", "Accuracy=1e-2",
                            "Exact solution=plane wave", "Sources/Incident directions=2, 3, 6",
                            "Output/Formats=vtu, png", ranks=2)
        data = read_vtu(result.directory / "field.vtu")
        self.assert_close(list(map(complex, data["Re_u"], data["Im_u"])),
                          (cmath.exp(-2j * (2 * x + 3 * y + 6 * z) / 7)
                           for x, y, z in zip(data["x"], data["y"], data["z"])), 1e-2)

    def test_transfinite_generator_with_the_direct_solver(self) -> None:
        result = self.solve("Mesh/Generator=plate_with_a_hole", "Mesh/Refinements=1",
                            "Mesh/Generator arguments=0.4:1:0:0:0:0:0,0:0:1:1:2:true",
                            "Angular frequency=pi", "Directions=15", "Solver/Method=direct",
                            "Exact solution=plane wave", "Output/Probes=0.7, 0.1")
        self.assert_close(result.probes(),
                          [cmath.exp(-1j * math.pi * (0.7 * math.cos(1) + 0.1 * math.sin(1)))],
                          1e-5)

    def test_bad_input_on_one_rank_stops_all(self) -> None:
        self.refused(["wave speed is -1 at (0.9"], "Directions=7", "Mesh/Cells=8",
                     "Medium/Wave speed=x > 0.9 && y > 0.9 ? -1 : 1", "Frequency=1", ranks=3)
