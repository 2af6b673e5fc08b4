"""The library's source under the sanitizers, with threads and with a fuzzer, and on other systems."""

import os
import subprocess

import pytest
from export_c_programs import needs, run
from library_requests import PROGRAMS, check_answers, write_requests
from other_systems import needs_zig, wine, zig_cc

pytestmark = pytest.mark.slow

FUZZ_RUNS = int(os.environ.get("HFCTAB_FUZZ_RUNS", "30000"))
SEEDS = [
    "R410A||p,h|T,rho,drho_dp_h",
    "r-1234ze(E)|basis=mole reference=ASHRAE route=exact|T,p,phase=vapor|cp_vapor,fugacity",
    "R32=60%/R134a=4e-1/propane=0|reference=T=300,rho=10,h=4e5,s=1800|q,T|x_vapor_R32,enthalpy",
    "HFO-1234yf=.5/R290=0.5|basis=mass|h,s|critical_T",
]


def built(source, driver, folder, sanitizers):
    flags = [f"-fsanitize={sanitizers}", "-fno-sanitize-recover=all", "-g", "-O1", f"-I{source / 'include'}"]
    run("clang", *flags, source / "src/hfctab.c", PROGRAMS / driver, "-lm", "-pthread", "-o", folder / "program")
    return folder / "program"


def run_sanitized(*command, cwd=None):
    """Older sanitizers do not start where addresses are very random. Some containers forbid switching that off."""
    may_fix_addresses = subprocess.run(["setarch", "-R", "true"], capture_output=True).returncode == 0
    return run(*["setarch", "-R"] * may_fix_addresses, *command, cwd=cwd)


@needs("clang", "setarch")
@pytest.mark.parametrize("sanitizers", ["thread", "address,undefined"])
def test_eight_threads_race_for_nothing_and_leak_nothing(source, sanitizers, tmp_path):
    assert run_sanitized(built(source, "threads.c", tmp_path, sanitizers)) == f"{8 * 18 * 24}\n"


@needs("clang", "setarch")
def test_the_parsers_hold_against_a_fuzzer(source, tmp_path):
    corpus = tmp_path / "corpus"
    corpus.mkdir()
    for number, seed in enumerate(SEEDS):
        (corpus / str(number)).write_text(seed)
    program = built(source, "fuzz.c", tmp_path, "fuzzer,address,undefined,float-cast-overflow")
    run_sanitized(program, f"-runs={FUZZ_RUNS}", "-seed=1", "-max_len=600", "-verbosity=0", corpus, cwd=tmp_path)
    # The fuzzer keeps each input that has reached new code.
    assert len(list(corpus.iterdir())) > 100


@needs_zig
@needs("wine")
def test_it_answers_as_a_library_for_windows(source, requests, tmp_path):
    """Its exp and log round otherwise than this machine's, so its states are held to the exact solver's own promise."""
    target, flags = "x86_64-windows-gnu", ["-O2", "-Wall", "-Wextra", "-Werror", f"-I{source / 'include'}"]
    zig_cc(target, *flags, "-shared", source / "src/hfctab.c", "-o", "hfctab.dll", cwd=tmp_path)
    zig_cc(target, *flags, PROGRAMS / "answers.c", "hfctab.lib", "-o", "answers.exe", cwd=tmp_path)
    write_requests(requests, tmp_path / "requests.txt")
    with wine(tmp_path / "prefix") as run_windows:
        check_answers(run_windows(tmp_path / "answers.exe", "requests.txt"), requests, 1e-7, outputs=slice(6))
