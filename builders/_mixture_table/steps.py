"""The steps of building a mixture's table: size the grids' axes, solve the nodes, and fit and certify the splines."""

from dataclasses import replace
from functools import partial
from typing import Any

from hfctab._base.arrays import Arrays
from hfctab._eos.model import Model
from hfctab._tables.container import Contents
from hfctab._tables.mixture_layout import GRIDS, MixtureLayout
from hfctab._tables.tolerances import CERTIFIED_SHARE
from hfctab.builders._mixture_table import residual_surfaces, saturation_grids
from hfctab.builders._mixture_table.axes import mixture_layout
from hfctab.builders._mixture_table.saturation_grids import OFFSETS, FittedGrid
from hfctab.builders._recipe import Recipe, model_of
from hfctab.builders._running.runner import Runner


def build_contents(recipe: Recipe, provenance: dict[str, Any], runner: Runner) -> Contents:
    """All that the table's file holds. `provenance` starts its description."""
    model = model_of(recipe)
    tolerance = recipe.tolerance
    layout = _with_sized_grids(model, mixture_layout(recipe), tolerance, runner)

    node_tasks = [partial(saturation_grids.exact_values, model, layout, grid, at) for grid in GRIDS for at in OFFSETS]
    surface_task = partial(residual_surfaces.fit_surfaces, model, layout, tolerance)
    *solved, surfaces = runner.results("nodes", [*node_tasks, surface_task])

    solved_by_grid = {grid: solved[k * len(OFFSETS) : (k + 1) * len(OFFSETS)] for k, grid in enumerate(GRIDS)}
    grid_tasks = [
        partial(saturation_grids.fit_grid, model, layout, grid, solved_by_grid[grid], tolerance) for grid in GRIDS
    ]
    check_task = partial(residual_surfaces.check_surfaces, model, layout, surfaces, tolerance)
    *fitted, surface_errors = runner.results("checks", [*grid_tasks, check_task])
    grids = [saturation_grids.unpack(layout, grid, result) for grid, result in zip(GRIDS, fitted, strict=True)]

    marks = surface_errors.pop("residual_uncertified")
    arrays = residual_surfaces.without_the_deep_dome(surfaces, marks) | {"residual_uncertified": marks}
    for grid in grids:
        arrays |= grid.variables
    return Contents(provenance | _describe(model, layout, tolerance, surface_errors, grids), arrays)


def _with_sized_grids(model: Model, rough: MixtureLayout, tolerance: float, runner: Runner) -> MixtureLayout:
    sizes = runner.results(
        "axes", [partial(saturation_grids.sized_axes, model, rough, grid, tolerance) for grid in GRIDS]
    )
    grids = {
        grid: saturation_grids.with_sizes(rough.grids[grid], size) for grid, size in zip(GRIDS, sizes, strict=True)
    }
    return replace(rough, grids=grids)


def _describe(
    model: Model, layout: MixtureLayout, tolerance: float, surface_errors: Arrays, grids: list[FittedGrid]
) -> dict[str, Any]:
    worst = {name: float(error) for name, error in surface_errors.items()}
    for grid in grids:
        for column, error in grid.certified_errors.items():
            worst[f"saturated {column}"] = max(worst.get(f"saturated {column}", 0.0), error)

    # A cell that is not certified still decides the phase of a state that is further away than this.
    uncertified_margin = max(grid.worst_error for grid in grids) / CERTIFIED_SHARE**2
    return {
        "kind": "mixture",
        "components": list(model.components),
        "reference": {"name": "components", "h_shift": 0.0, "s_shift": 0.0},
        "layout": layout.to_json(),
        "grid_units": {variable: unit for grid in grids for variable, unit in grid.units.items()},
        "margin": tolerance,
        "uncertified_margin": max(tolerance, float(f"{uncertified_margin:.1g}")),
        "worst_errors": {name: float(f"{error:.2g}") for name, error in worst.items()},
    }
