"""Flat layers, whose Bloch frequencies follow from transfer matrices.

With a normal of whole numbers, the grid reduces to one dimension."""

from dataclasses import dataclass
from typing import List, Optional, Tuple

import numpy as np

from .cells import (Array, Cells, Random, Tensor, derivative, draw_guides, draw_materials,
                    guide_weight, importance)

BANDS = 4
TOP_PHASE = 1.1  # in one cell of the densest layer; the derivative itself fails beyond
THIN = 2.5


@dataclass
class Stacks:
    """Four layers in each period, and the wave's components across and along them."""

    width: Array
    eps: Array
    across: Array
    along: Array

    def twice(self) -> "Stacks":
        return Stacks(*(np.concatenate([v, v]) for v in vars(self).values()))

    def is_above(self, omega: Array, te: bool) -> Array:
        """Whether half the trace of the transfer matrix exceeds the Bloch wave's cosine."""
        a, b, c, d = 1, 0, 0, 1
        for eps, width in zip(self.eps.T[..., None], self.width.T[..., None]):
            square = eps * omega**2 - self.along[:, None] ** 2
            k = np.sqrt(abs(square)) + 1e-30
            cos = np.where(square > 0, np.cos(k * width), np.cosh(k * width))
            sin = np.where(square > 0, np.sin(k * width), np.sinh(k * width)) / k
            up, down = sin * eps**te, -sin * square / eps**te
            a, b, c, d = cos * a + up * c, cos * b + up * d, down * a + cos * c, down * b + cos * d
        return (a + d) / 2 > np.cos(self.across * self.width.sum(1))[:, None]

    def frequencies(self, te: bool) -> Array:
        """The lowest ones, and NaN for those that the grid does not resolve."""
        scan = np.linspace(0, TOP_PHASE, 300) / np.sqrt(self.eps.max(1))[:, None]
        changes = np.diff(self.is_above(scan, te))
        first = np.argsort(~changes, 1, kind="stable")[:, :BANDS]
        low, step = np.take_along_axis(scan, first, 1), scan[:, 1:2]
        sign = self.is_above(low, te)
        for _ in range(36):
            step = step / 2
            low = np.where(self.is_above(low + step, te) == sign, low + step, low)
        return np.where(np.take_along_axis(changes, first, 1), low, np.nan)

    def weights(self, omega: Array, te: bool) -> Array:
        contrast = self.eps.max(1)[:, None]
        phase = omega * np.sqrt(contrast)
        tolerance = (3e-5 if te else 1e-5) + 2.5e-4 * phase**3 + 1e-3 * phase**8
        tolerance *= np.where(omega < abs(self.along)[:, None], 0.6, 1.3)  # guided waves go far
        thinnest = np.where(self.eps[:, 2] == self.eps[:, 1], self.width[:, 0], self.width.min(1))
        return importance(contrast) * np.where(thinnest < THIN, 0.3, 1)[:, None] / tolerance


@dataclass
class Layers(Cells):
    """If `stress` is given, the second half of the cells are twins of the first, and the difference
    between their errors counts that many times more than the errors do."""

    te: bool
    normal: Tuple[int, int]
    gradient: Tuple[Array, Array]
    stress: Optional[Array] = None

    def shift(self, values: Array, i: int, k: int) -> Array:
        return np.roll(values, -i * self.normal[0] - k * self.normal[1], 1)

    def find_modes(self, a: Array, b: Array, turn: Array) -> Tuple[Tensor, Array, Array]:
        """The coefficient, the squared frequencies and the modes."""
        m = Tensor(self.direction, a, b, turn) if self.te else Tensor(0 * a, a**0, b**0, 0 * a)
        dx, dz = self.gradient
        matrix = (dx.conj().swapaxes(1, 2) @ (m.xx * dx + m.xz * dz)
                  + dz.conj().swapaxes(1, 2) @ (m.xz * dx + m.zz * dz))
        scale = a[..., None] ** (0 if self.te else -0.5)
        u = scale * np.linalg.eigh(scale * matrix * scale.swapaxes(1, 2))[1]
        # Rounding takes many digits from a slow wave's eigenvalue, and few from its energy.
        return m, m.energy(dx @ u, dz @ u), u

    def slopes(self, m: Tensor, squares: Array, u: Array) -> List[Array]:
        if not self.te:
            return [-abs(u) ** 2 / 2, 0 * u.real, 0 * u.real]
        return [s / (2 * squares[:, None]) for s in m.slopes(*(d @ u for d in self.gradient))]

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        m, squares, u = self.find_modes(a, b, turn)
        # A staircase folds other waves in among those of the layers.
        nearest = abs(squares[:, None] - self.exact[..., None] ** 2).argmin(2)
        squares = np.take_along_axis(squares, nearest, 1)
        return (np.log(squares / self.exact**2) / 2,
                self.slopes(m, squares, np.take_along_axis(u, nearest[:, None], 2)))

    def combine(self, errors: Array) -> Array:
        if self.stress is None:
            return errors
        one, other = np.split(errors, 2)
        stress = self.stress[self.weight[:len(self.stress)] > 0]
        return 0.6 * np.concatenate([one + other, ((one - other).T * stress).T])


class Staircases(Layers):
    """Guides whose steps are half a wavelength long, so that they scatter the wave back. That
    splits the lowest frequency. The second answer is the coupling of the two halves, which is 0."""

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        m, squares, u = self.find_modes(a, b, turn)
        low = u[..., 0]
        high = u[..., 1] * np.exp(0.5j * np.angle(((low * u[..., 1].conj()) ** 2).sum(1)))[:, None]
        pairs = np.stack([high, (low + high) / 2**0.5, low, (low - high) / 2**0.5], 2)
        return (np.outer(np.log(squares[:, 1] / squares[:, 0]) / 2, [1, 0]),
                [s[..., :2] - s[..., 2:] for s in self.slopes(m, squares[:, :1], pairs)])


def on_grid(stacks: Stacks, omega: Array, start: Array, normal: Tuple[int, int],
            te: bool) -> Layers:
    length, period = np.hypot(*normal), stacks.width[0].sum()
    points, nx, nz = round(period * length), normal[0] / length, normal[1] / length
    turns = np.arange(1, 80) / period
    kernel = (np.sinc(turns * nx) * np.sinc(turns * nz)) ** 6 / (1j * np.pi * turns)
    waves = kernel[:, None] * np.exp(2j * np.pi * np.outer(turns, np.arange(points) / length))
    ends = np.exp(-2j * np.pi * (np.cumsum(stacks.width, 1) + start[:, None])[..., None] * turns)

    def mean(v: Array) -> Array:
        jumps = ((np.roll(v, -1, 1) - v)[..., None] * ends).sum(1)
        return ((v * stacks.width).sum(1)[:, None] + (jumps @ waves).real) / period

    return Layers((mean(stacks.eps), mean(1 / stacks.eps)),
                  np.full((len(start), points), (nx + 1j * nz) ** 2), stacks.eps.max(1)[:, None],
                  np.nan_to_num(omega, nan=1), np.nan_to_num(stacks.weights(omega, te)), te, normal,
                  (derivative(points, normal[0], stacks.across * nx - stacks.along * nz),
                   derivative(points, normal[1], stacks.across * nz + stacks.along * nx)))


def layers(rng: Random, count: int, normal: Tuple[int, int], period: float, te: bool) -> Layers:
    """Mostly two layers; some stacks have three or four, of up to three materials."""
    length = np.hypot(*normal)
    period = round(period * length) / length
    eps, kind = draw_materials(rng, count)[:, [0, 1, 2, 1]], rng.random(count)
    eps[:, 2] = np.select([kind < 0.8, kind < 0.87], [eps[:, 1], eps[:, 0]], eps[:, 2])
    eps[:, 3] = np.where(kind > 0.92, eps[:, 2], eps[:, 3])
    first = np.where(rng.random(count) < 0.8, rng.uniform(THIN, period / 2, count),
                     rng.uniform(0.1, THIN, count))[:, None]
    slow = rng.random(count) < (0.3 if te else 0.1)
    stacks = Stacks(np.hstack([first, rng.dirichlet([2, 2, 2], count) * (period - first)]), eps,
                    rng.uniform(-np.pi, np.pi, count) / period * np.where(slow, 0.2, 1),
                    rng.uniform(-0.9, 0.9, count) * np.where(slow, 0.05, 1))
    start = rng.random(count)
    if length > 2:
        return on_grid(stacks, stacks.frequencies(te), start, normal, te)
    # An error that depends on an edge's place in the grid detunes equal guides.
    stacks = stacks.twice()
    start = np.append(start, start + rng.uniform(0.25, 0.75, count) / length)
    cells = on_grid(stacks, stacks.frequencies(te), start, normal, te)
    cells.stress = np.full((count, BANDS), 2 if te else 5)
    return cells


def guides(rng: Random, count: int, normal: Tuple[int, int], period: float) -> Layers:
    """The lowest TM mode of thin guides that lie far apart."""
    length = np.hypot(*normal)
    period = round(period * length) / length
    contrast, width, along = draw_guides(rng, count)
    width = np.minimum(width, period - 8)[:, None]
    stacks = Stacks(np.hstack([width] + 3 * [(period - width) / 3]),
                    contrast[:, None] ** [1, 0, 0, 0], rng.uniform(-np.pi, np.pi, count) / period,
                    along)
    cells = on_grid(stacks, stacks.frequencies(False)[:, :1], rng.random(count), normal, False)
    cells.weight = np.where(cells.weight > 0, guide_weight(cells.contrast, cells.exact), 0)
    return cells


def couplers(rng: Random, count: int, period: int, te: bool) -> Layers:
    """Guides side by side, in phase and against it. The difference is their coupling."""
    first = rng.uniform(3, period - 4.5, (count, 1))
    stacks = Stacks(np.hstack([first] + 3 * [(period - first) / 3]),
                    np.exp(rng.uniform(0.7, 2.6, (count, 1)) * [1, 0, 0, 0]), np.zeros(count),
                    rng.uniform(0.2, 0.8, count)).twice()
    stacks.across = np.repeat([0.03, 0.97], count) * np.pi / period
    omega = stacks.frequencies(te).reshape(2, count, BANDS)
    omega = np.where((omega < stacks.along[:count, None]).all(0), omega, np.nan)
    cells = on_grid(stacks, np.concatenate(omega), np.tile(rng.random(count), 2), (1, 0), te)
    cells.weight[count:] = cells.weight[:count]
    cells.stress = 1 / ((1.5e-5 + 1e-3 * abs(np.log(omega[1] / omega[0]))) * cells.weight[:count])
    return cells


def staircases(rng: Random, count: int, normal: Tuple[int, int], te: bool) -> Staircases:
    length = np.hypot(*normal)
    period = length * np.ceil(10 / length)  # which gives both directions the same frequency
    first = rng.uniform(3.5, period - 4, (count, 1))
    stacks = Stacks(np.hstack([first] + 3 * [(period - first) / 3]),
                    np.exp(rng.uniform(1.3, 2.6, (count, 1)) * [1, 0, 0, 0]), np.zeros(count),
                    np.full(count, np.pi / length))
    cells = on_grid(stacks, stacks.frequencies(te), rng.random(count), normal, te)
    cells.weight = cells.weight[:, :1] * np.full(2, 0.7 if te else 8)
    return Staircases(**vars(cells))
