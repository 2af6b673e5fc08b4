"""Checking a mixture's table against the exact solver, on random compositions."""

import numpy as np
from numpy.typing import NDArray

from hfctab._api.internals import critical_point_at, internals_of
from hfctab._api.mixture import Mixture
from hfctab._base.arrays import Floats
from hfctab._base.errors import PropertyError
from hfctab._base.names import PAIRS, Source
from hfctab._checks.comparison import States, error_of, only, solve
from hfctab._checks.report import CLEAR_OF_CRITICAL, Report
from hfctab._tables.mixture_table import MixtureTable
from hfctab._tables.tolerances import tolerance_of

_ONE_PHASE: tuple[str, ...] = ("T", "p", "rho", "h", "s", "u", "cv", "cp", "w", "fugacity")
_SATURATED: tuple[str, ...] = (*_ONE_PHASE, "rho_liquid", "rho_vapor", "x_liquid", "x_vapor")
_LOWEST_PRESSURE = 10e3
_DENSITIES = (1.0, 1650.0)  # The unit is kg/m3. The second rises where a mixture's cold liquids are denser still.

# This share of the fractions is zero, which gives the binaries and the pure fluids.
_SHARE_ABSENT = 0.2


def _table_of(mixture: Mixture) -> MixtureTable:
    table = internals_of(mixture).mixture_table
    if table is None:
        raise PropertyError(f"{mixture!r} has no table to check")
    return table


def random_fractions(mixture: Mixture, count: int, rng: np.random.Generator) -> Floats:
    x = rng.dirichlet(np.ones(len(mixture.components)), count)
    is_largest = x == x.max(axis=1, keepdims=True)
    x *= (rng.random(x.shape) > _SHARE_ABSENT) | is_largest
    return x / x.sum(axis=1, keepdims=True)


def _exact_states(mixture: Mixture, names: tuple[str, ...], **inputs: Floats) -> States:
    return solve(mixture.exact, names, **inputs) | inputs


def one_phase_states(mixture: Mixture, count: int, rng: np.random.Generator) -> States:
    """States of the domain. Half lie evenly in (T, ln p), and half in (T, rho), for more near the critical point."""
    layout = _table_of(mixture).layout
    x = random_fractions(mixture, count, rng)
    T = rng.uniform(layout.T.low, min(layout.T.high, internals_of(mixture).model.published_range.T_max), count)
    p = _LOWEST_PRESSURE * (layout.p_max / _LOWEST_PRESSURE) ** rng.random(count)
    at_pressure = mixture.exact.state(T=T, p=p, x=x, errors="nan").rho
    densest = mixture.exact.state(T=layout.T.low, p=layout.p_max, x=x).rho
    rho = np.where(rng.random(count) < 0.5, at_pressure, rng.uniform(_DENSITIES[0], np.maximum(_DENSITIES[1], densest)))
    states = _exact_states(mixture, (*_ONE_PHASE, "q"), T=T, rho=rho, x=x)
    return only(states, np.isnan(states["q"]) & (states["p"] <= layout.p_max))


def saturated_states(mixture: Mixture, count: int, rng: np.random.Generator) -> tuple[States, NDArray[np.bool_]]:
    """Bubble and dew points of the domain, and which of them are clear of the critical pressure."""
    table = _table_of(mixture)
    layout = table.layout
    x = random_fractions(mixture, count, rng)
    q = rng.integers(2, size=count).astype(float)
    hottest = max(critical_point_at(mixture, pure).T for pure in np.eye(len(mixture.components)))
    states = _exact_states(mixture, _SATURATED, T=rng.uniform(layout.T.low, hottest, count), q=q, x=x)

    lowest = max(_LOWEST_PRESSURE, table.description["recipe"].get("p_min", 0))
    states = only(states, (states["p"] >= lowest) & (states["p"] <= layout.p_max) & (states["T"] <= layout.T.high))
    higher_up = mixture.exact.state(p=states["p"] / CLEAR_OF_CRITICAL, q=0, x=states["x"], errors="nan")
    return states, ~np.isnan(higher_up.T)


def _gas_constant_per_kg(mixture: Mixture, x: Floats) -> Floats:
    model = internals_of(mixture).model
    moles_per_kg = x @ (1 / model.molar_masses) if mixture.basis == "mass" else 1 / (x @ model.molar_masses)
    return model.gas_constant * moles_per_kg


def verify_mixture(mixture: Mixture, count: int, seed: int | None = None) -> Report:
    """Checks a mixture's table. The report's shares are of the one-phase (T, rho) points and of the saturated ones."""
    rng = np.random.default_rng(seed)
    one_phase = one_phase_states(mixture, count, rng)
    saturated, is_clear = saturated_states(mixture, count // 2, rng)

    errors: dict[str, float] = {}
    from_table = {}
    for pair in PAIRS:
        exact, names = (saturated, _SATURATED) if "q" in pair else (one_phase, _ONE_PHASE)
        found = solve(mixture, (*names, "source"), **{name: exact[name] for name in (*pair, "x")})
        from_table[pair] = found["source"] == Source.TABLE
        for name in names:
            error = error_of(name, found[name], exact, _gas_constant_per_kg(mixture, exact["x"]))
            errors[name] = max(errors.get(name, 0.0), float(error[from_table[pair]].max(initial=0)))

    return Report(
        points=len(one_phase["T"]) + len(is_clear),
        share=float(from_table["T", "rho"].mean()),
        share_below=float(min(from_table[level, "q"][is_clear].mean() for level in ("T", "p"))),
        errors=errors,
        tolerances={name: tolerance_of(name, _table_of(mixture).tolerance) for name in errors},
    )
