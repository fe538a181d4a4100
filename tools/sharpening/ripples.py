"""Tilted guides, whose power must read the same on every line across them.

The network is not linear, so it can imprint the grid's steps on an edge. They radiate nothing if
they are short, but a monitor sees the ripple that they leave in the field."""

from typing import List, Tuple

import numpy as np

from .cells import Array, Random, importance
from .layers import Layers, Stacks, on_grid

TOLERANCE = {False: 2e-5, True: 6e-5}  # in TM and in TE


class Ripples(Layers):
    """The answers are the cosine and sine of the ripple in the lowest mode's power, which are 0."""

    def solve(self, a: Array, b: Array, turn: Array) -> Tuple[Array, List[Array]]:
        m, squares, modes = self.find_modes(a, b, turn)
        (i, k), points, (dx, dz) = self.normal, a.shape[1], self.gradient
        length = np.hypot(i, k)
        tx, tz = -k / length, i / length
        u = modes[..., :1]
        gx, gz = dx @ u, dz @ u
        v = -1j * (tx * (m.xx * gx + m.xz * gz) + tz * (m.xz * gx + m.zz * gz))

        # A monitor takes the overlap with the mode itself, which has no ripple.
        window = np.exp(-(np.pi * np.fft.fftfreq(points, 1 / length)) ** 4)[:, None]

        def smooth(field: Array) -> Array:
            return np.fft.ifft(window * np.fft.fft(field, axis=1), axis=1)

        u0, v0 = smooth(u), smooth(v)
        power = (u0.conj() * v0).real.sum(1, keepdims=True)
        phase = 2 * np.pi * np.arange(points) * i / length**2
        wave = np.stack([np.cos(phase), np.sin(phase)], 1)
        errors = (wave * (v0.conj() * u + u0.conj() * v).real / power).sum(1)

        # Their derivatives by v and u give the adjoint field, as a sum over the other modes.
        by_v, by_u = ((wave * f0 + smooth(wave * f - errors[:, None] * f0)) / power
                      for f, f0 in ((u, u0), (v, v0)))
        qx, qz = 1j * tx * by_v, 1j * tz * by_v
        source = (by_u + dx.conj().swapaxes(1, 2) @ (m.xx * qx + m.xz * qz)
                  + dz.conj().swapaxes(1, 2) @ (m.xz * qx + m.zz * qz))
        others, gaps = modes[..., 1:], (squares[:, :1] - squares[:, 1:])[..., None]
        adjoint = others @ (others.conj().swapaxes(1, 2) @ source / gaps)
        if not self.te:
            slope = -squares[:, :1, None] * (adjoint.conj() * u).real
            return errors, [slope, 0 * slope, 0 * slope]
        qx, qz = qx + dx @ adjoint, qz + dz @ adjoint
        return errors, [(plus - minus) / 4 for plus, minus in
                        zip(m.slopes(gx + qx, gz + qz), m.slopes(gx - qx, gz - qz))]


def ripples(rng: Random, count: int, normal: Tuple[int, int], te: bool) -> Ripples:
    length = np.hypot(*normal)
    period = length * round(17 / length)  # which holds a whole number of ripples
    width = rng.uniform(4.5, period - 6, (count, 1))
    # Longer waves than those that the steps turn round.
    along = np.minimum(rng.uniform(2.2, 3.6, count) / width[:, 0], 0.8 * np.pi / length)
    eps = np.exp(rng.uniform(1.3, 2.6, (count, 1)) * [1, 0, 0, 0])
    stacks = Stacks(np.hstack([width] + 3 * [(period - width) / 3]), eps, np.zeros(count), along)
    cells = on_grid(stacks, np.ones((count, 2)), rng.random(count), normal, te)
    cells.weight = np.tile(importance(cells.contrast) / TOLERANCE[te], 2)
    return Ripples(**vars(cells))
