"""Putting an export in place whole or not at all, without losing anything that the user did not give up."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hfctab._base.errors import blaming_output
from hfctab._base.output_files import check_replaceable, replace_file

# A file of this name marks a folder as an export, and lists the files that belong to it.
_MANIFEST = ".hfctab-export"

# A folder whose name has one of these endings would be taken for a file of that kind.
_ENDINGS_OF_FILES = (".xlsx", ".xlsm", ".xls", ".ods", ".tsv", ".txt", ".dat", ".json", ".parquet", ".pdf", ".zip")


@contextmanager
def written_whole(path: Path, force: bool) -> Iterator[Path]:
    """Gives a draft path to create, as a file or a folder, and then moves it to `path`."""
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "there is no such folder", str(path.parent))
    _check_target(path, force)
    with _scratch_beside(target, path) as scratch, blaming_output(path):
        draft = scratch / "new" / target.name
        draft.parent.mkdir()
        yield draft
        _check_target(path, force)  # Writing takes time, in which the target may have changed.
        if target.exists() and target.is_dir() != draft.is_dir():
            wanted, found = ("folder", "file") if draft.is_dir() else ("file", "folder")
            raise FileExistsError(errno.EEXIST, f"it is a {found}, and this export is a {wanted}", str(path))
        if draft.is_dir() and not target.exists() and target.suffix.lower() in _ENDINGS_OF_FILES:
            raise ValueError(f"this export is a folder, not a {target.suffix} file: leave out that ending")
        if draft.is_dir():
            _place_folder(draft, target, scratch / "old")
        else:
            replace_file(draft, target)


@contextmanager
def _scratch_beside(target: Path, path: Path) -> Iterator[Path]:
    """An ordinary folder. On Windows, what is made in a temporary one stays private when it is moved out."""
    scratch = target.with_name(f".hfctab-draft-{secrets.token_hex(8)}")
    try:
        scratch.mkdir()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _check_target(path: Path, force: bool) -> None:
    if path.is_dir():
        if path.samefile("."):
            raise FileExistsError(errno.EEXIST, "it is the current folder; name a new one inside it", str(path))
        if not any(path.iterdir()):
            return
        if not (path / _MANIFEST).is_file():
            reason = "it is a folder that is not an earlier export, and is never replaced"
            raise FileExistsError(errno.EEXIST, reason, str(path))
    elif path.exists() and not path.is_file():
        raise FileExistsError(errno.EEXIST, "it is neither a regular file nor a folder", str(path))
    if path.exists() and not force:
        raise FileExistsError(errno.EEXIST, "it exists; --force (force=True) overwrites it", str(path))
    for file in [path / name for name in _files(path)] if path.is_dir() else [path]:
        check_replaceable(file)


def _files(folder: Path) -> list[str]:
    entries = (entry for entry in folder.rglob("*") if entry.is_symlink() or not entry.is_dir())
    return sorted(entry.relative_to(folder).as_posix() for entry in entries)


def _place_folder(draft: Path, target: Path, old: Path) -> None:
    (draft / _MANIFEST).write_text("\n".join([*_files(draft), _MANIFEST, ""]), encoding="utf-8")
    if not target.exists():
        draft.rename(target)
        return
    _keep_added_files(draft, target)
    try:
        target.rename(old)
        draft.rename(target)
    except BaseException:
        if not target.exists():
            old.rename(target)
        raise


def _keep_added_files(draft: Path, target: Path) -> None:
    """Copies to the draft what the user has put beside an earlier export."""
    manifest = target / _MANIFEST
    exported = manifest.read_text(encoding="utf-8").splitlines() if manifest.exists() else []
    for name in set(_files(target)) - {_MANIFEST, *exported}:
        if (draft / name).exists():
            raise FileExistsError(errno.EEXIST, "no export wrote it, so it is never replaced", str(target / name))
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(target / name, draft / name, follow_symlinks=False)
