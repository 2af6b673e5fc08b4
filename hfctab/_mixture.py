"""Mixture: the composition is an input, and may differ at each point."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Self

from hfctab._composition import Composition, check_basis, component_name
from hfctab._engine import CriticalPoint, Engine, critical_point
from hfctab._guide import family_guide
from hfctab._mixture_table import MixtureTable, shipped_mixture_table
from hfctab._model import Model


def _assemble(model: Model, basis: str, table: MixtureTable | None) -> "Mixture":
    mixture = Mixture.__new__(Mixture)
    mixture._set_up(model, basis, table)
    return mixture


def exact_mixture(components: Sequence[str], basis: str, overreach: float = 0.0) -> "Mixture":
    """A mixture that opens no table. `overreach` is the Model's."""
    return _assemble(Model(tuple(map(component_name, components)), overreach), check_basis(basis), None)


def table_mixture(table: MixtureTable) -> "Mixture":
    return _assemble(table.model, "mole", table)


class Mixture(Engine):
    """Components whose fractions `x` come with each call: `Mixture(["R32", "R125"], basis="mole")`.

    h and s are on the "components" reference state, so that energy balances hold between compositions.
    """

    __module__ = "hfctab"
    __slots__ = ()
    _takes_fractions = True

    def __init__(self, components: Sequence[str], *, basis: str | None = None) -> None:
        if isinstance(components, str) or hasattr(components, "items"):
            raise TypeError(
                'a Mixture takes a list of components, such as ["R32", "R125"]; a Fluid has fixed fractions'
            )
        model = Model(tuple(map(component_name, components)))
        self._set_up(model, check_basis(basis), shipped_mixture_table(model.components))

    @classmethod
    def open(cls, path: str | PathLike[str], *, basis: str | None = None) -> Self:
        """The mixture of a table file, with the components in its recipe's order."""
        basis, table, mixture = check_basis(basis), MixtureTable.open(path), cls.__new__(cls)
        mixture._set_up(table.model, basis, table)
        return mixture

    def _set_up(self, model: Model, basis: str, table: MixtureTable | None) -> None:
        self._bind_tables(model, family_guide(model), None, basis, (0.0, 0.0), table)
        self._name, self._exact = "/".join(model.components), table is None

    def _without_tables(self) -> "Mixture":
        return _assemble(self._model, self._basis, None)

    def _critical_at(self, fractions: list[float]) -> CriticalPoint:
        return critical_point(Composition.of(dict(zip(self.components, fractions, strict=True)), self.basis))

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (self._model, self._basis, self._stored)

    def __repr__(self) -> str:
        return f"Mixture({list(self.components)}, basis={self.basis!r}){'.exact' if self._exact is True else ''}"
