"""From CoolProp's strings, integers and enum members to the constants' names."""

import operator
import re
from enum import IntEnum
from typing import Any

from hfctab._base.errors import PropertyError
from hfctab._base.spelling import suggestion
from hfctab.compat import constants

_CONSTANTS = {name: value for name, value in vars(constants).items() if not name.startswith("_")}
_PAIRS = {value: name for name, value in _CONSTANTS.items() if "INPUT" in name}
_PHASES = {value: name for name, value in _CONSTANTS.items() if name.startswith("iphase_")}
_PARAMETERS = {value: name for name, value in _CONSTANTS.items() if "INPUT" not in name and "iphase_" not in name}


def _enum(name: str, members: dict[int, str]) -> Any:
    enum = IntEnum(name, {member: value for value, member in members.items()}, module="hfctab.compat")  # type: ignore[misc]
    enum.__doc__ = f"The constants that CoolProp gathers under the name `{name}`."
    return enum


parameters, input_pairs, phases = (
    _enum("parameters", _PARAMETERS),
    _enum("input_pairs", _PAIRS),
    _enum("phases", _PHASES),
)

# A parameter goes by its constant's name without the "i": "Hmass" for iHmass. These are its other spellings.
_ALIASES = {
    "molar_mass": "M molarmass molemass", "acentric_factor": "acentric", "T_critical": "Tcrit",
    "P_critical": "Pcrit pcrit p_critical", "rhomass_critical": "rhocrit", "P_reducing": "p_reducing",
    "T_triple": "Ttriple", "P_triple": "ptriple p_triple", "T_min": "Tmin", "T_max": "Tmax", "P_min": "pmin",
    "P_max": "pmax", "Hmolar_formation": "HFORMATION", "Dmass": "D", "Hmass": "H", "Smass": "S", "Umass": "U",
    "Gmass": "G", "Cpmass": "C", "Cvmass": "O", "viscosity": "V", "conductivity": "L", "surface_tension": "I",
    "speed_sound": "A speed_of_sound",
}  # fmt: skip
_SPELLINGS = {
    spelling: name[1:]
    for name in list(_PARAMETERS.values())[1:-1]
    for alias in (name[1:], *_ALIASES.get(name[1:], "").split())
    for spelling in (alias.upper(), alias)
}

# The state variables among the parameters, by hfctab's names.
VARIABLES = {"T": "T", "P": "p", "Q": "q", "Qmass": "q"} | {
    letter + basis: name
    for letter, name in zip("DHSU", ("rho", "h", "s", "u"), strict=True)
    for basis in ("mass", "molar")
}


class MissingFeature(PropertyError, AttributeError):
    """A member of one of CoolProp's modules or classes that is not offered. `hasattr` sees it as absent."""


def _constant_name(key: Any, names: dict[int, str], what: str) -> str:
    """An enum member counts by its name, so that one of another kind or release cannot pass for something else."""
    name = key.name if hasattr(key, "name") else names.get(operator.index(key), "")
    if names.get(_CONSTANTS.get(name, -1)) != name:
        raise PropertyError(f"{key!r} is not one of CoolProp 8.1's {what}")
    return name


def parameter_of_key(key: int) -> str:
    return _constant_name(key, _PARAMETERS, "parameters").removeprefix("i")


def spellings() -> list[str]:
    return sorted(_SPELLINGS)


def is_key(text: str) -> bool:
    return text in _SPELLINGS


def parameter_of_text(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"a key is a string such as 'T', not {type(text).__name__}")
    if text not in _SPELLINGS:
        raise PropertyError(f"unknown key {text!r}{suggestion(text, _SPELLINGS)}")
    return _SPELLINGS[text]


def parameters_of_pair(pair: int) -> tuple[str, str]:
    """In the order of the arguments, which the pair's name gives: HmassP_INPUTS is ("Hmass", "P")."""
    name = _constant_name(pair, _PAIRS, "input pairs")
    if not name.endswith("_INPUTS"):
        raise PropertyError(f"{name} is not an input pair")
    first, second = re.findall("[A-Z][a-z]*", name.removesuffix("_INPUTS"))
    return first, second


def phase_of_key(key: int) -> str:
    """As PhaseSI names it: "liquid" for iphase_liquid."""
    return _constant_name(key, _PHASES, "phases").removeprefix("iphase_")


def get_parameter_index(key: str) -> int:
    """The member of `parameters` for a `key` of PropsSI, as iHmass is for "H". A wrong key raises PropertyError."""
    return parameters["i" + parameter_of_text(key)]


def get_phase_index(phase: str) -> int:
    """The member of `phases` for a `phase` such as "phase_liquid". An unknown name raises PropertyError."""
    if f"i{phase}" not in _PHASES.values():
        raise PropertyError(f"unknown phase {phase!r}; known are {', '.join(name[1:] for name in _PHASES.values())}")
    return phases[f"i{phase}"]


def generate_update_pair(key1: int, value1: float, key2: int, value2: float) -> tuple[int, float, float]:
    """The arguments of AbstractState.update, for two parameters in any order.

    Args:
        key1: The constant of one input, such as iP.
        value1: Its value.
        key2: The constant of the other input.
        value2: Its value.

    Returns:
        The member of `input_pairs`, and the two values in that pair's order.

    Raises:
        PropertyError: The two are no input pair.
    """
    first, second = parameter_of_key(key1), parameter_of_key(key2)
    for name, values in ((f"{first}{second}_INPUTS", (value1, value2)), (f"{second}{first}_INPUTS", (value2, value1))):
        if name in _CONSTANTS:
            return input_pairs[name], *values
    raise PropertyError(f"{first} and {second} are not an input pair")
