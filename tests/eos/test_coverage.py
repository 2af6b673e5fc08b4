"""Which blends are accepted, which are refused and why, and what is said of a name that is no fluid of ours."""

import warnings

import numpy as np
import pytest
from reference import solver_limits
from scipy.optimize import newton

from hfctab import Fluid, Mixture, PropertyError, Source
from hfctab._api import estimates
from hfctab._eos import catalog
from hfctab._eos.model import Model
from hfctab.builders import Recipe

ACCEPTED = [pair.components for pair in catalog.mixing_record().pairs.values() if not pair.refusal]


@pytest.mark.parametrize(
    ("alias", "name"),
    [
        ("CO2", "R744"),
        ("CarbonDioxide", "R744"),
        ("propane", "R290"),
        ("n-Propane", "R290"),
        ("HC-290", "R290"),
        ("IsoButane", "R600a"),
        ("HFO-1234yf", "R1234yf"),
        ("r1234zee", "R1234ze(E)"),
        ("HCFO-1233zd(E)", "R1233zd(E)"),
        ("HCFC-22", "R22"),
    ],
)
def test_usual_names(alias, name):
    assert Fluid(alias).name == name


@pytest.mark.parametrize(
    "name",
    [
        "R717",
        "R12",
        "R438A",
        "R-123",
        "R134",
        "R600",
        "R1234ze(Z)",
        "R1336mzz(Z)",
        "RC318",
        "R13I1",
        "R502",
        "R422D",
        "ammonia",
        "butane",
    ],
)
def test_a_refrigerant_that_we_lack_is_offered_no_look_alike(name):
    for make in (lambda: Fluid(name), lambda: Fluid({name: 0.5, "R32": 0.5}, basis="mass")):
        with pytest.raises(PropertyError, match="is not covered") as refusal:
            make()
        assert "did you mean" not in str(refusal.value)


@pytest.mark.parametrize(
    ("fractions", "reason"),
    [
        ({"R32": 0.68, "R290": 0.32}, "two liquids"),
        ({"R125": 0.65, "R134a": 0.32, "R600a": 0.03}, "two liquids"),
        ({"R744": 0.05, "R290": 0.95}, "two liquids"),
        ({"R744": 0.11, "R32": 0.89}, "11 % of R744 by mass is not covered: more than 10 %"),
        ({"R22": 0.5, "R125": 0.5}, "no parameters for the pair R22/R125"),
        (dict.fromkeys(["R32", "R125", "R134a", "R143a", "R152a", "R1234yf", "R1234ze(E)"], 1 / 7), "the most is 6"),
    ],
)
def test_a_blend_that_is_not_proven_is_refused_with_the_reason(fractions, reason):
    with pytest.raises(PropertyError, match=reason):
        Fluid(fractions, basis="mass")


@pytest.mark.parametrize("basis", ["mass", "mole"])
def test_a_mixture_refuses_each_point_that_has_too_much_r744(basis):
    mixture = Mixture(["R1234yf", "R744"], basis=basis)
    x = [Fluid({"R1234yf": 0.9, "R744": 0.1}, basis="mass").fractions, (0.89, 0.11)]
    if basis == "mole":
        moles = np.array(x) / [114.0416, 44.0098]
        x = moles / moles.sum(axis=1, keepdims=True)
    assert list(mixture.state(T=280.0, q=0.0, x=x, errors="nan").source) == [Source.EXACT, Source.FAILED]
    with pytest.raises(PropertyError, match="11 % of R744 by mass is not covered"):
        mixture.state(T=280.0, q=0.0, x=x)
    with pytest.raises(PropertyError, match="only 10 % of R744"):
        Recipe(["R1234yf", "R744"])


def least_stability(pair, T, p):
    """The least curvature of a liquid's Gibbs energy over its composition, as a share of an ideal solution's."""
    model = Model(pair)
    x = np.linspace(0.01, 0.99, 50)
    both = np.column_stack([x, 1 - x])
    T_reducing, v_reducing = model.reducing(both)

    def residual(name, delta):
        return (model.residuals(delta, T_reducing / T)[name] * model.weights(both)).sum(axis=1)

    delta = newton(
        lambda delta: delta * (1 + residual("D", delta)) - p * v_reducing / (model.gas_constant * T), 0 * x + 3.2
    )
    g = residual("a", delta) + residual("D", delta) + np.log(delta / v_reducing) + (both * np.log(both)).sum(axis=1)
    return (np.diff(g, 2) / (x[1] - x[0]) ** 2 * both.prod(axis=1)[1:-1]).min()


@pytest.mark.parametrize("pair", ACCEPTED, ids="/".join)
def test_no_accepted_pair_splits_into_two_liquids(pair):
    limits = Model(pair).limits
    assert min(least_stability(pair, limits.T_min, p) for p in (1e6, limits.p_max)) > 0


def test_that_check_sees_two_liquids(data):
    with data.editing("pairs.json") as mixing:
        for pair in mixing["pairs"]:
            pair.pop("refusal", None)
    assert least_stability(("R32", "R290"), 200.0, 1e6) < 0
    # For this reason that pair has a limit of its own.
    assert least_stability(("R143a", "R1234ze(E)"), 200.0, 100e6) < 0


def test_limits_follow_the_fluid():
    lowest = [solver_limits(Fluid(name)).T_min for name in ("R290", "R744", "R455A", "R410A")]
    assert lowest == [85.525, 216.592, 200, 172.52]
    # The triple-point pressures come from Lemmon et al. (2009) and from Span and Wagner (1996).
    assert Fluid("R290").state(T=85.525, q=0).p == pytest.approx(1.72e-4, rel=0.01)
    assert Fluid("R744").state(T=216.592, q=0).p == pytest.approx(517.95e3, rel=1e-4)
    assert Fluid("R744").state(T=250.0, p=1e5).source == Source.EXACT
    with pytest.raises(PropertyError, match=r"below the limit of 216\.592 K"):
        Fluid("R744").state(p=5e5, q=0.5)


def test_an_estimate_is_warned_of_once(monkeypatch):
    monkeypatch.setattr(estimates, "_WARNED", set())
    with pytest.warns(UserWarning, match="R32/R22 are only an estimate") as caught:
        Fluid({"R22": 0.5, "R32": 0.5}, basis="mass")
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Mixture(["R32", "R22"], basis="mole")
        for name in catalog.blends():
            Fluid(name)


def test_the_order_of_six_components_does_not_matter():
    forward = Fluid("R470A")
    backward = Fluid(dict(zip(forward.components[::-1], forward.fractions[::-1], strict=True)), basis="mass")
    first, second = (fluid.state(p=1e6, q=0.4) for fluid in (forward, backward))
    for name in ("T", "rho", "h", "viscosity_liquid", "surface_tension"):
        assert getattr(first, name) == pytest.approx(getattr(second, name), rel=1e-9)
    for name in ("x_liquid", "x_vapor", "fugacity"):
        np.testing.assert_allclose(getattr(first, name), getattr(second, name)[::-1], rtol=1e-9)
    np.testing.assert_allclose(0.6 * first.x_liquid + 0.4 * first.x_vapor, forward.fractions, rtol=1e-9)
