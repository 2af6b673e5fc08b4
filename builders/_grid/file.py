"""`write_grid`: a lazy Dataset to a netCDF file, chunk by chunk, and from there to CSV if that is wanted.

Chunks are first kept as files of their own, each with a checksum, and copied into the netCDF file when all are there.
Each run starts that file anew, so an HDF5 file that was open when a job was killed is never read.
"""

import math
import os
import shutil
from collections.abc import Hashable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import dask
import dask.array as da
import h5netcdf
import h5py
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph

from hfctab._base.arrays import Arrays
from hfctab._base.names import Source
from hfctab._base.output_files import replace_file
from hfctab.builders._grid.axes import size_text
from hfctab.builders._grid.dataset import is_own_layer
from hfctab.builders._grid.text_table import BYTES_PER_NUMBER, DELIMITERS, write_text
from hfctab.builders._running.fingerprint import graph_job_name
from hfctab.builders._running.guarded_file import guarded_file, netcdf_image
from hfctab.builders._running.runner import Task, load_chunk, open_runner
from hfctab.builders._running.work_folder import work_folder

_SPARE_BYTES = 1 << 20  # The netCDF header gets this much room.
_BYTES_PER_PIECE = 4096  # One variable in one chunk's file takes this much beyond its numbers.

# A netCDF file under one of these names would mislead.
_OTHER_FORMATS = (".xlsx", ".xls", ".ods", ".json", ".parquet", ".mat", ".npy", ".npz", ".zarr", ".gz", ".zip")


def _as_chunk(names: list[str], *arrays: Any) -> Arrays:
    return {name: np.asarray(array) for name, array in zip(names, arrays, strict=True)}


class _Blocks:
    """A dataset's lazy variables, cut so that all which share a chunk's states are computed together."""

    def __init__(self, dataset: xr.Dataset) -> None:
        lazy = dataset[[name for name, array in dataset.data_vars.items() if array.chunks is not None]].unify_chunks()
        self.variables = {name: lazy.variables[name] for name in lazy.data_vars}
        for name, variable in self.variables.items():
            if variable.dtype.kind not in "fiu":
                raise TypeError(f"a grid's variables must hold real numbers, but {name} has dtype {variable.dtype}")
        self._edges = {dimension: np.cumsum([0, *sizes]) for dimension, sizes in lazy.chunksizes.items()}
        self._shape = [len(edges) - 1 for edges in self._edges.values()]
        self._graph = HighLevelGraph.merge(*(variable.data.dask for variable in self.variables.values()))
        self.count = math.prod(self._shape)

        # The job's name covers all that decides the chunks, so that a job resumes only from its own.
        layout = [(variable.data.name, list(map(str, variable.dims))) for variable in self.variables.values()]
        layout.append(("order", list(map(str, self._edges))))
        added = {name: layer for name, layer in self._graph.layers.items() if not is_own_layer(name)}
        self.job = graph_job_name(layout, added)

    def _members(self, index: int) -> dict[str, tuple[Hashable, tuple[int, ...]]]:
        """Each variable's name and block, by its key in the chunk. One that lacks a dimension goes with its start."""
        at = dict(zip(self._edges, map(int, np.unravel_index(index, self._shape)), strict=True))
        return {
            f"variable{position}": (name, tuple(at[dimension] for dimension in variable.dims))
            for position, (name, variable) in enumerate(self.variables.items())
            if not any(block for dimension, block in at.items() if dimension not in variable.dims)
        }

    def task(self, index: int) -> Task:
        members = self._members(index)
        keys = [(self.variables[name].data.name, *block) for name, block in members.values()]
        graph = {**self._graph.cull(set(keys)), "chunk": (_as_chunk, list(members), *keys)}
        return partial(dask.get, graph, "chunk")

    def store(self, index: int, chunk: Arrays, targets: Mapping[Hashable, Any]) -> None:
        for key, (name, block) in self._members(index).items():
            edges = (self._edges[dimension] for dimension in self.variables[name].dims)
            targets[name][tuple(slice(e[k], e[k + 1]) for e, k in zip(edges, block, strict=True))] = chunk[key]


def _check_disk(dataset: xr.Dataset, blocks: _Blocks, folder: Path, output: Path, as_text: bool) -> None:
    kept = sum(path.stat().st_size for path in folder.glob("*.npz"))
    chunks = sum(variable.nbytes + blocks.count * _BYTES_PER_PIECE for variable in blocks.variables.values())
    needed, free = dataset.nbytes + max(chunks - kept, 0) + _SPARE_BYTES, shutil.disk_usage(folder).free
    if as_text:
        largest = max((variable.size for variable in dataset.variables.values()), default=0)
        needed += BYTES_PER_NUMBER * largest * len(dataset.variables)
    if needed > free:
        raise OSError(
            f"the grid is {size_text(dataset.nbytes)} and needs {size_text(needed)} while it is written, "
            f"but {output.parent.resolve()} has only {size_text(free)} free"
        )


def _portable(attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    """With text as fixed-length ASCII where it can be, which every netCDF reader takes."""
    return {
        name: np.bytes_(value) if isinstance(value, str) and value and value.isascii() else value
        for name, value in attributes.items()
    }


def _start_file(dataset: xr.Dataset, blocks: _Blocks, draft: Path) -> None:
    """Writes everything but the lazy variables' numbers."""
    rest = dataset.drop_vars(list(blocks.variables)).copy()
    rest.attrs = _portable(rest.attrs)
    for variable in rest.variables.values():
        variable.attrs = _portable(variable.attrs)
    # In CF 1.8, a variable of one dimension that has that dimension's name is numeric (section 1.3). So labels are an
    # array of characters, which has two, and each variable names them among its auxiliary coordinates (section 6.1).
    labels = [name for name, coordinate in rest.coords.items() if coordinate.dtype.kind in "OU"]
    encoding = {name: {"_FillValue": None} | ({"dtype": "S1"} if name in labels else {}) for name in rest.coords}
    draft.write_bytes(netcdf_image(rest, encoding))
    with guarded_file(draft) as guarded, h5netcdf.File(guarded, "r+") as file:
        for dimension, length in dataset.sizes.items():
            if dimension not in file.dimensions:
                file.dimensions[dimension] = length
        for name, variable in blocks.variables.items():
            fill = np.nan if variable.dtype.kind == "f" else None
            target = file.create_variable(name, variable.dims, variable.dtype, fillvalue=fill)
            auxiliary = " ".join(
                str(other) for other in dataset[name].coords if other not in variable.dims or other in labels
            )
            target.attrs.update(_portable(variable.attrs | ({"coordinates": auxiliary} if auxiliary else {})))


def write_grid(
    dataset: xr.Dataset, output: str | os.PathLike[str], *, scheduler: Any = None, progress: bool = False
) -> Path:
    """Computes a Dataset from `grid` into a netCDF or CSV file, a few chunks at a time.

    An earlier file is replaced only by a finished one, and an interrupted job resumes when it is run again, unless a
    variable is derived by code of your own.

    Args:
        dataset: What `grid` has returned. It may have been sliced, or given further variables of real numbers.
        output: The path of the file. A name that ends in .csv, .tsv or .txt gives text, with a row for each state.
        scheduler: A dask scheduler's address or scheduler file, or dask's client or cluster. Without one, the current
            client or else the local cores do the work.
        progress: Whether to show a progress bar on standard error.

    Returns:
        The output's path.

    Raises:
        TypeError: `dataset` is no Dataset, or has a lazy variable that does not hold real numbers.
        ValueError: The name is that of a format which is not written, such as .xlsx.
        OSError: The disk is too small, the output cannot be written, or the scheduler cannot be reached or is lost.
        ImportError: The cluster has other versions of Python, dask or hfctab than this process.
    """
    if not isinstance(dataset, xr.Dataset):
        raise TypeError(f"write_grid takes a Dataset, as grid returns, not {type(dataset).__name__}")
    write_and_count(dataset, Path(output), scheduler, progress)
    return Path(output)


def write_and_count(dataset: xr.Dataset, output: Path, scheduler: Any, progress: bool) -> int:
    """Does the work of `write_grid`, and returns the number of states that have failed."""
    if output.suffix.lower() in _OTHER_FORMATS:
        raise ValueError(f"a grid cannot be written as {output.suffix}: let the name end in .nc or .csv")
    blocks, delimiter = _Blocks(dataset), DELIMITERS.get(output.suffix.lower())
    with work_folder(output, blocks.job) as folder:
        draft, text = folder / "grid.nc", folder / "grid.txt"
        draft.unlink(missing_ok=True)
        try:
            _check_disk(dataset, blocks, folder, output, delimiter is not None)
            # The file is started first, so that a name or an attribute that netCDF refuses costs no work.
            _start_file(dataset, blocks, draft)
            with open_runner(scheduler, progress, folder) as runner:
                paths = runner.files("grid", blocks.count, blocks.task)
            with guarded_file(draft) as guarded, h5py.File(guarded, "r+") as file:
                targets = {name: file[name] for name in blocks.variables}
                for index, path in enumerate(paths):
                    blocks.store(index, load_chunk(path), targets)
                    guarded.raise_failure()
            failed = _count_failed(draft)
            if delimiter:
                write_text(draft, text, delimiter)
            replace_file(text if delimiter else draft, output)
        finally:
            draft.unlink(missing_ok=True)
            text.unlink(missing_ok=True)
    return failed


def _count_failed(path: Path) -> int:
    with h5py.File(path, "r") as file:
        if "source" not in file:
            return 0
        source = da.from_array(file["source"], chunks="8MB", name=False)
        return int((source == int(Source.FAILED)).sum().compute(scheduler="synchronous"))
