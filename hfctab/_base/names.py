"""The names of the inputs, outputs and statuses, and their codes. kernel/codes.h defines them all."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from hfctab._base.errors import PropertyError
from hfctab._base.kernel import DEFINITIONS, HFC, kernel


class Status(NamedTuple):
    code: int
    meaning: str


# Each of the kernel's statuses by its name, such as "T_TOO_LOW".
STATUSES = {name: Status(code, meaning) for name, code, meaning in DEFINITIONS["statuses"]}


class Phase(IntEnum):
    """The phase of a state.

    A state is SUPERCRITICAL at or above both the critical temperature and the critical pressure. A bubble or dew point
    is TWO_PHASE, and a state that has failed is UNKNOWN.
    """

    __module__ = "hfctab"
    UNKNOWN = HFC.NO_PHASE
    LIQUID = HFC.LIQUID
    VAPOR = HFC.VAPOR
    TWO_PHASE = HFC.TWO_PHASE
    SUPERCRITICAL = HFC.SUPERCRITICAL


class Source(IntEnum):
    """The route that has answered for a state.

    TABLE is a certified table, and EXACT is the equation of state. EXTRAPOLATED is exact too, but outside the model's
    published range, or of an imposed phase that is metastable. FAILED marks an impossible state.
    """

    __module__ = "hfctab"
    TABLE = STATUSES["TABLE"].code
    EXACT = STATUSES["EXACT"].code
    EXTRAPOLATED = STATUSES["EXTRAPOLATED"].code
    FAILED = HFC.FAILED


class Output(NamedTuple):
    """An output that has a name of its own, which every one but a derivative has."""

    code: int  # An output per component has that of the first.
    unit: str  # It is written as pint reads it, and is empty for a pure number.
    meaning: str
    needs_transport: bool = False
    component_step: int = 0  # It leads to the next component's code, and is 0 for an output that is one number.


NAMED_OUTPUTS = {
    name: Output(code, unit, meaning, bool(needs_transport), step)
    for name, code, unit, meaning, needs_transport, step in DEFINITIONS["outputs"]
}
OUTPUTS = tuple(name for name, output in NAMED_OUTPUTS.items() if not output.component_step)
PER_COMPONENT = tuple(name for name, output in NAMED_OUTPUTS.items() if output.component_step)

# Each of these outputs is the value of a member of its enum.
INTEGER_OUTPUTS: dict[str, type[Phase] | type[Source]] = {"phase": Phase, "source": Source}

# A state variable's code is its place here.
VARIABLES = OUTPUTS[: HFC.VARIABLE_COUNT]

# People are offered the same variables in this order.
INPUTS = ("p", "T", "h", "s", "rho", "u", "q")

# An input pair's code is its place here.
PAIRS = tuple((VARIABLES[first], VARIABLES[second]) for first, second in DEFINITIONS["pairs"])

# The derivative of a by b at constant c is named da_db_c. Each name leads to those three variables.
DERIVATIVES = {name: (VARIABLES[a], VARIABLES[b], VARIABLES[c]) for name, _, a, b, c in DEFINITIONS["derivatives"]}

# Every output that is one number has its code here.
CODES = {name: NAMED_OUTPUTS[name].code for name in OUTPUTS}
CODES |= {name: code for name, code, *_ in DEFINITIONS["derivatives"]}


def check_output(name: str) -> None:
    if name not in CODES and name not in PER_COMPONENT:
        raise PropertyError(f"unknown output {name!r}{kernel.output_advice(name)}")


def output_codes(name: str, components: int) -> list[int]:
    """The code of an output, or those of all its components."""
    check_output(name)
    if name in PER_COMPONENT:
        output = NAMED_OUTPUTS[name]
        return [output.code + output.component_step * component for component in range(components)]
    return [CODES[name]]


def is_pair(names: Sequence[str]) -> bool:
    """Whether the names are an input pair, in either order."""
    return tuple(names) in PAIRS or tuple(names)[::-1] in PAIRS


def pair_code(names: Sequence[str]) -> tuple[int, bool]:
    """The code of an input pair, and whether the names come in the other order than the pair's own."""
    return kernel.find_pair(tuple(names))


# Each phase that can be imposed has the kernel's code here.
IMPOSED_CODES = {None: 0, "liquid": HFC.IMPOSED + HFC.LIQUID, "vapor": HFC.IMPOSED + HFC.VAPOR}
IMPOSED_NAMES = {code: name for name, code in IMPOSED_CODES.items()}


def imposed_phase(phase: str | Phase | None, pair: Sequence[str]) -> str | None:
    """The name of an imposed phase, which a user may also give as a member of Phase, or spell "vapour"."""
    if phase is None:
        return None
    return IMPOSED_NAMES[
        kernel.find_imposed_phase(phase.name if isinstance(phase, Phase) else phase, pair_code(pair)[0])
    ]
