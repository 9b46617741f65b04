# SPDX-License-Identifier: LGPL-2.1-or-later
"""Media that vary inside a cell: face modes against FE_Q and the Born series, at equal error."""

import json
import math
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass

import varying_cases as cases
from bench import Bench, Output, Target, difference, gigabytes, seconds
from harness import Failure, Problem, Result, Table, listed
from speed_rows import EXAMPLE_3_CORNER


@dataclass(frozen=True)
class Method:
    """A way to solve a case. Its kind is one of the option --methods."""

    kind: str
    name: str
    settings: Mapping[str, object]
    degree: int = 0

    def run(self, bench: Bench, problem: Problem) -> Result:
        problem = problem.but(self.settings)
        if self.kind == "fe-q":
            return bench.fe_q(problem, self.degree)
        if self.kind == "born":
            return bench.born(problem)
        return bench.solve(problem, ranks=1, threads=2)


def mesh(cells: Sequence[int], layer: tuple[int, float] | None) -> dict[str, object]:
    """The cells, and the absorbing layer's cells and strength."""
    names = ("Boundary/Absorbing layer cells", "Boundary/Absorbing layer strength")
    return {**({"Mesh/Cells": listed(*cells)} if cells else {}), **dict(zip(names, layer or ()))}


def fe_q(degree: int, *cells: int, layer: tuple[int, float] | None = None) -> Method:
    return Method("fe-q", f"Q{degree}, {' x '.join(map(str, cells))} cells, MUMPS",
                  mesh(cells, layer), degree)


def born(*points: int, layer: tuple[int, float], tolerance: float) -> Method:
    return Method("born", f"Born series, {' x '.join(map(str, points))} points", {
        **mesh(points, layer), "Solver/Tolerance": tolerance, "Solver/Maximum iterations": 10000})


def face_modes(*cells: int, layer: tuple[int, float] | None = None, **sizes: int) -> Method:
    """With these `tiles`, `degree` and `modes`. Each cell chooses those that are left out."""
    words = [f"{' x '.join(map(str, cells))} cells"] if cells else []
    words += [f"{name} {n}" for name, n in sizes.items()]
    return Method("fixed", "dealpw, " + ", ".join(words), {
        **mesh(cells, layer), "Discretization": "face modes",
        **{f"Face modes/{name.title()}": n for name, n in sizes.items()}})


AUTO = Method("auto", "dealpw, auto", {})

Runs = dict[str, Result]


def reference_values(bench: Bench, case: cases.Case, problem: Problem, digest: str,
                     method: Method | None) -> Result:
    """They are kept beside the case, and computed again only if it or the method changes."""
    if method is None:
        assert case.exact
        values = (case.exact(tuple(map(float, point.split(","))))
                  for point in str(case.settings["Output/Probes"]).split(";"))
        return {"probes": [[value.real, value.imag] for value in values]}
    file = bench.cases / f"{case.name}.reference.json"
    origin = {"case": digest, "method": method.name, "settings": dict(method.settings)}
    stored: Result = json.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
    if stored.get("origin") != origin:
        stored = {"origin": origin, "probes": method.run(bench, problem)["probes"]}
        file.write_text(json.dumps(stored), encoding="utf-8")
    return stored


def compare(bench: Bench, case: cases.Case, reference: Method | None,
            *methods: Method) -> Generator[Table | Target, None, Runs]:
    """The table of the methods and of `auto`. Returns the run of each kind of method."""
    problem, digest = case.write(bench.cases)
    chosen = [method for method in (*methods, AUTO) if method.kind in bench.options.methods]
    if not chosen:
        return {}
    values = reference_values(bench, case, problem, digest, reference)
    origin = reference.name if reference else "the exact field"
    table = Table(f"{case.title}, to {case.accuracy:.0e}; errors against {origin}",
                  ["Method", "Unknowns", "Error", "Seconds", "GB"])
    runs: Runs = {}
    failures = []
    for method in chosen:
        try:
            run = runs[method.kind] = method.run(bench, problem)
        except Failure as failure:
            failures.append(f"{method.name}: {failure}")
            continue
        error = difference(run, values)
        table.rows.append([method.name, run["unknowns"], f"{error:.1e}", seconds(run),
                           gigabytes(run)])
        if not error <= case.accuracy:
            failures.append(f"{method.name} has the error {error:.2e}, above {case.accuracy:.0e}.")
    yield table
    if failures:
        raise Failure("\n".join(failures))
    if "fixed" in runs and "auto" in runs:
        yield Target(f"{case.title}, time of auto over that of fixed settings",
                     runs["auto"]["time"] / runs["fixed"]["time"], most=2)
    return runs


def against_fe_q(bench: Bench, case: cases.Case, reference: Method | None,
                 *methods: Method, speed: float, memory: float | None = None) -> Output:
    runs = yield from compare(bench, case, reference, *methods)
    for kind in ("fixed", "auto"):
        if kind not in runs or "fe-q" not in runs:
            continue
        ours, peer = runs[kind], runs["fe-q"]
        yield Target(f"{case.title}, {kind}, speed over FE_Q", peer["time"] / ours["time"],
                     least=speed)
        if memory:
            yield Target(f"{case.title}, {kind}, memory over FE_Q's",
                         ours["peak_memory_bytes"] / peer["peak_memory_bytes"], most=memory)


def small_marmousi(bench: Bench, shots: int = 1) -> Output:
    """Stands for each Marmousi row with --quick."""
    case = cases.marmousi("marmousi-3", bench.options.marmousi, 3, (96, 30), shots)
    yield from compare(bench, case, fe_q(6, 96, 30), fe_q(4, 96, 30),
                       face_modes(tiles=6, degree=4, modes=16))


def marmousi_8(bench: Bench) -> Output:
    """Marmousi at 8 Hz to 1e-3; needs --marmousi."""
    if bench.options.quick:
        return small_marmousi(bench)
    return against_fe_q(bench, cases.marmousi("marmousi-8", bench.options.marmousi, 8),
                        fe_q(5, 384, 122), fe_q(8, 62, 20),
                        face_modes(modes=36), speed=1)


def marmousi_25(bench: Bench) -> Output:
    """The same at 25 Hz."""
    if bench.options.quick:
        return small_marmousi(bench)
    return against_fe_q(bench, cases.marmousi("marmousi-25", bench.options.marmousi, 25),
                        fe_q(6, 384, 122), fe_q(4, 384, 122),
                        face_modes(tiles=48, degree=4, modes=76), speed=2, memory=0.5)


def marmousi_50(bench: Bench) -> Output:
    """The same at 50 Hz, interpolated to 1601 x 401 samples."""
    if bench.options.quick:
        return small_marmousi(bench)
    case = cases.marmousi("marmousi-50", bench.options.marmousi, 50, (1601, 401))
    return against_fe_q(bench, case, fe_q(6, 560, 200), fe_q(10, 180, 56),
                        face_modes(24, 8, tiles=8, degree=10, modes=46), speed=4, memory=1 / 3)


def marmousi_survey(bench: Bench) -> Output:
    """The same at 25 Hz, with 100 sources and 400 receivers."""
    if bench.options.quick:
        return small_marmousi(bench, shots=30)
    case = cases.marmousi("marmousi-survey", bench.options.marmousi, 25, shots=100)
    return against_fe_q(bench, case, fe_q(6, 384, 122), fe_q(4, 384, 122),
                        face_modes(modes=46), speed=5)


def random_2d(bench: Bench) -> Output:
    """The random medium at 40π on 72² samples, to 1e-3."""
    n = bench.pick(72, 9)
    case = cases.random_medium(f"random-{n}", (n, n), EXAMPLE_3_CORNER, n / 1.8 * math.pi, 1e-3)
    return against_fe_q(bench, case, fe_q(8, 2 * n, n), fe_q(6, 2 * n, n),
                        face_modes(degree=6, modes=bench.pick(152, 60)), speed=1)


def lens(bench: Bench) -> Output:
    """A smooth lens 100 wavelengths wide, to 1e-6."""
    if bench.options.quick:
        return against_fe_q(bench, cases.lens("lens-12", 12), fe_q(14, 12, 12, layer=(3, 2.5)),
                            fe_q(16, 7, 7, layer=(1, 2.5)),
                            born(60, 60, layer=(98, 0.15), tolerance=1e-7),
                            face_modes(degree=10), speed=4)
    return against_fe_q(bench, cases.lens("lens-100", 100),
                        born(400, 400, layer=(120, 0.2), tolerance=1e-8),
                        fe_q(16, 51, 51, layer=(1, 2.5)),
                        born(280, 280, layer=(60, 0.2), tolerance=5e-7),
                        face_modes(degree=10), speed=4)


def random_cube(bench: Bench) -> Output:
    """A random cube of 24³ samples with κh up to 1.5, to 1e-2."""
    n = bench.pick(24, 6)
    return against_fe_q(bench, cases.random_box(f"random-cube-{n}", 3, n, 1e-2),
                        fe_q(3, n, n, n), fe_q(2, n, n, n),
                        face_modes(tiles=bench.pick(4, 3), degree=2, modes=5), speed=3)


def largest_random_cube(bench: Bench) -> Output:
    """The same with 36³ samples, for which MUMPS needs about 10 GB."""
    n = bench.pick(36, 8)
    # No finer FE_Q fits, so its agreement with this reference checks both.
    reference = face_modes(tiles=4, degree=3, modes=9)
    return against_fe_q(bench, cases.random_box(f"random-cube-{n}", 3, n, 1e-2), reference,
                        fe_q(2, n, n, n), face_modes(tiles=bench.pick(6, 4), degree=2, modes=8),
                        speed=10)


def faulted_cube(bench: Bench) -> Output:
    """A layered, faulted cube of 128³ samples to 1e-2, which is too large for MUMPS."""
    n = bench.pick(128, 12)
    case = cases.faulted_cube(f"faulted-cube-{n}", n)
    # At full size, grazing waves make the layer's depth matter more than the points' spacing.
    reference = bench.pick(born(n, n, n, layer=(80, 0.15), tolerance=3e-4),
                           fe_q(3, n, n, n, layer=(2, 2)))
    runs = yield from compare(bench, case, reference,
                              born(n, n, n, layer=(32, 0.3), tolerance=1e-3),
                              face_modes(degree=2))
    if "fixed" in runs:
        yield Target(f"{case.title}, GB", runs["fixed"]["peak_memory_bytes"] / 1e9, most=24)


def tenfold(bench: Bench) -> Output:
    """The random medium in a square with κh up to 1.5, with ten times the samples."""
    sizes: list[Runs] = []
    for n in bench.pick((120, 380), (10, 30)):
        sizes.append((yield from compare(
            bench, cases.random_box(f"random-square-{n}", 2, n, 1e-3),
            face_modes(tiles=bench.pick(55, 20), degree=7, modes=bench.pick(260, 110)),
            face_modes(degree=5, modes=bench.pick(160, 60)))))
    for kind, run in sizes[0].items():
        yield Target(f"Ten times the samples, time with {kind} settings",
                     sizes[1][kind]["time"] / run["time"], most=12)
