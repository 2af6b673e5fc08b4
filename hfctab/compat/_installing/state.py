"""The replacement for CoolProp's AbstractState."""

import copy
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, NoReturn

from hfctab._base.errors import PropertyError
from hfctab.compat._installing import choice
from hfctab.compat._installing.changed_data import warn_of_changes
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.own_state import OwnState
from hfctab.compat._installing.seam import both_refuse, coolprop_fractions, seam_of
from hfctab.compat._installing.spellings import is_unknown_blend, own_name
from hfctab.compat._installing.twin import Inputs, Settings, Twin
from hfctab.compat._keys import MissingFeature
from hfctab.compat._substance import TABULAR_BACKENDS

# The pickles of earlier releases name this class in this module.
_OwnState = OwnState

_Original = coolprop.AbstractState
_OWN_ATTRIBUTES = ("_given", "_own", "_twin", "_answering", "_was_refused")

# hfctab has these methods too, but a program expects CoolProp's words.
_DESCRIPTIONS = ("name", "fluid_names", "backend_name", "fluid_param_string", "has_melting_line")

# After one of these, the state is of a model that hfctab does not have.
_MODEL_CHANGES = (
    *("set_binary_interaction_double", "set_binary_interaction_string", "apply_simple_mixing_rule"),
    *("change_EOS", "set_fluid_parameter_double", "set_cubic_alpha_C"),
)


class _Refusing:
    """Stands in for hfctab's state of a blend such as R454B, whose data have been changed in CoolProp."""

    def __getattr__(self, name: str) -> NoReturn:
        raise MissingFeature(name)


class _CountsOriginals(type):
    def __instancecheck__(cls, instance: Any) -> bool:
        return cls.__subclasscheck__(type(instance))

    def __subclasscheck__(cls, kind: type) -> bool:
        return super().__subclasscheck__(kind) or (cls is AbstractState and issubclass(kind, _Original))


class AbstractState(metaclass=_CountsOriginals):
    """Gives each call to hfctab's state, and what that refuses to CoolProp's, on hfctab's zero of h and s.

    For a fluid or a composition that hfctab does not cover, CoolProp's state gets every call as it is.
    """

    _given: tuple[str, str]
    _own: OwnState | None  # None means that hfctab cannot answer, whatever the fractions.
    _twin: Twin
    _answering: Any  # This gets each call first.
    _was_refused = False  # This tells of the last update.

    def __new__(cls, backend: str, fluid: str, *others: Any, **keywords: Any) -> Any:
        # As in CoolProp, the state is made here, so a subclass need not call __init__.
        chosen = choice.choice_for(f"{backend}::{fluid}")
        if cls is AbstractState and not chosen:
            return _Original(backend, fluid)
        self = super().__new__(cls)
        self._given = backend, fluid
        if chosen:
            own = OwnState("HEOS", chosen.text)
            self._twin = _twin_of(own, backend, chosen.text)
            self._own = own if chosen.is_answered else None
        else:
            self._own, self._twin = None, Twin(backend, fluid, (), Settings())
        self._choose_answering()
        return self

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        """There for the subclasses that do call it."""

    def __repr__(self) -> str:
        return f"AbstractState{self._given!r}"

    def _choose_answering(self) -> None:
        settings = self._twin.settings
        if self._own and (settings.substance or not settings.fractions):
            self._answering = self._own
        else:
            self._answering = _Refusing() if settings.substance else self._twin.made()

    @property
    def _is_coolprops(self) -> bool:
        return isinstance(self._answering, _Original)

    def _leave_to_coolprop(self, settings: Settings) -> None:
        """If CoolProp is not answering yet, its state first goes to where hfctab's was."""
        if not self._is_coolprops:
            with suppress(ValueError):
                self._twin.placed()
        self._twin.change_settings(settings)
        self._choose_answering()

    def _coolprops_state(self) -> Any:
        """CoolProp's own state, where this one is."""
        return self._answering if self._is_coolprops else self._twin.placed(self._easier_inputs())

    def _easier_inputs(self) -> Inputs | None:
        return self._own.easier_inputs() if self._own else None

    def _hand_on(self, refusal: Exception, ask: Callable[[], Any]) -> Any:
        """What CoolProp gives for a call that hfctab has refused."""
        try:
            return ask()
        except PropertyError as error:
            raise error from None
        except ValueError as error:
            raise (error if isinstance(refusal, MissingFeature) else both_refuse(refusal, error)) from None

    # Copies

    def __reduce__(self) -> tuple[Any, ...]:
        return object.__new__, (type(self),), self.__getstate__()

    def __getstate__(self) -> dict[str, Any]:
        """It shares nothing that changes, so that even a shallow copy is a state of its own."""
        return {
            "given": self._given,
            "own": copy.copy(self._own),
            "twin": self._twin.to_plain(),
            "attributes": {name: value for name, value in vars(self).items() if name not in _OWN_ATTRIBUTES},
        }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if "_answering" in stored:
            # A pickle of an earlier release holds the attributes themselves, and __new__ has made a twin for it.
            own = stored["_answering"]
            vars(self).update(stored, _own=own)
            settings = self._twin.settings = _settings_of(own, Settings())
            with suppress(PropertyError):
                self._twin.inputs = coolprop.DmolarT_INPUTS, own.rhomolar(), own.T(), settings
            return
        self._given, self._own, self._twin = stored["given"], stored["own"], Twin.from_plain(stored["twin"])
        vars(self).update(stored["attributes"])
        self._choose_answering()
        if self._is_coolprops:
            with suppress(ValueError):
                self._twin.placed()

    # The state

    def update(self, pair: int, value1: float, value2: float) -> None:
        twin = self._twin
        twin.inputs = pair, value1, value2, twin.settings
        if self._was_refused and self._updates_past_hfctab(pair, value1, value2):
            return
        try:
            self._answering.update(pair, value1, value2)
        except (PropertyError, TypeError) as refusal:
            if self._is_coolprops:
                raise
            self._was_refused = True
            self._hand_on(refusal, twin.placed)

    def _updates_past_hfctab(self, *inputs: Any) -> bool:
        """After one refusal more are likely, and hfctab takes longer to word one than CoolProp takes to answer."""
        with suppress(ValueError, TypeError):
            if self._own is self._answering and self._own and self._own.surely_fails(*inputs):
                self._own.clear()
                self._twin.placed()
                return True
        self._was_refused = False
        return False

    def update_nogil(self, input_pair: int, value1: float, value2: float) -> None:
        if self._is_coolprops:
            self._twin.inputs = input_pair, value1, value2, self._twin.settings
            self._answering.update_nogil(input_pair, value1, value2)
        else:
            AbstractState.update(self, input_pair, value1, value2)

    def update_QT_pure_superanc(self, Q: float, T: float) -> None:
        if self._is_coolprops:
            self._twin.inputs = coolprop.QT_INPUTS, Q, T, self._twin.settings
            self._answering.update_QT_pure_superanc(Q, T)
        else:
            AbstractState.update(self, coolprop.QT_INPUTS, Q, T)

    def update_with_guesses(self, pair: int, value1: float, value2: float, guesses: Any) -> None:
        """CoolProp comes first here, since the guesses may choose a state that hfctab would not."""
        if self._own:
            self._own.clear()
        try:
            self._twin.update_with_guesses(pair, value1, value2, guesses)
        except ValueError:
            if self._is_coolprops:
                raise
            AbstractState.update(self, pair, value1, value2)

    def set_T(self, T: float) -> None:
        self._coolprops_state().set_T(T)
        if self._own:
            self._own.clear()

    def clear(self) -> bool:
        if self._own:
            self._own.clear()
        self._twin.clear()
        return True

    def specify_phase(self, phase: int) -> None:
        settings = self._twin.settings._replace(phase=int(phase))
        if self._own:
            self._own.specify_phase(phase)
        if self._is_coolprops:
            self._twin.change_settings(settings)
        self._twin.settings = settings

    def unspecify_phase(self) -> None:
        AbstractState.specify_phase(self, coolprop.iphase_not_imposed)

    # The fluid

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        self._set_fractions("set_mole_fractions", fractions)

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        self._set_fractions("set_mass_fractions", fractions)

    def set_volu_fractions(self, fractions: Sequence[float]) -> None:
        self._set_fractions("set_volu_fractions", fractions)

    def _set_fractions(self, setter: str, fractions: Sequence[float]) -> None:
        """hfctab covers some mixtures only in part, so each composition decides anew who answers."""
        own, settings, fractions = self._own, self._twin.settings, tuple(map(float, fractions))
        if settings.substance and not settings.substance.is_mixture:
            if len(fractions) != 1 or setter == "set_volu_fractions":
                raise PropertyError(f"{self._given[1]} counts as one fluid, so it takes 1 fraction, by mass or by mole")
            return
        if own:
            with suppress(PropertyError):
                getattr(own, setter)(fractions)
                self._twin.settings, self._answering = _settings_of(own, settings), own
                choice.note_composition(own.fluid_names(), is_answered=True)
                return
        self._leave_to_coolprop(settings._replace(substance=None, fractions=(setter, fractions)))
        if own:
            choice.note_composition(own.fluid_names(), is_answered=False)

    def _change_model(self, name: str, *arguments: Any) -> None:
        settings = self._twin.settings
        if name == "set_binary_interaction_double" and self._own:
            with suppress(ValueError, TypeError):
                # CoolProp's own plots copy a state's parameters to another, which changes nothing.
                if self._twin.made().get_binary_interaction_double(*arguments[:-1]) == arguments[-1]:
                    return
        self._twin.change_model(name, arguments)
        if self._own:
            names, self._own = self._own.fluid_names(), None
            # A blend that CoolProp has only as a mixture still needs its Q and its zero to be translated.
            self._leave_to_coolprop(settings if is_unknown_blend(names[0]) else settings._replace(substance=None))
            warn_of_changes(_changed_by(arguments, names))

    def build_phase_envelope(self, level: str = "") -> None:
        if self._is_coolprops:
            self._answering.build_phase_envelope(level)
        else:
            self._twin.envelope_level = level

    def get_phase_envelope_data(self) -> Any:
        """CoolProp's envelope has more columns than hfctab's, so it comes first."""
        if self._is_coolprops:
            return self._answering.get_phase_envelope_data()
        return self._twin.envelope_data() or self._answering.get_phase_envelope_data()

    def fast_evaluate(self, *arguments: Any, **keywords: Any) -> None:
        if substance := self._twin.settings.substance:
            seam_of(substance).check_quantity("fast_evaluate")
        state = self._answering if self._is_coolprops else self._twin.on_given_backend()
        state.fast_evaluate(*arguments, **keywords)


def _twin_of(own: OwnState, backend: str, text: str) -> Twin:
    backend = backend if backend in TABULAR_BACKENDS else "HEOS"
    names = tuple(own.fluid_names())
    if text.endswith(".mix") and choice.is_predefined(text):
        return Twin(backend, text, names, Settings(own.substance))
    components = coolprop_fractions(own.substance) if own.substance else names
    return Twin(backend, "&".join(components), names, _settings_of(own, Settings()))


def _settings_of(own: OwnState, earlier: Settings) -> Settings:
    """The settings that give CoolProp's state the composition of hfctab's."""
    fractions = tuple(coolprop_fractions(own.substance).values()) if own.substance else ()
    return Settings(own.substance, ("set_mole_fractions", fractions) if len(fractions) > 1 else None, earlier.phase)


def _changed_by(arguments: tuple[Any, ...], names: list[str]) -> list[tuple[str, ...]]:
    """The pair that a change of the model names first, by places or by CAS numbers. Otherwise all that there is."""
    with suppress(PropertyError, IndexError):
        return [tuple(own_name(key) if isinstance(key, str) else names[key] for key in arguments[:2])]
    return [*combinations(names, 2)] or [tuple(names)]


def _forwarding(name: str) -> Callable[..., Any]:
    def forward(self: AbstractState, *arguments: Any, **keywords: Any) -> Any:
        try:
            return getattr(self._answering, name)(*arguments, **keywords)
        except PropertyError as refusal:
            return self._hand_on(refusal, lambda: self._twin.ask(name, arguments, self._easier_inputs()))

    return forward


def _describing(name: str) -> Callable[..., Any]:
    def describe(self: AbstractState, *arguments: Any) -> Any:
        substance = self._twin.settings.substance
        if substance and is_unknown_blend(substance.names[0]):
            return getattr(self._own or OwnState("HEOS", substance.names[0]), name)(*arguments)
        return getattr(self._twin.made(), name)(*arguments)

    return describe


def _changing_model(name: str) -> Callable[..., None]:
    return lambda self, *arguments: self._change_model(name, *arguments)


def _add_methods() -> None:
    """Every method of the installed CoolProp's class is there, so no list of them is kept."""
    for name in dir(_Original):
        if not name.startswith("_") and name not in vars(AbstractState):
            make = _describing if name in _DESCRIPTIONS else _changing_model if name in _MODEL_CHANGES else _forwarding
            method = make(name)
            method.__name__, method.__doc__ = name, getattr(_Original, name).__doc__
            setattr(AbstractState, name, method)


_add_methods()


def taking_a_state(method: Callable[..., Any]) -> Callable[..., Any]:
    """The replacement for a compiled method of another class, whose one argument must be CoolProp's own state."""

    def replacement(self: Any, AS: Any) -> Any:
        is_replaced = isinstance(AS, AbstractState) and not isinstance(AS, _Original)
        return method(self, AS._coolprops_state() if is_replaced else AS)  # noqa: SLF001

    return replacement
