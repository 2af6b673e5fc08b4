"""Mixture: the composition is an input, and may differ at each point."""

from collections.abc import Sequence
from typing import Any

from hfctab._composition import Composition, check_basis, component_name
from hfctab._engine import CriticalPoint, Engine, critical_point
from hfctab._guide import family_guide
from hfctab._model import Model


def _assemble(model: Model, basis: str, exact: bool) -> "Mixture":
    mixture = Mixture.__new__(Mixture)
    mixture._set_up(model, basis, exact)
    return mixture


def exact_mixture(components: Sequence[str], basis: str, overreach: float = 0.0) -> "Mixture":
    """A mixture that opens no table. `overreach` is the Model's."""
    return _assemble(Model(tuple(map(component_name, components)), overreach), check_basis(basis), True)


class Mixture(Engine):
    """Components whose fractions `x` come with each call: `Mixture(["R32", "R125"], basis="mole")`.

    h and s are on the "components" reference state, so that energy balances hold between compositions.
    """

    __module__ = "hfctab"
    __slots__ = ("_exact",)
    _takes_fractions = True

    def __init__(self, components: Sequence[str], *, basis: str | None = None) -> None:
        if isinstance(components, str) or hasattr(components, "items"):
            raise TypeError(
                'a Mixture takes a list of components, such as ["R32", "R125"]; a Fluid has fixed fractions'
            )
        self._set_up(Model(tuple(map(component_name, components))), check_basis(basis), False)

    def _set_up(self, model: Model, basis: str, exact: bool) -> None:
        self._bind(model.image, *family_guide(model), None, basis == "mass", 0.0, 0.0, ())
        self._model, self._name, self._basis, self._has_own_table = model, "/".join(model.components), basis, False
        self._exact: Mixture | bool = exact  # as in Fluid

    @property
    def exact(self) -> "Mixture":
        """The same mixture, never answered from a table."""
        if self._exact is False:
            self._exact = _assemble(self._model, self._basis, True)
        return self._exact if isinstance(self._exact, Mixture) else self

    def _critical_at(self, fractions: list[float]) -> CriticalPoint:
        return critical_point(Composition.of(dict(zip(self.components, fractions, strict=True)), self.basis))

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (self._model, self._basis, self._exact is True)

    def __repr__(self) -> str:
        return f"Mixture({list(self.components)}, basis={self.basis!r}){'.exact' if self._exact is True else ''}"
