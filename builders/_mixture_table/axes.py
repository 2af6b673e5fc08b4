"""Choosing the axes of a mixture's table.

A composition has the coordinates (a, b), which MixtureLayout defines. The numbers of cells and the warps below are for
the default tolerance, and come from trials on the shipped mixtures. Every limit is rounded, so that all machines arrive
at the same axes.
"""

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyvander2d

from hfctab._api.mixture import Mixture, exact_mixture
from hfctab._base.arrays import Floats
from hfctab._base.kernel import HFC
from hfctab._checks.sampling import NODE_OVERREACH
from hfctab._eos.guide import family_guide, fixed_guide, rows_at
from hfctab._eos.model import Model, padded_fractions
from hfctab._eos.records import BetaGammaTerms
from hfctab._tables.mixture_layout import GRIDS, Axis, GridAxes, MixtureLayout, fractions_at
from hfctab.builders._cells import cells_for
from hfctab.builders._recipe import Domain, Recipe, domain_of, model_of

# A certified cell uses at most this share of the tolerance. It is close to 1, since these checks add up worst cases
# into a bound.
BOUND_SHARE = 0.8

_SAMPLES_PER_COORDINATE = 9

# A mixture whose solver starts only at 200 K needs this overreach, in K, for its coldest nodes.
_LONG_OVERREACH = 30.0

# Every envelope's highest temperature lies within these positions of its critical point.
_TOP_POSITIONS = np.linspace(-9, 9, 181)
_ABOVE_TOP_SLACK = 0.1  # So many kelvins cover the compositions between the samples.

# The residual surfaces reach this far beyond the domain. Their cells crowd toward the dilute and the hot end.
_DELTA_SLACK, _DELTA_WARP, _DELTA_CELLS = 0.02, 0.6, 210
_TAU_SLACK, _TAU_WARP, _TAU_CELLS = 0.005, 1.3, 150
_IDEAL_GAS_CELLS = 125

# The grids begin at this theta, which is 1 K, or 2 % of the pressure, below the critical point.
_FIRST_THETA = {"T": 0.23, "p": 0.38}
_THETA_SLACK = 0.001

# Where some of the envelopes fold over, the grids begin 4 K, or 9 % of the pressure, below the critical point.
_FIRST_THETA_BELOW_FOLD = {"T": 0.33, "p": 0.55}

# The grids have these cells only while `sized_axes` makes its trials.
_ROUGH_THETA_CELLS, _ROUGH_A_CELLS, _ROUGH_B_CELLS = 12, 4, 3


def node_mixture(components: tuple[str, ...]) -> Mixture:
    """The grids are rectangles in reduced coordinates, so the more volatile blends' nodes lie below the domain."""
    return exact_mixture(components, NODE_OVERREACH if Model(components).starts_at_triple_point else _LONG_OVERREACH)


def sample_compositions(components: int) -> tuple[Floats, Floats]:
    """Values of (a, b) that crowd toward the edges."""
    spread = (1 - np.cos(np.linspace(0, np.pi, _SAMPLES_PER_COORDINATE))) / 2
    a, b = np.meshgrid(spread, spread if components == 3 else [0.0])
    return a.ravel(), b.ravel()


def envelopes(model: Model, x: Floats, positions: Floats) -> Floats:
    """The guide's rows for some mole fractions, with the axes [composition, position, column]."""
    return np.array([rows_at(fixed_guide(model, tuple(z)), positions) for z in padded_fractions(x)])


def _order_of_axes(model: Model) -> tuple[str, ...]:
    """The components from the least volatile on, unless one of them must come first.

    A pair whose beta is not 1 gives the grids a cone where both of its fractions vanish, which no spline follows. There
    b is the cone's own angle if the third component is the first of the order.
    """
    T_reducing = {name: fluid.T_reducing for name, fluid in zip(model.components, model.fluids, strict=True)}
    order = sorted(model.components, key=lambda name: -T_reducing[name])
    skews = {
        abs(pair.reducing.beta_T - 1): pair.components
        for pair in model.pairs
        if isinstance(pair.reducing, BetaGammaTerms)
    }
    most_skewed = skews[max(skews)] if skews else ()
    return tuple(sorted(order, key=lambda name: name in most_skewed))


def mixture_layout(recipe: Recipe) -> MixtureLayout:
    """The layout, in which the grids of bubble and dew points have their ranges but not yet their cells."""
    model = model_of(recipe)
    domain = domain_of(recipe)
    order = _order_of_axes(model)
    a, b = sample_compositions(len(order))
    x = fractions_at(order, model.components, a, b)

    tops = envelopes(model, x, _TOP_POSITIONS)
    critical = tops[:, len(_TOP_POSITIONS) // 2]
    top_T, fitted_T = _polynomial(a, b, critical[:, HFC.GUIDE_T])
    top_ln_p, fitted_ln_p = _polynomial(a, b, critical[:, HFC.GUIDE_LN_P])
    above_fit = tops[:, :, HFC.GUIDE_T].max(axis=1) - fitted_T

    zones = family_guide(model).zones
    first_theta = _FIRST_THETA_BELOW_FOLD if zones["unresolved"] else _FIRST_THETA
    # The true top of a folded envelope may lie above its bridge by the guide's margin, which is in tenths of T.
    if zones["unresolved"]:
        above_fit += critical[:, HFC.GUIDE_MARGIN].max() * fitted_T / 10

    # Each grid ends at this value of theta^4; see MixtureLayout.level.
    deepest = {"T": float(fitted_T.max()) / domain.T_min - 1, "p": float(fitted_ln_p.max() - np.log(domain.p_min))}
    delta, tau = _residual_axes(model, x, domain, recipe.tolerance)
    return MixtureLayout(
        order=order,
        delta=delta,
        tau=tau,
        T=Axis(domain.T_min, domain.T_max, 0.0, cells_for(recipe.tolerance, _IDEAL_GAS_CELLS)),
        grids={
            name: _rough_axes(first_theta[grid.level], deepest[grid.level], len(order)) for name, grid in GRIDS.items()
        },
        top_T=top_T,
        top_ln_p=top_ln_p,
        T_above_top=round(float(above_fit.max()) + _ABOVE_TOP_SLACK, 2),
        p_max=domain.p_max,
    )


def _polynomial(a: Floats, b: Floats, values: Floats) -> tuple[list[list[float]], Floats]:
    """The coefficients of the least-squares polynomial in (a, b), and its values."""
    basis = polyvander2d(a, b, [HFC.TOP_ORDER - 1] * 2)
    # Adding zero turns a rounded -0.0 into 0.0.
    coefficients: Any = np.linalg.lstsq(basis, values, rcond=1e-12)[0].round(4) + 0.0
    return coefficients.reshape(HFC.TOP_ORDER, HFC.TOP_ORDER).tolist(), basis @ coefficients


def _residual_axes(model: Model, x: Floats, domain: Domain, tolerance: float) -> tuple[Axis, Axis]:
    """The axes of delta and tau that hold the domain at all of the sampled compositions."""
    T_reducing, v_reducing = model.reducing(x)
    densest = node_mixture(model.components).state(T=domain.T_min, p=domain.p_max, x=x)
    molar_density = densest.rho / (x * model.molar_masses).sum(axis=1)
    delta_high = round(float((molar_density * v_reducing).max()) + _DELTA_SLACK, 2)
    tau_low = round(float(T_reducing.min()) / domain.T_max - _TAU_SLACK, 3)
    tau_high = round(float(T_reducing.max()) / domain.T_min + _TAU_SLACK, 3)
    return (
        Axis(0.0, delta_high, _DELTA_WARP, cells_for(tolerance, _DELTA_CELLS)),
        Axis(tau_low, tau_high, _TAU_WARP, cells_for(tolerance, _TAU_CELLS)),
    )


def _rough_axes(first_theta: float, deepest: float, components: int) -> GridAxes:
    return GridAxes(
        theta=Axis(first_theta, round(deepest**0.25 + _THETA_SLACK, 3), 0.0, _ROUGH_THETA_CELLS),
        a=Axis(0.0, 1.0, 0.0, _ROUGH_A_CELLS),
        b=Axis(0.0, 1.0, 0.0, _ROUGH_B_CELLS if components == 3 else 1),
    )
