"""The format `fmu`: the full C export as a Functional Mock-up Unit of FMI 2.0, for model exchange and co-simulation."""

import hashlib
import tempfile
import uuid
import zipfile
from collections.abc import Sequence
from pathlib import Path

from hfctab._api.fluid import Fluid
from hfctab.export._binaries import build_library, checked_platforms
from hfctab.export._bounds import Bounds
from hfctab.export._c_full import library_files
from hfctab.export._c_text import Templates, literal, write_files
from hfctab.export._fmu.description import model_description
from hfctab.export._fmu.variables import Variables
from hfctab.export._wet_rules import Range, rule_files

# In a shared library, the standard's functions have their plain names.
_FLAGS = ["-DFMI2_OVERRIDE_FUNCTION_PREFIX"]


def write(
    fluid: Fluid,
    path: Path,
    name: str,
    bounds: Bounds,
    *,
    inputs: Sequence[str] = ("p", "h"),
    outputs: Sequence[str] | None = None,
    platform: Sequence[str] = (),
    tolerance: float | None = None,
) -> None:
    if path.suffix.lower() != ".fmu":
        raise ValueError(f"the tools that load an FMU look for a name that ends in .fmu, which {path.name} does not")
    variables = Variables.checked(fluid, inputs, outputs)
    platforms = checked_platforms(platform, "an FMU")
    templates = Templates(fluid, name)
    sources = library_files(templates, bounds.with_tolerance(tolerance)) | rule_files(templates, Range.of(fluid))
    guid = _guid(sources, variables)
    sources |= _interface_files(templates, variables, guid)
    units = [file for file in sources if file.endswith(".c") and "/" not in file]

    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        folder = Path(scratch)
        write_files(folder, sources)
        archive.writestr(_entry("modelDescription.xml"), model_description(templates, variables, guid, units))
        for file, text in sources.items():
            archive.writestr(_entry(f"sources/{file}"), text)
        for target in platforms:
            library = build_library(target, templates.prefix, [folder / unit for unit in units], _FLAGS)
            archive.writestr(_entry(f"binaries/{target}/{library.name}", mode=0o755), library.read_bytes())


def _entry(name: str, mode: int = 0o644) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, mode << 16
    return entry


def _guid(sources: dict[str, str], variables: Variables) -> str:
    """A fingerprint of the FMU's content, with which its binary recognises its own description."""
    digest = hashlib.sha256(repr((sorted(sources.items()), variables)).encode())
    return f"{{{uuid.UUID(bytes=digest.digest()[:16])}}}"


def _interface_files(templates: Templates, variables: Variables, guid: str) -> dict[str, str]:
    code = templates.fill(
        "fmu.c",
        guid=guid,
        pair=variables.pair_code,
        starts=", ".join(map(literal, variables.starts)),
        output_count=len(variables.outputs),
        output_codes=", ".join(str(variable.code) for variable in variables.outputs),
        first=variables.inputs[0].name,
        second=variables.inputs[1].name,
    )
    return {
        f"{templates.prefix}_fmu.c": code,
        f"{templates.prefix}_fmu_block.h": templates.fill("fmu_block.h"),
        f"{templates.prefix}_fmu_types.h": templates.fill("fmu_types.h"),
    }
