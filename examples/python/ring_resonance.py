#!/usr/bin/env python3
"""The resonance of a dielectric ring. Exactly, f = 0.175779 and Q = 1634."""

import awc

ring = awc.Geometry().add_ring((0, 0), inner=1, outer=2, material=3.4**2)
sim = awc.Simulation((-6, -6, 6, 6), ring, resolution=8)
sim.add_point_source("Ey", (1.5, 0.1), awc.Gaussian(frequency=0.17, bandwidth=0.1))
probe = sim.add_probe("Ey", (1.5, 0.1))
sim.run(until=400)
for mode in probe.resonances((0.17, 0.18)):
    print(f"f = {mode.frequency:.6f}, Q = {mode.quality:.0f}")
awc.plot.field(sim, path="ring.png")
