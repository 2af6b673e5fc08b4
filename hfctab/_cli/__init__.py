"""The `hfctab` command. Each command has its own module, which imports what is heavy only when it runs."""

import errno
import io
import os
import stat
import sys
import warnings
from typing import Annotated

import typer

import hfctab
from hfctab._cli.batch import batch
from hfctab._cli.build import build
from hfctab._cli.cycle import cycle
from hfctab._cli.export import export
from hfctab._cli.fluid_list import list_fluids
from hfctab._cli.grid import grid
from hfctab._cli.info import info
from hfctab._cli.library import library
from hfctab._cli.oil import oil
from hfctab._cli.plot import plot
from hfctab._cli.sat import sat
from hfctab._cli.state import state
from hfctab._cli.verify import verify

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(state)
app.command()(sat)
app.command()(cycle)
app.command()(batch)
app.command()(oil)
app.add_typer(plot, name="plot")
app.command("list")(list_fluids)
app.command()(info)
app.command()(build)
app.command()(grid)
app.command()(verify)
app.command()(export)
app.command()(library)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hfctab {hfctab.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Properties of refrigerants and their blends.

    Example: hfctab state R410A p=12bar T=25degC
    """


def _complain(message: str, status: int) -> int:
    print(f"hfctab: {' '.join(message.split())}", file=sys.stderr)
    return status


def _is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of the output has gone, as `head` does. Windows reports that as an invalid argument."""
    if isinstance(error, BrokenPipeError):
        return True
    is_like_it = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return is_like_it and stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)


def main(argv: list[str] | None = None) -> int:
    """Runs a command and returns its exit status. A user's mistake gives one line, never a traceback."""
    arguments = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        # On Windows, redirected output is in a code page, which may lack some letters of a path or a name.
        is_unicode = sys.stdout.encoding.lower().startswith("utf")
        sys.stdout.reconfigure(errors="surrogateescape" if is_unicode else "backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}", 0)  # type: ignore[assignment]
            status = app(arguments or ["--help"], prog_name="hfctab", standalone_mode=False, obj=arguments)
        sys.stdout.flush()
    except (KeyboardInterrupt, typer.Abort):
        return _complain("interrupted", 130)
    except OSError as error:
        if _is_closed_pipe(error):
            # Without this, Python complains as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        return _complain(f"{error.filename}: {error.strerror}" if error.filename else str(error), 1)
    except (ValueError, ImportError, MemoryError) as error:
        return _complain(str(error) or "out of memory", 1)
    except Exception as error:
        if not hasattr(error, "format_message"):  # Typer keeps the base class of its usage errors private.
            raise
        return _complain(f"{error.format_message()} (see --help)", 2)
    return status if isinstance(status, int) else 0
