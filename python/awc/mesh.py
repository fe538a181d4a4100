"""An adaptive grid for solvers of your own, in two or three dimensions."""

import math
import os
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from awc._binding import (Handle, Reals, address, callback, choose, ffi, lib, members, numbers,
                          packed, reals, shaped)
from awc.context import Context


class Mesh(Handle):
    """Numbered fields on nested tiles over the box from `low` to `high`.

    `cells` are those of the finest level along each axis. The `scratch` fields follow the others,
    and are not refined for. `sides` is "zero", "periodic" or "mirror", for all axes or one for
    each. `threshold` is the size of detail that calls for a finer level.
    """

    def __init__(self, low: Sequence[float], high: Sequence[float], cells: Sequence[int], *,
                 fields: int = 1, scratch: int = 0, sides: str | Sequence[str] = "zero",
                 order: int | None = None, levels: int | None = None,
                 threshold: float | None = None, buffer: int | None = None,
                 memory_limit: int | None = None, threads: int | None = None,
                 comm: Any = None) -> None:
        self._dimension, self._fields = len(cells), fields
        context = Context(threads, comm)
        super().__init__("mesh", lib.awc_mesh_create, context._pointer, len(cells),
                         numbers(low, len(cells), "low"), numbers(high, len(cells), "high"),
                         list(cells), fields, scratch, collective=comm is not None)
        self._set(order=order, levels=levels, threshold=threshold, buffer=buffer,
                  memory_limit=memory_limit)
        for axis, side in enumerate([sides] * len(cells) if isinstance(sides, str) else sides):
            for end in (0, 1):
                self._call("set_side", axis, end, choose("awc_mesh_side", "AWC_MESH_", side))

    def start(self, initial: Callable[..., ArrayLike], *, width: float = math.inf) -> None:
        """Builds the first grid from a function of the coordinates that gives each field's value.

        `width` is that of the narrowest feature which could hide between the coarsest points.
        """
        def sample(position: Any, values: Any, _user: Any) -> None:
            values[0] = math.nan  # If the function raises, this stops the mesh from starting.
            found = np.atleast_1d(initial(*position[0:self._dimension]))
            values[0:self._fields] = shaped(found, "the initial value", [self._fields]).tolist()

        self._call("start", callback("awc_mesh_initial_fn", sample, None), ffi.NULL, width)

    def set_parity(self, field: int, *, axis: int, end: int, sign: int) -> None:
        """Sets a field's sign in the mirror at the low (0) or high (1) end of an axis."""
        self._call("set_parity", field, axis, end, sign)

    def regrid(self) -> None:
        """Fits the grid to the fields' details, and carries them over."""
        self._call("regrid")

    def differentiate(self, field: int, *, out: int, axis: int, degree: int = 1, scale: float = 1,
                      keep: float = 0) -> None:
        """Sets `out` to `keep` times itself plus `scale` times a derivative of a field."""
        self._call("differentiate", field, axis, degree, scale, out, keep)

    def combine(self, weights: Mapping[int, float], *, out: int, count: int = 1) -> None:
        """Sets `out` to a sum of fields times their weights, for `count` fields in a row."""
        self._call("combine", len(weights), list(weights), list(weights.values()), out, count)

    def dissipate(self, strength: float = 0.5) -> None:
        """Filters the fields beside level jumps, as a scheme without dissipation needs."""
        self._call("dissipate", 0, self._fields, strength)

    def integrate(self, field: int = 0) -> float:
        """A field's integral over the domain."""
        return float(self._get("double", "integrate", field))

    def norm(self, field: int = 0, kind: str = "2") -> float:
        """A field's norm "1", "2" or "max"."""
        return float(self._get("double", "norm", field,
                               choose("awc_mesh_norm_kind", "AWC_MESH_NORM_", kind)))

    def interpolate(self, positions: ArrayLike, field: int = 0) -> Reals:
        """A field at positions, which have a row each."""
        at = reals(positions, "positions", [None, self._dimension])
        values = np.empty(len(at))
        self._call("interpolate", field, len(at), packed(at), address(values))
        return values

    @property
    def statistics(self) -> dict[str, float]:
        """Numbers that describe the grid, such as "points" and "spacing"."""
        return {name: self._get("double", "get_statistic", value)
                for name, value in members("awc_mesh_statistic", "AWC_MESH_").items()}

    def save(self, path: str | os.PathLike[str], time: float = 0) -> None:
        """Writes a checkpoint."""
        self._invoke(lib.awc_io_write_mesh_checkpoint, os.fsencode(path), self._pointer, time)

    def load(self, path: str | os.PathLike[str]) -> float:
        """Starts from a checkpoint of a mesh like this one, and returns its time."""
        time = ffi.new("double *")
        self._invoke(lib.awc_io_read_mesh_checkpoint, os.fsencode(path), self._pointer, time)
        return float(time[0])
