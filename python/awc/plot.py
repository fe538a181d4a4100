"""Pictures in one call, with matplotlib. Each draws on `ax` or a new figure, and returns the axes.

With `path`, the figure is also saved there.
"""

import copy
import os
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from awc import errors
from awc._binding import Box, Reals, reals
from awc.bands import Bands
from awc.geometry import Geometry
from awc.layout import Port
from awc.monitors import Fourier
from awc.simulation import Simulation
from awc.sparams import SParameters

Path = str | os.PathLike[str] | None
COLOURS = {"source": "tab:red", "monitor": "tab:blue", "design": "tab:green"}
SAMPLES = 300
# A frequency at which ε is instantaneous, and only a perfect conductor has ε″ above this number.
INSTANT = 1e30


def _axes(ax: Any, box: Box | None = None) -> Any:
    if ax is None:
        from matplotlib import pyplot

        height = 4.5 if box is None else 1.2 + 5 * min((box[3] - box[1]) / (box[2] - box[0]), 1)
        ax = pyplot.subplots(figsize=(7, height), layout="constrained")[1]
    return ax


def _finish(ax: Any, path: Path) -> Any:
    if path is not None:
        ax.figure.savefig(path, dpi=130, bbox_inches="tight")
    return ax


def _image(ax: Any, values: Reals, box: Box, label: str, **style: Any) -> None:
    """Draws values[x, z] whose outer points lie on the edges of the box."""
    dx, dz = ((box[a + 2] - box[a]) / max(values.shape[a] - 1, 1) / 2 for a in (0, 1))
    image = ax.imshow(values.T, origin="lower",
                      extent=(box[0] - dx, box[2] + dx, box[1] - dz, box[3] + dz), **style)
    ax.figure.colorbar(image, cax=ax.inset_axes([1.03, 0, 0.03, 1]), label=label)
    ax.set(xlabel="x", ylabel="z", xlim=(box[0], box[2]), ylim=(box[1], box[3]))


def _permittivity(shapes: Geometry, box: Box, frequency: float | None) -> Reals:
    """Its real part, with NaN in metals and perfect conductors."""
    aspect = ((box[2] - box[0]) / (box[3] - box[1])) ** 0.5
    values = shapes.permittivity(np.linspace(box[0], box[2], round(SAMPLES * aspect) + 2)[:, None],
                                 np.linspace(box[1], box[3], round(SAMPLES / aspect) + 2),
                                 frequency or INSTANT)
    return np.where((values.imag < INSTANT) & (values.real > 0), values.real, np.nan)


def _shapes(simulation: Simulation) -> Geometry:
    shapes = copy.copy(simulation._geometry)
    for design in simulation._designs:
        shapes.add_design(design)
    return shapes


def _outline(ax: Any, simulation: Simulation, box: Box, colour: str) -> None:
    values = _permittivity(_shapes(simulation), box, simulation._frequency)
    values[np.isnan(values)] = 2 * np.nanmax(values, initial=1)
    if values.max() > values.min():
        ax.contour(values.T, [(values.min() + values.max()) / 2], colors=colour, linewidths=0.6,
                   extent=(box[0], box[2], box[1], box[3]))


def geometry(shapes: Geometry, box: Box, *, frequency: float | None = None,
             ports: Sequence[Port] | Mapping[str, Port] = (), ax: Any = None,
             path: Path = None) -> Any:
    """ε in a box, by default the instantaneous one, with metals in gold, and labelled ports."""
    from matplotlib import colormaps, colors

    ax = _axes(ax, box)
    greys = colors.ListedColormap(colormaps["Greys"](np.linspace(0, 0.7, 256)))
    _image(ax, _permittivity(shapes, box, frequency), box, "ε",
           cmap=greys.with_extremes(bad="goldenrod"))
    for label, port in ports.items() if isinstance(ports, Mapping) else enumerate(ports):
        ax.annotate(str(label), (port.x, port.z), (16 * np.cos(port.angle),
                    16 * np.sin(port.angle)), textcoords="offset points", color="tab:red",
                    ha="center", va="center", arrowprops={"arrowstyle": "-", "color": "tab:red"})
    return _finish(ax, path)


def setup(simulation: Simulation, *, ax: Any = None, path: Path = None) -> Any:
    """The domain's ε, sources, monitors and designs. It does not start the simulation."""
    ax = geometry(_shapes(simulation), simulation.domain, frequency=simulation._frequency, ax=ax)
    handles = {}
    for role, form, place in simulation._marks:
        ends = np.where(np.isinf(place), simulation.domain[:len(place)], place)
        x, z = ends[0::2], ends[1::2]
        if form == "box":
            x, z = x[[0, 1, 1, 0, 0]], z[[0, 0, 1, 1, 0]]
        marker = "" if np.ptp(x) + np.ptp(z) else "o" if role == "source" else "+"
        handles[role], = ax.plot(x, z, color=COLOURS[role], marker=marker)
    if handles:
        ax.legend(handles.values(), handles.keys(), loc="lower center", ncol=3, frameon=False,
                  bbox_to_anchor=(0.5, 1))
    return _finish(ax, path)


def field(simulation: Simulation, component: str | None = None, *, grid: bool = True,
          ax: Any = None, path: Path = None) -> Any:
    """A component now, by default the one out of the plane, under the outlines and the grid."""
    from matplotlib.collections import PolyCollection

    component = component or ("Ey" if simulation.polarization == "TM" else "Hy")
    box, values = simulation.domain, simulation.field(component)
    ax, peak = _axes(ax, box), np.abs(values).max() or 1
    _image(ax, values, box, component, cmap="RdBu_r", vmin=-peak, vmax=peak,
           interpolation="bilinear")
    _outline(ax, simulation, box, "black")
    if grid:
        tiles = simulation.tiles()
        ax.add_collection(PolyCollection(tiles[:, [[0, 1], [2, 1], [2, 3], [0, 3]]], alpha=0.5,
                                         facecolors="none", edgecolors="grey", linewidths=0.4))
        if not len(tiles) and simulation.statistics["compression"] < 1:
            ax.plot(*simulation.points()[:, :2].T, ",", color="black", alpha=0.5)
    ax.set_title(f"t = {simulation.time:.5g}")
    return _finish(ax, path)


def fourier(monitor: Fourier, index: int = 0, *, intensity: bool = False, ax: Any = None,
            path: Path = None) -> Any:
    """The real part, or the squared magnitude, of a transform at frequency number `index`."""
    if min(len(monitor.x), len(monitor.z)) < 2:
        raise errors.ArgumentError("a picture needs a monitor of at least 2 × 2 points")
    box, values = (monitor.x[0], monitor.z[0], monitor.x[-1], monitor.z[-1]), monitor.field()[index]
    ax, peak = _axes(ax, box), np.abs(values).max() or 1
    if intensity:
        _image(ax, np.abs(values) ** 2, box, "intensity", cmap="inferno", interpolation="bilinear")
    else:
        _image(ax, values.real, box, "real part", cmap="RdBu_r", vmin=-peak, vmax=peak,
               interpolation="bilinear")
    if isinstance(monitor._owner, Simulation):
        _outline(ax, monitor._owner, box, "white" if intensity else "black")
    ax.set_title(f"λ = {1 / monitor.frequencies[index]:.5g}")
    return _finish(ax, path)


def spectrum(frequencies: ArrayLike, powers: ArrayLike | Mapping[str, ArrayLike], *,
             db: bool = False, wavelength: bool = False, ax: Any = None, path: Path = None) -> Any:
    """One curve, or several by name, over frequency or wavelength."""
    ax, f = _axes(ax), reals(frequencies, "frequencies")
    curves = powers if isinstance(powers, Mapping) else {"": powers}
    for name, curve in curves.items():
        values = reals(curve, "a power", f.shape)
        with np.errstate(divide="ignore", invalid="ignore"):
            ax.plot(1 / f if wavelength else f, 10 * np.log10(values) if db else values,
                    ".-" if len(f) < 30 else "-", label=name)
    ax.set(xlabel="wavelength" if wavelength else "frequency",
           ylabel="power (dB)" if db else "power")
    ax.grid(alpha=0.3)
    if isinstance(powers, Mapping):
        ax.legend()
    return _finish(ax, path)


def sparams(result: SParameters, channel: int = 0, *, ax: Any = None, path: Path = None) -> Any:
    """The power out of each channel for a wave into one, in dB over wavelength."""
    powers = {f"{channel} → {out}": np.abs(result.s[:, out, channel]) ** 2
              for out in range(len(result.channels))}
    return spectrum(result.frequencies, powers, db=True, wavelength=True, ax=ax, path=path)


def bands(result: Bands, labels: Sequence[str] = (), *, ax: Any = None, path: Path = None) -> Any:
    """A band diagram with its gaps shaded. `labels` name the corners of a `k_path`."""
    ax = _axes(ax)
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(result.k, axis=0).T))])
    ax.plot(along, result.frequencies, ".-", color="tab:blue")
    for gap in result.gaps():
        ax.axhspan(*gap, color="gold", alpha=0.3)
    if labels:
        ax.set_xticks(along[np.linspace(0, len(along) - 1, len(labels)).round().astype(int)],
                      list(labels))
        ax.grid(axis="x")
    ax.margins(x=0)
    ax.set(xlabel="wave vector", ylabel="frequency", ylim=(0, None))
    return _finish(ax, path)
