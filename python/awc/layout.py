"""Layouts: GDSII files, and the polygons of gdspy, gdstk and shapely."""

import os
from typing import Any, Iterator, NamedTuple, Sequence

import numpy as np

from awc._binding import Handle, Reals, borrowed, ffi, lib, reals, text

Layer = int | tuple[int, int]


class Port(NamedTuple):
    """The end of a guide: its centre, the way out in radians from +x to +z, and its width."""

    x: float
    z: float
    angle: float
    width: float


def ports_of(ports: Any, count: int) -> list[Port]:
    """Copies an array of C."""
    return [Port(ports[n].x, ports[n].z, ports[n].angle, ports[n].width) for n in range(count)]


class Layout(Handle):
    """A cell of a GDSII file, by default its only top cell. `unit` is yours, in metres."""

    def __init__(self, path: str | os.PathLike[str], *, cell: str | None = None,
                 unit: float = 1e-6) -> None:
        super().__init__("gds", lib.awc_io_read_gds, os.fsencode(path),
                         ffi.NULL if cell is None else cell.encode(), unit)

    @property
    def layers(self) -> list[tuple[int, int]]:
        """The pairs of layer and datatype that have shapes or texts."""
        pairs = ffi.new("const int **")
        count = self._get("int64_t", "get_layers", pairs)
        return [(pairs[0][2 * n], pairs[0][2 * n + 1]) for n in range(count)]

    @property
    def ports(self) -> dict[str, Port]:
        """The ports that gdsfactory or SiEPIC pins mark, by name. One without is numbered."""
        ports, names = ffi.new("const awc_port **"), ffi.new("const char *const **")
        count = self._get("int64_t", "get_ports", ports, names)
        found: dict[str, Port] = {}
        for n, port in enumerate(ports_of(ports[0], count)):
            name = text(names[0][n])
            found[name if name and name not in found else f"{name}#{n}"] = port
        return found

    def polygons(self, layer: Layer) -> list[Reals]:
        """The polygons of a layer, or of a pair (layer, datatype)."""
        vertices, starts = ffi.new("const double **"), ffi.new("const int64_t **")
        count = self._get("int64_t", "get_polygons",
                          *(layer if isinstance(layer, tuple) else (layer, -1)), vertices, starts)
        ends = [starts[0][n] for n in range(count + 1)] if count else [0]
        points = borrowed(vertices[0], 2 * ends[-1]).reshape(-1, 2).copy()
        return [points[start:end] for start, end in zip(ends, ends[1:])]


def explain_empty(shapes: Any, layer: Layer | None) -> str:
    """Why there are no polygons, and where a layout has some."""
    where = "" if layer is None else f" on layer {layer}"
    if not isinstance(shapes, Layout):
        return "there are no polygons" + where
    marked = any(_is_on(layer, *pair) for pair in shapes.layers)
    others = ", ".join(str(pair) for pair in shapes.layers if shapes.polygons(pair))
    return (f"there are no polygons{where}{', only texts or markers without area' * marked}; "
            + (f"the layers with shapes are {others}" if others else "choose another cell"))


def _ring(ring: Any, anticlockwise: bool) -> Reals:
    points = np.array(ring.coords, dtype=float)[:, :2]
    return points if bool(ring.is_ccw) == anticlockwise else points[::-1]


def _with_holes(polygon: Any) -> Reals:
    """One outline that visits each hole by a slit, the other way round, so it winds round none."""
    parts = [_ring(polygon.exterior, True)]
    for hole in polygon.interiors:
        parts += [_ring(hole, False), parts[0][:1]]
    return np.concatenate(parts)[:-1]


def _is_on(layer: Layer | None, number: int, datatype: int) -> bool:
    return layer in (None, number, (number, datatype))


def outlines(shapes: Any, layer: Layer | None) -> Iterator[Reals]:
    """The vertices of each polygon. Objects are known by their attributes, so none is imported."""
    if isinstance(shapes, Layout):
        layers: Sequence[Layer] = [*shapes.layers] if layer is None else [layer]
        for each in layers:
            yield from shapes.polygons(each)
    elif hasattr(shapes, "exterior"):  # shapely's polygon
        if not shapes.is_empty:
            yield _with_holes(shapes)
    elif hasattr(shapes, "geoms"):  # shapely's collections
        yield from outlines(list(shapes.geoms), layer)
    elif hasattr(shapes, "datatypes") and hasattr(shapes, "polygons"):  # gdspy's polygons
        for points, *on in zip(shapes.polygons, shapes.layers, shapes.datatypes):
            if _is_on(layer, *on):
                yield from outlines(points, None)
    elif hasattr(shapes, "get_polygonsets"):  # gdspy's cells and references
        yield from outlines(shapes.get_polygonsets() + shapes.get_paths(), layer)
    elif hasattr(shapes, "to_polygonset"):  # gdspy's paths
        yield from outlines(shapes.to_polygonset() or [], layer)
    elif hasattr(shapes, "get_polygons"):  # gdstk's cells and references
        yield from outlines(shapes.get_polygons(), layer)
    elif hasattr(shapes, "to_polygons"):  # gdstk's paths
        yield from outlines(shapes.to_polygons(), layer)
    elif hasattr(shapes, "points"):  # gdstk's polygon
        if _is_on(layer, shapes.layer, shapes.datatype):
            repeated = getattr(getattr(shapes, "repetition", None), "size", 0)
            for offset in shapes.repetition.get_offsets() if repeated else [0.0]:
                yield reals(shapes.points, "a polygon", [None, 2]) + offset
    elif isinstance(shapes, str) or not hasattr(shapes, "__len__"):
        raise TypeError(f"{shapes!r} is neither vertices nor a polygon, cell or list of them")
    elif len(shapes) and hasattr(shapes[0], "__getitem__") and np.isscalar(shapes[0][0]):
        yield reals(shapes, "a polygon", [None, 2])
    else:
        for shape in shapes:
            yield from outlines(shape, layer)
