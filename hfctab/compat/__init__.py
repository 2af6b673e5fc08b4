"""CoolProp's interface on hfctab's properties.

`install()` puts hfctab under a program that imports CoolProp itself. Code of your own can instead say
`import hfctab.compat as CP`, which does not import CoolProp.
"""

import sys as _sys
from typing import Any as _Any

from hfctab.compat import _information, _not_offered, constants
from hfctab.compat._abstract_state import AbstractState
from hfctab.compat._information import FluidsList, get_aliases, get_fluid_param_string, get_global_param_string
from hfctab.compat._installing import install, uninstall
from hfctab.compat._keys import (
    generate_update_pair,
    get_parameter_index,
    get_phase_index,
    input_pairs,
    parameters,
    phases,
)
from hfctab.compat._props import PhaseSI, Props1SI, PropsSI, PropsSImulti, set_reference_state
from hfctab.compat.constants import *  # noqa: F403

__version__ = _information.VERSION

# CoolProp keeps its functions in a module of this name, so this one stands there too.
CoolProp = _sys.modules[f"{__name__}.CoolProp"] = _sys.modules[__name__]
get = get_global_param_string

__all__ = [
    "AbstractState",
    "FluidsList",
    "PhaseSI",
    "Props1SI",
    "PropsSI",
    "PropsSImulti",
    "generate_update_pair",
    "get_aliases",
    "get_fluid_param_string",
    "get_global_param_string",
    "get_parameter_index",
    "get_phase_index",
    "input_pairs",
    "install",
    "parameters",
    "phases",
    "set_reference_state",
    "uninstall",
]
__all__ += [_name for _name in vars(constants) if not _name.startswith("_")]


def __getattr__(name: str) -> _Any:
    if name == "__fluids__":
        return FluidsList()
    if _not_offered.is_coolprops(name):
        raise _not_offered.refusal(name, asker=_sys._getframe(1))  # noqa: SLF001
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
