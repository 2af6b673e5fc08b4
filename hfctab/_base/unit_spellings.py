"""Read a unit as people spell it.

Common units come from the table in units.py, because loading pint takes longer than a whole query may. pint reads
every other unit.
"""

import functools
import itertools
import math
import re
import unicodedata
from typing import Any

from hfctab._base.units import SCALES, STANDARD_ATMOSPHERE, System, Unit, listed_unit, output_unit, quantity_of

# Other spellings are listed as `_key` leaves them.
_ALIASES = {
    **dict.fromkeys(["c", "celsius", "degcelsius", "oc", "gradc"], "degc"),
    **dict.fromkeys(["f", "fahrenheit", "degfahrenheit", "of"], "degf"),
    **dict.fromkeys(["r", "rankine"], "degr"),
    **dict.fromkeys(["kelvin", "degk"], "k"),
    **dict.fromkeys(["-", "1"], ""),
    **dict.fromkeys(["percent", "pct", "wt%"], "%"),
    **dict.fromkeys(["j/kgdegc", "j/kgc"], "j/kgk"),
    **dict.fromkeys(["kj/kgdegc", "kj/kgc"], "kj/kgk"),
    **dict.fromkeys(["btu/lbr", "btu/lbf", "btu/lbdegf"], "btu/lbdegr"),
    **dict.fromkeys(["kcal/kgdegc", "kcal/kgc"], "kcal/kgk"),
    **dict.fromkeys(["microns", "umhg", "\N{GREEK SMALL LETTER MU}mhg"], "micron"),
    **dict.fromkeys(["tons", "tr", "rt"], "ton"),
    "mbh": "kbtu/h",
    "btuh": "btu/h",
}

# What follows a unit of pressure says where it counts from. The e is for "effective", and the ü for "Überdruck".
_GAUGE_MARKS = ("g", "gauge", "gage", "ü", "rel", "e", "eff")
_ABSOLUTE_MARKS = ("a", "abs", "absolute")
_VACUUM_MARKS = ("v", "vac", "vacuum")

# A service gauge shows a vacuum in these units, so a negative number in one of them counts from the atmosphere.
_MERCURY = ("inHg", "cmHg", "mmHg")

# These stand for the degree sign: its look-alikes, its escapes in HTML, Python and LaTeX, and the marks that a
# program leaves of a character that it cannot write.
_DEGREE_STAND_IN = re.compile(
    r"(\N{RING ABOVE}|\N{RING OPERATOR}|\N{SUPERSCRIPT ZERO}|\N{HALFWIDTH KATAKANA SEMI-VOICED SOUND MARK}|"
    r"&deg;|&#176;|\\xb0|\\u00b0|\$?\^\{?\\circ\}?\$?|[?\N{REPLACEMENT CHARACTER}]{1,2})(?= ?[CFKR]\b)"
)

# A file that was written in one of the first encodings may have been opened in one of the second, and saved again.
_WRITTEN_IN = ("utf-8", "cp1252", "cp850", "mac-roman")
_OPENED_IN = ("cp1252", "cp1251", "cp850", "mac-roman", "cp932", "gbk", "cp949", "cp950")

_PINT_FACTOR = r"\(*[^\W\d]+(?:(?:\^|\*\*)?-?\d)?\)*"
_PINT_UNIT = re.compile(rf"{_PINT_FACTOR}(?:(?: *[*/] *| +){_PINT_FACTOR}){{0,6}}")


@functools.cache
def _mangled_degrees() -> dict[str, str]:
    """Each unit in degrees by what it becomes in a wrong encoding, the longest first."""
    units: dict[str, str] = {}
    for unit in ("°C", "°F", "°K", "° C", "° F"):
        forms = {unit.encode(written).decode(opened, "replace") for written in _WRITTEN_IN for opened in _OPENED_IN}
        forms |= {form.encode().decode("cp1252", "replace") for form in forms}  # It may have happened twice.
        units |= {form: unit for form in forms if form.endswith(unit[-1])}
    # These encodings make one character of the sign and its letter.
    for unit, opened in itertools.product(("°C", "°F"), ("gbk", "cp950")):
        units[unit.encode("cp1252").decode(opened)] = unit
    return dict(sorted(units.items(), key=lambda item: -len(item[0])))


def _with_degree_sign(text: str) -> str:
    """A unit with its degree sign restored."""
    if not text.replace("°", "").isascii():
        mangled = next((form for form in _mangled_degrees() if form in text), None)
        text = text.replace(mangled, _mangled_degrees()[mangled]) if mangled else text
    return _DEGREE_STAND_IN.sub("°", text.replace("º", "°"))


@functools.lru_cache(maxsize=1024)
def _key(text: str) -> str:
    """One spelling for `kJ/(kg K)`, `kJ/kg/K` and `KJ/kg-K`, or for `°C` and `deg C`."""
    text = unicodedata.normalize("NFKC", _with_degree_sign(text)).lower().replace("°", "deg")
    text = re.sub(r"degrees?", "deg", text).replace("lbm", "lb").replace("lbs", "lb").replace("/hr", "/h")
    text = re.sub(r"k(gf|p) ?/ ?cm|^ksc", lambda match: "kg/cm2" if match[0] == "ksc" else "kg/cm", text)
    text = re.sub(r"""("|''|\N{PRIME}{2}|inch(es)?)( of)? ?hg""", "inhg", text)
    top, slash, bottom = re.sub(r"[\s()\[\]*^·⋅._,]", "", text).partition("/")
    key = top + slash + re.sub("[/-]", "", bottom)
    return _ALIASES.get(key, key)


def input_quantity(name: str) -> str:
    # The speed of sound is never an input: there, w is the mass fraction of refrigerant in oil.
    return "fraction" if name == "w" else quantity_of(name)


def common_unit(name: str, text: str, atmosphere: float = STANDARD_ATMOSPHERE, negative: bool = False) -> Unit | None:
    """The unit `text` of the input `name` if the table has it, in any letter case.

    `negative` says that the unit goes with a number below zero, which changes the meaning of inches of mercury.
    """
    quantity, key = input_quantity(name), _key(text)
    labels = _labels_by_key(quantity)
    if quantity != "pressure":
        return listed_unit(quantity, labels[key]) if key in labels else None
    if text.strip().startswith("mPa"):
        raise ValueError("mPa is a millipascal: write MPa for megapascals")
    if key in labels:
        return _pressure_unit(labels[key], "", atmosphere, negative)
    for mark in (*_GAUGE_MARKS, *_ABSOLUTE_MARKS, *_VACUUM_MARKS):
        if key.endswith(mark) and (label := labels.get(key.removesuffix(mark))) and label != "psia":
            # A lone V marks a vacuum only after mercury: in a header, Pav is an average pressure.
            return _pressure_unit(label, mark, atmosphere, negative) if mark != "v" or label in _MERCURY else None
    return None


@functools.cache
def _labels_by_key(quantity: str) -> dict[str, str]:
    return {_key(label): label for label in SCALES[quantity]}


def _pressure_unit(label: str, mark: str, atmosphere: float, negative: bool) -> Unit:
    """A unit of pressure that counts from zero, upward from the atmosphere, or downward from it."""
    scale = SCALES["pressure"][label]
    # People write one and the same vacuum as -10inHg, as 10inHgV, and with both signs of it, as -10inHgV.
    is_signed_vacuum = negative and (mark in _VACUUM_MARKS or (not mark and label in _MERCURY))
    if mark in _GAUGE_MARKS or is_signed_vacuum:
        return Unit(label + "g", scale, atmosphere)
    if mark in _VACUUM_MARKS:
        return Unit(label + "V", -scale, atmosphere)
    return Unit(label, scale)


def may_mean_vacuum(name: str, text: str) -> bool:
    """Whether a unit is read as absolute, though a service gauge shows it as a vacuum. A barometer's never does."""
    return name != "atmosphere" and _key(text) in ("inhg", "cmhg")


@functools.cache
def _registry() -> Any:
    try:
        import pint

        return pint.UnitRegistry()
    except Exception as error:  # A pint that does not suit its own dependencies fails in many ways.
        raise ImportError(f"this unit needs pint, which cannot be loaded ({error}); install pint again") from error


def _for_pint(text: str) -> str:
    """pint needs its powers marked, and its plain calorie and Btu are not those of the International Table."""
    text = re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", text)
    return re.sub(r"\b((?:[kMG]|kilo)?)(cal|Btu)(?:ories?)?\b", r"\1\2_it", text)


@functools.lru_cache(maxsize=64)
def _pint_unit(quantity: str, text: str) -> Unit | None:
    # pint evaluates arithmetic, so it is given only products of names with one-digit powers.
    plain = unicodedata.normalize("NFKC", text).strip()
    if len(plain) > 60 or not _PINT_UNIT.fullmatch(plain):
        return None
    source, target = _for_pint(plain), _for_pint(output_unit(quantity).label)
    registry = _registry()
    try:
        zero, one = (float(registry.Quantity(value, source).m_as(target)) for value in (0.0, 1.0))
    except Exception:  # pint's parser raises errors of many unrelated kinds for text that is not a unit.
        return None
    if not math.isfinite(one - zero) or one <= zero:
        return None
    return Unit(text.strip(), one - zero, zero if quantity == "temperature" else 0.0)


def parse_unit(name: str, text: str, atmosphere: float = STANDARD_ATMOSPHERE, negative: bool = False) -> Unit:
    """The unit `text` of the input `name`. No text means SI, and `negative` is as for `common_unit`."""
    quantity = input_quantity(name)
    if not text.strip():
        return output_unit(quantity, System.si)
    unit = common_unit(name, text, atmosphere, negative)
    if unit is None and quantity not in ("fraction", "number"):
        unit = _pint_unit(quantity, text)
    if unit is None:
        known = [label for label in SCALES[quantity] if label]
        known += ["psig", "barg"] if quantity == "pressure" else []
        raise ValueError(f"{text.strip()!r} is not a unit of {quantity}; try {', '.join(known)}")
    return unit
