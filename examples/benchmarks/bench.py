# SPDX-License-Identifier: LGPL-2.1-or-later
"""The peers as the rows of the benchmark call them, and what the rows share."""

import argparse
import json
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from harness import Failure, Harness, Problem, Result, Table, listed

T = TypeVar("T")
Point = tuple[float, ...]


@dataclass(frozen=True)
class Target:
    """A figure that dealpw aims at. It holds for the full size only."""

    what: str
    value: float
    least: float = -math.inf
    most: float = math.inf

    def __str__(self) -> str:
        bound = f"at least {self.least:g}" if self.most == math.inf else f"at most {self.most:g}"
        verdict = "met" if self.least <= self.value <= self.most else "MISSED"
        return f"- {self.what}: {self.value:.3g} ({bound}: {verdict})"


Output = Iterator[Table | Target]


class Bench(Harness):
    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__(options, "bench", options.repeat)
        self.options = options
        self.cases: Path = options.cases or self.build / "cases"
        if options.keep_peers:
            self.valid |= {key for key in self.results if not key.startswith("dealpw ")}

    def pick(self, full: T, quick: T) -> T:
        return quick if self.options.quick else full

    def peer(self, program: str, arguments: Sequence[str], ranks: int = 1,
             threads: int = 1) -> Result:
        output, seconds = self.launch(f"examples/benchmarks/{program}", arguments, ranks, {
            "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",
            "OPENBLAS_NUM_THREADS": str(threads),
            "DEAL_II_NUM_THREADS": str(threads),
            # CHOLMOD's own loops start four threads, which would fight the BLAS threads.
            "OMP_THREAD_LIMIT": "1",
        })
        report: Result = json.loads(output.splitlines()[-1])
        return {"time": report.get("seconds", seconds - report.get("checking", 0)), **report}

    def direct(self, solver: str, problem: Problem) -> Result:
        """A solver of direct_peer on the matrix that the driver solves."""
        def measure(folder: Path) -> Result:
            file = folder / "matrix"
            if not file.exists():
                self.peer("mesh_peer", [f"write={file}", *problem.arguments()])
            result = self.peer("direct_peer", [solver, str(file)],
                               ranks=2 if solver == "mumps" else 1,
                               threads=2 if solver == "cholmod" else 1)
            if not result["relative_residual"] < 1e-8:
                raise Failure(f"{solver} left the residual {result['relative_residual']}.")
            return result

        return self.measured(f"{solver}: {problem}", measure)

    def iterative(self, problem: Problem) -> Result:
        return self.measured(f"cg: {problem}",
                             lambda _: self.peer("mesh_peer", ["cg", *problem.arguments()]))

    def zgemm(self) -> Result:
        return self.measured("zgemm", lambda _: self.peer("direct_peer", ["zgemm"]))

    def fe_q(self, problem: Problem, degree: int, solver: str = "mumps") -> Result:
        method = f"{solver}={degree}"
        return self.measured(f"FE_Q {method}: {problem}", lambda _: self.peer(
            "mesh_peer", [method, *problem.arguments()],
            ranks=2 if solver == "mumps" else 1, threads=1 if solver == "mumps" else 2))

    def born(self, problem: Problem) -> Result:
        return self.measured(f"Born: {problem}", lambda _: self.peer(
            "mesh_peer", ["born", *problem.arguments()], threads=2))


def gigabytes(result: Result) -> str:
    return f"{result['peak_memory_bytes'] / 1e9:.2f}"


def seconds(result: Result) -> str:
    return f"{result['time']:.1f}"


def step_seconds(run: Result) -> dict[str, float]:
    """The driver's steps. The rest of its time is the start and the end of the process."""
    return {step: time for step, time in run["seconds"].items() if step != "total"}


def random_points(lower: Point, upper: Point, count: int = 2000) -> list[Point]:
    generator = random.Random(1)
    return [tuple(round(generator.uniform(a, b), 4) for a, b in zip(lower, upper))
            for _ in range(count)]


def as_setting(points: Sequence[Point]) -> str:
    return "; ".join(listed(*point) for point in points)


def difference(result: Result, reference: Result) -> float:
    """The relative L2 difference of two fields, sampled at their probes."""
    ours, theirs = ([part for value in run["probes"] for part in value]
                    for run in (result, reference))
    return math.dist(ours, theirs) / math.hypot(*theirs)
