"""What an editor, a type checker and a notebook see of states and fluids."""

import pickle
import pydoc
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import hfctab
from hfctab import Fluid, Mixture
from hfctab._api.declared_outputs import Outputs
from hfctab._base.names import CODES, NAMED_OUTPUTS, PER_COMPONENT

ROOT = Path(__file__).parents[2]
SCRIPT = """
import hfctab

fluid = hfctab.Fluid("R410A")
one, many = fluid.state(p=1e6, h=4e5), fluid.state(p=[1e6, 2e6], h=4e5)
reveal_type(one.T)
reveal_type(one.drho_dp_h)
reveal_type(one.phase)
reveal_type(hfctab.cycle("R32", evaporating=270, condensing=320).suction.h)
reveal_type(many.T)
reveal_type(many.phase)
one.enthalpy
many.enthalpy
"""


def test_the_declared_outputs_are_the_kernels():
    tool = runpy.run_path(ROOT / "tools/declare_outputs.py")
    assert tool["TARGET"].read_text(encoding="utf-8") == tool["declarations"](), "run `make generated`"
    assert set(Outputs.__annotations__) == {*CODES, *PER_COMPONENT}


@pytest.mark.slow
def test_mypy_knows_the_outputs(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "script.py"]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()
    expected = ['float"', 'float"', 'Phase"', 'float"', "ndarray.*float64", "ndarray.*(int8|_8Bit)"]
    expected += ['error: .* has no attribute "enthalpy"'] * 2 + ["Found 2 errors"]
    assert [line for line, pattern in zip(lines, expected, strict=True) if not re.search(pattern, line)] == []


@pytest.mark.parametrize("p", [1e6, [1e6]])
@pytest.mark.parametrize(
    ("name", "meant"),
    [("enthalpy", "h"), ("density", "rho"), ("quality", "q"), ("P", "p"), ("hmass", "h"), ("viscosty", "viscosity")],
)
def test_an_unknown_output_gets_a_suggestion(p, name, meant):
    state = Fluid("R410A").state(p=p, h=4e5)
    with pytest.raises(AttributeError, match=rf"no output '{name}'; did you mean {meant}\b"):
        getattr(state, name)
    assert not hasattr(state, "__array__")


def test_help_lists_every_output_with_its_unit():
    text = pydoc.render_doc(hfctab.State, renderer=pydoc.plaintext)
    assert [name for name in NAMED_OUTPUTS if f" {name}: The " not in text] == []
    assert " s: The specific entropy, in J/(kg K)." in text
    assert "drho_dp_h" in text


def test_a_repr_has_the_fluid_and_the_units():
    assert re.match(r"State\(R410A: T=300 K, p=1000000 Pa, rho=\S+ kg/m3, ", repr(Fluid("R410A").state(p=1e6, T=300)))
    assert repr(Fluid("R32").state(p=[1e6], q=0)) == "State(R32: from p in Pa, q, shape=(1,))"
    assert "x=[0.4, 0.6] by mole" in repr(Mixture(["R32", "R125"], basis="mole").state(p=1e6, T=300, x=[0.4, 0.6]))


def test_equal_fluids_compare_equal(small_table):
    fluid, opened = Fluid("R407C"), Fluid.open(small_table)
    by_fractions = Fluid({"R32": 0.23, "R125": 0.25, "R134a": 0.52}, basis="mass")
    assert len({fluid, Fluid("r-407c"), by_fractions, pickle.loads(pickle.dumps(fluid)), fluid.tabulated()}) == 1
    assert opened == Fluid.open(small_table) == pickle.loads(pickle.dumps(opened))
    assert Mixture(["R32", "R125"], basis="mass") == Mixture(["r32", "r125"], basis="mass")


def test_fluids_that_answer_differently_are_not_equal(small_table):
    opened = Fluid.open(small_table)
    different = [Fluid("R410A"), Fluid("R410A").exact, Fluid("R410B"), Fluid("R410A", reference="NBP"), "R410A"]
    different += [Fluid("R410A", basis="mole"), Fluid({"R125": 0.5, "R32": 0.5}, basis="mass")]
    different += [Mixture(["R32", "R125"], basis=basis) for basis in ("mass", "mole")]
    assert [different.count(each) for each in different] == [1] * len(different)
    assert opened != Fluid(dict(zip(opened.components, opened.fractions, strict=True)), basis=opened.basis)


@pytest.mark.parametrize("kind", [Fluid, Mixture])
@pytest.mark.parametrize("path", ["my.nc", Path("my.nc")])
def test_a_file_name_points_to_open(kind, path):
    with pytest.raises((TypeError, hfctab.PropertyError), match=rf"{kind.__name__}.open\('my.nc'\)"):
        kind(path)
