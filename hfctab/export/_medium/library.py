"""A medium's C body as a shared library.

OpenModelica can call a function while it translates a model only if the function is in a shared library. It must do so
for a constant, and for a parameter on which the model's structure depends.
"""

import shutil
import tempfile
import warnings
from pathlib import Path

from hfctab.export._binaries import build_library, checked_platforms
from hfctab.export._c_text import Templates, write_files

# The language names no folder for macOS. A tool that finds none for its platform looks in Library itself.
_FOLDERS = {"linux64": "Resources/Library/linux64", "win64": "Resources/Library/win64", "darwin64": "Resources/Library"}


def add_libraries(
    package: Path, templates: Templates, body: str, platforms: list[str], *, stays_here: bool = False
) -> None:
    """Builds the body for each platform, and puts the libraries where a Modelica tool looks for them."""
    name = f"{templates.prefix}_medium"
    units = {"library.c": templates.fill("medium_library.c"), "messages.c": templates.fill("medium_messages.c")}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_files(folder, {**units, f"{name}.c": body, "ModelicaUtilities.h": templates.fill("medium_utilities.h")})
        for target in platforms:
            stem = name if target == "win64" else f"lib{name}"
            # Microsoft's linker needs an import library, and macOS finds a library by the name that is inside it.
            flags = {"win64": [f"-Wl,--out-implib,{stem}.lib"], "darwin64": [f"-Wl,-install_name,@rpath/{stem}.dylib"]}
            sources = [folder / unit for unit in units]
            library = build_library(target, stem, sources, flags.get(target, []), stays_here=stays_here)
            destination = package / _FOLDERS[target]
            destination.mkdir(parents=True, exist_ok=True)
            shutil.copy(library, destination)
            if target == "win64":
                shutil.copy(library.with_suffix(".lib"), destination)


def try_to_add_own_library(package: Path, templates: Templates, body: str) -> bool:
    """Adds the library for this machine. If no compiler works here, it warns of what that costs, and returns False."""
    try:
        add_libraries(package, templates, body, checked_platforms((), "a library"), stays_here=True)
    except (ValueError, OSError) as reason:
        warnings.warn(
            "the medium is source only, so every model compiles it again, and OpenModelica cannot evaluate it during "
            f"translation, as constants and pipes need. The cause: {reason}",
            stacklevel=4,
        )
        return False
    return True
