"""Under install(), a change of library is never silent: after changed data, and along a sweep of compositions."""

import json
import subprocess
import sys
import warnings

import CoolProp.CoolProp as CP
import pytest

from hfctab import Fluid, compat

their_props, TheirState, their_setter = CP.PropsSI, CP.AbstractState, CP.set_mixture_binary_pair_data
PAIR = ("75-10-5", "754-12-1")
GAMMA_T = TheirState("HEOS", "R32&R1234yf").get_binary_interaction_double(0, 1, "gammaT")
BUBBLE = ("T", 273.15, "Q", 0)


@pytest.fixture(autouse=True)
def warned():
    compat.install()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.filterwarnings("ignore", ".*only an estimate")
        yield caught
    compat.uninstall()
    their_setter(*PAIR, "gammaT", GAMMA_T)


def is_ours(fluid):
    return CP.PropsSI("P", *BUBBLE, fluid) == compat.PropsSI("P", *BUBBLE, fluid)


@pytest.mark.parametrize(("factor", "is_before_install"), [(0.97, False), (0.97, True), (1 + 1e-8, False)])
def test_coolprop_answers_for_a_changed_pair_with_one_warning(factor, is_before_install, warned):
    assert is_ours("R454B.mix")
    if is_before_install:
        compat.uninstall()
    CP.set_mixture_binary_pair_data(*PAIR, "gammaT", factor * GAMMA_T)
    compat.install()
    for fluid in ("R32[0.5]&R1234yf[0.5]", "R1234YF[0.3]&R32[0.7]", "R454B.mix", "R452B.mix"):
        assert CP.PropsSI("P", *BUBBLE, fluid) == their_props("P", *BUBBLE, fluid)
    assert type(CP.AbstractState("HEOS", "R32&R1234yf")) is TheirState
    assert all(map(is_ours, ("R32", "R410A", "R410A.mix")))
    assert [("R1234yf/R32" in str(each.message), each.filename) for each in warned] == [(True, __file__)]

    CP.set_mixture_binary_pair_data(*PAIR, "gammaT", GAMMA_T)
    assert is_ours("R454B.mix")


def test_a_bare_name_follows_its_changed_pair_and_an_earlier_state_does_not(warned):
    earlier, theirs = CP.AbstractState("HEOS", "R454B.mix"), TheirState("HEOS", "R454B.mix")
    gas = CP.PropsSI("H", "P", 100, "T", 300, "R454B")
    CP.set_mixture_binary_pair_data(*PAIR, "gammaT", 0.97 * GAMMA_T)
    later = CP.AbstractState("HEOS", "R454B")
    for state in (earlier, theirs, later):
        state.update(CP.QT_INPUTS, 0, 273.15)
    assert (earlier.p(), earlier.Bvirial()) == pytest.approx((theirs.p(), theirs.Bvirial()), rel=1e-5)
    changed = pytest.approx(their_props("P", *BUBBLE, "R454B.mix"), rel=1e-6)
    assert later.p() == changed and CP.PropsSI("P", *BUBBLE, "R454B") == changed != earlier.p()
    assert CP.PropsSI("H", "P", 100, "T", 300, "R454B") == pytest.approx(gas, abs=1)
    assert len(warned) == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda state: state.set_binary_interaction_double(0, 1, "gammaT", 1.05),
        lambda state: state.apply_simple_mixing_rule(0, 1, "linear"),
    ],
)
def test_a_change_of_one_state_holds_for_that_state_alone(change, warned):
    states = [CP.AbstractState("HEOS", "R32&R1234yf") for _ in range(2)] + [TheirState("HEOS", "R32&R1234yf")]
    for state in states:
        change(state)
        state.set_mole_fractions([0.4, 0.6])
        state.update(CP.QT_INPUTS, 0, 273.15)
    assert states[0].p() == states[1].p() == states[2].p() != pytest.approx(591692, rel=1e-2)
    assert is_ours("R32[0.4]&R1234yf[0.6]") and len(warned) == 1


def test_setting_a_parameter_to_its_value_changes_nothing(warned):
    CP.set_mixture_binary_pair_data(*PAIR, "gammaT", GAMMA_T)
    state = CP.AbstractState("HEOS", "R454B.mix")
    state.set_binary_interaction_double(0, 1, "gammaT", GAMMA_T)
    state.update(CP.QT_INPUTS, 0, 273.15)
    assert state.p() == compat.PropsSI("P", *BUBBLE, "R454B.mix") and not warned


def test_a_sweep_that_passes_to_coolprop_warns_once(warned):
    for x in (0.180, 0.186, 0.188, 0.194, 0.186):
        fluid = f"R32[0.3]&R1234yf[{0.7 - x:.3f}]&CO2[{x}]"
        library = compat.PropsSI if x < 0.187 else their_props
        assert CP.PropsSI("V", *BUBBLE, fluid) == library("V", *BUBBLE, fluid)
    assert [("may jump" in str(each.message), each.filename) for each in warned] == [(True, __file__)]


@pytest.mark.parametrize("shares", [(0.05, 0.5, 0.6, 0.05), (0.5, 0.05, 0.5)])
def test_a_state_can_sweep_both_ways(shares, warned):
    state, theirs = CP.AbstractState("HEOS", "R32&CO2"), TheirState("HEOS", "R32&CO2")
    ours = Fluid({"R32": 0.95, "CO2": 0.05}, basis="mass").state(p=1e5, T=300)
    for share in shares:
        for each in (state, theirs):
            each.set_mass_fractions([1 - share, share])
            each.update(CP.PT_INPUTS, 1e5, 300)
        assert state.viscosity() == pytest.approx(ours.viscosity if share < 0.1 else theirs.viscosity(), rel=1e-9)
        assert (state.hmass(), state.Bvirial()) == pytest.approx((theirs.hmass(), theirs.Bvirial()), rel=1e-5)
    assert len(warned) == 1


def test_compositions_that_stay_with_one_library_do_not_warn(warned):
    for fluid in ("R32[0.5]&CO2[0.5]", "R32[0.4]&CO2[0.6]", "R32[0.5]&R125[0.5]", "R32[0.4]&R125[0.6]"):
        CP.PropsSI("D", "P", 1e5, "T", 300, fluid)
    assert not warned


CHANGES_THAT_LAST = """
import json, warnings
import CoolProp.CoolProp as CP
from hfctab import compat

their_props = CP.PropsSI
for key in (CP.OVERWRITE_BINARY_INTERACTION, CP.OVERWRITE_DEPARTURE_FUNCTION, CP.OVERWRITE_FLUIDS):
    CP.set_config_bool(key, True)
compat.install()

def report(fluid, change):
    arguments = ("D", "T", 273.15, "Q", 0, fluid)
    before = CP.PropsSI(*arguments)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        change()
        after = [CP.PropsSI(*arguments) for _ in range(2)]
    print(json.dumps([fluid, after == [their_props(*arguments)] * 2, abs(after[0] / before - 1) > 1e-5, len(warned)]))

report("R290[0.5]&R600a[0.5]", lambda: CP.apply_simple_mixing_rule("74-98-6", "75-28-5", "linear"))
pair = {"CAS1": "75-10-5", "CAS2": "754-12-1", "Name1": "R32", "Name2": "R1234yf", "BibTeX": "", "F": 0.0}
pair |= {"betaT": 1.0, "betaV": 1.0, "gammaT": 1.02, "gammaV": 1.0}
report("R454B.mix", lambda: CP.set_interaction_parameters(json.dumps([pair])))
function = {"Name": CP.get_mixture_binary_pair_data("354-33-6", "75-10-5", "function"), "aliases": [], "BibTeX": ""}
function |= {"type": "Exponential", "n": [0.01], "d": [1], "t": [1], "l": [0]}
report("R410A.mix", lambda: CP.set_departure_functions(json.dumps([function])))
fluid = json.loads(CP.get_fluid_param_string("R22", "JSON"))
fluid[0]["EOS"][0]["molar_mass"] *= 1.01
report("R22", lambda: CP.add_fluids_as_JSON("HEOS", json.dumps(fluid)))
"""


@pytest.mark.slow
def test_changes_that_cannot_be_undone():
    done = subprocess.run([sys.executable, "-c", CHANGES_THAT_LAST], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [json.loads(line) for line in done.stdout.splitlines()] == [
        [fluid, True, True, 1] for fluid in ("R290[0.5]&R600a[0.5]", "R454B.mix", "R410A.mix", "R22")
    ]
