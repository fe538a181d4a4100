"""A splitter's whole S-matrix to a tolerance, against one port of it in release 0.1.0."""

from pathlib import Path

import numpy as np

from common import duration, figures_of, main, output_of, quickest, table, within
from suite.references import DEVICES
from suite.sides import Side

TOLERANCE, TARGET, REPEATS = 2e-3, 5, 2
# The resolution at which that release has a foundry's Y-branch within 1e-3.
RELEASE = {"grid": "full", "resolution": 24}


def run(build: Path) -> list[str]:
    """Measures both, and returns a Markdown table."""
    release = Side("release", build)
    one_port = min(release.run("splitter", RELEASE)["stepping"] for _ in range(REPEATS))
    command = [build / "bench" / "splitter_matrix", f"--tolerance={TOLERANCE}"]
    outputs = [output_of(command) for _ in range(REPEATS)]
    ours = within(quickest(figures_of(lines[-1]) for lines in outputs), TOLERANCE)
    values = np.array([figures_of(line)["value"] for line in outputs[0][:-1]])
    # The suite counts this device's error in units of 1e-3.
    true_error = within({"error": 1e-3 * DEVICES["splitter"].error(values)}, TOLERANCE)["error"]
    rows: list[list[object]] = [
        ["0.1.0, stepping one port", RELEASE["resolution"], "", "", duration(one_port), "", ""],
        ["All three ports and all grids", f"{ours['resolution']:.1f}", f"{ours['error']:.1e}",
         f"{true_error:.1e}", duration(ours["seconds"]),
         f"{ours['seconds'] / one_port:.1f}×", f"< {TARGET}×"],
    ]
    head = ["Splitter", "Resolution", "Estimated error", "Error of an arm", "Time"]
    return table([*head, "Ratio", "Target"], rows)


if __name__ == "__main__":
    main(run)
