"""Names for jobs, which change whenever a job's results could.

An interrupted job finds its finished chunks by its name. So the name covers the job's data, all of hfctab, and the
versions of the libraries that compute. A job that runs any other code gets no name and does not resume, since nothing
tells whether that code, or a value that it reads, has changed.
"""

import hashlib
import importlib
import io
import json
import pickle
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from dask.base import tokenize

import hfctab
from hfctab._base.kernel import kernel

# A job that resumes may run the code of these libraries, so their versions are part of its name.
_LIBRARIES = ("numpy", "scipy", "pandas", "xarray", "dask")

# dask builds its tasks from these parts of Python and of toolz. The rest of toolz is left out, because its decorator
# `curry` hides the function that it holds from pickle.
_BUILDING_BLOCKS = ("builtins", "collections", "functools", "operator", "_operator")
_COMPOSED_FUNCTIONS = ("toolz.functoolz.Compose", "cytoolz.functoolz.Compose")

# dask puts a hash of a layer's inputs into its name, unless the user has chosen the name.
_HASH_IN_NAME = re.compile("[0-9a-f]{32}")


def job_name(job: Any) -> str:
    """The name of a job that is described by JSON data, under this very version of hfctab."""
    return hashlib.sha256(_own_code_digest() + json.dumps(job, sort_keys=True).encode()).hexdigest()


def graph_job_name(job: Any, layers: Mapping[str, Any]) -> str | None:
    """The name of a job that also runs these layers of a dask graph, or None if it must not resume.

    Pickle lists the code in the layers for us. It refuses lambdas and closures, and writes every other function and
    class as a name, however deeply that is wrapped. Reading the pickle back then shows each of those names.
    """
    if not all(_HASH_IN_NAME.search(str(name)) for name in layers):
        return None
    pickled = io.BytesIO()
    pickler = _NumberHashingPickler(pickled)
    try:
        pickler.dump([layers[name] for name in sorted(layers)])
        pickled.seek(0)
        _LibraryOnlyUnpickler(pickled, buffers=pickler.buffers).load()
    except Exception:  # Objects refuse pickling with errors of many kinds.
        return None
    return job_name([job, list(pickler.hashes)])


def package_files() -> list[Path]:
    """hfctab's Python sources and its coefficients. An editable install keeps the builders in a folder of their own."""
    package, builders = Path(hfctab.__file__).parent, Path(__file__).parent.parent
    sources = [path for path in sorted(package.rglob("*.py")) if builders not in path.parents]
    return [*sources, *sorted(builders.rglob("*.py")), *sorted((package / "data").rglob("*.json"))]


@cache
def _own_code_digest() -> bytes:
    versions = [importlib.import_module(name).__version__ for name in _LIBRARIES]
    digest = hashlib.sha256(repr(versions).encode())
    for path in [Path(kernel.__file__), *package_files()]:
        digest.update(path.read_bytes())
    return digest.digest()


class _NumberHashingPickler(pickle.Pickler):
    """Hashes the arrays and floats that it meets.

    A layer's name does not always cover them: `persist` keeps the name, and puts results in place of the user's code.
    """

    def __init__(self, file: io.BytesIO) -> None:
        self.buffers: list[pickle.PickleBuffer] = []  # Arrays are passed by reference in these, and not copied.
        self.hashes: dict[str, None] = {}  # The keys are the distinct hashes, in the order in which they were met.
        super().__init__(file, protocol=5, buffer_callback=self.buffers.append)

    def persistent_id(self, value: Any) -> None:
        if isinstance(value, np.ndarray | np.generic | float):
            self.hashes[tokenize(value)] = None


class _LibraryOnlyUnpickler(pickle.Unpickler):
    """Refuses every function and class that a job's name does not cover."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if package not in (*_LIBRARIES, *_BUILDING_BLOCKS) and f"{module}.{name}" not in _COMPOSED_FUNCTIONS:
            raise pickle.UnpicklingError(f"{module}.{name} may have changed since an earlier run")
        return super().find_class(module, name)
