"""The kernel's own transport code, compiled apart, so that the fit evaluates exactly what is shipped."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fits import eos_inputs
from fits.eos_inputs import Array, Blend
from hfctab._base.kernel import kernel
from hfctab._base.structs import Struct, dtype_of, from_bytes
from hfctab._eos import catalog
from hfctab._eos.model import Model
from hfctab._eos.transport import with_coefficients

ROOT = Path(__file__).resolve().parent.parent
Coefficients = dict[str, Any]


@cache
def _library() -> ctypes.CDLL:
    folder = ROOT / "hfctab" / "kernel"
    flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror", "-pedantic", "-shared", "-fPIC", f"-I{folder}"]
    sources = [
        ROOT / "fits" / "transport_batch.c",
        folder / "transport/model.c",
        folder / "transport/surface_tension.c",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        target = f"{scratch}/transport.so"
        subprocess.run([os.environ.get("CC", "cc"), *flags, *sources, "-o", target, "-lm"], check=True)
        library = ctypes.CDLL(target)
    struct = np.ctypeslib.ndpointer(dtype_of("hfc_transport_model"))
    doubles = np.ctypeslib.ndpointer(np.float64, flags="C_CONTIGUOUS")
    library.transport_batch.argtypes = [struct, ctypes.c_int, doubles, ctypes.c_int, doubles, doubles]
    library.transport_batch.restype = None
    library.transport_reference_temperature.argtypes = [struct, ctypes.c_int, doubles]
    library.transport_reference_temperature.restype = ctypes.c_double
    library.surface_tension.argtypes = [struct, ctypes.c_int, ctypes.c_double, doubles]
    library.surface_tension.restype = ctypes.c_double
    return library


def transport_struct(components: tuple[str, ...], coefficients: Coefficients) -> Struct:
    """The kernel's hfc_transport_model for coefficients that are still being fitted."""
    records = with_coefficients(Model(components).records, coefficients)
    _, struct, _, _ = kernel.make_model(catalog.packed(records), components, 0.0)
    assert struct is not None
    return from_bytes("hfc_transport_model", struct)


def states(coefficients: Coefficients, mix: Blend, T: Array, rho: Array) -> Array:
    """The rows that `transport` takes, for molar densities. No fitted coefficient enters them."""
    model = transport_struct(mix.components, coefficients)
    reference_T = _library().transport_reference_temperature(model, len(mix.x), np.array(mix.x))
    at = eos_inputs.inputs(mix, T, rho)
    reference = eos_inputs.inputs(mix, np.full_like(T, reference_T), rho)
    return np.column_stack([T, rho, at.s_plus, at.cv, at.cp, at.drho_dp, reference.drho_dp, at.cp_ideal])


def transport(coefficients: Coefficients, mix: Blend, rows: Array) -> dict[str, Array]:
    """Viscosity and conductivity at each row of `states`."""
    out = np.empty((len(rows), 2))
    model = transport_struct(mix.components, coefficients)
    _library().transport_batch(model, len(mix.x), np.array(mix.x), len(rows), np.ascontiguousarray(rows), out)
    return {"viscosity": out[:, 0], "conductivity": out[:, 1]}


def surface_tension(coefficients: Coefficients, mix: Blend, T: Array) -> Array:
    """Surface tension of a liquid of this composition."""
    model = transport_struct(mix.components, coefficients)
    return np.array([_library().surface_tension(model, len(mix.x), t, np.array(mix.x)) for t in T])
