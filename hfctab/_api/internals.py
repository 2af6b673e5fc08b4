"""The one way for the folders above this one to reach what a fluid, a mixture or a state keeps private."""

from collections.abc import Callable
from typing import Any

from hfctab._api.core import Internals, critical_point_at, internals_of
from hfctab._api.fluid import Fluid, assemble_fluid
from hfctab._api.state import PointState
from hfctab._base.arrays import Arrays
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import kernel
from hfctab._base.names import PAIRS, output_codes
from hfctab._eos.composition import Composition
from hfctab._tables.fluid_table import FluidTable
from hfctab._tables.shipped import shipped_fluid_table

__all__ = [
    "Internals",
    "component_function",
    "composition_of",
    "critical_point_at",
    "inputs_of",
    "internals_of",
    "start_of_pair",
    "table_of",
    "with_own_table",
]


def composition_of(fluid: Fluid) -> Composition:
    return fluid._composition


def table_of(fluid: Fluid) -> FluidTable:
    """The fluid's own table. A fluid that has none raises PropertyError."""
    table = internals_of(fluid).table
    if table is None:
        raise PropertyError(f"{fluid.name} has no table of its own; `tabulated()` or `hfctab build` makes one")
    return table


def with_own_table(fluid: Fluid, **choices: Any) -> Fluid:
    """The fluid on a table of its own, which is built if there is none or `choices` has keys of another recipe."""
    table = internals_of(fluid).table or shipped_fluid_table(composition_of(fluid))
    if table and not choices:
        return assemble_fluid(composition_of(fluid), fluid.reference, table)

    return fluid.exact.tabulated(**(table.choices if table else {}) | choices)


def start_of_pair(fluid: Fluid, pair: tuple[str, str]) -> Arrays:
    """What the fluid's table starts from, for an input pair. It is empty if the pair needs no start."""
    return fluid._start_of(PAIRS.index(pair))


def inputs_of(state: PointState) -> tuple[tuple[str, str], tuple[float, ...]]:
    """The input pair from which a single state was made, and its values."""
    return PAIRS[state._pair], state._inputs


def component_function(fluid: Fluid, pair: tuple[str, str], output: str) -> Callable[[float, float], tuple[float, ...]]:
    """A function of two floats that gives an output per component as a tuple of floats, with NaN for a failure.

    It is several times quicker than the public function, which makes an array of them.
    """
    return kernel.Function(
        engine=fluid,
        pair=PAIRS.index(pair),
        is_swapped=False,
        outputs=tuple(output_codes(output, len(fluid.components))),
        raises=False,
        is_bare=False,
        is_flat=True,
        general=None,
    )
