"""The dense 2048 x 2048 transform against PyWavelets, with 6 levels and periodic boundaries."""

import timeit
from pathlib import Path

import numpy
import pywt

from common import Figures, duration, figures_of, main, output_of, table

SIZE = 2048
REPEATS = 9
TARGET = 15


def time_libawc(build: Path, threads: int) -> Figures:
    """The best seconds of each operation, and the error after all the round trips."""
    figures = figures_of(output_of([build / "bench" / "transform", threads], threads)[-1])
    if not figures["error"] < 1e-12:
        raise RuntimeError(f"the round trips left an error of {figures['error']}")
    return figures


def time_pywavelets() -> Figures:
    """The best seconds of each direction, on the data that transform.c uses."""
    data = numpy.sin(numpy.arange(SIZE * SIZE)).reshape(SIZE, SIZE)
    coefficients = pywt.wavedec2(data, "bior6.8", "periodization", level=6)
    calls = {
        "forward": lambda: pywt.wavedec2(data, "bior6.8", "periodization", level=6),
        "inverse": lambda: pywt.waverec2(coefficients, "bior6.8", "periodization"),
    }
    return {
        name: min(timeit.repeat(call, number=1, repeat=REPEATS)) for name, call in calls.items()
    }


def run(build: Path) -> list[str]:
    """Measures both sides, and returns a Markdown table."""
    peer, one, two = time_pywavelets(), time_libawc(build, 1), time_libawc(build, 2)
    head = ["2048² doubles, N = Ñ = 4, 6 levels", "PyWavelets, bior6.8", "libawc", "Ratio"]
    rows = []
    for name, title, target in (
        ("forward", "Forward transform", f"≥ {TARGET}×"),
        ("inverse", "Inverse transform", ""),
        ("derivative0", "Derivative across rows", ""),
        ("derivative1", "Derivative along rows", ""),
    ):
        theirs = duration(peer[name]) if name in peer else ""
        ratio = f"{peer[name] / one[name]:.1f}×" if name in peer else ""
        rows.append([title, theirs, duration(one[name]), ratio, target, duration(two[name])])
    return table([*head, "Target", "libawc, two threads"], rows)


if __name__ == "__main__":
    main(run)
