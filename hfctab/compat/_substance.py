"""What one of CoolProp's fluid strings stands for: a Fluid, and the conventions that go with the string."""

import math
import operator
import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

from hfctab._api.fluid import Fluid, exact_fluid
from hfctab._api.internals import component_function, composition_of, internals_of
from hfctab._base.errors import PropertyError
from hfctab._base.kernel import HFC
from hfctab._eos.catalog import component_name
from hfctab._eos.composition import Composition
from hfctab._eos.model import Model
from hfctab.compat import _references

TABULAR_BACKENDS = ("BICUBIC&HEOS", "TTSE&HEOS", "SVDSBTL&HEOS")
_BACKENDS = ("HEOS", *TABULAR_BACKENDS, "?")
_WITH_FRACTION = re.compile(r"([^\[\]]+)\[([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\]")

# The search for a mass quality ends at the first error. Between a tabulated cell and an exact one its residual jumps,
# by no more than the second, which is the tables' tolerance in q.
_QUALITY_ERROR = 1e-8
_QUALITY_JUMP = 1e-5
_MOST_SECANT_STEPS = 30

# The acentric factor is defined at 0.7 of the critical temperature. For R744 that lies within so many kelvins below its
# triple point.
_BELOW_TRIPLE_POINT = 5.0

# Fractions whose sum is this near to 1 count as rounded, and are normalised. The last digits are for rounding again.
_ROUNDED_SUM = 1.000001e-4

# While hfctab is installed under CoolProp, this has the constants of each named fluid that are to be CoolProp's.
adopted_constants: dict[str, dict[str, float]] = {}


class Substance:
    """A bare name is one fluid to CoolProp. A mixture has components, a molar Q and their reference states.

    The pickles of release 0.1.0 name this class, in this module, and call it with these two arguments.
    """

    def __init__(self, fluid: Fluid, names: tuple[str, ...]) -> None:
        self.fluid, self.names = fluid, names
        self.is_mixture = len(names) > 1
        self.has_molar_quality = self.is_mixture and len(fluid.components) > 1
        self.molar_mass, self.critical = fluid.molar_mass, fluid.critical
        # Installed under CoolProp, a mixture in one phase is a liquid or a gas as it is there, and never supercritical.
        self.is_liquid_or_gas = self.is_mixture and bool(adopted_constants)
        self._model = internals_of(fluid).model
        self.limits = self._model.limits
        self.molar_masses: list[float] = self._model.molar_masses.tolist()
        self._fraction_functions: dict[tuple[tuple[str, str], str], Callable[[float, float], tuple[float, ...]]] = {}

    @cached_property
    def constants(self) -> dict[str, float]:
        """CoolProp's "trivial" parameters. The limits are the published ones, as far as the solver reaches."""
        published, reach = self._model.published_range, self.limits
        T_min, T_max, p_max = published.T_min, min(published.T_max, reach.T_max), min(published.p_max, reach.p_max)
        p_min = self.fluid.exact.state(T=T_min, q=0.0).p
        T, p, rho = self.critical
        values = {
            "gas_constant": self._model.gas_constant, "molar_mass": self.molar_mass,
            "T_critical": T, "P_critical": p, "rhomass_critical": rho, "rhomolar_critical": rho / self.molar_mass,
            "T_min": T_min, "T_triple": T_min, "T_max": T_max, "P_min": p_min, "P_triple": p_min, "P_max": p_max,
        }  # fmt: skip
        if len(self.fluid.components) == 1:  # The acentric factor follows Pitzer's definition.
            solver = exact_fluid(Composition.of(self.fluid.name), overreach=_BELOW_TRIPLE_POINT)
            values["acentric_factor"] = -1 - math.log10(solver.state(T=0.7 * T, q=0.0).p / p)
        if (potential := composition_of(self.fluid).warming_potential) is not None:
            values["GWP100"] = potential
        if not self.is_mixture:
            values |= adopted_constants.get(self.names[0], {})
        return {name: float(value) for name, value in values.items()}

    def by_name(self, values: Sequence[float]) -> list[float]:
        """Fractions of the fluid's components, as a list over `names`, which may hold absent components too."""
        if not self.is_mixture:
            return [1.0]
        present = dict(zip(self.fluid.components, values, strict=True))
        return [present.get(name, 0.0) for name in self.names]

    def phase_fractions(self, side: str, pair: tuple[str, str], first: float, second: float) -> tuple[float, ...]:
        """x_liquid or x_vapor at one point of an input pair, as floats."""
        if (pair, side) not in self._fraction_functions:
            self._fraction_functions[pair, side] = component_function(self.fluid, pair, f"x_{side}")
        return self._fraction_functions[pair, side](first, second)

    def molar_mass_of(self, mole_fractions: Sequence[float]) -> float:
        return sum(map(operator.mul, mole_fractions, self.molar_masses))

    def mass_quality(self, variable: str, value: float, molar_quality: float) -> float:
        """Solves q = Q M_vapor(q) / M at a given p or T, by the secant method.

        Where there is no such state, Q comes back unchanged, for the query itself to say why.
        """
        if not 0 < molar_quality < 1:
            return molar_quality
        pair, value, q = (variable, "q"), float(value), float(molar_quality)
        factor, slope, previous = q / self.molar_mass, 1.0, None
        for _ in range(_MOST_SECANT_STEPS):
            residual = q - factor * self.molar_mass_of(self.phase_fractions("vapor", pair, value, q))
            if residual != residual and previous is None:
                return q
            if previous and residual != previous[1] and q != previous[0]:
                slope = (residual - previous[1]) / (q - previous[0])
            # The error of the next q is about the product of the last two residuals.
            error = abs(residual * (previous[1] if previous else 1))
            previous, q = (q, residual), min(max(q - residual / slope, 0.0), 1.0)
            if error < _QUALITY_ERROR:
                return q
        if previous and abs(previous[1]) < _QUALITY_JUMP:
            return previous[0]
        raise PropertyError(f"{self.fluid.name}: no state was found at {variable} = {value:g}, Q = {molar_quality:g}")


def check_backend(backend: str) -> None:
    if backend not in _BACKENDS:
        raise PropertyError(f"the backend {backend!r} is not supported; use one of {', '.join(_BACKENDS[:-1])}")


def without_backend(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"a fluid is a string such as 'R410A', not {type(text).__name__}")
    backend, separator, name = text.rpartition("::")
    if separator:
        check_backend(backend)
    return name


def is_whole(fraction: float) -> bool:
    return abs(fraction - 1) <= _ROUNDED_SUM


def components_of(text: str) -> tuple[str, ...]:
    """Of a string such as "R32&R125"."""
    return Model(tuple(map(component_name, text.split("&")))).components


def normalised(names: tuple[str, ...], fractions: Sequence[float], basis: str) -> Composition:
    """The composition of some fractions that may have been rounded."""
    if len(fractions) != len(names):
        raise PropertyError(f"{'&'.join(names)} needs {len(names)} fractions, not {len(fractions)}")
    total = math.fsum(fractions)
    if is_whole(total) and abs(total - 1) > HFC.FRACTION_TOLERANCE:
        fractions = [fraction / total for fraction in fractions]
    return Composition.of(dict(zip(names, fractions, strict=True)), basis)


def _names_and_fractions(text: str) -> tuple[tuple[str, ...], tuple[float, ...]]:
    parts = [match for part in text.split("&") if (match := _WITH_FRACTION.fullmatch(part.strip()))]
    if len(parts) != text.count("&") + 1:
        raise PropertyError(f"cannot read the fluid {text!r}; give each component a fraction, as in R32[0.7]&R125[0.3]")
    return components_of("&".join(part[1] for part in parts)), tuple(float(part[2]) for part in parts)


def composition_of_text(text: str, basis: str) -> Composition:
    """Of a string such as "R32[0.7]&R125[0.3]"."""
    return normalised(*_names_and_fractions(text), basis)


@lru_cache(maxsize=256)
def mixture_of(
    names: tuple[str, ...], fractions: tuple[float, ...], basis: str, references: tuple[str, ...]
) -> Substance:
    """`references` has the reference state of each component."""
    by_mole = normalised(names, fractions, basis).in_basis("mole")
    reference = _references.of_mixture(by_mole, dict(zip(names, references, strict=True)))
    fluid = Fluid(dict(zip(by_mole.components, by_mole.fractions, strict=True)), basis="mole", reference=reference)
    return Substance(fluid, names)


@lru_cache(maxsize=256)
def substance_of(text: str, basis: str = "mole") -> Substance:
    """For "R410A", "R410A.mix" or "R32[0.7]&R125[0.3]", with or without a backend such as "HEOS::"."""
    name = without_backend(text)
    if name.lower().endswith(".mix"):
        blend = Composition.of(name[:-4])
        if len(blend.components) == 1:
            raise PropertyError(f"there is no mixture {name!r}: {blend.name} is a pure fluid")
        references = dict(zip(blend.components, _references.of_components(blend.components), strict=True))
        reference = _references.of_mixture(blend, references)
        return Substance(Fluid(blend.name, basis="mole", reference=reference), blend.components)
    if not any(mark in name for mark in "&[]"):
        name = Composition.of(name).name
        return Substance(Fluid(name, reference=_references.reference_of(name)), (name,))
    names, fractions = _names_and_fractions(name)
    if len(fractions) == 1 and is_whole(fractions[0]):
        return substance_of(names[0])
    return mixture_of(names, fractions, basis, _references.of_components(names))


def set_reference(text: str, reference: str | Sequence[float]) -> None:
    """`reference` is a name, or T with the molar density, h and s of the state there.

    The caches above must be cleared afterwards.
    """
    substance = substance_of(text)
    if substance.is_mixture:
        raise PropertyError(f"setting the reference state of the mixture {text!r} is not supported")
    name = substance.names[0]
    if not isinstance(reference, str):
        T, rhomolar, hmolar, smolar = map(float, reference)
        reference = _references.at_state(T, rhomolar, hmolar, smolar, substance.molar_mass)
    elif reference not in ("IIR", "ASHRAE", "NBP", "DEF", "RESET"):
        raise PropertyError(f"the reference state {reference!r} is not supported; use IIR, ASHRAE, NBP or DEF")
    elif reference in ("DEF", "RESET"):
        reference = _references.DEFAULT
    # Making the fluid refuses a state that it does not have, before anything has changed.
    _references.choose(name, Fluid(name, reference=reference).reference)
