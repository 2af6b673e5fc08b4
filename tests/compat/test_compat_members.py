"""The rest of CoolProp's interface that other people's programs call, against CoolProp."""

import pickle

import CoolProp
import CoolProp.CoolProp as theirs
import pytest

import hfctab.compat.CoolProp as ours
from hfctab._eos import catalog
from hfctab.compat.CoolProp import PropsSI


@pytest.mark.parametrize("fluid", ["R134a", "R407C.mix"])
@pytest.mark.parametrize("pair", ["DS", "PU", "DQ"])
@pytest.mark.parametrize("Q", [0.0, 0.6, 1.0])
def test_the_further_pairs(fluid, pair, Q):
    inputs = [item for key in pair for item in (key, PropsSI(key, "T", 290, "Q", Q, fluid))]
    assert PropsSI("T", *inputs, fluid) == pytest.approx(290, rel=1e-7)
    density = theirs.PropsSI("Dmolar", "T", 290, "Q", Q, fluid)
    assert PropsSI("T", "Q", Q, "Dmolar", [density, 1e9], fluid) == pytest.approx([290, float("inf")], rel=1e-4)


def test_a_density_that_a_quality_has_twice_is_refused():
    twice = PropsSI("D", "T", 370, "Q", 0.1, "R134a")
    assert twice > PropsSI("rhocrit", "R134a")
    with pytest.raises(ValueError, match="more than one state"):
        PropsSI("T", "D", twice, "Q", 0.1, "R134a")


def test_an_imposed_phase_may_be_metastable():
    arguments = ("P|gas", 301325, "T", 273.85, "R134a")
    assert PropsSI("H", *arguments) == pytest.approx(theirs.PropsSI("H", *arguments), rel=1e-6)
    assert (ours.PhaseSI(*arguments), PropsSI("Q", *arguments)) == ("gas", -1)
    state = ours.AbstractState("HEOS", "R134a")
    state.specify_phase(ours.iphase_liquid)
    state.update(ours.PT_INPUTS, 2e5, 280)
    assert pickle.loads(pickle.dumps(state)).rhomass() == pytest.approx(
        theirs.PropsSI("D", "P|liquid", 2e5, "T", 280, "R134a")
    )


@pytest.mark.parametrize("fluid", ["R134a", "CO2", "R454B.mix"])
def test_the_ideal_gas_heat_capacity(fluid):
    for key in ("Cp0mass", "Cp0molar"):
        assert PropsSI(key, "P", 2e6, "T", 400, fluid) == pytest.approx(
            theirs.PropsSI(key, "P", 2e6, "T", 400, fluid), 1e-4
        )


def test_warming_potentials():
    for fluid in ("R134a", "R32", "R410A", "CO2"):
        assert PropsSI("GWP100", fluid) == pytest.approx(theirs.PropsSI("GWP100", fluid), rel=1e-3)
    assert PropsSI("GWP100", "R410A.mix") == pytest.approx(2087.5)


def test_a_reference_state_of_five_arguments():
    try:
        for library in (ours, theirs):
            library.set_reference_state("R152a", 300.0, 100.0, 5e3, -20.0)
        arguments = (["H", "S"], "P", 1e6, "Q", 0.5, "R152a")
        assert PropsSI(*arguments) == pytest.approx(theirs.PropsSI(*arguments), rel=1e-5)
        state = ours.AbstractState("HEOS", "R152a")
        state.update(ours.DmolarT_INPUTS, 100.0, 300.0)
        with pytest.raises(ValueError, match="needs a state that is not there"):
            ours.set_reference_state("R152a", 10.0, 100.0, 0.0, 0.0)
        with pytest.raises(ValueError, match="takes"):
            ours.set_reference_state("R152a", 300.0, 100.0)
    finally:
        for library in (ours, theirs):
            library.set_reference_state("R152a", "DEF")
    assert pickle.loads(pickle.dumps(state)).hmolar() == pytest.approx(5e3, abs=0.01)


def test_several_outputs_at_several_states():
    for fluids, fractions in [(["R32"], [1.0]), (["R32", "R125"], [0.7, 0.3])]:
        arguments = (["T", "D"], "P", [1e6, 2e6], "Q", [0, 1], "HEOS", fluids, fractions)
        assert ours.PropsSImulti(*arguments) == [
            pytest.approx(row, rel=5e-4) for row in theirs.PropsSImulti(*arguments)
        ]


def test_rounded_fractions_are_normalised():
    exact = PropsSI("D", "P", 1e6, "T", 350, f"R32[{1 / 3}]&R125[{1 / 3}]&R134a[{1 / 3}]")
    assert PropsSI("D", "P", 1e6, "T", 350, "R32[0.3333]&R125[0.3333]&R134a[0.3333]") == pytest.approx(exact, rel=1e-12)
    state = ours.AbstractState("HEOS", "R32&R125")
    state.set_mass_fractions([0.50004, 0.50004])
    assert state.get_mass_fractions() == pytest.approx([0.5, 0.5], rel=1e-12)
    with pytest.raises(ValueError, match=r"sum to 0\.999,"):
        PropsSI("D", "P", 1e6, "T", 350, "R32[0.333]&R125[0.333]&R134a[0.333]")


def test_the_enums_and_descriptions():
    for name in ("parameters", "input_pairs", "phases"):
        assert {key.name: key.value for key in getattr(theirs, name)}.items() <= {
            key.name: key.value for key in getattr(ours, name)
        }.items()
    assert ours.__version__ == ours.get_global_param_string("version") == CoolProp.__version__
    assert ours.get_global_param_string("fluids_list").split(",") == ours.FluidsList() == ours.__fluids__
    assert {"R454B", "R744"} < set(ours.FluidsList()) and "CO2" in ours.get_aliases("R744")
    for name in catalog.pure_fluids():
        formula = [] if name == "R1233zd(E)" else ["formula"]  # CoolProp gives that one's structure.
        for key in ("CAS", "pure", "REFPROP_name", "REFPROPName", "REFPROPname", *formula):
            assert ours.get_fluid_param_string(name, key) == theirs.get_fluid_param_string(name, key)
    for name in catalog.blends():
        assert ours.get_fluid_param_string(name, "REFPROP_name") == name
    assert theirs.get_fluid_param_string("R410A", "REFPROP_name") == "R410A"
    state = ours.AbstractState("HEOS", "R410A")
    state.update(ours.input_pairs.PT_INPUTS, 1e5, 300)
    assert (state.keyed_output(ours.parameters.iP), state.has_melting_line()) == (1e5, False)
    assert state.fluid_param_string("pure") == "false"
    with pytest.raises(ValueError, match="INCHI"):
        ours.get_fluid_param_string("R32", "INCHI")


@pytest.mark.parametrize("module", [CoolProp, theirs])
def test_every_name_of_coolprops_is_offered_or_named_in_a_value_error(module):
    for name in (name for name in dir(module) if not name.startswith("_") and name != "absolute_import"):
        try:
            getattr(ours, name)
        except ValueError as error:
            assert name in str(error) and not hasattr(ours, name)
    assert not hasattr(ours, "no_such_thing") and not hasattr(ours, "is_trivial_parameter")


@pytest.mark.parametrize("caught", [ValueError, ImportError])
def test_importing_what_is_not_offered_names_the_way_out(caught):
    with pytest.raises(caught, match=r"HAPropsSI is not supported; after hfctab\.compat\.install"):
        from hfctab.compat.CoolProp import HAPropsSI  # noqa: F401


def test_constants_come_back_as_enums_that_are_integers():
    def members(library):
        state = library.AbstractState("HEOS", "R32")
        state.update(library.PT_INPUTS, 1e5, 300)
        pair, *_ = library.generate_update_pair(library.iT, 300.0, library.iP, 1e5)
        found = state.phase(), library.get_parameter_index("H"), library.get_phase_index("phase_liquid"), pair
        return [(type(member).__name__, member.name, member + 0, isinstance(member, int)) for member in found]

    assert members(ours) == members(theirs)


@pytest.mark.parametrize("fluid", [*catalog.pure_fluids(), "R454B"])
def test_the_limits_are_states(fluid):
    """fluprodia starts from the state at the highest temperature."""
    assert PropsSI("D", "T", PropsSI("Tmax", fluid), "P", PropsSI("pmax", fluid), fluid) > 300
