"""examples/pulse_study, from its command line to its files."""

import unittest
from pathlib import Path
from typing import Any

import numpy as np
from harness import PAPER_SIGMA, InScratch, exact_pulse, run


class Study(InScratch):
    """The study runs once, since it takes some seconds."""

    def test_bad_options_stop_it_at_once(self) -> None:
        self.assertIn("--out DIR", self.succeed("--help"))
        self.assertEqual(run("--out").returncode, 2)
        Path("file").touch()
        result = run("--out", "file/study")
        self.assertEqual((result.returncode, result.stdout), (1, ""))
        self.assertIn("file/study", result.stderr)

    def test_it_reproduces_the_paper(self) -> None:
        folder = Path("new", "it's $HOME")
        summary = self.succeed("--out", folder)
        frames = [f"frame_{step:04}" for step in range(0, 1001, 100)]
        for name in [*frames, "errors", "effort", "cost", "tiles"]:
            picture = (folder / f"{name}.png").read_bytes()
            self.assertTrue(picture.startswith(b"\x89PNG") and len(picture) > 10000, name)

        history: Any = np.genfromtxt(folder / "history.csv", delimiter=",", names=True)
        np.testing.assert_array_equal(history["step"], range(0, 1001, 10))
        peak = exact_pulse(PAPER_SIGMA, np.linspace(0, 4, 4000), history["time"][20]).max()
        self.assertAlmostEqual(history["peak"][20], peak, 4)
        self.assertTrue(1e-5 < history["points_vs_full"].max() <= 5e-4)
        self.assertTrue(1e-5 < history["full_vs_exact"].max() <= 4e-4)
        self.assertLessEqual(history["cp"].max(), 0.03)
        self.assertIn(f"{history['points_vs_full'].max():.1e}", summary)

        for name in ("points", "full_leapfrog", "full_fourth", "tiles"):
            costs: Any = np.genfromtxt(folder / f"cost_{name}.csv", delimiter=",", names=True)
            self.assertLess(costs["error"][-1], costs["error"][0] / 10, name)
            self.assertTrue((costs["seconds"] > 0).all())


if __name__ == "__main__":
    unittest.main()
