"""The medium's functions and their time derivatives, as OpenModelica evaluates them."""

import numpy as np
import pytest
from modelica_tool import needs_omc, shared_medium, simulate

from hfctab import Fluid, Phase

pytestmark = [pytest.mark.openmodelica, needs_omc]


def evaluate(expressions, declarations, files, folder):
    """The values of some expressions at the time 0, by those expressions."""
    lines = [declarations, *(f"Real y{k} = {expression};" for k, expression in enumerate(expressions))]
    result = simulate("\n".join(lines), files, folder, stop_time=1e-3, intervals=1).result
    return {expression: result[f"y{k}"][0] for k, expression in enumerate(expressions)}


def test_each_function_gives_its_own_quantity(tmp_path_factory, tmp_path):
    fluid, p, h = Fluid("R454B"), 1e6, 5e5
    state, bubble, dew = fluid.state(p=p, h=h), fluid.state(p=p, q=0.0), fluid.state(p=p, q=1.0)
    declarations = f"""
        package M = R454B;
        Real p = {p} + time;
        M.ThermodynamicState state = M.setState_ph(p, {h});
        M.SaturationProperties sat = M.setSat_p(p);"""
    expected = {
        "M.specificGibbsEnergy(state)": state.g,
        "M.specificHelmholtzEnergy(state)": state.u - state.T * state.s,
        "M.isentropicExponent(state)": state.rho * state.w**2 / p,
        "M.isobaricExpansionCoefficient(state)": state.expansion_coefficient,
        "M.isothermalCompressibility(state)": state.compressibility,
        "M.density_derp_h(state)": state.drho_dp_h,
        "M.density_derh_p(state)": state.drho_dh_p,
        "M.isentropicEnthalpy(2*p, state)": fluid.state(p=2 * p, s=state.s).h,
        "M.surfaceTension(sat)": bubble.surface_tension,
        "M.saturationTemperature_derp(p)": dew.dT_dp_q,
        "der(M.saturationTemperature(p))": dew.dT_dp_q,
        f"M.saturationPressure({dew.T} + time)": p,
        f"der(M.saturationPressure({dew.T} + time))": dew.dp_dT_q,
        "der(M.bubbleEntropy(sat))": bubble.ds_dp_q,
        "M.temperature(M.setSmoothState(1, state, M.setState_ph(p, 3e5), 0.1))": state.T,
    }
    for side, point in (("Bubble", bubble), ("Dew", dew)):
        expected |= {
            f"M.{side.lower()}Enthalpy(sat)": point.h,
            f"M.{side.lower()}Entropy(sat)": point.s,
            f"M.{side.lower()}Density(sat)": point.rho,
            f"M.{side.lower()}Temperature(sat)": point.T,
            f"M.d{side}Density_dPressure(sat)": point.drho_dp_q,
            f"M.d{side}Enthalpy_dPressure(sat)": point.dh_dp_q,
            f"M.temperature(M.set{side}State(sat))": point.T,
            f"M.density(M.set{side}State(sat))": point.rho,
            f"M.velocityOfSound(M.set{side}State(sat))": point.w,
        }
    found = evaluate(expected, declarations, [shared_medium("R454B", tmp_path_factory)], tmp_path)
    assert found == pytest.approx(expected, rel=1e-6)


def test_the_variant_for_thermocycle_fills_its_saturation_properties(tmp_path_factory, tmp_path):
    package, fluid = shared_medium("R454B", tmp_path_factory), Fluid("R454B")
    dew = fluid.state(T=280.0, q=1.0)
    bubble = fluid.state(p=dew.p, q=0.0)
    declarations = f"""
        package M = R454B_ThermoCycle;
        M.SaturationProperties sat = M.setSat_T(280 + time);
        M.BaseProperties medium(p = {dew.p} + time, h = 3e5);"""
    members = {"psat": dew.p, "Tsat": dew.T, "dTp": dew.dT_dp_q, "sigma": bubble.surface_tension}
    for side, point in (("l", bubble), ("v", dew)):
        members |= {f"d{side}": point.rho, f"h{side}": point.h, f"s{side}": point.s}
        members |= {f"dd{side}dp": point.drho_dp_q, f"dh{side}dp": point.dh_dp_q}
    expected = {f"{record}.{name}": value for record in ("sat", "medium.sat") for name, value in members.items()}
    found = evaluate(expected, declarations, [package, package.parent / "Resources/R454B_ThermoCycle.mo"], tmp_path)
    assert found == pytest.approx(expected, rel=1e-6)


# Each input pair has its function that makes a state, with the variables in that function's order.
SETTERS = {"ph": ("p", "h"), "pT": ("p", "T"), "ps": ("p", "s"), "dT": ("rho", "T"), "px": ("p", "q"), "Tx": ("T", "q")}
GETTERS = {
    "p": "pressure",
    "T": "temperature",
    "rho": "density",
    "h": "specificEnthalpy",
    "s": "specificEntropy",
    "q": "vapourQuality",
    "cp": "specificHeatCapacityCp",
    "w": "velocityOfSound",
    "viscosity": "dynamicViscosity",
    "drho_dh_p": "density_derh_p",
}
STATE_VARIABLES = ("p", "T", "rho", "h", "s", "q")

# The differences of the exact solver span this many seconds of a path to each side.
TIME_STEP = 0.005


def paths_of(fluid):
    """For each phase and input pair, the inputs' values, and their rates as the state changes by about 1 % a second."""
    pc, Tc = fluid.critical.p, fluid.critical.T
    starts = [
        fluid.exact.state(p=0.5 * pc, T=0.8 * Tc),
        fluid.exact.state(p=0.3 * pc, q=0.4),
        fluid.exact.state(p=0.3 * pc, T=Tc),
        fluid.exact.state(p=1.5 * pc, T=1.15 * Tc),
    ]
    assert {start.phase for start in starts} == set(Phase) - {Phase.UNKNOWN}
    for start in starts:
        later = fluid.exact.state(p=1.02 * start.p, h=1.01 * start.h)
        is_wet = start.phase == Phase.TWO_PHASE
        for setter, pair in SETTERS.items():
            fixes_no_state = setter == "pT" and is_wet and len(fluid.components) == 1
            if not fixes_no_state and (is_wet or "q" not in pair):
                values, later_values = (np.array([getattr(at, name) for name in pair]) for at in (start, later))
                yield f"{start.phase.name}_{setter}", setter, values, later_values - values


def by_the_manual(fluid, state, quantity):
    """A quantity of some states of one phase or of two, with the medium's rules for what is undefined."""
    values = getattr(state, quantity)
    if not np.isnan(values).any():
        return values
    if quantity == "q":
        return 1.0 * (state.phase != Phase.LIQUID)
    if quantity == "w":
        return state.w_equilibrium
    liquid, vapor = (getattr(fluid.state(p=state.p, q=q), quantity) for q in (0.0, 1.0))
    if quantity == "viscosity":
        return 1 / ((1 - state.q) / liquid + state.q / vapor)
    return (1 - state.q) * liquid + state.q * vapor


def rate_and_change(values):
    """The first and the second difference of three values that lie TIME_STEP apart."""
    before, now, after = values
    return (after - before) / (2 * TIME_STEP), (after - 2 * now + before) / TIME_STEP**2


@pytest.mark.parametrize("name", ["R454B", "CO2"])
def test_first_and_second_time_derivatives_in_each_phase_from_each_pair(name, tmp_path_factory, tmp_path):
    """The references are differences of the exact solver's values, which share neither the table nor any slope.

    The table does not hold the curvature of cp and the like as closely as that of a state variable. The second
    derivative of such a property must be that of the medium's own values, so its reference is the table's values.
    """
    fluid, times = Fluid(name), TIME_STEP * np.array([-1, 0, 1])
    declarations, expected = [f"package M = {name};"], {}
    for path, setter, values, rates in paths_of(fluid):
        # The inputs accelerate slightly, so that a second derivative needs their own second derivatives too.
        first, second = (f"{value} + ({rate})*(time + 0.01*time^2)" for value, rate in zip(values, rates, strict=True))
        declarations.append(f"M.ThermodynamicState {path} = M.setState_{setter}({first}, {second});")
        inputs = values[:, None] + rates[:, None] * (times + 0.01 * times**2)
        exact = fluid.exact.state(**dict(zip(SETTERS[setter], inputs, strict=True)))
        for quantity, getter in GETTERS.items():
            variable = f"{path}_{quantity}"
            declarations += [f"Real {variable} = M.{getter}({path});", f"Real {variable}_rate = der({variable});"]
            along_path = by_the_manual(fluid.exact, exact, quantity)
            rate, change = rate_and_change(along_path)
            tolerances = (1e-4, 1e-3)
            if quantity not in STATE_VARIABLES:
                _, change = rate_and_change(by_the_manual(fluid, fluid.state(p=exact.p, h=exact.h), quantity))
                tolerances = (1e-3, 1e-2)
            # A derivative may be near zero, so its error also counts against a change of 1 % a second.
            size = abs(along_path[1])
            expected[f"{variable}_rate"] = pytest.approx(rate, rel=tolerances[0], abs=tolerances[0] * size * 0.01)
            expected[f"der({variable}_rate)"] = pytest.approx(change, tolerances[1], tolerances[1] * size * 0.01**2)

    found = evaluate(expected, "\n".join(declarations), [shared_medium(name, tmp_path_factory)], tmp_path)
    assert {key: (value, expected[key]) for key, value in found.items() if value != expected[key]} == {}
