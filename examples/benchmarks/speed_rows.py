# SPDX-License-Identifier: LGPL-2.1-or-later
"""Time and memory: against direct solvers on the same matrix, and against dealpw itself."""

from collections.abc import Sequence

from bench import (Bench, Output, Target, as_setting, gigabytes, random_points, seconds,
                   step_seconds)
from harness import Failure, Problem, Result, Table, example, listed

EXAMPLE_3_CORNER = (7200.0, 3600.0)


def headline(bench: Bench, number: int) -> Problem:
    return bench.pick(example(number, 160, 255, 14), example(number, 20, 35, 14))


def cube(cells: int, is_rough: bool) -> Problem:
    """A plane wave with κh = 1.5, or Example 3's random speeds with κh from 0.27 to 1."""
    return Problem("example-3.prm" if is_rough else "", {
        "Solver/Method": "bddc",
        "Dimension": 3,
        "Directions": 25,
        "Mesh/Upper corner": 1,
        "Mesh/Cells": cells,
        "Angular frequency": (1500 if is_rough else 1.5) * cells,
        **({} if is_rough else {"Exact solution": "plane wave"}),
    })


def cube_sizes(bench: Bench) -> list[int]:
    return bench.pick(bench.options.cubes, [4])


def against_direct(bench: Bench, title: str, problem: Problem,
                   solver: str) -> tuple[Table, float, float]:
    """The table, the peer's time over ours, and our memory over the peer's."""
    ours = bench.solve(problem)
    peer = bench.direct(solver, problem)
    speed = peer["time"] / ours["time"]
    memory = ours["peak_memory_bytes"] / peer["peak_memory_bytes"]
    table = Table(f"{title}, {ours['unknowns']:,} unknowns",
                  ["Solver", "Seconds", "GB", "Residual", "dealpw's speed", "dealpw's memory"])
    table.rows = [[f"dealpw, {ours['iterations']} iterations", seconds(ours), gigabytes(ours),
                   f"{ours['relative_residual']:.0e}", "", ""],
                  [f"{solver.upper()}, {peer['flops'] / peer['time'] / 1e9:.0f} GFlop/s",
                   seconds(peer), gigabytes(peer), f"{peer['relative_residual']:.0e}",
                   f"{speed:.1f}x", f"{memory:.2f}"]]
    return table, speed, memory


def random_medium(bench: Bench) -> Output:
    """Example 3 at 160π on 255² cells against CHOLMOD."""
    table, speed, memory = against_direct(bench, "Random medium", headline(bench, 3), "cholmod")
    yield table
    yield Target("Random medium, speed over CHOLMOD's", speed, least=2)
    yield Target("Random medium, memory over CHOLMOD's", memory, most=0.6)


def uniform_medium(bench: Bench) -> Output:
    """Example 1 at the same size against CHOLMOD."""
    table, speed, _ = against_direct(bench, "Example 1", headline(bench, 1), "cholmod")
    yield table
    yield Target("Example 1, speed over CHOLMOD's", speed, least=8)


def damped_medium(bench: Bench) -> Output:
    """The random medium with absorption, which rules out real arithmetic, against CHOLMOD."""
    problem = headline(bench, 3).but({"Medium/Absorption": 0.001})
    yield against_direct(bench, "Random medium with absorption", problem, "cholmod")[0]


def mumps(bench: Bench) -> Output:
    """The random medium against MUMPS (about 15 GB)."""
    yield against_direct(bench, "Random medium", headline(bench, 3), "mumps")[0]


def uniform_cube(bench: Bench) -> Output:
    """A uniform cube against CHOLMOD, for each of --cubes."""
    for cells in cube_sizes(bench):
        title = f"Uniform cube of {cells}³ cells"
        table, speed, memory = against_direct(bench, title, cube(cells, False), "cholmod")
        yield table
        yield Target(f"{title}, speed over CHOLMOD's", speed, least=3)
        yield Target(f"{title}, memory over CHOLMOD's", memory, most=0.5)


def rough_cube(bench: Bench) -> Output:
    """A random cube against CHOLMOD, for each of --cubes."""
    for cells in cube_sizes(bench):
        yield against_direct(bench, f"Random cube of {cells}³ cells", cube(cells, True),
                             "cholmod")[0]


def own_runs(title: str, runs: Sequence[tuple[str, Result]]) -> Table:
    return Table(title, ["Run", "Unknowns", "Levels", "Iterations", "Seconds", "GB"],
                 [[name, run["unknowns"], run["levels"], run["iterations"], seconds(run),
                   gigabytes(run)] for name, run in runs])


def largest(bench: Bench) -> Output:
    """The paper's largest case: Example 1 at 320π on 511² cells."""
    problem, published = bench.pick((example(1, 320, 511, 15), 3.091e-3),
                                    (example(1, 40, 63, 13), 9.266e-4))
    run = bench.solve(problem)
    error = run["relative_l2_error"]
    yield own_runs("The paper's largest case", [(f"Example 1, error {error:.3e}", run)])
    yield Target("The paper's largest case, GB", run["peak_memory_bytes"] / 1e9, most=8)
    if not abs(error / published - 1) < 0.03:
        raise Failure(f"The error is {error:.3e}, and the paper has {published:.3e}.")


def tenfold(bench: Bench) -> Output:
    """Ten times the unknowns at fixed κh, in the random medium."""
    sizes = bench.pick((120, 380), (12, 38))
    small, large = (bench.solve(example(3, 160 * cells / 255, cells, 14)) for cells in sizes)
    yield own_runs("Ten times the unknowns, random medium",
                   [(f"{cells}² cells", run) for cells, run in zip(sizes, (small, large))])
    yield Target("Ten times the unknowns, factor in time", large["time"] / small["time"], most=13)
    yield Target("Ten times the unknowns, factor in memory",
                 large["peak_memory_bytes"] / small["peak_memory_bytes"], most=11)


def cores(bench: Bench) -> Output:
    """One core against two ranks and against two threads."""
    one, ranks, threads = (bench.solve(headline(bench, 3), *shape)
                           for shape in ((1, 1), (2, 1), (1, 2)))
    yield own_runs("One core and two, random medium",
                   [("One core", one), ("Two ranks", ranks), ("Two threads", threads)])
    yield Target("Two ranks, speed over one core's", one["time"] / ranks["time"], least=1.7)
    yield Target("Two threads, speed over one core's", one["time"] / threads["time"], least=1.6)


def right_sides(bench: Bench) -> Output:
    """Sixteen point sources against one, in the random medium."""
    points = random_points((0.0, 0.0), EXAMPLE_3_CORNER, 16)
    one, block = (bench.solve(headline(bench, 3).but({"Sources/Points": as_setting(sources)}))
                  for sources in (points[:1], points))
    if block["solutions"] != len(points):
        raise Failure(f"{len(points)} sources gave {block['solutions']} solutions.")
    yield own_runs("Several right sides, random medium", [("1 source", one), ("16 sources", block)])
    yield Target("Each further right side, share of the first",
                 (block["time"] / one["time"] - 1) / (len(points) - 1), most=0.05)


def phases(bench: Bench) -> Output:
    """Where the random medium's time goes, and each phase's share of the zgemm peak."""
    peak = bench.zgemm()["flops"] / bench.zgemm()["time"]
    run = bench.solve(headline(bench, 3))
    inside = step_seconds(run)
    yield Table("The steps of the random medium's run, in seconds", [*inside, "rest"],
                [[f"{time:.1f}" for time in
                  (*inside.values(), run["time"] - sum(inside.values()))]])
    yield Table(f"Its set-up against zgemm's {peak / 1e9:.0f} GFlop/s on one core",
                ["Phase", "Core seconds", "GFlop", "Share of the peak"],
                [[phase["name"], f"{phase['seconds']:.1f}", f"{phase['flops'] / 1e9:.0f}",
                  f"{phase['flops'] / phase['seconds'] / peak:.0%}"]
                 for phase in run["bddc"]["phases"] if phase["seconds"] > 0])


def subdomain(bench: Bench) -> Output:
    """CHOLMOD's Schur complement of one subdomain against ours."""
    boxes = bench.pick(12, 4)
    cells = 9 * boxes - 1
    run = bench.solve(example(3, 160 * cells / 255, cells, 14).but(
        {"Solver/Subdomains": listed(boxes, boxes), "Solver/Levels": 2}), ranks=1)
    peer = bench.direct("subdomain", example(3, 160 * 10 / 255, 10, 14))
    ours = next(phase for phase in run["bddc"]["phases"] if phase["name"] == "Schur complements")
    count = run["bddc"]["levels"][0]["distinct_subdomains"]
    yield Table("The Schur complement of 8² inner cells with p = 14, on one core",
                ["Solver", "Milliseconds", "MFlop"],
                [[name, f"{1e3 * time:.1f}", f"{flops / 1e6:.0f}"] for name, time, flops in (
                    (f"dealpw, mean of {count}", ours["seconds"] / count, ours["flops"] / count),
                    ("CHOLMOD, best of 20", peer["time"], peer["flops"]))])


def messages(bench: Bench) -> Output:
    """The sizes of each level that the cost model rests on."""
    run = bench.solve(headline(bench, 3))
    columns = {"subdomains": "Subdomains", "interface_size": "Interface unknowns",
               "edges": "Edges", "coarse_size": "Coarse unknowns",
               "max_neighbor_ranks": "Neighbor ranks", "max_fetched_values": "Fetched values"}
    yield Table("The levels of the random medium on two ranks", ["Level", *columns.values()],
                [[number, *(level[name] for name in columns)]
                 for number, level in enumerate(run["bddc"]["levels"], 1)])
