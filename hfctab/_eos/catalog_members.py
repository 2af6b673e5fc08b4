"""Records as the members of the structs in kernel/setup/catalog.h, and those as the C source that the build compiles.

The build runs this before there is a compiled kernel, so nothing here may need that.
"""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hfctab._base.c_literals import braced, string_literal
from hfctab._base.version import VERSION
from hfctab._eos import data_folder
from hfctab._eos.records import (
    FLUID_TRANSPORT_KEYS,
    PAIR_TRANSPORT_KEYS,
    BetaGammaTerms,
    ConstantTerms,
    FluidRecord,
    PairRecord,
    Records,
)

Members = dict[str, Any]

# Each of a catalogue's arrays has the name of its struct here, as in hfc_fluid_record and fluid_count.
RECORD_OF_ARRAY = {"fluids": "fluid", "pairs": "pair", "ternaries": "ternary", "blends": "blend"}


def _counted(**lists: Any) -> Members:
    """Each list, and its length under a name such as plain_count."""
    return lists | {f"{name}_count": len(entries) for name, entries in lists.items()}


def _transport_members(coefficients: Mapping[str, Any] | None, lengths: Mapping[str, int | None]) -> Members:
    zeros = {key: 0.0 if length is None else [0.0] for key, length in lengths.items()}
    given = zeros if coefficients is None else coefficients
    return {"has_transport": int(coefficients is not None), "transport": {key: given[key] for key in lengths}}


def _fluid_members(name: str, fluid: FluidRecord, largest_mass_fraction: float) -> Members:
    terms = {kind: [term._asdict() for term in group] for kind, group in fluid.residual._asdict().items()}
    terms["nonanalytic"] = [term | {"component": 0} for term in terms["nonanalytic"]]
    return {
        "name": name,
        "source": fluid.source,
        "aliases": fluid.aliases,
        **{key: getattr(fluid, key) for key in ("molar_mass", "gas_constant", "T_reducing", "rho_reducing")},
        "largest_mass_fraction": largest_mass_fraction,
        "limits": fluid.limits._asdict(),
        **{key: getattr(fluid.ideal, key) for key in ("c0", "e1", "e2")},
        **_counted(power=fluid.ideal.power, planck=fluid.ideal.planck, **terms),
        **_transport_members(fluid.transport, FLUID_TRANSPORT_KEYS),
    }


def _pair_members(pair: PairRecord) -> Members:
    return {
        "components": pair.components,
        "source": pair.source,
        "refusal": pair.refusal,
        "is_estimate": int(pair.is_estimate),
        "p_max": min(pair.p_max, sys.float_info.max),
        "has_constant_terms": int(isinstance(pair.reducing, ConstantTerms)),
        **dict.fromkeys(ConstantTerms._fields + BetaGammaTerms._fields, 0.0),
        **pair.reducing._asdict(),
        "F": pair.F,
        **_counted(excess=[term._asdict() for term in pair.excess.plain]),
        **_transport_members(pair.transport, PAIR_TRANSPORT_KEYS),
    }


def array_members(records: Records) -> dict[str, list[Members]]:
    """The entries of each of the arrays of RECORD_OF_ARRAY."""
    mixing = records.mixing
    return {
        "fluids": [
            _fluid_members(name, fluid, mixing.largest_mass_fractions.get(name, 1.0))
            for name, fluid in records.fluids.items()
        ],
        "pairs": [_pair_members(pair) for pair in mixing.pairs.values()],
        "ternaries": [
            {"components": sorted(components), "critical_T": term}
            for components, term in mixing.ternary_critical_T.items()
        ],
        "blends": [
            {"name": name, "count": len(shares), "components": list(shares), "mass_fractions": list(shares.values())}
            for name, shares in records.blends.items()
        ],
    }


def mixing_members(records: Records) -> Members:
    return {"gas_constant": records.mixing.gas_constant, "limits": records.mixing.limits._asdict()}


def catalog_source(folder: Path) -> str:
    """The C that defines the catalogue of a folder of data files. It follows an #include of setup/catalog.h."""
    records = data_folder.read_all(folder)
    definitions, members = [], []
    for array, entries in array_members(records).items():
        record = RECORD_OF_ARRAY[array]
        if entries:
            lines = "".join(f"    {braced(entry, '    ')},\n" for entry in entries)
            definitions.append(f"static const hfc_{record}_record built_{array}[] = {{\n{lines}}};")
            members.append(f".{array} = built_{array}, .{record}_count = {len(entries)}")
    members.append(f".mixing = {braced(mixing_members(records), '    ')}")
    definitions += [
        "const hfc_catalog hfc_built_catalog = {\n" + "".join(f"    {member},\n" for member in members) + "};",
        f"const char hfc_built_digest[] = {string_literal(data_folder.digest(folder))};",
        f"const char hfc_version[] = {string_literal(VERSION)};",
    ]
    return "\n\n".join(definitions) + "\n"
