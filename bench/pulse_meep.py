"""Meep's side of the pulse: `pulse_meep.py CELLS`, across the square and its PML.

The time leaves out filling in the initial fields, which Meep does through Python callbacks.
"""

import math
import sys
import time

import meep as mp
import numpy
from scipy.special import j0, roots_legendre

SIGMA = 1 / (4 * math.sqrt(2))
END = 2.9296875
# Near the 2D limit of 0.707, Meep takes fewer steps and is more accurate than at its default.
COURANT = 0.7


def exact(radius: float) -> float:
    """The Hankel transform of the pulse, by Gauss-Legendre quadrature."""
    nodes, weights = roots_legendre(200)
    k = (nodes + 1) * 4.5 / SIGMA
    terms = k * numpy.exp(-((SIGMA * k) ** 2) / 2) * numpy.cos(k * END) * j0(k * radius)
    return float(4.5 * SIGMA * weights @ terms)


def fill(simulation: mp.Simulation, step: float) -> None:
    """Sets D at t = 0, and B half a step earlier."""

    def pulse(at: mp.Vector3) -> float:
        return math.exp(-(at.x**2 + at.y**2) / (2 * SIGMA**2))

    slope = step / (2 * SIGMA**2)
    simulation.initialize_field(mp.Dz, pulse)
    simulation.initialize_field(mp.Bx, lambda at: -slope * at.y * pulse(at))
    simulation.initialize_field(mp.By, lambda at: slope * at.x * pulse(at))


def largest_error(simulation: mp.Simulation, resolution: float) -> float:
    """On Meep's own points along an axis and a diagonal, where its dispersion is most and least."""
    along = numpy.arange(math.floor(3 * resolution) + 1) / resolution
    points = [mp.Vector3(x, slope * x) for x in along for slope in (0, 1)]
    errors = (simulation.get_field_point(mp.Ez, at).real - exact(at.norm()) for at in points)
    return float(max(abs(error) for error in errors))


def main(cells: int) -> None:
    """Runs to END, and prints the figures."""
    mp.verbosity(0)
    resolution = cells / 9
    steps = math.ceil(END * resolution / COURANT)
    start = time.perf_counter()
    # Meep allocates only the fields that a source drives.
    silent = mp.Source(mp.GaussianSource(1, fwidth=1), mp.Ez, mp.Vector3(), amplitude=1e-30)
    simulation = mp.Simulation(
        cell_size=mp.Vector3(9, 9),
        resolution=resolution,
        Courant=END * resolution / steps,
        boundary_layers=[mp.PML(1.5)],
        sources=[silent],
        eps_averaging=False,
    )
    simulation.init_sim()
    setup = time.perf_counter() - start
    fill(simulation, END / steps)
    start = time.perf_counter()
    for _ in range(steps):
        simulation.fields.step()
    seconds = setup + time.perf_counter() - start
    error = largest_error(simulation, resolution)
    print(f"seconds={seconds} setup={setup} updates={steps * cells**2} error={error}")


if __name__ == "__main__":
    main(int(sys.argv[1]))
