"""Making hfctab's engine TESPy's default for hfctab's fluids.

TESPy takes seconds to import, so it is not imported here. Its connections are changed when a program imports them.
"""

import math
import sys
from collections.abc import Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from hfctab._base.errors import PropertyError
from hfctab._base.names import Phase
from hfctab.compat._installing.choice import choice_for, suspended
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.seam import both_refuse, seam_of
from hfctab.compat._substance import Substance, substance_of

_MODULE = "tespy.connections.connection"

# The engine reads a state of CoolProp's by these keys, and turns its phases into hfctab's.
_KEYS = {"T": "T", "p": "P", "rho": "D", "h": "H", "s": "S", "q": "Q", "viscosity": "V", "conductivity": "L"}
_PHASES = {
    coolprop.iphase_twophase: Phase.TWO_PHASE,
    **dict.fromkeys((coolprop.iphase_liquid, coolprop.iphase_supercritical_liquid), Phase.LIQUID),
    **dict.fromkeys((coolprop.iphase_gas, coolprop.iphase_supercritical_gas), Phase.VAPOR),
}


def _state_of_coolprop(substance: Substance, inputs: dict[str, float], refusal: PropertyError) -> SimpleNamespace:
    """A state that hfctab has refused, with the attributes that the engine reads."""
    keys = _KEYS | {"q": "Qmass"} if substance.is_mixture else _KEYS
    (name1, first), (name2, second) = ((keys[name], np.array([value], float)) for name, value in inputs.items())
    try:
        (found,) = seam_of(substance).outputs([*keys.values(), "Phase"], name1, first, name2, second)
    except ValueError as error:
        raise both_refuse(refusal, error) from None
    *values, phase = np.where(np.isfinite(found), found, math.nan).tolist()
    state = SimpleNamespace(**dict(zip(keys, values, strict=True)), phase=_PHASES.get(phase, Phase.SUPERCRITICAL))
    if math.isnan(state.T + state.p + state.rho + state.h + state.s):
        raise refusal
    state.q_extended = state.q = state.q if state.phase == Phase.TWO_PHASE else math.nan
    return state


def _is_for_engine(fluid: str, back_end: str | None) -> bool:
    name, _, basis = fluid.partition("|")
    if "[" in name and basis not in ("mass", "molar"):
        return False
    text, basis = f"{back_end or 'HEOS'}::{name}", "mass" if basis == "mass" else "mole"
    choice = choice_for(text, basis)
    if not (choice and choice.is_answered):
        return False
    try:
        substance_of(text, basis)
    except PropertyError:
        return False  # The engine knows only hfctab's own spellings.
    return True


def _change_connections(module: ModuleType) -> None:
    from hfctab.compat.tespy import Engine

    original = module.Connection._create_fluid_wrapper  # noqa: SLF001

    def create_fluid_wrapper(connection: Any) -> None:
        fluids = connection.fluid
        # Several fluids on one connection are an ideal mixture of gases, such as flue gas, whose CO2 is mostly too hot.
        if len(fluids.val) == 1:
            (fluid,) = fluids.val
            if fluid not in fluids.engine and _is_for_engine(fluid, fluids.back_end.get(fluid)):
                fluids.engine[fluid] = Engine
        # Whatever has not got our engine is to be CoolProp's own.
        with suspended():
            original(connection)
        for wrapper in fluids.wrapper.values():
            if isinstance(wrapper, Engine):
                wrapper._hand_on_to(_state_of_coolprop)  # noqa: SLF001

    create_fluid_wrapper.original = original  # type: ignore[attr-defined]
    module.Connection._create_fluid_wrapper = create_fluid_wrapper  # noqa: SLF001


class _AfterImport(MetaPathFinder):
    """Finds TESPy's connections as Python would, and changes them as soon as they have been run."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == _MODULE else None
        if spec and spec.loader:
            run = spec.loader.exec_module

            def run_and_change(module: ModuleType) -> None:
                run(module)
                _change_connections(module)

            spec.loader.exec_module = run_and_change  # type: ignore[method-assign]
        return spec


_FINDER = _AfterImport()


def switch_on() -> None:
    if _MODULE in sys.modules:
        _change_connections(sys.modules[_MODULE])
    else:
        sys.meta_path.insert(0, _FINDER)


def switch_off() -> None:
    if _FINDER in sys.meta_path:
        sys.meta_path.remove(_FINDER)
    if _MODULE in sys.modules:
        connection = sys.modules[_MODULE].Connection
        method = connection._create_fluid_wrapper  # noqa: SLF001
        connection._create_fluid_wrapper = getattr(method, "original", method)  # noqa: SLF001
