"""Every output that the kernel lists is answered on every route, for every fluid in the data files."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from hfctab import Fluid, Mixture
from hfctab._base.names import NAMED_OUTPUTS
from hfctab._cli import main
from hfctab._eos.catalog import fluid_names
from hfctab._eos.model import Model

NAMES = [name for name in NAMED_OUTPUTS if name != "source"]


@pytest.mark.parametrize("name", fluid_names())
def test_every_output_is_defined_somewhere_and_alike_on_every_route(name):
    fluid = Fluid(name, reference="components")
    has_transport = Model(fluid.components).transport_coefficients is not None
    p = 0.25 * fluid.critical.p
    bubble, dew = fluid.exact.state(p=p, q=[0.0, 1.0]).h
    h = bubble + np.array([-0.1, 0.4, 1.1]) * (dew - bubble)  # They give a liquid, two phases and a vapour.

    exact = fluid.exact.state(p=p, h=h)
    others = [fluid.state(p=p, h=h)]
    if len(fluid.components) <= 3:
        others.append(Mixture(fluid.components, basis="mass").state(p=p, h=h, x=fluid.fractions))
    for output in NAMES:
        expected = getattr(exact, output)
        assert np.isfinite(expected).any() == (has_transport or not NAMED_OUTPUTS[output].needs_transport), output
        # In the dome of a pure fluid or an azeotrope, these two have no limit.
        points = [0, 2] if output in ("expansion_coefficient", "compressibility") else [0, 1, 2]
        slack = 1e-4 if NAMED_OUTPUTS[output].unit == "K" else 0
        for other in others:
            found = getattr(other, output)
            np.testing.assert_allclose(found[points], expected[points], rtol=1e-3, atol=slack, err_msg=output)


@pytest.mark.parametrize("system", ["si", "metric", "ip"])
def test_the_command_shows_every_output(system, capsys):
    assert main(["state", "R32", "p=10bar", "q=0", "--outputs", ",".join(NAMES), "--units", system]) == 0
    assert len(capsys.readouterr().out.splitlines()) == len(NAMES)


@pytest.mark.parametrize("route", [Fluid, lambda name: Fluid(name).exact], ids=["table", "exact"])
@pytest.mark.parametrize(("name", "theirs"), [("R134a", "R134a"), ("R410A", "R410A.mix")])
def test_the_saturation_temperatures_and_the_volume_are_coolprops(name, theirs, route):
    """CoolProp's gas constant for blends differs from the paper's by 1.1e-6, which bounds the agreement."""
    p, T = np.array([3e5, 1e6, 2e6]), np.array([230.0, 330.0, 380.0])
    states = route(name).state(p=p, T=T)
    np.testing.assert_allclose(states.T_bubble, PropsSI("T", "P", p, "Q", 0, theirs), rtol=1e-6)
    np.testing.assert_allclose(states.T_dew, PropsSI("T", "P", p, "Q", 1, theirs), rtol=1e-6)
    np.testing.assert_allclose(states.v, 1 / PropsSI("D", "P", p, "T", T, theirs), rtol=3e-6)


@pytest.mark.parametrize("fluid", [Fluid("R407C"), Fluid("R407F"), Fluid("R407C").exact], ids=repr)
def test_the_saturation_temperatures_are_those_at_the_states_pressure(fluid):
    states = fluid.state(p=[1e6, 1e6, 1e6, 6e6], h=[1.5e5, 3e5, 4.6e5, 3e5])
    bubble, dew = fluid.state(p=1e6, q=[0.0, 1.0]).T
    assert dew - bubble > 3
    np.testing.assert_allclose(states.T_bubble, [bubble, bubble, bubble, np.nan], rtol=1e-13)
    np.testing.assert_allclose(states.T_dew, [dew, dew, dew, np.nan], rtol=1e-13)
