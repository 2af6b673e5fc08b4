"""Writes the C catalogue of the data files, as a step of the build: `python -I -S tools/write_catalog.py OUTPUT`."""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

PACKAGE = Path(__file__).parents[1] / "hfctab"


def main(output: Path) -> None:
    # The package's __init__.py needs the kernel, which is not built yet. An empty package takes its place.
    package = sys.modules["hfctab"] = ModuleType("hfctab")
    package.__path__ = [str(PACKAGE)]
    try:
        source = import_module("hfctab._eos.catalog_members").catalog_source(PACKAGE / "data")
    except ValueError as error:
        sys.exit(str(error))
    heading = '/* tools/write_catalog.py has written this from hfctab/data. */\n#include "setup/catalog.h"\n\n'
    output.write_text(heading + source, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
