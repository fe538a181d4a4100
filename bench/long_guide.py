"""A 30 fs pulse through 500 µm of slab guide: tiles against our cheapest uniform grid."""

from pathlib import Path

from common import Figures, duration, figures_of, main, output_of, table

TOLERANCE, TARGET = 1e-3, 8
# Each side's quickest settings that reach the error. Coarser grids do not save time: their pulse
# spreads and lags, so it takes longer to leave.
SETTINGS = {
    "full": "--order 4 --resolution 10",
    "tiles": "--order 4 --resolution 12 --threshold 5e-4",
}


def measure(build: Path, grid: str) -> Figures:
    """One run, whose transmission must be right across the pulse's band."""
    lines = output_of([build / "examples" / "long_guide", "--grid", grid, *SETTINGS[grid].split()])
    figures = figures_of(lines[-2]) | figures_of(lines[-1])
    if not figures["error"] <= TOLERANCE:
        raise RuntimeError(f"the transmission on {grid} is {figures['error']} from 1")
    return figures


def run(build: Path) -> list[str]:
    """Measures both grids, and returns a Markdown table."""
    runs = {grid: measure(build, grid) for grid in SETTINGS}
    ratio = runs["full"]["seconds"] / runs["tiles"]["seconds"]
    rows = [
        [grid, f"`{SETTINGS[grid]}`", f"{figures['error']:.1e}", f"{figures['points']:.0f}"]
        + [duration(figures["seconds"])]
        + ([f"{ratio:.1f}×", f"≥ {TARGET}×"] if grid == "tiles" else ["", ""])
        for grid, figures in runs.items()
    ]
    head = ["Long guide", "Settings", "Error of transmission", "Most points", "Time"]
    return table([*head, "Ratio", "Target"], rows)


if __name__ == "__main__":
    main(run)
