"""The toolbox's example programs. The arguments are the paths of compress and burgers."""

import csv
import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMPRESS, BURGERS = sys.argv.pop(1), sys.argv.pop(1)


def figures(*command: str) -> dict[str, float]:
    """The name=value words of a run's last line."""
    words = subprocess.check_output(command, text=True).splitlines()[-1].split()
    return {name: float(value) for name, value in (word.split("=") for word in words)}


def cole_hopf(x: float, time: float, viscosity: float) -> float:
    """Burgers' solution as a weighted mean of the initial values, unlike the example's form."""
    starts = [x + i / 1000 for i in range(-1500, 1501)]
    costs = [(x - y) ** 2 / (2 * time) + math.cos(math.pi * y) / math.pi for y in starts]
    least = min(costs)
    weights = [math.exp((least - cost) / (2 * viscosity)) for cost in costs]
    return -sum(w * math.sin(math.pi * y) for w, y in zip(weights, starts)) / sum(weights)


class Examples(unittest.TestCase):
    """Each is judged against exact values."""

    def test_compress_keeps_few_points_and_stays_within_its_threshold(self) -> None:
        for threshold in (1e-3, 1e-5):
            result = figures(COMPRESS, str(threshold))
            self.assertLess(result["percent"], 10)
            self.assertLess(result["value_error"], threshold)
            self.assertLess(result["slope_error"], 40 * threshold)  # the steepest slope

    def test_burgers_needs_a_tenth_of_the_uniform_points(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "u.csv"
            result = figures(BURGERS, "--threshold", "1e-4", "--out", str(path))
            rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        error = max(abs(float(row["u"]) - cole_hopf(float(row["x"]), 0.5, 1e-3)) for row in rows)
        self.assertLess(result["error"], 3e-4)
        self.assertTrue(result["error"] / 4 < error < 1.01 * result["error"], error)
        self.assertLessEqual(len(rows), result["points"])
        self.assertGreaterEqual(result["uniform"], 10 * result["points"])

    def test_help_and_mistakes(self) -> None:
        for program in (COMPRESS, BURGERS):
            self.assertIn("Usage", subprocess.check_output([program, "--help"], text=True))
            for word in ("--nonsense", "-1", "nan"):
                result = subprocess.run([program, word], capture_output=True, check=False)
                self.assertEqual((result.returncode, result.stdout), (2, b""))
                self.assertTrue(result.stderr)


if __name__ == "__main__":
    unittest.main()
