"""Interpolating wavelet transforms and derivatives of dense arrays, in one to three dimensions."""

from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from awc import errors
from awc._binding import (Handle, Reals, address, check, choose, ffi, lib, packed, reals, shaped,
                          strides)
from awc.context import Context


class Wavelet(Handle):
    """A plan for arrays of a `shape`, with `levels` grids below the finest.

    Polynomials of degree 2 `order` − 1 have no details, and the wavelets have 2 `lifting` vanishing
    moments. `boundary` is "one_sided", "periodic" or "zero", for all axes or one for each.
    Coefficients stay at their grid points. Threads may share a plan, and it can be pickled.
    """

    def __init__(self, shape: int | Sequence[int], levels: int, *, order: int = 4, lifting: int = 0,
                 boundary: str | Sequence[str] = "one_sided", threads: int | None = None) -> None:
        self._shape = tuple(shape) if isinstance(shape, Sequence) else (shape,)
        names = [boundary] * len(self._shape) if isinstance(boundary, str) else list(boundary)
        if len(names) != len(self._shape):
            raise errors.ArgumentError(f"boundary is {boundary!r}; it must have one for each axis")
        context = Context(threads)
        super().__init__("wavelet", lib.awc_wavelet_create, context._pointer, len(self._shape),
                         self._shape, levels, order, lifting,
                         [choose("awc_boundary", "AWC_BOUNDARY_", name) for name in names])
        self._settings = dict(shape=shape, levels=levels, order=order, lifting=lifting,
                              boundary=names, threads=threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._settings,)

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the arrays."""
        return self._shape

    @property
    def levels(self) -> int:
        """The number of the finest grid; 0 is the coarsest."""
        return int(lib.awc_wavelet_get_levels(self._pointer))

    def _invoke(self, function: Any, *arguments: Any) -> None:
        check(function(*arguments))  # A plan never changes, so it needs no lock.

    def _change(self, verb: str, data: ArrayLike, inplace: bool, *arguments: Any) -> NDArray[Any]:
        floats = isinstance(data, np.ndarray) and data.dtype in (np.float32, np.float64)
        if not inplace:
            array = np.array(data if floats else reals(data, "the array"))
        elif isinstance(data, np.ndarray) and floats and data.flags.behaved:
            array = data
        else:
            raise errors.ArgumentError("inplace needs a writeable array of float64 or float32")
        shaped(array, "the array", self._shape)
        suffix, kind = ("_float", "float") if array.dtype == np.float32 else ("", "double")
        self._call(verb + suffix, address(array, kind), strides(array), *arguments)
        return array

    def forward(self, values: ArrayLike, *, inplace: bool = False) -> NDArray[Any]:
        """Turns values into coefficients. `inplace` takes any slice, and copies nothing."""
        return self._change("forward", values, inplace)

    def inverse(self, coefficients: ArrayLike, *, inplace: bool = False) -> NDArray[Any]:
        """Turns coefficients into values."""
        return self._change("inverse", coefficients, inplace)

    def threshold(self, coefficients: ArrayLike, threshold: float, *,
                  inplace: bool = False) -> NDArray[Any]:
        """Zeroes the details below `threshold`, which is in the unit of the values."""
        return self._change("threshold", coefficients, inplace, threshold, ffi.NULL)

    def band(self, coefficients: NDArray[Any], level: int, orientation: int = 0) -> NDArray[Any]:
        """A view of the coarse values, at level 0, or of the details of one level and orientation.

        Bit a of the orientation is set for details along axis a.
        """
        shaped(coefficients, "coefficients", self._shape)
        offset = ffi.new("int64_t *")
        sizes, steps = ffi.new("int64_t[3]"), ffi.new("int64_t[3]")
        self._call("get_band", ffi.NULL, level, orientation, offset, sizes, steps)
        count = len(self._shape)
        if 0 in list(sizes)[:count]:
            return np.empty(list(sizes)[:count], coefficients.dtype)
        starts = np.unravel_index(offset[0], self._shape)
        step = 2 ** (self.levels - max(level - 1, 0))
        return coefficients[tuple(slice(start, None, step) for start in starts)]

    def evaluate(self, values: ArrayLike, positions: ArrayLike) -> Reals:
        """Interpolates values at fractional indices: a row for each position, or a list in 1D."""
        data, at = reals(values, "values", self._shape), reals(positions, "positions")
        at = shaped(at.reshape(-1, 1) if len(self._shape) == 1 else at, "positions",
                    [None, len(self._shape)])
        result = np.empty(len(at))
        self._call("evaluate", address(data), strides(data), len(at), packed(at), address(result))
        return result

    def derivative(self, values: ArrayLike, *, axis: int = 0, spacing: float = 1,
                   degree: int = 1) -> Reals:
        """The first or second derivative of values along an axis."""
        data, result = reals(values, "values", self._shape), np.empty(self._shape)
        function = by_degree(degree, lib.awc_derivative_apply, lib.awc_derivative_apply_second)
        self._invoke(function, self._pointer, axis, spacing, address(data), strides(data),
                     address(result), ffi.NULL)
        return result


def by_degree(degree: int, first: Any, second: Any) -> Any:
    """Picks the function for a first or a second derivative."""
    if degree not in (1, 2):
        raise errors.ArgumentError(f"degree is {degree}; it must be 1 or 2")
    return first if degree == 1 else second


def courant_limit(order: int, dimension: int, *, bound: str = "sharp") -> float:
    """The largest stable c dt / h of leapfrog; the "sufficient" bound has room to spare."""
    result = ffi.new("double *")
    check(lib.awc_derivative_get_cfl(order, dimension, choose("awc_cfl_bound", "AWC_CFL_", bound),
                                     result))
    return float(result[0])


def _rebuild(settings: dict[str, Any]) -> Wavelet:
    return Wavelet(**settings)
