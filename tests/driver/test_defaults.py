# SPDX-License-Identifier: LGPL-2.1-or-later
"""With only the physics set, the field is right or the input is refused."""

import cmath
import math
import random
from pathlib import Path

import closed_forms
from driver_case import DriverTest, probes_at, random_points
from mesh_files import Mesh, blocks, ring

DUCT = ("Boundary/Sound hard=3", "Boundary/Impedance data=0; x < 1e-6 ? 2*k : 0",
        "Output/Probes=1.5, 0.25")


def behind_jump(k: complex, next_k: complex, density: float, jump: float, x: float) -> complex:
    """A unit plane wave has passed a jump to `density` times the density."""
    return (2 / (1 + next_k / (k * density))
            * cmath.exp(-1j * k * jump) * cmath.exp(-1j * next_k * (x - jump)))


class OpenSides(DriverTest):
    def test_a_source_is_in_free_space(self) -> None:
        generator = random.Random(1)
        for dimension, length, k in ((2, 1, 60), (2, 8, 30), (2, 2, 0.5), (3, 1, 4)):
            upper = (length, 1, 1)[:dimension]
            source = tuple(generator.uniform(0, 0.3) * side for side in upper)
            points = random_points(30, (0,) * dimension, upper)
            result = self.solve(f"Dimension={dimension}", f"Angular frequency={k}",
                                f"Mesh/Upper corner={str(upper)[1:-1]}", probes_at(points),
                                f"Sources/Points={str(source)[1:-1]}")
            self.assertEqual(result.stderr, "")
            self.assert_close(result.probes(),
                              (closed_forms.point_source(k, source, x) for x in points), 1e-3)

    def test_data_for_a_wall_leaves_the_open_sides_free(self) -> None:
        # Rayleigh's integral for a strip in a baffle, whose admittance of 0 makes it hard.
        rayleigh = sum(2e-3 * closed_forms.point_source(20, (0, 0.4 + (i + 0.5) / 1000), (0.9, 0.1))
                       for i in range(200))
        result = self.solve("Angular frequency=20", "Boundary/Impedance=0: 0",
                            "Boundary/Impedance data=id == 0 && abs(y - 0.5) < 0.1",
                            "Output/Probes=0.9, 0.1")
        self.assert_close(result.probes(), [rayleigh], 2e-3)

    def test_soft_data_ends_at_the_layer(self) -> None:
        # The Rayleigh integral of dipoles, each of two monopoles.
        rayleigh = sum(sign * 2e-3 / 1e-4 * closed_forms.point_source(
            5, (sign * 5e-5, (i + 0.5) / 1000), (0.7, 0.6))
            for i in range(1000) for sign in (1, -1))
        mesh = Mesh(blocks([(0, 0), (0, 1), (1, 0), (1, 1)], 2), 1).gmsh()
        result = self.solve(f"Mesh/File={self.write('square.msh', mesh)}", "Angular frequency=5",
                            "Boundary/Open=2, 3", "Boundary/Sound soft=1", "Accuracy=1e-2",
                            "Boundary/Sound soft data=1", "Output/Probes=0.7, 0.6")
        self.assert_close(result.probes(), [rayleigh], 1e-2)

    def test_a_disc_of_few_cells_is_not_taken_for_a_square(self) -> None:
        points = [(0.9, 0.1), (-0.2, -0.95), (0.6, 0.6)]
        result = self.solve("Angular frequency=6", "Mesh/Generator=hyper_ball", probes_at(points),
                            "Mesh/Generator arguments=0, 0 : 1 : false", "Sources/Points=0, 0.85")
        self.assert_close(result.probes(),
                          (closed_forms.point_source(6, (0, 0.85), x) for x in points), 1e-3)
        self.refused(["bounding box"], "Dimension=3", "Angular frequency=3",
                     "Mesh/Generator=hyper_ball", "Mesh/Generator arguments=0, 0, 0 : 1 : false")

    def test_sources_end_with_a_round_mesh(self) -> None:
        # The whole disc radiates; its field in the center is a sum over rings.
        rings = sum(2 * math.pi * r / 500 * closed_forms.point_source(4, (0, 0), (r, 0))
                    for r in ((i + 0.5) / 500 for i in range(500)))
        floor = sum(2e-3 * closed_forms.point_source(4, (0, (i + 0.5) / 1000 - 1), (0.4, 0.3))
                    for i in range(2000))
        for refinements in ("Mesh/Refinements=1", "Mesh/Refinements=2"):
            disc = ("Angular frequency=4", refinements)
            result = self.solve(*disc, "Mesh/Generator=hyper_ball", "Sources/Volume source=1",
                                "Mesh/Generator arguments=0, 0 : 1 : false", "Output/Probes=0, 0")
            self.assert_close(result.probes(), [rings], 1e-3)
            result = self.solve(*disc, "Mesh/Generator=half_hyper_ball", "Boundary/Sound hard=1",
                                "Mesh/Generator arguments=0, 0 : 1", "Boundary/Sound hard data=1",
                                "Output/Probes=0.4, 0.3")
            self.assert_close(result.probes(), [floor], 1e-3)

    def test_the_papers_condition_stays_where_it_is_asked_for(self) -> None:
        for request in ("Boundary/Impedance data=1", "Exact solution=plane wave",
                        "Boundary/Absorbing layer cells=0"):
            self.assertIsNone(self.solve("Angular frequency=5", request).run["layer_depth"])

    def test_no_layer_fits(self) -> None:
        self.refused(["bounding box", "wall", "Absorbing layer cells = 0"], "Angular frequency=3",
                     "Mesh/Generator=hyper_L", "Mesh/Generator arguments=-1 : 1 : true",
                     "Boundary/Sound hard=1, 2",
                     "Sources/Points=-0.5, -0.5", ranks=2)

    def test_a_search_with_a_thin_layer_fails(self) -> None:
        result = self.solve("Angular frequency=3", "Boundary/Absorbing layer cells=1",
                            "Mesh/Cells=6", "Sources/Points=0.4, 0.5", status=2)
        self.assertIn("the absorbing layer reflects", result.summary["failures"][0])
        self.assertIs(result.run["accuracy_met"], False)


class UnlistedFaces(DriverTest):
    def test_a_hole_is_hard(self) -> None:
        points = [(r * math.cos(7 * r), r * math.sin(7 * r)) for r in (1.05, 1.2, 1.35, 1.5)]
        disc = closed_forms.Disc(5, "hard")
        for groups, more in ((ring(12), ()), ({5: ring(12)[5]}, ()),
                             ({5: ring(12)[5]}, ("Boundary/Open=0", "Discretization=plane waves"))):
            result = self.solve(f"Mesh/File={self.write('ring.msh', Mesh(groups, 2).gmsh())}",
                                *more, "Angular frequency=5", "Sources/Incident directions=1, 0",
                                probes_at(points))
            self.assertIn("is sound hard", result.stdout)
            self.assert_close(result.probes(), (disc.total(*x) for x in points), 1e-3)

    def test_outer_faces_need_a_word(self) -> None:
        mesh = Mesh(blocks([(i, j) for i in range(4) for j in range(3)], 2), 1).gmsh()
        room = (f"Mesh/File={self.write('room.msh', mesh)}", "Angular frequency=4",
                "Sources/Points=0.7, 0.6", "Output/Probes=1.6, 1.1", "Boundary/Sound hard=1")
        self.refused(["room.msh", "2 at", "3 at", "Boundary/Open", "Sound hard"], *room, ranks=2)
        self.refused(["3 at"], *room, "Boundary/Open=2", "Boundary/Absorbing layer cells=auto")
        self.refused(["3 at"], *room, "Boundary/Impedance=2: 1", "Boundary/Impedance data=id == 2")
        self.refused(["open, but is a wall"], *room, "Boundary/Open=1, 2, 3")
        expected = sum(closed_forms.point_source(4, (x, 0.6), (1.6, 1.1)) for x in (0.7, -0.7))
        for word in ("Boundary/Open=2, 3", "Boundary/Absorbing layer cells=auto"):
            self.assert_close(self.solve(*room, word).probes(), [expected], 1e-3)

    def test_a_layer_does_not_open_what_may_be_a_room(self) -> None:
        groups = blocks([(i, j) for i in range(2) for j in range(2)], 2)
        mesh = Mesh({tag: groups[tag] for tag in (1, 5)}, 1).gmsh()
        room = (f"Mesh/File={self.write('room.msh', mesh)}", "Angular frequency=4",
                "Sources/Points=0.7, 0.6", "Boundary/Absorbing layer cells=auto")
        self.refused(["no group", "Boundary/Open"], *room, "Boundary/Impedance=1: 0.1")
        self.solve(*room, "Boundary/Impedance=1: 0.1", "Boundary/Open=0")
        direct, image = (closed_forms.point_source(4, (x, 0.6), (0.3, 0.2)) for x in (0.7, -0.7))
        result = self.solve(*room, "Boundary/Sound soft=1", "Output/Probes=0.3, 0.2")
        self.assert_close(result.probes(), [direct - image], 1e-3)


class Media(DriverTest):
    def duct(self) -> tuple[str, ...]:
        """The material 5 up to x = 1, and 6 beyond."""
        mesh = Mesh(blocks([(i, 0) for i in range(4)], 2), 1).gmsh()
        return (f"Mesh/File={self.write('duct.msh', mesh)}", "Angular frequency=6000", *DUCT)

    def test_a_material_inherits_what_it_leaves_out(self) -> None:
        result = self.solve(*self.duct(), "Medium/Wave speed=1500", "Medium/Density=1000",
                            "Medium/Materials=6: 2000", "Medium/Absorption=x > 1 ? 0.05 : 0")
        self.assert_close(result.probes(), [behind_jump(4, 3 * (1 - 0.05j), 1, 1, 1.5)], 1e-3)
        density = self.write("rho.txt", "x z rho\n0.5 0 1\n0.5 1 1\n1.5 0 3\n1.5 1 3\n")
        result = self.solve(*self.duct(), "Medium/Materials=5: 1500; 6: 2000",
                            f"Medium/Density file={density}")
        self.assert_close(result.probes(), [behind_jump(4, 3, 3, 1, 1.5)], 1e-3)

    def test_nothing_is_made_up(self) -> None:
        self.refused(["id 6", "no speed"], *self.duct(), "Medium/Materials=5: 1500")
        self.refused(["id 6", "no density"], *self.duct(), "Medium/Materials=5: 1500, 1000; 6: 900")
        self.refused(["Wave speed", "no effect"], *self.duct(), "Medium/Materials=5: 1500; 6: 900",
                     "Medium/Wave speed=343")
        for physics in ("Medium/Wave speed=343", self.duct()[0]):
            self.refused(["frequency is missing"], physics, "Boundary/Impedance data=1")

    def test_power_needs_a_density(self) -> None:
        water = ("Frequency=1500", "Medium/Wave speed=1500", "Boundary/Sound hard=2, 3", DUCT[1],
                 "Output/Boundaries=0, 1")
        self.assert_close([self.solve(*water, "Medium/Density=1000").run["boundaries"][1]["power"]],
                          [1 / (2 * 1000 * 1500)], 1e-3)
        result = self.solve(*water)
        self.assertIsNone(result.run["boundaries"][1]["power"])
        self.assertIn("Medium/Density", result.stderr)
        outlet = result.table("boundaries.csv")[1]
        self.assertTrue(math.isnan(outlet["power"]))
        self.assertAlmostEqual(outlet["transmission_loss_db"], 0, 2)

    def test_given_cells_do_not_move_a_jump(self) -> None:
        generator = random.Random(1)
        for more in ((), ("Mesh/Refinements=1",), ("Solver/Subdomains=2, 2",)):
            jump = generator.uniform(0.1, 0.8)
            result = self.solve("Angular frequency=30", f"Medium/Wave speed=x < {jump} ? 1 : 2",
                                "Boundary/Sound hard=2, 3", DUCT[1], "Mesh/Cells=10", *more,
                                "Output/Probes=0.9, 0.4")
            self.assert_close(result.probes(), [behind_jump(30, 15, 1, jump, 0.9)], 1e-3)


class Parameters(DriverTest):
    def test_what_cannot_act_is_refused(self) -> None:
        ball = "Mesh/Generator=hyper_ball"
        table = self.write("c.csv", "1,300\n1000,400\n")
        for *others, unused in (
                (ball, "Mesh/Upper corner=2"), (ball, "Mesh/Lower corner=-1"),
                (ball, "Mesh/Cells=5"), ("Mesh/Mapping degree=3",), ("Mesh/Fill holes=true",),
                ("Mesh/Refined fraction=0.5",), ("Medium/Seed=2",), ("Medium/Samples=2, 2",),
                ("Medium/File format=text",), ("Medium/Axes=z, x",), ("Medium/Extent=mesh",),
                ("Boundary/Absorbing layer cells=0", "Boundary/Absorbing layer strength=2"),
                ("Boundary/Sound hard=0, 1, 2, 3", "Boundary/Impedance data=1"),
                ("Solver/Method=direct", "Solver/Levels=3"), ("Output/Slice=y = 0.3",),
                ("Solver/Method=direct", "Solver/Tolerance=1e-3"),
                ("Solver/Levels=2", "Solver/Inner tolerance=0.1"),
                ("Directions=20", "Mesh/Cells=4", "Maximum unknowns=100"),
                (f"Frequency tables=c: {table}",)):
            self.refused([unused.split("=")[0]], "Frequency=2", *others, unused)

    def test_z_does_not_point_up_in_2d(self) -> None:
        for formula in ("Medium/Wave speed=1 + z", "Medium/Absorption=z",
                        "Sources/Volume source=0; z",
                        "Boundary/Impedance data=nz"):
            self.refused([formula.split("=")[0], "0 in 2D"], "Frequency=1", formula)
        self.solve("Frequency=1", "Boundary/Impedance data=x^2 + y^2 + z^2")

    def test_a_box_that_matters_is_not_made_up(self) -> None:
        body = self.write("body.msh", Mesh({7: ring(12)[7]}, 1).gmsh())
        for reason in ("Boundary/Sound hard=2", "Medium/Wave speed=y < -3 ? 2 : 1"):
            self.refused(["corners"], "Frequency=1", f"Mesh/Surfaces=body: {body}", reason)

    def test_what_is_set_twice_or_never_used_is_said_to_be(self) -> None:
        result = self.solve(self.write("a.prm", "set Sources/Points = 0.2, 0.2\n"
                                       "set Constants = c = 3\n"
                                                "set Sources/Points = 0.6, 0.6\nset Frequency = 1"))
        self.assertRegex(result.stderr, r"a.prm:1: Sources/Points .* no effect.*a.prm:3")
        self.assertIn("no parameter uses the name 'c'", result.stdout)

    def test_a_hash_in_a_name_starts_no_comment(self) -> None:
        for value, name in (("run#2", "run#2"), ('"run #3" # old', "run #3"), ("run #4", "run")):
            file = self.write("a.prm", f"set Frequency = 1#Hz\nset Output/Directory = {value}\n"
                                       "set Boundary/Sound hard = 2#floor\n"
                                       "set Output/Formats = none")
            printed = self.write("b.prm", self.call(str(file), "--print-parameters").stdout)
            for source in (file, printed):
                self.assertTrue((self.call(str(source)).directory.parent / name).is_dir())

    def test_functions_of_deal_ii(self) -> None:
        cases = {"int(2.6)": 3, "erfc(0.5)": math.erfc(0.5), "cot(1)": 1 / math.tan(1),
                 "sec(1)": 1 / math.cos(1), "csc(1)": 1 / math.sin(1), "sec": 5}
        runs = self.solve("Constants=sec = 5",
                          "Angular frequency=" + ", ".join(cases)).summary["runs"]
        self.assert_close([run["angular_frequency"] for run in runs], cases.values(), 1e-14)

    def test_limits(self) -> None:
        self.refused(["too large"], "Mesh/Generator=subdivided_hyper_cube",
                     "Mesh/Generator arguments=200000 : 0 : 1 : false")
        self.refused(["too large"], "Mesh/Cells=1000000", "Discretization=face modes")
        self.refused(["100000 frequencies"], "Frequency=" + ", ".join(["1:1:99001"] * 3000))
        self.refused(["Samples per wavelength", "limit"], "Output/Samples per wavelength=1e9")

    def test_listings_of_earlier_releases_open(self) -> None:
        # Their defaults stand beside the parameters that replace them.
        speeds = self.write("c.txt", "1500 1500 2000 2000")
        releases = sorted((Path(__file__).parent / "releases").iterdir())
        self.assertEqual(len(releases), 2)
        for listing in releases:
            edits = self.write("edited.prm", f"include {listing}\nset Frequency = 3000/pi\n")
            result = self.solve(edits, f"Medium/File={speeds}", "Medium/Samples=2, 2", *DUCT,
                                "Mesh/Upper corner=2, 2", "Boundary/Sound hard=2, 3")
            self.assertEqual(result.stderr, "")
            self.assert_close(result.probes(), [behind_jump(4, 3, 1, 1, 1.5)], 1e-3)
            mesh = Mesh(blocks([(i, 0) for i in range(4)], 2), 1).gmsh()
            result = self.solve(edits, f"Mesh/File={self.write('duct.msh', mesh)}", *DUCT,
                                "Medium/Materials=5: 1500, 1; 6: 2000, 2", "Solver/Method=direct")
            self.assert_close(result.probes(), [behind_jump(4, 3, 2, 1, 1.5)], 1e-3)
