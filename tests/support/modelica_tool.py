"""Simulating models with exported media in OpenModelica.

HFCTAB_OMC and HFCTAB_OMSIMULATOR name the two programs, which are otherwise looked for on the PATH.
HFCTAB_MODELICA_LIBRARY names the folder that holds the Modelica Standard Library. By default that is the folder in
which conda-forge's package omsl puts it, beside omc.
"""

import csv
import os
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from hfctab.export import export

OMC = shutil.which(os.environ.get("HFCTAB_OMC", "omc"))
OMSIMULATOR = shutil.which(os.environ.get("HFCTAB_OMSIMULATOR", "OMSimulator"))
needs_omc = pytest.mark.skipif(OMC is None, reason="needs OpenModelica's omc, on the PATH or in HFCTAB_OMC")
needs_omsimulator = pytest.mark.skipif(
    OMSIMULATOR is None, reason="needs OMSimulator, on the PATH or in HFCTAB_OMSIMULATOR"
)

MODELS = Path(__file__).parents[1] / "data/modelica/MediumTests.mo"

# conda-forge's omc names the compiler of the machine that built it, so the script chooses one.
_SCRIPT = """
setModelicaPath("{library}");
setCompiler("gcc");
setCXXCompiler("g++");
loadModel(Modelica);
loadModel(ModelicaServices);
{loads}
simulate(Tested, outputFormat = "csv", simflags = "-alarm=120", {options});
getErrorString();
"""


def shared_medium(name, tmp_path_factory):
    """The package.mo of a fluid's medium, which is exported only once for all of pytest's worker processes."""
    import fcntl  # Windows lacks it, and must still be able to collect the tests.

    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "shared_media"
    folder.mkdir(exist_ok=True)
    with (folder / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / name).exists():
            export(name, "modelica-medium", folder / name)
    return folder / name / "package.mo"


def read_result(path):
    """The columns of a simulation's result, by their names."""
    with path.open() as file:
        names, *rows = csv.reader(file, skipinitialspace=True)
    return dict(zip(names, np.array([row[: len(names)] for row in rows], float).T, strict=True))


class Simulation(NamedTuple):
    folder: Path
    log: str

    @property
    def has_finished(self):
        return "The simulation finished successfully" in self.log

    @property
    def result(self):
        assert self.has_finished, self.log[-4000:]
        return read_result(self.folder / "Tested_res.csv")


def simulate(body, files, folder, stop_time=1.0, intervals=500):
    """Loads some Modelica files, and simulates a model that has the given declarations and equations."""
    library = os.environ.get("HFCTAB_MODELICA_LIBRARY") or Path(OMC).resolve().parents[1] / "lib/omlibrary"
    (folder / "Tested.mo").write_text(f"model Tested\n{body}\nend Tested;\n")
    loads = "\n".join(f'loadFile("{file}");' for file in (*files, "Tested.mo"))
    options = f"stopTime = {stop_time}, numberOfIntervals = {intervals}"
    (folder / "run.mos").write_text(_SCRIPT.format(library=Path(library).resolve(), loads=loads, options=options))
    command = [Path(OMC).absolute(), "run.mos"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    return Simulation(folder, done.stdout + done.stderr)
