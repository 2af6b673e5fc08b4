"""A fluid property engine for TESPy: `connection.set_attr(fluid={"R410A": 1}, fluid_engines={"R410A": Engine})`."""

import math
from collections.abc import Callable
from typing import Any

from tespy.tools.fluid_properties.wrappers import FluidPropertyWrapper, wrapper_registry

from hfctab._api.state import State
from hfctab._base.errors import PropertyError
from hfctab._base.names import Phase
from hfctab.compat._outputs import undefined
from hfctab.compat._saturation import mass_quality
from hfctab.compat._substance import Substance, adopted_constants, check_backend, substance_of

__all__ = ["Engine"]

_BASES = {"mass": "mass", "molar": "mole"}
_PHASES = {Phase.LIQUID: "l", Phase.VAPOR: "g", Phase.TWO_PHASE: "tp", Phase.SUPERCRITICAL: "sc"}

# TESPy lets its solver go to this multiple of CoolProp's highest temperature.
_BEYOND_T_MAX = 1.45


@wrapper_registry
class Engine(FluidPropertyWrapper):
    """A fluid property engine for TESPy.

    Its methods take p in Pa, T in K, h in J/kg, s in J/(kg K), and Q, which is always the vapour mass fraction. An
    impossible state or an undefined property raises ValueError, on which TESPy's solver relies.

    Args:
        fluid: A fluid string, such as "R410A", "R410A.mix" or "R32[0.6]&R134a[0.4]|mass".
        back_end: "HEOS" or one of CoolProp's tabular backends. They all give the same answers.
        **kwargs: There are none; any is refused.

    Raises:
        PropertyError: The fluid or the back end is not supported.
    """

    # Under `install`, this gives CoolProp's state for a substance and the inputs that hfctab has refused.
    _beyond_range: Callable[..., Any] | None = None

    def __init__(self, fluid: str, back_end: str | None = None, **kwargs: Any) -> None:
        super().__init__(fluid, back_end)
        if kwargs:
            raise PropertyError(f"the engine takes no fluid_wrapper_kwargs, but got {', '.join(kwargs)}")
        if back_end is not None:
            check_backend(back_end)
        name, separator, basis = fluid.partition("|")
        if (separator or "[" in name) and basis not in _BASES:
            raise PropertyError(f"the fractions of {fluid!r} need the suffix |mass or |molar")
        self._substance = substance_of(name, _BASES.get(basis, "mole"))
        self.mixture_type = basis or None
        constants = self._substance.constants
        # Like TESPy's CoolProp engine, this one lets the solver pass beyond the published range in temperature.
        self._T_min, self._T_max = constants["T_min"], self._substance.limits.T_max
        self._p_min, self._p_max = constants["P_min"], constants["P_max"]
        self._T_crit, self._p_crit = constants["T_critical"], constants["P_critical"]
        self._molar_mass = constants["molar_mass"]

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds public objects and plain values."""
        attributes = {name: value for name, value in vars(self).items() if name not in ("_substance", "_beyond_range")}
        return {"fluid": self._substance.fluid, "names": self._substance.names, "attributes": attributes}

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if "_substance" in stored:
            # A pickle of release 0.1.0 holds the attributes themselves.
            self.__dict__.update(stored)
        else:
            self.__dict__.update(stored["attributes"], _substance=Substance(stored["fluid"], stored["names"]))

    def _hand_on_to(self, beyond_range: Callable[..., Any]) -> None:
        """Lets the engine go as far as TESPy's own for CoolProp does."""
        self._beyond_range = beyond_range
        T_max = adopted_constants.get(self._substance.fluid.name, {}).get("T_max", 0.0)
        self._T_max = max(self._T_max, _BEYOND_T_MAX * T_max)

    def _state(self, **inputs: Any) -> State:
        try:
            state = self._substance.fluid.state(**inputs)
        except PropertyError as refusal:
            if self._beyond_range is None:
                raise
            return self._beyond_range(self._substance, inputs, refusal)
        if state.T != state.T:
            raise PropertyError(f"{self.fluid}: an input is NaN")
        return state

    def _transport(self, name: str, **inputs: float) -> float:
        state = self._state(**inputs)
        value = getattr(state, name)
        if value != value:
            raise undefined(self._substance, state, name)
        return value

    def _is_below_T_critical(self, T: float) -> bool:
        return self._T_crit > T

    def get_T_max(self, p: float) -> float:
        """The highest temperature in K, which is the same at any p."""
        return self._T_max

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        """The enthalpy in J/kg at p_2 that has the entropy of (p_1, h_1)."""
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def phase_ph(self, p: float, h: float) -> str:
        """The phase at p and h, which is "l", "g", "tp" or "sc"."""
        state = self._state(p=p, h=h)
        return _PHASES[state.phase if math.isnan(mass_quality(state)) else Phase.TWO_PHASE]

    def Q_ph(self, p: float, h: float) -> float:
        """Q at p and h. It is 0 for a liquid, 1 for a gas, and -1 above the critical temperature or pressure."""
        state = self._state(p=p, h=h)
        if not math.isnan(q := mass_quality(state)):
            return q
        return -1.0 if self._T_crit <= state.T or self._p_crit <= p else float(state.phase == Phase.VAPOR)

    def T_ph(self, p: float, h: float) -> float:
        """The temperature in K at p and h."""
        return self._state(p=p, h=h).T

    def s_ph(self, p: float, h: float) -> float:
        """The entropy in J/(kg K) at p and h."""
        return self._state(p=p, h=h).s

    def d_ph(self, p: float, h: float) -> float:
        """The density in kg/m3 at p and h."""
        return self._state(p=p, h=h).rho

    def viscosity_ph(self, p: float, h: float) -> float:
        """The viscosity in Pa s at p and h."""
        return self._transport("viscosity", p=p, h=h)

    def conductivity_ph(self, p: float, h: float) -> float:
        """The thermal conductivity in W/(m K) at p and h."""
        return self._transport("conductivity", p=p, h=h)

    def h_pT(self, p: float, T: float) -> float:
        """The enthalpy in J/kg at p and T."""
        return self._state(p=p, T=T).h

    def s_pT(self, p: float, T: float) -> float:
        """The entropy in J/(kg K) at p and T."""
        return self._state(p=p, T=T).s

    def d_pT(self, p: float, T: float) -> float:
        """The density in kg/m3 at p and T."""
        return self._state(p=p, T=T).rho

    def viscosity_pT(self, p: float, T: float) -> float:
        """The viscosity in Pa s at p and T."""
        return self._transport("viscosity", p=p, T=T)

    def conductivity_pT(self, p: float, T: float) -> float:
        """The thermal conductivity in W/(m K) at p and T."""
        return self._transport("conductivity", p=p, T=T)

    def T_ps(self, p: float, s: float) -> float:
        """The temperature in K at p and s."""
        return self._state(p=p, s=s).T

    def h_ps(self, p: float, s: float) -> float:
        """The enthalpy in J/kg at p and s."""
        return self._state(p=p, s=s).h

    def h_pQ(self, p: float, Q: float) -> float:
        """The enthalpy in J/kg at p and Q."""
        return self._state(p=p, q=Q).h

    def viscosity_pQ(self, p: float, Q: float) -> float:
        """The viscosity in Pa s at p and Q."""
        return self._transport("viscosity", p=p, q=Q)

    def h_QT(self, Q: float, T: float) -> float:
        """The enthalpy in J/kg at Q and T."""
        return self._state(q=Q, T=T).h

    def s_QT(self, Q: float, T: float) -> float:
        """The entropy in J/(kg K) at Q and T."""
        return self._state(q=Q, T=T).s

    def d_QT(self, Q: float, T: float) -> float:
        """The density in kg/m3 at Q and T."""
        return self._state(q=Q, T=T).rho

    def p_sat_TQ(self, T: float, Q: float) -> float:
        """The pressure in Pa at T and Q."""
        return self._state(T=T, q=Q).p

    def T_bubble(self, p: float) -> float:
        """The bubble temperature in K at p."""
        return self._state(p=p, q=0.0).T

    def T_dew(self, p: float) -> float:
        """The dew temperature in K at p."""
        return self._state(p=p, q=1.0).T

    def p_bubble(self, T: float) -> float:
        """The bubble pressure in Pa at T."""
        return self.p_sat_TQ(T, 0.0)

    def p_dew(self, T: float) -> float:
        """The dew pressure in Pa at T."""
        return self.p_sat_TQ(T, 1.0)

    def T_sat(self, p: float) -> float:
        """The saturation temperature in K at p. For a blend it is the bubble point, as in TESPy's CoolProp engine."""
        return self.T_bubble(p)

    def p_sat(self, T: float) -> float:
        """The saturation pressure in Pa at T. For a blend it is that at Q = 0.5, as in TESPy's CoolProp engine."""
        return self.p_sat_TQ(T, 0.5)
