#!/usr/bin/env python3
"""From a layout in µm to its S-parameters at 1.5 to 1.6 µm. Without a file, it draws a splitter."""

import argparse
from pathlib import Path

import numpy as np

import awc

BAND = (1 / 1.6, 1 / 1.5)
CLADDING = awc.Material.named("SiO2", BAND)
# The effective index of 220 nm of silicon in that oxide, with its dispersion.
CORE = awc.Material.slab([CLADDING, awc.Material.named("Si", BAND), CLADDING], [0.22], BAND)
ARM = np.array([(1.2, 0.15), (4.2, 0.65), (5, 0.65), (5, 1.15), (4.2, 1.15), (1.2, 0.65)])
SPLITTER = [np.array([(-2.5, -0.25), (-1.2, -0.25), (-1.2, 0.25), (-2.5, 0.25)]),
            np.array([(-1.2, -0.75), (1.2, -0.75), (1.2, 0.75), (-1.2, 0.75)]), ARM, ARM * (1, -1)]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("layout", nargs="?", type=Path, help="a GDSII file")
parser.add_argument("--layer", type=int, default=1, help="that of the cores (default: 1)")
parser.add_argument("--tolerance", type=float, default=1e-2, help="of each |S|² (default: 0.01)")
parser.add_argument("--out", type=Path, default=Path("sparams-out"), metavar="DIR")
options = parser.parse_args()
options.out.mkdir(parents=True, exist_ok=True)

geometry = awc.Geometry(CLADDING)
if options.layout:
    layout = awc.Layout(options.layout)
    polygons, pins = layout.polygons((options.layer, 0)), layout.ports
else:
    polygons, pins = SPLITTER, {}
geometry.add_polygons(polygons, CORE)  # Objects of gdspy, gdstk and shapely do as well.
device = awc.Device(geometry, 1 / np.linspace(1.5, 1.6, 21), ports=pins, polarization="TE")

corners = np.concatenate(polygons)
awc.plot.geometry(geometry, (*corners.min(axis=0) - 1, *corners.max(axis=0) + 1),
                  frequency=1 / 1.55, ports=device.ports, path=options.out / "layout.png")
result = device.solve(options.tolerance)
result.write_touchstone(options.out / f"device.s{len(result.channels)}p")
awc.plot.sparams(result, path=options.out / "sparams.png")
for port, (s, error) in enumerate(zip(result.s[10, :, 0], result.power_error[10, :, 0])):
    print(f"0 -> {port} at 1.55 µm: {abs(s) ** 2:.4f} ± {error:.4f}")
