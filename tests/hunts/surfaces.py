"""Random wires, and emitters beside wires and layers.

The errors of widths count as shares of the extinction, and that of a Purcell factor as a share of
itself or of 1, whichever is larger.
"""

import warnings

import numpy as np

import awc
import mie_sommerfeld as exact

COMPONENTS = ("Ex", "Ez", "Hy", "Ex", "Ez", "Ey", "Hx", "Hz")


def log_uniform(random, low, high):
    return low * (high / low)**random.uniform()


def draw_metal(random, f):
    name = random.choice(["Au", "Ag", "Drude"])
    if name != "Drude":
        return awc.Material.named(name, (0.8 * f, 1.2 * f))
    electrons = awc.Term("drude", 1, f * random.uniform(2, 6), f * log_uniform(random, 0.03, 0.3))
    return awc.Material(random.uniform(1, 4), terms=[electrons])


def draw_dielectric(random, f):
    if random.uniform() < 0.2:
        return awc.Material.named("SiO2", (0.8 * f, 1.2 * f))
    return awc.Material(log_uniform(random, 2, 12))


def draw_shells(random, f):
    """Materials from the inside out: one or two, of which one at most is a metal."""
    makers = ([draw_metal], [draw_metal, draw_dielectric], [draw_dielectric, draw_metal],
              [draw_dielectric, draw_dielectric], [draw_dielectric])
    return [make(random, f) for make in makers[random.choice(5, p=[0.35, 0.25, 0.1, 0.15, 0.15])]]


def permittivity(material, f):
    if material is awc.CONDUCTOR:
        return np.inf
    return complex(awc.Geometry(material).permittivity(0, 0, f))


def draw_wire(random, f, host):
    materials = draw_shells(random, f) if random.uniform() < 0.9 else [awc.CONDUCTOR]
    radii = [log_uniform(random, 0.04, 0.12) / f]
    if len(materials) > 1:
        radii.append(radii[0] * random.uniform(1.4, 1.8))
    centre = random.uniform(-0.03, 0.03, 2) * radii[0]
    geometry = awc.Geometry(host)
    for radius, material in reversed(list(zip(radii, materials))):
        geometry.add_circle(centre, radius, material)
    return geometry, centre, radii, [permittivity(m, f) / host for m in materials]


def square(half):
    return (-half, -half, half, half)


def finish(simulation, f, tolerance):
    simulation.run_until_converged(tolerance / 3, max_time=300 / f)


def lit_wire(random, f, host, tolerance, settings):
    geometry, _, radii, eps = draw_wire(random, f, host)
    te, r = random.uniform() < 0.75, radii[-1]
    simulation = awc.Simulation(square(3.1 * r), geometry, polarization="TE" if te else "TM",
                                **settings)
    wave = simulation.add_plane_wave(square(2.2 * r), awc.Gaussian(f, f),
                                     angle=np.pi / 2 * random.integers(4))
    outer, inner = (simulation.add_flux_box(square(half * r), [f]) for half in (2.9, 1.5))
    finish(simulation, f, tolerance)
    intensity = abs(wave.spectrum([f])[0])**2 * host**(-0.5 if te else 0.5)
    widths = np.array([outer.power()[0], -inner.power()[0]]) / intensity
    wanted = exact.wire_widths(te, 2 * np.pi * f * host**0.5, radii, eps)
    return simulation, (widths - wanted) / wanted.sum(), dict(te=te, radii=radii, eps=eps)


def emit(domain, geometry, component, point, f, tolerance, settings):
    simulation = awc.Simulation(domain, geometry, **settings,
                                polarization="TE" if exact.is_te(component) else "TM")
    ldos = simulation.add_point_source(component, point, awc.Gaussian(f, f)).add_ldos([f])
    finish(simulation, f, tolerance)
    return simulation, ldos.enhancement()


def emitter_beside_wire(random, f, host, tolerance, settings):
    geometry, centre, radii, eps = draw_wire(random, f, host)
    component, gap = random.choice(COMPONENTS), log_uniform(random, 0.025, 0.1) / f
    angle = random.uniform(0, 2 * np.pi)
    point = (radii[-1] + gap) * np.array([np.cos(angle), np.sin(angle)])
    simulation, found = emit(square(1.3 * radii[-1] + 1.5 * gap), geometry, component,
                             centre + point, f, tolerance, settings)
    wanted = exact.purcell_beside_wire(component, 2 * np.pi * f * host**0.5, radii, eps, point)
    return simulation, (found - wanted) / max(wanted, 1), dict(
        component=component, gap=gap, radii=radii, eps=eps, purcell=wanted)


def emitter_above_layers(random, f, host, tolerance, settings):
    materials = draw_shells(random, f)[::-1]
    films = [log_uniform(random, 0.02, 0.1) / f for _ in materials[1:]]
    component, gap = random.choice(COMPONENTS), log_uniform(random, 0.025, 0.1) / f
    top, side = random.uniform(-0.01, 0.01) / f, random.choice([-1, 1])
    geometry = awc.Geometry(host)
    for depth, material in zip([0, *films], materials):
        low, high = sorted([side * (top - depth), -side * np.inf])
        geometry.add_box((-np.inf, low, np.inf, high), material)
    low, high = sorted([side * (top - sum(films) - 0.08 / f), side * (top + gap + 0.08 / f)])
    simulation, found = emit((-0.2 / f, low, 0.2 / f, high), geometry, component,
                             (0, side * (top + gap)), f, tolerance, settings)
    eps = [permittivity(m, f) / host for m in materials]
    wanted = exact.purcell_above_layers(component, 2 * np.pi * f * host**0.5, films, eps, gap)
    return simulation, (found - wanted) / max(wanted, 1), dict(
        component=component, gap=gap, films=films, eps=eps, purcell=wanted)


KINDS = (lit_wire, emitter_beside_wire, lit_wire, emitter_above_layers)


def run_case(seed, tolerance, settings):
    """Returns the simulation, its errors, and a description."""
    random = np.random.default_rng(seed)
    f, host = 1 / random.uniform(0.5, 1), random.choice([1, 1.77])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", awc.AccuracyWarning)
        simulation, errors, case = KINDS[seed % 4](random, f, host, tolerance, settings)
    return simulation, errors, dict(case, f=f, host=host)
