"""hfctab's state, with the constants of the installed CoolProp."""

from collections.abc import Callable
from contextlib import suppress
from enum import IntEnum

from hfctab._base.errors import PropertyError
from hfctab._base.names import Phase
from hfctab.compat import _abstract_state, _references
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.seam import coolprop_fractions
from hfctab.compat._keys import input_pairs, parameters, phase_of_key, phases
from hfctab.compat._substance import Substance


class _Constants(dict[int, int]):
    """Our value of each constant, by its value in the installed CoolProp. The numbers differ between releases."""

    def __init__(self, ours: type[IntEnum]) -> None:
        super().__init__({int(getattr(coolprop, key.name)): key.value for key in ours if hasattr(coolprop, key.name)})
        self._kind = ours.__name__

    def __missing__(self, key: int) -> int:
        raise PropertyError(f"{key!r} is not supported among the {self._kind}")


_PARAMETERS, _PAIRS, _PHASES = map(_Constants, (parameters, input_pairs, phases))
_THEIR_PHASES = {key.value: getattr(coolprop, key.name) for key in phases}

# CoolProp's pseudo-pure fluids differ from hfctab's blends by less than this in quality.
_NEAR_SATURATION = 0.02

# All arguments of these methods are parameters.
_TAKE_PARAMETERS = (
    *("keyed_output", "trivial_keyed_output", "saturated_liquid_keyed_output", "saturated_vapor_keyed_output"),
    *("first_partial_deriv", "first_two_phase_deriv", "first_saturation_deriv"),
)


class OwnState(_abstract_state.AbstractState):
    """As in CoolProp, a mixture keeps the reference states that its components had when the state was made."""

    _first_references: tuple[str, ...] = ()

    def __init__(self, backend: str, fluid: str) -> None:
        if len(self._names) > 1:
            self._first_references = _references.of_components(self._names)

    def _component_references(self) -> tuple[str, ...]:
        return self._first_references or super()._component_references()

    @property
    def substance(self) -> Substance | None:
        """It is None while a mixture has no fractions."""
        return self._known_substance

    def easier_inputs(self) -> tuple[int, float, float] | None:
        """The arguments of an update from which CoolProp finds this state more quickly and surely, if there are any.

        For a mixture it is slow, and often fails, from other inputs than p with T or Q. Beside a bubble or dew point
        of any fluid, it may end up on the other side unless it is given Q.
        """
        with suppress(PropertyError):
            state = self._state
            is_wet, is_mixture = state.phase == Phase.TWO_PHASE, len(coolprop_fractions(self._substance)) > 1
            if is_wet and (is_mixture or min(state.q, 1 - state.q) < _NEAR_SATURATION):
                return coolprop.PQ_INPUTS, state.p, self.Q()
            if is_mixture:
                return coolprop.PT_INPUTS, state.p, state.T
        return None

    def update(self, pair: int, value1: float, value2: float) -> None:
        try:
            own_pair = _PAIRS[pair]
        except PropertyError:
            self.clear()
            raise
        _abstract_state.AbstractState.update(self, own_pair, value1, value2)

    def surely_fails(self, pair: int, value1: float, value2: float) -> bool:
        """Whether an update would fail. It knows that only of a pair that has been used before."""
        inputs = self._inputs.get(_PAIRS.get(pair))
        return bool(inputs and isinstance(value1 + value2, float) and inputs.surely_fails(value1, value2))

    def specify_phase(self, phase: int) -> None:
        """A phase that hfctab cannot impose is taken too. Each update then refuses it, and so goes on to CoolProp."""
        self._imposed, self._inputs = phase_of_key(_PHASES[phase]), {}

    def phase(self) -> int:
        return _THEIR_PHASES[super().phase()]


def _translating(method: Callable[..., float]) -> Callable[..., float]:
    return lambda self, *keys: method(self, *[_PARAMETERS[key] for key in keys])


for _name in _TAKE_PARAMETERS:
    setattr(OwnState, _name, _translating(getattr(_abstract_state.AbstractState, _name)))
