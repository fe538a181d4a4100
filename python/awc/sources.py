"""Waveforms, and the sources that a simulation makes of them."""

import math
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike

from awc._binding import Complexes, Handle, address, callback, check, ffi, lib, packed, real, vector
from awc.monitors import Ldos, Part


@dataclass(frozen=True)
class Gaussian:
    """A pulse whose spectrum is 0.7 % of its peak at `bandwidth` / 2 from `frequency`."""

    frequency: float
    bandwidth: float
    amplitude: float = 1.0
    phase: float = 0.0


@dataclass(frozen=True)
class Continuous:
    """cos(2π frequency t), turned on smoothly until the time `ramp`."""

    frequency: float
    ramp: float
    amplitude: float = 1.0
    phase: float = 0.0


@dataclass(frozen=True)
class Custom:
    """A function of time until `end_time`. The grid must resolve its main `frequency`."""

    function: Callable[[float], float]
    frequency: float
    end_time: float = math.inf


Waveform = Gaussian | Continuous | Custom


def set_waveform(source: Any, waveform: Waveform) -> Any:
    """Gives a source of C its waveform, and returns what must live as long as it does."""
    if isinstance(waveform, Custom):
        function = waveform.function
        native = callback("awc_waveform_fn",
                          lambda time, _: real(function(time), "a waveform's value"), math.nan)
        check(lib.awc_source_set_waveform(source, native, waveform.frequency, waveform.end_time,
                                          ffi.NULL))
        return native
    if isinstance(waveform, Gaussian):
        check(lib.awc_source_set_gaussian(source, waveform.frequency, waveform.bandwidth))
    elif isinstance(waveform, Continuous):
        check(lib.awc_source_set_continuous(source, waveform.frequency, waveform.ramp))
    else:
        raise TypeError(f"the waveform is {waveform!r}; it must be Gaussian, Continuous or Custom")
    check(lib.awc_source_set_amplitude(source, waveform.amplitude, waveform.phase))
    return None


def check_waveform(waveform: Waveform) -> None:
    """Tries a waveform on a spare source, since one that has been added cannot be taken back."""
    spare = Handle("maxwell", lib.awc_maxwell_create, ffi.NULL, -1, -1, 1, 1)
    set_waveform(spare._get("awc_source *", "add_point_source", lib.AWC_EY, 0, 0), waveform)


class Source(Part):
    """A source, which keeps its simulation alive."""

    def spectrum(self, frequencies: ArrayLike) -> Complexes:
        """The transform of the waveform so far, which normalises those of the monitors."""
        f = vector(frequencies, "frequencies")
        values = np.empty(len(f), complex)
        self._call("source_get_spectrum", packed(f), len(f), address(values))
        return values

    def add_ldos(self, frequencies: ArrayLike) -> Ldos:
        """Records the local density of states at this point source, which must be the only one."""
        f, result = vector(frequencies, "frequencies"), ffi.new("awc_ldos **")
        self._call("source_add_ldos", packed(f), len(f), result)
        return Ldos(self._owner, result[0], f)
