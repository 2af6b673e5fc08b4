"""Tell a log's rows of data from the text among them, and titles from remarks.

Only the columns in which the log has its times and numbers are looked at. A word is a cell there that is neither,
and is no mark for a missing reading, such as `NaN` or `OVER`.
"""

import itertools
import re
from collections.abc import Iterable, Sequence

from hfctab._batch.header import Header
from hfctab._batch.table import Row
from hfctab._batch.titles import is_numeric

_SAMPLE_ROWS = 20  # Up to this many rows from the start of the data show which columns hold times and numbers.

# These match the label of a row that sums up others.
TOTALS = r"(grand |sub-?)?totals?|sum|summe|gesamt|somme|totale"
_STATISTICS = r"average|avg|mean|median|mittelwert|moyenne|min(imum)?|max(imum)?|std|stdev|deviation|count"
SUMMARY = re.compile(rf"\b({TOTALS}|{_STATISTICS})\b", re.IGNORECASE)

# Loggers, spreadsheets and people write these in place of a reading.
_NO_READING = re.compile(
    r"\W*(inf(inity)?|nan|n\W?[adv]|null|none|nil|missing|no (data|value|reading|signal)|tbd|off|open|short|ol|ovld|"
    r"(over|under)\W?(range|flow|load)?|burn\W?out|invalid|bad( \w+)?|(\S+ )?(err(or)?|fault|fail(ed|ure)?|timeout)|"
    r"skip(ped)?|stop(ped)?|aborted|pending|offline|not \w+)\W*|#\S+[!?]",
    re.IGNORECASE,
)
_LETTER = re.compile(r"[^\W\d_]")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_TIME = re.compile(rf"\d:\d\d|\d[-/.]\w\w?\w?[-/.]\d|\b{_MONTH}\W+\d.*\d\b", re.IGNORECASE)
_TITLE_WITH_UNIT = re.compile(r".+(\[.+\]|\(\S+\))")

# In cells that each follow a zero, this finds those that neither start as a number nor have a time of day.
_NO_NUMBER = re.compile(r"\0(?![-+ ]*[0-9]|[^\0]*\d:\d\d)([^\0]+)")


class RowKinds:
    def __init__(self, head: Sequence[Row], header: Header) -> None:
        """`head` has the first rows of the file."""
        self._read = {column.position for column in header.inputs.columns}
        below = itertools.dropwhile(lambda row: not self.has_readings(row), head[header.data_start :])
        sample = list(itertools.takewhile(self.has_readings, below))[:_SAMPLE_ROWS]
        self._value_columns = self._read | {i for i in range(len(header.titles)) if _holds_values(sample, i)}
        self._starts_with_time = 0 in self._value_columns - self._read  # The time may also be a running number.
        self._telling_columns = self._read | (self._value_columns & {0})  # A header has a title in one of these.
        self._titles = {cell.strip().lower() for cell in header.title_row if is_word(cell.strip())}
        self._labels_above = {row[0].strip() for row in head[: header.data_start] if row}

    def are_plainly_data(self, columns: Sequence[Sequence[str]]) -> bool:
        """A quick test of many rows at once, which nearly all rows of a log pass. Empty rows do not."""
        if len(columns) <= max(self._read) or not all(map(str.strip, columns[min(self._read)])):
            return False
        return not any(_may_have_words(columns[position]) for position in self._telling_columns)

    def is_data(self, row: Row, follows_data: bool) -> bool:
        """Whether a filled row is one of readings, even if they are missing. Directly below data, that is likelier."""
        if not _may_have_words(row[position] for position in self._telling_columns if position < len(row)):
            return True
        cells = _cells(row, self._value_columns)
        words = [cell for cell in cells if is_word(cell)]
        if not words:
            return True
        if not any(map(_is_value, cells)) or self._has_own_title(row):
            return False
        label = row[0].strip()
        if self._starts_with_time and is_word(label):
            # A reading may have a label in place of its time, but so do the settings that head a recorder's table.
            is_setting = not follows_data or label in self._labels_above or _numbers_channels(cells[1:])
            if is_setting and not SUMMARY.search(label):
                return False
        if len(set(words)) < min(2, len(self._read)):
            return True
        # An event, such as `08:00,ALARM,Door open`, has a time and words. So has a header that starts with its date.
        return (follows_data or self.has_readings(row)) and not self.has_titles(row)

    def is_header(self, row: Row, data_below: Row) -> bool:
        """Whether a row that is not data may head the data below it. Otherwise it is a remark."""
        if self.has_titles(row):
            return True
        if any(map(is_numeric, data_below[len(row) :])):
            return False  # The row is too short for the data, as a sentence with a comma in it is.
        cells = _cells(row, self._value_columns - {0} if row[0].rstrip().endswith(":") else self._value_columns)
        titles = [cell for cell in cells if is_word(cell) or (is_numeric(cell) and not _TIME.search(cell))]
        return len(titles) >= min(2, len(self._value_columns))

    def has_readings(self, row: Row) -> bool:
        return any(map(is_numeric, _cells(row, self._read)))

    def has_titles(self, row: Row) -> bool:
        """Whether a row has one of the log's own titles, or a title with a unit in a column that is read."""
        is_caption = not any(map(str.strip, row[1:]))
        has_unit = not is_caption and any(map(_TITLE_WITH_UNIT.fullmatch, _cells(row, self._read)))
        return has_unit or self._has_own_title(row)

    def _has_own_title(self, row: Row) -> bool:
        return any(cell.lower() in self._titles for cell in _cells(row, self._telling_columns))


def _may_have_words(cells: Iterable[str]) -> bool:
    """A title that starts with a number, as `101 (C)` does, shows by its brackets."""
    text = "\0" + "\0".join(cells)
    return "(" in text or "[" in text or any(is_word(match[1].strip()) for match in _NO_NUMBER.finditer(text))


def _cells(row: Row, positions: set[int]) -> list[str]:
    return [cell.strip() for position, cell in enumerate(row) if position in positions]


def _holds_values(rows: Sequence[Row], position: int) -> bool:
    """Whether most rows have a time or a number in a column."""
    return 2 * sum(position < len(row) and _is_value(row[position]) for row in rows) > len(rows)


def _is_value(cell: str) -> bool:
    return bool(_TIME.search(cell)) or (is_numeric(cell) and not _TITLE_WITH_UNIT.fullmatch(cell))


def is_word(cell: str) -> bool:
    return bool(_LETTER.search(cell)) and not _is_value(cell) and not _NO_READING.fullmatch(cell)


def _numbers_channels(cells: Sequence[str]) -> bool:
    """Whether cells count upward, as the titles 101, 102 and 103 do."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
    return len(numbers) == len(cells) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
