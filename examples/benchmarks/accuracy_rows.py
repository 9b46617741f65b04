# SPDX-License-Identifier: LGPL-2.1-or-later
"""dealpw against continuous FE_Q elements with a direct solver, at equal error."""

import math

from bench import Bench, Output, Target, gigabytes, seconds, step_seconds
from harness import Failure, Problem, Result, Table, example, listed
from speed_rows import cube, cube_sizes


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
