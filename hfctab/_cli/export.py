"""`hfctab export`: a fluid's properties as a file for another tool."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from hfctab._base.progress import showing_progress
from hfctab._base.units import System
from hfctab._cli.build import QuietOption
from hfctab._cli.domain import HighestPressure, HighestTemperature, LowestPressure, LowestTemperature, parse_limits
from hfctab._cli.fluids import FluidArgument, ReferenceOption, load_fluid
from hfctab._cli.units import DEFAULT_ATMOSPHERE, AtmosphereOption


def export(
    fluid: FluidArgument,
    format: Annotated[
        str,
        typer.Option(
            "--format", metavar="NAME", help="c, fmu, modelica-medium, energyplus, modelica, sdf, simscape or csv."
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file or folder to write.")],
    name: Annotated[str | None, typer.Option("--name", help="What the other tool calls the fluid.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Overwrite a file or an earlier export.")] = False,
    reference: ReferenceOption = "IIR",
    p_min: LowestPressure = None,
    p_max: HighestPressure = None,
    T_min: LowestTemperature = None,
    T_max: HighestTemperature = None,
    points: Annotated[int | None, typer.Option("--points", help="Tables of values: the nodes along each axis.")] = None,
    units: Annotated[
        System | None, typer.Option("--units", case_sensitive=False, help="csv: the units of the columns.")
    ] = None,
    profile: Annotated[str | None, typer.Option("--profile", help="c: full (the default) or embedded.")] = None,
    inputs: Annotated[
        str | None, typer.Option("--inputs", help="fmu, and c embedded: the input pair, such as rho,u.")
    ] = None,
    outputs: Annotated[
        str | None, typer.Option("--outputs", help="fmu, and c embedded: the properties, such as T,rho,h,s.")
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option("--tolerance", help="c, fmu, modelica-medium: the relative error allowed, such as 1e-4."),
    ] = None,
    platform: Annotated[
        list[str] | None,
        typer.Option("--platform", help="fmu, modelica-medium: also build for win64, linux64 or darwin64. Repeatable."),
    ] = None,
    source_only: Annotated[
        bool, typer.Option("--source-only", help="modelica-medium: build no library; the tool compiles the source.")
    ] = False,
    atmosphere: AtmosphereOption = DEFAULT_ATMOSPHERE,
    quiet: QuietOption = False,
) -> None:
    """Write a fluid's properties as C, an FMU or a Modelica medium, or as tables for another tool.

    Example: hfctab export R407C --format energyplus -o r407c.idf
    """
    from hfctab.export import export as write

    options: dict[str, Any] = {"points": points, "units": units, "profile": profile, "tolerance": tolerance}
    options |= {"inputs": inputs, "outputs": outputs, "platform": ",".join(platform) if platform else None}
    options |= {"source_only": source_only or None}
    options |= parse_limits(atmosphere, units or System.si, p_min=p_min, p_max=p_max, T_min=T_min, T_max=T_max)
    table = Path(fluid).expanduser()
    if table.suffix.lower() in (".nc", ".h5") and table.exists() and output.exists() and output.samefile(table):
        raise ValueError(f"the output {output} is the table itself")
    given = {option: value for option, value in options.items() if value is not None}
    with showing_progress(not quiet):
        write(load_fluid(fluid, reference), format, output, name=name, force=force, **given)
    print(f"wrote {output}", file=sys.stderr)
