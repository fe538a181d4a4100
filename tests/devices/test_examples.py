"""The command lines of the examples with devices, whose folder is the first argument."""

import os
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from pathlib import Path

FOLDER = Path(sys.argv.pop(1)).resolve()
DRAWS = os.environ.get("HAVE_PNG") == "true"
Figures = dict[str, float]


def paeth(left: int, above: int, corner: int) -> int:
    """PNG's fourth predictor."""
    return min((left, above, corner), key=lambda near: abs(left + above - corner - near))


def colours_of(path: Path) -> set[tuple[int, ...]]:
    """Checks a PNG file of 8-bit RGB, and decodes its upper left, clear of the colour bar."""
    data, chunks = path.read_bytes(), {}
    assert data[:8] == b"\x89PNG\r\n\x1a\n"
    at = 8
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        end = at + 8 + size
        assert struct.unpack_from(">I", data, end) == (zlib.crc32(data[at + 4:end]),)
        chunks[kind] = chunks.get(kind, b"") + data[at + 8:end]
        at = end + 4
    width, height, *layout = struct.unpack(">2I5B", chunks[b"IHDR"])
    lines, length = zlib.decompress(chunks[b"IDAT"]), 3 * width + 1
    assert layout == [8, 2, 0, 0, 0] and len(lines) == height * length and b"IEND" in chunks
    predictors = [lambda *_: 0, lambda a, *_: a, lambda a, b, _: b, lambda a, b, _: (a + b) // 2,
                  lambda a, b, c: a if b == c else paeth(a, b, c)]
    colours, above = set(), bytes(3 * width + 3)
    for at in range(0, len(lines) // 2, length):
        predict, row = predictors[lines[at]], bytearray(3) + lines[at + 1:at + length * 3 // 4]
        for i in range(3, len(row)):
            row[i] = (row[i] + predict(row[i - 3], above[i], above[i - 3])) % 256
        colours.update(zip(row[3::3], row[4::3], row[5::3]))
        above = row
    return colours


class Examples(unittest.TestCase):
    """Each test runs in an empty folder."""

    def setUp(self) -> None:
        self.scratch = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.scratch)

    def launch(self, command: str) -> "subprocess.CompletedProcess[str]":
        """Runs an example."""
        name, *options = command.split()
        words = [str(FOLDER / name), *options]
        return subprocess.run(words, cwd=self.scratch, capture_output=True, text=True, check=False)

    def lines(self, command: str) -> list[Figures]:
        """The name=value words of each line of a run that must succeed without a warning."""
        result = self.launch(command)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        rows = [line.removeprefix("mode ").split() for line in result.stdout.splitlines()]
        lines = [{name: float(value) for name, value in (w.split("=") for w in r)} for r in rows]
        self.assertEqual(list(lines[-1]), ["time", "steps", "points", "seconds"])
        return lines

    def expect_mode(self, options: str, frequency: float, quality: float, error: float) -> None:
        """The ring has a resonance with this error in f, and 1 % in Q."""
        modes = self.lines("ring " + options)[:-1]
        mode = min(modes, key=lambda found: abs(found["f"] - frequency))
        self.assertAlmostEqual(mode["f"] / frequency, 1, delta=error)
        self.assertAlmostEqual(mode["Q"] / quality, 1, delta=0.01)

    def expect_pictures(self, *names: str) -> None:
        """These PNG files in `out` show a wave: many shades of red and of blue."""
        for name in names:
            colours = colours_of(self.scratch / "out" / name)
            self.assertGreater(sum(red > blue + 30 for red, _, blue in colours), 20, name)
            self.assertGreater(sum(blue > red + 30 for red, _, blue in colours), 20, name)

    def test_the_rings_defaults_reach_the_benchmarks_errors_and_write_nothing(self) -> None:
        self.expect_mode("", 0.175779374, 1634.21, 2e-4)
        self.expect_mode("--polarization te", 0.208327466, 1218.77, 1e-3)
        self.assertEqual(list(self.scratch.iterdir()), [])

    def test_a_ring_of_half_the_size_rings_twice_as_high(self) -> None:
        options = "--inner 0.5 --outer 1 --frequency 0.3 --bandwidth 0.2 --time 200 --grid full"
        self.expect_mode(options + " --resolution 16", 2 * 0.147431033, 343.92, 2e-4)

    def test_the_guide_transmits_with_a_part_of_the_grid(self) -> None:
        figures, last = self.lines("long_guide --length 100")
        self.assertAlmostEqual(figures["transmission"], 1, delta=1e-3)
        self.assertLess(last["points"], 0.5 * 100 * 6 * 12**2)

    def test_the_microring_resonates_near_the_bare_rings_wavelengths(self) -> None:
        found = [mode["wavelength"] for mode in self.lines("microring --time 300")[:-1]]
        self.assertEqual(len(found), 4)
        for wavelength, bare in zip(found, [1.467415, 1.512188, 1.559799, 1.610532]):
            self.assertAlmostEqual(wavelength, bare, delta=5e-4)

    def test_the_antenna_beams_forwards_all_that_its_emitter_gives(self) -> None:
        for polarization in ("tm", "te"):
            *angles, purcell, _ = self.lines("antenna --polarization " + polarization)
            self.assertGreater(angles[0]["directivity_db"], angles[-1]["directivity_db"] + 15)
            self.assertAlmostEqual(purcell["purcell"] / purcell["from_far_field"], 1, delta=1e-3)

    @unittest.skipUnless(DRAWS, "needs libpng")
    def test_pictures(self) -> None:
        self.lines("ring --out out")
        self.lines("long_guide --length 10 --out out")
        self.expect_pictures("field.png", "guide_1.png", "pulse_5.png")

    def test_a_coarse_grid_gets_a_warning(self) -> None:
        result = self.launch("ring --resolution 3")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("warning: the sources' band", result.stderr)

    def test_bands_prints_a_line_for_each(self) -> None:
        result = self.launch("bands --lattice square --radius 0.4 --inside 1 --outside 12 "
                             "--polarization te --k 0.5,0 --bands 2")
        self.assertRegex(result.stdout, r"\A(band f=[0-9.]+\n){2}\Z")
        self.assertAlmostEqual(float(result.stdout.split()[1][2:]), 0.179939, delta=1e-4)

    def test_grating_turns_most_power_into_the_first_order(self) -> None:
        words = self.launch("grating --angles 1 --resolution 46").stdout.split()
        figures = {name: float(value) for name, value in (word.split("=") for word in words)}
        self.assertAlmostEqual(figures["T+1"], 0.8275, delta=2e-3)
        self.assertAlmostEqual(figures["sum"], 1, delta=1e-3)

    def test_mistakes_are_named(self) -> None:
        for command, words in (
            ("bands --k 0.5", "--k"),
            ("ring --inner 3", "--outer"),
            ("ring --time 50", "source's end"),
            ("ring --resolution 2", "cannot resolve"),
            ("ring --grid points", "tiles"),
            ("microring --time 20", "sources end"),
            ("long_guide --length 0", "--length"),
        ):
            result = self.launch(command)
            self.assertIn(result.returncode, (1, 2), command)
            self.assertIn(words, result.stderr)


if __name__ == "__main__":
    unittest.main()
