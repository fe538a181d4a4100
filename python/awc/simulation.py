"""The 2D Maxwell stepper."""

import copy
import math
import os
from typing import Any, Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from awc import errors
from awc._binding import (Box, Handle, Pair, Reals, address, callback, choose, component_of, ffi,
                          lib, members, numbers, packed, polarization_of, real, reals, require,
                          shape_of, shaped, sides_of, strides, vector)
from awc._progress import Progress, Report
from awc.context import Context
from awc.design import Design
from awc.geometry import Geometry
from awc.monitors import Flux, Fourier, Gradient, Probe
from awc.sources import Source, Waveform, check_waveform, set_waveform

Sides = str | Sequence[str]
# Seldom enough to cost nothing on a small grid, and often enough for Ctrl-C on a large one.
STEPS_PER_REPORT = 64


class Simulation(Handle):
    """A domain (x0, z0, x1, z1) with a copy of a geometry. Add sources and monitors, then run it.

    Lengths are in any one unit, time is ct in that unit, and a frequency is 1/λ. A line
    (x0, z0, x1, z1) faces to its right: one that runs towards +z faces +x. Sides are "x", "z",
    "all", "x_low", "x_high", "z_low", "z_high", or a list. None leaves a choice to the library.

    polarization: "TM" has Ey, Hx and Hz; "TE" has Hy, Ex and Ez.
    tolerance: the error that results may have. It picks the settings below that are left out.
    resolution, max_level, min_level: points per unit, or the finest level; the coarsest level.
    pml: a thickness outside all sides, or a mapping from sides to thicknesses.
    conductor, magnetic_wall, periodic: the sides that have these in place of a PML.
    bloch: the wave vector (kx, kz) over the periodic sides, in cycles per unit.
    grid: "tiles", "full" or "points". precision: "double" or "single". order: N, from 2 to 4.
    filter: "auto", "centred" or "dual". integrator: "auto", "leapfrog" or "fourth".
    threshold: of an adaptive grid, measured by `threshold_scale`, "peak" or "absolute".
    memory_limit: in bytes. comm: an mpi4py communicator, all of whose ranks make every call.
    progress: whether runs show a bar; by default long ones do on a terminal or in a notebook.
    """

    def __init__(self, domain: Box, geometry: Geometry | None = None, *, polarization: str = "TM",
                 tolerance: float | None = None, resolution: float | None = None,
                 pml: float | Mapping[str, float] | None = None,
                 conductor: Sides = (), magnetic_wall: Sides = (), periodic: Sides = (),
                 bloch: Pair | None = None, grid: str = "tiles", precision: str | None = None,
                 order: int | None = None, filter: str = "auto", integrator: str = "auto",
                 max_level: int | None = None, min_level: int | None = None,
                 threshold: float | None = None, threshold_scale: str = "peak",
                 time_step: float | None = None, memory_limit: int | None = None,
                 threads: int | None = None, comm: Any = None,
                 progress: bool | None = None) -> None:
        if resolution is not None and max_level is not None:
            raise errors.ArgumentError("give resolution or max_level, not both")
        context = Context(threads, comm)
        self.domain = numbers(domain, 4, "domain")
        super().__init__("maxwell", lib.awc_maxwell_create, context._pointer, *self.domain,
                         collective=comm is not None)
        self._set(polarization=polarization_of(polarization), resolution=resolution, order=order,
                  grid=choose("awc_grid", "AWC_GRID_", grid), max_level=max_level,
                  filter=choose("awc_filter", "AWC_FILTER_", filter), min_level=min_level,
                  integrator=choose("awc_integrator", "AWC_INTEGRATOR_", integrator),
                  time_step=time_step, memory_limit=memory_limit, tolerance=tolerance)
        self.tolerance = tolerance
        if precision is not None:
            self._set(precision=choose("awc_precision", "AWC_PRECISION_", precision))
        if threshold is not None:
            self._call("set_threshold", threshold,
                       choose("awc_scale", "AWC_SCALE_", threshold_scale))
        if pml is not None:
            for sides, thickness in (pml if isinstance(pml, Mapping) else {"all": pml}).items():
                self._call("set_pml", sides_of(sides), thickness)
        self._set(conductor=sides_of(conductor) or None, periodic=sides_of(periodic) or None,
                  magnetic_wall=sides_of(magnetic_wall) or None)
        if bloch is not None:
            self._call("set_bloch", sides_of(periodic), *numbers(bloch, 2, "bloch"))
        self._geometry = Geometry() if geometry is None else copy.copy(geometry)
        require(self._geometry, Geometry, "geometry")
        if geometry is not None:
            self._call("set_geometry", self._geometry._pointer)
        self._geometry._check_slabs(polarization)
        self.polarization = polarization.upper()
        # Reading a statistic is collective, and ranks would not draw at the same steps.
        self._progress = progress if comm is None else False
        self._callbacks: list[Any] = []
        self._designs: list[Design] = []
        self._marks: list[tuple[str, str, tuple[float, ...]]] = []
        self._frequency: float | None = None  # That of the latest source, at which plots show ε.
        self._running = False

    def _place(self, verb: str, result: str, role: str, form: str, place: Sequence[float],
               before: Sequence[Any] = (), after: Sequence[Any] = ()) -> Any:
        """Adds something at a point, a line or a box, and notes it for the plot of the set-up."""
        where = numbers(place, 2 if form == "point" else 4, form)
        pointer = self._get(f"awc_{result} *", verb, *before, *where, *after)
        self._marks.append((role, form, where))
        return pointer

    def _source(self, verb: str, waveform: Waveform, form: str, place: Sequence[float],
                before: Sequence[Any] = (), after: Sequence[Any] = ()) -> Source:
        check_waveform(waveform)
        with self._lock:
            pointer = self._place(verb, "source", "source", form, place, before, after)
            self._callbacks.append(set_waveform(pointer, waveform))
        self._frequency = waveform.frequency
        return Source(self, pointer)

    def add_point_source(self, component: str, point: Pair, waveform: Waveform) -> Source:
        """Adds a current at a point: electric along an E component, magnetic along an H one."""
        return self._source("add_point_source", waveform, "point", point, [component_of(component)])

    def add_line_source(self, component: str, line: Box, waveform: Waveform) -> Source:
        """Adds a current that is uniform along a line."""
        return self._source("add_line_source", waveform, "line", line, [component_of(component)])

    def add_profile_source(self, component: str, box: Box, profile: ArrayLike,
                           waveform: Waveform) -> Source:
        """Adds a current of the complex `profile[x, z]`, which spans a box, edges included."""
        values = shaped(np.asarray(profile, complex), "profile", [None, None])
        return self._source("add_profile_source", waveform, "box", box, [component_of(component)],
                            [packed(values.T), *values.shape])

    def add_mode_source(self, line: Box, waveform: Waveform, *, mode: int = 0) -> Source:
        """Launches a guided mode the way that the line faces."""
        return self._source("add_mode_source", waveform, "line", line, after=[mode])

    def add_plane_wave(self, box: Box, waveform: Waveform, *, angle: float = 0) -> Source:
        """Adds a plane wave inside a box; outside is only the scattered field."""
        return self._source("add_plane_wave", waveform, "box", box, after=[angle])

    def add_gaussian_beam(self, line: Box, waveform: Waveform, *, focus: Pair, waist: float,
                          angle: float = 0) -> Source:
        """Launches a beam to the side that the line faces."""
        return self._source("add_gaussian_beam", waveform, "line", line,
                            after=[*numbers(focus, 2, "focus"), angle, waist])

    def add_probe(self, component: str, point: Pair) -> Probe:
        """Records a component at a point in every step."""
        return Probe(self, self._place("add_probe", "probe", "monitor", "point", point,
                                       [component_of(component)]))

    def add_fourier(self, component: str, box: Box, frequencies: ArrayLike, *,
                    shape: tuple[int, int]) -> Fourier:
        """Transforms a component on (nx, nz) points that span a box, edges included."""
        f, (nx, nz) = vector(frequencies, "frequencies"), shape_of(shape)
        pointer = self._place("add_fourier", "fourier", "monitor", "box", box,
                              [component_of(component)], [nx, nz, packed(f), len(f)])
        return Fourier(self, pointer, f, np.linspace(box[0], box[2], nx),
                       np.linspace(box[1], box[3], nz))

    def add_flux_line(self, line: Box, frequencies: ArrayLike) -> Flux:
        """Records the power, modes, orders and far field through a line."""
        return self._flux("line", line, vector(frequencies, "frequencies"))

    def add_flux_box(self, box: Box, frequencies: ArrayLike) -> Flux:
        """Records the power and far field that leave a box."""
        return self._flux("box", box, vector(frequencies, "frequencies"))

    def _flux(self, form: str, place: Box, f: Reals) -> Flux:
        return Flux(self, self._place("add_flux_" + form, "flux", "monitor", form, place,
                                      after=[packed(f), len(f)]), f)

    def add_design(self, design: Design, frequencies: ArrayLike) -> Gradient:
        """Lays a design over the geometry, for gradients of results at these frequencies."""
        f = vector(frequencies, "frequencies")
        require(design, Design, "design")
        pointer = self._get("awc_gradient *", "add_design", design._pointer, packed(f), len(f))
        self._designs.append(design)
        self._marks.append(("design", "box", design.box))
        return Gradient(self, pointer, design.densities.shape)

    def add_subgrid(self, box: Box, factor: int) -> None:
        """Gives a box `factor` times the resolution, and time steps of its own."""
        self._call("add_subgrid", *numbers(box, 4, "box"), factor)

    def add_level_region(self, box: Box, lowest: int, highest: int) -> None:
        """Keeps the tiles in a box between two levels."""
        self._call("add_level_region", *numbers(box, 4, "box"), lowest, highest)

    def set_initial_field(self, component: str,
                          field: ArrayLike | Callable[[float, float], float], *,
                          region: Box | None = None) -> None:
        """Gives a component at t = 0 as `field[x, z]`, which spans the domain, or as a function.

        `region` declares all initial fields zero outside a box, so that only it is scanned.
        """
        if callable(field):
            function = field
            native = callback("awc_field_fn", lambda x, z, _: real(function(x, z), "field"),
                              math.nan)
            self._call("set_initial_field", component_of(component), native, ffi.NULL)
            self._callbacks.append(native)
        else:
            values = reals(field, "field", [None, None])
            self._call("set_initial_array", component_of(component), address(values),
                       *values.shape, *strides(values))
        if region is not None:
            self._call("set_initial_region", *numbers(region, 4, "region"))

    def set_memory_limit(self, memory_limit: int) -> None:
        """Changes the limit in bytes, so that a run which met it can go on."""
        self._set(memory_limit=memory_limit)

    def _run(self, report: Report, verb: str, *arguments: Any) -> None:
        with self._lock:
            if self._running:
                raise errors.StateError("a callback cannot run its own simulation")
            progress = Progress(self._progress, report)
            native = callback("awc_progress_fn", lambda *_: progress.update(), 1)
            self._call("set_progress", native, STEPS_PER_REPORT, ffi.NULL)
            self._running = True
            try:
                with progress.running():
                    self._call(verb, *arguments)
            finally:
                self._running = False
                self._call("set_progress", ffi.NULL, 1, ffi.NULL)
        self._issue_warnings()

    def _report_time(self) -> tuple[None, str]:
        return None, f"t = {self.time:.5g}"

    def step(self, count: int = 1) -> None:
        """Takes steps. Like every run it releases the GIL, and can go on after Ctrl-C."""
        first = self._statistic("steps")
        self._run(lambda: ((self._statistic("steps") - first) / count, f"t = {self.time:.5g}"),
                  "step", count)

    def run(self, until: float) -> None:
        """Runs to a time, and lands on it."""
        self._run(lambda: (self.time / until, f"t = {self.time:.5g} of {until:.5g}"),
                  "run_until", until)

    def run_until_decayed(self, fraction: float = 1e-8, *, max_time: float = math.inf) -> None:
        """Runs until the sources have ended and the energy is below `fraction` of its peak.

        Raises LimitError if `max_time` comes first; the results so far stay readable.
        """
        self._run(self._report_time, "run_until_decayed", fraction, max_time)

    def run_until_converged(self, tolerance: float | None = None, *,
                            max_time: float = math.inf) -> float:
        """Runs until all spectra are within `tolerance` of an endless run's; returns the error.

        By default that is 1e-3, or half of the simulation's own tolerance if that is less.
        """
        if tolerance is None:
            tolerance = min(1e-3, (self.tolerance or 1) / 2)
        error = ffi.new("double *")
        self._run(self._report_time, "await_spectra", tolerance, max_time, error)
        return float(error[0])

    def run_adjoint(self, fraction: float = 1e-8, *, max_time: float = math.inf) -> None:
        """Finds the designs' gradients from the derivatives added so far, and forgets those."""
        self._run(lambda: (None, "adjoint run"), "run_adjoint", fraction, max_time)

    def _statistic(self, name: str) -> float:
        return float(self._get("double", "get_statistic",
                               choose("awc_statistic", "AWC_STAT_", name)))

    @property
    def time(self) -> float:
        """The time reached. Like all reading, it starts the simulation and so ends its set-up."""
        return self._statistic("time")

    @property
    def statistics(self) -> dict[str, float]:
        """Numbers that describe the run, such as "energy", "points" and "compression"."""
        return {name: self._statistic(name) for name in members("awc_statistic", "AWC_STAT_")}

    @property
    def extent(self) -> tuple[float, ...]:
        """The domain with its PML."""
        box = ffi.new("double[4]")
        self._call("get_extent", box)
        return tuple(box)

    @property
    def warnings(self) -> dict[str, str]:
        """The messages so far by their codes. Each is also issued once as an AccuracyWarning."""
        return self._read_warnings()

    def field_at(self, component: str, point: Pair) -> float:
        """A component, or "epsilon", at a point. "Ey_imag" and its like are imaginary parts."""
        return float(self.field(component, box=numbers(point, 2, "point") * 2, shape=(1, 1))[0, 0])

    def field(self, component: str, *, box: Box | None = None,
              shape: tuple[int, int] | None = None) -> Reals:
        """A component as [x, z] on points that span a box, edges included.

        By default that is the domain at the finest spacing, up to 2049 points a side.
        """
        x0, z0, x1, z1 = self.domain if box is None else numbers(box, 4, "box")
        nx, nz = shape_of(shape) if shape is not None else (
            min(round(abs(length) / self._statistic(name)), 2048) + 1
            for length, name in ((x1 - x0, "spacing_x"), (z1 - z0, "spacing_z")))
        values = np.empty((nx, nz))
        self._call("get_field_grid", component_of(component), x0, z0, x1, z1, nx, nz,
                   address(values), *strides(values))
        self._issue_warnings()
        return values

    def _visit(self, noun: str, columns: int) -> Reals:
        rows: list[tuple[float, ...]] = []

        def take(*row: float) -> int:
            rows.append(row[:-1])
            return 0

        self._call(f"visit_{noun}s", callback(f"awc_{noun}_fn", take, 1), ffi.NULL)
        return np.array(rows).reshape(-1, columns)

    def tiles(self) -> Reals:
        """A row (x0, z0, x1, z1, level) for each tile, coarse levels first."""
        return self._visit("tile", 5)

    def points(self) -> Reals:
        """A row (x, z, level) for each active point."""
        return self._visit("point", 3)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint. A failure leaves the previous one whole."""
        self._invoke(lib.awc_io_write_checkpoint, os.fsencode(path), self._pointer)

    def load(self, path: str | os.PathLike[str]) -> None:
        """Starts from a checkpoint of a simulation that was described like this one."""
        self._invoke(lib.awc_io_read_checkpoint, os.fsencode(path), self._pointer)
        self._issue_warnings()

    def write_snapshot(self, path: str | os.PathLike[str]) -> None:
        """Writes the fields, ε and the grid as HDF5, which ParaView opens if it ends in .hdf."""
        self._invoke(lib.awc_io_write_snapshot, os.fsencode(path), self._pointer, ffi.NULL)
