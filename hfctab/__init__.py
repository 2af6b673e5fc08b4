"""Fast, certified properties of HFC refrigerants and their blends. Units are mass-based SI everywhere."""

from importlib import import_module as _import_module
from typing import Any as _Any

try:
    from hfctab._kernel import Function
except ModuleNotFoundError as _error:
    if _error.name != "hfctab._kernel":
        raise
    raise ImportError(
        "hfctab's compiled kernel is missing: Python has found the source folder, not an installed package. "
        "Start Python outside the checkout, or install it there with `pip install -e .`"
    ) from None

from hfctab._errors import PropertyError, TableError
from hfctab._fluid import Fluid
from hfctab._mixture import Mixture
from hfctab._names import Phase, Source
from hfctab._state import State

__version__ = "0.1.0"
__all__ = ["Fluid", "Function", "Mixture", "Phase", "PropertyError", "Source", "State", "TableError"]

_ON_USE = ("builders", "compat", "correlations", "export", "lubricant", "plot")


def __getattr__(name: str) -> _Any:
    if name in _ON_USE:
        return _import_module(f"hfctab.{name}")
    raise AttributeError(f"module 'hfctab' has no attribute {name!r}")
