"""Prints the reference powers of test_gratings.c, by the Fourier modal method.

One layer of ridges in air lies on a substrate, and is lit from there. TE uses the inverse rule.
Usage: fourier_modal.py [HIGHEST_ORDER]
"""
import sys
from typing import Any

import numpy as np

Ridges = list[tuple[float, float]]


def toeplitz(ridges: Ridges, inside: float, highest: int) -> Any:
    """The product with a function that is 1 between the ridges, given in shares of the period."""
    orders = np.arange(2 * highest + 1)
    m = orders[:, None] - orders[None, :]
    return (m == 0) + sum((inside - 1) * (b - a) * np.sinc(m * (b - a))
                          * np.exp(-1j * np.pi * m * (a + b)) for a, b in ridges)


def powers(te: bool, degrees: float, ridges: Ridges, period: float, height: float,
           highest: int) -> tuple[Any, Any]:
    """Reflected and transmitted shares, for n 3.45 on n 1.45. Lengths are in wavelengths."""
    core, substrate = 3.45**2, 1.45**2
    one = np.eye(2 * highest + 1)
    k = np.sqrt(substrate) * np.sin(np.radians(degrees)) + np.arange(-highest, highest + 1) / period
    eps = toeplitz(ridges, core, highest)
    weight = toeplitz(ridges, 1 / core, highest) if te else one
    operator = one - k[:, None] * np.linalg.inv(eps) * k if te else eps - np.diag(k * k)
    squares, u = np.linalg.eig(np.linalg.solve(weight, operator))
    normal = np.sqrt(squares.real + 0j)
    v = weight @ u * normal
    crossing = np.exp(2j * np.pi * normal * height)
    below = np.sqrt(substrate - k * k + 0j) / (substrate if te else 1)
    above = np.sqrt(1 - k * k + 0j)
    lower, upper = below[:, None] * u, above[:, None] * u
    system = np.block([[lower + v, (lower - v) * crossing], [(upper - v) * crossing, upper + v]])
    incident = one[highest]
    up, down = np.split(np.linalg.solve(system, np.r_[2 * below * incident, 0 * incident]), 2)
    reflected, transmitted = u @ (up + crossing * down) - incident, u @ (crossing * up + down)
    return (abs(reflected)**2 * below.real / below[highest].real,
            abs(transmitted)**2 * above.real / below[highest].real)


def show(te: bool, degrees: float, ridges: Ridges, period: float, height: float) -> None:
    highest = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    sides = ["{" + ", ".join(f"{power:.5f}" for power in side[highest - 3:highest + 2]) + "}"
             for side in powers(te, degrees, ridges, period, height, highest)]
    print(f"{{{str(te).lower()}, {degrees}, {{{sides[0]}, {sides[1]}}}}},")


def main() -> None:
    edges = np.array([0, 6, 11, 26, 29, 65, 105, 112, 115, 119]) / 119
    metagrating = list(zip(edges[::2], edges[1::2]))
    for te in (False, True):
        for degrees in (0, 20, 40, 60):
            show(te, degrees, metagrating, 1 / np.sin(np.radians(50)), 0.325 / 1.05)


if __name__ == "__main__":
    main()
