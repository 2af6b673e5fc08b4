"""`hfctab library`: the C library, for programs in other languages."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def library(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write.")],
    source: Annotated[bool, typer.Option("--source", help="Write it as C99, for any other system.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace a folder that was written earlier.")] = False,
) -> None:
    """Write the C library, its header and its Fortran module, with files for CMake and pkg-config.

    Example: hfctab library -o hfctab-c
    """
    from hfctab.export._library import write_library

    write_library(output, as_source=source, force=force)
    print(f"wrote {output}", file=sys.stderr)
