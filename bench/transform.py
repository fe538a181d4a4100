"""The dense 2048 x 2048 transform against PyWavelets, with 6 levels and periodic boundaries."""

import subprocess
import sys
import timeit
from pathlib import Path

import numpy
import pywt

SIZE = 2048
REPEATS = 9
TARGET = 15


def time_libawc(build: Path, threads: int) -> dict[str, float]:
    """The best seconds of each operation, and the error after all the round trips."""
    command = [str(build / "bench" / "transform"), str(threads)]
    words = subprocess.check_output(command, text=True).split()
    figures = {name: float(value) for name, value in (word.split("=") for word in words)}
    if not figures["error"] < 1e-12:
        raise RuntimeError(f"the round trips left an error of {figures['error']}")
    return figures


def time_pywavelets() -> dict[str, float]:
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
    lines = [
        "| 2048² doubles, N = Ñ = 4, 6 levels | PyWavelets, bior6.8 | libawc | Ratio | Target "
        "| libawc, two threads |",
        "|---|---|---|---|---|---|",
    ]
    for name, title, target in (
        ("forward", "Forward transform", f"≥ {TARGET}×"),
        ("inverse", "Inverse transform", ""),
        ("derivative0", "Derivative across rows", ""),
        ("derivative1", "Derivative along rows", ""),
    ):
        theirs = f"{1e3 * peer[name]:.0f} ms" if name in peer else ""
        ratio = f"{peer[name] / one[name]:.1f}×" if name in peer else ""
        lines.append(
            f"| {title} | {theirs} | {1e3 * one[name]:.1f} ms | {ratio} | {target} "
            f"| {1e3 * two[name]:.1f} ms |"
        )
    return lines


if __name__ == "__main__":
    print("\n".join(run(Path(sys.argv[1] if len(sys.argv) > 1 else "build"))))
