"""Which fluids, pairs and blends there are. The files under data/ are the only list of them.

The kernel makes a fluid from its catalogue, which the build has written from these files. Python reads a file only for
what that does not hold, and only when it is first needed.
"""

from functools import cache
from pathlib import Path

from hfctab._base.errors import PropertyError
from hfctab._base.kernel import kernel
from hfctab._base.structs import Struct, pack, pack_array
from hfctab._eos import data_folder
from hfctab._eos.catalog_members import RECORD_OF_ARRAY, array_members, mixing_members
from hfctab._eos.records import FluidRecord, MixingRecord, Records

DATA = Path(__file__).parent.parent / "data"

# The kernel takes a catalogue as the arrays of hfc_catalog and its member `mixing`. None is the one that is built in.
KernelCatalog = tuple[Struct, ...] | None


def fluid_file(name: str) -> Path:
    return data_folder.fluid_file(DATA, name)


@cache
def pure_fluids() -> tuple[str, ...]:
    return data_folder.pure_fluids(DATA)


@cache
def fluid_record(name: str) -> FluidRecord:
    return data_folder.read_fluid(DATA, name)


@cache
def mixing_record() -> MixingRecord:
    return data_folder.read_mixing(DATA)


@cache
def blends() -> dict[str, dict[str, float]]:
    """Each named blend's mass fractions."""
    return data_folder.read_blends(DATA)


def fluid_names() -> list[str]:
    """The pure fluids, and then the named blends."""
    return [*pure_fluids(), *blends()]


def packed(records: Records) -> KernelCatalog:
    """Some records as a catalogue for the kernel."""
    try:
        arrays = [
            pack_array(f"hfc_{RECORD_OF_ARRAY[name]}_record", entries)
            for name, entries in array_members(records).items()
        ]
    except ValueError as error:
        raise PropertyError(f"the data do not fit the kernel: {error}") from None
    return (*arrays, pack("hfc_mixing_record", **mixing_members(records)))


@cache
def kernel_catalog() -> KernelCatalog:
    """The catalogue of the data files. If one has changed since the build, the built one would be silently stale."""
    return None if data_folder.digest(DATA) == kernel.DATA_DIGEST else packed(data_folder.read_all(DATA))


def fluid_name(name: str) -> str:
    """The standard name of a pure fluid or a named blend."""
    return kernel.standard_name(kernel_catalog(), name, False)


def component_name(name: str) -> str:
    """The standard name of a pure fluid."""
    return kernel.standard_name(kernel_catalog(), name, True)
