"""Seeded property-based tests of the flashes and the table reader, and a search for leaks."""

import contextlib
import copy
import gc
import signal
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sweep import NAMES, scale_of

from hfctab import Fluid, Mixture, PropertyError, Source, TableError
from hfctab._api.fluid import table_fluid
from hfctab._base.names import OUTPUTS, PAIRS
from hfctab._tables.container import Contents, read_contents
from hfctab._tables.fluid_table import FluidTable
from hfctab._tables.stored import blaming

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=400)
FLUIDS = [Fluid("R152a"), Fluid("R407C"), Fluid("R507A").exact, Fluid("R407F")]
TYPICAL = {
    "T": (100, 700),
    "p": (0, 1.2e8),
    "rho": (0, 1900),
    "h": (-1e5, 1e6),
    "u": (-1e5, 1e6),
    "s": (0, 4e3),
    "q": (-0.1, 1.1),
}


@st.composite
def inputs(draw):
    pair = draw(st.sampled_from(PAIRS))
    usual = {name: st.floats(*TYPICAL[name]) for name in pair} | (
        {"p": st.floats(0, 6e6) | st.floats(*TYPICAL["p"])} if "p" in pair else {}
    )
    return {name: draw(st.one_of(usual[name], usual[name], st.floats())) for name in pair}


@SEEDED
@given(st.sampled_from(FLUIDS), inputs())
def test_any_input_gives_a_true_state_or_names_a_cause(fluid, given_inputs):
    try:
        state = fluid.state(**given_inputs)
    except PropertyError as error:
        assert "did not converge" not in str(error)
        return
    if np.isnan(list(given_inputs.values())).any():
        assert state.source == Source.FAILED
        return
    found = {name: getattr(state, name) for name in NAMES}
    again = fluid.exact.state(T=state.T, rho=state.rho, errors="nan")
    for name in ("p", "h", "s"):
        assert abs(getattr(again, name) - found[name]) <= 3e-6 * scale_of(name, found, fluid.molar_mass)


@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_arrays_of_random_bits(pair):
    rng = np.random.default_rng(0)
    wild = np.frombuffer(rng.bytes(8 * 1600)).reshape(2, -1)
    a, b = (
        np.where(rng.random(800) < 0.6, rng.uniform(*TYPICAL[name], 800), bits)
        for name, bits in zip(pair, wild, strict=True)
    )
    names = (*OUTPUTS, "fugacity", "x_vapor", "drho_dp_h", "dh_dp_q")
    x = np.where(rng.random((800, 3)) < 0.95, rng.dirichlet(np.ones(3), 800), wild[0][:, None])
    results = [fluid.function(pair, names, errors="nan")(a, b) for fluid in FLUIDS]
    results.append(Mixture(["R32", "R125", "R134a"], basis="mole").function(pair, names, errors="nan")(a, b, x))
    for result in results:
        found = dict(zip(names, result, strict=True))
        failed = found["source"] == Source.FAILED
        assert 0 < failed.sum() < 800
        assert np.all(np.isnan(found["T"]) == failed)
        assert np.all((found["T"][~failed] > 154) & (found["T"][~failed] < 650.001) & (found["rho"][~failed] > 0))


def leaves(tree, path=()):
    branches = tree.items() if isinstance(tree, dict) else enumerate(tree) if isinstance(tree, list) else ()
    return [path] + [leaf for key, branch in branches for leaf in leaves(branch, (*path, key))]


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3),
)


@pytest.fixture(scope="module")
def contents(small_table):
    return read_contents(small_table.read_bytes())


@pytest.mark.slow
@settings(SEEDED, max_examples=120)
@given(data=st.data())
def test_any_description_is_refused_or_safe(data, contents):
    """Checksums guard against accidents only, so the kernel must be safe with whatever passes the reader."""
    description = copy.deepcopy(contents.description)
    *way, last = data.draw(
        st.sampled_from(
            [leaf for leaf in leaves(description) if leaf[:1] not in [(), ("model",), ("variables",), ("transport",)]]
        )
    )
    place = description
    for key in way:
        place = place[key]
    place[last] = data.draw(JSON)
    try:
        with blaming("forged.nc"):
            fluid = table_fluid(FluidTable(Contents(description, contents.arrays)))
    except TableError:
        return
    rng = np.random.default_rng(0)
    for pair in PAIRS:
        found = fluid.function(pair, ("source", "cp_vapor", "drho_dp_s"), errors="nan")(
            *(rng.uniform(*TYPICAL[name], 16) for name in pair)
        )
        assert set(found[0]) <= set(Source)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory in use from /proc")
@pytest.mark.slow
def test_ten_million_calls_leak_nothing():
    fluid, mixture = Fluid("R410A"), Mixture(["R32", "R125"], basis="mole")
    f, lenient = fluid.function(("p", "h"), ("T", "phase")), fluid.function(("p", "h"), "T", errors="nan")
    pressure, fractions, array = 1.2e6, [0.5, 0.5], np.array([1e6, -1.0])

    def work(rounds):
        for _ in range(rounds):
            for _ in range(480):
                f(pressure, 4.3e5), lenient(-1.0, 3e5)
            for _ in range(18):
                _ = fluid.state(p=pressure, h=4.3e5).cp, mixture.state(T=300, rho=10, x=fractions).p
            for call in (
                lambda: f(-1.0, 3e5),
                lambda: fluid.state(p=pressure, q=2),
                lambda: lenient(array, array),
                lambda: f("p", 1),
            ):
                with contextlib.suppress(PropertyError, TypeError):
                    call()
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return (
            pages,
            sys.getallocatedblocks(),
            [sys.getrefcount(item) for item in (pressure, fractions, array, fluid, f)],
        )

    pages, blocks, references = work(200)
    pages_after, blocks_after, references_after = work(10_000)
    assert references_after == references
    assert blocks_after - blocks < 500
    assert pages_after - pages < 250


@pytest.mark.parametrize(
    "keep",
    [
        lambda fluid: fluid.state(p=1e6, h=3e5),
        lambda fluid: fluid.state(p=[1e6], h=3e5),
        lambda fluid: fluid.function(("p", "h"), "T"),
    ],
    ids=["point", "array", "function"],
)
def test_a_fluid_that_keeps_what_it_has_made_is_freed(keep):
    class Remembering(Fluid):
        pass

    fluid = Remembering("R32")
    fluid.kept = keep(fluid)
    alive = weakref.ref(fluid)
    del fluid
    gc.collect()
    assert alive() is None


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that sends a signal")
@pytest.mark.parametrize("options", [{}, {"threads": 2}], ids=str)
def test_ctrl_c_stops_an_array_that_the_table_leaves_to_the_exact_solver(options):
    p, h, T = np.full(1 << 19, 50e6), np.full(1 << 19, 4e5), np.zeros(1 << 19)
    function = Fluid("R448A").function(("p", "h"), "T")
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.02)
            function(p, h, out=T, **options)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert np.count_nonzero(T) <= len(T) // 2
