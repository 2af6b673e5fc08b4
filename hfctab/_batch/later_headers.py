"""Follow the headers among a log's rows, so that no row is computed under titles that are not its own.

Recorders write one table below another, and people join files. So the text between two rows of data decides about
the rows below it:

- If it repeats the header that was read, and has no other header after that, they are computed.
- If it has any other row that may be a header, they fail, until the header that was read comes back.
- Remarks change nothing.

`row_kinds` tells data, headers and remarks apart. In doubt, it takes a row for a header.
"""

import itertools
import re
from collections.abc import Sequence

from hfctab._batch.columns import restates_unit
from hfctab._batch.header import HEAD_ROWS, Header, titles_at
from hfctab._batch.row_kinds import RowKinds
from hfctab._batch.table import Row, Sheet

_MOST_SHOWN_TITLES = 4
_RUN_ROWS = 64  # Rows are tested in short runs, so that an odd one slows down only its neighbours.

# LabVIEW and others give the units of the channels above the titles, in a row with such a label.
_UNITS_LABEL = re.compile("unit|einheit")


class LaterHeaders:
    """It must be shown every row below the header, in order, except those of a block that `is_plain`."""

    def __init__(self, table: Sheet, header: Header, atmosphere: float) -> None:
        self._header, self._atmosphere = header, atmosphere
        self.first_other = ""  # This shows the titles of the first other header that has rows below it.
        self._kinds = RowKinds(table.head, header)
        # A worksheet's row ends at its last filled cell, and yet has a cell in every column.
        self._least_width = len(header.titles) if table.sheet else 0

        above = [_key(row) for row in table.head[: header.data_start] if _key(row)]
        self._rows_above = set(above)
        self._units_labels = {key[0] for key in above if _UNITS_LABEL.search(key[0])}
        further = itertools.takewhile(self._continues_the_header, table.head[header.data_start :])
        self._own_rows = {*above[header.title_rows :], *map(_key, further)}

        self._text: list[Row] = []  # Filled rows collect here until the next row of data.
        self._follows_data = True
        self._other = ""  # This shows the titles of the present table, unless that has the header that was read.

    def is_plain(self, columns: Sequence[Sequence[str]]) -> bool:
        """Whether some rows are all data, and only continue a table that has the header that was read."""
        return self._follows_data and not self._other and self._kinds.are_plainly_data(columns)

    def filled_rows(self, rows: Sequence[Row]) -> tuple[list[Row], list[str]]:
        """The rows that are not empty, and for each the reason why it is not to be computed, or an empty string."""
        filled: list[Row] = []
        reasons: list[str] = []
        for start in range(0, len(rows), _RUN_ROWS):
            run = rows[start : start + _RUN_ROWS]
            if self.is_plain(list(zip(*run, strict=False))):
                filled += run
                reasons += [""] * len(run)
                continue
            for row in run:
                if "".join(row).strip():
                    filled.append(row)
                    reasons.append(self._reason_against(row))
                else:
                    self._follows_data = False
        return filled, reasons

    def _reason_against(self, row: Row) -> str:
        self._refuse_other_unit(row)
        is_data = self._kinds.is_data(row, self._follows_data) and _key(row) not in self._own_rows
        if self._text and (is_data or len(self._text) == HEAD_ROWS):
            self._follow_text(data_below=row)
        self._follows_data = is_data
        if not is_data:
            self._text.append(row + [""] * (self._least_width - len(row)))
            return "the row is a header or a remark, and is no state"
        self.first_other = self.first_other or self._other
        return f"the row stands under another header: {self._other}" if self._other else ""

    def _continues_the_header(self, row: Row) -> bool:
        """Some loggers describe their channels in more rows, directly below the titles."""
        is_gap = len(_key(row)) < 2
        starts_another = bool(self._header.title_row) and (is_gap or self._kinds.has_titles(row))
        return not starts_another and not self._kinds.has_readings(row)

    def _follow_text(self, data_below: Row) -> None:
        """Decides about the rows below the text that has just ended."""
        text, self._text = self._text, []
        repeats = [i for i, row in enumerate(text) if _key(row) == _key(self._header.title_row)]
        if repeats:
            self._other = self._differing_titles(text, repeats[-1], data_below)
            text = text[repeats[-1] + 1 :]
        headers = [row for row in text if _key(row) not in self._own_rows and self._kinds.is_header(row, data_below)]
        if headers:
            self._other = _shown(max(reversed(headers), key=self._kinds.has_titles))

    def _differing_titles(self, text: list[Row], position: int, data_below: Row) -> str:
        """The same titles make another header if the rows around them give other groups or units."""
        for row in text:
            if _key(row)[0] in self._units_labels and _key(row) not in self._rows_above:
                return _shown(row)
        titles, _, _ = titles_at(list(enumerate([*text, data_below])), position)
        is_same = _key(titles) in (_key(self._header.titles), _key(self._header.title_row))
        return "" if is_same else _shown(titles)

    def _refuse_other_unit(self, row: Row) -> None:
        """A row that only gives an input another unit stops the run, since its table seems to go on."""
        if self._other or self._follows_other_header():
            return
        for column in self._header.inputs.columns:
            cell = row[column.position] if column.position < len(row) else ""
            if restates_unit(column, cell, self._atmosphere) and _key(row) not in self._rows_above:
                raise ValueError(f"the unit of {column.title!r} changes at {cell!r}: split the file there")

    def _follows_other_header(self) -> bool:
        return any(_key(row) not in self._rows_above and self._kinds.is_header(row, []) for row in self._text[-1:])


def _shown(titles: Row) -> str:
    filled = [title.strip()[:30] for title in titles if title.strip()]
    return ", ".join(map(repr, filled[:_MOST_SHOWN_TITLES])) + ", ..." * (len(filled) > _MOST_SHOWN_TITLES)


def _key(row: Row) -> tuple[str, ...]:
    """A row as it is compared with another: without spaces, letter case and the empty cells at its end."""
    cells = ["".join(cell.lower().split()) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)
