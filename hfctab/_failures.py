"""Turning the kernel's statuses (kernel/kernel.h) into messages."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from hfctab._composition import check_fractions
from hfctab._errors import PropertyError
from hfctab._model import P_MAX, T_MAX
from hfctab._names import si_unit

if TYPE_CHECKING:
    from hfctab._engine import Engine

(INFINITE, T_LOW, T_HIGH, P_LOW, P_HIGH, RHO_LOW, BAD_QUALITY, ABOVE_CRITICAL, ON_SATURATION, BAD_COMPOSITION) = range(
    4, 14
)


def _reason(engine: "Engine", inputs: Mapping[str, float], fractions: list[float], status: int) -> str:
    def beyond(name: str, limit: str) -> str:
        return f"{name} {'is' if name in inputs else 'would be'} {limit}"

    if status == ABOVE_CRITICAL:
        name = "p" if "p" in inputs else "T"
        limit = getattr(engine._critical_at(fractions), name)
        return f"there is no saturation above the critical point, at {name} = {limit:.7g} {si_unit(name)}"
    if status == BAD_COMPOSITION:
        try:
            check_fractions(dict(zip(engine.components, fractions, strict=True)))
        except PropertyError as error:
            return str(error)
    reasons = {
        INFINITE: "an input is infinite",
        T_LOW: beyond(
            "T", f"below the limit of {engine._model.T_min:g} K (the highest triple point of the components)"
        ),
        T_HIGH: beyond("T", f"above the limit of {T_MAX:g} K"),
        P_LOW: beyond("p", "below the limit of 1e-30 Pa; it must be positive"),
        P_HIGH: beyond("p", f"above the limit of {P_MAX / 1e6:g} MPa"),
        RHO_LOW: "rho must be positive",
        BAD_QUALITY: "q must lie between 0 and 1",
        ON_SATURATION: "p and T lie on the saturation line, where they do not fix the state; give q with one of them",
        BAD_COMPOSITION: "the fractions must not be negative, and must sum to 1",
    }
    return reasons.get(status, "the solver did not converge; please report this state")


def explain(
    engine: "Engine", inputs: Mapping[str, float], fractions: list[float], status: int, among: str
) -> PropertyError:
    """The error for one point. `among` says where in an array it is."""
    given = [f"{name} = {value:.9g} {si_unit(name).replace('**', '')}".rstrip() for name, value in inputs.items()]
    if fractions:
        given.append(f"x = [{', '.join(f'{fraction:.9g}' for fraction in fractions)}]")
    return PropertyError(f"{engine.name}{among} at {', '.join(given)}: {_reason(engine, inputs, fractions, status)}")
