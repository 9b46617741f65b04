# SPDX-License-Identifier: LGPL-2.1-or-later
"""`Directions = auto`, `Cells = auto` and adaptive refinement."""

import cmath
import math
from typing import Callable

from closed_forms import point_source
from driver_case import EXAMPLES, DriverTest, listed, probes_at, random_points

POINTS = random_points(100, (0, 0), (1, 1))

# A wave that comes from below between hard walls, so that the field depends on y alone.
CHANNEL = ("Angular frequency=10", "Boundary/Sound hard=0, 1", probes_at(POINTS),
           "Boundary/Impedance data=0; id == 2 ? 2*k : 0")

# r^(1/2) at the origin, where a soft side ends in a hard one.
CORNER = ("Angular frequency=4", "Mesh/Generator=hyper_L", "Boundary/Sound soft=1",
          "Mesh/Generator arguments=-1 : 1 : true", "Boundary/Sound hard=2",
          "Boundary/Impedance data=1; 0", "Output/Probes=-0.5, -0.4; 0.6, -0.3; -0.2, 0.7")


def channel_field(speed: Callable[[float], float], steps: int = 20000) -> list[complex]:
    """That field at POINTS, by transfer matrices from the top down."""
    u, slope = 1 + 0j, -10j / speed(1)
    values = [u]
    for step in range(steps):
        k = 10 / speed(1 - (step + 0.5) / steps)
        cos, sin = math.cos(k / steps), math.sin(k / steps)
        u, slope = u * cos - slope * sin / k, slope * cos + u * k * sin
        values.append(u)
    scale = 2j / (1j * u - slope * speed(0) / 10)
    field = []
    for _, y in POINTS:
        i, t = divmod((1 - y) * steps, 1)
        field.append(scale * ((1 - t) * values[int(i)] + t * values[int(i) + 1]))
    return field


class Auto(DriverTest):
    def test_directions_on_given_cells(self) -> None:
        run = self.solve("Angular frequency=40", "Mesh/Cells=3", "Accuracy=1e-7",
                         "Exact solution=plane wave").run
        self.assertEqual((run["cells"], run["accuracy_met"]), (9, True))
        self.assert_below(run["relative_l2_error"], 1e-7)

    def test_cells_for_given_directions(self) -> None:
        run = self.solve("Angular frequency=40", "Directions=11", "Accuracy=1e-4",
                         "Exact solution=plane wave").run
        self.assertEqual(run["directions"], 11)
        self.assert_below(run["relative_l2_error"], 1e-4)

    def test_each_frequency_and_source_meets_the_accuracy(self) -> None:
        runs = self.solve("Angular frequency=3, 30, 90", "Accuracy=1e-5",
                          "Exact solution=point source", "Sources/Points=0.5, 0.5; 0.1, 0.73",
                          ranks=2).summary["runs"]
        self.assertEqual(len(runs), 6)
        self.assert_below(max(run["relative_l2_error"] for run in runs), 1e-5)

    def test_3d(self) -> None:
        result = self.solve("Dimension=3", "Angular frequency=10", "Exact solution=plane wave",
                            "Sources/Incident directions=2, 3, 6", "Output/Probes=0.3, 0.4, 0.8")
        self.assert_below(result.run["relative_l2_error"], 1e-3)
        self.assert_close(result.probes(), [cmath.exp(-10j * 6.6 / 7)], 1e-3)

    def test_cells_fit_the_layers(self) -> None:
        result = self.solve(*CHANNEL, "Accuracy=1e-6", "Medium/Wave speed=y < 0.4 ? 1 : 2")
        self.assertLessEqual(result.run["cells"], 25)
        self.assert_close(result.probes(), channel_field(lambda y: 1 if y < 0.4 else 2), 1e-6)

    def test_cells_are_as_thin_as_a_layer(self) -> None:
        result = self.solve(*CHANNEL, "Accuracy=1e-6",
                            "Medium/Wave speed=y < 0.3137 ? 1 : y < 0.3211 ? 0.5 : 2")
        self.assertLessEqual(result.run["cells"], 10)
        self.assert_close(result.probes(), channel_field(
            lambda y: 1 if y < 0.3137 else 0.5 if y < 0.3211 else 2), 1e-6)

    def test_many_wavelengths_take_large_cells_and_the_blocks(self) -> None:
        for dimension, wavelengths, accuracy, ranks in ((2, 200, 1e-6, 1), (3, 8, 1e-3, 2)):
            k, source = 2 * math.pi * wavelengths, (0.31, 0.56, 0.45)[:dimension]
            points = random_points(30, (0,) * dimension, (1,) * dimension)
            result = self.solve(f"Dimension={dimension}", f"Angular frequency={k}",
                                f"Accuracy={accuracy}", "Boundary/Absorbing layer cells=auto",
                                "Sources/Points=" + listed([source]), probes_at(points),
                                ranks=ranks)
            self.assertEqual((result.run["method"], result.stderr), ("blocks", ""))
            self.assertIn("memory", result.stdout.split("assembly")[0])
            self.assert_close(result.probes(), [point_source(k, source, point) for point in points],
                              accuracy)

    def test_bddc_takes_over_from_blocks_that_stall(self) -> None:
        result = self.solve("Angular frequency=900", "Exact solution=plane wave", "Mesh/Cells=9",
                            "Directions=168", "Direction set=symmetric", "Accuracy=1e-5",
                            "Solver/Maximum iterations=40")
        self.assertIn("BDDC takes over", result.stdout)
        self.assertEqual(result.run["method"], "bddc")
        self.assert_below(result.run["relative_l2_error"], 1e-5)

    def test_smooth_medium_is_sampled_finely_enough(self) -> None:
        result = self.solve(*CHANNEL, "Accuracy=3e-3", "Medium/Wave speed=1 + sin(pi*y)^2",
                            "Discretization=plane waves", ranks=2)
        self.assert_close(result.probes(), channel_field(lambda y: 1 + math.sin(math.pi * y)**2),
                          3e-3)

    def test_interface_just_inside_a_cell_is_noticed(self) -> None:
        result = self.solve(*CHANNEL, "Accuracy=1e-5",
                            "Medium/Wave speed=1.5 + tanh(1e5*(y - 0.5003 + x/1e4))/2",
                            "Maximum unknowns=50000", "Discretization=plane waves", status=2)
        self.assertIn("the medium varies within cells", result.stderr)
        self.assertEqual((result.run["converged"], result.run["accuracy_met"]), (True, False))

    def test_plane_waves_on_given_cells_warn_of_their_sampling(self) -> None:
        result = self.solve(*CHANNEL, "Mesh/Cells=4", "Medium/Wave speed=1 + y",
                            "Discretization=plane waves")
        self.assertIn("the medium varies within cells", result.summary["warnings"][0])

    def test_accuracy_beyond_double_precision(self) -> None:
        result = self.solve("Angular frequency=10", "Mesh/Cells=2", "Accuracy=1e-18",
                            "Exact solution=plane wave", status=2)
        self.assertIn("was not reached", result.stderr)

    def test_singular_corner_is_refined_locally(self) -> None:
        reference = self.solve(*CORNER, "Directions=21", "Mesh/Refinements=2",
                               "Mesh/Adaptive refinements=16", "Mesh/Refined fraction=0.02")
        result = self.solve(*CORNER, "Accuracy=3e-3")
        self.assertLess(result.run["cells"], 300)
        self.assert_close(result.probes(), reference.probes(), 3e-3)

    def test_unresolved_field_is_a_warning(self) -> None:
        result = self.solve(EXAMPLES / "example-1.prm", "Mesh/Cells=14")
        self.assertGreater(result.run["relative_l2_error"], 0.1)
        self.assertGreater(result.run["estimated_error"], result.run["relative_l2_error"] / 10)
        self.assertIn("Directions = auto", result.stderr)
