"""Fluid: one composition, answered from tables where they are certified and by the exact solver elsewhere."""

import io
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from hfctab._api.estimates import warn_of_estimates
from hfctab._api.medium import Medium, refuse_table_file
from hfctab._base.arrays import Floats
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import HFC
from hfctab._base.progress import wants_progress
from hfctab._eos.catalog import fluid_names
from hfctab._eos.composition import Composition
from hfctab._eos.guide import CriticalPoint, critical_point, fixed_guide, reference_state, rows_at
from hfctab._tables.fluid_table import FluidTable
from hfctab._tables.mixture_table import MixtureTable
from hfctab._tables.shipped import shipped_fluid_table, shipped_mixture_table
from hfctab._tables.stored import TableFile
from hfctab._tables.tolerances import DEFAULT_TOLERANCE

# Within this position of the critical point, only the density fixes a point of the envelope well. Beyond it, T does.
_TOP_OF_ENVELOPE = 8

# The envelope ends on the lowest temperature itself, so no other point comes nearer to it than this, in K.
_CLEAR_OF_END = 0.01


class Envelope(NamedTuple):
    """The phase envelope: up the bubble line (q = 0), through the critical point, and down the dew line (q = 1).

    Its members are arrays of one length: `T` in K, `p` in Pa, `rho` in kg/m3, `h` in J/kg, `s` in J/(kg K), and `q`.
    """

    T: Floats
    p: Floats
    rho: Floats
    h: Floats
    s: Floats
    q: Floats


Envelope.__module__ = "hfctab"


class Fluid(Medium):
    """A pure fluid or a blend: `Fluid("R410A")`, or `Fluid({"R32": 0.6, "R134a": 0.4}, basis="mass")`.

    A fluid is immutable, thread-safe and picklable. Ask it for properties with `state` or `function`. Two fluids are
    equal if they have the same components in the same order, and the same fractions, basis, reference state and table.

    Args:
        fluid: A name that `hfctab list` shows, in any letter case, or the components with fractions that sum to 1.
        basis: Whether fractions are by "mass" or by "mole". A mapping needs it, and a name is by mass without it.
        reference: The zero of h and s, which is "IIR", "ASHRAE", "NBP" or "components". Or it gives h and s at some
            T and rho, as in "T=300,rho=10,h=4e5,s=1800".

    Raises:
        PropertyError: A name is unknown, the fractions are not sound, or the blend is not covered.
    """

    __module__ = "hfctab"
    __slots__ = ("_composition", "_reference")
    _composition: Composition
    _reference: str

    def __init__(self, fluid: str | Mapping[str, float], *, basis: str | None = None, reference: str = "IIR") -> None:
        refuse_table_file(fluid, "Fluid")
        if isinstance(fluid, str) and "=" in fluid:
            raise PropertyError(
                f'unknown fluid {fluid!r}; give fractions as in Fluid({{"R32": 0.6, "R134a": 0.4}}, basis="mass")'
            )
        composition = Composition.of(fluid, basis)
        stored = shipped_fluid_table(composition) or shipped_mixture_table(composition.components)
        self._set_up(composition, reference, stored)
        warn_of_estimates(self)

    @classmethod
    def open(cls, path: TableFile, *, reference: str = "IIR") -> Self:
        """The fluid of a table file that `hfctab build` has written.

        Args:
            path: The file's path, or a binary file object.
            reference: The zero of h and s, as for Fluid.

        Returns:
            A Fluid that answers from that table, and by the exact solver outside it.

        Raises:
            TableError: The file is not sound, or is a mixture's table.
            OSError: The file cannot be read.
        """
        table = FluidTable.open(path)
        fluid = cls.__new__(cls)
        fluid._set_up(table.composition, reference, table)
        warn_of_estimates(fluid)
        return fluid

    @property
    def fractions(self) -> tuple[float, ...]:
        """The fractions of the components, in the fluid's basis."""
        return self._composition.fractions

    @property
    def reference(self) -> str:
        """The name of the reference state, which fixes the zero of h and s."""
        return self._reference

    @property
    def molar_mass(self) -> float:
        """The molar mass in kg/mol."""
        return self._composition.molar_mass

    @property
    def critical(self) -> CriticalPoint:
        """The true critical point, with `T` in K, `p` in Pa and `rho` in kg/m3."""
        return critical_point(self._composition)

    def envelope(self) -> Envelope:
        """The phase envelope from the exact solver.

        Returns:
            An Envelope of some 200 points, from the solver's lowest temperature up and down again.
        """
        guide = fixed_guide(self._internals.model, self._composition.z)
        T_min = self._internals.model.limits.T_min
        # There are two points for each position of the guide, and the critical point between the two lines.
        bubble_positions = np.arange(0.25, guide.positions[-1], 0.5)
        positions = np.concatenate([bubble_positions[::-1], [0], -bubble_positions])
        rows = rows_at(guide, positions)
        T = rows[:, HFC.GUIDE_T]
        q = (positions < 0).astype(float)
        is_kept = T_min + _CLEAR_OF_END < T
        on_top = np.abs(positions) < max(_TOP_OF_ENVELOPE, guide.zones["top"].max() + 1)
        on_sides = is_kept & ~on_top

        names = ("T", "p", "rho", "h", "s")
        at_quality = self.exact.function(("T", "q"), names)
        # Where the envelope folds over, the solver refuses its top, and those points are NaN.
        at_density = self.exact.function(("T", "rho"), names, errors="nan")
        points = np.empty((len(names), len(positions)))
        points[:, on_sides] = at_quality(T[on_sides], q[on_sides])
        points[:, on_top] = at_density(T[on_top], np.exp(rows[on_top, HFC.GUIDE_LN_RHO]) * self.molar_mass)
        coldest_bubble, coldest_dew = np.transpose(at_quality(T_min, [0.0, 1.0]))
        whole = np.column_stack([coldest_bubble, points[:, is_kept], coldest_dew])
        return Envelope._make([*whole, np.r_[0.0, q[is_kept], 1.0]])

    def tabulated(
        self,
        *,
        T_min: float | str | None = None,
        T_max: float | str | None = None,
        p_min: float | str | None = None,
        p_max: float | str | None = None,
        tolerance: float = DEFAULT_TOLERANCE,
        name: str | None = None,
        progress: bool | None = None,
    ) -> "Fluid":
        """The same fluid with a certified table of its own, which is built in memory on the local cores.

        That takes a few seconds, and writes no file. A fluid whose table is already the one that is asked for keeps it.
        What is left out takes the value of the shipped tables, and a limit may be text with a unit, as in a Recipe.

        Args:
            T_min: The lowest temperature in K.
            T_max: The highest temperature in K.
            p_min: The lowest pressure in Pa. The table starts no lower than the bubble pressure at `T_min`.
            p_max: The highest pressure in Pa.
            tolerance: The relative error that is allowed in T and rho. The other outputs' tolerances scale with it.
            name: What the new fluid is called. By default it keeps this one's name.
            progress: Whether to show a progress bar on standard error. The default is to do so on a terminal.

        Returns:
            A new Fluid with the same composition, basis and reference state. Its pickle carries the table.

        Raises:
            PropertyError: The domain or the tolerance is out of range.
        """
        # The builders lie above this folder, and are slow to import.
        from hfctab.builders._in_memory import recipe_of, table_for

        recipe = recipe_of(
            self._composition, T_min=T_min, T_max=T_max, p_min=p_min, p_max=p_max, tolerance=tolerance, name=name
        )
        table = table_for(recipe, self._internals.table, wants_progress() if progress is None else progress)
        return assemble_fluid(replace(self._composition, name=name or self.name), self._reference, table)

    def __repr__(self) -> str:
        is_named = self.name in fluid_names()
        arguments = [repr(self.name if is_named else dict(zip(self.components, self.fractions, strict=True)))]
        if not is_named or self.basis != "mass":
            arguments.append(f"basis={self.basis!r}")
        if self.reference != "IIR":
            arguments.append(f"reference={self.reference!r}")
        return f"Fluid({', '.join(arguments)}){'.exact' if self._is_exact else ''}"

    def _set_up(
        self,
        composition: Composition,
        reference: str,
        stored: FluidTable | MixtureTable | None,
        *,
        is_exact: bool = False,
        overreach: float = 0.0,
    ) -> None:
        model = replace(composition.model, overreach=overreach) if overreach else composition.model
        zero = reference_state(composition, reference)
        guide = fixed_guide(model, composition.z)
        self._bind_to(model, guide, composition, composition.basis, stored, (zero.h_shift, zero.s_shift))
        self._set_origin(stored, is_exact)
        self._composition = composition
        self._reference = zero.name

    def _without_tables(self) -> Any:
        return exact_fluid(self._composition, self._reference)

    def _public_constructor(self, file: io.BytesIO | None) -> Callable[[], "Fluid"]:
        if file:
            return partial(Fluid.open, file, reference=self.reference)
        return partial(Fluid, self._composition.as_argument(), basis=self.basis, reference=self.reference)


def assemble_fluid(composition: Composition, reference: str, stored: FluidTable | MixtureTable | None) -> Fluid:
    """A fluid from its parts, with the given table or none. It never looks for a shipped one."""
    fluid = Fluid.__new__(Fluid)
    fluid._set_up(composition, reference, stored)
    return fluid


def exact_fluid(composition: Composition, reference: str = "IIR", overreach: float = 0.0) -> Fluid:
    """A fluid that opens no table, as a builder needs. `overreach` is the Model's."""
    fluid = Fluid.__new__(Fluid)
    fluid._set_up(composition, reference, None, is_exact=True, overreach=overreach)
    return fluid


def table_fluid(table: FluidTable, reference: str = "IIR") -> Fluid:
    """The fluid of a table that is already in memory."""
    return assemble_fluid(table.composition, reference, table)


def as_fluid(fluid: Fluid | str, taker: str) -> Fluid:
    """The argument of a function that takes a Fluid or its name. `taker` names that function in an error."""
    if isinstance(fluid, str):
        return Fluid(fluid)
    if not isinstance(fluid, Fluid):
        raise TypeError(f"{taker} takes a Fluid or its name, not a {type(fluid).__name__}")
    return fluid
