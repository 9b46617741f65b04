#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes a spheroid around the x axis as a binary STL file."""

import argparse
import math
import struct
from pathlib import Path


def write_spheroid(file: Path, length: float, radius: float, n_rings: int) -> None:
    """`length` and `radius` are the semi-axes. There are 2 n_rings (n_rings - 1) triangles."""
    def vertex(ring: int, step: int) -> tuple[float, float, float]:
        polar, turn = math.pi * ring / n_rings, 2 * math.pi * (step % n_rings) / n_rings
        across = radius * math.sin(polar) if 0 < ring < n_rings else 0
        return length * math.cos(polar), across * math.cos(turn), across * math.sin(turn)

    records = []
    for i in range(1, n_rings):
        for j in range(n_rings):
            for third in (vertex(i - 1, j), vertex(i + 1, j + 1)):
                records.append(struct.pack("<12fH", 0, 0, 0, *vertex(i, j), *vertex(i, j + 1),
                                           *third, 0))
    file.write_bytes(struct.pack("<80sI", b"spheroid", len(records)) + b"".join(records))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--length", type=float, default=0.07)
    parser.add_argument("--radius", type=float, default=0.01)
    parser.add_argument("--rings", type=int, default=160)
    options = parser.parse_args()
    write_spheroid(options.file, options.length, options.radius, options.rings)
