#!/usr/bin/env python3
"""The TM bands of a square lattice of alumina rods, with their gaps."""

import awc

rods = awc.Geometry().add_circle((0, 0), radius=0.2, material=8.9)
path = awc.k_path([(0, 0), (0.5, 0), (0.5, 0.5), (0, 0)], steps=6)
bands = awc.solve_bands(rods, path, count=4, tolerance=2e-3)
for low, high in bands.gaps():
    print(f"gap from {low:.3f} to {high:.3f}")
awc.plot.bands(bands, ["Γ", "X", "M", "Γ"], path="bands.png")
