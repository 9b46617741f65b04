# SPDX-License-Identifier: LGPL-2.1-or-later
"""Images, modal sums, series and integrals, for the time factor exp(+iωt)."""

import itertools
from typing import Optional, Sequence

import numpy as np
from scipy import special  # type: ignore

from scene import HARD, OPEN, Array, Medium, Patch, Reference, Wall


def length(vectors: Array) -> Array:
    return np.linalg.norm(vectors, axis=-1)


def green(dimension: int, k: complex, r: Array) -> Array:
    if dimension == 2:
        return -0.25j * special.hankel2(0, k * r)
    return np.exp(-1j * k * r) / (4 * np.pi * r)


def far_green(k: complex, directions: Array, sources: Array) -> Array:
    factor = 1 / np.sqrt(8j * np.pi * k) if directions.shape[1] == 2 else 1 / (4 * np.pi)
    return factor * np.exp(1j * k * directions @ sources.T)


def incoming(k: complex, source: Optional[Array], direction: Optional[Array], x: Array) -> Array:
    if source is None:
        return np.exp(-1j * k * x @ direction)
    return green(len(source), k, length(x - source))


def decaying_root(square: Array) -> Array:
    root = np.sqrt(square + 0j)
    return np.where(root.imag > 0, -root, root)


def mirror_sign(wall: Wall) -> int:
    return 1 if wall == HARD else -1


def images(k: complex, size: Array, sides: Sequence[Wall], source: Array) -> Reference:
    """A box with at most one wall across each axis."""
    along_axes = [[(x, 1)] + [(2 * end * size[axis] - x, mirror_sign(sides[2 * axis + end]))
                              for end in (0, 1) if sides[2 * axis + end] is not OPEN]
                  for axis, x in enumerate(source)]
    mirrored = [np.transpose(image) for image in itertools.product(*along_axes)]
    return lambda points, _: sum(np.prod(signs) * green(len(size), k, length(points - position))
                                 for position, signs in mirrored)


def mode_numbers(width: float, ends: Sequence[Wall], count: int) -> Array:
    return (np.arange(count) + sum(end != HARD for end in ends) / 2) * np.pi / width


def modal_sum(k: complex, size: Array, sides: Sequence[Wall], source: Array) -> Reference:
    """A room or duct with any two ends along x, and hard or soft walls across it."""
    def field(points: Array, effort: int) -> Array:
        squares, modes = np.zeros(1), np.ones((len(points), 1))
        for axis in range(1, len(size)):
            ends = sides[2 * axis:2 * axis + 2]
            numbers = mode_numbers(size[axis], ends, (1 + effort) * (300 if len(size) == 2 else 22))
            shape: Array = np.cos if ends[0] == HARD else np.sin
            factors = (shape(points[:, [axis]] * numbers) * shape(source[axis] * numbers)
                       * np.where(numbers > 0, 2, 1) / size[axis])
            squares = np.add.outer(squares, numbers**2).ravel()
            modes = (modes[:, :, None] * factors[:, None, :]).reshape(len(points), -1)
        q = decaying_root(k**2 - squares)
        left, right = (0 if end is None else (q - k * end) / (q + k * end) for end in sides[:2])
        apart, added, trip = abs(points[:, :1] - source[0]), points[:, :1] + source[0], 2 * size[0]
        waves = sum(factor * np.exp(-1j * q * path) for factor, path in (
            (1, apart), (left, added), (right, trip - added), (left * right, trip - apart)))
        return (modes * waves) @ (1 / (2j * q * (1 - left * right * np.exp(-1j * q * trip))))
    return field


class Radial:
    """The regular and outgoing solutions J and H of each order, at the radii r.

    They are z^(1 - d/2) times Bessel functions of z = kr. High orders would overflow, so this
    keeps their logarithms, and the derivatives of those with respect to r.
    """

    def __init__(self, dimension: int, count: int, k: complex, r: Array) -> None:
        z, shift = k * np.atleast_1d(r) + 0j, dimension / 2 - 1
        first = special.hankel2(shift, z)
        h_ratios = [special.hankel2(shift + 1, z) / first]
        j_ratios: list[Array] = [0 * z]
        for n in range(1, count):
            h_ratios.append(2 * (n + shift) / z - 1 / h_ratios[-1])
        for n in range(count + int(1.3 * abs(z).max(initial=0)) + 30, 0, -1):
            j_ratios.append(1 / (2 * (n + shift) / z - j_ratios[-1]))
        h, j = np.transpose(h_ratios), np.transpose(j_ratios[::-1][:count])
        z, orders = z[:, None], np.arange(count)
        self.log_h = np.log(first[:, None] / z**shift) + np.cumsum(np.log(h), axis=1) - np.log(h)
        self.log_j = np.log(-2j / (np.pi * z**(dimension - 1) * (j - h))) - self.log_h
        self.slope_h, self.slope_j = k * (orders / z - h), k * (orders / z - j)

    def log_echo(self, slope: Array) -> Array:
        """log(b), where J + bH has this logarithmic derivative."""
        return np.log((slope - self.slope_j) / (self.slope_h - slope)) + self.log_j - self.log_h


def harmonics(count: int, points: Array, axis: Array) -> Array:
    """The angular factors in the expansion of a unit source's field, apart from k^(d - 2)."""
    cosine = np.clip(points @ axis / length(points) / length(axis), -1, 1)
    orders = np.arange(count)
    if len(axis) == 2:
        return -0.25j * np.where(orders, 2, 1) * np.cos(np.outer(np.arccos(cosine), orders))
    return -0.125j * (2 * orders + 1) * special.eval_legendre(orders, cosine[:, None])


class RoundScatterer:
    """Concentric media, or else a wall of the given radius."""

    def __init__(self, k: float, radius: float, wall: Wall, media: Sequence[Medium],
                 source: Optional[Array], direction: Optional[Array]) -> None:
        self.k, self.radius, self.wall, self.source, self.direction = (
            k, radius, wall, source, direction)
        self.media = [Medium(np.inf, 1, 1), *media]
        self.axis: Array = direction if source is None else source
        self.dimension = len(self.axis)

    def coefficients(self, count: int) -> list[tuple[Array, Array]]:
        """The logarithms of the factors on J and on H in each medium, from the outside in."""
        def radial(medium: Medium, r: float) -> Radial:
            return Radial(self.dimension, count, medium.wave_number(self.k), r)

        def value_and_flux(medium: Medium, r: float, echo: Array) -> tuple[Array, Array]:
            at = radial(medium, r)
            share = np.exp(echo + at.log_h - at.log_j)
            return (at.log_j + np.log(1 + share),
                    (at.slope_j + share * at.slope_h) / (1 + share) / medium.density)

        echoes = [-np.inf if self.wall is None else
                  radial(self.media[0], self.radius).log_echo(1j * self.k * self.wall)]
        steps: list[Array] = []
        for outer, inner in reversed(list(zip(self.media, self.media[1:]))):
            value, flux = value_and_flux(inner, inner.bound, echoes[0])
            echoes.insert(0, radial(outer, inner.bound).log_echo(flux * outer.density))
            steps.insert(0, value_and_flux(outer, inner.bound, echoes[0])[0] - value)
        if self.source is None:
            factor = 4j * (2 if self.dimension == 3 else 1) * (np.pi / 2)**(self.dimension / 2 - 1)
            amplitude = np.log(factor) - 0.5j * np.pi * np.arange(count)
        else:
            amplitude = (radial(self.media[0], length(self.source)).log_h
                         + (self.dimension - 2) * np.log(self.k))
        return [(own, own + echo)
                for own, echo in zip(itertools.accumulate([amplitude, *steps]), echoes)]

    def count(self, effort: int) -> int:
        return int(1.5 * self.k * self.radius) + effort * (20 if self.source is None else 200)

    def field(self, points: Array, effort: int) -> Array:
        count, r = self.count(effort), length(points)
        layer = sum(r < medium.bound for medium in self.media) - 1
        values = np.where(layer == 0, incoming(self.k, self.source, self.direction, points), 0)
        for i, (regular, outgoing) in enumerate(self.coefficients(count)):
            at = Radial(self.dimension, count, self.media[i].wave_number(self.k), r[layer == i])
            terms = np.exp(outgoing + at.log_h) + (np.exp(regular + at.log_j) if i else 0)
            values[layer == i] += (terms * harmonics(count, points[layer == i], self.axis)).sum(1)
        return values

    def far_field(self, directions: Array, effort: int) -> Array:
        count, power = self.count(effort), (self.dimension - 1) / 2
        terms = np.exp(self.coefficients(count)[0][1] + 0.5j * np.pi * (np.arange(count) + power))
        echo = (terms * harmonics(count, directions, self.axis)).sum(1)
        own = 0 if self.source is None else far_green(self.k, directions, self.source)
        return own + np.sqrt(2 / np.pi) / self.k**power * echo


def round_cavity(k: complex, radius: float, wall: complex, source: Array) -> Reference:
    def field(points: Array, effort: int) -> Array:
        dimension, count = len(source), int(abs(k) * radius) + 200 * effort
        rim, origin, at = (Radial(dimension, count, k, r)
                           for r in (radius, length(source), length(points)))
        terms = np.exp(origin.log_j + at.log_j - rim.log_echo(-1j * k * wall))
        return (incoming(k, source, None, points)
                + k**(dimension - 2) * (terms * harmonics(count, points, source)).sum(1))
    return field


def polar_angle(points: Array) -> Array:
    return np.arctan2(points[..., 1], points[..., 0]) % (2 * np.pi)


def wedge(k: float, angle: float, walls: Sequence[Wall], source: Array) -> Reference:
    """The visible images and Macdonald's integral for the wave from the apex, in 2D.

    Four mirrored sources have the period 4 × angle, whichever of the walls are hard or soft.
    """
    first, second = map(mirror_sign, walls)
    r0, start, period = length(source), polar_angle(source), 4 * angle
    order, turns = 2 * np.pi / period, int(np.pi / period) + 2

    def field(points: Array, effort: int) -> Array:
        def wave(cosine: Array) -> Array:
            r = length(points)[:, None]
            return np.nan_to_num(green(2, k, np.sqrt(r**2 + r0**2 - 2 * r * r0 * cosine)))

        # The path leaves the real axis, so that the integrand decays.
        step = 0.25 / (1 + effort)
        t = np.exp(np.arange(-22 - 3 * effort, np.log(min(33, 40 / order)), step))
        path, weights = t - 1j * np.arctan(t), step * t * (1 - 1j / (1 + t**2))
        from_apex = wave(-np.cosh(path)) * weights
        total = np.zeros(len(points), complex)
        for sign, image in ((1, start), (first, -start), (second, 2 * angle - start),
                            (first * second, 2 * angle + start)):
            apart = polar_angle(points)[:, None] - image
            around = apart + period * np.arange(-turns, turns + 1)
            total += sign * (wave(np.cos(around)) * (abs(around) < np.pi)).sum(1)
            for phase in (order * (np.pi + apart), order * (np.pi - apart)):
                kernel = np.sin(phase) / (np.sinh(order * path / 2)**2 + np.sin(phase / 2)**2)
                total -= sign * order / (4 * np.pi) * (from_apex * kernel).sum(1)
        return total
    return field


def layer_response(k: float, media: Sequence[Medium], floor: Wall, along: Array,
                   heights: Array) -> Array:
    """For each height and each wave number along the layers, the response to a wave from above.

    That wave is 1 on the first layer, and is left out above it. The last medium is endless, or
    ends on a floor at the height 0.
    """
    bottoms = [medium.bound for medium in media[1:]] + [0]
    normal = [decaying_root(medium.wave_number(k)**2 - along**2) for medium in media]
    flux = 1j * normal[-1] / media[-1].density if floor is None else 1j * k * floor
    echoes: list[Array] = []
    for medium, bottom, q in reversed(list(zip(media, bottoms, normal))):
        own = 1j * q / medium.density
        echoes.insert(0, (own - flux) / (own + flux))
        returned = echoes[0] * np.exp(-2j * q * (medium.bound - bottom))
        flux = own * (1 - returned) / (1 + returned)

    q = decaying_root(k**2 - along**2)
    at_top = 2j * q / (1j * q + flux)
    values = (at_top - 1) * np.exp(-1j * q * abs(heights[:, None] - media[0].bound))
    for medium, bottom, q, echo in zip(media, bottoms, normal, echoes):
        inside, thickness = (heights >= bottom) & (heights < medium.bound), medium.bound - bottom
        depth = np.array([0, thickness, *(medium.bound - heights[inside])])[:, None]
        profile = np.exp(-1j * q * depth) + echo * np.exp(-1j * q * (2 * thickness - depth))
        values[inside], at_top = at_top * profile[2:] / profile[0], at_top * profile[1] / profile[0]
    return values


def flat_layers(k: float, media: Sequence[Medium], floor: Wall, source: Optional[Array],
                direction: Array) -> Reference:
    """Under a plane wave, or under a point source by Sommerfeld's integral."""
    top = media[0].bound

    def from_wave(points: Array) -> Array:
        along = k * length(direction[None, :-1])
        return (layer_response(k, media, floor, along, points[:, -1])[:, 0]
                * np.exp(-1j * k * (points[:, :-1] @ direction[:-1] + top * direction[-1])))

    def from_source(points: Array, at: Array, effort: int) -> Array:
        # The path arches over the branch points and the poles of guided waves.
        lift, beyond = min(k / 2, 2), 1.5 * k / min(1, *(medium.speed for medium in media))
        corners = [0j, *np.arange(lift, beyond, lift) + 1j * lift, beyond + lift]
        while corners[-1].real < beyond + (12 + 4 * effort) / (at[-1] - top):
            corners.append(corners[-1] + min(0.4 * corners[-1].real, 6))
        nodes, weights = special.roots_legendre(4 + 3 * effort)
        halves = np.diff(corners)[:, None] / 2
        along = (np.array(corners[1:])[:, None] + halves * (nodes - 1)).ravel()
        q = decaying_root(k**2 - along**2)
        phases = np.outer(length(points[:, :-1] - at[:-1]), along)
        waves = np.cos(phases) if len(at) == 2 else special.jv(0, phases) * along / 2
        spectrum = np.exp(-1j * q * (at[-1] - top)) / (2j * np.pi * q) * (halves * weights).ravel()
        return (waves * layer_response(k, media, floor, along, points[:, -1])) @ spectrum

    return lambda points, effort: (
        incoming(k, source, direction, points) * (points[:, -1] >= top)
        + (from_wave(points) if source is None else from_source(points, source, effort)))


def baffled_pistons(k: float, pistons: Sequence[Patch]) -> Reference:
    """Strips or squares in a hard plane, by Rayleigh's integral."""
    def field(points: Array, effort: int) -> Array:
        dimension, total = points.shape[1], 0
        nodes, weights = special.roots_legendre(12 * (1 + effort))
        offsets = np.array([(*x, 0) for x in itertools.product(nodes, repeat=dimension - 1)])
        shares = np.prod(list(itertools.product(weights / 2, repeat=dimension - 1)), axis=1)
        for piston in pistons:
            distances = length(points[:, None] - piston.center - piston.width * offsets)
            total += 2 * piston.integral * green(dimension, k, distances) @ shares
        return total
    return field


def gaussian_sources(k: float, sources: Sequence[Patch]) -> Reference:
    """Outside its support, each acts as a point source times its Fourier transform."""
    return lambda points, _: sum(
        patch.integral * np.exp(-(k * patch.width)**2 / 2) * incoming(k, patch.center, None, points)
        for patch in sources)
