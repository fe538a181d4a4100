"""What all test cells share. Lengths are in grid cells, and the least permittivity is 1."""

from dataclasses import dataclass
from math import comb
from typing import Any, List, Tuple

import numpy as np
from scipy.interpolate import BSpline

Array = Any
Random = Any

# The taps -6 to 6 of the dual pair's gradient for N = 4.
HALF = [39296 / 49553, -76113 / 396424, 1664 / 49553, -2645 / 1189272, -128 / 743295, 1 / 1189272]
TAPS = np.array([-c for c in HALF[::-1]] + [0] + HALF) - 1.5 * np.array(
    [(-1.0) ** i * comb(12, i) / 4**6 for i in range(13)])

GUIDE_TOLERANCE = 7e-6  # in frequency: a small part of the width of a sharp resonance

KERNEL = BSpline.basis_element(np.arange(-3, 4), extrapolate=False)


@dataclass
class Cells:
    """Periodic cells with known answers. Arrays are [cell, grid point] or [cell, answer]."""

    means: Tuple[Array, Array]  # of the permittivity and of its inverse, under the kernel
    direction: Array  # exp(2 i angle) of the normal
    contrast: Array  # [cell, 1]
    exact: Array
    weight: Array  # of an answer's error; 0 where there is none

    def shift(self, values: Array, i: int, k: int) -> Array:
        """The values at the neighbours (i, k) of all points."""
        side = round(values.shape[1] ** 0.5)
        return np.roll(values.reshape(-1, side, side), (-i, -k), (1, 2)).reshape(values.shape)

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        """The grid's errors, and their derivatives by the arguments as [cell, point, answer]."""
        raise NotImplementedError

    def cut_off(self, a: Array, b: Array) -> Tuple[Array, Array]:
        """Keeps a poor fit positive."""
        return np.maximum(a, 0.3), np.maximum(b, 0.2 / self.contrast)

    def combine(self, errors: Array) -> Array:
        """What the fit minimises, from the weighted errors of all answers or their derivatives."""
        return errors


class Tensor:
    """TE's coefficient: 1 / a on the gradient across an interface, and b on that along it."""

    def __init__(self, direction: Array, a: Array, b: Array, turn: Array) -> None:
        self.a, self.turn, self.half = a[..., None], turn[..., None], (1 / a - b)[..., None] / 2
        self.direction = direction[..., None] * (1 + 1j * self.turn) / np.hypot(1, self.turn)
        self.xz = self.half * self.direction.imag
        self.xx = b[..., None] + self.half * (1 + self.direction.real)
        self.zz = b[..., None] + self.half * (1 - self.direction.real)

    def energy(self, gx: Array, gz: Array) -> Array:
        """In the gradient (gx, gz), summed over the points."""
        return (self.xx * abs(gx) ** 2 + 2 * self.xz * (gx * gz.conj()).real
                + self.zz * abs(gz) ** 2).sum(1)

    def slopes(self, gx: Array, gz: Array) -> List[Array]:
        """The derivatives by a, b and the turn of the energy in the gradient (gx, gz)."""
        total = abs(gx) ** 2 + abs(gz) ** 2
        bias = (abs(gx) ** 2 - abs(gz) ** 2 - 2j * (gx * gz.conj()).real) * self.direction
        across = (total + bias.real) / 2
        return [-across / self.a**2, total - across, -self.half * bias.imag / (1 + self.turn**2)]


def derivative(points: int, step: int, wavenumber: Array) -> Array:
    """A matrix for each Bloch wavenumber, where the next point is `step` further in the array."""
    return sum(tap * np.exp(1j * i * wavenumber)[:, None, None]
               * np.roll(np.eye(points), step * i, 1) for i, tap in enumerate(TAPS, -6))


def draw_materials(rng: Random, count: int) -> Array:
    """1 and a contrast in either order, and then a permittivity between them."""
    kind = rng.random(count)
    contrast = np.exp(np.select([kind < 0.6, kind < 0.85],
                                [rng.uniform(1.3, 2.65, count), rng.uniform(0.2, 2.8, count)],
                                rng.uniform(2.8, 6, count)))[:, None]
    first = rng.integers(2, size=count)
    return contrast ** np.stack([first, 1 - first, rng.random(count)], 1)


def importance(contrast: Array) -> Array:
    """Weak contrasts have small errors to begin with, and very strong ones are rare."""
    return (1 + 2 / contrast**2) / (1 + (contrast / 18) ** 2)


def guide_weight(contrast: Array, omega: Array) -> Array:
    """An error counts for more on a finer grid, of which more is expected."""
    return np.asarray(importance(contrast) / GUIDE_TOLERANCE * (0.8 / (omega * np.sqrt(contrast))))


def draw_guides(rng: Random, count: int) -> Tuple[Array, Array, Array]:
    """The contrasts, widths and wavenumbers of thin TM guides. Most have about 8 points to a
    wavelength in the core, where the smoothing must offset the derivative's own error too."""
    contrast, phase = np.exp(rng.uniform(0.7, 2.7, count)), rng.triangular(0.33, 0.8, 0.83, count)
    half_waves = rng.uniform(0.6, 1.7, count)  # across the core, at the critical angle
    width = half_waves * np.pi / (phase * np.sqrt(1 - 1 / contrast))
    inside = 1 / (1 + 0.45 / half_waves**1.4)  # about the mode's share in the core
    return contrast, width, phase * np.sqrt(inside + (1 - inside) / contrast)
