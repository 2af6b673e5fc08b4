"""Fast, certified properties of refrigerants and their blends. Units are mass-based SI everywhere."""

from importlib import import_module as _import_module
from typing import Any as _Any

from hfctab import _old_names
from hfctab._api.cycle import Cycle, cycle
from hfctab._api.fluid import Envelope, Fluid
from hfctab._api.mixture import Mixture
from hfctab._api.state import State
from hfctab._base.errors import PropertyError, TableError
from hfctab._base.kernel import Function
from hfctab._base.names import Phase, Source
from hfctab._base.version import VERSION as _VERSION
from hfctab._eos.guide import CriticalPoint

__version__ = _VERSION
__all__ = [
    "CriticalPoint",
    "Cycle",
    "Envelope",
    "Fluid",
    "Function",
    "Mixture",
    "Phase",
    "PropertyError",
    "Source",
    "State",
    "TableError",
    "cycle",
]

_old_names.register()

# These import heavy libraries, so each is loaded when it is first named.
_ON_USE = ("builders", "compat", "correlations", "export", "lubricant", "plot")


def __getattr__(name: str) -> _Any:
    if name in _ON_USE:
        return _import_module(f"hfctab.{name}")
    raise AttributeError(f"module 'hfctab' has no attribute {name!r}")
