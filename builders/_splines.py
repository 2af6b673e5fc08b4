"""Uniform cubic B-splines through values at evenly spaced nodes."""

from functools import cache
from math import comb

import numpy as np
from scipy.linalg import solve_banded

from hfctab._arrays import Floats


@cache
def _collocation(nodes: int) -> tuple[int, Floats]:
    """Node k has the value (c[k] + 4 c[k+1] + c[k+2]) / 6. At each end the sixth difference of c is zero, which
    keeps the error there near that of the interior; the usual not-a-knot ends (the fourth) are ten times worse."""
    order = min(6, nodes)
    size = nodes + 2
    matrix = np.zeros((size, size))
    for node in range(nodes):
        matrix[node + 1, node : node + 3] = 1 / 6, 4 / 6, 1 / 6
    matrix[0, : order + 1] = matrix[-1, -order - 1 :] = [(-1) ** k * comb(order, k) for k in range(order + 1)]
    diagonals = [np.pad(np.diagonal(matrix, k), (max(k, 0), max(-k, 0))) for k in range(order, -order - 1, -1)]
    return order, np.array(diagonals)


def fit(values: Floats, axes: tuple[int, ...] | None = None) -> Floats:
    """The coefficients, two more than the nodes along each axis. What is constant along an axis stays exactly so."""
    for axis in range(values.ndim) if axes is None else axes:
        along = np.moveaxis(values, axis, 0)
        order, diagonals = _collocation(len(along))
        rise = np.pad((along - along[0]).reshape(len(along), -1), [(1, 1), (0, 0)])
        solved = solve_banded((order, order), diagonals, rise).reshape(-1, *along.shape[1:])
        values = np.moveaxis(solved + along[0], 0, axis)
    return values


def evaluate(coefficients: Floats, coordinates: Floats, axis: int = 0) -> Floats:
    """Along one axis, at coordinates that count cells."""
    along = np.moveaxis(coefficients, axis, -1)
    cell = np.clip(np.floor(coordinates), 0, along.shape[-1] - 4).astype(int)
    t = coordinates - cell
    weights = (1 - t) ** 3 / 6, 2 / 3 - t**2 + t**3 / 2, 2 / 3 - (1 - t) ** 2 + (1 - t) ** 3 / 2, t**3 / 6
    return np.moveaxis(np.sum([along[..., cell + k] * weight for k, weight in enumerate(weights)], axis=0), -1, axis)
