#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints the monopoles of the quarter y, z > 0 of a focused bowl: bowl.py > bowl.csv."""

import math

RADIUS = 0.064
APERTURE = 0.064
FREQUENCY = 5e5
DENSITY = 1000
SPEED = 1500
VELOCITY = 0.04


def table(frequency: float = FREQUENCY) -> str:
    """A sheet of the strength 2iωρv, by Gauss's two-point rule on bands of 0.7 wavelengths."""
    wavelength = SPEED / frequency
    rim = math.asin(APERTURE / 2 / RADIUS)
    bands = math.ceil(RADIUS * rim / (0.7 * wavelength))
    rows = ["x,y,z,re,im"]
    for band in range(bands):
        for offset in (-1, 1):
            polar = rim * (band + 0.5 + offset / math.sqrt(12)) / bands
            ring = RADIUS * math.sin(polar)
            count = math.ceil(math.pi / 2 * ring / (0.6 * wavelength)) + 1
            area = RADIUS * rim / (2 * bands) * math.pi / 2 * ring / count
            strength = 2 * (2 * math.pi * frequency) * DENSITY * VELOCITY * area
            for i in range(count):
                azimuth = math.pi / 2 * (i + 0.5) / count
                rows.append(f"{RADIUS * (1 - math.cos(polar)):.8f},{ring * math.cos(azimuth):.8f},"
                            f"{ring * math.sin(azimuth):.8f},0,{strength:.6g}")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    print(table(), end="")
