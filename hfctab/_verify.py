"""Checking a fluid's table against the exact solver, on points that the builder never saw."""

from typing import NamedTuple

import numpy as np

from hfctab._arrays import Floats
from hfctab._errors import PropertyError
from hfctab._fluid import Fluid
from hfctab._layout import Layout
from hfctab._names import Source
from hfctab._tolerances import error_of, tolerance_of

CHECKED = ("T", "rho", "s", "u", "q", "cv", "cp", "w", "viscosity", "conductivity")


class Report(NamedTuple):
    points: int
    share: float  # answered from the table, of points spread over the domain
    share_below: float  # the same below 0.9 of the critical pressure; for a mixture, of its bubble and dew points
    errors: dict[str, float]
    tolerances: dict[str, float]

    @property
    def passed(self) -> bool:
        return all(self.errors[name] <= self.tolerances[name] for name in self.errors)


def layout_of(fluid: Fluid) -> Layout:
    if fluid._table is None:
        raise PropertyError(f"{fluid.name} has no table of its own; `hfctab build` makes one")
    return fluid._table.layout


def pressure_range(layout: Layout) -> tuple[float, float]:
    return layout.bands["subcritical"].p_low, max(band.p_high for band in layout.bands.values())


def _enthalpy_range(fluid: Fluid, p: Floats) -> tuple[Floats, Floats]:
    layout = layout_of(fluid)
    knots = np.geomspace(*pressure_range(layout), 400) * np.linspace(1 + 1e-5, 1 - 1e-5, 400)  # the ends may be limits
    low, high = (fluid.exact.state(p=knots, T=T).h for T in (layout.T_min, layout.T_max))
    return np.interp(p, knots, low), np.interp(p, knots, high)


def spread_points(fluid: Fluid, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """About `count` points (p, h), evenly in (ln p, h) over the tabulated domain."""
    lowest, highest = pressure_range(layout_of(fluid))
    p = lowest * (highest / lowest) ** rng.random(count)
    low, high = _enthalpy_range(fluid, p)
    h = rng.uniform(low.min(), high.max(), count)
    inside = (h > low + 1) & (h < high - 1)
    return p[inside], h[inside]


def boundary_points(fluid: Fluid, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Points on both sides of the bubble and dew lines, from 1e-9 to 1e-3 of h away."""
    band = layout_of(fluid).bands["subcritical"]
    p = band.pressure(rng.uniform(0.2, band.cells, count))
    h = fluid.exact.state(p=p, q=rng.integers(2, size=count)).h
    return p, h + rng.choice([-2e5, 2e5], count) * 10 ** rng.uniform(-9, -3, count)


def errors_at(fluid: Fluid, p: Floats, h: Floats) -> dict[str, Floats]:
    """Each output's error. So near a boundary that the routes differ on the phase, q counts from that boundary, and
    what exists in one phase only is left out."""
    names = (*CHECKED, "phase")
    found, exact = (dict(zip(names, f.function(("p", "h"), names)(p, h), strict=True)) for f in (fluid, fluid.exact))
    astride = (found["phase"] != exact["phase"]) & (np.isnan(found["q"]) != np.isnan(exact["q"]))
    gas_constant = fluid._model.gas_constant / fluid.molar_mass
    errors = {name: error_of(name, found[name], exact, gas_constant) for name in CHECKED}
    q = np.fmax(found["q"], exact["q"])
    errors["q"] = np.where(astride, np.minimum(q, 1 - q), errors["q"])
    return errors | {name: np.where(astride, 0, errors[name]) for name in CHECKED[5:]}


def verify(fluid: Fluid, count: int, seed: int | None = None) -> Report:
    rng = np.random.default_rng(seed)
    p, h = spread_points(fluid, count, rng)
    from_table = fluid.state(p=p, h=h).source == Source.TABLE
    share_below = from_table[p < 0.9 * fluid.critical.p].mean()
    near_p, near_h = boundary_points(fluid, count // 4, rng)
    errors = errors_at(fluid, np.r_[p, near_p], np.r_[h, near_h])
    tolerance = fluid._table.description["recipe"]["tolerance"] if fluid._table else 1e-6
    worst = {name: float(error.max()) for name, error in errors.items()}
    allowed = {name: tolerance_of(name, tolerance) for name in worst}
    return Report(len(p) + len(near_p), float(from_table.mean()), float(share_below), worst, allowed)
