"""Fluid: one composition, answered from tables where they are certified and by the exact solver elsewhere."""

from collections.abc import Mapping
from functools import lru_cache
from os import PathLike
from typing import Any, NamedTuple, Self

import numpy as np

from hfctab import _guide
from hfctab._arrays import Floats
from hfctab._composition import Composition
from hfctab._engine import CriticalPoint, Engine, critical_point
from hfctab._errors import PropertyError
from hfctab._mixture_table import MixtureTable, shipped_mixture_table
from hfctab._model import Model
from hfctab._table import Table, shipped_table

# The bubble point that each reference state fixes, and its h and s.
_REFERENCES = {
    "IIR": ({"T": 273.15}, 200e3, 1e3),
    "ASHRAE": ({"T": 233.15}, 0.0, 0.0),
    "NBP": ({"p": 101325.0}, 0.0, 0.0),
}


class Envelope(NamedTuple):
    """The phase envelope: up the bubble line (q = 0), through the critical point, and down the dew line (q = 1)."""

    T: Floats
    p: Floats
    rho: Floats
    h: Floats
    s: Floats
    q: Floats


def _reference_name(reference: str) -> str:
    for name in (*_REFERENCES, "components"):
        if str(reference).lower() == name.lower():
            return name
    raise PropertyError(f"unknown reference state {reference!r}; use IIR, ASHRAE, NBP or components")


@lru_cache(maxsize=256)
def reference_shift(composition: Composition, reference: str) -> tuple[float, float]:
    """What a reference state adds to the equation of state's own h and s."""
    if reference == "components":
        return 0.0, 0.0
    condition, h, s = _REFERENCES[reference]
    bubble = exact_fluid(composition, "components").state(q=0.0, **condition)  # type: ignore[arg-type]
    return h - bubble.h, s - bubble.s


def _assemble(
    composition: Composition, reference: str, table: Table | MixtureTable | None, exact: bool, model: Model
) -> "Fluid":
    fluid = Fluid.__new__(Fluid)
    fluid._set_up(composition, reference, table, exact, model)
    return fluid


def exact_fluid(composition: Composition, reference: str = "IIR", overreach: float = 0.0) -> "Fluid":
    """A fluid that opens no table. `overreach` is the Model's."""
    return _assemble(composition, reference, None, True, Model(composition.components, overreach))


def table_fluid(table: Table, reference: str = "IIR") -> "Fluid":
    return _assemble(table.composition, _reference_name(reference), table, False, table.model)


class Fluid(Engine):
    """A pure fluid or a blend: `Fluid("R410A")`, or `Fluid({"R32": 0.6, "R134a": 0.4}, basis="mass")`.

    `reference` fixes the zero of h and s: "IIR", "ASHRAE", "NBP" or "components".
    """

    __module__ = "hfctab"
    __slots__ = ("_composition", "_reference")

    def __init__(self, fluid: str | Mapping[str, float], *, basis: str | None = None, reference: str = "IIR") -> None:
        composition = Composition.of(fluid, basis)
        table = shipped_table(composition) or shipped_mixture_table(composition.components)
        self._set_up(composition, _reference_name(reference), table, False, Model(composition.components))

    @classmethod
    def open(cls, path: str | PathLike[str], *, reference: str = "IIR") -> Self:
        """The fluid of a table file. A file that is not sound raises TableError."""
        table = Table.open(path)
        fluid = cls.__new__(cls)
        fluid._set_up(table.composition, _reference_name(reference), table, False, table.model)
        return fluid

    def _set_up(
        self, composition: Composition, reference: str, table: Table | MixtureTable | None, exact: bool, model: Model
    ) -> None:
        guide = _guide.fixed_guide(model, tuple(composition.z))
        self._bind_tables(
            model, guide, composition.z, composition.basis, reference_shift(composition, reference), table
        )
        self._name, self._composition, self._reference, self._exact = composition.name, composition, reference, exact

    def _without_tables(self) -> "Fluid":
        return _assemble(self._composition, self._reference, None, True, self._model)

    @property
    def fractions(self) -> tuple[float, ...]:
        """Of the components, in the fluid's basis."""
        return self._composition.fractions

    @property
    def reference(self) -> str:
        return self._reference

    @property
    def molar_mass(self) -> float:
        """In kg/mol."""
        return self._composition.molar_mass

    @property
    def critical(self) -> CriticalPoint:
        """The true critical point: `T`, `p` and `rho`."""
        return critical_point(self._composition)

    def _critical_at(self, fractions: list[float]) -> CriticalPoint:
        return self.critical

    def envelope(self) -> Envelope:
        """The phase envelope from the exact solver, from the lowest temperature up and down again."""
        guide = _guide.fixed_guide(self._model, tuple(self._composition.z))
        half = np.arange(0.25, len(guide.rows) / 2 - 0.5, 0.5)
        positions = np.concatenate([half[::-1], [0], -half])
        rows = _guide.rows_at(guide, positions)
        q = (positions < 0).astype(float)
        inside = rows[:, _guide.T] > self._model.T_min + 0.01
        # Up to the top of the dome T fixes a boundary point best; across the top only the density does.
        top = np.abs(positions) < 8
        names = ("T", "p", "rho", "h", "s")
        by_T = self.exact.function(("T", "q"), names)
        points = np.empty((len(names), len(positions)))
        points[:, inside & ~top] = by_T(rows[inside & ~top, _guide.T], q[inside & ~top])
        rho = np.exp(rows[top, _guide.LN_RHO]) * self.molar_mass
        points[:, top] = self.exact.function(("T", "rho"), names)(rows[top, _guide.T], rho)
        ends = np.array(by_T(self._model.T_min, [0.0, 1.0]))
        return Envelope._make([*np.hstack([ends[:, :1], points[:, inside], ends[:, 1:]]), np.r_[0.0, q[inside], 1.0]])

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (self._composition, self._reference, self._stored, self._exact is True, self._model)

    def __repr__(self) -> str:
        named = " by " not in self.name
        arguments = [repr(self.name if named else dict(zip(self.components, self.fractions, strict=True)))]
        arguments += [] if named and self.basis == "mass" else [f"basis={self.basis!r}"]
        arguments += [] if self.reference == "IIR" else [f"reference={self.reference!r}"]
        return f"Fluid({', '.join(arguments)}){'.exact' if self._exact is True else ''}"
