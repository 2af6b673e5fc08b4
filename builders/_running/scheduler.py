"""Reaching a dask scheduler: its address, whether it answers, and whether its versions are ours."""

import asyncio
import json
import logging
import os
import time
import warnings
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from distributed import Client, Security
from distributed.comm import connect, get_address_host_port
from distributed.deploy import Cluster
from distributed.versions import VersionMismatchWarning, get_versions

from hfctab._base.text import decode

CONNECT_SECONDS = 5.0
_CLOSE_SECONDS = 2.0
_FILE_POLL_SECONDS = 0.1
_LONGEST_SCHEDULER_FILE = 16 << 20  # bytes
_EXAMPLE = "tcp://127.0.0.1:8786"


def _unanswered(address: str) -> ConnectionError:
    """The error for a scheduler that stays silent at the start."""
    return ConnectionError(f"no dask scheduler answered at {address} within {CONNECT_SECONDS:g} s")


def _essential_versions(report: Mapping[str, Any]) -> dict[str, str]:
    """From dask's report of a process. Code travels as bytecode, which changes with Python's minor version."""
    packages = report["packages"]
    python = ".".join(packages["python"].split(".")[:2])
    return {"Python": python, "dask": packages["dask"], "distributed": packages["distributed"]}


@cache
def _own_versions() -> dict[str, str]:
    return _essential_versions(get_versions())


def check_versions(who: str, report: Mapping[str, Any]) -> None:
    """Raises ImportError if a scheduler's or a worker's report shows another Python or dask than this process has."""
    theirs = _essential_versions(report)
    for name, version in _own_versions().items():
        if theirs[name] != version:
            raise ImportError(f"{who} has {name} {theirs[name]}, but this job needs {name} {version}")


def _address_in_file(path: Path) -> str:
    """Reads what `dask scheduler --scheduler-file` writes. A scheduler that is just starting gets time to do so.

    A Client can read the file too, but it waits for ever for one that is missing.
    """
    deadline = time.monotonic() + CONNECT_SECONDS
    while True:
        try:
            with path.open("rb") as file:
                address = json.loads(decode(file.read(_LONGEST_SCHEDULER_FILE)))["address"]
            return str(address).strip()
        except FileNotFoundError:
            problem: Exception = FileNotFoundError(f"the scheduler file {path} does not exist")
        except (ValueError, KeyError, TypeError, RecursionError):
            problem = ValueError(f'{path} is not a dask scheduler file, which is JSON with the key "address"')
        if time.monotonic() > deadline:
            raise problem
        time.sleep(_FILE_POLL_SECONDS)


def _address_of(scheduler: str | os.PathLike[str] | Cluster) -> str:
    if isinstance(scheduler, Cluster):
        return scheduler.scheduler_address
    if isinstance(scheduler, os.PathLike) or scheduler.lower().endswith(".json") or os.path.isfile(scheduler):
        address = _address_in_file(Path(scheduler).expanduser())
    else:
        address = scheduler
    if not address.strip():
        raise ValueError(f"the scheduler's address is empty; expected one such as {_EXAMPLE}")
    return address


async def _ask_server(address: str, security: Security) -> tuple[str, Any]:
    """The kind of a dask server and its versions. Neither question nor answer holds any code."""
    comm = await connect(address, timeout=2 * CONNECT_SECONDS, **security.get_connection_args("client"))
    try:
        await comm.write({"op": "identity"})
        kind = (await comm.read())["type"]
        await comm.write({"op": "versions"})
        return kind, await comm.read()
    finally:
        comm.abort()


def _probe(address: str, security: Security) -> None:
    """A Client's timeout leaves out the handshake, so it would wait for ever on a port that accepts and is silent."""
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise ValueError(f"{address!r} is not a scheduler's address, such as {_EXAMPLE}") from None
    # This thread may have an event loop of its own, as in a notebook.
    with ThreadPoolExecutor(1) as pool:
        try:
            asked = asyncio.wait_for(_ask_server(address, security), CONNECT_SECONDS)
            kind, versions = pool.submit(asyncio.run, asked).result()
        except TimeoutError:
            raise _unanswered(address) from None
        except Exception as error:  # Another protocol's bytes fail in many ways.
            raise ConnectionError(f"no dask scheduler answered at {address}: {error}") from error
    if kind != "Scheduler":
        raise ConnectionError(f"{address} is a dask {kind}, not a scheduler")
    check_versions(f"the dask scheduler at {address}", versions)


def _check_client(client: Client) -> None:
    """Raises unless the user's own client reaches a scheduler that has our versions."""
    if client.asynchronous:
        raise TypeError("the dask client must not be asynchronous")
    if client.status != "running":
        raise ConnectionError(f"the dask client is not connected to a scheduler: it is {client.status}")
    address = client.scheduler.address
    try:
        versions = client.sync(client.scheduler.versions, callback_timeout=CONNECT_SECONDS)
    except OSError as error:
        raise _unanswered(address) from error
    check_versions(f"the dask scheduler at {address}", versions)


def _is_news(record: logging.LogRecord) -> bool:
    """dask logs pages of traceback for a broken connection, which the job's own error reports in a line."""
    return not record.exc_info and not str(record.msg).startswith("Failed to reconnect")


@contextmanager
def connected(scheduler: Any) -> Iterator[Client]:
    """A client for an address, a scheduler file or a dask cluster. A client that is passed in stays open."""
    if isinstance(scheduler, Client):
        _check_client(scheduler)
        yield scheduler
        return
    if not isinstance(scheduler, str | os.PathLike | Cluster):
        kinds = "an address or a scheduler file, or dask's Client or cluster"
        raise TypeError(f"scheduler must be {kinds}, not {type(scheduler).__name__}")
    address, security = _address_of(scheduler), getattr(scheduler, "security", None) or Security()
    _probe(address, security)
    with ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed.client", "distributed.batched")):
            logger.addFilter(_is_news)
            stack.callback(logger.removeFilter, _is_news)
        try:
            # A difference in the versions that matter is an error of one line, in place of this warning's table.
            with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
                client = Client(address, timeout=CONNECT_SECONDS, security=security, set_as_default=False)
        except OSError as error:
            raise _unanswered(address) from error
        try:
            yield client
        finally:
            with suppress(OSError):  # The connection itself may be what failed.
                client.close(timeout=_CLOSE_SECONDS)
