# SPDX-License-Identifier: LGPL-2.1-or-later
"""Round meshes of triangles and tetrahedra, and writers for several formats."""

import base64
import itertools
import math
import random
import struct
import zlib
from collections import Counter, defaultdict
from typing import Callable, Sequence

from driver_case import Point

Simplex = Sequence[Point]

# The edges of a line, a triangle and a tetrahedron, in Gmsh's order of nodes.
EDGES = ((0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1))


def lines(*rows: object) -> str:
    return "".join((" ".join(map(str, row)) if isinstance(row, list) else str(row)) + "\n"
                   for row in rows)


def middle(a: Point, b: Point) -> Point:
    """On the sphere around the origin, if both points are."""
    mean = tuple((x + y) / 2 for x, y in zip(a, b))
    if not math.isclose(math.hypot(*a), math.hypot(*b)):
        return mean
    return tuple(x * math.hypot(*a) / math.hypot(*mean) for x in mean)


class Mesh:
    """Elements as their physical tag, their dimension and their nodes, which count from 1."""

    def __init__(self, groups: dict[int, list[Simplex]], order: int, scale: float = 1) -> None:
        numbers: dict[Point, int] = {}
        self.order = order
        self.nodes: list[Point] = []
        self.elements: list[tuple[int, int, list[int]]] = []
        for tag, simplices in groups.items():
            for corners in simplices:
                points = [*corners, *(middle(corners[a], corners[b]) for a, b in EDGES
                                      if order == 2 and max(a, b) < len(corners))]
                nodes = []
                for point in points:
                    key = tuple(round(x, 8) for x in point)
                    if key not in numbers:
                        self.nodes.append(tuple(scale * x for x in point))
                    nodes.append(numbers.setdefault(key, len(self.nodes)))
                self.elements.append((tag, len(corners) - 1, nodes))

    def gmsh(self) -> str:
        types = ((1, 2, 4), (8, 9, 11))[self.order - 1]
        return lines("$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(self.nodes),
                     *([i + 1, *x] for i, x in enumerate(self.nodes)), "$EndNodes",
                     "$Elements", len(self.elements),
                     *([i + 1, types[dimension - 1], 2, tag, 1, *nodes]
                       for i, (tag, dimension, nodes) in enumerate(self.elements)), "$EndElements")

    def gmsh_4(self, is_cad: bool = True) -> str:
        """Each tag is an entity. Only those of a CAD model have bounds."""
        entities = sorted({(dimension, tag) for tag, dimension, _ in self.elements})
        homes = {node: (dimension, tag) for tag, dimension, nodes
                 in sorted(self.elements, key=lambda element: -element[1]) for node in nodes}
        types = ((1, 2, 4), (8, 9, 11))[self.order - 1]
        n, m = len(self.nodes), len(self.elements)
        return lines("$MeshFormat", "4.1 0 8", "$EndMeshFormat", "$Entities",
                     [sum(dimension == d for dimension, _ in entities) for d in range(4)],
                     *([tag, *[0] * 6, 1, tag, "1 1" if is_cad else 0] for _, tag in entities),
                     "$EndEntities", "$Nodes", [n, n, 1, n],
                     *([*homes[i + 1], 0, 1, i + 1, *x] for i, x in enumerate(self.nodes)),
                     "$EndNodes", "$Elements", [m, m, 1, m],
                     *([dimension, tag, types[dimension - 1], 1, i + 1, *nodes]
                       for i, (tag, dimension, nodes) in enumerate(self.elements)), "$EndElements")

    # The other writers are for triangles of order 2.

    def abaqus(self) -> str:
        text = lines("*NODE", *(f"{i + 1}, {x}, {y}" for i, (x, y, _) in enumerate(self.nodes)))
        for i, (_, dimension, nodes) in enumerate(self.elements):
            row = [i + 1, *(nodes if dimension == 2 else (nodes[0], nodes[2], nodes[1]))]
            text += lines("*ELEMENT, type=" + ("T3D3", "CPS6")[dimension - 1], str(row)[1:-1])
        for i, (tag, _, _) in enumerate(self.elements):
            text += lines(f"*ELSET,ELSET=PhysicalLine{tag}", f"{i + 1}, ")
        return text

    def unv(self) -> str:
        text = lines(-1, 2411, *([i + 1, 1, 1, 11, "\n", *x] for i, x in enumerate(self.nodes)),
                     -1, -1, 2412)
        for i, (_, dimension, nodes) in enumerate(self.elements):
            text += (lines([i + 1, 24, 1, 0, 7, 3], [0, 0, 0], [nodes[0], nodes[2], nodes[1]])
                     if dimension == 1 else
                     lines([i + 1, 92, 1, 0, 7, 6], [nodes[v] for v in (0, 3, 1, 4, 2, 5)]))
        text += lines(-1, -1, 2477)
        for group in {tag for tag, _, _ in self.elements}:
            rows = [[8, i + 1, 0, 0] for i, (tag, _, _) in enumerate(self.elements) if tag == group]
            text += lines([group, 0, 0, 0, 0, 0, 0, len(rows)], f"group {group}", *rows)
        return text + lines(-1)

    def vtu(self, appended: bool) -> bytes:
        """Compressed in blocks of 256 bytes, in base64 or appended as raw bytes."""
        tail = b""

        def array(name: str, values: Sequence[float]) -> str:
            nonlocal tail
            code, kind = ("d", "Float64") if name == "Points" else ("q", "Int64")
            data = struct.pack(f"<{len(values)}{code}", *values)
            blocks = [zlib.compress(data[i:i + 256]) for i in range(0, len(data), 256)]
            parts = (struct.pack(f"<{3 + len(blocks)}I", len(blocks), 256, len(data) % 256,
                                 *map(len, blocks)), b"".join(blocks))
            start = f'<DataArray type="{kind}" Name="{name}" format='
            offset, tail = len(tail), tail + b"".join(parts)
            return start + (f'"appended" offset="{offset}"/>' if appended else '"binary">'
                            + b"".join(map(base64.b64encode, parts)).decode() + "</DataArray>")

        cells = [nodes for _, _, nodes in self.elements]
        head = lines(
            '<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor">',
            "<UnstructuredGrid><Piece><Points>",
            array("Points", [x for point in self.nodes for x in point]), "</Points><Cells>",
            array("connectivity", [n - 1 for nodes in cells for n in nodes]),
            array("offsets", list(itertools.accumulate(map(len, cells)))),
            array("types", [20 + dimension for _, dimension, _ in self.elements]),
            "</Cells><CellData>", array("gmsh:physical", [tag for tag, _, _ in self.elements]),
            "</CellData></Piece></UnstructuredGrid>").encode()
        return head + (b'<AppendedData encoding="raw">_' + tail + b"\n</AppendedData>"
                       if appended else b"") + b"</VTKFile>\n"


def ring(count: int, half: bool = False) -> dict[int, list[Simplex]]:
    """1 < r < 1.6. The inner circle has the tag 7, and the floor of the upper half has 8."""
    def at(radius: float, i: int) -> Point:
        angle = (1 if half else 2) * math.pi * i / count
        return (radius * math.cos(angle), radius * math.sin(angle), 0)

    return {7: [(at(1, i), at(1, i + 1)) for i in range(count)],
            8: [(at(1, i), at(1.6, i)) for i in (0, count) if half],
            5: [triangle for i in range(count)
                for triangle in ((at(1, i), at(1, i + 1), at(1.6, i)),
                                 (at(1, i + 1), at(1.6, i), at(1.6, i + 1)))]}


def ball() -> dict[int, list[Simplex]]:
    """The unit ball as 32 tetrahedra. Its surface has the tag 7."""
    faces: list[Simplex] = []
    for x, y, z in itertools.product((1.0, -1.0), repeat=3):
        a, b, c = (x, 0.0, 0.0), (0.0, y, 0.0), (0.0, 0.0, z)
        ab, bc, ca = middle(a, b), middle(b, c), middle(c, a)
        faces += [(a, ab, ca), (b, bc, ab), (c, ca, bc), (ab, bc, ca)]
    return {7: faces, 5: [(*face, (0, 0, 0)) for face in faces]}


def prism(base: Simplex, lift: Callable[[Point], Point]) -> list[Simplex]:
    """Three tetrahedra, which fit those of the neighbors."""
    a, b, c = sorted(base, key=lambda point: [round(x, 8) for x in point])
    return [(a, b, c, lift(c)), (a, b, lift(b), lift(c)), (a, lift(a), lift(b), lift(c))]


def with_floor(groups: dict[int, list[Simplex]]) -> dict[int, list[Simplex]]:
    """The part above z = 0. The floor has the tag 8."""
    upper = {tag: [simplex for simplex in simplices if min(z for _, _, z in simplex) >= 0]
             for tag, simplices in groups.items()}
    return {**upper, 8: [face for cell in upper[5] for face in itertools.combinations(cell, 3)
                         if all(z == 0 for _, _, z in face)]}


def shell() -> dict[int, list[Simplex]]:
    """1 < r < 1.6. The inner sphere has the tag 7."""
    faces = ball()[7]
    return {7: faces, 5: [cell for face in faces
                          for cell in prism(face, lambda point: tuple(1.6 * x for x in point))]}


def blocks(squares: Sequence[tuple[int, int]], dimension: int) -> dict[int, list[Simplex]]:
    """Squares of side 1/2, in 3D from z = 0 to 1, with their vertices in a random order. The
    left end has the tag 1, the right end 2, and the other walls 3. Cells have 5, or 6 for x > 1."""
    cells: list[Simplex] = [[((i + a) / 2, (j + b) / 2, 0) for a, b in ((0, 0), corner, (1, 1))]
                            for i, j in squares for corner in ((1, 0), (0, 1))]
    if dimension == 3:
        cells = [cell for base in cells for z in (0, 0.5)
                 for cell in prism([(x, y, z) for x, y, _ in base],
                                   lambda point: (*point[:2], point[2] + 0.5))]
    generator = random.Random(1)
    groups: dict[int, list[Simplex]] = defaultdict(list)
    for cell in cells:
        groups[6 if max(cell)[0] > 1 else 5].append(generator.sample(cell, len(cell)))
    end = max(max(cell)[0] for cell in cells)
    for face, count in Counter(face for cell in cells
                               for face in itertools.combinations(sorted(cell), dimension)).items():
        if count == 1:
            groups[1 if face[-1][0] == 0 else 2 if face[0][0] == end else 3].append(face)
    return groups
