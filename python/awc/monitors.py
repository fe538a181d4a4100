"""What a simulation records. Each monitor keeps its simulation alive.

Results have the frequency as their first axis. Each `add_..._derivative` takes an objective J's
derivative by the result of that name, in its shape. For a complex result a that is
∂J/∂Re a + i ∂J/∂Im a, so the derivative of |a|² is 2a.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from awc._binding import (Complexes, Handle, Pair, Reals, address, borrowed, check, component_of,
                          ffi, lib, numbers, packed, reals, shaped, strides, vector)


class Resonance(NamedTuple):
    """amplitude · exp(−π frequency t / quality) · cos(2π frequency t + phase).

    `error` estimates the relative error of the complex frequency.
    """

    frequency: float
    quality: float
    amplitude: float
    phase: float
    error: float


class Amplitudes(NamedTuple):
    """Waves the way that a line faces, and against it. Their squared magnitudes are powers."""

    forward: Complexes
    backward: Complexes


def _resonances(found: Any, count: int) -> list[Resonance]:
    return [Resonance(*(getattr(found[n], name) for name in Resonance._fields))
            for n in range(count)]


def fit_resonances(samples: ArrayLike, interval: float, band: Pair, *,
                   most: int = 64) -> list[Resonance]:
    """Fits decaying sinusoids to a signal, and gives those in a band by rising frequency."""
    signal = vector(samples, "samples")
    found, count = ffi.new("awc_resonance[]", most), ffi.new("int64_t *")
    check(lib.awc_resonance_fit(ffi.NULL, packed(signal), len(signal), interval,
                                *numbers(band, 2, "band"), found, most, count))
    return _resonances(found, count[0])


def _complexes(values: ArrayLike, shape: tuple[int, ...]) -> Complexes:
    return shaped(np.asarray(values, complex), "the derivative", shape)


class Part:
    """Something that a simulation owns."""

    def __init__(self, owner: Handle, pointer: Any) -> None:
        self._owner, self._pointer = owner, pointer

    def _call(self, name: str, *arguments: Any) -> None:
        self._owner._invoke(getattr(lib, "awc_" + name), self._pointer, *arguments)
        self._owner._issue_warnings()


class Spectral(Part):
    """A monitor of `frequencies`."""

    def __init__(self, owner: Handle, pointer: Any, frequencies: Reals) -> None:
        super().__init__(owner, pointer)
        self.frequencies = frequencies.copy()
        self.frequencies.flags.writeable = False
        # The size of what C writes must not depend on an attribute that users can rebind.
        self._count = len(frequencies)


class Probe(Part):
    """One component at one point over time."""

    def samples(self) -> tuple[Reals, Reals]:
        """The times and the values so far."""
        count, values, timing = ffi.new("int64_t *"), ffi.new("double **"), ffi.new("double[2]")
        with self._owner._lock:
            self._call("probe_get_samples", count, values, timing, timing + 1)
            # The next step may move them.
            copied = borrowed(values[0], count[0]).copy()
        return timing[0] + timing[1] * np.arange(count[0]), copied

    def resonances(self, band: Pair, *, most: int = 64) -> list[Resonance]:
        """Those between two frequencies in what came after the last source ended."""
        found, count = ffi.new("awc_resonance[]", most), ffi.new("int64_t *")
        self._call("probe_find_resonances", *numbers(band, 2, "band"), found, most, count)
        return _resonances(found, count[0])


class Fourier(Spectral):
    """The transform of one component on the points `x` × `z`."""

    def __init__(self, owner: Handle, pointer: Any, frequencies: Reals, x: Reals, z: Reals) -> None:
        super().__init__(owner, pointer, frequencies)
        self.x, self.z, self._shape = x, z, (len(x), len(z))

    def field(self) -> Complexes:
        """∫ field(t) exp(2πi f t) dt, as [frequency, x, z]."""
        values = np.empty((self._count, *self._shape[::-1]), complex)
        for n, plane in enumerate(values):
            self._call("fourier_get_field", n, address(plane))
        return values.transpose(0, 2, 1)

    def add_field_derivative(self, derivative: ArrayLike) -> None:
        """Adds an objective's derivative by `field`."""
        for n, plane in enumerate(_complexes(derivative, (self._count, *self._shape))):
            if plane.any():
                self._call("fourier_add_field_derivative", n, packed(plane.T))


class Flux(Spectral):
    """The transforms of E and H along a line or round a box."""

    def power(self) -> Reals:
        """Re ∫ (E × H*) · n ds."""
        values = np.empty(self._count)
        self._call("flux_get_power", address(values))
        return values

    def mode(self, mode: int = 0) -> Amplitudes:
        """The amplitudes of a guided mode; 0 is the fundamental."""
        return self._amplitudes("flux_get_mode", mode)

    def order(self, order: int = 0) -> Amplitudes:
        """The amplitudes of a diffraction order, on a line that spans a period."""
        return self._amplitudes("flux_get_order", order)

    def far_field(self, angles: ArrayLike) -> Complexes:
        """Amplitudes as [frequency, angle], whose squared magnitudes are power per radian."""
        return self._radiated("flux_get_far_field", (), vector(angles, "angles"))

    def field(self, component: str, points: ArrayLike) -> Complexes:
        """A component as [frequency, point], at points (x, z) any distance beyond the monitor."""
        return self._radiated("flux_get_field", (component_of(component),),
                              reals(points, "points", [None, 2]))

    def add_power_derivative(self, derivative: ArrayLike) -> None:
        """Adds an objective's derivative by `power`."""
        self._call("flux_add_power_derivative",
                   packed(reals(derivative, "the derivative", [self._count])))

    def add_mode_derivative(self, mode: int = 0, *, forward: ArrayLike | None = None,
                            backward: ArrayLike | None = None) -> None:
        """Adds an objective's derivative by `mode`."""
        self._call("flux_add_mode_derivative", mode, *map(self._optional, (forward, backward)))

    def add_order_derivative(self, order: int = 0, *, forward: ArrayLike | None = None,
                             backward: ArrayLike | None = None) -> None:
        """Adds an objective's derivative by `order`."""
        self._call("flux_add_order_derivative", order, *map(self._optional, (forward, backward)))

    def add_far_field_derivative(self, angles: ArrayLike, derivative: ArrayLike) -> None:
        """Adds an objective's derivative by `far_field`."""
        self._add_radiated("flux_add_far_field_derivative", (), vector(angles, "angles"),
                           derivative)

    def add_field_derivative(self, component: str, points: ArrayLike,
                             derivative: ArrayLike) -> None:
        """Adds an objective's derivative by `field`."""
        self._add_radiated("flux_add_field_derivative", (component_of(component),),
                           reals(points, "points", [None, 2]), derivative)

    def _amplitudes(self, name: str, number: int) -> Amplitudes:
        both = np.empty((2, self._count), complex)
        self._call(name, number, address(both[0]), address(both[1]))
        return Amplitudes(both[0], both[1])

    def _optional(self, derivative: ArrayLike | None) -> Any:
        return ffi.NULL if derivative is None else packed(_complexes(derivative, (self._count,)))

    def _radiated(self, name: str, first: tuple[int, ...], places: Reals) -> Complexes:
        values = np.empty((self._count, len(places)), complex)
        for n, row in enumerate(values):
            self._call(name, *first, n, packed(places), len(places), address(row))
        return values

    def _add_radiated(self, name: str, first: tuple[int, ...], places: Reals,
                      derivative: ArrayLike) -> None:
        for n, row in enumerate(_complexes(derivative, (self._count, len(places)))):
            if row.any():
                self._call(name, *first, n, packed(places), len(places), packed(row))


class Ldos(Spectral):
    """The local density of states at a point source."""

    def density(self) -> Reals:
        """States per unit of area and of angular frequency."""
        values = np.empty(self._count)
        self._call("ldos_get_density", address(values), ffi.NULL)
        return values

    def enhancement(self) -> Reals:
        """The Purcell factor."""
        values = np.empty(self._count)
        self._call("ldos_get_density", ffi.NULL, address(values))
        return values


class Gradient(Part):
    """The gradient by one design's densities."""

    def __init__(self, owner: Handle, pointer: Any, shape: tuple[int, ...]) -> None:
        super().__init__(owner, pointer)
        self._shape = shape

    def values(self) -> Reals:
        """∂J/∂density as [x, z], from the latest adjoint run."""
        values = np.empty(self._shape)
        self._call("gradient_get_values", address(values), *strides(values))
        return values
