"""The ring's m = 5 resonance against Meep, at equal error against the exact answer."""

import sys
from pathlib import Path
from typing import Iterable, NamedTuple, Sequence

from common import Figures, duration, fastest, figures_of, main, output_of, table

MEEP = [sys.executable, Path(__file__).with_name("ring_meep.py")]
# Meep's Q is still 1 to 2 % off where its f is good enough. Letting that pass favours Meep.
Q_TOLERANCE, MEEP_Q_TOLERANCE = 0.01, 0.03
REPEATS = 3


class Case(NamedTuple):
    """The exact answer, the error allowed in f, and the least speed-up wanted."""

    polarization: str
    frequency: float
    quality: float
    tolerance: float
    target: int
    # Each Meep run takes half a minute, so its search starts where lower resolutions have failed.
    meep_resolutions: range


CASES = [
    Case("tm", 0.175779374, 1634.21, 2e-4, 100, range(39, 44)),
    Case("te", 0.208327466, 1218.77, 1e-3, 50, range(35, 44)),
]


def modes_of(lines: Iterable[str]) -> list[Figures]:
    """The resonances that a program printed."""
    return [figures_of(line.removeprefix("mode ")) for line in lines if line.startswith("mode ")]


def cheapest(case: Case, command: Sequence[object], resolutions: range, q_limit: float) -> Figures:
    """The first run that reaches the error, with the resolution as the command's last word."""
    for resolution in resolutions:
        lines = output_of([*command, resolution])
        mode = min(modes_of(lines), key=lambda found: abs(found["f"] - case.frequency))
        errors = {"f": abs(mode["f"] / case.frequency - 1), "Q": abs(mode["Q"] / case.quality - 1)}
        if errors["f"] <= case.tolerance and errors["Q"] <= q_limit:
            return figures_of(lines[-1]) | errors | {"resolution": resolution}
    raise RuntimeError(f"{command} misses the error at every resolution in {resolutions}")


def time_libawc(build: Path, case: Case, grid: str, order: int) -> Figures:
    """The best time of one grid and order, at the lowest resolution that reaches the error."""
    options = ["--polarization", case.polarization, "--grid", grid, "--order", order]
    command = [build / "examples" / "ring", *options, "--resolution"]
    figures = cheapest(case, command, range(4, 17), Q_TOLERANCE)
    return figures | fastest([*command, figures["resolution"]], REPEATS) | {"order": order}


def cells_of(figures: Figures) -> list[str]:
    """What the table says of one run."""
    errors = [f"{figures['f']:.1e}", f"{100 * figures['Q']:.2f} %"]
    return [f"{figures['resolution']:g}", *errors, duration(figures["seconds"])]


def run(build: Path) -> list[str]:
    """Measures both sides, and returns a Markdown table."""
    rows = []
    for case in CASES:
        name = f"ring {case.polarization.upper()}"
        meep = cheapest(case, [*MEEP, case.polarization], case.meep_resolutions, MEEP_Q_TOLERANCE)
        rows.append([name, "Meep", *cells_of(meep), "", ""])
        for grid in ("tiles", "full"):
            runs = (time_libawc(build, case, grid, order) for order in (2, 3, 4))
            ours = min(runs, key=lambda figures: figures["seconds"])
            solver = f"libawc, {grid}, N = {ours['order']:g}"
            ratio = f"{meep['seconds'] / ours['seconds']:.0f}×"
            rows.append([name, solver, *cells_of(ours), ratio, f"≥ {case.target}×"])
    head = ["Case", "Solver", "Points per unit", "Error of f", "Error of Q", "Time", "Ratio"]
    return table([*head, "Target"], rows)


if __name__ == "__main__":
    main(run)
