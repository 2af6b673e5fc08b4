"""Columns that hold the unit of another column, as `p_unit` does beside `p`."""

import re
from collections.abc import Sequence

from hfctab._base.names import INPUTS
from hfctab._batch.table import Row
from hfctab._batch.titles import fold_units, is_numeric, is_unit, split_title

_WITH_UNITS = (*INPUTS, "mass_flow")
_UNIT_WORD = "units?|uom|einheit|unités?"

# These match `p_unit`, `p (unit)` or `Unit.1`, and `Unit of p`. Their group is the title of the other column.
_UNIT_LAST = re.compile(rf"(.*?)[\s_.(\[-]*(?:{_UNIT_WORD})[)\]]?(?:[._ ]?\d+)?", re.IGNORECASE)
_UNIT_FIRST = re.compile(rf"(?:{_UNIT_WORD})[\s_.-]+(?:of )?(.*)", re.IGNORECASE)


def unit_columns(titles: Row, rows: Sequence[Row]) -> dict[int, int]:
    """The position of each column's unit, by the position of the column. `rows` are the first rows of data.

    A column of units belongs to the nearest column that its title names, and otherwise to the one on its left.
    """
    names = [title.strip()[:200] for title in titles]
    found = {}
    for position, name in enumerate(names):
        match = _UNIT_LAST.fullmatch(name) or _UNIT_FIRST.fullmatch(name)
        if not match:
            continue
        unit = _first_filled(rows, position)
        if is_numeric(unit):
            continue  # The column may number a machine, or be the temperature of one.
        named = [i for i, other in enumerate(names) if other and other.lower() == match[1].lower()]
        if named:
            found[min(named, key=lambda i: (names[i] != match[1], abs(position - 1 - i)))] = position
        elif position and _may_go_with(unit, names[position - 1]):
            found[position - 1] = position
    return found


def _may_go_with(unit: str, title: str) -> bool:
    """Whether a cell may be the unit of a column. Beside `p [bar]`, a `Unit` of C is the name of a machine."""
    own = [name for name in _WITH_UNITS if is_unit(name, split_title(name, title)[1])]
    return any(is_unit(name, unit) for name in own or _WITH_UNITS)


def with_units(titles: Row, positions: dict[int, int], rows: Sequence[Row]) -> Row:
    """The titles as if each had the unit of its first row, and as if the columns of units had no title."""
    units = [_first_filled(rows, positions[i]) if i in positions else "" for i in range(len(titles))]
    return ["" if i in positions.values() else title for i, title in enumerate(fold_units(titles, units))]


def _first_filled(rows: Sequence[Row], position: int) -> str:
    return next((row[position].strip() for row in rows if position < len(row) and row[position].strip()), "")
