"""A job resumes only from chunks that today's code would compute too."""

import functools
import json
import os
import subprocess
import sys
from pathlib import Path

import dask
import dask.array as da
import numpy as np
import pytest
import toolz
import xarray as xr

import hfctab
from hfctab.builders import grid
from hfctab.builders._grid.file import _Blocks
from hfctab.builders._running import fingerprint


def example():
    return grid(hfctab.Fluid("R32"), ["p", "h"], T=range(300, 306), rho=[1, 2, 3], chunk_points=6)


def applied(function, **options):
    """A grid with a variable that a function derives."""
    data = example()
    return data.assign(new=xr.apply_ufunc(function, data.p, dask="parallelized", output_dtypes=[float], **options))


def double(values):
    return 2 * values


@functools.wraps(np.mean)
def disguised(values):
    return 2 * values


@functools.lru_cache
def cached(value):
    return 2 * value


@toolz.curry
def curried(factor, values):
    return factor * values


class Doubler:
    def __call__(self, values):
        return 2 * values

    def __rmul__(self, value):
        return 2 * value


USERS_GRIDS = {
    "function": lambda: applied(double),
    "lambda": lambda: applied(lambda values: 2 * values),
    "object": lambda: applied(Doubler()),
    "method": lambda: applied(Doubler().__call__),
    "partial": lambda: applied(functools.partial(double)),
    "argument": lambda: applied(functools.partial(np.apply_along_axis, double, 0)),
    "vectorize": lambda: applied(np.vectorize(double)),
    "xarray's vectorize": lambda: applied(double, vectorize=True),
    "frompyfunc": lambda: applied(np.frompyfunc(double, 1, 1)),
    "library's closure": lambda: applied(np.errstate(all="ignore")(double)),
    "library's name": lambda: applied(disguised),
    "cache": lambda: applied(cached, vectorize=True),
    "curry": lambda: applied(curried(2)),
    "compose": lambda: applied(toolz.compose(np.sqrt, double)),
    "array of objects": lambda: (example().p * np.array([Doubler()] * 3)).astype(float).to_dataset(name="new"),
    "map_blocks": lambda: example().map_blocks(double),
    "optimized": lambda: dask.optimize(applied(double))[0],
    "chosen name": lambda: example().assign(new=("T", da.from_array(np.ones(6), 2, name="weights"))),
}

LIBRARY_GRIDS = {
    "plain": lambda data: data,
    "selected": lambda data: data.isel(T=slice(1, 5), rho=1),
    "picked": lambda data: data.sel(T=[304, 300, 301]),
    "sorted": lambda data: data.sortby("T", ascending=False),
    "transposed": lambda data: data.transpose("rho", "T"),
    "renamed": lambda data: data.rename(p="pressure").assign(copy=data.h),
    "cast": lambda data: data.astype("float32"),
    "doubled": lambda data: data * 2,
    "tripled": lambda data: data * 3,
    "arithmetic": lambda data: data.assign(u=data.h - data.p / data.rho, log=np.log(abs(-data.p) ** 0.5)),
    "masked": lambda data: data.where(data.p > 6e4).fillna(0),
    "chosen": lambda data: data.assign(new=xr.where(data.p > 6e4, data.h, 0)),
    "rounded": lambda data: data.clip(0, 1e5).round(1),
    "reduced": lambda data: data.assign(mean=data.p.mean(), top=data.p.max("T"), spread=data.h.std("T")),
    "summed": lambda data: data.cumsum("T"),
    "differenced": lambda data: data.diff("T"),
    "rechunked": lambda data: data.chunk(T=3),
    "joined": lambda data: xr.concat([data, data + 1], "case"),
    "ufunc": lambda data: xr.apply_ufunc(np.sqrt, data, dask="parallelized"),
}


def library_jobs():
    return {name: _Blocks(edit(example())).job for name, edit in LIBRARY_GRIDS.items()}


@pytest.mark.with_lowest_versions
@pytest.mark.parametrize("kind", USERS_GRIDS)
def test_a_grid_with_the_users_code_has_no_name(kind):
    assert _Blocks(USERS_GRIDS[kind]()).job is None


@pytest.mark.with_lowest_versions
def test_each_grid_of_library_code_has_a_name_of_its_own():
    jobs = library_jobs()
    assert [name for name, job in jobs.items() if job is None] == []
    assert len(set(jobs.values())) == len(jobs)


@pytest.mark.with_lowest_versions
@pytest.mark.slow
def test_the_names_are_the_same_in_another_process():
    script = "import json, test_fingerprint; print(json.dumps(test_fingerprint.library_jobs()))"
    search_path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = os.environ | {"PYTHONPATH": search_path, "PYTHONHASHSEED": "random"}
    assert json.loads(subprocess.check_output([sys.executable, "-P", "-c", script], env=environment)) == library_jobs()


FACTOR = 2


def scale(values):
    return FACTOR * values


@pytest.mark.with_lowest_versions
def test_persisted_results_of_the_users_code_count_by_their_numbers(monkeypatch):
    before = _Blocks(applied(scale).persist(scheduler="synchronous")).job
    monkeypatch.setitem(globals(), "FACTOR", 3)
    after = _Blocks(applied(scale).persist(scheduler="synchronous")).job
    assert after is None or after != before


def test_a_builds_name_covers_every_module_that_it_loads():
    loaded = {
        Path(module.__file__)
        for name, module in sys.modules.items()
        if name.startswith("hfctab") and getattr(module, "__file__", None)
    }
    assert loaded - set(fingerprint.package_files()) == {Path(hfctab._kernel.__file__)}
