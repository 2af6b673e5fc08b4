"""CoolProp's functions that describe the library and its fluids."""

import re

from hfctab import __version__ as own_version
from hfctab._base.errors import PropertyError
from hfctab._eos import catalog
from hfctab.compat._keys import spellings
from hfctab.compat._substance import without_backend

# The interface and constants are those of this release of CoolProp. Programs choose their calls by it.
VERSION = "8.1.0"

# REFPROP cuts the chemical names of its fluid files to so many letters.
_REFPROP_NAME_LENGTH = 8


def FluidsList() -> list[str]:
    """The names of all pure fluids and named blends."""
    return list(catalog.fluid_names())


def get_global_param_string(parameter: str) -> str:
    """A `parameter` of the library, such as "version". One that is not offered raises PropertyError."""
    values = {
        "version": VERSION,
        "gitrevision": f"hfctab {own_version}",
        "fluids_list": ",".join(FluidsList()),
        "predefined_mixtures": ",".join(f"{name}.mix" for name in catalog.blends()),
        "parameter_list": ",".join(spellings()),
        **dict.fromkeys(("incompressible_list_pure", "incompressible_list_solution", "errstring", "warnstring"), ""),
    }
    values["FluidsList"] = values["fluidslist"] = values["fluids_list"]
    return _chosen(values, parameter, "the library")


def get_fluid_param_string(fluid: str, parameter: str) -> str:
    """A `parameter` of a named `fluid`, such as "aliases" or "CAS". One that is not offered raises PropertyError."""
    name = catalog.fluid_name(re.sub(r"(?i)\.mix$", "", without_backend(fluid)))
    values = {"name": name, "aliases": "", "pure": "false", "formula": "N/A", "REFPROP_name": _refprop_name(name)}
    if name in catalog.pure_fluids():
        record = catalog.fluid_record(name)
        values |= {"aliases": ",".join(record.aliases), "pure": "true"}
        if record.cas:
            values["CAS"] = values["CAS_number"] = record.cas
        if record.formula:
            atoms = re.findall(r"([A-Z][a-z]?)(\d*)", record.formula)
            values["formula"] = "".join(f"{element}_{{{count or 1}}}" for element, count in sorted(atoms))
    for spelling in ("REFPROPName", "REFPROPname"):
        values[spelling] = values["REFPROP_name"]
    return _chosen(values, parameter, name)


def _refprop_name(name: str) -> str:
    """REFPROP calls blends and halocarbons by their numbers, as in R1234ZEE, and other fluids by a chemical name."""
    if name in catalog.pure_fluids():
        record = catalog.fluid_record(name)
        if record.aliases and record.formula and not re.search("F|Cl", record.formula):
            name = record.aliases[0][:_REFPROP_NAME_LENGTH]
    return re.sub(r"[()]", "", name).upper()


def get_aliases(fluid: str) -> list[str]:
    """The other names of a `fluid`."""
    return [alias for alias in get_fluid_param_string(fluid, "aliases").split(",") if alias]


def _chosen(values: dict[str, str], parameter: str, owner: str) -> str:
    if parameter not in values:
        raise PropertyError(f"the parameter {parameter!r} of {owner} is not supported; use one of {', '.join(values)}")
    return values[parameter]
