"""The reference state that each named fluid has in this process, and what that means for its mixtures."""

from collections.abc import Mapping, Sequence

from hfctab._api.fluid import exact_fluid
from hfctab._base.errors import PropertyError
from hfctab._eos.composition import Composition
from hfctab._eos.guide import reference_state

DEFAULT = "IIR"

# Every fluid and every mixture is a thin gas at this temperature in K and this density in mol/m3.
GAS_T = 350.0
GAS_RHOMOLAR = 1.0

# Both hold reference states by the fluid's name, as Fluid takes them. The first has those that were set here. The
# second has those that the fluids have in CoolProp, while hfctab is installed under it.
_chosen: dict[str, str] = {}
_adopted: dict[str, str] = {}


def reference_of(name: str) -> str:
    return _chosen.get(name) or _adopted.get(name, DEFAULT)


def choose(name: str, reference: str) -> None:
    """Gives a fluid a reference state of its own, with which it cannot be part of a mixture."""
    _chosen.pop(name, None)
    _adopted.pop(name, None)
    if reference != DEFAULT:
        _chosen[name] = reference


def is_chosen(name: str) -> bool:
    return name in _chosen


def adopt(name: str, reference: str) -> None:
    """Gives a fluid the reference state that it has in CoolProp, where it holds in the fluid's mixtures too."""
    _chosen.pop(name, None)
    _adopted[name] = reference


def forget_adopted() -> None:
    _adopted.clear()


def of_components(names: Sequence[str]) -> tuple[str, ...]:
    """The reference state of each component of a mixture."""
    for name in names:
        if is_chosen(name):
            raise PropertyError(f"a mixture of {name} is not supported while its reference state is {_chosen[name]}")
    return tuple(map(reference_of, names))


def at_state(T: float, rhomolar: float, hmolar: float, smolar: float, molar_mass: float) -> str:
    """The reference state that gives h and s at one T and density, from CoolProp's molar units."""
    return f"T={T!r},rho={rhomolar * molar_mass!r},h={hmolar / molar_mass!r},s={smolar / molar_mass!r}"


def of_mixture(composition: Composition, references: Mapping[str, str]) -> str:
    """The reference state of a mixture whose components have these.

    The zeros belong to the ideal gas, so the mixture's h and s move by the mean of its components' moves, by mass.
    """
    if all(references[name] == DEFAULT for name in composition.components):
        return "components"
    M = composition.molar_mass
    gas = exact_fluid(composition, "components").state(T=GAS_T, rho=GAS_RHOMOLAR * M)
    h, s = gas.h, gas.s
    for name, fraction in zip(composition.components, composition.in_basis("mass").fractions, strict=True):
        if references[name] != DEFAULT:
            _, h_shift, s_shift = reference_state(Composition.of(name), references[name])
            h += fraction * h_shift
            s += fraction * s_shift
    return at_state(GAS_T, GAS_RHOMOLAR, h * M, s * M, M)
