"""Writing a table file through xarray: whole, sealed, and only then in place of an earlier one."""

import hashlib
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import hfctab
from hfctab._base.output_files import replace_file
from hfctab._tables.container import Contents, seal
from hfctab._tables.differences import DIFFERENCED, differenced, format_of

MEANING_OF_MARKS = "1 where a cell misses its tolerance and must not be used"


class Label(NamedTuple):
    """What netCDF says of one variable."""

    dimensions: tuple[str, ...]
    units: str
    long_name: str


def _texts(**attributes: str) -> dict[str, Any]:
    """Attributes as fixed-length ASCII, which every netCDF reader takes."""
    return {name: np.bytes_(text.encode("ascii", "backslashreplace")) for name, text in attributes.items()}


def _model_hash(described_model: dict[str, Any]) -> str:
    """A short name by which people can tell whether two files have one model. No reader depends on it."""
    return hashlib.sha256(json.dumps(described_model, sort_keys=True).encode()).hexdigest()


def table_image(contents: Contents, label_of: Callable[[str], Label], name: str, references: str) -> bytes:
    """The bytes of the file of a fluid's or a mixture's table."""
    # xarray takes longer to import than a rough table takes to build, and a table in memory may never need it.
    import xarray as xr

    from hfctab.builders._running.guarded_file import netcdf_image

    contents = differenced(Contents({**contents.description, "variables": sorted(contents.arrays)}, contents.arrays))
    variables = {}
    for variable, array in contents.arrays.items():
        label = label_of(variable)
        if variable in contents.description.get(DIFFERENCED, ()):
            label = label._replace(long_name=f"differences of the {label.long_name}")
        variables[variable] = xr.Variable(label.dimensions, array, _texts(units=label.units, long_name=label.long_name))
    attributes = _texts(
        Conventions="CF-1.8",
        title=f"hfctab table of {name}",
        source=f"hfctab {hfctab.__version__}",
        references=references,
        comment="Coefficients of uniform cubic B-splines, not node values. The attribute description defines the axes.",
        description=json.dumps(contents.description),
        model_hash=_model_hash(contents.description["model"]),
        checksum=contents.checksum(),
    )
    dataset = xr.Dataset(
        variables, attrs={"hfctab_format_version": np.int32(format_of(contents.description)), **attributes}
    )
    packed = {"zlib": True, "complevel": 6, "shuffle": True, "_FillValue": None}
    encoding = {variable: {**packed, "chunksizes": array.shape} for variable, array in contents.arrays.items()}
    image = netcdf_image(dataset, encoding)
    return image + seal(image)


def write_table(image: bytes, scratch: Path, output: Path) -> None:
    """Writes a draft in the folder `scratch`, and then moves it to `output`."""
    draft = scratch / f"table-{os.getpid()}.nc"
    try:
        with draft.open("wb") as file:
            file.write(image)
            file.flush()
            os.fsync(file.fileno())
        replace_file(draft, output)
    finally:
        draft.unlink(missing_ok=True)
