"""Oil solutions: names, refusals, warnings, arrays and the inverse problem."""

import pickle
import warnings

import numpy as np
import pandas
import pytest

from hfctab import PropertyError
from hfctab.lubricant import LubricantWarning, Solution, pairs

pytestmark = pytest.mark.filterwarnings("error")

OUTPUTS = ("T", "w", "p", "rho", "viscosity", "kinematic_viscosity")
SOUND = Solution("R134a", "POE68-BA")


def test_every_pair_is_found_by_its_full_short_and_trade_name():
    assert len(set(pairs())) == 35
    for refrigerant, oil in pairs():
        solution = Solution(refrigerant, oil)
        assert (solution.refrigerant, solution.oil) == (refrigerant, oil)
        assert Solution(refrigerant, solution.short_name) == solution
        assert Solution(refrigerant, solution.trade_name) == solution


@pytest.mark.parametrize(
    ("refrigerant", "name", "short_name"),
    [
        ("r-134A", "icematic sw68", "POE68-MA1"),
        ("R134a", "Castrol SW 32", "POE32-MA2"),
        ("R134a", "EAL 32", "POE32-MA1"),
        ("R134a", "ISO 32 POE Mixed Acid #2", "POE32-MA2"),
        ("R134a", "Emery 2942A", "POE68-BA"),
        ("R134a", "PAG 68", "PAG68"),
        ("R32", "Emkarate RL-375", "POE68-MA2"),
        ("R32", "POE68", "POE68-MA2"),
        ("R12", "Suniso 5GS", "MO100"),
        ("R12", "Witco Sunios 5GS", "MO100"),
        ("R124", "Zerol 150", "AB32"),
    ],
)
def test_other_spellings(refrigerant, name, short_name):
    assert Solution(refrigerant, name).short_name == short_name


@pytest.mark.parametrize(
    ("refrigerant", "name", "message"),
    [
        ("R410A", "POE32", "no oil data.*R134a"),
        ("R134a", "olive", "unknown oil.*PAG68"),
        ("R134a", "", "unknown oil"),
        ("R134a", "Emkarate RL-375", "not measured with R134a.*Icematic SW 68"),
        ("R134a", "POE68", "several oils.*POE68-MA1.*POE68-BA"),
    ],
)
def test_a_wrong_name_lists_the_choices(refrigerant, name, message):
    with pytest.raises(PropertyError, match=message):
        Solution(refrigerant, name)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"T": 300, "w": 0.5}, "unmeasured range between 0.3 and 0.8"),
        ({"T": 300, "w": 20}, "not a mass fraction"),
        ({"T": 300, "w": -0.01}, "not a mass fraction"),
        ({"T": 260, "w": 0.2}, "260 K.*273.15 to 373.15 K"),
        ({"T": 330, "w": 0.9}, "330 K.*233.15 to 313.15 K"),
        ({"T": np.inf, "w": 0.2}, "outside the measured range"),
        ({"T": 400, "p": 5e5}, "outside the measured range"),
        ({"T": 0, "p": 5e5}, "outside the measured range"),
        ({"T": 300, "p": 5.5e5}, "unmeasured range between 0.3"),
        ({"T": 300, "p": 9e5}, "would condense"),
        ({"T": 300, "p": np.inf}, "would condense"),
        ({"T": 350, "p": 2.2e6}, "richer solutions are unmeasured"),
        ({"T": 250, "p": 2e4}, "leaner solutions are unmeasured"),
        ({"T": 300, "p": -1}, "negative"),
    ],
)
def test_refusals_give_their_reason(inputs, message):
    with pytest.raises(PropertyError, match=message):
        SOUND.state(**inputs)
    state = SOUND.state(**inputs, errors="nan")
    assert all(np.isnan(getattr(state, name)) for name in OUTPUTS[1:])


def test_wrong_arguments():
    for inputs in ({}, {"w": 0.2, "p": 1e5}):
        with pytest.raises(PropertyError, match="exactly one"):
            SOUND.state(T=300, **inputs)
    with pytest.raises(ValueError, match="errors"):
        SOUND.state(T=300, w=0.2, errors="ignore")


def test_limits_allow_for_rounding():
    assert SOUND.state(T=-40 + 273.15, w=0.7 + 0.1).w == 0.8
    assert SOUND.state(T=300, w=0.1 + 0.2).w == 0.3


def test_immiscible_pairs_answer_only_where_one_liquid_was_measured():
    immiscible = [s for s in (Solution(*pair) for pair in pairs()) if s.miscibility == "immiscible"]
    assert len(immiscible) == 8
    for solution in immiscible:
        for inputs in ({"w": 0.9}, {"w": 0.5}, {"p": 3e6}):
            with pytest.raises(PropertyError, match=r"immiscible.*two liquid phases"):
                solution.state(T=295, **inputs)
        with pytest.warns(LubricantWarning, match="immiscible"):
            assert solution.state(T=320, w=0.1).rho > 800


@pytest.mark.parametrize(("pair", "words"), [(("R22", "MO32"), "is"), (("R134a", "SW 68"), "may be")])
def test_partly_miscible_pairs_warn_unless_pure(pair, words):
    for w in (0.2, 0.9):
        with pytest.warns(LubricantWarning, match=f"{words} only partly miscible"):
            Solution(*pair).state(T=290, w=w)
    assert Solution(*pair).state(T=290, w=0).p == 0


def test_a_suspect_equation_warns_only_where_it_is_used():
    solution = Solution("R123", "MO32")
    state = solution.state(T=320, w=0.2)
    assert state.rho > 0 and state.viscosity > 0
    with pytest.warns(LubricantWarning, match=r"pressure equation \(table 13-1, eq. 2\)") as read:
        p = state.p
    with pytest.warns(LubricantWarning, match="suspect") as inverted:
        solution.state(T=320, p=p)
    assert read[0].filename == inverted[0].filename == __file__


def test_a_derived_value_inherits_the_warning():
    with pytest.warns(LubricantWarning, match="table 4-1, eq. 1"):
        assert Solution("R134a", "PAG68").state(T=320, w=0.1).kinematic_viscosity > 0
    with pytest.warns(LubricantWarning, match="table 21-2, eq. 9"):
        assert Solution("R125", "POE22").state(T=280, w=0.9).viscosity > 0


def test_arrays_broadcast_and_equal_scalars():
    T, w = np.array([[280.0], [310.0]]), [0.0, 0.05, 0.2, 0.85, 1.0]
    state = SOUND.state(T=T, w=w)
    for name in OUTPUTS:
        scalars = [[getattr(SOUND.state(T=t, w=x), name) for x in w] for t in T[:, 0]]
        assert type(scalars[0][0]) is float
        np.testing.assert_allclose(getattr(state, name), scalars, rtol=1e-13)
    assert SOUND.state(T=[], p=1e5).rho.shape == (0,)


def test_an_array_error_counts_and_locates():
    with pytest.raises(PropertyError, match=r"w = 0.5 .*2 of 4 points.*index 1"):
        SOUND.state(T=300, w=[0.1, 0.5, np.nan, 0.6])


def test_nan_in_gives_nan_out():
    for given in ({"w": [0.1, 0.1, np.nan]}, {"p": [2e5, 2e5, np.nan]}):
        state = SOUND.state(T=[300, np.nan, 300], **given)
        assert np.isnan(state.viscosity).tolist() == [False, True, True]


def test_immutable_and_picklable():
    T = np.array([300.0, 310.0])
    state = SOUND.state(T=T, w=0.2)
    rho = state.rho
    T += 20
    state.w[:] = 0.0
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(state)).rho, rho)
    assert pickle.loads(pickle.dumps(SOUND)) == SOUND
    with pytest.raises(AttributeError):
        SOUND.oil = "PAG68"


@pytest.mark.parametrize("pair", pairs(), ids=" ".join)
def test_pressure_gives_back_the_fraction_or_warns(pair):
    warnings.simplefilter("ignore", LubricantWarning)
    solution = Solution(*pair)
    for span in solution.ranges:
        T, w = np.meshgrid(np.linspace(span.T_min, span.T_max, 9), np.linspace(span.w_min, span.w_max, 13))
        p = solution.state(T=T, w=w).p
        found = solution.state(T=T, p=p).w
        np.testing.assert_allclose(solution.state(T=T, w=found).p, p, rtol=1e-9)
        assert (found <= w + 1e-7).all()
        other = found < w - 1e-5
        for t, pressure in zip(T[other], p[other], strict=True):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                solution.state(T=t, p=pressure)
            assert any("the lowest w is given" in str(warning.message) for warning in caught)


def test_a_refrigerant_rich_fraction_from_pressure_warns():
    solution = Solution("R125", "POE32")
    p = solution.state(T=290, w=0.85).p
    with pytest.warns(LubricantWarning, match="does not determine w well"):
        assert solution.state(T=290, p=p).w == pytest.approx(0.85)


def test_a_sump_state_is_unique_and_silent():
    w = np.linspace(0, 0.3, 31)
    np.testing.assert_allclose(SOUND.state(T=333.15, p=SOUND.state(T=333.15, w=w).p).w, w, atol=1e-12)


def test_series_are_matched_by_label():
    solution, T = Solution("R134a", "PAG68"), pandas.Series({"cold": 280.0, "hot": 350.0})
    found = solution.state(T=T, w=pandas.Series({"hot": 0.1, "cold": 0.25}))
    np.testing.assert_array_equal(found.p, solution.state(T=[280.0, 350.0], w=[0.25, 0.1]).p)
