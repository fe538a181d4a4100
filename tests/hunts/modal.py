"""Stacks of films and of lamellar gratings, by transfer matrices and the Fourier modal method.

Light comes from below. u is Ey in TM and Hy in TE. Wavenumbers are in cycles per unit length.
"""

import numpy as np


def normal(square):
    """The root that decays or travels upwards."""
    root = np.sqrt(square + 0j)
    return np.where(root.imag < -1e-9 * abs(root), -root, root)


def film_powers(te, f, k, permittivities, thicknesses):
    """Reflectance, and the share that enters the last medium."""
    eps = np.array(permittivities, complex)
    q = normal(eps * f * f - k * k)
    y = q / (eps if te else 1)
    u, v = 1, y[-1]
    for n in range(len(thicknesses), 0, -1):
        phase = 2 * np.pi * q[n] * thicknesses[n - 1]
        u, v = (u * np.cos(phase) - 1j * v * np.sin(phase) / y[n],
                v * np.cos(phase) - 1j * u * np.sin(phase) * y[n])
    incident, reflected = (u + v / y[0]) / 2, (u - v / y[0]) / 2
    return abs(reflected / incident) ** 2, y[-1].real / y[0].real / abs(incident) ** 2


def toeplitz(ridges, inside, outside, highest):
    """The product with a function of x. Ridges are pairs of shares of the period."""
    orders = np.arange(2 * highest + 1)
    m = orders[:, None] - orders[None, :]
    return outside * (m == 0) + sum((inside - outside) * (b - a) * np.sinc(m * (b - a))
                                    * np.exp(-1j * np.pi * m * (a + b)) for a, b in ridges)


def layer_modes(te, f, k, ridges, inside, outside):
    """The normal wavenumbers of a layer's modes, their u, and their v. TE uses the inverse rule."""
    highest, one = len(k) // 2, np.eye(len(k))
    if not ridges:
        q = normal(outside * f * f - k * k)
        return q, one, np.diag(q / (outside if te else 1))
    eps = toeplitz(ridges, inside, outside, highest)
    weight = toeplitz(ridges, 1 / inside, 1 / outside, highest) if te else one
    operator = (f * f * one - k[:, None] * np.linalg.inv(eps) * k if te
                else f * f * eps - np.diag(k * k))
    # Both are Hermitian without loss, which a symmetric solver is far quicker at.
    factor = np.linalg.inv(np.linalg.cholesky(weight))
    squares, u = np.linalg.eigh(factor @ operator @ factor.conj().T)
    q, u = normal(squares), factor.conj().T @ u
    return q, u, weight @ u * q


def grating_powers(te, f, k, period, below, layers, above, highest):
    """The shares of the reflected and of the transmitted orders, from -highest to highest.

    A layer is (thickness, ridges, permittivity inside them, and between them), all lossless.
    """
    k = k + np.arange(-highest, highest + 1) / period
    one = np.eye(len(k))
    lower, upper = (np.diag(layer_modes(te, f, k, [], 0, eps)[2]) for eps in (below, above))
    admittance, onward = np.diag(upper), one
    for thickness, *pattern in reversed(layers):
        q, u, v = layer_modes(te, f, k, *pattern)
        crossing = np.exp(2j * np.pi * q * thickness)
        at_top = np.linalg.solve(v + admittance @ u, v - admittance @ u)
        at_bottom = crossing[:, None] * at_top * crossing
        upward = np.linalg.inv(u @ (one + at_bottom))
        onward = onward @ u @ (one + at_top) * crossing @ upward
        admittance = v @ (one - at_bottom) @ upward
    total = np.linalg.solve(np.diag(lower) + admittance, 2 * lower * one[highest])
    return (abs(total - one[highest]) ** 2 * lower.real / lower[highest].real,
            abs(onward @ total) ** 2 * upper.real / lower[highest].real)
