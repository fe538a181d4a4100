#!/usr/bin/env python3
"""Improves a lens of glass ridges, 6 µm wide, that focuses 0.63 µm light 4 µm behind it.

The focus lies outside the simulated cell, so the objective is a field beyond a flux monitor.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

import awc

WAVELENGTH, FOCAL_LENGTH, RADIUS, PITCH, PIXELS = 0.63, 4, 3, 0.3, 300
HEIGHT = 2 * WAVELENGTH  # Of the index 1.5, which then delays light by one period.


def textbook_lens() -> awc.Design:
    """Ridges whose widths follow the ideal phase. With one pixel along x, they stay upright."""
    z = (np.arange(PIXELS) + 0.5) * 2 * RADIUS / PIXELS - RADIUS
    centre = (np.floor(z / PITCH) + 0.5) * PITCH
    fill = (0.8 - (np.hypot(centre, FOCAL_LENGTH) - FOCAL_LENGTH) / WAVELENGTH) % 1
    # Sloped, so that the walls cross pixels: one on the edge between two has no gradient.
    densities = (0.5 + (fill * PITCH / 2 - abs(z - centre)) / PITCH).clip(0, 1)
    return awc.Design((-HEIGHT, -RADIUS, 0, RADIUS), [densities], permittivities=(1, 2.25),
                      filter_radius=0.06, steepness=math.inf)


def simulate(design: awc.Design, end: float = 0.4) -> tuple[awc.Simulation, awc.Gradient, awc.Flux]:
    """A beam through the lens, in a cell that ends at x = `end`."""
    sim = awc.Simulation((-2.1, -5.4, end, 5.4), resolution=20, pml=0.6, grid="full",
                         precision="single")
    gradient = sim.add_design(design, 1 / WAVELENGTH)
    sim.add_gaussian_beam((-1.6, -4.9, -1.6, 4.9), awc.Gaussian(1 / WAVELENGTH, 0.3),
                          focus=(-HEIGHT, 0), waist=1.8)
    return sim, gradient, sim.add_flux_box((-2, -5.3, 0.3, 5.3), 1 / WAVELENGTH)


def objective(densities: NDArray[np.float64],
              design: awc.Design) -> tuple[float, NDArray[np.float64]]:
    """Minus the logarithm of the intensity at the focus, and its gradient."""
    sim, gradient, box = simulate(design.replace(densities=[densities.clip(0, 1)]))
    sim.run_until_decayed(1e-7)
    focus = [(FOCAL_LENGTH, 0)]
    field = box.field("Ey", focus)
    intensity = abs(field.item()) ** 2
    box.add_field_derivative("Ey", focus, -2 * field / intensity)
    sim.run_adjoint(1e-4)
    return -math.log(intensity), gradient.values()[0]


def main() -> None:
    """Moves the walls of the ridges, and draws the focus in a longer cell."""
    design = textbook_lens()
    start = design.densities[0]
    found = optimize.minimize(objective, start, args=(design,), jac=True, method="L-BFGS-B",
                              bounds=optimize.Bounds(0, 1), options={"maxfun": 15})
    gain = math.exp(objective(start, design)[0] - found.fun)
    print(f"The focus is {gain:.2f} times as bright as that of the textbook lens.")

    sim = simulate(design.replace(densities=[found.x.clip(0, 1)]), end=7)[0]
    picture = sim.add_fourier("Ey", (-1.4, -3.5, 7, 3.5), 1 / WAVELENGTH, shape=(169, 141))
    sim.run_until_decayed(1e-7)
    awc.plot.fourier(picture, intensity=True, path="metalens.png")


if __name__ == "__main__":
    main()
