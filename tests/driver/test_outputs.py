# SPDX-License-Identifier: LGPL-2.1-or-later
"""The files that the driver writes."""

import cmath
import math
import os
import resource
import signal
from unittest import mock

import closed_forms
from driver_case import EXAMPLES, DriverTest, Result, read_png, read_vtu

WAVE = ("Angular frequency=8*pi", "Directions=41", "Mesh/Cells=2", "Exact solution=plane wave")


class Outputs(DriverTest):
    def test_default_example(self) -> None:
        result = self.call(str(EXAMPLES / "default.prm"))
        self.assertEqual((result.status, result.stderr), (0, ""))
        self.assertEqual(sorted(path.name for path in result.directory.iterdir()),
                         ["field.png", "field.vtu", "probes.csv", "summary.json"])
        for phase in ("mesh", "assembly", "set-up", "solve"):
            self.assertIn(phase, result.stdout)

        summary, run = result.summary, result.run
        self.assertEqual((summary["format_version"], summary["complete"]), (1, True))
        layer = round(16 * run["layer_depth"])
        cells = (32 + 2 * layer) * (16 + layer)
        self.assertEqual((run["cells"], run["unknowns"]), (cells, cells * 25))
        self.assertIsNone(run["relative_l2_error"])
        self.assertEqual(run["levels"], len(run["bddc"]["levels"]) + 1)
        self.assertLess(run["relative_residual"], 1e-7)
        self.assertTrue(0.99 < run["lambda_min"] < run["lambda_max"])
        self.assertTrue(0 < run["edge_primal"] < run["coarse_size"] >= run["coarsest_size"])
        seconds = run["seconds"]
        self.assertGreater(seconds.pop("total"), sum(seconds.values()))
        self.assertGreater(run["peak_memory_bytes"], 16 * run["unknowns"])

    def test_vtu_shows_the_waves_in_large_cells(self) -> None:
        result = self.solve(*WAVE, "Output/Formats=vtu", "Solver/Subdomains=2, 1",
                            "Medium/Wave speed=2", "Angular frequency=16*pi", ranks=3)
        data = read_vtu(result.directory / "field.vtu")
        self.assertGreater(len({round(x, 5) for x in data["x"]}), 40)
        self.assert_close(list(map(complex, data["Re_u"], data["Im_u"])),
                          (cmath.exp(-8j * math.pi * (x * math.cos(1) + y * math.sin(1)))
                           for x, y in zip(data["x"], data["y"])), 1e-5)
        self.assertEqual({round(size, 3) for size in data["abs_u"]}, {1})
        self.assertEqual((set(data["speed"]), set(data["subdomain"])), ({2}, {0, 1}))

    def test_vtu_holds_the_source_and_leaves_out_the_layer(self) -> None:
        result = self.solve(EXAMPLES / "point-source.prm", "Output/Formats=vtu")
        data = {name: values[::37] for name, values in
                read_vtu(result.directory / "field.vtu").items()}
        self.assert_close(list(map(complex, data["Re_u"], data["Im_u"])),
                          (closed_forms.point_source(75, (0.46, 0.54), x)
                           for x in zip(data["x"], data["y"])), 1e-4)

    def test_scattered_field_cancels_the_wave_on_a_soft_disc(self) -> None:
        result = self.solve(EXAMPLES / "soft-disc.prm", "Angular frequency=8", "Directions=21",
                            "Mesh/Refinements=2", "Output/Formats=vtu, png")
        data = read_vtu(result.directory / "field.vtu")
        rim = [i for i, x in enumerate(zip(data["x"], data["y"])) if math.hypot(*x) < 1.00001]
        self.assertGreater(len(rim), 80)
        self.assert_close([complex(data["Re_scattered"][i], data["Im_scattered"][i]) for i in rim],
                          (-cmath.exp(-8j * data["x"][i]) for i in rim), 1e-3)
        self.assertIn("scattered.png", result.run["files"])

    def check_picture(self, result: Result, kx: float, ky: float, phase: float) -> None:
        """Expect cos(kx s + ky t + phase) in red and blue, in a frame of 800 x 800 pixels."""
        rows = read_png(result.directory / "field.png")
        top = next(y for y, row in enumerate(rows) if sum(max(p) < 60 for p in row) > 800) + 1
        left = next(x for x, pixel in enumerate(rows[top - 1]) if max(pixel) < 60
                    and max(rows[top + 40][x]) < 60) + 1
        for y in range(3, 800, 11):
            for x in range(3, 800, 11):
                red, _, blue = rows[top + y][left + x]
                u = math.cos(kx * (x + 0.5) / 800 + ky * (799.5 - y) / 800 + phase)
                if abs(u) > 0.1:
                    self.assertEqual(red > blue, u > 0, (x, y))
        for labels in (rows[:top - 3], rows[top + 810:]):
            self.assertGreater(sum(max(p) < 150 for row in labels for p in row), 100)

    def test_picture(self) -> None:
        result = self.solve(*WAVE, "Output/Formats=png", ranks=2)
        self.check_picture(result, 8 * math.pi * math.cos(1), 8 * math.pi * math.sin(1), 0)

    def test_slice_on_a_machine_without_fonts(self) -> None:
        cube = ("Dimension=3", "Angular frequency=7", "Directions=36", "Mesh/Cells=3",
                "Exact solution=plane wave", "Sources/Incident directions=2, 3, 6")
        no_fonts = self.write("fonts.conf", "<fontconfig/>")
        with mock.patch.dict(os.environ, FONTCONFIG_FILE=str(no_fonts)):
            result = self.solve(*cube, "Output/Formats=png", "Output/Slice=y = 0.3")
        self.check_picture(result, 2, 6, 0.9)
        self.refused(["Slice"], *cube, "Output/Slice=x = 2")

    def test_folder_that_cannot_be_written(self) -> None:
        blocked = self.write("file", "") / "results"
        self.refused(["output directory"], *WAVE, f"Output/Directory={blocked}", ranks=2)

    def test_a_full_disk_leaves_no_half_written_file(self) -> None:
        def limit_file_size() -> None:
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (8 << 20, 8 << 20))

        self.write("field.vtu", "the old result")
        full = self.call(*(f"--set={item}" for item in (
            *WAVE, f"Output/Directory={self.folder}", "Output/Samples per wavelength=200")),
            prepare=limit_file_size)
        self.assertEqual(full.status, 1)
        self.assertIn("cannot write", full.stderr)
        self.assertEqual([path.name for path in self.folder.iterdir() if path.is_file()],
                         ["summary.json"])
        self.assertIn("cannot write", (self.folder / "summary.json").read_text())
        self.assertEqual((self.folder / "earlier-001" / "field.vtu").read_text(), "the old result")

    def test_vtu_of_many_chunks_and_ranks_is_one_piece(self) -> None:
        result = self.solve(*WAVE, "Output/Formats=vtu", "Output/Samples per wavelength=150",
                            ranks=2)
        self.assertEqual((result.directory / "field.vtu").read_text().count("<Piece"), 1)
        areas = read_vtu(result.directory / "field.vtu")["area"]
        self.assertEqual(len(areas), 600**2)
        self.assert_close(areas, [1 / 600**2] * 600**2, 1e-3)
