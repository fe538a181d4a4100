"""Design regions: densities between two materials."""

import copy
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from awc._binding import (Box, Handle, Pair, Reals, address, choose, ffi, lib, numbers, reals,
                          sides_of, strides)


class Design(Handle):
    """Pixels `densities[x, z]`, from 0 to 1, that fill a box between two `permittivities`.

    They are averaged under a cone of `filter_radius`, and pushed away from `threshold` by a tanh
    whose `steepness` is 0 for none and `math.inf` for a binary design. `periodic` names the axes
    that those wrap round. A design never changes: `replace` makes the next one.
    """

    def __init__(self, box: Box, densities: ArrayLike, *, permittivities: Pair,
                 filter_radius: float = 0, steepness: float = 0, threshold: float = 0.5,
                 periodic: str | Sequence[str] = ()) -> None:
        self.box = numbers(box, 4, "box")
        self.permittivities = numbers(permittivities, 2, "permittivities")
        self.densities = reals(densities, "densities", [None, None]).copy()
        self.densities.flags.writeable = False
        self._settings: dict[str, Any] = dict(
            box=self.box, densities=self.densities, permittivities=self.permittivities,
            filter_radius=filter_radius, steepness=steepness, threshold=threshold,
            periodic=copy.copy(periodic))
        super().__init__("design", lib.awc_design_create, ffi.NULL, *self.box,
                         *self.densities.shape, *self.permittivities)
        self._call("set_densities", address(self.densities), *strides(self.densities))
        self._set(filter=filter_radius, periodic=sides_of(periodic))
        self._call("set_projection", steepness, threshold)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._settings,)

    def replace(self, **changes: Any) -> "Design":
        """A design that differs from this one in the given arguments."""
        return Design(**{**self._settings, **changes})

    def projected(self) -> Reals:
        """The densities as the filter and the projection leave them."""
        values = np.empty(self.densities.shape)
        self._call("get_projected", address(values), *strides(values))
        return values

    def constraint(self, kind: str, width: float) -> tuple[float, Reals]:
        """How far each "line" or "gap" falls short of `width`, and the gradient of that.

        A binary design keeps the width, to about a pixel, once the measure is below 1e-8.
        """
        value, gradient = ffi.new("double *"), np.empty(self.densities.shape)
        self._call("get_constraint", choose("awc_constraint", "AWC_CONSTRAINT_", kind), width,
                   value, address(gradient), *strides(gradient))
        return value[0], gradient


def _rebuild(settings: dict[str, Any]) -> Design:
    return Design(**settings)
