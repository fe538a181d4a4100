"""Random gratings at a wavelength of about 1, and their orders by both methods."""

from dataclasses import dataclass

import numpy as np

import awc
from modal import grating_powers

FREQUENCIES = np.array([0.97, 1, 1.03])
ORDERS = range(-4, 5)


@dataclass
class Grating:
    te: bool
    period: float
    k: float
    below: float
    layers: list  # As grating_powers() takes them.
    above: float

    def exact(self, frequencies=FREQUENCIES):
        """Powers as [frequency, reflected or transmitted, order]."""
        highest = 60 if self.te else 25
        return np.array([
            grating_powers(self.te, f, self.k, self.period, self.below, self.layers, self.above,
                           highest) for f in frequencies])[..., highest + np.array(ORDERS)]

    def simulate(self, **settings):
        """The simulation, and what reads its powers."""
        geometry = awc.Geometry(self.above).add_box((-np.inf, -np.inf, np.inf, 0), self.below)
        top = 0
        for thickness, ridges, inside, outside in self.layers:
            geometry.add_box((-np.inf, top, np.inf, top + thickness), outside)
            for a, b in ridges:
                geometry.add_box((a * self.period, top, b * self.period, top + thickness), inside)
            top += thickness
        sim = awc.Simulation((0, -0.7, self.period, top + 0.45), geometry, periodic="x",
                             polarization="TE" if self.te else "TM", **settings)
        wave = sim.add_plane_wave((0, -0.35, self.period, 9), awc.Gaussian(1, 0.5),
                                  angle=np.arccos(self.k / np.sqrt(self.below)))
        lines = (sim.add_flux_line((0, -0.65, self.period, -0.65), FREQUENCIES),
                 sim.add_flux_line((self.period, top + 0.4, 0, top + 0.4), FREQUENCIES))

        def read():
            admittance = np.sqrt(self.below - (self.k / FREQUENCIES) ** 2)
            incident = (abs(wave.spectrum(FREQUENCIES)) ** 2 * self.period * admittance
                        / (self.below if self.te else 1))
            return np.transpose([[abs(line.order(m).forward) ** 2 / incident for m in ORDERS]
                                 for line in lines], (2, 0, 1))

        return sim, read


def random_grating(seed):
    """Half have a guiding layer, and a quarter an order within 0.03 of grazing."""
    random = np.random.default_rng([1, seed])
    below, above = random.choice([1, 2.085, 2.25]), random.choice([1, 1, 1.77])
    dense, period = random.choice([2.25, 4, 6, 12]), random.uniform(0.35, 1.5)
    k = np.sqrt(below) * np.sin(random.uniform(0, 1.05)) * (random.random() < 0.8)
    if random.random() < 0.25:
        miss = random.choice([-1, 1]) * 10 ** random.uniform(-3, -1.5)
        period = 1 / (k + np.sqrt(random.choice([below, above])) + miss)
    start, fill = random.uniform(0, 0.2), random.uniform(0.25, 0.75)
    layers = [(random.uniform(0.1, 0.4), [(start, start + fill)], dense, above)]
    if random.random() < 0.5:
        layers.insert(0, (random.uniform(0.1, 0.25), [], 0, dense))
    return Grating(seed % 2 == 1, period, k, below, layers, above)
