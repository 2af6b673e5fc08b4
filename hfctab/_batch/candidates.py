"""The columns of a header that could be inputs, and how sure each is."""

import re
from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from hfctab._batch.places import FILLERS, Place, is_elsewhere, names_a_part, place_of
from hfctab._batch.table import Row
from hfctab._batch.titles import INPUT_CALLED, is_numeric, is_unit, own_unit, split_title, words_of

# `t [s]` is a time, `P [kW]` a power, `Q [W]` a heat flow and `U [V]` a voltage.
_OTHER_QUANTITY = re.compile(r"m?s|sec|min|h|hr|[kM]?W|[mk]?V|k?VAr?|hp|k?Btu/hr?", re.IGNORECASE)
_BAROMETER_UNIT = re.compile(r"hPa|mbar|atm|(in|mm) ?Hg", re.IGNORECASE)
_INTERNAL_ENERGY = re.compile("internal.energy", re.IGNORECASE)  # No other input's name has two words.
_HUMIDITY = re.compile(r"humidity|feuchte|\brh\b", re.IGNORECASE)


class Standing(Enum):
    """How sure it is that a column holds an input, from the surest to the least sure."""

    CHOSEN = auto()  # The user has named the column.
    SURE = auto()  # Its title names the input, and is plain or has a unit.
    UNKNOWN_UNIT = auto()  # Its title names the input, and has a unit that is not a common one of that.
    DOUBTFUL = auto()  # Its title has only the unit of the input, as `Suction line [degC]` does, or has no unit.
    ELSEWHERE = auto()  # It is of something other than the refrigerant's state, such as a room or a set point.


class Candidate(NamedTuple):
    name: str
    position: int
    title: str
    place: Place
    standing: Standing

    @property
    def has_unit(self) -> bool:
        return is_unit(self.name, split_title(self.name, self.title)[1])


def candidates_in(titles: Row, stated_units: Mapping[str, str]) -> list[Candidate]:
    found = [each for position, title in enumerate(titles) for each in _readings(position, title, stated_units)]
    return [each._replace(standing=_among_others(each, found, titles, stated_units)) for each in found]


def chosen(name: str, position: int, titles: Row) -> Candidate:
    return Candidate(name, position, titles[position], _place(name, _words(name, titles[position])), Standing.CHOSEN)


def _words(name: str, title: str) -> list[str]:
    """The words of a title without its unit. `Tsuc` is two of them, as `T_suc` is."""
    label = split_title(name, title)[0]
    if own_unit(name, label):
        label = split_title(name, label)[0]
    words = words_of(_INTERNAL_ENERGY.sub("internalenergy", label))
    if words and words[0][0] == name.lower() and names_a_part(place_of([words[0][1:]])):
        return [words[0][0], words[0][1:], *words[1:]]
    return words


def _place(name: str, words: list[str]) -> Place:
    return place_of([word for word in words if INPUT_CALLED.get(word) != name], is_of_pressure=name == "p")


def _readings(position: int, title: str, stated_units: Mapping[str, str]) -> Iterator[Candidate]:
    """Each input that one title could be."""
    if is_numeric(title):
        return
    mentioned = map(INPUT_CALLED.get, words_of(_INTERNAL_ENERGY.sub("internalenergy", title[:200])))
    for name in dict.fromkeys(filter(None, ["p", "T", *mentioned])):
        unit, words = split_title(name, title)[1], _words(name, title)
        has_unit, is_named = is_unit(name, unit), name in map(INPUT_CALLED.get, words)
        place = _place(name, words)
        if INPUT_CALLED.get("".join(word for word in words if word not in FILLERS)) == name:
            if _is_of_other_quantity(unit):
                continue
            is_known = has_unit or not unit.strip(" -1") or name in stated_units
            standing = Standing.SURE if is_known else Standing.UNKNOWN_UNIT
        elif is_named and (has_unit or (name in stated_units and not unit)):
            standing = Standing.SURE
        elif name in ("p", "T") and is_named and unit and names_a_part(place) and not _is_of_other_quantity(unit):
            standing = Standing.SURE if name in stated_units else Standing.UNKNOWN_UNIT
        elif name in ("p", "T") and (has_unit or (is_named and not unit)):
            standing = Standing.DOUBTFUL
        else:
            continue
        yield Candidate(name, position, title, place, Standing.ELSEWHERE if is_elsewhere(words) else standing)


def _is_of_other_quantity(unit: str) -> bool:
    return bool(_OTHER_QUANTITY.fullmatch(unit.strip()))


def _among_others(
    candidate: Candidate, found: list[Candidate], titles: Row, stated_units: Mapping[str, str]
) -> Standing:
    """A plain title can lose its standing by what stands beside it."""
    if candidate.standing is not Standing.SURE or candidate.place:
        return candidate.standing
    others = [each for each in found if each is not candidate and each.standing is not Standing.ELSEWHERE]
    unit = split_title(candidate.name, candidate.title)[1].strip("[]() ")

    # Beside another pressure, `Pressure [hPa]` is a barometer.
    if candidate.name == "p" and _BAROMETER_UNIT.fullmatch(unit) and any(each.name == "p" for each in others):
        return Standing.ELSEWHERE

    # A plain temperature is the air's if it goes with a humidity, and with no other plain input.
    is_only_plain_one = bool(others) and all(each.place for each in others)
    if candidate.name == "T" and is_only_plain_one and any(map(_HUMIDITY.search, titles)):
        return Standing.ELSEWHERE

    # Where other titles say more than a symbol, a bare `t` may be the time.
    is_bare_t = candidate.title.strip() == "t" and "T" not in stated_units
    if is_bare_t and any(each.title.strip() != each.name for each in others):
        return Standing.DOUBTFUL
    return Standing.SURE
