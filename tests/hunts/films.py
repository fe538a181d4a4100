"""Random films and substrates of constant, library and metal media, and their powers."""

from dataclasses import dataclass

import numpy as np

import awc
from modal import film_powers


def permittivity(material, frequency):
    return complex(awc.Geometry(material).permittivity(0, 0, frequency))


@dataclass
class Films:
    te: bool
    wavelength: float
    angle: float  # From the normal, in the first medium.
    media: list
    thicknesses: list

    @property
    def frequencies(self):
        return np.array([1, 1.02]) / self.wavelength

    @property
    def k(self):
        f = 1 / self.wavelength
        return np.sqrt(permittivity(self.media[0], f).real) * f * np.sin(self.angle)

    def exact(self):
        """Reflectance, and transmittance unless the substrate absorbs, as [frequency, which]."""
        found = np.array([
            film_powers(self.te, f, self.k, [permittivity(m, f) for m in self.media],
                        self.thicknesses) for f in self.frequencies])
        return found[:, :1 + self.transmits]

    @property
    def transmits(self):
        last = permittivity(self.media[-1], 1 / self.wavelength)
        return abs(last.imag) < 1e-7 * last.real

    def simulate(self, **settings):
        """The simulation, and what reads its powers."""
        unit, f = self.wavelength, self.frequencies
        geometry, faces = awc.Geometry(self.media[0]), np.cumsum([0, *self.thicknesses])
        for face, medium in zip(faces, self.media[1:]):
            geometry.add_box((-np.inf, face, np.inf, np.inf), medium)
        period, top = 0.1 * unit, faces[-1] + 0.3 * unit
        sim = awc.Simulation((0, -0.6 * unit, period, top + 0.05 * unit), geometry, periodic="x",
                             polarization="TE" if self.te else "TM", **settings)
        wave = sim.add_plane_wave((0, -0.3 * unit, period, 99), awc.Gaussian(f[0], 0.5 * f[0]),
                                  angle=np.pi / 2 - self.angle)
        lines = [sim.add_flux_line((0, -0.55 * unit, period, -0.55 * unit), f)]
        if self.transmits:
            lines.append(sim.add_flux_line((period, top, 0, top), f))

        def read():
            first = np.array([permittivity(self.media[0], each).real for each in f])
            admittance = np.sqrt(first - (self.k / f) ** 2) / (first if self.te else 1)
            incident = abs(wave.spectrum(f)) ** 2 * period * admittance
            return np.transpose([line.power() / incident for line in lines])

        return sim, read


def random_films(seed):
    """Up to three films. The light comes from air or glass at up to 80 degrees."""
    random = np.random.default_rng([2, seed])
    wavelength = random.choice([0.5, 0.633, 0.8, 1.064, 1.55])
    band = (0.8 / wavelength, 1.2 / wavelength)

    def medium():
        kind = random.choice(["constant", "library", "metal"], p=[0.45, 0.3, 0.25])
        if kind == "constant":
            return random.choice([1, 1.77, 2.25, 4, 12]), random.uniform(0.02, 0.4) * wavelength
        if kind == "library":
            name = random.choice(["SiO2", "Si3N4", "Si"] if wavelength > 1.5 else ["SiO2", "Si3N4"])
            return awc.Material.named(name, band), random.uniform(0.02, 0.4) * wavelength
        return awc.Material.named(random.choice(["Au", "Ag", "Al"]), band), random.uniform(.01, .06)

    layers = [medium() for _ in range(random.integers(1, 5))]
    return Films(seed % 2 == 1, wavelength, np.radians(random.uniform(0, 80)),
                 [random.choice([1, 2.25]), *(material for material, _ in layers)],
                 [thickness for _, thickness in layers[:-1]])
