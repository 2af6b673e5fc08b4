"""A fluid's table: checks what its file describes, and lays the arrays out as the kernel's hfc_table.

The file holds each region's surfaces apart. The kernel wants all regions in one rectangle, and the surfaces in twos;
kernel/table/layout.h describes that.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab._base import splines
from hfctab._base.arrays import Arrays, Floats
from hfctab._base.errors import TableError
from hfctab._base.kernel import HFC
from hfctab._base.names import NAMED_OUTPUTS
from hfctab._base.splines import EXTRA_COEFFICIENTS
from hfctab._base.structs import Struct, is_finite, pack
from hfctab._eos.composition import Composition
from hfctab._tables.container import Contents
from hfctab._tables.fluid_layout import PROPERTIES, REGIONS, Band, FluidLayout, phase_pairs, surface_pairs
from hfctab._tables.stored import StoredTable, is_cell_count
from hfctab._tables.tolerances import CERTIFIED_SHARE

_CACHE_LINE_BYTES = 64
_LARGEST_WARP = 1e3

# The pressures of the marked rows are widened by this share of a row, so that rounding cannot leave one out.
_ROW_SLACK = 0.001

# A region begins and ends on these edges of an isobar, as far as it supplies their curves.
_FIRST_EDGE = {"liquid": HFC.COLD_EDGE, "two_phase": HFC.BUBBLE_EDGE, "supercritical": HFC.COLD_EDGE}
_LAST_EDGE = {"two_phase": HFC.DEW_EDGE, "vapor": HFC.HOT_EDGE, "supercritical": HFC.HOT_EDGE}


def _check_layout(layout: FluidLayout) -> None:
    lower, upper = layout.bands["subcritical"], layout.bands.get("supercritical")
    counts = [count for region in layout.regions for count in layout.cells_of(region)]
    is_sound = (
        all(map(is_cell_count, [*counts, layout.start_nodes - 1]))
        and set(layout.regions) == set(REGIONS) - (set() if upper else {"supercritical"})
        and all(-1 < region.warp < _LARGEST_WARP for region in layout.regions.values())
        and layout.regions["two_phase"].warp == 0
        and 0 < lower.p_low < lower.p_high < lower.pole
        and (not upper or (upper.pole < upper.p_low < upper.p_high and lower.p_high < upper.p_low))
        and 0 < layout.T_min < layout.T_max
    )
    if not is_sound:
        raise TableError("its axes are out of order or out of range")


def _aligned_zeros(shape: tuple[int, ...], dtype: type = np.float64) -> NDArray[Any]:
    """An array that starts on a cache line, so that fewer of the kernel's loads straddle two."""
    size = math.prod(shape)
    room: NDArray[Any] = np.zeros(size + _CACHE_LINE_BYTES, dtype)
    start = -room.__array_interface__["data"][0] % _CACHE_LINE_BYTES // room.itemsize
    return room[start : start + size].reshape(shape)


class Rectangle:
    """Where each region lies among all coefficients of a table."""

    def __init__(self, layout: FluidLayout) -> None:
        self._layout = layout
        self.first_upper_row = layout.bands["subcritical"].cells + EXTRA_COEFFICIENTS
        self.rows = sum(band.cells + EXTRA_COEFFICIENTS for band in layout.bands.values())
        self.first_column = {"supercritical": 0}
        column = 0
        for name in ("liquid", "two_phase", "vapor"):
            self.first_column[name] = column
            column += layout.regions[name].cells + EXTRA_COEFFICIENTS
        self.columns = max(self.coefficients(name)[1].stop for name in layout.regions)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    def cells(self, region: str, extra: int = 0) -> tuple[slice, slice]:
        """The rows and columns of a region's cells."""
        height, width = self._layout.cells_of(region)
        top = self.first_upper_row if region == "supercritical" else 0
        left = self.first_column[region]
        return slice(top, top + height + extra), slice(left, left + width + extra)

    def nodes(self, region: str) -> tuple[slice, slice]:
        return self.cells(region, 1)

    def coefficients(self, region: str) -> tuple[slice, slice]:
        return self.cells(region, EXTRA_COEFFICIENTS)


class FluidTable(StoredTable):
    """The table of one composition."""

    kind = "fluid"

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        stored = self.description["composition"]
        self.model = self._stored_model(tuple(stored["components"]))
        fractions = dict(zip(self.model.components, stored["fractions"], strict=True))
        if Composition.of(fractions, stored["basis"], self.model.own).model != self.model:
            raise TableError("its composition is not sound")
        self.composition = Composition(str(stored["name"]), self.model, tuple(stored["fractions"]), stored["basis"])
        self.layout = FluidLayout.from_json(self.description["layout"])
        _check_layout(self.layout)

        self.rectangle = Rectangle(self.layout)
        self._surfaces = self._read_surfaces(contents)
        self._properties = self._read_properties(contents)
        self._phases = self._read_phase_surfaces(contents)
        rows = (self.layout.bands["subcritical"].cells + EXTRA_COEFFICIENTS,)
        self.saturation_curves = {name: contents.array(name, rows) for name in ("h_bubble", "h_dew")}
        self._curves = self._derive_curves()
        self._marks = self._read_marks(contents)
        self._struct = self._layout_struct()

        # Each input pair that has been used has its start here. hfctab._api.starts derives them.
        self.starts: dict[tuple[str, str], Arrays] = {}

    @property
    def uncertified_cells(self) -> int:
        return int(self._marks.sum())

    def surface(self, region: str, name: str) -> Floats:
        """The coefficients of one of the surfaces that `surface_pairs` names."""
        pair, names = next(item for item in surface_pairs(region).items() if name in item[1])
        return self._surfaces[(pair, *self.rectangle.coefficients(region), names.index(name))]

    def saturated_enthalpies(self) -> tuple[Floats, Floats]:
        """The h of the bubble and of the dew line, each as a column over the lower band's nodes."""
        on_nodes = self._curves[HFC.H_CURVES, : self.layout.bands["subcritical"].cells + 1, 0]
        return on_nodes[:, HFC.H_BUBBLE, None], on_nodes[:, HFC.H_DEW, None]

    def kernel_arrays(self, components: tuple[str, ...]) -> Arrays:
        """The members of hfc_table, for a fluid that lists the table's components in this order."""
        phases, own = self._phases, self.composition.components
        if components != own:
            fractions = [HFC.PHASE_FRACTION + own.index(name) for name in components]
            phases = phases[[*range(HFC.PHASE_FRACTION), *fractions]]
        return {
            "layout": self._struct,
            "surfaces": self._surfaces,
            "properties": self._properties,
            "phases": phases,
            "curves": self._curves,
            "marks": self._marks,
        }

    @staticmethod
    def unchecked(arrays: Arrays) -> Arrays:
        """The same members of hfc_table, but with no marks and no limits of T, so that every cell answers."""
        layout = arrays["layout"].copy()
        layout["T_min"], layout["T_max"] = 0, math.inf
        return arrays | {"layout": layout, "marks": np.zeros_like(arrays["marks"])}

    def _stored_surface(self, contents: Contents, region: str, name: str) -> Floats | float:
        """A file has no transport surfaces if its fluid has no transport data. They are then undefined everywhere."""
        if self.model.transport_struct is None and name in NAMED_OUTPUTS and NAMED_OUTPUTS[name].needs_transport:
            return math.nan
        shape = tuple(cells + EXTRA_COEFFICIENTS for cells in self.layout.cells_of(region))
        return contents.array(f"{region}_{name}", shape)

    def _read_surfaces(self, contents: Contents) -> Floats:
        surfaces = _aligned_zeros((HFC.SURFACE_PAIRS, *self.rectangle.shape, 2))
        for region in self.layout.regions:
            window = self.rectangle.coefficients(region)
            for pair, names in surface_pairs(region).items():
                for side, name in enumerate(names):
                    surfaces[(pair, *window, side)] = self._stored_surface(contents, region, name)
        return surfaces

    def _read_properties(self, contents: Contents) -> NDArray[np.float32]:
        properties = _aligned_zeros((*self.rectangle.shape, HFC.PROPERTIES), np.float32)
        for region in self.layout.regions.keys() - {"two_phase"}:
            for index, name in PROPERTIES.items():
                properties[(*self.rectangle.coefficients(region), index)] = self._stored_surface(contents, region, name)
        return properties

    def _read_phase_surfaces(self, contents: Contents) -> Floats:
        pairs = phase_pairs(self.composition.components)
        phases = np.zeros((len(pairs), *self.surface("two_phase", "T").shape, 2))
        for pair, names in pairs.items():
            for side, name in enumerate(names):
                phases[pair, ..., side] = self._stored_surface(contents, "two_phase", name)
        return phases

    def _derive_curves(self) -> Floats:
        """The curves along the rows, as each row's cubic. Only those of h are stored: the rest are surfaces' edges."""
        rows = self.rectangle.rows
        curves = np.zeros((HFC.CURVE_KINDS, rows + EXTRA_COEFFICIENTS, HFC.CURVES_PER_KIND))
        lower_rows, _ = self.rectangle.coefficients("liquid")
        curves[HFC.H_CURVES, lower_rows, HFC.H_BUBBLE] = self.saturation_curves["h_bubble"]
        curves[HFC.H_CURVES, lower_rows, HFC.H_DEW] = self.saturation_curves["h_dew"]
        curves[HFC.H_CURVES, lower_rows, HFC.V_BUBBLE] = splines.on_last_node(self.surface("liquid", "volume"))
        for kind, name in ((HFC.T_CURVES, "T"), (HFC.S_CURVES, "s"), (HFC.VOLUME_CURVES, "volume")):
            for region in self.layout.regions:
                own_rows, _ = self.rectangle.coefficients(region)
                if region in _FIRST_EDGE:
                    curves[kind, own_rows, _FIRST_EDGE[region]] = splines.on_first_node(self.surface(region, name))
                if region in _LAST_EDGE:
                    curves[kind, own_rows, _LAST_EDGE[region]] = splines.on_last_node(self.surface(region, name))
        curves[HFC.VOLUME_CURVES, :, HFC.BUBBLE_EDGE] = curves[HFC.H_CURVES, :, HFC.V_BUBBLE]
        cubics = _aligned_zeros((HFC.CURVE_KINDS, rows, HFC.CURVE_POWERS, HFC.CURVES_PER_KIND))
        return np.stack(splines.powers_of_cells(curves), axis=2, out=cubics)

    def _read_marks(self, contents: Contents) -> Any:
        marks = np.zeros(self.rectangle.shape, np.uint8)
        for region in self.layout.regions:
            stored = contents.array(f"{region}_uncertified", self.layout.cells_of(region))
            marks[self.rectangle.cells(region)] = stored != 0
        return marks

    def _marked_pressures(self) -> tuple[float, float]:
        """A range that holds every marked cell. It is empty if there is none."""
        pressures: list[float] = []
        for region in self.layout.regions:
            rows = np.flatnonzero(self._marks[self.rectangle.cells(region)].any(axis=1))
            pressures.extend(self.layout.band_of(region).pressure(np.r_[rows - _ROW_SLACK, rows + 1 + _ROW_SLACK]))
        return (min(pressures), max(pressures)) if pressures else (1.0, 0.0)

    def _band_members(self) -> dict[str, dict[str, float]]:
        def members(band: Band, first_row: int) -> dict[str, float]:
            return vars(band) | {"scale": band.scale, "offset": band.offset, "first_row": first_row}

        lower = members(self.layout.bands["subcritical"], 0)
        if "supercritical" in self.layout.bands:
            return {
                "lower": lower,
                "upper": members(self.layout.bands["supercritical"], self.rectangle.first_upper_row),
            }
        # A table that ends below the critical pressure gets an upper band that holds no pressure at all.
        empty = dict.fromkeys(lower, 0.0) | {"p_low": 2 * lower["p_high"], "p_high": lower["p_high"], "cells": 1}
        return {"lower": lower, "upper": empty}

    def _layout_struct(self) -> Struct:
        layout, description = self.layout, self.description
        # Without an upper band, its region's slot repeats the liquid's, so that a stray point reads inside the table.
        regions = [
            vars(layout.regions.get(name, layout.regions["liquid"]))
            | {"first_column": self.rectangle.first_column[name]}
            for name in sorted(REGIONS, key=REGIONS.__getitem__)
        ]
        marked_p_low, marked_p_high = self._marked_pressures()
        struct = pack(
            "hfc_table_layout",
            **self._band_members(),
            region=regions,
            h_low=dict(zip(("intercept", "slope"), layout.h_low, strict=True)),
            h_high=dict(zip(("intercept", "slope"), layout.h_high, strict=True)),
            rows=self.rectangle.rows,
            columns=self.rectangle.columns,
            T_min=layout.T_min,
            T_max=layout.T_max,
            T_critical=description["critical"]["T"],
            marked_p_low=marked_p_low,
            marked_p_high=marked_p_high,
            # A file that records no error of its bubble and dew temperatures has had none of them checked.
            saturation_error=description["saturation_error"] or self.tolerance * layout.T_max,
            certified_error=CERTIFIED_SHARE * self.tolerance,
            h_shift=description["reference"]["h_shift"],
            s_shift=description["reference"]["s_shift"],
        )
        if not is_finite(struct):
            raise TableError("its axes hold numbers that are not finite")
        return struct
