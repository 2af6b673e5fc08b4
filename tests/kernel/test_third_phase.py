"""Blends whose model has a third phase beside the critical point: a state there is right, or it is refused."""

import numpy as np
import pytest
from sweep import random_folded_fluid, sweep

from hfctab import Fluid, Mixture, PropertyError, Source
from hfctab._checks.verify_fluid import verify
from hfctab.builders._mixture_table.axes import node_mixture

pytestmark = pytest.mark.filterwarnings("ignore:.*third phase")

FOLDED = [{"R32": 0.4, "R125": 0.5, "R1234yf": 0.1}, {"R32": 0.49, "R125": 0.49, "R744": 0.02}]


def both_kinds(fractions):
    """The Fluid and the Mixture of some mole fractions, each with the further inputs that it takes."""
    mixture = Mixture(list(fractions), basis="mole")
    return (Fluid(fractions, basis="mole", reference="components"), {}), (mixture, {"x": list(fractions.values())})


@pytest.mark.parametrize("fractions", FOLDED, ids="/".join)
def test_a_folded_envelope_is_refused_only_beside_its_critical_point(fractions):
    with pytest.warns(UserWarning, match="third phase"):
        fluid = Fluid(fractions, basis="mass", reference="components")
    with pytest.raises(PropertyError, match="more than two phases"):
        fluid.state(T=fluid.critical.T, rho=fluid.critical.rho)
    assert sweep(fluid, 200, np.random.default_rng(0)) == []
    assert verify(fluid.tabulated(tolerance=1e-4, T_min=260.0), 2000, seed=0).errors["rho"] < 1e-4


def test_a_mixture_with_folds_still_answers_beside_the_critical_point_of_a_sound_composition():
    fluid = Fluid("R452B", reference="components").exact
    true = fluid.state(T=fluid.critical.T - np.array([1e-3, 0.1, 1.0]), q=0.4)
    found = Mixture(fluid.components, basis="mass").state(p=true.p, h=true.h, x=fluid.fractions)
    np.testing.assert_allclose(found.rho, true.rho, rtol=1e-7)


def test_beside_a_fold_no_split_with_the_third_phase_is_given():
    fractions = {"R1234yf": 0.0509344634, "R32": 0.303386281, "R125": 0.593445547, "R227ea": 0.0522337083}
    with pytest.warns(UserWarning, match="third phase"):
        fluid = Fluid(fractions, basis="mass")
    T, q = np.meshgrid(np.r_[342.97563297235365, np.linspace(342.5, 343.2, 200)], np.r_[0.1477789941242298, 0:1:41j])
    found = fluid.state(T=T, q=q, errors="nan")
    is_answered = ~np.isnan(found.p)
    assert 0.3 < is_answered.mean() < 1
    # The stable liquid has over 600 kg/m3 here, and the third phase about 557.
    assert found.rho_liquid[is_answered].min() > 600


@pytest.mark.parametrize(
    ("fractions", "T"),
    [({"R32": 0.42, "R125": 0.49, "R744": 0.09}, 334.4), ({"R32": 0.517, "R125": 0.423, "R744": 0.06}, 336.085)],
)
def test_an_entropy_is_not_met_on_a_false_loop(fractions, T):
    rho = np.arange(740.0, 820, 2)
    for medium, x in both_kinds(fractions):
        found = medium.state(T=T, s=medium.state(T=T, rho=rho, **x).s, **x)
        np.testing.assert_allclose(found.rho, rho, rtol=1e-7)


def test_a_density_whose_point_of_the_envelope_lies_on_the_fold():
    fluid = Fluid({"R32": 0.4813, "R125": 0.4528, "R744": 0.0659}, basis="mole")
    states = fluid.state(T=330.6, rho=np.arange(280.0, 320))
    assert np.all(np.diff(states.p) > 0)
    np.testing.assert_allclose(fluid.state(T=330.6, q=states.q).rho, states.rho, rtol=1e-7)


def test_a_fold_that_hides_between_two_nodes_gives_neither_of_its_splits():
    fluid = Fluid({"R32": 0.66471628, "R125": 0.32944866, "R744": 0.00583506}, basis="mole")
    with pytest.raises(PropertyError, match="more than two phases"):
        fluid.state(T=342.24085, rho=583.3)


def test_a_split_just_beyond_the_gap_is_not_taken_for_a_metastable_liquid():
    fluid = Fluid({"R32": 0.39825567, "R125": 0.40995364, "R1234yf": 0.19179069}, basis="mole")
    assert fluid.state(T=345.15119, rho=fluid.state(T=345.15119, q=0.07).rho).q == pytest.approx(0.07)


def test_a_builder_gets_the_nodes_that_lie_just_beyond_the_gap():
    """The shipped table of these components has a node there. The temperature is that of the release at 8f906af."""
    node = node_mixture(("R32", "R125", "R1234yf")).state(p=4159998.92, q=1.0, x=[0.438650307, 0.5, 0.061349693])
    assert pytest.approx(341.041937, rel=1e-8) == node.T


def test_a_state_above_the_fold_is_answered_from_every_level_if_it_is_from_T():
    fluid = Fluid({"R32": 0.48908459, "R125": 0.39947018, "R744": 0.11144523}, basis="mole")
    T, rho = np.meshgrid(np.linspace(345, 365, 41), np.linspace(350, 650, 13))
    states = fluid.state(T=T, rho=rho, errors="nan")
    is_answered = states.source != Source.FAILED
    assert 0.2 < is_answered.mean() < 1
    for level in ("p", "h", "s", "u"):
        found = fluid.state(rho=rho[is_answered], **{level: getattr(states, level)[is_answered]})
        np.testing.assert_allclose(found.T, T[is_answered], rtol=1e-9)


def test_a_mixture_answers_every_state_that_the_fluid_does():
    T, rho = np.meshgrid(np.arange(330.0, 348), np.arange(350.0, 800, 50))
    own, shared = (
        medium.state(T=T, rho=rho, errors="nan", **x)
        for medium, x in both_kinds({"R32": 0.485, "R125": 0.485, "R1234yf": 0.03})
    )
    assert 0 < np.count_nonzero(own.source == Source.FAILED) < 20
    for name in ("p", "q", "T_dew"):
        np.testing.assert_allclose(getattr(shared, name), getattr(own, name), rtol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_random_blends(seed):
    rng = np.random.default_rng(seed)
    assert sweep(random_folded_fluid(rng), 200, rng) == []
