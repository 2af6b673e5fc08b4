"""The C that the FMU and the Modelica medium share, and the range of states that it is written with."""

from typing import NamedTuple, Self

from hfctab._api.fluid import Fluid
from hfctab._api.internals import internals_of
from hfctab.export._c_text import Templates, literal
from hfctab.export._domain import critical_or_fold

_LOWEST_PRESSURE = 1.0  # Pa

# The saturation lines end at this share of the critical pressure, where their slopes are still moderate.
_TOP_OF_SATURATION = 0.999

# The limits lie this share inside the solver's, so that rounding cannot take a state on one of them outside.
INSIDE = 1e-8


class Range(NamedTuple):
    """The states that are covered, and the pressures at which the saturation lines end."""

    T_min: float
    T_max: float
    p_min: float
    p_max: float
    p_lowest_saturated: float
    p_highest_saturated: float

    @classmethod
    def of(cls, fluid: Fluid) -> Self:
        limits = internals_of(fluid).model.limits
        T_min = limits.T_min * (1 + INSIDE)
        return cls(
            T_min=T_min,
            T_max=limits.T_max * (1 - INSIDE),
            p_min=_LOWEST_PRESSURE,
            p_max=limits.p_max * (1 - INSIDE),
            p_lowest_saturated=fluid.exact.state(T=T_min, q=0.0).p,
            p_highest_saturated=_TOP_OF_SATURATION * critical_or_fold(fluid)[1],
        )

    def as_literals(self) -> dict[str, str]:
        return {name: literal(value) for name, value in self._asdict().items()}


def rule_files(templates: Templates, covered: Range) -> dict[str, str]:
    """The headers that give what the kernel leaves undefined, and the slopes of any quantity by the inputs."""
    return {
        f"{templates.prefix}_wet_rules.h": templates.fill("wet_rules.h", **covered.as_literals()),
        f"{templates.prefix}_input_slopes.h": templates.fill("input_slopes.h"),
    }
