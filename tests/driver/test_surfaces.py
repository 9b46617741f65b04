# SPDX-License-Identifier: LGPL-2.1-or-later
"""Mesh/Surfaces against closed forms."""

import cmath
import math
import sys
from pathlib import Path

import closed_forms
from driver_case import ROOT, DriverTest, probes_at, random_points, read_png, read_vtu

sys.path.append(str(ROOT / "examples" / "gallery"))
from spheroid import write_spheroid  # noqa: E402

LAYER = "Boundary/Absorbing layer cells=auto"


class Surfaces(DriverTest):
    def circle(self, radius: float = 1, n: int = 48, order: int = 2) -> Path:
        """Lines in the groups `top` and `bottom`. They have no entity, so flat ones stay flat."""
        count = order * n
        nodes = [f"{i + 1} {radius * math.cos(2 * math.pi * i / count)!r} "
                 f"{radius * math.sin(2 * math.pi * i / count)!r} 0" for i in range(count)]
        lines = [f"{i + 1} {(1, 8)[order - 1]} 2 {1 + 2 * i // n} 0 {order * i + 1} "
                 f"{order * (i + 1) % count + 1}" + (order - 1) * f" {2 * i + 2}" for i in range(n)]
        return self.write("circle.msh", "\n".join([
            "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", "2", '1 1 "top"',
            '1 2 "bottom"', "$EndPhysicalNames", "$Nodes", str(count), *nodes, "$EndNodes",
            "$Elements", str(n), *lines, "$EndElements", ""]))

    def test_discs_scatter_as_their_series(self) -> None:
        points = [p for p in random_points(200, (-1.6, -1.6), (1.6, 1.6)) if math.hypot(*p) > 1]
        points += [(math.cos(t), math.sin(t)) for t in range(6)]
        for kind, wall, ranks in (("hard", "", 1), ("soft", "disc", 2)):
            result = self.solve(f"Mesh/Surfaces=disc: {self.circle(1000)}", "Mesh/Scale=0.001",
                                f"Boundary/Sound soft={wall}", "Angular frequency=20", LAYER,
                                "Sources/Incident directions=1, 0", "Output/Far field angles=9",
                                probes_at(points), ranks=ranks)
            disc = closed_forms.Disc(20, kind)
            self.assert_close(result.probes(), (disc.total(*p) for p in points), 1e-3)
            self.assertAlmostEqual(result.run["target_strength_db"],
                                   20 * math.log10(abs(disc.far(math.pi))), delta=0.02)
            self.assertEqual(result.stderr, "")

    def test_a_soft_sphere_from_stl(self) -> None:
        write_spheroid(self.folder / "ball.stl", 1, 1, 64)
        points = [p for p in random_points(200, (-1.2,) * 3, (1.2,) * 3) if math.hypot(*p) > 1]
        result = self.solve("Dimension=3", f"Mesh/Surfaces=ball: {self.folder / 'ball.stl'}",
                            "Boundary/Sound soft=ball", "Angular frequency=4", "Accuracy=1e-2",
                            LAYER, "Sources/Incident directions=1, 0, 0", probes_at(points))
        sphere = closed_forms.SoftSphere(4)
        self.assert_close(result.probes(), (sphere.total(*p) for p in points), 1e-2)

    def test_a_round_room_with_groups(self) -> None:
        # The group without a condition takes that of its file, and both have the slope 1.
        points = random_points(50, (-0.7, -0.7), (0.7, 0.7))
        result = self.solve(f"Mesh/Surfaces=room: {self.circle()}", "Mesh/Fluid=inside",
                            "Angular frequency=6", "Boundary/Impedance=room.top: 0",
                            "Boundary/Sound hard=room", "Boundary/Sound hard data=id == 10",
                            "Boundary/Impedance data=id == 11", probes_at(points))
        slope = -6 * closed_forms.bessel_j(2, 6)[1]
        self.assert_close(result.probes(), (closed_forms.bessel_j(1, 6 * math.hypot(*p))[0] / slope
                                            for p in points), 1e-3)

    def test_a_pulsating_disc_gives_off_its_power(self) -> None:
        result = self.solve(f"Mesh/Surfaces=disc: {self.circle()}", "Angular frequency=5", LAYER,
                            "Boundary/Sound hard=disc", "Boundary/Sound hard data=1",
                            "Output/Boundaries=disc.top, disc, 0, 1, 2, 3")
        h = closed_forms.hankel(2, 5)
        pressure = h[0] / (5 * h[1])
        power = math.pi * (pressure * (1j / 5).conjugate()).real
        top, rest, *sides = result.run["boundaries"]
        for half in (top, rest):
            self.assert_close([complex(*half["mean_pressure"])], [pressure], 1e-3)
            self.assert_close([half["power"]], [power / 2], 1e-3)
        self.assert_close([sum(side["power"] for side in sides)], [-power], 1e-3)

    def test_output_shows_the_body(self) -> None:
        result = self.solve(f"Mesh/Surfaces=disc: {self.circle()}", "Angular frequency=5", LAYER,
                            "Sources/Incident directions=1, 0", "Output/Formats=vtu, png")
        arrays = read_vtu(result.directory / "field.vtu")
        for x, y, fluid, size in zip(*(arrays[name] for name in ("x", "y", "fluid", "abs_u"))):
            if abs(math.hypot(x, y) - 1) > 1e-4:
                self.assertEqual((fluid, size > 0), (math.hypot(x, y) > 1,) * 2)
        rows = read_png(result.directory / "field.png")
        row = rows[len(rows) // 2]
        self.assertEqual(set(row[len(row) // 3:len(row) // 2]), {(170, 170, 170)})

    def test_coarse_facets_and_repairs_are_reported(self) -> None:
        result = self.solve(f"Mesh/Surfaces=disc: {self.circle(n=100, order=1)}", LAYER,
                            "Angular frequency=10", "Sources/Incident directions=1, 0")
        self.assertIn("smaller facets", result.stderr)
        result = self.solve(f"Mesh/Surfaces=disc: {self.circle(0.01)}", "Mesh/Cells=3",
                            "Mesh/Lower corner=-1", "Directions=12", "Angular frequency=1")
        self.assertIn("too large for the walls", result.stderr)
        text = self.circle(n=200, order=1).read_text()
        holed = text.replace("$Elements\n200\n1 1 2 1 0 1 2\n", "$Elements\n199\n")
        scene = (f"Mesh/Surfaces=disc: {self.write('holed.msh', holed)}", "Angular frequency=1",
                 "Sources/Incident directions=1, 0", probes_at([(1.1, 0)]))
        self.refused(["opening 0.0314 wide", "Mesh/Fill holes"], *scene)
        result = self.solve(*scene, "Mesh/Fill holes=true")
        self.assertIn("1 hole of the surface was filled", result.stdout)
        self.assertTrue(cmath.isclose(result.probes()[0],
                                      closed_forms.Disc(1, "hard").total(1.1, 0), abs_tol=2e-3))

    def test_a_flat_opening_must_lie_on_a_wall(self) -> None:
        rows = self.circle().read_text().splitlines()
        upper = [row for row in rows if row.split()[1:4] != ["8", "2", "2"]]
        upper[upper.index("$Elements") + 1] = "24"
        half = self.write("half.msh", "\n".join(upper))
        scene = (f"Mesh/Surfaces=disc: {half}", "Angular frequency=3", "Output/Probes=0.9, 0.9",
                 "Boundary/Sound soft=disc", "Boundary/Sound soft data=1")
        self.refused(["flat opening", "2 wide"], *scene, ranks=2)
        result = self.solve(*scene, "Mesh/Lower corner=-1.5, 0", "Mesh/Upper corner=1.5",
                            "Boundary/Sound hard=2")
        outer, inner = (closed_forms.hankel(1, 3 * r)[0] for r in (math.hypot(0.9, 0.9), 1))
        self.assert_close(result.probes(), [outer / inner], 1e-3)

    def test_mistakes_are_refused(self) -> None:
        disc = f"Mesh/Surfaces=disc: {self.circle()}"
        self.refused(["name: file"], "Mesh/Surfaces=body.stl")
        self.refused(["absent.stl"], "Mesh/Surfaces=a: absent.stl")
        self.refused(["given twice"], f"{disc}; disc: other.msh")
        self.refused(["circle.msh", "'side'", "'top'"], disc, "Boundary/Sound soft=disc.side")
        self.refused(["'disk'", "'disc'"], disc, "Boundary/Sound soft=disk")
        self.refused(["probe", "inside a body"], disc, "Output/Probes=0.5, 0", "Frequency=1")
        self.refused(["point source", "inside a body"], disc, "Sources/Points=0.5, 0",
                     "Frequency=1")
        self.refused(["absorbing layer"], disc, LAYER, "Mesh/Lower corner=0",
                     "Angular frequency=5")
        self.refused(["outside the box"], disc, "Mesh/Lower corner=5", "Mesh/Upper corner=6")
        self.refused(["plane waves"], disc, "Discretization=face modes")
        self.refused(["needs Mesh/Surfaces"], "Mesh/Fluid=inside")
        self.refused(["inside a body"], disc, "Sources/Points=0.5, 0", "Frequency=1", ranks=2)
