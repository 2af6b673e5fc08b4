"""Columns of text to SI numbers, with either decimal mark."""

import contextlib
import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hfctab._base.arrays import Floats
from hfctab._base.unit_spellings import common_unit, parse_unit
from hfctab._base.units import Unit
from hfctab._batch.columns import InputColumn
from hfctab._batch.table import TypedCell
from hfctab._batch.titles import split_title

_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_SPACERS = " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
# This maps the full-width forms and the minus sign.
_TO_ASCII = {ord(c) + 0xFEE0: c for c in "0123456789+-.,"} | {0x2212: "-"}
_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark} \0]") for mark in _OTHER}
# Sign, whole part (perhaps in groups of three), decimals, exponent, unit.
_NUMBER = {
    mark: re.compile(
        rf"([-+]?)(?=[{mark}]?[0-9])([1-9][0-9]{{0,2}}(?:[{other}{_SPACERS}][0-9]{{3}})+|[0-9]*)"
        rf"(?:[{mark}]([0-9]*))?([eE][-+]?[0-9]+)?\s*((?:[^\W\d_]|[%°℃℉]).*)?"
    )
    for mark, other in _OTHER.items()
}


def _trimmed(cell: str) -> str:
    """Without padding, single quotes, or the apostrophe with which a spreadsheet marks a number as text."""
    text = cell.strip()
    return (text.strip("'") if text.startswith("'") else text).translate(_TO_ASCII)


class NumberReader:
    """Reads the input columns of one file. The first block that shows a decimal mark settles it."""

    def __init__(self, mark: str | None, delimiter: str | None, atmosphere: float, notes: list[str]) -> None:
        self.mark = mark
        self._delimiter = delimiter
        self._atmosphere = atmosphere
        self._notes = notes
        self._allow_groups = True
        self._announce_groups = mark is None
        self._changes_unit: set[InputColumn] = set()
        # These record the units that a column's cells have named, whether any named none, and the signs of mercury.
        self.cell_units: dict[InputColumn, dict[Unit, None]] = defaultdict(dict)
        self.has_bare_cells: set[InputColumn] = set()
        self.signs: dict[InputColumn, set[int]] = defaultdict(set)

    def settle_mark(self, cells: Sequence[str]) -> None:
        if self.mark:
            return
        proof = dict.fromkeys(_OTHER, 0)
        doubtful: dict[str, list[str]] = {".": [], ",": []}  # A cell like 1.234 reads both ways.
        for cell in cells:
            if ("." in cell or "," in cell) and not isinstance(cell, TypedCell):
                fits = [mark for mark in _OTHER if _NUMBER[mark].fullmatch(_trimmed(cell))]
                if len(fits) == 1:
                    proof[fits[0]] += 1
                elif fits:
                    doubtful["." if "." in cell else ","].append(cell)
        usual = "," if self._delimiter == ";" else "."
        best = max(usual, _OTHER[usual], key=proof.__getitem__)
        # One garbled cell must not turn a whole column of 12.345 into thousands.
        if proof[best] and (best == usual or 10 * proof[best] > len(doubtful[usual])):
            self.mark = best
            self._allow_groups = not proof[_OTHER[best]]
        elif unusual := doubtful[_OTHER[usual]]:
            raise ValueError(f"{unusual[0].strip()!r} may have decimals or thousands: say --decimal point or comma")
        elif doubtful[usual]:
            self.mark = usual
            if self._delimiter != ",":
                example, name = doubtful[usual][0].strip(), _MARK_NAMES[usual]
                self._notes.append(f"read {example!r} as having a decimal {name}; if not, use --decimal")

    def read(
        self,
        column: InputColumn,
        cells: Sequence[str],
        reasons: dict[int, str],
        gauge_shift: Floats | None = None,
        unit_cells: Sequence[str] = (),
    ) -> Floats:
        """The SI values of `cells`. One that is no number gives NaN and an entry in `reasons`.

        `gauge_shift` says by how much each row's atmosphere is above the one that the gauge units start from.
        `unit_cells` has each row's unit, if the log has a column for that.
        """
        mark = self.mark or "."
        values = np.full(len(cells), np.nan)
        # In short runs, so that one bad cell sends only its neighbours down the slow path.
        for start in range(0, len(cells), 128):
            run = cells[start : start + 128]
            joined = "\0".join(run)
            if not _NOT_PLAIN[mark].search(joined):
                with contextlib.suppress(ValueError):
                    texts = run if mark == "." else joined.replace(",", ".").split("\0")
                    values[start : start + 128] = list(map(float, texts))
        offsets = np.full(len(cells), column.unit.offset)
        if column.unit_below_zero:
            values[:] = np.nan  # The unit depends on each number's sign, so each cell is read on its own.
        elif np.isfinite(values).any():
            self.has_bare_cells.add(column)
        with np.errstate(over="ignore"):
            values = column.unit.to_si(values)
        other_units = self._other_units(column, unit_cells)
        values[list(other_units)] = np.nan
        for i in np.flatnonzero(~np.isfinite(values)).tolist():
            try:
                values[i], offsets[i] = self._read_cell(column, cells[i], other_units.get(i))
            except ValueError as error:
                values[i] = np.nan
                reasons.setdefault(i, f"{column.name} {error}")
        if self.signs[column] >= {-1, 1}:
            raise ValueError(
                f"{column.title!r} has numbers of both signs, so it is not plain which of them are a vacuum: "
                "if they count upward from the atmosphere, say so, like --unit p=inHgg"
            )
        if gauge_shift is not None and column.name == "p":
            values += np.where(offsets != 0, gauge_shift, 0.0)
        return values

    def _other_units(self, column: InputColumn, unit_cells: Sequence[str]) -> dict[int, str]:
        """The cells of a column of units that differ from its first, by row. Once one has, an empty one does too."""
        first = split_title(column.name, column.title)[1].strip("[]() ")
        others = {}
        for i, cell in enumerate(unit_cells):
            text = cell.strip("[]() ")
            if text != first and (text or column in self._changes_unit):
                self._changes_unit.add(column)
                others[i] = cell.strip()
        return others

    def _read_cell(self, column: InputColumn, cell: str, unit_of_row: str | None) -> tuple[float, float]:
        """The SI value, and the offset of the unit that it was in. `unit_of_row` replaces the column's unit."""
        text = _trimmed(cell)
        if not text:
            raise ValueError("is empty")
        mark = "." if isinstance(cell, TypedCell) else self.mark or "."
        match = _NUMBER[mark].fullmatch(text)
        if not match or (_OTHER[mark] in match[2] and not self._allow_groups):
            wrong_mark = _NUMBER[_OTHER[mark]].fullmatch(text)
            detail = f" with this file's decimal {_MARK_NAMES[mark]}" if wrong_mark else ""
            raise ValueError(f"is not a number{detail}: {text[:40]!r}")
        sign, whole, decimals, exponent, unit_text = match.groups("")
        if self._announce_groups and _OTHER[mark] in whole:
            self._announce_groups = False
            self._notes.append(f"read {text!r} as having a thousands separator; if not, use --decimal")
        number = float(f"{sign}0{re.sub('[^0-9]', '', whole)}.{decimals}{exponent}")
        if unit_text:
            unit = self._unit_of_cell(column, number, unit_text, text[:40])
        elif unit_of_row is not None:
            unit = self._unit_of_row(column, number, unit_of_row)
        else:
            unit = self._unit_of_sign(column, number)
        value = unit.to_si(number)
        if not math.isfinite(value):
            raise ValueError(f"is too large: {text[:40]!r}")
        return float(value), unit.offset

    def _unit_of_cell(self, column: InputColumn, number: float, unit_text: str, cell: str) -> Unit:
        unit = common_unit(column.name, unit_text, self._atmosphere, negative=number < 0)
        if unit is None:
            raise ValueError(f"is not a number: {cell!r}")
        own_units = [own[1:] for own in (column.unit, column.unit_below_zero) if own]
        if column.unit_is_stated and unit[1:] not in own_units and (unit.label, column.unit.label) != ("%", ""):
            raise ValueError(f"is {cell!r}, but its column is in {column.unit.label}")
        self.cell_units[column][unit] = None
        return unit

    def _unit_of_row(self, column: InputColumn, number: float, text: str) -> Unit:
        if not text:
            raise ValueError("has no unit in this row, and the rows above have several")
        try:
            unit = parse_unit(column.name, text, self._atmosphere, negative=number < 0)
        except ValueError as error:
            raise ValueError(f"has an unknown unit: {error}") from None
        self.cell_units[column][unit] = None
        return unit

    def _unit_of_sign(self, column: InputColumn, number: float) -> Unit:
        """The column's unit. In inches of mercury, a negative number is a vacuum, and so is a zero among such."""
        self.has_bare_cells.add(column)
        below_zero, signs = column.unit_below_zero, self.signs[column]
        if below_zero is None or below_zero.to_si(number) <= 0:  # A logger's mark for no value, -9999, is no vacuum.
            return column.unit
        if number:
            signs.add(1 if number > 0 else -1)
        return below_zero if number <= 0 and -1 in signs else column.unit
