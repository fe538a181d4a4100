"""Error bars for any result, from finer grids and thicker PMLs."""

import itertools
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from awc import errors
from awc._binding import Box, Reals, real, warn
from awc.geometry import Geometry
from awc.simulation import Simulation

# From one round to the next: the factors on the resolution, on the PML's thickness, and on the
# tolerance, which also sets the threshold, the precision and the PML's depth.
FINER, THICKER, STRICTER = 1.4, 1.15, 0.25
# As in src/sparams/estimate.c: the error is at least SAFETY times the last change, which counts as
# at least MEMORY times the one before, and a rate above SLOWEST is taken for noise.
SAFETY, MEMORY, SLOWEST = 2, 0.45, 0.75
SIDES = ("x_low", "z_low", "x_high", "z_high")


@dataclass(frozen=True)
class Converged:
    """The last round's results, their error bars, and the results of every round."""

    value: NDArray[Any]
    error: Reals
    history: NDArray[Any]
    warnings: dict[str, str]


class _Quiet(Simulation):
    """A coarse round's warnings are no news."""

    def _issue_warnings(self) -> None:
        pass


@dataclass(frozen=True)
class _Grid:
    """What a simulation of the first round came to."""

    resolution: float
    pml: dict[str, float]


def _grid_of(sim: Simulation) -> _Grid:
    spacing = max(sim._statistic("spacing_x"), sim._statistic("spacing_z"))
    margins = abs(np.subtract(sim.extent, sim.domain))
    return _Grid(1 / spacing, {s: m for s, m in zip(SIDES, margins) if m > spacing})


def _refine(settings: dict[str, Any], first: _Grid, number: int) -> dict[str, Any]:
    refined = settings | {
        "resolution": first.resolution * FINER**number, "max_level": None,
        "pml": {side: thickness * THICKER**number for side, thickness in first.pml.items()}}
    for name, factor in (("time_step", 1 / FINER), ("threshold", STRICTER)):
        if settings.get(name):
            refined[name] = settings[name] * factor**number
    return refined


def _run_round(experiment: Callable[[Callable[..., Simulation]], ArrayLike], number: int,
               tolerance: float, grids: list[_Grid]) -> tuple[NDArray[Any], dict[str, str]]:
    made: list[Simulation] = []

    def create(domain: Box, geometry: Geometry | None = None, **settings: Any) -> Simulation:
        loosest = settings.get("tolerance") or min(10 * tolerance, 0.1)
        settings["tolerance"] = max(loosest * STRICTER**number, 1e-8)
        if number > 0:
            if len(made) == len(grids):
                raise errors.ArgumentError(f"the experiment made {len(grids)} simulations at "
                                           "first, and now more; it must make the same each time")
            settings = _refine(settings, grids[len(made)], number)
        made.append(_Quiet(domain, geometry, **settings))
        return made[-1]

    values = np.array(experiment(create))
    if not made:
        raise errors.ArgumentError("the experiment must make its simulations by calling its "
                                   "argument, in place of awc.Simulation")
    if values.dtype.kind not in "iufc" or values.size == 0:
        raise errors.ArgumentError("the experiment must return a number, or an array of them")
    if not np.isfinite(values).all():
        raise errors.NumericError("the experiment returned a value that is not finite")
    if number == 0:
        grids.extend(_grid_of(sim) for sim in made)
    return values, {code: message for sim in made for code, message in sim.warnings.items()
                    if code != "tolerance_missed"}


def _estimate(history: list[NDArray[Any]]) -> Reals:
    last, before = abs(history[-1] - history[-2]), abs(history[-2] - history[-3])
    rate = min(float(np.linalg.norm(last) / np.linalg.norm(before)), SLOWEST) if before.any() else 0
    change = np.maximum(last, MEMORY * before)
    # A change passes through zero at some frequencies where the error does not.
    change = np.maximum(change, MEMORY * np.sqrt(np.mean((change / _scale(history)) ** 2))
                        * _scale(history))
    return np.asarray(max(SAFETY, rate / (1 - rate)) * change, float)


def _scale(history: list[NDArray[Any]]) -> Reals:
    """The size of each result, in whatever unit it has."""
    size = np.max(np.abs(history), axis=0)
    return np.where(size > 0, size, 1.0)


def converge(experiment: Callable[[Callable[..., Simulation]], ArrayLike], tolerance: float = 1e-3,
             *, relative: bool = False, max_rounds: int = 5) -> Converged:
    """Repeats an experiment on finer grids and thicker PMLs, until its results have converged.

    `experiment(new)` makes its simulations by calling `new` as it would Simulation, runs them, and
    returns real or complex numbers, in the same shape each time. A resolution or PML that it gives
    is where the rounds start. They end once every error is within `tolerance`, or with `relative`
    within that share of its value. That takes three at least, each about three times the work of
    the one before. If `max_rounds` comes first, there is the warning "tolerance_missed".
    """
    if not 0 < real(tolerance, "tolerance") < 1:
        raise errors.ArgumentError(f"tolerance is {tolerance}; it must be between 0 and 1")
    if max_rounds < 3:
        raise errors.ArgumentError(f"max_rounds is {max_rounds}; an error bar needs at least 3")
    grids: list[_Grid] = []
    history: list[NDArray[Any]] = []
    for number in itertools.count():
        value, doubts = _run_round(experiment, number, tolerance, grids)
        if history and value.shape != history[0].shape:
            raise errors.ArgumentError(f"the experiment returned the shape {history[0].shape}, and "
                                       f"then {value.shape}; it must be the same on any grid")
        history.append(value)
        if len(history) < 3:
            continue
        error = _estimate(history)
        worst = np.max(error / _scale([value]) if relative else error)
        if worst <= tolerance or len(history) >= max_rounds:
            break
    if worst > tolerance:
        doubts["tolerance_missed"] = (f"after {len(history)} rounds the error is {worst:.1e}, "
                                      f"above the tolerance of {tolerance:g}; raise max_rounds")
    for code, message in doubts.items():
        warn(message, code)
    return Converged(value, error, np.array(history), doubts)
