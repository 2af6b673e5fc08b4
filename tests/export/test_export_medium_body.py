"""The C body of the Modelica medium, called from C: its agreement with the fluid, and each of its rules."""

import re

import numpy as np
import pytest
from export_c_programs import needs, run
from medium_body import Bodies
from random_states import assert_agrees, states_of_every_phase

from hfctab import Fluid, Phase, Source
from hfctab.export import export

pytestmark = [pytest.mark.slow, needs("cc")]

BLENDS = ["R454C", "R407C"]
INPUT_PAIRS = [("p", "h"), ("p", "T"), ("p", "s"), ("T", "rho"), ("p", "q"), ("T", "q")]
ALWAYS_DEFINED = ("T", "p", "rho", "h", "s", "drho_dp_h", "drho_dh_p", "dT_dp_h", "dT_dh_p", "drho_dp_T", "drho_dT_p")
OF_ONE_PHASE = ("cp", "cv", "w", "viscosity", "conductivity")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("media")


@pytest.fixture(scope="module")
def bodies(folder):
    media = [export(name, "modelica-medium", folder / name, source_only=True) for name in (*BLENDS, "R744")]
    return Bodies(media, folder, "-O1")


@pytest.mark.parametrize("name", BLENDS)
@pytest.mark.parametrize("pair", INPUT_PAIRS[:4], ids="_".join)
def test_it_agrees_with_the_fluid_in_every_phase(bodies, name, pair):
    fluid = Fluid(name)
    given = fluid.state(**dict(zip("ph", states_of_every_phase(fluid, 2000), strict=True)))
    inputs = {variable: getattr(given, variable) for variable in pair}
    expected = fluid.state(**inputs)
    for quantity in (*ALWAYS_DEFINED, "phase", "source"):
        assert_agrees(quantity, bodies.look_up(name, quantity, **inputs), getattr(expected, quantity))
    is_one_phase = expected.phase != Phase.TWO_PHASE
    for quantity in OF_ONE_PHASE:
        assert_agrees(
            quantity, bodies.look_up(name, quantity, **inputs)[is_one_phase], getattr(expected, quantity)[is_one_phase]
        )
    assert_agrees(
        "q", bodies.look_up(name, "q", **inputs), np.where(is_one_phase, expected.phase != Phase.LIQUID, expected.q)
    )


@pytest.mark.parametrize("name", BLENDS)
def test_the_saturation_lines_and_their_slopes(bodies, name):
    fluid = Fluid(name)
    p, q = np.geomspace(5e4, 0.998 * fluid.critical.p, 300)[:, None], [0.0, 1.0]
    expected = fluid.state(p=p, q=q)
    for quantity in ("T", "rho", "h", "s", "surface_tension", "dT_dp_q", "dh_dp_q", "drho_dp_q"):
        assert_agrees(quantity, bodies.look_up(name, quantity, p=p, q=q), getattr(expected, quantity))
    np.testing.assert_allclose(bodies.look_up(name, "p", T=expected.T[:-1, 1], q=1), p[:-1, 0], rtol=1e-9)


@pytest.mark.parametrize("name", ["R407C", "R744"])
def test_inside_the_dome_what_is_undefined_is_weighted_by_mass(bodies, name):
    fluid = Fluid(name)
    p, q = np.array([[7e5], [3e6]]), np.array([1e-5, 0.3, 1 - 1e-5])
    inside, bubble, dew = (fluid.state(p=p, q=quality) for quality in (q, 0.0, 1.0))

    def found(quantity):
        return bodies.look_up(name, quantity, p=p, h=inside.h)

    for quantity in ("cp", "cv", "conductivity"):
        np.testing.assert_allclose(
            found(quantity), (1 - q) * getattr(bubble, quantity) + q * getattr(dew, quantity), 1e-6
        )
    np.testing.assert_allclose(1 / found("viscosity"), (1 - q) / bubble.viscosity + q / dew.viscosity, 1e-5)
    np.testing.assert_allclose(found("w")[:, 1], inside.w_equilibrium[:, 1], 1e-9)
    if name == "R744":
        liquid, vapor = fluid.state(p=p, h=bubble.h - 0.01), fluid.state(p=p, h=dew.h + 0.01)
        np.testing.assert_allclose(found("drho_dp_T"), (1 - q) * liquid.drho_dp_T + q * vapor.drho_dp_T, 1e-5)


def test_a_saturated_state_of_one_phase_has_that_phases_slopes(bodies):
    fluid = Fluid("R407C")
    saturated = fluid.state(p=6e5, q=[0.0, 1.0])
    beside = fluid.state(p=6e5, h=saturated.h + np.array([-0.1, 0.1]))
    for phase, expected in ((1, beside), (2, saturated)):
        np.testing.assert_allclose(
            bodies.look_up("R407C", "drho_dh_p", phase, p=6e5, h=saturated.h), expected.drho_dh_p, 1e-5
        )


def test_beyond_their_ends_the_saturation_lines_keep_their_last_values(bodies):
    fluid = Fluid("R454C")
    top = fluid.state(p=0.999 * fluid.critical.p, q=[0.0, 1.0])
    np.testing.assert_allclose(bodies.look_up("R454C", "h", p=[[6e6], [1e9]], q=[0, 1]), [top.h, top.h], 1e-9)
    assert bodies.look_up("R454C", "p", T=500.0, q=1) == pytest.approx(top.p[1], rel=1e-3)
    assert bodies.look_up("R744", "T", p=[1e5, -1.0], q=1) == pytest.approx(216.592)
    assert not bodies.look_up("R454C", "dh_dp_q", p=[6e6, -1.0], q=0).any()


def test_a_pure_fluid_on_its_saturation_line_is_the_dew_point(bodies):
    dew = Fluid("R744").state(p=3e6, q=1.0)
    assert bodies.look_up("R744", "h", p=3e6, T=dew.T) == pytest.approx(dew.h, rel=1e-9)


def test_a_quality_is_clamped_and_then_has_no_effect(bodies):
    ends = Fluid("R454C").state(p=1e6, q=[0.0, 0.0, 1.0, 1.0])
    q = [-1e-12, -1e-7, 1 + 1e-7, 1 + 1e-12]
    np.testing.assert_allclose(bodies.look_up("R454C", "h", p=1e6, q=q), ends.h, 1e-9)
    np.testing.assert_allclose(bodies.look_up("R454C", "p", T=ends.T, q=q), 1e6, 1e-9)
    np.testing.assert_allclose(bodies.look_up("R454C", "h", order=(1, 0), p=1e6, q=q), ends.dh_dp_q, 1e-9)
    assert not bodies.look_up("R454C", "h", order=(0, 1), p=1e6, q=q).any()


@pytest.mark.parametrize("name", [*BLENDS, "R744"])
@pytest.mark.parametrize("q", [0.0, 0.5, 1.0])
def test_each_line_of_constant_quality_is_followed_to_its_own_ends(bodies, name, q):
    fluid = Fluid(name)
    top = 0.999 * fluid.critical.p
    T = np.r_[np.linspace(130, 400, 500), fluid.critical.T + np.linspace(-2, 2, 500)]
    true, found = fluid.state(T=T, q=q, errors="nan").p, bodies.look_up(name, "p", T=T, q=q)
    is_on_line = (true > found[0]) & (true < top)
    np.testing.assert_allclose(found[is_on_line], true[is_on_line], 1e-9)
    np.testing.assert_allclose(found[~is_on_line], np.where(T < 250, found[0], top)[~is_on_line], 1e-9)
    assert not bodies.look_up(name, "p", order=(1, 0), T=T[~is_on_line], q=q).any()


def test_second_derivatives_agree_with_coolprops_analytic_ones(bodies):
    import CoolProp.CoolProp as coolprop

    peer, by = coolprop.AbstractState("HEOS", "CO2"), (coolprop.iP, coolprop.iHmass)
    for p, T in ((5e6, 250.0), (2e6, 300.0), (1.1e7, 350.0), (3e7, 500.0)):
        peer.update(coolprop.PT_INPUTS, p, T)
        h = Fluid("R744").state(p=p, T=T).h
        for order, (a, b) in (((2, 0), (0, 0)), ((1, 1), (0, 1)), ((0, 2), (1, 1))):
            expected = peer.second_partial_deriv(coolprop.iDmass, by[a], by[1 - a], by[b], by[1 - b])
            assert bodies.look_up("R744", "rho", order=order, p=p, h=h) == pytest.approx(expected, rel=1e-2, abs=0)


@pytest.mark.parametrize("name", ["R407C", "R744"])
@pytest.mark.parametrize("quantity", ["cp", "w", "viscosity", "drho_dh_p"])
def test_a_difference_never_crosses_a_saturation_line(bodies, name, quantity):
    """Half a J/kg from a line, the slope must be that of values which lie further from it on the same side."""
    p = np.geomspace(6e5, 4e6, 20)[:, None]
    for outward in (-1, 1):
        h = Fluid(name).state(p=p, q=[0.0, 1.0]).h + 0.5 * outward
        here, near, far = (bodies.look_up(name, quantity, p=p, h=h + outward * step) for step in (0, 2, 4))
        expected = outward * (4 * near - 3 * here - far) / 4
        np.testing.assert_allclose(bodies.look_up(name, quantity, order=(0, 1), p=p, h=h), expected, 1e-4)


@pytest.mark.parametrize("name", ["R407C", "R744"])
@pytest.mark.parametrize("q", [0.0, 1.0])
def test_the_rates_of_a_state_that_follows_a_saturation_line(bodies, name, q):
    fluid, p, step = Fluid(name), np.geomspace(6e5, 4e6, 50), 10.0
    below, line, above = (fluid.state(p=p + offset, q=q) for offset in (-step, 0, step))
    for quantity in OF_ONE_PHASE:
        by_p, by_h = (bodies.look_up(name, quantity, order=order, p=p, h=line.h) for order in ((1, 0), (0, 1)))
        expected = (getattr(above, quantity) - getattr(below, quantity)) / (2 * step)
        assert_agrees(f"d{quantity}", by_p + by_h * line.dh_dp_q, expected, 1e-3)


def test_a_difference_stays_within_the_range(bodies):
    exact, p = Fluid("R744").exact, np.array([1e5, 1e7, 1e8])
    here, near, far = (exact.state(p=p, T=650 - step).cp for step in (0, 0.01, 0.02))
    found = bodies.look_up("R744", "cp", order=(0, 1), p=p, T=650.0)
    np.testing.assert_allclose(found, (3 * here - 4 * near + far) / 0.02, 1e-5)


def test_a_pure_fluid_on_its_saturation_line_has_the_rates_of_its_vapour(bodies):
    fluid = Fluid("R744")
    T = fluid.state(p=3e6, q=1.0).T
    vapor = fluid.state(p=3e6, T=T + np.array([1e-4, 2e-4]))
    found = [bodies.look_up("R744", quantity, order=(0, 1), p=3e6, T=T) for quantity in ("rho", "cp")]
    assert found == pytest.approx([vapor.drho_dT_p[0], (vapor.cp[1] - vapor.cp[0]) / 1e-4], rel=1e-3)


def test_a_derivative_of_too_high_an_order_is_an_error(bodies):
    assert np.isnan(bodies.look_up("R744", "cp", order=(2, 1), p=3e6, h=5e5))
    assert "error: The medium R744 has three time derivatives" in bodies.take_errors()


@pytest.mark.parametrize("name", [*BLENDS, "R744"])
def test_wild_iterates_get_finite_answers_and_one_warning(bodies, name):
    random = np.random.default_rng(0)
    wild = np.r_[random.choice([-1, 1], 600) * 10 ** random.uniform(-3, 12, 600), 0, np.inf, -np.inf]
    for pair in INPUT_PAIRS:
        inputs = dict(zip(pair, (wild, random.permutation(wild)), strict=True))
        for quantity in (*ALWAYS_DEFINED, *OF_ONE_PHASE, "q"):
            values = bodies.look_up(name, quantity, **inputs)
            assert np.isfinite(values).all(), (pair, quantity)
            assert quantity not in ("T", "rho", *OF_ONE_PHASE) or (values > 0).all(), (pair, quantity)
        for quantity, order in (("rho", (1, 1)), ("q", (0, 1)), ("cp", (1, 0)), ("w", (0, 1))):
            assert np.isfinite(bodies.look_up(name, quantity, order=order, **inputs)).all(), (pair, quantity)
    assert bodies.take_errors() == ""
    assert bodies.warnings.count(f"warning: The medium {name} was asked for") == 1

    fluid = Fluid(name)
    hottest = fluid.state(p=1e6, T=650.0)
    assert bodies.look_up(name, "rho", p=1e6, h=hottest.h + np.array([-1e-3, 1e-3, 1e7])) == pytest.approx(hottest.rho)
    assert list(bodies.look_up(name, "source", p=1e6, h=[4e5, 1e7])) == [Source.TABLE, Source.FAILED]
    assert np.isnan(bodies.look_up(name, "T", p=np.nan, h=4e5))


@needs("nm")
def test_a_medium_adds_no_external_symbol(bodies, folder):
    names = re.findall(r" [A-TV-Z] (\w+)", run("nm", "-D", folder / "host.so"))
    assert [name for name in names if name.startswith(("r454c", "hfc"))] == [] and "loop_r454c" in names
