# SPDX-License-Identifier: LGPL-2.1-or-later
"""A problem in its own units: the size is about 1, and so are the fluid's speed and density."""

import itertools
import math
import random
from dataclasses import dataclass, field
from typing import Any, Callable, Optional, Sequence

import numpy as np

# SciPy has no types, and those of NumPy change with its version.
Array = Any

# The values at points, or in directions. The second argument is the effort, 1 or 2.
Reference = Callable[[Array, int], Array]

# A wall is its admittance, and an open side is None.
Wall = Optional[complex]
HARD, SOFT, OPEN = 0j, 1e30 + 0j, None


class Dice(random.Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def magnitude(self, least: float, greatest: float) -> float:
        return math.exp(self.uniform(math.log(least), math.log(greatest)))

    def point(self, lower: Array, upper: Array) -> Array:
        return np.array([self.uniform(a, b) for a, b in zip(lower, upper)])

    def direction(self, dimension: int) -> Array:
        vector = np.array([self.gauss(0, 1) for _ in range(dimension)])
        return vector / np.linalg.norm(vector)


@dataclass
class Shape:
    """A closed boundary. Its faces are lists of corners, and curve around the origin if round."""
    faces: list[Array]
    names: list[str]
    element_size: float = 1
    is_round: bool = False


def polygon(corners: Sequence[Sequence[float]], names: Sequence[str] = ()) -> Shape:
    edges = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    return Shape(list(edges), list(names) or ["wall"] * len(edges))


def box(lower: Array, upper: Array) -> Shape:
    """Its sides are numbered like those of dealpw's box."""
    dimension = len(lower)
    around = [[0], [1]] if dimension == 2 else [[0, 0], [1, 0], [1, 1], [0, 1]]
    faces = [np.where(np.insert(around, axis, end, axis=1), upper, lower)
             for axis in range(dimension) for end in (0, 1)]
    return Shape(faces, [f"side{i}" for i in range(len(faces))])


def ball(dimension: int, radius: float, name: str, element_angle: float) -> Shape:
    faces = [radius * np.diag(signs) for signs in itertools.product((1, -1), repeat=dimension)]
    return Shape(faces, [name] * len(faces), radius * element_angle, is_round=True)


@dataclass
class Medium:
    """It lies below a height or within a radius, and replaces the media before it there."""
    bound: float
    speed: float
    density: float
    absorption: float = 0

    def wave_number(self, k: float) -> complex:
        return k / self.speed * complex(1, -self.absorption)


@dataclass
class Patch:
    """A piston of this half width, or a Gaussian volume source of this standard deviation."""
    center: Array
    width: float
    integral: float


@dataclass
class Scene:
    route: str
    k: float
    lower: Array
    upper: Array
    reference: Reference
    walls: dict[str, Wall]

    # The outer shape and the holes of the fluid, and then of each medium. They make a mesh.
    regions: list[list[Shape]]

    # Which points between the corners are in the fluid.
    contains: Callable[[Array], Array] = lambda points: np.full(len(points), True)

    bodies: list[Shape] = field(default_factory=list)
    absorption: float = 0
    media: list[Medium] = field(default_factory=list)
    media_are_round: bool = False
    source: Optional[Array] = None
    direction: Optional[Array] = None
    pistons: list[Patch] = field(default_factory=list)
    volume_sources: list[Patch] = field(default_factory=list)
    far_field: Optional[Reference] = None

    # The corners of the place where a user would listen, if there is a special one.
    quiet_place: Optional[tuple[Array, Array]] = None

    can_turn: bool = False
    finest_accuracy: float = 1e-5

    @property
    def dimension(self) -> int:
        return len(self.lower)
