"""Hints about what a log says and a run does not use, where that could change its results."""

import re
from collections.abc import Iterator, Sequence

from hfctab._base.kernel import kernel
from hfctab._base.units import STANDARD_ATMOSPHERE
from hfctab._batch.candidates import Standing, candidates_in
from hfctab._batch.columns import is_gauge
from hfctab._batch.header import Header
from hfctab._batch.table import Row
from hfctab._batch.titles import INPUT_CALLED, is_unit, split_title, words_of
from hfctab._eos.catalog import fluid_name

_SAYS_GAUGE = re.compile(r"\b(gauge|gage|überdruck|psig|barg)\b", re.IGNORECASE)
_BAROMETER = re.compile(r"baro|amb|atm|luft|hPa", re.IGNORECASE)
_LIKE_DEGREES = re.compile(r".*[^A-Z][CF]")
_REFRIGERANT = re.compile(r"\s*(refrigerant|fluid|kältemittel)\s*", re.IGNORECASE)


def overlooked(header: Header, head: Sequence[Row], fluid: str) -> Iterator[str]:
    """`head` has the file's first rows, and `fluid` is the name of the fluid that is computed."""
    yield from _gauge_hints(header, head)
    yield from _column_hints(header)
    for position, title in enumerate(header.titles):
        if _REFRIGERANT.fullmatch(title):
            cells = dict.fromkeys(row[position].strip() for row in head[header.data_start :] if position < len(row))
            if others := [cell for cell in cells if cell and not _is_called(cell, fluid)]:
                yield f"warning: the log names {', '.join(others[:4])}, but every row was computed as {fluid}"


def _gauge_hints(header: Header, head: Sequence[Row]) -> Iterator[str]:
    absolute = [each for each in header.inputs.columns if each.name == "p" and not each.unit.offset]
    remarks = [row for row in head if any(map(str.strip, row))][: header.title_rows]
    if absolute and any(_SAYS_GAUGE.search(cell) for row in remarks for cell in row):
        yield "hint: a remark above the header speaks of gauge pressures, but they were read as absolute; see --unit"
    elif any(split_title("p", each.title)[1].strip("[]() ").lower() == each.unit.label == "psi" for each in absolute):
        yield "hint: psi is read as absolute; for the readings of a gauge, say --unit p=psig"


def _column_hints(header: Header) -> Iterator[str]:
    inputs = header.inputs
    if "atmosphere" not in inputs.of_rig and any(
        is_gauge(each.name, each.unit) and each.unit.offset == STANDARD_ATMOSPHERE for each in inputs.columns
    ):
        for each in candidates_in(header.titles, {}):
            if each.name == "p" and each.standing is Standing.ELSEWHERE and _BAROMETER.search(each.title):
                yield f"hint: if {each.title.strip()!r} is a barometer, --atmosphere {each.position + 1} uses it"
    if all(len(point.inputs) == 1 for point in inputs.points):
        yield from _unread_temperatures(header.titles)
    names = {point.name.lower() for point in inputs.points}
    if "mass_flow" not in inputs.of_rig and len(names & {"suction", "discharge", "liquid"}) > 1:
        for position, title in enumerate(header.titles):
            if is_unit("mass_flow", split_title("mass_flow", title)[1]):
                yield f"hint: if {title.strip()!r} is of the refrigerant, --mass-flow {position + 1} adds capacities"


def _unread_temperatures(titles: Row) -> Iterator[str]:
    """A pressure may seem to be alone only because the unit of its temperature cannot be read."""
    for position, title in enumerate(titles):
        label, unit = split_title("T", title)
        is_named = any(word != "t" and INPUT_CALLED.get(word) == "T" for word in words_of(label))
        if (is_named or _LIKE_DEGREES.fullmatch(unit)) and not is_unit("T", unit):
            options = f"--column T={position + 1} --unit T=degC"
            yield f"hint: the unit of {title.strip()!r} is unknown; to use that column, say it like {options}"


def _is_called(text: str, fluid: str) -> bool:
    try:
        return fluid_name(text) == fluid
    except ValueError:
        key = kernel.fluid_key(text)
        return kernel.fluid_key(fluid) in (key, f"r{key}")
