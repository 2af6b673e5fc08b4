"""The replacements for CoolProp's functions that change it for the whole process.

Each lets CoolProp make the change, and then finds out what that means for hfctab.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import wraps
from typing import Any

from hfctab._base.errors import PropertyError
from hfctab.compat import _props
from hfctab.compat._installing import adopting, changed_data, choice, spellings, twin
from hfctab.compat._installing.functions import in_order
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.seam import seam_of
from hfctab.compat._installing.warn import forget_warnings


def forget_findings() -> None:
    """While hfctab was not installed, a program may have changed anything."""
    spellings.forget_spellings()
    changed_data.forget_pairs()
    seam_of.cache_clear()
    forget_warnings()


@contextmanager
def changing_coolprop() -> Iterator[None]:
    """A state that exists keeps the data that it was made with, as in CoolProp. Later calls get the new ones."""
    twin.make_all()
    try:
        yield
    finally:
        choice.forget_choices()
        seam_of.cache_clear()


@contextmanager
def _changing_pairs() -> Iterator[None]:
    with changing_coolprop(), changed_data.watching_pairs():
        yield


@contextmanager
def _changing_fluids() -> Iterator[None]:
    with _changing_pairs(), changed_data.watching_fluids():
        yield
    spellings.forget_spellings()
    adopting.adopt_all()


def _setter(name: str, change: Callable[[], AbstractContextManager[None]]) -> Callable[..., Any]:
    original = getattr(coolprop, name)

    @wraps(original)
    def replacement(*arguments: Any, **keywords: Any) -> Any:
        with change() if choice.is_installed() else nullcontext():
            return original(*arguments, **keywords)

    return replacement


def _reference_setter(name: str) -> Callable[..., None]:
    original = getattr(coolprop, name)

    @wraps(original)
    def replacement(*arguments: Any, **keywords: Any) -> None:
        given = in_order(_props.set_reference_state, arguments, keywords) if keywords else arguments
        fluid = _named_fluid(given[0]) if given and choice.is_installed() else None
        if not fluid:
            original(*arguments, **keywords)
        elif spellings.is_unknown_blend(fluid):
            _props.set_reference_state(fluid, *given[1:])
        else:
            with changing_coolprop():
                original(fluid, *given[1:])
                has_own_state = len(given) > 2
                adopting.adopt_reference(fluid, *(given[1:3] if has_own_state else ()))

    return replacement


def _named_fluid(text: Any) -> str | None:
    """hfctab's name of the fluid. One that the user has not chosen counts too, as a part of the chosen blends."""
    with suppress(PropertyError):
        return spellings.own_name(choice.without_backends(text)) if isinstance(text, str) else None
    return None


_CHANGES = {
    "add_fluids_as_JSON": _changing_fluids,
    "apply_simple_mixing_rule": _changing_pairs,
    "set_departure_functions": _changing_pairs,
    "set_interaction_parameters": _changing_pairs,
    "set_mixture_binary_pair_data": _changing_pairs,
    "set_predefined_mixtures": changing_coolprop,
}
_REFERENCE_SETTERS = ("set_reference_state", "set_reference_stateS", "set_reference_stateD")

REPLACEMENTS = {name: _setter(name, change) for name, change in _CHANGES.items() if hasattr(coolprop, name)}
REPLACEMENTS |= {name: _reference_setter(name) for name in _REFERENCE_SETTERS if hasattr(coolprop, name)}
