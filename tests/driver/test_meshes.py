# SPDX-License-Identifier: LGPL-2.1-or-later
"""Mesh files, deal.II's generators, and the layer around them."""

import math
from typing import Callable, Sequence, Union

import closed_forms
from driver_case import EXAMPLES, DriverTest, Result, probes_at, random_points
from mesh_files import Mesh, ball, lines, ring

# The box (0, 2) x (0, 1) as 4 x 2 cells. Physical groups: the floor is 7, the left side 8, an
# interior line 9, the left half 1 and the right half 2. Node tags have gaps.
NODES = {10 * j + i + 1: (i / 2, j / 2) for j in range(3) for i in range(5)}
CELLS = [[n, n + 1, n + 11, n + 10] for n in (1, 2, 11, 12, 3, 4, 13, 14)]
NAMES = """$PhysicalNames
4
1 7 "sea floor"
1 8 "wall"
2 1 "left"
2 2 "right"
$EndPhysicalNames
"""

Groups = Sequence[tuple[int, Sequence[Sequence[int]]]]

COMMON = ("Angular frequency=5", "Directions=13", "Boundary/Impedance data=1; x",
          "Output/Probes=0.3, 0.4; 1.7, 0.8", "Solver/Method=direct")
BY_ID = ("Boundary/Sound hard=7", "Boundary/Sound soft=8", "Medium/Materials=1: 1, 1; 2: 1.5, 2")


def groups(arrange: Callable[[list[int]], list[int]] = list, interior: bool = False) -> Groups:
    return [(7, [[n, n + 1] for n in range(1, 5)]), (8, [[1, 11], [11, 21]]),
            *([(9, [[3, 13], [13, 23]])] if interior else []),
            (1, list(map(arrange, CELLS[:4]))), (2, list(map(arrange, CELLS[4:])))]


def gmsh_2(parts: Groups, names: str = "") -> str:
    elements = [[len(nodes) - 1, 2, tag, 99, *nodes] for tag, part in parts for nodes in part]
    return lines("$MeshFormat", "2.2 0 8", "$EndMeshFormat") + names + lines(
        "$Nodes", len(NODES), *([tag, *x, 0] for tag, x in NODES.items()), "$EndNodes",
        "$Elements", len(elements), *([i + 1, *row] for i, row in enumerate(elements)),
        "$EndElements")


def gmsh_4(parts: Groups, names: str = "") -> str:
    blocks: list[list[int]] = []
    for tag, part in parts:
        blocks.append([len(part[0]) // 2, tag + 20, len(part[0]) - 1, len(part)])
        blocks += [[len(blocks) + i, *nodes] for i, nodes in enumerate(part)]
    count = len(blocks) - len(parts)
    return lines("$MeshFormat", "4.1 0 8", "$EndMeshFormat") + names + lines(
        "$Entities", [0, len(parts) - 2, 2, 0],
        *([tag + 20, 0, 0, 0, 2, 1, 0, 1, tag, 0] for tag, _ in parts), "$EndEntities",
        "$Nodes", [1, len(NODES), 1, 25], [2, 21, 0, len(NODES)], *NODES,
        *([*x, 0] for x in NODES.values()), "$EndNodes",
        "$Elements", [len(parts), count, 1, len(blocks)], *blocks, "$EndElements")


def ucd() -> str:
    rows = [[tag, "quad" if len(nodes) == 4 else "line", *nodes]
            for tag, part in reversed(groups()) for nodes in part]
    return lines([len(NODES), len(rows), 0, 0, 0], *([tag, *x, 0] for tag, x in NODES.items()),
                 *([i + 1, *row] for i, row in enumerate(rows)))


def vtk() -> str:
    index = {tag: i for i, tag in enumerate(NODES)}
    rows = [(tag, [index[n] for n in nodes]) for tag, part in reversed(groups()) for nodes in part]
    return lines("# vtk DataFile Version 3.0", "A box", "ASCII", "DATASET UNSTRUCTURED_GRID",
                 ["POINTS", len(NODES), "double"], *([*x, 0] for x in NODES.values()),
                 ["CELLS", len(rows), sum(len(nodes) + 1 for _, nodes in rows)],
                 *([len(nodes), *nodes] for _, nodes in rows), ["CELL_TYPES", len(rows)],
                 [9 if len(nodes) == 4 else 3 for _, nodes in rows], ["CELL_DATA", len(rows)],
                 "SCALARS MaterialID int 1", "LOOKUP_TABLE default", [tag for tag, _ in rows])


class Meshes(DriverTest):
    def file(self, content: Union[str, bytes], name: str = "mesh.msh") -> str:
        return f"Mesh/File={self.write(name, content)}"

    def test_all_forms_give_the_field_of_the_box(self) -> None:
        expected = self.solve(*COMMON, "Mesh/Upper corner=2, 1", "Mesh/Cells=4, 2",
                              "Boundary/Sound hard=2", "Boundary/Sound soft=0",
                              "Medium/Wave speed=x < 1 ? 1 : 1.5",
                              "Medium/Density=x < 1 ? 1 : 2").probes()
        by_name = ("Boundary/Sound hard=sea floor", "Boundary/Sound soft=wall",
                   "Medium/Materials=right: 1.5, 2; left: 1, 1")
        mixed = groups(lambda cell: cell[::-1] if cell[0] % 2 else cell[1:] + cell[:1], True)
        for write in (gmsh_2, gmsh_4):
            for text, labels in ((write(groups()), BY_ID),
                                 (write(mixed, NAMES).replace("\n", "\r\n"), by_name)):
                with self.subTest(text=text):
                    self.assert_close(self.solve(*COMMON, self.file(text), *labels).probes(),
                                      expected, 1e-8)
        for file in (self.file(ucd(), "mesh.inp"), self.file(vtk(), "mesh.vtk")):
            self.assert_close(self.solve(*COMMON, file, *BY_ID, ranks=2).probes(), expected, 1e-8)

        # A face in two groups takes the one that is used.
        overlapping = self.file(gmsh_2([(5, [[1, 2], [4, 5]]), *groups()]))
        self.assert_close(self.solve(*COMMON, overlapping, *BY_ID).probes(), expected, 1e-8)
        facade = self.solve(*COMMON, overlapping, "Output/Boundaries=7").run["boundaries"][0]
        self.assertAlmostEqual(facade["area"], 2)
        self.refused(["5 and 7 overlap"], *COMMON, overlapping, "Boundary/Sound hard=5, 7")

    def test_bad_files(self) -> None:
        good = gmsh_4(groups(), NAMES)
        for words, text in (
                (["type 200", "line"], gmsh_2(groups()).replace("\n7 3 2", "\n7 200 2")),
                (["truncated"], good[:len(good) // 2]),
                (["truncated"], good[:-20]),
                (["binary"], good.replace("4.1 0 8", "4.1 1 8")),
                (["node 77"], gmsh_2([(1, [[1, 2, 12, 77]])])),
                (["twisted"], gmsh_2([(1, [[1, 2, 11, 12]])])),
                (["overlap"], gmsh_2([(1, [[1, 2, 12, 11], [1, 2, 22, 21]])])),
                (["without sharing"], gmsh_2([(1, [[1, 2, 12, 11], [5, 3, 13, 12]])])
                 .replace("\n5 2.0 0.0", "\n5 0.5 0.0")),
                (["is empty"], "")):
            with self.subTest(words=words):
                self.refused(["mesh.msh", *words], *COMMON, self.file(text))
        self.refused(["mesh.inp", "truncated"], *COMMON, self.file(ucd()[:100], "mesh.inp"))
        self.refused(["mesh.vtk", "truncated"], *COMMON, self.file(vtk()[:-16], "mesh.vtk"))
        self.refused(["none.msh", "No such file"], *COMMON, "Mesh/File=none.msh", ranks=2)

    def test_ids_that_the_mesh_lacks(self) -> None:
        mesh = self.file(gmsh_4(groups(interior=True), NAMES))
        self.refused(["mesh.msh", "boundary id '3'", "0, 7 ('sea floor'), 8 ('wall')"],
                     *COMMON, mesh, "Boundary/Sound soft=3")
        self.refused(["id 9", "inside the mesh, at (1, 0)"], *COMMON, mesh, "Boundary/Sound soft=9")
        self.refused(["id 7", "inside the mesh"], *COMMON, "Boundary/Sound hard=7",
                     self.file(gmsh_2([(7, [[3, 13]]), *groups()]), "screen.msh"))
        self.refused(["mesh.msh", "material id 'rock'"], *COMMON, mesh, "Medium/Materials=rock: 2")
        self.refused(["box", "boundary id '4'"], *COMMON, "Boundary/Sound soft=4")

    def test_walls_continue_through_the_layer(self) -> None:
        points = random_points(40, (0, 0), (2, 1))
        result = self.solve("Angular frequency=12", "Directions=21", self.file(gmsh_2(groups())),
                            "Boundary/Sound hard=7", "Boundary/Sound soft=8", "Mesh/Refinements=1",
                            "Boundary/Absorbing layer cells=3", "Sources/Points=0.9, 0.6",
                            probes_at(points))
        self.assertEqual(result.run["cells"], (8 + 3) * (4 + 3))
        self.assert_close(result.probes(),
                          (sum(sx * closed_forms.point_source(12, (0.9 * sx, 0.6 * sy), x)
                               for sx in (1, -1) for sy in (1, -1)) for x in points), 1e-4)

    def test_generated_shell_is_curved(self) -> None:
        shell = ("Mesh/Generator=hyper_shell", "Mesh/Generator arguments=0, 0 : 1 : 2 : 12 : true",
                 "Angular frequency=3", "Directions=21", "Boundary/Sound soft=0, 1")
        result = self.solve(*shell, "Boundary/Sound soft data=id; 0", "Output/Probes=0.9, 1.2")
        inner, middle, outer = (closed_forms.hankel(1, 3 * r)[0] for r in (1, 1.5, 2))
        self.assert_close(result.probes(), [(middle / inner).imag / (outer / inner).imag], 1e-4)
        self.refused(["bounding box", "id 0"], *shell, "Boundary/Sound soft=1",
                     "Boundary/Open=0", "Boundary/Absorbing layer cells=2")
        self.refused(["probe"], *shell, "Output/Probes=0.2, 0.3")

    def test_curved_triangles_in_every_format(self) -> None:
        points = [(r * math.cos(7 * r), r * math.sin(7 * r)) for r in (1, 1.1, 1.25, 1.4, 1.55)]
        disc = closed_forms.Disc(5, "hard")
        scene = ("Angular frequency=5", "Boundary/Sound hard=7", "Accuracy=1e-4",
                 "Boundary/Absorbing layer cells=auto", "Sources/Incident directions=1, 0",
                 probes_at(points))
        mesh = Mesh(ring(12), 2)
        result = self.solve(*scene, self.file(mesh.gmsh()))
        self.assertEqual(result.stderr, "")
        self.assert_close(result.probes(), (disc.total(*x) for x in points), 1e-4)

        fixed = (*scene, "Directions=12", "Boundary/Absorbing layer cells=1")
        expected = self.solve(*fixed, self.file(mesh.gmsh()), ranks=2).probes()
        for settings in ([self.file(mesh.abaqus(), "mesh.inp")],
                         [self.file(mesh.unv(), "mesh.unv")],
                         [self.file(mesh.vtu(False), "base64.vtu")],
                         [self.file(mesh.vtu(True), "raw.vtu")],
                         [self.file(Mesh(ring(12), 2, 1000).gmsh(), "mm.msh"), "Mesh/Scale=1e-3"]):
            with self.subTest(settings=settings):
                self.assert_close(self.solve(*fixed, *settings).probes(), expected, 1e-5)
        self.refused(["Mesh/Scale", "Mesh/File"], "Mesh/Scale=2")
        self.refused(["Medium/File", "bounding box"], *scene, self.file(mesh.gmsh()),
                     f"Medium/File={self.write('c.txt', '1 2 3 4')}", "Medium/Samples=2, 2")
        self.refused(["cut.inp", "truncated"], *scene,
                     self.file(mesh.abaqus().split("*ELEMENT, type=CPS6\n30,")[0], "cut.inp"))

    def test_half_disc_on_a_floor(self) -> None:
        points = [(1.3 * math.cos(i / 3), 1.3 * math.sin(i / 3)) for i in range(10)]
        result = self.solve("Angular frequency=5", self.file(Mesh(ring(6, True), 2).gmsh()),
                            "Boundary/Sound soft=7", "Boundary/Sound soft data=1", "Accuracy=1e-4",
                            "Boundary/Sound hard=8", "Boundary/Absorbing layer cells=auto",
                            probes_at(points))
        ratio = closed_forms.hankel(1, 6.5)[0] / closed_forms.hankel(1, 5)[0]
        self.assert_close(result.probes(), [ratio] * len(points), 1e-4)

    def test_flat_triangles_on_a_circle(self) -> None:
        scene = ("Angular frequency=3", "Directions=16", "Boundary/Sound soft=0, 7",
                 "Boundary/Sound soft data=id/7", "Output/Probes=0.5, 1.2")
        flat = self.file(Mesh(ring(12), 1).gmsh())
        self.assertIn("look like a curve of radius 1.6", self.solve(*scene, flat).stderr)
        result = self.solve(*scene, flat, "Mesh/Spheres=0, 0, 1; 0, 0, 1.6")
        self.assertEqual(result.stderr, "")
        inner, middle, outer = (closed_forms.hankel(1, 3 * r)[0] for r in (1, 1.3, 1.6))
        self.assert_close(result.probes(), [(middle / outer).imag / (inner / outer).imag], 1e-4)

    def test_circles_are_recovered_from_flat_faces(self) -> None:
        def solve(count: int, *settings: str, is_cad: bool = True, ranks: int = 1) -> Result:
            groups = ring(count)
            groups[9] = [[tuple(1.6 * x for x in end) for end in line] for line in groups[7]]
            return self.solve("Angular frequency=3", "Boundary/Sound soft=7, 9", "Accuracy=1e-4",
                              "Boundary/Sound soft data=id == 7", "Output/Probes=0.5, 1.2",
                              self.file(Mesh(groups, 1).gmsh_4(is_cad)), *settings, ranks=ranks)

        result = solve(7, ranks=2)
        self.assertIn("curves were recovered", result.stdout)
        self.assertEqual(result.stderr, "")
        inner, middle, outer = (closed_forms.hankel(1, 3 * r)[0] for r in (1, 1.3, 1.6))
        self.assert_close(result.probes(), [(middle / outer).imag / (inner / outer).imag], 1e-4)

        flat, converted = solve(7, "Mesh/Facets=flat"), solve(7, is_cad=False)
        self.assertEqual(flat.stderr, "")
        self.assertIn("look like a curve", converted.stderr)
        self.assert_close(flat.probes(), converted.probes(), 1e-10)
        for polygon in (flat, converted, solve(6)):
            self.assertNotIn("recovered", polygon.stdout)
        self.refused(["Mesh/Facets", "needs a mesh"], "Mesh/Facets=flat")

    def test_a_recovered_surface_near_a_resonance(self) -> None:
        circle = self.write("circle.msh", Mesh({7: ring(32)[7]}, 1).gmsh())
        result = self.solve(f"Mesh/Surfaces=b: {circle}", "Mesh/Fluid=inside",
                            "Angular frequency=2.39", "Boundary/Sound soft=b",
                            "Boundary/Sound soft data=1", "Output/Probes=0, 0")
        self.assertIn("curves were recovered", result.stdout)
        self.assert_close(result.probes(), [1 / closed_forms.bessel_j(1, 2.39)[0]], 1e-3)

    def test_ball_of_tetrahedra(self) -> None:
        scene = ("Dimension=3", "Angular frequency=2", "Directions=25", "Boundary/Sound soft=7",
                 "Boundary/Sound soft data=1", "Output/Probes=0.2, 0.4, 0.4; 0.1, 0, 0")
        expected = [math.sin(2 * r) / r / math.sin(2) for r in (0.6, 0.1)]
        flat = self.file(Mesh(ball(), 1).gmsh(), "flat.msh")
        self.assertIn("look like a curve", self.solve(*scene, flat, "Directions=9").stderr)
        for settings in ([self.file(Mesh(ball(), 2).gmsh())], [flat, "Mesh/Spheres=0, 0, 0, 1"],
                         [self.file(Mesh(ball(), 1).gmsh_4(), "cad.msh")]):
            result = self.solve(*scene, *settings)
            self.assertNotIn("look like a curve", result.stderr)
            self.assert_close(result.probes(), expected, 1e-3)

    def test_bad_geometry(self) -> None:
        self.refused(["hyper_shel"], "Mesh/Generator=hyper_shel")
        self.refused(["Generator arguments"], "Mesh/Generator=hyper_shell",
                     "Mesh/Generator arguments=1 : 2")
        self.refused(["disc.msh", "radius 1.1"], EXAMPLES / "penetrable-disc.prm",
                     "Mesh/Spheres=0, 0, 1.1")
        self.refused(["Dimension = 3"], f"Mesh/File={EXAMPLES / 'sphere.msh'}")

    def test_problems_that_are_too_large(self) -> None:
        self.refused(["too large", "limit"], "Mesh/Cells=1000000", "Directions=15")
        # A face's term alone is a complex triangle of 2,000 rows, or a real one in 2D.
        for dimension, cells, term_bytes in ((3, 100, 32e6), (2, 1000, 16e6)):
            result = self.solve(f"Dimension={dimension}", f"Mesh/Cells={cells}", "Directions=1000",
                                "Medium/Random speeds=1, 2", "Frequency=10",
                                "Boundary/Impedance data=1", ranks=dimension - 1, status=1)
            needed = float(result.stderr.split("need at least ")[1].split(" GB")[0]) * 1e9
            self.assertLess(abs(math.log(needed / (1e6 * dimension * term_bytes))), math.log(2))
        self.refused(["too large"], f"Angular frequency=10, {1e9 * math.pi}")
        self.refused(["too large"], EXAMPLES / "sphere.prm", "Mesh/Refinements=14")
