"""An FMU's inputs and outputs, from the user's choice."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from hfctab._api.fluid import Fluid
from hfctab._api.internals import internals_of
from hfctab._base.names import CODES, DERIVATIVES, NAMED_OUTPUTS, PAIRS, PER_COMPONENT, output_codes, pair_code
from hfctab.export._bounds import listed
from hfctab.export._c_text import identifier_of
from hfctab.export._domain import ordinary_state

_DEFAULT_OUTPUTS = ("T", "p", "rho", "h", "s", "u", "q", "phase")
_CODED = {
    "phase": "phase: 0 liquid, 1 vapour, 2 two phases, 3 supercritical",
    "source": "route that answered: 0 the table, 1 the exact solver, 2 the same outside the published range",
}

# Where a Fluid gives NaN for these outputs, wet_rules.h.in gives a value. The FMU's description says by which rule.
_WEIGHTED = "inside the dome, that of the bubble and dew points, weighted by mass"
_RULES = {
    "q": "0 in the liquid, and 1 in the vapour and the supercritical phase",
    "cp": _WEIGHTED,
    "cv": _WEIGHTED,
    "conductivity": _WEIGHTED,
    "viscosity": "inside the dome, its reciprocal is that of the bubble and dew points, weighted by mass",
    "prandtl": "inside the dome, that of the weighted cp, viscosity and conductivity",
    "w": "inside the dome, that of phases in equilibrium",
}


class Variable(NamedTuple):
    name: str
    output: str  # hfctab's own name lacks the component of an output such as x_vapor_R32.
    code: int
    meaning: str


@dataclass(frozen=True)
class Variables:
    """The value references count up from 0, through the inputs and then the outputs."""

    pair_code: int
    inputs: tuple[Variable, ...]
    starts: tuple[float, ...]  # The inputs have these values until the importer sets them.
    outputs: tuple[Variable, ...]

    @classmethod
    def checked(cls, fluid: Fluid, inputs: Sequence[str], outputs: Sequence[str] | None) -> Self:
        code, _ = pair_code(listed(inputs))
        pair = PAIRS[code]
        names = _DEFAULT_OUTPUTS if outputs is None else listed(outputs)
        # A variable has one name, so an input cannot be an output too.
        names = tuple(name for name in dict.fromkeys(names) if name not in pair)
        if not names:
            raise ValueError("name at least one output that is not an input")
        chosen = [variable for name in dict.fromkeys((*names, "source")) for variable in _variables_of(fluid, name)]
        start = ordinary_state(fluid, is_saturated="q" in pair)
        return cls(
            code,
            tuple(_variables_of(fluid, name)[0] for name in pair),
            tuple(float(f"{getattr(start, name):.6g}") for name in pair),
            tuple(map(_with_rule, chosen)),
        )


def _with_rule(output: Variable) -> Variable:
    return output._replace(meaning=f"{output.meaning}; {_RULES[output.name]}") if output.name in _RULES else output


def _variables_of(fluid: Fluid, name: str) -> list[Variable]:
    """The variable of an output, or those of all its components."""
    codes = output_codes(name, len(fluid.components))
    if name in DERIVATIVES:
        return [Variable(name, name, CODES[name], "derivative of {} by {} at constant {}".format(*DERIVATIVES[name]))]
    output = NAMED_OUTPUTS[name]
    if output.needs_transport and internals_of(fluid).model.transport_struct is None:
        raise ValueError(f"{fluid.name} has no transport data, so the outputs cannot include {name}")
    if name not in PER_COMPONENT:
        return [Variable(name, name, output.code, _CODED.get(name, output.meaning))]
    meaning = output.meaning if output.unit else f"{fluid.basis} {output.meaning}"
    # A name may hold only letters, digits and underscores.
    labels = [part if part.isalnum() else identifier_of(part) for part in fluid.components]
    return [
        Variable(f"{name}_{label}", name, code, f"{meaning}, of {component}")
        for component, label, code in zip(fluid.components, labels, codes, strict=True)
    ]
