"""Tracing the phase envelope, from which the exact solver starts (`hfc_guide` in kernel/exact/model.h).

The envelope is followed by continuation in lambda = ln(rho_bulk / rho_incipient). Unlike T or p, lambda is monotonic
along all of it and the solution is smooth in it, through the critical point (lambda = 0) and for azeotropes too.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hfctab import _kernel
from hfctab._arrays import Floats
from hfctab._errors import PropertyError
from hfctab._model import MAX_COMPONENTS, Model

T, LN_P, LN_RHO, H, S, U, LAMBDA, MARGIN, LN_K = range(9)
COLUMNS = 12
_DEGREE = 8
_FIRST_NODE = 38  # lambda = 4.4: far enough from both the critical point and the triple point to start blind
_LAST_NODE = 62


class Guide(NamedTuple):
    rows: Floats  # [node, polynomial term, column]
    degree: int


def _lambda_at(node: int) -> float:
    """Node 0 is the first bubble point and node -1 the first dew point. The kernel's zones count these nodes."""
    return 0.56 * math.sinh((node + 0.5) / 14)


def _trace(model: Model, z: Floats) -> Floats:
    """The rows [node, composition, column], out to where both ends are colder than the model's limit."""
    rows: dict[int, Floats] = {}
    unknowns: dict[int, Floats] = {}

    def solve(node: int, start: Floats) -> None:
        unknowns[node], rows[node] = start, np.zeros((len(z), COLUMNS))
        if not _kernel.envelope_points(model.image, z, _lambda_at(node), start, rows[node]):
            raise PropertyError(f"the phase envelope of {'/'.join(model.components)} could not be traced")

    def extend(node: int, direction: int) -> None:
        last = [unknowns[node - direction * back] for back in (1, 2, 3) if node - direction * back in unknowns]
        solve(node, 3 * (last[0] - last[1]) + last[2] if len(last) == 3 else last[0].copy())

    # Corresponding states put all of these fluids near T = 0.745 T_r and delta = 2.5 there.
    T_reducing, v_reducing = model.reducing(z)
    start = np.zeros((len(z), 4 + MAX_COMPONENTS))
    start[:, 0], start[:, 1] = np.log(0.745 * T_reducing), np.log(2.5 / v_reducing)
    start[:, 2] = start[:, 1] - _lambda_at(_FIRST_NODE)
    solve(_FIRST_NODE, start)
    for node in range(_FIRST_NODE - 1, -_FIRST_NODE - 2, -1):
        extend(node, -1)
    for node in range(_FIRST_NODE + 1, _LAST_NODE):
        extend(node, 1)
        extend(-node - 1, -1)
        if rows[-node][:, T].max() < model.T_min:
            break
    return np.array([rows[node] for node in sorted(rows)])


def _margin(rows: Floats, error: Floats, gas_constant: float) -> Floats:
    """From the errors [node, column]. Near the critical point, a small error in T or p is a large one in rho."""
    scale = np.ones_like(rows[:, :LAMBDA])
    scale[:, T], scale[:, S] = rows[:, T] / 10, gas_constant
    scale[:, H] = scale[:, U] = gas_constant * rows[:, T]
    worst = np.pad((np.abs(error[:, :LAMBDA]) / scale).max(axis=1), 3, mode="edge")
    nearby = np.lib.stride_tricks.sliding_window_view(worst, 7).max(axis=1)
    return 1e-5 + nearby * (5 + 10 / np.maximum(np.abs(rows[:, LAMBDA]), 0.2))


def _interpolation_error(rows: Floats) -> Floats:
    """Six-point interpolation misses by 5/1024 of the sixth difference; by five times that in the end cells."""
    return np.pad(np.abs(np.diff(rows, 6, axis=0)) * 0.025, [(3, 3)] + [(0, 0)] * (rows.ndim - 1), mode="edge")


@lru_cache(maxsize=256)
def fixed_guide(model: Model, z: tuple[float, ...]) -> Guide:
    rows = _trace(model, np.array([z]))
    rows[:, 0, MARGIN] = _margin(rows[:, 0], _interpolation_error(rows[:, 0]), model.gas_constant)
    rows.flags.writeable = False
    return Guide(rows, 0)


def _spread_compositions(count: int, order: int) -> Floats:
    """Compositions that crowd toward the edges of the simplex, as polynomial fits need."""
    steps = [(i, j, order - i - j) for i in range(order + 1) for j in range(order + 1 - i)]
    spread = np.sin(np.pi / 2 * np.array([step for step in steps if count == 3 or step[2] == 0]) / order) ** 2
    return spread / spread.sum(axis=1, keepdims=True)


@lru_cache(maxsize=32)
def family_guide(model: Model) -> Guide:
    """The envelope of every composition: a least-squares polynomial, with margins from its own misfit."""
    count = len(model.components)
    if count == 1:
        return fixed_guide(model, (1.0, 0.0, 0.0))
    z = _spread_compositions(count, _DEGREE + 5 if count == 3 else 3 * _DEGREE)
    traced = _trace(model, z)
    a, b = 2 * z[:, 0] - 1, 2 * z[:, 1] - 1
    powers = [(i, j) for i in range(_DEGREE + 1) for j in range(_DEGREE - i + 1 if count == 3 else 1)]
    basis = np.stack([a**i * b**j for i, j in powers], axis=1)
    rows = np.einsum("tz,nzc->ntc", np.linalg.pinv(basis), traced)
    error = np.abs(np.einsum("zt,ntc->nzc", basis, rows) - traced) + _interpolation_error(traced)
    rows[:, 0, MARGIN] = _margin(traced.mean(axis=1), error.max(axis=1), model.gas_constant)
    rows = np.ascontiguousarray(rows)
    rows.flags.writeable = False
    return Guide(rows, _DEGREE)


def rows_at(guide: Guide, positions: Floats) -> Floats:
    """A fixed guide's rows between its nodes, as the kernel reads them; position 0 is the critical point."""
    nodes = len(guide.rows)
    index = np.asarray(positions, dtype=float) + (nodes - 1) / 2
    start = np.clip(index - 2, 0, nodes - 6).astype(int)
    rows = np.zeros((len(index), COLUMNS))
    for k in range(6):
        weight = np.prod([(index - start - j) / (k - j) for j in range(6) if j != k], axis=0)
        rows += weight[:, None] * guide.rows[start + k, 0]
    return rows
