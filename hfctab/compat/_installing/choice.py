"""Which of CoolProp's fluid strings hfctab answers, and how it spells them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import Any, NamedTuple

from hfctab._base.errors import PropertyError
from hfctab._base.kernel import HFC
from hfctab._eos import catalog
from hfctab._eos.composition import Composition
from hfctab.compat._installing.changed_data import has_changed
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.spellings import is_unknown_blend, own_name
from hfctab.compat._installing.warn import warn_once
from hfctab.compat._substance import TABULAR_BACKENDS, components_of, composition_of_text

# A state's `backend_name` is a name of HEOS too, and programs make further states from it.
_BACKENDS = {"HEOS", "?", "", "HelmholtzEOSBackend", "HelmholtzEOSMixtureBackend", *TABULAR_BACKENDS}
_MIX = re.compile(r"(?i)\.mix$")

_chosen: set[str] = set()
_is_suspended = ContextVar("is_suspended", default=False)

# By the components of a mixture: whether hfctab answered the first composition that was asked for.
_was_answered: dict[frozenset[str], bool] = {}


class Choice(NamedTuple):
    """A fluid string that is not simply left to CoolProp."""

    text: str  # The text is spelt as hfctab reads it, without a backend.
    is_answered: bool = True  # Otherwise CoolProp answers all, but needs the name, Q and the zero to be translated.


def choose(fluids: Iterable[str] | None) -> None:
    """None chooses every fluid. An unknown name raises PropertyError, and changes nothing."""
    names = catalog.fluid_names() if fluids is None else [own_name(_MIX.sub("", name.strip())) for name in fluids]
    _chosen.clear()
    _chosen.update(names)
    _was_answered.clear()
    forget_choices()


def is_installed() -> bool:
    return bool(_chosen)


def forget_choices() -> None:
    _choice.cache_clear()
    _predefined_fractions.cache_clear()


@contextmanager
def suspended() -> Iterator[None]:
    """Leaves to CoolProp whatever this thread asks for in the meantime."""
    token = _is_suspended.set(True)
    try:
        yield
    finally:
        _is_suspended.reset(token)


def choice_for(text: Any, basis: str = "mole") -> Choice | None:
    """None unless the string names a backend and a fluid that hfctab covers, and that the user has chosen."""
    return _choice(text, basis) if isinstance(text, str) and not _is_suspended.get() else None


def note_composition(components: Sequence[str], is_answered: bool) -> None:
    """Warns when the compositions of one mixture have come to both libraries."""
    mixture = frozenset(components)
    if _was_answered.setdefault(mixture, is_answered) != is_answered:
        warn_once(
            [mixture],
            f"hfctab covers only some of the compositions of {'&'.join(components)} that the program uses, and "
            "CoolProp answers the others, so results may jump between them, most of all viscosity and conductivity; "
            "to keep to CoolProp, give install() a list of fluids that leaves one of these out",
        )


def without_backends(text: str) -> str:
    """The fluid of a string whose backend hfctab stands in for. Any other backend raises PropertyError."""
    *backends, name = text.split("::")
    if not _BACKENDS.issuperset(backends):
        raise PropertyError(f"the backend of {text!r} is not supported")
    return name


def is_predefined(text: str) -> bool:
    return _predefined_fractions(text) is not None


@lru_cache(maxsize=256)
def _predefined_fractions(text: str) -> dict[str, float] | None:
    """The mole fractions that CoolProp has for a name such as "R410A.mix", if it has that mixture."""
    try:
        state = coolprop.AbstractState("HEOS", text)
    except ValueError:
        return None
    return dict(zip(map(own_name, state.fluid_names()), state.get_mole_fractions(), strict=True))


@lru_cache(maxsize=1024)
def _choice(text: str, basis: str) -> Choice | None:
    try:
        name = without_backends(text)
        if "&" in name:
            return _of_components(name, basis)
        if _MIX.search(name):
            return _of_predefined(name)
        # CoolProp ignores the fraction of a single fluid.
        return _of_bare_name(own_name(re.sub(r"\[[\d.]+\]$", "", name)))
    except PropertyError:
        return None


def _of_bare_name(name: str) -> Choice | None:
    if name not in _chosen or has_changed([name]):
        return None
    # A pseudo-pure fluid of CoolProp's makes no use of pairs.
    return Choice(name, not (is_unknown_blend(name) and has_changed(Composition.of(name).components)))


def _of_predefined(text: str) -> Choice | None:
    blend = Composition.of(_MIX.sub("", text), "mole")
    if blend.name not in _chosen or len(blend.components) == 1 or has_changed(blend.components):
        return None
    # A program may have defined another mixture under this name.
    own = dict(zip(blend.components, blend.fractions, strict=True))
    theirs = _predefined_fractions(text) or own
    if any(abs(own.get(name, 0) - theirs.get(name, 0)) > HFC.FRACTION_TOLERANCE for name in own | theirs):
        return None
    return Choice(f"{blend.name}.mix")


def _of_components(text: str, basis: str) -> Choice | None:
    parts = [part.strip().partition("[") for part in text.split("&")]
    components = components_of("&".join(own_name(name) for name, _, _ in parts))
    if not _chosen.issuperset(components) or has_changed(components):
        return None
    respelt = "&".join(name + bracket + rest for name, (_, bracket, rest) in zip(components, parts, strict=True))
    if "[" in respelt:
        try:
            composition_of_text(respelt, basis)
        except PropertyError:
            note_composition(components, is_answered=False)
            return None
        note_composition(components, is_answered=True)
    return Choice(respelt)
