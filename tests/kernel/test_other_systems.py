"""The kernel, cross-compiled for Windows, macOS and ARM, and run under wine and qemu against this machine's answers."""

import shutil
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from export_c_programs import needs, run
from other_systems import needs_zig, wine, zig_cc
from random_states import assert_agrees, states_of_every_phase

import hfctab
from hfctab import Fluid, Source, _kernel
from hfctab._base.names import PAIRS, VARIABLES
from hfctab.export import export

pytestmark = [pytest.mark.slow, needs_zig]

KERNEL = Path(hfctab.__file__).parent / "kernel"
OUTPUTS = ("T", "rho", "h", "s", "q", "cp", "viscosity", "phase", "source")
WINDOWS, ARM = "x86_64-windows-gnu", "aarch64-linux-musl"
WARNINGS = ("-Wall", "-Wextra", "-Werror")
ARRAYS = "-DR454B_FOR_ARRAYS"

# MSVC itself cannot be had here. Clang takes its place: for its target, without the macros of Clang and GCC, and
# without what MSVC lacks unless it is given /std:c11. The two headers of the C library are stand-ins.
AS_MSVC = (
    *("--target=x86_64-pc-windows-msvc", "-fms-compatibility", "-U__clang__", "-Drestrict=not_a_keyword", "-Wvla"),
    *("-ffreestanding", "-fbuiltin", "-ffp-contract=off", "-mno-stack-arg-probe", *WARNINGS),
    *("-Wno-unknown-pragmas", "-Wno-bitwise-instead-of-logical"),
)
C_LIBRARY = {
    "math.h": """
        #include <immintrin.h>
        #undef __FMA__
        #define NAN __builtin_nanf("")
        #define INFINITY __builtin_inff()
        #define isnan __builtin_isnan
        #define isinf __builtin_isinf
        #define isfinite __builtin_isfinite
        double exp(double), expm1(double), log(double), log1p(double), sqrt(double), cbrt(double), tanh(double);
        double atan(double), fabs(double), floor(double), ceil(double), pow(double, double);
        double fma(double, double, double);
        double fmin(double, double), fmax(double, double), copysign(double, double);
    """,
    "string.h": """
        #pragma once
        #include <stddef.h>
        void *memcpy(void *, const void *, size_t), *memset(void *, int, size_t);
        int _fltused; /* MSVC's own library would define this. */
    """,
}


@pytest.fixture(scope="module")
def states():
    fluid = Fluid("R454B")
    p, h = states_of_every_phase(fluid, 400)
    # These lie outside the table, or in its gap beside the critical point.
    p[:40], h[:40] = np.resize([1e3, 3e7], 40), np.linspace(4.5e5, 6e5, 40)
    p[40:50], h[40:50] = fluid.critical.p, np.r_[np.linspace(3e5, 3.6e5, 5), np.linspace(4.3e5, 5e5, 5)]
    return fluid.state(p=p, h=h)


@pytest.fixture(scope="module")
def folder(states, tmp_path_factory):
    folder = export("R454B", "c", tmp_path_factory.mktemp("systems") / "r454b")
    shutil.copy(Path(__file__).parents[1] / "data/kernel_driver.c", folder)
    shutil.copy(KERNEL / "setup/processor.h", folder)
    np.savetxt(folder / "states.txt", np.nan_to_num([getattr(states, name) for name in VARIABLES], nan=-1).T)
    return folder


@pytest.fixture(scope="module")
def run_windows(tmp_path_factory):
    with wine(tmp_path_factory.mktemp("wine") / "prefix") as run_program:
        yield run_program


def linked(folder, target, kernel_object):
    program = folder / f"{target}.exe"
    sources = ["kernel_driver.c", "r454b.c", "r454b_data.c"]
    zig_cc(target, "-O2", *WARNINGS, *sources, kernel_object, "-o", program, cwd=folder)
    return program


def compiled(folder, target, *flags):
    zig_cc(target, "-std=c99", "-O2", *WARNINGS, *flags, "-c", "r454b_kernel.c", "-o", "kernel.o", cwd=folder)
    return linked(folder, target, "kernel.o")


def check_answers(printed, states):
    """Returns the widest vectors that the program has found."""
    widest, *lines = printed.splitlines()
    found = np.loadtxt(lines).reshape(len(PAIRS), len(OUTPUTS), -1)
    for pair, of_pair in zip(PAIRS, found, strict=True):
        expected = Fluid("R454B").state(**{name: getattr(states, name) for name in pair}, errors="nan")
        for name, values in zip(OUTPUTS, of_pair, strict=True):
            assert_agrees(name, values, getattr(expected, name))
    assert {Source.TABLE, Source.EXACT} <= set(found[0, -1])
    return int(widest)


def skip_unless_this_machine_has(path):
    if path not in _kernel.paths():
        pytest.skip(f"this processor has no {path}")


@needs("wine")
@pytest.mark.parametrize("flags", [(), (ARRAYS, "-mcpu=x86_64_v3")], ids=["portable", "avx2"])
def test_windows_under_wine(folder, states, run_windows, flags):
    skip_unless_this_machine_has("avx2")
    widest = check_answers(run_windows(compiled(folder, WINDOWS, *flags), "states.txt"), states)
    assert widest == len(_kernel.paths()) - 1


@needs("clang", "wine")
@pytest.mark.parametrize("flags", [(), (ARRAYS, "-mavx2", "-mfma")], ids=["portable", "avx2"])
def test_the_branches_for_msvc_under_wine(folder, states, run_windows, flags, tmp_path):
    skip_unless_this_machine_has("avx2")
    for name, text in C_LIBRARY.items():
        (tmp_path / name).write_text(text)
    command = ["clang", *AS_MSVC, f"-I{tmp_path}", "-O2", *flags, "r454b_kernel.c"]
    macros = run(*command, "-E", "-dM", cwd=folder)
    assert "#define INLINE static __forceinline" in macros and "__GNUC__" not in macros
    assert ("HAS_VECTOR_COLLAPSE" in macros) == bool(flags)
    run(*command, "-c", "-o", "msvc.obj", cwd=folder)
    check_answers(run_windows(linked(folder, WINDOWS, "msvc.obj"), "states.txt"), states)


@needs("qemu-aarch64")
@pytest.mark.parametrize("flags", [(), (ARRAYS,)], ids=["points", "arrays"])
def test_arm_under_qemu(folder, states, flags):
    check_answers(run("qemu-aarch64", compiled(folder, ARM, *flags), folder / "states.txt"), states)


@needs("qemu-x86_64")
@pytest.mark.parametrize(("processor", "paths"), [("Nehalem", "portable"), ("Haswell", "portable avx2")])
def test_an_older_processor_gets_only_the_paths_that_it_can_run(processor, paths):
    script = "import hfctab; print(*hfctab._kernel.paths(), hfctab.Fluid('R410A').state(p=[1e6] * 9, h=3e5).T[0])"
    *found, T = run("qemu-x86_64", "-cpu", processor, sys.executable, "-c", script).split()
    assert (found, float(T)) == (paths.split(), pytest.approx(Fluid("R410A").state(p=1e6, h=3e5).T, rel=1e-12))


@pytest.mark.parametrize("target", ["aarch64-macos.11.0", "x86_64-macos.11.0"])
def test_the_kernel_and_its_binding_compile_for_macos(target, tmp_path):
    """They cannot be run. The binding is compiled against this machine's Python headers."""
    is_x86 = target.startswith("x86")
    zig_cc(
        target,
        "-std=c99",
        "-O2",
        *WARNINGS,
        *["-mcpu=x86_64_v4"] * is_x86,
        "-DHFC_BLOCK=64",
        "-c",
        KERNEL / "kernel.c",
        "-o",
        "kernel.o",
        cwd=tmp_path,
    )
    # NumPy's headers here were configured for Linux, and ask for a header that macOS keeps in another place.
    (tmp_path / "endian.h").write_text("#include <machine/endian.h>\n")
    includes = [f"-isystem{folder}" for folder in (sysconfig.get_paths()["include"], np.get_include(), tmp_path)]
    zig_cc(
        target,
        *WARNINGS,
        *includes,
        *["-DHFC_X86_PATHS"] * is_x86,
        "-c",
        KERNEL / "python/module.c",
        "-o",
        "module.o",
        cwd=tmp_path,
    )
    for name in ("kernel.o", "module.o"):
        assert (tmp_path / name).read_bytes()[:4] == bytes.fromhex("cffaedfe")  # This marks a 64-bit Mach-O file.
