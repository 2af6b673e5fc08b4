"""The private names that the pickles of release 0.1.0 refer to. Nothing else may use them.

Those pickles name functions and classes in modules that no longer exist. `register` puts a stand-in for each such
module where pickle looks for it. Today's pickles hold only public names, so this list never grows.
"""

import sys
from types import ModuleType, SimpleNamespace
from typing import Any

from hfctab._api.array_state import ArrayState
from hfctab._api.fluid import Envelope, Fluid, assemble_fluid, exact_fluid
from hfctab._api.function import bind
from hfctab._api.mixture import Mixture, assemble_mixture
from hfctab._api.state import State
from hfctab._eos.composition import Composition
from hfctab._eos.guide import CriticalPoint
from hfctab._eos.model import Model
from hfctab._tables.fluid_table import FluidTable
from hfctab._tables.mixture_table import MixtureTable
from hfctab._tables.shipped import open_shipped
from hfctab._tables.stored import OtherKindError, table_from_image


def _is_usable(table: Any) -> bool:
    """A pickle names a shipped table, and one that no longer has the data's coefficients is left out."""
    return table is not None and not (table.is_shipped and table.model.own)


def _model(components: tuple[str, ...], *_: Any) -> tuple[str, ...]:
    """A model may be that of a table file, which comes beside it. So only its components are kept."""
    return components


def _model_beside(table: Any, components: tuple[str, ...]) -> Model:
    return Model(components, own=table.model.own if _is_usable(table) else "")


def _fluid(old: SimpleNamespace, reference: str, table: Any, is_exact: bool, components: tuple[str, ...]) -> Fluid:
    composition = Composition(old.name, _model_beside(table, components), old.fractions, old.basis)
    if is_exact:
        return exact_fluid(composition, reference)
    return assemble_fluid(composition, reference, table if _is_usable(table) else None)


def _mixture(components: tuple[str, ...], basis: str, table: MixtureTable | None) -> Mixture:
    usable = table if _is_usable(table) else None
    return assemble_mixture(_model_beside(table, components), basis, usable, is_exact=table is None)


def _array_state(source: Fluid | Mixture, inputs: dict[str, Any], errors: str) -> State:
    return ArrayState.solved(source, inputs, errors, phase=None)


def _point_state(source: Fluid | Mixture, inputs: dict[str, Any]) -> State:
    return source.state(errors="nan", **inputs)


_MODULES: dict[str, dict[str, Any]] = {
    "_composition": {"Composition": SimpleNamespace},
    "_engine": {"CriticalPoint": CriticalPoint},
    "_fluid": {"_assemble": _fluid, "Envelope": Envelope},
    "_function": {"bind": bind},
    "_mixture": {"_assemble": _mixture},
    "_mixture_table": {"MixtureTable": MixtureTable},
    "_model": {"Model": _model},
    "_state": {"_restore": _point_state, "ArrayState": _array_state},
    "_stored": {"_shipped": open_shipped, "_from_image": table_from_image, "OtherKindError": OtherKindError},
    "_table": {"Table": FluidTable},
}


def register() -> None:
    for name, members in _MODULES.items():
        module = ModuleType(f"hfctab.{name}")
        vars(module).update(members)
        sys.modules[module.__name__] = module
