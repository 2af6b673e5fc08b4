"""A real scheduler and workers, each a process of its own. Everything listens and connects on loopback only."""

import asyncio
import io
import logging
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import distributed.versions
import numpy as np
import psutil
import pytest
import xarray as xr
from distributed import Client, Scheduler, Worker
from reference import SMALL_RECIPE

from hfctab import Mixture, PropertyError
from hfctab._cli import main
from hfctab.builders import build, grid, write_grid
from hfctab.builders._running import cluster as _cluster
from hfctab.builders._running import runner as _runner
from hfctab.builders._running import scheduler as _scheduler

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

LOOPBACK = "127.0.0.1"
COMMAND = "grid R32/R125 p=1:60bar:log40 h=100:600kJ/kg:lin30 x=every50% --outputs T,x_vapor --chunk-points 90 --quiet"


def example(chunk_points=90):
    """That of COMMAND, in forty chunks."""
    axes = {"p": np.geomspace(1e5, 6e6, 40), "h": np.linspace(1e5, 6e5, 30), "x": [[0, 1], [0.5, 0.5], [1, 0]]}
    return grid(Mixture(["R32", "R125"], basis="mass"), ["T", "x_vapor"], chunk_points=chunk_points, **axes)


def pretend(versions):
    """Makes this process report other versions of Python or of dask than it has."""
    true_versions = distributed.versions.get_package_info
    distributed.versions.get_package_info = lambda packages: true_versions(packages) | versions


def serve(pipe, scheduler, folder, versions):
    pretend(versions)

    async def run():
        # Even with no dashboard each has an HTTP server, which would otherwise listen on every interface.
        options = {"host": LOOPBACK, "port": 0, "dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
        if scheduler:
            node = Worker(scheduler, nthreads=1, memory_limit=0, local_directory=folder, death_timeout=30, **options)
        else:
            node = Scheduler(
                local_directory=folder,
                scheduler_file=os.path.join(folder, "scheduler.json"),
                allowed_failures=1,
                **options,
            )
        async with node:
            pipe.send(node.address)
            await node.finished()

    logging.disable()
    asyncio.run(run())


class Nodes:
    def __init__(self, folder, **versions):
        self._context = multiprocessing.get_context("forkserver")
        self._context.set_forkserver_preload(["distributed", "hfctab.builders", "pytest"])
        self._folder, self._processes = str(folder), {}
        self.address, self.file = self._start(None, versions), folder / "scheduler.json"

    def _start(self, scheduler, versions):
        ours, theirs = self._context.Pipe()
        process = self._context.Process(target=serve, args=(theirs, scheduler, self._folder, versions), daemon=True)
        process.start()
        assert ours.poll(60), "the process did not start"
        address = ours.recv()
        self._processes[address] = process
        return address

    def add_worker(self, **versions):
        return self._start(self.address, versions)

    def pid(self, address):
        return self._processes[address].pid

    def close(self):
        for process in self._processes.values():
            process.kill()
            process.join()


@pytest.fixture
def nodes(tmp_path_factory):
    """A scheduler without workers, for a test that does it or them harm."""
    with closing(Nodes(tmp_path_factory.mktemp("dask"))) as nodes:
        yield nodes


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with closing(Nodes(tmp_path_factory.mktemp("dask"))) as nodes:
        nodes.workers = [nodes.add_worker(), nodes.add_worker()]
        yield nodes


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The file from the local cores, in one chunk."""
    return write_grid(example(10**6), tmp_path_factory.mktemp("local") / "grid.nc").read_bytes()


def assert_holds_grid(path, image):
    """The lowest version of h5py writes the time into a file, so its bytes cannot be compared."""
    xr.testing.assert_identical(*(xr.load_dataset(file, engine="h5netcdf") for file in (path, io.BytesIO(image))))


@pytest.fixture
def saves(monkeypatch):
    """Records the chunks that are kept, and runs `saves.after[n]` when there are n."""

    class Saves(list):
        def keep(self, chunk, path, save=_runner._save):
            save(chunk, path)
            self.append(path.name)
            self.after.pop(len(self), lambda: None)()

    saves = Saves()
    saves.after = {}
    monkeypatch.setattr(_runner, "_save", saves.keep)
    return saves


def tasks_run(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def run_one(scheduler, function, folder):
    with _runner.open_runner(scheduler, progress=False, folder=folder) as runner:
        return runner.results("test", [function])


def test_the_test_cluster_listens_on_loopback_only(shared):
    for address in (shared.address, *shared.workers):
        sockets = psutil.Process(shared.pid(address)).net_connections("inet")
        assert {found.laddr.ip for found in sockets} == {LOOPBACK}


@pytest.mark.parametrize(("way", "chunk_points"), [("address", 90), ("client", 70), ("current", 200)])
def test_the_same_file_on_a_cluster(way, chunk_points, shared, expected, tmp_path):
    with Client(shared.address, set_as_default=way == "current") as client:
        before = tasks_run(client)
        scheduler = {"address": shared.address, "client": client, "current": None}[way]
        data = example(chunk_points)
        assert write_grid(data, tmp_path / "grid.nc", scheduler=scheduler).read_bytes() == expected
        shares = [count - before[worker] for worker, count in tasks_run(client).items()]
        assert sum(shares) >= data.source.data.npartitions
        assert min(shares) > 0
        assert not client.futures


def test_a_lazy_grid_computes_on_a_cluster(nodes):
    nodes.add_worker()
    with Client(nodes.address, set_as_default=False) as client:
        computed = client.compute(example(900)).result(timeout=20)
    xr.testing.assert_identical(computed, example().compute(scheduler="synchronous"))


def test_the_command_on_a_cluster(shared, expected, tmp_path):
    with Client(shared.address, set_as_default=False) as client:
        before = sum(tasks_run(client).values())
        assert main([*COMMAND.split(), "-o", str(tmp_path / "grid.nc"), "--scheduler", shared.address]) == 0
        assert sum(tasks_run(client).values()) >= before + 40
    assert (tmp_path / "grid.nc").read_bytes() == expected


@pytest.mark.slow
def test_a_worker_killed_in_mid_grid(nodes, saves, expected, tmp_path):
    victim, survivor = nodes.add_worker(), nodes.add_worker()
    saves.after[10] = lambda: os.kill(nodes.pid(victim), signal.SIGKILL)
    with Client(nodes.address, set_as_default=False) as client:
        assert write_grid(example(), tmp_path / "grid.nc", scheduler=client).read_bytes() == expected
        assert list(client.nthreads()) == [survivor]


@pytest.mark.slow
def test_a_worker_killed_in_mid_build(nodes, saves, small_table, tmp_path):
    def kill():
        assert client.processing()[victim]
        os.kill(nodes.pid(victim), signal.SIGKILL)

    victim, survivor = nodes.add_worker(), nodes.add_worker()
    os.kill(nodes.pid(victim), signal.SIGSTOP)  # so that it is sure to hold unfinished chunks when it dies
    saves.after[len(saves) + 1] = kill
    with Client(nodes.address, set_as_default=False) as client:
        built = build(SMALL_RECIPE, tmp_path / "table.nc", scheduler=nodes.address)
        assert list(client.nthreads()) == [survivor]
    assert built.read_bytes() == small_table.read_bytes()


def test_a_job_waits_for_its_first_worker(nodes, expected, tmp_path, monkeypatch):
    def add_worker(message, **_):
        said.append(message)
        pool.submit(nodes.add_worker)

    said = []
    monkeypatch.setattr(_cluster, "warnings", type("Warnings", (), {"warn": add_worker}))
    with ThreadPoolExecutor(1) as pool:
        assert write_grid(example(900), tmp_path / "grid.nc", scheduler=nodes.address).read_bytes() == expected
    assert said == [f"the dask scheduler at {nodes.address} has no workers; waiting for one"]


@pytest.mark.parametrize(
    ("harm", "message"), [("SIGKILL", "was lost or restarted"), ("SIGSTOP", "has not answered for 1 s")]
)
@pytest.mark.slow
def test_a_lost_scheduler_ends_the_job_which_then_resumes(harm, message, nodes, expected, saves, tmp_path, monkeypatch):
    def strike():
        monkeypatch.setattr(_cluster, "SILENT_SECONDS", 1)
        os.kill(nodes.pid(nodes.address), getattr(signal, harm))

    nodes.add_worker()
    saves.after[10] = strike
    with pytest.raises(ConnectionError, match=f"scheduler at {nodes.address} {message}; run the job again"):
        write_grid(example(), tmp_path / "grid.nc", scheduler=nodes.address)
    assert not (tmp_path / "grid.nc").exists()
    assert 10 <= len(saves) < 40
    assert write_grid(example(), tmp_path / "grid.nc").read_bytes() == expected
    assert len(saves) == 40


def test_a_job_interrupted_locally_resumes_on_a_cluster(shared, expected, saves, tmp_path):
    saves.after[15] = lambda: signal.raise_signal(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        write_grid(example(), tmp_path / "grid.nc")
    assert write_grid(example(), tmp_path / "grid.nc", scheduler=shared.address).read_bytes() == expected
    assert len(saves) == 40


@pytest.mark.slow
def test_a_chunk_that_kills_every_worker_ends_the_job(nodes, tmp_path):
    nodes.add_worker(), nodes.add_worker()
    with pytest.raises(ChildProcessError, match="workers keep dying"):
        run_one(nodes.address, lambda: os._exit(1), tmp_path)


@pytest.mark.with_lowest_versions
def test_a_workers_errors_reach_the_caller(shared, tmp_path, monkeypatch):
    with pytest.raises(PropertyError, match="unknown component"):
        run_one(shared.address, lambda: Mixture(["R0"], basis="mass"), tmp_path)
    with pytest.raises(ImportError, match=r"a worker lacks .* 'not_installed'"):
        run_one(shared.address, lambda: __import__("not_installed"), tmp_path)
    monkeypatch.setattr(_cluster, "_edition", lambda: "0.0.1")
    with pytest.raises(ImportError, match=r"a worker has hfctab .*, but this job needs 0\.0\.1"):
        run_one(shared.address, dict, tmp_path)


@pytest.mark.parametrize(
    ("versions", "named"), [({"python": "3.99.0.final.0"}, "Python 3.99"), ({"dask": "2020.1.0"}, "dask 2020.1.0")]
)
@pytest.mark.slow
def test_other_versions_are_refused_before_any_work(versions, named, nodes, tmp_path, capsys):
    worker = nodes.add_worker(**versions)
    assert main([*COMMAND.split(), "-o", str(tmp_path / "grid.nc"), "--scheduler", nodes.address]) == 1
    complaint = capsys.readouterr().err
    assert complaint.startswith(f"hfctab: the dask worker at {worker} has {named}, but this job needs")
    assert complaint.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_scheduler_of_another_version_is_refused(tmp_path):
    refusal = pytest.raises(ImportError, match=r"scheduler at .* has distributed 2020\.1\.0")
    with closing(Nodes(tmp_path, distributed="2020.1.0")) as nodes, refusal:
        run_one(nodes.address, dict, tmp_path)


@pytest.mark.slow
def test_a_worker_of_another_version_that_joins_later_ends_the_job(nodes, tmp_path, monkeypatch):
    monkeypatch.setattr(
        _cluster, "warnings", type("Warnings", (), {"warn": lambda *_, **__: nodes.add_worker(dask="1")})
    )
    with pytest.raises(ImportError, match="has dask 1, but"):
        run_one(nodes.address, lambda: time.sleep(30), tmp_path)


def test_a_worker_of_another_python_never_unpacks_a_call():
    edition = _cluster._edition().replace(f"Python 3.{sys.version_info.minor}", "Python 3.99")
    with pytest.raises(ImportError, match=r"this job needs .*Python 3\.99"):
        _cluster._on_worker(edition, b"not a pickle")


@pytest.mark.with_lowest_versions
def test_the_scheduler_needs_no_hfctab(nodes, expected, tmp_path):
    def forget_hfctab():
        sys.modules.update({name: None for name in sys.modules if name.startswith("hfctab")})

    nodes.add_worker()
    with Client(nodes.address, set_as_default=False) as client:
        client.run_on_scheduler(forget_hfctab)
        assert_holds_grid(write_grid(example(900), tmp_path / "grid.nc", scheduler=client), expected)


@pytest.mark.with_lowest_versions
def test_ctrl_c_takes_the_chunks_off_the_cluster(shared, expected, saves, tmp_path):
    saves.after[5] = lambda: signal.raise_signal(signal.SIGINT)
    with Client(shared.address, set_as_default=False) as client:
        # The traceback is held, as in a notebook, so that it is not the garbage collector that frees the chunks.
        with pytest.raises(KeyboardInterrupt) as _interruption:
            write_grid(example(), tmp_path / "grid.nc", scheduler=client)
        client.nthreads()  # The client does what it was told earlier before it asks this.
        assert not client.futures
        assert_holds_grid(write_grid(example(), tmp_path / "grid.nc", scheduler=client), expected)
    assert len(saves) == 40


@pytest.mark.with_lowest_versions
@pytest.mark.slow
def test_an_adaptive_cluster_is_shown_enough_work_to_grow(nodes, tmp_path):
    def slow(index):
        time.sleep(0.1)
        return {"index": np.array(index)}

    def note_target(chunk, path):
        targets.append(client.sync(client.scheduler.adaptive_target))
        if len(targets) == 20:
            raise KeyboardInterrupt

    nodes.add_worker()
    targets = []
    with Client(nodes.address, set_as_default=False) as client, pytest.MonkeyPatch.context() as patch:
        patch.setattr(_runner, "_save", note_target)
        with _runner.open_runner(client, progress=False, folder=tmp_path) as runner, pytest.raises(KeyboardInterrupt):
            runner.files("test", 400, lambda index: partial(slow, index))
    # Forty seconds of work are eight workers' worth, at dask's default of five seconds each.
    assert max(targets) >= 4


@pytest.mark.with_lowest_versions
def test_a_scheduler_file(shared, tmp_path, monkeypatch):
    with xr.open_dataset(write_grid(example(900), tmp_path / "grid.nc", scheduler=shared.file)) as written:
        xr.testing.assert_equal(written, example(900).compute(scheduler="threads"))
    assert main([*COMMAND.split(), "-o", str(tmp_path / "other.nc"), "--scheduler-file", str(shared.file)]) == 0
    monkeypatch.setattr(_scheduler, "CONNECT_SECONDS", 0.2)
    with pytest.raises(FileNotFoundError, match=r"scheduler file .*missing\.json does not exist"):
        run_one(str(tmp_path / "missing.json"), dict, tmp_path)
    with pytest.raises(ValueError, match=r"grid\.nc is not a dask scheduler file"):
        run_one(tmp_path / "grid.nc", dict, tmp_path)


def test_bad_schedulers(shared, tmp_path):
    with Client(shared.address, set_as_default=False) as client:
        pass
    with pytest.raises(ConnectionError, match="it is closed"):
        run_one(client, dict, tmp_path)
    with pytest.raises(ConnectionError, match="is a dask Worker, not a scheduler"):
        run_one(shared.workers[0], dict, tmp_path)
    with pytest.raises(TypeError, match="an address or a"):
        run_one(8786, dict, tmp_path)
    with pytest.raises(ValueError, match="not a scheduler's address"):
        run_one(f"tcp://{LOOPBACK}:port", dict, tmp_path)


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer(tmp_path):
    def run(command, port):
        options = ["-o", f"{port}.nc", "--scheduler", f"tcp://{LOOPBACK}:{port}"]
        arguments = [sys.executable, "-m", "hfctab", *command.split(), *options]
        return subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, timeout=60)

    # Both ports stay ours throughout: one refuses connections, the other takes them and says nothing.
    with socket.socket() as closed, socket.create_server((LOOPBACK, 0)) as silent, ThreadPoolExecutor(2) as pool:
        closed.bind((LOOPBACK, 0))
        ports = [closed.getsockname()[1], silent.getsockname()[1]]
        for port, ended in zip(ports, pool.map(run, ["build R32", COMMAND], ports), strict=True):
            assert ended.returncode == 1
            assert ended.stderr == f"hfctab: no dask scheduler answered at tcp://{LOOPBACK}:{port} within 5 s\n"
    assert not list(tmp_path.iterdir())


NO_SOCKETS = """
import os, sys

def forbid(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto", "os.fork"):
        print(event, arguments, file=sys.stderr, flush=True)
        os._exit(3)

sys.addaudithook(forbid)
from hfctab._cli import main
from hfctab.builders import Recipe, build

build(Recipe("R32", T_min=260, T_max=330, p_min=5e5, p_max=1e6, tolerance=1e-4), "table.nc")
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.slow
def test_no_port_is_opened_without_a_scheduler(expected, tmp_path):
    subprocess.run([sys.executable, "-c", NO_SOCKETS, *COMMAND.split(), "-o", "grid.nc"], cwd=tmp_path, check=True)
    assert (tmp_path / "grid.nc").read_bytes() == expected
