"""A mixture's table: checks what its file describes, and lays the arrays out as the kernel's hfc_mixture_table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab._base.arrays import Arrays
from hfctab._base.errors import TableError
from hfctab._base.kernel import HFC
from hfctab._base.names import VARIABLES
from hfctab._base.splines import EXTRA_COEFFICIENTS
from hfctab._base.structs import Struct, is_finite, pack
from hfctab._eos.transport import component_pairs
from hfctab._tables.container import Contents
from hfctab._tables.differences import summed
from hfctab._tables.mixture_layout import (
    FIRST_ORDER,
    GRIDS,
    IDEAL,
    SECOND_ORDER,
    Axis,
    MixtureLayout,
    function_names,
    grid_columns,
)
from hfctab._tables.stored import StoredTable, is_cell_count


def _check_layout(layout: MixtureLayout, components: tuple[str, ...]) -> None:
    axes = [layout.delta, layout.tau, layout.T, *(axis for grid in layout.grids.values() for axis in grid)]
    is_sound = (
        all(is_cell_count(axis.cells) and axis.low < axis.high and axis.warp > -1 for axis in axes)
        and sorted(layout.order) == sorted(components)
        and np.shape(layout.top_T) == np.shape(layout.top_ln_p) == (HFC.TOP_ORDER, HFC.TOP_ORDER)
    )
    if not is_sound:
        raise TableError("its axes are out of order or out of range")


def _coefficient_shape(*axes: Axis) -> tuple[int, ...]:
    return tuple(axis.cells + EXTRA_COEFFICIENTS for axis in axes)


def _read_marks(contents: Contents, part: str, *axes: Axis) -> NDArray[np.uint8]:
    stored = contents.array(f"{part}_uncertified", tuple(axis.cells for axis in axes))
    return (stored != 0).astype(np.uint8, order="C")


class MixtureTable(StoredTable):
    """The table of every composition of some components. It also serves any subset of them."""

    kind = "mixture"

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        self.model = self._stored_model(tuple(self.description["components"]))
        self.layout = MixtureLayout.from_json(self.description["layout"])
        _check_layout(self.layout, self.model.components)

        self._first = self._read_surfaces(contents, FIRST_ORDER, np.float64)
        self._second = self._read_surfaces(contents, SECOND_ORDER, np.float32)
        self._ideal = {name: self._read_ideal_gas(contents, name) for name in self.model.components}
        self._of_every_subset = {"marks": _read_marks(contents, "residual", self.layout.tau, self.layout.delta)}
        for grid in GRIDS:
            self._of_every_subset |= self._read_grid(contents, grid)
        self._by_components: dict[tuple[str, ...], Arrays] = {}
        # Any fault in the description shows now, while it can still be blamed on the file.
        self._layout_struct(self.model.components)

    def kernel_arrays(self, components: tuple[str, ...]) -> Arrays:
        """The arrays that kernel/python/bind.c takes, for some of the table's components in any order."""
        if components not in self._by_components:
            self._by_components[components] = {
                "layout": self._layout_struct(components),
                "first": self._functions_of(self._first, components),
                "second": self._functions_of(self._second, components),
                "ideal": np.ascontiguousarray(np.stack([self._ideal[name] for name in components], axis=1)),
                **self._of_every_subset,
            }
        return self._by_components[components]

    def _functions_of(self, surfaces: NDArray[Any], components: tuple[str, ...]) -> NDArray[Any]:
        own = self.model.components
        if components == own:
            return surfaces

        def functions(names: tuple[str, ...]) -> list[Any]:
            return [*names, *map(frozenset, component_pairs(names))]

        return surfaces.take([functions(own).index(function) for function in functions(components)], axis=-1)

    def _read_surfaces(self, contents: Contents, derivatives: tuple[str, ...], dtype: type) -> NDArray[Any]:
        """One set of surfaces, with the axes [tau, delta, derivative, function]."""
        functions = function_names(self.description["model"], self.model.components)
        plane = _coefficient_shape(self.layout.tau, self.layout.delta)
        surfaces: NDArray[Any] = np.empty((*plane, len(derivatives), len(functions)), dtype)
        for i, derivative in enumerate(derivatives):
            stored = {name: contents.array(f"residual_{name}_{derivative}", plane) for name in dict(functions) if name}
            for j, (name, factor) in enumerate(functions):
                surfaces[:, :, i, j] = factor * stored[name] if name else 0
        return surfaces

    def _read_ideal_gas(self, contents: Contents, component: str) -> NDArray[np.float64]:
        parts = [contents.array(f"ideal_{component}_{part}", _coefficient_shape(self.layout.T)) for part in IDEAL]
        return np.stack(parts, axis=-1, dtype=float)

    def _read_grid(self, contents: Contents, grid: str) -> Arrays:
        axes = self.layout.grids[grid].in_array_order
        shape = _coefficient_shape(*axes)
        coefficients = np.zeros((*shape, HFC.GRID_WIDTH), np.int32)
        for column, index in grid_columns(grid, self.layout.order).items():
            variable = f"{grid}_{column}"
            np.copyto(
                coefficients[..., index], summed(contents, variable, contents.array(variable, shape)), casting="equiv"
            )
        arrays: Arrays = {grid: coefficients, f"{grid}_marks": _read_marks(contents, grid, *axes)}
        if GRIDS[grid].level == "T":
            arrays[f"{grid}_ln_delta"] = np.ascontiguousarray(coefficients[..., HFC.GRID_LN_DELTA])
        return arrays

    def _grid_members(self, grid: str) -> dict[str, Any]:
        units = np.zeros(HFC.GRID_WIDTH)
        for column, index in grid_columns(grid, self.layout.order).items():
            units[index] = self.description["grid_units"][f"{grid}_{column}"]
        return {"unit": units, **{name: vars(axis) for name, axis in self.layout.grids[grid]._asdict().items()}}

    def _layout_struct(self, components: tuple[str, ...]) -> Struct:
        layout = self.layout
        # The kernel indexes the grids and the tops by the code of T or p, and the grids then by the side of the dome.
        levels = sorted(("T", "p"), key=VARIABLES.index)
        tops = {"T": layout.top_T, "p": layout.top_ln_p}
        struct = pack(
            "hfc_mixture_layout",
            delta=vars(layout.delta),
            tau=vars(layout.tau),
            T=vars(layout.T),
            grid=[[self._grid_members(f"{line}_at_{level}") for line in ("bubble", "dew")] for level in levels],
            top=[tops[level] for level in levels],
            slot=[layout.order.index(name) for name in components],
            p_max=layout.p_max,
            T_above_top=layout.T_above_top,
            margin=self.description["margin"],
            uncertified_margin=self.description["uncertified_margin"],
        )
        if not is_finite(struct):
            raise TableError("its axes hold numbers that are not finite")
        return struct
