"""The folder beside an output that holds one job's unfinished work."""

import errno
import glob
import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hfctab._base.errors import blaming_output
from hfctab._base.output_files import check_replaceable

# A folder's name holds this many digits of its job's name.
_JOB_DIGITS = 16


def _lock(handle: int) -> None:
    """Raises BlockingIOError if another process has the lock. A file system without locks goes without."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EWOULDBLOCK, errno.EACCES):
            raise BlockingIOError from None


@contextmanager
def _sole_use(folder: Path, output: Path) -> Iterator[None]:
    """Locks a job's folder. The lock ends with the process, however that ends.

    Windows can lock only a file, and cannot delete a folder that holds an open one. So there a file beside the folder
    takes its place.
    """
    lock_file = folder.with_suffix(".lock") if sys.platform == "win32" else None
    handle = os.open(lock_file, os.O_RDWR | os.O_CREAT) if lock_file else os.open(folder, os.O_RDONLY)
    try:
        try:
            _lock(handle)
        except BlockingIOError:
            raise BlockingIOError(f"another run is already writing {output}") from None
        yield
    finally:
        os.close(handle)
        if lock_file:
            # Windows keeps the file for as long as another job has it open.
            with suppress(OSError):
                lock_file.unlink()


@contextmanager
def work_folder(output: Path, job: str | None) -> Iterator[Path]:
    """A folder beside the output for one job's unfinished work.

    It outlives a failure, so that the job can resume. A job without a name cannot, so its folder is always deleted.
    """
    if output.is_dir():
        raise IsADirectoryError(f"the output {output} is a folder")
    if output.exists() and not output.is_file():
        raise OSError(f"the output {output} is not a regular file")
    if not output.parent.is_dir():
        raise FileNotFoundError(f"the output's folder {output.parent} does not exist")
    check_replaceable(output)
    scratch = output.with_name(f".{output.name}.scratch")
    with suppress(OSError), _sole_use(scratch, output):
        shutil.rmtree(scratch)  # No run holds its lock, so it was left by one that was killed.
    folder = output.with_name(f".{output.name}.{job[:_JOB_DIGITS]}.partial") if job else scratch
    for other in output.parent.glob(f".{glob.escape(output.name)}.{'?' * _JOB_DIGITS}.partial"):
        if other != folder:
            warnings.warn(f"{other} holds the chunks of a different job; delete it to free its space", stacklevel=4)
    folder.mkdir(exist_ok=True)
    with _sole_use(folder, output), blaming_output(output):
        try:
            # A run without a name gets a new folder inside, so that it sees no other's chunks even without locks.
            yield folder if job else Path(tempfile.mkdtemp(dir=folder))
        except BaseException:
            has_work_to_resume = job and any(folder.glob("*"))
            if not has_work_to_resume:
                shutil.rmtree(folder, ignore_errors=True)
            raise
        shutil.rmtree(folder, ignore_errors=True)
