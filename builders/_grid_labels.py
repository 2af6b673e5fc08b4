"""The CF attributes of a grid and of its variables."""

from typing import Any

import numpy as np

import hfctab
from hfctab._fluid import Fluid
from hfctab._mixture import Mixture
from hfctab._names import DERIVATIVES, Phase, Source, cf_unit

_MEANINGS = {
    "T": "temperature",
    "p": "pressure",
    "rho": "density",
    "h": "specific enthalpy",
    "s": "specific entropy",
    "u": "specific internal energy",
    "q": "vapour mass fraction",
    "g": "specific Gibbs energy",
    "Z": "compressibility factor",
    "cv": "specific isochoric heat capacity",
    "cp": "specific isobaric heat capacity",
    "w": "speed of sound",
    "source": "route that answered",
    "viscosity": "dynamic viscosity",
    "conductivity": "thermal conductivity",
    "prandtl": "Prandtl number",
    "w_equilibrium": "equilibrium speed of sound",
    "expansion_coefficient": "isobaric expansion coefficient",
    "compressibility": "isothermal compressibility",
    "q_extended": "vapour fraction extended beyond saturation",
}
_FLAGS = {"phase": Phase, "source": Source}


def _meaning(name: str, basis: str) -> str:
    if name in DERIVATIVES:
        return "derivative of {} with respect to {} at constant {}".format(*map(_MEANINGS.get, DERIVATIVES[name]))
    base, _, side = name.rpartition("_")
    if side in ("liquid", "vapor"):
        return f"{_meaning(base, basis)} in the {side.replace('vapor', 'vapour')} phase"
    return f"{basis} fraction" if name == "x" else _MEANINGS.get(name, name.replace("_", " "))


def variable_attributes(name: str, basis: str) -> dict[str, Any]:
    attributes = {"long_name": _meaning(name, basis)}
    if name not in _FLAGS:
        return attributes | {"units": "1" if name == "x" else cf_unit(name)}
    flags = list(_FLAGS[name])
    return attributes | {
        "flag_values": np.array(flags, np.int8),
        "flag_meanings": " ".join(flag.name.lower() for flag in flags),
    }


def grid_attributes(source: Fluid | Mixture) -> dict[str, Any]:
    attributes: dict[str, Any] = {
        "Conventions": "CF-1.8",
        "title": f"Properties of {source.name}",
        "source": f"hfctab {hfctab.__version__}, exact solver",
        "references": "Lemmon and Jacobsen, J. Phys. Chem. Ref. Data 33, 593 (2004)",
        "components": " ".join(source.components),
        "basis": source.basis,
        "reference_state": source.reference if isinstance(source, Fluid) else "components",
    }
    if isinstance(source, Fluid) and len(source.components) > 1:
        attributes["fractions"] = np.array(source.fractions)
    return attributes
