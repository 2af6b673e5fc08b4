"""Rebuilds the shipped tables from their recipes: `python -m hfctab.builders._shipped FOLDER`.

A file is replaced only if it is stale, since each new version of a binary file swells the history.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from hfctab._base.errors import TableError
from hfctab._eos.description import canonical_form
from hfctab._tables.container import Contents, read_contents, read_image
from hfctab._tables.differences import summed
from hfctab.builders._build import build

# These keys of a description hold measured errors, whose last digits depend on the machine's rounding.
_MEASURED = ("worst_errors", "saturation_error", "uncertified_margin")

# Another machine's rounding can change a sound table by this much, and no more.
_MARKS_THAT_MAY_FLIP = 3  # These are cells that sit right on their tolerance.
_INTEGER_SLACK = 8
_DOUBLE_SLACK = 1e-8
_FLOAT_SLACK = 1e-5
_SHIFT_SLACK = 1e-6  # The shifts of a reference state are differences of numbers as large as 2e5 J/kg.
_TYPICAL_Q = 10.0  # The tolerance of q is ten times that of the other state variables.
_GUESSES_THAT_MUST_AGREE = 0.99  # The others lie where there is no state, or where a row is flat.

# A coefficient that lies between two steps of its rounding may take either, which is so many slacks. Few do, except in
# a blend's dome, where the rounding of the critical point moves every row a little.
_COEFFICIENTS_THAT_MUST_AGREE = 0.99
_SLACKS_PER_STEP = 20


def _same_json(old: Any, new: Any) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(_same_json(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same_json, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return bool(np.isclose(old, new, rtol=_DOUBLE_SLACK, atol=_DOUBLE_SLACK / 10))
    return bool(old == new)


def _same_reference(old: dict[str, Any], new: dict[str, Any]) -> bool:
    return old["name"] == new["name"] and all(
        abs(old[key] - new[key]) <= _SHIFT_SLACK for key in ("h_shift", "s_shift")
    )


def _same_description(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """A model counts by its numbers alone, so a new citation makes no table stale."""
    left_out = dict.fromkeys(("model", "reference", *_MEASURED))
    return (
        canonical_form(old["model"]) == canonical_form(new["model"])
        and _same_reference(old["reference"], new["reference"])
        and _same_json(old | left_out, new | left_out)
    )


def _same_array(name: str, old: Any, new: Any) -> bool:
    if old.shape != new.shape or old.dtype != new.dtype:
        return False
    if old.dtype == np.uint8:
        return bool(np.count_nonzero(old != new) <= _MARKS_THAT_MAY_FLIP)
    if old.dtype == np.int32:
        return bool(np.abs(old - new).max() <= _INTEGER_SLACK)
    # A surface that passes through zero, or is all but zero, counts against a typical size.
    least_typical = _TYPICAL_Q if name == "two_phase_q" else 1.0 if name.startswith("residual") else 1e-3
    typical = max(np.median(np.abs(old)), least_typical)
    slack = _DOUBLE_SLACK if old.dtype == np.float64 else _FLOAT_SLACK
    in_slacks = np.abs(old - new) / (slack * np.maximum(np.abs(old), typical))
    if "guess" in name or "start" in name:
        return bool(np.mean(in_slacks <= 1) > _GUESSES_THAT_MUST_AGREE)
    is_of_dome = name.startswith("two_phase") and old.dtype == np.float64
    enough_agree = is_of_dome or np.mean(in_slacks <= 1) > _COEFFICIENTS_THAT_MUST_AGREE
    return bool(enough_agree and in_slacks.max() <= _SLACKS_PER_STEP)


def differences(old: Contents, new: Contents) -> list[str]:
    """The names of the parts in which two tables differ by more than rounding."""
    if not _same_description(old.description, new.description):
        return ["description"]
    before, after = ({name: summed(table, name, array) for name, array in table.arrays.items()} for table in (old, new))
    return [name for name in before if not _same_array(name, before[name], after[name])]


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
