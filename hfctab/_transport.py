"""The transport coefficients, laid out as the kernel's `hfc_transport_model` (kernel/transport.h)."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab._errors import PropertyError

_SLOTS = 3
_PAIR_SLOTS = ((0, 1), (0, 2), (1, 2))

# The members of the struct in their order, each with its count of doubles per component or pair.
_FLUID_MEMBERS = {
    "molar_mass": 1,
    "collision": 2,
    "eucken": 2,
    "gas_viscosity": 3,
    "dense_viscosity": 5,
    "conductivity": 6,
    "critical_T": 1,
    "critical_p": 1,
    "critical_rho": 1,
    "reference_T": 1,
    "xi0": 1,
    "gamma": 1,
    "cutoff": 1,
    "surface_tension": 2,
}
_PAIR_MEMBERS = {"viscosity": 3, "conductivity": 4, "critical_T": 3}


@cache
def _shipped() -> Mapping[str, Any]:
    return json.loads((Path(__file__).parent / "data/transport.json").read_text(encoding="utf-8"))


def _pair(coefficients: Mapping[str, Any], first: str, second: str) -> Mapping[str, Any]:
    pairs = coefficients["pairs"]
    if f"{first}/{second}" in pairs:
        return pairs[f"{first}/{second}"]
    if f"{second}/{first}" in pairs:
        pair = pairs[f"{second}/{first}"]
        constant, linear, square = pair["critical_T"]
        return {**pair, "critical_T": [constant, -linear, square]}
    raise PropertyError(f"the pair {first}/{second} has no transport parameters")


def coefficients_of(components: tuple[str, ...]) -> dict[str, Any]:
    """The numbers that some components use, as a table file records them."""
    fluids, pairs = _shipped()["fluids"], _shipped()["pairs"]
    return {
        "fluids": {name: {member: fluids[name][member] for member in _FLUID_MEMBERS} for name in components},
        "pairs": {
            name: {member: pair[member] for member in _PAIR_MEMBERS}
            for name, pair in pairs.items()
            if set(name.split("/")) <= set(components)
        },
        "ternary_critical_T": {
            name: term
            for name, term in _shipped()["ternary_critical_T"].items()
            if set(name.split("/")) == set(components)
        },
    }


def pack(components: tuple[str, ...], coefficients: Mapping[str, Any] | None = None) -> NDArray[np.float64]:
    """The flat image of `hfc_transport_model`; `coefficients` stands in for data/transport.json in a fit."""
    coefficients = _shipped() if coefficients is None else coefficients
    if not 1 <= len(components) <= _SLOTS:
        raise PropertyError(f"transport properties need 1 to {_SLOTS} components, not {len(components)}")
    for name in components:
        if name not in coefficients["fluids"]:
            raise PropertyError(f"{name} has no transport parameters")

    fluids = [coefficients["fluids"][name] for name in components]
    pairs = [_pair(coefficients, components[i], components[j]) for i, j in _PAIR_SLOTS if j < len(components)]
    blocks = []
    for members, records in ((_FLUID_MEMBERS, fluids), (_PAIR_MEMBERS, pairs)):
        for member, width in members.items():
            block = np.zeros((_SLOTS, width))
            for slot, record in enumerate(records):
                block[slot] = record[member]
            blocks.append(block.ravel())
    ternary = coefficients["ternary_critical_T"].get("/".join(sorted(components)), 0.0)
    return np.concatenate([*blocks, [ternary]])
