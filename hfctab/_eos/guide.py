"""The guide, from which the exact solver starts, and what is found with it.

kernel/setup traces each envelope. Only the guide of a Mixture is made here, as a fit to many of them.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hfctab._base.arrays import Floats
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import HFC, kernel
from hfctab._base.structs import Struct, from_bytes
from hfctab._eos.composition import Composition
from hfctab._eos.model import Model, padded_fractions

# The top of the envelope is sought at this many positions across the top zone.
_POSITIONS_ACROSS_TOP = 8001

# The fit over composition drops what lies this far below its largest singular value. Where a component is limited to a
# small share, the terms of the polynomial are that nearly dependent.
_LEAST_SINGULAR_VALUE = 1e-10


class Guide(NamedTuple):
    rows: Floats  # Its axes are [node, polynomial term, column].
    degree: int  # The polynomials in the composition have this degree, which is 0 for one fixed composition.
    zones: Struct

    @property
    def positions(self) -> Floats:
        """The position of each node."""
        nodes = len(self.rows)
        return (np.arange(nodes) - (nodes - 1) / 2) / self.zones["nodes_per_position"]


class CriticalPoint(NamedTuple):
    """Where a fluid's bubble and dew lines meet: `T` in K, `p` in Pa and `rho` in kg/m3."""

    T: float
    p: float
    rho: float


CriticalPoint.__module__ = "hfctab"


def _envelopes(model: Model, z: Floats) -> tuple[Floats, Struct]:
    """The rows [composition, node, column] of some compositions' envelopes, and the zones that hold for them all."""
    rows, zones = kernel.envelopes(model.struct, z)
    return rows, from_bytes("hfc_zones", zones)


@lru_cache(maxsize=256)
def fixed_guide(model: Model, z: tuple[float, ...]) -> Guide:
    """The guide of one composition, whose mole fractions are padded as the kernel takes them."""
    (rows,), zones = _envelopes(model, np.array([z], float))
    rows.flags.writeable = False
    return Guide(rows[:, None], 0, zones)


def _spread_compositions(model: Model) -> Floats:
    """Some three times as many compositions as the polynomial has terms. They crowd toward the edges, for the fit."""
    count = len(model.components)
    steps = HFC.GUIDE_MAX_DEGREE + 5 if count == 3 else 3 * HFC.GUIDE_MAX_DEGREE
    even = [(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)]
    spread = np.sin(np.pi / 2 * np.array([parts for parts in even if count == 3 or parts[2] == 0]) / steps) ** 2
    spread = spread[:, :count] / spread.sum(axis=1, keepdims=True)
    largest = np.array(model.largest_mass_fractions)
    return padded_fractions(spread if (largest == 1).all() else _within_limit(model, largest))


def _within_limit(model: Model, largest: Floats) -> Floats:
    """Such mole fractions for a mixture that may hold only a little of one component."""
    if np.count_nonzero(largest < 1) > 1:
        raise PropertyError(f"{'/'.join(model.components)} has more than one component whose share is limited")
    crowded = np.sin(np.linspace(0, np.pi / 2, HFC.GUIDE_MAX_DEGREE + 5)) ** 2
    others = np.column_stack([crowded, 1 - crowded]) if len(largest) == 3 else np.ones((1, 1))
    shares = crowded * largest.min()
    by_mass = np.vstack([np.insert(others * (1 - share), largest.argmin(), share, axis=1) for share in shares])
    moles = by_mass / model.molar_masses
    return moles / moles.sum(axis=1, keepdims=True)


@lru_cache(maxsize=32)
def family_guide(model: Model) -> Guide:
    """The guide of every composition: a least-squares polynomial, whose margins come from its own misfit."""
    count = len(model.components)
    if count == 1:
        return fixed_guide(model, tuple(padded_fractions([1.0])))
    if count > HFC.MIXTURE_COMPONENTS:
        raise PropertyError(
            f"a Mixture takes up to {HFC.MIXTURE_COMPONENTS} components, not {count}; "
            f"a Fluid of fixed fractions takes up to {HFC.MAX_COMPONENTS}"
        )
    z = _spread_compositions(model)
    traced, zones = _envelopes(model, z)

    # The terms come in the order of the kernel's envelope_of.
    degree = HFC.GUIDE_MAX_DEGREE
    a, b = 2 * z[:, 0] - 1, 2 * z[:, 1] - 1
    powers = [(i, j) for i in range(degree + 1) for j in range(degree - i + 1 if count == 3 else 1)]
    basis = np.stack([a**i * b**j for i, j in powers], axis=1)

    # In the subscripts, n is the node, t the term, z the composition and c the column.
    rows = np.einsum("tz,znc->ntc", np.linalg.pinv(basis, _LEAST_SINGULAR_VALUE), traced)
    misfits = np.abs(np.einsum("zt,ntc->znc", basis, rows) - traced, order="C")
    for own_rows, misfit in zip(traced, misfits, strict=True):
        kernel.margins(model.struct, own_rows[:, None], zones, misfit)

    # The margin is the same for every composition, so only its first term is not 0.
    rows[..., HFC.GUIDE_MARGIN] = 0
    rows[:, 0, HFC.GUIDE_MARGIN] = traced[..., HFC.GUIDE_MARGIN].max(axis=0)
    rows = np.ascontiguousarray(rows[..., : HFC.MIXTURE_COLUMNS])
    rows.flags.writeable = False
    return Guide(rows, degree, zones)


def rows_at(guide: Guide, positions: Floats) -> Floats:
    """A fixed guide's rows between its nodes. Position 0 is the critical point."""
    return kernel.guide_rows(guide.rows, guide.zones, np.array(positions, float))


def across_top(guide: Guide, count: int) -> Floats:
    """Positions across the top zone, which holds the highest T and p of the envelope."""
    reach = float(guide.zones["top"].max())
    return np.linspace(-reach, reach, count)


def _guide_of(composition: Composition) -> Guide:
    return fixed_guide(composition.model, composition.z)


def _traced(composition: Composition) -> tuple[Struct, tuple[float, ...], Floats, Struct]:
    guide = _guide_of(composition)
    return composition.model.struct, composition.z, guide.rows, guide.zones


def critical_point(composition: Composition) -> CriticalPoint:
    """The true critical point, which as a rule is not the model's reducing point."""
    return CriticalPoint(*kernel.critical_point(_traced(composition)))


class Reference(NamedTuple):
    """A reference state in its standard spelling, and what it adds to the equation of state's own h and s."""

    name: str
    h_shift: float
    s_shift: float


def reference_state(composition: Composition, reference: str) -> Reference:
    return Reference(*kernel.reference_state(_traced(composition), composition.name, reference))


def highest_saturation_pressure(composition: Composition) -> float:
    """The top of the envelope in Pa, which for a blend lies a little above the critical pressure."""
    guide = _guide_of(composition)
    return float(np.exp(rows_at(guide, across_top(guide, _POSITIONS_ACROSS_TOP))[:, HFC.GUIDE_LN_P].max()))


def unresolved_pressures(composition: Composition) -> tuple[float, float] | None:
    """The pressures in Pa between which the solver may refuse a state, if the envelope folds over."""
    guide = _guide_of(composition)
    if not guide.zones["unresolved"]:
        return None
    reach = float(guide.zones["top"].max()) + HFC.BESIDE_GAP
    bubble, critical, dew = rows_at(guide, np.array([reach, 0, -reach]))[:, HFC.GUIDE_LN_P]
    return float(np.exp(min(bubble, dew))), float(np.exp(critical + guide.zones["rise"][HFC.GUIDE_LN_P]))
