"""A fluid's properties as files for other tools: C, EnergyPlus, Modelica, SDF, Simscape and CSV."""

import inspect
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from hfctab._fluid import Fluid
from hfctab._names import suggestion
from hfctab.export._target import written_whole

__all__ = ["export"]

# Each is a module with `write(fluid, path, name, **options)`, which creates the file or folder `path`.
_MODULES = {
    "c": "_c",
    "energyplus": "_energyplus",
    "modelica": "_modelica",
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
    """Writes `fluid` to `path`, whole or not at all, and returns the path.

    `format` is "c", "energyplus", "modelica", "sdf", "simscape" or "csv". `name` is what the other tool calls the
    fluid. `options`, in SI units, depend on the format; all take `p_min`, `p_max`, `T_min` and `T_max`. What a format
    cannot hold raises ValueError. An existing `path` raises FileExistsError unless `force` is true, and even then a
    folder is replaced only if it is an earlier export.
    """
    key = str(format).lower()
    if key not in _MODULES:
        advice = suggestion(key, _MODULES) or f"; choose from {', '.join(_MODULES)}"
        raise ValueError(f"unknown format {format!r}{advice}")
    write = import_module(f"{__name__}.{_MODULES[key]}").write
    known = list(inspect.signature(write).parameters)[3:]
    for option in options:
        if option not in known:
            raise ValueError(f"the format {key} has no option {option}; it takes {', '.join(known)}")
    if isinstance(fluid, str):
        fluid = Fluid(fluid)
    if not isinstance(fluid, Fluid):
        raise TypeError(f"export takes a Fluid or its name, not a {type(fluid).__name__}")
    if name is not None and not (isinstance(name, str) and name.strip()):
        raise ValueError(f"the name must be text that is not blank, not {name!r}")
    with written_whole(Path(path), force) as draft:
        write(fluid, draft, name or fluid.name, **options)
    return Path(path)
