"""A fluid is a file: a copy of one works everywhere, and what the kernel could not evaluate is refused by name."""

import json
import pickle

import numpy as np
import pytest
from sweep import sweep

import hfctab.compat as CP
from hfctab import Fluid, Mixture, PropertyError, Source
from hfctab._base.names import NAMED_OUTPUTS
from hfctab._checks.verify_fluid import verify
from hfctab._cli import main
from hfctab._eos import catalog
from hfctab._eos.model import Model
from hfctab.builders import Recipe, build
from hfctab.export import export

OUTPUTS = ("T", "rho", "s", "cp", "w", "q", "viscosity", "conductivity", "surface_tension")
POINTS = (np.array([2e5, 1e6, 1e6, 8e6]), np.array([4.2e5, 3e5, 2.2e5, 4e5]))
SMALL = {"T_min": 250.0, "T_max": 380.0, "p_min": 3e5, "p_max": 2e6, "tolerance": 1e-4}


def answers(fluid, outputs=OUTPUTS):
    return np.array(fluid.function(("p", "h"), outputs, errors="nan")(*POINTS))  # Some are solid R744.


@pytest.mark.parametrize("name", catalog.pure_fluids())
def test_a_copy_of_a_fluids_file_is_that_fluid_under_another_name(name, data, capsys):
    new = f"Copy({name})"
    data.write(f"fluids/{new}.json", data.read(f"fluids/{name}.json"))
    data.write("blends.json", data.read("blends.json") | {"mass_fractions": {}})  # This keeps the list short.
    copy = Fluid(new.lower())
    assert copy.name == new
    assert np.isfinite(answers(copy)[0]).sum() >= 3
    np.testing.assert_array_equal(answers(copy), answers(Fluid(name).exact))
    np.testing.assert_array_equal(answers(pickle.loads(pickle.dumps(copy))), answers(copy))
    assert Mixture([new], basis="mole").state(T=280.0, q=0.0, x=[1.0]).p == pytest.approx(copy.state(T=280.0, q=0.0).p)
    assert CP.PropsSI("D", "T", 280.0, "Q", 1, new) == copy.state(T=280.0, q=1.0).rho
    assert main(["list"]) == 0
    assert [new, "none", f"{new}=1"] in [
        line.split()[:1] + line.split()[3:] for line in capsys.readouterr().out.splitlines()
    ]


def test_a_new_fluid_gets_a_table_and_an_export(data, tmp_path):
    data.write("fluids/R9(E).json", data.read("fluids/R134a.json"))
    opened = Fluid.open(build(Recipe("R9(E)", **SMALL), tmp_path / "new.nc"))
    assert opened.state(p=1e6, h=3e5).source == Source.TABLE
    assert verify(opened, 2000, seed=0).passed
    header = (export(opened, "c", tmp_path / "c") / "r9_e.h").read_text()
    assert "R9_E_FUGACITY_R9_E = 43," in header


def test_a_fluid_without_transport_data_has_every_other_output(data, tmp_path):
    content = data.read("fluids/R134a.json")
    del content["transport"]
    data.write("fluids/Bare.json", content)
    tabulated = Fluid.open(build(Recipe("Bare", **SMALL), tmp_path / "bare.nc"))
    assert verify(tabulated, 2000, seed=0).passed
    for fluid in (Fluid("Bare"), tabulated):
        np.testing.assert_allclose(answers(fluid, OUTPUTS[:6]), answers(Fluid("R134a"), OUTPUTS[:6]), rtol=1e-4)
        state = fluid.state(p=POINTS[0], h=POINTS[1])
        for name, output in NAMED_OUTPUTS.items():
            assert np.isnan(getattr(state, name)).all() == output.needs_transport, name
    assert sweep(Fluid("Bare", reference="components"), 200, np.random.default_rng(0)) == []
    with pytest.raises(ValueError, match="no transport data"):
        export(tabulated, "modelica", tmp_path / "tables.txt")
    with pytest.raises(ValueError, match="no transport data"):
        export(tabulated, "c", tmp_path / "c", profile="embedded", outputs=["viscosity"])


def test_a_new_pair_and_blend(data):
    data.write("fluids/Twin.json", data.read("fluids/R125.json"))
    with pytest.raises(PropertyError, match="no parameters for the pair R32/Twin"):
        Fluid({"R32": 0.5, "Twin": 0.5}, basis="mass")
    with data.editing("pairs.json") as mixing:
        (pair,) = (pair for pair in mixing["pairs"] if pair["components"] == ["R32", "R125"])
        mixing["pairs"].append(pair | {"components": ["R32", "Twin"]})
    with data.editing("blends.json") as blends:
        blends["mass_fractions"]["R499Z"] = {"R32": 0.5, "Twin": 0.5}
    np.testing.assert_array_equal(answers(Fluid("R499Z")), answers(Fluid("R410A").exact))


def test_a_pure_fluid_uses_the_gas_constant_of_its_own_file(data):
    before = Fluid("R32").exact.state(T=400.0, rho=20.0).p
    with data.editing("fluids/R32.json") as content:
        content["gas_constant"] *= 1.01
    data.write("fluids/Other.json", content)
    assert Fluid("Other").state(T=400.0, rho=20.0).p == pytest.approx(1.01 * before, rel=1e-14)


def test_aliases(data):
    assert Fluid("Difluoromethane").name == "R32"
    data.write("fluids/Twin.json", data.read("fluids/R32.json"))
    with pytest.raises(PropertyError, match="could be R32 or Twin"):
        Fluid("difluoromethane")


def paper_residual(blocks, delta, tau):
    """The residual Helmholtz energy of a file's blocks, term by term as docs/method.md states it."""
    total = 0.0
    for block in blocks:
        for k, n in enumerate(block["n"]):
            c = {key: values[k] for key, values in block.items() if key != "type"}
            if block["type"] == "nonanalytic":
                theta = 1 - tau + c["A"] * np.abs(delta - 1) ** (1 / c["beta"])
                distance = theta**2 + c["B"] * np.abs(delta - 1) ** (2 * c["a"])
                total += n * distance ** c["b"] * delta * np.exp(-c["C"] * (delta - 1) ** 2 - c["D"] * (tau - 1) ** 2)
                continue
            term = n * tau ** block["t"][k]
            if block["type"] == "gaussian":
                term *= np.exp(-c["eta"] * (delta - c["epsilon"]) ** 2 - c["beta"] * (tau - c["gamma"]) ** 2)
            term *= np.exp(-(delta**2)) - 1 if block["type"] == "vanishing" else delta ** block["d"][k]
            term *= np.exp(-(delta ** block["l"][k])) if "l" in block else 1
            total += term * (np.exp(-(tau ** block["m"][k])) if "m" in block else 1)
    return total


def test_every_type_of_term_counts_in_every_component(data):
    extra = [
        {"type": "double_exponential", "n": [0.3, -0.2], "d": [1, 2], "t": [0.5, 3], "l": [4, 1], "m": [1.5, 2.5]},
        {"type": "exponential", "n": [0.2, 0.1], "d": [1, 2], "t": [1, 2], "l": [5, 6]},
        *data.read("fluids/R744.json")["residual"][2:],
        {"type": "vanishing", "n": [0.1], "t": [2.5]},
    ]
    for name in ("R32", "R134a"):
        with data.editing(f"fluids/{name}.json") as content:
            content["residual"] += extra
    components = ("R32", "R134a")
    delta, tau = np.array([0.01, 0.7, 1.0, 1.1, 2.9]), np.array([0.8, 1.1, 0.99, 1.02, 1.6])
    found = Model(components).residuals(delta, tau)["a"]
    for index, name in enumerate(components):
        expected = paper_residual(data.read(f"fluids/{name}.json")["residual"], delta, tau)
        np.testing.assert_allclose(found[:, index], expected, rtol=1e-12)


@pytest.mark.parametrize("name", catalog.pure_fluids())
def test_the_kernel_evaluates_the_terms_of_each_file(name):
    delta, tau = np.array([0.01, 0.7, 1.0, 1.1, 2.9]), np.array([0.8, 1.1, 0.99, 1.02, 1.6])
    blocks = json.loads(catalog.fluid_file(name).read_text(encoding="utf-8"))["residual"]
    found = Model((name,)).residuals(delta, tau)["a"][:, 0]
    np.testing.assert_allclose(found, paper_residual(blocks, delta, tau), rtol=1e-12)


@pytest.mark.parametrize("name", ["R744", "R1234yf"])
def test_the_derivatives_of_the_critical_terms_are_those_of_their_values(name):
    model, step = Model((name,)), 1e-5
    delta, tau = np.array([0.8, 1.0, 1.05, 1.3]), np.array([1.01, 0.98, 0.995, 1.05])

    def at(delta, tau):
        return {key: values[:, 0] for key, values in model.residuals(delta, tau).items()}

    here, up, down = at(delta, tau), np.exp(step), np.exp(-step)
    by_delta, by_tau = (
        {key: (high[key] - low[key]) / (2 * step) for key in here}
        for high, low in ((at(delta * up, tau), at(delta * down, tau)), (at(delta, tau * up), at(delta, tau * down)))
    )
    differences = [by_delta["a"], by_tau["a"], by_delta["D"] - here["D"], by_tau["D"], by_tau["U"] - here["U"]]
    np.testing.assert_allclose([here[key] for key in ("D", "U", "DD", "DU", "UU")], differences, rtol=1e-5)


def add_to(key, block):
    return lambda content: content[key].append(block)


def change(*path, **members):
    def edit(content):
        for step in path:
            content = content[step]
        content.update(members)

    return edit


FAULTS_OF_A_FLUID = {
    "planck has room for 16": add_to("ideal", {"type": "planck", "a": [1.0] * 50, "b": [900.0] * 50}),
    "one term of the type 'lead'": add_to("ideal", {"type": "lead", "c0": 1, "e1": 0, "e2": 0}),
    r"ideal\[2\].t holds 0 or -1": add_to("ideal", {"type": "power", "c": [1.0], "t": [-1]}),
    "a term with l = 7": add_to("residual", {"type": "exponential", "n": [1], "d": [1], "t": [1], "l": [7]}),
    r"l holds 1\.5": add_to("residual", {"type": "exponential", "n": [1], "d": [1], "t": [1], "l": [1.5]}),
    r"residual\[2\].d holds 0": add_to("residual", {"type": "power", "n": [1], "d": [0], "t": [1]}),
    "'association', which the kernel cannot evaluate": add_to("residual", {"type": "association"}),
    "beta must hold numbers between 0 and 0.5": add_to(
        "residual", {"type": "nonanalytic"} | {key: [2] for key in ("n", "a", "b", "beta", "A", "B", "C", "D")}
    ),
    "gwp.value must not be negative": change("gwp", value=-1),
    "surface_tension must have an amplitude and an exponent": change("transport", surface_tension=[1, 2, 3]),
    r"residual\[2\].t has 2 numbers": add_to("residual", {"type": "power", "n": [1], "d": [1], "t": [1, 2]}),
    "plain has room for 64 entries, not 319": add_to(
        "residual", {"type": "power", "n": [1] * 300, "d": [1] * 300, "t": [1] * 300}
    ),
    r"the key residual\[0\].l is unknown": change("residual", 0, l=[1] * 8),
    "the key alias is unknown; did you mean aliases": change(alias=["x"]),
    "the key limits.rho_max is unknown": change("limits", rho_max=1),
    "limits.T_min must be below T_max": change("limits", T_min=900),
    "molar_mass must be a positive number": change(molar_mass="52.024"),
    "T_reducing must be a positive number": change(T_reducing=float("nan")),
    "transport.eucken has 3 numbers": change("transport", eucken=[1, 2, 3]),
    "gas_constant is missing": lambda content: content.pop("gas_constant"),
}


@pytest.mark.parametrize("message", FAULTS_OF_A_FLUID)
def test_a_faulty_fluid_is_refused_by_name(message, data):
    content = data.read("fluids/R32.json")
    FAULTS_OF_A_FLUID[message](content)
    data.write("fluids/Faulty.json", content)
    with pytest.raises(PropertyError, match=f"Faulty.*{message}"):
        Fluid("Faulty")


FAULTS_OF_MIXING = {
    r"pairs\[0\].components must name 2 different fluids": change("pairs", 0, components=["R32", "R33"]),
    "names R125/R32 a second time": add_to("pairs", {"components": ["R125", "R32"]}),
    r"the key pairs\[0\].beta_T is unknown": change("pairs", 0, beta_T=1.0),
    r"pairs\[6\].beta_v must be a positive number": change("pairs", 6, beta_v=0),
    "not one of the refusals": change("pairs", 6, refusal="other"),
    "largest_mass_fractions.R9 must be the name of a fluid": change("largest_mass_fractions", R9=0.1),
    "not one of the excess_functions": change("pairs", 0, excess="other"),
    r"the key pairs\[0\].beta is unknown": change("pairs", 0, beta=1.0),
    "'vanishing', which the kernel cannot evaluate here": change(
        "excess_functions", "generalized", 0, type="vanishing"
    ),
}


@pytest.mark.parametrize("message", FAULTS_OF_MIXING)
def test_a_faulty_pair_is_refused_by_name(message, data):
    with data.editing("pairs.json") as content:
        FAULTS_OF_MIXING[message](content)
    with pytest.raises(PropertyError, match=f"pairs.json: .*{message}"):
        Fluid("R410A")


@pytest.mark.parametrize(
    ("fractions", "message"), [({"R32": 0.5, "R125": 0.4}, "do not sum to 1"), ({"R32": 0.5, "R9": 0.5}, "holds R9")]
)
def test_a_faulty_blend_is_refused_by_name(fractions, message, data):
    with data.editing("blends.json") as content:
        content["mass_fractions"]["R499Z"] = fractions
    with pytest.raises(PropertyError, match=f"blends.json: mass_fractions.R499Z .*{message}"):
        Fluid("R499Z")


def test_a_key_that_is_given_twice_is_refused(data):
    data.write("fluids/Twice.json", json.dumps(data.read("fluids/R32.json")).replace("{", '{"molar_mass": 1, ', 1))
    with pytest.raises(PropertyError, match="molar_mass is given twice"):
        Fluid("Twice")
