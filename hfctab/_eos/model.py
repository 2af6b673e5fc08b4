"""The equation of state of some components. kernel/setup/model.c makes it, and kernel/eos/eos.h has its equations."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hfctab._base.arrays import Floats
from hfctab._base.kernel import HFC, kernel
from hfctab._base.structs import Struct, from_bytes, member_names
from hfctab._eos import catalog, transport
from hfctab._eos.own_model import own_records
from hfctab._eos.records import FluidRecord, Limits, PairRecord, Records


def padded_fractions(x: Any) -> Floats:
    """Mole fractions along the last axis, with zeros added for as many components as the kernel has room for."""
    x = np.asarray(x, float)
    padded = np.zeros((*x.shape[:-1], HFC.MAX_COMPONENTS))
    padded[..., : x.shape[-1]] = x
    return padded


@lru_cache(maxsize=16)
def catalog_of(own: str) -> catalog.KernelCatalog:
    """The catalogue of a table file's own model or, if `own` is empty, that of the data files."""
    return catalog.packed(own_records(own)) if own else catalog.kernel_catalog()


class _Made(NamedTuple):
    """What the kernel has made of a Model."""

    struct: Struct
    transport: Struct | None
    references: str
    warnings: tuple[str, ...]


@lru_cache(maxsize=128)
def _made(model: "Model") -> _Made:
    struct, of_transport, references, warnings = kernel.make_model(
        catalog_of(model.own), model.components, model.overreach
    )
    transport_struct = from_bytes("hfc_transport_model", of_transport) if of_transport else None
    return _Made(from_bytes("hfc_model", struct), transport_struct, references, tuple(warnings.splitlines()))


@dataclass(frozen=True)
class Model:
    """The coefficients of some components and of their pairs, in molar SI units.

    Making one raises PropertyError if the data lack a pair or refuse one, or if the kernel has no room for them all.
    """

    components: tuple[str, ...]
    overreach: float = 0.0  # The solver's limits are widened by this many kelvins, for a table's outermost nodes.
    own: str = ""  # A table file's own coefficients are here, for `own_records`, if they are not those of the data.

    def __post_init__(self) -> None:
        _made(self)

    @property
    def struct(self) -> Struct:
        """The kernel's hfc_model."""
        return _made(self).struct

    @property
    def transport_struct(self) -> Struct | None:
        """The kernel's hfc_transport_model, or None if a fluid or a pair has no transport data."""
        return _made(self).transport

    @property
    def references(self) -> str:
        """The sources of the components' equations and of their pairs, for a file to cite."""
        return _made(self).references

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each pair whose parameters are only an estimate."""
        return _made(self).warnings

    @property
    def gas_constant(self) -> float:
        return float(self.struct["gas_constant"])

    @property
    def molar_masses(self) -> Floats:
        return self.struct["molar_mass"][: len(self.components)]

    @property
    def largest_mass_fractions(self) -> list[float]:
        """How much of each component a composition may hold."""
        return self.struct["largest_mass_fraction"][: len(self.components)].tolist()

    @property
    def starts_at_triple_point(self) -> bool:
        """Whether the solver reaches down to the highest triple point of the components."""
        return bool(self.struct["starts_at_triple_point"])

    @property
    def limits(self) -> Limits:
        """The range of the exact solver."""
        return Limits(*self.struct["limits"].item())

    @property
    def published_range(self) -> Limits:
        return Limits(*self.struct["published"].item())

    @property
    def records(self) -> Records:
        """The records of just these components."""
        if self.own:
            fluids, mixing, _ = own_records(self.own)
        else:
            fluids, mixing = {name: catalog.fluid_record(name) for name in self.components}, catalog.mixing_record()
        present = frozenset(self.components)
        mixing = mixing._replace(
            pairs={names: pair for names, pair in mixing.pairs.items() if names <= present},
            ternary_critical_T={names: term for names, term in mixing.ternary_critical_T.items() if names <= present},
        )
        return Records({name: fluids[name] for name in self.components}, mixing, blends={})

    @property
    def fluids(self) -> list[FluidRecord]:
        return list(self.records.fluids.values())

    @property
    def pairs(self) -> list[PairRecord]:
        pairs = self.records.mixing.pairs
        return [pairs[frozenset(pair)] for pair in transport.component_pairs(self.components)]

    @property
    def transport_coefficients(self) -> transport.Coefficients | None:
        return transport.coefficients_in(self.records)

    def reducing(self, x: Floats) -> tuple[Floats, Floats]:
        """The reducing temperature and molar volume of Eqs. (1) and (2), for mole fractions along the last axis."""
        rules = self._mixing_rules(x)
        return rules[..., 0], rules[..., 1]

    def weights(self, x: Floats) -> Floats:
        """The factors x_i and then x_i x_j of Eq. (3), for mole fractions along the last axis."""
        return self._mixing_rules(x)[..., 2:]

    def residuals(self, delta: Floats, tau: Floats) -> dict[str, Floats]:
        """a, D, U, DD, DU and UU at flat arrays of points. Each has the axes [point, residual function]."""
        count = len(self.components)
        values = kernel.residuals(self.struct, delta, tau)[:, : count * (count + 1) // 2]
        return {name: values[..., k] for k, name in enumerate(member_names("hfc_residual"))}

    def ideal_gas(self, T: Floats) -> dict[str, Floats]:
        """u / RT, s / R and cv / R at a flat array of temperatures. Each has the axes [point, component]."""
        values = kernel.ideal_gas(self.struct, T)[:, : len(self.components)]
        return {name: values[..., k] for k, name in enumerate(member_names("hfc_ideal"))}

    def _mixing_rules(self, x: Floats) -> Floats:
        return kernel.mixing_rules(self.struct, padded_fractions(x)).reshape(*np.shape(x)[:-1], -1)
