"""Runs the examples in the README and docs/, compares what they print with what the pages show, and checks the links.

A `text` block straight after a `python` block is what that code prints. In a `console` block, each command is
followed by what it prints, with standard error last, and `$ cat NAME` gives a file for the later examples. A line `...`
stands for all further lines. A number may differ by one in its last digit, and only its first eight digits count. The
size of a file does not count, since it depends on the version of HDF5.
"""

import contextlib
import io
import re
import shlex
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from hfctab._base.names import NAMED_OUTPUTS
from hfctab._base.si_units import plain_unit
from hfctab._cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d+)?)")
RUNNABLE = [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))]

# The examples of these pages need another tool, and those that compile are slow.
NEEDS = {"fmu.md": ["fmpy", "ziglang"], "casadi.md": ["casadi"]}
SLOW_PAGES = ("fmu.md", "modelica.md")
COMPILERS = ("cc", "gfortran")
MARKED = [pytest.param(page, marks=[pytest.mark.slow] * (page.name in SLOW_PAGES)) for page in RUNNABLE]


def agrees(shown, printed):
    shown, is_cut, _ = shown.partition("...\n")
    printed = "".join(printed.splitlines(keepends=True)[: shown.count("\n") if is_cut else None])
    # Splitting at the numbers leaves text at the even places, and numbers at the odd ones.
    expected, found = (NUMBER.split(re.sub(r" +|\([\d.]+ kB\)", " ", text)) for text in (shown, printed))
    return expected[::2] == found[::2] and all(map(is_same_number, expected[1::2], found[1::2]))


def is_same_number(shown, printed):
    shown, printed = Decimal(shown), Decimal(printed)
    return abs(shown - printed) <= max(Decimal(10) ** shown.as_tuple().exponent, abs(shown) / 10**8)


def run_command(command, shown, capsys):
    program, *arguments = shlex.split(command.replace("\\\n", " "))
    if program in COMPILERS or program.startswith("./"):
        if program in COMPILERS and not all(map(shutil.which, (program, "pkg-config"))):
            pytest.skip(f"needs {program} and pkg-config")
        return subprocess.check_output(command, shell=True, text=True)
    if program == "cat":
        Path(*arguments).write_text(shown, encoding="utf-8")
        return shown
    assert program == "hfctab"
    capsys.readouterr()
    status = main(arguments)
    printed = "".join(capsys.readouterr())
    assert status == 0 or shown.startswith("hfctab: ") or "failed; the first is" in shown, f"{command}: {printed}"
    return printed


def examples_of(page, capsys):
    """Runs each example, and yields it with what the page shows and what it has printed."""
    namespace = {}
    for language, code, output in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "console":
            for command, shown in COMMAND.findall(code):
                yield command, shown, run_command(command, shown, capsys)
            continue
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, str(page), "exec"), namespace)
        if output:
            yield code, output, printed.getvalue()


@pytest.mark.parametrize("page", MARKED, ids=lambda page: page.name)
def test_examples_print_what_is_shown(page, tmp_path, monkeypatch, capsys):
    for tool in NEEDS.get(page.name, []):
        pytest.importorskip(tool)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    for example, shown, printed in examples_of(page, capsys):
        assert agrees(shown, printed), f"{example}\nprinted:\n{printed}"


def test_the_comparison_of_outputs_can_fail():
    assert agrees("T  1.25 K\n...\n", "T 1.26 K\np 3\n")
    assert not any(agrees("T 1.25 K\n", printed) for printed in ("T 1.27 K\n", "T 1.25 C\n", "T 1.25 K\np 3\n", ""))


def test_one_table_defines_every_output_with_its_unit():
    rows = re.findall(
        r"^\| (`.*?`) \| (.*?) \| .* \| .* \|$", (ROOT / "docs/outputs.md").read_text("utf-8"), re.MULTILINE
    )
    units = {name: unit for names, unit in rows for name in re.findall(r"\w+", names) if name != "da_db_c"}
    assert units == {name: plain_unit(name) or "none" for name in NAMED_OUTPUTS}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], path


def test_the_demo_runs():
    output = subprocess.check_output([sys.executable, ROOT / "examples/demo.py"], text=True)
    # The same cycle in TESPy with CoolProp's pseudo-pure R410A has a COP of 3.70135.
    assert float(re.search(r"COP (\S+)", output)[1]) == pytest.approx(3.70135, rel=0.005)
    assert output.count("TABLE") == 4
    assert "source EXACT" in output
