# SPDX-License-Identifier: LGPL-2.1-or-later
"""The peers read a parameter file as the program does, and reach the same field."""

import json
import os
import subprocess
from typing import Sequence

from driver_case import ROOT, DriverTest, listed, probes_at, random_points

PEER = os.environ.get("MESH_PEER", str(ROOT / "build/release/examples/benchmarks/mesh_peer"))

# Above y = 0.5, where no source lies.
PROBES = probes_at(random_points(20, (0, 0.6), (1, 1)))


def layer(cells: object, strength: object = "auto") -> tuple[str, str]:
    return (f"Boundary/Absorbing layer cells={cells}",
            f"Boundary/Absorbing layer strength={strength}")


class Peers(DriverTest):
    def call_peer(self, method: str, *overrides: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([PEER, method, *(f"--set={text}" for text in overrides)],
                              env={**os.environ, "TMPDIR": str(self.folder)}, capture_output=True,
                              encoding="utf-8", timeout=600, check=False)

    def peer(self, method: str, *overrides: str) -> list[complex]:
        done = self.call_peer(method, *overrides)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [complex(*pair) for pair in json.loads(done.stdout.splitlines()[-1])["probes"]]

    def driver(self, *overrides: str) -> list[complex]:
        result = self.solve("Accuracy=1e-4", *overrides)
        return [value for run in range(len(result.summary["runs"])) for value in result.probes(run)]

    def samples(self, *speeds: float) -> Sequence[str]:
        file = self.write("speeds.dat", "\n".join(map(str, speeds)))
        return f"Medium/File={file}", f"Medium/Samples=2, {len(speeds) // 2}"

    def test_walls_and_their_data(self) -> None:
        problem = ("Angular frequency=9", PROBES, "Boundary/Sound soft=0", "Boundary/Sound hard=2",
                   "Boundary/Impedance=3: 0.3, 0.2", "Boundary/Sound soft data=sin(pi*y)^2",
                   "Boundary/Sound hard data=0; x^2", "Boundary/Impedance data=k*x^2*y^2",
                   "Medium/Absorption=0.02")
        expected = self.driver(*problem)
        for method in ("mumps=8", "umfpack=8"):
            self.assert_close(self.peer(method, *problem, "Mesh/Cells=6, 5"), expected, 2e-4)

    def test_more_sources_than_one_batch_under_a_density_jump(self) -> None:
        problem = ("Angular frequency=9", PROBES, "Medium/Density=y < 0.5 ? 3 : 1",
                   "Medium/Wave speed=y < 0.5 ? 1.5 : 1", "Boundary/Sound soft=3",
                   "Sources/Points=" + listed(random_points(27, (0.2, 0.1), (0.8, 0.3))))
        self.assert_close(self.peer("mumps=7", *problem, "Mesh/Cells=8", *layer(8, 2)),
                          self.driver(*problem, *layer("auto")), 2e-4)

    def test_cells_that_do_not_follow_the_samples(self) -> None:
        problem = ("Angular frequency=9", PROBES, "Boundary/Impedance data=x*y",
                   *self.samples(1, 1.3, 0.9, 1.2, 1, 1.5))
        self.assert_close(self.peer("mumps=10", *problem, "Mesh/Cells=5, 7"),
                          self.driver(*problem), 2e-4)

    def test_random_speeds(self) -> None:
        problem = ("Angular frequency=9", PROBES, "Boundary/Impedance data=1", "Mesh/Cells=5, 4",
                   "Medium/Random speeds=1, 2")
        self.assert_close(self.peer("mumps=8", *problem), self.driver(*problem), 2e-4)

    def test_born_series_with_a_point_source_in_tiles(self) -> None:
        problem = ("Angular frequency=30", PROBES, "Sources/Points=0.3, 0.2",
                   *self.samples(1, 1.3, 0.9, 1.2, 1, 1.5))
        self.assert_close(self.peer("born", *problem, "Mesh/Cells=48", *layer(96, 0.2),
                                    "Solver/Tolerance=1e-4", "Solver/Maximum iterations=1000"),
                          self.peer("mumps=8", *problem, "Mesh/Cells=12", *layer(8, 2)), 3e-3)

    def test_refusals(self) -> None:
        wave = "Sources/Incident directions=1, 0"
        for words, method, *overrides in (
                ("given Cells", "mumps=2", "Mesh/Cells=auto"),
                ("no walls", "mumps=2", wave, "Boundary/Sound hard=1"),
                ("along the boundary", "mumps=2", wave, "Medium/Wave speed=1 + y", *layer(1)),
                ("layer on all sides", "born"),
                ("uniform density", "born", "Medium/Density=1 + y", *layer(4))):
            done = self.call_peer(method, "Mesh/Cells=4", "Frequency=1", *overrides)
            self.assertEqual(done.returncode, 1, words)
            self.assertIn(words, done.stderr)
