"""Shapes in the x-z plane."""

import math
from typing import Any, Callable, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from awc import errors
from awc._binding import (Box, Complexes, Handle, Pair, Reals, address, callback, check, ffi, lib,
                          numbers, packed, polarization_of, real, reals, require, warn, whole)
from awc.design import Design
from awc.layout import Layer, Port, explain_empty, outlines, ports_of
from awc.material import Material, Native, as_material


class Mode(NamedTuple):
    """A guided mode: its effective index, and Ey or Hy at even steps along its line."""

    n_eff: float
    profile: Reals


class Geometry(Handle):
    """A background, and shapes that each cover the earlier ones.

    A point is (x, z), a box (x0, z0, x1, z1), and an angle runs in radians from +x towards +z.
    Each `add_` method returns the geometry, so calls can be chained. It can be pickled.
    """

    def __init__(self, background: Material | float = 1.0) -> None:
        super().__init__("geometry", lib.awc_geometry_create, ffi.NULL)
        self._steps: list[tuple[str, tuple[Any, ...]]] = []
        self._callbacks: list[Any] = []
        self._add("set_background", as_material(background))

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (list(self._steps),)

    def _add(self, verb: str, *arguments: Any) -> "Geometry":
        """Makes a call and records it, which is how a geometry is pickled."""
        held: list[Any] = []
        native = []
        for argument in arguments:
            if isinstance(argument, Material):
                held.append(Native(argument))
                native.append(held[-1].value)
            elif isinstance(argument, np.ndarray) and argument.ndim == 2:
                native.append(packed(argument))
            elif isinstance(argument, Design):
                native.append(argument._pointer)
            elif callable(argument):
                self._callbacks.append(_profile_callback(argument))
                native.append(self._callbacks[-1])
            else:
                optional = verb in ("add_lossy_array", "add_profile")
                native.append(ffi.NULL if optional and argument is None else argument)
        self._call(verb, *native)
        self._steps.append(
            (verb, tuple(a.copy() if isinstance(a, np.ndarray) else a for a in arguments)))
        return self

    def _slab_polarizations(self) -> set[str]:
        return {argument.polarization for _, arguments in self._steps for argument in arguments
                if isinstance(argument, Material) and argument.polarization}

    def _check_slabs(self, polarization: str) -> None:
        for other in self._slab_polarizations() - {polarization.upper()}:
            warn(f"a material is the index of a slab's {other} mode, but the polarization is "
                 f"{polarization.upper()}; give both the same one", "slab_polarization")

    def add_box(self, box: Box, material: Material | float) -> "Geometry":
        """Adds a box, whose sides may be infinite."""
        return self._add("add_box", *numbers(box, 4, "box"), as_material(material))

    def add_rectangle(self, center: Pair, length: float, width: float, material: Material | float,
                      *, angle: float = 0) -> "Geometry":
        """Adds a rectangle whose length runs in the direction `angle`."""
        return self._add("add_rectangle", *numbers(center, 2, "center"), length, width, angle,
                         as_material(material))

    def add_circle(self, center: Pair, radius: float, material: Material | float) -> "Geometry":
        """Adds a disc."""
        return self._add("add_circle", *numbers(center, 2, "center"), radius, as_material(material))

    def add_ellipse(self, center: Pair, semi_axes: Pair, material: Material | float, *,
                    angle: float = 0) -> "Geometry":
        """Adds an ellipse whose first semi-axis runs in the direction `angle`."""
        return self._add("add_ellipse", *numbers(center, 2, "center"),
                         *numbers(semi_axes, 2, "semi_axes"), angle, as_material(material))

    def add_ring(self, center: Pair, inner: float, outer: float, material: Material | float, *,
                 angles: Pair | None = None) -> "Geometry":
        """Adds a ring between two radii, or its arc between two rising angles."""
        ring = (*numbers(center, 2, "center"), inner, outer)
        if angles is None:
            return self._add("add_ring", *ring, as_material(material))
        return self._add("add_arc", *ring, *numbers(angles, 2, "angles"), as_material(material))

    def add_guide(self, path: ArrayLike, width: float, material: Material | float) -> "Geometry":
        """Adds a guide of a constant width along a path of points."""
        points = reals(path, "path", [None, 2])
        return self._add("add_guide", points, len(points), width, as_material(material))

    def add_polygons(self, shapes: Any, material: Material | float, *,
                     layer: Layer | None = None) -> "Geometry":
        """Adds vertices of the shape (n, 2), a Layout, a gdspy, gdstk or shapely object, or a list.

        Their y is our z. `layer`, or a pair (layer, datatype), picks among those that have one.
        If a polygon is refused, those before it stay.
        """
        polygons = list(outlines(shapes, layer))
        if not polygons:
            raise errors.ArgumentError(explain_empty(shapes, layer))
        for points in polygons:
            self._add("add_polygon", points, len(points), as_material(material))
        return self

    def add_array(self, box: Box, permittivity: ArrayLike, *,
                  conductivity: ArrayLike | None = None) -> "Geometry":
        """Fills a box with equal pixels `permittivity[x, z]`."""
        if np.iscomplexobj(permittivity):
            raise errors.ArgumentError(
                "permittivity must be real, not complex; give eps.real, and the loss at a "
                "frequency f as conductivity=2 * pi * f * eps.imag")
        values = reals(permittivity, "permittivity", [None, None])
        loss = None if conductivity is None else reals(conductivity, "conductivity", values.shape)
        return self._add("add_lossy_array", *numbers(box, 4, "box"), values, loss, *values.shape,
                         values.shape[1], 1)

    def add_profile(self, box: Box, permittivity: Callable[[float, float], float]) -> "Geometry":
        """Fills a box with a smooth function of x and z."""
        if not callable(permittivity):
            raise errors.ArgumentError("a profile must be a function of x and z; use add_box for a "
                                       "number, or add_array for pixels")
        return self._add("add_profile", *numbers(box, 4, "box"), permittivity, None)

    def add_design(self, design: Design) -> "Geometry":
        """Adds a design as plain pixels, where no gradient is wanted."""
        require(design, Design, "design")
        return self._add("add_design", design)

    def permittivity(self, x: ArrayLike, z: ArrayLike, frequency: float = math.inf) -> Complexes:
        """The unsmoothed ε at points that are broadcast together; by default the instantaneous."""
        points = np.broadcast(reals(x, "x"), reals(z, "z"))
        values = np.empty(points.shape, complex)
        parts, read = address(values), lib.awc_geometry_get_permittivity
        with self._lock:
            for n, point in enumerate(points):
                check(read(self._pointer, *point, frequency, parts + 2 * n, parts + 2 * n + 1))
        return values

    def find_ports(self) -> list[Port]:
        """The ends of the guides that leave the device, clockwise from the lower left."""
        ports = ffi.new("awc_port[]", self._get("int64_t", "find_ports", ffi.NULL, 0))
        self._get("int64_t", "find_ports", ports, len(ports))
        return ports_of(ports, len(ports))

    def solve_mode(self, line: Box, frequency: float, *, mode: int = 0, polarization: str = "TM",
                   points: int = 201) -> Mode:
        """The guided mode across a line (x0, z0, x1, z1); 0 is the fundamental."""
        n_eff, profile = ffi.new("double *"), np.empty(max(whole(points, "points"), 0))
        self._invoke(lib.awc_mode_solve, ffi.NULL, self._pointer, polarization_of(polarization),
                     *numbers(line, 4, "line"), frequency, mode, n_eff, address(profile), points)
        self._check_slabs(polarization)
        return Mode(n_eff[0], profile)


def _profile_callback(function: Callable[[float, float], float]) -> Any:
    return callback("awc_permittivity_fn",
                    lambda x, z, _: real(function(x, z), "a profile's value"), math.nan)


def _rebuild(steps: list[tuple[str, tuple[Any, ...]]]) -> Geometry:
    geometry = Geometry()
    for verb, arguments in steps:
        geometry._add(verb, *arguments)
    return geometry
