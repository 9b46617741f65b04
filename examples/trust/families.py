# SPDX-License-Identifier: LGPL-2.1-or-later
"""The families of random scenes. Each leans towards what is hard in it."""

import math
from typing import Callable, Optional, Sequence

import numpy as np
from scipy import optimize, special  # type: ignore

import exact_fields as exact
from boundary_elements import HardPolygons
from exact_fields import length
from scene import (HARD, OPEN, SOFT, Array, Dice, Medium, Patch, Scene, Shape, Wall, ball, box,
                   polygon)


def wave_number(dice: Dice, dimension: int, greatest: float) -> float:
    if dice.chance(0.15):
        return dice.magnitude(0.01, 1)
    return dice.magnitude(1, greatest if dimension == 2 else min(greatest / 4, 15))


def close_to(dice: Dice, value: float) -> float:
    return value * (1 + dice.choice((-1, 1)) * dice.magnitude(1e-4, 3e-2))


def admittance(dice: Dice) -> complex:
    return dice.magnitude(0.01, 3) * complex(1, dice.uniform(-1, 1))


def random_medium(dice: Dice, bound: float) -> Medium:
    density = dice.magnitude(1e-3, 1e3) if dice.chance(0.3) else dice.magnitude(0.4, 3)
    return Medium(bound, dice.magnitude(0.5, 3), density, dice.choice((0, 0, 0.003, 0.05)))


def box_size(dice: Dice, dimension: int, thinnest: float = 0.4) -> Array:
    return np.array([1] + [dice.magnitude(thinnest, 1) for _ in range(1, dimension)])


def near_sides(dice: Dice, size: Array) -> Array:
    shares = [dice.magnitude(1e-4, 0.1) if dice.chance(0.35) else dice.uniform(0.1, 0.5)
              for _ in size]
    return size * [dice.choice((share, 1 - share)) for share in shares]


def named(sides: Sequence[Wall]) -> dict[str, Wall]:
    return {f"side{i}": side for i, side in enumerate(sides)}


def open_box(dice: Dice, dimension: int) -> Scene:
    route = dice.choice(("box", "box", "C++", "mesh"))
    k = wave_number(dice, dimension, 40 if route == "mesh" else 200)
    size, loss = box_size(dice, dimension, 0.2), dice.choice((0, 0, 0, 0.02))
    sides = [side for _ in size for side in dice.sample([OPEN, dice.choice((HARD, SOFT, OPEN))], 2)]
    source = near_sides(dice, size)
    return Scene(route, k, 0 * size, size, exact.images(k * (1 - 1j * loss), size, sides, source),
                 named(sides), [[box(0 * size, size)]], absorption=loss, source=source)


def guide(dice: Dice, route: str, size: Array, sides: list[Wall], first_axis: int) -> Scene:
    """Half of them are near a mode of the axes from the first on."""
    k = wave_number(dice, len(size), 80 if route in ("box", "C++") else 30)
    if dice.chance(0.5):
        numbers = [exact.mode_numbers(size[axis], sides[2 * axis:2 * axis + 2], 30)
                   for axis in range(first_axis, len(size))]
        modes = np.sqrt(sum(np.meshgrid(*np.square(numbers)))).ravel()
        k = close_to(dice, modes[np.where(modes > 0, abs(modes - k), np.inf).argmin()])
    loss = dice.magnitude(1e-4, 0.05) if dice.chance(0.35) else 0
    if not loss and dice.chance(0.3):
        sides[0] = admittance(dice)
    source, shape = near_sides(dice, size), box(0 * size, size)
    return Scene(route, k, 0 * size, size,
                 exact.modal_sum(k * (1 - 1j * loss), size, sides, source), named(sides), [[shape]],
                 bodies=[shape], absorption=loss, source=source,
                 can_turn=OPEN not in sides and route in ("mesh", "surfaces"))


def room(dice: Dice, dimension: int) -> Scene:
    sides: list[Wall] = [dice.choice((HARD, HARD, SOFT)) for _ in range(2 * dimension)]
    route = dice.choice(("box", "C++", "mesh", "surfaces")[:6 - dimension])
    return guide(dice, route, box_size(dice, dimension), sides, 0)


def duct(dice: Dice, dimension: int) -> Scene:
    sides = [dice.choice((OPEN, OPEN, HARD, SOFT)), OPEN]
    sides += [dice.choice((HARD, HARD, SOFT)) for _ in range(2 * dimension - 2)]
    return guide(dice, dice.choice(("box", "box", "C++", "mesh")),
                 box_size(dice, dimension, 0.1 if dimension == 2 else 0.3), sides, 1)


def source_or_wave(dice: Dice, source: Array) -> tuple[Optional[Array], Optional[Array]]:
    return (source, None) if dice.chance(0.5) else (None, dice.direction(len(source)))


def round_body(dice: Dice, dimension: int, route: str, radius: float, wall: Wall,
               media: list[Medium]) -> Scene:
    k = wave_number(dice, dimension, 100 if route == "surfaces" else 30)
    distance = radius + (0.48 - radius) * dice.magnitude(0.02, 1)
    source, direction = source_or_wave(dice, distance * dice.direction(dimension))
    series = exact.RoundScatterer(k, radius, wall, media, source, direction)

    # The elements in a thin coat would fold if they were much longer than this.
    angle = dice.uniform(0.2, 0.6) if dimension == 2 else dice.uniform(0.5, 0.8)
    if len(media) == 2:
        angle = min(angle, math.sqrt(1 - media[1].bound / radius))
    corner, is_round = np.full(dimension, 0.5), route == "mesh" and dice.chance(0.5)
    outer = ball(dimension, 0.5, "outer", angle) if is_round else box(-corner, corner)
    shapes = [outer] + ([ball(dimension, medium.bound, "", angle) for medium in media]
                        or [ball(dimension, radius, "wall", angle)])
    walls = {name: OPEN for name in outer.names} | ({} if media else {"wall": wall})
    return Scene(route, k, -corner, corner, series.field, walls,
                 [shapes[i:i + 2] for i in range(1 + len(media))],
                 lambda x: ((length(x) > (0 if media else 1.01 * radius))
                            & (length(x) < (0.47 if is_round else np.inf))),
                 bodies=shapes[1:], media=media, media_are_round=True, source=source,
                 direction=direction, far_field=series.far_field if dice.chance(0.5) else None,
                 can_turn=is_round or route == "surfaces",
                 finest_accuracy=1e-4 if route in ("box", "C++") else 1e-5)


def obstacle(dice: Dice, dimension: int) -> Scene:
    radius = dice.magnitude(0.002, 0.1) if dice.chance(0.25) else dice.uniform(0.1, 0.35)
    return round_body(dice, dimension, dice.choice(("mesh", "surfaces")), radius,
                      dice.choice((HARD, SOFT, admittance(dice))), [])


def inclusion(dice: Dice, dimension: int) -> Scene:
    route = dice.choice(("mesh", "mesh", "mesh", "box", "box", "C++") if dimension == 2
                        else ("mesh",))

    # A function in C++ can only be sampled, so it is not asked to show specks and thin coats.
    is_speck = route != "C++" and dice.chance(0.3)
    radius = dice.magnitude(0.002, 0.1) if is_speck else dice.uniform(0.1, 0.35)
    media = [random_medium(dice, radius)]
    if dice.chance(0.3):
        coat = dice.magnitude(0.01 if dimension == 2 and route != "C++" else 0.3, 0.5)
        media.append(random_medium(dice, radius * (1 - coat)))
    return round_body(dice, dimension, route, radius, OPEN, media)


def cavity(dice: Dice, dimension: int) -> Scene:
    wall, order = dice.choice((HARD, SOFT)), dice.randrange(8 if dimension == 2 else 3)

    def at_rim(z: Array) -> Array:
        own, following = (special.jv(order + dimension / 2 - 1 + i, z) for i in (0, 1))
        return own if wall == SOFT else order / z * own - following

    grid = np.arange(1, 20 if dimension == 2 else 6.5, 0.1)
    start = dice.choice(list(grid[at_rim(grid) * at_rim(grid + 0.1) < 0]))
    k = close_to(dice, 2 * optimize.brentq(at_rim, start, start + 0.1))
    loss = dice.magnitude(1e-4, 0.02) if dice.chance(0.3) else 0
    if wall == HARD and not loss and dice.chance(0.4):
        wall = admittance(dice) / 30
    source = 0.5 * (1 - dice.magnitude(0.02, 0.9)) * dice.direction(dimension)
    corner = np.full(dimension, 0.5)
    shape = ball(dimension, 0.5, "wall", dice.uniform(0.15 if dimension == 2 else 0.4, 0.6))
    return Scene(dice.choice(("mesh", "mesh", "surfaces")), k, -corner, corner,
                 exact.round_cavity(k * (1 - 1j * loss), 0.5, wall, source), {"wall": wall},
                 [[shape]], lambda x: length(x) < 0.49, bodies=[shape], absorption=loss,
                 source=source, can_turn=True)


def wedge(dice: Dice, _: int) -> Scene:
    """What lies between two rays in a square around their apex."""
    angle = dice.magnitude(0.1, 0.75) if dice.chance(0.6) else dice.uniform(0.85, 6.2)
    k, walls = wave_number(dice, 2, 60 if angle < 0.8 else 20), dice.choices((HARD, SOFT), k=2)
    if SOFT in walls and angle < 0.8:
        # Far below the cut-off, the field would hide between the points that judge it.
        k = max(k, 2 / angle)
    rays = [0] + [ray for ray in np.pi * np.arange(0.25, 2, 0.5) if ray < angle] + [angle]
    ends = np.transpose([np.cos(rays), np.sin(rays)])
    corners = np.vstack([[0, 0], np.round(ends / abs(ends).max(1)[:, None], 15)])
    shape = polygon(list(corners), ["first"] + ["outer"] * (len(rays) - 1) + ["second"])
    ray = near_sides(dice, np.array([angle]))[0]
    distance = dice.uniform(0.3 if angle < 0.8 else 0.05, 0.9)
    source = distance * np.array([math.cos(ray), math.sin(ray)])
    return Scene("mesh", k, corners.min(0), corners.max(0), exact.wedge(k, angle, walls, source),
                 {"first": walls[0], "second": walls[1], "outer": OPEN}, [[shape]],
                 lambda x: exact.polar_angle(x) < angle, source=source)


def layers(dice: Dice, dimension: int) -> Scene:
    route = dice.choice(("box", "box", "C++", "mesh"))
    k, size = wave_number(dice, dimension, 30 if route == "mesh" else 80), box_size(dice, dimension)
    thinnest = {"box": 1e-5, "C++": 1e-3, "mesh": 1e-3 if dimension == 2 else 0.05}[route]
    heights = [size[-1] * dice.uniform(0.65, 0.8)]
    for _ in range(dice.randrange(4)):
        heights.append(heights[-1] - size[-1] * dice.magnitude(thinnest, 0.2))
    media = [random_medium(dice, height) for height in heights]
    if len(media) > 1 and dice.chance(0.5):
        media[-1] = Medium(heights[-1], 1, 1)
    sides: list[Wall] = [OPEN] * (2 * dimension)
    sides[-2] = dice.choice((OPEN, OPEN, HARD, SOFT))
    tilt = dice.uniform(0, 1.4)
    direction: Array = np.append(math.sin(tilt) * dice.direction(dimension - 1), -math.cos(tilt))
    source = size * dice.point([0.05] * (dimension - 1) + [0.88], [0.98] * dimension)
    source, direction = (source, None) if dice.chance(0.6) else (None, direction)
    slabs = [box(np.append(0 * size[1:], bottom), np.append(size[:-1], top))
             for top, bottom in zip([size[-1], *heights], [*heights, 0])]
    for above, below in zip(slabs, slabs[1:]):
        above.names[-2] = below.names[-1] = ""
    return Scene(route, k, 0 * size, size,
                 exact.flat_layers(k, media, sides[-2], source, direction), named(sides),
                 [[slab] for slab in slabs], media=media, source=source, direction=direction)


def narrow_source(dice: Dice, dimension: int) -> Scene:
    """A narrow source, often beside a wide one that could hide it."""
    k, size = wave_number(dice, dimension, 60), box_size(dice, dimension, 0.6)
    widths = [dice.magnitude(1e-4 if dimension == 2 else 3e-3, 0.02)]
    widths += [dice.uniform(0.015, 0.03)] * dice.randrange(2)
    patches = [Patch(dice.point(0.35 * size, 0.65 * size), width, dice.uniform(0.5, 2))
               for width in widths]
    scene = Scene(dice.choice(("box", "box", "box", "mesh")), k, 0 * size, size,
                  exact.gaussian_sources(k, patches), named([OPEN] * (2 * dimension)),
                  [[box(0 * size, size)]])
    if dice.chance(0.5):
        scene.volume_sources = patches
        scene.contains = lambda x: np.all([length(x - patch.center) > 6.5 * patch.width
                                           for patch in patches], axis=0)
    else:
        for patch in patches:
            patch.center[-1] = 0
        scene.walls[f"side{2 * dimension - 2}"] = HARD
        scene.pistons, scene.reference = patches, exact.baffled_pistons(k, patches)
    return scene


def is_within(shapes: Sequence[Shape], points: Array) -> Array:
    """By the winding number."""
    rays = np.array([edge for shape in shapes for edge in shape.faces]) - points[:, None, None]
    ends = rays[..., 0] + 1j * rays[..., 1]
    return abs(np.angle(ends[..., 1] / ends[..., 0]).sum(1)) > np.pi


def rectangle(left: float, right: float, bottom: float, top: float) -> Shape:
    return polygon([(left, bottom), (right, bottom), (right, top), (left, top)])


def mirrored(upper_half: Sequence[tuple[float, float]]) -> Shape:
    return polygon([*upper_half, *((x, -y) for x, y in reversed(upper_half))])


def slit(dice: Dice, _: int) -> Scene:
    """Two plates with a gap, or a resonator with a narrow mouth."""
    k, corner = wave_number(dice, 2, 40), np.full(2, 0.5)
    gap, wall, a = dice.magnitude(5e-4, 0.03), dice.magnitude(0.008, 0.05), dice.uniform(0.15, 0.3)
    if dice.chance(0.4):
        bodies = [rectangle(0, wall, gap, a), rectangle(0, wall, -0.35, -gap)]
    else:
        b = a - wall
        bodies = [polygon([(a, a), (-a, a), (-a, gap), (-b, gap), (-b, b), (b, b), (b, -b),
                           (-b, -b), (-b, -gap), (-a, -gap), (-a, -a), (a, -a)])]
        if dice.chance(0.5):
            # Roughly Helmholtz's resonance.
            inertia = wall / (2 * gap) + 2 / math.pi * math.log(2 * a / gap)
            k = dice.uniform(0.85, 1.15) / (2 * b * math.sqrt(inertia))
    source, direction = source_or_wave(dice, dice.point((-0.48, -0.4), (-0.32, 0.4)))
    solver = HardPolygons(k, bodies, [] if source is None else [source],
                          lambda x: exact.incoming(k, source, direction, x))
    route = dice.choice(("mesh", "surfaces"))
    return Scene(route, k, -corner, corner, solver.field, named([OPEN] * 4) | {"wall": HARD},
                 [[box(-corner, corner), *bodies]], lambda x: ~is_within(bodies, x), bodies=bodies,
                 source=source, direction=direction,
                 far_field=solver.far_field if dice.chance(0.3) else None,
                 quiet_place=((0.055, -0.09), (0.095, 0.09)), can_turn=route == "surfaces",
                 finest_accuracy=1e-4)


def barrier(dice: Dice, _: int) -> Scene:
    """It stands on hard ground, which mirrors it and the source."""
    k, t, height = wave_number(dice, 2, 100), dice.magnitude(5e-4, 0.01), dice.uniform(0.1, 0.3)
    body, source = rectangle(-t, t, -height, height), dice.point((-0.25, 0.005), (-0.03, 0.08))
    sources = [source, source * (1, -1)]
    solver = HardPolygons(k, [body], sources,
                          lambda x: sum(exact.incoming(k, own, None, x) for own in sources))
    air = polygon([(-0.3, 0), (-t, 0), (-t, height), (t, height), (t, 0), (0.7, 0), (0.7, 0.4),
                   (-0.3, 0.4)], ["side2", *["wall"] * 3, "side2", "side1", "side3", "side0"])
    return Scene(dice.choice(("mesh", "surfaces")), k, np.array([-0.3, 0]), np.array([0.7, 0.4]),
                 solver.field, named([OPEN, OPEN, HARD, OPEN]) | {"wall": HARD}, [[air]],
                 lambda x: ~is_within([body], x), bodies=[body], source=source,
                 quiet_place=((0.02, 0), (0.5, height / 2)), finest_accuracy=1e-4)


def two_rooms(dice: Dice, _: int) -> Scene:
    """A neck joins them."""
    k, gap, neck = wave_number(dice, 2, 25), dice.magnitude(1e-3, 0.05), dice.magnitude(0.005, 0.1)
    left, right = dice.uniform(0.15, 0.3), dice.uniform(0.15, 0.3)
    shape = mirrored([(-0.5, left), (-neck, left), (-neck, gap), (neck, gap), (neck, right),
                      (0.5, right)])
    source = dice.point((-0.48, -0.14), (-0.12, 0.14))
    solver = HardPolygons(k, [shape], [source], lambda x: exact.incoming(k, source, None, x))
    return Scene(dice.choice(("mesh", "surfaces")), k, np.array([-0.5, -0.3]), np.array([0.5, 0.3]),
                 solver.field, {"wall": HARD}, [[shape]], lambda x: is_within([shape], x),
                 bodies=[shape], source=source, quiet_place=((0.12, -0.14), (0.48, 0.14)),
                 can_turn=True, finest_accuracy=1e-4)


# Each with its weight in 2D and in 3D.
FAMILIES: dict[str, tuple[Callable[[Dice, int], Scene], int, int]] = {
    "open-box": (open_box, 2, 3),
    "room": (room, 3, 3),
    "duct": (duct, 3, 2),
    "obstacle": (obstacle, 3, 3),
    "inclusion": (inclusion, 3, 1),
    "cavity": (cavity, 2, 2),
    "wedge": (wedge, 2, 0),
    "layers": (layers, 2, 1),
    "narrow-source": (narrow_source, 2, 1),
    "slit": (slit, 2, 0),
    "barrier": (barrier, 1, 0),
    "two-rooms": (two_rooms, 1, 0),
}
