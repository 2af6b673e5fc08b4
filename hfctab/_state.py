"""States: what `state` returns. Each output is computed when it is first read."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from hfctab import _kernel
from hfctab._arrays import real_array
from hfctab._labelled import is_labelled, is_lazy
from hfctab._names import CODES, PAIRS, PER_COMPONENT, VARIABLES, Phase, Source

if TYPE_CHECKING:
    from hfctab._engine import Engine


class State:
    """One state or an array of states. Its attributes are the outputs: `T`, `rho`, `phase`, `drho_dp_h` and so on."""

    __module__ = "hfctab"
    __slots__ = ()

    def __dir__(self) -> Iterable[str]:
        return [*CODES, *PER_COMPONENT]

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def _restore(engine: "Engine", inputs: Mapping[str, Any]) -> State:
    return engine.state(errors="nan", **inputs)


class PointState(_kernel.Point, State):
    """The state of plain numbers. The binding makes it, and reads its scalar outputs."""

    __slots__ = ()

    def _given(self) -> tuple["Engine", dict[str, Any]]:
        engine, pair, values, fractions = self._origin
        inputs: dict[str, Any] = dict(zip(PAIRS[pair], values, strict=True))
        if engine._takes_fractions:
            inputs["x"] = fractions[: len(engine.components)]
        return engine, inputs

    def _per_component(self, name: str) -> Any:
        engine, inputs = self._given()
        return engine.function(tuple(inputs), name, errors="nan")(*inputs.values())

    x_liquid = property(lambda self: self._per_component("x_liquid"))
    x_vapor = property(lambda self: self._per_component("x_vapor"))
    fugacity = property(lambda self: self._per_component("fugacity"))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, self._given()

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={getattr(self, name):.9g}" for name in VARIABLES)
        return f"State({values}, phase={self.phase.name}, source={self.source.name})"


class ArrayState(State):
    __slots__ = ("_engine", "_errors", "_inputs", "_known")

    def __init__(self, engine: "Engine", inputs: Mapping[str, Any], errors: str) -> None:
        self._engine, self._errors = engine, errors
        # Copies, so that changing an array afterwards cannot change what is read later.
        self._inputs = {
            name: value.copy() if is_labelled(value) else np.array(real_array(name, value))
            for name, value in inputs.items()
        }
        # Solving once now raises any error at once. Where a solution is dear, keep all that it gives for free.
        cheap = engine._table or any(map(is_lazy, inputs.values()))
        first = ("source",) if cheap else ("source", *VARIABLES)
        self._known = dict(zip(first, self._evaluate(first), strict=True))

    def _evaluate(self, outputs: Any) -> Any:
        return self._engine.function(tuple(self._inputs), outputs, errors=self._errors)(*self._inputs.values())

    def __getattr__(self, name: str) -> Any:
        if name not in CODES and name not in PER_COMPONENT:
            raise AttributeError(f"a state has no output {name!r}", name=name, obj=self)
        if name not in self._known:
            self._known[name] = self._evaluate(name)
        return self._known[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return ArrayState, (self._engine, self._inputs, self._errors)

    def __repr__(self) -> str:
        return f"State(of {self._engine.name} from {', '.join(self._inputs)}, shape={np.shape(self.source)})"


_kernel.set_names(
    CODES,
    {
        8 * CODES[names[0]] + CODES[names[1]]: 2 * code + swapped
        for code, pair in enumerate(PAIRS)
        for swapped, names in enumerate((pair, pair[::-1]))
    },
    tuple(Phase),
    tuple(Source),
    PointState,
)
