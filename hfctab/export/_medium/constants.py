"""The numbers that a medium's package and its C body are written with."""

import math

import numpy as np

from hfctab._api.fluid import Fluid, exact_fluid
from hfctab._api.internals import composition_of, internals_of
from hfctab._base.kernel import HFC
from hfctab._base.names import CODES, PAIRS
from hfctab.export._domain import ordinary_state
from hfctab.export._wet_rules import INSIDE, Range

# For R744, the temperature that defines the acentric factor lies within so many kelvins below its triple point.
_BELOW_TRIPLE_POINT = 5.0
_ATMOSPHERE = 101325.0  # Pa

# Adding one of these to the code of a quantity asks for its slope by that input. Every code is less than the first.
BY_FIRST = 1 << 22
BY_SECOND = 1 << 26

# A fluid counts as an azeotrope if its glide is less than so many kelvins at one of so many pressures.
_LEAST_GLIDE = 0.001
_GLIDE_PRESSURES = 100

_PAIRS = (("p", "h"), ("p", "T"), ("p", "s"), ("p", "q"), ("T", "q"), ("T", "rho"))
_QUANTITIES = (
    *("T", "p", "rho", "h", "s", "u", "q", "g", "cv", "cp", "w", "phase", "source", "viscosity", "conductivity"),
    *("surface_tension", "expansion_coefficient", "compressibility", "T_bubble"),
)


def fluid_constants(fluid: Fluid) -> dict[str, str]:
    """The members of Modelica's FluidConstants, and a default state. A blend's are those of its dew line."""
    critical, model = fluid.critical, internals_of(fluid).model
    wider = exact_fluid(composition_of(fluid), overreach=_BELOW_TRIPLE_POINT)
    coldest, default = fluid.exact.state(T=model.limits.T_min, q=1.0), ordinary_state(fluid)
    values = {
        "molar_mass": fluid.molar_mass,
        "gas_constant": model.gas_constant / fluid.molar_mass,
        "T_critical": critical.T,
        "p_critical": critical.p,
        "v_critical": fluid.molar_mass / critical.rho,
        "acentric_factor": -1 - math.log10(wider.state(T=0.7 * critical.T, q=1.0).p / critical.p),
        "T_triple": coldest.T,
        "p_triple": coldest.p,
        # R744 does not boil at one atmosphere, so it gets its triple point.
        "T_boiling": fluid.exact.state(p=max(_ATMOSPHERE, coldest.p * (1 + INSIDE)), q=1.0).T,
        "p_default": default.p,
        "T_default": default.T,
        "h_default": default.h,
        "d_default": default.rho,
    }
    return {name: repr(float(value)) for name, value in values.items()}


def has_glide(fluid: Fluid, covered: Range) -> bool:
    """Whether p and T fix a wet state at every pressure, which they do not for a pure fluid or an azeotrope."""
    p = np.geomspace(covered.p_lowest_saturated, covered.p_highest_saturated, _GLIDE_PRESSURES)
    bubble, dew = (fluid.exact.state(p=p, q=q, errors="nan").T for q in (0.0, 1.0))
    return bool(np.nanmin(dew - bubble) > _LEAST_GLIDE)


def kernel_codes() -> str:
    """The kernel's codes of the input pairs and quantities that the package uses, as Modelica's constants."""
    codes = {"_".join(pair): PAIRS.index(pair) for pair in _PAIRS} | {name: CODES[name] for name in _QUANTITIES}
    codes |= {"derivative": HFC.DERIVATIVE_BASE, "stepOfBy": HFC.STEP_OF_BY, "stepOfHeld": HFC.STEP_OF_HELD}
    codes |= {"twoPhases": HFC.TWO_PHASE, "failed": HFC.FAILED}
    codes |= {"byFirst": BY_FIRST, "bySecond": BY_SECOND}
    return "\n".join(f"    constant Integer {name} = {code};" for name, code in codes.items())
