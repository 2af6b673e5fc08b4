"""Take blocks of rows from the reader, through the fluid, to the writer."""

import contextlib
import itertools
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from hfctab._api.fluid import Fluid
from hfctab._base.units import System
from hfctab._batch.calculator import Calculator
from hfctab._batch.header import Header, locate
from hfctab._batch.numbers import NumberReader
from hfctab._batch.overlooked import overlooked
from hfctab._batch.report import Report
from hfctab._batch.request import Request, UnsettledError
from hfctab._batch.rows import DataRows
from hfctab._batch.source import InputFile, open_source
from hfctab._batch.table import FileForm
from hfctab._batch.write import open_writer


def add_columns(
    fluid: Fluid, *, source: Path | None, target: Path | None, request: Request, form: FileForm, system: System
) -> Report:
    """Copies `source` to `target`, with the results and a column for the reason why a row has failed."""
    if source and target and target.is_file() and source.samefile(target):
        raise ValueError(f"-o {target} would overwrite the input: choose another name")
    notes: list[str] = []
    with open_source(source, form, notes) as opened:
        try:
            table, header = locate(opened.tables, request)
        except UnsettledError:
            raise
        except ValueError as error:  # A note on the encoding may be the cause.
            raise ValueError("; ".join([str(error), *notes])) from None
        _check_stated_units(header, request)
        notes += overlooked(header, table.head, fluid.name)
        rows = DataRows(table, header, request, notes)
        numbers = NumberReader(form.decimal, table.delimiter, request.atmosphere, notes)
        report = Report(header, table.sheet, numbers, system, notes)
        calculator = Calculator(fluid, header, request, system, numbers, report)

        blocks = itertools.starmap(calculator.extend, rows)
        first = list(itertools.islice(blocks, 1))  # An ambiguous file thus stops before any output.
        delimiter = table.delimiter if table.delimiter and table.delimiter != " " else ","
        with (
            open_writer(target, delimiter, with_bom=not opened.is_plain_utf8) as writer,
            _progress(opened, sys.stderr.isatty() and not (target is None and sys.stdout.isatty())) as show,
        ):
            writer.add([[title] for title in calculator.titles(rows.titles)], ".")
            for columns in itertools.chain(first, blocks):
                writer.add(columns, (numbers.mark if table.delimiter else None) or ".")
                show(report.rows)
    return report


def _check_stated_units(header: Header, request: Request) -> None:
    read = dict.fromkeys(column.name for column in header.inputs.columns)
    if unused := sorted({name for asked in request.parts for name in asked.units} - read.keys()):
        raise ValueError(f"--unit names {unused[0]}, but the columns that are read are {' and '.join(read)}")


@contextlib.contextmanager
def _progress(source: InputFile, visible: bool) -> Iterator[Callable[[int], None]]:
    """A function to call with the number of rows done."""
    if not visible:
        yield lambda rows: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("0 rows", total=source.size)
        yield lambda rows: bar.update(
            task, description=f"{rows:,} rows", completed=source.stream.tell() if source.size else 0
        )
