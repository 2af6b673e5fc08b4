"""The tables that are installed with the package. The files in their folder are the only list of them.

A fluid's table has the fluid's name, and a mixture's has its components joined by hyphens.
"""

from functools import cache
from pathlib import Path
from typing import Any

from hfctab._base.spelling import natural_order
from hfctab._eos import catalog
from hfctab._eos.composition import Composition
from hfctab._eos.model import Model
from hfctab._tables.container import installed_contents
from hfctab._tables.fluid_table import FluidTable
from hfctab._tables.mixture_table import MixtureTable
from hfctab._tables.stored import StoredTable, blaming


@cache
def shipped_folder() -> Path:
    from importlib.util import find_spec

    # An editable install keeps the folder outside the package's own.
    spec = find_spec("hfctab.tables")
    elsewhere = (spec and spec.submodule_search_locations) or ()
    places = [Path(__file__).parent.parent / "tables", *map(Path, elsewhere)]
    return next((place for place in places if place.is_dir()), places[0])


@cache
def _file_names() -> list[str]:
    return sorted((path.stem for path in shipped_folder().glob("*.nc")), key=natural_order)


def shipped_fluids() -> list[str]:
    """The named fluids that have a table of their own."""
    return [name for name in catalog.fluid_names() if name in _file_names()]


def shipped_mixtures() -> list[tuple[str, ...]]:
    """The components of each mixture's table."""
    candidates = [tuple(name.split("-")) for name in _file_names() if "-" in name]
    return [components for components in candidates if set(components) <= set(catalog.pure_fluids())]


@cache
def open_shipped(kind: type[StoredTable], name: str) -> Any:
    path = shipped_folder() / f"{name}.nc"
    with blaming(path), installed_contents(path) as contents:
        table = kind(contents)
    table.is_shipped = True
    return table


def fluid_table_name(composition: Composition) -> str | None:
    """The name of the shipped table of this very composition, however it was given, if there is one."""
    is_named = composition.name in catalog.fluid_names()
    candidates = [name for name in shipped_fluids() if name == composition.name or not is_named]
    return next((name for name in candidates if Composition.of(name).matches(composition)), None)


def mixture_table_name(components: tuple[str, ...]) -> str | None:
    """The name of the smallest shipped mixture's table that holds all of the components, if there is one."""
    # A pure fluid may have another gas constant than its blends, and is then not their limit.
    if Model(components).gas_constant != catalog.mixing_record().gas_constant:
        return None
    holding = [mixture for mixture in shipped_mixtures() if set(components) <= set(mixture)]
    smallest = min(holding, key=len, default=None)
    return "-".join(smallest) if smallest else None


def _unless_stale(table: Any) -> Any:
    """A shipped table that was built from other coefficients than the data files now have would contradict them."""
    return None if table.model.own else table


def shipped_fluid_table(composition: Composition) -> FluidTable | None:
    name = None if composition.model.own else fluid_table_name(composition)
    return _unless_stale(open_shipped(FluidTable, name)) if name else None


def shipped_mixture_table(components: tuple[str, ...]) -> MixtureTable | None:
    name = mixture_table_name(components)
    return _unless_stale(open_shipped(MixtureTable, name)) if name else None
