"""The sparams example, from a file that gdspy writes to what its outputs hold."""

import unittest
from pathlib import Path

import numpy as np
from harness import InScratch, run

try:
    import gdspy
except ImportError:
    gdspy = None

CORE, CLADDING, WIDTH, LENGTH = 2.85, 1.444, 0.4, 1.3
COMMON = ("--layer", "2/1", "--core", CORE, "--cladding", CLADDING, "--wavelengths", "1.5:1.6:3")


def slab_index(wavelength: float, polarization: str) -> float:
    """The fundamental mode's index, by bisecting the slab's equation."""
    low, high = CLADDING, CORE
    for _ in range(60):
        index = (low + high) / 2
        inside, outside = np.sqrt(CORE**2 - index**2), np.sqrt(index**2 - CLADDING**2)
        weight = (CORE / CLADDING) ** 2 if polarization == "te" else 1
        above = np.pi * WIDTH / wavelength * inside > np.arctan(weight * outside / inside)
        low, high = (index, high) if above else (low, index)
    return low


def write_guide(pins: bool) -> None:
    """A straight guide. With pins it is slanting, so that nothing else could find its ports."""
    shapes = [gdspy.Rectangle((0, -WIDTH / 2), (LENGTH, WIDTH / 2), layer=2, datatype=1)]
    for x, out in ((0, -0.05), (LENGTH, 0.05)) if pins else ():
        ends = [(x - out, 0), (x + out, 0)]
        shapes.append(gdspy.FlexPath(ends, WIDTH, gdsii_path=True, layer=1, datatype=10))
    cell = gdspy.Cell("guide", exclude_from_current=True)
    cell.add([shape.rotate(0.5 * pins) for shape in shapes])
    gdspy.GdsLibrary().add(cell).write_gds("guide.gds")


@unittest.skipUnless(gdspy, "there is no gdspy")
class Command(InScratch):
    def test_a_guide_becomes_a_delay(self) -> None:
        for pins, polarization in ((False, "te"), (True, "tm")):
            write_guide(pins)
            self.succeed("guide.gds", *COMMON, "--polarization", polarization, "--tolerance", 5e-3,
                         "--out", "guide.s2p", "--table", "guide.csv")
            rows = np.loadtxt("guide.s2p", comments=("!", "#"))
            wavelengths = 299792458e6 / rows[:, 0]
            np.testing.assert_allclose(wavelengths, [1.6, 1.55, 1.5])
            indices = np.array([slab_index(each, polarization) for each in wavelengths])
            delay = np.exp(-2j * np.pi * indices * LENGTH / wavelengths)
            np.testing.assert_allclose(rows[:, 3] + 1j * rows[:, 4], delay, atol=2e-2)
            table = np.genfromtxt("guide.csv", delimiter=",", names=True)
            np.testing.assert_array_less(abs(table["power_2_1"] - 1), table["error_2_1"])
            np.testing.assert_array_less(table["error_2_1"], 5e-3)

    def test_a_missed_tolerance_is_told_everywhere(self) -> None:
        write_guide(False)
        result = run("guide.gds", *COMMON, "--tolerance=1e-5", "--max-resolution=16", "--out=a.s2p")
        self.assertEqual(result.returncode, 3)
        self.assertIn("the limit is 16", result.stderr)
        self.assertIn("the limit is 16", Path("a.s2p").read_text("ascii"))

    def test_mistakes_are_named_before_any_run(self) -> None:
        write_guide(False)
        for arguments, status, words in (
            (COMMON, 2, "FILE.gds is missing"),
            (("guide.gds", "more.gds"), 2, "unexpected argument"),
            (("guide.gds", *COMMON, "--out", "a.s3p"), 2, "must end in .s2p"),
            (("guide.gds", *COMMON, "--out", "no/a.s2p"), 1, "cannot write"),
            (("guide.gds", "--wavelengths", "1.5:1.6"), 2, "--wavelengths is"),
            (("guide.gds", "--layer", "a/b"), 2, "--layer is"),
            (("guide.gds", "--layer", "7/0"), 1, "2/1"),
            (("guide.gds", *COMMON, "--modes", 3), 1, "does not guide mode 2"),
            (("guide.gds", *COMMON, "--core", 1.2), 1, "does not guide mode 0"),
            (("none.gds",), 1, "none.gds"),
        ):
            result = run(*arguments)
            self.assertEqual(result.returncode, status, result.stderr)
            self.assertIn(words, result.stderr)
            self.assertNotIn("resolution", result.stdout)


if __name__ == "__main__":
    unittest.main()
