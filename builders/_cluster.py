"""The link to a dask scheduler. No call waits on it without a limit, so a scheduler that is lost ends the job."""

import asyncio
import hashlib
import logging
import pickle
import time
import warnings
from collections.abc import Awaitable, Callable, Iterator
from concurrent import futures
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from functools import cache, partial
from typing import Any
from uuid import uuid4

import cloudpickle
from distributed import Client, KilledWorker, Security
from distributed.comm import connect, get_address_host_port

import hfctab
from hfctab._model import DATA

CONNECT_SECONDS = 5.0
SILENT_SECONDS = 20.0  # in mid-job, when a scheduler may be busy with other people's work
_ASK_SECONDS, _CLOSE_SECONDS = 0.5, 2.0
_RESUME = "run the job again to resume it"


@cache
def _edition() -> str:
    """What must agree between machines. The kernel's bytes need not: they depend on the compiler."""
    coefficients = "".join(path.read_text(encoding="utf-8") for path in sorted(DATA.glob("*.json")))
    return f"{hfctab.__version__} (coefficients {hashlib.sha256(coefficients.encode()).hexdigest()[:8]})"


def _on_worker(edition: str, work: Callable[[], Any]) -> Any:
    if edition != _edition():
        raise ImportError(f"a worker has hfctab {_edition()}, but this job needs {edition}")
    return work()


class Cluster:
    """Runs calls on a client's workers, and gives their results as the standard library's futures."""

    def __init__(self, client: Any) -> None:
        if client.asynchronous:
            raise TypeError("the dask client must not be asynchronous")
        if client.status != "running":
            raise ConnectionError(f"the dask client is not connected to a scheduler: it is {client.status}")
        self._client, self._address = client, client.scheduler.address
        self.threads, self._warned = 0, False
        self._ask()
        if not futures.wait([self._answer], CONNECT_SECONDS).done:
            raise _unanswered(self._address)
        self.check()

    def _start(self, call: Callable[[], Awaitable[Any]]) -> futures.Future[Any]:
        """On the client's event loop. Once its future is cancelled, a call's failure is of no interest."""
        outcome: futures.Future[Any] = futures.Future()

        async def settle() -> None:
            try:
                finish = partial(outcome.set_result, await call())
            except Exception as error:
                finish = partial(outcome.set_exception, error)
            with suppress(futures.InvalidStateError):
                finish()

        task = asyncio.run_coroutine_threadsafe(settle(), self._client.loop.asyncio_loop)
        outcome.add_done_callback(lambda ended: ended.cancelled() and task.cancel())
        return outcome

    def _ask(self) -> None:
        async def count_threads() -> int:
            return sum((await self._client.nthreads()).values())

        self._asked, self._answer = time.monotonic(), self._start(count_threads)

    def _lost(self, how: str = "was lost or restarted") -> ConnectionError:
        return ConnectionError(f"the dask scheduler at {self._address} {how}; {_RESUME}")

    def _require_running(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def check(self) -> None:
        """Returns at once. Raises if the scheduler is gone or silent, and keeps `threads` up to date."""
        waited = time.monotonic() - self._asked
        self._require_running()
        if not self._answer.done():
            if waited > SILENT_SECONDS:
                raise self._lost(f"has not answered for {SILENT_SECONDS:g} s")
            return
        try:
            self.threads = self._answer.result()
        except (OSError, RuntimeError, futures.CancelledError) as error:
            raise self._lost() from error
        if not self.threads and not self._warned:  # a batch queue may yet start some
            warnings.warn(f"the dask scheduler at {self._address} has no workers; waiting for one", stacklevel=2)
            self._warned = True
        if waited > _ASK_SECONDS:
            self._ask()

    def submit(self, work: Callable[[], Any]) -> futures.Future[Any]:
        # The call travels as bytes, beside a function that names nothing of ours. So the scheduler needs no hfctab,
        # and a worker without it reports an ImportError, where it would otherwise fail on the message itself.
        payload = cloudpickle.dumps(partial(_on_worker, _edition(), work))

        async def run() -> Any:
            self._require_running()
            remote = self._client.submit(lambda call: pickle.loads(call)(), payload, key=f"hfctab-{uuid4().hex}")
            try:
                return await remote
            except KilledWorker as error:
                raise ChildProcessError(f"workers keep dying on one chunk (see their logs); {_RESUME}") from error
            except ModuleNotFoundError as error:
                raise ImportError(f"a worker lacks a package that this job needs: {error}") from error
            except (Exception, asyncio.CancelledError) as error:
                if remote.status == "error":  # the work's own
                    raise
                raise self._lost() from error
            finally:
                remote.release()

        return self._start(run)

    def close(self) -> None:
        self._answer.cancel()


def _unanswered(address: str) -> ConnectionError:
    return ConnectionError(f"no dask scheduler answered at {address} within {CONNECT_SECONDS:g} s")


async def _kind_of_server(address: str) -> Any:
    comm = await connect(address, timeout=2 * CONNECT_SECONDS, **Security().get_connection_args("client"))
    try:
        await comm.write({"op": "identity"})
        return (await comm.read())["type"]
    finally:
        comm.abort()


def _probe(address: str) -> None:
    """A Client's timeout leaves out the handshake, so it would wait for ever on a port that accepts and is silent."""
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise ValueError(f"{address!r} is not a scheduler's address, such as tcp://127.0.0.1:8786") from None
    with futures.ThreadPoolExecutor(1) as pool:  # this thread may have an event loop of its own, as in a notebook
        try:
            kind = pool.submit(asyncio.run, asyncio.wait_for(_kind_of_server(address), CONNECT_SECONDS)).result()
        except TimeoutError:
            raise _unanswered(address) from None
        except Exception as error:  # another protocol's bytes fail in many ways
            raise ConnectionError(f"no dask scheduler answered at {address}: {error}") from error
    if kind != "Scheduler":
        raise ConnectionError(f"{address} is a dask {kind}, not a scheduler")


def _is_news(record: logging.LogRecord) -> bool:
    """dask logs pages of traceback for a broken connection, which the job's own error reports in a line."""
    return not record.exc_info and not str(record.msg).startswith("Failed to reconnect")


@contextmanager
def _connected(address: str) -> Iterator[Client]:
    if not address.strip():
        raise ValueError("the scheduler's address is empty; expected one such as tcp://127.0.0.1:8786")
    _probe(address)
    with ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed.client", "distributed.batched")):
            logger.addFilter(_is_news)
            stack.callback(logger.removeFilter, _is_news)
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except OSError as error:
            raise _unanswered(address) from error
        try:
            yield client
        finally:
            with suppress(OSError):  # the connection itself may be what failed
                client.close(timeout=_CLOSE_SECONDS)


@contextmanager
def open_cluster(scheduler: str | Client) -> Iterator[Cluster]:
    """A client that is passed in stays open."""
    if not isinstance(scheduler, str | Client):
        raise TypeError(f"scheduler must be an address or a dask.distributed.Client, not {type(scheduler).__name__}")
    connection = _connected(scheduler) if isinstance(scheduler, str) else nullcontext(scheduler)
    with connection as client, closing(Cluster(client)) as cluster:
        yield cluster
