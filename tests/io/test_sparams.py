"""The sparams example, from a file that gdspy writes to what its outputs hold."""

import gzip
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


def slab_index(wavelength: float, polarization: str, core: float = CORE,
               cladding: float = CLADDING, width: float = WIDTH) -> float:
    """The fundamental mode's index, by bisecting the slab's equation."""
    low, high = cladding, core
    for _ in range(60):
        index = (low + high) / 2
        inside, outside = np.sqrt(core**2 - index**2), np.sqrt(index**2 - cladding**2)
        weight = (core / cladding) ** 2 if polarization == "te" else 1
        above = np.pi * width / wavelength * inside > np.arctan(weight * outside / inside)
        low, high = (index, high) if above else (low, index)
    return low


def silica(wavelength: float) -> float:
    """Malitson's formula."""
    terms = ((0.6961663, 0.0684043), (0.4079426, 0.1162414), (0.8974794, 9.896161))
    return float(np.sqrt(1 + sum(b / (1 - (c / wavelength) ** 2) for b, c in terms)))


def read_transmission(path: str) -> tuple[np.ndarray, np.ndarray]:
    """The wavelengths of a file with two ports, and its S21."""
    rows = np.loadtxt(path, comments=("!", "#"))
    return 299792458e6 / rows[:, 0], rows[:, 3] + 1j * rows[:, 4]


def write_shapes(path: str, *shapes: object) -> None:
    gdspy.GdsLibrary().add(gdspy.Cell("top", exclude_from_current=True).add(shapes)).write_gds(path)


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

    def test_a_film_of_a_material_has_its_group_index(self) -> None:
        write_shapes("a.gds", gdspy.Rectangle((0, -0.25), (3, 0.25), layer=1))
        # Li's silicon, which has 3.4757 at 1.55 µm and falls by 0.08 a micrometre.
        Path("si.csv").write_text("wl,n\n" + "".join(
            f"{w:.2f},{3.4757 - 0.08 * (w - 1.55):.6f}\n" for w in np.linspace(1.4, 1.7, 7)))
        for core in ("Si:0.22", "si.csv:0.22"):
            self.succeed("a.gds", "--core", core, "--cladding", "SiO2", "--wavelengths",
                         "1.53:1.57:3", "--out", "a.s2p")
            wavelengths, through = read_transmission("a.s2p")
            films = [slab_index(w, "tm", 3.4757 - 0.08 * (w - 1.55), silica(w), 0.22)
                     for w in wavelengths]
            beta = [slab_index(w, "te", film, silica(w), 0.5) / w
                    for w, film in zip(wavelengths, films)]
            span = 1 / wavelengths[2] - 1 / wavelengths[0]
            group = np.angle(through[0] / through[2]) / (2 * np.pi * 3 * span)
            self.assertAlmostEqual(group, (beta[2] - beta[0]) / span, delta=0.01)
            self.assertAlmostEqual(group, 4.02, delta=0.02)

    def test_given_ports_on_two_layers_of_a_packed_file(self) -> None:
        """The slab is wide enough to be the cladding, and is named last though it lies below."""
        write_shapes("a.gds", gdspy.Rectangle((-1, -0.2), (0.2, 0.2), layer=1),
                     gdspy.Rectangle((0.2, -0.2), (1, 0.2), layer=3),
                     gdspy.Rectangle((-1, -1.5), (1, 1.5), layer=2))
        Path("a.gds.gz").write_bytes(gzip.compress(Path("a.gds").read_bytes()))
        path = "a.gds" if "no zlib" in run("a.gds.gz", "--layer", 9).stderr else "a.gds.gz"
        for ports, length, names in (((), 2, ["o1", "o2"]),
                                     (("--port", "in=0.5,0,0,0.4", "--port", "-0.5,0,180,0.4"), 1,
                                      ["in", "o2"])):
            result = run(path, "--layer", "1/0,3", "--layer", "2/0=1.9", *ports, "--wavelengths",
                         "1.5:1.6:2", "--out", "a.s2p")
            self.assertEqual((result.returncode, result.stderr), (0, ""))
            wavelengths, through = read_transmission("a.s2p")
            indices = np.array([slab_index(w, "te", cladding=1.9) for w in wavelengths])
            delay = np.exp(-2j * np.pi * indices * length / wavelengths)
            np.testing.assert_allclose(through, delay, atol=2e-2)
            self.assertIn("R 50\n! Port[1] = {}\n! Port[2] = {}\n".format(*names),
                          Path("a.s2p").read_text("ascii"))

    def test_an_end_without_a_port_is_told_everywhere(self) -> None:
        write_guide(False)
        result = run("guide.gds", *COMMON, "--port=0,0,180,0.4", "--tolerance=0.1", "--out=a.s1p")
        for text in (result.stderr, Path("a.s1p").read_text("ascii")):
            self.assertIn("warning: there is no port on the end of a guide at (1.3, 0)", text)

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
            (("guide.gds", *COMMON, "--core", "Unobtainium"), 2, "--core is 'Unobtainium'"),
            (("guide.gds", *COMMON, "--core", "none.yml"), 2, "a file that exists"),
            (("guide.gds", *COMMON, "--core", "-2"), 2, "an index above 0"),
            (("guide.gds", *COMMON, "--core", "Si:220"), 2, "in micrometres"),
            (("guide.gds", *COMMON, "--port", "0,0,180"), 2, "--port is"),
            (("guide.gds", *COMMON, "--port", "0,0,0,0.4"), 1, "points out of the device"),
            (("guide.gds", *COMMON, "--cell", "other"), 1, "top cells are guide (--cell NAME)"),
            (("none.gds",), 1, "none.gds"),
        ):
            result = run(*arguments)
            self.assertEqual(result.returncode, status, result.stderr)
            self.assertIn(words, result.stderr)
            self.assertNotIn("resolution", result.stdout)


if __name__ == "__main__":
    unittest.main()
