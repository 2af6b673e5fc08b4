"""A fixed composition, from a name or from fractions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hfctab._arrays import Floats
from hfctab._errors import PropertyError
from hfctab._model import MAX_COMPONENTS, Model, coefficients, standard_name

SUM_TOLERANCE = 1e-6


def fluid_names() -> list[str]:
    return [*coefficients()["fluids"], *coefficients()["blends_by_mass"]]


def component_name(name: str) -> str:
    return standard_name(name, list(coefficients()["fluids"]), "component")


def check_basis(basis: str | None) -> str:
    if basis not in ("mass", "mole"):
        raise PropertyError(f"fractions need basis='mass' or basis='mole', not {basis!r}")
    return basis


def check_fractions(fractions: Mapping[str, float]) -> None:
    for name, fraction in fractions.items():
        if not 0 <= fraction < math.inf:
            raise PropertyError(f"the fraction of {name} is {fraction:g}; it must not be negative or undefined")
    total = math.fsum(fractions.values())
    if abs(total - 1) > SUM_TOLERANCE:
        hint = "; give fractions, not per cent" if abs(total - 100) < 0.1 else ""
        raise PropertyError(f"the fractions sum to {total:.9g}, not 1{hint}")


@dataclass(frozen=True)
class Composition:
    """Fractions that are positive and sum to 1."""

    name: str
    components: tuple[str, ...]
    fractions: tuple[float, ...]
    basis: str

    @classmethod
    def of(cls, fluid: str | Mapping[str, float], basis: str | None = None) -> "Composition":
        if isinstance(fluid, str):
            name = standard_name(fluid, fluid_names(), "fluid")
            by_mass = coefficients()["blends_by_mass"].get(name, {name: 1.0})
            named = cls(name, tuple(by_mass), tuple(by_mass.values()), "mass")
            return named if basis is None else named.in_basis(check_basis(basis))
        if not hasattr(fluid, "items"):
            raise TypeError(f"a fluid is a name or a mapping of components to fractions, not {type(fluid).__name__}")
        basis = check_basis(basis)
        given = [(component_name(name), float(fraction)) for name, fraction in fluid.items()]
        present = Model(tuple(name for name, fraction in given if fraction != 0)).components
        check_fractions({name: fraction for name, fraction in given if fraction != 0})
        total = math.fsum(fraction for _, fraction in given)
        fractions = tuple(fraction / total for _, fraction in given if fraction != 0)
        label = "/".join(f"{name}={fraction:.9g}" for name, fraction in zip(present, fractions, strict=True))
        return cls(present[0] if len(present) == 1 else f"{label} by {basis}", present, fractions, basis)

    def in_basis(self, basis: str) -> "Composition":
        if basis == self.basis:
            return self
        masses = Model(self.components).molar_masses
        amounts = np.array(self.fractions) * (masses if basis == "mass" else 1 / masses)
        return Composition(self.name, self.components, tuple((amounts / amounts.sum()).tolist()), basis)

    @property
    def z(self) -> Floats:
        """The mole fractions, padded as the kernel takes them."""
        return np.pad(self.in_basis("mole").fractions, (0, MAX_COMPONENTS - len(self.components)))

    @property
    def molar_mass(self) -> float:
        return float(np.sum(self.z[: len(self.components)] * Model(self.components).molar_masses))

    def matches(self, other: "Composition") -> bool:
        """Whether both are one fluid, to rounding, whatever their bases and orders."""
        mine, theirs = (dict(zip(c.components, c.in_basis("mass").fractions, strict=True)) for c in (self, other))
        return mine.keys() == theirs.keys() and all(abs(mine[name] - theirs[name]) < 1e-13 for name in mine)
