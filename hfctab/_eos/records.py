"""What the data files hold, as checked records. Units are molar SI. docs/development.md describes the keys."""

import math
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from hfctab._eos.fields import Fields
from hfctab._eos.terms import EXCESS_TERMS, FLUID_TERMS, IdealGas, ResidualFunction, read_ideal_gas, read_residual

# The keys of the transport data are members of the structs in kernel/transport/coefficients.h. Each takes a list of so
# many numbers, or else one number.
FLUID_TRANSPORT_KEYS = {
    "molar_mass": None,
    "collision": 2,
    "eucken": 2,
    "gas_viscosity": 3,
    "dense_viscosity": 5,
    "conductivity": 6,
    **dict.fromkeys(("critical_T", "critical_p", "critical_rho", "reference_T", "xi0", "gamma", "cutoff")),
    "surface_tension": 6,
}
PAIR_TRANSPORT_KEYS = {"viscosity": 3, "conductivity": 4, "critical_T": 3}

# Each says which of a pair's parameters its source has adjusted, from the most to the fewest.
FITTED_PARAMETERS = ("reducing and excess", "T and v reducing", "T reducing", "gamma_T")

# A named blend's fractions must sum to 1 within rounding.
_SUM_ROUNDING = 1e-12


class Limits(NamedTuple):
    T_min: float
    T_max: float
    p_max: float


class WarmingPotential(NamedTuple):
    """A global warming potential over 100 years, relative to that of the same mass of carbon dioxide."""

    value: float
    source: str


class FluidRecord(NamedTuple):
    """One file of data/fluids."""

    source: str
    aliases: tuple[str, ...]
    cas: str | None  # The number in the CAS registry.
    formula: str | None
    gwp: WarmingPotential | None
    molar_mass: float
    gas_constant: float
    T_reducing: float
    rho_reducing: float
    limits: Limits  # The equation is published for this range, which starts at the triple point.
    ideal: IdealGas
    residual: ResidualFunction
    transport: dict[str, Any] | None


class ConstantTerms(NamedTuple):
    """The zeta and xi of Eqs. (1) and (2)."""

    zeta: float
    xi: float


class BetaGammaTerms(NamedTuple):
    """The parameters of Eq. (7), whose component i is the pair's first."""

    beta_T: float
    gamma_T: float
    beta_v: float
    gamma_v: float


class PairRecord(NamedTuple):
    """The parameters of Eqs. (1) to (3) for two components."""

    components: tuple[str, ...]
    source: str
    fitted: str  # One of FITTED_PARAMETERS.
    refusal: str  # It says why no blend may hold the pair, and is empty if one may.
    p_max: float  # A blend that holds the pair is refused above this pressure.
    reducing: ConstantTerms | BetaGammaTerms
    F: float
    excess_name: str | None  # A pair whose F is 0 needs no excess function.
    excess: ResidualFunction
    transport: dict[str, Any] | None

    @property
    def is_estimate(self) -> bool:
        return self.fitted == FITTED_PARAMETERS[-1]


class MixingRecord(NamedTuple):
    """The content of data/pairs.json: all that a blend needs beside its fluids."""

    gas_constant: float
    limits: Limits
    largest_mass_fractions: dict[str, float]  # No blend may hold more than this of these fluids.
    pairs: dict[frozenset[str], PairRecord]
    ternary_critical_T: dict[frozenset[str], float]


class Records(NamedTuple):
    """All that a catalogue holds. Each named blend has its mass fractions."""

    fluids: dict[str, FluidRecord]
    mixing: MixingRecord
    blends: dict[str, dict[str, float]]


def _read_limits(owner: Fields) -> Limits:
    fields = owner.section("limits")
    limits = Limits(*(fields.number(key, positive=True) for key in Limits._fields))
    fields.finish()
    if limits.T_min >= limits.T_max:
        fields.refuse("T_min", "must be below T_max")
    return limits


def _read_coefficients(fields: Fields, lengths: Mapping[str, int | None]) -> dict[str, Any]:
    fields.text("source")
    coefficients: dict[str, Any] = {}
    for key, length in lengths.items():
        if length is None:
            coefficients[key] = fields.number(key, positive=True)
        elif key == "surface_tension":
            coefficients[key] = fields.numbers(key)
            if len(coefficients[key]) not in range(2, length + 1, 2):
                fields.refuse(key, f"must have an amplitude and an exponent for each of 1 to {length // 2} terms")
        else:
            coefficients[key] = fields.numbers(key, length)
    return coefficients


def _read_fluid_transport(owner: Fields, molar_mass: float) -> dict[str, Any] | None:
    if not owner.has("transport"):
        return None
    fields = owner.section("transport")
    coefficients = _read_coefficients(
        fields, {key: length for key, length in FLUID_TRANSPORT_KEYS.items() if key != "molar_mass"}
    )
    if fields.has("published"):
        # Only the fit reads these: it starts from them.
        published = fields.section("published")
        published.numbers("collision", 2, positive=True)
        published.number("cutoff", positive=True)
        published.finish()
    fields.finish()
    return {"molar_mass": molar_mass} | coefficients


def _read_gwp(owner: Fields) -> WarmingPotential | None:
    if not owner.has("gwp"):
        return None
    fields = owner.section("gwp")
    gwp = WarmingPotential(fields.number("value"), fields.text("source"))
    fields.finish()
    if gwp.value < 0:
        fields.refuse("value", "must not be negative")
    return gwp


def read_fluid(fields: Fields) -> FluidRecord:
    molar_mass = fields.number("molar_mass", positive=True)
    return FluidRecord(
        source=fields.text("source"),
        aliases=fields.texts("aliases") if fields.has("aliases") else (),
        cas=fields.text("cas") if fields.has("cas") else None,
        formula=fields.text("formula") if fields.has("formula") else None,
        gwp=_read_gwp(fields),
        molar_mass=molar_mass,
        gas_constant=fields.number("gas_constant", positive=True),
        T_reducing=fields.number("T_reducing", positive=True),
        rho_reducing=fields.number("rho_reducing", positive=True),
        limits=_read_limits(fields),
        ideal=read_ideal_gas(fields, "ideal"),
        residual=read_residual(fields, "residual", FLUID_TERMS),
        transport=_read_fluid_transport(fields, molar_mass),
    )


def _read_components(
    fields: Fields, count: int, fluids: tuple[str, ...], taken: Mapping[frozenset[str], Any]
) -> tuple[str, ...]:
    """Distinct fluids that have files, and that no earlier entry has named together."""
    components = fields.texts("components")
    if len(components) != count or len(set(components) & set(fluids)) != count:
        fields.refuse("components", f"must name {count} different fluids that have files, not {list(components)}")
    if frozenset(components) in taken:
        fields.refuse("components", f"names {'/'.join(components)} a second time")
    return components


def _read_choice(fields: Fields, key: str, choices: Collection[str], what: str) -> str:
    choice = fields.text(key)
    if choice not in choices:
        fields.refuse(key, f"is {choice!r}, which is not one of {what}")
    return choice


def _read_reducing(fields: Fields) -> ConstantTerms | BetaGammaTerms:
    if any(fields.has(key) for key in ConstantTerms._fields):
        return ConstantTerms(*(fields.number(key) for key in ConstantTerms._fields))
    return BetaGammaTerms(*(fields.number(key, positive=True) for key in BetaGammaTerms._fields))


def _read_pair_transport(owner: Fields) -> dict[str, Any] | None:
    if not owner.has("transport"):
        return None
    fields = owner.section("transport")
    coefficients = _read_coefficients(fields, PAIR_TRANSPORT_KEYS)
    fields.finish()
    return coefficients


class _Shared(NamedTuple):
    """What the pairs of a file refer to, or take where they have nothing of their own."""

    source: str
    excess_functions: dict[str, ResidualFunction]
    refusals: dict[str, str]


def _read_pair(fields: Fields, components: tuple[str, ...], shared: _Shared) -> PairRecord:
    F = fields.number("F")
    excess_name, fitted, refusal = None, FITTED_PARAMETERS[0], ""
    if F != 0 or fields.has("excess"):
        excess_name = _read_choice(fields, "excess", shared.excess_functions, "the excess_functions")
    if fields.has("fitted"):
        fitted = _read_choice(fields, "fitted", FITTED_PARAMETERS, ", ".join(map(repr, FITTED_PARAMETERS)))
    if fields.has("refusal"):
        refusal = shared.refusals[_read_choice(fields, "refusal", shared.refusals, "the refusals")]
    pair = PairRecord(
        components=components,
        source=fields.text("source") if fields.has("source") else shared.source,
        fitted=fitted,
        refusal=refusal,
        p_max=fields.number("p_max", positive=True) if fields.has("p_max") else math.inf,
        reducing=_read_reducing(fields),
        F=F,
        excess_name=excess_name if F != 0 else None,
        excess=shared.excess_functions[excess_name] if F != 0 and excess_name else ResidualFunction(),
        transport=_read_pair_transport(fields),
    )
    fields.finish()
    return pair


def _read_largest_fractions(owner: Fields, fluids: tuple[str, ...]) -> dict[str, float]:
    fields = owner.section("largest_mass_fractions")
    fractions = {name: fields.number(name, positive=True) for name in fields.remaining()}
    for name, fraction in fractions.items():
        if name not in fluids or fraction > 1:
            fields.refuse(name, "must be the name of a fluid that has a file, with a fraction of 1 at most")
    return fractions


def read_mixing(fields: Fields, fluids: tuple[str, ...]) -> MixingRecord:
    functions, reasons = fields.section("excess_functions"), fields.section("refusals")
    shared = _Shared(
        source=fields.text("source"),
        excess_functions={name: read_residual(functions, name, EXCESS_TERMS) for name in functions.remaining()},
        refusals={name: reasons.text(name) for name in reasons.remaining()},
    )

    pairs: dict[frozenset[str], PairRecord] = {}
    for entry in fields.sections("pairs"):
        components = _read_components(entry, 2, fluids, pairs)
        pairs[frozenset(components)] = _read_pair(entry, components, shared)

    ternaries: dict[frozenset[str], float] = {}
    for entry in fields.sections("ternaries"):
        ternaries[frozenset(_read_components(entry, 3, fluids, ternaries))] = entry.number("critical_T")
        entry.finish()
    gas_constant = fields.number("gas_constant", positive=True)
    return MixingRecord(gas_constant, _read_limits(fields), _read_largest_fractions(fields, fluids), pairs, ternaries)


def read_blends(fields: Fields, fluids: tuple[str, ...]) -> dict[str, dict[str, float]]:
    """Each named blend's mass fractions."""
    fields.text("source")
    section = fields.section("mass_fractions")
    blends = {}
    for name in section.remaining():
        blend = section.section(name)
        fractions = {fluid: blend.number(fluid, positive=True) for fluid in blend.remaining()}
        if unknown := fractions.keys() - set(fluids):
            section.refuse(name, f"holds {', '.join(sorted(unknown))}, for which there is no file")
        if len(fractions) < 2:
            section.refuse(name, "must have at least two components")
        if abs(math.fsum(fractions.values()) - 1) > _SUM_ROUNDING:
            section.refuse(name, "has fractions that do not sum to 1")
        blends[name] = fractions
    return blends
