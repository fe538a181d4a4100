"""Least squares on the cells' errors, by the method of Levenberg and Marquardt."""

import sys
from typing import List

import numpy as np
import scipy.linalg

from .cells import Array, Cells, Random
from .formula import INPUTS, SIZE, Formula, least_share
from .lattices import disc, pixels, rectangle, statics
from .layers import couplers, layers, staircases
from .outlines import outlines

RIDGE = 0.4
DIP_COST = {False: 150, True: 40}  # in TM and in TE
FREE_DIP, DIP_EASING = 0.56, 0.08

# A normal, a period, and the number of stacks as a share of `count`.
STACKS = [((1, 0), 9, 1.2), ((1, 0), 14, 2)] + [
    ((a, sign * b), period, share) for sign in (1, -1) for a, b, period, share in
    ((1, 1, 12, 0.4), (2, 1, 11, 0.6), (3, 1, 10, 0.4), (3, 2, 8, 0.2), (5, 1, 8, 0.15))]


def draw_cells(rng: Random, count: int, te: bool) -> List[Cells]:
    cells: List[Cells] = [layers(rng, int(share * count), normal, period, te)
                          for normal, period, share in STACKS]
    cells += [couplers(rng, count // 3, period, te) for period in (9, 11, 14)]
    cells += [staircases(rng, count // 10, (a, sign * b), te)
              for sign in (1, -1) for a, b in ((4, 1), (5, 1), (6, 1), (4, 3))]
    cells.append(pixels(rng, count // 3 if te else count, 12, te))
    if te:
        cells += [statics([shape(rng, side) for _ in range(int(share * count))])
                  for shape, side, share in
                  ((disc, 10, 0.3), (disc, 20, 0.25), (disc, 36, 0.1), (rectangle, 12, 1.2))]
    else:
        cells.append(statics([disc(rng, 12) for _ in range(count // 2)]))
        cells[-1].weight *= 0  # TM has no static error, and only minds their dips
    return cells


class Residuals:
    """Those of one set of cells: errors, and the deepest dips of a, 1 / b and b in each cell."""

    def __init__(self, formula: Formula, numbers: Array) -> None:
        self.formula, self.numbers, cells = formula, numbers, formula.cells
        a, b, turn = formula.apply(numbers)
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
        deepest = np.argsort(-dips[:3 if formula.te else 1], 2)[..., :2]
        depths = np.take_along_axis(dips[:len(deepest)], deepest, 2)
        self.kind, self.cell, rank = np.nonzero(depths > 0)
        self.point = deepest[self.kind, self.cell, rank]
        dip = dips[self.kind, self.cell, self.point]
        cost = DIP_COST[formula.te] / (1 + cells.contrast[self.cell, 0] / 20)
        cost *= (0.25 / (1 - least_share(cells.contrast[self.cell, 0]))) ** 0.5
        self.dip_rates = cost * dip / np.hypot(dip, DIP_EASING) * rates[self.kind, self.cell, 0]
        self.values = np.append(errors * gain, cost * (np.hypot(dip, DIP_EASING) - DIP_EASING))

    def jacobian(self) -> Array:
        cells = self.formula.cells
        rows, answers = np.nonzero(cells.weight)
        by_dip = np.zeros((3, len(self.cell), cells.direction.shape[1]))
        by_dip[np.minimum(self.kind, 1), np.arange(len(self.cell)), self.point] = self.dip_rates
        slopes = [np.vstack([s[rows, :, answers] * cells.weight[rows, answers, None], d])
                  for s, d in zip(self.slopes, by_dip)]
        matrix = self.formula.pull_back(self.numbers, np.append(rows, self.cell), slopes)
        matrix[:len(rows)] = cells.combine(matrix[:len(rows)]) * self.error_rates[:, None]
        return matrix


def cost_of(parts: List[Residuals]) -> float:
    numbers = parts[0].numbers
    return float(sum(p.values @ p.values for p in parts) + RIDGE * numbers @ numbers)


def improve(numbers: Array, formulas: List[Formula], steps: int, damping: float) -> Array:
    parts = [Residuals(formula, numbers) for formula in formulas]
    for step in range(steps):
        jacobian = np.vstack([p.jacobian() for p in parts])
        curvature = jacobian.T @ jacobian
        slope = jacobian.T @ np.concatenate([p.values for p in parts]) + RIDGE * numbers
        for _ in range(8):
            damped = curvature + (damping + RIDGE) * np.eye(SIZE)
            trial = numbers - scipy.linalg.solve(damped, slope, assume_a="pos")
            tried = [Residuals(formula, trial) for formula in formulas]
            if cost_of(tried) < cost_of(parts):
                numbers, parts, damping = trial, tried, damping / 2
                break
            damping *= 4
        else:
            break
        print(f"step {step + 1} of {steps}: cost {cost_of(parts):.0f}", file=sys.stderr)
    return numbers


def fit(te: bool, count: int, steps: int) -> Array:
    """A rough fit on a few cells comes first. It is good enough for the outlines' fine grids."""
    rng = np.random.default_rng(1)
    numbers = np.append(rng.normal(0, 0.5, INPUTS), np.zeros(SIZE - INPUTS))
    rough = improve(numbers, [Formula(c, te) for c in draw_cells(rng, count // 3, te)], 14, 1e4)
    cells = draw_cells(rng, count, te)
    cells += [outlines(rng, int(share * count), side, te, lambda c: Formula(c, te).apply(rough))
              for side, share in ((16, 0.25), (24, 0.2)) if te]
    return improve(rough, [Formula(c, te) for c in cells], steps, 1e3)
