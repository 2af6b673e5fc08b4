"""The FMU in OMSimulator, which refuses any output that is NaN."""

import subprocess
from pathlib import Path

import pytest
from modelica_tool import OMSIMULATOR, needs_omsimulator, read_result

from hfctab import Fluid
from hfctab.export import export

pytestmark = [pytest.mark.openmodelica, needs_omsimulator]

# The script puts the FMU into a system for co-simulation (wc) or for model exchange (sc).
SCRIPT = """
oms_newModel("model")
oms_addSystem("model.root", oms_system_{system})
oms_addSubModel("model.root.block", "{fmu}")
oms_setResultFile("model", "result.csv")
oms_setStopTime("model", 0.01)
oms_instantiate("model")
oms_setReal("model.root.block.p", {p})
oms_setReal("model.root.block.h", {h})
oms_initialize("model")
oms_simulate("model")
oms_terminate("model")
"""


def last_outputs(arguments, folder):
    done = subprocess.run(
        [Path(OMSIMULATOR).absolute(), *arguments], cwd=folder, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0 and "error" not in done.stdout + done.stderr, done.stdout + done.stderr
    return {name.rpartition(".")[2]: values[-1] for name, values in read_result(folder / "result.csv").items()}


def test_the_default_fmu_gives_results_from_its_start_values(tmp_path):
    fmu = export("R454B", "fmu", tmp_path / "block.fmu")
    for mode in ("cs", "me"):
        found = last_outputs([f"--mode={mode}", "--stopTime=0.01", "--resultFile=result.csv", fmu], tmp_path)
        state = Fluid("R454B").state(p=found["p"], h=found["h"])
        assert [found[name] for name in ("time", "T", "rho", "q")] == pytest.approx([0.01, state.T, state.rho, 1])
        (tmp_path / "result.csv").unlink()


def test_cp_inside_the_dome_gives_results(tmp_path):
    fluid = Fluid("R744").tabulated(p_min=2e6, p_max=4e6, tolerance=1e-3)
    fmu = export(fluid, "fmu", tmp_path / "block.fmu", outputs=("q", "cp"))
    bubble, wet, dew = (fluid.state(p=3e6, q=q) for q in (0.0, 0.25, 1.0))
    for system in ("wc", "sc"):
        (tmp_path / "run.lua").write_text(SCRIPT.format(system=system, fmu=fmu, p=wet.p, h=wet.h))
        found = last_outputs(["run.lua"], tmp_path)
        assert [found["q"], found["cp"]] == pytest.approx([0.25, 0.75 * bubble.cp + 0.25 * dew.cp])
        (tmp_path / "result.csv").unlink()
