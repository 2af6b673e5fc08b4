"""The range and size of a table of node values: the user's limits checked, the rest chosen, and the nodes placed."""

import math
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from hfctab._arrays import Floats
from hfctab._fluid import Fluid

ZERO_CELSIUS = 273.15  # K
MAX_POINTS = 1000
_HOTTEST = 423.15  # K, unless the user says otherwise
_TOP_PRESSURE = 0.99  # of the critical one
_MARGIN = 5.0  # K of liquid and of vapour that a limit chosen here leaves beside the dome


class Limits(NamedTuple):
    """In Pa and K; None where the user leaves the choice to the format."""

    p_min: float | None
    p_max: float | None
    T_min: float | None
    T_max: float | None

    def check(self, fluid: Fluid) -> None:
        for option, value in self._asdict().items():
            if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
                raise ValueError(f"{option} must be a positive number in SI units, not {value!r}")
        for variable, unit, low, high in (("p", "Pa", self.p_min, self.p_max), ("T", "K", self.T_min, self.T_max)):
            if low and high and low >= high:
                raise ValueError(f"{variable}_min = {low:g} {unit} must be below {variable}_max = {high:g} {unit}")
        top = _TOP_PRESSURE * fluid.critical.p
        for option, p in (("p_min", self.p_min), ("p_max", self.p_max)):
            if p and p > top:
                raise ValueError(
                    f"{option} = {p:g} Pa is too high: this format needs a bubble and a dew point at every pressure, "
                    f"so it ends at {_TOP_PRESSURE} of the critical pressure, {math.floor(top)} Pa"
                )
        if self.T_min and self.T_min > (hottest := _top_temperature(fluid) - _MARGIN):
            raise ValueError(f"T_min = {self.T_min:g} K leaves too little liquid: keep it below {hottest:g} K")


def checked_points(points: int) -> int:
    if not isinstance(points, Integral) or not 4 <= points <= MAX_POINTS:
        raise ValueError(f"points must be a whole number from 4 to {MAX_POINTS}, not {points!r}")
    return int(points)


def _top_temperature(fluid: Fluid) -> float:
    """The last whole degree Celsius that is clear of the critical point."""
    return math.floor(fluid.critical.T - ZERO_CELSIUS - 0.5) + ZERO_CELSIUS


def isobars(fluid: Fluid, limits: Limits, points: int) -> tuple[Floats, float, float]:
    """Pressures, and a lowest and a highest temperature that leave each of them some liquid and some vapour."""
    limits.check(fluid)
    pc, T_max = fluid.critical.p, limits.T_max or _HOTTEST
    p_min = limits.p_min or fluid.state(T=(limits.T_min or 200.0) + _MARGIN, q=0.0).p
    p_max = limits.p_max or min(0.95 * pc, fluid.state(T=min(T_max - _MARGIN, _top_temperature(fluid)), q=1.0).p)
    if p_min >= p_max:
        raise ValueError(f"these limits leave no pressures: the lowest would be {p_min:g} Pa, the highest {p_max:g} Pa")
    bubble, dew = fluid.state(p=p_min, q=0.0).T, fluid.state(p=p_max, q=1.0).T
    T_min = limits.T_min or min(200.0, bubble - _MARGIN)
    if T_min > bubble - 0.1:
        raise ValueError(f"T_min = {T_min:g} K leaves no liquid at p_min = {p_min:g} Pa, which boils at {bubble:g} K")
    if T_max < dew + 0.1:
        raise ValueError(f"T_max = {T_max:g} K leaves no vapour at p_max = {p_max:g} Pa, whose dew point is {dew:g} K")
    # Even steps in ln(p / (pc - p)) are geometric at low pressure, and shrink where the dome closes.
    ratio = np.geomspace(p_min / (pc - p_min), p_max / (pc - p_max), checked_points(points))
    return np.r_[p_min, (pc * ratio / (1 + ratio))[1:-1], p_max], T_min, T_max


class Temperatures(NamedTuple):
    """Saturation runs from `low` to `top`, and the superheated vapour on to `high`; all in K."""

    low: float
    top: float
    high: float

    @classmethod
    def within(cls, fluid: Fluid, limits: Limits) -> "Temperatures":
        """The limits on pressure count as those of the dew point."""
        limits.check(fluid)
        lows = [T for T in (limits.T_min, limits.p_min and fluid.state(p=limits.p_min, q=1.0).T) if T]
        low, high = max(lows, default=ZERO_CELSIUS - 70), limits.T_max or _HOTTEST
        top = fluid.state(p=limits.p_max, q=1.0).T if limits.p_max else _top_temperature(fluid)
        top = min(top, fluid.critical.T - 0.2, high - _MARGIN)
        if top < low + 1:
            raise ValueError(f"these limits leave no saturation table: it would run from {low:g} K to {top:g} K")
        return cls(low, top, high)

    def by_count(self, points: int) -> tuple[Floats, Floats]:
        """The saturation temperatures, and the `points` temperatures that start with them and reach `high`."""
        points = checked_points(points)
        count = min(max(round(points * (self.top - self.low) / (self.high - self.low)), 3), points - 1)
        saturated = np.linspace(self.low, self.top, count)
        return saturated, np.r_[saturated, np.linspace(self.top, self.high, points - count + 1)[1:]]

    def by_step(self, step: float, zero: float) -> tuple[Floats, Floats]:
        """The same two lists, at whole steps from `zero` between their ends."""

        def between(first: float, last: float) -> Floats:
            inner = zero + step * np.arange(math.ceil((first - zero) / step + 0.1), (last - zero) / step - 0.1)
            return np.r_[first, inner, last]

        saturated = between(self.low, self.top)
        return saturated, np.r_[saturated, between(self.top, self.high)[1:]]


def with_midpoints(nodes: Floats) -> Floats:
    """Linear interpolation errs most about half-way between nodes."""
    return np.interp(np.arange(0, len(nodes) - 0.75, 0.5), np.arange(len(nodes)), nodes)
