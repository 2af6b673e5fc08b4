"""The time of one call of the FMU, of the Modelica medium's C body and of the CasADi function.

Each is called in a loop of compiled code, as its tool would call it. The peer is CoolProp's update and two getters.
"""

import ctypes
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import casadi
import numpy as np

from benchmarks import coolprop
from benchmarks.lookups import BICUBIC
from benchmarks.timing import Job, compare, cycle_points, heading
from hfctab._base.arrays import Floats
from hfctab.compat.casadi import function
from hfctab.export import export

_FLUID = "R454B"

_FMU_LOOP = """
#include <stddef.h>
void *fmi2Instantiate(const char *, int, const char *, const char *, const void *, int, int);
int fmi2SetReal(void *, const unsigned *, size_t, const double *);
int fmi2GetReal(void *, const unsigned *, size_t, double *);
double loop(int count, const double *p, const double *h) {
    static void *fmu, *callbacks[5];
    if (!fmu) fmu = fmi2Instantiate("benchmark", 0, "%s", "", callbacks, 0, 0);
    double sum = 0, values[2];
    for (int i = 0; i < count; i++) {
        fmi2SetReal(fmu, (unsigned[]){0, 1}, 2, (double[]){p[i], h[i]});
        fmi2GetReal(fmu, (unsigned[]){2, 3}, 2, values);
        sum += values[0];
    }
    return sum;
}
"""
_MEDIUM_LOOP = """
double r454b_look_up(int, double, double, int, int);
double loop(int count, const double *p, const double *h) {
    double sum = 0;
    for (int i = 0; i < count; i++) sum += r454b_look_up(0, p[i], h[i], 0, 0) + r454b_look_up(0, p[i], h[i], 2, 0);
    return sum;
}
"""


def compiled_loop(folder: Path, name: str, code: str, p: Floats, h: Floats, *libraries: Path) -> Job:
    source, library = folder / f"{name}.c", folder / f"{name}.so"
    source.write_text(code)
    paths = [f"-I{folder}", f"-Wl,-rpath,{folder}"]
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", *paths, source, *libraries, "-lm", "-o", library], check=True)
    loop = ctypes.CDLL(str(library)).loop
    return Job(lambda: loop(len(p), p.ctypes, h.ctypes), len(p))


def fmu_loop(folder: Path, p: Floats, h: Floats) -> Job:
    with zipfile.ZipFile(export(_FLUID, "fmu", folder / "fluid.fmu", outputs=("T", "rho"))) as archive:
        (guid,) = re.findall('guid="(.+?)"', archive.read("modelDescription.xml").decode())
        binary = next(name for name in archive.namelist() if name.startswith("binaries/"))
        library = folder / Path(binary).name
        library.write_bytes(archive.read(binary))
    return compiled_loop(folder, "fmu_loop", _FMU_LOOP % guid, p, h, library)


def medium_loop(folder: Path, p: Floats, h: Floats) -> Job:
    package = export(_FLUID, "modelica-medium", folder / _FLUID)
    (library,) = package.rglob("libr454b_medium.*")
    return compiled_loop(folder, "medium_loop", _MEDIUM_LOOP, p, h, Path(shutil.copy(library, folder)))


def casadi_loops(p: Floats, h: Floats) -> dict[str, Job]:
    x, points = casadi.MX.sym("x", 2), casadi.DM(np.array([p, h]))
    values = casadi.vertcat(*function(_FLUID, ("p", "h"), ("T", "rho"))(x[0], x[1]))
    cases = {
        "values": values,
        "Jacobian": casadi.jacobian(values, x),
        "Hessian of rho": casadi.hessian(values[1], x)[0],
    }

    def job(result: casadi.MX) -> Job:
        mapped = casadi.Function("f", [x], [result]).map(len(p))
        return Job(lambda: mapped(points), len(p))

    return {case: job(result) for case, result in cases.items()}


def main() -> None:
    heading(f"{_FLUID} in other tools, (p, h) to (T, rho); BICUBIC R410A")
    p, h = cycle_points(20_000)
    peer = coolprop.update_loop(BICUBIC, "R410A", p, h)
    with tempfile.TemporaryDirectory() as folder:
        compare("FMU, one set and one get", fmu_loop(Path(folder), p, h), peer)
        compare("Modelica medium, two calls of its C body", medium_loop(Path(folder), p, h), peer)
    for case, job in casadi_loops(p[:2000], h[:2000]).items():
        compare(f"CasADi, {case}", job, peer, rounds=7)
