"""A mixture's table file: checks what it describes, and lays its arrays out as the kernel's `hfc_surfaces`."""

from dataclasses import astuple
from typing import Any

import numpy as np

from hfctab._arrays import Floats
from hfctab._container import Contents
from hfctab._errors import TableError
from hfctab._mixture_layout import (
    FIRST_ORDER,
    GRIDS,
    IDEAL,
    SECOND_ORDER,
    TOP_ORDER,
    MixtureLayout,
    function_names,
    grid_columns,
)
from hfctab._model import MAX_COMPONENTS, PAIR_SLOTS
from hfctab._stored import MAX_CELLS, StoredTable

# Between them they hold every pair that has parameters.
SHIPPED_MIXTURES = (("R32", "R125", "R134a"), ("R125", "R134a", "R143a"), ("R134a", "R152a"))
_GRID_WIDTH = 8


def _check_layout(layout: MixtureLayout, components: tuple[str, ...]) -> None:
    axes = [layout.delta, layout.tau, layout.T, *(axis for grid in layout.grids.values() for axis in grid)]
    sound = (
        all(
            type(axis.cells) is int and 1 <= axis.cells <= MAX_CELLS and axis.low < axis.high and axis.warp > -1
            for axis in axes
        )
        and all(len(grid) == 3 for grid in layout.grids.values())
        and sorted(layout.order) == sorted(components)
        and np.shape(layout.top_T) == np.shape(layout.top_ln_p) == (TOP_ORDER, TOP_ORDER)
    )
    if not sound:
        raise TableError("its axes are out of order or out of range")


def _marks(contents: Contents, part: str, shape: tuple[int, ...]) -> Any:
    return (contents.array(f"{part}_uncertified", shape) != 0).astype(np.uint8, order="C")


class MixtureTable(StoredTable):
    kind = "mixture"

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        self.model = self._stored_model(tuple(self.description["components"]))
        self.layout = layout = MixtureLayout.from_json(self.description["layout"])
        _check_layout(layout, self.model.components)

        self._marks = _marks(contents, "residual", (layout.tau.cells, layout.delta.cells))
        self._ideal = {
            name: np.stack(
                [contents.array(f"ideal_{name}_{part}", (layout.T.cells + 3,)) for part in IDEAL], axis=-1, dtype=float
            )
            for name in self.model.components
        }
        self._grids, self._grid_marks = [], []
        for grid, (theta, a, b) in layout.grids.items():
            coefficients = np.zeros((theta.cells + 3, b.cells + 3, a.cells + 3, _GRID_WIDTH), np.int32)
            for k, column in enumerate(grid_columns(grid, layout.order)):
                np.copyto(
                    coefficients[..., k], contents.array(f"{grid}_{column}", coefficients.shape[:3]), casting="equiv"
                )
            self._grids.append(coefficients)
            self._grid_marks.append(_marks(contents, grid, (theta.cells, b.cells, a.cells)))
        self._ln_delta = tuple(np.ascontiguousarray(grid[..., 1]) for grid in self._grids[:2])
        self._layout_numbers(self.model.components)
        self._residual = [
            self._interleaved(contents, *kind) for kind in ((FIRST_ORDER, np.float64), (SECOND_ORDER, np.float32))
        ]
        self._by_components: dict[tuple[str, ...], tuple[Any, ...]] = {}

    def _layout_numbers(self, components: tuple[str, ...]) -> Floats:
        """The kernel's `hfc_surfaces_layout`."""
        layout, description = self.layout, self.description
        numbers = [*astuple(layout.delta), *astuple(layout.tau), *astuple(layout.T)]
        for grid in GRIDS:
            units = [description["grid_units"][f"{grid}_{column}"] for column in grid_columns(grid, layout.order)]
            numbers += [number for axis in layout.grids[grid] for number in astuple(axis)]
            numbers += units + [0] * (_GRID_WIDTH - len(units))
        numbers += [*np.ravel(layout.top_T), *np.ravel(layout.top_ln_p)]
        numbers += [layout.order.index(name) for name in components] + [0] * (MAX_COMPONENTS - len(components))
        numbers += [layout.p_max, layout.T_above_top, description["margin"], description["uncertified_margin"]]
        array = np.array(numbers, float)
        if not np.isfinite(array).all():
            raise TableError("its axes hold numbers that are not finite")
        return array

    def _interleaved(self, contents: Contents, derivatives: tuple[str, ...], dtype: type) -> Any:
        functions, plane = function_names(self.model), (self.layout.tau.cells + 3, self.layout.delta.cells + 3)
        surfaces: Any = np.empty((*plane, len(derivatives), len(functions)), dtype)
        for i, derivative in enumerate(derivatives):
            stored = {name: contents.array(f"residual_{name}_{derivative}", plane) for name in dict(functions)}
            for j, (name, factor) in enumerate(functions):
                surfaces[:, :, i, j] = factor * stored[name]
        return surfaces

    def kernel_arrays(self, components: tuple[str, ...]) -> tuple[Any, ...]:
        """For some of the table's components, in any order."""
        if components not in self._by_components:
            own = self.model.components
            index = [own.index(name) for name in components]
            functions = index + [len(own) + index[i] + index[j] - 1 for i, j in PAIR_SLOTS if j < len(index)]
            self._by_components[components] = (
                self._layout_numbers(components),
                *(surfaces if components == own else surfaces.take(functions, axis=-1) for surfaces in self._residual),
                self._marks,
                np.ascontiguousarray(np.stack([self._ideal[name] for name in components], axis=1)),
                tuple(self._grids),
                tuple(self._grid_marks),
                self._ln_delta,
            )
        return self._by_components[components]


def family_name(components: tuple[str, ...]) -> str:
    holding = sorted((family for family in SHIPPED_MIXTURES if set(components) <= set(family)), key=len)
    return "-".join(holding[0])


def shipped_mixture_table(components: tuple[str, ...]) -> MixtureTable:
    return MixtureTable.shipped(family_name(components))
