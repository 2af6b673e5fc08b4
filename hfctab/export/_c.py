"""The format `c`: a folder of dependency-free C99, in one of two profiles."""

import math
from collections.abc import Sequence
from numbers import Real
from pathlib import Path

from hfctab._fluid import Fluid
from hfctab.export._c_text import Source


def write(
    fluid: Fluid,
    path: Path,
    name: str,
    *,
    profile: str = "full",
    p_min: float | None = None,
    p_max: float | None = None,
    T_min: float | None = None,
    T_max: float | None = None,
    outputs: Sequence[str] | None = None,
    tolerance: float | None = None,
) -> None:
    """Creates the folder `path`. `name` labels the fluid, and gives the prefix of every file and symbol."""
    given = {"p_min": p_min, "p_max": p_max, "T_min": T_min, "T_max": T_max, "tolerance": tolerance}
    choices = {key: _positive(key, value) for key, value in given.items() if value is not None}
    source = Source(fluid, name)
    if profile == "full":
        from hfctab.export._c_full import full_files

        if outputs is not None:
            raise ValueError("the full profile offers every output; only the embedded profile takes a choice of them")
        files = full_files(source, choices)
    elif profile == "embedded":
        from hfctab.export._c_embedded import embedded_files

        files = embedded_files(source, choices, outputs)
    else:
        raise ValueError(f"unknown profile {profile!r}; use full or embedded")

    path.mkdir(exist_ok=True)
    for file, text in files.items():
        (path / file).parent.mkdir(parents=True, exist_ok=True)
        (path / file).write_text(text, encoding="utf-8", newline="\n")


def _positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a positive number in SI units, not {value!r}")
    return float(value)
