"""The neural network and the sharpening round it, as in src/geometry, with their derivatives."""

from typing import List, Tuple

import numpy as np

from .cells import Array, Cells

FEATURES, HIDDEN_UNITS, OUTPUTS = 10, 20, 9
INPUTS = (FEATURES + 1) * HIDDEN_UNITS
SIZE = INPUTS + (HIDDEN_UNITS + 1) * OUTPUTS
LEAST_SLOPE = 0.05

# The outputs' usual sizes in TM and in TE, and those that need not vanish in a smooth medium.
SCALES = np.array([[1, 0, 1, 0, 0, 0, 0, 0, 0], [1, 1, 1, 1, 1, 1, 0.1, 0.1, 0.2]])
OFFSET = np.array([0, 0, 1, 1, 1, 1, 0, 0, 0])


def activation(x: Array) -> Tuple[Array, Array]:
    """With its slope."""
    root = 1 / np.sqrt(1 + x * x)
    return x * root, root * root * root


def tables(weights: Array, te: bool) -> List[Array]:
    """The members of awc_neural_network."""
    inputs = weights[:INPUTS].reshape(-1, HIDDEN_UNITS)
    outputs = weights[INPUTS:].reshape(-1, OUTPUTS) * SCALES[int(te)]
    return [inputs[:-1], inputs[-1], outputs[:-1],
            outputs[-1] * OFFSET - activation(inputs[-1])[0] @ outputs[:-1]]


def least_share(contrast: Array) -> Array:
    strong = np.clip(0.75 * (20 / contrast) ** 0.25, 1 / 3, 0.75)
    return np.maximum(1 - 0.062 * (contrast - 1), strong)


class Sharpening:
    """On one set of cells."""

    def __init__(self, cells: Cells, te: bool) -> None:
        self.cells, self.te = cells, te
        features, slopes = [], np.zeros((3,) + cells.direction.shape)
        for v in np.log(cells.means):
            squares = 0
            for i, k in (-1, -1), (1, -1), (-1, 1), (1, 1):
                diagonal = cells.shift(v, i, k) - v
                across = cells.shift(v, i, 0) - cells.shift(v, 0, k)
                x, z = i * (diagonal + across) / 4, k * (diagonal - across) / 4
                slopes += [x * x, x * z, z * z]
                squares += x * x + z * z
            features += [self.laplacian(v), self.cross(v), np.log1p(4 * squares) / 2]
        xx, xz, zz = slopes
        scale, mixing = 4 / (xx + zz + LEAST_SLOPE) ** 2, np.log(cells.means).sum(0)
        self.corner, self.skew = scale * (xx * zz - xz * xz), scale * xz * (xx - zz)
        self.features = np.stack(
            features + [mixing, self.corner, scale * xz * xz, np.log1p(8 * abs(mixing)) / 2], -1)

    def second(self, v: Array, i: int, k: int) -> Array:
        return self.cells.shift(v, i, k) + self.cells.shift(v, -i, -k) - 2 * v

    def laplacian(self, v: Array) -> Array:
        return self.second(v, 1, 0) + self.second(v, 0, 1)

    def cross(self, v: Array) -> Array:
        return self.second(self.second(v, 1, 0), 0, 1)

    def apply(self, weights: Array) -> List[Array]:
        """a, b and the turn."""
        inputs, bias, outputs, constant = tables(weights, self.te)
        hidden = activation(self.features @ inputs + bias)[0]
        terms = np.moveaxis(hidden @ outputs + constant, -1, 0)
        return [self.laplacian(mean * (terms[n] - 0.25)) + self.cross(mean * terms[2 + n])
                + mean * (1 + self.corner * terms[4 + n] + self.skew**2 * terms[6 + n])
                for n, mean in enumerate(self.cells.means)] + [self.skew * terms[8]]

    def pull_back(self, weights: Array, rows: Array, slopes: List[Array]) -> Array:
        """From derivatives by what apply() returns, in the cells `rows`, to those by `weights`."""
        inputs, bias, outputs, _ = tables(weights, self.te)
        values, rates = activation(self.features @ inputs + bias)
        at_rest, rate_at_rest = activation(bias)
        corner, skew = self.corner[rows], self.skew[rows]
        pairs = [[mean[rows] * g for g in
                  (self.laplacian(s), self.cross(s), corner * s, skew**2 * s)]
                 for mean, s in zip(self.cells.means, slopes)]
        by_term = np.array([g for pair in zip(*pairs) for g in pair] + [skew * slopes[2]])
        by_term = by_term.swapaxes(0, 1)
        by_sum, total = by_term.swapaxes(1, 2) @ outputs.T * rates[rows], by_term.sum(2)
        scales = SCALES[int(self.te)]
        parts = [self.features[rows].swapaxes(1, 2) @ by_sum,
                 by_sum.sum(1) - total @ outputs.T * rate_at_rest,
                 (by_term @ (values - at_rest)[rows]).swapaxes(1, 2) * scales,
                 total * OFFSET * scales]
        return np.hstack([part.reshape(len(rows), -1) for part in parts])
