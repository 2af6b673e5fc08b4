"""CoolProp's output parameters, read from one state or an array of states."""

import math
import re
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any

import numpy as np

from hfctab._api.internals import inputs_of
from hfctab._api.mixture import Mixture
from hfctab._api.state import PointState, State
from hfctab._base.errors import PropertyError
from hfctab._base.names import Phase
from hfctab.compat import constants
from hfctab.compat._derivatives import Reader, partial_derivative, two_phase_derivative, unit_factor
from hfctab.compat._keys import VARIABLES, parameter_of_text
from hfctab.compat._saturation import as_two_phase, mass_quality
from hfctab.compat._substance import Substance

# The parameters that are one output of the kernel, apart from their unit.
KERNEL_OUTPUTS = {parameter: name for parameter, name in VARIABLES.items() if name != "q"} | {
    "Gmass": "g", "Gmolar": "g", "Cpmass": "cp", "Cpmolar": "cp", "Cvmass": "cv", "Cvmolar": "cv", "Z": "Z",
    "speed_sound": "w", "viscosity": "viscosity", "conductivity": "conductivity", "Prandtl": "prandtl",
}  # fmt: skip
_VANISHING_DENSITY = 1e-20  # kg/m3
_DERIVATIVE = re.compile(r"d\((\w+)\)/d\((\w+)\)\|(\w+)")


def _where(condition: Any, chosen: Any, otherwise: Any) -> Any:
    if isinstance(condition, bool):
        return chosen if condition else otherwise
    return np.where(condition, chosen, otherwise)


def fractions_of_phase(substance: Substance, state: Any, side: str) -> tuple[float, ...]:
    pair, inputs = inputs_of(state)
    return substance.phase_fractions(side, pair, *inputs)


def _mass_quality(state: State) -> Any:
    q = mass_quality(state)
    return _where(q == q, q, 0 * state.T - 1)  # A failed state stays NaN.


def _molar_quality(substance: Substance, state: State) -> Any:
    """Q = q M / M_vapor."""
    q = _mass_quality(state)
    inside = (q > 0) & (q < 1)
    if not isinstance(state, PointState):
        return np.where(inside, np.minimum(q * substance.molar_mass / (state.x_vapor @ substance.molar_masses), 1), q)
    if not inside:
        return q
    return min(q * substance.molar_mass / substance.molar_mass_of(fractions_of_phase(substance, state, "vapor")), 1.0)


def phase_code(substance: Substance, state: State) -> Any:
    """As a float. CoolProp divides the single phases by the critical temperature and pressure."""
    hot, dense, phase = substance.critical.T <= state.T, substance.critical.p <= state.p, state.phase
    cold = _where(phase == Phase.LIQUID, constants.iphase_liquid, constants.iphase_gas)
    single = _where(
        hot,
        _where(dense, constants.iphase_supercritical, constants.iphase_supercritical_gas),
        _where(dense, constants.iphase_supercritical_liquid, cold),
    )
    q = mass_quality(state)
    return _where(q == q, constants.iphase_twophase, single) + 0 * state.T


def _liquid_or_gas(substance: Substance, state: State) -> Any:
    """The code of a mixture's phase. CoolProp divides the single phases of those by the density."""
    q = mass_quality(state)
    single = _where(state.rho > substance.critical.rho, constants.iphase_liquid, constants.iphase_gas)
    return _where(q == q, constants.iphase_twophase, single) + 0 * state.T


def _density_coefficient(substance: Substance, by: str, constant: str, sign: int) -> Reader:
    """Like cp, a property of one phase."""
    slope = partial_derivative(substance, "Dmass", by, constant)
    return lambda state: _where(state.cp == state.cp, sign * slope(state) / state.rho, math.nan)


@lru_cache(maxsize=1024)
def reader_of(substance: Substance, parameter: str) -> Reader:
    factor = unit_factor(parameter, substance.molar_mass)
    if parameter in KERNEL_OUTPUTS:
        read = attrgetter(KERNEL_OUTPUTS[parameter])
        return read if factor == 1 else lambda state: factor * read(state)
    match parameter:
        case "Q" if substance.has_molar_quality:
            return partial(_molar_quality, substance)
        case "Q":
            return _mass_quality
        case "Qmass":  # Unlike Q, CoolProp refuses this in one phase.
            return mass_quality
        case "surface_tension":
            return lambda state: as_two_phase(substance.fluid, state).surface_tension
        case "Phase" if substance.is_liquid_or_gas:
            return partial(_liquid_or_gas, substance)
        case "Phase":
            return partial(phase_code, substance)
        case "Helmholtzmass" | "Helmholtzmolar":
            return lambda state: factor * (state.u - state.T * state.s)
        case "Cp0mass" | "Cp0molar":
            ideal_gas = substance.fluid.exact.function(("T", "rho"), "cp", errors="nan")
            return lambda state: factor * ideal_gas(state.T, _VANISHING_DENSITY)
        case "isobaric_expansion_coefficient":
            return _density_coefficient(substance, "T", "P", -1)
        case "isothermal_compressibility":
            return _density_coefficient(substance, "P", "T", 1)
        case "isentropic_expansion_coefficient":
            return lambda state: state.rho * state.w**2 / state.p
    if parameter not in substance.constants:
        raise PropertyError(f"the output {parameter} is not supported for {substance.fluid.name}")
    value = substance.constants[parameter]
    return lambda state: value


def reader_of_text(substance: Substance, text: str) -> Reader:
    """For a key of PropsSI, which may be a derivative: "d(Hmass)/d(T)|P" or "d(P)/d(T)|sigma"."""
    if not (isinstance(text, str) and "(" in text):
        return reader_of(substance, parameter_of_text(text))
    parts = _DERIVATIVE.fullmatch(text)
    if not parts:
        raise PropertyError(f"{text!r} is not supported; only first derivatives such as 'd(Hmass)/d(T)|P' are")
    of, by = parameter_of_text(parts[1]), parameter_of_text(parts[2])
    if parts[3].lower() == "sigma":
        return two_phase_derivative(substance, of, by)
    return partial_derivative(substance, of, by, parameter_of_text(parts[3]))


def undefined(substance: Substance, state: State, what: str) -> PropertyError:
    """The error for an output that a state does not have."""
    where = f"{substance.fluid.name} at p = {state.p:.9g} Pa, T = {state.T:.9g} K"
    if state.phase != Phase.TWO_PHASE:
        return PropertyError(f"{where}: {what} is not defined in a single phase")
    hint = "; ask for the saturated liquid (Q = 0) or vapour (Q = 1)" if 0 < state.q < 1 else ""
    return PropertyError(f"{where}: {what} is not defined in two phases (q = {state.q:.6g}){hint}")


@lru_cache(maxsize=32)
def _mixture(components: tuple[str, ...]) -> Mixture:
    return Mixture(components, basis="mole")


def saturated_phase_output(substance: Substance, state: State, side: str, parameter: str) -> float:
    """Of a mixture's coexisting "liquid" or "vapor"; under a bare name, of the bubble or dew point at the same p."""
    state = as_two_phase(substance.fluid, state)
    if state.phase != Phase.TWO_PHASE:
        return math.nan
    if parameter == "Phase":
        return float(constants.iphase_liquid if side == "liquid" else constants.iphase_gas)
    if not substance.has_molar_quality:
        return reader_of(substance, parameter)(substance.fluid.state(p=state.p, q=float(side == "vapor")))
    x = fractions_of_phase(substance, state, side)
    molar_mass, name = substance.molar_mass_of(x), KERNEL_OUTPUTS.get(parameter)
    if parameter == "molar_mass":
        return molar_mass
    if parameter in ("T", "P", "surface_tension"):
        return reader_of(substance, parameter)(state)
    if name in ("h", "s", "u", "g") and substance.fluid.reference != "components":
        # Each phase has its own composition, and so its own share of the components' zeros.
        raise PropertyError(f"{parameter} of one phase is not supported while a component has its own reference state")
    if name in ("rho", "h", "cp", "viscosity", "conductivity", "prandtl"):
        value = getattr(state, f"{name}_{side}")
    elif name:  # The phase is at its own bubble or dew point.
        phase = _mixture(substance.fluid.components).state(p=state.p, q=float(side == "vapor"), x=x)
        value = getattr(phase, name)
    else:
        raise PropertyError(f"the output {parameter} is not supported for one phase of a mixture")
    return unit_factor(parameter, molar_mass) * value
