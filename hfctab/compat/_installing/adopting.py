"""Taking over the reference state and the limits that each fluid has in CoolProp.

CoolProp keeps the reference states, since it also answers mixtures and backends that hfctab does not. They are
measured here, so it does not matter how, when or under which spelling a program has set them.
"""

from contextlib import suppress
from typing import Any

from hfctab._api.fluid import Fluid
from hfctab._base.errors import PropertyError
from hfctab.compat import _props, _references, _substance
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.spellings import shared_fluids

# Each named reference state: the inputs of its bubble point, and its h in J/kg and s in J/(kg K) there.
_NAMED = {
    "IIR": ((coolprop.QT_INPUTS, 0, 273.15), 200e3, 1e3),
    "ASHRAE": ((coolprop.QT_INPUTS, 0, 233.15), 0.0, 0.0),
    "NBP": ((coolprop.PQ_INPUTS, 101325, 0), 0.0, 0.0),
}

# CoolProp's default is IIR from rounded constants. For R1234ze(E) it misses by 2.9 J/kg and 0.024 J/(kg K).
_H_ROUNDING = 5.0
_S_ROUNDING = 0.05

# These constants are not computed from the equation of state. Programs bound their searches by the first two.
_CONSTANTS = ("T_max", "P_max", "acentric_factor", "GWP100")


def adopt_all() -> None:
    """A reference state that was set in hfctab.compat itself stays."""
    for name in shared_fluids():
        state = coolprop.AbstractState("HEOS", name)
        _substance.adopted_constants[name] = _constants(state)
        if not _references.is_chosen(name):
            _references.adopt(name, _reference(name, state))
    _props.forget_fluids()


def adopt_reference(name: str, *where: float) -> None:
    """After a program has set a fluid's reference state. `where` is the T and the molar density of one of its own."""
    _references.adopt(name, _reference(name, coolprop.AbstractState("HEOS", name), *where))
    _props.forget_fluids()


def forget_adopted() -> None:
    _substance.adopted_constants.clear()
    _references.forget_adopted()
    _props.forget_fluids()


def _constants(state: Any) -> dict[str, float]:
    constants = {}
    for parameter in _CONSTANTS:
        with suppress(ValueError):
            constants[parameter] = state.trivial_keyed_output(getattr(coolprop, f"i{parameter}"))
    return constants


def _reference(name: str, state: Any, *where: float) -> str:
    """A pseudo-pure fluid is only near to hfctab's blend, so the two are joined at the state that the program chose."""
    if where:
        with suppress(PropertyError):
            # Making the fluid refuses a state that is beyond hfctab.
            return Fluid(name, reference=_measured_at(state, *where)).reference
    for reference, (inputs, h, s) in _NAMED.items():
        with suppress(ValueError):
            state.update(*inputs)
            if abs(state.hmass() - h) < _H_ROUNDING and abs(state.smass() - s) < _S_ROUNDING:
                return reference
    return _measured_at(state, _references.GAS_T, _references.GAS_RHOMOLAR)


def _measured_at(state: Any, T: float, rhomolar: float) -> str:
    state.update(coolprop.DmolarT_INPUTS, rhomolar, T)
    return _references.at_state(float(T), float(rhomolar), state.hmolar(), state.smolar(), state.molar_mass())
