"""The part of a fluid or a mixture that states and functions need: its name, its components and its kernel."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hfctab._api.starts import start_of
from hfctab._base.arrays import Arrays, Floats
from hfctab._base.kernel import kernel
from hfctab._base.names import PAIRS
from hfctab._base.structs import Struct
from hfctab._eos.composition import Composition
from hfctab._eos.guide import CriticalPoint, Guide, critical_point
from hfctab._eos.model import Model
from hfctab._tables.fluid_table import FluidTable
from hfctab._tables.mixture_table import MixtureTable


class KernelData(NamedTuple):
    """All that the kernel reads for one fluid or mixture. kernel/routes/query.h explains the members."""

    model: Struct
    transport: Struct | None
    guide: Floats
    guide_degree: int
    zones: Struct
    z: Floats | None  # There are none where each point brings its own fractions.
    mass_basis: bool
    h_shift: float
    s_shift: float
    table: Arrays | None
    mixture_table: Arrays | None
    is_table_only: bool = False


class Internals(NamedTuple):
    """What a fluid or a mixture is made of."""

    model: Model
    composition: Composition | None  # A mixture has none.
    table: FluidTable | None  # The table of this very composition.
    mixture_table: MixtureTable | None
    kernel_data: KernelData


class Core(kernel.Engine):
    """The base of Fluid and Mixture, below the methods that make states and functions."""

    __slots__ = ("__weakref__", "_internals")
    _internals: Internals

    def _bind_to(
        self,
        model: Model,
        guide: Guide,
        composition: Composition | None,
        basis: str,
        stored: FluidTable | MixtureTable | None,
        shift: tuple[float, float] = (0.0, 0.0),
    ) -> None:
        """Hands the kernel its data. `shift` is what the reference state adds to h and to s."""
        table = stored if isinstance(stored, FluidTable) else None
        mixture_table = stored if isinstance(stored, MixtureTable) else None
        data = KernelData(
            model=model.struct,
            transport=model.transport_struct,
            guide=guide.rows,
            guide_degree=guide.degree,
            zones=guide.zones,
            z=np.array(composition.z) if composition else None,
            mass_basis=basis == "mass",
            h_shift=shift[0],
            s_shift=shift[1],
            table=table.kernel_arrays(model.components) if table else None,
            mixture_table=mixture_table.kernel_arrays(model.components) if mixture_table else None,
        )
        self._bind(**data._asdict())
        self._internals = Internals(model, composition, table, mixture_table, data)

    def _start_of(self, pair: int) -> Arrays:
        """The kernel calls this when a fluid that has a table first meets an input pair."""
        table, data = self._internals.table, self._internals.kernel_data
        return start_of(table, data._asdict(), PAIRS[pair]) if table else {}

    @property
    def name(self) -> str:
        """The fluid's standard name, or its components with their fractions if it has none."""
        composition = self._internals.composition
        return composition.name if composition else "/".join(self.components)

    @property
    def components(self) -> tuple[str, ...]:
        """The names of the components, in the order of every composition that goes in or comes out."""
        return self._internals.model.components

    @property
    def basis(self) -> str:
        """The basis of every composition that goes in or comes out, which is 'mass' or 'mole'."""
        return "mass" if self._internals.kernel_data.mass_basis else "mole"


def internals_of(source: Core) -> Internals:
    """The insides of a Fluid or a Mixture."""
    return source._internals


def takes_fractions(source: Core) -> bool:
    """Whether each point brings its own composition."""
    return internals_of(source).composition is None


def critical_point_at(source: Core, fractions: Iterable[float]) -> CriticalPoint:
    """The critical point of a mixture at some fractions, or that of a fluid, which ignores them."""
    composition = internals_of(source).composition
    if composition is None:
        by_name = dict(zip(source.components, fractions, strict=True))
        composition = Composition.of(by_name, source.basis, internals_of(source).model.own)
    return critical_point(composition)
