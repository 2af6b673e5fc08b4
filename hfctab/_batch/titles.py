"""Read the title of a column: its words, the input that they name, and its unit, which may stand in a row below."""

import functools
import re

from hfctab._base.names import INPUTS
from hfctab._base.unit_spellings import common_unit
from hfctab._batch.table import Row

_SPELLINGS = {
    "p": "p pressure pressures press pres druck pression",
    "T": "t temperature temperatures temp temps temperatur température",
    "h": "h enthalpy enthalpie",
    "s": "s entropy entropie",
    "rho": "rho \N{GREEK SMALL LETTER RHO} density dichte",
    "u": "u internalenergy",
    "q": "q quality",
}
INPUT_CALLED = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_BRACKETS = re.compile(r"([^(\[{]*)[(\[{](.*)[)\]}]([^)\]}]*)", re.DOTALL)
_SUBSCRIPT = re.compile(r"(?<=[_^])(\\[a-z]+)?(\{(?:[^{}]|\{[^{}]*\})*\}|\([^()]*\))")
_QUOTED = re.compile(r"""(['"`])(.*)\1|\N{LEFT SINGLE QUOTATION MARK}(.*)\N{RIGHT SINGLE QUOTATION MARK}""", re.DOTALL)
_NUMERIC = re.compile(r"\s*'?[-+\N{MINUS SIGN}]?[.,]?\d[\d.,'\s]*(?:[eE][-+]?\d+)?(?:[%°A-Za-z][^;\t|,_\[]*)?")


def is_numeric(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMERIC.fullmatch(cell))


def _unquoted(cell: str) -> str:
    """A cell without its padding, and without quotes of a kind that CSV does not know."""
    quoted = _QUOTED.fullmatch(cell.strip())
    return (quoted[2] or quoted[3] or "").strip() if quoted else cell.strip()


def is_unit(name: str, text: str) -> bool:
    try:
        return bool(text.strip(" []()-1")) and common_unit(name, text) is not None
    except ValueError:
        return True  # It is a unit, but one that `parse_unit` will refuse with its reason.


def is_units_row(row: Row, titles: Row) -> bool:
    row = list(map(_unquoted, row))
    if row and all(re.fullmatch(r"[-\s()\[\]]*", cell) for cell in row):
        return True  # The row says "no unit" throughout, or is a rule under the header.
    if any(is_numeric(cell) and cell.strip() != "1" and "/" not in cell for cell in row):
        return False
    if sum(any(is_unit(name, cell) for name in INPUTS) for cell in row) > 1:
        return True
    return any(
        word in INPUT_CALLED and is_unit(INPUT_CALLED[word], cell)
        for title, cell in zip(titles, row, strict=False)
        for word in words_of(title)
    )


def fold_units(titles: Row, units: Row) -> Row:
    """`p` above `bar` becomes `p [bar]`. A title that has another unit gets both, and is refused if it is an input."""
    folded = list(titles)
    for i, (title, cell) in enumerate(zip(titles, units, strict=False)):
        unit = _unquoted(cell)
        if unit[:1] in "[(" and unit[-1:] in "])":
            unit = unit[1:-1]
        if unit.strip("-") and not any(is_same_unit(name, split_title(name, title)[1], unit) for name in INPUTS):
            folded[i] = f"{_unquoted(title)} [{unit}]"
    return folded


def is_same_unit(name: str, first: str, second: str) -> bool:
    try:
        return is_unit(name, first) and common_unit(name, first) == common_unit(name, second)
    except ValueError:
        return first == second


def own_unit(name: str, label: str) -> str:
    """A unit that is still in a label once the title's last unit is off, as in `p_bar` above a row that says psig."""
    text = split_title(name, label)[1]
    return text if _can_only_be_a_unit(name, text) else ""


def _can_only_be_a_unit(name: str, text: str) -> bool:
    """A single letter or `atm` may be more: `T_c` is a condensing temperature, and `p_atm` is the atmosphere."""
    return is_unit(name, text) and len(text) > 1 and text.lower() != "atm"


def words_of(text: str) -> list[str]:
    """The words in lower case. `SuctionTemp` is two of them, and so is the German `Saugdruck`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<![Üü]ber)(?=druck\b)|(?=temperatur\b)", " ", text)
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


@functools.lru_cache(maxsize=4096)
def split_title(name: str, title: str) -> tuple[str, str]:
    """The label and the unit text of `p [bar]`, `T_degC` or `h in kJ/kg`, as a title for input `name`."""
    title = _unquoted(title.strip().lstrip("#")[:200])
    without_subscripts = _SUBSCRIPT.sub(lambda match: _hidden(name, match[0]), title)
    for gap in re.finditer(r"\s+in\s+|[\s_,/:.-]+|(?=[(\[°℃℉%])", without_subscripts):
        label, unit = title[: gap.start()], title[gap.end() :]
        if unit[:1].isdigit():
            continue  # Rows of data are tried as titles too, and this passes over their numbers quickly.
        if re.search(r"[(\[][^)\]]*$", label):
            continue  # The unit of `p [100 kPa]` is not kPa.
        unit = re.sub(r"_per_|(?<=[a-zA-Z])_(?=kg|lb|m3|ft3)", "/", unit)
        if label and is_unit(name, unit) and not _SUBSCRIPT.match(title, gap.end()):
            return label, unit
    if match := _BRACKETS.fullmatch(without_subscripts):
        return f"{title[: match.end(1)]} {title[match.start(3) :]}", title[match.start(2) : match.end(2)]
    return title, ""


def _hidden(name: str, subscript: str) -> str:
    """Letters in place of a subscript, so that the brackets of `p_{evap}` are not taken for those of a unit."""
    return subscript if _can_only_be_a_unit(name, subscript[1:-1]) else "x" * len(subscript)
