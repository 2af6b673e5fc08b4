"""install(): which calls hfctab answers, and that all others stay CoolProp's."""

import copy
import pickle
import subprocess
import sys

import CoolProp
import CoolProp.CoolProp as CP
import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI

from hfctab import Fluid, PropertyError, compat
from hfctab._eos import catalog
from hfctab.compat import install, uninstall
from hfctab.compat._installing.own_state import OwnState

ORIGINALS = {name: getattr(CP, name) for name in ("PropsSI", "PhaseSI", "Props1SI", "AbstractState", "PropsSImulti")}
R410A = Fluid("R410A").state(p=1e6, h=3e5)


@pytest.fixture(autouse=True)
def installed():
    install()
    yield
    uninstall()


def foreign_answers():
    state = CoolProp.AbstractState("HEOS", "Water")
    state.update(CoolProp.PT_INPUTS, 1e5, 300)
    fluids = ("Water", "Air", "INCOMP::MEG[0.3]", "PR::R32", "R32[0.5]&CO2[0.5]", "R32[0.5]&R290[0.5]", "Ammonia")
    return [
        *(CP.PropsSI("D", "P", 1e5, "T", 300, fluid) for fluid in fluids),
        *CP.PropsSI("H", "P", np.array([1e5, 2e5]), "T", 300, "IF97::Water"),
        *(CP.PhaseSI("P", 1e5, "T", 300, "Water"), CP.PropsSI("Tcrit", "Water"), state.hmass(), state.Bvirial()),
        HAPropsSI("H", "T", 300, "P", 1e5, "R", 0.5),
        CP.PropsSImulti(["D"], "P", [1e5], "T", [300], "HEOS", ["Water"], [1.0]),
    ]


def test_other_fluids_get_coolprops_own_bits_and_errors():
    with_hfctab = foreign_answers()
    with pytest.raises(ValueError, match="NoSuchFluid") as refusal:
        CP.PropsSI("D", "P", 1e5, "T", 300, "NoSuchFluid")
    assert not isinstance(refusal.value, PropertyError)
    assert isinstance(CoolProp.AbstractState("HEOS", "Water"), CoolProp.AbstractState)
    uninstall()
    assert with_hfctab == foreign_answers()


@pytest.mark.parametrize("fluid", ["R410A", "HEOS::R410A", "BICUBIC&HEOS::r410a"])
def test_our_fluids_get_our_bits(fluid):
    assert CP.PropsSI("T", "P", 1e6, "H", 3e5, fluid) == R410A.T
    assert CP.PropsSI("Tcrit", fluid) == CP.Props1SI(fluid, "Tcrit") == Fluid("R410A").critical.T
    assert CP.PhaseSI("P", 1e6, "H", 3e5, fluid) == "twophase"
    assert CP.PropsSImulti(["T"], "P", [1e6], "H", [3e5], "HEOS", ["R410A"], [1.0]) == [[R410A.T]]


def test_a_state_takes_integers_and_enums_and_can_be_subclassed():
    class Named(CoolProp.AbstractState):
        def __init__(self, backend, fluid):
            self.label = fluid

        def T(self):
            return super().T() - 273.15

    assert CoolProp.AbstractState is CP.AbstractState
    for constants in (CoolProp, CP):
        state = copy.deepcopy(CoolProp.AbstractState("HEOS", "R410A"))
        state.update(constants.HmassP_INPUTS, 3e5, 1e6)
        assert (state.keyed_output(constants.iDmass), state.phase()) == (R410A.rho, constants.iphase_twophase)
    ours, water = Named("HEOS", "R410A"), Named("HEOS", "Water")
    for state in (ours, water):
        state.update(CP.HmassP_INPUTS, 3e5, 1e6)
    assert (ours.label, ours.T(), water.T()) == ("R410A", R410A.T - 273.15, pytest.approx(71.5, abs=0.1))


def test_every_spelling_of_coolprops_gets_our_bits():
    for name in (*catalog.pure_fluids(), "R404A", "R407C", "R410A", "R507A"):
        spellings = [CP.get_fluid_param_string(name, key) for key in ("name", "CAS")] + CP.get_aliases(name)
        found = {CP.PropsSI("H", "P", 1e5, "T", 350, spelling) for spelling in (*spellings, f"{name}[1.0]")}
        assert found == {Fluid(name).state(p=1e5, T=350).h}
    ours = compat.PropsSI("H", "P", 1e6, "Q", 0.5, "R290[0.5]&R600a[0.5]")
    assert CP.PropsSI("H", "P", 1e6, "Q", 0.5, "n-C3H8[0.5]&75-28-5[0.5]") == ours
    state = CP.AbstractState("HEOS", "CO2")
    assert isinstance(CP.AbstractState(state.backend_name(), state.name()), type(state))
    assert state.fluid_names() == ["CarbonDioxide"] and CP.AbstractState("HEOS", "R454B").name() == "R454B"


def test_keywords_count_by_their_names():
    given = {"name1": "T", "value2": 500, "name2": "P", "value1": 400}
    assert CP.PropsSI("D", fluid="R32", **given) == CP.PropsSI("D", "T", 400, "P", 500, "R32")
    assert CP.PhaseSI(fluid="R32", **given) == "supercritical_gas"
    for call in (lambda: CP.PropsSI("D", fluid="Water", **given), lambda: CP.PropsSI("D", Fluid="R32", **given)):
        with pytest.raises(TypeError):
            call()


class Labelled(CoolProp.AbstractState):
    """A subclass from before install()."""


def test_coolprops_own_states_and_subclasses_count_as_states():
    assert issubclass(Labelled, CP.AbstractState) and isinstance(Labelled("HEOS", "R32"), CP.AbstractState)
    assert not isinstance("R32", CP.AbstractState)


@pytest.mark.filterwarnings("ignore:the program has changed", "ignore:hfctab covers only some")
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda state: pickle.loads(pickle.dumps(state))])
@pytest.mark.parametrize(
    ("CO2", "gamma_T", "T"), [(0.05, None, 300), (0.05, None, 700), (0.5, None, 300), (0.05, 1.2, 300)]
)
def test_a_copy_is_a_state_of_its_own_whoever_answers_it(duplicate, CO2, gamma_T, T):
    state = CP.AbstractState("HEOS", "R32&CO2")
    state.set_mass_fractions([1 - CO2, CO2])
    if gamma_T:
        state.set_binary_interaction_double(0, 1, "gammaT", gamma_T)
    state.update(CP.PT_INPUTS, 1e6, T)
    expected = state.T(), state.hmass(), state.Bvirial()
    other = duplicate(state)
    assert (other.T(), other.hmass(), other.Bvirial()) == expected
    other.update(CP.PT_INPUTS, 1e5, 400)
    assert (state.T(), state.hmass(), state.Bvirial(), other.T()) == (*expected, 400)


def test_a_pickle_of_the_wrapper_of_earlier_releases_opens():
    own = OwnState("HEOS", "R32")
    own.update(CP.PT_INPUTS, 1e5, 300)
    attributes = pickle.dumps({"_given": ("HEOS", "R32"), "_answering": own}, 2)[2:-1].replace(
        b"own_state\nOwnState", b"state\n_OwnState"
    )
    state = pickle.loads(b"chfctab.compat._installing.state\nAbstractState\n(VHEOS\nVR32\nt\x81" + attributes + b"b.")
    assert state.T() == 300 and state.Bvirial() == pytest.approx(CP.PropsSI("Bvirial", "P", 1e5, "T", 300, "R32"))


def test_it_can_be_limited_does_nothing_twice_and_is_undone():
    replaced = CP.PropsSI
    install(["R32"])
    assert CP.PropsSI is replaced and replaced("T", "P", 1e6, "H", 3e5, "R410A") == R410A.T
    uninstall()
    uninstall()
    assert {name: getattr(CP, name) for name in ORIGINALS} == ORIGINALS and CoolProp.AbstractState is CP.AbstractState
    theirs = CP.PropsSI("T", "P", 1e6, "H", 3e5, "R410A")
    assert replaced("T", "P", 1e6, "H", 3e5, "R410A") == theirs != R410A.T

    with pytest.raises(PropertyError, match="R717"):
        install(["R717"])
    assert CP.PropsSI is ORIGINALS["PropsSI"] and compat.PropsSI("Tmax", "CO2") == 650
    install(["propane", "R454B", "R600a"])
    assert CP.PropsSI("T", "P", 1e6, "H", 3e5, "R410A") == theirs
    for fluid in ("R290", "n-Propane", "R454B.mix", "R290[0.5]&IsoButane[0.5]"):
        assert CP.PropsSI("D", "P", 1e5, "T", 300, fluid) == compat.PropsSI("D", "P", 1e5, "T", 300, fluid)


def test_tespy_takes_our_engine_for_our_fluids_alone():
    pytest.importorskip("tespy")
    from tespy.components import Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    def solved(fluids, T=300.0):
        network, connection = Network(iterinfo=False), Connection(Source("a"), "out1", Sink("b"), "in1")
        network.add_conns(connection)
        connection.set_attr(fluid=fluids, m=1, p=1e5, T=T)
        network.solve("design")
        network.assert_convergence()
        return connection

    def engines(fluids, T=300.0):
        return {type(wrapper).__name__ for wrapper in solved(fluids, T).fluid.wrapper.values()}

    hot = solved({"CO2": 1}, T=900.0)
    assert (hot.h.val, hot.s.val) == pytest.approx(ORIGINALS["PropsSI"](["H", "S"], "P", 1e5, "T", 900, "CO2"))
    assert hot.fluid.wrapper["CO2"].phase_ph(1e5, hot.h.val) == "g"
    for fluid in ("CO2", "R410A", "HEOS::R454B", "BICUBIC&HEOS::R32", "R32[0.3]&R134a[0.7]|mass"):
        assert engines({fluid: 1}) == {"Engine"}, fluid
    assert (
        engines({"water": 1})
        == engines({"PR::R32": 1})
        == engines({"CO2": 0.2, "N2": 0.8}, T=1200.0)
        == {"CoolPropWrapper"}
    )
    uninstall()
    assert engines({"R410A": 1}) == {"CoolPropWrapper"}


def test_a_script_gets_its_arguments_its_neighbours_and_its_exit_status(tmp_path):
    (tmp_path / "neighbour.py").write_text("from CoolProp.CoolProp import PropsSI\n")
    (tmp_path / "script.py").write_text(
        "import sys, neighbour\n"
        "print(__name__, sys.argv[1:], neighbour.PropsSI('T', 'P', 1e6, 'H', 3e5, 'R410A'), 'tespy' in sys.modules)\n"
        "sys.exit(7)\n"
    )
    command = [sys.executable, "-m", "hfctab.compat", "--fluids", "R410A,R32", tmp_path / "script.py", "--fluids", "x"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (7, f"__main__ ['--fluids', 'x'] {R410A.T} False\n")
