"""The time that the C library takes to make a fluid. The peer is CoolProp's AbstractState, which traces no envelope."""

import ctypes
import statistics
import tempfile
from functools import partial
from pathlib import Path

from CoolProp import AbstractState

from benchmarks.timing import Job, compare, heading, seconds_per_point
from hfctab._eos.catalog import fluid_names
from hfctab.export._library import write_library

_SIX_COMPONENTS = "R32=0.2/R125=0.2/R134a=0.2/R1234yf=0.2/R1234ze(E)=0.1/R152a=0.1"


def open_and_close(library: ctypes.CDLL, name: str) -> None:
    fluid = library.hfctab_open(name.encode(), None, None, ctypes.c_size_t(0))
    if not fluid:
        raise ValueError(f"the library has refused {name}")
    library.hfctab_close(ctypes.c_void_p(fluid))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_library(Path(scratch) / "library")
        (binary,) = Path(scratch).glob("library/lib/libhfctab.*")
        size = binary.stat().st_size
        library = ctypes.CDLL(str(binary))
    library.hfctab_open.restype = ctypes.c_void_p

    jobs = {name: Job(partial(open_and_close, library, name)) for name in fluid_names()}
    slowest = max(jobs, key=lambda name: statistics.median(seconds_per_point(jobs[name]) for _ in range(5)))
    peer = Job(lambda: AbstractState("HEOS", "R410A.mix"))
    heading(f"hfctab_open, in a library of {size / 1e6:.1f} MB (case; peer)")
    compare("R410A; HEOS for R410A.mix", jobs["R410A"], peer)
    compare(f"{slowest}, the slowest named fluid; the same", jobs[slowest], peer)
    compare("six components; the same", Job(partial(open_and_close, library, _SIX_COMPONENTS)), peer)
