"""Values as people type them, such as `p=12bar`, and hints about a unit that was probably left out."""

import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence

from hfctab._base.unit_spellings import input_quantity, may_mean_vacuum, parse_unit
from hfctab._base.units import STANDARD_ATMOSPHERE, System, Unit, printed_unit

_NUMBER = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*?)\s*", re.DOTALL)

# The pressure of the air around a gauge lies within these limits, in Pa.
LOWEST_ATMOSPHERE, HIGHEST_ATMOSPHERE = 1e4, 1e6

# A shell splits `p=10 inHg vac` into three arguments, of which these can be the last.
_LAST_WORDS = ("vac", "vacuum", "abs", "absolute", "gauge", "gage")


def split_value(text: str) -> tuple[float, str]:
    """The number and the unit text of `12bar`."""
    match = _NUMBER.fullmatch(text.replace("\N{MINUS SIGN}", "-"))
    if not match or not math.isfinite(float(match[1])):
        raise ValueError("expected a number with an optional unit, such as 12bar")
    if re.match(r"[,.\d]", match[2]) and not match[2].startswith("1/"):
        raise ValueError("write the number with a decimal point and no thousands separator")
    return float(match[1]), match[2]


def unit_of_numbers(name: str, text: str, numbers: Sequence[float], atmosphere: float) -> Unit:
    """The unit `text` of some typed numbers. It warns if they are read as absolute but may be a vacuum."""
    unit = parse_unit(name, text, atmosphere, negative=min(numbers) < 0)
    if may_mean_vacuum(name, text) and min(numbers) >= 0:
        typed = f"{numbers[0]:g}{unit.label}"
        message = f"{typed} is read as an absolute pressure; for a gauge's vacuum, write {typed}V or -{typed}"
        warnings.warn(message, stacklevel=2)
    return unit


def parse_quantity(name: str, text: str, atmosphere: float = STANDARD_ATMOSPHERE) -> float:
    """The SI value of `text`, such as `12bar`, for the input `name`. A bare number is SI."""
    number, unit = split_value(text)
    return float(unit_of_numbers(name, unit, [number], atmosphere).to_si(number))


def parse_value(name: str, text: str, atmosphere: float = STANDARD_ATMOSPHERE) -> float:
    """The same as `parse_quantity`, but an error quotes the argument as `p=12bar`."""
    try:
        return parse_quantity(name, text, atmosphere)
    except ValueError as error:
        raise ValueError(f"{name}={' '.join(text.split())}: {error}") from None


def flag_of(name: str) -> str:
    """The option that gives a value, such as `--p-max` for `p_max`."""
    return f"--{name.replace('_', '-')}"


def parse_option(name: str, text: str, atmosphere: float = STANDARD_ATMOSPHERE) -> float:
    """The same as `parse_quantity`, but an error quotes the argument as `--p-max 12bar`."""
    try:
        return parse_quantity(name, text, atmosphere)
    except ValueError as error:
        raise ValueError(f"{flag_of(name)} {' '.join(text.split())}: {error}") from None


def parse_atmosphere(text: str) -> float:
    """The value of --atmosphere in Pa."""
    pressure = parse_option("atmosphere", text, atmosphere=math.nan)
    if not LOWEST_ATMOSPHERE <= pressure <= HIGHEST_ATMOSPHERE:
        raise ValueError(f"--atmosphere {text}: expected an absolute 10 kPa to 1 MPa, such as 84kPa")
    return pressure


def continues_value(text: str, argument: str) -> bool:
    """Whether an argument is the rest of the value `text`, as `bar` is after `p=12`."""
    match = _NUMBER.fullmatch(re.split("[,:]", text)[-1])  # A list or a range has its unit at the end.
    return "=" not in argument and match is not None and (not match[2] or argument.lower() in _LAST_WORDS)


def split_assignments(arguments: Iterable[str], names: Sequence[str]) -> dict[str, str]:
    """The text after each `name=`. Names match in any letter case; `p=12 bar` may be two arguments."""
    spelling = {name.lower(): name for name in names}
    texts: dict[str, str] = {}
    for argument in arguments:
        typed, equals, text = argument.partition("=")
        last = next(reversed(texts), None)
        if last and continues_value(texts[last], argument):
            texts[last] += " " + argument
        elif not equals:
            raise ValueError(f"expected name=value, such as p=12bar, not {argument!r}")
        elif (name := spelling.get(typed.strip().lower())) is None:
            raise ValueError(f"{typed!r} is not an input; choose from {', '.join(names)}")
        elif name in texts:
            raise ValueError(f"{name} is given twice")
        else:
            texts[name] = text
    return texts


def parse_assignments(
    arguments: Iterable[str], names: Sequence[str], atmosphere: float = STANDARD_ATMOSPHERE
) -> dict[str, float]:
    """SI values, in the order typed, of arguments such as `p=12bar` whose names are among `names`."""
    texts = split_assignments(arguments, names)
    return {name: parse_value(name, text, atmosphere) for name, text in texts.items()}


# A bare value between these limits, ends excluded, was probably meant in one of these units.
_SLIPS = {
    "pressure": (0.0, 1e4, ("bar", "kPa", "psig")),
    "temperature": (-math.inf, 135.0, ("degC", "degF")),
    "specific energy": (0.0, 1e3, ("kJ/kg", "Btu/lb")),
    "specific entropy": (0.0, 10.0, ("kJ/kg/K",)),
    "fraction": (1.0, 100.5, ("%",)),
    "heat flow": (0.0, 50.0, ("kW", "ton")),
    "mass flow": (1.0, math.inf, ("g/s", "kg/h", "lb/h")),
}

# Someone who works in US units probably meant one of these by a bare number.
_US_UNITS = {
    "pressure": ("psig", "psia"),
    "temperature": ("degF",),
    "temperature difference": ("degF",),
    "density": ("lb/ft3",),
    "specific energy": ("Btu/lb",),
    "specific entropy": ("Btu/lb/R",),
    "heat flow": ("Btu/h", "ton"),
    "mass flow": ("lb/h", "lb/min"),
}
_US_LABEL = re.compile("psi|inHg|degF|degR|Btu|lb|ton")


def is_us_unit(unit: Unit) -> bool:
    return bool(_US_LABEL.search(unit.label))


def likely_units(name: str, value: float, beside_us_units: bool = False) -> tuple[str, ...]:
    """The units that a bare `value` was probably meant in. There are none if it is plausible as SI."""
    quantity = input_quantity(name)
    if beside_us_units and quantity in _US_UNITS and (value or quantity == "temperature"):
        return _US_UNITS[quantity]
    low, high, labels = _SLIPS.get(quantity, (0.0, 0.0, ()))
    return labels if low < value < high else ()


def hint_about(texts: Mapping[str, str], system: System = System.si, as_options: bool = False) -> str:
    """One line about the values that look like unit slips (`p=12`, `T=25`), or an empty string.

    Beside `--units ip` or a value in US units, every bare number that needs a unit looks like one.
    """
    values = {name: split_value(text) for name, text in texts.items()}
    stated = {name: parse_unit(name, unit, negative=number < 0) for name, (number, unit) in values.items() if unit}
    for name, own_unit in stated.items():
        number, _ = values[name]
        if input_quantity(name) == "pressure" and own_unit.to_si(number) < 0:
            return f"an absolute pressure is never negative; a gauge's is written like {number:g}psig or {number:g}barg"
    beside_us_units = system == System.ip or any(map(is_us_unit, stated.values()))
    hints = []
    for name, (number, unit) in values.items():
        if not unit and (labels := likely_units(name, number, beside_us_units)):
            typed = (f"{flag_of(name)} " if as_options else f"{name}=") + texts[name].strip()
            reading = _us_reading(name, number) if beside_us_units else ""
            hints.append(" or ".join(typed + label for label in labels) + reading)
    return f"a bare number is SI: did you mean {', and '.join(hints)}?" if hints else ""


def _us_reading(name: str, value: float) -> str:
    """A remark on what an SI value comes to in US units."""
    si, us = (printed_unit(input_quantity(name), system) for system in (System.si, System.ip))
    return f" ({value:g} {si.label} is {us.from_si(value):.4g} {us.label})" if si.label else ""


def slip_hint(arguments: Iterable[str], names: Sequence[str], system: System = System.si) -> str:
    """The same as `hint_about`, for arguments such as `p=12`."""
    return hint_about(split_assignments(arguments, names), system)
