"""Typed values and output units, against pint and against definitions."""

import math
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hfctab._base import names, typed_values, unit_spellings, units
from hfctab._base.names import INPUTS
from hfctab._base.si_units import si_unit

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
LISTED = [(quantity, label) for quantity, labels in units.SCALES.items() for label in labels]
PINT_SPELLINGS = {"Btu": "Btu_it", "psia": "psi", "kg/cm2": "kgf/cm2", "2": "**2", "3": "**3", "cal": "cal_it"}
PINT_SPELLINGS |= {"micron": "mmHg * um / mm", "Torr": "torr", "ton": "refrigeration_ton"}


@pytest.fixture(scope="module")
def registry():
    return unit_spellings._registry()


def for_pint(label, difference):
    for ours, theirs in PINT_SPELLINGS.items():
        label = label.replace(ours, theirs)
    return f"delta_{label}" if difference and label in ("degC", "degF") else label


@pytest.mark.with_lowest_versions
@pytest.mark.filterwarnings("ignore:.*absolute pressure")
def test_every_listed_unit_agrees_with_pint(registry):
    for quantity, label in LISTED:
        si = for_pint(units.output_unit(quantity).label, False)
        expected = registry.Quantity(37.0, for_pint(label, quantity != "temperature")).m_as(si)
        # pint's ton of refrigeration is 12 000 of the ISO Btu an hour, which is the International Table's, rounded.
        expected *= 1055.05585262 / 1055.056 if label == "ton" else 1
        assert typed_values.parse_value(quantity, f"37 {label}") == pytest.approx(expected, rel=1e-13), label


@pytest.mark.parametrize("system", list(units.System))
def test_every_output_converts_as_pint_does(registry, system):
    for name in (*names.OUTPUTS, *names.PER_COMPONENT, *names.DERIVATIVES):
        unit = units.output_unit(name, system)
        expected = registry.Quantity(37.0, si_unit(name)).m_as(
            for_pint(unit.label, name not in ("T", "T_dew", "T_bubble"))
        )
        assert unit.from_si(37.0) == pytest.approx(expected, rel=1e-12), name


@pytest.mark.parametrize(
    ("argument", "expected"),
    [
        ("p=1.2e6", 1.2e6),
        ("p=12bar", 1.2e6),
        ("P=1.2 MPA", 1.2e6),
        ("p=118psig", 118 * 6894.757293 + 101325),
        ("p=11 bar(g)", 1201325),
        ("p=12bara", 1.2e6),
        ("p=-20kPag", 81325),
        ("p=760torr", 101325),
        ("p=2 N/mm2", 2e6),
        ("p=760Torr", 101325),
        ("p=500micron", 66.6611937),
        ("p=10kg/cm2", 980665),
        ("p=10 kgf/cm² abs", 980665),
        ("p=10kg/cm2G", 1081990),
        ("p=10 kgf/cm2(g)", 1081990),
        ("p=10kscg", 1081990),
        ("p=11bar(e)", 1201325),
        ("h=100kcal/kg", 418680),
        ("h=100cal/g", 418680),
        ("h=45.359237kcal/lb", 418680),
        ("s=1kcal/kg/K", 4186.8),
        ("T=25degC", 298.15),
        ("t=25 °C", 298.15),
        ("T=25℃", 298.15),
        ("T=-40F", 233.15),
        ("T=491.67R", 273.15),
        ("h=430kJ/kg", 4.3e5),
        ("h=100 BTU/lbm", 232600),
        ("s=1.8kJ/kg/K", 1800),
        ("s=1.8 kJ/(kg·K)", 1800),
        ("s=1Btu/lb-F", 4186.8),
        ("rho=1.1g/cm³", 1100),
        ("q=30%", 0.3),
        ("w=20%", 0.2),
    ],
)
@pytest.mark.with_lowest_versions
def test_typed_values(argument, expected):
    (value,) = typed_values.parse_assignments([argument], (*INPUTS, "w")).values()
    assert value == pytest.approx(expected, rel=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", ["-10inHg", "10inHgV", "10 inHg vac", '10"Hg vacuum', "-10inHgV", "-25.4cmHg", "-10inHgg"]
)
def test_inches_of_mercury_on_a_gauge_are_a_vacuum(text):
    assert typed_values.parse_assignments(f"p={text}".split(), INPUTS)["p"] == pytest.approx(67461.1, abs=0.1)
    assert typed_values.parse_value("p", text, atmosphere=84e3) == pytest.approx(50136.1, abs=0.1)


def test_bare_inches_of_mercury_are_absolute_with_a_warning(recwarn):
    assert typed_values.parse_value("p", "10inHgA") == pytest.approx(33863.9, abs=0.1)
    assert typed_values.parse_atmosphere("29.92inHg") == pytest.approx(101320.7, abs=0.1)
    assert not recwarn.list
    with pytest.warns(UserWarning, match="absolute pressure.* 10inHgV or -10inHg"):
        assert typed_values.parse_value("p", "10inHg") == pytest.approx(33863.9, abs=0.1)


def test_any_bare_number_beside_us_units_gets_a_hint():
    assert "T=210degF (210 K is -81.67 degF)" in typed_values.slip_hint(["p=400psig", "T=210"], INPUTS)
    assert "p=1e6psig" in typed_values.slip_hint(["p=1e6", "T=40F"], INPUTS)
    assert "T=300degF" in typed_values.slip_hint(["q=1", "T=300"], INPUTS, units.System.ip)
    assert typed_values.slip_hint(["p=400psig", "q=1"], INPUTS, units.System.ip) == ""
    assert typed_values.slip_hint(["p=27bar", "T=210"], INPUTS) == ""


def test_atmosphere_moves_only_gauge_pressures():
    atmosphere = typed_values.parse_atmosphere("84kPa")
    assert typed_values.parse_value("p", "1barg", atmosphere) == 184000
    assert typed_values.parse_value("p", "1bar", atmosphere) == 100000
    for text in ("14.7", "1barg", "high"):
        with pytest.raises(ValueError, match="--atmosphere"):
            typed_values.parse_atmosphere(text)


def test_a_unit_may_be_the_next_argument():
    assert typed_values.parse_assignments(["p=12", "bar", "T=300"], INPUTS) == {"p": 1.2e6, "T": 300}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("p=12degC", "not a unit of pressure"),
        ("p=1,2bar", "decimal point"),
        ("p=1.2mPa", "MPa"),
        ("p=nan", "expected a number"),
        ("p=1e999", "expected a number"),
        ("p=1Pa**9**9**9", "not a unit"),
        ("h=30kJ/mol", "not a unit of specific energy"),
        ("q=1rad", "not a unit of fraction"),
        ("p=1 P=2", "twice"),
        ("v=1", "not an input"),
        ("12bar", "name=value"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        typed_values.parse_assignments(arguments.split(), INPUTS)


def test_hints_are_for_implausible_bare_numbers():
    hint = typed_values.slip_hint(["p=12", "T=25"], INPUTS)
    assert "p=12bar" in hint
    assert "T=25degC" in hint
    assert typed_values.slip_hint(["p=12Pa", "T=300", "q=1", "h=4e5"], INPUTS) == ""


@SEEDED
@pytest.mark.filterwarnings("ignore:.*absolute pressure")
@given(st.sampled_from(LISTED), st.floats(-1e9, 1e9), st.sampled_from(["", " "]))
def test_a_printed_value_reads_back(listed, value, gap):
    quantity, label = listed
    unit = unit_spellings.parse_unit(quantity, label)
    value = abs(value) if label.endswith("Hg") else value  # A negative one would be a vacuum.
    text = f"{unit.from_si(value)!r}{' ' if label[:1] == '1' else gap}{label}"
    assert typed_values.parse_value(quantity, text) == pytest.approx(value, rel=1e-12, abs=1e-12)


@SEEDED
@given(st.sampled_from(INPUTS), st.text("0123456789.,e+-*/^() %°barPkgJKCF\n", max_size=12) | st.text())
def test_any_text_gives_a_number_or_one_line(name, text):
    try:
        assert math.isfinite(typed_values.parse_value(name, "1" + text))
    except ValueError as error:
        assert str(error).startswith(f"{name}=1")
        assert "\n" not in str(error)


def test_a_pint_that_cannot_be_loaded_is_not_an_unknown_unit(monkeypatch):
    monkeypatch.setitem(sys.modules, "pint", None)
    unit_spellings._registry.cache_clear()
    with pytest.raises(ImportError, match="pint, which cannot be loaded"):
        unit_spellings.parse_unit("p", "dyne/cm2")


@pytest.mark.parametrize(
    "unit",
    [
        *("°F".encode(written).decode(opened) for written, opened in [("cp1252", "cp932"), ("cp1252", "gbk")]),
        *("°F".encode().decode(opened) for opened in ("cp1252", "cp1251", "cp437", "mac-roman", "cp932", "gbk")),
        "°F".encode().decode("cp1252").encode().decode("cp1252"),
        "°F".encode("cp850").decode("cp1252"),
        "°F".encode("cp1252").decode("utf-8", "replace"),
        *("?F", "&deg;F", "˚F", r"$^\circ$F", r"\xb0F"),
    ],
)
def test_a_damaged_degree_sign_is_read(unit):
    assert typed_values.parse_value("T", f"50 {unit}") == pytest.approx(283.15)
    assert typed_values.parse_value("s", f"1 Btu/lb/{unit}") == pytest.approx(4186.8)


@pytest.mark.parametrize("unit", ["ΔF", "µF", "…", "§C"])
def test_another_sign_is_not_taken_for_a_degree(unit):
    assert unit_spellings.common_unit("T", unit) is None
