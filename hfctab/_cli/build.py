"""`hfctab build`: a table file from a fluid's name or a recipe."""

import dataclasses
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from hfctab._cli.domain import HighestPressure, HighestTemperature, LowestPressure, LowestTemperature, parse_limits
from hfctab._cli.units import DEFAULT_ATMOSPHERE, AtmosphereOption
from hfctab._eos.composition import mass_fractions_in

SchedulerOption = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        "--scheduler-file",
        metavar="ADDRESS",
        help="A dask scheduler to run on, in place of the local cores: its address, or its scheduler file.",
    ),
]
QuietOption = Annotated[bool, typer.Option("--quiet", help="Show no progress bar.")]


def build(
    recipe: Annotated[
        str,
        typer.Argument(
            metavar="RECIPE",
            help="A name (R407H), mass fractions (R32=0.6/R134a=0.4), components (R32/R125) or a TOML recipe.",
        ),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The table file; by default named after the fluid or recipe.")
    ] = None,
    p_min: LowestPressure = None,
    p_max: HighestPressure = None,
    T_min: LowestTemperature = None,
    T_max: HighestTemperature = None,
    tolerance: Annotated[
        float | None, typer.Option(help="The relative error allowed in T and rho, such as 1e-4.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="What the table's fluid is called.")] = None,
    atmosphere: AtmosphereOption = DEFAULT_ATMOSPHERE,
    scheduler: SchedulerOption = None,
    quiet: QuietOption = False,
) -> None:
    """Build and certify a table. An interrupted build resumes when run again.

    An option takes the place of the same key in a recipe.

    Example: hfctab build R407H -o r407h.nc
    """
    from hfctab import builders
    from hfctab.builders._build import as_recipe

    is_file = Path(recipe).is_file()
    if is_file or not ("=" in recipe or ("/" in recipe and not Path(recipe).suffix)):
        wanted = as_recipe(recipe)
    else:
        wanted = (
            builders.Recipe(mass_fractions_in(recipe), "mass") if "=" in recipe else builders.Recipe(recipe.split("/"))
        )
    choices: dict[str, Any] = {"tolerance": tolerance, "name": name}
    choices |= parse_limits(atmosphere, p_min=p_min, p_max=p_max, T_min=T_min, T_max=T_max)
    wanted = dataclasses.replace(wanted, **{key: value for key, value in choices.items() if value is not None})
    output = output or (
        Path(recipe).with_suffix(".nc") if is_file else Path((name or recipe).replace("/", "_") + ".nc")
    )
    if is_file and output.exists() and output.samefile(recipe):
        raise ValueError(f"the output {output} is the recipe itself")
    builders.build(wanted, output, scheduler=scheduler, progress=not quiet)
    print(f"wrote {output} ({output.stat().st_size / 1e6:.1f} MB)", file=sys.stderr)
