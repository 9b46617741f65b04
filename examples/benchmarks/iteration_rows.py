# SPDX-License-Identifier: LGPL-2.1-or-later
"""Iteration counts: against other preconditioners, and as subdomains and levels are added."""

import itertools
import math
import random
from pathlib import Path

from bench import Bench, Output, Target
from harness import Problem, Table, example, listed
from speed_rows import cube

PAPER_TOLERANCE = {"Solver/Tolerance": 1e-5}


def preconditioners(bench: Bench) -> Output:
    """CG with Trilinos ML and with block Jacobi."""
    omega, cells = bench.pick((20, 35), (15, 11))
    table = Table(f"CG iterations to 1e-8 at {omega}π on {cells}² cells with p = 13",
                  ["Medium", "dealpw", "ML", "Block Jacobi"])
    for name, number in (("Example 1", 1), ("Random", 3)):
        problem = example(number, omega, cells, 13)
        peers = bench.iterative(problem)
        table.rows.append([name, bench.solve(problem)["iterations"], *(
            peers[peer] if peers[f"{peer}_converged"] else f"over {peers[peer]:,}"
            for peer in ("ml", "block_jacobi"))])
    yield table


def write_unstructured_square(file: Path, n: int) -> None:
    """A Gmsh file: n² shaken squares, cut along random diagonals, three cells to a triangle."""
    generator = random.Random(n)
    grid = {(i, j): tuple((k + (generator.uniform(-0.2, 0.2) if 0 < k < n else 0)) / n
                          for k in (i, j))
            for i, j in itertools.product(range(n + 1), repeat=2)}
    nodes: dict[frozenset[tuple[int, int]], int] = {}

    def center_of(*corners: tuple[int, int]) -> int:
        return nodes.setdefault(frozenset(corners), len(nodes) + 1)

    cells = []
    for i, j in itertools.product(range(n), repeat=2):
        square = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
        first = generator.randrange(2)
        for start in (first, first + 2):
            triangle = [square[(start + k) % 4] for k in range(3)]
            for k in range(3):
                a, b, c = triangle[k:] + triangle[:k]
                cells.append((center_of(a), center_of(a, b), center_of(a, b, c), center_of(a, c)))

    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes))]
    for corners, number in nodes.items():
        x, y = (sum(axis) / len(corners) for axis in zip(*(grid[c] for c in corners)))
        lines.append(f"{number} {x} {y} 0")
    lines += ["$EndNodes", "$Elements", str(len(cells))]
    lines += [f"{number} 3 2 0 0 {' '.join(map(str, cell))}"
              for number, cell in enumerate(cells, 1)]
    file.write_text("\n".join([*lines, "$EndElements", ""]), encoding="utf-8")


def scaled_problem(bench: Bench, kind: str, per_side: int) -> Problem:
    """per_side² subdomains of about 64 cells, with the κh of the paper's Tables 5 and 7."""
    if kind != "Unstructured":
        cells = 8 * per_side
        return example(3 if kind == "Random boxes" else 1, 20 * cells / 35, cells, 10).but(
            {"Solver/Subdomains": listed(per_side, per_side)})
    file = bench.build / f"unstructured-{per_side}.msh"
    write_unstructured_square(file, round(8 * per_side / math.sqrt(6)))
    return Problem("", {"Mesh/File": file, "Angular frequency": 2.5 * 8 * per_side,
                        "Directions": 10, "Exact solution": "plane wave",
                        "Solver/Subdomains": per_side**2})


def subdomains(bench: Bench) -> Output:
    """From 16 to 1,024 subdomains of a fixed size and κh, with two levels and with four."""
    sides = bench.pick((4, 8, 16, 32), (4,))
    table = Table("Iterations to 1e-5 with two levels / with up to four",
                  ["Subdomains", *(f"{side**2:,}" for side in sides)])
    most = 0
    for kind in ("Uniform boxes", "Random boxes", "Unstructured"):
        problems = [scaled_problem(bench, kind, side).but(PAPER_TOLERANCE) for side in sides]
        counts = [[bench.solve(problem.but({"Solver/Levels": levels}))["iterations"]
                   for levels in (2, 4)] for problem in problems]
        table.rows.append([kind, *(f"{two} / {four}" for two, four in counts)])
        most = max(most, *(two for two, _ in counts))
    yield table
    yield Target("16 to 1,024 subdomains, most two-level iterations", most, most=12)


def levels(bench: Bench) -> Output:
    """Two to four levels on 8 x 8 subdomains."""
    table = Table("Levels on 8 x 8 subdomains: coarsest unknowns / iterations to 1e-5",
                  ["Levels", "2", "3", "4"])
    targets = []
    for kind in bench.pick(("Uniform boxes", "Random boxes"), ("Uniform boxes",)):
        problem = scaled_problem(bench, kind, 8).but(PAPER_TOLERANCE)
        runs = [bench.solve(problem.but({"Solver/Levels": count})) for count in (2, 3, 4)]
        table.rows.append([kind, *(f"{run['coarsest_size']:,} / {run['iterations']}"
                                   for run in runs)])
        targets += [Target(f"{kind}, coarsest size with four levels over two",
                           runs[2]["coarsest_size"] / runs[0]["coarsest_size"], most=0.3),
                    Target(f"{kind}, further iterations with four levels",
                           runs[2]["iterations"] - runs[0]["iterations"], most=4)]
    yield table
    yield from targets


def cube_subdomains(bench: Bench) -> Output:
    """From 2³ to 5³ subdomains of 3³ cells."""
    sides = bench.pick((2, 3, 4, 5), (2,))
    runs = [bench.solve(cube(3 * side, False).but(
        {"Solver/Subdomains": listed(side, side, side), "Solver/Levels": 2})) for side in sides]
    yield Table("Two levels in the uniform cube, to 1e-8",
                ["Subdomains", "Unknowns", "Coarse unknowns", "Iterations", "λ_max"],
                [[f"{side}³", run["unknowns"], run["coarse_size"], run["iterations"],
                  f"{run['lambda_max']:.2f}"] for side, run in zip(sides, runs)])
    yield Target("2³ to 5³ subdomains, factor in iterations",
                 max(run["iterations"] for run in runs) / runs[0]["iterations"], most=1.5)
