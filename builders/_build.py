"""`build`: from a recipe to a table file."""

from os import PathLike
from pathlib import Path
from typing import Any

from hfctab.builders._fluid_table import labels as fluid_labels
from hfctab.builders._fluid_table import steps as fluid_steps
from hfctab.builders._mixture_table import labels as mixture_labels
from hfctab.builders._mixture_table import steps as mixture_steps
from hfctab.builders._recipe import Recipe, composition_of, is_mixture, model_of, provenance_of
from hfctab.builders._running.fingerprint import job_name
from hfctab.builders._running.runner import open_runner
from hfctab.builders._running.work_folder import work_folder
from hfctab.builders._table_file import table_image, write_table


def as_recipe(recipe: Recipe | str | PathLike[str]) -> Recipe:
    """The Recipe that is meant by itself, by a recipe's file or by a fluid's name."""
    if isinstance(recipe, Recipe):
        return recipe
    is_name = isinstance(recipe, str) and not Path(recipe).suffix and not Path(recipe).is_file()
    return Recipe(str(recipe)) if is_name else Recipe.read(recipe)


def build(
    recipe: Recipe | str | PathLike[str], output: str | PathLike[str], *, scheduler: Any = None, progress: bool = False
) -> Path:
    """Builds a table from the full equation of state, certifies it, and writes its file.

    An earlier file is replaced only by a finished one, and an interrupted build resumes when it is run again.

    Args:
        recipe: A Recipe, the path of a recipe file, or a fluid's name.
        output: The path of the table file, which `Fluid.open` or `Mixture.open` reads.
        scheduler: A dask scheduler's address or scheduler file, or dask's client or cluster. Without one, the current
            client or else the local cores do the work.
        progress: Whether to show a progress bar on standard error.

    Returns:
        The output's path.

    Raises:
        PropertyError: The recipe is not sound.
        OSError: The output cannot be written, or the scheduler cannot be reached or is lost.
        ImportError: The cluster has other versions of Python, dask or hfctab than this process.
    """
    recipe = as_recipe(recipe)
    output = Path(output)
    if is_mixture(recipe):
        name = "/".join(model_of(recipe).components)
        build_contents, label_of = mixture_steps.build_contents, mixture_labels.label_of
    else:
        name = composition_of(recipe).name
        build_contents, label_of = fluid_steps.build_contents, fluid_labels.label_of
    provenance = provenance_of(recipe)
    with work_folder(output, job_name(provenance)) as folder, open_runner(scheduler, progress, folder) as runner:
        contents = build_contents(recipe, provenance, runner)
        write_table(table_image(contents, label_of, name, model_of(recipe).references), folder, output)
    return output
