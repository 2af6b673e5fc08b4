"""The layout of the folder of data files. The build reads it too, so nothing here may need the compiled kernel."""

import hashlib
from pathlib import Path

from hfctab._base.spelling import natural_order
from hfctab._eos import records
from hfctab._eos.fields import data_file


def fluid_file(folder: Path, name: str) -> Path:
    return folder / "fluids" / f"{name}.json"


def pure_fluids(folder: Path) -> tuple[str, ...]:
    """A fluid's name is its file's name. Editors leave hidden files beside those that they have open."""
    names = (path.stem for path in (folder / "fluids").glob("*.json") if not path.name.startswith("."))
    return tuple(sorted(names, key=natural_order))


def read_fluid(folder: Path, name: str) -> records.FluidRecord:
    with data_file(fluid_file(folder, name)) as fields:
        return records.read_fluid(fields)


def read_mixing(folder: Path) -> records.MixingRecord:
    with data_file(folder / "pairs.json") as fields:
        return records.read_mixing(fields, pure_fluids(folder))


def read_blends(folder: Path) -> dict[str, dict[str, float]]:
    with data_file(folder / "blends.json") as fields:
        return records.read_blends(fields, pure_fluids(folder))


def read_all(folder: Path) -> records.Records:
    fluids = {name: read_fluid(folder, name) for name in pure_fluids(folder)}
    return records.Records(fluids, read_mixing(folder), read_blends(folder))


def digest(folder: Path) -> str:
    """A checksum that changes whenever a file of the catalogue does, or one comes or goes."""
    files = [*(fluid_file(folder, name) for name in pure_fluids(folder)), folder / "pairs.json", folder / "blends.json"]
    return hashlib.sha256(
        b"\0".join(part for path in files for part in (path.name.encode(), path.read_bytes()))
    ).hexdigest()
