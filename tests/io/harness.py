"""What the Python tests share. Each takes the program under test as its first argument."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

PROGRAM = str(Path(sys.argv.pop(1)).resolve())
PAPER_SIGMA = 1 / (4 * 2**0.5)


def run(*arguments: object) -> "subprocess.CompletedProcess[str]":
    """Runs the program."""
    command = [PROGRAM, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def exact_pulse(sigma: float, radii: Any, time: float) -> Any:
    """A Gaussian pulse's field, by the inverse Abel transform, with no Bessel function.

    Summed along z, the field is a 1D pulse that splits in two, so d'Alembert gives it exactly.
    """
    table = np.arange(0, np.max(radii) + sigma, sigma / 400)
    depth = np.arange(0, time + 9 * sigma, sigma / 4)
    distance = np.hypot(table[:, None], depth)
    slope = sum(s * np.exp(-(s**2) / 2 / sigma**2) for s in (distance - time, distance + time))
    at_centre = 2 * (1 - (time / sigma) ** 2) * np.exp(-((time / sigma) ** 2) / 2)
    terms = np.where(distance > 0, slope / np.maximum(distance, 1e-300), at_centre)
    field = (terms.sum(axis=1) - terms[:, 0] / 2) / 4 / (2 * np.pi) ** 0.5
    return np.interp(radii, table, field)


class InScratch(unittest.TestCase):
    """Each test runs in an empty folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def succeed(self, *arguments: object) -> str:
        """The output of a run that must succeed."""
        result = run(*arguments)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout
