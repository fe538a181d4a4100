#!/usr/bin/env python3
"""Designs the mode converter of NanoComp/photonics-opt-testbed, from a grey start.

A 1.6 µm square of silicon and oxide turns a guide's first mode into its second. The densities are
optimised under an ever steeper projection and ever stricter limits on lines and gaps. Last, the
design is rounded to whole pixels, and those on its outline are flipped on a finer grid.
"""

import argparse
import math
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, optimize

import awc

Reals = NDArray[np.float64]
Pixels = NDArray[np.bool_]

OXIDE, SILICON = 2.25, 12.25
REGION, SIDE, GUIDE = (-0.8, -0.8, 0.8, 0.8), 160, 0.4
FREQUENCIES = 1 / np.array([1.265, 1.270, 1.275, 1.285, 1.290, 1.295])
FILTER_RADIUS, WIDTH = 0.12, 0.07  # The width leaves room for rounding to pixels.
BRUSH = np.hypot(*np.mgrid[-2:3, -2:3]) <= 2.5  # A disc of 50 nm.
MARGIN = len(BRUSH)
INSIDE = slice(MARGIN, -MARGIN)
REFLECTION_WEIGHT = 40


class Stage(NamedTuple):
    """One run of the optimiser. `penalty` weighs lines and gaps that are too narrow."""

    steepness: float
    penalty: float
    resolution: float
    evaluations: int


# The penalty rises with the steepness, so that no stage has to undo the grey areas of the last.
STAGES = [Stage(8, 0, 20, 30), Stage(16, 3, 20, 30), Stage(32, 30, 20, 40), Stage(64, 1e2, 20, 40),
          Stage(math.inf, 3e2, 20, 40), Stage(math.inf, 1e3, 24, 40), Stage(math.inf, 1e4, 24, 40)]
FLIP_RESOLUTION, FLIP_ROUNDS, FINAL_RESOLUTION = 40, 24, 64


class Converter:
    """A design between its two guides."""

    def __init__(self, design: awc.Design, resolution: float, precision: str = "single") -> None:
        guide = awc.Geometry(OXIDE).add_box((-math.inf, -GUIDE / 2, math.inf, GUIDE / 2), SILICON)
        # One thread is the quickest on so small a grid.
        self.sim = awc.Simulation((-1.5, -1.1, 1.2, 1.1), guide, resolution=resolution, pml=0.5,
                                  grid="full", precision=precision, threads=1)
        self.gradient = self.sim.add_design(design, FREQUENCIES)
        self.sim.add_mode_source((-1.45, -1.1, -1.45, 1.1), awc.Gaussian(1 / 1.28, 0.3))
        self.entry = self.sim.add_flux_line((-1.05, -1.1, -1.05, 1.1), FREQUENCIES)
        self.exit = self.sim.add_flux_line((1.1, -1.1, 1.1, 1.1), FREQUENCIES)

    def run(self, fraction: float = 1e-7) -> tuple[Reals, Reals]:
        """The converted and the reflected shares of the power, at each frequency."""
        self.sim.run_until_decayed(fraction)
        incident, reflected = self.entry.mode(0)
        converted = self.exit.mode(1).forward
        shares = np.abs([converted / incident, reflected / incident]) ** 2
        return shares[0], shares[1]

    def loss(self) -> tuple[float, Reals]:
        """The root mean square of what is lost, with reflection weighted, and its gradient."""
        transmission, reflection = self.run()
        lost = 1 - transmission + REFLECTION_WEIGHT * reflection
        loss = math.sqrt(np.mean(lost ** 2))
        incident, reflected = self.entry.mode(0)
        # The derivative of |a|² is 2a, and the incident wave divides both shares.
        scale = 2 * lost / (len(lost) * loss * abs(incident) ** 2)
        self.exit.add_mode_derivative(1, forward=-scale * self.exit.mode(1).forward)
        self.entry.add_mode_derivative(0, forward=scale * (1 - lost) * incident,
                                       backward=scale * REFLECTION_WEIGHT * reflected)
        self.sim.run_adjoint(1e-5)
        return loss, self.gradient.values()


def optimise(design: awc.Design, stage: Stage) -> awc.Design:
    """Minimises the logarithm of the loss and the penalty."""
    def objective(densities: Reals) -> tuple[float, Reals]:
        trial = design.replace(densities=densities.reshape(SIDE, SIDE).clip(0, 1),
                               steepness=stage.steepness)
        value, gradient = Converter(trial, stage.resolution).loss()
        for kind in ("line", "gap") if stage.penalty else ():
            shortfall, slope = trial.constraint(kind, WIDTH)
            value += stage.penalty * shortfall
            gradient += stage.penalty * slope
        return math.log(value), gradient.ravel() / value

    found = optimize.minimize(objective, design.densities.ravel(), jac=True, method="L-BFGS-B",
                              bounds=optimize.Bounds(0, 1),
                              options={"maxfun": stage.evaluations, "gtol": 0, "ftol": 0})
    print(f"steepness={stage.steepness:g} penalty={stage.penalty:g} loss={math.exp(found.fun):.5f}",
          flush=True)
    return design.replace(densities=found.x.reshape(SIDE, SIDE).clip(0, 1),
                          steepness=stage.steepness)


def surround(pixels: Pixels) -> Pixels:
    """The pixels with a margin of the guides and the oxide round them."""
    z = np.linspace(REGION[1], REGION[3], SIDE, endpoint=False) + (REGION[3] - REGION[1]) / SIDE / 2
    whole = np.pad(pixels, MARGIN)
    whole[:MARGIN, INSIDE] = whole[-MARGIN:, INSIDE] = abs(z) < GUIDE / 2
    return whole


def too_narrow(pixels: Pixels) -> Pixels:
    """The pixels of either material that the brush cannot paint, in the device as a whole."""
    whole = surround(pixels)
    painted = ndimage.binary_opening(whole, BRUSH) | ndimage.binary_opening(~whole, BRUSH)
    return np.array(~painted[INSIDE, INSIDE])


def round_to_pixels(design: awc.Design) -> Pixels:
    """Rounds the densities, and smooths the outline wherever the brush cannot follow it."""
    pixels = design.projected() > 0.5
    for attempt in range(100):
        narrow = too_narrow(pixels)
        if not narrow.any():
            return pixels
        near = ndimage.binary_dilation(narrow, iterations=1 + attempt // 4)
        smooth = ndimage.gaussian_filter(surround(pixels).astype(float), 1.5 + attempt / 8)
        pixels = np.where(near, smooth[INSIDE, INSIDE] > 0.5, pixels)
    raise SystemExit("The design still has features below 50 nm.")


def as_design(pixels: Pixels) -> awc.Design:
    """Pixels as they are, with no filter or projection."""
    return awc.Design(REGION, pixels, permittivities=(OXIDE, SILICON))


def flip(pixels: Pixels, gradient: Reals, count: int) -> Pixels:
    """Flips the `count` pixels of the outline that gain most and keep the features wide enough."""
    pixels = pixels.copy()
    outline = ndimage.minimum_filter(pixels, 3) != ndimage.maximum_filter(pixels, 3)
    gain = np.where(pixels, gradient, -gradient) * outline
    for n in np.argsort(-gain, axis=None)[:np.count_nonzero(gain > 0)]:
        i, k = divmod(n, SIDE)
        pixels[i, k] ^= True
        if too_narrow(pixels).any():
            pixels[i, k] ^= True
        elif (count := count - 1) == 0:
            break
    return pixels


def polish(pixels: Pixels) -> Pixels:
    """Descends by whole pixels, and takes fewer at a time after an overshoot."""
    loss, gradient = Converter(as_design(pixels), FLIP_RESOLUTION).loss()
    print(f"rounded loss={loss:.5f}", flush=True)
    count = 8
    for _ in range(FLIP_ROUNDS):
        trial = flip(pixels, gradient, count)
        trial_loss, trial_gradient = Converter(as_design(trial), FLIP_RESOLUTION).loss()
        if trial_loss < loss:
            pixels, loss, gradient, count = trial, trial_loss, trial_gradient, count + 2
        elif (count := count // 2) == 0:
            break
    print(f"polished loss={loss:.5f}", flush=True)
    return pixels


def main() -> None:
    """Designs, scores and draws the converter."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("mode-converter-out"), metavar="DIR",
                        help="where design.csv and the pictures go (default: %(default)s)")
    out = parser.parse_args().out
    out.mkdir(parents=True, exist_ok=True)
    began = time.monotonic()

    # A symmetric design gives the odd mode no power and no gradient, so only rounding errors
    # could lead away from it.
    tilted = np.tile(np.linspace(0.45, 0.55, SIDE), (SIDE, 1))
    design = awc.Design(REGION, tilted, permittivities=(OXIDE, SILICON),
                        filter_radius=FILTER_RADIUS)
    for stage in STAGES:
        design = optimise(design, stage)
    pixels = polish(round_to_pixels(design))
    np.savetxt(out / "design.csv", pixels, fmt="%d", delimiter=",")
    print(f"pixels in features below 50 nm: {too_narrow(pixels).sum()}")

    final = Converter(as_design(pixels), FINAL_RESOLUTION, "double")
    awc.plot.setup(final.sim, path=out / "design.png")
    field = final.sim.add_fourier("Ey", final.sim.domain, 1 / 1.28, shape=(136, 111))
    transmission, reflection = final.run(1e-9)
    awc.plot.fourier(field, path=out / "field.png")
    awc.plot.spectrum(FREQUENCIES, {"not converted": 1 - transmission, "reflected": reflection},
                      db=True, wavelength=True, path=out / "spectrum.png")
    print(f"transmission_db={10 * math.log10(transmission.min()):.4f}",
          f"reflection_db={10 * math.log10(reflection.max()):.2f}",
          f"seconds={time.monotonic() - began:.1f}")


if __name__ == "__main__":
    main()
