"""What all states share, and the state of a single point."""

import sys
import textwrap
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from operator import methodcaller
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from hfctab._api.declared_outputs import Outputs
from hfctab._api.function import bind
from hfctab._api.labelled import of_component
from hfctab._api.outputs import Value
from hfctab._base.kernel import kernel
from hfctab._base.names import (
    CODES,
    IMPOSED_NAMES,
    NAMED_OUTPUTS,
    OUTPUTS,
    PAIRS,
    PER_COMPONENT,
    VARIABLES,
    Phase,
    Source,
    check_output,
)
from hfctab._base.si_units import output_sentence, plain_unit


class State(Outputs[Value]):
    """One state or an array of states, as `Fluid.state` and `Mixture.state` return it.

    Its attributes are the outputs in mass-based SI units. Each is a number for a single state and an array otherwise,
    and is NaN where it is undefined. Reading any other name raises AttributeError.

    An array of states has a `len`, and is indexed by position as its arrays are.
    """

    __module__ = "hfctab"
    __slots__ = ()

    def __dir__(self) -> Iterable[str]:
        return [*CODES, *PER_COMPONENT, "to_dict"]

    def to_dict(self, outputs: str | Sequence[str] | None = None) -> dict[str, Any]:
        """Outputs by their names, as the columns of a table: `pandas.DataFrame(states.to_dict())`.

        Args:
            outputs: The names of the outputs. The default is all of them but the derivatives and those per component.

        Returns:
            A number for each name, or an array if the state is one. A NumPy array is flattened to one dimension. An
            output per component gives one entry for each component, under a name such as `x_vapor_R32`.

        Raises:
            PropertyError: An output is unknown.
        """
        names = (outputs,) if isinstance(outputs, str) else tuple(OUTPUTS if outputs is None else outputs)
        for name in names:
            check_output(name)
        return self._columns(names)

    def _refuse(self, name: str) -> NoReturn:
        """Raises the error for reading a name that is no output."""
        # Libraries probe for names such as __array__, and those need no suggestion.
        hint = "" if name.startswith("_") else kernel.output_advice(name)
        # With a name of None, Python adds no suggestion of its own to this one.
        raise AttributeError(f"a state has no output {name!r}{hint}", name=None if hint else name, obj=self)

    @abstractmethod
    def _columns(self, names: tuple[str, ...]) -> dict[str, Any]:
        """What `to_dict` returns, for names that are known to be outputs."""

    if TYPE_CHECKING:

        def __len__(self) -> int: ...

        def __getitem__(self, key: Any) -> "State[Any]": ...


def _list_of_outputs() -> str:
    """The end of State's docstring, which is made from the kernel's own definitions."""
    lines = ["", "Attributes:", *(f"    {name}: {output_sentence(name)}" for name in NAMED_OUTPUTS)]
    lines.append(f"    da_db_c: The derivative of a by b at constant c, for any three of {', '.join(VARIABLES)}.")
    lines.append("        Its unit is that of a over that of b. An example is drho_dp_h.")
    # Python 3.13 and later strip a docstring's indent, and earlier versions keep it.
    return textwrap.indent("\n".join(lines), "    " if sys.version_info < (3, 13) else "")


State.__doc__ = f"{State.__doc__}{_list_of_outputs()}"


def columns_of(name: str, values: Any, components: tuple[str, ...]) -> dict[str, Any]:
    """The entries of one output in `to_dict`."""
    if name in PER_COMPONENT:
        parts = {f"{name}_{component}": of_component(values, k) for k, component in enumerate(components)}
    else:
        parts = {name: values}
    return {key: _flat(part) for key, part in parts.items()}


def _flat(values: Any) -> Any:
    if not isinstance(values, np.ndarray):
        return values
    return values.ravel() if values.ndim else values.item()


class PointState(kernel.Point, State[float]):
    """The state of plain numbers. kernel/python/point.c makes it, and reads the outputs that are one number."""

    __slots__ = ()

    def _given(self) -> dict[str, Any]:
        """The keywords from which `state` made it."""
        first, second, *fractions = self._inputs
        inputs: dict[str, Any] = dict(zip(PAIRS[self._pair], (first, second), strict=True))
        return inputs | {"x": fractions} if fractions else inputs

    @property
    def _phase_name(self) -> str | None:
        """The phase that was imposed on it."""
        return IMPOSED_NAMES[self._imposed]

    def _per_component(self, name: str) -> Any:
        inputs = self._given()
        return bind(self._engine, tuple(inputs), name, "nan", self._phase_name)(*inputs.values())

    def _columns(self, names: tuple[str, ...]) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for name in names:
            columns |= columns_of(name, getattr(self, name), self._engine.components)
        return columns

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("state", errors="nan", phase=self._phase_name, **self._given()), (self._engine,)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={getattr(self, name):.7g} {plain_unit(name)}".rstrip() for name in VARIABLES)
        fractions = f", x={list(self._inputs[2:])} by {self._engine.basis}" if self._inputs[2:] else ""
        return f"State({self._engine.name}: {values}{fractions}, phase={self.phase.name}, source={self.source.name})"


for _name in PER_COMPONENT:
    setattr(PointState, _name, property(methodcaller("_per_component", _name)))


kernel.set_names(output_codes=CODES, phases=tuple(sorted(Phase)), sources=tuple(sorted(Source)), point_type=PointState)
