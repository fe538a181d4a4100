"""The examples of the public mesh against their own kernels in plain dense loops."""

from pathlib import Path

from common import duration, fastest, main, table, within

# The dense grid is a little coarser than the mesh's finest level, and must come out less accurate.
# So any dense run that is as accurate as the mesh costs more than the one that is timed.
CASES = {
    "advect": {"time": 0.5, "dense": 1008, "cells": 1024, "threshold": 1e-6},
    "acoustic": {"time": 0.1, "dense": 240, "cells": 256, "threshold": 3e-4},
}


def row_for(build: Path, name: str) -> list[str]:
    """Runs one example both ways."""
    case = CASES[name]
    command = [build / "bench" / f"mesh-{name}", f"--time={case['time']}"]
    dense = fastest([*command, f"--cells={case['dense']}"], 1)
    options = [f"--{option}={case[option]}" for option in ("cells", "threshold")]
    mesh = within(fastest([*command, *options], 3), dense["error"])
    return [
        f"`{name}`",
        f"{mesh['error']:.1e}",
        f"{100 * mesh['points'] / dense['points']:.1f} %",
        f"{1e9 * dense['stage']:.2g} ns",
        f"{mesh['stage'] / dense['stage']:.2f}×",
        f"{mesh['step'] / dense['stage']:.2f}×",
        duration(dense["seconds"]),
        duration(mesh["seconds"]),
        f"{dense['seconds'] / mesh['seconds']:.0f}×",
    ]


def run(build: Path) -> list[str]:
    """Measures both examples, and returns a Markdown table."""
    head = ["", "Error", "Active points", "A dense point's stage", "An active point's (≤ 2×)"]
    head += ["With regrids", "Dense", "Mesh", "Gain (≥ 5×)"]
    return table(head, [row_for(build, name) for name in CASES])


if __name__ == "__main__":
    main(run)
