"""Thin rings in TM, whose modes follow from Bessel functions."""

from dataclasses import dataclass
from typing import Any, List, Tuple

import numpy as np
from scipy import fft
from scipy.ndimage import correlate1d
from scipy.optimize import brentq
from scipy.special import jv, jvp, yv, yvp

from .cells import TAPS, Array, Cells, Random, draw_guides, guide_weight
from .lattices import disc_share

LEAKY = 0.4  # a mode is left out if it keeps this much of its peak at the border of its cell
SWEEPS = 5  # the answers are steady from 4 to 8; many more would wake the lower modes
SECOND = np.correlate(TAPS, TAPS, "full")


@dataclass
class Rings(Cells):
    """The answers are the frequencies of two standing waves, which backscatter would split.

    A mode's tail leaves the cell, so they come from what the grid's equation makes of the exact
    mode, which is nothing far from the ring."""

    modes: Array  # the exact ones, as [cell, answer, x, z]
    images: Array  # under the grid's negative Laplacian

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        """A few sweeps find the short waves that the grid adds, and leave other modes alone."""
        count, _, side, _ = self.modes.shape
        symbol = abs(fft.fft(TAPS, side)) ** 2
        laplacian = np.add.outer(symbol, symbol[:side // 2 + 1])
        square = self.exact[..., None, None] ** 2
        mass = square * a.reshape(count, 1, side, side)
        shift = square * self.contrast[..., None, None] / 2
        residual, change = self.images - mass * self.modes, 0
        for _ in range(SWEEPS):
            change = fft.irfft2(fft.rfft2((mass + shift) * change - residual) / (laplacian + shift))
        u = self.modes + change
        norm = 2 * (mass * self.modes**2).sum((2, 3))
        slope = -(square * u * u).reshape(count, 2, -1).swapaxes(1, 2) / norm[:, None]
        return (u * residual).sum((2, 3)) / norm, [slope, 0 * slope, 0 * slope]


@dataclass
class Ring:
    inner: float
    outer: float
    index: float
    order: int

    def in_core(self, omega: Array, r: Array) -> Tuple[Array, Array]:
        """The field that is regular at the centre, and its slope over omega."""
        m, n, x = self.order, self.index, omega * self.inner
        slope = jvp(m, x) / jv(m, x) / n
        j, y = yvp(m, n * x) - slope * yv(m, n * x), slope * jv(m, n * x) - jvp(m, n * x)
        x = n * omega * r
        return j * jv(m, x) + y * yv(m, x), n * (j * jvp(m, x) + y * yvp(m, x))

    def mismatch(self, omega: Array) -> Array:
        """With the tail outside. That of a mode which hardly radiates is Y alone."""
        (value, slope), x = self.in_core(omega, self.outer), omega * self.outer
        return slope - value * yvp(self.order, x) / yv(self.order, x)

    def profile(self, omega: float, r: Array) -> Array:
        m, edge = self.order, np.clip(r, self.inner, self.outer)
        tail = np.where(r < edge, jv(m, omega * r) / jv(m, omega * edge),
                        yv(m, omega * np.maximum(r, edge)) / yv(m, omega * edge))
        return self.in_core(omega, edge)[0] * tail


def draw_ring(rng: Random, side: int) -> Tuple[Ring, float]:
    """One that fits the cell and holds a mode, with its frequency."""
    while True:
        contrast, width, along = (v[0] for v in draw_guides(rng, 1))
        inner = side / 2 - width - rng.uniform(6, 10)
        if inner < width:
            continue
        ring = Ring(inner, inner + width, contrast**0.5, round(along * (inner + width / 2)))
        scan = ring.order / ring.outer * np.linspace(1 / ring.index, 1, 20)
        changes = np.flatnonzero(np.diff(ring.mismatch(scan) > 0))
        if len(changes) == 0:
            continue
        omega = brentq(ring.mismatch, *scan[changes[0]:][:2], xtol=1e-15)
        peak, border = abs(ring.profile(omega, np.array([inner + width / 2, side / 2])))
        if border < LEAKY * peak:
            return ring, omega


def ring_cell(ring: Ring, omega: float, centre: Array, turn: float, side: int) -> Tuple[Any, ...]:
    rim = len(SECOND) // 2
    x, z = (np.arange(-rim, side + rim) - c for c in centre)
    place = np.add.outer(x, 1j * z)
    wave = ring.profile(omega, abs(place)) * np.exp(1j * (ring.order * np.angle(place) + turn))
    modes = np.array([wave.real, wave.imag])
    image = correlate1d(modes, SECOND, 1) + correlate1d(modes, SECOND, 2)
    fill = disc_share(centre, ring.outer, side) - disc_share(centre, ring.inner, side)
    return (fill.ravel(), [ring.index**2], [omega, omega],
            *(v[:, rim:-rim, rim:-rim] for v in (modes, image)))


def rings(rng: Random, count: int, side: int) -> Rings:
    cells = [ring_cell(*draw_ring(rng, side), side / 2 - rng.random(2), 2 * np.pi * rng.random(),
                       side) for _ in range(count)]
    fill, contrast, omega, modes, images = (np.array(part) for part in zip(*cells))
    return Rings((1 + (contrast - 1) * fill, 1 + (1 / contrast - 1) * fill), 0 * fill, contrast,
                 omega, guide_weight(contrast, omega), modes, images)
