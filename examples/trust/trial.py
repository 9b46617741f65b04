# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws the problem of a seed, has dealpw solve it, and judges the answer."""

import json
import math
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

import numpy as np

from families import FAMILIES
from routes import Frame, Request, write_description, write_mesh, write_parameters
from scene import Array, Dice, Reference

# An error above this many times Accuracy is wrong.
MARGIN = 3

# Quiet values are judged against at least these shares of the field's root mean square.
FLOOR = 1e-2
FAR_FLOOR = 1e-3

# A reference is used where more effort changes it by less than this share of Accuracy.
CONVERGED = 0.1

SAMPLES = 300


class NoReference(Exception):
    pass


@dataclass
class Programs:
    dealpw: Path
    by_hand: Path
    mpiexec: str
    seconds: float


@dataclass
class Outcome:
    verdict: str
    method: str = "none"
    message: str = ""
    errors: dict[str, float] = field(default_factory=dict)
    confirmed_error: float = math.nan


def root_mean_square(values: Array) -> float:
    return math.sqrt(np.mean(abs(values)**2))


def as_values(pairs: Any) -> Array:
    return np.array(pairs, float).reshape(-1, 2) @ (1, 1j)


def kind_of(seed: int) -> tuple[int, str]:
    """The dimension and the family."""
    dice = Dice(f"kind {seed}")
    dimension = 3 if dice.chance(0.15) else 2
    weights = [in_2d if dimension == 2 else in_3d for _, in_2d, in_3d in FAMILIES.values()]
    return dimension, dice.choices(list(FAMILIES), weights)[0]


class Trial:
    def __init__(self, seed: int) -> None:
        self.dice = dice = Dice(seed)
        dimension, self.family = kind_of(seed)
        self.scene = scene = FAMILIES[self.family][0](dice, dimension)
        self.frame = Frame(dice, scene)
        accuracies = (1e-2, 1e-3, 1e-3, 1e-4, 1e-5) if dimension == 2 else (1e-2, 1e-2, 3e-3, 1e-3)
        self.accuracy = max(dice.choice(accuracies), scene.finest_accuracy)
        methods = ("plane waves", "face modes", "polynomials")[:3 if scene.route == "mesh" else 2]
        self.method = dice.choice(methods) if dice.chance(0.3) else "auto"
        self.ranks = 2 if dice.chance(0.08) else 1
        self.order = 0

    def __str__(self) -> str:
        route = self.scene.route + (f" of order {self.order}" if self.order else "")
        return (f"{self.family}, {self.scene.dimension}D, {route}, {self.method}, "
                f"κL = {self.scene.k:.3g}, Accuracy {self.accuracy:g}"
                + (", 2 ranks" if self.ranks == 2 else ""))

    def scatter(self, lower: Array, upper: Array, count: int) -> Array:
        points = np.array([self.dice.point(lower, upper) for _ in range(5 * count)])
        return points[self.scene.contains(points)][:count]

    def expected(self, reference: Reference, points: Array,
                 size: Callable[[Array], Array]) -> tuple[Array, Array]:
        """The values, and which of them have converged in relation to their size."""
        rough, fine = reference(points, 1), reference(points, 2)
        is_sure = abs(fine - rough) < CONVERGED * self.accuracy * size(abs(fine))
        if is_sure.sum() < len(points) / 3:
            raise NoReference(f"it converges at {is_sure.sum()} of {len(points)} points")
        return fine, is_sure

    def error(self, reference: Reference, points: Array, values: Array, floor: float = 0) -> float:
        exact, is_sure = self.expected(reference, points,
                                       lambda sizes: max(root_mean_square(sizes), floor))
        error = (root_mean_square((values - exact)[is_sure])
                 / max(root_mean_square(exact[is_sure]), floor))
        return error if math.isfinite(error) else math.inf

    def request(self, samples: Array) -> Request:
        """Probes steer the search, so half of the problems have few of them, or none."""
        scene = self.scene
        if scene.route != "C++" and self.dice.chance(0.5):
            return Request(self.accuracy, self.method, samples, wants_lattice=False)
        probes = samples[:0]
        if scene.quiet_place or self.dice.chance(0.7):
            near = self.scatter(*scene.quiet_place, 8) if scene.quiet_place else samples
            values, is_sure = self.expected(
                scene.reference, near, lambda sizes: np.maximum(sizes, FLOOR * sizes.mean()))
            if self.dice.chance(0.3):
                is_sure &= abs(values) <= np.quantile(abs(values[is_sure]), 0.1)
            probes = near[is_sure][:self.dice.randint(1, 8)]
        return Request(self.accuracy, self.method, probes, wants_lattice=True)

    def lattice(self, run: Any, results: Path) -> tuple[Array, Array]:
        """Some of its points in the fluid, and their values."""
        values = np.load(results / "field.npy")[..., ::-1]
        lower, upper = np.array(run["grid"]["lower"]), np.array(run["grid"]["upper"])
        shares = (np.indices(values.shape).reshape(values.ndim, -1).T + 0.5) / values.shape
        points = self.frame.in_scene(lower + shares * (upper - lower))
        in_box = np.all((points > self.scene.lower) & (points < self.scene.upper), axis=1)
        inside = np.flatnonzero(in_box & self.scene.contains(points)).tolist()
        chosen = self.dice.sample(inside, min(SAMPLES, len(inside)))
        return points[chosen], values.ravel()[chosen]

    def errors(self, run: Any, request: Request, samples: Array, results: Path) -> dict[str, float]:
        scene, amplitude = self.scene, self.frame.amplitude()
        at_probes = as_values(run["probes"]) / amplitude
        if not request.wants_lattice:
            values = at_probes
        elif scene.route == "C++":
            values = as_values(run["samples"]) / amplitude
        else:
            samples, values = self.lattice(run, results)
            values = values / amplitude
        errors = {"field": self.error(scene.reference, samples, values)}
        if request.wants_lattice and len(request.probes):
            errors["probes"] = self.error(scene.reference, request.probes, at_probes,
                                          FLOOR * root_mean_square(values))
        if scene.far_field and scene.route != "C++":
            table: Array = np.genfromtxt(results / "far-field.csv", delimiter=",", names=True)
            azimuth = np.radians(table["azimuth_degrees"])
            polar = np.radians(table["polar_degrees"] if scene.dimension == 3 else 90 + 0 * azimuth)
            directions = np.transpose([np.cos(azimuth) * np.sin(polar),
                                       np.sin(azimuth) * np.sin(polar),
                                       np.cos(polar)][:scene.dimension])
            far = (table["re"] + 1j * table["im"]) / self.frame.far_amplitude(directions)
            errors["far field"] = self.error(scene.far_field, directions @ self.frame.turn, far,
                                             FAR_FLOOR * root_mean_square(values))
        return errors

    def solve(self, programs: Programs, request: Request, samples: Array,
              folder: Path) -> tuple[int, str]:
        """The exit status, or 124 if out of time, and the messages, with warnings last."""
        if self.scene.route == "C++":
            write_description(self.frame, request, samples, folder / "problem.json")
            command = [str(programs.by_hand), "problem.json"]
        else:
            write_parameters(self.frame, request, folder / "problem.prm")
            command = [str(programs.dealpw), "problem.prm"]
        if self.ranks > 1:
            command = [programs.mpiexec, "-n", str(self.ranks), *command]
        command = ["timeout", "--foreground", "-k", "5", str(programs.seconds), *command]
        start = time.monotonic()
        with open(folder / "log", "w") as log:
            done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log,
                                  stderr=subprocess.PIPE, text=True)
            log.write(done.stderr)
        is_late = done.returncode != 0 and time.monotonic() - start > programs.seconds
        messages = sorted(done.stderr.splitlines(), key=lambda line: "warning:" in line)
        return 124 if is_late else done.returncode, " ".join(messages)

    def run(self, programs: Programs, folder: Path) -> Outcome:
        scene = self.scene
        try:
            if scene.route in ("mesh", "surfaces"):
                self.order = write_mesh(self.dice, self.frame, folder)
            samples = self.scatter(scene.lower, scene.upper, SAMPLES)
            request = self.request(samples)
            status, message = self.solve(programs, request, samples, folder)
            if status == 1 and self.method != "auto":
                # A method may decline. If the fault lies elsewhere, the refusal comes again.
                self.method = request.method = "auto"
                status, message = self.solve(programs, request, samples, folder)
            if status != 0:
                verdict = {1: "refused", 2: "gave up", 124: "out of time"}.get(status, "crashed")
                return Outcome(verdict, message=message)
            (run,) = json.loads((folder / "results/summary.json").read_text())["runs"]
            errors = self.errors(run, request, samples, folder / "results")
        except (NoReference, subprocess.SubprocessError) as cause:
            return Outcome("not judged", message=f"No mesh or no reference: {cause}")
        verdict = "WRONG" if max(errors.values()) > MARGIN * self.accuracy else "right"
        return Outcome(verdict, run["discretization"], message or "No warning.", errors,
                       run["confirmed_error"])
