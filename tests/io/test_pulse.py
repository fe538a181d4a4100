"""The command line of examples/pulse."""

import re
import unittest

import numpy as np
from harness import PAPER_SIGMA, InScratch, exact_pulse, run

LAST_LINE = re.compile(r"time=(\S+) steps=(\d+) points=(\d+) seconds=(\d+\.\d+)")


class Pulse(InScratch):
    """Runs are judged by their last line and their field."""

    def result(self, options: str) -> tuple[float, ...]:
        """The time, steps and points of a run."""
        match = LAST_LINE.fullmatch(self.succeed(*options.split()).splitlines()[-1])
        assert match
        return tuple(map(float, match.groups()[:3]))

    def error(self, options: str, level: int, size: float = 6, sigma: float = PAPER_SIGMA) -> float:
        """The largest error of the saved field."""
        time = self.result(f"{options} --field f.npy")[0]
        field = np.load("f.npy")
        self.assertEqual((field.shape, field.dtype), ((2**level + 1,) * 2, np.float64))
        x = np.linspace(-size / 2, size / 2, 2**level + 1)
        return float(np.abs(field - exact_pulse(sigma, np.hypot(x, x[:, None]), time)).max())

    def test_the_reference_matches_tabulated_values(self) -> None:
        found = exact_pulse(PAPER_SIGMA, [0, 0.75, 3], 2.9296875)
        np.testing.assert_allclose(found, [-3.681400144e-3, -4.087375357e-3, 8.922969261e-2], 1e-5)

    def test_help_names_every_option(self) -> None:
        text = self.succeed("--help")
        names = "grid polarization integrator order threshold size pml sigma max-level time threads"
        for name in [*names.split(), "field"]:
            self.assertIn(f"\n  --{name} ", text)

    def test_the_defaults_are_the_papers(self) -> None:
        time, steps, points = self.result("")
        self.assertEqual((time, steps), (7.32421875, 1000))
        self.assertTrue(0.01 < points / 768**2 <= 0.03)
        spelt_out = (
            "--grid points --polarization tm --integrator leapfrog --order 4 --threshold 5e-4 "
            f"--size 6 --pml=1.5 --sigma {PAPER_SIGMA} --max-level 9 --time 7.32421875 --threads 1"
        )
        self.assertEqual(self.result(spelt_out), (time, steps, points))
        self.assertEqual(self.result("--grid full --time 0.0732421875")[1:], (10, 768**2))

    def test_the_field_is_the_exact_one(self) -> None:
        for polarization in ("tm", "te"):
            common = f"--polarization {polarization} --time 1.3"
            self.assertLess(self.error(common, 9), 5e-4)
            self.assertLess(self.error(f"{common} --grid full", 9), 4e-4)
            self.assertLess(self.error(f"{common} --grid tiles", 9), 3e-4)
            fourth = f"{common} --grid full --integrator fourth --max-level 8"
            self.assertLess(self.error(fourth, 8), 2e-6)

    def test_options_reach_the_run(self) -> None:
        wide = "--grid tiles --size 10 --pml 1 --sigma 0.4 --max-level 8 --time 2 --threshold 1e-5"
        self.assertLess(self.error(wide, 8, 10, 0.4), 3e-5)
        coarse = "--grid full --integrator fourth --max-level 7 --time 1"
        self.assertGreater(self.error(f"{coarse} --order 2", 7), 10 * self.error(coarse, 7))
        self.assertEqual(self.result("--grid full --max-level 6 --pml 3 --time 0"), (0, 0, 128**2))

    def test_bad_options_are_named(self) -> None:
        mistakes = {
            "--grid coarse": "tiles|full|points", "--order 5": "from 2 to 4",
            "--order 2.5": "whole number", "--size 0": "above 0", "--sigma nan": "'nan'",
            "--time -1": "at least 0", "--threshold 1,5": "'1,5'", "--threads 0": "from 1",
            "--time": "needs a value", "--field --time 1": "needs a value", "--gird": "unknown",
            "full": "unexpected", "--integrator fourth": "needs --grid",
            "--max-level 20 --field f.npy": "--max-level 14",
        }
        for options, words in mistakes.items():
            result = run(*options.split())
            self.assertEqual((result.returncode, result.stdout), (2, ""), options)
            self.assertIn(words, result.stderr)

    def test_a_run_that_cannot_succeed_stops_at_once(self) -> None:
        failures = {
            "--time 1e9 --field no/f.npy": "no/f.npy", "--grid full --max-level 24": "limit",
        }
        for options, words in failures.items():
            result = run(*options.split())
            self.assertEqual((result.returncode, result.stdout), (1, ""), options)
            self.assertIn(words, result.stderr)


if __name__ == "__main__":
    unittest.main()
