"""What all exports share: options, the target, and the command."""

import os
import re
from pathlib import Path

import numpy as np
import pytest

from hfctab import Fluid, Mixture
from hfctab._cli import main
from hfctab.export import _spreadsheet, export

FORMATS = ("energyplus", "modelica", "sdf", "simscape", "csv")


def check_stated_errors(notes, title, found, true):
    """The worst error that an export states is the one seen at random states, neither flattering nor loose."""
    stated = dict(pair.split() for pair in re.search(f"Worst error, {title}: (.*)", notes)[1].split(", "))
    for name, values in found.items():
        expected = true[name] if isinstance(true, dict) else getattr(true, name)
        floor = {"h": 1e5, "s": 1e3, "q": 1}.get(name.partition("_")[0], 0)
        worst = np.max(np.abs(values - expected) / np.maximum(np.abs(expected), floor))
        assert 0.3 < worst / float(stated[name]) < 1.2, (title, name, worst, stated[name])


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def small(path, **options):
    return export("R32", "csv", path, points=5, **options)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"p_min": 2e6, "p_max": 1e6}, "must be below p_max"),
        ({"T_min": 300.0, "T_max": 280.0}, "must be below T_max"),
        ({"p_max": 6e6}, "critical pressure"),
        ({"p_min": float("nan")}, "p_min must be a positive number"),
        ({"T_max": "hot"}, "T_max must be a positive number"),
        ({"p_min": 0}, "p_min must be a positive number"),
        ({"T_min": 400.0}, "too little liquid"),
        ({"T_min": 100.0}, "172.52"),
        ({"T_max": 900.0}, "650"),
        ({"p_min": 3e6, "T_max": 300.0}, "leave no"),
        ({"points": 2}, "points must be"),
        ({"points": 10.5}, "points must be"),
        ({"profile": "embedded"}, "has no option profile"),
        ({"name": " "}, "not blank"),
        ({"name": "x" * 201}, "at most 200"),
    ],
)
def test_bad_options_are_refused_and_write_nothing(format, options, reason, tmp_path):
    with pytest.raises(ValueError, match=reason):
        export("R410A", format, tmp_path / "out", **options)
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("format", FORMATS)
def test_a_blend_with_no_table_exports_up_to_the_limits(format, tmp_path):
    fluid = Fluid({"R32": 0.6, "R134a": 0.4}, basis="mole")
    path = export(fluid, format, tmp_path / "out", points=4, p_max=0.99 * fluid.critical.p)
    assert path.exists() and [entry.name for entry in tmp_path.iterdir()] == ["out"]


def test_wrong_format_fluid_or_folder(tmp_path):
    with pytest.raises(ValueError, match="unknown format 'cvs'; did you mean csv"):
        export("R32", "cvs", tmp_path / "x")
    with pytest.raises(TypeError, match="not a Mixture"):
        export(Mixture(["R32", "R125"], basis="mass"), "csv", tmp_path / "x")
    with pytest.raises(FileNotFoundError, match="no such folder"):
        small(tmp_path / "missing/x.csv")


@pytest.mark.parametrize("name", ["x.csv", "folder"])
def test_only_force_overwrites(name, tmp_path):
    small(tmp_path / name)
    before = contents(tmp_path)
    with pytest.raises(FileExistsError, match="--force"):
        small(tmp_path / name, units="ip")
    assert contents(tmp_path) == before
    small(tmp_path / name, units="ip", force=True)
    assert contents(tmp_path) != before and contents(tmp_path).keys() == before.keys()


@pytest.mark.parametrize("step", ["writing", "moving"])
def test_a_failure_leaves_the_earlier_export(step, tmp_path, monkeypatch):
    small(tmp_path / "out")
    before, rename = contents(tmp_path), Path.rename

    def half_written(path, *_):
        path.write_text("half")
        raise KeyboardInterrupt

    def not_moved(path, target):
        if path.parent.name == "new":
            raise KeyboardInterrupt
        return rename(path, target)

    monkeypatch.setattr(*((_spreadsheet, "_save", half_written) if step == "writing" else (Path, "rename", not_moved)))
    with pytest.raises(KeyboardInterrupt):
        small(tmp_path / "out", units="ip", force=True)
    assert contents(tmp_path) == before


def test_force_loses_nothing_of_the_users(tmp_path):
    (small(tmp_path / "earlier") / "mine").mkdir()
    (tmp_path / "earlier/mine/notes.txt").write_text("kept")
    small(tmp_path / "earlier", force=True)
    assert (tmp_path / "earlier/mine/notes.txt").read_text() == "kept"
    before = contents(tmp_path)
    for format, target, reason in [
        ("csv", "earlier/mine", "not an earlier export"),
        ("csv", "earlier/mine/notes.txt", "it is a file, and this export is a folder"),
        ("energyplus", "earlier", "it is a folder, and this export is a file"),
    ]:
        with pytest.raises(FileExistsError, match=reason):
            export("R32", format, tmp_path / target, force=True, points=5)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["a.xlsx", "a.TXT"])
def test_csv_makes_no_folder_under_the_name_of_another_kind_of_file(name, tmp_path):
    with pytest.raises(ValueError, match="is a folder, not a"):
        small(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes and symbolic links")
def test_special_targets(tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    assert (small(tmp_path / "empty") / "superheat.csv").exists()
    (tmp_path / "link.csv").symlink_to(small(tmp_path / "real.csv"))
    small(tmp_path / "link.csv", units="ip", force=True)
    assert "psia" in (tmp_path / "real.csv").read_text()
    os.mkfifo(tmp_path / "pipe.csv")
    with pytest.raises(FileExistsError, match="neither"):
        small(tmp_path / "pipe.csv", force=True)
    monkeypatch.chdir(tmp_path / "empty")
    with pytest.raises(FileExistsError, match="current folder"):
        small(".", force=True)


def test_the_command_takes_units(tmp_path):
    options = "--p-min 1barg --T-max 212degF --points 6 --units metric --reference NBP --name Mine"
    assert main(["export", "r-32", "--format", "CSV", "-o", str(tmp_path / "a.csv"), *options.split()]) == 0
    fluid = Fluid("R32", reference="NBP")
    same = export(fluid, "csv", tmp_path / "b.csv", name="Mine", p_min=201325, T_max=373.15, points=6, units="metric")
    assert (tmp_path / "a.csv").read_text() == same.read_text()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--p-min 3", "did you mean --p-min 3bar"),
        ("--T-min -40", "did you mean --T-min -40degC"),
        ("--T-max 5bar", "--T-max 5bar: 'bar' is not a unit of temperature"),
        ("--tolerance 1e-4", "no option tolerance"),
        ("", "it exists; --force"),
    ],
)
def test_the_command_explains_a_mistake(options, reason, tmp_path, capsys):
    assert main(["export", "R32", "--format", "csv", "-o", str(small(tmp_path / "x.csv")), *options.split()]) == 1
    error = capsys.readouterr().err
    assert reason in error and error.count("\n") == 1


def test_the_command_spares_its_own_input(tmp_path, capsys):
    table = tmp_path / "mine.nc"
    table.write_text("a table")
    assert main(["export", str(table), "--format", "sdf", "-o", str(table), "--force"]) == 1
    assert "the table itself" in capsys.readouterr().err
