"""A table is matched to the equation of state by its numbers, and opens with its own if the data have changed."""

import pickle

import numpy as np
import pytest
from reference import DATA

from hfctab import Fluid, Mixture, Source
from hfctab._cli import main
from hfctab._tables.fluid_table import FluidTable
from hfctab._tables.mixture_table import MixtureTable

FILES = DATA / "format-1"  # Both tables were built from R125 among others.
OUTPUTS = ("T", "rho", "s", "cp", "viscosity", "source")

# The first state lies in the tables, and the second far above them.
P, H = np.array([1e6, 4e7]), np.array([4.6e5, 4.6e5])


def has_own_models():
    return bool(FluidTable.open(FILES / "fluid.nc").model.own), bool(MixtureTable.open(FILES / "mixture.nc").model.own)


def answers(fluid):
    """They come by the table, by its fallback and by the exact solver."""
    routes = [route.function(("p", "h"), OUTPUTS)(P, H) for route in (fluid, fluid.exact)]
    return np.r_[np.ravel(routes), fluid.critical.T, fluid.critical.p]


def mixture_answers(mixture):
    state = mixture.state(p=P, T=330.0, x=[0.3, 0.7])
    return np.array([getattr(state, name) for name in OUTPUTS])


def correct_a_coefficient(data):
    for name in ("R125", "R134a"):
        with data.editing(f"fluids/{name}.json") as fluid:
            fluid["residual"][0]["n"][3] *= 1.001


def test_words_and_order_do_not_count(data):
    with data.editing("fluids/R125.json") as fluid:
        fluid["source"] += "."
        fluid["aliases"].append("another name")
        fluid["residual"].reverse()
        for block in fluid["residual"]:
            for key in block.keys() - {"type"}:
                block[key] = [float(number) for number in reversed(block[key])]
    with data.editing("pairs.json") as mixing:
        mixing["pairs"].reverse()
        mixing["excess_functions"]["renamed"] = mixing["excess_functions"].pop("generalized")
        for pair in mixing["pairs"]:
            if pair.get("excess") == "generalized":
                pair["excess"] = "renamed"
    assert has_own_models() == (False, False)
    assert Fluid("R410A").state(p=1e6, T=330.0).source == Source.TABLE


@pytest.mark.parametrize(
    "path",
    [
        ("molar_mass",),
        ("T_reducing",),
        ("rho_reducing",),
        ("limits", "T_min"),
        ("ideal", 0, "e2"),
        ("ideal", 2, "b", 1),
        ("residual", 0, "n", 3),
        ("residual", 2, "m", 0),
        ("transport", "collision", 1),
    ],
    ids=str,
)
def test_every_number_of_a_fluid_counts(path, data):
    with data.editing("fluids/R125.json") as owner:
        for step in path[:-1]:
            owner = owner[step]
        owner[path[-1]] *= 1 + 1e-12
    assert has_own_models() == (True, True)
    assert Fluid("R410A").state(p=1e6, T=330.0).source == Source.EXACT


@pytest.mark.parametrize("key", ["zeta", "xi", "F"])
def test_every_number_of_a_pair_counts(key, data):
    with data.editing("pairs.json") as mixing:
        (pair,) = (pair for pair in mixing["pairs"] if set(pair["components"]) == {"R32", "R125"})
        pair[key] *= 1 + 1e-12
    assert has_own_models() == (True, False)  # The mixture has no R32.
    assert Fluid("R410A").state(p=1e6, T=330.0).source == Source.EXACT


@pytest.mark.parametrize("folder", ["format-1", "format-2"])
def test_a_fluids_file_answers_as_before_once_a_coefficient_is_corrected(folder, data):
    before = Fluid.open(DATA / folder / "fluid.nc")
    expected, carried = answers(before), pickle.dumps(before)
    assert (before.state(p=P, h=H).source == Source.TABLE).tolist() == [True, False]
    correct_a_coefficient(data)

    after = Fluid.open(DATA / folder / "fluid.nc")
    for fluid in (after, pickle.loads(carried), pickle.loads(pickle.dumps(after))):
        np.testing.assert_allclose(answers(fluid), expected, rtol=1e-12)


def test_a_mixtures_file_answers_as_before_once_a_coefficient_is_corrected(data):
    expected = mixture_answers(Mixture.open(FILES / "mixture.nc", basis="mole"))
    correct_a_coefficient(data)
    after = Mixture.open(FILES / "mixture.nc", basis="mole")
    for mixture in (after, pickle.loads(pickle.dumps(after))):
        np.testing.assert_allclose(mixture_answers(mixture), expected, rtol=1e-12)


def test_a_named_fluid_follows_the_corrected_coefficient_and_not_its_old_table(data):
    before = Fluid("R410A").state(p=1e6, T=330.0)
    correct_a_coefficient(data)
    after = Fluid("R410A").state(p=1e6, T=330.0)
    assert (before.source, after.source) == (Source.TABLE, Source.EXACT)
    assert abs(after.rho / before.rho - 1) > 1e-6


def test_a_file_opens_after_its_pair_has_left_the_data(data):
    expected = answers(Fluid.open(FILES / "fluid.nc"))
    with data.editing("pairs.json") as mixing:
        mixing["pairs"] = [pair for pair in mixing["pairs"] if set(pair["components"]) != {"R32", "R125"}]
        mixing["ternaries"] = []
    np.testing.assert_allclose(answers(Fluid.open(FILES / "fluid.nc")), expected, rtol=1e-12)


def test_the_commands_check_such_a_file_against_its_own_model_and_say_so(data, capsys):
    correct_a_coefficient(data)
    assert main(["verify", str(FILES / "fluid.nc"), "--points", "2000"]) == 0
    assert main(["info", str(FILES / "fluid.nc")]) == 0
    assert "the file's own" in capsys.readouterr().out
