# SPDX-License-Identifier: LGPL-2.1-or-later
"""Sound-hard polygons, by collocation of u/2 = u₀ + ∫ u ∂G/∂n on graded panels.

That equation fails at the resonances of a body's inside, so bodies must be thinner than half a
wavelength. Points are complex numbers here.
"""

import itertools
from typing import Callable, Iterator, Sequence

import numpy as np
from scipy import special  # type: ignore

from exact_fields import far_green
from scene import Array, Shape


def as_complex(points: Array) -> Array:
    return points[..., 0] + 1j * points[..., 1]


class Panels:
    def __init__(self, k: float, edges: Array, sources: Array, effort: int) -> None:
        foci = np.concatenate([edges[:, 0], sources])
        thinnest = min(abs(a - b) for a in edges[:, 0] for b in edges[:, 0] if a != b)

        # On a thin wall, much longer panels would not feel their neighbors.
        longest = min(3 / k, 8 * abs(edges[:, 1] - edges[:, 0]).min())

        def graded(a: complex, b: complex) -> Iterator[tuple[complex, complex]]:
            distance = abs(foci - a - np.clip(((foci - a) / (b - a)).real, 0, 1) * (b - a)).min()
            if abs(b - a) < min(longest, max(3 * distance, thinnest * 0.03 / 4**effort)):
                yield a, b
            else:
                middle = a + (b - a) * (0.5 + 0.23 * (int(b in foci) - int(a in foci)))
                yield from graded(a, middle)
                yield from graded(middle, b)

        starts, ends = np.transpose([panel for a, b in edges for panel in graded(a, b)])
        self.k, self.centers, self.halves = k, (starts + ends) / 2, (ends - starts) / 2
        self.nodes, self.weights = special.roots_legendre(4 + 2 * effort)
        self.points = (self.centers[:, None] + np.outer(self.halves, self.nodes)).ravel()

    def double_layer(self, targets: Array) -> Array:
        """The matrix from the values at the nodes to the integral at the targets."""
        def kernel(half: float, along: Array, across: Array) -> Array:
            r = np.hypot(along, across) + 1e-30
            z = self.k * half * r
            return 0.25j * self.k * half * (special.j1(z) - 1j * special.y1(z)) * across / r

        powers = np.arange(len(self.nodes))
        to_monomials = np.linalg.inv(self.nodes[:, None]**powers)
        fine_nodes, fine_weights = special.roots_legendre(4 * len(powers) + 6)
        blocks = []
        for center, half in zip(self.centers, self.halves):
            local = ((targets - center) / half)[:, None]
            is_in_line = abs(local.imag * half)[:, 0] < 1e-13
            block = kernel(abs(half), local.real - self.nodes, local.imag) * self.weights
            block[is_in_line] = 0

            # Substituting a hyperbolic sine spreads out the kernel's peak below a near target.
            is_near = (abs(local[:, 0]) < 4) & ~is_in_line
            foot, height = local[is_near].real, local[is_near].imag
            low, high = (np.arcsinh((end - foot) / abs(height)) for end in (-1, 1))
            s = (high + low) / 2 + (high - low) / 2 * fine_nodes
            along = abs(height) * np.sinh(s)
            values = (kernel(abs(half), along, height) * abs(height) * np.cosh(s)
                      * (high - low) / 2 * fine_weights)
            block[is_near] = np.transpose([terms.sum(1) for terms in itertools.accumulate(
                [values] + [foot + along] * powers[-1], np.multiply)]) @ to_monomials
            blocks.append(block)
        return np.hstack(blocks)


class HardPolygons:
    """The fluid lies to the right of each edge. Panels are also graded towards the sources."""

    def __init__(self, k: float, polygons: Sequence[Shape], sources: Sequence[Array],
                 incident: Callable[[Array], Array]) -> None:
        self.k, self.incident, self.sources = k, incident, np.reshape(sources, (-1, 2))
        self.edges = as_complex(np.array([edge for shape in polygons for edge in shape.faces]))
        self.solutions: dict[int, tuple[Panels, Array, Array]] = {}

    def solve(self, effort: int) -> tuple[Panels, Array, Array]:
        """The panels, their nodes, and the field there."""
        if effort not in self.solutions:
            panels = Panels(self.k, self.edges, as_complex(self.sources), effort)
            nodes = np.stack([panels.points.real, panels.points.imag], axis=1)
            matrix = np.eye(len(nodes)) / 2 - panels.double_layer(panels.points)
            self.solutions[effort] = panels, nodes, np.linalg.solve(matrix, self.incident(nodes))
        return self.solutions[effort]

    def field(self, points: Array, effort: int) -> Array:
        panels, _, values = self.solve(effort)
        return self.incident(points) + panels.double_layer(as_complex(points)) @ values

    def far_field(self, directions: Array, effort: int) -> Array:
        panels, nodes, values = self.solve(effort)
        normals = np.outer(-1j * panels.halves, panels.weights).ravel()
        slopes = 1j * self.k * np.outer(as_complex(directions).conj(), normals).real
        return (far_green(self.k, directions, self.sources).sum(1)
                + (slopes * far_green(self.k, directions, nodes)) @ values)
