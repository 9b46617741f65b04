# SPDX-License-Identifier: LGPL-2.1-or-later
"""Problems whose medium varies within a wavelength, as parameter files and models."""

import hashlib
import math
import random
import struct
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench import Point, as_setting, random_points
from harness import Failure, Problem, listed

PROBES = 400
MARMOUSI_SAMPLES = (384, 122)


@dataclass(frozen=True)
class Case:
    """A problem and the error to reach. It says nothing about cells or elements."""

    name: str
    title: str
    accuracy: float
    settings: Mapping[str, object]
    # Column by column from the top left; empty if a formula gives the medium.
    speeds: Sequence[float] = ()
    # The field at a point, if it is known.
    exact: Callable[[Point], complex] | None = None

    def write(self, folder: Path) -> tuple[Problem, str]:
        """Write the files. Returns the problem, and a digest of what they hold."""
        folder.mkdir(parents=True, exist_ok=True)
        settings = {"Accuracy": self.accuracy, "Output/Formats": "none", **self.settings}
        model = struct.pack(f"<{len(self.speeds)}f", *self.speeds)
        if model:
            (folder / f"{self.name}.f32").write_bytes(model)
            settings |= {"Medium/File": f"{self.name}.f32",
                         "Medium/File format": "float32 little endian"}
        text = "".join(f"set {key} = {value}\n" for key, value in sorted(settings.items()))
        file = folder.resolve() / f"{self.name}.prm"
        file.write_text(f"# {self.title}\n{text}", encoding="utf-8")
        return Problem(str(file)), hashlib.sha256(text.encode() + model).hexdigest()


def box(lower: Point, upper: Point, sources: Sequence[Point] = (),
        clearance: float = 0) -> dict[str, object]:
    """A box with point sources, and random probes that keep a clearance from them."""
    probes = [point for point in random_points(lower, upper)
              if all(math.dist(point, source) > clearance for source in sources)]
    return {"Dimension": len(lower),
            "Mesh/Lower corner": listed(*lower),
            "Mesh/Upper corner": listed(*upper),
            "Output/Probes": as_setting(probes[:PROBES]),
            **({"Sources/Points": as_setting(sources)} if sources else {})}


def resampled(values: Sequence[float], count: int) -> list[float]:
    """Values at the centers of equal tiles, interpolated to the centers of `count` tiles."""
    last = len(values) - 1
    places = (min(max((i + 0.5) * len(values) / count - 0.5, 0), last) for i in range(count))
    return [values[int(x)] + x % 1 * (values[math.ceil(x)] - values[int(x)]) for x in places]


def marmousi(name: str, file: Path | None, frequency: float,
             samples: tuple[int, int] = MARMOUSI_SAMPLES, shots: int = 1) -> Case:
    """The Marmousi model with the paper's boundary condition, and sources 12 m below its top."""
    if file is None:
        raise Failure("Give the file marmhard.dat with --marmousi.")
    try:
        speeds = [float(word) for word in file.read_text(encoding="utf-8").split()]
    except (OSError, ValueError) as error:
        raise Failure(f"{file} cannot be read as a text file of speeds: {error}") from error
    nx, ny = MARMOUSI_SAMPLES
    if len(speeds) != nx * ny:
        raise Failure(f"{file} has {len(speeds)} speeds, and not {nx} x {ny}.")
    columns = [resampled(speeds[i * ny:(i + 1) * ny], samples[1]) for i in range(nx)]
    rows = [resampled(row, samples[0]) for row in zip(*columns)]

    width, depth = 24.0 * nx, 24.0 * ny
    sources = [(round((i + 0.5) * width / shots - 12, 4), -12.0) for i in range(shots)]
    title = f"Marmousi, {samples[0]} x {samples[1]} samples, {frequency:g} Hz"
    return Case(name, title + (f", {shots} sources" if shots > 1 else ""), 1e-3, {
        **box((0, -depth), (width, 0), sources, 3 * min(speeds) / frequency),
        "Frequency": frequency,
        "Boundary/Absorbing layer cells": 0,
        "Medium/Samples": listed(*samples),
    }, [speed for column in zip(*rows) for speed in column])


def random_medium(name: str, samples: Sequence[int], upper: Point, omega: float,
                  accuracy: float) -> Case:
    """The speeds and the boundary data of the paper's Example 3, in another draw."""
    generator = random.Random(1)
    title = f"Random medium, {' x '.join(map(str, samples))} samples"
    return Case(name, title, accuracy, {
        **box((0,) * len(upper), upper),
        "Angular frequency": omega,
        "Medium/Samples": listed(*samples),
        "Boundary/Impedance data": "x^2 + y^2; 0",
    }, [generator.uniform(1500, 5500) for _ in range(math.prod(samples))])


def random_box(name: str, dimension: int, samples: int, accuracy: float) -> Case:
    """The random medium in a unit square or cube, with κh up to 1.5."""
    return random_medium(name, (samples,) * dimension, (1,) * dimension, 1.5 * 1500 * samples,
                         accuracy)


def lens(name: str, wavelengths: int) -> Case:
    """A round lens that fills a square in free space, and focuses an oblique plane wave."""
    radius = wavelengths / 2
    return Case(name, f"A smooth lens, {wavelengths} wavelengths wide", 1e-6, {
        **box((-radius, -radius), (radius, radius)),
        "Frequency": 1,
        "Medium/Wave speed": f"1 - 0.25*max(0, 1 - (x^2 + y^2)/{radius:g}^2)^4",
        "Boundary/Absorbing layer cells": "auto",
        "Sources/Incident directions": "0.8, 0.6",
    })


def faulted_cube(name: str, samples: int) -> Case:
    """
    Twelve folded and dipping layers from 1500 to about 4000 m/s, cut by two faults, in free
    space. The shortest wavelength is five samples of 20 m.
    """
    generator = random.Random(1)
    layers = [1500.0] + [1600 + 200 * i + generator.uniform(-250, 250) for i in range(1, 12)]

    def speed(x: float, y: float, depth: float) -> float:
        fold = 0.03 * math.sin(7 * x + 1) * math.cos(5 * y) + 0.08 * (x - 0.5)
        throw = (0.07 * (x + 0.3 * y - 0.4 * depth > 0.45)
                 - 0.05 * (y - 0.2 * x + 0.5 * depth > 0.8))
        return layers[min(max(int(12 * (depth + fold + throw)), 0), 11)]

    centers = [(i + 0.5) / samples for i in range(samples)]
    side = 20.0 * samples
    source = (0.47 * side, 0.52 * side, -0.04 * side)
    return Case(name, f"A layered, faulted cube of {samples}³ samples", 1e-2, {
        **box((0, 0, -side), (side, side, 0), [source], min(200, side / 3)),
        "Frequency": 15,
        "Medium/Samples": listed(samples, samples, samples),
        "Boundary/Absorbing layer cells": "auto",
    }, [speed(x, y, depth) for x in centers for y in centers for depth in centers])
