"""What the export of a Modelica medium writes, and its library. OpenModelica's tests are in files of their own."""

import re
from pathlib import Path

import pytest
from export_c_programs import STRICT, needs, run
from other_systems import needs_zig, wine, zig_cc

from hfctab import Fluid
from hfctab._base.names import CODES, PAIRS
from hfctab._cli import main
from hfctab.export import _binaries, export

DRIVER = Path(__file__).parents[1] / "data/medium_driver.c"


def coarse(name):
    """A fluid whose table is quick to write and to compile."""
    return Fluid(name).tabulated(T_min=260.0, T_max=360.0, p_min=5e5, p_max=1.2e6, tolerance=1e-3)


@pytest.fixture(scope="module")
def fluid():
    return coarse("R407C")


def assert_is_source_only(package):
    primitive = (package / "lookUp.mo").read_text()
    (file,) = re.findall(r'#include \\"(.+?)\\"', primitive)
    assert (package / "Resources/Include" / file).is_file()
    assert "Library" not in primitive and not (package / "Resources/Library").exists()


@pytest.mark.parametrize(("compiler", "cause"), [(None, "needs a C compiler"), ("exit 1", "could not build")])
def test_without_a_working_compiler_it_is_source_only_and_says_so(fluid, compiler, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(_binaries, "_has_zig", lambda: False)
    monkeypatch.setenv("PATH", str(tmp_path))
    if compiler:
        (tmp_path / "cc").write_text(f"#!/bin/sh\n{compiler}\n")
        (tmp_path / "cc").chmod(0o755)
    with pytest.warns(UserWarning, match=f"source only.*during translation.*{cause}"):
        assert_is_source_only(export(fluid, "modelica-medium", tmp_path / "R407C"))


def test_the_command_can_ask_for_source_only(small_table, tmp_path, capsys):
    package = tmp_path / "Small"
    assert main(["export", str(small_table), "--format", "modelica-medium", "--source-only", "-o", str(package)]) == 0
    assert_is_source_only(package)
    assert "warning" not in capsys.readouterr().err


@pytest.mark.parametrize(("name", "has_inverse"), [("R410A", True), ("R134a", False), ("R507A", False)])
def test_only_a_fluid_with_glide_claims_that_h_follows_from_p_and_T(name, has_inverse, tmp_path):
    package = export(coarse(name), "modelica-medium", tmp_path / name, source_only=True)
    assert ("inverse(h = specificEnthalpy_pT" in (package / "package.mo").read_text()) == has_inverse
    # With version 3.2.3 of the standard library, OpenModelica does not warn if this word is missing.
    assert "\npure function lookUp" in (package / "lookUp.mo").read_text()


@pytest.fixture(scope="module")
def libraries(fluid, tmp_path_factory):
    package = tmp_path_factory.mktemp("libraries") / "R407C"
    return export(fluid, "modelica-medium", package, platform=["win64", "darwin64"]) / "Resources/Library"


@pytest.mark.slow
@needs_zig
class TestLibraries:
    """The driver asks for T at a sound state, at a wild one, and from an input pair that does not exist."""

    @staticmethod
    def assert_answers_and_reports(run_driver, fluid):
        pair, quantity = PAIRS.index(("p", "h")), CODES["T"]
        lines = run_driver(quantity, pair, 1e6, 3e5, pair, 1e6, 1e9, -1, 1e6, 3e5).splitlines()
        sound, warning, wild, error = filter(None, lines)
        assert [float(sound), float(wild)] == pytest.approx([fluid.state(p=1e6, h=3e5).T, 650])
        assert warning.startswith("warning: The medium R407C was asked for p = 1e+")
        assert error.startswith("error: The medium R407C has no input pair -1")

    @needs("cc", "nm")
    def test_the_linux_library_exports_one_function_and_reports_to_its_tool(self, libraries, fluid, tmp_path):
        folder = libraries / "linux64"
        assert re.findall(r" [A-TV-Z] (\w+)", run("nm", "-D", folder / "libr407c_medium.so")) == ["r407c_look_up"]
        linking = [f"-L{folder}", f"-Wl,-rpath,{folder}", "-lr407c_medium"]
        run("cc", *STRICT, DRIVER, *linking, "-o", "driver", cwd=tmp_path)
        self.assert_answers_and_reports(lambda *arguments: run(tmp_path / "driver", *arguments), fluid)

    @needs("wine")
    def test_the_windows_library_reports_to_its_tool_under_wine(self, libraries, fluid, tmp_path):
        folder = libraries / "win64"
        zig_cc("x86_64-windows-gnu", "-O2", DRIVER, "r407c_medium.lib", "-o", "driver.exe", cwd=folder)
        with wine(tmp_path / "wine") as run_program:
            self.assert_answers_and_reports(lambda *arguments: run_program(folder / "driver.exe", *arguments), fluid)

    def test_the_macos_library_has_the_name_by_which_it_is_found(self, libraries):
        image = (libraries / "libr407c_medium.dylib").read_bytes()
        assert image.count(b"@rpath/libr407c_medium.dylib") == 2  # It holds one library for each processor.


@pytest.mark.parametrize(
    ("folder", "options", "reason"),
    [
        ("R1234ze(E)", {}, "use R1234zeE$"),
        ("410", {}, "use Medium410$"),
        ("model", {}, "use Mediummodel$"),
        ("R32.mo", {}, "use R32$"),
        ("R32", {"platform": "win32"}, "did you mean win64"),
        ("R32", {"platform": "darwin64"}, "pip install ziglang"),
        ("R32", {"platform": "win64", "source_only": True}, "takes no platform"),
    ],
)
def test_refusals(folder, options, reason, tmp_path, monkeypatch):
    monkeypatch.setattr(_binaries, "_has_zig", lambda: False)
    with pytest.raises(ValueError, match=reason):
        export("R32", "modelica-medium", tmp_path / folder, **options)
    assert list(tmp_path.iterdir()) == []
