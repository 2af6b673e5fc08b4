"""The (T, rho, x) table: bicubic surfaces of each residual function in (tau, delta), and their certification."""

import numpy as np
from hfctab.builders import _splines
from hfctab.builders._mixture_axes import BOUND_MARGIN, envelopes, sample_compositions
from hfctab.builders._surfaces import Arrays
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter, minimum_filter

from hfctab import _guide, _kernel
from hfctab._arrays import Floats
from hfctab._mixture_layout import FIRST_ORDER, IDEAL, SECOND_ORDER, MixtureLayout, fractions_at, function_names
from hfctab._model import Model

_DERIVATIVES = FIRST_ORDER + SECOND_ORDER


def _exact(model: Model, tau: Floats, delta: Floats) -> Floats:
    """[tau, delta, function, derivative]."""
    taus, deltas = np.meshgrid(tau, delta, indexing="ij")
    values = _kernel.helmholtz(model.image, deltas.ravel(), taus.ravel())
    return values.reshape(*taus.shape, *values.shape[1:])[:, :, : len(function_names(model))]


def _rounded(values: Floats, bits: int) -> Floats:
    """Without the digits that are far below the tolerance, which would only keep the file from compressing."""
    step = np.exp2(np.maximum(np.frexp(values)[1], 1) - bits)
    return np.round(values / step) * step


def fit_surfaces(model: Model, layout: MixtureLayout, tolerance: float) -> Arrays:
    """Each function is divided by delta: all vanish with it, and a dilute gas needs their slopes."""
    delta = np.maximum(layout.delta.nodes, 1e-12)
    coefficients = _splines.fit(_exact(model, layout.tau.nodes, delta) / delta[:, None, None], (0, 1))
    bits = int(-np.log2(tolerance)) + 11
    arrays: Arrays = {}
    for f, (function, factor) in enumerate(function_names(model)):
        for d, derivative in enumerate(_DERIVATIVES):
            surface = coefficients[:, :, f, d] / factor
            stored = _rounded(surface, bits) if derivative in FIRST_ORDER else surface.astype("f4")
            arrays.setdefault(f"residual_{function}_{derivative}", stored)
    ideal = _splines.fit(_kernel.ideal_gas(model.image, layout.T.nodes), (0,))
    for i, name in enumerate(model.components):
        arrays |= {f"ideal_{name}_{part}": ideal[:, i, k] for k, part in enumerate(IDEAL)}
    return arrays


def without_the_deep_dome(arrays: Arrays, marks: NDArray[np.uint8]) -> Arrays:
    """Zeros the coefficients far from any certified cell. No state lies there, and wild values compress badly."""
    needed = maximum_filter(np.pad(marks == 0, [(2, 1), (2, 1)]), 13)
    return {name: array * needed + 0 if name.startswith("residual") else array for name, array in arrays.items()}


def _least_stiffness(model: Model, layout: MixtureLayout, tau: Floats, exact: Floats) -> Floats:
    """A lower bound on (dp/drho) / RT of any stable state at each point: it magnifies errors in rho and cp."""
    x = fractions_at(layout.order, model.components, *sample_compositions(len(layout.order)))
    per_function = 2 * exact[..., 1] + exact[..., 3]
    here = 1 + np.min([per_function @ weights for weights in model.weights(x)], axis=0)
    # Inside the dome that is negative or wild; the stable states nearest to it are the saturated ones.
    saturated = np.full(len(tau), np.inf)
    for sign in (1, -1):
        for z, rows in zip(x, envelopes(model, x, sign * np.arange(0.0, 48)), strict=True):
            T_reducing, v_reducing = model.reducing(z)
            taus = T_reducing / rows[:, _guide.T]
            on_line = _kernel.helmholtz(model.image, np.exp(rows[:, _guide.LN_RHO]) * v_reducing, taus)
            stiffness = 1 + (2 * on_line[..., 1] + on_line[..., 3])[:, : exact.shape[2]] @ model.weights(z)
            saturated = np.minimum(saturated, np.interp(tau, np.maximum.accumulate(taus), stiffness, left=0))
    return np.maximum(minimum_filter(np.maximum(here, saturated[:, None]), 3), 1e-9)


def check_surfaces(model: Model, layout: MixtureLayout, arrays: Arrays, tolerance: float) -> Arrays:
    """The marks, and each output's worst error in the other cells, as bounds that hold for every composition."""
    halves = [np.arange(0, axis.cells + 0.25, 0.5) for axis in (layout.tau, layout.delta)]
    tau, delta = layout.tau.value(halves[0]), np.maximum(layout.delta.value(halves[1]), 1e-12)
    exact, count = _exact(model, tau, delta), len(model.components)
    stored = [
        [factor * arrays[f"residual_{function}_{d}"] for d in _DERIVATIVES]
        for function, factor in function_names(model)
    ]
    along_tau = _splines.evaluate(np.array(stored).transpose(2, 3, 0, 1), halves[0], 0)
    found = _splines.evaluate(along_tau, halves[1], 1)
    miss = np.abs(found * delta[:, None, None] - exact)
    # The pure fluids' weights sum to 1, and those of the pairs to at most 1/3.
    a, D, U, DD, DU, UU = np.moveaxis(miss[:, :, :count].max(axis=2) + miss[:, :, count:].max(axis=2) / 3, -1, 0)

    stiffness = _least_stiffness(model, layout, tau, exact)
    R = model.gas_constant / model.molar_masses.min()
    RT = R * max(fluid["T_red"] for fluid in model.fluids) / tau[:, None]
    Z_by_T = np.abs(1 + exact[:, :, :count, 1] - exact[:, :, :count, 4]).max(axis=2)
    rho = D / stiffness  # at given p and T, which errs most; it carries into h and s through dp/dT
    tight = {"p": D, "rho": rho, "h": RT * (U + D + Z_by_T * rho) / 1e5, "s": R * (U + a + Z_by_T * rho) / 1e3}
    loose = {"cv": UU / 3, "cp": UU / 3 + (2 * D + DD) / stiffness + 2 * (D + DU)}

    def per_cell(error: Floats) -> Floats:
        return np.lib.stride_tricks.sliding_window_view(error, (3, 3))[::2, ::2].max(axis=(2, 3))

    errors = {name: per_cell(error) for name, error in (tight | loose).items()}
    passed = np.all(
        [errors[name] <= BOUND_MARGIN * tolerance * (100 if name in loose else 1) for name in errors], axis=0
    )
    return {"residual_uncertified": (~passed).astype(np.uint8)} | {
        name: e[passed].max(initial=0) for name, e in errors.items()
    }
