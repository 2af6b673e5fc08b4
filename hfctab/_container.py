"""The netCDF-4 container of a table file: reading it safely, its checksum and its seal (docs/file-format.md).

The HDF5 library can crash or hang on damaged metadata. So it sees a file in this process only if the seal, a hash of
every byte before it, shows that the file is as the builder wrote it. A file that another tool has saved again has
no seal; a child process reads that one first.
"""

import hashlib
import io
import json
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfctab._errors import TableError

FORMAT_VERSION = 1
MAX_BYTES = 512 << 20  # of the file, and of its arrays once unpacked
_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SEAL_PREFIX = b"\nhfctab-seal:"
_CHILD_SECONDS = 20
_CHILD = "import sys; sys.path[:] = sys.argv[1:]; from hfctab._container import _report_on_stdin; _report_on_stdin()"


@dataclass(frozen=True)
class Contents:
    """Everything that hfctab reads from a file: `description` is its JSON attribute of that name."""

    description: dict[str, Any]
    arrays: dict[str, NDArray[Any]]

    def checksum(self) -> str:
        digest = hashlib.sha256(json.dumps(self.description, sort_keys=True).encode())
        for name in sorted(self.arrays):
            array = np.ascontiguousarray(self.arrays[name], self.arrays[name].dtype.newbyteorder("<"))
            digest.update(f"{name} {array.dtype.str} {array.shape}".encode())
            digest.update(array.data)
        return digest.hexdigest()

    def array(self, name: str, shape: tuple[int, ...]) -> NDArray[Any]:
        array = self.arrays[name]
        if array.shape != shape:
            raise TableError(f"{name} has shape {array.shape}, where its axes need {shape}")
        if not np.isfinite(array).all():
            raise TableError(f"{name} holds numbers that are not finite")
        return array


def seal(image: bytes | memoryview) -> bytes:
    """What follows the HDF5 data in a file. HDF5 ignores it."""
    return _SEAL_PREFIX + hashlib.sha256(image).hexdigest().encode() + b"\n"


def read_image(path: str | os.PathLike[str]) -> bytes:
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise TableError("it is not a regular file")
    if status.st_size > MAX_BYTES:
        raise TableError(f"it is larger than any table ({MAX_BYTES >> 20} MB)")
    with open(path, "rb") as file:
        return file.read()


def _is_sealed(image: bytes) -> bool:
    if not image or not image.startswith(_SIGNATURE[: len(image)]):
        raise TableError("it is empty" if not image else "it is not a netCDF-4 (HDF5) file, so not an hfctab table")
    # The superblock holds the address of the end of the data; where, depends on its version.
    at = {0: 40, 1: 44}.get(image[8], 28) if len(image) > 52 else None
    end = int.from_bytes(image[at : at + 8], "little") if at else MAX_BYTES
    expected = seal(memoryview(image)[:end])
    if end > len(image) or 0 < len(image) - end < len(expected):
        raise TableError("it is cut short, or its header is damaged")
    if end < len(image) and image[end:] != expected:
        raise TableError("it has been altered or damaged: its bytes do not match their checksum")
    return end < len(image)


def _text(value: Any) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def _read_hdf5(image: bytes, sealed: bool = False) -> Contents:
    import h5py

    try:
        with h5py.File(io.BytesIO(image), "r") as file:
            if "hfctab_format_version" not in file.attrs:
                raise TableError("it is an HDF5 file, but not an hfctab table")
            version = int(np.asarray(file.attrs["hfctab_format_version"]).item())
            if version > FORMAT_VERSION:
                raise TableError(
                    f"it has the newer format {version}; this hfctab reads up to {FORMAT_VERSION}: upgrade it"
                )
            if version < 1:
                raise TableError(f"it has been altered: there is no format {version}")
            description, arrays, room = json.loads(_text(file.attrs["description"])), {}, MAX_BYTES
            for name in description["variables"]:
                if "/" in name or not isinstance(file.get(name, getlink=True), h5py.HardLink):
                    raise TableError(f"it has been altered: the variable {name} is missing")
                dataset = file[name]
                room -= dataset.size * 8
                if room < 0 or dataset.dtype.kind not in "fiu" or dataset.is_virtual or dataset.external:
                    raise TableError(f"it has been altered: the variable {name} is too large, or not plain numbers")
                arrays[name] = dataset[...]
            contents = Contents(description, arrays)
            if not sealed and contents.checksum() != _text(file.attrs["checksum"]):
                raise TableError("it has been altered or damaged: its content does not match its checksum")
            return contents
    except TableError:
        raise
    except Exception as error:  # h5py raises almost any kind on damaged data
        raise TableError(f"it has been altered or damaged ({type(error).__name__}: {error})") from None


def _report_on_stdin() -> None:
    try:
        _read_hdf5(sys.stdin.buffer.read())
    except TableError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))


def _read_in_child(image: bytes) -> None:
    import subprocess

    try:
        command = [sys.executable, "-c", _CHILD, *sys.path]
        child = subprocess.run(command, input=image, capture_output=True, timeout=_CHILD_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise TableError("it is damaged: the HDF5 library hangs on it") from None
    if child.stdout or child.returncode:
        raise TableError(child.stdout.decode(errors="replace") or "it is damaged: the HDF5 library fails on it")


def read_contents(image: bytes) -> Contents:
    if not (sealed := _is_sealed(image)):
        _read_in_child(image)
    return _read_hdf5(image, sealed)


class _OnDemand(dict[str, NDArray[Any]]):
    def __init__(self, file: Any) -> None:
        self.file = file

    def __missing__(self, name: str) -> NDArray[Any]:
        return self.file[name][...]


@contextmanager
def installed_contents(path: str | os.PathLike[str]) -> Iterator[Contents]:
    """Of a shipped file. Each array is read when it is asked for, so that a reader never holds them all twice."""
    import h5py

    if not _is_sealed(read_image(path)):
        raise TableError("it has been altered: it has lost its seal")
    with h5py.File(path, "r", locking=False) as file:
        yield Contents(json.loads(_text(file.attrs["description"])), _OnDemand(file))
