"""Every public function of CoolProp and every method of its AbstractState, on CoolProp alone and under install().

The lists come from CoolProp itself. A call that CoolProp answers must be answered under install(), with near numbers.
"""

import json
import math
import re
from functools import partial
from itertools import product

import CoolProp.CoolProp as CP
import numpy as np
import pytest

from hfctab.compat import install, uninstall

FUNCTIONS = [name for name, member in vars(CP).items() if hasattr(member, "__nb_signature__") and name[0] != "_"]
METHODS = [name for name in dir(CP.AbstractState) if name[0] != "_"]
KEYS = list(CP.parameters)
PAIRS = [pair for pair in CP.input_pairs if pair.name.endswith("_INPUTS")]

# Each fluid has the tolerance of its model. CoolProp's R410A is a fit to the mixture that hfctab has.
FLUIDS = {"R1234ze(E)": 1e-4, "CO2": 1e-4, "R410A": 2e-2, "R32&R1234yf": 5e-4, "R410A.mix": 5e-4}
STATES = {
    "gas": (CP.PT_INPUTS, 3e5, 320.0),
    "liquid": (CP.PT_INPUTS, 9e6, 270.0),
    "dew point": (CP.PQ_INPUTS, 8e5, 1.0),
    "two phases": (CP.PQ_INPUTS, 8e5, 0.2),
    "hot": (CP.PT_INPUTS, 2e6, 700.0),
}

# hfctab has a transport model of its own.
TRANSPORT = re.compile("(?i)viscosity|conductivity|prandtl|surface_tension")

# For these, inside the dome, CoolProp evaluates the equation of one phase and hfctab the equilibrium of two.
OF_THE_EQUILIBRIUM = re.compile(r"first_partial_deriv|compressibility_factor|\biZ\b|'Z'|first_saturation_deriv")

# CoolProp takes a mean of the components' for these limits of a mixture.
OF_A_MIXTURE = re.compile(r"(?i)triple|[TP]_?min|[TP]_?max")


def is_mixture(fluid):
    return "&" in fluid or ".mix" in fluid


def guesses():
    guess = CP.GuessesStructure()
    guess.rhomolar = 100.0
    return guess


def evaluation():
    outputs = np.array([CP.iDmass], np.int32)
    return CP.PT_INPUTS, np.array([1e5]), np.array([300.0]), outputs, np.zeros((1, 1)), np.zeros(1, np.int32)


# This has the calls of each method that takes arguments.
METHOD_ARGUMENTS = {
    "apply_simple_mixing_rule": [(0, 1, "linear")],
    "build_phase_envelope": [("",)],
    "change_EOS": [(0, "SRK")],
    "conformal_state": [("Propane", -1.0, -1.0)],
    "fast_evaluate": [evaluation()],
    "first_partial_deriv": [(of, CP.iT, CP.iP) for of in (CP.iDmass, CP.iHmolar, CP.iGmass, CP.iCpmass)],
    "first_saturation_deriv": [(CP.iT, CP.iP), (CP.iSmass, CP.iT)],
    "first_two_phase_deriv": [(CP.iDmass, CP.iHmass, CP.iP)],
    "first_two_phase_deriv_splined": [(CP.iDmass, CP.iHmass, CP.iP, 0.3)],
    "fluid_param_string": [("CAS",), ("aliases",), ("pure",), ("INCHI",)],
    "get_binary_interaction_double": [(0, 1, "gammaT"), ("75-10-5", "754-12-1", "betaT")],
    "get_binary_interaction_string": [("75-10-5", "754-12-1", "bibtex")],
    "get_fluid_constant": [(0, CP.iT_critical)],
    "get_fluid_parameter_double": [(0, "SUPERANC::pmax")],
    "get_state": [("reducing",), ("critical",)],
    "ideal_curve": [("Boyle",)],
    "melting_line": [(CP.iT, CP.iP, 1e7)],
    "saturation_ancillary": [(CP.iP, 0, CP.iT, 270.0)],
    "second_partial_deriv": [(CP.iHmass, CP.iT, CP.iP, CP.iT, CP.iP)],
    "second_saturation_deriv": [(CP.iT, CP.iP, CP.iP)],
    "second_two_phase_deriv": [(CP.iDmolar, CP.iHmolar, CP.iP, CP.iP, CP.iHmolar)],
    "set_T": [(310.0,)],
    "set_binary_interaction_double": [(0, 1, "gammaT", 1.02)],
    "set_binary_interaction_string": [(0, 1, "function", "GeneralizedHFC")],
    "set_cubic_alpha_C": [(0, "MC", 1.0, 0.0, 0.0)],
    "set_fluid_parameter_double": [(0, "cm", 0.0)],
    "specify_phase": [(phase,) for phase in CP.phases],
    "tangent_plane_distance": [(300.0, 1e5, [0.4, 0.6], -1.0)],
    "update": [(CP.HmassP_INPUTS, 6e5, 1e6), (CP.HmassT_INPUTS, 4.5e5, 320.0), (CP.PT_INPUTS, 1e6, 800.0)],
    "update_QT_pure_superanc": [(0.5, 280.0)],
    "update_nogil": [(CP.PT_INPUTS, 1e5, 300.0), (CP.PT_INPUTS, 1e5, 700.0)],
    "update_with_guesses": [(CP.PT_INPUTS, 2e5, 300.0, guesses())],
}
METHOD_ARGUMENTS |= {name: [(0,)] for name in ("chemical_potential", "fugacity", "fugacity_coefficient")}
METHOD_ARGUMENTS |= {f"set_{kind}_fractions": [([1.0],), ([0.3, 0.7],)] for kind in ("mass", "mole", "volu")}
METHOD_ARGUMENTS |= {name: [(key,) for key in KEYS] for name in METHODS if name.endswith("keyed_output")}

# These do not depend on the last state, and so are called only once. For a mixture, CoolProp takes seconds over them.
SEARCHES = re.compile("(?i)critical|spinodal|envelope|ideal_curve|guesses")
CASES = [*product(FLUIDS, STATES)]
CASES += [pytest.param(fluid, "searches", marks=[pytest.mark.slow] * is_mixture(fluid)) for fluid in FLUIDS]


def plain(value):
    """A result as nested lists and dictionaries of numbers and strings."""
    if isinstance(value, np.ndarray):
        return [str(value.shape), *value.ravel().tolist()]
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is None or isinstance(value, str | float | dict | bool):
        return value
    if isinstance(value, int):
        return repr(value)
    return {name: plain(getattr(value, name)) for name in dir(value) if name in ("T", "p", "x", "hmolar_liq", "tau")}


def is_near(ours, theirs, tolerance):
    if isinstance(theirs, dict):
        return ours.keys() == theirs.keys() and all(is_near(ours[key], theirs[key], tolerance) for key in theirs)
    if isinstance(theirs, list):
        return len(ours) == len(theirs) and all(is_near(*pair, tolerance) for pair in zip(ours, theirs, strict=True))
    if isinstance(theirs, float):
        return (
            not math.isfinite(theirs) or tolerance == math.inf or ours == pytest.approx(theirs, rel=tolerance, abs=1e-9)
        )
    return ours == theirs


def outcome(call):
    try:
        return plain(call())
    except (ValueError, RuntimeError, IndexError) as error:
        return error


def assert_same_both_ways(calls, tolerance_of):
    """Makes each call both ways. `calls` has them by a label, for which `tolerance_of` gives the tolerance."""
    theirs = {label: outcome(call) for label, call in calls.items()}
    answered = {label: value for label, value in theirs.items() if not isinstance(value, Exception)}
    assert answered
    install()
    try:
        ours = {label: outcome(calls[label]) for label in answered}
    finally:
        uninstall()
    differences = [
        f"{label}: {ours[label]!r:.200} for {value!r:.200}"
        for label, value in answered.items()
        if isinstance(ours[label], Exception) or not is_near(ours[label], value, tolerance_of(label))
    ]
    if differences:
        pytest.fail("\n".join(differences), pytrace=False)


def tolerance_for(fluid, where, label):
    if where == "two phases" and OF_THE_EQUILIBRIUM.search(label):
        return math.inf
    if is_mixture(fluid) and OF_A_MIXTURE.search(label):
        return math.inf
    if (is_mixture(fluid) or fluid == "R410A") and "two_phase_deriv" in label:
        return 0.05  # CoolProp takes a blend's two phases for those of a pure fluid here.
    return 0.5 if TRANSPORT.search(label) else FLUIDS[fluid]


def test_every_method_that_takes_arguments_has_some():
    signatures = {name: getattr(CP.AbstractState, name).__nb_signature__[0][0] for name in METHODS}
    assert {name for name, signature in signatures.items() if "(self)" not in signature} == set(METHOD_ARGUMENTS)


@pytest.mark.filterwarnings("ignore:the program has changed")
@pytest.mark.parametrize(("fluid", "where"), CASES)
def test_every_method(fluid, where):
    kept = {}

    def state_for(name):
        """Many of CoolProp's methods move the state, so only the keys of one method share one, to save time."""
        if (CP.AbstractState, name) in kept:
            return kept[CP.AbstractState, name]
        state = CP.AbstractState("HEOS", fluid)
        if "&" in fluid:
            state.set_mass_fractions([0.6, 0.4])
        state.update(*STATES.get(where, STATES["gas"]))
        if name.endswith("keyed_output"):
            kept[CP.AbstractState, name] = state
        return state

    def call(name, arguments):
        state = state_for(name)
        if name == "get_phase_envelope_data":
            state.build_phase_envelope("")
        if name == "get_spinodal_data":
            state.build_spinodal()
        result = getattr(state, name)(*arguments)
        if name.startswith(("update", "set_T")):
            return state.T(), state.p(), state.hmass()
        if name.startswith(("set_", "apply", "change")):
            state.update(CP.PT_INPUTS, 1e5, 300.0)
            return state.rhomass(), state.smass()
        return result

    calls = {
        f"{name}{arguments!r:.120}": partial(call, name, arguments)
        for name in METHODS
        for arguments in METHOD_ARGUMENTS.get(name, [()])
        if (where == "searches") == bool(SEARCHES.search(f"{name}{arguments}"))
    }
    assert_same_both_ways(calls, lambda label: tolerance_for(fluid, where, label))


@pytest.mark.parametrize("fluid", [fluid for fluid in FLUIDS if "&" not in fluid])
def test_every_output_of_propssi(fluid):
    keys = [key.name.removeprefix("i") for key in KEYS]
    keys += ["d(d(Hmass)/d(T)|P)/d(T)|P", "d(Gmolar)/d(P)|T", "d(P)/d(T)|sigma"]
    if ".mix" in fluid:
        keys = [key for key in keys if "critical" not in key]  # CoolProp searches anew for each of these.
    calls = {}
    for (where, (pair, first, second)), key in product(STATES.items(), keys):
        inputs = ("P", first, "T" if pair == CP.PT_INPUTS else "Q", second, fluid)
        calls[f"{where}: {key!r}"] = lambda key=key, inputs=inputs: CP.PropsSI(key, *inputs)
    assert_same_both_ways(calls, lambda label: tolerance_for(fluid, label.partition(":")[0], label))


@pytest.mark.parametrize("fluid", ["R1234ze(E)", "CO2", "R410A"])
def test_every_input_pair(fluid):
    def round_trip(where, pair, is_of_state):
        """Each library starts from its own numbers. CoolProp finds another state from some, which is no answer."""
        names = re.findall("[A-Z][a-z]*", pair.name)[:2]
        state = CP.AbstractState("HEOS", fluid)
        state.update(*STATES[where])
        T, (first, second) = state.T(), (state.keyed_output(CP.get_parameter_index(name)) for name in names)
        if is_of_state:
            state.update(pair, first, second)
            found = [state.T(), state.umass(), state.smolar()]
        else:
            found = CP.PropsSI(["T", "U", "Smolar"], names[0], first, names[1], second, fluid)
        if found[0] != pytest.approx(T, rel=FLUIDS[fluid]):
            raise ValueError(f"T is {found[0]}, not {T}")
        return found

    cases = product(("gas", "dew point", "two phases", "hot"), PAIRS, (True, False))
    assert_same_both_ways({str(case): partial(round_trip, *case) for case in cases}, lambda label: FLUIDS[fluid])


def function_arguments():
    """The calls of each function that takes arguments. Those that set something leave it as it is."""
    pair = ("75-10-5", "754-12-1")
    configuration = {
        "bool": CP.OVERWRITE_FLUIDS, "double": CP.R_U_CODATA, "int": CP.TABULAR_NX, "string": CP.FLOAT_PUNCTUATION,
    }  # fmt: skip
    outputs = ("H", ["H"], ["H", "C"], ("Tcrit", "S"))
    pressures = (1e6, [1e6], [], "1e6", np.array(1e6), (1e6, 2e6), np.array([1e6, -1.0, 2e8]))
    return {
        "PropsSI": [
            *((output, "P", p, "T", 400.0, "CO2") for output, p in product(outputs, pressures) if np.size(p) != 3),
            *((output, "P", pressures[-1], "T", [400, 400, 700], "CO2") for output in outputs[:3]),
            *(("T", "P", -1.0, "T", 0.0, "R32"), ("Tmax", "CO2"), ("CO2", "T_reducing"), ("ODP", "", 0, "", 0, "R22")),
            *(("D", "P|liquid", 1e5, "H", 2e5, "R134a"), ("D", "P", 1e5, "T|supercritical_gas", 400.0, "R134a")),
            *(("D", "P", 1e5, "T", 300.0, fluid) for fluid in ("R32[0.5]", "R32[0.5]&R125[0.3]", "R410A.MIX")),
        ],
        "Props1SI": [("R32", "Tcrit"), ("R32", "rhomolar_reducing"), ("pmax", "R290")],
        "PhaseSI": [("P", 1e6, "T", T, "CO2") for T in (300.0, 900.0)],
        "PropsSImulti": [
            (["H", "C"], "P", [1e6, 1e6, -1.0], "T", [300, 900, 300], "HEOS", ["CO2"], [1.0]),
            (["H", "C"], "P", [1e6], "Q", [0.5], "HEOS", ["R32", "R125"], [0.5, 0.5]),
            (["H"], "P", [-1.0], "Q", [0.5], "HEOS", ["R32"], [1.0]),
        ],
        "HAPropsSI": [("H", "T", 300.0, "P", 1e5, "R", 0.5)],
        "HAProps_Aux": [("f", 300.0, 1e5, 0.01)],
        "add_fluids_as_JSON": [("HEOS", "[]")],
        "apply_simple_mixing_rule": [(*pair, "linear")],
        "cair_sat": [(300.0,)],
        "config_key_description": [(CP.OVERWRITE_FLUIDS,)],
        "extract_backend": [("HEOS::R32",)],
        "extract_fractions": [("R32[0.5]&R125[0.5]",)],
        "generate_update_pair": [(CP.iT, 300.0, CP.iP, 1e5)],
        "get_BibTeXKey": [("R32", "EOS")],
        "get_REFPROPname": [("R290",)],
        "get_aliases": [("R290",)],
        "get_fluid_param_string": [(fluid, "name") for fluid in ("R290", "R410A", "R410A.mix", "124-38-9")],
        "get_global_param_string": [("version",), ("fluids_list",)],
        "get_mixture_binary_pair_data": [(*pair, "gammaT")],
        "get_mixture_binary_pair_pcsaft": [(*pair, "kij")],
        "get_parameter_index": [("H",)],
        "get_parameter_information": [(CP.iT, "units")],
        "get_phase_index": [("phase_gas",)],
        "is_trivial_parameter": [(CP.iT_critical,)],
        "saturation_ancillary": [("R32", "P", 0, "T", 270.0)],
        "set_config_as_json_string": [(json.dumps({"OVERWRITE_FLUIDS": False}),)],
        "set_debug_level": [(0,)],
        "set_departure_functions": [("[]",)],
        "set_interaction_parameters": [("[]",)],
        "set_mixture_binary_pair_data": [(*pair, "F", float(CP.get_mixture_binary_pair_data(*pair, "F")))],
        "set_mixture_binary_pair_pcsaft": [],
        "set_predefined_mixtures": [('{"R32_ALONE": {"fluids": ["R32"], "mole_fractions": [1.0]}}',)],
        "set_reference_state": [("R32", "DEF"), ("HEOS::R32", "RESET")],
        "set_reference_stateS": [("R32", "DEF")],
        "set_reference_stateD": [("Neon", 300.0, 1.0, 0.0, 0.0)],
        **{f"get_config_{kind}": [(key,)] for kind, key in configuration.items()},
        **{
            f"set_config_{kind}": [(key, getattr(CP, f"get_config_{kind}")(key))] for kind, key in configuration.items()
        },
    }


@pytest.mark.filterwarnings("ignore:hfctab covers only some")
def test_every_function():
    arguments = function_arguments()
    assert {name for name in FUNCTIONS if "()" not in getattr(CP, name).__nb_signature__[0][0]} == set(arguments)
    calls = {
        f"{name}{given}": lambda name=name, given=given: getattr(CP, name)(*given)
        for name in FUNCTIONS
        for given in arguments.get(name, [()])
        if name not in ("get_errstr", "set_mixture_binary_pair_pcsaft")  # A second call of these gives another result.
    }
    try:
        assert_same_both_ways(calls, lambda label: 1e-4)
    finally:
        CP.set_reference_state("Neon", "DEF")
