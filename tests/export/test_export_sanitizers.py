"""The C of the FMU, the Modelica medium and the embedded profile, on wild inputs under AddressSanitizer and UBSan."""

import zipfile
from pathlib import Path

import pytest
from export_c_programs import needs, run

from hfctab import Fluid
from hfctab.export import export

pytestmark = [pytest.mark.slow, needs("cc")]

DATA = Path(__file__).parents[1] / "data"
SANITIZERS = ("-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all")


@pytest.fixture(scope="module")
def fluid():
    """Its table is small, so that it compiles quickly and leaves many states to the exact solver."""
    return Fluid("R454C").tabulated(p_min=2e5, p_max=6e6, tolerance=1e-3)


def assert_runs_clean(driver, *arguments, cwd):
    """A driver prints how many of its calls took the good way and the bad way, and must have tried both often."""
    run("cc", "-std=c99", "-g", *SANITIZERS, "-I.", DATA / "sanitized" / driver, *arguments, "-lm", "-o", "a", cwd=cwd)
    good, bad = map(int, run(cwd / "a").split())
    assert min(good, bad) > 0.1 * (good + bad)


def test_the_medium(fluid, tmp_path):
    package = export(fluid, "modelica-medium", tmp_path / "Wild", source_only=True)
    assert_runs_clean("medium.c", f"-I{DATA / 'modelica'}", cwd=package / "Resources/Include")


def test_the_fmu(fluid, tmp_path):
    outputs = ("T", "v", "q", "cp", "w", "prandtl", "superheat", "drho_dp_h", "x_vapor", "phase")
    with zipfile.ZipFile(export(fluid, "fmu", tmp_path / "wild.fmu", name="Wild", outputs=outputs)) as archive:
        archive.extractall(tmp_path)
    assert_runs_clean("fmu.c", "wild.c", "wild_data.c", "wild_kernel.c", cwd=tmp_path / "sources")


def test_the_embedded_profile(tmp_path):
    outputs = "T,rho,h,s,cp,superheat,drho_dp_h,drho_dh_p"
    folder = export("R410A", "c", tmp_path / "wild", name="Wild", profile="embedded", outputs=outputs, tolerance=1e-3)
    assert_runs_clean("embedded.c", "wild.c", cwd=folder)
