"""A mixture's bubble and dew points over composition: exact nodes, tricubic splines and their certification."""

import math
from dataclasses import replace

import numpy as np
from hfctab.builders import _splines
from hfctab.builders._mixture_axes import BOUND_MARGIN, node_mixture
from hfctab.builders._surfaces import Arrays
from scipy.special import xlogy

from hfctab._arrays import Floats
from hfctab._mixture_layout import Axis, MixtureLayout, fractions_at, grid_columns
from hfctab._model import Model

_TRACE = 1e-13  # stands in for a zero fraction, whose K is still needed
_LARGEST = 2**30
_WARPS, _TRIAL_CELLS = (-0.35, -0.2, -0.1, 0.0, 0.3, 0.6, 1.0), 24

# Where in a cell it is checked, as (theta, b, a): the error of each axis alone is largest halfway along that axis.
_CHECKS = ((0.5, 0, 0), (0, 0.5, 0), (0, 0, 0.5))


def _exact_columns(model: Model, layout: MixtureLayout, grid: str, coordinates: list[Floats]) -> Floats:
    """[theta, b, a, column]. A node that fails raises, so none is ever stored."""
    theta_axis, a_axis, b_axis = layout.grids[grid]
    theta, b, a = (
        theta_axis.value(coordinates[0])[:, None, None],
        b_axis.value(coordinates[1])[:, None],
        a_axis.value(coordinates[2]),
    )
    x = np.maximum(fractions_at(layout.order, model.components, a, b), _TRACE)
    dew = grid.startswith("dew")
    names = ("T", "p", "h", "s", "rho_liquid", "rho_vapor", "x_liquid", "x_vapor")
    solve = node_mixture(model.components).function((grid[-1], "q"), names)
    T, p, h, s, *phases = solve(layout.level(grid, theta, a, b), float(dew), x)
    molar = [rho / (fractions @ model.molar_masses) for rho, fractions in zip(phases[:2], phases[2:], strict=True)]
    bulk, incipient, M = int(dew), int(not dew), x @ model.molar_masses
    ln_K = np.log(phases[2 + incipient] / x)
    columns = [
        np.log(p) if grid.endswith("T") else T,
        np.log(molar[bulk] * model.reducing(x)[1]),
        np.log(molar[bulk] / molar[incipient]),
        h * M,
        s * M + model.gas_constant * xlogy(x, x).sum(axis=-1),
        *(ln_K[..., model.components.index(name)] for name in layout.order),
    ]
    return np.stack(columns, axis=-1)


def _coordinates(layout: MixtureLayout, grid: str, offsets: tuple[float, ...]) -> list[Floats]:
    theta, a, b = layout.grids[grid]
    return [np.arange(offset, axis.cells + 0.25) for axis, offset in zip((theta, b, a), offsets, strict=True)]


def exact_values(model: Model, layout: MixtureLayout, grid: str, part: int) -> Arrays:
    """Part 0 is the nodes, and parts 1 to 3 the points between them along each axis."""
    offsets = ((0, 0, 0), *_CHECKS)[part]
    return {"values": _exact_columns(model, layout, grid, _coordinates(layout, grid, offsets))}


def _scales(model: Model, layout: MixtureLayout, grid: str) -> Floats:
    """The change in each column that uses up its output's tolerance, over that tolerance."""
    lightest = model.molar_masses.min()
    return np.array(
        [1 if grid.endswith("T") else layout.T.low, 1, 1, 1e5 * lightest, 1e3 * lightest] + [2] * len(layout.order)
    )


def _misses(model: Model, layout: MixtureLayout, grid: str, found: Floats, exact: Floats) -> Floats:
    miss = found - exact
    miss[..., 2] -= miss[..., 1]  # that of the incipient phase's density
    return np.abs(miss) / _scales(model, layout, grid)


def _trial_error(model: Model, layout: MixtureLayout, grid: str, axes: list[Axis], along: int) -> float:
    """The worst error along one axis (theta, a or b), in the domain and up to about 0.92 of the critical pressure."""
    layout, position = replace(layout, grids={grid: tuple(axes)}), (0, 2, 1)[along]
    between = _coordinates(layout, grid, _CHECKS[position])
    nodes, exact = (_exact_columns(model, layout, grid, at) for at in (_coordinates(layout, grid, (0, 0, 0)), between))
    found = _splines.evaluate(_splines.fit(nodes, (position,)), between[position], position)
    theta, b, a = np.ix_(axes[0].value(between[0]), axes[2].value(between[1]), axes[1].value(between[2]))
    T = layout.level(grid, theta, a, b) if grid.endswith("T") else exact[..., 0]
    counted = (layout.T.low - 3 < T) & (theta > 1.4 * axes[0].low)
    return float(_misses(model, layout, grid, found, exact)[counted].max())


def sized_axes(model: Model, layout: MixtureLayout, grid: str, tolerance: float) -> Arrays:
    """Each axis's warp and cells, from trials along it: how the blends' properties bend differs too much to guess."""
    rough, chosen = layout.grids[grid], []
    for along, axis in enumerate(rough):
        errors = {}
        for warp in _WARPS if axis.cells > 1 else ():
            trial = [
                replace(axis, warp=warp, cells=_TRIAL_CELLS) if k == along else other for k, other in enumerate(rough)
            ]
            errors[warp] = _trial_error(model, layout, grid, trial, along)
        warp = min(errors, key=errors.__getitem__, default=0.0)
        cells = _TRIAL_CELLS * (errors[warp] / (BOUND_MARGIN * tolerance / 3)) ** 0.25 if errors else 0
        chosen.append((warp, max(6, math.ceil(cells)) if errors else 1))
    return {"axes": np.array(chosen)}


def fit_grid(model: Model, layout: MixtureLayout, grid: str, parts: list[Arrays], tolerance: float) -> Arrays:
    """The file's variables, with each one's unit, its worst certified error, and the error of ln delta in each cell."""
    coefficients = _splines.fit(parts[0]["values"], (0, 1, 2))
    # Integers in a unit far below the tolerance take half the room of doubles, and are more precise than floats.
    scales = _scales(model, layout, grid)
    units = np.exp2(
        np.ceil(np.log2(np.maximum(scales * tolerance / 100, np.abs(coefficients).max(axis=(0, 1, 2)) / _LARGEST)))
    )
    integers = np.round(coefficients / units).astype(np.int32)

    errors = np.zeros((*(size - 3 for size in integers.shape[:3]), len(scales)))
    for offsets, part in zip(_CHECKS, parts[1:], strict=True):
        found = integers * units
        for axis, coordinates in enumerate(_coordinates(layout, grid, offsets)):
            found = _splines.evaluate(found, coordinates, axis)
        miss = _misses(model, layout, grid, found, part["values"])
        # The worst of the cell's four edges along this direction.
        for axis in np.flatnonzero(np.equal(offsets, 0)).tolist():
            miss = np.maximum(np.delete(miss, 0, axis), np.delete(miss, -1, axis))
        errors += miss
    passed = errors.max(axis=-1) <= BOUND_MARGIN * tolerance

    result = {f"{grid}_uncertified": (~passed).astype(np.uint8), "any error": errors[..., :5].max()}
    for k, column in enumerate(grid_columns(grid, layout.order)):
        result |= {f"{grid}_{column}": integers[..., k], f"unit {grid}_{column}": units[k]}
        result[f"error {column}"] = errors[..., k][passed].max(initial=0)
    return result
