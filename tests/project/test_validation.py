"""The validation page is current, and the fit evaluates the model that is shipped."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import hfctab
from hfctab._eos.model import Model

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))  # fits/ is in the checkout only

from fits import eos_inputs, transport_kernel, validation  # noqa: E402
from fits.validation_data import all_series, from_hfctab  # noqa: E402


@pytest.mark.parametrize("series", all_series(), ids=lambda series: f"{series.output}, {series.title}")
def test_our_figures_on_the_page_are_current(series):
    ours = validation.row(validation.Comparison(series, [series.deviation(from_hfctab(series))]))
    assert ours in validation.PAGE.read_text(encoding="utf-8"), "run `python -m fits.validation`"


def test_a_row_has_the_mean_the_worst_point_and_the_failures():
    deviations = [np.array([1.0, -3.0]), np.array([np.nan, 4.0]), np.array([np.nan]), None]
    row = validation.row(validation.Comparison(all_series()[-1], deviations))
    assert row.endswith("| 2.00 (-3.0) | 4.00 (+4.0); fails at 1 | fails | - |")


def test_only_the_text_between_the_markers_is_replaced():
    page = "a\n<!-- begin cv -->\nold\n<!-- end cv -->\nb\n"
    assert validation.with_section(page, "cv", "new") == page.replace("old", "new")
    with pytest.raises(ValueError, match="begin density"):
        validation.with_section(page, "density", "new")


@pytest.mark.skipif(shutil.which("cc") is None, reason="needs a C compiler")
@pytest.mark.parametrize("name", ["R152a", "R410A", "R407C"])
def test_the_fit_sees_the_transport_properties_that_users_get(name):
    coefficients = Model(hfctab.Fluid(name).components).transport_coefficients
    T, p = np.array([250.0, 300.0, 390.0]), np.array([2e6, 1e5, 5e6])
    mix, fluid = eos_inputs.composition(name), hfctab.Fluid(name).exact
    rows = transport_kernel.states(coefficients, mix, T, eos_inputs.molar_density(name, T=T, p=p))
    for quantity, values in transport_kernel.transport(coefficients, mix, rows).items():
        assert values == pytest.approx(getattr(fluid.state(T=T, p=p), quantity), rel=1e-9)
    tension = transport_kernel.surface_tension(coefficients, mix, T[:2])
    assert tension == pytest.approx(fluid.state(T=T[:2], q=0.0).surface_tension, rel=1e-9)
