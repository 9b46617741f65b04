# SPDX-License-Identifier: LGPL-2.1-or-later
"""Uniform media of many wavelengths: `auto` against FE_Q and against settings by hand."""

import cmath
import math
from collections.abc import Callable

from bench import Bench, Output, Point, Target, gigabytes, seconds
from harness import Table, listed
from varying_cases import Case, box
from varying_rows import Method, against_fe_q, compare, fe_q

# No element has a wave along these, and none is along an axis.
DIRECTIONS = {2: (0.6, 0.8), 3: (0.48, 0.64, 0.6)}
SOURCE = (0.37, 0.56, 0.45)
K = 2 * math.pi


def by_hand(cells: int | str, directions: int, tolerance: float,
            layer: tuple[int, float] | None = None) -> Method:
    settings: dict[str, object] = {
        "Mesh/Cells": cells, "Directions": directions, "Direction set": "symmetric",
        "Solver/Method": "blocks", "Solver/Tolerance": tolerance}
    if layer:
        settings |= {"Boundary/Absorbing layer cells": layer[0],
                     "Boundary/Absorbing layer strength": layer[1]}
    return Method("fixed", f"dealpw, p = {directions}, {cells} cells across", settings)


def hankel(z: float) -> complex:
    """H₀⁽²⁾(z) by its asymptotic series (DLMF 10.17.6), to 1e-12 from z = 18 on."""
    term = total = 1 + 0j
    for m in range(1, 18):
        term *= 1j * (2 * m - 1) ** 2 / (8 * z * m)
        total += term
    return math.sqrt(2 / (math.pi * z)) * cmath.exp(-1j * (z - math.pi / 4)) * total


def uniform(dimension: int, wavelengths: int, has_source: bool) -> Case:
    """A plane wave that boundary data drives through a box, or a source in free space."""
    name = f"{'square' if dimension == 2 else 'cube'} of {wavelengths} wavelengths"
    lower, upper = (0,) * dimension, (wavelengths,) * dimension
    settings: dict[str, object]
    exact: Callable[[Point], complex]
    if has_source:
        source = tuple(round(share * wavelengths, 4) for share in SOURCE[:dimension])
        settings = {**box(lower, upper, [source], 4 if dimension == 2 else min(2, wavelengths / 6)),
                    "Boundary/Absorbing layer cells": "auto"}

        def exact(point: Point) -> complex:
            r = math.dist(point, source)
            if dimension == 2:
                return -0.25j * hankel(K * r)
            return cmath.exp(-1j * K * r) / (4 * math.pi * r)
    else:
        direction = DIRECTIONS[dimension]
        along = " + ".join(f"{d}*{x}" for d, x in zip(direction, "xyz"))
        across = " - ".join(f"{d}*n{x}" for d, x in zip(direction, "xyz"))
        settings = {**box(lower, upper), "Boundary/Impedance data": "; ".join(
            f"k*(1 - {across})*{part}(k*({along}))" for part in ("sin", "cos"))}

        def exact(point: Point) -> complex:
            return cmath.exp(-1j * K * sum(d * x for d, x in zip(direction, point)))

    what = "source" if has_source else "wave"
    return Case(f"{what}-{dimension}d-{wavelengths}",
                f"A {'point source' if has_source else 'plane wave'} in a {name}",
                1e-6 if dimension == 2 else 1e-3, {**settings, "Frequency": 1}, exact=exact)


def within(bench: Bench, case: Case, *methods: Method, most_seconds: float,
           most_gigabytes: float = 24) -> Output:
    runs = yield from compare(bench, case, None, *methods)
    if run := runs.get("auto"):
        yield Target(f"{case.title}, seconds", run["time"], most=most_seconds)
        yield Target(f"{case.title}, GB", run["peak_memory_bytes"] / 1e9, most=most_gigabytes)
        if run["solver_flops"] and case.settings["Dimension"] == 2 and run["unknowns"] > 2e5:
            yield Target(f"{case.title}, the last solve's GFlop/s over two cores' zgemm",
                         run["solver_flops"] / run["seconds"]["solve"] / 2
                         / (bench.zgemm()["flops"] / bench.zgemm()["time"]), least=0.5)


def cube_12(bench: Bench) -> Output:
    """A plane wave, and a point source, in a cube of 12 wavelengths, to 1e-3."""
    n = bench.pick(12, 3)
    yield from against_fe_q(bench, uniform(3, n, False), None,
                            bench.pick(fe_q(8, 7, 7, 7), fe_q(8, 2, 2, 2)),
                            by_hand(bench.pick(8, 2), 168, 1e-3), speed=15, memory=0.25)
    yield from compare(bench, uniform(3, n, True), None,
                       by_hand(bench.pick(8, 2), 168, 1e-3, (1, 0.6)))


def cube_40(bench: Bench) -> Output:
    """The same with 40 wavelengths."""
    n = bench.pick(40, 4)
    for has_source in (False, True):
        yield from within(bench, uniform(3, n, has_source),
                          by_hand(bench.pick(17, 2), 360, 1e-3, (1, 0.4) if has_source else None),
                          most_seconds=46, most_gigabytes=3)


def cube_100(bench: Bench) -> Output:
    """The same with 100 wavelengths."""
    for has_source in (False, True):
        yield from within(bench, uniform(3, bench.pick(100, 5), has_source), most_seconds=900)


def square_200(bench: Bench) -> Output:
    """The same in a square of 200 wavelengths, to 1e-6: about the most that MUMPS holds."""
    cells = bench.pick(80, 10)
    yield from against_fe_q(bench, uniform(2, bench.pick(200, 20), False), None,
                            fe_q(16, cells, cells), by_hand(bench.pick(10, 2), 200, 1e-6), speed=20)
    # FE_Q needs finer cells for a source, and so holds fewer wavelengths.
    yield from against_fe_q(bench, uniform(2, bench.pick(160, 18), True), None,
                            fe_q(16, cells, cells, layer=(1, 1.)),
                            by_hand(bench.pick(12, 2), 148, 1e-6, (1, 0.2)), speed=20)


def square_1000(bench: Bench) -> Output:
    """The same with 300 and with 1,000 wavelengths."""
    for n, cells in bench.pick([(300, 15), (1000, 50)], [(40, 2)]):
        for has_source in (False, True):
            yield from within(bench, uniform(2, n, has_source),
                              *([] if n == 1000 else
                                [by_hand(cells, 200, 1e-6, (1, 0.12) if has_source else None)]),
                              most_seconds=30)


def room(bench: Bench) -> Output:
    """A source in a room of 12 x 9 x 6 wavelengths with walls of admittance 0.05, to 1e-2."""
    sides = bench.pick((12, 9, 6), (4, 3, 2))
    case = Case(f"room-{sides[0]}", f"A room of {' x '.join(map(str, sides))} wavelengths", 1e-2, {
        **box((0, 0, 0), sides, [tuple(round(0.27 * side, 4) for side in sides)], 1),
        "Frequency": 1, "Boundary/Impedance": "; ".join(f"{side}: 0.05" for side in range(6))})
    return against_fe_q(bench, case, Method("auto", "dealpw to 1e-4", {"Accuracy": 1e-4}),
                        bench.pick(fe_q(8, 9, 7, 5), fe_q(9, 4, 3, 2)),
                        by_hand(listed(*bench.pick((8, 6, 4), (3, 2, 2))), 168, 3e-3), speed=5)


def cores(bench: Bench) -> Output:
    """One core, two threads and two ranks, for a source in a cube of 30 wavelengths."""
    problem, _ = uniform(3, bench.pick(30, 4), True).write(bench.cases)
    table = Table("One core and two, with the blocks", ["Run", "Seconds", "GB"])
    runs = {"One core": bench.solve(problem, ranks=1, threads=1),
            "Two threads": bench.solve(problem, ranks=1, threads=2),
            "Two ranks": bench.solve(problem, ranks=2, threads=1)}
    table.rows += [[name, seconds(run), gigabytes(run)] for name, run in runs.items()]
    yield table
    for name in ("Two threads", "Two ranks"):
        yield Target(f"{name}, speed over one core",
                     runs["One core"]["time"] / runs[name]["time"], least=1.7)
