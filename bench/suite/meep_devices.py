"""Meep's side of the suite. It has the cells, shapes, pulses and output of driver.c and devices.c.

Meep's x-y plane is our x-z plane. Only the loop over `fields.step()` counts as stepping, so
set-up, runs that normalise, mode solving and fits are free to Meep in the ratios.
"""

import argparse
import math
import time
from typing import Any, Callable, NamedTuple, Optional, Sequence

import meep as mp
import numpy as np
from meep.materials import Au

V = mp.Vector3
Point = tuple[float, float]
REACH, BEND_SEGMENTS, STRIP = 0.9, 32, 0.125
# Hz is a pseudovector, so a mirror of phase -1 makes it even.
EVEN_X, EVEN_Y = mp.Mirror(mp.X, phase=-1), mp.Mirror(mp.Y, phase=-1)


def best_courant(media: Sequence[Any], resolution: float) -> float:
    """99 % of the stable limit, which the least ε at the time step's Nyquist frequency sets."""

    def least_epsilon(medium: Any, step: float) -> float:
        epsilon = float(medium.epsilon_diag.x)
        for term in medium.E_susceptibilities:
            phase = (math.pi * term.frequency * step) ** 2
            rest = 1 if isinstance(term, mp.DrudeSusceptibility) else max(1 - phase, 1e-9)
            epsilon -= term.sigma_diag.x * phase / rest
        return epsilon

    courants = np.arange(2.5, 0, -0.001)
    return 0.99 * next(
        float(c) for c in courants
        if all(2 * c * c <= least_epsilon(medium, c / resolution) for medium in media)
    )


class Run:
    """One simulation of a device, and the clock of its stepping."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.resolution: float = options.resolution
        self.simulation: Any = None
        self.stepping = self.stepped_at = self.courant = self.end = 0.0
        self.steps = 0

    def pulse(self, frequency: float, bandwidth: float, **more: Any) -> Any:
        """A Gaussian like ours."""
        return mp.GaussianSource(frequency, fwidth=self.options.bandwidth or bandwidth, **more)

    def create(self, box: Sequence[float], pml: float, **settings: Any) -> Any:
        """A simulation of a box with the PML outside it, on a grid that has a point at 0."""

        def pixels(length: float, multiple: int) -> float:
            return round(length * self.resolution / multiple) * multiple / self.resolution

        x0, y0, x1, y1 = box
        pml = self.options.pml or pml
        settings.setdefault("boundary_layers", [mp.PML(pml)] if pml else [])
        settings.setdefault("cell_size", V(*(pixels(d + 2 * pml, 2) for d in (x1 - x0, y1 - y0))))
        media = [shape.material for shape in settings["geometry"]]
        media.append(settings.get("default_material", mp.air))
        self.courant = self.courant or self.options.courant or best_courant(media, self.resolution)
        # The cost of a step does not depend on how exactly the pixels are averaged.
        settings |= {"subpixel_maxeval": 20} if self.options.stretch else {}
        self.simulation = mp.Simulation(
            geometry_center=V(pixels((x0 + x1) / 2, 1), pixels((y0 + y1) / 2, 1)),
            resolution=self.resolution, Courant=self.courant, **settings,
        )
        return self.simulation

    def step(self, end: float, sample: Optional[Callable[[], None]] = None, every: int = 1) -> None:
        """Steps the latest simulation without the overhead of `Simulation.run()`."""
        self.simulation.init_sim()
        self.simulation._evaluate_dft_objects()
        fields = self.simulation.fields
        self.end = self.options.time or end
        self.steps = math.ceil((self.options.stretch or self.end) / fields.dt)
        fields.step()  # The first step allocates and connects, which is set-up.
        start = time.process_time()
        for n in range(1, self.steps):
            fields.step()
            if sample and n % every == 0:
                sample()
        self.stepped_at = time.process_time()
        self.stepping = self.stepped_at - start

    def ring_down(self, place: Any, end: float, low: float, high: float) -> complex:
        """Steps, and returns the strongest complex frequency in a band of Hz after the source."""
        quiet = 10 * self.simulation.sources[0].src.width
        step = self.courant / self.resolution
        every = max(1, int(0.05 / high / step))
        signal = []

        def sample() -> None:
            if self.simulation.fields.time() > quiet:
                signal.append(self.simulation.get_field_point(mp.Hz, place).real)

        self.step(end, sample, every)
        if self.options.stretch:
            return complex(math.nan, math.nan)
        return strongest_frequency(signal, every * step, low, high)


def strongest_frequency(signal: list[float], interval: float, low: float, high: float) -> complex:
    """A fit by the matrix pencil method. Harminv would need a longer run to be as accurate."""
    rows = len(signal) // 2
    vectors, weights, _ = np.linalg.svd([signal[n:n + rows] for n in range(rows)])
    basis = vectors[:, :min(np.sum(weights > 1e-10 * weights[0]), rows - 2)]
    poles = np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:], rcond=None)[0]) + 0j
    powers = poles ** np.arange(len(signal))[:, None]
    sizes = abs(np.linalg.lstsq(powers, signal, rcond=None)[0]) * np.linalg.norm(powers, axis=0)
    frequencies = 1j * np.log(poles) / (2 * np.pi * interval)
    inside = (low < frequencies.real) & (frequencies.real < high)
    return complex(frequencies[np.argmax(sizes * inside)])


def block(x0: float, y0: float, x1: float, y1: float, index: float) -> Any:
    """A box by its corners."""
    size, centre = V(x1 - x0, y1 - y0, mp.inf), V((x0 + x1) / 2, (y0 + y1) / 2)
    return mp.Block(size, center=centre, material=mp.Medium(index=index))


def polygon(points: Sequence[Point], core: float, cladding: float, resolution: float) -> list[Any]:
    """A prism, and blocks in front of it that repeat its materials away from its edges.

    They change no ε, but spare Meep most of its slow tests of whether a point is in the prism.
    """
    margin, corners = 0.6 / resolution, np.array([*points, points[0]])
    # Meep takes points within 0.1 % of an edge's length to be on it, and then does not average
    # their pixels. Short edges keep that from widening a guide.
    vertices = [
        V(x, y, -50) for a, b in zip(corners, corners[1:])
        for x, y in np.linspace(a, b, math.ceil(2 * math.dist(a, b)), endpoint=False)
    ]
    shapes = [mp.Prism(vertices, 100, material=mp.Medium(index=core))]
    # Points along the edges, so close that no block fits between them.
    lengths = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    along = np.arange(0, lengths[-1], margin / 4)
    x, y = (np.interp(along, lengths, column) for column in corners.T)
    for left in np.arange(min(x), max(x), STRIP):
        near = y[abs(x - left - STRIP / 2) < STRIP / 2 + 2 * margin]
        heights = np.sort([min(y) - 2 * margin, *near, max(y) + 2 * margin])
        for n in np.flatnonzero(np.diff(heights) > 5 * margin):
            low, high = heights[n] + 2 * margin, heights[n + 1] - 2 * margin
            inside = mp.is_point_in_object(V(left, (low + high) / 2), shapes[0])
            shapes.append(block(left, low, left + STRIP, high, core if inside else cladding))
    return shapes


def bend(x0: float, y0: float, x1: float, y1: float, offset: float) -> list[Point]:
    """One edge of a guide whose axis is half a cosine."""
    u = np.linspace(0, 1, BEND_SEGMENTS + 1)
    angle = np.arctan((y1 - y0) / (x1 - x0) * np.pi / 2 * np.sin(np.pi * u))
    x = x0 + (x1 - x0) * u - offset * np.sin(angle)
    y = y0 + (y1 - y0) * (1 - np.cos(np.pi * u)) / 2 + offset * np.cos(angle)
    return list(zip(x, y))


class Guided(NamedTuple):
    """A device whose result is the power that goes from one fundamental mode to another."""

    box: Sequence[float]
    pml: float
    cladding: float
    source: Point
    output: Point
    end: float
    wavelengths: Sequence[float] = (1.55,)
    symmetric: bool = False


def transmission(run: Run, device: Guided, geometry: list[Any]) -> list[float]:
    """Runs such a device."""
    size, (x, y) = V(0, 2 * REACH), device.source
    source = mp.EigenModeSource(
        run.pulse(1 / 1.55, 0.3), center=V(x, y), size=size, eig_parity=mp.EVEN_Z
    )
    simulation = run.create(
        device.box, device.pml, geometry=geometry, sources=[source],
        default_material=mp.Medium(index=device.cladding),
        symmetries=[EVEN_Y] if device.symmetric else [],
        subpixel_tol=1e-3,  # It shortens the set-up, and moves the result by about 1e-6.
    )
    frequencies = [1 / wavelength for wavelength in device.wavelengths]
    ports = [
        simulation.add_mode_monitor(frequencies, mp.ModeRegion(center=centre, size=size))
        for centre in (V(x + 0.5, y), V(*device.output))
    ]
    run.step(device.end)
    sent, received = (
        simulation.get_eigenmode_coefficients(port, [1], eig_parity=mp.EVEN_Z).alpha[0, :, 0]
        for port in ports
    )
    return list(abs(received / sent) ** 2)


def coupler(run: Run) -> list[float]:
    """The cross power."""
    near, far, points = 0.26, 2.26, []
    for side in (1, -1):
        edge = 0.11 * side
        points += [(-17 * side, far + edge), *bend(-15 * side, far, -5 * side, near, edge)]
        points += [*bend(5 * side, near, 15 * side, far, edge), (17 * side, far + edge)]
    device = Guided((-15.75, -1.25, 15.75, 3.25), 0.5, 1.44, (-15.5, -near), (15.5, far), 170)
    geometry = [*polygon(points, 3.48, 1.44, run.resolution), block(-25, -0.37, 25, -0.15, 3.48)]
    return transmission(run, device, geometry)


def splitter(run: Run) -> list[float]:
    """The power in one arm, at three wavelengths."""
    points = [(-5.5, 0.25), *bend(0, 0.25, 1, 0.7, 0), *bend(2, 0.35, 10, 2, 0.25), (12, 2.25)]
    points += [(12, 1.75), *bend(10, 2, 2, 0.35, -0.25)]
    points += [(2, -0.25), (-5.5, -0.25)]  # Meep looks at the upper half alone.
    device = Guided((-4.25, -3, 10.5, 3), 0.5, 1.444, (-4, 0), (10.25, 2), 82)
    device = device._replace(wavelengths=(1.5, 1.55, 1.6), symmetric=True)
    return transmission(run, device, polygon(points, 2.85, 1.444, run.resolution))


def cut_guide(run: Run) -> list[float]:
    """The transmission."""
    device = Guided((-10, -2, 10, 2), 1, 1.44, (-9.5, 0), (9.5, 0), 105, symmetric=True)
    # The air of the cut is too thin to set the limit on coarse grids; these were found by trial.
    for finest, courant in ((70, 0.85), (50, 0.92), (40, 1)):
        if run.resolution <= finest:
            run.courant = run.options.courant or courant
    geometry = [block(-20, -0.22, 20, 0.22, 3.48), block(-0.01, -0.22, 0.01, 0.22, 1)]
    return transmission(run, device, geometry)


def metagrating(run: Run) -> list[float]:
    """The strong first order, over the power in a run of the substrate alone."""
    period, pml = 1.05 / math.sin(math.radians(50)), run.options.pml or 0.5
    columns = round(period * run.resolution)
    run.resolution = columns / period
    height = round((1.25 + 2 * pml) * run.resolution / 2) * 2 / run.resolution
    bars = [(-4, 6), (11, 26), (29, 65), (105, 112), (115, 125)]
    grating = [block(-5, -5, 5, 0, 1.45)] + [
        block(period * (a / 119 - 0.5), 0, period * (b / 119 - 0.5), 0.325, 3.45) for a, b in bars
    ]
    run.courant = run.options.courant or best_courant([mp.air], run.resolution)
    powers = []
    for geometry, band in (([block(-5, -5, 5, 5, 1.45)], 0), (grating, 1)):
        source = mp.Source(run.pulse(1 / 1.05, 0.15), mp.Hz, V(0, -0.3), size=V(period))
        simulation = run.create(
            (0, -0.5, 0, 0.75), pml, cell_size=V(period, height), geometry=geometry,
            sources=[source], k_point=V(), boundary_layers=[mp.PML(pml, direction=mp.Y)],
            ensure_periodicity=False,
        )
        line = mp.ModeRegion(center=V(0, 0.55), size=V(period))
        monitor = simulation.add_mode_monitor([1 / 1.05], line)
        run.step(75)
        orders = (mp.DiffractedPlanewave((m, 0, 0), V(1), 0, 1) for m in {band, -band})
        found = (simulation.get_eigenmode_coefficients(monitor, order) for order in orders)
        powers.append(max(abs(each.alpha[0, 0, 0]) ** 2 for each in found))
    return [powers[1] / powers[0]]


def holes(run: Run) -> list[float]:
    """The band's frequency, from real fields on a quarter of a cell between conducting walls."""
    signs = [(x, y) for x in (-1, 1) for y in (-1, 1)]
    sources = [
        mp.Source(run.pulse(0.18, 0.5), mp.Hz, V(0.4 * x, 0.3 * y), amplitude=x) for x, y in signs
    ]
    run.create(
        (-0.5, -0.5, 0.5, 0.5), 0, default_material=mp.Medium(epsilon=12), sources=sources,
        geometry=[mp.Cylinder(0.4, center=V(x / 2, y / 2)) for x, y in signs],
        symmetries=[mp.Mirror(mp.X), EVEN_Y],
    )
    return [run.ring_down(V(0.4, 0.3), 30, 0.1, 0.26).real]


def dispersive_ring(run: Run) -> list[float]:
    """The frequency and Q of m = 10."""

    def medium(*terms: tuple[float, float, float]) -> Any:
        return mp.Medium(E_susceptibilities=[
            mp.LorentzianSusceptibility(sigma=s, frequency=f, gamma=g) for s, f, g in terms
        ])

    silicon = medium(
        (10.6684293, 3.316568247, 0), (0.0030434748, 0.8812504839, 0),
        (1.54133408, 0.0009057971014, 0),
    )
    silica = medium((1.12, 9.678653149, 0.08065544291))
    x, y = 0.95 * math.cos(math.pi / 5), 0.95 * math.sin(math.pi / 5)
    places = [V(i * x, k * y) for i in (1, -1) for k in (1, -1)]
    run.create(
        (-1.75, -1.75, 1.75, 1.75), 0.75, default_material=silica, symmetries=[EVEN_X, EVEN_Y],
        geometry=[mp.Cylinder(1.1, material=silicon), mp.Cylinder(0.8, material=silica)],
        sources=[mp.Source(run.pulse(0.638, 0.3), mp.Hz, place) for place in places],
    )
    mode = run.ring_down(places[0], 65, 0.6, 0.675)
    return [mode.real, -mode.real / (2 * mode.imag)]


def gold_wire(run: Run) -> list[float]:
    """The widths of absorption, then those of scattering, after an empty run."""
    frequencies, half = 1 / np.linspace(0.4, 0.8, 21), 0.04
    sides = [
        mp.FluxRegion(V(x * half, y * half), V(2 * half * abs(y), 2 * half * abs(x)), weight=x + y)
        for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1))
    ]
    run.courant = run.options.courant or best_courant([Au], run.resolution)

    def run_with(geometry: list[Any]) -> Any:
        pulse = run.pulse(1.8, 3, is_integrated=True)
        simulation = run.create(
            (-0.08, -0.08, 0.08, 0.08), 0.02, geometry=geometry, symmetries=[EVEN_Y], k_point=V(),
            sources=[mp.Source(pulse, mp.Ey, V(-0.07))],
        )
        simulation.sources[0].size = V(0, simulation.cell_size.y)
        monitors = [simulation.add_flux(frequencies, *lines) for lines in (sides, sides[:1])]
        run.step(10)
        return monitors

    box, line = run_with([])
    intensity = np.array(mp.get_fluxes(line)) / (2 * half)
    incident = run.simulation.get_flux_data(box)
    box, _ = run_with([mp.Cylinder(0.025, material=Au)])
    absorbed, total = -np.array(mp.get_fluxes(box)), run.simulation.get_flux_data(box)
    run.simulation.load_flux_data(box, type(total)(total.E - incident.E, total.H - incident.H))
    return [*(absorbed / intensity), *(np.array(mp.get_fluxes(box)) / intensity)]


def microring(run: Run) -> list[float]:
    """The through port's spectrum, then the drop port's, in TM."""
    bus, size = 2.88, V(0, 1.2)
    geometry = [mp.Cylinder(2.5, material=mp.Medium(index=3.2)), mp.Cylinder(2.2)]
    geometry += [block(-10, y - 0.15, 10, y + 0.15, 3.2) for y in (-bus, bus)]
    source = mp.EigenModeSource(
        run.pulse(0.648, 0.2), center=V(-3.3, -bus), size=size, eig_parity=mp.ODD_Z
    )
    simulation = run.create((-3.3, -3.48, 2.8, 3.48), 0.9, geometry=geometry, sources=[source])
    frequencies = 1 / np.linspace(1.45, 1.65, 2001)
    lines = [
        simulation.add_flux(frequencies, mp.FluxRegion(V(x, y), size))
        for x, y in ((-2.8, -bus), (2.8, -bus), (-2.8, bus))
    ]
    run.step(28000)
    if run.options.stretch:
        return []
    modes = simulation.get_eigenmode_coefficients(lines[0], [1], eig_parity=mp.ODD_Z)
    sent = abs(modes.alpha[0, :, 0]) ** 2
    return [*(mp.get_fluxes(lines[1]) / sent), *(mp.get_fluxes(lines[2]) / -sent)]


DEVICES = {
    model.__name__: model
    for model in (
        coupler, splitter, metagrating, holes, dispersive_ring, gold_wire, cut_guide, microring
    )
}


def main() -> None:
    """Runs the device that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", choices=DEVICES, required=True)
    parser.add_argument("--resolution", type=float, required=True)
    for name in ("courant", "time", "bandwidth", "pml", "stretch"):
        parser.add_argument(f"--{name}", type=float, help="as in driver.c")
    options = parser.parse_args()
    mp.verbosity(0)
    run, start = Run(options), time.process_time()
    values = DEVICES[options.device](run)
    reading = time.process_time() - run.stepped_at
    for value in [] if options.stretch else values:
        print(f"value={value:.10g}")
    print(
        f"setup={run.stepped_at - start - run.stepping:.6f} stepping={run.stepping:.6f} "
        f"reading={reading:.6f} time={run.simulation.meep_time():g} steps={run.steps} "
        f"end={run.end:g} courant={run.courant:.3f}"
    )


if __name__ == "__main__":
    main()
