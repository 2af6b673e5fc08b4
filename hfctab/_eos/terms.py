"""The typed terms of a data file. A term of a form that the kernel could not evaluate is refused by name.

The numbers of the equations are those of kernel/eos/eos.h, and docs/development.md describes the keys.
"""

from typing import Any, NamedTuple

from hfctab._base.spelling import suggestion_or_list
from hfctab._eos.fields import Fields

# Each type of residual term has these keys. The first three are Eq. (4), and the rest Eqs. (5), (8) and (9).
_RESIDUAL_KEYS = {
    "power": ("n", "d", "t"),
    "exponential": ("n", "d", "t", "l"),
    "double_exponential": ("n", "d", "t", "l", "m"),
    "vanishing": ("n", "t"),
    "gaussian": ("n", "d", "t", "eta", "epsilon", "beta", "gamma"),
    "nonanalytic": ("n", "a", "b", "beta", "A", "B", "C", "D"),
}
FLUID_TERMS = tuple(_RESIDUAL_KEYS)
EXCESS_TERMS = ("power", "exponential")
_IDEAL_TERMS = ("lead", "power", "planck")


class Term(NamedTuple):
    """n delta^d tau^t exp(-delta^l) exp(-tau^m), without an exponential whose l or m is 0."""

    n: float
    d: float
    t: float
    l: float = 0.0  # noqa: E741 (The paper uses this symbol.)
    m: float = 0.0


class Gaussian(NamedTuple):
    """n delta^d tau^t exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)."""

    n: float
    d: float
    t: float
    eta: float
    epsilon: float
    beta: float
    gamma: float


class NonAnalytic(NamedTuple):
    """The coefficients of one term of Eq. (9)."""

    n: float
    a: float
    b: float
    beta: float
    A: float
    B: float
    C: float
    D: float


class ResidualFunction(NamedTuple):
    """A sum of terms, in the groups that the kernel treats differently."""

    plain: tuple[Term, ...] = ()
    double_exponential: tuple[Term, ...] = ()
    vanishing: tuple[Term, ...] = ()  # Each of these stands for n tau^t (exp(-delta^2) - 1), and has d = 0 and l = 2.
    gaussian: tuple[Gaussian, ...] = ()
    nonanalytic: tuple[NonAnalytic, ...] = ()


class IdealGas(NamedTuple):
    """The coefficients of Eq. (6)."""

    c0: float
    e1: float
    e2: float
    power: tuple[tuple[float, float], ...]  # Each is a c and a t.
    planck: tuple[tuple[float, float], ...]  # Each is an a and a b.


def _type_of(fields: Fields, known: tuple[str, ...]) -> str:
    kind = fields.text("type")
    if kind not in known:
        fields.refuse("type", f"is {kind!r}, which the kernel cannot evaluate here{suggestion_or_list(kind, known)}")
    return kind


def _columns(fields: Fields, keys: tuple[str, ...]) -> dict[str, list[float]]:
    """Lists of one length, which hold one number for each term."""
    first = fields.numbers(keys[0])
    columns = {keys[0]: first} | {key: fields.numbers(key, len(first)) for key in keys[1:]}
    fields.finish()
    return columns


def _check_exponents(fields: Fields, columns: dict[str, list[float]]) -> None:
    for d in columns.get("d", ()):
        if d <= 0:
            fields.refuse(
                "d", f"holds {d:g}, but a residual term must vanish with the density; see the type 'vanishing'"
            )
    for exponent in columns.get("l", ()):
        if exponent < 1 or not exponent.is_integer():
            fields.refuse("l", f"holds {exponent:g}, but it must be a whole number from 1 up")
    for m in columns.get("m", ()):
        if m <= 0:
            fields.refuse("m", f"holds {m:g}, but it must be positive; without it, the term's type is 'exponential'")


def _check_nonanalytic(fields: Fields, columns: dict[str, list[float]]) -> None:
    """Beyond these limits, a term's second derivatives would be infinite on the whole critical isochore."""
    if not all(a > 1 for a in columns["a"]):
        fields.refuse("a", "must hold numbers above 1")
    if not all(0 < beta < 0.5 for beta in columns["beta"]):
        fields.refuse("beta", "must hold numbers between 0 and 0.5")
    if not all(B > 0 for B in columns["B"]):
        fields.refuse("B", "must hold positive numbers")


def _read_block(block: Fields, kind: str) -> list[Any]:
    columns = _columns(block, _RESIDUAL_KEYS[kind])
    _check_exponents(block, columns)
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if kind == "gaussian":
        return [Gaussian(**row) for row in rows]
    if kind == "nonanalytic":
        _check_nonanalytic(block, columns)
        return [NonAnalytic(**row) for row in rows]
    fixed = {"d": 0.0, "l": 2.0} if kind == "vanishing" else {}
    return [Term(**row, **fixed) for row in rows]


def read_residual(owner: Fields, key: str, known: tuple[str, ...]) -> ResidualFunction:
    """The residual function whose blocks of terms are listed under a key. `known` are the types that it may have."""
    groups: dict[str, Any] = dict.fromkeys(ResidualFunction._fields, ())
    for block in owner.sections(key):
        kind = _type_of(block, known)
        groups[kind if kind in groups else "plain"] += tuple(_read_block(block, kind))
    function = ResidualFunction(**groups)
    if not any(function):
        owner.refuse(key, "has no terms")
    return function


def read_ideal_gas(owner: Fields, key: str) -> IdealGas:
    """The ideal gas whose blocks of terms are listed under a key."""
    leads: list[tuple[float, float, float]] = []
    power: list[tuple[float, float]] = []
    planck: list[tuple[float, float]] = []
    for block in owner.sections(key):
        kind = _type_of(block, _IDEAL_TERMS)
        if kind == "lead":
            leads.append((block.number("c0"), block.number("e1"), block.number("e2")))
            block.finish()
        elif kind == "power":
            columns = _columns(block, ("c", "t"))
            if any(t in (0, -1) for t in columns["t"]):
                block.refuse("t", "holds 0 or -1, at which a power term is infinite; a constant belongs in c0")
            power += zip(columns["c"], columns["t"], strict=True)
        else:
            columns = _columns(block, ("a", "b"))
            if any(b <= 0 for b in columns["b"]):
                block.refuse("b", "must hold positive temperatures")
            planck += zip(columns["a"], columns["b"], strict=True)
    if len(leads) != 1:
        owner.refuse(key, f"must have one term of the type 'lead', not {len(leads)}")
    return IdealGas(*leads[0], tuple(power), tuple(planck))
