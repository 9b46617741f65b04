# SPDX-License-Identifier: LGPL-2.1-or-later
"""Results are never lost or mixed, and the program agrees with the system that it runs on."""

import json
import math
import os
import resource
import signal
import subprocess
from pathlib import Path
from typing import Callable, Optional

import closed_forms
from driver_case import DRIVER, DriverTest, Result, listed, random_points
from mesh_files import Mesh, blocks
from model_files import npy

SHOT = ("Angular frequency=5", "Sources/Points=0.3, 0.4", "Output/Probes=0.8, 0.8")
SHOTS = random_points(300, (0.1, 0.1), (0.7, 0.7))


class Directory(DriverTest):
    def setUp(self) -> None:
        super().setUp()
        self.results = self.folder / "results"
        self.here = f"Output/Directory={self.results}"

    def contents(self, folder: Path) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}

    def start(self, word: str, *settings: str) -> "subprocess.Popen[str]":
        """A run that has printed a line with this word."""
        process = subprocess.Popen([DRIVER, *(f"--set={item}" for item in (self.here, *settings))],
                                   stdout=subprocess.PIPE, encoding="utf-8",
                                   env={**os.environ, "TMPDIR": str(self.folder)})
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        next(line for line in process.stdout or () if word in line)
        return process

    def survey(self) -> "subprocess.Popen[str]":
        return self.start("field ", *SHOT, "Sources/Points=" + listed(SHOTS))

    def test_a_rerun_moves_the_earlier_files(self) -> None:
        self.solve(*SHOT, self.here, "Angular frequency=4, 5", "Output/Formats=vtu, npy",
                   "Output/Far field angles=4")
        first = self.contents(self.results)
        self.write("results/notes.txt", "mine")
        self.solve(*SHOT, self.here, "Output/Probes=5, 5", status=1)
        self.assertEqual(self.contents(self.results), {**first, "notes.txt": b"mine"})

        self.solve(*SHOT, self.here, "Output/Probes=", ranks=2)
        second = self.contents(self.results)
        self.assertEqual(sorted(second), ["notes.txt", "summary.json"])
        self.solve(*SHOT, self.here)
        self.assertEqual(self.contents(self.results / "earlier-001"), first)
        self.assertEqual(self.contents(self.results / "earlier-002"),
                         {"summary.json": second["summary.json"]})

        self.solve(*SHOT, self.here, "Output/Probes=", "Output/Overwrite=true")
        self.assertEqual(sorted(path.name for path in self.results.iterdir()),
                         ["earlier-001", "earlier-002", "notes.txt", "summary.json"])

        self.write("results/response.png", "a user's own")
        self.solve(*SHOT, self.here, "Output/Overwrite=true")
        self.assertEqual(self.contents(self.results / "earlier-003"),
                         {"response.png": b"a user's own"})

    def test_no_input_is_replaced(self) -> None:
        self.results.mkdir()
        probes = self.write("results/probes.csv", "x,y\n0.8,0.8\n")
        (self.folder / "link.csv").symlink_to(probes)
        for name in (probes, self.folder / "link.csv"):
            self.refused(["probes.csv", "input"], *SHOT, self.here, f"Output/Probe file={name}",
                         "Output/Overwrite=true")
        self.refused(["summary.json", "input"], self.write("results/summary.json", "{}"), self.here)
        self.assertEqual(self.contents(self.results),
                         {"probes.csv": b"x,y\n0.8,0.8\n", "summary.json": b"{}"})

    def test_a_second_program_is_refused_until_the_first_has_died(self) -> None:
        first = self.survey()
        self.refused(["another dealpw"], *SHOT, self.here, ranks=2)
        first.kill()
        first.wait()
        self.solve(*SHOT, self.here)
        self.assertEqual(sorted(self.contents(self.results)), ["probes.csv", "summary.json"])
        killed = json.loads((self.results / "earlier-001" / "summary.json").read_text())
        self.assertFalse(killed["complete"])

    def test_a_signal_keeps_the_finished_shots(self) -> None:
        for number in (signal.SIGTERM, signal.SIGHUP):
            process = self.survey()
            for _ in range(3):
                next(line for line in process.stdout or () if "field " in line)
            process.send_signal(number)
            self.assertEqual(process.wait(), -number)
            result = Result(0, "", "", self.results)
            rows = result.table("probes.csv")
            self.assertTrue(3 <= len(rows) == len(result.summary["runs"]) < len(SHOTS))
            self.assert_close([complex(row["re"], row["im"]) for row in rows],
                              (closed_forms.point_source(5, shot, (0.8, 0.8))
                               for shot in SHOTS[:len(rows)]), 1e-3)
            self.assertFalse(result.summary["complete"])
            self.assertIn("signal", result.summary["failures"][0])
            self.assertEqual(list(self.results.glob(".*")), [])
            self.assertEqual(list(self.folder.glob("dealpw-mpi*")), [])

    def test_inputs_that_change_during_a_sweep(self) -> None:
        # The absorption has the frequency in it, so that each one poses the problem anew.
        model = self.write("c.npy", npy([2] * 600 * 300, (600, 300)))
        mesh = self.write("box.msh", Mesh(blocks([(0, 0), (1, 0)], 2), 1).gmsh())
        process = self.start("assembly", "Angular frequency=1:1:8", f"Medium/File={model}",
                             f"Mesh/File={mesh}", "Medium/Absorption=0*f", "Boundary/Sound hard=3",
                             "Boundary/Impedance data=0; id == 1 ? 2*k : 0", "Directions=12",
                             "Output/Probes=0.7, 0.2", "Output/Formats=none")
        process.send_signal(signal.SIGSTOP)
        model.write_bytes(npy([1] * 10, (5, 2)))
        mesh.write_text("gone")
        process.send_signal(signal.SIGCONT)
        self.assertEqual(process.wait(), 0)
        self.assert_close([Result(0, "", "", self.results).probes(run)[0] for run in range(8)],
                          (complex(math.cos(0.35 * w), -math.sin(0.35 * w)) for w in range(1, 9)),
                          1e-4)


class System(DriverTest):
    def shot(self, prepare: Optional[Callable[[], None]]) -> Result:
        return self.call(*(f"--set={item}" for item in (*SHOT, "Output/Formats=none")),
                         prepare=prepare)

    def test_a_cap_on_memory_gives_the_field_or_a_refusal(self) -> None:
        statuses = set()
        for megabytes in range(100, 1500, 100):
            result = self.shot(
                lambda: resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2))
            statuses.add(result.status)
            if result.status == 0:
                self.assert_close(result.probes(),
                                  [closed_forms.point_source(5, (0.3, 0.4), (0.8, 0.8))], 1e-3)
                break
            self.assertIn("ulimit", result.stderr)
        self.assertEqual(statuses, {0, 1})

    def test_one_rank_under_mpirun_has_all_cores(self) -> None:
        environment = {name: value for name, value in os.environ.items() if "binding" not in name}
        alone = self.shot(None).summary["threads"]
        for options, threads in (((), alone), (("--bind-to", "hwthread"), 1)):
            subprocess.run([os.environ.get("MPIEXEC") or "mpirun", *options, "-n", "1", DRIVER,
                            *(f"--set={item}" for item in SHOT)], cwd=self.folder, check=True,
                           env={**environment, "TMPDIR": str(self.folder)}, capture_output=True)
            self.assertEqual(Result(0, "", "", self.folder / "results").summary["threads"], threads)
