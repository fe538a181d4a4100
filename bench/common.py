"""What the benchmarks share: running a program, and writing a table."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Callable, Iterable, Sequence

Figures = dict[str, float]


def figures_of(line: str) -> Figures:
    """Reads a line of name=value words."""
    return {name: float(value) for name, value in (word.split("=") for word in line.split())}


def output_of(command: Sequence[object], threads: int = 1, quiet: bool = False) -> list[str]:
    """Runs a command on that many threads, and returns the figures' lines, less Meep's farewell.

    If `quiet`, what it writes to stderr is only kept in the exception of a failure.
    """
    limits = {name: str(threads) for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")}
    # Meep flushes subnormals, which NumPy would warn of each time.
    limits["PYTHONWARNINGS"] = "ignore:The value of the smallest subnormal"
    words = [str(word) for word in command]
    environment, errors = os.environ | limits, subprocess.PIPE if quiet else None
    lines = subprocess.check_output(words, text=True, env=environment, stderr=errors).splitlines()
    return [line for line in lines if "=" in line and not line.startswith("Elapsed run time")]


def quickest(runs: Iterable[Figures]) -> Figures:
    """The run with the fewest `seconds`."""
    return min(runs, key=lambda figures: figures["seconds"])


def fastest(command: Sequence[object], repeats: int, threads: int = 1) -> Figures:
    """The last line of the quickest of several runs."""
    return quickest(figures_of(output_of(command, threads)[-1]) for _ in range(repeats))


def time_pulse(build: Path, repeats: int, **options: object) -> Figures:
    """The fastest run of bench/pulse.c with these options."""
    words = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    return fastest([build / "bench" / "pulse", *words], repeats)


def time_threads(build: Path, repeats: int, **options: object) -> tuple[Figures, Figures]:
    """The fastest runs on one thread and on two, taken in turn so that both meet the same noise."""
    runs = [[time_pulse(build, 1, threads=n, **options) for n in (1, 2)] for _ in range(repeats)]
    return quickest(run[0] for run in runs), quickest(run[1] for run in runs)


def within(figures: Figures, limit: float) -> Figures:
    """Passes a run on if its error allows it to be compared."""
    if not figures["error"] <= limit:
        raise RuntimeError(f"a run misses the error of {limit}: {figures}")
    return figures


def duration(seconds: float) -> str:
    """A time with three digits and its unit."""
    return f"{1e3 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """The lines of a Markdown table."""
    lines = ["| " + " | ".join(str(cell) for cell in row) + " |" for row in (head, *rows)]
    return [lines[0], "|---" * len(head) + "|", *lines[1:]]


def main(run: Callable[[Path], list[str]]) -> None:
    """Runs one benchmark on the build directory that the command line names."""
    print("\n".join(run(Path(sys.argv[1] if len(sys.argv) > 1 else "build"))))
