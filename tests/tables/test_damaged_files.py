"""Damaged, foreign and forged table files."""

import shutil

import h5py
import numpy as np
import pytest
import xarray as xr
from reference import DATA

from hfctab import Fluid, Mixture, Source, TableError
from hfctab._tables import stored
from hfctab._tables.container import Contents, read_contents
from hfctab.builders._fluid_table.labels import label_of
from hfctab.builders._table_file import table_image, write_table


@pytest.fixture
def copied(small_table, tmp_path):
    return shutil.copy(small_table, tmp_path / "copy.nc")


@pytest.mark.parametrize("kept", [0, 5, 30, 1000, 50_000, -200, -1])
def test_cut_short(copied, kept):
    copied.write_bytes(copied.read_bytes()[:kept])
    with pytest.raises(TableError, match=r"copy\.nc: it is (cut short|empty)"):
        Fluid.open(copied)


def test_any_changed_byte_is_found(copied):
    image, rng = copied.read_bytes(), np.random.default_rng(0)
    for index in [*range(100), *rng.integers(len(image), size=100), len(image) - 5]:
        copied.write_bytes(image[:index] + bytes([image[index] ^ 0x10]) + image[index + 1 :])
        with pytest.raises(TableError):
            Fluid.open(copied)


def test_altered_with_another_tool(copied):
    with h5py.File(copied, "r+") as file:
        file["vapor_T"][3, 3] += 1e-6
    with pytest.raises(TableError, match="altered"):
        Fluid.open(copied)


def test_a_newer_format(copied):
    with h5py.File(copied, "r+") as file:
        file.attrs["hfctab_format_version"] = 3
    with pytest.raises(TableError, match="newer format 3"):
        Fluid.open(copied)


def test_foreign_files(tmp_path):
    (tmp_path / "text.nc").write_text("T,p\n300,1e5\n" * 20)
    xr.Dataset({"T": ("x", [1.0])}).to_netcdf(tmp_path / "other.nc", engine="h5netcdf")
    for name in ("text.nc", "other.nc"):
        with pytest.raises(TableError, match="not an hfctab table"):
            Fluid.open(tmp_path / name)
    with pytest.raises(TableError, match="not a regular file"):
        Fluid.open(tmp_path)
    with pytest.raises(FileNotFoundError):
        Fluid.open(tmp_path / "missing.nc")


def test_a_table_saved_again_by_xarray_still_opens(small_table, tmp_path):
    xr.load_dataset(small_table, engine="h5netcdf").to_netcdf(tmp_path / "again.nc", engine="h5netcdf")
    s = Fluid.open(tmp_path / "again.nc").state(p=1e6, h=3e5)
    assert (s.T, s.source) == (Fluid.open(small_table).state(p=1e6, h=3e5).T, Source.TABLE)


def forged(small_table, tmp_path, change):
    """A file with a valid checksum and seal, whatever it holds."""
    contents = read_contents(small_table.read_bytes())
    description, arrays = contents.description, dict(contents.arrays)
    change(description, arrays)
    write_table(table_image(Contents(description, arrays), label_of, "forged", ""), tmp_path, tmp_path / "forged.nc")
    return tmp_path / "forged.nc"


@pytest.mark.parametrize(
    "change",
    [
        lambda d, a: d["layout"]["regions"]["liquid"].update(cells=3000),
        lambda d, a: d["layout"]["regions"]["liquid"].update(cells=-1),
        lambda d, a: d["layout"]["regions"].pop("vapor"),
        lambda d, a: d["layout"]["bands"]["subcritical"].update(pole=1.0),
        lambda d, a: d["layout"].update(start_nodes=10**9),
        lambda d, a: d["layout"].update(h_low=[float("nan"), 0]),
        lambda d, a: d["composition"].update(fractions=[0.3, 0.3, 0.3]),
        lambda d, a: d["model"].update(gas_constant=-8.3),
        lambda d, a: d["model"]["fluids"]["R32"]["residual"]["l"].append(1),
        lambda d, a: d["model"]["fluids"]["R32"]["residual"].update(l=[99] * 19),
        lambda d, a: d["model"]["fluids"]["R32"]["ideal"].update(a=[1.0] * 99, b=[900.0] * 99),
        lambda d, a: d["model"]["fluids"]["R32"].update(molar_mass=float("nan")),
        lambda d, a: d["model"]["fluids"].pop("R32"),
        lambda d, a: d["model"].update(pairs=[]),
        lambda d, a: d.update(transport={}),
        lambda d, a: d.pop("reference"),
        lambda d, a: a.pop("h_dew"),
        lambda d, a: a["liquid_T"].fill(np.nan),
    ],
)
def test_sizes_and_numbers_are_checked_before_the_kernel_sees_them(small_table, monkeypatch, change):
    contents = read_contents(small_table.read_bytes())
    change(contents.description, contents.arrays)
    monkeypatch.setattr(stored, "read_contents", lambda image: contents)  # as if its checksum had been made to fit
    stored.table_from_image.cache_clear()
    with pytest.raises(TableError):
        Fluid.open(small_table)


def test_a_file_brings_its_own_transport_coefficients(small_table, tmp_path):
    def change(description, arrays):
        description["transport"]["fluids"]["R32"]["collision"][1] *= 1.1

    theirs, ours = (
        Fluid.open(path).exact.state(p=1e5, T=300) for path in (forged(small_table, tmp_path, change), small_table)
    )
    assert theirs.viscosity < 0.97 * ours.viscosity


def test_a_mixture_table_may_hold_its_arrays_in_any_memory_order(monkeypatch):
    path = DATA / "format-1/mixture.nc"
    expected = Mixture.open(path, basis="mole").state(T=280, q=0, x=[0.3, 0.7]).p
    contents = read_contents(path.read_bytes())
    contents.arrays.update({name: np.asfortranarray(array) for name, array in contents.arrays.items()})
    monkeypatch.setattr(stored, "read_contents", lambda image: contents)
    stored.table_from_image.cache_clear()
    assert Mixture.open(path, basis="mole").state(T=280, q=0, x=[0.3, 0.7]).p == expected
