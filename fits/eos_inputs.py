"""Everything that the transport fit takes from the equation of state, in molar SI units."""

import json
from functools import cache
from importlib.resources import files
from itertools import combinations
from typing import NamedTuple

import numpy as np
from CoolProp import CoolProp
from numpy.typing import NDArray

Array = NDArray[np.float64]

_EOS = json.loads(files("hfctab").joinpath("data/eos.json").read_text())
_R = _EOS["gas_constant"]


class Composition(NamedTuple):
    components: tuple[str, ...]
    x: tuple[float, ...]  # mole fractions
    molar_mass: float


class Inputs(NamedTuple):
    p: Array
    s_plus: Array
    cv: Array
    cp: Array
    cp_ideal: Array  # shape (points, components)
    drho_dp: Array


@cache
def composition(fluid: str) -> Composition:
    """The composition of a pure fluid or a named blend."""
    by_mass = _EOS["blends_by_mass"].get(fluid, {fluid: 1.0})
    moles = np.array([w / _EOS["fluids"][name]["molar_mass"] for name, w in by_mass.items()])
    return Composition(tuple(by_mass), tuple(moles / moles.sum()), 1 / moles.sum())


def _sums(terms: dict[str, list[float]], delta: Array, tau: Array) -> Array:
    """ar, D ar, U ar, DD ar, UU ar and DU ar of sum n delta^d tau^t exp(-delta^l - tau^m)."""
    n, d, t, ell = (np.array(terms[key]) for key in "ndtl")
    m = np.array(terms.get("m", 0 * n))
    delta, tau = delta[:, None], tau[:, None]
    delta_l, tau_m = (ell > 0) * delta**ell, (m > 0) * tau**m
    term = n * delta**d * tau**t * np.exp(-delta_l - tau_m)
    D, U = d - ell * delta_l, t - m * tau_m
    factors = (1, D, U, D * (D - 1) - ell**2 * delta_l, U * (U - 1) - m**2 * tau_m, D * U)
    return np.array([(term * factor).sum(axis=1) for factor in factors])


def _cp_ideal(name: str, T: Array) -> Array:
    ideal = _EOS["fluids"][name]["ideal"]
    total = ideal["c0"] + sum(c * T**t for c, t in zip(ideal["c"], ideal["t"], strict=True))
    for a, b in zip(ideal["a"], ideal["b"], strict=True):
        total = total + a * (b / T / 2 / np.sinh(b / T / 2)) ** 2
    return _R * total


def inputs(mix: Composition, T: Array, rho: Array) -> Inputs:
    """The homogeneous phase at (T, rho), whether or not it is stable."""
    x = dict(zip(mix.components, mix.x, strict=True))
    pairs = [
        (x[a] * x[b], pair)
        for a, b in combinations(x, 2)
        for pair in _EOS["pairs"]
        if set(pair["components"]) == {a, b}
    ]
    pure = [(x[name], _EOS["fluids"][name]) for name in x]
    T_r = sum(w * f["T_red"] for w, f in pure) + sum(w * pair["zeta"] for w, pair in pairs)
    v_r = sum(w / f["rho_red"] for w, f in pure) + sum(w * pair["xi"] for w, pair in pairs)
    parts = [(w, f["residual"]) for w, f in pure]
    parts += [(w * pair["F"], _EOS["excess"][pair["excess"]]) for w, pair in pairs]
    ar, D, U, DD, UU, DU = np.sum([w * _sums(terms, rho * v_r, T_r / T) for w, terms in parts], axis=0)
    cp_ideal = np.column_stack([_cp_ideal(name, T) for name in x])
    cv = cp_ideal @ mix.x - _R * (1 + UU)
    stiffness = 1 + 2 * D + DD
    cp = cv + _R * (1 + D - DU) ** 2 / stiffness
    return Inputs(rho * _R * T * (1 + D), ar - U, cv, cp, cp_ideal, 1 / (_R * T * stiffness))


def saturated_density(fluid: str, T: Array, q: float) -> Array:
    """The density at the bubble point (q = 0) or the dew point (q = 1); a blend's is the pseudo-pure one."""
    return CoolProp.PropsSI("Dmolar", "T", T, "Q", q, fluid)


def critical_temperature(components: tuple[str, ...], x: tuple[float, ...]) -> float:
    """The true critical temperature of a blend."""
    state = CoolProp.AbstractState("HEOS", "&".join(components))
    state.set_mole_fractions(list(x))
    return max(point.T for point in state.all_critical_points() if point.stable and point.p > 0)
