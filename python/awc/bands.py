"""The bands of a photonic crystal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from awc import errors
from awc._binding import (Pair, Reals, address, callback, choose, ffi, lib, numbers,
                          polarization_of, reals, require, text, warn, whole)
from awc._progress import Progress
from awc.context import Context
from awc.geometry import Geometry


@dataclass(frozen=True, eq=False)
class Bands:
    """`frequencies[n, band]` at the wave vectors `k[n]`, with the worst `error` at each."""

    k: Reals
    frequencies: Reals
    error: Reals

    def gaps(self, least: float = 0.02) -> list[tuple[float, float]]:
        """The gaps wider than `least` of their frequency; narrower ones may be bands that cross."""
        edges = zip(self.frequencies.max(axis=0), self.frequencies.min(axis=0)[1:])
        return [(float(low), float(high)) for low, high in edges
                if high - low > least * low + 2 * self.error.max()]


def k_path(corners: ArrayLike, steps: int = 8) -> Reals:
    """Wave vectors from corner to corner, in `steps` for each stretch."""
    points, steps = reals(corners, "corners", [None, 2]), whole(steps, "steps")
    if steps < 1 or not len(points):
        raise errors.ArgumentError("a path needs a corner, and at least 1 step")
    stretches = [np.linspace(a, b, steps, endpoint=False) for a, b in zip(points, points[1:])]
    return np.concatenate([*stretches, points[-1:]])


def solve_bands(geometry: Geometry, k: ArrayLike, *, cell: Pair = (1, 1),
                lattice: str = "rectangular", polarization: str = "TM", count: int = 8,
                tolerance: float = 1e-3, threads: int | None = None,
                progress: bool | None = None) -> Bands:
    """The `count` lowest frequencies at one or more wave vectors (kx, kz), in cycles per unit.

    The `cell` (width, height) is centred on the origin. A "centred" lattice also repeats by half
    its diagonal: a triangular one has the cell (1, √3), with each shape drawn at both places.
    Materials may be dispersive where they are transparent; each band then has its own ε.
    """
    require(geometry, Geometry, "geometry")
    vectors = reals(np.atleast_2d(k), "k", [None, 2]).copy()
    bands = Bands(vectors, np.empty((len(vectors), max(whole(count, "count"), 0))),
                  np.empty(len(vectors)))
    context, n = Context(threads), 0
    bar = Progress(progress, lambda: (n / len(vectors), f"k {n + 1} of {len(vectors)}"))
    doubts: list[str] = []

    def watch(warning: Any, _user: Any) -> int:
        if warning:
            doubts.append(text(warning))
        return bar.update()

    native = callback("awc_bands_watch_fn", watch, 1)
    with bar.running():
        for n, point in enumerate(vectors):
            geometry._invoke(lib.awc_bands_solve_watched, context._pointer, geometry._pointer,
                             polarization_of(polarization),
                             choose("awc_lattice", "AWC_LATTICE_", lattice),
                             *numbers(cell, 2, "cell"), *point, tolerance, count,
                             address(bands.frequencies[n]), address(bands.error) + n, native,
                             ffi.NULL)
    if doubts:
        warn(doubts[0], "dispersion_held")
    geometry._check_slabs(polarization)
    return bands
