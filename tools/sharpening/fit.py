"""Least squares on the cells' errors, by the method of Levenberg and Marquardt."""

import sys
from typing import List

import numpy as np
import scipy.linalg

from .cases import Cases, draw_cases, draw_faint_cases, draw_outline_cases
from .cells import Array, Random
from .network import INPUTS, SIZE, Sharpening, least_share

RIDGE = 0.4
# Each step is rounded to these, in TM and in TE, or the search would amplify the machine's own
# rounding errors. Fewer would stall it.
DECIMALS = {False: 6, True: 4}
MOST_COST = 100  # of one residual in the validation, so that no single cell decides
DIP_COST = {False: 150, True: 40}  # in TM and in TE
FREE_DIP, DIP_EASING = 0.56, 0.08


class Residuals:
    """Those of one set of cells: errors, and the deepest dips of a, 1 / b and b in each cell."""

    def __init__(self, sharpening: Sharpening, weights: Array) -> None:
        self.sharpening, self.weights, cells = sharpening, weights, sharpening.cells
        a, b, turn = sharpening.apply(weights)
        cut = cells.cut_off(a, b)
        errors, self.slopes = cells.solve(*cut, turn)
        self.slopes[0] = self.slopes[0] * (a == cut[0])[..., None]
        self.slopes[1] = self.slopes[1] * (b == cut[1])[..., None]
        errors = cells.combine((errors * cells.weight)[cells.weight > 0])
        # Large errors count linearly, so that hopeless cells do not sway the fit.
        root = np.hypot(1, errors / 2)
        gain = np.sqrt(2 / (1 + root))
        self.error_rates = 1 / (root * gain)

        floor = 1 - FREE_DIP * (1 - least_share(cells.contrast))
        dips = np.stack([floor - a, floor * b - 1, 0.24 - 0.5 * cells.contrast * b])
        rates = np.stack([-floor**0, floor, -0.5 * cells.contrast])
        deepest = np.argsort(-dips[:3 if sharpening.te else 1], 2)[..., :2]
        depths = np.take_along_axis(dips[:len(deepest)], deepest, 2)
        self.kind, self.cell, rank = np.nonzero(depths > 0)
        self.point = deepest[self.kind, self.cell, rank]
        dip = dips[self.kind, self.cell, self.point]
        cost = DIP_COST[sharpening.te] / (1 + cells.contrast[self.cell, 0] / 20)
        cost *= (0.25 / (1 - least_share(cells.contrast[self.cell, 0]))) ** 0.5
        self.dip_rates = cost * dip / np.hypot(dip, DIP_EASING) * rates[self.kind, self.cell, 0]
        self.values = np.append(errors * gain, cost * (np.hypot(dip, DIP_EASING) - DIP_EASING))

    def jacobian(self) -> Array:
        cells = self.sharpening.cells
        rows, answers = np.nonzero(cells.weight)
        by_dip = np.zeros((3, len(self.cell), cells.direction.shape[1]))
        by_dip[np.minimum(self.kind, 1), np.arange(len(self.cell)), self.point] = self.dip_rates
        slopes = [np.vstack([s[rows, :, answers] * cells.weight[rows, answers, None], d])
                  for s, d in zip(self.slopes, by_dip)]
        matrix = self.sharpening.pull_back(self.weights, np.append(rows, self.cell), slopes)
        matrix[:len(rows)] = cells.combine(matrix[:len(rows)]) * self.error_rates[:, None]
        return matrix


def cost_of(parts: List[Residuals]) -> float:
    weights = parts[0].weights
    return float(sum(p.values @ p.values for p in parts) + RIDGE * weights @ weights)


def improve(weights: Array, training: List[Sharpening], steps: int, damping: float) -> List[Array]:
    """Returns the weights after each step."""
    parts, path = [Residuals(sharpening, weights) for sharpening in training], []
    for step in range(steps):
        jacobian = np.vstack([p.jacobian() for p in parts])
        curvature = jacobian.T @ jacobian
        slope = jacobian.T @ np.concatenate([p.values for p in parts]) + RIDGE * weights
        for _ in range(8):
            damped = curvature + (damping + RIDGE) * np.eye(SIZE)
            trial = weights - scipy.linalg.solve(damped, slope, assume_a="pos")
            trial = np.round(trial, DECIMALS[training[0].te])
            tried = [Residuals(sharpening, trial) for sharpening in training]
            if cost_of(tried) < cost_of(parts):
                weights, parts, damping = trial, tried, damping / 2
                break
            damping *= 4
        else:
            break
        path.append(weights)
        print(f"step {step + 1} of {steps}: cost {cost_of(parts):.0f}", file=sys.stderr)
    return path


def sharpenings(cases: Cases, te: bool) -> List[Sharpening]:
    return [Sharpening(cells, te) for kind in cases.values() for cells in kind]


def fit(te: bool, count: int, steps: int) -> Array:
    """Trains on one set of cells, and returns the weights that did best on another.

    A rough fit on a few cells comes first. It is good enough for the outlines' fine grids. In TM
    a few last steps add the faint cells, which from the start lead the search to worse minima."""
    rng, unseen = np.random.default_rng(1), np.random.default_rng(2)
    start = np.append(rng.normal(0, 0.5, INPUTS), np.zeros(SIZE - INPUTS))
    rough = improve(start, sharpenings(draw_cases(rng, 40, te), te), 14, 1e4)[-1]

    def draw(source: Random, number: int) -> List[Sharpening]:
        cases = draw_cases(source, number, te)
        if te:
            cases |= draw_outline_cases(source, number, lambda c: Sharpening(c, te).apply(rough))
        return sharpenings(cases, te)

    training = draw(rng, count)
    candidates = improve(rough, training, steps, 1e3)[::-5][:4]
    validation = draw(unseen, count // 2)
    costs = [sum(np.minimum(Residuals(s, weights).values ** 2, MOST_COST).sum() for s in validation)
             for weights in candidates]
    print("validation, from the last step back:", *np.round(costs), file=sys.stderr)
    best = candidates[np.argmin(costs)]
    if te:
        return best
    training += sharpenings(draw_faint_cases(rng, 3 * count), te)
    return improve(best, training, 6, 1e3)[-1]
