"""Choosing the axes of a mixture's table."""

from typing import Any

import numpy as np
from hfctab.builders._axes import cell_counter
from hfctab.builders._recipe import Recipe, components_of, domain_of
from numpy.polynomial.polynomial import polyvander2d

from hfctab import _guide
from hfctab._arrays import Floats
from hfctab._mixture import Mixture, exact_mixture
from hfctab._mixture_layout import GRIDS, TOP_ORDER, Axis, MixtureLayout, fractions_at
from hfctab._model import MAX_COMPONENTS, Model

BOUND_MARGIN = 0.8  # of the tolerance; close to 1, since a mixture's checks add up worst cases into a bound


def node_mixture(components: tuple[str, ...]) -> Mixture:
    """The grids are rectangles in reduced coordinates, so the more volatile blends' nodes lie below the domain."""
    return exact_mixture(components, "mole", overreach=12.0)


def sample_compositions(count: int) -> tuple[Floats, Floats]:
    """Values of (a, b) that crowd toward the edges."""
    spread = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2
    a, b = np.meshgrid(spread, spread if count == 3 else [0.0])
    return a.ravel(), b.ravel()


def envelopes(model: Model, x: Floats, positions: Floats) -> Floats:
    """The guide's rows [composition, position, column]."""
    padded = np.pad(x, [(0, 0), (0, MAX_COMPONENTS - x.shape[1])])
    return np.array([_guide.rows_at(_guide.fixed_guide(model, tuple(z)), positions) for z in padded])


def _polynomial(a: Floats, b: Floats, values: Floats) -> tuple[list[list[float]], Floats]:
    """The least-squares polynomial, and its values. Rounded, so that every machine arrives at the same axes."""
    basis = polyvander2d(a, b, [TOP_ORDER - 1] * 2)
    coefficients: Any = np.linalg.lstsq(basis, values, rcond=1e-12)[0].round(4) + 0.0
    return coefficients.reshape(TOP_ORDER, TOP_ORDER).tolist(), basis @ coefficients


def _rough_axes(grid: str, deepest: float, ternary: bool) -> tuple[Axis, ...]:
    """The grids end 1 K, or 2 % of the pressure, below the critical point. `sized_axes` gives them their cells."""
    theta = Axis(0.23 if grid.endswith("T") else 0.38, round(deepest**0.25 + 0.001, 3), 0.0, 12)
    return theta, Axis(0.0, 1.0, 0.0, 4), Axis(0.0, 1.0, 0.0, 3 if ternary else 1)


def mixture_layout(recipe: Recipe) -> MixtureLayout:
    model, cells = Model(components_of(recipe)), cell_counter(recipe.tolerance)
    T_min, T_max, p_min, p_max = domain_of(recipe)
    reducing_T = dict(zip(model.components, (fluid["T_red"] for fluid in model.fluids), strict=True))
    order = tuple(sorted(model.components, key=lambda name: -reducing_T[name]))
    a, b = sample_compositions(len(order))
    x = fractions_at(order, model.components, a, b)
    top = envelopes(model, x, np.linspace(-6, 6, 121))
    top_T, fitted_T = _polynomial(a, b, top[:, 60, _guide.T])
    top_ln_p, fitted_ln_p = _polynomial(a, b, top[:, 60, _guide.LN_P])
    above_top = round(float((top[:, :, _guide.T].max(axis=1) - fitted_T).max()) + 0.1, 2)

    T_reducing, v_reducing = model.reducing(x)
    densest = node_mixture(model.components).state(T=T_min, p=p_max, x=x).rho / (x * model.molar_masses).sum(axis=1)
    delta = Axis(0.0, round(float((densest * v_reducing).max()) + 0.02, 2), 0.6, cells(210))
    tau = Axis(
        round(float(T_reducing.min()) / T_max - 0.005, 3),
        round(float(T_reducing.max()) / T_min + 0.005, 3),
        1.3,
        cells(150),
    )
    deepest = {"T": float(fitted_T.max()) / T_min - 1, "p": float(fitted_ln_p.max() - np.log(p_min))}
    grids = {grid: _rough_axes(grid, deepest[grid[-1]], len(order) == 3) for grid in GRIDS}
    return MixtureLayout(
        order, delta, tau, Axis(T_min, T_max, 0.0, cells(125)), grids, top_T, top_ln_p, above_top, p_max
    )
