"""What Fluid and Mixture share: the kernel's engine, and `state` and `function` on it."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hfctab import _guide, _kernel
from hfctab._arrays import Floats
from hfctab._composition import Composition
from hfctab._errors import PropertyError
from hfctab._function import bind
from hfctab._mixture_table import MixtureTable
from hfctab._model import Model
from hfctab._state import ArrayState, State
from hfctab._table import Table


class CriticalPoint(NamedTuple):
    T: float
    p: float
    rho: float


def critical_point(composition: Composition) -> CriticalPoint:
    """Where the bubble and dew lines meet, which is not the model's reducing point."""
    guide = _guide.fixed_guide(Model(composition.components), tuple(composition.z))
    row = _guide.rows_at(guide, np.zeros(1))[0]
    rho = np.exp(row[_guide.LN_RHO]) * composition.molar_mass
    return CriticalPoint(float(row[_guide.T]), float(np.exp(row[_guide.LN_P])), float(rho))


class Engine(_kernel.Engine):
    __slots__ = ("__weakref__", "_basis", "_exact", "_model", "_name", "_stored")
    _takes_fractions = False
    _basis: str
    _exact: Any  # True where this is its own exact route; False until that is first needed
    _model: Model
    _name: str
    _stored: Table | MixtureTable | None

    def _bind_tables(
        self,
        model: Model,
        guide: _guide.Guide,
        z: Floats | None,
        basis: str,
        shift: tuple[float, float],
        stored: Table | MixtureTable | None,
    ) -> None:
        arrays = stored.kernel_arrays(model.components) if stored else ()
        own, shared = (arrays, ()) if isinstance(stored, Table) else ((), arrays)
        self._bind(model.image, *guide, z, basis == "mass", *shift, own, shared)
        self._model, self._basis, self._stored = model, basis, stored

    @property
    def _table(self) -> Table | None:
        """The table of this very composition."""
        return self._stored if isinstance(self._stored, Table) else None

    @property
    def exact(self) -> Self:
        """The same, but never answered from a table."""
        if self._exact is False:
            self._exact = self._without_tables()
        return self if self._exact is True else self._exact

    @property
    def name(self) -> str:
        return self._name

    @property
    def components(self) -> tuple[str, ...]:
        """The order of every composition that goes in or comes out."""
        return self._model.components

    @property
    def basis(self) -> str:
        """'mass' or 'mole': the basis of every composition that goes in or comes out."""
        return self._basis

    def function(
        self, inputs: Sequence[str], outputs: str | Sequence[str], *, errors: str = "raise"
    ) -> _kernel.Function:
        """Binds an input pair and outputs once, for inner loops: `f = fluid.function(("p", "h"), ("T", "rho"))`.

        The function returns a tuple, or one value if `outputs` is one name. A Mixture's takes x last.
        """
        return bind(self, inputs, outputs, errors)

    def _state(self, *positional: Any, errors: str = "raise", **inputs: Any) -> State:
        """Every call of `state` that is not plain numbers giving a possible state."""
        if positional:
            raise TypeError("state takes its inputs by name, as in state(p=1.2e6, h=4.3e5)")
        if self._takes_fractions:
            if "x" not in inputs:
                raise PropertyError(f"a Mixture needs x, the {self.basis} fractions of {', '.join(self.components)}")
            inputs["x"] = inputs.pop("x")
        elif "x" in inputs:
            raise PropertyError("a Fluid has a fixed composition: the vapour fraction is q, and a Mixture takes x")
        return ArrayState(self, inputs, errors)

    def _without_tables(self) -> "Engine":
        raise NotImplementedError

    def _critical_at(self, fractions: list[float]) -> CriticalPoint:
        raise NotImplementedError
