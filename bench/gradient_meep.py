"""Meep's forward run of the converter in gradient.c: `gradient_meep.py RESOLUTION`.

Meep's x-y plane is our x-z plane.
"""

import sys
import time

import meep as mp
import numpy as np

from ring_meep import COURANT

HALF, PML, SIDE = 0.8, 0.5, 160
FREQUENCIES = 1 / np.array([1.265, 1.27, 1.275, 1.285, 1.29, 1.295])
OXIDE, SILICON = mp.Medium(epsilon=2.25), mp.Medium(epsilon=12.25)


def design() -> mp.Block:
    """The level set of gradient.c, with Meep's own smoothing below the cell."""
    centres = HALF * ((2 * np.arange(SIDE) + 1) / SIDE - 1)
    x, z = np.meshgrid(centres, centres, indexing="ij")
    bulge = np.cos(np.pi * x / (2 * HALF)) ** 2
    inside = 0.2 + bulge * (0.3 - 0.35 * (np.sin(7 * x) * np.cos(5 * z)) ** 2)
    weights = 0.5 + 0.5 * np.tanh(2 * (inside - np.abs(z - 0.2 * bulge * np.sin(4 * x))))
    grid = mp.MaterialGrid(
        mp.Vector3(SIDE, SIDE), OXIDE, SILICON, weights=weights, beta=np.inf, do_averaging=True
    )
    return mp.Block(mp.Vector3(2 * HALF, 2 * HALF), material=grid)


def main(resolution: float) -> None:
    """Runs once, timed from the set-up to the mode amplitudes."""
    mp.verbosity(0)
    start = time.perf_counter()
    across = mp.Vector3(0, 2.2)
    pulse = mp.GaussianSource(1 / 1.28, fwidth=0.3)
    simulation = mp.Simulation(
        cell_size=mp.Vector3(2.6 + 2 * PML, 2.2 + 2 * PML),
        geometry_center=mp.Vector3(-0.1),
        boundary_layers=[mp.PML(PML)],
        default_material=OXIDE,
        geometry=[mp.Block(mp.Vector3(mp.inf, 0.4), material=SILICON), design()],
        sources=[mp.EigenModeSource(pulse, mp.Vector3(-1.35), size=across, eig_parity=mp.ODD_Z)],
        resolution=resolution,
        Courant=COURANT * 1.5,  # nothing is faster than light in the oxide
    )
    regions = [mp.ModeRegion(mp.Vector3(x), size=across) for x in (-1.05, 1.1)]
    lines = [simulation.add_mode_monitor(FREQUENCIES, region) for region in regions]
    simulation.run(until_after_sources=mp.stop_when_energy_decayed(5, 1e-7))
    waves = [
        simulation.get_eigenmode_coefficients(line, [1], eig_parity=mp.ODD_Z + parity)
        for line, parity in zip(lines, (mp.EVEN_Y, mp.ODD_Y))
    ]
    seconds = time.perf_counter() - start
    for share in np.abs(waves[1].alpha[0, :, 0] / waves[0].alpha[0, :, 0]) ** 2:
        print(f"value={share}")
    print(f"seconds={seconds}")


if __name__ == "__main__":
    main(float(sys.argv[1]))
