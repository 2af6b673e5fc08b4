"""The models of tests/data/modelica/MediumTests.mo, simulated by OpenModelica with media as they are exported."""

import numpy as np
import pytest
from modelica_tool import MODELS, needs_omc, shared_medium, simulate

from hfctab import Fluid, Phase
from hfctab.export import export

pytestmark = [pytest.mark.openmodelica, needs_omc]


@pytest.fixture
def run(tmp_path_factory, tmp_path):
    """Simulates one of the models with the medium of a fluid."""

    def run_model(model, name, stop_time=1.0, other_media=()):
        media = [shared_medium(medium, tmp_path_factory) for medium in (name, *other_media)]
        body = f"extends MediumTests.{model}(redeclare package Medium = {name});"
        return simulate(body, [*media, MODELS], tmp_path, stop_time)

    return run_model


def assert_close(found, expected, tolerance, what=""):
    """Compares where `expected` is defined, relative to its largest value."""
    found, expected = np.broadcast_arrays(found, expected)
    is_defined = np.isfinite(expected)
    allowed = tolerance * np.abs(expected[is_defined]).max()
    np.testing.assert_allclose(found[is_defined], expected[is_defined], rtol=0, atol=allowed, err_msg=what)


def assert_is_rate(result, rate, of):
    time, rows = np.unique(result["time"], return_index=True)
    assert_close(result[rate][rows][1:-1], np.gradient(result[of][rows], time)[1:-1], 1e-3, rate)


def low_pressure(fluid):
    """The models' pLow."""
    return fluid.state(T=273.15, q=1.0).p


@pytest.mark.parametrize("name", ["R454B", "R410A", "CO2"])
def test_functions_along_a_path_through_the_dome(run, name):
    simulation, fluid = run("Functions", name), Fluid(name)
    result = simulation.result
    state = fluid.state(p=result["p"], h=result["h"])
    assert set(state.phase) == {Phase.LIQUID, Phase.TWO_PHASE, Phase.VAPOR}
    for quantity in ("T", "rho", "s", "u", "q", "cp", "cv", "w", "viscosity", "conductivity", "prandtl"):
        assert_close(result[quantity], getattr(state, quantity), 1e-9, quantity)
    assert_close(result["TDew"], fluid.state(p=result["p"], q=1.0).T, 1e-9)
    assert_close(result["hBubble"], fluid.state(p=result["p"], q=0.0).h, 1e-9)
    for variable, same in (("hFromPs", "h"), ("pFromDT", "p"), ("rhoRate", "rhoRateFromSlopes")):
        assert_close(result[variable], result[same], 1e-6, variable)
    assert "impure" not in simulation.log


def test_constants_are_evaluated_during_translation(run):
    result, fluid = run("Constants", "R454B").result, Fluid("R454B")
    state = fluid.state(p=low_pressure(fluid), T=300.0)
    assert_close(1 - result["x[3]"], 1 - np.exp(-result["time"] * state.rho / state.p), 1e-3)


def test_the_tank_of_the_manual_rests_in_its_default_state(run):
    result = run("ManualTank", "R454B").result
    state = Fluid("R454B").state(p=result["tank.medium.p"][0], h=result["tank.medium.h"][0])
    assert_close(result["tank.m"], 0.01 * state.rho, 1e-6)


@pytest.mark.parametrize(
    ("model", "name", "capacity_of_wall"), [("HeatedTank", "R410A", 0), ("TankAtWallTemperature", "CO2", 500)]
)
def test_a_heated_tank_keeps_its_mass_and_gains_the_heat(run, model, name, capacity_of_wall):
    result = run(model, name, stop_time=200).result
    state, T = Fluid(name).state(p=result["tank.medium.p"], h=result["tank.medium.h"]), result["tank.medium.T"]
    assert state.phase[0] == Phase.TWO_PHASE != state.phase[-1]
    assert_close(state.rho, state.rho[0], 1e-4)
    gained = 0.01 * state.rho[0] * (state.u - state.u[0]) + capacity_of_wall * (T - T[0])
    assert_close(gained, 400 * result["time"], 1e-4)


def test_a_plain_pipe_takes_on_the_enthalpy_of_its_inflow(run):
    result = run("PlainPipe", "R454B", stop_time=100).result
    inflow = Fluid("R454B").state(p=result["pipe.mediums[1].p"][-1], T=320.0)
    assert_close(result["pipe.mediums[2].h"][-1], inflow.h, 1e-4)


@pytest.mark.parametrize(("model", "name"), [("Boiling", "R454B"), ("Condensing", "R410A"), ("GasCooler", "CO2")])
def test_a_heated_pipe_balances_its_energy(run, model, name):
    result = run(model, name, stop_time=300).result
    found, expected = (result[variable][-1] - result[variable][0] for variable in ("hOut", "hOutExpected"))
    assert found == pytest.approx(expected, rel=1e-3)


def test_an_evaporator_starts_in_its_steady_state(run):
    result = run("SteadyEvaporator", "R410A", stop_time=20).result
    heat = sum(result[f"pipe.heatPorts[{node}].Q_flow"] for node in range(1, 6))
    fluid = Fluid("R410A")
    h_in = fluid.state(p=low_pressure(fluid), q=[0.0, 1.0]).h @ [0.8, 0.2]
    assert_close(0.02 * (result["pipe.mediums[5].h"] - h_in), heat, 1e-3)


def test_valves_throttle_at_constant_enthalpy(run):
    result, fluid = run("Valves", "R454B").result, Fluid("R454B")
    liquid = fluid.state(p=fluid.state(T=298.15, q=1.0).p, T=288.15)
    assert result["sensor.T"][-1] == pytest.approx(fluid.state(p=low_pressure(fluid), h=liquid.h).T, rel=1e-9)
    assert all(result[f"{valve}.port_a.m_flow"][-1] > 1e-3 for valve in "abc")


@pytest.mark.parametrize("name", ["R454B", "CO2"])
def test_a_closed_cycle_keeps_its_charge_and_settles(run, name):
    result = run("Cycle", name, stop_time=600).result
    assert_close(result["charge"], result["charge"][0], 1e-3)
    assert result["cooling"][-1] > 1000 and abs(result["imbalance"][-1]) < 1


def test_a_given_temperature_is_solved_for_the_enthalpy(run):
    result, fluid = run("Inverse", "R454B").result, Fluid("R454B")
    assert_close(result["medium.h"], fluid.state(p=low_pressure(fluid), T=290 + 30 * result["time"]).h, 1e-6)


def test_rates_inside_the_dome(run):
    result = run("Rates", "R454B").result
    for variable in ("q", "cp", "hMiddle"):
        assert_is_rate(result, f"{variable}Rate", of=variable)


def test_the_second_rate_of_the_density(run):
    assert_is_rate(run("SecondRate", "CO2").result, "change", of="rate")


def test_two_media_in_one_model(run):
    result = run("TwoMedia", "R454B", other_media=["CO2"]).result
    for variable, name in (("first", "R454B"), ("second", "CO2")):
        assert_close(result[variable], Fluid(name).state(p=1e6, T=330 + result["time"]).rho, 1e-9)


def test_it_has_the_function_that_thermofluidstream_asks_for(run):
    result = run("StreamContract", "R454B").result
    assert_close(result["state.T"], Fluid("R454B").state(p=1e6, h=4e5 + 1e4 * result["time"]).T, 1e-9)


def test_two_equations_fix_the_saturation_properties(run):
    result = run("SaturationByEquations", "R454B").result
    assert_close(result["hDew"], Fluid("R454B").state(p=result["sat.psat"], q=1.0).h, 1e-9)


@pytest.mark.parametrize("name", ["R454B", "CO2"])
def test_a_wet_state_agrees_with_itself_beyond_every_limit(run, name):
    simulation, fluid = run("WetStates", name), Fluid(name)
    result = simulation.result
    for state in ("byPressure", "byTemperature", "bubble", "dew"):
        expected = fluid.state(p=result[f"{state}.p"], h=result[f"{state}.h"])
        np.testing.assert_allclose(result[f"{state}.T"], expected.T, rtol=1e-6, err_msg=state)
        np.testing.assert_allclose(result[f"{state}.d"], expected.rho, rtol=1e-4, err_msg=state)
    is_saturated = result["p"] < 0.999 * fluid.critical.p
    wet = fluid.state(p=result["p"][is_saturated], q=np.clip(result["x"][is_saturated], 0, 1))
    assert_close(result["byPressure.h"][is_saturated], wet.h, 1e-9)
    assert (result["byPressure.phase"][0], result["byPressure.phase"][-1]) == (2, 1)
    assert simulation.log.count(f"The medium {name} was asked for") == 1


def test_a_simulation_cannot_leave_the_range(run):
    simulation = run("LeavesTheRange", "R454B")
    assert not simulation.has_finished and "The medium R454B has no state at this p and h" in simulation.log


def test_a_medium_that_is_source_only_is_compiled_by_the_tool(tmp_path):
    fluid = Fluid("R454B").tabulated(p_min=5e5, p_max=2e6, tolerance=1e-3)
    package = export(fluid, "modelica-medium", tmp_path / "Coarse", source_only=True)
    body = "extends MediumTests.Rates(redeclare package Medium = Coarse);"
    result = simulate(body, [package / "package.mo", MODELS], tmp_path).result
    assert_close(result["q"], fluid.state(p=result["p"], h=result["state.h"]).q, 1e-9)
    assert_is_rate(result, "qRate", of="q")
