"""A value with its gradient, against a forward run and against Meep at equal error."""

import sys
from pathlib import Path
from typing import Sequence

from common import Figures, duration, figures_of, main, output_of, table

TOLERANCE, MOST_RUNS, LEAST_SPEED_UP = 1e-3, 2.5, 50
MEEP = [sys.executable, Path(__file__).with_name("gradient_meep.py")]
OUR_RESOLUTIONS, MEEP_RESOLUTIONS = (16, 18, 20, 22, 24), (40, 50, 60)


def measure(command: Sequence[object]) -> tuple[list[float], Figures]:
    """The converted shares, and the last line."""
    lines = [figures_of(line) for line in output_of(command)]
    return [line["value"] for line in lines[:-1]], lines[-1]


def cheapest(
    command: Sequence[object], resolutions: Sequence[int], reference: list[float]
) -> Figures:
    """Goes down the ladder while the tolerance holds. If it never does, this is the finest run."""
    best: Figures = {}
    for resolution in reversed(resolutions):
        values, figures = measure([*command, resolution])
        error = max(abs(value - wanted) for value, wanted in zip(values, reference))
        if error <= TOLERANCE or not best:
            best = figures | {"resolution": resolution, "error": error}
        if error > TOLERANCE:
            break
    return best


def run(build: Path) -> list[str]:
    """Measures both, and returns a Markdown table."""
    program = build / "bench" / "gradient"
    reference = measure([program, "--resolution=48", "--repeats=0", "--fraction=1e-9"])[0]
    ours = cheapest([program, "--precision=single", "--resolution"], OUR_RESOLUTIONS, reference)
    meep = cheapest(MEEP, MEEP_RESOLUTIONS, reference)
    bound = "" if meep["error"] <= TOLERANCE else "> "
    rows = [
        ["Meep", meep["resolution"], f"{meep['error']:.1e}", duration(meep["seconds"])]
        + [duration(2 * meep["seconds"]), "2", ""],
        ["libawc", ours["resolution"], f"{ours['error']:.1e}", duration(ours["forward"])]
        + [duration(ours["seconds"]), f"{ours['seconds'] / ours['forward']:.2f} (≤ {MOST_RUNS})"]
        + [f"{bound}{2 * meep['seconds'] / ours['seconds']:.0f}× (≥ {LEAST_SPEED_UP}×)"],
    ]
    head = ["Solver", "Resolution", "Error", "Forward run", "Value and gradient"]
    return table([*head, "In forward runs (target)", "Speed-up (target)"], rows)


if __name__ == "__main__":
    main(run)
