"""An imposed phase: the equilibrium where that has it, a metastable state beyond, and an error past the spinodal."""

import pickle

import CoolProp.CoolProp as CP
import numpy as np
import pandas as pd
import pytest

from hfctab import Fluid, Mixture, Phase, PropertyError, Source

SIDES = [("liquid", 0.0, 1), ("vapor", 1.0, -1)]  # The last is the way in which T leads into the dome.


def test_a_reading_a_hair_across_the_line():
    fluid, p, T = Fluid("R134a"), 301325.0, 273.85
    assert fluid.state(p=p, T=T).h == pytest.approx(200941, abs=1)
    state = fluid.state(p=p, T=T, phase="vapor")
    assert (state.h, state.phase, state.source) == (pytest.approx(398981, abs=1), Phase.VAPOR, Source.EXTRAPOLATED)
    assert -0.2 < state.superheat < 0 and 0.999 < state.q_extended < 1 and np.isnan(state.q)
    assert fluid.function(("T", "p"), "h", phase="vapor")(T, p) == state.h


@pytest.mark.parametrize(("phase", "q", "inward"), SIDES)
@pytest.mark.parametrize("name", ["R134a", "R32", "R290", "R744", "R407C.mix", "R454B.mix"])
def test_metastable_states_are_coolprops(name, phase, q, inward):
    fluid, theirs = Fluid(name.removesuffix(".mix")), CP.AbstractState("HEOS", name)
    theirs.specify_phase(CP.iphase_gas if q else CP.iphase_liquid)
    p = fluid.critical.p * np.array([0.1, 0.3, 0.6])[:, None]
    T = fluid.state(p=p, q=q).T + inward * np.array([0.01, 1.0, 3.0])
    ours = fluid.state(p=p, T=T, phase=phase)
    assert np.all(ours.source == Source.EXTRAPOLATED) and np.all(ours.phase == Phase[phase.upper()])
    for index in np.ndindex(T.shape):
        theirs.update(CP.PT_INPUTS, p[index[0], 0], T[index])
        found = [ours.rho[index], ours.cp[index], ours.w[index]]
        assert found == pytest.approx([theirs.rhomass(), theirs.cpmass(), theirs.speed_sound()], rel=5e-4)


@pytest.mark.parametrize(("phase", "q", "inward"), SIDES)
@pytest.mark.parametrize("fluid", [Fluid("R134a"), Fluid("R407C"), Fluid("R407H"), Fluid("R455A").exact], ids=repr)
def test_up_to_its_own_line_it_is_the_equilibrium(fluid, phase, q, inward):
    saturated = fluid.state(p=np.geomspace(3e5, 0.9 * fluid.critical.p, 30), q=q)
    outside = {"p": saturated.p, "T": saturated.T - 5 * inward}
    imposed, free = fluid.state(**outside, phase=phase), fluid.state(**outside)
    for name in ("h", "cp", "source", "superheat"):
        np.testing.assert_array_equal(getattr(imposed, name), getattr(free, name))
    on_line = fluid.state(p=saturated.p, T=saturated.T, phase=phase)
    np.testing.assert_allclose([on_line.rho, on_line.cp], [saturated.rho, saturated.cp], rtol=1e-4)
    assert np.all(on_line.source <= Source.EXACT)


@pytest.mark.parametrize(("phase", "q", "inward"), SIDES)
@pytest.mark.parametrize("name", ["R134a", "R22", "R290", "R744", "R1234ze(E)", "R410A", "R448A"])
def test_an_isotherm_is_followed_to_its_spinodal_and_no_further(name, phase, q, inward):
    """The equation of state has further roots inside the dome. Reaching one would show as a jump or a return."""
    fluid = Fluid(name)
    for T in fluid.critical.T * np.array([0.72, 0.85, 0.95, 0.99, 0.999]):
        p = fluid.state(T=T, q=q).p * np.exp(-inward * np.r_[0, np.geomspace(1e-6, 3, 600)])
        states = fluid.state(p=p, T=T, phase=phase, errors="nan")
        count = np.isfinite(states.rho).sum()
        assert count > 50 and np.isfinite(states.rho[:count]).all()
        steps = -inward * np.diff(np.log(states.rho[:count]))
        assert steps.min() > 0 and steps.max() < 0.15 and states.compressibility[:count].min() > 0
        # A blend's isotherm near the critical point has no loop, and its phase ends at the critical density.
        if count < len(p) and abs(states.rho[count - 1] / fluid.critical.rho - 1) > 0.1:
            is_at_spinodal = states.compressibility[count - 1] * p[count - 1] > 2 * states.compressibility[0] * p[0]
            next_cv = 2 * states.cv[count - 1] - states.cv[count - 2]
            assert is_at_spinodal or next_cv < 0.1 * states.cv[0]


def test_without_a_stable_root_it_is_an_error():
    fluid = Fluid("R134a")
    for inputs, phase in [
        ({"p": 3e6, "T": 280.0}, "vapor"),
        ({"p": 1e5, "T": 370.0}, "liquid"),
        ({"p": 1e5, "T": 400.0}, "liquid"),
    ]:
        with pytest.raises(PropertyError, match="no mechanically stable state"):
            fluid.state(**inputs, phase=phase)
        assert fluid.state(**inputs, phase=phase, errors="nan").source == Source.FAILED
    with pytest.raises(PropertyError, match="below the limit"):
        fluid.state(p=1e5, T=100.0, phase="liquid")
    assert {fluid.state(p=6e6, T=400.0, phase=phase).rho for phase in ("liquid", "vapor")} == {
        fluid.state(p=6e6, T=400.0).rho
    }


@pytest.mark.parametrize(("phase", "q", "inward"), SIDES)
@pytest.mark.parametrize(("name", "T"), [("R744", 221.35), ("R445A", 209.25), ("R32", 200.0), ("R1234yf", 210.0)])
def test_no_state_lies_beyond_the_limit_of_thermal_stability(name, T, phase, q, inward):
    fluid = Fluid(name)
    states = fluid.state(p=np.geomspace(1e3, 5e6, 2000), T=T, phase=phase, errors="nan")
    is_answered = states.source != Source.FAILED
    assert is_answered.sum() > 500
    assert np.all(states.cv[is_answered] > 0) and np.all(states.w[is_answered] > 0)


def test_every_kind_of_call_keeps_the_phase():
    fluid, inputs = Fluid("R407C"), {"p": 6e5, "T": np.array([278.0, 300.0, 250.0])}
    states = fluid.state(**inputs, phase=Phase.VAPOR)
    assert list(states.source) == [Source.EXTRAPOLATED, Source.TABLE, Source.EXTRAPOLATED]
    f = pickle.loads(pickle.dumps(fluid.function(("p", "T"), "h", phase="vapour")))
    assert "phase='vapor'" in repr(f)
    mixture = Mixture(fluid.components, basis="mass").state(**inputs, x=fluid.fractions, phase="vapor")
    np.testing.assert_allclose(mixture.rho, states.rho, rtol=1e-6)
    for found in (
        f(*inputs.values()),
        f(6e5, pd.Series(inputs["T"])),
        pickle.loads(pickle.dumps(states)).h,
        states[:].h,
    ):
        np.testing.assert_array_equal(found, states.h)
    single = pickle.loads(pickle.dumps(states[0]))
    assert (single.cp, list(single.x_vapor)) == (states.cp[0], pytest.approx(fluid.fractions))


@pytest.mark.parametrize(
    ("inputs", "phase", "reason"),
    [({"p": 1e6, "h": 4e5}, "vapor", r"only on \(p, T\)"), ({"p": 1e6, "T": 300.0}, "gas", "'liquid' or 'vapor'")],
)
def test_refusals(inputs, phase, reason):
    with pytest.raises(PropertyError, match=reason):
        Fluid("R32").state(**inputs, phase=phase)
    with pytest.raises(PropertyError, match=reason):
        Fluid("R32").function(tuple(inputs), "s", phase=phase)
