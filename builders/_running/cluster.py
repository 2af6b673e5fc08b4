"""Running chunks on a dask cluster.

dask waits for ever on a scheduler that has fallen silent, and the timeouts of `wait` and `Future.result` cannot tell
that from a slow chunk. So every wait here is short, and between waits the scheduler must answer a question in time.
"""

import asyncio
import hashlib
import pickle
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import suppress
from functools import cache
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

import cloudpickle
from distributed import Future, KilledWorker

import hfctab
from hfctab._eos.catalog import DATA
from hfctab.builders._running.scheduler import check_versions

SILENT_SECONDS = 20.0  # In mid-job a scheduler gets this long to answer, as it may be busy with other people's work.
_ASK_SECONDS = 0.5  # The scheduler is asked for its workers this often.
_WAIT_SECONDS = 0.2  # A wait for chunks is broken off after this long, to check on the cluster.
_SUBMITTED_AT_ONCE = 32  # After this many, finished chunks are saved before any more are submitted.
_FETCHED_AT_ONCE = 8  # Finished chunks wait on the workers, and this process holds no more than this many.
_RESUME = "run the job again to resume it"

# An adaptive cluster grows with the work that its scheduler can see, by one thread for each 5 s of it. So the scheduler
# is given far more chunks than the present threads can run, as long as their descriptions are not too large.
_LEAST_BACKLOG = 1024
_BACKLOG_PER_THREAD = 128
_MOST_BACKLOG_BYTES = 256 << 20
_BUSY_CHUNKS_PER_THREAD = 3  # This many are enough to hide the round trip to the scheduler.


@cache
def _edition() -> str:
    """What must agree between machines. The kernel's bytes need not: they depend on the compiler."""
    coefficients = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(DATA.rglob("*.json")))).hexdigest()
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return f"{hfctab.__version__} (coefficients {coefficients[:8]}, Python {python})"


def _on_worker(edition: str, pickled_call: bytes) -> Any:
    """The edition is checked before the call is unpickled, since another Python would crash on its bytecode."""
    if edition != _edition():
        raise ImportError(f"a worker has hfctab {_edition()}, but this job needs {edition}")
    return pickle.loads(pickled_call)()


class _RunWhenUnpickled:
    """Wraps a call, so that its task is `pickle.loads` of some bytes.

    The scheduler unpickles the function of every task, so it would need hfctab if `_on_worker` itself were submitted.
    """

    def __init__(self, call: Callable[[], Any]) -> None:
        self._call = call

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_worker, (_edition(), cloudpickle.dumps(self._call))


class ClusterWorkers:
    """Runs calls on a client's workers."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._address = client.scheduler.address
        self._threads_by_worker: dict[str, int] = {}
        self._has_warned = False
        self._check_workers()

    def run(self, calls: Iterator[tuple[int, Callable[[], Any]]], finish: Callable[[int, Any], None]) -> None:
        """Runs each numbered call, and hands its number and its result to `finish` in this thread."""
        numbers: dict[Future, int] = {}
        sizes: dict[Future, int] = {}
        ended: SimpleQueue[Future] = SimpleQueue()
        upcoming = next(calls, None)
        try:
            while upcoming or numbers:
                self._check_cluster()
                submitted = 0
                while upcoming and submitted < _SUBMITTED_AT_ONCE and self._has_room(sizes):
                    number, call = upcoming
                    payload = pickle.dumps(_RunWhenUnpickled(call))
                    future = self._client.submit(pickle.loads, payload, key=f"hfctab-{uuid4().hex}")
                    future.add_done_callback(ended.put)
                    numbers[future], sizes[future] = number, len(payload)
                    submitted += 1
                    upcoming = next(calls, None)
                batch = _next_batch(ended, patience=0 if submitted == _SUBMITTED_AT_ONCE else _WAIT_SECONDS)
                for future, result in zip(batch, self._fetch(batch), strict=True):
                    future.release()
                    del sizes[future]
                    finish(numbers.pop(future), result)
        finally:
            for future in numbers:
                future.release()

    def _has_room(self, sizes: dict[Future, int]) -> bool:
        """Whether another call should be submitted, given the size in bytes of each that is under way."""
        threads = sum(self._threads_by_worker.values())
        if len(sizes) < _BUSY_CHUNKS_PER_THREAD * max(threads, 1):
            return True
        is_light = sum(sizes.values()) < _MOST_BACKLOG_BYTES
        return is_light and len(sizes) < max(_LEAST_BACKLOG, _BACKLOG_PER_THREAD * threads)

    def _fetch(self, batch: list[Future]) -> list[Any]:
        """The results of calls that have ended. It raises the error of one that has failed."""
        if not batch:
            return []
        # A timeout would abort a large transfer, so the transfer runs on the client's own thread while this one checks.
        gathering = self._client.gather(batch, asynchronous=True)
        transfer = asyncio.run_coroutine_threadsafe(gathering, self._client.loop.asyncio_loop)
        try:
            while futures.wait([transfer], _WAIT_SECONDS).not_done:
                self._check_cluster()
        finally:
            transfer.cancel()
        try:
            return transfer.result()
        except Exception as error:
            if not any(future.status == "error" for future in batch):
                raise self._lost() from error
            self._check_workers()  # A worker of another version fails in obscure ways, so its version explains more.
            if isinstance(error, KilledWorker):
                raise ChildProcessError(f"workers keep dying on one chunk (see their logs); {_RESUME}") from error
            if isinstance(error, ModuleNotFoundError):
                raise ImportError(f"a worker lacks a package that this job needs: {error}") from error
            raise

    def _check_cluster(self) -> None:
        """Raises if the scheduler is gone or silent, or if a worker has other versions."""
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._asked_at > _ASK_SECONDS:
            self._check_workers()
        if not self._threads_by_worker and not self._has_warned:  # A batch queue may yet start some.
            warnings.warn(f"the dask scheduler at {self._address} has no workers; waiting for one", stacklevel=2)
            self._has_warned = True

    def _check_workers(self) -> None:
        """Asks the scheduler for its workers, and raises if a new one has other versions."""

        # `Client.get_versions` would wait for a worker that hangs, so the scheduler tells what each said as it joined.
        # The function is a local one, which travels whole and so needs no hfctab there.
        def worker_versions(dask_scheduler: Any) -> dict[str, Any]:
            return {address: worker.versions for address, worker in dask_scheduler.workers.items()}

        threads_by_worker = self._ask(self._client.nthreads)
        if threads_by_worker.keys() - self._threads_by_worker.keys():
            for address, versions in self._ask(self._client.run_on_scheduler, worker_versions).items():
                check_versions(f"the dask worker at {address}", versions)
        self._threads_by_worker = threads_by_worker
        self._asked_at = time.monotonic()

    def _ask(self, question: Callable[..., Any], *arguments: Any) -> Any:
        """Calls a method of the client that needs the scheduler's answer."""
        try:
            return question(*arguments, callback_timeout=SILENT_SECONDS)
        except TimeoutError:
            raise self._lost(f"has not answered for {SILENT_SECONDS:g} s") from None
        except (OSError, RuntimeError, futures.CancelledError) as error:
            raise self._lost() from error

    def _lost(self, how: str = "was lost or restarted") -> ConnectionError:
        return ConnectionError(f"the dask scheduler at {self._address} {how}; {_RESUME}")


def _next_batch(ended: SimpleQueue[Future], patience: float) -> list[Future]:
    """A few of the calls that have ended, or none if none ends within `patience` seconds."""
    batch: list[Future] = []
    with suppress(Empty):
        batch.append(ended.get(timeout=patience))
        while len(batch) < _FETCHED_AT_ONCE:
            batch.append(ended.get_nowait())
    return batch
