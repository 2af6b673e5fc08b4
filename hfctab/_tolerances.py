"""The promised accuracy of a table against the exact solver, and the errors that it is measured by."""

from collections.abc import Mapping

import numpy as np

from hfctab._arrays import Floats
from hfctab._names import DERIVATIVES, PER_COMPONENT

_TIGHT = ("T", "p", "rho", "h", "u", "s")
_FLOORS = {"h": 1e5, "u": 1e5, "s": 1e3}


def _base_name(name: str) -> str:
    return name if name in DERIVATIVES else name.removesuffix("_liquid").removesuffix("_vapor")


def tolerance_of(name: str, tolerance: float = 1e-6) -> float:
    """For a table built to `tolerance` in T and rho."""
    base = _base_name(name)
    return tolerance * (1000 if name in DERIVATIVES else 1 if base in _TIGHT else 10 if base in ("q", "x") else 100)


def error_of(
    name: str, found: Floats, exact: Mapping[str, Floats], gas_constant: float | Floats, strict: bool = False
) -> Floats:
    """Relative to the value or its floor; absolute for q and fractions; infinite where only one side is defined.

    `gas_constant` is per kilogram. `strict` takes h, u and s against their floors alone, which holds on any
    reference state.
    """
    base, value = _base_name(name), exact[name]
    scale = np.maximum(0 if strict and base in _FLOORS else np.abs(value), _FLOORS.get(base, 1e-300))
    if base == "p":
        scale = np.maximum(scale, exact["rho"] * gas_constant * exact["T"])
    error = np.abs(found - value) / (1 if base in ("q", "x") else scale)
    error = np.where(np.isnan(error), np.where(np.isnan(found) & np.isnan(value), 0, np.inf), error)
    return error.max(axis=-1) if name in PER_COMPONENT else error
