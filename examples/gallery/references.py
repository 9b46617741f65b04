# SPDX-License-Identifier: LGPL-2.1-or-later
"""Solutions of the expansion chamber that share no code with dealpw."""

import cmath
import math


def plane_wave_loss(k: float, length: float, area_ratio: float) -> float:
    """The textbook transmission loss in dB, which leaves out all higher modes."""
    return 10 * math.log10(1 + ((area_ratio - 1 / area_ratio) * math.sin(k * length))**2 / 4)


def solve(rows: list[list[complex]]) -> list[complex]:
    """Gauss-Jordan elimination on rows that end with their right side."""
    for i in range(len(rows)):
        rows[i:] = sorted(rows[i:], key=lambda row: -abs(row[i]))
        pivot = [entry / rows[i][i] for entry in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def mode_matching_loss(k: float, length: float, narrow: float, wide: float,
                       n_modes: int = 16) -> float:
    """The transmission loss in dB of a centered chamber in a flat channel.

    The unknown is the slope in the opening, as a sum of the channel's even modes. The fields that
    are even and odd about the chamber's middle each give a reflection, and the transmitted wave
    is half their difference.
    """
    def modes(height: float, count: int) -> list[tuple[float, float, complex]]:
        across = [2 * math.pi * n / height for n in range(count)]
        return [(q, math.sqrt((2 if q else 1) / height), -1j * cmath.sqrt(q * q - k * k))
                for q in across]

    def integral(q: float) -> float:
        return 2 * math.sin(q * narrow / 2) / q if abs(q * narrow) > 1e-9 else narrow

    channel, chamber = modes(narrow, n_modes), modes(wide, round(n_modes * wide / narrow))
    overlaps = [[a * b * (integral(p - q) + integral(p + q)) / 2 for q, b, _ in chamber]
                for p, a, _ in channel]
    reflections = []
    for is_even in (True, False):
        value_by_slope = [(1 / cmath.tan(kx * length / 2) if is_even
                           else -cmath.tan(kx * length / 2)) / kx for _, _, kx in chamber]
        slopes = solve([[sum(a * z * b for a, z, b in zip(overlaps[i], value_by_slope, other))
                         - (i == j) / (1j * kx) for j, other in enumerate(overlaps)]
                        + [2 * (i == 0)] for i, (_, _, kx) in enumerate(channel)])
        reflections.append(1 + slopes[0] / (1j * k))
    return -20 * math.log10(abs(reflections[0] - reflections[1]) / 2)
