"""Workbooks to give to `hfctab batch`, and what a run of it leaves."""

import csv
import io
import shlex
from typing import NamedTuple

import openpyxl
import pytest

from hfctab._cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        delimiter = max(",;\t|", key=self.out.partition("\n")[0].count)
        return list(csv.DictReader(io.StringIO(self.out), delimiter=delimiter))

    @property
    def h(self):
        return [float(row["h [J/kg]"].replace(",", ".")) if row["h [J/kg]"] else None for row in self.rows]

    def numbers(self, title):
        return [float(row[title]) if row[title] else None for row in self.rows]


def runner(tmp_path, monkeypatch, capsys):
    """A function that runs the command on a file of some content, with options as a shell would split them."""
    monkeypatch.chdir(tmp_path)

    def run(content, options="", fluid="R134a"):
        (tmp_path / "log").write_bytes(content.encode() if isinstance(content, str) else content)
        return Result(main(["batch", fluid, "log", *shlex.split(options)]), *capsys.readouterr())

    return run


def offered_options(result):
    """The options of the command that a refusal has printed."""
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    return result.err.partition("hfctab batch ")[2].partition(" log")[2]


def r134a(output, *inputs):
    from CoolProp.CoolProp import PropsSI

    return pytest.approx(PropsSI(output, *inputs, "R134a"), rel=1e-5)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()
