"""What the library says of its fluids and of mistakes, as seen through ctypes."""

import ctypes
import locale
import math
import re
import warnings

import numpy as np
import pytest
from export_c_programs import needs, run

from hfctab import Fluid, PropertyError
from hfctab._eos.catalog import fluid_names
from hfctab._eos.model import Model

NULL_POINTER = 64
C_TYPES = {"const char *": ctypes.c_char_p, "size_t": ctypes.c_size_t, "int": ctypes.c_int, "double": ctypes.c_double}


class Refused(Exception):
    pass


class Library:
    """Its functions are declared from the header, and lose their prefix."""

    def __init__(self, folder):
        loaded = ctypes.CDLL(str(folder / "lib/libhfctab.so"))
        header = (folder / "include/hfctab.h").read_text()
        for result, name, parameters in re.findall(r"\nHFCTAB_API (.*?)hfctab_(\w+)\(([^)]*)\);", header):
            kinds = [re.sub(r"\w+$", "", parameter).strip() for parameter in parameters.split(",")]
            function = loaded[f"hfctab_{name}"]
            function.restype, *arguments = (C_TYPES.get(kind, ctypes.c_void_p) for kind in (result.strip(), *kinds))
            function.argtypes = arguments if parameters != "void" else []
            setattr(self, name, function)

    def fluid(self, name, options=None):
        return self._made(self.open, name, options)

    def function(self, fluid, inputs, outputs):
        return self._made(self.bind, fluid, inputs, outputs)

    def values(self, function, first, second):
        values = np.zeros(self.output_count(function))
        return self.call(function, first, second, values.ctypes.data), values

    def reason(self, function, first, second):
        why = ctypes.create_string_buffer(b"stale", 1000)
        self.explain(function, first, second, why, len(why))
        return why.value.decode()

    @staticmethod
    def _made(make, *arguments):
        why = ctypes.create_string_buffer(b"stale", 1000)
        made = make(*(text.encode() if isinstance(text, str) else text for text in arguments), why, len(why))
        if not made:
            raise Refused(why.value.decode())
        assert why.value == b""
        return made


@pytest.fixture(scope="module")
def c(library):
    return Library(library)


def test_each_named_fluid_describes_itself_as_in_python(c):
    assert [c.fluid_name(k).decode() for k in range(c.fluid_count())] == fluid_names()
    for name in fluid_names():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            expected = Fluid(name)
        fluid, model = c.fluid(name.lower()), Model(expected.components)
        count = c.component_count(fluid)
        assert (c.name(fluid).decode(), c.sources(fluid).decode()) == (name, model.references)
        assert c.warnings(fluid).decode().splitlines() == [str(warning.message) for warning in caught]
        assert tuple(c.component(fluid, k).decode() for k in range(count)) == expected.components
        assert [c.fraction(fluid, k) for k in range(count)] == pytest.approx(list(expected.fractions), rel=1e-15)
        constants = {"molar_mass": expected.molar_mass, **model.limits._asdict()}
        constants |= {f"critical_{key}": getattr(expected.critical, key) for key in ("T", "p", "rho")}
        constants |= {f"published_{key}": value for key, value in model.published_range._asdict().items()}
        assert {key: c.constant(fluid, key.encode()) for key in constants} == pytest.approx(constants, rel=1e-12)
        c.close(fluid)


def test_the_reference_state_of_the_iir_and_a_measured_vapour_pressure(c):
    """The pressure is that of the tables of Tillner-Roth and Baehr (1994) at 0 degC."""
    _, values = c.values(c.function(c.fluid("R134a"), "T,q", "h,s,p"), 273.15, 0.0)
    assert values == pytest.approx([200e3, 1e3, 292.80e3], rel=2e-5)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        (None, None, "the name is NULL"),
        ("", None, "unknown fluid ''"),
        ("R410", None, "did you mean .*R410A"),
        ("R32=0.6/propan=0.4", None, "unknown component 'propan'; did you mean propane"),
        ("propanol", None, "unknown fluid 'propanol'; `hfctab list`"),
        ("R507", None, "which blend it is; give R507A"),
        ("R32/R125", None, "needs a fraction for each component"),
        ("R32=0.5,R125=0.5", None, "put a / between"),
        ("R32=60mol%/R134a=40mol%", None, "expected a mass fraction"),
        ("R32=0.6/R134a=0.3", None, "sum to 0.9"),
        ("R32=0,6/R134a=0,4", None, "0,6"),
        ("R32=1.2/R134a=-0.2", None, "negative"),
        ("R32=nan/R134a=0.4", None, "nan"),
        ("R32=0.5/R32=0.5", None, "R32 .*twice"),
        ("R32=0.6/R134a", None, "R134a"),
        ("R410A=0.5/R32=0.5", None, "R410A is a blend"),
        ("R32=.1/R125=.1/R134a=.1/R143a=.1/R152a=.1/R1234yf=.1/R290=.4", None, "the most is 6"),
        ("R" * 100_000, None, "unknown fluid 'R{50,100}[.]{3}'"),
        ("R410A", "bassis=mole", "did you mean basis"),
        ("R410A", "basis=volume", "mass or mole, not 'volume'"),
        ("R410A", "basis = mole", "with no blank"),
        ("R410A", "basis=mass basis=mole", "given twice"),
        ("R410A", "reference=IRR", "IRR"),
        ("R744", "reference=NBP", "NBP"),
        ("R410A", "route=fast", "not 'fast'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fluid_that_cannot_be_made_has_a_reason(c, name, options, reason):
    with pytest.raises(Refused, match=reason):
        c.fluid(name, options)


@pytest.mark.parametrize(
    ("inputs", "outputs", "reason"),
    [
        (None, "T", "the inputs are NULL"),
        ("p,h", None, "the outputs are NULL"),
        ("p", "T", r"\(p\) is not an input pair; use one of .*\(p, h\)"),
        ("p,h,s", "T", "not an input pair"),
        ("p,h,phase=liquid", "T", r"only on \(p, T\)"),
        ("p,T,phase=solid", "h", "not 'solid'"),
        ("p,h", "", "at least one output"),
        ("p,h", "T,,rho", "unknown output ''"),
        ("p,h", "T,density", "did you mean rho"),
        ("p,h", "x_vapor_R134a", "'R134a', but this fluid has R32/R125"),
        ("P,T", "h", "letter case counts"),
        ("p,T,liquid", "h", "as in p,T,phase=liquid"),
        ("p,h", ",".join(["T"] * 1000), "at most"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_function_that_cannot_be_made_has_a_reason(c, inputs, outputs, reason):
    with pytest.raises(Refused, match=reason):
        c.function(c.fluid("R410A"), inputs, outputs)


@pytest.mark.parametrize(
    "inputs", [{"p": -1.0, "h": 4e5}, {"h": 9e6, "p": 1e6}, {"T": 400.0, "q": 0.5}, {"p": 1e6, "q": math.inf}]
)
def test_a_point_that_fails_has_nan_and_pythons_reason(c, inputs):
    function = c.function(c.fluid("R410A"), ",".join(inputs), "rho,phase,source")
    status, values = c.values(function, *inputs.values())
    assert status >= 3 and np.isnan(values).all() and c.message(status)
    with pytest.raises(PropertyError) as raised:
        Fluid("R410A").exact.state(**inputs)
    assert c.reason(function, *inputs.values()) == str(raised.value)


def test_an_imposed_phase_and_one_components_fraction(c):
    fluid, exact = c.fluid("R407C"), Fluid("R407C").exact
    _, values = c.values(c.function(fluid, " T , p , phase=liquid ", "rho"), 296.0, 1e6)
    assert values == pytest.approx([exact.state(T=296.0, p=1e6, phase="liquid").rho], rel=1e-12)
    _, values = c.values(c.function(fluid, "p,q", "x_vapor_r-125"), 1e6, 0.5)
    assert values == pytest.approx([exact.state(p=1e6, q=0.5).x_vapor[1]], rel=1e-12)


def test_null_pointers_and_indices_past_the_end(c):
    fluid = c.fluid("R410A")
    function = c.function(fluid, "p,h", "T,rho")
    with pytest.raises(Refused, match="the fluid is NULL"):
        c.function(None, "p,h", "T")
    assert c.open(b"R9", None, None, 100) is None
    assert [c.name(None), c.sources(None), c.warnings(None), c.component(fluid, 2), c.fluid_name(10**9)] == [None] * 5
    assert c.component_count(None) == c.output_count(None) == 0
    assert np.isnan([c.fraction(fluid, 2), c.constant(None, b"T_min"), c.constant(fluid, None)]).all()
    assert c.values(None, 1e6, 4e5)[0] == c.call(function, 1e6, 4e5, None) == NULL_POINTER
    assert "NULL" in c.reason(None, 1e6, 4e5)
    assert c.message(-1) and c.message(1000)

    p, T, statuses = np.full(3, 1e6), np.zeros(3), np.zeros(3, np.intc)
    columns = (ctypes.c_void_p * 2)(T.ctypes.data, None)
    assert c.call_many(function, 3, p.ctypes.data, p.ctypes.data, columns, statuses.ctypes.data) == 3
    assert np.isnan(T).all() and (statuses == NULL_POINTER).all()
    c.unbind(None)
    c.close(None)


def test_an_output_may_overwrite_an_input(c):
    p, h = np.array([1e6, 2e6, -1.0]), np.array([4.4e5, 3e5, 3e5])
    expected = Fluid("R410A").exact.function(("p", "h"), ("T", "rho"), errors="nan")(p, h)
    function = c.function(c.fluid("R410A"), "p,h", "T,rho")
    columns = (ctypes.c_void_p * 2)(p.ctypes.data, h.ctypes.data)
    assert c.call_many(function, 3, *columns, columns, None) == 1
    np.testing.assert_allclose([p, h], expected, rtol=1e-12)


def test_a_reason_is_cut_to_its_room_between_characters(c):
    for size in range(40):
        why = ctypes.create_string_buffer(b"#" * 50)
        assert c.open("R°°°°°°°°°°".encode(), None, why, size) is None
        assert why.raw[size:50] == b"#" * (50 - size)
        assert size == 0 or "unknown fluid 'R°°°°°°°°°°'".startswith(why.value.decode()[:26])


@needs("localedef")
def test_a_program_whose_locale_has_a_decimal_comma(c, tmp_path, monkeypatch):
    (tmp_path / "comma.txt").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    )
    (tmp_path / "ascii.txt").write_text("<code_set_name> ASCII\nCHARMAP\n<U002C> \\x2c\nEND CHARMAP\n")
    # localedef reports the categories that are left out as an error, but writes the others.
    run("sh", "-c", "localedef -c -f ./ascii.txt -i ./comma.txt ./comma || true", cwd=tmp_path)
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "comma")
        assert locale.localeconv()["decimal_point"] == ","
        fluid = c.fluid("R32=0.625/R134a=37.5%")
        assert (c.fraction(fluid, 0), c.fraction(fluid, 1)) == (0.625, 0.375)
        assert "q = 1.5" in c.reason(c.function(fluid, "p,q", "T"), 1e6, 1.5)
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
