"""What each device must give, and how far a result is from that."""

from typing import Callable, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import h1vp, hankel1, jv, jvp

Values = NDArray[np.float64]


class Device(NamedTuple):
    """A device of devices.c."""

    title: str
    # The worst error of a run's values, in units of what is allowed.
    error: Callable[[Values], float]
    # The search's resolutions are this times 8, 10, 12, 14, 16, 20, 24, ...
    unit: float = 1


def absolute(reference: Sequence[float], allowed: float) -> Callable[[Values], float]:
    """The error of values that may be off by a fixed amount."""
    return lambda values: float(np.max(abs(values - reference)) / allowed)


def relative(reference: Sequence[float], allowed: Sequence[float]) -> Callable[[Values], float]:
    """The error of values that may each be off by a share of their own."""
    return lambda values: float(np.max(abs(values / reference - 1) / allowed))


def gold_wire_widths() -> list[float]:
    """The widths of absorption and then of scattering, from the Mie series."""
    wavelength, radius, plasma = np.linspace(0.4, 0.8, 21), 0.025, 9.03
    energy = 1.23984193 / wavelength
    fit = [(0.760, 0, 0.053), (0.024, 0.415, 0.241), (0.010, 0.830, 0.345),
           (0.071, 2.969, 0.870), (0.601, 4.304, 2.494), (4.384, 13.32, 2.214)]
    n = np.sqrt(1 + sum(s * plasma**2 / (e * e - energy**2 - 1j * energy * g) for s, e, g in fit))
    m, x = np.arange(-8, 9)[:, None], 2 * np.pi * radius / wavelength
    inside, slope = n * jv(m, n * x), jvp(m, n * x)
    a = (inside * jvp(m, x) - slope * jv(m, x)) / (inside * h1vp(m, x) - slope * hankel1(m, x))
    scattering, extinction = (4 * radius / x * terms.sum(0) for terms in (abs(a) ** 2, a.real))
    return [*(extinction - scattering), *scattering]


# The microring's lines: wavelength, Q, and the drop port's peak.
LINES = [(1.46732, 10590, 1), (1.51206, 7880, 1), (1.55963, 5850, 0.998), (1.61031, 4335, 0.995)]
LINE_SHIFT = 5e-4


def microring_error(values: Values) -> float:
    """Through and drop against Lorentzians, each of which may move by up to LINE_SHIFT."""
    wavelength = np.linspace(1.45, 1.65, 2001)
    through, drop = values.reshape(2, -1)
    nearest = np.argmin([abs(wavelength - line[0]) for line in LINES], axis=0)
    errors = []
    for n, (centre, quality, peak) in enumerate(LINES):
        here, centres = nearest == n, centre + np.linspace(-LINE_SHIFT, LINE_SHIFT, 4001)[:, None]
        amplitude = np.sqrt(peak) / (1 - 2j * quality * (centres / wavelength[here] - 1))
        misses = abs(through[here] - abs(1 - amplitude) ** 2), abs(drop[here] - abs(amplitude) ** 2)
        errors.append(np.maximum(*misses).max(axis=1).min())
    return float(np.max(errors) / 0.01)


# docs/performance.md says where each figure comes from.
DEVICES = {
    "coupler": Device("Coupler", absolute([0.5144], 5e-3)),
    "splitter": Device("Splitter", absolute([0.4860, 0.4850, 0.4860], 1e-3)),
    "metagrating": Device("Metagrating", absolute([0.8275], 2e-3)),
    "holes": Device("Holes", relative([0.179939], [5e-5])),
    "dispersive_ring": Device("Dispersive ring", relative([0.6379202, 1683], [2e-4, 0.02])),
    "gold_wire": Device("Gold wire", relative(gold_wire_widths(), [0.05] * 21 + [0.01] * 21), 25),
    "cut_guide": Device("Cut guide", absolute([0.9059], 2e-3), 1.25),
    "microring": Device("Microring spectrum", microring_error),
}
