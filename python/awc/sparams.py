"""The S-matrix of a device, to a tolerance."""

import os
from dataclasses import dataclass
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from awc import errors
from awc._binding import (Complexes, Handle, Reals, address, callback, check, ffi, lib, packed,
                          polarization_of, shaped, vector)
from awc._progress import Progress
from awc.context import Context
from awc.geometry import Geometry
from awc.layout import Port


@dataclass(frozen=True, eq=False)
class SParameters:
    """`s[f, i, j]` is the wave out of channel i for one into channel j.

    `channels` has the port and mode of each. `power_error` estimates the error of each |S|², and
    `distance_error` that of S in the complex plane. `resolution` is that of the finest grid.
    `port_names` has one for each port. `s * circuit_signs` has the signs of circuit simulators.
    """

    frequencies: Reals
    s: Complexes
    power_error: Reals
    distance_error: Reals
    channels: list[tuple[int, int]]
    resolution: float
    port_names: Sequence[str] = ()
    circuit_signs: Reals | float = 1.0

    def write_touchstone(self, path: str | os.PathLike[str], *, unit: float = 1e-6,
                         comment: str = "") -> None:
        """Writes a .sNp file for circuit simulators. `unit` is your length unit in metres.

        It has `circuit_signs`, so that the files of a layout's parts can be joined. Ports that
        have several modes are named as in "o1@0".
        """
        f, n = vector(self.frequencies, "frequencies"), len(self.channels)
        s = shaped(np.asarray(self.s, complex), "s", (len(f), n, n)) * self.circuit_signs
        several = {port for port, mode in self.channels if mode > 0}
        names = [self.port_names[port] + (f"@{mode}" if port in several else "")
                 for port, mode in (self.channels if self.port_names else ())]
        lines = [f"Port[{c}] = {' '.join(name.splitlines())}" for c, name in enumerate(names, 1)]
        comment = "\n".join(lines + comment.splitlines())
        check(lib.awc_io_write_touchstone(os.fsencode(path), packed(f), len(f), unit, packed(s), n,
                                          comment.encode() or ffi.NULL))


class Device(Handle):
    """A geometry with ports, by default those that it finds, and the frequencies of its S-matrix.

    `ports` is a list, or a mapping by name such as `Layout.ports`, which may be empty.
    The `polarization` is by default that of the geometry's `Material.slab`, and otherwise "TM".
    `modes` is how many each port has, as one number or one for each. The limits are on points per
    unit, each run's time and its bytes. The other arguments are those of Simulation.
    """

    def __init__(self, geometry: Geometry, frequencies: ArrayLike, *,
                 ports: Sequence[Port] | Mapping[str, Port] | None = None,
                 polarization: str | None = None,
                 modes: int | Sequence[int] = 1, max_resolution: float | None = None,
                 max_time: float | None = None, memory_limit: int | None = None,
                 threads: int | None = None, comm: Any = None,
                 progress: bool | None = None) -> None:
        names = [str(name) for name in ports] if isinstance(ports, Mapping) else []
        if isinstance(ports, Mapping):
            ports = list(ports.values()) or None
        self.ports = geometry.find_ports() if ports is None else [Port(*port) for port in ports]
        if ports is None and not self.ports:
            raise errors.ArgumentError("no guide ends with a free way out; give the ports")
        self.port_names = names or [f"o{n + 1}" for n in range(len(self.ports))]
        if polarization is None:
            polarization = min(geometry._slab_polarizations(), default="TM")
        self._frequencies = vector(frequencies, "frequencies").copy()
        context = Context(threads, comm)
        super().__init__("sparams", lib.awc_sparams_create, context._pointer, geometry._pointer,
                         self.ports, len(self.ports), packed(self._frequencies),
                         len(self._frequencies), collective=comm is not None)
        self._geometry = geometry  # It owns the callbacks of its profiles.
        self._progress = progress if comm is None or comm.rank == 0 else False
        self._set(polarization=polarization_of(polarization), max_resolution=max_resolution,
                  max_time=max_time, memory_limit=memory_limit)
        geometry._check_slabs(polarization)
        self.polarization = polarization.upper()
        counts = list(modes) if isinstance(modes, Sequence) else [modes] * len(self.ports)
        if len(counts) != len(self.ports):
            raise errors.ArgumentError(f"modes has {len(counts)} entries; it must have one for "
                                       f"each of the {len(self.ports)} ports")
        for port, count in enumerate(counts):
            self._call("set_modes", port, count)
        self._channels = [(port, m) for port, count in enumerate(counts) for m in range(count)]

    def _statistic(self, statistic: int) -> float:
        return float(self._get("double", "get_statistic", statistic))

    def _report(self) -> tuple[float, str]:
        return (self._statistic(lib.AWC_SPARAMS_PROGRESS),
                f"resolution {self._statistic(lib.AWC_SPARAMS_RESOLUTION):.3g}, "
                f"error {self._statistic(lib.AWC_SPARAMS_ERROR):.1e}")

    def solve(self, tolerance: float = 1e-2) -> SParameters:
        """Refines until every |S|² is within `tolerance`, or warns of the limit that stopped it."""
        progress = Progress(self._progress, self._report)
        native = callback("awc_sparams_progress_fn", lambda *_: progress.update(), 1)
        with self._lock:
            self._warned.clear()
            self._call("set_progress", native, ffi.NULL)
            with progress.running():
                self._call("solve", tolerance)
            return self.result()

    def result(self) -> SParameters:
        """What the finished grids gave, also after Ctrl-C."""
        shape = (len(self._frequencies), len(self._channels), len(self._channels))
        s, power, distance = np.empty(shape, complex), np.empty(shape), np.empty(shape)
        self._call("get_matrix", address(s))
        self._call("get_errors", address(power), address(distance))
        circuit = np.empty_like(s)
        self._call("get_circuit_matrix", address(circuit))
        self._issue_warnings()
        return SParameters(self._frequencies.copy(), s, power, distance, list(self._channels),
                           self._statistic(lib.AWC_SPARAMS_RESOLUTION), list(self.port_names),
                           np.where((circuit == s).all(axis=0), 1.0, -1.0))
