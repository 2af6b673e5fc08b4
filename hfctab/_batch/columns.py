"""An input of the calculation: a column, found by its title or its number, with its unit; or a constant."""

from typing import NamedTuple

from hfctab._base.typed_values import parse_value, split_value
from hfctab._base.unit_spellings import may_mean_vacuum, parse_unit
from hfctab._base.units import Unit, quantity_of
from hfctab._batch.places import GAUGE_WORDS
from hfctab._batch.table import Row
from hfctab._batch.titles import is_numeric, is_same_unit, is_unit, own_unit, split_title, words_of


class InputColumn(NamedTuple):
    name: str
    position: int
    title: str
    unit: Unit
    unit_is_stated: bool
    unit_below_zero: Unit | None = None  # Inches of mercury have one: a negative number in them is a vacuum.
    may_mean_vacuum: bool = False


class Constant(NamedTuple):
    name: str
    text: str
    value: float
    unit: Unit
    unit_is_stated: bool


Input = InputColumn | Constant


class Point(NamedTuple):
    """A place of the rig, with an input pair or with a pressure alone."""

    name: str
    inputs: list[Input]
    phase: str | None

    @property
    def input_names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.inputs)

    @property
    def finds_its_phase(self) -> bool:
        """Whether p and T alone decide the phase, so that a small error can change it."""
        return set(self.input_names) == {"p", "T"} and not self.phase


def is_gauge(name: str, unit: Unit) -> bool:
    return quantity_of(name) == "pressure" and unit.offset != 0


def constant(name: str, text: str, atmosphere: float) -> Constant:
    value = parse_value(name, text, atmosphere)
    number, unit = split_value(text)
    return Constant(name, text, value, parse_unit(name, unit, atmosphere, number < 0), bool(unit))


def position_of(name: str, wanted: str, titles: Row) -> int | None:
    """The column that has the title `wanted`, with or without its unit, or else has that number."""
    key = wanted.lower().split()
    for spellings in (titles, [split_title(name, title)[0] for title in titles]):
        matches = [i for i, title in enumerate(spellings) if title.lower().split() == key]
        if len(matches) > 1:
            matches = [i for i in matches if spellings[i].strip() == wanted] or matches
        if len(matches) > 1:
            numbers = " or ".join(f"{name}={match + 1}" for match in matches[:6])
            raise ValueError(f"several columns are called {wanted!r}: give the number of one, as {numbers}")
        if matches:
            return matches[0]
    return int(wanted) - 1 if wanted.isdecimal() and 1 <= int(wanted) <= len(titles) else None


def reference_to(name: str, position: int, titles: Row) -> str:
    """How a command line names a column: by its title without the unit if that is plain and unique, else by number."""
    label = " ".join(split_title(name, titles[position])[0].split())
    try:
        is_fit = label[:1].isalpha() and not set(label) & set(",=:") and position_of(name, label, titles) == position
    except ValueError:
        is_fit = False
    return label if is_fit else str(position + 1)


def input_column(name: str, position: int, title: str, stated_unit: str | None, atmosphere: float) -> InputColumn:
    """The column with its unit, which is the title's unless the user has stated one."""
    label, text = split_title(name, title)
    if stated_unit is not None:
        text, unit = stated_unit, parse_unit(name, stated_unit, atmosphere)
    else:
        try:
            unit = parse_unit(name, text, atmosphere)
        except ValueError as error:
            raise ValueError(f"column {title!r}: {error} (or state it with --unit {name}=...)") from None
        if text and (own := own_unit(name, label)) and not is_same_unit(name, own, text):
            raise ValueError(f"the two units of column {title!r} disagree: say which holds, with --unit {name}=...")
        if name == "p" and not unit.offset and GAUGE_WORDS & set(words_of(label)):
            raise ValueError(f"column {title!r} may hold gauge pressures: say which, like --unit p=barg or p=bara")
    if name == "atmosphere" and unit.offset:
        raise ValueError(f"column {title!r} holds gauge pressures, but the atmosphere must be absolute")
    below_zero = parse_unit(name, text, atmosphere, negative=True) if name == "p" else unit
    is_stated = stated_unit is not None or bool(text.strip())
    return InputColumn(
        name, position, title, unit, is_stated, None if below_zero == unit else below_zero, may_mean_vacuum(name, text)
    )


def restates_unit(column: InputColumn, cell: str, atmosphere: float) -> bool:
    """Whether a cell among the data gives `column` another unit, as part of its title or in a row of units."""
    if cell == column.title or is_numeric(cell):
        return False
    label, text = split_title(column.name, cell)
    if is_unit(column.name, cell):
        text = cell
    elif words_of(label) != words_of(split_title(column.name, column.title)[0]):
        return False
    return is_unit(column.name, text) and parse_unit(column.name, text, atmosphere)[1:] != column.unit[1:]
