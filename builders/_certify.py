"""Certifying a fluid's table: each cell is compared with the exact solver between its nodes."""

from dataclasses import replace
from typing import Any

import numpy as np
from hfctab.builders._axes import node_fluid
from hfctab.builders._surfaces import Arrays
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter

from hfctab._arrays import Floats
from hfctab._container import Contents
from hfctab._fluid import table_fluid
from hfctab._layout import Layout
from hfctab._names import PAIRS, VARIABLES
from hfctab._table import Table
from hfctab._tolerances import error_of, tolerance_of

MARGIN = 0.5  # of the tolerance, for what lies between the points that are checked

# Within a cell, a cubic spline's value errs most in the middle, and its slope a fifth of the way from either node.
_ROWS, _COLUMNS = np.array([0.2, 0.5, 0.8]), np.array([1e-4, 0.2, 0.5, 0.8])

_ONE_PHASE = ("cv", "cp", "w", "viscosity", "conductivity", "prandtl")
_TWO_PHASE = (
    "surface_tension",
    *(
        f"{name}_{side}"
        for name in ("rho", "h", "cp", "viscosity", "conductivity", "x")
        for side in ("liquid", "vapor")
    ),
)
# Every derivative follows from the first six. The rest are those in which their errors add up or are magnified most.
_SLOPES = ("dT_dp_h", "dT_dh_p", "drho_dp_h", "drho_dh_p", "ds_dp_h", "ds_dh_p", "dp_drho_s", "du_dT_rho", "dp_dT_rho")
_ONE_PHASE_SLOPES = (*_SLOPES, "drho_dp_T", "drho_dT_p", "dh_dp_T", "du_drho_T")
_TWO_PHASE_SLOPES = (*_SLOPES, "dT_dp_q", "dh_dp_q", "drho_dp_q")


def _worst_per_cell(errors: Floats) -> Floats:
    rows, columns = errors.shape[0] // len(_ROWS), errors.shape[1] // len(_COLUMNS)
    return errors.reshape(rows, len(_ROWS), columns, len(_COLUMNS)).max(axis=(1, 3))


def check_cells(trial: Contents, region: str, rows: Floats) -> Arrays:
    """The worst error of each output in each cell of some rows, from a table that has no marks yet."""
    table = Table(trial)
    layout, axis = table.layout, table.layout.regions[region]
    fluid, solver = table_fluid(table), node_fluid(table.composition)
    gas_constant = table.model.gas_constant / fluid.molar_mass
    two_phase = region == "two_phase"
    slopes = _TWO_PHASE_SLOPES if two_phase else _ONE_PHASE_SLOPES
    names = (*VARIABLES, *(_TWO_PHASE if two_phase else _ONE_PHASE), *slopes)

    p = layout.band_of(region).pressure((rows[:, None] + _ROWS).ravel())[:, None]
    columns = (np.arange(axis.cells)[:, None] + _COLUMNS).ravel()
    columns[-len(_COLUMNS)] = axis.cells - _COLUMNS[0]  # the last cell's far edge is nobody's near edge
    y = axis.share(columns)
    bubble, dew = (None, None) if region == "supercritical" else (solver.state(p=p, q=q).h for q in (0.0, 1.0))
    low, high = layout.edges(region, p, bubble, dew)
    h = low + y * (high - low)
    exact = dict(zip(names, solver.function(("p", "h"), names)(p, h), strict=True))
    counted = (exact["T"] > layout.T_min + 1) & (exact["T"] < layout.T_max - 1)  # see widened_for_checks

    def measure(pair: tuple[str, str], outputs: tuple[str, ...], where: NDArray[np.bool_]) -> None:
        wanted = {name: exact[name][where] for name in outputs}
        found = fluid.function(pair, outputs, errors="nan")(*(wanted[name] for name in pair))
        for name, values in zip(outputs, found, strict=True):
            note(name, where, error_of(name, values, wanted, gas_constant, strict=True))
            if name in slopes:
                note(f"absolute {name}", where, np.abs(values - wanted[name]))
                note(f"size {name}", np.ones_like(where), np.abs(exact[name]).ravel())
            if name == "T" and pair == ("p", "q"):
                note("saturation", where, np.abs(values - wanted["T"]))

    def note(name: str, where: NDArray[np.bool_], values: Floats) -> None:
        spread = np.zeros(where.shape)
        spread[where] = values
        errors[name] = np.maximum(errors.get(name, 0), _worst_per_cell(spread))

    errors: Arrays = {}
    measure(("p", "h"), names, counted)
    mid_row = counted & (np.tile(_ROWS, len(rows)) == 0.5)[:, None]
    for pair in PAIRS[1:]:
        # Where a pair is ill-conditioned its bound is the backward error, which (p, h) has measured: for (p, T) inside
        # a glide, and for (h, s) beside the bubble line, where lines of equal h and equal s run together.
        if two_phase and pair != ("p", "T"):
            measure(pair, VARIABLES, mid_row & (y > 0.05) if pair == ("h", "s") else mid_row)
        elif not two_phase and "q" not in pair:
            measure(pair, VARIABLES[:6], mid_row)
    return errors


def widened_for_checks(layout: Layout) -> Layout:
    """The checks reach 1.5 K past the domain, so a cell that only touches it is checked too."""
    return replace(layout, T_min=layout.T_min - 2.5, T_max=layout.T_max + 2.5)


def typical_size(sizes: Floats) -> Floats:
    """The geometric mean over the cells nearby: twelve rows, and a tenth of the region, each way."""
    window = (25, 1 + 2 * (sizes.shape[1] // 10))
    return np.exp(uniform_filter(np.log(np.maximum(sizes, 1e-300)), window, mode="nearest"))


def certify(checks: dict[str, list[Arrays]], tolerance: float) -> tuple[Arrays, dict[str, Any]]:
    """From each region's chunks: the marks, and what the file says of the cells that have none."""
    marks, saturation_error = {}, 0.0
    worst: dict[str, float] = {}
    for region, chunks in checks.items():
        measured = {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
        errors = {name: error for name, error in measured.items() if " " not in name and name != "saturation"}
        for name in errors:
            if f"size {name}" in measured:  # a slope that passes through zero counts against its size nearby
                typical = typical_size(measured[f"size {name}"])
                errors[name] = np.minimum(errors[name], measured[f"absolute {name}"] / typical)
        passed = np.all([error <= MARGIN * tolerance_of(name, tolerance) for name, error in errors.items()], axis=0)
        marks[f"{region}_uncertified"] = (~passed).astype(np.uint8)
        for name, error in errors.items():
            worst[name] = max(worst.get(name, 0.0), float(error[passed].max(initial=0)))
        if "saturation" in measured:
            saturation_error = float(np.nanmax(measured["saturation"])) / MARGIN
    return marks, {
        "worst_errors": {name: float(f"{error:.2g}") for name, error in worst.items()},
        "saturation_error": saturation_error,
    }
