"""Find the row of a file that is its header."""

from collections.abc import Sequence
from typing import NamedTuple

from hfctab._base.names import is_pair
from hfctab._batch.candidates import Standing, candidates_in
from hfctab._batch.header_rows import with_groups, without_comment_mark
from hfctab._batch.inputs import Inputs, inputs_in, missing_titles
from hfctab._batch.request import Request
from hfctab._batch.table import Row, Sheet
from hfctab._batch.titles import fold_units, is_numeric, is_units_row
from hfctab._batch.unit_columns import unit_columns, with_units

HEAD_ROWS = 200  # The header must be among this many rows.
_SAMPLE_ROWS = 20  # The first unit in a column of units is looked for in this many rows.

_HOW_TO_NAME = "name them like --column p=Suction --unit p=psig"


class Header(NamedTuple):
    titles: Row  # These have the row of groups and the units row folded in.
    inputs: Inputs
    title_rows: int
    data_start: int
    title_row: Row  # The titles stand as the file has them. A file without a header has none.
    unit_columns: dict[int, int]  # This has the position of a column's unit, if that stands in a column of its own.


class _Outcome(NamedTuple):
    """A row that reads as a header, and whether numbers follow it."""

    result: Header | ValueError
    has_data: bool
    width: int  # The right delimiter tends to give the most columns.


def locate(tables: list[Sheet], request: Request) -> tuple[Sheet, Header]:
    """The reading of the file in which a header names the inputs."""
    if not any(cell.strip() for table in tables for row in table.head for cell in row):
        raise ValueError("the file is empty")
    found = _outcomes(tables, request, is_last_resort=False)
    if not any(isinstance(outcome.result, Header) and outcome.has_data for _, outcome in found):
        # With the right delimiter, most cells of such a table are numbers.
        for table in sorted(tables, key=lambda each: -sum(is_numeric(cell) for row in each.head for cell in row)):
            _refuse_quantities_in_rows(table.head)
    found = found or _outcomes(tables, request, is_last_resort=True)
    usable = [(table, outcome.result) for table, outcome in found if isinstance(outcome.result, Header)]
    if len(usable) > 1 and usable[0][0].sheet:
        sheets = ", ".join(repr(table.sheet) for table, _ in usable)
        raise ValueError(f"the worksheets {sheets} all have input columns: choose one with --sheet")
    widest = max(found, key=lambda each: each[1].width, default=None)
    if widest and isinstance(widest[1].result, ValueError) and not (usable and usable[0][0].sheet):
        raise widest[1].result
    if usable:
        return max(usable, key=lambda each: len(each[1].titles))
    raise _no_header(tables, request)


def _outcomes(tables: list[Sheet], request: Request, is_last_resort: bool) -> list[tuple[Sheet, _Outcome]]:
    found = [(table, outcome) for table in tables if (outcome := _search(table.head, request, is_last_resort))]
    return [(table, outcome) for table, outcome in found if outcome.has_data] or found


def _no_header(tables: list[Sheet], request: Request) -> ValueError:
    rows = (row for table in tables for row in table.head)
    widest = max(rows, key=lambda row: sum(bool(cell.strip()) and not is_numeric(cell) for cell in row))
    seen = ", ".join(repr(cell[:30]) for cell in widest[:12]) + ", ..." * (len(widest) > 12)
    if missing := missing_titles(widest, request):
        return ValueError(f"found no header with {' and '.join(map(repr, missing))}; the titles seem to be {seen}")
    return ValueError(f"found no header with two inputs, such as 'p [bar]' and 'T [degC]', only {seen}: {_HOW_TO_NAME}")


def _refuse_quantities_in_rows(head: list[Row]) -> None:
    """Tells a table that is turned on its side: rows that start with the titles of a pair, and go on with numbers."""
    firsts = [row[0] for row in head if any(map(is_numeric, row[1:3])) and not any(map(is_numeric, row[:1]))]
    named = [each for each in candidates_in(firsts, {}) if each.standing is Standing.SURE]
    for first in named:
        if second := next((each for each in named if is_pair((first.name, each.name))), None):
            raise ValueError(
                f"{first.title.strip()!r} and {second.title.strip()!r} each head a row, and quantities in rows are not "
                "supported: transpose the table, so that each quantity is a column"
            )


def _search(head: list[Row], request: Request, is_last_resort: bool) -> _Outcome | None:
    """The last row that reads as a header before the numbers start: a title can look like one."""
    filled = [(i, row) for i, row in enumerate(head) if any(map(str.strip, row))]
    if not request.has_header:
        first = filled[0][1] if filled else []
        titles = [f"column {i + 1}" for i in range(len(first))]
        inputs = inputs_in(titles, request, is_last_resort)
        if not inputs:
            return None
        return _Outcome(Header(titles, inputs, 0, 0, [], {}), _has_numbers(first, inputs), len(titles))
    result: Header | ValueError | None = None
    skip_to, width = _end_of_labview_settings(head), 0
    for order, (i, row) in enumerate(filled):
        if i < skip_to:
            continue
        if isinstance(result, Header) and _has_numbers(row, result.inputs):
            return _Outcome(result, True, width)
        if isinstance(result, ValueError) and sum(map(is_numeric, row)) > 1:
            return _Outcome(result, True, width)
        titles, title_rows, data_start = titles_at(filled, order)
        sample = head[data_start : data_start + _SAMPLE_ROWS]
        units = unit_columns(titles, sample)
        try:
            inputs = inputs_in(with_units(titles, units, sample) if units else titles, request, is_last_resort)
        except ValueError as error:
            inputs, result, width, skip_to = None, error, len(row), data_start
        if inputs and not any(is_numeric(column.title) for column in inputs.columns):
            result = Header(titles, inputs, title_rows, data_start, row, units)
            width, skip_to = len(row), data_start
    return None if result is None else _Outcome(result, False, width)


def _end_of_labview_settings(head: list[Row]) -> int:
    """The row of a LabVIEW file's titles, or else 0. The settings above it have rows that look like titles and data."""
    labels = [row[0].strip() if row else "" for row in head]
    return next((i for i in range(1, len(head)) if labels[i - 1 : i + 1] == ["***End_of_Header***", "X_Value"]), 0)


def titles_at(filled: Sequence[tuple[int, Row]], order: int) -> tuple[Row, int, int]:
    """The titles if one of the filled rows is the header, the number of filled rows above it, and where data start."""
    last, row = filled[order]
    following = [each for _, each in filled[order + 1 : order + 3]]
    has_units = bool(following) and is_units_row(following[0], row)
    first_data = next(iter(following[has_units:]), row)
    titles = without_comment_mark(row, first_data)
    grouped = with_groups(titles, without_comment_mark(filled[order - 1][1], first_data)) if order else None
    titles = grouped or titles
    if has_units:
        last, units = filled[order + 1]
        titles = fold_units(titles, without_comment_mark(units, first_data))
    return titles, order - bool(grouped), last + 1


def _has_numbers(row: Row, inputs: Inputs) -> bool:
    return any(column.position < len(row) and is_numeric(row[column.position]) for column in inputs.columns)
