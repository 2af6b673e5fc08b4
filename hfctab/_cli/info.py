"""`hfctab info`: the installation, a fluid, and its table."""

import json
from typing import Annotated, Any

import typer

import hfctab
from hfctab import Fluid, Mixture
from hfctab._api.internals import internals_of
from hfctab._base.kernel import kernel
from hfctab._cli.fluids import load_fluid_or_mixture
from hfctab._tables.container import FORMAT_VERSION
from hfctab._tables.mixture_table import MixtureTable
from hfctab._tables.shipped import shipped_folder


def _installation() -> dict[str, Any]:
    return {
        "version": hfctab.__version__,
        "file format": FORMAT_VERSION,
        "instruction set": kernel.paths()[-1],
        "tables": ", ".join(sorted(path.stem for path in shipped_folder().glob("*.nc"))),
        "tables folder": str(shipped_folder()),
    }


def _mixture(table: MixtureTable) -> dict[str, Any]:
    layout, description = table.layout, table.description
    return {
        "table": {
            "components": "/".join(table.model.components),
            "T_min, K": layout.T.low,
            "T_max, K": layout.T.high,
            "p_max, Pa": layout.p_max,
            "tolerance": table.tolerance,
        },
        "worst certified errors": description["worst_errors"],
    }


def _fluid(fluid: Fluid | Mixture) -> dict[str, Any]:
    table, mixture_table = internals_of(fluid).table, internals_of(fluid).mixture_table
    shared = _mixture(mixture_table) if mixture_table else {}
    facts: dict[str, Any] = {"name": fluid.name}
    if internals_of(fluid).model.own:
        facts["model"] = "the file's own, which is not that of this version; build the table again to change it"
    if isinstance(fluid, Mixture):
        return facts | shared
    facts |= {
        f"{fluid.basis} fractions": dict(zip(fluid.components, fluid.fractions, strict=True)),
        "molar mass, kg/mol": fluid.molar_mass,
        "critical point": dict(zip(("T, K", "p, Pa", "rho, kg/m3"), fluid.critical, strict=True)),
    }
    if table is None:
        return facts | shared
    layout, description = table.layout, table.description
    p_low, p_high = (float(f"{p:.5g}") for p in layout.pressure_range)
    return facts | {
        "table": {
            "T_min, K": layout.T_min,
            "T_max, K": layout.T_max,
            "p_min, Pa": p_low,
            "p_max, Pa": p_high,
            "tolerance": table.tolerance,
            "cells": sum(layout.band_of(name).cells * region.cells for name, region in layout.regions.items()),
            "uncertified cells": table.uncertified_cells,
        },
        "worst certified errors": description["worst_errors"],
    }


def _show(facts: dict[str, Any], indent: str = "") -> None:
    for name, value in facts.items():
        text = "" if isinstance(value, dict) else f"{value:.8g}" if isinstance(value, float) else value
        print(f"{indent + name:<25} {text}".rstrip())
        if isinstance(value, dict):
            _show(value, indent + "  ")


def info(
    fluid: Annotated[
        str | None,
        typer.Argument(metavar="[FLUID]", help="A name, mass fractions, a mixture's components or a table file."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Describe a fluid and its table or, without one, the installation.

    Example: hfctab info R410A
    """
    facts = _installation() if fluid is None else _fluid(load_fluid_or_mixture(fluid))
    if as_json:
        print(json.dumps(facts, indent=2))
    else:
        _show(facts)
