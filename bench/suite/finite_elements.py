"""Prints references for the coupler, the splitter and the cut guide, at three element orders.

It solves div(grad(Hy) / ε) + k² Hy = 0 by spectral elements whose edges follow the interfaces, so
it shares neither method nor code with the solvers that it judges. Coordinates are complex in the
absorbing layers.
"""

from typing import Any, Callable, NamedTuple, Sequence

import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import brentq
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import splu

Array = Any
# Where the elements' edges lie beyond the outermost interface, and beyond a port.
OUTWARDS = np.array([0.25, 0.6, 1, 1.3 + 0.4j, 1.6 + 0.9j, 1.9 + 1.6j])
ONWARDS = (0.1 + 0.1j) * np.arange(1, 9)


class Mesh(NamedTuple):
    """Columns of quadrilaterals between two ports."""

    x: Array  # The columns' edges.
    z: Array  # The heights of the layers' edges at each of those.
    material: Callable[[Array, Array], Array]  # The index, by an element's middle x and layer.
    core: float
    cladding: float
    width: float  # Of the guides at both ports.
    axes: tuple[float, float]  # Their heights.


def slab_mode(mesh: Mesh, k: float, z: Array) -> tuple[float, Array]:
    """The propagation constant of a port's guide, and its field at distances from the axis."""
    half, ratio = mesh.width / 2, (mesh.core / mesh.cladding) ** 2

    def rates(n: float) -> tuple[float, float]:
        return k * np.sqrt(mesh.core**2 - n * n), k * np.sqrt(n * n - mesh.cladding**2)

    def mismatch(n: float) -> float:
        inside, outside = rates(n)
        return float(inside * half - np.arctan2(ratio * outside, inside))

    index = brentq(mismatch, mesh.cladding, mesh.core)
    (inside, outside), far = rates(index), z * np.sign(z.real)
    tail = np.cos(inside * half) * np.exp(-outside * (far - half))
    return k * index, np.where(far.real < half, np.cos(inside * z), tail)


def lobatto(order: int) -> tuple[Array, Array, Array]:
    """The Gauss-Lobatto nodes on [0, 1], their weights, and the matrix of the derivative."""
    polynomial: Any = legendre.Legendre([0] * order + [1])
    nodes = np.array([-1, *polynomial.deriv().roots(), 1])
    values = polynomial(nodes)
    derivative = values[:, None] / values / (nodes[:, None] - nodes + np.eye(order + 1))
    derivative -= np.diag(derivative.sum(axis=1))
    return (nodes + 1) / 2, 1 / (order * (order + 1) * values**2), 2 * derivative


def transmission(mesh: Mesh, wavelength: float, order: int) -> float:
    """The share of the power that goes from the first port's mode into the second's."""
    k, (nodes, weights, derivative), ends = 2 * np.pi / wavelength, lobatto(order), len(ONWARDS)
    edges = np.concatenate([mesh.x[0] - ONWARDS[::-1], mesh.x, mesh.x[-1] + ONWARDS])
    heights = np.pad(mesh.z, ((ends, ends), (0, 0)), mode="edge")
    column, layer = (a.ravel() for a in np.indices((len(edges) - 1, heights.shape[1] - 1)))
    middle = (edges[column] + edges[column + 1]).real / 2
    epsilon = mesh.material(middle, layer)[:, None] ** 2

    # Each row is an element, and each column one of its nodes.
    i, j = (a.ravel() for a in np.indices((order + 1, order + 1)))
    per_line = (heights.shape[1] - 1) * order + 1
    number = (column[:, None] * order + i) * per_line + layer[:, None] * order + j
    z = sum(
        heights[column + a, layer + b][:, None] * (1 - a - nodes[i]) * (1 - b - nodes[j])
        * (-1) ** (a + b) for a in (0, 1) for b in (0, 1)
    )
    along, across = np.kron(derivative, np.eye(order + 1)), np.kron(np.eye(order + 1), derivative)
    dx, dz = np.diff(edges)[column, None], z @ across.T
    by_z = across / dz[:, :, None]
    by_x = (along - (z @ along.T)[:, :, None] * by_z) / dx[:, :, None]
    area = dx * dz * weights[i] * weights[j]
    blocks = sum(d.transpose(0, 2, 1) @ ((area / epsilon)[:, :, None] * d) for d in (by_x, by_z))
    rows, columns = np.broadcast_arrays(number[:, :, None], number[:, None, :])
    matrix = coo_matrix((blocks.ravel(), (rows.ravel(), columns.ravel()))).tocsc()

    def gather(values: Array) -> Array:
        total = np.zeros(matrix.shape[0], complex)
        np.add.at(total, number, values)
        return total

    def port(edge: int, axis: float) -> tuple[float, Array]:
        beta, field = slab_mode(mesh, k, z - axis)
        line = ((column == edge)[:, None] & (i == 0)) * dz * weights[j] / epsilon
        return beta, gather(line * field) / np.sqrt(np.sum(line * field**2))

    (beta, source), (_, monitor) = map(port, (ends, ends + len(mesh.x) - 1), mesh.axes)
    system = (matrix - diags(k * k * gather(area))).tocsc()
    field = splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01).solve(source)
    return float(abs(2 * beta * monitor @ field) ** 2)


def bend(x0: float, z0: float, x1: float, z1: float, offset: float) -> Array:
    """The x and the z of one edge of a guide, as add_bend() of devices.c draws it."""
    u = np.linspace(0, 1, 33)
    angle = np.arctan((z1 - z0) / (x1 - x0) * np.pi / 2 * np.sin(np.pi * u))
    z = z0 + (z1 - z0) * (1 - np.cos(np.pi * u)) / 2
    return np.array([x0 + (x1 - x0) * u - offset * np.sin(angle), z + offset * np.cos(angle)])


def columns_for(corners: Sequence[Array]) -> Array:
    """Edges at all the corners, and enough between them."""
    x = np.unique(np.round(np.concatenate(corners), 9))
    parts = [np.linspace(a, b, int((b - a) / 0.25) + 2)[1:] for a, b in zip(x, x[1:])]
    return np.concatenate([x[:1], *parts])


def coupler() -> Mesh:
    """The whole coupler."""
    edges = [bend(5, 0.26, 15, 2.26, offset) for offset in (-0.11, 0.11)]
    x = columns_for([sign * edge[0] for edge in edges for sign in (-1, 1)])
    low, high = (np.interp(abs(x), *edge)[:, None] for edge in edges)
    z = [-0.37 - np.append(OUTWARDS[::-1], 0) + 0 * low, -0.15 + (low + 0.15) * np.arange(5) / 4]
    cores = len(OUTWARDS) + np.array([0, 5])
    return Mesh(
        x, np.hstack([*z, high, high + OUTWARDS]),
        lambda _, n: np.where(np.isin(n, cores), 3.48, 1.44), 3.48, 1.44, 0.22, (-0.26, 2.26),
    )


def splitter() -> Mesh:
    """The upper half, with small elements at the corner of the notch."""
    inner = bend(2, 0.35, 10, 2, -0.25)
    outer = np.hstack([bend(0, 0.25, 1, 0.7, 0), bend(2, 0.35, 10, 2, 0.25)])
    x = columns_for([inner[0], outer[0], [-0.2, 1.95, 1.99, 2.01, 2.05]])
    low, high = (np.interp(x, *edge)[:, None] for edge in (inner, outer))
    z = [low * [0, 0.3, 0.6, 0.9], low + (high - low) * [0, 0.02, 0.15, 1], high + OUTWARDS]
    return Mesh(
        x, np.hstack(z), lambda x, n: np.where((n < 7) & ((n >= 4) | (x < 2)), 2.85, 1.444),
        2.85, 1.444, 0.5, (0, 2),
    )


def cut_guide() -> Mesh:
    """The upper half, with small elements at the corners of the cut."""
    steps = np.array([0.0004, 0.002, 0.008, 0.04])
    right = np.concatenate([0.01 - steps[:3], [0.01], 0.01 + steps, [0.3]])
    x = columns_for([-right, right])
    z = np.concatenate([[0], 0.22 - steps[::-1], [0.22], 0.22 + steps, 0.22 + OUTWARDS])
    return Mesh(
        x, np.tile(z, (len(x), 1)),
        lambda x, n: np.where(n > len(steps), 1.44, np.where(abs(x) < 0.01, 1, 3.48)),
        3.48, 1.44, 0.44, (0, 0),
    )


if __name__ == "__main__":
    for p in (4, 5, 6):
        cross, cut = (transmission(mesh, 1.55, p) for mesh in (coupler(), cut_guide()))
        arms = [f"{transmission(splitter(), length, p) / 2:.5f}" for length in (1.5, 1.55, 1.6)]
        print(f"order {p}: coupler {cross:.5f}; cut guide {cut:.5f}; splitter", *arms)
