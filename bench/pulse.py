"""The paper's pulse against Meep: point updates a second, and time at equal error."""

import sys
from pathlib import Path

from common import Figures, duration, fastest, main, table, time_pulse, time_threads, within

MEEP = [sys.executable, Path(__file__).with_name("pulse_meep.py")]
ERROR = 1e-4
# The coarsest grids that reach the error, in steps of 16 cells and of half a point per unit.
MEEP_CELLS, RESOLUTION = 1520, 19


def rate(figures: Figures) -> float:
    """Million point updates a second of stepping."""
    return figures["updates"] / (figures["seconds"] - figures["setup"]) / 1e6


def throughput(build: Path) -> list[str]:
    """On the paper's 768² grid, PML included."""
    meep = rate(fastest([*MEEP, 768], 3))
    one, two = map(rate, time_threads(build, 9, grid="full", step=3.75 / 512))
    single = rate(time_pulse(build, 9, grid="full", step=3.75 / 512, precision="single"))
    rows = [
        ["Meep", f"{meep:.0f}", "", ""],
        ["`full`, N = 4", f"{one:.0f}", f"{one / meep:.2f}× Meep", "≥ 1.5×"],
        ["`full`, N = 4, single", f"{single:.0f}", f"{single / meep:.2f}× Meep", "≥ 3.5×"],
        ["`full`, N = 4, two threads", f"{two:.0f}", f"{two / one:.2f}× one thread", "≥ 1.7×"],
    ]
    return table(["768² points", "Million updates a second", "Ratio", "Target"], rows)


def equal_error(build: Path) -> list[str]:
    """Each side at its cheapest settings, and ours also with nothing tuned."""
    meep = within(fastest([*MEEP, MEEP_CELLS], 2), ERROR)
    tuned = {"resolution": RESOLUTION, "confined": "yes"}
    runs = {
        f"`tiles`, {RESOLUTION} points per unit": time_pulse(build, 9, threshold=ERROR, **tuned),
        "`tiles`, all defaults": time_pulse(build, 9),
        f"`full`, fourth order, {RESOLUTION} points per unit": time_pulse(
            build, 9, grid="full", integrator="fourth", **tuned
        ),
    }
    cells = [f"{meep['error']:.1e}", duration(meep["seconds"])]
    rows = [[f"Meep, {MEEP_CELLS}² cells", *cells, "", ""]]
    for name, ours in runs.items():
        cells = [f"{within(ours, ERROR)['error']:.1e}", duration(ours["seconds"])]
        rows.append([name, *cells, f"{meep['seconds'] / ours['seconds']:.0f}×", "≥ 100×"])
    return table(["Solver", "Error", "Time", "Ratio", "Target"], rows)


def run(build: Path) -> list[str]:
    """Measures both comparisons, and returns them as Markdown tables."""
    return [*throughput(build), "", *equal_error(build)]


if __name__ == "__main__":
    main(run)
