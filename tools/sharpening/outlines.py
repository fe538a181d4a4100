"""Waves in square lattices of ellipses, rings and tilted rectangles.

They have no closed form, so the answers come from a grid that is several times finer."""

from dataclasses import dataclass
from typing import Callable, List, Tuple

import numpy as np

from .cells import Array, Cells, Random, Tensor, derivative, importance
from .lattices import directions, kernel_at, kernel_left_of

BANDS, SPARE = 6, 2
TOP_PHASE = 0.95
REFINEMENT = 3


@dataclass
class Outlines(Cells):
    """The answers are the lowest frequencies at the edge X of the Brillouin zone."""

    te: bool
    modes: Array = None  # the last ones, from which the search starts

    def find_modes(self, m: Tensor, mass: Array) -> Tuple[Array, Array, Array]:
        """By block descent. Returns the squared frequencies, and the modes' gradients."""
        count, side = len(mass), round(mass.shape[1] ** 0.5)
        dz = derivative(side, 1, np.zeros(1))[0].real
        index = np.arange(side)  # the field changes sign from each period along x to the next
        turn = np.exp(1j * np.pi * index / side)
        dx = (turn[:, None] * derivative(side, 1, np.array([np.pi / side]))[0] / turn).real
        xx, xz, zz = (t.reshape(count, 1, side, side) for t in (m.xx, m.xz, m.zz))
        (kx, vx), (kz, vz) = np.linalg.eigh(dx.T @ dx), np.linalg.eigh(dz.T @ dz)

        def stiffness(flat: Array) -> Array:
            u = flat.reshape(count, -1, side, side)
            gx, gz = dx @ u, u @ dz.T
            return (dx.T @ (xx * gx + xz * gz) + (xz * gx + zz * gz) @ dz).reshape(flat.shape)

        def relax(flat: Array) -> Array:
            u = vx @ (vx.T @ flat.reshape(count, -1, side, side) @ vz / np.add.outer(kx, kz)) @ vz.T
            return u.reshape(flat.shape) / np.linalg.norm(u, axis=(2, 3))[..., None]

        size, basis = BANDS + SPARE, self.modes
        if basis is None:
            basis = relax(relax(np.random.default_rng(0).normal(size=(count, size, side**2))))
        image, before = stiffness(basis), 0
        for _ in range(60):
            # Near the end the basis is almost dependent, and this lifts its false modes.
            lift = 1e-9 * np.eye(basis.shape[1])
            transposed = basis.swapaxes(1, 2)
            root = np.linalg.inv(np.linalg.cholesky(basis * mass[:, None] @ transposed + lift))
            squares, mix = np.linalg.eigh(root @ (image @ transposed + lift) @ root.swapaxes(1, 2))
            mix = mix[..., :size].swapaxes(1, 2) @ root
            self.modes, force = mix @ basis, mix @ image
            if abs(before / squares[:, :BANDS] - 1).max() < 1e-5:
                break
            before, blocks = squares[:, :BANDS], [(self.modes, force)]
            if basis.shape[1] > size:  # the last change, as in conjugate gradients
                change = mix[..., size:] / np.linalg.norm(mix[..., size:], axis=2, keepdims=True)
                blocks.append((change @ basis[:, size:], change @ image[:, size:]))
            step = relax(force - squares[:, :size, None] * mass[:, None] * self.modes)
            basis, image = (np.hstack(part) for part in zip(*blocks, (step, stiffness(step))))
        u = self.modes[:, :BANDS].reshape(count, BANDS, side, side)
        gx, gz = (g.reshape(count, BANDS, -1).swapaxes(1, 2) for g in (dx @ u, u @ dz.T))
        return squares[:, :BANDS], gx, gz

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        m = Tensor(self.direction, a, b, turn) if self.te else Tensor(0 * a, a**0, b**0, 0 * a)
        squares, gx, gz = self.find_modes(m, a ** (not self.te))
        slopes = ([s / (2 * squares[:, None]) for s in m.slopes(gx, gz)] if self.te
                  else [-self.modes[:, :BANDS].swapaxes(1, 2) ** 2 / 2, 0 * gx, 0 * gx])
        return np.log(squares / self.exact**2) / 2, slopes


def draw_outlines(rng: Random, side: int) -> Tuple[List[Array], float]:
    """Closed paths in the complex plane, and how much their errors count."""
    circle, kind = np.exp(2j * np.pi * np.linspace(0, 1, 12 * side + 1)), rng.random()
    radius, place = rng.uniform(0.22, 0.42) * side, rng.random(2) @ [1, 1j]
    tilt = np.exp(2j * np.pi * rng.random())
    if kind < 0.55:
        return [place + tilt * radius * (circle.real + 1j * rng.uniform(0.8, 1) * circle.imag)], 1
    if kind < 0.85:
        radius = max(radius, 0.36 * side)
        return [place + radius * circle, place + rng.uniform(2.5, radius - 3) / circle], 1
    corner = radius * np.exp(1j * rng.uniform(0.2, np.pi / 4))
    corners = [corner, -corner.conj(), -corner, corner.conj(), corner]
    return [place + tilt * np.interp(np.linspace(0, 4, len(circle)), range(5), corners)], 0.4


def on_grid(shapes: List[List[Array]], eps: Array, side: int, scale: int, te: bool) -> Outlines:
    """`eps` holds the permittivities inside and outside."""
    fills, normals, side = [], [], side * scale
    for paths in shapes:
        at = scale * np.concatenate([(path[1:] + path[:-1]) / 2 for path in paths])
        d = scale * np.concatenate([np.diff(path) for path in paths])
        along_x, along_z = kernel_at(at.real, side), kernel_at(at.imag, side).T
        fills.append(np.clip(kernel_left_of(at.real, side) * d.imag @ along_z, 0, 1).ravel())
        normals.append([along_x * t / abs(d) @ along_z
                        for t in (d.imag**2, -d.real * d.imag, d.real**2)])
    mean, inverse = (v[:, 1:] + (v[:, :1] - v[:, 1:]) * fills for v in (eps, 1 / eps))
    ones = np.ones((len(eps), BANDS))
    return Outlines((mean, inverse), directions(np.array(normals)), eps.max(1)[:, None], ones,
                    ones, te)


def outlines(rng: Random, count: int, side: int, te: bool,
             sharpen: Callable[[Cells], List[Array]]) -> Outlines:
    shapes, shares = zip(*(draw_outlines(rng, side) for _ in range(count)))
    inside = rng.random(count) < 0.7
    eps = np.exp(rng.uniform(1.2, 2.6, (count, 1)) * np.stack([inside, ~inside], 1))
    cells, fine = (on_grid(list(shapes), eps, side, scale, te) for scale in (1, REFINEMENT))
    a, b, turn = sharpen(fine)
    cells.exact = REFINEMENT * np.exp(fine.solve(*fine.cut_off(a, b), turn)[0])
    phase = cells.exact * np.sqrt(cells.contrast)
    tolerance = 3e-5 + 3.5e-4 * phase**3 + 1e-3 * phase**8
    cells.weight = (phase < TOP_PHASE) * importance(cells.contrast) / tolerance
    cells.weight *= np.array(shares)[:, None]
    return cells
