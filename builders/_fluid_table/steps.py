"""The steps of building one fluid's table: solve its nodes, fit and round its splines, and certify their cells."""

from functools import partial
from typing import Any

import numpy as np

from hfctab._base.arrays import Arrays, Floats
from hfctab._eos.composition import Composition
from hfctab._eos.guide import critical_point, reference_state
from hfctab._tables.container import Contents
from hfctab._tables.fluid_layout import FluidLayout
from hfctab._tables.tolerances import DEFAULT_TOLERANCE
from hfctab.builders._fluid_table import surfaces
from hfctab.builders._fluid_table.axes import layout_for
from hfctab.builders._fluid_table.certify import certify
from hfctab.builders._fluid_table.refining import MOST_BUILDS, Refiner
from hfctab.builders._fluid_table.rounding import rounded
from hfctab.builders._fluid_table.starting_values import with_starting_values
from hfctab.builders._recipe import Recipe, composition_of
from hfctab.builders._running.runner import Runner

_ROWS_PER_CHUNK = 32

RowChunk = tuple[str, Floats]  # A region, and the coordinates of some of its rows.


def build_contents(recipe: Recipe, provenance: dict[str, Any], runner: Runner) -> Contents:
    """All that the table's file holds. `provenance` starts its description."""
    return with_starting_values(certified_contents(recipe, provenance, runner), composition_of(recipe), runner)


def certified_contents(recipe: Recipe, provenance: dict[str, Any], runner: Runner) -> Contents:
    """All of a table that hfctab itself reads. It is built again with more cells if too many have marks."""
    composition = composition_of(recipe)
    layout = layout_for(recipe)
    refiner = Refiner(critical_point(composition).p, recipe.tolerance)
    is_pure = len(composition.components) == 1
    for build in range(1, MOST_BUILDS + 1):
        steps = runner if build == 1 else runner.renaming(f"of build {build}")
        description = provenance | _describe(composition, layout)
        # A coarser table than the default is small anyway, so it loses no more digits than that one does.
        arrays = rounded(_fit(composition, layout, steps), layout, min(recipe.tolerance, DEFAULT_TOLERANCE), is_pure)
        verdict = certify(description, arrays, layout, steps)
        contents = Contents(description | verdict.findings, arrays | verdict.marks)
        finer = refiner.finer(layout, contents.arrays, verdict.shares)
        if finer is None:
            break
        layout = finer
    return contents


def _fit(composition: Composition, layout: FluidLayout, runner: Runner) -> Arrays:
    """The splines of every region."""
    chunks = _row_chunks(layout)
    nodes = runner.results("nodes", [partial(surfaces.node_values, composition, layout, *chunk) for chunk in chunks])
    tasks = [partial(surfaces.fit_region, region, parts) for region, parts in _by_region(chunks, nodes).items()]
    return {name: array for part in runner.results("splines", tasks) for name, array in part.items()}


def _row_chunks(layout: FluidLayout) -> list[RowChunk]:
    """The rows of nodes of every region, in chunks."""
    chunks = []
    for region in layout.regions:
        rows = np.arange(layout.band_of(region).cells + 1.0)
        chunks += [(region, rows[first : first + _ROWS_PER_CHUNK]) for first in range(0, len(rows), _ROWS_PER_CHUNK)]
    return chunks


def _by_region(chunks: list[RowChunk], results: list[Arrays]) -> dict[str, list[Arrays]]:
    grouped: dict[str, list[Arrays]] = {}
    for (region, _), result in zip(chunks, results, strict=True):
        grouped.setdefault(region, []).append(result)
    return grouped


def _describe(composition: Composition, layout: FluidLayout) -> dict[str, Any]:
    return {
        "kind": "fluid",
        "composition": composition.to_json(),
        "molar_mass": composition.molar_mass,
        "critical": critical_point(composition)._asdict(),
        "reference": reference_state(composition, "IIR")._asdict(),
        "layout": layout.to_json(),
    }
