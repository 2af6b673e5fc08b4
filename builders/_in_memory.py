"""A fluid's table that is built in memory, for `Fluid.tabulated`. It touches no file and opens no port."""

from functools import cache, partial
from typing import Any

from hfctab._eos.composition import Composition
from hfctab._tables.container import Contents
from hfctab._tables.fluid_table import FluidTable
from hfctab.builders._fluid_table import labels, steps
from hfctab.builders._fluid_table.starting_values import with_starting_values
from hfctab.builders._recipe import OwnModelRecipe, Recipe, composition_of, domain_of, provenance_of
from hfctab.builders._running.runner import memory_runner
from hfctab.builders._table_file import table_image


def recipe_of(composition: Composition, **choices: Any) -> Recipe:
    """The recipe of a composition on its own model. `choices` has the keys of its domain, tolerance and name."""
    return OwnModelRecipe(composition.as_argument(), composition.basis, own=composition.model.own, **choices)


def table_for(recipe: Recipe, existing: FluidTable | None, progress: bool) -> FluidTable:
    """The table of a recipe. That is the existing one, if it has the very domain and tolerance that are wanted."""
    if existing:
        its_recipe = recipe_of(existing.composition, **existing.choices)
        has_the_name = recipe.name in (None, its_recipe.name)
        if has_the_name and (domain_of(its_recipe), its_recipe.tolerance) == (domain_of(recipe), recipe.tolerance):
            return existing
    with memory_runner(progress) as runner:
        contents = steps.certified_contents(recipe, provenance_of(recipe), runner)
    table = FluidTable(contents)
    table.image = cache(partial(_image, recipe, contents))
    return table


def _image(recipe: Recipe, contents: Contents) -> bytes:
    """The bytes of the file that `build` writes for the same recipe."""
    composition = composition_of(recipe)
    with memory_runner(progress=False) as runner:
        whole = with_starting_values(contents, composition, runner)
    return table_image(whole, labels.label_of, composition.name, composition.model.references)
