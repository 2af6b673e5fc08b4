"""The SI unit of each output, as text. units.py converts to and from the units that people type."""

from collections import Counter

from hfctab._base.names import DERIVATIVES, NAMED_OUTPUTS, PER_COMPONENT, check_output


def si_unit(name: str) -> str:
    """The unit of any output as pint reads it, such as 'J/(kg*K)'. It is empty for a pure number."""
    check_output(name)
    if name in DERIVATIVES:
        of, by, _ = DERIVATIVES[name]
        return f"({si_unit(of) or '1'})/({si_unit(by) or '1'})"
    return NAMED_OUTPUTS[name].unit


def plain_unit(name: str) -> str:
    """The unit of an output that is no derivative, as people write it, such as 'J/(kg K)'."""
    return NAMED_OUTPUTS[name].unit.replace("**", "").replace("*", " ")


def output_sentence(name: str) -> str:
    """What an output that is no derivative means, as a sentence that ends with its unit."""
    each = ", for each component" if name in PER_COMPONENT else ""
    unit = f", in {plain_unit(name)}" if NAMED_OUTPUTS[name].unit else ""
    return f"The {NAMED_OUTPUTS[name].meaning}{each}{unit}."


def _powers(unit: str) -> Counter[str]:
    """The power of each symbol in a unit of kernel/codes.h, which is a product or one product over another."""
    powers: Counter[str] = Counter()
    for product, sign in zip(unit.replace("**", "^").split("/"), (1, -1), strict=False):
        for factor in product.strip("()").split("*"):
            symbol, _, power = factor.partition("^")
            if symbol not in ("", "1"):
                powers[symbol] += sign * int(power or 1)
    return powers


def unit_powers(name: str) -> Counter[str]:
    """The power of each symbol in the unit of any output."""
    if name not in DERIVATIVES:
        return _powers(si_unit(name))
    of, by, _ = DERIVATIVES[name]
    powers = _powers(si_unit(of))
    powers.subtract(_powers(si_unit(by)))
    return powers


def cf_unit(name: str) -> str:
    """The unit of any output as netCDF's CF conventions write it, such as 'J kg-1 K-1'."""
    powers = unit_powers(name)
    return " ".join(symbol if power == 1 else f"{symbol}{power}" for symbol, power in powers.items() if power) or "1"
