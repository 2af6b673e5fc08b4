"""The CasADi function, against the fluid that it is made from."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from export_c_programs import needs, run
from random_states import assert_agrees, states_of_every_phase

from hfctab import Fluid, PropertyError, Source

casadi = pytest.importorskip("casadi")

from hfctab.compat.casadi import bounds, function  # noqa: E402
from hfctab.compat.casadi._outputs import OFFERED  # noqa: E402

SLOPES = ("drho_dp_h", "drho_dh_p", "dT_dp_s", "dp_du_rho", "dh_dp_q", "drho_dp_T")


def at_points(f, first, second):
    """Each output at each point."""
    return [values.full().ravel() for values in f.map(len(first)).call([first[None], second[None]])]


def differentiated(f, output, order):
    """The function of an output's gradient or Hessian."""
    x = casadi.MX.sym("x", 2)
    value = f.call([x[0], x[1]])[f.name_out().index(output)]
    return casadi.Function("d", [x], [casadi.gradient(value, x) if order == 1 else casadi.hessian(value, x)[0]])


@pytest.fixture(scope="module", params=[("R454B", "IIR"), ("R407C", "ASHRAE"), ("R134a", "IIR")], ids=lambda p: p[0])
def fluid(request):
    return Fluid(request.param[0], reference=request.param[1])


def test_every_output_from_p_and_h(fluid):
    p, h = states_of_every_phase(fluid, 1500)
    p[:20] = fluid.critical.p * np.linspace(0.97, 1.03, 20)
    h[:20] = fluid.state(T=fluid.critical.T, rho=fluid.critical.rho).h
    expected, names = fluid.state(p=p, h=h), (*OFFERED, *SLOPES)
    is_tabulated = expected.source == Source.TABLE
    assert 0.95 < is_tabulated.mean() < 1
    for name, found in zip(names, at_points(function(fluid, ("p", "h"), names), p, h), strict=True):
        assert_agrees(name, found, np.where(is_tabulated, getattr(expected, name), np.nan))


@pytest.mark.parametrize("level", ["p", "T"])
def test_every_output_along_the_saturation_lines_and_between(fluid, level):
    random, box = np.random.default_rng(1), bounds(fluid, (level, "q"))
    first = np.r_[
        box.lower[0], box.lower[0], box.upper[0], box.upper[0], random.uniform(box.lower[0], box.upper[0], 200)
    ]
    q = np.r_[np.tile([0.0, 1.0], 52), random.random(100)]
    expected, names = fluid.state(**{level: first}, q=q), (*OFFERED, "dh_dp_q", "dT_dp_q", "drho_dp_q")
    for name, found in zip(names, at_points(function(fluid, ("q", level), names), q, first), strict=True):
        assert_agrees(name, found, getattr(expected, name))


def test_casadis_own_derivatives(fluid):
    f, (p, h) = function(fluid, ("p", "h"), ("T", "rho")), states_of_every_phase(fluid, 300)
    p, h = (values[fluid.state(p=p, h=h).source == Source.TABLE] for values in (p, h))
    expected = fluid.state(p=p, h=h)
    for name in ("T", "rho"):
        by_p, by_h = np.array(differentiated(f, name, 1).map(len(p))(np.array([p, h])))
        assert_agrees(f"d{name}_dp_h", by_p, getattr(expected, f"d{name}_dp_h"))
        assert_agrees(f"d{name}_dh_p", by_h, getattr(expected, f"d{name}_dh_p"))

    hessian = differentiated(f, "rho", 2)
    for point in np.array([p, h]).T[:40]:
        steps = np.diag([1e-6 * point[0], 0.1])
        slopes = fluid.function(("p", "h"), ("drho_dp_h", "drho_dh_p"))
        differences = [np.subtract(slopes(*(point + s)), slopes(*(point - s))) / (2 * s.sum()) for s in steps]
        np.testing.assert_allclose(hessian(point).full(), differences, rtol=1e-2, atol=1e-15)


@pytest.mark.parametrize(
    "point",
    [(1e2, 4e5), (1e6, 9e5), (1e6, -1e5), (2e7, 4e5), (-1e6, 4e5), (np.nan, 4e5), (Fluid("R454B").critical.p, 4e5)],
)
def test_outside_the_certified_cells_values_and_derivatives_are_nan(point):
    fluid = Fluid("R454B")
    assert fluid.state(p=point[0], h=point[1], errors="nan").source != Source.TABLE
    f = function(fluid, ("p", "h"), ("T", "rho"))
    for found in (*f(*point), differentiated(f, "T", 1)(point), differentiated(f, "rho", 2)(point)):
        assert np.isnan(found.full()).all()


@pytest.mark.parametrize(
    ("level", "value", "q"), [("p", 1e6, 1.01), ("p", 6e6, 0), ("p", 1.0, 1), ("T", 400, 1), ("T", 100, 0)]
)
def test_beyond_the_saturation_lines_there_is_nan(level, value, q):
    assert np.isnan(float(function("R454B", (level, "q"), "h")(value, q)))


def test_an_output_that_a_state_lacks_does_not_spoil_the_others():
    f = function("R407C", ("p", "h"), ("T", "q", "cp", "superheat"))
    for point in [(1e6, 2e5), (1e6, 3e5), (8e6, 4e5)]:
        assert (
            np.isnan(list(map(float, f(*point)))).any() and np.isfinite(differentiated(f, "T", 2)(point).full()).all()
        )


@pytest.mark.parametrize(
    ("name", "limits"), [("R454B", {}), ("R744", {}), ("R744", {"p_min": 1.1e7}), ("R32", {"p_max": 2e6})]
)
def test_the_bounds_hold_only_certified_states(name, limits):
    box = bounds(name, **limits)
    p, h = (axis.ravel() for axis in np.meshgrid(*np.linspace(box.lower, box.upper, 60).T))
    assert np.isfinite(at_points(function(name, ("p", "h"), "rho"), p, h)).all()
    assert box.upper[1] - box.lower[1] > 3e5 and box.upper[0] > 1.3 * box.lower[0]
    assert bounds(name, ("h", "p"), **limits).lower == box.lower[::-1]


def test_it_serves_sx_and_survives_saving(tmp_path):
    f, p = function("R407C", ("p", "h"), ("T", "p")), casadi.SX.sym("p")
    outer = casadi.Function("outer", [p], [casadi.jacobian(f(p, 4.4e5)[0], p)])
    assert float(outer(1e6)) == pytest.approx(Fluid("R407C").state(p=1e6, h=4.4e5).dT_dp_h, rel=1e-9)
    f.save(str(tmp_path / "f.casadi"))
    assert casadi.Function.load(str(tmp_path / "f.casadi"))(p=1e6, h=4.4e5) == f(p=1e6, h=4.4e5)


def test_a_table_in_memory_that_ends_below_the_critical_point():
    fluid = Fluid({"R32": 0.3, "R134a": 0.7}, basis="mole").tabulated(p_max=2e6, tolerance=1e-4)
    f = function(fluid, ("p", "h"), "rho")
    assert float(f(1e6, 3e5)) == pytest.approx(fluid.state(p=1e6, h=3e5).rho, rel=1e-12)
    assert np.isnan(float(f(2.1e6, 3e5))) and bounds(fluid).upper[0] == pytest.approx(2e6, rel=1e-5)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: function("R32", ("p", "T"), "h"), r"takes \(p, h\)"),
        (lambda: function("R32", ("p", "h"), "fugacity"), "has no output fugacity"),
        (lambda: function("R32", ("p", "h"), "rhoo"), "did you mean rho"),
        (lambda: function("R32", ("p", "h"), ()), "at least one"),
        (lambda: bounds("R32", p_max=8e6), "certified throughout"),
    ],
)
def test_refusals(call, reason):
    with pytest.raises(PropertyError, match=reason):
        call()


def test_the_example_controller_crosses_the_dew_line_and_holds_its_superheat(capsys):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/superheat_control.py"))
    example["main"]()
    _, flow, p, superheat, iterations = np.loadtxt(capsys.readouterr().out.splitlines()[1:]).T
    assert superheat[0] < 3 and np.abs(superheat[5:] - 8).max() < 0.05 and iterations.max() < 30

    # Near the steady state, the air's heat evaporates the flow, which the compressor takes away.
    outlet = Fluid("R454B").state(p=1e5 * p[-1], T=Fluid("R454B").state(p=1e5 * p[-1], q=1).T + 8)
    assert flow[-1] / 1e3 == pytest.approx(example["DISPLACEMENT"] * outlet.rho, rel=0.02)
    heat = example["CONDUCTANCE"] * (example["AIR"] - outlet.T)
    assert flow[-1] / 1e3 * (outlet.h - example["H_INLET"]) == pytest.approx(heat, rel=0.02)


@needs("cc")
def test_several_functions_share_one_file_of_c(small_table, tmp_path):
    fluid = Fluid.open(small_table)
    functions = [
        function(fluid, ("p", "h"), "T"),
        function(fluid, ("p", "h"), "rho"),
        function(Fluid.open(small_table, reference="ASHRAE"), ("p", "h"), "T"),
        function(fluid, ("p", "q"), "T", name="saturated"),
    ]
    generator = casadi.CodeGenerator("properties.c")
    for each in functions:
        generator.add(each)
    generator.generate(f"{tmp_path}/")
    run("cc", "-shared", "-fPIC", "properties.c", "-o", "properties.so", "-lm", cwd=tmp_path)
    for each, second in zip(functions, (3e5, 3e5, 2e5, 0.5), strict=True):
        compiled = casadi.external(each.name(), str(tmp_path / "properties.so"))
        assert float(compiled(1e6, second)) == pytest.approx(float(each(1e6, second)), rel=1e-12)
    with pytest.raises(PropertyError, match="must be a letter"):
        function(fluid, ("p", "h"), "T", name="two words")
