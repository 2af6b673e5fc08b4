"""A refrigerant-oil solution and its states: input checks, refusals and warnings."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hfctab._base.errors import PropertyError
from hfctab._base.labels import matched_by_label
from hfctab.lubricant import _catalog
from hfctab.lubricant._catalog import Pair, Row
from hfctab.lubricant._equations import Array, Region, fractions_at_pressure, regions

Mask = NDArray[np.bool_]

_MISCIBILITY = {"total": "immiscible", "partial": "partial", "possible": "uncertain", None: "miscible"}
_CAUTIONS = {
    "immiscible": "is immiscible when rich in refrigerant",
    "partial": "is only partly miscible",
    "uncertain": "may be only partly miscible",
}


class LubricantWarning(UserWarning):
    """An answer that rests on a suspect equation, is poorly determined, or may lie where two liquids form."""

    __module__ = "hfctab.lubricant"


class MeasuredRange(NamedTuple):
    """Limits of the refrigerant's mass fraction and of the temperature (K) within which there are data."""

    w_min: float
    w_max: float
    T_min: float
    T_max: float


MeasuredRange.__module__ = "hfctab.lubricant"


def pairs() -> list[Pair]:
    """The 35 measured pairs as (refrigerant, oil), in the order of the report."""
    return list(_catalog.rows())


@dataclass(frozen=True, init=False)
class Solution:
    """A refrigerant dissolved in an oil, at its bubble point. In both names, case, spaces and punctuation do not
    matter.

    Args:
        refrigerant: Its name, such as "R134a".
        oil: The full name ("ISO 68 Polyalkylene Glycol"), the short one ("PAG68") or the trade name, with or without
            its maker ("Emkarox DGLP 103").

    Raises:
        PropertyError: A name is unknown, or the pair has not been measured.
    """

    __module__ = "hfctab.lubricant"

    refrigerant: str
    oil: str

    def __init__(self, refrigerant: str, oil: str) -> None:
        pair = _catalog.find_pair(refrigerant, oil)
        object.__setattr__(self, "refrigerant", pair.refrigerant)
        object.__setattr__(self, "oil", pair.oil)

    @property
    def short_name(self) -> str:
        """The oil's family, viscosity grade and kind of acid, as in "POE68-MA1"."""
        return _catalog.oils()[self.oil].short_name

    @property
    def trade_name(self) -> str:
        """The oil's maker and product name in 1994."""
        return _catalog.oils()[self.oil].trade_name

    @property
    def miscibility(self) -> str:
        """One of "miscible" (no second liquid reported), "uncertain", "partial" and "immiscible"."""
        kind, _ = _catalog.immiscibility().get(self._pair, (None, ""))
        return _MISCIBILITY[kind]

    @property
    def ranges(self) -> tuple[MeasuredRange, ...]:
        """The oil-rich range, then the refrigerant-rich one unless the pair is immiscible there."""
        return tuple(
            MeasuredRange(region.w_min, region.w_max, region.pressure.T_min, region.pressure.T_max)
            for region in regions(self._pair)
        )

    def state(
        self,
        *,
        T: ArrayLike,
        w: ArrayLike | None = None,
        p: ArrayLike | None = None,
        errors: Literal["raise", "nan"] = "raise",
    ) -> "SolutionState":
        """The liquid at a temperature, and either a composition or a pressure. Inputs are numbers or arrays that
        broadcast.

        Args:
            T: The temperature in K.
            w: The refrigerant's mass fraction in the liquid.
            p: The pressure in Pa.
            errors: What a state outside the measurements does. With "raise" it raises, and with "nan" its properties
                are NaN.

        Returns:
            A SolutionState in SI units. It is NaN where an input is.

        Raises:
            PropertyError: Not exactly one of w and p is given, or a state is outside the measurements.
        """
        if errors not in ("raise", "nan"):
            raise ValueError(f'errors must be "raise" or "nan", not {errors!r}')
        if (w is None) == (p is None):
            raise PropertyError("a solution's state needs T and exactly one of w and p")
        inputs = matched_by_label(T=T, **({"p": p} if w is None else {"w": w}))
        T, given = np.broadcast_arrays(*(np.array(values, float) for values in inputs.values()))
        explain: Callable[[Array, Array], str]
        if w is None:
            fraction = self._dissolved_fraction(T, given)
            explain = self._why_no_fraction
        else:
            fraction = self._measured_fraction(T, given)
            explain = self._why_not_measured
        if errors == "raise":
            self._refuse(np.isnan(fraction) & ~np.isnan(T) & ~np.isnan(given), explain, T, given)

        if self.miscibility in _CAUTIONS and ((fraction > 0) & (fraction < 1)).any():
            caution = f"{_CAUTIONS[self.miscibility]} ({self._remark}); the values assume a single liquid"
            warnings.warn(f"{self._label} {caution}", LubricantWarning, stacklevel=2)
        known = {"p": np.where(np.isnan(fraction), np.nan, given)} if w is None else {}
        return SolutionState(self, T, fraction, known)

    @property
    def _pair(self) -> Pair:
        return Pair(self.refrigerant, self.oil)

    @property
    def _label(self) -> str:
        return f"{self.refrigerant} in {self.short_name}"

    @property
    def _remark(self) -> str:
        if self.miscibility == "uncertain":
            return "the report says so of three of its five R134a mixed-acid pairs, without naming them"
        return _catalog.immiscibility()[self._pair][1].removesuffix("; no high-range table")

    def _warn_if_suspect(self, row: Row) -> None:
        """Called two levels below the user's own line, which the warning then points at."""
        if row.suspect:
            source = f"the {row.quantity} equation (table {row.table}, eq. {row.equation})"
            warnings.warn(f"{self._label}: {source} is suspect: {row.note}", LubricantWarning, stacklevel=4)

    def _measured_fraction(self, T: Array, w: Array) -> Array:
        """w where (T, w) was measured, and NaN elsewhere."""
        measured = np.full(T.shape, np.nan)
        for region in regions(self._pair):
            inside = region.holds_fraction(w) & region.holds_temperature(T)
            measured = np.where(inside, np.clip(w, region.w_min, region.w_max), measured)
        return measured

    def _dissolved_fraction(self, T: Array, p: Array) -> Array:
        """The lowest measured w with this bubble pressure, the first that an absorbing oil reaches."""
        lowest = highest = np.full(T.shape, np.nan)
        falling = np.zeros(T.shape, bool)
        for region in regions(self._pair):
            measured_T = np.where(region.holds_temperature(T) & (p >= 0), T, np.nan)
            for w, falls in fractions_at_pressure(region.pressure, measured_T, p):
                lowest, highest = np.fmin(lowest, w), np.fmax(highest, w)
                falling |= falls & ~np.isnan(w)
            if region.holds_fraction(lowest).any():
                self._warn_if_suspect(region.pressure)
        doubts = []
        if (lowest >= 0.8).any():
            doubts.append("from w = 0.8 to 1 the pressure changes by little more than the fit's error")
        if (falling | (highest - lowest > 1e-6)).any():
            doubts.append("the fitted pressure does not rise steadily with w, and the lowest w is given")
        if doubts:
            message = f"{self._label}: p does not determine w well here: {'; '.join(doubts)}"
            warnings.warn(message, LubricantWarning, stacklevel=3)
        return np.abs(lowest)  # A pressure of zero gives -0.0.

    def _refuse(self, failed: Mask, explain: Callable[[Array, Array], str], T: Array, given: Array) -> None:
        if not failed.any():
            return
        first = tuple(int(i) for i in np.argwhere(failed)[0])
        message = f"{self._label}: {explain(T[first], given[first])}"
        if failed.ndim:
            index = first[0] if failed.ndim == 1 else first
            message += f" ({failed.sum()} of {failed.size} points fail, the first at index {index})"
        raise PropertyError(message)

    def _why_not_measured(self, T: Array, w: Array) -> str:
        if not 0 <= w <= 1:
            return f"w = {w:.10g} is not a mass fraction between 0 and 1"
        for region in regions(self._pair):
            if region.holds_fraction(w):
                return f"T = {T:.10g} K is outside the measured range, {_span(region)}"
        if self.miscibility == "immiscible":
            return f"w = {w:.10g} is above 0.3, and {self._immiscible}"
        return f"w = {w:.10g} is in the unmeasured range between 0.3 and 0.8"

    def _why_no_fraction(self, T: Array, p: Array) -> str:
        if p < 0:
            return f"p = {p:.7g} Pa is negative"
        measured = [region for region in regions(self._pair) if region.holds_temperature(T)]
        if not measured:
            spans = " and ".join(map(_span, regions(self._pair)))
            return f"T = {T:.10g} K is outside the measured range, {spans}"

        def limit(region: Region, w: float) -> float:
            return float(region.formulas["p"].function(T, np.array(w)))

        asked = f"p = {p:.7g} Pa at T = {T:.10g} K"
        richest = measured[-1]
        if richest.w_max < 1:
            above = f"{asked} is above the {limit(richest, 0.3):.7g} Pa of w = 0.3"
            if self.miscibility == "immiscible":
                return f"{above}, and {self._immiscible}"
            return f"{above}, and richer solutions are unmeasured at this temperature"
        if p > limit(richest, 1.0):
            pure = f"{limit(richest, 1.0):.7g} Pa"
            return f"{asked} is above the {pure} of the pure refrigerant, which would condense"
        if len(measured) == 1:
            below = f"{asked} is below the {limit(richest, 0.8):.7g} Pa of w = 0.8"
            return f"{below}, and leaner solutions are unmeasured at this temperature"
        ends = f"{limit(measured[0], 0.3):.7g} Pa) and 0.8 ({limit(richest, 0.8):.7g} Pa)"
        return f"{asked} puts w in the unmeasured range between 0.3 ({ends}"

    @property
    def _immiscible(self) -> str:
        return f"the pair is immiscible when rich in refrigerant ({self._remark})"


def _span(region: Region) -> str:
    row = region.pressure
    return f"{row.T_min:g} to {row.T_max:g} K for w = {region.w_min:g} to {region.w_max:g}"


class SolutionState:
    """What `Solution.state` returns: floats for scalar inputs, otherwise arrays.

    A property is computed when it is read, and warns then if its own equation is suspect.
    """

    __module__ = "hfctab.lubricant"

    def __init__(self, solution: Solution, T: Array, w: Array, known: dict[str, Array]) -> None:
        self._solution = solution
        self._T, self._w, self._known = T, w, known

    def __repr__(self) -> str:
        return f"<state of {self._solution._label}: T={self.T!r}, w={self.w!r}>"

    @property
    def T(self) -> Any:
        """The temperature in K."""
        return _output(self._T)

    @property
    def w(self) -> Any:
        """The refrigerant's mass fraction in the liquid."""
        return _output(self._w)

    @property
    def p(self) -> Any:
        """The bubble pressure in Pa."""
        return self._compute("p")

    @property
    def rho(self) -> Any:
        """The density in kg/m3."""
        return self._compute("rho")

    @property
    def viscosity(self) -> Any:
        """The dynamic viscosity in Pa s."""
        return self._compute("viscosity")

    @property
    def kinematic_viscosity(self) -> Any:
        """The kinematic viscosity in m2/s."""
        return self._compute("kinematic_viscosity")

    def _compute(self, name: str) -> Any:
        if name in self._known:
            return _output(self._known[name])
        values = np.full(self._T.shape, np.nan)
        for region in regions(self._solution._pair):
            inside = region.holds_fraction(self._w)
            if inside.any():
                formula = region.formulas[name]
                for row in formula.rows:
                    self._solution._warn_if_suspect(row)
                values[inside] = formula.function(self._T[inside], self._w[inside])
        return _output(values)


def _output(values: Array) -> Any:
    return values.copy() if values.ndim else float(values)
