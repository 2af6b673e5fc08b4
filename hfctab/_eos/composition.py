"""A fixed composition, from a name or from fractions. kernel/setup/composition.c finds and checks it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from hfctab._base.errors import PropertyError
from hfctab._base.kernel import HFC, kernel
from hfctab._eos import catalog
from hfctab._eos.model import Model, catalog_of

# Two mass fractions that differ by less than this are the same but for rounding.
_SAME_FRACTION = 1e-13


def check_basis(basis: str | None) -> str:
    if basis not in ("mass", "mole"):
        raise PropertyError(f"fractions need basis='mass' or basis='mole', not {basis!r}")
    return basis


def check_fractions(fractions: Mapping[str, float]) -> None:
    """Refuses fractions that are negative, or do not sum to 1."""
    kernel.check_fractions(tuple(fractions), tuple(fractions.values()))


def mass_fractions_in(text: str) -> dict[str, float]:
    """The fractions in text such as `R32=0.6/R134a=0.4`, by their names as they were typed."""
    return dict(zip(*kernel.parts_of_text(text), strict=True))


@dataclass(frozen=True)
class Composition:
    """The components of a model, and fractions that are positive and sum to 1."""

    name: str
    model: Model
    fractions: tuple[float, ...]
    basis: str
    # The fractions are also kept as they were given, since normalising twice could move their last bits.
    as_given: tuple[float, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, fluid: str | Mapping[str, float], basis: str | None = None, own: str = "") -> "Composition":
        """From the arguments that Fluid takes, and the `own` of its Model. A name is by mass if there is no basis."""
        if isinstance(fluid, str):
            basis = "mass" if basis is None else check_basis(basis)
            name, components, fractions, given = kernel.compose_named(catalog_of(own), fluid, basis == "mass")
        elif hasattr(fluid, "items"):
            basis, listed = check_basis(basis), {name: float(fraction) for name, fraction in fluid.items()}
            name, components, fractions, given = kernel.compose(
                catalog_of(own), tuple(listed), tuple(listed.values()), basis == "mass"
            )
        else:
            raise TypeError(f"a fluid is a name or a mapping of components to fractions, not {type(fluid).__name__}")
        return cls(name, Model(components, own=own), fractions, basis, given)

    @property
    def components(self) -> tuple[str, ...]:
        return self.model.components

    def as_argument(self) -> str | dict[str, float]:
        """The name or the mapping from which `of` makes this composition again, given its basis."""
        if self.name in catalog.fluid_names() and self == Composition.of(self.name, self.basis):
            return self.name
        return dict(zip(self.components, self.as_given or self.fractions, strict=True))

    def to_json(self) -> dict[str, Any]:
        """The composition as a table file records it."""
        return {"name": self.name, "components": self.components, "fractions": self.fractions, "basis": self.basis}

    def in_basis(self, basis: str) -> "Composition":
        by_mole, by_mass, _ = self._in_both_bases
        return (
            self
            if basis == self.basis
            else Composition(self.name, self.model, by_mass if basis == "mass" else by_mole, basis)
        )

    @property
    def z(self) -> tuple[float, ...]:
        """The mole fractions, padded as the kernel takes them."""
        by_mole, _, _ = self._in_both_bases
        return by_mole + (0.0,) * (HFC.MAX_COMPONENTS - len(by_mole))

    @property
    def molar_mass(self) -> float:
        _, _, molar_mass = self._in_both_bases
        return molar_mass

    @property
    def warming_potential(self) -> float | None:
        """The GWP over 100 years, if the data have it. A blend's is the mean of its components' by mass."""
        values = [fluid.gwp.value for fluid in self.model.fluids if fluid.gwp]
        return float(np.dot(self.in_basis("mass").fractions, values)) if len(values) == len(self.components) else None

    def matches(self, other: "Composition") -> bool:
        """Whether both are one fluid, to rounding, whatever their bases and the orders of their components."""
        if set(self.components) != set(other.components):
            return False
        mine, theirs = (dict(zip(c.components, c.in_basis("mass").fractions, strict=True)) for c in (self, other))
        return all(abs(mine[name] - theirs[name]) < _SAME_FRACTION for name in mine)

    @cached_property
    def _in_both_bases(self) -> tuple[tuple[float, ...], tuple[float, ...], float]:
        return kernel.in_both_bases(self.model.struct, self.fractions, self.basis == "mass")
