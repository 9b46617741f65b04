# SPDX-License-Identifier: LGPL-2.1-or-later
"""Start the driver and the peers, keep their results, and format tables."""

import argparse
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]

Result = dict[str, Any]


class Failure(Exception):
    """A program failed, or gave a wrong answer."""


class NotMeasured(Exception):
    """Only stored results were asked for, and one is missing."""


def listed(*values: object) -> str:
    return ", ".join(map(str, values))


@dataclass(frozen=True)
class Problem:
    """A file of examples/parameters (or "" for the defaults), and the entries that differ."""

    file: str
    settings: Mapping[str, object] = field(default_factory=dict)

    def but(self, settings: Mapping[str, object]) -> "Problem":
        return Problem(self.file, {**self.settings, **settings})

    def arguments(self) -> list[str]:
        arguments = [str(ROOT / "examples/parameters" / self.file)] if self.file else []
        for name, value in self.settings.items():
            arguments += ["--set", f"{name}={value}"]
        return arguments

    def __str__(self) -> str:
        def short(value: object) -> str:
            text = str(value)
            return text if len(text) < 200 else hashlib.sha256(text.encode()).hexdigest()[:12]

        return "; ".join([self.file] + [f"{k}={short(v)}" for k, v in self.settings.items()])


def example(number: int, omega_over_pi: float, cells: int, directions: int) -> Problem:
    """One of the paper's three examples, on cells x cells."""
    return Problem(f"example-{number}.prm", {
        "Angular frequency": f"{omega_over_pi:g}*pi",
        "Directions": directions,
        "Mesh/Cells": cells,
        "Solver/Method": "bddc",
    })


@dataclass
class Table:
    title: str
    header: Sequence[str]
    rows: list[Sequence[object]] = field(default_factory=list)

    def __str__(self) -> str:
        def line(entries: Sequence[object]) -> str:
            texts = (f"{entry:,}" if isinstance(entry, int) else str(entry) for entry in entries)
            return "| " + " | ".join(texts) + " |"

        rule = "|" + "---|" * len(self.header)
        return "\n".join([f"### {self.title}", "", line(self.header), rule,
                          *map(line, self.rows), ""])


def add_common_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--build", type=Path, default=ROOT / "build/release",
                        help="the build folder (default: build/release)")
    parser.add_argument("--resume", action="store_true",
                        help="run only what has no stored result")
    parser.add_argument("--print", action="store_true",
                        help="run nothing: print the stored results")


class Harness:
    """Runs each measurement once, and stores it in a JSON file in the build folder."""

    def __init__(self, options: argparse.Namespace, name: str, repetitions: int = 1) -> None:
        self.build: Path = options.build.resolve()
        self.store = self.build / f"{name}.json"
        self.repetitions = repetitions
        self.may_run = not options.print
        self.results: dict[str, Result] = {}
        if self.store.exists():
            self.results = json.loads(self.store.read_text(encoding="utf-8"))
        self.valid = set(self.results) if options.resume or options.print else set()

    def measured(self, key: str, measure: Callable[[Path], Result]) -> Result:
        """The result of `measure`, which gets a scratch folder. The fastest run counts."""
        if key not in self.valid:
            if not self.may_run:
                raise NotMeasured(key)
            print(key, file=sys.stderr, flush=True)
            with tempfile.TemporaryDirectory(dir=self.build) as folder:
                runs = [measure(Path(folder)) for _ in range(self.repetitions)]
            self.results[key] = min(runs, key=lambda run: float(run["time"]))
            self.valid.add(key)
            draft = self.store.with_suffix(".part")
            draft.write_text(json.dumps(self.results), encoding="utf-8")
            draft.replace(self.store)
        return self.results[key]

    def launch(self, program: str, arguments: Sequence[str], ranks: int,
               variables: Mapping[str, str], timeout: float | None = None) -> tuple[str, float]:
        """The output of a program of the build folder, and the seconds that it took."""
        if not (self.build / program).exists():
            raise Failure(f"{self.build / program} is missing: build it with ./dev.")
        # All ranks are on this machine, so Open MPI need not probe for a network.
        defaults = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
                    "OMPI_MCA_rmaps_base_oversubscribe": "1"}
        launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        if os.geteuid() == 0:
            defaults |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        start = time.perf_counter()
        try:
            process = subprocess.run(
                [*launcher, str(self.build / program), *arguments],
                env={**defaults, **os.environ, **variables}, stdin=subprocess.DEVNULL,
                capture_output=True, encoding="utf-8", errors="replace", check=False,
                timeout=timeout)
        except subprocess.TimeoutExpired as error:
            raise Failure(f"{program} took more than {timeout} s.") from error
        seconds = time.perf_counter() - start
        if process.returncode != 0:
            raise Failure(f"{program} ended with status {process.returncode}:\n"
                          f"{process.stdout[-1000:]}{process.stderr[-2000:]}")
        return process.stdout, seconds

    def solve(self, problem: Problem, ranks: int = 2, threads: int = 1) -> Result:
        """The driver's first run, with the `time` of the whole process and all runs' `probes`."""
        def measure(folder: Path) -> Result:
            quiet = problem.but({"Output/Formats": "none", "Output/Directory": folder})
            _, seconds = self.launch("dealpw", quiet.arguments(), ranks,
                                     {"DEAL_II_NUM_THREADS": str(threads)})
            runs = json.loads((folder / "summary.json").read_text(encoding="utf-8"))["runs"]
            return {**runs[0], "time": seconds, "solutions": len(runs),
                    "probes": [value for run in runs for value in run["probes"]],
                    "peak_memory_bytes": max(run["peak_memory_bytes"] for run in runs)}

        return self.measured(f"dealpw {ranks}x{threads}: {problem}", measure)
