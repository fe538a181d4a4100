"""The paper's study on the points grid: against the full grid, and as the finest level rises."""

from pathlib import Path

from common import Figures, duration, main, table, time_pulse

REPEATS = 3


def study(level: int) -> dict[str, object]:
    """The paper's settings, at a finest level."""
    grid = {"resolution": 2**level / 6, "step": 3.75 / 2**level, "min_level": 3}
    return {**grid, "threshold": 5e-4, "time": 7.32421875}


def per_step(figures: Figures) -> float:
    """Seconds a step, with the set-up spread over them."""
    return figures["seconds"] / figures["steps"]


def row(grid: str, level: int, figures: Figures) -> list[object]:
    """One run's line of the table."""
    times = [duration(t) for t in (figures["seconds"], figures["setup"], per_step(figures))]
    counts = [f"{figures[name]:,.0f}" for name in ("steps", "points")]
    return [f"`{grid}`", level, *counts, *times, f"{figures['bytes'] / 1e6:.1f} MB"]


def run(build: Path) -> list[str]:
    """Measures every run, and returns them and their ratios as Markdown tables."""
    cases = [("full", 9), ("points", 9), ("points", 12)]
    runs = [time_pulse(build, REPEATS, grid=grid, **study(level)) for grid, level in cases]
    full, low, high = runs
    head = ["Grid", "Finest level", "Steps", "Most points", "Time", "Of it set-up", "Per step"]
    ratios = [
        ("Time, `points` over `full`", low["seconds"] / full["seconds"], "≤ 1"),
        ("Time per step, level 12 over level 9", per_step(high) / per_step(low), "< 2"),
        ("Peak memory, level 12 over level 9", high["bytes"] / low["bytes"], "< 2"),
    ]
    return [
        *table([*head, "Peak memory"], (row(*case, found) for case, found in zip(cases, runs))),
        "",
        *table(["Ratio", "Measured", "Target"], ((a, f"{b:.2f}", c) for a, b, c in ratios)),
    ]


if __name__ == "__main__":
    main(run)
