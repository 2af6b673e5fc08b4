"""Programs in C, C++ and Fortran, built outside the checkout against the library, give Python's exact answers."""

import os
import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest
from export_c_programs import STRICT, needs, run
from library_requests import PROGRAMS, check_answers, write_requests

import hfctab
from hfctab import Fluid, Source
from hfctab._cli import main
from hfctab._eos.catalog import fluid_names
from hfctab._eos.model import Model

needs_compilers = needs("cmake", "cc", "c++", "gfortran")


def built_project(folder, *definitions):
    shutil.copytree(PROGRAMS, folder / "project")
    run("cmake", "-S", "project", "-B", "build", *definitions, cwd=folder)
    run("cmake", "--build", "build", cwd=folder)
    return folder / "build"


@pytest.fixture(scope="module")
def programs(library, tmp_path_factory):
    return built_project(tmp_path_factory.mktemp("project"), f"-DCMAKE_PREFIX_PATH={library}")


@needs_compilers
def test_every_fluid_pair_and_output_in_three_languages(programs, requests, tmp_path):
    statuses = np.concatenate([request.statuses for request in requests])
    assert 0.7 < np.mean(statuses != Source.FAILED) < 1
    for program in ("c", "cpp", "fortran"):
        check_answers(run(programs / program, write_requests(requests, tmp_path / "requests.txt")), requests)


@needs_compilers
def test_what_the_fortran_module_says_of_a_fluid_and_of_mistakes(programs):
    version, first, last, refusal, name, component, sources, numbers, too_small, reason = run(
        programs / "facts"
    ).splitlines()
    assert (version, first, last) == (hfctab.__version__, fluid_names()[0], fluid_names()[-1])
    assert refusal.startswith("F the refrigerant R401Z is not covered")
    assert (name, component, sources) == ("R454B", "R1234yf", Model(("R32", "R1234yf")).references)
    assert numbers == f"0.689 {Fluid('R454B').critical.T:.2f} 0"
    assert "too small" in too_small
    assert reason.startswith("R454B at p = -1")


def test_the_fortran_module_has_every_constant_of_the_header(library):
    header, module = (
        set(re.findall(r"HFCTAB_\w+ = \d+", (library / "include" / name).read_text()))
        for name in ("hfctab.h", "hfctab.f90")
    )
    assert module == header | {"HFCTAB_WRONG_SIZE = 65"}


def with_pkg_config(library, source, program):
    environment = os.environ | {"PKG_CONFIG_PATH": str(library / "lib/pkgconfig")}
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "hfctab >= 0.3"], env=environment, text=True)
    run("cc", *STRICT, source, *shlex.split(flags), "-o", program)
    return program


@needs("cc", "pkg-config")
def test_pkg_config_finds_it_and_each_failed_allocation_is_survived(library, tmp_path):
    printed = run(with_pkg_config(library, PROGRAMS / "no_memory.c", tmp_path / "program"))
    assert printed.splitlines() == ["out of memory", "out of memory", "answered"]


@needs("nm")
def test_it_exports_the_header_alone_and_can_neither_print_nor_end_the_process(library):
    binary = library / "lib/libhfctab.so"
    defined, used = (
        {line.split()[-1].split("@")[0] for line in run("nm", "-D", flag, binary).splitlines() if " w " not in line}
        for flag in ("--defined-only", "--undefined-only")
    )
    assert defined == set(re.findall(r"HFCTAB_API .*?(hfctab_\w+)\(", (library / "include/hfctab.h").read_text()))

    # It takes memory with calloc alone, which no_memory.c relies on. None of these has a state of its own.
    mathematics = "exp|expm1|log|log1p|pow|sqrt|cbrt|sinh|tanh|atan|floor|ceil|fma|fmin|fmax|round|sin|cos|sincos"
    allowed = (
        f"calloc|free|v?snprintf|mem(cpy|move|set|cmp)|str(chr|cmp|cspn|len|ncmp|pbrk|spn|str|tod|tol)|{mathematics}"
    )
    assert [name for name in used if not re.fullmatch(f"(__)?({allowed}|stack)(_chk(_fail)?)?", name)] == []
    assert binary.stat().st_size <= 3_000_000


@pytest.mark.slow
@needs_compilers
def test_a_project_may_build_it_from_its_source(source, requests, tmp_path):
    programs = built_project(tmp_path, f"-DHFCTAB_SOURCE={source}", "-DCMAKE_C_FLAGS=-Wall -Wextra -Werror -pedantic")
    check_answers(run(programs / "fortran", write_requests(requests, tmp_path / "requests.txt")), requests)


def test_the_command_keeps_a_folder_that_is_not_its_own(tmp_path, capsys):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/notes.txt").write_text("mine")
    assert main(["library", "-o", str(tmp_path / "mine")]) != 0
    assert "never replaced" in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "mine").iterdir()] == ["notes.txt"]


def test_a_library_that_is_older_than_the_data_files_is_not_handed_out(data, tmp_path, capsys):
    data.write("fluids/R9.json", data.read("fluids/R134a.json"))
    assert main(["library", "-o", str(tmp_path / "built")]) != 0
    assert "the data files have changed" in capsys.readouterr().err
    assert main(["library", "--source", "-o", str(tmp_path / "source")]) == 0
    assert '"R9"' in (tmp_path / "source/src/hfctab.c").read_text(encoding="utf-8")
