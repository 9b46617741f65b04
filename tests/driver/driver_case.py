# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the built driver, and reads what it writes."""

import base64
import csv
import json
import math
import os
import random
import struct
import subprocess
import tempfile
import unittest
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Optional, Sequence, Union
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples" / "parameters"
DRIVER = os.environ.get("DEALPW", str(ROOT / "build" / "release" / "dealpw"))

Point = tuple[float, ...]


@dataclass
class Result:
    status: int
    stdout: str
    stderr: str
    directory: Path

    @property
    def summary(self) -> Any:
        def refuse(name: str) -> None:
            raise ValueError(f"{name} is not JSON")

        return json.loads((self.directory / "summary.json").read_text("utf-8"),
                          parse_constant=refuse)

    @property
    def run(self) -> Any:
        (only,) = self.summary["runs"]
        return only

    def probes(self, run: int = 0) -> list[complex]:
        return [complex(*pair) for pair in self.summary["runs"][run]["probes"]]

    def table(self, name: str) -> list[dict[str, float]]:
        with open(self.directory / name, encoding="utf-8") as file:
            return [{key: float(value) for key, value in row.items()}
                    for row in csv.DictReader(file)]


class DriverTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name: str, content: Union[str, bytes]) -> Path:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def call(self, *arguments: str, ranks: int = 1,
             prepare: Optional[Callable[[], None]] = None) -> Result:
        """Run the driver in a new working directory."""
        launcher = [os.environ.get("MPIEXEC") or "mpirun", "-n", str(ranks)] if ranks > 1 else []
        work = Path(tempfile.mkdtemp(dir=self.folder))
        # Concurrent mpiruns race for a common scratch folder.
        done = subprocess.run([*launcher, DRIVER, *arguments], cwd=work, capture_output=True,
                              env={**os.environ, "TMPDIR": str(self.folder)},
                              encoding="utf-8", timeout=600, preexec_fn=prepare, check=False)
        return Result(done.returncode, done.stdout, done.stderr, work / "results")

    def solve(self, *inputs: Union[str, Path], ranks: int = 1, status: int = 0) -> Result:
        """Solve for a parameter file and `Name=value` overrides, by default without pictures."""
        arguments = ["--set", "Output/Formats=none"]
        for item in inputs:
            arguments += [str(item)] if isinstance(item, Path) else ["--set", item]
        result = self.call(*arguments, ranks=ranks)
        self.assertEqual(result.status, status, result.stdout + result.stderr)
        return result

    def refused(self, words: Sequence[str], *inputs: Union[str, Path], ranks: int = 1) -> None:
        """Expect one message with all the words, before any solve."""
        result = self.solve(*inputs, ranks=ranks, status=1)
        self.assertEqual(result.stderr.count("dealpw: error:"), 1, result.stderr)
        for word in words:
            self.assertIn(word, result.stderr)
        self.assertNotIn("set-up", result.stdout)
        self.assertFalse((result.directory / "summary.json").exists())

    def assert_close(self, values: Sequence[complex], expected: Iterable[complex],
                     bound: float) -> float:
        """Compare in the relative Euclidean norm, and return the error."""
        reference = list(expected)
        self.assertEqual(len(values), len(reference))
        error = math.sqrt(sum(abs(a - b)**2 for a, b in zip(values, reference))
                          / sum(abs(b)**2 for b in reference))
        self.assert_below(error, bound)
        return error

    def assert_below(self, error: float, bound: float) -> None:
        print(f"{self.id()}: {error:.1e} < {bound:.0e}", flush=True)
        self.assertLess(error, bound)


def random_points(count: int, lower: Point, upper: Point) -> list[Point]:
    generator = random.Random(1)
    return [tuple(generator.uniform(a, b) for a, b in zip(lower, upper)) for _ in range(count)]


def listed(points: Iterable[Point]) -> str:
    return "; ".join(", ".join(map(repr, point)) for point in points)


def probes_at(points: Iterable[Point]) -> str:
    return "Output/Probes=" + listed(points)


def read_vtu(path: Path) -> dict[str, list[float]]:
    """The point data of all pieces, with the coordinates as x, y and z, and as `area` the
    signed area of the first four corners of each cell."""
    def numbers(array: ElementTree.Element) -> tuple[Any, ...]:
        # A header of four 32-bit sizes, and one compressed block.
        data = zlib.decompress(base64.b64decode((array.text or "").strip()[24:]))
        code = {"Float32": "f", "Float64": "d", "Int32": "i"}[array.attrib["type"]]
        return struct.unpack(f"<{len(data) // struct.calcsize(code)}{code}", data)

    arrays: dict[str, list[float]] = {"area": []}
    for piece in ElementTree.parse(path).iter("Piece"):
        for array in piece.findall("Points/DataArray") + piece.findall("PointData/DataArray"):
            values = numbers(array)
            names = [array.attrib["Name"]] if "Name" in array.attrib else list("xyz")
            for i, name in enumerate(names):
                arrays.setdefault(name, []).extend(values[i::len(names)])
        x, y = (arrays[axis][-int(piece.attrib["NumberOfPoints"]):] for axis in "xy")
        corners = numbers(piece.findall("Cells/DataArray")[0])
        step = len(corners) // int(piece.attrib["NumberOfCells"])
        arrays["area"] += [((x[c] - x[a]) * (y[d] - y[b]) - (x[d] - x[b]) * (y[c] - y[a])) / 2
                           for a, b, c, d in zip(*(corners[i::step] for i in range(4)))]
    return arrays


def read_png(path: Path) -> list[list[tuple[int, ...]]]:
    """The rows of an 8-bit RGB image."""
    data = path.read_bytes()
    width, height = struct.unpack(">II", data[16:24])
    packed, position = b"", 8
    while position < len(data):
        size, kind = struct.unpack_from(">I4s", data, position)
        if kind == b"IDAT":
            packed += data[position + 8:position + 8 + size]
        position += size + 12

    raw, stride = zlib.decompress(packed), 3 * width + 1
    rows, above = [], [0] * (stride + 2)
    for y in range(height):
        method, row = raw[y * stride], [0, 0, 0, *raw[y * stride + 1:(y + 1) * stride]]
        for i in range(3, len(row) if method else 0):
            a, b, c = row[i - 3], above[i], above[i - 3]
            paeth = min((abs(b - c), 0, a), (abs(a - c), 1, b), (abs(a + b - 2 * c), 2, c))[2]
            row[i] = (row[i] + (0, a, b, (a + b) // 2, paeth)[method]) % 256
        rows.append([tuple(row[i:i + 3]) for i in range(3, len(row), 3)])
        above = row
    return rows
