"""The records of the model that a table file holds, for a file whose coefficients are not those of the data files.

The description is put into the form of data files and is read as they are, so that it passes the same checks.
"""

import json
import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from hfctab._eos import catalog
from hfctab._eos.fields import Fields
from hfctab._eos.records import Limits, Records, read_fluid, read_mixing
from hfctab._eos.transport import with_coefficients

_UNKNOWN_SOURCE = "the table file"


def _residual_blocks(function: Mapping[str, list[float]]) -> Iterator[dict[str, Any]]:
    """A block for each term. A vanishing term is described as two terms with d = 0, of which one stands for it."""
    for values in zip(*function.values(), strict=True):
        term = dict(zip(function, values, strict=True))
        if term["d"] == 0 and term["l"] == 0:
            continue
        if term["d"] == 0:
            kind, keys = "vanishing", "nt"
        elif term.get("m"):
            kind, keys = "double_exponential", "ndtlm"
        else:
            kind, keys = ("exponential", "ndtl") if term["l"] else ("power", "ndt")
        yield {"type": kind, **{key: [term[key]] for key in keys}}


def _fluid_file(fluid: Mapping[str, Any], gas_constant: float) -> dict[str, Any]:
    ideal = fluid["ideal"]
    critical_blocks = [{"type": kind, **fluid[kind]} for kind in ("gaussian", "nonanalytic") if kind in fluid]
    return {
        "source": fluid["source"],
        "molar_mass": fluid["molar_mass"],
        "gas_constant": gas_constant,
        "T_reducing": fluid["T_red"],
        "rho_reducing": fluid["rho_red"],
        "limits": {key: fluid[key] for key in Limits._fields},
        "ideal": [
            {"type": "lead", **{key: ideal[key] for key in ("c0", "e1", "e2")}},
            {"type": "power", "c": ideal["c"], "t": ideal["t"]},
            {"type": "planck", "a": ideal["a"], "b": ideal["b"]},
        ],
        "residual": [*_residual_blocks(fluid["residual"]), *critical_blocks],
    }


def _pair_entry(pair: Mapping[str, Any]) -> dict[str, Any]:
    """A file does not record a pair's source or its limit of pressure, so those come from the data files."""
    today = catalog.mixing_record().pairs.get(frozenset(pair["components"]))
    entry = {key: value for key, value in pair.items() if value is not None}
    entry |= {"source": today.source, "fitted": today.fitted} if today else {}
    return entry | ({"p_max": today.p_max} if today and math.isfinite(today.p_max) else {})


def _pairs_file(model: Mapping[str, Any]) -> dict[str, Any]:
    """It refuses no pair and limits no fraction, since the file's blend was accepted when the file was built."""
    return {
        "source": _UNKNOWN_SOURCE,
        "gas_constant": model["gas_constant"],
        "limits": catalog.mixing_record().limits._asdict(),
        "excess_functions": {name: list(_residual_blocks(function)) for name, function in model["excess"].items()},
        "pairs": [_pair_entry(pair) for pair in model["pairs"]],
        "ternaries": [],
        "refusals": {},
        "largest_mass_fractions": {},
    }


@lru_cache(maxsize=16)
def own_records(own: str) -> Records:
    """`own` is JSON with the keys "model" and "transport" of a table file's description."""
    description = json.loads(own)
    model, transport = description["model"], description["transport"]
    fluids = {
        name: read_fluid(Fields(_fluid_file(fluid, model["gas_constant"]), name))
        for name, fluid in model["fluids"].items()
    }
    records = Records(fluids, read_mixing(Fields(_pairs_file(model)), tuple(fluids)), blends={})
    return records if transport is None else with_coefficients(records, transport)
