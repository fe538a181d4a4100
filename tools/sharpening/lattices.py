"""Square lattices of discs, rectangles and pixels, for what flat layers cannot teach."""

from dataclasses import dataclass
from math import comb
from typing import Any, List, Tuple

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import splu

from .cells import KERNEL, Array, Cells, Random, Tensor, derivative, draw_materials, importance

# As in src/geometry/means.c and sums.c.
NORMAL_FILTER = (0.0025, 0.05, 1, 0.05, 0.0025)
FULL_AGREEMENT = 0.7

MOST_CONTRAST = 40
KERNEL_INTEGRAL = KERNEL.antiderivative()


def kernel_at(x: Array, side: int) -> Array:
    """The kernels of the points of a periodic axis, as [point, x]."""
    return np.nan_to_num(KERNEL((x - np.arange(side)[:, None] + side / 2) % side - side / 2))


def kernel_left_of(x: Array, side: int) -> Array:
    """Their integrals, but for a constant."""
    return sum(KERNEL_INTEGRAL(np.clip(x - np.arange(side)[:, None] + lap * side, -3, 3))
               for lap in (-1, 0, 1, 2))


def dot(f: Array, g: Array) -> Array:
    return (f * g).sum((2, 3), keepdims=True)


@dataclass
class Statics(Cells):
    """The answers are TE's least energies with a mean gradient of 1, along x and along z."""

    field: Array = 0  # the last solution, from which conjugate gradients start

    def gradients(self, m: Tensor) -> List[Array]:
        side = round(m.a.shape[1] ** 0.5)
        d = derivative(side, 1, np.zeros(1))[0].real
        xx, xz, zz = (t.reshape(-1, 1, side, side) for t in (m.xx, m.xz, m.zz))
        values, modes = np.linalg.eigh(d.T @ d)
        laplacian = np.add.outer(values, values)
        laplacian[0, 0] = np.inf

        def force(gx: Array, gz: Array) -> Array:
            return d.T @ (xx * gx + xz * gz) + (xz * gx + zz * gz) @ d

        mean = np.array([1, 0])[:, None, None] / side
        u = self.field + np.zeros((len(xx), 2, side, side))
        residual, search, before = -force(d @ u + mean, u @ d.T + mean[::-1]), 0 * u, 1
        for _ in range(40):
            step = modes @ (modes.T @ residual @ modes / laplacian) @ modes.T
            size = dot(step, residual) + 1e-300
            if (size / xx.min((2, 3), keepdims=True) ** 2).max() < 1e-5:
                break
            search, before = step + size / before * search, size
            image = force(d @ search, search @ d.T)
            length = size / (dot(search, image) + 1e-300)
            u, residual = u + length * search, residual - length * image
        self.field = u
        return [g.reshape(len(u), 2, -1).swapaxes(1, 2)
                for g in (d @ u + mean, u @ d.T + mean[::-1])]

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        if not self.weight.any():
            return self.weight, 3 * [self.weight[:, None] * a[..., None]]
        m = Tensor(self.direction, a, b, turn)
        gx, gz = self.gradients(m)
        energy = m.energy(gx, gz)
        slopes = [s / (2 * energy[:, None]) for s in m.slopes(gx, gz)]
        return np.log(energy / self.exact) / 2, slopes


def directions(normal: Array) -> Array:
    """From the kernel's means of n n^T, as [cell, (xx, xz, zz), x, z]."""
    for axis in (2, 3):
        normal = sum(c * np.roll(normal, i, axis) for i, c in enumerate(NORMAL_FILTER, -2))
    xx, xz, zz = normal.reshape(len(normal), 3, -1).swapaxes(0, 1)
    direction = xx - zz + 2j * xz
    return direction / (np.maximum(abs(direction), FULL_AGREEMENT * (xx + zz)) + 1e-300)


def statics(cells: List[Tuple[Any, ...]]) -> Statics:
    """From what disc() and rectangle() return."""
    mean, inverse, normal, contrast, exact, weight = (np.array(part) for part in zip(*cells))
    return Statics((mean.reshape(len(cells), -1), inverse.reshape(len(cells), -1)),
                   directions(normal), contrast[:, None], exact,
                   np.outer(weight * importance(contrast), [1, 1]))


def rayleigh_energy(inner: float, outer: float, radius: float) -> float:
    """Of discs in a lattice of period 1, by multipoles."""
    lattice = np.add.outer(np.arange(-40, 41), 1j * np.arange(-40, 41)).ravel()
    sums = {n: (lattice[lattice != 0] ** -n).sum().real for n in range(8, 48, 4)}
    sums.update({2: np.pi, 4: 3.1512120021539})  # these two converge too slowly
    odd = range(1, 24, 2)
    matrix = np.array([[comb(m + n - 1, n) * sums.get(m + n, 0) * radius ** (m + n) for m in odd]
                       for n in odd])
    dipole = np.linalg.inv((outer + inner) / (outer - inner) * np.eye(len(odd)) - matrix)[0, 0]
    return float(1 + 2 * np.pi * radius**2 * dipole) / outer


def rim(centre: Array, radius: float, side: int) -> Tuple[Array, Array, Array, Array]:
    """Of evenly spaced points on a circle: cosines, sines, x, and the kernels along z."""
    angle = np.linspace(0, 2 * np.pi, 16 * side, endpoint=False)
    c, s = np.cos(angle), np.sin(angle)
    return c, s, centre[0] + radius * c, kernel_at(centre[1] + radius * s, side).T


def disc_share(centre: Array, radius: float, side: int) -> Array:
    """What a disc covers of each point's kernel."""
    c, _, x, along_z = rim(centre, radius, side)
    return np.clip((kernel_left_of(x, side) * c) @ along_z * radius * 2 * np.pi / len(c), 0, 1)


def disc(rng: Random, side: int) -> Tuple[Any, ...]:
    inner, outer, _ = np.minimum(draw_materials(rng, 1)[0], MOST_CONTRAST)
    radius, centre = rng.uniform(0.15, 0.44) * side, rng.random(2)
    (c, s, x, along_z), fill = rim(centre, radius, side), disc_share(centre, radius, side)
    thinnest = min(radius, side - 2 * radius)
    return (outer + (inner - outer) * fill, 1 / outer + (1 / inner - 1 / outer) * fill,
            [(kernel_at(x, side) * t) @ along_z for t in (c * c, c * s, s * s)], max(inner, outer),
            2 * [rayleigh_energy(inner, outer, radius / side)],
            1 / (2e-6 + 0.1 / side**3 + 3e-4 / thinnest**3))


def block_energies(widths: List[Array], m: Array) -> Array:
    """Of blocks with the coefficients m, by finite volumes that are graded towards the corners."""
    t = np.linspace(0, 1, 13)
    share = np.diff(t**3 / (t**3 + (1 - t) ** 3))
    hx, hz = (np.outer(w, share).ravel() for w in widths)
    m = np.kron(m, np.ones((len(share), len(share))))
    gx, gz = m * hz / hx[:, None], m * hx[:, None] / hz
    g = np.append(gx + np.roll(gx, 1, 1), gz + np.roll(gz, 1, 0)) / 2
    dx, dz = (np.roll(np.eye(len(h)), 1, 1) - np.eye(len(h)) for h in (hx, hz))
    d = sparse.vstack([sparse.kron(dx, sparse.eye(len(hz))),
                       sparse.kron(sparse.eye(len(hx)), dz)]).tocsc()[:, 1:]
    load = np.zeros((len(g), 2))
    load[:m.size, 0], load[m.size:, 1] = np.repeat(hx, len(hz)), np.tile(hz, len(hx))
    solver = splu((d.T @ sparse.diags(g) @ d).tocsc(), "MMD_AT_PLUS_A")
    return g @ (load - d @ solver.solve(d.T @ (g[:, None] * load))) ** 2 / hx.sum() / hz.sum()


def rectangle(rng: Random, side: int) -> Tuple[Any, ...]:
    """It lies alone, cuts through a layer, or stands on one."""
    drawn = draw_materials(rng, 1)[0]
    one, two, three = drawn ** min(1, np.log(MOST_CONTRAST) / np.log(drawn.max()))  # still unequal
    if rng.random() < 0.5:
        one, two, three = rng.permutation([one, two, three])
    eps = np.array([[[one, two], [two, two]], [[one, three], [two, three]],
                    [[one, three, two], [two, three, two]]][rng.integers(3)])
    eps /= eps.min()
    across = rng.uniform(0.2, 2) if rng.random() < 0.55 else rng.uniform(2, side / 2)
    widths = [np.array([across, side - across]),
              2 + rng.dirichlet([2] * eps.shape[1]) * (side - 2 * eps.shape[1])]
    ends = [np.cumsum(np.append(rng.random(), w)) for w in widths]
    x, z = (np.diff(kernel_left_of(e, side)) for e in ends)
    normal = [kernel_at(ends[0][1:], side) @ abs(np.roll(eps, -1, 0) - eps) @ z.T,
              np.zeros((side, side)),
              x @ abs(np.roll(eps, -1, 1) - eps) @ kernel_at(ends[1][1:], side).T]
    # The two estimates err in opposite directions, by Keller's reciprocity.
    exact = np.sqrt(block_energies(widths, 1 / eps) / block_energies(widths, eps)[::-1])
    return x @ eps @ z.T, x @ (1 / eps) @ z.T, normal, eps.max(), exact, 1 / 2e-4


@dataclass
class Pixels(Cells):
    """The answers are the permittivity's longest Fourier components, which are what TM feels."""

    waves: Array  # [point, answer]

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        slope = self.waves + 0 * a[..., None]
        return a @ self.waves - self.exact, [slope, 0 * slope, 0 * slope]


def pixels(rng: Random, count: int, side: int, te: bool) -> Pixels:
    """Patterns of 4 x 4 uneven pixels, black and white or grey. TE only minds their dips."""
    k = 2 * np.pi / side * np.array([[1, 0], [0, 1], [1, 1], [1, -1], [2, 0], [0, 2]]) + 1e-9
    phase = np.exp(2j * np.pi * rng.random(len(k)))
    contrast = np.minimum(draw_materials(rng, count).max(1), MOST_CONTRAST)[:, None]
    means, exact = [], []
    for most in contrast:
        density = rng.random((4, 4))
        eps = 1 + (most - 1) * (density.round() if rng.random() < 0.8 else density)
        ends = [np.cumsum(np.append(rng.random(), side * rng.dirichlet([3] * 4))) for _ in "xz"]
        x, z = (np.diff(kernel_left_of(e, side)) for e in ends)
        means.append([(x @ eps @ z.T).ravel(), (x @ (1 / eps) @ z.T).ravel()])
        x, z = (np.diff(np.exp(1j * np.outer(q, e))) / (1j * q[:, None]) for q, e in zip(k.T, ends))
        exact.append((phase * (x @ eps * z).sum(1)).real / side**2)
    mean, inverse = np.swapaxes(means, 0, 1)
    waves = (phase * np.exp(1j * np.indices((side, side)).reshape(2, -1).T @ k.T)).real / side**2
    weight = (not te) * importance(contrast) / contrast / (1.5e-3 * (k * k).sum(1) ** 1.5)
    return Pixels((mean, inverse), 0 * mean, contrast, np.array(exact), weight, waves)
