"""What the readers of every file format have in common."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

MAX_COLUMNS = 2000
BLOCK_CELLS = 100_000  # About this many cells are in memory at a time.

Row = list[str]


@dataclass(frozen=True)
class FileForm:
    """What the user says about the file; None leaves a matter to detection."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass
class Sheet:
    """One way to read a file as rows: with one delimiter, or from one worksheet."""

    head: list[Row]  # The header is looked for in these first rows.
    blocks: "Iterator[ColumnBlock | list[Row]]"  # These hold all rows. A file's sheets share one stream.
    delimiter: str | None = None
    sheet: str | None = None
    width: int = 0  # A worksheet says that it has so many columns.


@dataclass
class ColumnBlock:
    """Rows of equal length, held as columns: most blocks are so, and then need no work per row."""

    columns: list[list[str]]

    def __iter__(self) -> Iterator[Row]:
        return map(list, zip(*self.columns, strict=True))

    def __len__(self) -> int:
        return len(self.columns[0])


class TypedCell(str):
    """The text of a workbook's number or date, with the value and format behind it."""

    value: Any
    number_format: str


def check_width(rows: list[Row], rows_before: int) -> None:
    if max(map(len, rows), default=0) > MAX_COLUMNS:
        number = next(i for i, row in enumerate(rows, rows_before + 1) if len(row) > MAX_COLUMNS)
        raise ValueError(f"row {number} has more than {MAX_COLUMNS} columns, which is the limit")
