# SPDX-License-Identifier: LGPL-2.1-or-later
"""dealpw against continuous FE_Q elements with a direct solver, at equal error."""

import math
from collections.abc import Iterable

from bench import (Bench, Output, Target, as_setting, difference, gigabytes, random_points,
                   seconds, step_seconds)
from harness import Failure, Problem, Result, Table, example, listed
from speed_rows import EXAMPLE_3_CORNER, cube, cube_sizes


class Comparison(Table):
    def __init__(self, title: str, name: str, ours: Result, error: float) -> None:
        super().__init__(title, ["Method", "Unknowns", "Error", "Seconds", "GB", "dealpw's speed"])
        self.ours = ours
        self.add(f"dealpw, {name}", ours, error)

    def add(self, name: str, run: Result, error: float) -> float:
        speed: float = run["time"] / self.ours["time"]
        self.rows.append([name, run["unknowns"], f"{error:.1e}", seconds(run), gigabytes(run),
                          "" if run is self.ours else f"{speed:.2f}x"])
        return speed


def verified_error(name: str, run: Result, bound: float) -> float:
    error: float = run["relative_l2_error"]
    if not error <= bound:
        raise Failure(f"{name} has the error {error:.2e}, above {bound:.2e}.")
    return error


def duct(bench: Bench) -> Output:
    """Example 1 at 80π to an error of 1e-6, each method at its best settings."""
    # Every p from 110 on meets the error. Some lower ones do, by matching the field's directions.
    omega, cells, directions = bench.pick((80, (8, 4), 110), (20, (4, 2), 65))
    # With MUMPS, the fastest of the degrees 10 to 20, each on a mesh that just meets the error.
    peers = bench.pick([("mumps", 14, (50, 25)), ("umfpack", 14, (50, 25)), ("mumps", 16, (40, 3))],
                       [("mumps", 14, (12, 6)), ("umfpack", 14, (12, 6))])

    problem = example(1, omega, 0, directions).but({"Mesh/Cells": listed(*cells)})
    ours = bench.solve(problem)
    table = Comparison(f"Example 1 at {omega}π to an error of 1e-6",
                       f"p = {directions}, {cells[0]} x {cells[1]} cells", ours,
                       verified_error("dealpw", ours, 1e-6))
    # Both programs first start MPI and load deal.II.
    work = sum(step_seconds(ours).values())
    start = ours["time"] - work
    after_start = Table(f"The same without the {start:.2f} s that the start of the process takes",
                        ["Method", "Seconds", "dealpw's speed"], [["dealpw", f"{work:.2f}", ""]])
    speeds = []
    for solver, degree, (nx, ny) in peers:
        name = f"Q{degree}, {nx} x {ny} cells, {solver.upper()}"
        run = bench.fe_q(problem.but({"Mesh/Cells": listed(nx, ny)}), degree, solver)
        speeds.append(table.add(name, run, verified_error(name, run, 1e-6)))
        rest = run["time"] - start
        after_start.rows.append([name, f"{rest:.2f}", f"{rest / work:.0f}x"])
    yield table
    yield after_start
    yield Target("Error 1e-6, speed over FE_Q with MUMPS", speeds[0], least=20)
    yield Target("Error 1e-6, speed over FE_Q with UMFPACK", speeds[1], least=20)


def against_converged(bench: Bench, title: str, problem: Problem,
                      degrees: Iterable[int]) -> tuple[Table, float]:
    """
    Raise the degree until two in a row differ by a tenth of dealpw's error. The higher is the
    reference, and the peer is the lowest degree that is as close to it as dealpw.
    """
    ours = bench.solve(problem)
    runs: list[tuple[int, Result]] = []
    for degree in degrees:
        reference = bench.fe_q(problem, degree)
        error = difference(ours, reference)
        if runs and difference(runs[-1][1], reference) < error / 10:
            table = Comparison(f"{title}; errors against Q{degree}",
                               f"p = {ours['directions']}", ours, error)
            least, peer = next(run for run in runs if difference(run[1], reference) <= error)
            table.add(f"Q{least}, MUMPS", peer, difference(peer, reference))
            return table, error
        runs.append((degree, reference))
    raise Failure(f"{title}: FE_Q has not converged at its highest degree.")


def rough(bench: Bench) -> Output:
    """Example 3, whose speed jumps from each cell to the next."""
    omega, cells = bench.pick((40, 72), (5, 9))
    problem = example(3, omega, cells, 34).but(
        {"Output/Probes": as_setting(random_points((0.0, 0.0), EXAMPLE_3_CORNER))})
    yield against_converged(bench, f"Random medium at {omega}π on {cells}² cells", problem,
                            range(4, 13))[0]


def uniform_cube(bench: Bench) -> Output:
    """The uniform cube with large cells, for each of --cubes."""
    for size in cube_sizes(bench):
        def on(cells: int) -> Problem:
            return cube(size, False).but({"Mesh/Cells": cells})

        # 3³ cells were fastest at κ = 34.5. Harmonics go five degrees beyond a cell's κr.
        directions = (math.ceil(1.5 * size * math.sqrt(3) / 6) + 6) ** 2
        ours = bench.solve(on(3).but({"Directions": directions}))
        error = ours["relative_l2_error"]
        table = Comparison(f"Uniform cube at κ = {1.5 * size:g}", f"p = {directions}, 3³ cells",
                           ours, error)
        peers = []
        for degree in (6, 7, 8):
            # Start from three unknowns on a wavelength, too few for this error.
            cells = math.ceil(3 * 1.5 * size / (2 * math.pi * degree))
            while (run := bench.fe_q(on(cells), degree))["relative_l2_error"] > error:
                cells += 1
            peers.append((f"Q{degree}, {cells}³ cells, MUMPS", run))
        name, run = min(peers, key=lambda peer: float(peer[1]["time"]))
        table.add(name, run, run["relative_l2_error"])
        yield table


def rough_cube(bench: Bench) -> Output:
    """The random cube, for each of --cubes."""
    probes = as_setting(random_points((0.0, 0.0, 0.0), (1.0, 1.0, 1.0)))
    for cells in cube_sizes(bench):
        yield against_converged(bench, f"Random cube of {cells}³ cells",
                                cube(cells, True).but({"Output/Probes": probes}), range(1, 6))[0]


def marmousi(bench: Bench) -> Output:
    """The Marmousi model at 8 Hz with a point source; needs --marmousi."""
    if bench.options.marmousi is None:
        raise Failure("Give the file marmhard.dat with --marmousi.")
    frequency, cells = bench.pick((8, (384, 122)), (2, (96, 30)))
    source = (4596.0, -12.0)
    width, depth = 9216.0, 2928.0
    probes = [point for point in random_points((0.0, -depth), (width, 0.0))
              if math.dist(point, source) > 1.5 * width / cells[0]]
    problem = Problem("marmousi.prm", {
        "Frequency": frequency,
        "Mesh/Cells": listed(*cells),
        "Medium/File": bench.options.marmousi.resolve(),
        "Sources/Points": as_setting([source]),
        "Output/Probes": as_setting(probes),
    })
    table, error = against_converged(bench, f"Marmousi at {frequency} Hz", problem, range(1, 6))
    yield table
    yield Target("Marmousi, difference from FE_Q", error, most=5e-3)
