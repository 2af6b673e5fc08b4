"""Rebuilds the shipped tables from their recipes: `python -m hfctab.builders._shipped FOLDER`.

A file is replaced only if it is stale, since each new version of a binary file swells the history.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from hfctab.builders._build import build

from hfctab._container import Contents, read_contents, read_image
from hfctab._errors import TableError

# Measured errors, whose last digits depend on the machine's rounding.
_MEASURED = ("worst_errors", "saturation_error", "uncertified_margin")


def _same_description(old: Any, new: Any) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(_same_description(old[k], new[k]) for k in old if k not in _MEASURED)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same_description, old, new))
    return bool(np.isclose(old, new, 1e-8, 1e-9) if isinstance(old, float) and isinstance(new, float) else old == new)


def _same_array(name: str, old: Any, new: Any) -> bool:
    """To what another machine's rounding can change: a few cells that sit on their tolerance, and rough guesses."""
    if old.shape != new.shape or old.dtype != new.dtype:
        return False
    if old.dtype == np.uint8:
        return bool(np.count_nonzero(old != new) <= 3)
    if old.dtype == np.int32:
        return bool(np.abs(old - new).max() <= 8)
    typical = max(np.median(np.abs(old)), 1.0 if name.startswith("residual") else 1e-3)
    close = np.abs(old - new) <= (1e-8 if old.dtype == np.float64 else 1e-5) * np.maximum(np.abs(old), typical)
    return bool(close.mean() > 0.99 if "guess" in name or "start" in name else close.all())


def differences(old: Contents, new: Contents) -> list[str]:
    if not _same_description(old.description, new.description):
        return ["description"]
    return [name for name, array in old.arrays.items() if not _same_array(name, array, new.arrays[name])]


def stale_parts(recipe: Path, fresh: Path, progress: bool = False) -> list[str]:
    """Builds the recipe to `fresh`, and names what differs in the table beside the recipe."""
    build(recipe, fresh, progress=progress)
    try:
        old = read_contents(read_image(recipe.with_suffix(".nc")))
    except (TableError, FileNotFoundError):
        return ["the file"]
    return differences(old, read_contents(read_image(fresh)))


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        for recipe in sorted(folder.glob("*.toml")):
            fresh = Path(scratch, "table.nc")
            if stale := stale_parts(recipe, fresh, sys.stderr.isatty()):
                fresh.replace(recipe.with_suffix(".nc"))
            print(f"{recipe.stem}: {'rebuilt' if stale else 'up to date'}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
