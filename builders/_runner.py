"""Running dask tasks on the local cores or on a cluster, with a progress bar, and keeping finished chunks."""

import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import dask
import numpy as np
from dask.delayed import Delayed
from numpy.typing import NDArray

Chunk = dict[str, NDArray[Any]]
_CONNECT_SECONDS = 5


def _current_client() -> Any:
    if "distributed" not in sys.modules:
        return None
    try:
        return sys.modules["distributed"].default_client()
    except ValueError:
        return None


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no dask scheduler answered at {address} within {_CONNECT_SECONDS} s") from error


class Runner:
    def __init__(self, client: Any, bar: Any) -> None:
        self._client, self._bar = client, bar

    def run(self, label: str, tasks: Mapping[int, Delayed], receive: Callable[[int, Any], None], done: int = 0) -> None:
        """Hands each result to `receive` in this process, one at a time, and holds only a few at once."""
        lock = threading.Lock()
        line = self._bar and self._bar.add_task(label, total=len(tasks) + done, completed=done)

        def accept(index: int, result: Any) -> None:
            with lock:
                receive(index, result)
                if self._bar:
                    self._bar.advance(line)

        if self._client is None:
            dask.compute(*(dask.delayed(accept)(index, task) for index, task in tasks.items()), scheduler="threads")
        else:
            self._run_on_cluster(tasks, accept)

    def _run_on_cluster(self, tasks: Mapping[int, Delayed], accept: Callable[[int, Any], None]) -> None:
        from distributed import wait

        waiting = iter(tasks.items())
        running: dict[Any, int] = {}
        try:
            while True:
                room = 4 * max(1, sum(self._client.nthreads().values())) - len(running)
                batch = dict(islice(waiting, max(room, 0)))
                running.update(zip(self._client.compute(list(batch.values())), batch, strict=True))
                if not running:
                    return
                for future in wait(list(running), return_when="FIRST_COMPLETED").done:
                    accept(running.pop(future), future.result())
        finally:
            with suppress(Exception):  # the connection itself may be what failed
                self._client.cancel(list(running))

    def chunks(self, label: str, tasks: Sequence[Delayed], folder: Path) -> list[Chunk]:
        """The tasks' results, in order. Each is kept in the folder, and one that is already there is not run again."""
        results: dict[int, Chunk] = {}
        for index in range(len(tasks)):
            with (
                suppress(OSError, ValueError, EOFError, BadZipFile),
                open(folder / f"{label}-{index}.npz", "rb") as file,
            ):
                results[index] = dict(np.load(file))

        def keep(index: int, chunk: Chunk) -> None:
            results[index] = chunk
            np.savez(
                folder / f"{label}-{index}.npz", allow_pickle=False, **chunk
            )  # one that is cut short fails to load

        self.run(label, {k: task for k, task in enumerate(tasks) if k not in results}, keep, len(results))
        return [results[index] for index in range(len(tasks))]


@contextmanager
def open_runner(scheduler: Any, progress: bool) -> Iterator[Runner]:
    """`scheduler` is an address, a client, or None for the current client and, without one, the local cores."""
    with ExitStack() as stack:
        client = (
            stack.enter_context(_connect(scheduler)) if isinstance(scheduler, str) else scheduler or _current_client()
        )
        bar = None
        if progress:
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True)))
        yield Runner(client, bar)


@contextmanager
def work_folder(output: Path, job: str) -> Iterator[Path]:
    """A folder beside the output for one job's unfinished work. It outlives a failure, so that the job can resume."""
    if output.is_dir():
        raise IsADirectoryError(f"the output {output} is a folder")
    if not output.parent.is_dir():
        raise FileNotFoundError(f"the output's folder {output.parent} does not exist")
    folder = output.with_name(f".{output.name}.{job[:16]}.partial")
    folder.mkdir(exist_ok=True)
    try:
        yield folder
    except BaseException:
        with suppress(OSError):
            os.rmdir(folder)  # if nothing was finished
        raise
    shutil.rmtree(folder, ignore_errors=True)
