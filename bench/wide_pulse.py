"""The pulse in ever wider squares: tiles against the cheapest uniform run of equal error."""

from pathlib import Path

from common import Figures, duration, main, table, time_pulse, time_threads, within

ERROR = 2e-4
THRESHOLD = 4e-4
# By side, the lowest resolution that reaches the error, in steps of half a point per unit.
RESOLUTIONS = {24: 19, 48: 20, 96: 21, 192: 21.5}
MAIN_SIZE = 96


def options_for(size: int, grid: str) -> dict[str, object]:
    """The settings of one case."""
    case = {"size": size, "pml": 3, "time": 45 * size / MAIN_SIZE, "confined": "yes"}
    method = {"integrator": "fourth", "resolution": RESOLUTIONS[size], "threshold": THRESHOLD}
    return {**case, **method, "grid": grid}


def measure(build: Path, size: int, grid: str) -> Figures:
    """One case, repeated if it is short."""
    repeats = 3 if size <= (MAIN_SIZE if grid == "tiles" else 24) else 1
    return within(time_pulse(build, repeats, **options_for(size, grid)), ERROR)


def row(size: int, full: Figures, tiles: Figures) -> list[object]:
    """Both grids, and the ratios between them."""
    cells = [
        f"{run['error']:.1e}, {duration(run['seconds'])}, {run['bytes'] / 1e6:.0f} MB"
        for run in (full, tiles)
    ]
    ratios = [f"{full[name] / tiles[name]:.1f}×" for name in ("seconds", "bytes")]
    return [size, RESOLUTIONS[size], *cells, *ratios]


def details(full: Figures, tiles: Figures, one: Figures, two: Figures) -> list[str]:
    """The targets of the main case."""
    point = tiles["seconds"] / tiles["updates"] / (full["seconds"] / full["updates"])
    shares = [f"{100 * tiles[phase] / tiles['seconds']:.0f} %" for phase in ("adapt", "damp")]
    rows = [
        ["Speed of `tiles` over `full`", f"{full['seconds'] / tiles['seconds']:.1f}×", "≥ 5×"],
        ["Memory of `tiles` over `full`", f"{tiles['bytes'] / full['bytes']:.2f}", "≤ 1/3"],
        ["Cost of an active point over one of `full`", f"{point:.2f}×", "≤ 2×"],
        ["Two threads over one", f"{one['seconds'] / two['seconds']:.2f}×", "≥ 1.7×"],
        ["Time in regridding, and in damping", ", ".join(shares), ""],
    ]
    return table([f"L = {MAIN_SIZE}", "Measured", "Target"], rows)


def run(build: Path) -> list[str]:
    """Measures every size, and returns Markdown tables."""
    runs = {n: (measure(build, n, "full"), measure(build, n, "tiles")) for n in RESOLUTIONS}
    head = ["L", "Points per unit", "`full`: error, time, memory", "`tiles`", "Faster", "Smaller"]
    return [
        *table(head, (row(size, *pair) for size, pair in runs.items())),
        "",
        *details(*runs[MAIN_SIZE], *time_threads(build, 5, **options_for(MAIN_SIZE, "tiles"))),
    ]


if __name__ == "__main__":
    main(run)
