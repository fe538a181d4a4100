"""Touchstone files, against the format's rules and as scikit-rf reads them."""

import unittest
from pathlib import Path

import numpy as np
from harness import InScratch

try:
    import skrf
except ImportError:
    skrf = None

LIGHT_SPEED = 299792458


class Touchstone(InScratch):
    @unittest.skipUnless(skrf, "there is no scikit-rf")
    def test_delays_read_back_as_delays(self) -> None:
        for ports in (1, 2, 3, 4, 5, 9):
            self.succeed("touchstone", f"a.s{ports}p", ports, 1e-6, 0.66, 0.62, 0.64)
            network = skrf.Network(f"a.s{ports}p")
            np.testing.assert_allclose(network.f, np.array([0.62, 0.64, 0.66]) * 1e6 * LIGHT_SPEED)
            i, j = np.indices((ports, ports))
            seconds = (1 + i + j / 10) * 1e-6 / LIGHT_SPEED
            wanted = (i + 1) / (j + 11) * np.exp(-2j * np.pi * network.f[:, None, None] * seconds)
            np.testing.assert_allclose(network.s, wanted, rtol=1e-12)

    def test_lines_follow_the_specification(self) -> None:
        for ports, counts in ((1, [3]), (2, [9]), (3, [7, 6, 6]), (5, [9, 2] + [8, 2] * 4)):
            self.succeed("touchstone", "a", ports, 1, 2, 1)
            lines = [line for line in Path("a").read_text("ascii").splitlines() if line[0] != "!"]
            self.assertEqual(lines[0], "# Hz S RI R 50")
            self.assertEqual(lines[1].split()[0], str(LIGHT_SPEED))
            self.assertEqual([len(line.split()) for line in lines[1:]], counts * 2)

    def test_refusals_leave_no_file(self) -> None:
        for arguments, words in (
            (("a.S2P", 3, 1, 1), "must end in .s3p"),
            (("a", 1, 1, 2, 1, 2), "2 occurs twice"),
            (("a", 1, 1, -1), "frequencies[0] is -1"),
            (("a", 1, 1, 1, "nan"), "frequencies[1] is nan"),
            (("a", 1, 0, 1), "unit is 0"),
        ):
            self.assertIn(words, self.succeed("touchstone", *arguments))
            self.assertEqual(list(Path().iterdir()), [])


if __name__ == "__main__":
    unittest.main()
