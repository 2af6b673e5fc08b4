"""Keeping h and s on hfctab's zero where CoolProp answers for one of hfctab's fluids.

The offset between the two libraries is measured, in the thin gas. It is taken from the inputs that go to CoolProp,
and added to the outputs that come back. For a fluid that both know it is small, since hfctab adopts CoolProp's
reference states. For a blend such as R454B, which CoolProp has only as a mixture, it is large.
"""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hfctab._api.internals import composition_of
from hfctab._base.arrays import Floats
from hfctab._base.errors import PropertyError
from hfctab.compat._installing.originals import coolprop
from hfctab.compat._installing.spellings import is_unknown_blend
from hfctab.compat._keys import is_key, parameter_of_text
from hfctab.compat._references import GAS_RHOMOLAR, GAS_T
from hfctab.compat._substance import Substance

# The offset is added to these quantities. A name is that of a parameter, such as Gmass, or of a getter.
_SHIFTED = re.compile(r"(?i)(?P<kind>h|u|s|g|gibbs|helmholtz)(?P<basis>mass|molar)(_idealgas)?")

# These depend on the zero in other ways, as derivatives of the free energies do.
_BOUND_TO_ZERO = re.compile(
    r"(?i)[(|](g|helmholtz)"
    r"|^(alpha0|dalpha0_dtau|chemical_potential|fast_evaluate|get_state|get_reducing_state|saturated_)"
)

# A smaller offset, in J/kg and J/(kg K), comes from the difference between the models and not from their zeros.
_SAME_H_ZERO = 1000.0
_SAME_S_ZERO = 5.0

# From this many kelvins below hfctab's highest temperature, a blend's offset is that which joins the two models there.
# The margin is wider than the models differ. That offset is interpolated between so many pressures.
_HOT_MARGIN = 2.0
_HOT_PRESSURES = 100

# Where the offset depends on the state and the state on the offset, they are iterated to this change in J/kg.
_SETTLED = 1e-4
_MOST_ITERATIONS = 8


class Offset(NamedTuple):
    """hfctab's h in J/kg and s in J/(kg K), less CoolProp's. Each is a number, or an array over states."""

    h: Any
    s: Any


NO_OFFSET = Offset(0.0, 0.0)


def _is_shifted(name: str) -> bool:
    return bool(_SHIFTED.fullmatch(name))


def is_bound_to_zero(name: str) -> bool:
    return bool(_BOUND_TO_ZERO.search(name))


def coolprop_fractions(substance: Substance) -> dict[str, float]:
    """The components and the mole fractions of the fluid that stands for a substance in CoolProp."""
    if substance.is_mixture:
        return dict(zip(substance.names, substance.by_name(substance.fluid.fractions), strict=True))
    if is_unknown_blend(substance.names[0]):
        blend = composition_of(substance.fluid).in_basis("mole")
        return dict(zip(blend.components, blend.fractions, strict=True))
    return {substance.names[0]: 1.0}


def both_refuse(own: Exception | str, theirs: Exception | str) -> PropertyError:
    return PropertyError(f"{own}; CoolProp cannot answer either: {theirs}")


class Seam:
    """One substance, and the same fluid in CoolProp. Making it moves `state`, which is CoolProp's for that fluid."""

    def __init__(self, substance: Substance, state: Any) -> None:
        self.substance = substance
        # For such a blend Q is by mass, and CoolProp's Q of the mixture is by mole.
        self.is_unknown_blend = is_unknown_blend(substance.names[0])
        # CoolProp answers a mixture at any temperature. For a name that it does not know, no program relies on that.
        self.T_min = state.Tmin() if self.is_unknown_blend else -np.inf
        self._text = "&".join(f"{name}[{x!r}]" for name, x in coolprop_fractions(substance).items())

        state.specify_phase(coolprop.iphase_gas)
        state.update(coolprop.DmolarT_INPUTS, GAS_RHOMOLAR, GAS_T)
        own = substance.fluid.exact.state(T=GAS_T, rho=GAS_RHOMOLAR * substance.molar_mass)
        self.offset = Offset(own.h - state.hmass(), own.s - state.smass())
        state.unspecify_phase()
        state.clear()

    @property
    def has_one_zero(self) -> bool:
        return abs(self.offset.h) < _SAME_H_ZERO and abs(self.offset.s) < _SAME_S_ZERO

    def check_quantity(self, name: str) -> None:
        """Raises PropertyError for a quantity that would be on CoolProp's zero, where that is not hfctab's."""
        if not self.has_one_zero and is_bound_to_zero(name):
            fluid = self.substance.fluid.name
            hint = f"; ask for it with {fluid}.mix" if self.is_unknown_blend else ""
            raise PropertyError(f"{name} depends on the zero of h and s, and CoolProp's for {fluid} is another{hint}")

    def shift(self, name: str, offset: Offset, T: Any = None) -> Any:
        """hfctab's value of a quantity less CoolProp's. Only the free energies need T, by g = h - T s."""
        match = _SHIFTED.fullmatch(name)
        if not match:
            return 0.0
        factor = self.substance.molar_mass if match["basis"].lower() == "molar" else 1.0
        kind = match["kind"].lower()
        if kind in ("h", "u"):
            return factor * offset.h
        if kind == "s":
            return factor * offset.s
        # No input pair has a free energy, which is for CoolProp to say.
        return 0.0 if T is None else factor * (offset.h - T * offset.s)

    def solve(self, inputs: Sequence[str], find_state: Callable[[Offset], tuple[Any, Any]]) -> Offset:
        """Lets CoolProp find a state, and returns the offset that holds there.

        Args:
            inputs: The two parameters that are given.
            find_state: Takes an offset from the inputs, gives them to CoolProp, and returns the T and p of its state.
        """
        if self.is_unknown_blend and not {"P", "T"} & set(inputs):
            # No program for CoolProp relies on this, and the charts of such blends would take minutes.
            name = self.substance.fluid.name
            raise ValueError(f"it needs up to a second without P or T, so it is asked only for {name}.mix")
        offset = self.offset
        for _ in range(_MOST_ITERATIONS):
            found = self._offset_at(*find_state(offset))
            if not any(map(_is_shifted, inputs)):
                return found
            if found is offset or np.all(np.abs(found.h - offset.h) < _SETTLED):
                return offset
            offset = found
        find_state(offset)
        return offset

    def _offset_at(self, T: Any, p: Any) -> Offset:
        """CoolProp's model of a blend may differ from hfctab's, and h and s must not jump where it takes over."""
        if len(self.substance.fluid.components) == 1:
            return self.offset
        is_hot = np.isfinite(T) & (self.substance.limits.T_max - _HOT_MARGIN < T)
        if not is_hot.any():
            return self.offset
        pressures, excess = _hot_excess(self.substance, self._text)
        return Offset(
            self.offset.h + is_hot * np.interp(p, pressures, excess.h),
            self.offset.s + is_hot * np.interp(p, pressures, excess.s),
        )

    def outputs(self, keys: Sequence[str], name1: str, first: Floats, name2: str, second: Floats) -> Floats:
        """CoolProp's PropsSI over flat arrays, as [point, output]. A failure is inf, and it raises if all fail."""
        inputs = [_parameter(name.partition("|")[0]) for name in (name1, name2)]
        wanted = [_parameter(key) for key in keys]
        for parameter in wanted:
            self.check_quantity(parameter)
        if self.is_unknown_blend:
            name1, name2 = (re.sub(r"^Q\b", "Qmass", name) for name in (name1, name2))

        def ask(outputs: Sequence[str], offset: Offset) -> Floats:
            a, b = first - self.shift(inputs[0], offset), second - self.shift(inputs[1], offset)
            try:
                found = coolprop.PropsSI(list(outputs), name1, a, name2, b, self._text)
            except ValueError:
                # CoolProp names the cause only when it is asked for one number.
                coolprop.PropsSI(outputs[0], name1, a[0], name2, b[0], self._text)
                raise
            return np.reshape(found, (len(first), len(outputs)))

        # CoolProp gives inputs back without looking for their state.
        if set(wanted) <= set(inputs) and not self.is_unknown_blend:
            return ask(keys, NO_OFFSET)
        is_of_state = "" not in inputs  # A call for constants names no inputs.
        if not (any(map(_is_shifted, wanted + inputs)) or (self.is_unknown_blend and is_of_state)):
            return ask(keys, self.offset)

        extras = ["T", "P", "Qmass"] if self.is_unknown_blend else ["T", "P"]
        values = np.empty((len(first), len(keys) + len(extras)))
        T, p, *mass_quality = values[:, len(keys) :].T

        def find_state(offset: Offset) -> tuple[Floats, Floats]:
            values[:] = ask([*keys, *extras], offset)
            return T, p

        offset = self.solve(inputs, find_state)
        for parameter, column in zip(wanted, values.T, strict=False):
            is_found = np.isfinite(column)
            column += self.shift(parameter, offset, np.where(is_found, T, GAS_T))
            if parameter == "Q" and mass_quality:
                column[:] = np.where((column > 0) & (column < 1), mass_quality[0], column)
        values[self.T_min > T] = np.inf
        return values[:, : len(keys)]


def _parameter(key: str) -> str:
    return parameter_of_text(key) if is_key(key) else key


@lru_cache(maxsize=256)
def _hot_excess(substance: Substance, text: str) -> tuple[Floats, Offset]:
    """Pressures, and how far the offset at hfctab's highest temperature exceeds that of the thin gas at each."""
    own = substance.fluid.exact
    gas = own.state(T=GAS_T, rho=GAS_RHOMOLAR * substance.molar_mass)
    p = np.linspace(gas.p**0.5, substance.limits.p_max**0.5, _HOT_PRESSURES) ** 2
    hot = own.state(T=substance.limits.T_max, p=p, errors="nan")
    their_gas = coolprop.PropsSI(["H", "S"], "T|gas", GAS_T, "Dmolar", GAS_RHOMOLAR, text)
    their_hot = coolprop.PropsSI(["H", "S"], "T|gas", substance.limits.T_max, "P", p, text)
    excess = (np.c_[hot.h, hot.s] - their_hot) - (np.array([gas.h, gas.s]) - their_gas)
    is_found = np.isfinite(excess).all(axis=1)
    return p[is_found], Offset(*excess[is_found].T)


@lru_cache(maxsize=256)
def seam_of(substance: Substance) -> Seam:
    """With the reference states that CoolProp has now. The cache must be cleared when they change."""
    fractions = coolprop_fractions(substance)
    state = coolprop.AbstractState("HEOS", "&".join(fractions))
    state.set_mole_fractions(list(fractions.values()))
    return Seam(substance, state)
