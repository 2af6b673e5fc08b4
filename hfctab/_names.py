"""The names of inputs and outputs, their units, and the codes by which the kernel (kernel/kernel.h) knows them."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import permutations

from hfctab._errors import PropertyError


class Phase(IntEnum):
    """SUPERCRITICAL is at or above both critical T and p. A saturated state is TWO_PHASE; a failed one UNKNOWN."""

    __module__ = "hfctab"
    UNKNOWN = -1
    LIQUID = 0
    VAPOR = 1
    TWO_PHASE = 2
    SUPERCRITICAL = 3


class Source(IntEnum):
    """The route that answered. EXTRAPOLATED is exact, but outside the model's published range."""

    __module__ = "hfctab"
    TABLE = 0
    EXACT = 1
    EXTRAPOLATED = 2
    FAILED = 3


PAIRS = (
    ("p", "h"), ("p", "T"), ("p", "s"), ("p", "q"), ("p", "rho"), ("T", "q"),
    ("T", "rho"), ("T", "s"), ("rho", "u"), ("rho", "h"), ("h", "s"),
)  # fmt: skip

_ENERGY, _ENTROPY = "J/kg", "J/(kg*K)"
_UNITS = {
    "T": "K", "p": "Pa", "rho": "kg/m**3", "h": _ENERGY, "s": _ENTROPY, "u": _ENERGY, "q": "",
    "g": _ENERGY, "Z": "", "cv": _ENTROPY, "cp": _ENTROPY, "w": "m/s", "phase": "", "source": "",
    "viscosity": "Pa*s", "conductivity": "W/(m*K)", "prandtl": "", "surface_tension": "N/m",
    "w_equilibrium": "m/s", "expansion_coefficient": "1/K", "compressibility": "1/Pa", "void_fraction": "",
    "q_extended": "", "superheat": "K", "subcooling": "K",
}  # fmt: skip
_UNITS |= {
    f"{name}_{side}": _UNITS[name]
    for name in ("rho", "h", "cp", "viscosity", "conductivity", "prandtl")
    for side in ("liquid", "vapor")
}

OUTPUTS = tuple(_UNITS)
VARIABLES = OUTPUTS[:7]
INTEGER_OUTPUTS = ("phase", "source")
DERIVATIVES = {f"d{a}_d{b}_{c}": (a, b, c) for a, b, c in permutations(VARIABLES, 3)}

CODES = {name: code for code, name in enumerate(OUTPUTS)}
CODES |= {name: 64 + 64 * CODES[a] + 8 * CODES[b] + CODES[c] for name, (a, b, c) in DERIVATIVES.items()}

# Outputs with one value per component: the first one's code, and the step to the next.
PER_COMPONENT = {"x_liquid": (len(OUTPUTS), 2), "x_vapor": (len(OUTPUTS) + 1, 2), "fugacity": (len(OUTPUTS) + 6, 1)}


def suggestion(name: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known names, or nothing."""
    from difflib import get_close_matches

    by_lower = {other.lower(): other for other in known}
    near = get_close_matches(name.lower(), by_lower, n=3)
    return f"; did you mean {' or '.join(by_lower[other] for other in near)}?" if near else ""


def check_output(name: str) -> None:
    if name not in CODES and name not in PER_COMPONENT:
        raise PropertyError(f"unknown output {name!r}{suggestion(str(name), [*CODES, *PER_COMPONENT])}")


def output_codes(name: str, components: int) -> list[int]:
    check_output(name)
    if name in PER_COMPONENT:
        first, step = PER_COMPONENT[name]
        return [first + step * component for component in range(components)]
    return [CODES[name]]


def pair_code(names: Sequence[str]) -> tuple[int, bool]:
    """The kernel's pair, and whether the names come in the other order."""
    for swapped, pair in enumerate((tuple(names), tuple(names)[::-1])):
        if pair in PAIRS:
            return PAIRS.index(pair), bool(swapped)
    known = ", ".join(f"({a}, {b})" for a, b in PAIRS)
    raise PropertyError(f"({', '.join(map(str, names))}) is not an input pair; use one of {known}")


def si_unit(name: str) -> str:
    """The unit of any output, as pint reads it; empty for a pure number."""
    check_output(name)
    if name in DERIVATIVES:
        above, below = (_UNITS[variable] or "1" for variable in DERIVATIVES[name][:2])
        return f"({above})/({below})"
    return "Pa" if name == "fugacity" else _UNITS.get(name, "")


def cf_unit(name: str) -> str:
    """The same unit as netCDF's CF conventions write it, such as 'J kg-1 K-1'."""
    powers = {
        "K": {"K": 1}, "Pa": {"Pa": 1}, "kg/m**3": {"kg": 1, "m": -3}, _ENERGY: {"J": 1, "kg": -1},
        _ENTROPY: {"J": 1, "kg": -1, "K": -1}, "m/s": {"m": 1, "s": -1}, "Pa*s": {"Pa": 1, "s": 1},
        "W/(m*K)": {"W": 1, "m": -1, "K": -1}, "N/m": {"N": 1, "m": -1}, "1/K": {"K": -1}, "1/Pa": {"Pa": -1}, "": {},
    }  # fmt: skip
    total: dict[str, int] = {}
    for part, sign in zip(DERIVATIVES.get(name, (name,)), (1, -1), strict=False):
        for unit, power in powers[si_unit(part)].items():
            total[unit] = total.get(unit, 0) + sign * power
    return " ".join(unit if power == 1 else f"{unit}{power}" for unit, power in total.items() if power) or "1"
