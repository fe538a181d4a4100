"""Exact answers for wires and for line emitters beside wires and layers.

Permittivities are over that of the host, and k is the wavenumber in it.
"""

import numpy as np
from scipy import special

ORDERS = np.arange(-45, 46)


def is_te(component):
    return component in ("Hy", "Ex", "Ez")


def mie_coefficients(te, k, radii, permittivities):
    """The a for which J_n scatters as -a H_n, from shells that are listed from the core out."""
    n = abs(ORDERS)
    admittance = None  # The slope of the field over the field, and over ε in TE.
    for i, (radius, eps) in enumerate(zip(radii, permittivities)):
        if np.isinf(eps):  # A perfect conductor, at the core.
            admittance = 0 if te else 1e30
            continue
        m = np.sqrt(complex(eps))
        factor, x = m / (eps if te else 1), m * k * radius
        b = 0 if i == 0 else _match(n, m * k * radii[i - 1], admittance / factor)
        admittance = factor * ((special.jvp(n, x) - b * special.h1vp(n, x))
                               / (special.jv(n, x) - b * special.hankel1(n, x)))
    return _match(n, k * radii[-1], admittance)


def _match(n, x, slope):
    """The b for which J_n - b H_n has this slope over its value."""
    return ((special.jvp(n, x) - slope * special.jv(n, x))
            / (special.h1vp(n, x) - slope * special.hankel1(n, x)))


def wire_widths(te, k, radii, permittivities):
    """The widths of scattering and of absorption."""
    a = mie_coefficients(te, k, radii, permittivities)
    return 4 / k * np.array([np.sum(abs(a)**2), np.sum(a.real - abs(a)**2)])


def purcell_beside_wire(component, k, radii, permittivities, point):
    a = mie_coefficients(is_te(component), k, radii, permittivities)
    n, x = abs(ORDERS), k * np.hypot(*point)
    h = special.hankel1(n, x)
    if component[1] == "y":
        return 1 - np.sum(a * h * h).real
    radial = (point["xz".index(component[1])] / np.hypot(*point))**2
    slope = special.h1vp(n, x)
    return 1 - 2 * np.sum(radial * a * h * h * (n / x)**2 + (1 - radial) * a * slope * slope).real


def purcell_above_layers(component, k, thicknesses, permittivities, height):
    """The layers lie along x, and are listed from the top down. The last has no thickness."""
    # The path dips under the poles of guided waves, but not under those of backward plasmons.
    t = np.linspace(0, 1, 40001)
    path = np.r_[4 * t - 0.005j * np.sin(np.pi * t), 4 + 20 / (k * height) * t[1:]**2]
    u, du = (path[1:] + path[:-1]) / 2, np.diff(path)
    media = [1, *permittivities]
    normal = [1j * np.sqrt(u * u - eps) for eps in media]
    normal = [np.where(q.imag < 0, -q, q) for q in normal]
    y = [q / (eps if is_te(component) else 1) for q, eps in zip(normal, media)]
    r = 0
    for i, depth in reversed(list(enumerate([height, *thicknesses]))):
        step = (y[i] - y[i + 1]) / (y[i] + y[i + 1])
        r = (step + r) / (1 + step * r) * np.exp(2j * k * depth * normal[i])
    pattern = {"y": 1, "z": 2 * u * u, "x": -2 * normal[0]**2}[component[1]]
    return 1 + 2 / np.pi * np.sum(r * pattern / normal[0] * du).real
