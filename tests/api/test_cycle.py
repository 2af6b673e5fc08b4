"""`hfctab.cycle`, against the same cycle written out with CoolProp."""

import pickle

import numpy as np
import pandas
import pytest
import xarray
from CoolProp.CoolProp import PropsSI

import hfctab
from hfctab import PropertyError, cycle
from hfctab._eos.catalog import fluid_names

RATING = {"evaporating": 263.15, "condensing": 318.15, "superheat": 10, "subcooling": 3, "efficiency": 0.7}
GAS_COOLER = {"gas_cooler_pressure": 9e6, "gas_cooler_outlet": 308.15}


def figures_from_coolprop(name, low, suction, high, liquid, efficiency):
    h1, s1, rho1 = (PropsSI(output, "P", low, *suction, name) for output in "HSD")
    h2 = h1 + (PropsSI("H", "P", high, "S", s1, name) - h1) / efficiency
    h3 = PropsSI("H", "P", high, *liquid, name)
    return {
        "cop_cooling": (h1 - h3) / (h2 - h1),
        "cop_heating": (h2 - h3) / (h2 - h1),
        "pressure_ratio": high / low,
        "discharge_temperature": PropsSI("T", "P", high, "H", h2, name),
        "volumetric_capacity": rho1 * (h1 - h3),
    }


def assert_has(solved, expected, rel):
    assert {name: getattr(solved, name) for name in expected} == pytest.approx(expected, rel=rel)


@pytest.mark.parametrize(("name", "cop"), [("R134a", 2.5744), ("R32", 2.4472)])
def test_a_pure_fluid(name, cop):
    solved = cycle(name, **RATING)
    low, high = PropsSI("P", "T", [263.15, 318.15], "Q", 1, name)
    assert solved.cop_cooling == pytest.approx(cop, abs=5e-5)
    assert_has(solved, figures_from_coolprop(name, low, ("T", 273.15), high, ("T", 315.15), 0.7), 2e-5)
    assert (solved.evaporator_glide, solved.condenser_glide) == pytest.approx((0, 0), abs=1e-4)
    assert (solved.expanded.p, solved.expanded.h) == (solved.suction.p, solved.liquid.h)
    assert solved.mass_flow is None


def test_a_blend_counts_from_its_dew_and_bubble_points():
    solved, name = cycle("R407C", **RATING), "R407C.mix"
    low, high = (PropsSI("P", "T", T, "Q", 1, name) for T in (263.15, 318.15))
    cold_bubble, warm_bubble = (PropsSI("T", "P", p, "Q", 0, name) for p in (low, high))
    assert_has(solved, figures_from_coolprop(name, low, ("T", 273.15), high, ("T", warm_bubble - 3), 0.7), 3e-4)
    assert_has(solved, {"evaporator_glide": 263.15 - cold_bubble, "condenser_glide": 318.15 - warm_bubble}, 2e-3)


def test_a_transcritical_cycle():
    solved = cycle("CO2", evaporating=263.15, superheat=5, efficiency=0.7, **GAS_COOLER)
    low = PropsSI("P", "T", 263.15, "Q", 1, "CO2")
    assert_has(solved, figures_from_coolprop("CO2", low, ("T", 268.15), 9e6, ("T", 308.15), 0.7), 2e-5)
    assert np.isnan(solved.condenser_glide)


def test_a_saturated_cycle_that_is_compressed_into_the_dome():
    solved = cycle("R600a", evaporating=263.15, condensing=318.15)
    low, high = PropsSI("P", "T", [263.15, 318.15], "Q", 1, "R600a")
    assert_has(solved, figures_from_coolprop("R600a", low, ("Q", 1), high, ("Q", 0), 1), 2e-5)
    assert (solved.suction.q, solved.liquid.q, solved.discharge.phase) == (1, 0, hfctab.Phase.TWO_PHASE)


@pytest.mark.parametrize("name", fluid_names())
@pytest.mark.filterwarnings("ignore:.*estimate")
def test_no_superheat_is_the_limit_of_little(name):
    little = np.array([0, 1e-12, 1e-6])
    swept = cycle(name, evaporating=263.15, condensing=298.15, superheat=little, subcooling=little)
    assert swept.cop_cooling == pytest.approx(cycle(name, evaporating=263.15, condensing=298.15).cop_cooling, rel=1e-4)


def test_a_capacity_gives_the_flows_and_the_power():
    solved = cycle("R134a", capacity=10e3, **RATING)
    assert solved.power == pytest.approx(10e3 / 2.5744, rel=2e-5)
    assert solved.mass_flow * (solved.suction.h - solved.expanded.h) == pytest.approx(10e3)
    assert solved.volume_flow * solved.volumetric_capacity == pytest.approx(10e3)
    assert solved.heating_capacity == pytest.approx(10e3 + solved.power)
    assert cycle("R134a", heating_capacity=solved.heating_capacity, **RATING).to_dict() == pytest.approx(
        solved.to_dict()
    )


def test_arrays_are_broadcast_into_a_table():
    table = pandas.DataFrame(cycle("R32", **RATING | {"condensing": [308.15, 318.15]}).to_dict())
    assert table.iloc[1].to_dict() == pytest.approx(cycle("R32", **RATING).to_dict())
    assert table.cop_cooling[0] > table.cop_cooling[1]


@pytest.mark.parametrize("name", RATING)
def test_a_gap_in_a_log_gives_a_gap_in_the_results(name):
    cops = cycle("R32", **RATING | {name: pandas.Series([RATING[name], np.nan])}).cop_cooling
    assert cops == pytest.approx([2.4472, np.nan], abs=5e-5, nan_ok=True)


def test_series_are_matched_by_label():
    evaporating, condensing = pandas.Series({"a": 263.15, "b": 280.0}), pandas.Series({"b": 300.0, "a": 318.15})
    cops = cycle("R32", **RATING | {"evaporating": evaporating, "condensing": condensing}).cop_cooling
    mild = cycle("R32", **RATING | {"evaporating": 280.0, "condensing": 300.0}).cop_cooling
    assert cops == pytest.approx([2.4472, mild], abs=5e-5)
    with pytest.raises(PropertyError, match="different labels"):
        cycle("R32", evaporating=evaporating, condensing=condensing.rename({"a": "c"}))


def test_data_arrays_are_matched_by_dimension():
    evaporating = xarray.DataArray([250.0, 263.15, 270.0], {"source": list("abc")})
    condensing = xarray.DataArray([318.15, 330.0], dims="sink")
    efficiency = xarray.DataArray([[0.5, 0.7, 0.5], [0.5] * 3], dims=("sink", "source"))
    swept = {"evaporating": evaporating, "condensing": condensing, "efficiency": efficiency}
    cops = cycle("R32", **RATING | swept).cop_cooling
    assert (cops.shape, cops[1, 0]) == ((3, 2), pytest.approx(2.4472, abs=5e-5))
    with pytest.raises(ValueError, match="align"):
        cycle("R32", evaporating=evaporating, condensing=evaporating[::-1] + 50)
    with pytest.raises(TypeError, match="to_xarray"):
        cycle("R32", evaporating=evaporating, condensing=evaporating.to_series() + 50)


def test_a_cycle_keeps_its_fluid_and_pickles():
    fluid = hfctab.Fluid("R32", reference="ASHRAE").exact
    again = pickle.loads(pickle.dumps(cycle(fluid, **RATING)))
    assert (again.fluid, again.suction.source) == (fluid, hfctab.Source.EXACT)
    assert again.cop_cooling == pytest.approx(2.4472, abs=5e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"condensing": None}, "either condensing, or both"),
        (GAS_COOLER, "either condensing, or both"),
        ({"condensing": 260}, "above evaporating"),
        ({"condensing": 360}, "gas_cooler_pressure"),
        ({"evaporating": 5}, "at the suction of the cycle of R32"),
        ({"superheat": -1}, "superheat must not be negative"),
        ({"subcooling": np.inf}, "finite"),
        ({"efficiency": 70}, "0.7 for 70 %"),
        ({"efficiency": 0.01}, "at the discharge"),
        ({"capacity": 1e3, "heating_capacity": 1e3}, "not both"),
        ({"condensing": None, **GAS_COOLER}, "no subcooling"),
        ({"condensing": None, "subcooling": 0, **GAS_COOLER, "gas_cooler_pressure": 1e5}, "above the suction"),
        ({"condensing": None, "subcooling": 0, **GAS_COOLER, "gas_cooler_outlet": 450}, "does not cool"),
    ],
)
def test_a_mistake_is_named(changes, message):
    with pytest.raises(PropertyError, match=message):
        cycle("R32", **RATING | changes)
