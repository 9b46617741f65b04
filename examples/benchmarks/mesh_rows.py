# SPDX-License-Identifier: LGPL-2.1-or-later
"""Gmsh's default triangles and tetrahedra: `auto` against Lagrange elements on the same file."""

import cmath
import math
import shutil
import subprocess
import sys
from collections.abc import Sequence

from bench import Bench, Output, Point, Target, as_setting, difference, gigabytes, random_points
from harness import ROOT, Failure, NotMeasured, Problem, Result, Table

sys.path.append(str(ROOT / "examples/gallery"))
import references  # noqa: E402

# For each frequency, the fastest that were found to reach 3e-3: FE_Q's degree, and the cells and
# the strength of the layer.
FE_Q_ON_PAC_MAN = {125: (3, 1, 6), 250: (3, 2, 2), 500: (4, 1, 2), 1000: (6, 1, 1), 2000: (9, 1, 1),
                   4000: (16, 1, 0.5)}

# The silencer of silencer.geo, and the speed of sound in it.
PIPE, CHAMBER, LENGTH, INLET, SPEED = 0.025, 0.1, 0.5, -0.15, 343


def lagrange(bench: Bench, problem: Problem, degree: int) -> Result:
    """On one core, as these problems are small."""
    # The peers need no triangles of dealpw's.
    arguments = problem.but({"Discretization": "plane waves"}).arguments()
    return bench.measured(f"Lagrange {degree}: {problem}",
                          lambda _: bench.peer("mesh_peer", [f"mumps={degree}", *arguments]))


def pac_man(bench: Bench) -> Output:
    """PAC-MAN on 150 triangles of order 2, against FE_Q with MUMPS"""
    table = Table("PAC-MAN to 3e-3, on one core",
                  ["Hz", "dealpw, s", "Error", "Discretization", "FE_Q, s", "Error", "Degree"])
    circle = [(round(2 * math.cos(math.tau * i / 71), 9), round(2 * math.sin(math.tau * i / 71), 9))
              for i in range(72)]
    ratios = []
    for hertz in bench.pick(list(FE_Q_ON_PAC_MAN), [125]):
        problem = Problem("../gallery/pac-man.prm",
                          {"Frequency": hertz, "Output/Probes": as_setting(circle)})
        reference = bench.solve(problem.but({"Accuracy": 5e-5, "Discretization": "face modes"}), 1)
        degree, cells, strength = FE_Q_ON_PAC_MAN[hertz]
        ours = bench.solve(problem, 1)
        theirs = lagrange(bench, problem.but({
            "Boundary/Absorbing layer cells": cells,
            "Boundary/Absorbing layer strength": strength}), degree)
        errors = [difference(run, reference) for run in (ours, theirs)]
        if max(errors) > 3e-3:
            raise Failure(f"At {hertz} Hz, dealpw and FE_Q have the errors {errors}.")
        table.rows.append([hertz, f"{ours['time']:.2f}", f"{errors[0]:.1e}", ours["discretization"],
                           f"{theirs['time']:.2f}", f"{errors[1]:.1e}", degree])
        ratios.append(Target(f"PAC-MAN at {hertz} Hz, FE_Q's time over ours",
                             theirs["time"] / ours["time"], least=1))
    yield table
    yield from ratios


def bessel(order: int, x: float) -> float:
    """J by the midpoint rule on Bessel's integral."""
    n = int(x) + 20
    return sum(math.cos(order * t - x * math.sin(t))
               for t in (math.pi * (i + 0.5) / n for i in range(n))) / n


class RoundModes:
    """The modes J₀(qr)/norm of a hard pipe."""

    def __init__(self, radius: float, count: int) -> None:
        zeros = [0.0]
        for n in range(1, count):
            x = (n + 0.25) * math.pi
            for _ in range(4):
                x -= bessel(1, x) / (bessel(0, x) - bessel(1, x) / x)
            zeros.append(x)
        self.q = [x / radius for x in zeros]
        self.norms = [radius * bessel(0, x) / math.sqrt(2) for x in zeros]

    def along(self, k: float) -> list[complex]:
        return [-1j * cmath.sqrt(q * q - k * k) for q in self.q]


def mode_matching(frequencies: Sequence[float], probes: Sequence[Point]) -> list[Result]:
    """The silencer's field away from its steps, as in references.mode_matching_loss()."""
    pipe, chamber = RoundModes(PIPE, 32), RoundModes(CHAMBER, 128)
    slopes = [bessel(1, q * PIPE) * q / norm for q, norm in zip(chamber.q, chamber.norms)]
    overlaps = [[math.sqrt(2) * slope / (q * q - p * p) if q else (p == 0) * PIPE / CHAMBER
                 for q, slope in zip(chamber.q, slopes)] for p in pipe.q]
    shapes = [[bessel(0, q * math.hypot(y, z)) / norm
               for q, norm in zip(chamber.q[:24], chamber.norms)] for _, y, z in probes]

    def field(k: float, is_even: bool) -> list[complex]:
        """The part that is even or odd about the chamber's middle."""
        along = chamber.along(k)
        value_by_slope = [(1 / cmath.tan(kx * LENGTH / 2) if is_even
                           else -cmath.tan(kx * LENGTH / 2)) / kx for kx in along]
        opening = references.solve(
            [[sum(a * z * b for a, z, b in zip(overlaps[i], value_by_slope, other))
              - (i == j) / (1j * kx) for j, other in enumerate(overlaps)] + [2 * (i == 0)]
             for i, kx in enumerate(pipe.along(k))])
        wave = cmath.cos if is_even else cmath.sin
        amplitudes = [pipe.norms[0] * value_by_slope[n] / wave(-along[n] * LENGTH / 2)
                      * sum(s * row[n] for s, row in zip(opening, overlaps)) for n in range(24)]
        values = []
        for (x, _, _), shape in zip(probes, shapes):
            depth = min(x, LENGTH - x)
            values.append(
                sum(a * s * wave(kx * (x - LENGTH / 2))
                    for a, s, kx in zip(amplitudes, shape, along))
                if depth > 0 else (1 if is_even or x < 0 else -1)
                * (2 * math.cos(k * depth) + opening[0] / (1j * k) * cmath.exp(1j * k * depth)))
        return values

    results: list[Result] = []
    for k in (math.tau * hertz / SPEED for hertz in frequencies):
        total = [cmath.exp(1j * k * INLET) * (even + odd) / 2
                 for even, odd in zip(field(k, True), field(k, False))]
        results.append({"probes": [(u.real, u.imag) for u in total]})
    return results


def silencer(bench: Bench) -> Output:
    """A sweep on 20,000 tetrahedra, against FE_SimplexP(2) with MUMPS; needs gmsh"""
    size = bench.pick(0.016, 0.03)
    file = bench.cases / f"silencer-{size}.msh"
    if not file.exists():
        if not shutil.which("gmsh"):
            raise NotMeasured("gmsh")
        bench.cases.mkdir(parents=True, exist_ok=True)
        subprocess.run(["gmsh", "-3", "-order", "2", "-clmax", str(size), "-v", "1", "-o", file,
                        ROOT / "examples/benchmarks/silencer.geo"], check=True)

    frequencies = bench.pick(list(range(100, 2001, 100)), [100, 500])
    probes = [(x, 0.0, 0.0) for x in (-0.13, -0.08, 0.58, 0.63)] + [
        point for point in random_points((0.02, -0.1, -0.1), (0.48, 0.1, 0.1), 130)
        if math.hypot(*point[1:]) < 0.099]
    problem = Problem("", {
        "Dimension": 3, "Frequency": ", ".join(map(str, frequencies)), "Accuracy": 1e-2,
        "Mesh/File": file, "Medium/Wave speed": SPEED, "Boundary/Sound hard": "wall",
        "Boundary/Impedance": "inlet: 1; outlet: 1",
        "Boundary/Impedance data": "0; x < 0 ? 2*k : 0", "Output/Probes": as_setting(probes)})
    exact = mode_matching(frequencies, probes)
    table = Table(f"A silencer at {len(frequencies)} frequencies, on one core",
                  ["Method", "Seconds", "GB", "Greatest error", "Frequencies above 1e-2"])
    ours = bench.solve(problem, 1)
    for name, run in (("dealpw", ours), ("FE_SimplexP(2)", lagrange(bench, problem, 2))):
        n = len(probes)
        errors = [difference({"probes": run["probes"][i * n:(i + 1) * n]}, reference)
                  for i, reference in enumerate(exact)]
        if max(errors) > (1e-2 if run is ours else 0.2):
            raise Failure(f"{name} has the errors {errors}.")
        table.rows.append([name, f"{run['time']:.1f}", gigabytes(run), f"{max(errors):.1e}",
                           sum(error > 1e-2 for error in errors)])
    yield table
