import shutil
import signal
import subprocess
import sys
import tracemalloc

import dask
import numpy as np
import pandas as pd
import pytest
import reference
import xarray as xr

from hfctab import Fluid, Mixture, Phase, PropertyError, Source
from hfctab._base.names import OUTPUTS, PAIRS, PER_COMPONENT
from hfctab._cli import main
from hfctab.builders import grid, write_grid
from hfctab.builders._grid import dataset as grid_dataset
from hfctab.builders._grid import file as grid_file
from hfctab.builders._running import runner as _runner

FLUID = Fluid("R410A")
MIXTURE = Mixture(["R32", "R125"], basis="mass")
AXES = {"p": np.geomspace(1e5, 8e6, 11), "h": np.linspace(-2e5, 6e5, 13), "x": [[0, 1], [0.3, 0.7], [0.9, 0.1]]}
NAMES = ["T", "rho", "phase", "x_vapor", "drho_dp_h"]


def example(chunk_points=39, **changes):
    """Eleven chunks, with every phase and some impossible states."""
    return grid(MIXTURE, NAMES, chunk_points=chunk_points, **AXES | changes)


def read(path):
    return xr.load_dataset(path, engine="h5netcdf")


@pytest.fixture
def solved(monkeypatch):
    """The first axis of each chunk that is solved."""
    seen, solve = [], grid_dataset._solve
    monkeypatch.setattr(grid_dataset, "_solve", lambda function, *axes: seen.append(axes[0]) or solve(function, *axes))
    return seen


def interrupt(monkeypatch, dataset, output, after):
    def save(chunk, path, save=_runner._save):
        save(chunk, path)
        if len(list(path.parent.glob("*.npz"))) == after:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(_runner, "_save", save)
        write_grid(dataset, output)
    return sorted(output.parent.glob(".*.partial/*"))


def test_the_published_verification_table():
    for components, x, T, molar_density, (p, _, _, w, fugacity) in reference.verification_cases():
        rho = molar_density * Fluid(dict(zip(components, x, strict=True)), basis="mole").molar_mass
        mixture = Mixture(components, basis="mole")
        data = grid(mixture, ["p", "w", "fugacity"], T=[T - 1, T], rho=[rho, 2 * rho], x=[x[::-1], x])
        point = data.sel(T=T, rho=rho).isel(composition=1, component=0).compute()
        np.testing.assert_allclose([point.p, point.w, point.fugacity], [p, w, fugacity], rtol=1e-4)


@pytest.mark.parametrize("pair", [*PAIRS, ("rho", "T")], ids=",".join)
@pytest.mark.parametrize("source", [FLUID, MIXTURE], ids=["fluid", "mixture"])
def test_each_point_is_the_exact_solvers(source, pair):
    x = {"x": [[0.5, 0.5], [0.6, 0.4]]} if source is MIXTURE else {}
    wet = source.exact.state(T=[278, 280, 282], q=[0.39, 0.4, 0.41], **{name: rows[0] for name, rows in x.items()})
    axes = {pair[0]: getattr(wet, pair[0]), pair[1]: getattr(wet, pair[1])[1:] * 1.001}
    data = grid(source, "g", chunk_points=3, **axes, **x).compute()
    assert data.g.dims == (*pair, *["composition"] * len(x))
    assert (data.source == Source.EXACT).all()
    for index in np.ndindex(data.g.shape):
        inputs = {name: values[k] for (name, values), k in zip((axes | x).items(), index, strict=True)}
        assert data.g.values[index] == source.exact.state(**inputs).g


def test_nothing_is_solved_until_it_is_read_and_then_once(solved):
    p = AXES["p"].copy()
    data = example(p=p)
    p[:] = 0
    assert not solved
    data.isel(p=4).compute()
    assert solved == [AXES["p"][4]]


def test_an_impossible_state_is_nan_and_failed():
    data = grid(FLUID, ["p", "phase"], T=[100, 190, 300, 400], q=1).compute().squeeze()
    assert list(data.source) == [Source.FAILED, Source.EXTRAPOLATED, Source.EXACT, Source.FAILED]
    assert list(data.phase) == [Phase.UNKNOWN, Phase.TWO_PHASE, Phase.TWO_PHASE, Phase.UNKNOWN]
    assert list(np.isnan(data.p)) == [True, False, False, True]


@pytest.mark.with_lowest_versions
def test_every_output_is_labelled_and_written(tmp_path):
    data = grid(Fluid("R407C", reference="ASHRAE"), [*OUTPUTS, *PER_COMPONENT, "drho_dp_h"], T=233.15, q=[0, 1])
    saved = read(write_grid(data, tmp_path / "grid.nc"))
    xr.testing.assert_identical(saved, data.compute())
    assert saved.h[0, 0] == pytest.approx(0, abs=1e-6)
    assert (saved.reference_state, list(saved.fractions)) == ("ASHRAE", [0.23, 0.25, 0.52])
    assert [saved[name].units for name in ("T", "s", "drho_dp_h")] == ["K", "J kg-1 K-1", "kg m-3 Pa-1"]
    assert saved.x_vapor.long_name == "mass fraction in the vapour phase"
    assert dict(zip(saved.source.flag_meanings.split(), saved.source.flag_values, strict=True))["failed"] == 3
    assert {name for name in saved.data_vars if "units" not in saved[name].attrs} == {"phase", "source"}


@pytest.mark.parametrize(("chunk_points", "threads"), [(2, 3), (10, 1), (40, 2)])
def test_the_same_file_for_any_chunking(chunk_points, threads, tmp_path):
    axes = {"p": [1e5, 1e6, 8e6], "h": [-2e5, 2e5, 3e5, 4e5, 6e5]}
    whole = write_grid(example(10**6, **axes), tmp_path / "whole.nc")
    data = example(chunk_points, **axes)
    assert np.prod(data.rho.data.chunksize) <= chunk_points
    with dask.config.set(num_workers=threads):
        assert write_grid(data, tmp_path / "cut.nc").read_bytes() == whole.read_bytes()
    xr.testing.assert_identical(read(whole), data.compute())
    assert set(np.unique(read(whole).phase)) == set(Phase)


def test_the_netcdf_library_reads_the_file(tmp_path):
    netCDF4 = pytest.importorskip("netCDF4")
    with netCDF4.Dataset(write_grid(example(), tmp_path / "grid.nc")) as file:
        assert (file["rho"].units, file["rho"].dimensions) == ("kg m-3", ("p", "h", "composition"))
        np.testing.assert_array_equal(file["rho"][:].mask, file["source"][:] == Source.FAILED)
        np.testing.assert_array_equal(file["rho"][:].filled(np.nan), example().rho)


def test_the_names_of_the_components_are_labels_as_cf_has_them(tmp_path):
    netCDF4 = pytest.importorskip("netCDF4")
    data = grid(Fluid("R410A"), "x_vapor", T=[280.0], q=[0.5])
    with netCDF4.Dataset(write_grid(data, tmp_path / "grid.nc")) as file:
        coordinate_variables = [variable for name, variable in file.variables.items() if variable.dimensions == (name,)]
        assert {variable.name: variable.dtype for variable in coordinate_variables} == {"T": float, "q": float}
        assert list(file[file["x_vapor"].coordinates][:]) == ["R32", "R125"]
    assert read(tmp_path / "grid.nc").x_vapor.sel(component="R32") > 0.5


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: data.isel(p=slice(2, 7), composition=1).transpose("h", ...),
        lambda data: data.assign(v=(1 / data.rho).astype("float32"), top=data.rho.max("p"), mean=data.rho.mean()),
        lambda data: data.isel(p=3, h=8, composition=0)[["rho"]].assign_attrs(note="25 \N{DEGREE SIGN}C"),
        lambda data: data.compute(),
    ],
    ids=["selected", "derived", "one point", "computed"],
)
@pytest.mark.with_lowest_versions
def test_an_edited_grid_is_written(edit, tmp_path):
    xr.testing.assert_identical(read(write_grid(edit(example()), tmp_path / "grid.nc")), edit(example()).compute())


@pytest.mark.parametrize(
    "x",
    [
        [0.3, 0.7],
        {"R125": 0.7, "r-32": 0.3},
        [{"R125": 0.7, "R32": 0.3}],
        pd.DataFrame({"R125": [0.7], "R32": [0.3]}),
        xr.DataArray([0.7, 0.3], {"component": ["R125", "R32"]}),
        xr.DataArray([[0.7], [0.3]], {"component": ["R125", "R32"]}, ("component", "case")),
    ],
)
def test_labelled_compositions_go_by_name(x):
    assert example(x=x).x.values.tolist() == [[0.3, 0.7]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"x": [[0.5, 0.5], [0.2, 0.3, 0.5]]}, r"x\[1\] = \[0.2, 0.3, 0.5\]: .* length 2: R32, R125"),
        ({"x": [[0.5, 0.5], [1.1, -0.1]]}, r"x\[1\] .* R125 is -0.1"),
        ({"x": [[0.5, 0.500002]]}, r"x\[0\] .* sum to 1.000002"),
        ({"x": [[np.nan, 1]]}, "R32 is nan"),
        ({"x": [{"R32": 0.5, "R134a": 0.5}]}, "the components are R32, R125"),
        ({"x": []}, "list of compositions"),
        ({"x": 0.5}, "list of compositions"),
        ({"x": None}, "needs x"),
        ({"p": []}, "axis p"),
        ({"p": [[1e5, 2e5]]}, "flat list"),
        ({"p": [1e5, np.nan]}, "nan at index 1"),
        ({"p": [1e5, 3e5, 2e5]}, "200000 after 300000"),
        ({"p": [1e5, 1e5]}, "only rise or only fall"),
        ({"T": [300]}, "not an input pair"),
        ({"chunk_points": 0}, "positive integer"),
        ({"max_bytes": 1e4}, "11 x 13 x 3 = 429 points, or 18 kB, above the limit of 10 kB"),
        ({"p": range(10**12)}, r"3.9e\+13 points, or 1.64 PB, above the limit of 100 GB"),
        ({"p": range(10**8), "h": 0}, "p is longer than the limit"),
        ({"p": range(10**5), "chunk_points": 1}, "3900000 chunks"),
    ],
)
def test_bad_grids(changes, message):
    with pytest.raises(ValueError, match=message):
        example(**changes)


def test_bad_sources_and_outputs(tmp_path):
    with pytest.raises(TypeError, match="Fluid or a Mixture"):
        grid("R410A", "T", p=1e6, h=3e5)
    with pytest.raises(PropertyError, match="fixed composition"):
        grid(FLUID, "T", **AXES)
    with pytest.raises(PropertyError, match="did you mean viscosity"):
        grid(FLUID, "viscocity", p=1e6, h=3e5)
    with pytest.raises(PropertyError, match="at least one output"):
        grid(FLUID, [], p=1e6, h=3e5)
    with pytest.raises(IsADirectoryError):
        write_grid(example(), tmp_path)
    with pytest.raises(FileNotFoundError, match="does not exist"):
        write_grid(example(), tmp_path / "missing" / "grid.nc")


def test_a_grid_too_large_for_the_disk_is_refused_at_once(solved, tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=10**9)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    data = grid(FLUID, "p", T=np.linspace(300, 400, 10**4), rho=np.linspace(1, 900, 10**4))
    with pytest.raises(OSError, match=r"is 900 MB and needs 1.8\d GB .* only 1 GB free"):
        write_grid(data, tmp_path / "grid.nc")
    assert not solved
    assert not list(tmp_path.iterdir())


def test_memory_does_not_grow_with_the_grid(tmp_path):
    # Impossible states, which are quick to solve and as large as any.
    data = grid(FLUID, ["p", "h", "s", "u"], T=np.linspace(1, 2, 600), rho=np.arange(1000), chunk_points=15_000)
    write_grid(data.isel(T=0), tmp_path / "grid.nc")  # imports all that is needed
    tracemalloc.start()
    try:
        with dask.config.set(num_workers=2):
            write_grid(data, tmp_path / "grid.nc")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < data.nbytes / 3


@pytest.mark.with_lowest_versions
def test_an_interrupted_job_resumes_from_its_sound_chunks(solved, tmp_path, monkeypatch):
    output = tmp_path / "grid.nc"
    output.write_bytes(b"earlier")
    with monkeypatch.context() as patch:
        patch.setattr(grid_dataset, "_solve", lambda function, a, b, x: function(a[:, None, None], b[:, None], x))
        cut, altered, *sound = interrupt(monkeypatch, example(), output, after=6)
    assert output.read_bytes() == b"earlier"
    cut.write_bytes(cut.read_bytes()[:-30])
    image = bytearray(altered.read_bytes())
    image[300] ^= 1
    altered.write_bytes(image)
    write_grid(example(), output)
    assert (len(sound), len(solved)) == (4, 7)
    assert list(tmp_path.iterdir()) == [output]
    xr.testing.assert_identical(read(output), example().compute())


@pytest.mark.parametrize(
    "other",
    [
        lambda: example(h=AXES["h"] + 1e-3),
        lambda: example(x=AXES["x"][::-1]),
        lambda: example(chunk_points=80),
        lambda: example() * 2,
        lambda: grid(Mixture(["R32", "R125"], basis="mole"), NAMES, chunk_points=39, **AXES),
    ],
    ids=["axis", "compositions", "chunks", "arithmetic", "basis"],
)
def test_no_job_resumes_from_the_chunks_of_another(other, tmp_path, monkeypatch):
    interrupt(monkeypatch, example(), tmp_path / "grid.nc", after=6)
    with pytest.warns(UserWarning, match="chunks of a different job"):
        write_grid(other(), tmp_path / "grid.nc")
    xr.testing.assert_equal(read(tmp_path / "grid.nc"), other().compute())


def with_users_code(factor=2):
    data = example()
    return data.assign(scaled=xr.apply_ufunc(lambda rho: factor * rho, data.rho, dask="parallelized"))


@pytest.mark.with_lowest_versions
@pytest.mark.parametrize("killed", [False, True])
def test_a_job_with_the_users_code_starts_afresh_and_leaves_nothing(killed, tmp_path, monkeypatch):
    output = tmp_path / "grid.nc"
    with monkeypatch.context() as patch:
        if killed:
            patch.setattr(shutil, "rmtree", lambda *_, **__: None)
        interrupt(monkeypatch, with_users_code(factor=2), output, after=6)
    assert [path.name for path in tmp_path.iterdir()] == [".grid.nc.scratch"] * killed
    saved = read(write_grid(with_users_code(factor=3), output))
    np.testing.assert_array_equal(saved.scaled, 3 * saved.rho)
    assert list(tmp_path.iterdir()) == [output]


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock")
@pytest.mark.parametrize("make_grid", [example, with_users_code])
def test_a_job_does_not_run_twice_at_once(make_grid, tmp_path, monkeypatch):
    def check_disk(*arguments):
        with pytest.raises(BlockingIOError, match="already writing"):
            write_grid(make_grid(), tmp_path / "grid.nc")
        refused.append(True)

    refused = []
    monkeypatch.setattr(grid_file, "_check_disk", check_disk)
    write_grid(make_grid(), tmp_path / "grid.nc")
    assert refused == [True]


COMMAND = "grid R134a T=300:310:1 rho=1:20:1 --outputs p --chunk-points 20 --quiet -o grid.nc"
KILLED = """
import os, signal, sys
from hfctab._cli import main
from hfctab.builders._grid import file as grid_file
from hfctab.builders._running import runner as _runner

owner, name = {"solving": (_runner, "_save"), "writing": (grid_file._Blocks, "store")}[sys.argv[1]]
step, calls = getattr(owner, name), []

def step_or_die(*arguments):
    if len(calls) == 4:
        os.kill(os.getpid(), signal.SIGKILL)
    calls.append(step(*arguments))

setattr(owner, name, step_or_die)
main(sys.argv[2:])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.parametrize(("stage", "left"), [("solving", 7), ("writing", 0)])
@pytest.mark.slow
def test_a_killed_process_resumes(stage, left, solved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert subprocess.run([sys.executable, "-c", KILLED, stage, *COMMAND.split()]).returncode == -signal.SIGKILL
    assert not (tmp_path / "grid.nc").exists()
    assert main(COMMAND.split()) == 0
    assert len(solved) == left
    assert [path.name for path in tmp_path.iterdir()] == ["grid.nc"]
    expected = grid(Fluid("R134a"), "p", T=range(300, 311), rho=range(1, 21))
    xr.testing.assert_identical(read("grid.nc"), expected.compute())


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda text: (
        main(["grid", "--outputs", "cp", "--quiet", "-o", "grid.nc", *text.split()]),
        capsys.readouterr().err,
    )


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ("T=-40:0:20degC", [233.15, 253.15, 273.15]),
        ("t=50F:32F:-9F", [283.15, 278.15, 273.15]),
        ("T=250:275:10", [250, 260, 270]),
        ("T=0:10C:lin3", [273.15, 278.15, 283.15]),
        ("p=0.1:10bar:log3", [1e4, 1e5, 1e6]),
        ("p=0,1,5barg --atmosphere 90kPa", [0.9e5, 1.9e5, 5.9e5]),
        ("p=12 bar", [12e5]),
    ],
)
@pytest.mark.with_lowest_versions
def test_the_commands_axes(axis, values, command):
    assert command(f"R410A q=0.09:1:0.07 {axis}")[0] == 0
    saved = read("grid.nc")
    np.testing.assert_allclose(saved[saved.cp.dims[1]], values, rtol=1e-14)
    assert (saved.q.size, saved.q[-1]) == (14, 1)


def test_the_commands_compositions(command):
    status, report = command("R32/R125/R134a T=300,400 q=0 x=every50% --basis mole")
    saved = read("grid.nc")
    assert (status, saved.basis) == (0, "mole")
    assert "12 points, 6 of them failed" in report
    assert (2 * saved.x).values.tolist() == [[0, 0, 2], [0, 1, 1], [0, 2, 0], [1, 0, 1], [1, 1, 0], [2, 0, 0]]
    assert command("R32/R125 T=300 q=0 x=every0.5")[0] == 0
    assert read("grid.nc").x.values.tolist() == [[0, 1], [0.5, 0.5], [1, 0]]
    assert command("R32/R125 T=300 q=0 x=0.5/0.5,70%/30%")[0] == 0
    np.testing.assert_allclose(read("grid.nc").x, [[0.5, 0.5], [0.7, 0.3]])


def test_the_command_points_out_a_missing_unit(command):
    assert "did you mean T=60degC" in command("R410A T=0:60:20 q=0")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("R410A T=300", "two inputs fix a state"),
        ("R410A T=300:400 q=0", "T=300:400: expected"),
        ("R410A T=0C:100F:1 q=0", "in one unit"),
        ("R410A T=300:200:10 q=0", "the step must lead"),
        ("R410A T=1:2:1bar q=0", "not a unit of temperature"),
        ("R410A p=0:1bar:log5 q=0", "must be positive"),
        ("R410A p=1:2bar:lin1 q=0", "at least 2"),
        ("R410A T=300 q=0 x=0.5/0.5", "fixed composition"),
        ("R32/R125 T=300 q=0", "needs compositions"),
        ("R32/R125 T=300 q=0 x=0.5/0.6", "sum to 1.1"),
        ("R32/R125 T=300 q=0 x=0.5,0.5", "length 2"),
        ("R32/R125 T=300 q=0 x=half", "expected compositions"),
        ("R32/R125 T=300 q=0 x=every0.3", "divide 1 evenly"),
        ("R32/R125 T=300 q=0 x=every0.5 --reference IIR", "always 'components'"),
        ("R32/R125/R134a T=300 q=0 x=every1e-6", "5e+11 points, or 4.5 TB"),
        ("R410A T=200:400:1e-9 rho=1:1000:1", "2e+14 points, or 1.8 PB"),
        ("R410A T=200:400:lin1000 rho=1:1000:1 --max-size 1MB", "9 MB, above the limit of 1 MB"),
        ("R410A T=300 q=0 --max-size large", "expected a size"),
        ("R410A T=300 q=0 --scheduler=", "address is empty"),
    ],
)
def test_the_commands_refusals(arguments, message, command, tmp_path):
    status, report = command(arguments)
    assert (status, report.count("\n")) == (1, 1)
    assert message in report
    assert not list(tmp_path.iterdir())
