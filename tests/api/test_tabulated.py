"""Fluid.tabulated gives any composition a certified table in memory."""

import contextlib
import dataclasses
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from reference import SMALL_RECIPE

from hfctab import Fluid, PropertyError, Source
from hfctab._api.internals import table_of
from hfctab._checks.verify_fluid import verify
from hfctab.export import export

KEYS = {"T_min": 240.0, "T_max": 400.0, "p_max": 4e6, "tolerance": 1e-4}
PLAIN = Fluid({"R134a": 0.45, "R32": 0.55}, basis="mole", reference="NBP")


@pytest.fixture(scope="module")
def fast():
    return PLAIN.tabulated(**KEYS)


def test_it_is_the_same_fluid_with_a_table(fast):
    assert (fast.name, fast.components, fast.fractions) == (PLAIN.name, PLAIN.components, PLAIN.fractions)
    assert (fast.basis, fast.reference) == ("mole", "NBP")
    inputs = {"p": [5e5, 1e6, 5e6], "h": [2e5, 4e5, 1e5]}
    found, exact = fast.state(**inputs), PLAIN.exact.state(**inputs)
    assert list(found.source) == [Source.TABLE, Source.TABLE, Source.EXACT]
    for name in ("T", "rho", "s", "x_vapor"):
        np.testing.assert_allclose(getattr(found, name), getattr(exact, name), rtol=1e-4)
    assert PLAIN.state(p=5e5, h=2e5).source is Source.EXACT
    assert exact.T[0] == fast.exact.state(p=5e5, h=2e5).T


def test_its_table_is_certified(fast):
    report = verify(fast, 6000, seed=0)
    assert report.passed and report.share_below == 1


def test_its_pickle_carries_the_table(fast):
    inputs = {"rho": [20.0, 100.0], "u": 3e5}
    state = fast.state(**inputs)
    function = pickle.loads(pickle.dumps(fast.function(("rho", "u"), "T")))
    np.testing.assert_array_equal(function(*inputs.values()), state.T)
    loaded = pickle.loads(pickle.dumps(fast))
    assert (loaded.basis, loaded.reference, loaded.components) == (fast.basis, fast.reference, fast.components)
    np.testing.assert_equal(loaded.state(**inputs).to_dict(), state.to_dict())
    assert len(pickle.dumps(fast.exact)) < 1000


@pytest.mark.with_lowest_versions
def test_it_is_the_table_that_build_writes(small_table):
    keys = {key: value for key, value in dataclasses.asdict(SMALL_RECIPE).items() if key not in ("fluid", "basis")}
    in_memory = Fluid(SMALL_RECIPE.fluid, basis=SMALL_RECIPE.basis).tabulated(**keys)
    inputs = {"p": np.geomspace(3e5, 6e6, 300), "T": 330.0}
    np.testing.assert_equal(in_memory.state(**inputs).to_dict(), Fluid.open(small_table).state(**inputs).to_dict())


def test_the_c_export_takes_its_table(fast, tmp_path):
    export(fast, "c", tmp_path / "blend", name="blend")
    assert "240 to 400 K" in (tmp_path / "blend" / "blend.h").read_text()


def test_a_fluid_keeps_a_table_that_is_the_one_asked_for(fast):
    assert table_of(fast.tabulated(**KEYS)) is table_of(fast)
    assert table_of(fast.tabulated(**KEYS | {"tolerance": 1e-3})).tolerance == 1e-3
    shipped = Fluid("R410A", reference="ASHRAE")
    assert table_of(shipped.tabulated()) is table_of(shipped)
    assert pickle.dumps(shipped.tabulated()) == pickle.dumps(shipped)


def test_keys_may_be_numpys_numbers(fast):
    same = fast.tabulated(T_min=np.float32(240), T_max=np.int64(400), p_max=np.float64(4e6), tolerance=1e-4)
    assert table_of(same) is table_of(fast)


def test_keys_that_are_not_sound():
    with pytest.raises(PropertyError, match="tolerance must lie between"):
        PLAIN.tabulated(tolerance=0.1)
    with pytest.raises(PropertyError, match="published range"):
        PLAIN.tabulated(T_max=900)
    with pytest.raises(TypeError, match="P_max"):
        PLAIN.tabulated(P_max=4e6)


WATCHED = """
import sys, hfctab

def watch(event, arguments):
    is_write = event == "open" and isinstance(arguments[1], str) and set(arguments[1]) & set("wax+")
    if is_write or event in ("os.mkdir", "socket.bind", "socket.connect", "subprocess.Popen"):
        print("touched", event, arguments)

fluid = hfctab.Fluid("R407F")
sys.addaudithook(watch)
print(fluid.tabulated(tolerance=1e-3).state(p=1e6, h=3e5).source.name)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("on_terminal", [False, True])
def test_it_touches_no_file_or_port_and_shows_progress_only_on_a_terminal(on_terminal):
    reader, writer = os.openpty() if on_terminal else os.pipe()
    with subprocess.Popen([sys.executable, "-B", "-c", WATCHED], stdout=subprocess.PIPE, stderr=writer) as child:
        os.close(writer)
        shown = b""
        # A terminal reports its end as an error, and a pipe as no data.
        with open(reader, "rb", buffering=0) as stream, contextlib.suppress(OSError):
            while part := stream.read(4096):
                shown += part
        assert child.stdout.read() == b"TABLE\n"
    assert b"checks" in shown if on_terminal else shown == b""


@pytest.mark.parametrize("T_min", [290, 310])
def test_a_domain_above_the_critical_pressure(T_min):
    gas_cooler = Fluid("R744").tabulated(p_min=7.5e6, p_max=12e6, T_min=T_min, T_max=400, tolerance=1e-4)
    p, T = np.meshgrid(np.linspace(7.5e6, 12e6, 20), np.linspace(T_min, 400, 20))
    states = gas_cooler.state(p=p, T=T)
    assert np.mean(states.source == Source.TABLE) > 0.98
    np.testing.assert_allclose(states.rho.ravel(), PropsSI("D", "P", p.ravel(), "T", T.ravel(), "CO2"), rtol=1e-4)
