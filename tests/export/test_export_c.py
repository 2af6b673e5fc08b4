"""The C export's full profile, and what both profiles share: built with real compilers and compared with Python."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from export_c_programs import STRICT, Library, compile_c, needs, printed_by_example, run, sources_of
from random_states import states_of_every_phase
from reference import DATA

import hfctab
from hfctab._base.names import OUTPUTS, PAIRS, VARIABLES
from hfctab.export import export

pytestmark = needs("cc")

SMALL = {"T_min": 250.0, "T_max": 370.0, "p_min": 3e5, "p_max": 2e6, "tolerance": 1e-3}
ROUGH = {"profile": "embedded", "p_min": 5e5, "p_max": 2e6, "tolerance": 1e-2}
AWKWARD = 'my "mix" */ #error ??/ \\ %s $p /* é\nint x;'


@pytest.fixture(scope="module")
def r410a(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c") / "r410a"
    run(sys.executable, "-m", "hfctab", "export", "R410A", "--format", "c", "-o", folder)
    compile_c("-c", "-fPIC", *folder.glob("*.c"), cwd=folder)
    return folder


@pytest.fixture(scope="module")
def library(r410a):
    return Library(r410a, *r410a.glob("r410a*.o"))


@pytest.fixture(scope="module")
def blend(tmp_path_factory):
    """No table of its own, nor the usual basis, order or reference state."""
    fluid = hfctab.Fluid({"R134a": 0.4, "R32": 0.6}, basis="mole", reference="ASHRAE")
    folder = export(fluid, "c", tmp_path_factory.mktemp("c") / "blend", name=AWKWARD, **SMALL)
    compile_c("-c", "-fno-pie", *folder.glob("*.c"), cwd=folder)
    return fluid, folder


def test_the_constants_of_a_released_header_keep_their_values(tmp_path):
    released = json.loads((DATA / "released_c_constants.json").read_text())
    header = (export("R448A", "c", tmp_path / "r448a") / "r448a.h").read_text()
    assert (
        released.items() <= {name: int(value) for name, value in re.findall(r"R448A_(\w+) = (-?\d+)", header)}.items()
    )


def test_the_example_prints_T_and_rho(r410a):
    compile_c(*r410a.glob("*.o"), "-lm", "-o", "example", cwd=r410a)
    exact = hfctab.Fluid("R410A").exact.state(p=1.2e6, h=4.3e5)
    assert printed_by_example(r410a, 1.2e6, 4.3e5) == pytest.approx({"T": exact.T, "rho": exact.rho}, rel=1e-6)
    for arguments, complaint in [(["-1", "4e5"], "pressure is below"), (["1e6"], "two"), (["1,2", "4e5"], "two")]:
        failed = subprocess.run([r410a / "example", *arguments], capture_output=True, text=True)
        assert failed.returncode != 0 and complaint in failed.stderr and not failed.stdout


@pytest.mark.parametrize("pair", PAIRS, ids="_".join)
def test_every_pair_and_output_matches_python(library, pair):
    fluid, random = hfctab.Fluid("R410A"), np.random.default_rng(1)
    p = np.r_[np.exp(random.uniform(np.log(4e4), np.log(4e7), 150)), np.full(20, 0.999 * fluid.critical.p)]
    h = np.r_[random.uniform(1.5e5, 6.5e5, 150), np.linspace(3.4e5, 3.9e5, 20)]
    states = fluid.exact.state(p=p, h=h)
    inputs = np.array([getattr(states, name) for name in pair]).T
    codes = [library.constant(name.upper()) for name in OUTPUTS]
    codes += [library.constant(name) for name in ("DERIVATIVE(R410A_RHO, R410A_P, R410A_H)", "X_VAPOR_R125")]
    codes += [library.constant("FUGACITY_R32")]
    statuses = set()
    for a, b in inputs.tolist():
        status, values = library.evaluate(library.constant("_".join(pair).upper()), a, b, codes)
        python = fluid.state(**dict(zip(pair, (a, b), strict=True)), errors="nan")
        wanted = [*(getattr(python, name) for name in OUTPUTS), python.drho_dp_h, python.x_vapor[1], python.fugacity[0]]
        np.testing.assert_allclose(values, wanted, rtol=1e-7, atol=1e-9)
        assert min(status, 3) == python.source
        statuses.add(status)
        named_status, state = library.state(pair, a, b)
        assert named_status == status
        np.testing.assert_array_equal(list(state.values()), [values[OUTPUTS.index(name)] for name in state])
    assert {hfctab.Source.TABLE, hfctab.Source.EXACT} <= statuses


@pytest.mark.parametrize(
    ("pair", "a", "b", "status"),
    [
        (("p", "h"), np.nan, 4e5, "NAN_INPUT"),
        (("p", "h"), 1e6, np.inf, "INFINITE_INPUT"),
        (("p", "T"), 1e6, 100.0, "T_TOO_LOW"),
        (("p", "T"), 1e6, 700.0, "T_TOO_HIGH"),
        (("p", "T"), 2e8, 300.0, "P_TOO_HIGH"),
        (("T", "rho"), 300.0, -1.0, "RHO_TOO_LOW"),
        (("p", "q"), 1e6, 1.5, "BAD_QUALITY"),
        (("T", "q"), 400.0, 0.5, "ABOVE_CRITICAL"),
    ],
)
def test_an_impossible_state_gives_its_status_and_nan(library, pair, a, b, status):
    found, state = library.state(pair, a, b)
    assert found == library.constant(status) >= library.constant("FAILED")
    assert state.pop("phase") == -1 and np.isnan(list(state.values())).all()


def test_unknown_pairs_and_outputs_are_refused(library):
    third_component, dT_dT_p = library.constant("FUGACITY_R125") + 1, 64 + 1
    for pair, output in [
        (-1, 0),
        (len(PAIRS), 0),
        (0, -1),
        (0, 63),
        (0, third_component),
        (0, dT_dT_p),
        (0, 2**31 - 1),
    ]:
        status, values = library.evaluate(pair, 1e6, 4e5, [0, output])
        assert status == library.constant("BAD_REQUEST") and np.isnan(values).all()


def test_the_array_call_gives_what_single_calls_give(library):
    p, h = np.r_[np.geomspace(1e5, 3e7, 97), np.nan, -1.0, 1e6], np.r_[np.linspace(2e5, 5e5, 99), 9e9]
    codes = [library.constant(name.upper()) for name in OUTPUTS]
    failed, values = library.evaluate_array(library.constant("P_H"), p, h, codes)
    singles = [library.evaluate(library.constant("P_H"), a, b, codes)[1] for a, b in zip(p, h, strict=True)]
    np.testing.assert_array_equal(values.T, singles)
    assert failed == 3 and len(codes) > 32
    failed, values = library.evaluate_array(library.constant("P_H"), p, h, [0, -1])
    assert failed == 100 and np.isnan(values).all()


def rebuilt(r410a, folder, *flags):
    """The export with its kernel compiled anew."""
    folder.mkdir()
    shutil.copy(r410a / "r410a.h", folder)
    compile_c(*flags, "-fPIC", "-c", r410a / "r410a_kernel.c", cwd=folder)
    return Library(folder, folder / "r410a_kernel.o", r410a / "r410a.o", r410a / "r410a_data.o")


@pytest.mark.slow
def test_a_kernel_for_arrays_gives_the_same_bits(r410a, library, tmp_path):
    p, h = states_of_every_phase(hfctab.Fluid("R410A"), 1001)
    arguments = library.constant("P_H"), p, h, [library.constant(name) for name in ("T", "RHO", "CP", "SOURCE")]
    _, values = rebuilt(r410a, tmp_path / "arrays", "-DR410A_FOR_ARRAYS").evaluate_array(*arguments)
    np.testing.assert_array_equal(values, library.evaluate_array(*arguments)[1])


@pytest.mark.slow
@needs("nm")
def test_without_the_exact_solver_the_table_still_answers(r410a, library, tmp_path):
    table_only, fluid = rebuilt(r410a, tmp_path / "table", "-DR410A_TABLE_ONLY", "-O1"), hfctab.Fluid("R410A")
    assert not re.search("flash|solve_(split|phase)", run("nm", tmp_path / "table/r410a_kernel.o"))
    p, h = states_of_every_phase(fluid, 300)
    p[:3], h[:3] = (fluid.critical.p, 3e7, 1e6), (3.7e5, 4e5, 7e5)
    states = fluid.state(p=p, h=h)
    for pair in PAIRS:
        inputs = [getattr(states, name)[~np.isnan(getattr(states, pair[1]))] for name in pair]
        (statuses, found), (usual, expected) = (each.states(pair, *inputs) for each in (table_only, library))
        assert set(statuses[usual != 0]) <= {library.constant("NOT_IN_TABLE")} and (statuses == 0).mean() > 0.97
        np.testing.assert_array_equal(found["T"], np.where(statuses == 0, expected["T"], np.nan))
    assert list(table_only.states(("p", "h"), [3e7, np.nan], 4e5)[0]) == [65, library.constant("NAN_INPUT")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "most"), [((), 32_000), (("-DR410A_TABLE_ONLY",), 4_500)], ids=["full", "table_only"]
)
def test_the_stack_stays_within_what_the_manual_says(r410a, flags, most, tmp_path):
    """With -s this prints the figures of docs/export-c.md."""
    fluid = hfctab.Fluid("R410A")
    p, h = states_of_every_phase(fluid, 1000)
    p[:300], h[:300] = fluid.critical.p * (1 - np.geomspace(1e-9, 0.1, 300)), np.resize([3.6e5, 3.68e5, 3.8e5], 300)
    states = fluid.state(p=p, h=h)
    np.savetxt(tmp_path / "states.txt", np.transpose([getattr(states, name) for name in VARIABLES]))
    sources = [Path(__file__).parents[1] / "data/stack_use.c", r410a / "r410a.c", r410a / "r410a_kernel.c"]
    run(
        "cc",
        "-O2",
        *flags,
        f"-I{r410a}",
        *sources,
        r410a / "r410a_data.o",
        "-lm",
        "-Wl,-z,now",
        "-o",
        "stack",
        cwd=tmp_path,
    )
    used = int(run(tmp_path / "stack", "states.txt", cwd=tmp_path))
    print(f"\n{flags}: {used} bytes of stack")
    assert 500 < used < most


@needs("gfortran")
def test_a_fortran_program_uses_the_module(r410a, tmp_path):
    (tmp_path / "main.f90").write_text("""
        program main
          use r410a
          implicit none
          type(r410a_state) :: state
          real(c_double) :: values(2), table(3, 2), p(3) = [1d6, 2d6, -1d0], h(3) = 3d5
          integer(c_int) :: outputs(2)
          outputs = [r410a_x_vapor_r32, r410a_derivative(r410a_rho, r410a_p, r410a_h)]
          if (r410a_T_q(280d0, 1d0, state) /= r410a_table .or. state%phase /= r410a_two_phase) stop 1
          if (r410a_evaluate(r410a_pair_p_h, 1d6, 3d5, 2_c_size_t, outputs, values) >= r410a_failed) stop 2
          if (r410a_evaluate_array(r410a_pair_p_h, 3_c_size_t, p, h, 2_c_size_t, outputs, table) /= 1) stop 3
          print "(6es24.15)", state%p, state%u, values, table(2, 2), r410a_critical_T
          print "(a)", r410a_message(r410a_p_h(-1d0, 3d5, state))
        end program
    """)
    strict = ("-std=f2003", "-Wall", "-Wextra", "-Werror")
    run(
        "gfortran",
        *strict,
        r410a / "r410a_fortran.f90",
        "main.f90",
        *r410a.glob("r410a*.o"),
        "-o",
        "main",
        cwd=tmp_path,
    )
    numbers, message = run(tmp_path / "main").splitlines()
    fluid = hfctab.Fluid("R410A")
    dew, inside = fluid.state(T=280.0, q=1.0), fluid.state(p=[1e6, 2e6], h=3e5)
    expected = [dew.p, dew.u, inside.x_vapor[0, 0], *inside.drho_dp_h, fluid.critical.T]
    assert list(map(float, numbers.split())) == pytest.approx(expected, rel=1e-9)
    assert message.startswith("the pressure is below")


@needs("nm")
def test_there_is_no_heap_io_or_mutable_global_and_every_symbol_has_the_prefix(blend):
    objects = [file for file in blend[1].glob("*.o") if file.name != "example.o"]
    symbols = re.findall(r"^[0-9a-f ]+ (\w) (\S+)$", run("nm", *objects), re.MULTILINE)
    assert {kind.upper() for kind, _ in symbols} == {"T", "R", "U"}
    foreign = [(kind, name) for kind, name in symbols if kind.isupper() and not name.startswith("my_mix_")]
    mathematics = r"(exp|expm1|log|log1p|pow|sqrt|cbrt|a?tanh?|fabs|floor|ceil|fma|fmin|fmax)f?|mem\w+|__stack_chk\w+"
    assert [name for kind, name in foreign if kind != "U" or not re.fullmatch(mathematics, name)] == []


def test_three_exports_link_into_one_program_and_a_name_stays_text(r410a, blend, tmp_path):
    fluid, folder = blend
    small = export("R32", "c", tmp_path / "small", **ROUGH)
    (header,) = folder.glob("*.h")
    outputs = ", ".join(f"{header.stem.upper()}_{name}" for name in ("T", "X_VAPOR_R32", "SOURCE"))
    (tmp_path / "main.c").write_text(f"""
        #include <stdio.h>
        #include "r410a.h"
        #include "r32.h"
        #include "{header.name}"
        int main(void) {{
            const int outputs[3] = {{{outputs}}};
            double v[3];
            r410a_state a;
            r32_state b;
            if (r410a_p_h(1e6, 3e5, &a) || r32_p_h(1e6f, 3e5f, &b)) return 1;
            if ({header.stem}_evaluate(0, 1e6, 2e5, 3, outputs, v)) return 1;
            printf("%.9g %.9g %.9g %.9g %g\\n%s", a.T, (double)b.T, v[0], v[1], v[2], {header.stem.upper()}_NAME);
            return 0;
        }}""")
    objects = [file for export_ in (r410a, folder) for file in export_.glob("*.o") if file.name != "example.o"]
    includes = [f"-I{path}" for path in (r410a, folder, small)]
    compile_c(*includes, "-no-pie", "main.c", *objects, *sources_of(small), "-lm", "-o", "main", cwd=tmp_path)
    numbers, name = run(tmp_path / "main").split("\n", 1)
    first, second = (hfctab.Fluid(name).exact.state(p=1e6, h=3e5) for name in ("R410A", "R32"))
    third = fluid.exact.state(p=1e6, h=2e5)
    assert list(map(float, numbers.split())) == pytest.approx([first.T, second.T, third.T, third.x_vapor[1], 0], 1e-3)
    assert name == AWKWARD
    assert "250 to 370 K" in header.read_text() and "to 2e+06 Pa, within 0.001" in header.read_text()


@needs("clang")
def test_clang_accepts_the_full_profile(blend):
    run("clang", *STRICT, "-fsyntax-only", *blend[1].glob("*.c"))


@needs("c++")
def test_the_header_is_also_c_plus_plus(r410a):
    run("c++", "-Wall", "-Wextra", "-Werror", "-pedantic", "-fsyntax-only", "-x", "c++", r410a / "r410a.h")


UNSAFE_FLAGS = [
    "-ffast-math",
    "-Ofast",
    "-funsafe-math-optimizations",
    "-fassociative-math -fno-signed-zeros -fno-trapping-math",
    "-ffinite-math-only",
]


@pytest.fixture(scope="module", params=["full", "embedded"])
def small_export(request, blend, tmp_path_factory):
    """A fluid and its export, in each profile."""
    if request.param == "full":
        return blend
    return blend[0], export(blend[0], "c", tmp_path_factory.mktemp("c") / "rough", **ROUGH)


@pytest.mark.parametrize("flags", UNSAFE_FLAGS)
@pytest.mark.parametrize("compiler", ["cc", pytest.param("clang", marks=needs("clang"))])
@pytest.mark.slow
def test_unsafe_arithmetic_is_refused_or_harmless(small_export, compiler, flags, tmp_path):
    fluid, folder = small_export
    command = [compiler, "-O2", *flags.split(), *folder.glob("*.c")]
    preprocessed = subprocess.run([*command, "-E", "-P"], capture_output=True, text=True)
    if preprocessed.returncode:
        assert "compile without -ffast-math" in preprocessed.stderr
        return
    run(*command, "-lm", "-o", tmp_path / "example")
    for p, h in [(1.2e6, 3.3e5), (6e5, 1.5e5), (1.9e6, 5e4)]:
        exact = fluid.exact.state(p=p, h=h)
        assert printed_by_example(tmp_path, p, h) == pytest.approx({"T": exact.T, "rho": exact.rho}, rel=1e-2)
    assert subprocess.run([tmp_path / "example", "nan", "3e5"], capture_output=True).returncode != 0


def test_the_fast_arithmetic_of_msvc_is_refused(small_export):
    """MSVC defines this macro under /fp:fast."""
    failed = subprocess.run(["cc", "-D_M_FP_FAST", "-E", *small_export[1].glob("*.c")], capture_output=True, text=True)
    assert failed.returncode != 0 and "/fp:fast" in failed.stderr


def test_a_table_file_is_exported_as_it_is(small_table, tmp_path):
    folder = export(hfctab.Fluid.open(small_table), "c", tmp_path / "out")
    assert "250 to 370 K" in (folder / "r407f.h").read_text()


@pytest.mark.parametrize(
    ("name", "prefix"),
    [("410", "fluid_410"), ("math", "fluid_math"), ("example", "fluid_example"), ("../..", "fluid"), (AWKWARD, None)],
)
def test_any_name_gives_a_program(name, prefix, tmp_path):
    folder = export("R32", "c", tmp_path / "out", name=name, **ROUGH)
    compile_c("-I.", "-fsyntax-only", *folder.glob("*.c"), cwd=folder)
    (header,) = folder.glob("*.h")
    assert re.fullmatch(prefix or r"my_mix_\w+", header.stem) and list(tmp_path.iterdir()) == [folder]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"profile": "tiny"}, "use full or embedded"),
        ({"outputs": ["T"]}, "only the embedded profile"),
        ({"tolerance": 1e-12}, "tolerance must lie between"),
        ({"T_max": 900.0}, "published range"),
        ({"p_min": -1.0}, "positive number"),
        ({"p_min": float("nan")}, "positive number"),
        ({"T_min": "250"}, "positive number"),
        ({"name": "x" * 5000}, "at most 200"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(options, reason, tmp_path):
    with pytest.raises(ValueError, match=reason):
        export("R410A", "c", tmp_path / "out", **options)
    assert list(tmp_path.iterdir()) == []
