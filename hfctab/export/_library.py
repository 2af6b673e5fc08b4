"""The C library as a folder for another project: as it was built with this package, or as one file of C99."""

import shutil
from pathlib import Path
from string import Template

from hfctab._base.kernel import kernel
from hfctab._base.version import VERSION
from hfctab._eos import catalog
from hfctab._eos.catalog_members import catalog_source
from hfctab.export._c_sources import KERNEL_FOLDER, joined, kernel_sources
from hfctab.export._c_text import write_files
from hfctab.export._target import written_whole

_TEMPLATES = Path(__file__).parent / "_library_templates"

# Every form of the library has the header and the Fortran module.
_INTERFACES = ("hfctab.h", "hfctab.f90")

_UNITS = ["setup/setup.c", "setup/library_fluids.c", "setup/library_functions.c"]


def write_library(folder: Path, *, as_source: bool = False, force: bool = False) -> None:
    """Writes the folder whole or not at all. With `force`, it may replace one that was written earlier."""
    with written_whole(folder, force) as draft:
        write_files(draft, _source_files() if as_source else _files_beside_binary())
        (draft / "include").mkdir()
        for name in _INTERFACES:
            shutil.copyfile(KERNEL_FOLDER / name, draft / "include" / name)
        for binary in () if as_source else _binaries():
            (draft / binary.parent.name).mkdir(exist_ok=True)
            shutil.copy(binary, draft / binary.parent.name)


class _LibraryTemplate(Template):
    """@name stands for a value, since CMake and pkg-config have their own use for the dollar sign."""

    delimiter = "@"


def _filled(template: str, **values: str) -> str:
    text = (_TEMPLATES / f"{template}.in").read_text(encoding="utf-8")
    return _LibraryTemplate(text).substitute(values, version=VERSION)


def _binaries() -> list[Path]:
    """The files that the build has installed beside the Python extension, each in its folder lib or bin."""
    binaries = sorted((Path(kernel.__file__).parent / "prebuilt").glob("*/*hfctab.*"))
    if not binaries:
        raise FileNotFoundError("this installation holds no built library; --source writes one for you to compile")
    if catalog.kernel_catalog() is not None:
        raise ValueError("the data files have changed since the build; install hfctab again, or use --source")
    return binaries


def _files_beside_binary() -> dict[str, str]:
    """On Windows, a program links with a file in lib and loads another from bin. Elsewhere one file is both."""
    paths = {binary.parent.name: f"{binary.parent.name}/{binary.name}" for binary in _binaries()}
    return {
        "lib/cmake/hfctab/hfctabConfig.cmake": _filled(
            "config.cmake", loaded=paths.get("bin", paths["lib"]), linked=paths["lib"]
        ),
        "lib/cmake/hfctab/hfctabConfigVersion.cmake": _filled("config_version.cmake"),
        "lib/pkgconfig/hfctab.pc": _filled("hfctab.pc", run_path="" if "bin" in paths else " -Wl,-rpath,${libdir}"),
    }


def _source_files() -> dict[str, str]:
    # The header is a file of its own, which the template includes.
    sources = kernel_sources(*_UNITS) | {"hfctab.h": ""}
    return {
        "src/hfctab.c": _filled("hfctab.c", code=joined(sources, _UNITS), catalog=catalog_source(catalog.DATA)),
        "CMakeLists.txt": _filled("CMakeLists.txt"),
    }
