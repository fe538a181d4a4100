"""Sparse sets of grid points, and values on them."""

import math
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from awc._binding import (Handle, Reals, address, borrowed, callback, ffi, lib, packed, real, reals,
                          shaped, strides)
from awc.wavelet import Wavelet, by_degree


class Mask(Handle):
    """A set of points of a plan's finest grid: none, or those where `flags` is true.

    Values on it are an array in the order of `points`, which any change renumbers. Transforms and
    derivatives need it closed. It takes `len`, `in`, `|=`, `&=` and `-=`, and can be pickled.
    """

    def __init__(self, wavelet: Wavelet, flags: ArrayLike | None = None) -> None:
        super().__init__("mask", lib.awc_mask_create, wavelet._pointer)
        self._wavelet = wavelet
        if flags is not None:
            dense = shaped(np.asarray(flags, bool), "flags", wavelet.shape)
            self._call("from_dense", packed(dense, "unsigned char"), ffi.NULL)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._wavelet, self.points())

    def __len__(self) -> int:
        with self._lock:
            return int(lib.awc_mask_count(self._pointer))

    def __contains__(self, index: ArrayLike) -> bool:
        with self._lock:
            return bool(lib.awc_mask_contains(self._pointer, self._index(index)))

    def __ior__(self, other: "Mask") -> "Mask":
        return self._combine("unite", other)

    def __iand__(self, other: "Mask") -> "Mask":
        return self._combine("intersect", other)

    def __isub__(self, other: "Mask") -> "Mask":
        return self._combine("subtract", other)

    def _combine(self, verb: str, other: "Mask") -> "Mask":
        self._call(verb, other._pointer)
        return self

    def _index(self, index: ArrayLike) -> Any:
        return shaped(np.atleast_1d(index), "index", [len(self._wavelet.shape)]).tolist()

    def insert(self, index: ArrayLike) -> None:
        """Inserts a point."""
        self._call("insert", self._index(index))

    def remove(self, index: ArrayLike) -> None:
        """Removes a point, if it is there."""
        self._call("remove", self._index(index))

    def insert_grid(self, level: int) -> None:
        """Inserts every point of a level's grid."""
        self._call("insert_grid", level)

    def insert_significant(self, coefficients: ArrayLike, threshold: float) -> None:
        """Inserts the points whose coefficient in a dense array reaches the threshold."""
        dense = reals(coefficients, "coefficients", self._wavelet.shape)
        self._call("threshold_dense", address(dense), strides(dense), threshold)

    def add_adjacent(self, *, levels: int = 1, width: int = 1) -> None:
        """Inserts each point's adjacent zone."""
        self._call("add_adjacent", levels, width)

    def close(self) -> None:
        """Inserts the coarsest grid, and every point that is needed to predict another."""
        self._call("close")

    def points(self) -> NDArray[np.int64]:
        """A row of finest-grid indices for each point, coarse levels first."""
        with self._lock:
            indices = np.empty((len(self), len(self._wavelet.shape)), np.int64)
            self._call("get_points", address(indices, "int64_t"))
        return indices

    def to_dense(self) -> NDArray[np.bool_]:
        """True at the points."""
        flags = np.empty(self._wavelet.shape, bool)
        self._call("to_dense", address(flags, "unsigned char"), ffi.NULL)
        return flags

    def gather(self, dense: ArrayLike) -> Reals:
        """A dense array's entries at the points."""
        array = reals(dense, "dense", self._wavelet.shape)
        with self._lock:
            values = np.empty(len(self))
            self._invoke(lib.awc_sparse_gather, self._pointer, address(array), strides(array),
                         address(values))
        return values

    def scatter(self, values: ArrayLike) -> Reals:
        """A dense array of the values, with 0 off the mask."""
        dense = np.zeros(self._wavelet.shape)
        self._apply(lib.awc_sparse_scatter, values, after=(address(dense), ffi.NULL))
        return dense

    def _apply(self, function: Any, values: ArrayLike, before: tuple[Any, ...] = (),
               after: tuple[Any, ...] = ()) -> Reals:
        with self._lock:
            array = np.ascontiguousarray(reals(values, "values", [len(self)]))
            self._invoke(function, self._pointer, *before, address(array), *after)
        return array

    def forward(self, values: ArrayLike) -> Reals:
        """The coefficients of values."""
        return self._apply(lib.awc_sparse_forward, np.array(values))

    def inverse(self, coefficients: ArrayLike) -> Reals:
        """The values of coefficients."""
        return self._apply(lib.awc_sparse_inverse, np.array(coefficients))

    def interpolate(self, values: ArrayLike, target: "Mask") -> Reals:
        """The values at the points of another mask."""
        result = np.empty(len(target))
        self._apply(lib.awc_sparse_interpolate, values, after=(target._pointer, address(result)))
        return result

    def derivative(self, values: ArrayLike, *, axis: int = 0, spacing: float = 1,
                   degree: int = 1) -> Reals:
        """The first or second derivative; `spacing` is that of the finest grid."""
        result = np.empty(len(self))
        self._apply(by_degree(degree, lib.awc_sparse_derivative, lib.awc_sparse_second_derivative),
                    values, (axis, spacing), (address(result),))
        return result

    def regrid(self, values: ArrayLike, threshold: float, *, width: int = 1) -> Reals:
        """Adapts the mask to one field, or a row for each of several, and carries them over."""
        given, result = reals(values, "values"), ffi.new("double **")
        with self._lock:
            rows = shaped(np.atleast_2d(given), "values", [None, len(self)])
            self._invoke(lib.awc_sparse_regrid, self._pointer, len(rows), packed(rows), threshold,
                         width, result)
            return borrowed(result[0], len(rows) * len(self)).reshape(*given.shape[:-1], -1).copy()

    def refine(self, function: Callable[..., float], threshold: float, *, width: int = 1) -> Reals:
        """Adds points until a function of the finest-grid indices is resolved; gives its values."""
        count, result = len(self._wavelet.shape), ffi.new("double **")
        native = callback("awc_sparse_fn",
                          lambda at, *_: real(function(*at[0:count]), "a value"), math.nan)
        with self._lock:
            self._invoke(lib.awc_sparse_refine, self._pointer, 1, native, ffi.NULL, threshold,
                         width, result)
            return borrowed(result[0], len(self)).copy()


def _rebuild(wavelet: Wavelet, points: NDArray[np.int64]) -> Mask:
    mask = Mask(wavelet)
    for index in points:
        mask.insert(index)
    return mask
