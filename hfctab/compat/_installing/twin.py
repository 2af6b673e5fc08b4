"""CoolProp's state beside one of hfctab's, for what hfctab cannot answer.

Most programs never need it, and it is slow to make and to update. So it only notes what the program does, and catches
up when it is asked.
"""

import re
from contextlib import suppress
from numbers import Integral
from typing import Any, NamedTuple
from weakref import WeakSet

from hfctab._base.errors import PropertyError
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.seam import NO_OFFSET, Offset, Seam, is_bound_to_zero
from hfctab.compat._references import reference_of
from hfctab.compat._substance import Substance

Inputs = tuple[int, float, float]  # An update takes these arguments.

# These methods tell of the fluid and not of its state, so they need no update.
_OF_THE_FLUID = re.compile(
    r"(has_)?melting_line|saturation_ancillary|(backend_)?name|fluid_\w+|(get|using|build|available)_\w+|ideal_curve"
    r"|\w+_(reducing|critical|critical_points?)|dipole_moment|trivial_keyed_output"
)

# The twins whose state in CoolProp has not been made yet.
_unmade: "WeakSet[Twin]" = WeakSet()


class Settings(NamedTuple):
    """What a program has told a state, apart from its inputs."""

    substance: Substance | None = None  # Numbers are on this one's zero. Without one they are CoolProp's own.
    fractions: tuple[str, tuple[float, ...]] | None = None  # The setter's name comes before its argument.
    phase: int = int(coolprop.iphase_not_imposed)

    def to_plain(self) -> tuple[Any, ...]:
        return self.substance and (self.substance.fluid, self.substance.names), self.fractions, self.phase

    @classmethod
    def from_plain(cls, stored: tuple[Any, ...]) -> "Settings":
        substance, fractions, phase = stored
        return cls(substance and Substance(*substance), fractions, phase)


def make_all() -> None:
    """Makes every twin's state now, since one that is made later would get what a program is about to change."""
    for twin in list(_unmade):
        with suppress(ValueError):
            twin.made()


class Twin:
    """`backend` and `fluid` are as CoolProp takes them. `names` are hfctab's, of the fluid or of its components."""

    def __init__(self, backend: str, fluid: str, names: tuple[str, ...], settings: Settings) -> None:
        # These note what the program has done.
        self._backend, self._fluid = backend, fluid
        self._references = {name: reference_of(name) for name in names}
        self._model_changes: list[tuple[str, tuple[Any, ...]]] = []
        self.settings = settings
        self.inputs: tuple[int, float, float, Settings] | None = None  # The last update had these, and these settings.
        self.envelope_level: str | None = None  # A call of build_phase_envelope with this argument is still to do.

        # These say how far CoolProp's state has caught up.
        self._state: Any = None
        self._state_backend: str | None = None
        self._has_first_zero = True
        self._applied = Settings()
        self._placed_inputs: Any = None
        self._seam: Seam | None = None
        self._offset = NO_OFFSET
        _unmade.add(self)

    def to_plain(self) -> dict[str, Any]:
        """All that a copy needs, as public objects and plain values."""
        return {
            "arguments": (self._backend, self._fluid),
            "references": self._references,
            "model_changes": list(self._model_changes),
            "settings": self.settings.to_plain(),
            "inputs": self.inputs and (int(self.inputs[0]), *self.inputs[1:3], self.inputs[3].to_plain()),
            "envelope_level": self.envelope_level,
        }

    @classmethod
    def from_plain(cls, stored: dict[str, Any]) -> "Twin":
        backend, fluid = stored["arguments"]
        twin = cls(backend, fluid, (), Settings.from_plain(stored["settings"]))
        twin._references, twin._model_changes = stored["references"], stored["model_changes"]
        twin.inputs = stored["inputs"] and (*stored["inputs"][:3], Settings.from_plain(stored["inputs"][3]))
        twin.envelope_level = stored["envelope_level"]
        return twin

    # Catching up

    def made(self) -> Any:
        """CoolProp's state with the present settings, but perhaps not yet with the last inputs.

        Beside hfctab it is of the backend HEOS, since a tabular one would first spend many seconds on its tables.
        """
        backend = "HEOS" if self.settings.substance else self._backend
        if backend != self._state_backend:
            self._state = coolprop.AbstractState(backend, self._fluid)
            self._state_backend, self._applied, self._placed_inputs, self._seam = backend, Settings(), None, None
            self._has_first_zero = all(reference_of(name) == first for name, first in self._references.items())
            _unmade.discard(self)
            for name, arguments in self._model_changes:
                getattr(self._state, name)(*arguments)
        if not (self._has_first_zero or self.settings.substance):
            raise PropertyError(
                f"this state of {self._fluid} is from before a change of reference state, and CoolProp cannot "
                "answer on the earlier zero; make a new state"
            )
        self._apply(self.settings)
        return self._state

    def placed(self, easier: Inputs | None = None) -> Any:
        """CoolProp's state at the last inputs. `easier` are others of the same state, which are tried first."""
        state = self.made()
        self._build_envelope()
        if self.inputs is None or self.inputs is self._placed_inputs:
            return state
        pair, first, second, settings = self.inputs
        self._apply(settings)
        try:
            if not (easier and self._can_update(settings.substance, *easier)):
                self._update(settings.substance, pair, first, second)
        finally:
            self._apply(self.settings)
        self._placed_inputs = self.inputs
        return state

    def _apply(self, settings: Settings) -> None:
        if settings.fractions and settings.fractions != self._applied.fractions:
            setter, fractions = settings.fractions
            getattr(self._state, setter)(fractions)
        if settings.phase != self._applied.phase:
            self._impose(settings.phase)
        self._applied = settings

    def _impose(self, phase: int) -> None:
        if phase == coolprop.iphase_not_imposed:
            self._state.unspecify_phase()
        else:
            self._state.specify_phase(phase)

    def _build_envelope(self) -> None:
        """CoolProp's updates of a mixture make use of an envelope. hfctab needs none, so a failure is no error."""
        if self.envelope_level is not None:
            level, self.envelope_level = self.envelope_level, None
            self._placed_inputs = None
            with suppress(ValueError):
                self._state.build_phase_envelope(level)

    def _seam_of(self, substance: Substance) -> Seam:
        """It is measured on this very state, whose zero may be older than that of CoolProp's functions."""
        if self._seam is None or self._seam.substance is not substance:
            self._seam = Seam(substance, self._state)
            self._impose(self._applied.phase)
            self._placed_inputs = None
        return self._seam

    def _can_update(self, *arguments: Any) -> bool:
        try:
            self._update(*arguments)
        except ValueError:
            return False
        return True

    def _update(self, substance: Substance | None, pair: int, first: float, second: float, *guesses: Any) -> None:
        update = self._state.update_with_guesses if guesses else self._state.update
        self._placed_inputs, self._offset = None, NO_OFFSET
        if substance is None:
            update(pair, first, second, *guesses)
            return
        seam = self._seam_of(substance)
        names = re.findall("[A-Z][a-z]*", coolprop.input_pairs(pair).name)[:2]
        if seam.is_unknown_blend and "Q" in names:
            pair = getattr(coolprop, "".join(names).replace("Q", "Qmass") + "_INPUTS", pair)

        def find_state(offset: Offset) -> tuple[float, float]:
            update(pair, first - seam.shift(names[0], offset), second - seam.shift(names[1], offset), *guesses)
            if self._state.T() < seam.T_min:
                raise ValueError(f"its lowest temperature is {seam.T_min:.6g} K")
            return self._state.T(), self._state.p()

        self._offset = seam.solve(names, find_state)

    # What is done at once

    def change_settings(self, settings: Settings) -> None:
        """Gives the settings to CoolProp, and keeps the earlier ones if it refuses them."""
        earlier, self.settings = self.settings, settings
        try:
            self.made()
        except Exception:
            self.settings = earlier
            raise

    def change_model(self, name: str, arguments: tuple[Any, ...]) -> None:
        getattr(self.made(), name)(*arguments)
        self._model_changes.append((name, arguments))

    def update_with_guesses(self, pair: int, first: float, second: float, guesses: Any) -> None:
        state = self.made()
        self._build_envelope()
        self._update(self.settings.substance, pair, first, second, guesses)
        # The guesses may have chosen among several states, and these inputs keep to that one.
        self.inputs = self._placed_inputs = coolprop.DmolarT_INPUTS, state.rhomolar(), state.T(), self.settings

    def clear(self) -> None:
        self.inputs = None
        if self._state is not None:
            self._state.clear()

    def on_given_backend(self) -> Any:
        """A new state of CoolProp's with the same settings, for what only a tabular backend can do."""
        return Twin(self._backend, self._fluid, (), self.settings._replace(substance=None)).made()

    # Asking

    def ask(self, name: str, arguments: tuple[Any, ...], easier: Inputs | None = None) -> Any:
        """The result of one of CoolProp's methods, on hfctab's zero."""
        state, substance = self.made(), self.settings.substance
        quantity = _quantity(name, arguments)
        for asked in (name, quantity):
            if substance and is_bound_to_zero(asked):
                self._seam_of(substance).check_quantity(asked)
        if not _OF_THE_FLUID.fullmatch(name):
            self.placed(easier)

        T, rhomolar = state.T(), state.rhomolar()
        try:
            value = getattr(state, name)(*arguments)
        finally:
            if (state.T(), state.rhomolar()) != (T, rhomolar):  # Some methods search by moving the state.
                self._placed_inputs = None

        if not (self._seam and self._placed_inputs):
            return value
        if name == "chemical_potentials":
            return [potential + self._seam.shift("Gmolar", self._offset, T) for potential in value]
        if shift := self._seam.shift("Gmolar" if name == "chemical_potential" else quantity, self._offset, T):
            return value + shift
        if quantity == "Q" and self._seam.is_unknown_blend and 0 < value < 1:
            return state.Qmass()
        return value

    def envelope_data(self) -> Any:
        """CoolProp's phase envelope on hfctab's zero, or None if it has none or is on another zero."""
        state, substance = self.made(), self.settings.substance
        self._build_envelope()
        data = state.get_phase_envelope_data()
        if not (substance and data.T and self._seam_of(substance).has_one_zero):
            return None
        seam = self._seam_of(substance)
        for name in ("hmolar_liq", "hmolar_vap", "smolar_liq", "smolar_vap"):
            shift = seam.shift(name.partition("_")[0], seam.offset)
            setattr(data, name, [value + shift for value in getattr(data, name)])
        return data


def _quantity(name: str, arguments: tuple[Any, ...]) -> str:
    """What a call of a method asks for, much as PropsSI would write it."""
    if not name.endswith(("keyed_output", "deriv", "deriv_splined")):
        return name
    keys = [coolprop.parameters(key).name.removeprefix("i") for key in arguments if isinstance(key, Integral)]
    return "".join(keys) if name.endswith("keyed_output") else f"{name}({'|'.join(keys)})"
