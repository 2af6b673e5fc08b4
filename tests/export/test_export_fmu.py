"""The FMU: validated, simulated and compiled by FMPy, and run under wine."""

import ctypes
import re
import struct
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from export_c_programs import STRICT, needs, run
from other_systems import needs_zig, wine, zig_cc
from random_states import assert_agrees, states_of_every_phase

from hfctab import Fluid, Phase, Source
from hfctab.export import _binaries, export

DISCARD, ERROR = 2, 3
MORE_OUTPUTS = ("T", "p", "v", "cp", "viscosity", "superheat", "drho_dp_h", "cv", "w", "conductivity", "prandtl")
OF_ONE_PHASE = ("cp", "cv", "w", "viscosity", "conductivity", "prandtl")


@pytest.fixture(scope="module")
def fmpy():
    return pytest.importorskip("fmpy")


@pytest.fixture(scope="module")
def r454b(fmpy, tmp_path_factory):
    path = tmp_path_factory.mktemp("fmu") / "r454b.fmu"
    platforms = ["--platform", "win64", "--platform", "darwin64"]
    run(sys.executable, "-m", "hfctab", "export", "R454B", "--format", "fmu", "-o", path, *platforms)
    return path


@pytest.fixture(scope="module")
def r407c(fmpy, tmp_path_factory):
    """This one is built by the machine's own compiler, and has another pair and other outputs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_binaries, "_has_zig", lambda: False)
        path = tmp_path_factory.mktemp("fmu") / "r407c.fmu"
        return export("R407C", "fmu", path, inputs=("u", "rho"), outputs=(*MORE_OUTPUTS, "x_vapor"))


@contextmanager
def instance(fmpy, path, kind, folder, is_logging=True):
    """Gives an initialised instance, its value references by name, and the list of what it has logged."""
    from fmpy.fmi2 import FMU2Model, FMU2Slave, fmi2CallbackFunctions, fmi2CallbackLoggerTYPE
    from fmpy.logging import addLoggerProxy

    description, messages = fmpy.read_model_description(path), []
    callbacks = fmi2CallbackFunctions()
    callbacks.logger = fmi2CallbackLoggerTYPE(lambda *arguments: messages.append(arguments[-1].decode()))
    addLoggerProxy(ctypes.byref(callbacks))
    fmu = {"exchange": FMU2Model, "cosimulation": FMU2Slave}[kind](
        guid=description.guid,
        unzipDirectory=fmpy.extract(path, folder),
        modelIdentifier=description.modelExchange.modelIdentifier,
    )
    fmu.instantiate(callbacks=callbacks, loggingOn=is_logging)
    try:
        fmu.setupExperiment()
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        yield fmu, {variable.name: variable.valueReference for variable in description.modelVariables}, messages
    finally:
        fmu.freeInstance()


def status_of_refusal(function, *arguments):
    from fmpy.fmi1 import FMICallException

    with pytest.raises(FMICallException) as refusal:
        function(*arguments)
    return refusal.value.status


def values_and_slopes(fmu, outputs, first, second):
    """The axes are [output, point], and for the slopes [input, output, point]."""
    found = []
    for point in zip(first, second, strict=True):
        fmu.setReal([0, 1], point)
        found.append([fmu.getReal(outputs), *(fmu.getDirectionalDerivative(outputs, [k], [1.0]) for k in (0, 1))])
    values, *slopes = np.transpose(found, (1, 2, 0))
    return values, slopes


@pytest.mark.slow
@needs_zig
class TestDefault:
    def test_fmpy_finds_no_fault(self, fmpy, r454b):
        from fmpy.validation import validate_fmu

        assert validate_fmu(str(r454b)) == []
        assert sorted(fmpy.supported_platforms(r454b)) == ["c-code", "darwin64", "linux64", "win64"]
        description = fmpy.read_model_description(r454b)
        units = {variable.name: variable.unit for variable in description.modelVariables}
        assert list(units) == ["p", "h", "T", "rho", "s", "u", "q", "phase", "source"]
        assert [variable.valueReference for variable in description.modelVariables] == list(range(9))
        assert "0 in the liquid, and 1 in the vapour" in description.modelVariables[6].description
        assert (units["p"], units["rho"], units["s"]) == ("Pa", "kg/m3", "J/(kg.K)")
        entropy = next(unit.baseUnit for unit in description.unitDefinitions if unit.name == "J/(kg.K)")
        assert (entropy.kg, entropy.m, entropy.s, entropy.K) == (0, 2, -2, -1)

    @pytest.mark.parametrize("kind", ["ModelExchange", "CoSimulation"])
    def test_fmpy_simulates_an_isobar_through_the_dome(self, fmpy, r454b, kind):
        signals = np.array([(0, 1e6, 2e5), (1, 1e6, 5.5e5)], [("time", float), ("p", float), ("h", float)])
        result = fmpy.simulate_fmu(
            r454b, fmi_type=kind, input=signals, output=["h", "T", "rho", "phase"], output_interval=0.02
        )
        expected = Fluid("R454B").state(p=1e6, h=result["h"])
        assert result["time"][-1] == pytest.approx(1) and set(result["phase"]) == {0, 1, 2}
        np.testing.assert_allclose([result["T"], result["rho"]], [expected.T, expected.rho], rtol=1e-12)

    def test_values_and_slopes_agree_with_the_fluid(self, fmpy, r454b, tmp_path):
        fluid, names = Fluid("R454B"), ("T", "rho", "s", "u", "q", "phase", "source")
        p, h = states_of_every_phase(fluid, 2000)
        p[:2], h[:2] = (fluid.critical.p, 3e7), (4e5, 4e5)
        expected = fluid.state(p=p, h=h)
        with instance(fmpy, r454b, "exchange", tmp_path) as (fmu, references, _):
            values, (by_p, by_h) = values_and_slopes(fmu, [references[name] for name in names], p, h)
            mixed = fmu.getDirectionalDerivative([references["rho"]], [0, 1], [2.0, -3.0])
        assert np.isfinite([values, by_p, by_h]).all()
        q = np.where(expected.phase == Phase.TWO_PHASE, expected.q, expected.phase != Phase.LIQUID)
        for k, name in enumerate(names):
            assert_agrees(name, values[k], q if name == "q" else getattr(expected, name))
        for k, name in enumerate(names[:5]):
            # In one phase q is constant, where the fluid has no slopes of it.
            assert_agrees(f"d{name}_dp_h", by_p[k], np.nan_to_num(getattr(expected, f"d{name}_dp_h")))
            assert_agrees(f"d{name}_dh_p", by_h[k], np.nan_to_num(getattr(expected, f"d{name}_dh_p")))
        assert set(values[-1]) == {Source.TABLE, Source.EXACT}
        assert mixed == pytest.approx([2 * by_p[1, -1] - 3 * by_h[1, -1]])

    def test_in_model_exchange_a_bad_state_discards_a_trial(self, fmpy, r454b, tmp_path):
        with instance(fmpy, r454b, "exchange", tmp_path) as (fmu, references, messages):
            p, T = [references["p"]], [references["T"]]
            start, before = fmu.getReal(p), fmu.getReal(T)
            fmu.setReal(p, [-1e5])
            assert status_of_refusal(fmu.getReal, T) == DISCARD
            assert re.fullmatch(r"there is no state at p = -100000 and h = \d+: the pressure is below .*", messages[0])
            fmu.setReal(p, start)
            assert fmu.getReal(T) == before

            fmu.setReal(p, [-1e5])
            assert status_of_refusal(fmu.getDirectionalDerivative, T, p, [1.0]) == ERROR

    def test_in_cosimulation_a_bad_state_is_an_error_until_a_state_is_restored(self, fmpy, r454b, tmp_path):
        with instance(fmpy, r454b, "cosimulation", tmp_path) as (fmu, references, messages):
            p, T = [references["p"]], [references["T"]]
            fmu.doStep(0.0, 0.5)
            before, saved = fmu.getReal(T), fmu.serializeFMUstate(fmu.getFMUstate())
            for call in ((fmu.doStep, 0.5, 0.5), (fmu.getReal, T), (fmu.getDirectionalDerivative, T, p, [1.0])):
                fmu.setReal(p, [-1e5])
                assert status_of_refusal(*call) == ERROR
                assert messages.pop().startswith("there is no state at p = -100000")
                fmu.setFMUstate(fmu.deSerializeFMUstate(saved))
            fmu.doStep(0.5, 0.5)
            assert fmu.getReal(T) == before
            for call in ((fmu.setReal, T, [300.0]), (fmu.getReal, [99]), (fmu.getInteger, [0])):
                assert status_of_refusal(*call) == ERROR

    def test_it_logs_only_in_the_categories_that_are_enabled(self, fmpy, r454b, tmp_path):
        with instance(fmpy, r454b, "exchange", tmp_path, is_logging=False) as (fmu, references, messages):

            def logged():
                """Whether a discarded trial and an error each leave a message."""
                messages.clear()
                fmu.setReal([references["p"]], [-1e5])
                assert [status_of_refusal(fmu.getReal, [k]) for k in (references["T"], 99)] == [DISCARD, ERROR]
                return [any(words in message for message in messages) for words in ("no state", "no variable")]

            assert logged() == [False, False]
            for is_on, categories, expected in (
                (True, ["logStatusError"], [False, True]),
                (True, [], [True, True]),
                (False, ["logStatusError"], [True, False]),
                (False, [], [False, False]),
            ):
                fmu.setDebugLogging(is_on, categories)
                assert logged() == expected
            assert status_of_refusal(fmu.setDebugLogging, True, ["logEvents"]) == ERROR

    def test_fmpy_builds_a_binary_from_the_sources_inside(self, fmpy, r454b, tmp_path):
        from fmpy.build import build_platform_binary

        folder = Path(fmpy.extract(r454b, tmp_path / "unpacked"))
        (folder / "binaries/linux64/r454b.so").unlink()
        build_platform_binary(folder)
        result = fmpy.simulate_fmu(folder, start_values={"p": 1e6, "h": 3e5}, output=["T"])
        assert result["T"][-1] == pytest.approx(Fluid("R454B").state(p=1e6, h=3e5).T, rel=1e-12)

    def test_every_function_has_the_type_that_the_standard_gives_it(self, fmpy, r454b, tmp_path):
        headers = Path(fmpy.__file__).parent / "c-code"
        sources = Path(fmpy.extract(r454b, tmp_path)) / "sources"
        declared = ["-DFMI2_FUNCTION_PREFIX=r454b_", "-include", headers / "fmi2Functions.h"]
        run("cc", *STRICT, *declared, "-c", "r454b_fmu.c", cwd=sources)
        wanted = re.findall(r"FMI2_Export \w+TYPE +(\w+);", (headers / "fmi2Functions.h").read_text())
        assert sorted(re.findall(r" T r454b_(\w+)", run("nm", sources / "r454b_fmu.o"))) == sorted(wanted)

    @needs("wine")
    def test_the_windows_binary_runs_under_wine(self, fmpy, r454b, tmp_path):
        folder, fluid = Path(fmpy.extract(r454b, tmp_path / "unpacked")), Fluid("R454B")
        driver, headers = Path(__file__).parents[1] / "data/fmu_driver.c", Path(fmpy.__file__).parent / "c-code"
        zig_cc("x86_64-windows-gnu", "-O2", f"-I{headers}", driver, "-o", "driver.exe", cwd=folder / "binaries/win64")
        p, h = states_of_every_phase(fluid, 200)
        p[:2], h[:2] = (fluid.critical.p, -1.0), (4e5, 4e5)
        with wine(tmp_path / "wine") as run_program:
            guid = fmpy.read_model_description(r454b).guid
            printed = run_program(folder / "binaries/win64/driver.exe", "r454b.dll", guid, *np.ravel([p, h], "F"))
        expected = fluid.state(p=p, h=h, errors="nan")
        for name, found in zip(("T", "rho", "drho_dh_p"), np.loadtxt(printed.splitlines()).T, strict=True):
            assert_agrees(name, found, getattr(expected, name))

    @needs("file")
    def test_the_macos_binary_holds_both_processors(self, r454b, tmp_path):
        library = Path(zipfile.ZipFile(r454b).extract("binaries/darwin64/r454b.dylib", tmp_path))
        kinds = re.findall(r"Mach-O 64-bit (\w+) dynamically linked shared library", run("file", library))
        assert set(kinds) == {"x86_64", "arm64"}
        image = library.read_bytes()
        for entry in range(2):
            start, size = struct.unpack_from(">II", image, 16 + 20 * entry)
            assert b"_fmi2DoStep" in image[start : start + size]


@pytest.mark.slow
def test_another_pair_and_other_outputs(fmpy, r407c, tmp_path):
    from fmpy.validation import validate_fmu

    assert validate_fmu(str(r407c)) == []
    fluid = Fluid("R407C")
    p, h = states_of_every_phase(fluid, 500)
    given = fluid.state(p=p, h=h)
    expected = fluid.state(rho=given.rho, u=given.u)
    with instance(fmpy, r407c, "exchange", tmp_path) as (fmu, references, _):
        assert list(references)[:2] == ["rho", "u"] and list(references)[-2:] == ["x_vapor_R134a", "source"]
        names = [*MORE_OUTPUTS, "x_vapor_R32"]
        values, (by_rho, by_u) = values_and_slopes(fmu, [references[name] for name in names], given.rho, given.u)
    assert_agrees("x_vapor", values[-1], expected.x_vapor[:, 0])
    for name, found in zip(MORE_OUTPUTS, values[:-1], strict=True):
        is_compared = (expected.phase != Phase.TWO_PHASE) | (name not in OF_ONE_PHASE)
        assert_agrees(name, found[is_compared], getattr(expected, name)[is_compared])
    for k, name in enumerate("Tp"):
        assert_agrees(f"d{name}_drho_u", by_rho[k], getattr(expected, f"d{name}_drho_u"))
        assert_agrees(f"d{name}_du_rho", by_u[k], getattr(expected, f"d{name}_du_rho"))
    np.testing.assert_allclose([by_rho[2], by_u[2]], [-(given.rho**-2), 0 * p], rtol=1e-12)

    # The slopes of other outputs are differences. This one follows from the slopes of T and of the dew line.
    is_subcritical = p < 0.9 * fluid.critical.p
    along_dew = fluid.state(p=p[is_subcritical], q=1.0).dT_dp_q
    by_chain_rule = expected.dT_du_rho[is_subcritical] - along_dew * expected.dp_du_rho[is_subcritical]
    np.testing.assert_allclose(by_u[5][is_subcritical], by_chain_rule, rtol=1e-4, atol=1e-9)


@pytest.mark.slow
def test_inside_the_dome_the_properties_of_one_phase_follow_their_rules(fmpy, r407c, tmp_path):
    fluid, p, q = Fluid("R407C"), np.geomspace(1e5, 4e6, 20), np.linspace(0.01, 0.99, 20)
    wet = fluid.state(p=p, q=q)

    def by_the_rules(state):
        bubble, dew = (fluid.state(p=state.p, q=quality) for quality in (0.0, 1.0))
        cp, cv, conductivity = (
            (1 - state.q) * getattr(bubble, name) + state.q * getattr(dew, name)
            for name in ("cp", "cv", "conductivity")
        )
        viscosity = 1 / ((1 - state.q) / bubble.viscosity + state.q / dew.viscosity)
        return np.array([cp, cv, state.w_equilibrium, viscosity, conductivity, cp * viscosity / conductivity])

    with instance(fmpy, r407c, "exchange", tmp_path) as (fmu, references, _):
        values, (_, by_u) = values_and_slopes(fmu, [references[name] for name in OF_ONE_PHASE], wet.rho, wet.u)
    np.testing.assert_allclose(values, by_the_rules(wet), rtol=1e-6)
    step = 20.0  # J/kg
    below, above = (by_the_rules(fluid.state(rho=wet.rho, u=wet.u + offset)) for offset in (-step, step))
    for name, found, expected in zip(OF_ONE_PHASE, by_u, (above - below) / (2 * step), strict=True):
        assert_agrees(f"d{name}_du_rho", found, expected, 1e-3)


@pytest.mark.parametrize(
    ("file", "options", "reason"),
    [
        ("a.zip", {}, r"ends in \.fmu"),
        ("a.fmu", {"inputs": ("s", "q")}, "not an input pair"),
        ("a.fmu", {"outputs": ["rhoo"]}, "did you mean rho"),
        ("a.fmu", {"outputs": ["p"]}, "at least one output"),
        ("a.fmu", {"platform": "win32"}, "did you mean win64"),
        ("a.fmu", {"platform": ["darwin64"]}, "pip install ziglang"),
    ],
)
def test_refusals(file, options, reason, tmp_path, monkeypatch):
    monkeypatch.setattr(_binaries, "_has_zig", lambda: False)
    with pytest.raises(ValueError, match=reason):
        export("R454B", "fmu", tmp_path / file, **options)
    assert list(tmp_path.iterdir()) == []
