"""A fluid's properties as files for other tools."""

import inspect
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from hfctab._api.fluid import Fluid, as_fluid
from hfctab._base.spelling import suggestion
from hfctab.export._bounds import Bounds
from hfctab.export._target import written_whole

__all__ = ["export"]

# Each format is a module with `write(fluid, path, name, bounds, *, ...)`, which creates the file or folder `path`. Its
# keyword-only parameters are the format's own options.
_MODULES = {
    "c": "_c",
    "energyplus": "_energyplus",
    "fmu": "_fmu",
    "modelica": "_modelica",
    "modelica-medium": "_medium",
    "sdf": "_sdf",
    "simscape": "_simscape",
    "csv": "_spreadsheet",
}


def export(
    fluid: Fluid | str,
    format: str,
    path: str | PathLike[str],
    *,
    name: str | None = None,
    force: bool = False,
    **options: Any,
) -> Path:
    """Writes a fluid's properties for another tool, whole or not at all.

    Args:
        fluid: A Fluid or its name.
        format: "c", "fmu", "modelica-medium", "energyplus", "modelica", "sdf", "simscape" or "csv".
        path: The file or folder to write.
        name: What the other tool calls the fluid. By default it is the fluid's name.
        force: Whether to replace an existing `path`. A folder is replaced only if it is an earlier export.
        **options: Every format takes `p_min` and `p_max` in Pa, and `T_min` and `T_max` in K. The first three also take
            `tolerance`, and the others `points`. The format c takes `profile`, `inputs` and `outputs`; fmu takes
            `inputs`, `outputs` and `platform`; modelica-medium takes `platform` and `source_only`; and csv takes
            `units`.

    Returns:
        The path.

    Raises:
        ValueError: The format or an option is unknown, or the format cannot hold what is asked for.
        FileExistsError: The path exists, and may not be replaced.
        OSError: The path cannot be written.
    """
    key = str(format).lower()
    if key not in _MODULES:
        advice = suggestion(key, _MODULES) or f"; choose from {', '.join(_MODULES)}"
        raise ValueError(f"unknown format {format!r}{advice}")
    write = import_module(f"{__name__}.{_MODULES[key]}").write
    parameters = inspect.signature(write).parameters.values()
    own = [parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY]
    known = [*Bounds._fields, *own]
    for option in options:
        if option not in known:
            raise ValueError(f"the format {key} has no option {option}; it takes {', '.join(known)}")
    fluid = as_fluid(fluid, "export")
    if name is not None and not (isinstance(name, str) and name.strip()):
        raise ValueError(f"the name must be text that is not blank, not {name!r}")
    with written_whole(Path(path), force) as draft:
        own_options = {option: value for option, value in options.items() if option in own}
        write(fluid, draft, name or fluid.name, Bounds.among(options), **own_options)
    return Path(path)
