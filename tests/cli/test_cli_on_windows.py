"""What Windows does otherwise, with stand-ins for its streams and its locks."""

import errno
import io
import os
import sys
from types import SimpleNamespace

import pytest

from hfctab import _cli
from hfctab._cli import main
from hfctab.builders._running import work_folder


def test_a_path_that_the_code_page_lacks_is_still_reported(tmp_path, monkeypatch):
    printed = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed, encoding="cp1252"))
    monkeypatch.chdir(tmp_path)
    assert (
        main(["plot", "pxy", "R32/R125", "T=280K", "--dpi", "30", "-o", "\N{GREEK CAPITAL LETTER DELTA}\xe9.png"]) == 0
    )
    assert printed.getvalue().strip() == b"wrote \\u0394\xe9.png"


class RefusingFile(io.FileIO):
    """Fails once, as a write to a pipe without a reader does on Windows."""

    has_refused = False

    def write(self, data):
        if self.has_refused:
            return len(data)
        self.has_refused = True
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize(
    ("is_pipe", "status", "message"), [(True, 141, ""), (False, 1, "hfctab: [Errno 22] Invalid argument")]
)
def test_a_reader_that_has_gone_is_no_error(is_pipe, status, message, tmp_path, monkeypatch, capsys):
    reader, writer = os.pipe()
    os.close(reader if is_pipe else writer)
    with io.TextIOWrapper(RefusingFile(writer if is_pipe else tmp_path / "printed", "w")) as stream:
        monkeypatch.setattr(_cli, "sys", SimpleNamespace(platform="win32", stdout=stream, stderr=sys.stderr))
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(["state", "R32", "p=10bar", "q=0"]) == status
    assert capsys.readouterr().err.strip() == message


def test_two_equal_jobs_do_not_share_a_folder(tmp_path, monkeypatch):
    fcntl = pytest.importorskip("fcntl")

    def locking(handle, mode, count):
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    monkeypatch.setattr(work_folder, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    job = tmp_path / "table.nc", "0" * 16
    with work_folder.work_folder(*job), pytest.raises(BlockingIOError, match="already writing"):
        work_folder.work_folder(*job).__enter__()
    assert not list(tmp_path.iterdir())
