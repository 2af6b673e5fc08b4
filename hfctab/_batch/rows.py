"""The rows below the header, as blocks of columns, with a reason for each row that cannot be trusted."""

import re
from collections.abc import Iterator, Sequence

from hfctab._batch.header import Header
from hfctab._batch.later_headers import LaterHeaders
from hfctab._batch.request import Request, UnsettledError
from hfctab._batch.row_kinds import SUMMARY, TOTALS, is_word
from hfctab._batch.table import BLOCK_CELLS, ColumnBlock, Row, Sheet
from hfctab._batch.titles import is_numeric

# A total may stand alone in either of the first two columns, whose cells are joined by zeros. "Max" may also name a
# test, so the other labels of a summary count only in place of a time or a number.
_TOTAL = re.compile(rf"\0 *({TOTALS})[ .:]*(?=\0)", re.IGNORECASE)
_NO_NUMBER = re.compile(r"\0(?![-+ ]*[0-9])")

# LabVIEW and others end the header with such a title, and leave its cell out of each row that has no remark.
_REMARK = re.compile(r"\W*(comments?|remarks?|notes?|annotations?|kommentare?|bemerkung(en)?)\W*", re.IGNORECASE)

# This has the reason why a row fails, by the row's place in its block.
Reasons = dict[int, str]


class DataRows:
    def __init__(self, table: Sheet, header: Header, request: Request, notes: list[str]) -> None:
        self._table, self._header, self._notes = table, header, notes
        first_rows = [row for row in table.head[header.data_start :] if "".join(row).strip()]
        # A workbook's cells have addresses, so none can shift. Its rows end at their last filled cell.
        self._can_shift = table.sheet is None
        self._checks_short_rows = self._can_shift and not request.allows_short_rows
        self._later_headers = LaterHeaders(table, header, request.atmosphere)
        self.titles = list(header.titles)
        if not self._can_shift:
            self.titles += [""] * (max([table.width, *map(len, first_rows)]) - len(self.titles))
        self._titled_width = max(i + 1 for i, title in enumerate(self.titles) if title.strip())
        ends_with_remark = bool(_REMARK.fullmatch(self.titles[self._titled_width - 1]))
        self._needed_width = self._titled_width - ends_with_remark

        whole = [row for row in first_rows if len(row) >= self._needed_width]
        if self._checks_short_rows and first_rows and not whole:
            raise UnsettledError(
                f"every row has fewer cells than the header's {self._titled_width} titles, so the titles may not stand "
                "above their columns; correct the header, or, if only the last columns are left out, run",
                ["--allow-short-rows"],
            )
        numeric = (i for i in range(self._needed_width) if any(is_numeric(row[i]) for row in whole))
        self._last_numeric = max(numeric, default=0)
        self._starts_with_numbers = bool(first_rows) and not _NO_NUMBER.match("\0" + first_rows[0][0])

    def __iter__(self) -> Iterator[tuple[list[Sequence[str]], Reasons]]:
        for columns, reasons in self._blocks():
            yield columns, reasons | self._summary_rows(columns)
        if other := self._later_headers.first_other:
            self._note(
                f"warning: the rows under another header ({other}) were not computed; give each table a file of its "
                "own, or, if that is only a remark, delete it"
            )

    def _blocks(self) -> Iterator[tuple[list[Sequence[str]], Reasons]]:
        to_skip, width = self._header.data_start, len(self.titles)
        size = BLOCK_CELLS // width  # Short rows grow when they are padded.
        for block in self._table.blocks:
            if not to_skip and (columns := self._plain_columns(block)):
                yield columns, {}
                continue
            every_row = list(block)
            rows, of_headers = self._later_headers.filled_rows(every_row[to_skip:])
            to_skip = max(to_skip - len(every_row), 0)
            for start in range(0, len(rows), size):
                part = rows[start : start + size]
                reasons = self._square_up(part)
                reasons |= {i: reason for i, reason in enumerate(of_headers[start : start + size]) if reason}
                yield list(zip(*part, strict=True)), reasons

    def _plain_columns(self, block: ColumnBlock | list[Row]) -> list[Sequence[str]]:
        """The columns of a block that needs no work per row, as most do. Any other block gives none."""
        columns: list[Sequence[str]] = []
        if isinstance(block, ColumnBlock):
            columns += block.columns
        elif len(set(map(len, block))) == 1:
            columns += zip(*block, strict=True)
        return columns if len(columns) == len(self.titles) and self._later_headers.is_plain(columns) else []

    def _square_up(self, rows: list[Row]) -> Reasons:
        """Gives each row a cell for each title. One that has more or fewer may have shifted, or been cut off."""
        reasons, width = {}, len(self.titles)
        for i, row in enumerate(rows):
            if len(row) == width:
                continue
            if any(map(str.strip, row[width:])):
                if self._can_shift:
                    reasons[i] = f"the row has {len(row)} cells and the header {width}; left over: {row[width:]}"
                else:
                    self._note("left out cells far to the right of the header")
            elif self._checks_short_rows and len(row) < self._titled_width:
                if self._lacks_only_remarks(row):
                    self._note(
                        "some rows are shorter than the header; they lack only text, and were read from the left"
                    )
                else:
                    reasons[i] = f"the row has only {len(row)} of {width} cells; if it is sound, use --allow-short-rows"
            rows[i] = row[:width] + [""] * (width - len(row))
        return reasons

    def _lacks_only_remarks(self, row: Row) -> bool:
        """Whether a short row has a number in the last of the numeric columns, and so has not shifted."""
        last = self._last_numeric
        if len(row) == self._needed_width and last < len(row):
            return not is_word(row[last].strip())  # The row lacks only its remark, so it may also have NaN there.
        return last < len(row) and is_numeric(row[last])

    def _summary_rows(self, columns: Sequence[Sequence[str]]) -> Reasons:
        labels: dict[int, str] = {}
        for cells in columns[:2]:
            if _TOTAL.search("\0" + "\0".join(cells) + "\0"):
                labels |= {i: cell for i, cell in enumerate(cells) if _TOTAL.match(f"\0{cell}\0")}
        if self._starts_with_numbers and _NO_NUMBER.search("\0" + "\0".join(columns[0])):
            for i in (i for i, cell in enumerate(columns[0]) if _NO_NUMBER.match("\0" + cell)):
                first_filled = next((cells[i] for cells in columns if cells[i].strip()), "")
                if SUMMARY.search(first_filled):
                    labels[i] = first_filled
        return {i: f"the row {label.strip()!r} sums up other rows, and is no state" for i, label in labels.items()}

    def _note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)
