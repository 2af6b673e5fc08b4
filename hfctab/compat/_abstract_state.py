"""CoolProp's low-level interface."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import numpy as np

from hfctab._api.internals import composition_of
from hfctab._base.errors import PropertyError
from hfctab._base.names import Phase
from hfctab._eos.composition import check_fractions
from hfctab.compat import _references
from hfctab.compat._derivatives import Reader, partial_derivative, two_phase_derivative
from hfctab.compat._information import get_fluid_param_string
from hfctab.compat._inputs import Inputs, check_imposed, inputs_of
from hfctab.compat._keys import MissingFeature, parameter_of_key, parameters_of_pair, phase_of_key, phases
from hfctab.compat._outputs import fractions_of_phase, reader_of, saturated_phase_output, undefined
from hfctab.compat._saturation import as_two_phase
from hfctab.compat._substance import (
    Substance,
    check_backend,
    components_of,
    is_whole,
    mixture_of,
    substance_of,
    without_backend,
)


class _NoState:
    """Stands in for the state until an update succeeds, so that a getter needs no check of its own."""

    def __getattr__(self, name: str) -> NoReturn:
        raise MissingFeature("there is no state yet, or the last update failed; call update first")


_NO_STATE = _NoState()
_PHASES = tuple(phases)  # Indexing this is much quicker than calling the enum.
_OWN_ATTRIBUTES = ("_arguments", "_imposed", "_names", "_known_substance", "_state", "_inputs")


class PhaseEnvelopeData:
    """Up the dew line (Q = 1) and down the bubble line (Q = 0). As in CoolProp, `_vap` is the bulk phase on both."""

    def __init__(self, substance: Substance) -> None:
        T, p, rho, h, s, q = (column[::-1] for column in substance.fluid.envelope())
        M = substance.molar_mass
        self.T, self.p, self.Q, self.lnT, self.lnp = (column.tolist() for column in (T, p, q, np.log(T), np.log(p)))
        self.rhomolar_vap, self.lnrhomolar_vap = (rho / M).tolist(), np.log(rho / M).tolist()
        self.hmolar_vap, self.smolar_vap = (h * M).tolist(), (s * M).tolist()

    def __getattr__(self, name: str) -> NoReturn:
        raise MissingFeature(f"the phase envelope's {name} is not supported")


def _getter(parameter: str) -> Callable[["AbstractState"], float]:
    def get(self: "AbstractState") -> float:
        return self._read(reader_of(self._substance, parameter), parameter)

    get.__doc__ = f"CoolProp's i{parameter}, in SI units."
    return get


class AbstractState:
    """CoolProp's low-level interface: `state = AbstractState("HEOS", "R410A")`, then `update` and the getters.

    It holds the last state, so each thread needs its own. Values are in SI units. A getter raises PropertyError if
    there is no state yet, or if its output is not defined there.

    Args:
        backend: "HEOS" or one of CoolProp's tabular backends. They all give the same answers.
        fluid: A fluid string, such as "R410A", "R410A.mix" or "R32&R125".

    Raises:
        PropertyError: The backend or the fluid is not supported.
    """

    __module__ = "hfctab.compat"
    _arguments: tuple[str, str]
    _imposed: str
    _names: tuple[str, ...]

    def __new__(cls, backend: str, fluid: str) -> "AbstractState":
        # Not in __init__: subclasses written for CoolProp override that without calling it.
        check_backend(backend)
        self = super().__new__(cls)
        self._arguments, self._imposed, name = (backend, fluid), "not_imposed", without_backend(fluid)
        substance = None if "&" in name and "[" not in name else substance_of(name)
        self._names = substance.names if substance else components_of(name)
        self._reset(substance)
        return self

    def __init__(self, backend: str, fluid: str) -> None:
        """There for the subclasses that do call it."""

    def _reset(self, substance: Substance | None) -> None:
        self._known_substance = substance
        self._state: Any = _NO_STATE
        self._inputs: dict[Any, Inputs] = {}  # The key is an integer or, for an enum member, its name.

    @property
    def _substance(self) -> Substance:
        if self._known_substance is None:
            raise PropertyError(f"{'&'.join(self._names)} needs set_mole_fractions or set_mass_fractions first")
        return self._known_substance

    def __getnewargs__(self) -> tuple[str, str]:
        return self._arguments

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds public objects and plain values: the fluid, the state, and what a subclass has added."""
        added = {name: value for name, value in vars(self).items() if name not in _OWN_ATTRIBUTES}
        return {
            "fluid": self._known_substance and self._known_substance.fluid,
            "state": None if self._state is _NO_STATE else self._state,
            "imposed_phase": self._imposed,
            "attributes": added,
        }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if "_known_substance" in stored:
            # A pickle of release 0.1.0 holds the attributes themselves.
            vars(self).update(stored)
            return
        self._reset(stored["fluid"] and Substance(stored["fluid"], self._names))
        self._state = stored["state"] or _NO_STATE
        self._imposed = stored["imposed_phase"]
        vars(self).update(stored["attributes"])

    def __getattr__(self, name: str) -> NoReturn:
        raise MissingFeature(f"AbstractState.{name} is not supported")

    def __repr__(self) -> str:
        return f"AbstractState{self._arguments!r}"

    def update(self, pair: int, value1: float, value2: float) -> None:
        """Moves to a new state.

        Args:
            pair: The constant of an input pair, such as HmassP_INPUTS.
            value1: The value in SI units of the input that the pair's name has first.
            value2: The value of the other.

        Raises:
            PropertyError: The pair is not supported, or there is no such state.
        """
        self._state = _NO_STATE
        key = pair if type(pair) is int else getattr(pair, "_name_", None) or parameters_of_pair(pair)
        try:
            inputs = self._inputs[key]
        except KeyError:
            inputs = self._inputs[key] = inputs_of(self._substance, *parameters_of_pair(pair), self._imposed)
        self._state = inputs.state(value1, value2)

    def clear(self) -> bool:
        """Forgets the state, and returns True."""
        self._state = _NO_STATE
        return True

    def specify_phase(self, phase: int) -> None:
        """Imposes a `phase`, such as iphase_gas.

        Later updates from (p, T) give this liquid or gas even where it is metastable. Those from other pairs raise if
        their state is of another phase.
        """
        self._imposed, self._inputs = check_imposed(phase_of_key(phase)), {}

    def unspecify_phase(self) -> None:
        """Lets later updates give any phase again."""
        self._imposed, self._inputs = "not_imposed", {}

    # The fluid

    def backend_name(self) -> str:
        """The name that CoolProp gives its backend HEOS."""
        return "HelmholtzEOSBackend"

    def fluid_names(self) -> list[str]:
        """The names of a mixture's components, or a list of the one name."""
        return list(self._names)

    def name(self) -> str:
        """The fluid's name. A mixture raises PropertyError."""
        if len(self._names) > 1:
            raise PropertyError("a mixture has no name; use fluid_names")
        return self._names[0]

    def fluid_param_string(self, parameter: str) -> str:
        """What get_fluid_param_string gives for this `parameter` of the fluid, or of a mixture's first component."""
        return get_fluid_param_string(self._names[0], parameter)

    def has_melting_line(self) -> bool:
        """Always False, since no fluid's model here has one."""
        return False

    def _set_fractions(self, fractions: Sequence[float], basis: str) -> None:
        given = tuple(map(float, fractions))
        if len(self._names) > 1:
            self._reset(None)  # Refused fractions must not leave the earlier ones in force.
            self._reset(mixture_of(self._names, given, basis, self._component_references()))
        elif len(given) == 1:
            check_fractions({self._names[0]: 1.0 if is_whole(given[0]) else given[0]})
        else:
            raise PropertyError(f"{self._names[0]} counts as one fluid, so it takes 1 fraction, not {len(given)}")

    def _component_references(self) -> tuple[str, ...]:
        return _references.of_components(self._names)

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        """Sets a mixture's `fractions` by mole, and forgets the state. Unsound ones raise PropertyError."""
        self._set_fractions(fractions, "mole")

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        """Sets a mixture's `fractions` by mass, and forgets the state. Unsound ones raise PropertyError."""
        self._set_fractions(fractions, "mass")

    def set_volu_fractions(self, fractions: Sequence[float]) -> NoReturn:
        """Always raises PropertyError, since `fractions` by volume are not supported."""
        raise PropertyError("volume fractions are not supported; use set_mass_fractions or set_mole_fractions")

    def get_mole_fractions(self) -> list[float]:
        """The mole fractions, in the order of `fluid_names`."""
        return self._substance.by_name(self._substance.fluid.fractions)

    def get_mass_fractions(self) -> list[float]:
        """The mass fractions, in the order of `fluid_names`."""
        return self._substance.by_name(composition_of(self._substance.fluid).in_basis("mass").fractions)

    def build_phase_envelope(self, level: str = "") -> None:
        """Does nothing at any `level`. No query needs an envelope, and get_phase_envelope_data computes its own."""

    def get_phase_envelope_data(self) -> PhaseEnvelopeData:
        """The phase envelope, with CoolProp's lists T, p, Q and others in molar SI units."""
        return PhaseEnvelopeData(self._substance)

    def trivial_keyed_output(self, key: int) -> float:
        """The constant of the fluid that has this `key`, such as iT_critical. It needs no state."""
        parameter = parameter_of_key(key)
        if parameter not in self._substance.constants:
            raise PropertyError(f"{parameter} is not supported as a constant of {self._substance.fluid.name}")
        return self._substance.constants[parameter]

    molar_mass, gas_constant = _getter("molar_mass"), _getter("gas_constant")
    T_critical, p_critical = _getter("T_critical"), _getter("P_critical")
    rhomass_critical, rhomolar_critical = _getter("rhomass_critical"), _getter("rhomolar_critical")
    Tmin, Tmax, pmax = _getter("T_min"), _getter("T_max"), _getter("P_max")
    Ttriple, p_triple, acentric_factor = _getter("T_triple"), _getter("P_triple"), _getter("acentric_factor")

    # The state

    def _read(self, read: Reader, what: str) -> float:
        value = read(self._state)
        if not math.isfinite(value):
            raise undefined(self._substance, self._state, what)
        return value

    def keyed_output(self, key: int) -> float:
        """The output that has this `key`, such as iHmass."""
        parameter = parameter_of_key(key)
        return self._read(reader_of(self._substance, parameter), parameter)

    def T(self) -> float:
        """The temperature in K."""
        return self._state.T

    def p(self) -> float:
        """The pressure in Pa."""
        return self._state.p

    def rhomass(self) -> float:
        """The density in kg/m3."""
        return self._state.rho

    def hmass(self) -> float:
        """The enthalpy in J/kg."""
        return self._state.h

    def smass(self) -> float:
        """The entropy in J/(kg K)."""
        return self._state.s

    def umass(self) -> float:
        """The internal energy in J/kg."""
        return self._state.u

    def phase(self) -> int:
        """The member of `phases` for the state, such as iphase_liquid."""
        return _PHASES[int(reader_of(self._substance, "Phase")(self._state))]

    Q, Qmass, compressibility_factor = _getter("Q"), _getter("Qmass"), _getter("Z")
    rhomolar, hmolar, smolar, umolar = _getter("Dmolar"), _getter("Hmolar"), _getter("Smolar"), _getter("Umolar")
    gibbsmass, gibbsmolar = _getter("Gmass"), _getter("Gmolar")
    helmholtzmass, helmholtzmolar = _getter("Helmholtzmass"), _getter("Helmholtzmolar")
    cpmass, cpmolar, cvmass, cvmolar = _getter("Cpmass"), _getter("Cpmolar"), _getter("Cvmass"), _getter("Cvmolar")
    cp0mass, cp0molar = _getter("Cp0mass"), _getter("Cp0molar")
    speed_sound, surface_tension = _getter("speed_sound"), _getter("surface_tension")
    viscosity, conductivity, Prandtl = _getter("viscosity"), _getter("conductivity"), _getter("Prandtl")
    isobaric_expansion_coefficient = _getter("isobaric_expansion_coefficient")
    isothermal_compressibility = _getter("isothermal_compressibility")

    def first_partial_deriv(self, of: int, by: int, constant: int) -> float:
        """The derivative `of` one parameter `by` another, with a third `constant`. Each is a key such as iHmass.

        At Q = 0 or 1 it is the saturated phase's own. Between them it is that of the two phases in equilibrium.
        """
        keys = [parameter_of_key(key) for key in (of, by, constant)]
        return self._read(partial_derivative(self._substance, *keys), "d({})/d({})|{}".format(*keys))

    def first_two_phase_deriv(self, of: int, by: int, constant: int) -> float:
        """The derivative `of` one parameter `by` another, with a third `constant`, of two phases in equilibrium.

        It is defined for 0 <= Q <= 1.
        """
        keys = [parameter_of_key(key) for key in (of, by, constant)]
        return self._read(two_phase_derivative(self._substance, *keys), "the two-phase d({})/d({})|{}".format(*keys))

    def first_saturation_deriv(self, of: int, by: int) -> float:
        """The derivative `of` one parameter `by` another, along the line of constant vapour mass fraction.

        That is the bubble line at Q = 0, and the dew line at Q = 1.
        """
        keys = [parameter_of_key(key) for key in (of, by)]
        return self._read(two_phase_derivative(self._substance, *keys), "d({})/d({})|sigma".format(*keys))

    # Its phases

    def _saturated_output(self, side: str, key: int) -> float:
        parameter = parameter_of_key(key)
        return self._read(
            lambda state: saturated_phase_output(self._substance, state, side, parameter),
            f"the saturated {side}'s {parameter}",
        )

    def saturated_liquid_keyed_output(self, key: int) -> float:
        """The output that has this `key`, of the liquid in a two-phase state."""
        return self._saturated_output("liquid", key)

    def saturated_vapor_keyed_output(self, key: int) -> float:
        """The output that has this `key`, of the vapour in a two-phase state."""
        return self._saturated_output("vapor", key)

    def _mole_fractions(self, side: str) -> list[float]:
        state = as_two_phase(self._substance.fluid, self._state)
        if state.phase != Phase.TWO_PHASE:
            raise undefined(self._substance, state, f"mole_fractions_{side}")
        return self._substance.by_name(fractions_of_phase(self._substance, state, side))

    def mole_fractions_liquid(self) -> list[float]:
        """The mole fractions of the liquid in a two-phase state."""
        return self._mole_fractions("liquid")

    def mole_fractions_vapor(self) -> list[float]:
        """The mole fractions of the vapour in a two-phase state."""
        return self._mole_fractions("vapor")
