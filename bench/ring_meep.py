"""Meep's side of the ring and microring benchmarks: `ring_meep.py tm|te|microring RESOLUTION`.

It prints what our examples do. Meep's x-y plane is our x-z plane.
"""

import sys
import time
import warnings
from typing import Any

import meep as mp

# Just under the 2D limit of 0.707, which saves Meep 29 % of its default number of steps.
COURANT = 0.7


def ring(index: float, inner: float, outer: float) -> list[Any]:
    """The shapes of a ring in air."""
    return [mp.Cylinder(outer, material=mp.Medium(index=index)), mp.Cylinder(inner)]


def set_up_ring(te: bool) -> tuple[dict[str, Any], Any, float]:
    """The case of examples/ring.c: the simulation's settings, the fit, and the time to run to."""
    component, frequency = (mp.Hz, 0.21) if te else (mp.Ez, 0.17)
    place = mp.Vector3(1.5, 0.1)
    settings = {
        "cell_size": mp.Vector3(16, 16),
        "boundary_layers": [mp.PML(2)],
        "geometry": ring(3.4, 1, 2),
        "sources": [mp.Source(mp.GaussianSource(frequency, fwidth=0.1), component, place)],
    }
    return settings, mp.Harminv(component, place, frequency, 0.12), 400


def set_up_microring() -> tuple[dict[str, Any], Any, float]:
    """The same for `microring --time 300`."""
    frequency, bus = (1 / 1.45 + 1 / 1.65) / 2, 2.88
    guides = [
        mp.Block(mp.Vector3(mp.inf, 0.3), center=mp.Vector3(0, y), material=mp.Medium(index=3.2))
        for y in (-bus, bus)
    ]
    source = mp.EigenModeSource(
        mp.GaussianSource(frequency, fwidth=0.2),
        center=mp.Vector3(-3, -bus),
        size=mp.Vector3(0, 1.2),
        eig_parity=mp.ODD_Z,
    )
    settings = {
        "cell_size": mp.Vector3(8, 8.8),
        "boundary_layers": [mp.PML(0.9)],
        "geometry": ring(3.2, 2.2, 2.5) + guides,
        "sources": [source],
    }
    return settings, mp.Harminv(mp.Ez, mp.Vector3(2.35), frequency, 0.1), 300


def main(case: str, resolution: float) -> None:
    """Runs one case, timed from its set-up to the end of its fit."""
    mp.verbosity(0)
    warnings.filterwarnings("ignore", "Harminv frequency")  # its band is wider than the source's
    start = time.perf_counter()
    settings, fit, end = set_up_microring() if case == "microring" else set_up_ring(case == "te")
    simulation = mp.Simulation(resolution=resolution, Courant=COURANT, **settings)
    simulation.run(mp.after_sources(fit), until=end)
    seconds = time.perf_counter() - start
    for mode in fit.modes:
        print(f"mode f={mode.freq} wavelength={1 / mode.freq} Q={mode.Q}")
    print(f"time={end} seconds={seconds}")


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
