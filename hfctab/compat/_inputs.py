"""From two of CoolProp's input parameters and their values to a state."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from hfctab._api.state import PointState, State
from hfctab._base.arrays import Floats
from hfctab._base.errors import PropertyError
from hfctab._base.names import is_pair
from hfctab.compat._derivatives import unit_factor
from hfctab.compat._keys import VARIABLES, phase_of_key
from hfctab.compat._outputs import phase_code
from hfctab.compat._quality_line import pressure_of_density
from hfctab.compat._saturation import mass_quality
from hfctab.compat._substance import Substance

_SUPPORTED = "P with T, Q, D, H, S or U; T with Q, D or S; D with H, S, U or Q; or H with S"

# The phases that may be imposed, each with the quality at which a saturated state counts as that phase.
_EDGES = {
    "liquid": 0.0, "supercritical_liquid": 0.0, "gas": 1.0, "supercritical_gas": 1.0,
    "supercritical": None, "twophase": None, "not_imposed": None,
}  # fmt: skip
_ON_SATURATION = 1e-6  # The tables have this relative tolerance in T.


def check_imposed(phase: str) -> str:
    if phase not in _EDGES:
        raise PropertyError(f"imposing the phase {phase!r} is not supported; use one of {', '.join(_EDGES)}")
    return phase


def _edge_of(state: State) -> float | None:
    """0 or 1 for a state that counts as two-phase but has the properties of the liquid or of the vapour."""
    q = mass_quality(state)
    return round(q) if q == q and state.cp == state.cp else None


class Inputs:
    """An input pair of one substance.

    `is_plain` says that the values go to the kernel as they are, and `is_pointwise` that arrays cannot go there at all.
    """

    def __init__(self, substance: Substance, first: str, second: str, imposed: str) -> None:
        self.names = VARIABLES.get(first, ""), VARIABLES.get(second, "")
        self._is_density_and_quality = set(self.names) == {"rho", "q"}
        if not (is_pair(self.names) or self._is_density_and_quality):
            raise PropertyError(f"the inputs {first} and {second} are not supported; give {_SUPPORTED}")
        self._substance, self._state = substance, substance.fluid.state
        self._factors = [1 / unit_factor(parameter, substance.molar_mass) for parameter in (first, second)]
        self._has_molar_quality = substance.has_molar_quality and "Q" in (first, second)
        self.is_imposed = check_imposed(imposed) != "not_imposed" and "q" not in self.names
        self._imposed = imposed
        self.is_pointwise = self.is_imposed or self._is_density_and_quality
        self.is_plain = self._factors == [1, 1] and not self._has_molar_quality and not self.is_pointwise

    def state(self, first: float, second: float) -> State:
        """For two numbers. Raises where there is no such state."""
        if self.is_plain:
            state = self._state(**{self.names[0]: first, self.names[1]: second})  # type: ignore[arg-type]
        else:
            inputs = self._converted(first, second)
            state = self._imposed_state(inputs) if self.is_imposed else self._state(**inputs)
        if type(state) is not PointState:
            if np.ndim(state.T):
                raise TypeError("a state takes two numbers; PropsSI takes arrays")
            return self.state(float(first), float(second))
        if state.T != state.T or first != first or second != second:
            raise PropertyError(f"{self._substance.fluid.name}: an input is NaN")
        return state

    def surely_fails(self, first: float, second: float) -> bool:
        """A quick test of two floats, which does not put a failure into words as `state` does."""
        return self.is_plain and math.isnan(self._density(first, second))

    @cached_property
    def _density(self) -> Callable[[float, float], float]:
        return self._substance.fluid.function(self.names, "rho", errors="nan")

    def arrays(self, first: Floats, second: Floats) -> dict[str, Floats]:
        """The kernel's inputs for arrays of one shape. They take no account of an imposed phase."""
        inputs = dict(zip(self.names, (first * self._factors[0], second * self._factors[1]), strict=True))
        if self._has_molar_quality:
            other, q = "p" if "p" in inputs else "T", inputs["q"]
            inside = (q > 0) & (q < 1)
            points = zip(inputs[other][inside].tolist(), q[inside].tolist(), strict=True)
            q[inside] = [self._mass_quality_or_nan(other, *point) for point in points]
        return inputs

    def _mass_quality_or_nan(self, variable: str, value: float, molar_quality: float) -> float:
        try:
            return self._substance.mass_quality(variable, value, molar_quality)
        except PropertyError:
            return math.nan

    def _converted(self, first: float, second: float) -> dict[str, Any]:
        inputs = {self.names[0]: float(first) * self._factors[0], self.names[1]: float(second) * self._factors[1]}
        if self._is_density_and_quality:
            inputs["p"] = pressure_of_density(self._substance, inputs.pop("rho"), inputs["q"], self._has_molar_quality)
        if self._has_molar_quality:
            other = "p" if "p" in inputs else "T"
            inputs["q"] = self._substance.mass_quality(other, inputs[other], inputs["q"])
        return inputs

    def _imposed_state(self, inputs: dict[str, Any]) -> State:
        """From p and T, a liquid or a gas may be metastable. Otherwise the equilibrium must be of that phase."""
        edge = _EDGES[self._imposed]
        if edge is not None and inputs.keys() == {"p", "T"}:
            saturated = self._state(p=inputs["p"], q=edge, errors="nan")
            if abs(saturated.T - inputs["T"]) <= _ON_SATURATION * saturated.T:
                return saturated
            state = self._state(**inputs, errors="nan")
            # Beyond the critical temperature or pressure there is one phase, which has either name.
            if (
                not (state.T >= self._substance.critical.T or state.p >= self._substance.critical.p)
                or state.q == state.q
            ):
                return self._state(**inputs, phase="vapor" if edge else "liquid")
        state = self._state(**inputs)
        code = phase_code(self._substance, state)
        if code != code:
            return state
        found = phase_of_key(int(code))
        if "twophase" in (found, self._imposed):
            agrees = found == self._imposed or (edge is not None and _edge_of(state) == edge)
        else:
            agrees = found not in ("liquid", "gas") or edge in (None, _EDGES[found])
        if not agrees:
            raise PropertyError(
                f"{self._substance.fluid.name} at p = {state.p:.9g} Pa, T = {state.T:.9g} K is {found}, not the "
                f"imposed {self._imposed}; a metastable state can be had only from P and T"
            )
        return state


@lru_cache(maxsize=1024)
def inputs_of(substance: Substance, first: str, second: str, imposed: str) -> Inputs:
    return Inputs(substance, first, second, imposed)
