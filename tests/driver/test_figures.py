# SPDX-License-Identifier: LGPL-2.1-or-later
"""Levels, powers, arrays, series and plots."""

import cmath
import math
from xml.etree import ElementTree

import closed_forms
from driver_case import EXAMPLES, DriverTest, read_png, read_vtu
from model_files import read_npy

LAYER = "Boundary/Absorbing layer cells=auto"


class Powers(DriverTest):
    def test_duct_with_each_kind_of_end(self) -> None:
        # u = exp(-ikx) + r exp(ikx) with k = 5, in a duct of 0.25 with ρc = 6.
        duct = ("Angular frequency=10", "Medium/Wave speed=2", "Medium/Density=3", "Accuracy=1e-6",
                "Mesh/Upper corner=1, 0.25", "Output/Boundaries=0, 1, 2")
        eta = 0.3 + 0.2j
        r = (1 - eta) / (1 + eta) * cmath.exp(-10j)
        slope = -5j * (r - 1)
        wall = "Boundary/Impedance=1: 0.3, 0.2"
        for reflection, ends in (
                (r, (wall, "Boundary/Sound hard=2, 3", "Boundary/Impedance data=0; id ? 0 : 2*k")),
                (r, (wall, "Boundary/Sound hard=2, 3", "Boundary/Sound soft=0",
                     f"Boundary/Sound soft data={1 + r.real}; {r.imag}")),
                (r, (wall, "Boundary/Sound hard=0, 2, 3", "Discretization=face modes",
                     f"Boundary/Sound hard data=id ? 0 : {slope.real}; id ? 0 : {slope.imag}")),
                (0j, ("Boundary/Sound hard=2, 3", "Sources/Incident directions=1, 0")),
                (0j, ("Boundary/Sound hard=2, 3", "Sources/Incident directions=1, 0", LAYER))):
            result = self.solve(*duct, *ends)
            inlet, outlet, side = result.table("boundaries.csv")
            power = 0.25 / 12 * (1 - abs(reflection)**2)
            self.assert_close([inlet["incident_power"], -inlet["power"], outlet["power"]],
                              [0.25 / 12, power, power], 1e-5)
            self.assertAlmostEqual(outlet["transmission_loss_db"],
                                   -10 * math.log10(1 - abs(reflection)**2), 4)
            self.assert_close([complex(inlet["re_mean"], inlet["im_mean"]), side["area"]],
                              [1 + reflection, 1], 1e-5)
            self.assertEqual(side["power"], 0)

    def test_source_in_a_layer_sends_its_power_through_the_sides(self) -> None:
        result = self.solve("Angular frequency=12", LAYER, "Sources/Points=0.3, 0.6",
                            "Output/Boundaries=0, 1, 2, 3", "Accuracy=1e-5", ranks=3)
        self.assert_close([sum(side["power"] for side in result.run["boundaries"])],
                          [1 / (8 * 12)], 1e-4)

    def test_source_beside_a_side_or_on_it(self) -> None:
        start = ("Angular frequency=6", LAYER, "Accuracy=1e-4")
        sides = "Output/Boundaries=0, 1, 2, 3"
        for discretization in ("Discretization=plane waves", "Discretization=face modes"):
            result = self.solve(*start, sides, discretization, "Sources/Points=0.37, 5e-5")
            powers = [side["power"] for side in result.run["boundaries"]]
            self.assert_close([sum(powers)], [1 / (8 * 6)], 1e-3)
        self.refused(["(0.37, 0)", "id 2"], *start, sides, "Sources/Points=0.37, 0", ranks=2)
        self.refused(["(0.2, 0.3, 1)", "id 5"], *start, "Dimension=3", "Boundary/Impedance=5: 0.3",
                     "Sources/Array=" + str(self.write("array.csv", "0.2,0.3,1,1,0\n")),
                     "Output/Boundaries=5")

        # On another wall, a source and its image send twice the power into half the space.
        result = self.solve(*start, "Boundary/Sound hard=2", "Sources/Points=0.37, 0",
                            "Output/Boundaries=0, 1, 3")
        self.assert_close([sum(side["power"] for side in result.run["boundaries"])],
                          [2 / (8 * 6)], 1e-3)

    def test_pulsating_sphere(self) -> None:
        # u = exp(-ik(r - 1)) / r has the slope 1 + ik along the normal into the sphere.
        result = self.solve(EXAMPLES / "sphere.prm", "Angular frequency=2", "Directions=auto",
                            "Discretization=face modes", "Mesh/Refinements=0", "Accuracy=1e-2",
                            "Boundary/Sound soft=", "Boundary/Sound hard=sphere",
                            "Boundary/Sound hard data=1; k", "Sources/Incident directions=",
                            "Output/Boundaries=sphere", "Output/Far field angles=0")
        (sphere,) = result.run["boundaries"]
        self.assertEqual(sphere["name"], "sphere")
        self.assert_close([sphere["area"] / (4 * math.pi), complex(*sphere["mean_pressure"]),
                           -sphere["power"] / (2 * math.pi)], [1, 1, 1], 1e-2)

    def test_layer_around_a_mesh(self) -> None:
        box = ("Angular frequency=6", "Mesh/Generator=hyper_cube", "Mesh/Refinements=1", LAYER,
               "Mesh/Generator arguments=0 : 1 : true", "Sources/Points=0.5, 0.5")
        powers = [side["power"] for side in
                  self.solve(*box, "Output/Boundaries=3, 0").run["boundaries"]]
        self.assert_close(powers, [1 / (8 * 6) / 4] * 2, 2e-3)
        self.refused(["no boundary id 'inlet'"], *box, "Output/Boundaries=inlet")


class Files(DriverTest):
    def test_sweep_has_levels_a_series_and_plots(self) -> None:
        result = self.solve(EXAMPLES / "soft-disc.prm", "Angular frequency=2:1:3", "Directions=17",
                            "Mesh/Refinements=2", "Output/Far field angles=4", "Accuracy=1e-3",
                            "Output/Probes=-1.2, 0.3", "Output/Reference pressure=1e-6",
                            "Output/Formats=vtu, png")
        table = result.table("probes.csv")
        self.assertEqual([row["angular_frequency"] for row in table], [2, 3])
        for row, run in zip(table, result.summary["runs"]):
            disc = closed_forms.Disc(row["angular_frequency"], "soft")
            u = disc.total(-1.2, 0.3)
            self.assertAlmostEqual(row["level_db"], 120 + 10 * math.log10(abs(u)**2 / 2), 1)
            self.assertAlmostEqual(row["phase_degrees"], math.degrees(cmath.phase(u)), delta=0.2)
            self.assertAlmostEqual(run["target_strength_db"],
                                   20 * math.log10(abs(disc.far(math.pi))), delta=0.02)
        series = list(ElementTree.parse(result.directory / "field.pvd").iter("DataSet"))
        self.assertEqual([item.attrib["file"] for item in series],
                         ["field-0000.vtu", "field-0001.vtu"])
        self.assert_close([float(item.attrib["timestep"]) for item in series],
                          [1 / math.pi, 1.5 / math.pi], 1e-12)
        for name in ("response.png", "target-strength.png", "far-field-0001.png"):
            rows = read_png(result.directory / name)
            self.assertGreater(sum(row.count((0, 114, 178)) for row in rows), 300, name)

    def test_npy_in_3d_is_laid_out_like_a_model(self) -> None:
        result = self.solve("Dimension=3", "Angular frequency=7", "Directions=36", "Mesh/Cells=3",
                            "Mesh/Upper corner=1, 0.8, 0.9", "Exact solution=plane wave",
                            "Sources/Incident directions=2, 3, 6", "Output/Formats=npy",
                            "Output/Samples per wavelength=20", ranks=2)
        (nx, ny, nz), values = read_npy(result.directory / "field.npy")
        self.assertEqual((nx, ny, nz), (23, 18, 21))
        self.assert_close(result.run["grid"]["upper"], [1, 0.8, 0.9], 1e-12)
        self.assert_close(values, (cmath.exp(-1j * (2 * (i + 0.5) / nx + 2.4 * (j + 0.5) / ny
                                                    + 5.4 * (1 - (k + 0.5) / nz)))
                                   for i in range(nx) for j in range(ny) for k in range(nz)), 1e-3)

    def test_npy_has_no_numbers_in_a_hole(self) -> None:
        result = self.solve(EXAMPLES / "soft-disc.prm", "Angular frequency=5", "Directions=17",
                            "Mesh/Refinements=2", "Output/Formats=npy")
        (n, _), values = read_npy(result.directory / "field.npy")
        side = result.run["grid"]["upper"][0]
        centers = [side * ((2 * i + 1) / n - 1) for i in range(n)]
        self.assertEqual([cmath.isnan(u) for u in values],
                         [math.hypot(x, y) < 1 for x in centers for y in centers])

    def test_vtu_at_map_coordinates(self) -> None:
        # One cell has more points than a piece may hold.
        result = self.solve("Mesh/Lower corner=500000, 6500000", "Mesh/Cells=1", "Directions=21",
                            "Mesh/Upper corner=500020, 6500010", "Angular frequency=pi/10",
                            "Exact solution=plane wave", "Sources/Incident directions=1, 0",
                            "Output/Formats=vtu", "Output/Samples per wavelength=740")
        data = read_vtu(result.directory / "field.vtu")
        self.assert_close(list(map(complex, data["Re_u"], data["Im_u"])),
                          (cmath.exp(-0.1j * math.pi * x) for x in data["x"]), 1e-5)
        self.assertEqual(len(data["area"]), 740 * 370)
        self.assert_below(max(abs(area * 740 * 370 / 200 - 1) for area in data["area"]), 1e-6)
