"""Under install(), what hfctab lacks goes on to CoolProp, and h and s stay on one zero."""

import json

import CoolProp
import CoolProp.CoolProp as CP
import numpy as np
import pytest

from hfctab import compat

their_props, TheirState = CP.PropsSI, CP.AbstractState
ENERGIES = [kind + basis for kind in ("H", "S", "U", "G", "Helmholtz") for basis in ("mass", "molar")]


@pytest.fixture(autouse=True)
def installed():
    compat.install()
    yield
    compat.uninstall()
    compat.set_reference_state("R454B", "DEF")
    for name in ("R32", "R1234yf", "R1234ze(E)", "R410A", "CO2", "R290", "R134a"):
        CP.set_reference_state(name, "DEF")


def state_at(fluid, *inputs, backend="HEOS"):
    state = CP.AbstractState(backend, fluid)
    state.update(*inputs)
    return state


@pytest.mark.parametrize("backend", ["HEOS", "BICUBIC&HEOS", "TTSE&HEOS"])
def test_a_program_that_reads_every_property_runs(backend):
    state = state_at("Propane", CP.HmassP_INPUTS, 3.2e5, 4.5e5, backend=backend)
    found = state.T(), state.rhomass(), state.Q(), state.cpmass()
    assert found == pytest.approx((271.4285, 28.7677, 0.32947, 2681.9), rel=3e-5)
    assert CP.PropsSI("D", "T", 820.0, "P", 2e7, f"{backend}::CO2") == pytest.approx(124.915, rel=1e-5)


@pytest.mark.parametrize("reference", ["DEF", "ASHRAE"])
@pytest.mark.parametrize("fluid", ["CO2", "R1234ze(E)", "R410A", "R454B", "R454B.mix", "R444A.mix"])
@pytest.mark.parametrize("p", [1e5, 1.2e7])
def test_no_energy_jumps_where_coolprop_takes_over(fluid, reference, p):
    CP.set_reference_state("R32" if ".mix" in fluid else fluid, reference)
    T = 650 + np.array([-3e-3, -1e-3, 1e-3])
    below, edge, above = CP.PropsSI(ENERGIES, "P", p, "T", T, fluid)
    scale = abs(CP.PropsSI("H", "P", p, "T", 650, fluid)) * np.tile([1, CP.PropsSI("M", fluid)], 5)
    scale[2:4] /= 650
    # Where CoolProp has another model, its density differs. Then u = h - p / rho and a = u - T s must differ too.
    tolerance = np.repeat([1e-6, 1e-6, 1e-4, 1e-6, 1e-4], 2) if fluid in ("R410A", "R444A.mix") else 1e-6
    np.testing.assert_array_less(abs(above - (2 * edge - below)), tolerance * scale)

    state = state_at(fluid, CP.PT_INPUTS, p, T[2])
    getters = [key.lower().replace("gm", "gibbsm") for key in ENERGIES]
    assert [getattr(state, getter)() for getter in getters] == pytest.approx(above, rel=1e-7)
    assert [state.keyed_output(CP.get_parameter_index(key)) for key in ENERGIES] == pytest.approx(above, rel=1e-7)


@pytest.mark.parametrize("fluid", ["R1234ze(E)", "R410A", "R290"])
@pytest.mark.parametrize("key", ["Hmass", "Hmolar", "Smass", "Smolar", "Umass", "Umolar"])
@pytest.mark.parametrize("is_set_here", [False, True])
def test_inputs_are_on_the_same_zero_as_outputs(fluid, key, is_set_here):
    """hfctab.compat's own reference states do not reach CoolProp, so with those the offset is large."""
    try:
        if is_set_here:
            compat.set_reference_state(fluid, "NBP")
        T = np.array([500, 650.05, 680] if fluid != "R1234ze(E)" else [500, 625])
        values = CP.PropsSI(key, "P", 5e6, "T", T, fluid)
        assert CP.PropsSI("T", "P", 5e6, key, values, fluid) == pytest.approx(T, rel=1e-7)
        inputs = CP.generate_update_pair(CP.iP, 5e6, CP.get_parameter_index(key), values[1])
        assert state_at(fluid, *inputs).T() == pytest.approx(T[1], rel=1e-7)
    finally:
        compat.set_reference_state(fluid, "DEF")


def test_an_input_pair_that_hfctab_lacks_takes_hfctabs_zero():
    s = CP.PropsSI("Smolar", "T", 300, "Q", 0, "R1234ze(E)")
    ours, theirs = CP.AbstractState("HEOS", "R1234ze(E)"), TheirState("HEOS", "R1234ze(E)")
    for state in (ours, theirs):
        state.update(CP.QSmolar_INPUTS, 0, s)
    assert ours.T() == pytest.approx(300, abs=3e-4) and theirs.T() != pytest.approx(300, abs=3e-3)


def test_a_blend_that_coolprop_has_only_as_a_mixture_keeps_its_quality_by_mass():
    """At 190 K it is too cold for hfctab."""
    p, h = their_props(["P", "H"], "T", 190, "Qmass", 0.4, "R454B.mix")
    h += 200e3 - their_props("H", "T", 273.15, "Q", 0, "R454B.mix")
    state = state_at("R454B", CP.QT_INPUTS, 0.4, 190)
    assert CP.PropsSI(["P", "H", "Q"], "T", 190, "Q", 0.4, "R454B") == pytest.approx([p, h, 0.4], rel=1e-5)
    assert (state.p(), state.hmass(), state.Q()) == pytest.approx((p, h, 0.4), rel=1e-5)
    assert CP.PropsSI("T_reducing", "R454B") == pytest.approx(their_props("T_reducing", "R454B.mix"))


def test_such_a_blend_is_refused_where_it_is_frozen():
    for call in (lambda: CP.PropsSI("D", "P", 1e5, "T", 50, "R454B"), lambda: state_at("R454B", CP.PT_INPUTS, 1e5, 50)):
        with pytest.raises(ValueError, match="below the limit of 200 K"):
            call()


def test_such_a_blend_is_not_left_to_coolprops_slowest_searches():
    with pytest.raises(ValueError, match=r"below the limit of 200 K.*only for R454B\.mix"):
        state_at("R454B", CP.DmassHmass_INPUTS, 1162.0, 75e3)


@pytest.mark.parametrize("fluid", ["R134a", "R410A"])
def test_coolprop_sees_two_phases_at_hfctabs_bubble_point(fluid):
    h = CP.PropsSI("H", "P", 1e6, "Q", 0, fluid) + 0.01
    slopes = [
        state.second_two_phase_deriv(CP.iDmolar, CP.iHmolar, CP.iP, CP.iP, CP.iHmolar)
        for state in (state_at(fluid, CP.HmassP_INPUTS, h, 1e6), state_at(fluid, CP.PQ_INPUTS, 1e6, 0))
    ]
    assert slopes[0] == pytest.approx(slopes[1], rel=1e-3)


def test_what_cannot_be_put_on_hfctabs_zero_raises():
    state = state_at("R454B", CP.PT_INPUTS, 1e5, 300)
    for call in (
        state.alpha0,
        lambda: state.chemical_potential(0),
        lambda: state.first_partial_deriv(CP.iGmass, CP.iT, CP.iP),
        lambda: CP.PropsSI(["T", "d(Gmass)/d(T)|P"], "P", 1e5, "T", [300, 700], "R454B"),
    ):
        with pytest.raises(ValueError, match=r"zero of h and s.*R454B\.mix"):
            call()
    assert state.alphar() == pytest.approx(their_props("alphar", "P", 1e5, "T", 300, "R454B.mix"), rel=1e-6)


def test_only_the_points_beyond_hfctab_are_coolprops():
    T, p = [300, 900, 300, 300], [1e6, 1e6, 2e8, -1]
    expected = their_props("D", "T", T, "P", p, "CO2")
    expected[0] = compat.PropsSI("D", "T", 300, "P", 1e6, "CO2")
    assert CP.PropsSI("D", "T", T, "P", p, "CO2").tolist() == expected.tolist()
    assert CP.PropsSI(["D", "H"], "T", [[300], [900]], "P", [1e6, 2e6, 3e6], "CO2").shape == (2, 3, 2)


def test_what_both_refuse_raises_and_leaves_no_stale_state():
    for arguments in (("D", "P", -1, "T", 300), ("A", "P", 1e6, "Q", 0.5), ("H", "P", [-1, -2], "Q", 0)):
        with pytest.raises(ValueError, match=r"R32 at p = .*CoolProp cannot answer either"):
            CP.PropsSI(*arguments, "R32")
    with pytest.raises(ValueError, match="nonsense"):
        CP.PropsSI(["T", "nonsense"], "P", [1e6, 2e6], "Q", 0, "R32")
    assert CP.PhaseSI("P", -1, "T", 300, "R32").startswith("unknown: ")
    state = state_at("R32", CP.PT_INPUTS, 1e5, 700)
    for call in (lambda: state.update(CP.PT_INPUTS, -1, 300), state.T, state.hmass, state.Bvirial):
        with pytest.raises(ValueError):
            call()
    with pytest.raises(ValueError):
        CP.AbstractState("HEOS", "R32&R125").update(CP.PT_INPUTS, 1e5, 300)


def test_a_state_goes_back_and_forth_and_keeps_the_phase_of_its_last_update():
    def run(state):
        found = []
        for T in (300, 700, 310):
            state.update(CP.PT_INPUTS, 1e5, T)
            found += [state.T(), state.rhomass(), state.Bvirial()]
        state.specify_phase(CP.iphase_liquid)
        state.update(CP.PT_INPUTS, 2e5, 280)
        state.unspecify_phase()
        return [*found, state.delta(), state.hmolar_residual(), state.cpmass()]

    assert run(CP.AbstractState("HEOS", "R134a")) == pytest.approx(run(TheirState("HEOS", "R134a")), rel=1e-5)


def test_a_state_can_be_read_after_its_fractions_have_changed():
    def run(state):
        state.set_mole_fractions([0.5, 0.5])
        state.update(CP.QT_INPUTS, 0, 280)
        state.set_mole_fractions(state.mole_fractions_vapor())
        state.update(CP.PQ_INPUTS, state.p(), 1)
        return state.T()

    assert run(CP.AbstractState("HEOS", "R32&R134a")) == pytest.approx(280, rel=1e-6)


@pytest.mark.filterwarnings("ignore::DeprecationWarning:CoolProp")
def test_coolprops_charts_are_drawn():
    import matplotlib.pyplot as plt
    from CoolProp.Plots import PropertyPlot

    chart = PropertyPlot("HEOS::R134a", "PH", unit_system="SI", tp_limits="ACHP")
    try:
        chart.calc_isolines(CP.iT, [280.0, 350.0], num=2, points=20)
    finally:
        plt.close("all")
    for line in chart.isolines[CP.iT]:
        assert np.isfinite(line.x).sum() > 15
        assert their_props("T", "H", line.x, "P", line.y, "R134a") == pytest.approx(line.value, rel=1e-4)


def test_a_compiled_function_takes_a_state():
    block = CP.Expression(json.dumps({"formula": "2 * T", "state_variables": ["T"]}))
    assert [block.evaluate(state_at(fluid, CP.PT_INPUTS, 1e5, 400)) for fluid in ("R32", "Water")] == [800, 800]


@pytest.mark.parametrize("is_before_install", [False, True])
@pytest.mark.parametrize("reference", [("ASHRAE",), ("NBP",), (300.0, 100.0, 5e3, -20.0), (700.0, 1.0, 0.0, 0.0)])
def test_a_reference_state_holds_for_every_spelling_and_mixture(reference, is_before_install):
    if is_before_install:
        compat.uninstall()
    for name in ("75-10-5", "n-C3H8"):
        CP.set_reference_state(name, *reference)
    compat.install()
    CP.set_reference_state("R32", "RESET")
    for fluid in ("R32", "Propane", "74-98-6", "R454B.mix", "R32[0.4]&R125[0.6]", "R290[0.99]&Nitrogen[0.01]"):
        for key, tolerance in (("H", 2), ("S", 0.02)):
            arguments = (key, "P", 1e5, "T", 300, fluid)
            assert CP.PropsSI(*arguments) == pytest.approx(their_props(*arguments), abs=tolerance), fluid
    kilojoules = CoolProp.State.State("R32", {"T": 300, "P": 100}).h
    assert CP.PropsSI("H", "P", 1e5, "T", 300, "R32") == pytest.approx(1e3 * kilojoules, abs=1)
    CP.set_reference_state("R32", "DEF")
    assert CP.PropsSI("H", "T", 273.15, "Q", 0, "R32") == pytest.approx(200e3, abs=0.1)


@pytest.mark.parametrize("fluid", ["R410A", "R454B"])
def test_a_blend_meets_its_reference_state_exactly(fluid):
    CP.set_reference_state(fluid, "ASHRAE")
    assert CP.PropsSI(["H", "S"], "T", 233.15, "Q", 0, fluid) == pytest.approx([0, 0], abs=0.1)
    CP.set_reference_stateD(fluid, 300.0, 100.0, 5e3, -20.0)
    assert CP.PropsSI(["Hmolar", "Smolar"], "T", 300, "Dmolar", 100, fluid) == pytest.approx([5e3, -20], abs=0.01)


def test_each_phase_of_a_mixture_has_its_components_zeros():
    for name in ("R32", "R1234yf"):
        CP.set_reference_state(name, "ASHRAE")
    ours, theirs = CP.AbstractState("HEOS", "R32&R1234yf"), TheirState("HEOS", "R32&R1234yf")
    for state in (ours, theirs):
        state.set_mass_fractions([0.215, 0.785])
        state.update(CP.PQ_INPUTS, 9e5, 0)
    assert ours.hmass() == pytest.approx(80974, abs=1)
    for key in (CP.iHmass, CP.iSmolar):
        assert ours.saturated_vapor_keyed_output(key) == pytest.approx(theirs.saturated_vapor_keyed_output(key), 1e-5)


@pytest.mark.filterwarnings("ignore:hfctab covers only some")
def test_a_state_keeps_the_zero_that_it_was_made_with():
    def enthalpies(pure, mixture):
        found = []
        for fractions, T in (([0.95, 0.05], 300), ([0.95, 0.05], 700), ([0.5, 0.5], 300)):
            mixture.set_mole_fractions(fractions)
            for state in (pure, mixture):
                state.update(CP.PT_INPUTS, 1e5, T)
                found.append(state.hmass())
        return found

    states = [[kind("HEOS", fluid) for fluid in ("R32", "R32&CO2")] for kind in (CP.AbstractState, TheirState)]
    CP.set_reference_state("R32", "ASHRAE")
    assert enthalpies(*states[0]) == pytest.approx(enthalpies(*states[1]), abs=2)


def test_after_uninstall_coolprop_has_the_reference_state_and_a_state_still_hands_on():
    CP.set_reference_state("R32", "ASHRAE")
    state = CP.AbstractState("HEOS", "R32")
    compat.uninstall()
    assert CP.PropsSI("H", "T", 233.15, "Q", 0, "R32") == pytest.approx(0, abs=0.1)
    assert compat.PropsSI("H", "T", 273.15, "Q", 0, "R32") == pytest.approx(200e3, abs=0.1)
    state.update(CP.PT_INPUTS, 1e5, 700)
    assert state.hmass() == pytest.approx(CP.PropsSI("H", "P", 1e5, "T", 700, "R32"), abs=0.1)
