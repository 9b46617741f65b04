# SPDX-License-Identifier: LGPL-2.1-or-later
"""Solutions from textbooks, for the time factor exp(+iωt). They share no code with dealpw."""

import cmath
import math
from typing import Callable, Sequence

EULER = 0.5772156649015329


def bessel_j(count: int, x: float) -> list[float]:
    """J_0 to J_(count-1), by Miller's backward recurrence."""
    values = [0.0, 1.0]
    for n in range(count + int(1.5 * x) + 30, 0, -1):
        values.append(2 * n / x * values[-1] - values[-2])
        if abs(values[-1]) > 1e100:
            values = [value * 1e-100 for value in values]
    values.reverse()
    norm = values[0] + 2 * sum(values[2::2])
    return [value / norm for value in values[:count]]


def hankel(count: int, x: float) -> list[complex]:
    """H_n = J_n - iY_n, with Y_0 from Neumann's series and Y_1 from its derivative."""
    j = bessel_j(count + int(1.5 * x) + 30, x)
    log = math.log(x / 2) + EULER
    orders = range(1, len(j) // 2)
    y = [2 / math.pi * (log * j[0] - 2 * sum((-1)**k * j[2 * k] / k for k in orders)),
         2 / math.pi * (log * j[1] - j[0] / x
                        + sum((-1)**k * (j[2 * k - 1] - j[2 * k + 1]) / k for k in orders))]
    for n in range(1, count):
        y.append(2 * n / x * y[n] - y[n - 1])
    return [complex(j[n], -y[n]) for n in range(count)]


def derivative(values: Sequence[complex], n: int, x: float) -> complex:
    return n / x * values[n] - values[n + 1]


def point_source(k: float, source: Sequence[float], point: Sequence[float]) -> complex:
    r = math.dist(source, point)
    if len(point) == 3:
        return cmath.exp(-1j * k * r) / (4 * math.pi * r)
    return -0.25j * hankel(1, k * r)[0]


class Disc:
    """exp(-ikx) on the unit disc, which is 'soft', 'hard' or 'penetrable'."""

    def __init__(self, k: float, kind: str, speed: float = 1, density: float = 1) -> None:
        self.k, self.inner_k, self.count = k, k / speed, int(k) + 35
        j, h = bessel_j(self.count + 1, k), hankel(self.count + 1, k)
        inner = bessel_j(self.count + 1, self.inner_k)
        self.outside, self.inside = [], []
        for n in range(self.count):
            # On the rim, u and its radial derivative over k are in this ratio.
            value, slope = {"soft": (0, 1), "hard": (1, 0), "penetrable": (
                inner[n], derivative(inner, n, self.inner_k) / (speed * density))}[kind]
            a = ((slope * j[n] - value * derivative(j, n, k))
                 / (value * derivative(h, n, k) - slope * h[n]))
            self.outside.append(a)
            self.inside.append((j[n] + a * h[n]) / inner[n])

    def series(self, term: Callable[[int], complex], angle: float) -> complex:
        return sum((2 if n else 1) * term(n) * math.cos(n * angle) for n in range(self.count))

    def total(self, x: float, y: float) -> complex:
        r, angle = math.hypot(x, y), math.atan2(y, x)
        if r < 1:
            j = bessel_j(self.count, self.inner_k * r)
            return self.series(lambda n: (-1j)**n * self.inside[n] * j[n], angle)
        h = hankel(self.count, self.k * r)
        return (cmath.exp(-1j * self.k * x)
                + self.series(lambda n: (-1j)**n * self.outside[n] * h[n], angle))

    def far(self, angle: float) -> complex:
        return cmath.sqrt(2j / (math.pi * self.k)) * self.series(lambda n: self.outside[n], angle)


class SoftSphere:
    """exp(-ikx) on the sound-soft unit sphere."""

    def __init__(self, k: float) -> None:
        self.k, self.count = k, int(k) + 12
        self.weights = [-(2 * n + 1) * h.real / h for n, h in enumerate(self.spherical_hankel(k))]

    def spherical_hankel(self, x: float) -> list[complex]:
        h = [1j * cmath.exp(-1j * x) / x, (1j / x - 1) * cmath.exp(-1j * x) / x]
        for n in range(1, self.count - 1):
            h.append((2 * n + 1) / x * h[n] - h[n - 1])
        return h

    def legendre(self, t: float) -> list[float]:
        p = [1, t]
        for n in range(1, self.count - 1):
            p.append(((2 * n + 1) * t * p[n] - n * p[n - 1]) / (n + 1))
        return p

    def total(self, x: float, y: float, z: float) -> complex:
        r = math.hypot(x, y, z)
        h, p = self.spherical_hankel(self.k * r), self.legendre(x / r)
        return cmath.exp(-1j * self.k * x) + sum(
            (-1j)**n * self.weights[n] * h[n] * p[n] for n in range(self.count))

    def far(self, cosine: float) -> complex:
        return 1j / self.k * sum(w * p for w, p in zip(self.weights, self.legendre(cosine)))


def two_layers(k: float, angle: float, speed: float, density: float,
               point: Sequence[float]) -> complex:
    """A unit wave from y < 0, at an angle to the normal, on another material in y > 0."""
    x, y = point
    along, below = k * math.sin(angle), k * math.cos(angle)
    above = cmath.sqrt((k / speed)**2 - along**2).conjugate()
    reflection = (density * below - above) / (density * below + above)
    if y < 0:
        profile = cmath.exp(-1j * below * y) + reflection * cmath.exp(1j * below * y)
    else:
        profile = (1 + reflection) * cmath.exp(-1j * above * y)
    return cmath.exp(-1j * along * x) * profile


def duct(k: float, x: float, y: float) -> complex:
    """Example 1 of Peng, Wang and Shu, by Cramer's rule on their 2 x 2 system."""
    kx = cmath.sqrt(k**2 - (12 * math.pi)**2)
    c, d = (k - kx) * cmath.exp(-2j * kx), (k + kx) * cmath.exp(2j * kx)
    a1, a2 = -1j * d / (kx * (c + d)), 1j * c / (kx * (c + d))
    return math.cos(12 * math.pi * y) * (
        a1 * cmath.exp(-1j * kx * x) + a2 * cmath.exp(1j * kx * x))


def over_half_space(k: float, speed: float, density: float, height: float,
                    point: Sequence[float]) -> complex:
    """A line source at (0, height) over another material in y < 0, by Sommerfeld's integral.

    The path rises above the branch points on the real axis, so the integrand is smooth.
    """
    x, y = point
    total, step = 0j, k / 2000
    for i in range(int(30 / (y + height) / step)):
        t = (i + 0.5) * step
        lift = 0.2 * t * math.exp(-t / k)
        along, slope = complex(t, lift), complex(1, lift * (1 / t - 1 / k))
        above, below = (-1j * cmath.sqrt(along**2 - own**2) for own in (k, k / speed))
        reflection = (density * above - below) / (density * above + below)
        total += (reflection * cmath.exp(-1j * above * (y + height)) * cmath.cos(along * x)
                  / above * slope * step)
    return point_source(k, (0, height), point) + total / (2j * math.pi)


def stack_on_floor(omega: float, direction: Sequence[float],
                   stack: Sequence[Sequence[float]], point: Sequence[float]) -> complex:
    """A unit wave from above on layers (thickness, speed, density) over a hard floor at y = 0."""
    along = omega / stack[-1][1] * direction[0]

    def state(height: float) -> tuple[complex, complex]:
        u, flux = 1 + 0j, 0j
        for thickness, speed, density in stack:
            k, d = cmath.sqrt((omega / speed)**2 - along**2), max(0, min(thickness, height))
            u, flux = (u * cmath.cos(k * d) + flux * density / k * cmath.sin(k * d),
                       flux * cmath.cos(k * d) - u * k / density * cmath.sin(k * d))
            height -= thickness
        return u, flux

    top, down = sum(layer[0] for layer in stack), -omega / stack[-1][1] * direction[1]
    u, flux = state(top)
    incoming = (u + flux * stack[-1][2] / (1j * down)) / 2 * cmath.exp(-1j * down * top)
    return cmath.exp(-1j * along * point[0]) * state(point[1])[0] / incoming
