"""Running a job's chunks on the local cores or on a cluster, with a progress bar, and keeping the finished ones."""

import io
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from copy import copy
from pathlib import Path
from typing import Any, Self
from zipfile import ZipFile

import numpy as np

from hfctab._base.arrays import Arrays
from hfctab._base.progress import progress_bar
from hfctab.builders._running.local import run_locally

# A task computes one chunk. It runs whole on one worker, so it must be fit to pickle.
Task = Callable[[], Arrays]

# Such a function runs each numbered task, and hands the number and the chunk to a callback in the caller's thread.
RunTasks = Callable[[Iterator[tuple[int, Task]], Callable[[int, Arrays], None]], None]


def _is_sound(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return archive.testzip() is None
    except Exception:  # zipfile raises errors of many kinds on damaged data.
        return False


def _save(chunk: Arrays, path: Path) -> None:
    # NumPy writes to memory, since some of its releases print a traceback after a failed write.
    image = io.BytesIO()
    np.savez(image, **chunk)  # type: ignore[arg-type]
    draft = path.with_suffix(".draft")
    draft.write_bytes(image.getbuffer())
    draft.replace(path)


def load_chunk(path: Path) -> Arrays:
    with np.load(path) as arrays:
        return dict(arrays)


class Runner:
    """Runs the steps of one job, and keeps their results in memory only."""

    def __init__(self, run_tasks: RunTasks, bar: Any) -> None:
        self._run_tasks = run_tasks
        self._bar = bar
        self.suffix = ""  # The name of each step ends with the suffix.

    def renaming(self, suffix: str) -> Self:
        """The same runner for a job that takes its steps once more."""
        again = copy(self)
        again.suffix = f" {suffix}"
        return again

    def results(self, step: str, tasks: Sequence[Task]) -> list[Arrays]:
        """The results of tasks, for a step whose results fit in memory together."""
        finished: dict[int, Arrays] = {}
        self._run(step, len(tasks), range(len(tasks)), tasks.__getitem__, finished.__setitem__)
        return [finished[index] for index in range(len(tasks))]

    def _run(
        self,
        step: str,
        count: int,
        missing: Sequence[int],
        task_at: Callable[[int], Task],
        keep: Callable[[int, Arrays], None],
    ) -> None:
        """Runs the missing ones of `count` tasks, and hands each number and result to `keep`."""
        line = (
            self._bar and count and self._bar.add_task(step + self.suffix, total=count, completed=count - len(missing))
        )

        def finish(index: int, chunk: Arrays) -> None:
            keep(index, chunk)
            if self._bar:
                self._bar.advance(line)

        self._run_tasks(((index, task_at(index)) for index in missing), finish)


class ResumingRunner(Runner):
    """Keeps each finished chunk as a file in the job's folder, so that an interrupted job can go on."""

    def __init__(self, run_tasks: RunTasks, bar: Any, folder: Path) -> None:
        super().__init__(run_tasks, bar)
        self._folder = folder

    def files(self, step: str, count: int, task_at: Callable[[int], Task]) -> list[Path]:
        """The files of the results of `count` tasks, in order. A task whose file is in the folder is not run again.

        Only a few results are held at once. Only this process writes, so the workers need no shared disk.
        """
        paths = [self._folder / f"{step}{self.suffix}-{index}.npz" for index in range(count)]
        missing = [index for index, path in enumerate(paths) if not _is_sound(path)]
        self._run(step, count, missing, task_at, lambda index, chunk: _save(chunk, paths[index]))
        return paths

    def results(self, step: str, tasks: Sequence[Task]) -> list[Arrays]:
        return [load_chunk(path) for path in self.files(step, len(tasks), tasks.__getitem__)]


@contextmanager
def memory_runner(progress: bool) -> Iterator[Runner]:
    """It uses the local cores, even where there is a dask client."""
    with progress_bar(progress) as bar:
        yield Runner(run_locally, bar)


def _current_client() -> Any:
    if "distributed" in sys.modules:
        with suppress(ValueError):
            return sys.modules["distributed"].Client.current()
    return None


@contextmanager
def open_runner(scheduler: Any, progress: bool, folder: Path) -> Iterator[ResumingRunner]:
    """`scheduler` is as `build` takes it. None stands for the current client and, without one, the local cores."""
    scheduler = _current_client() if scheduler is None else scheduler
    with ExitStack() as stack:
        run_tasks: RunTasks = run_locally
        if scheduler is not None:
            from hfctab.builders._running.cluster import ClusterWorkers
            from hfctab.builders._running.scheduler import connected

            run_tasks = ClusterWorkers(stack.enter_context(connected(scheduler))).run
        yield ResumingRunner(run_tasks, stack.enter_context(progress_bar(progress)), folder)
