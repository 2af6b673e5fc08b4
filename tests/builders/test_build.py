import codecs

import numpy as np
import pytest
from reference import SMALL_RECIPE

from hfctab import Fluid, PropertyError, Source
from hfctab._api.internals import table_of
from hfctab._base import splines
from hfctab._checks.verify_fluid import verify
from hfctab._tables.container import Contents, read_contents
from hfctab.builders import Recipe, build
from hfctab.builders._fluid_table import certify, measure, steps, surfaces
from hfctab.builders._shipped import differences

RECIPE = """# a comment with a degree sign: 25 \N{DEGREE SIGN}C
basis = "mass"
tolerance = 1e-4

[composition]
R32 = 0.6
R134a = 0.4

[domain]
T_min = 250
p_max = 2e6
"""


def test_splines_pass_through_their_nodes_and_reproduce_cubics():
    x, between = np.arange(12.0), np.linspace(0, 11, 50)
    np.testing.assert_allclose(splines.evaluate(splines.fit(np.sin(x)), x), np.sin(x), atol=1e-14)
    np.testing.assert_allclose(splines.evaluate(splines.fit(x**3 - x), between), between**3 - between, atol=1e-10)


def test_a_recipe_sets_domain_and_tolerance(small_table):
    fluid = Fluid.open(small_table)
    report = verify(fluid, 5000, seed=0)
    assert report.passed
    assert 1e-6 < report.errors["rho"] <= 1e-4
    assert report.share_below == 1
    inside_and_out = fluid.state(T=[300, 249, 371, 300, 300], p=[1e6, 1e6, 1e6, 2.9e5, 6.1e6])
    assert list(inside_and_out.source) == [Source.TABLE] + [Source.EXACT] * 4


@pytest.mark.parametrize(
    "recipe",
    [
        Recipe("R32", T_min=136.34, p_min=1.0, p_max=70e6, tolerance=1e-4),
        Recipe("R143a", T_min=161.34, T_max=650, p_min=100, p_max=100e6, tolerance=1e-4),
        Recipe({"R134a": 0.3, "R152a": 0.7}, "mole", T_min=260, T_max=330, p_max=1e6, tolerance=1e-5),
    ],
    ids=["triple point", "all limits", "low pressures only"],
)
@pytest.mark.slow
def test_other_domains(recipe, tmp_path):
    report = verify(Fluid.open(build(recipe, tmp_path / "table.nc")), 4000, seed=0)
    assert report.passed
    assert report.share > 0.9


@pytest.mark.parametrize(("name", "T_min", "T_max"), [("R134a", 300.0, 301.0), ("R410A", 290.0, 290.2)])
def test_a_domain_narrower_than_a_cell_is_checked(name, T_min, T_max, tmp_path):
    fluid = Fluid.open(build(Recipe(name, T_min=T_min, T_max=T_max, tolerance=1e-3), tmp_path / "table.nc"))
    T = np.linspace(T_min, T_max, 41)
    bubble, dew = (fluid.exact.state(T=T, q=q) for q in (0, 1))
    np.testing.assert_allclose(fluid.state(T=T, p=dew.p * (1 - 1e-7)).rho, dew.rho, rtol=1e-3)
    np.testing.assert_allclose(fluid.state(T=T, p=bubble.p * (1 + 1e-7)).rho, bubble.rho, rtol=1e-3)
    assert table_of(fluid).description["saturation_error"] > 0
    assert verify(fluid, 4000, seed=0).passed


def test_a_spoiled_cell_is_marked_however_little_of_it_lies_in_the_domain(tmp_path, monkeypatch):
    def spoiled(region, chunks, fit=surfaces.fit_region):
        arrays = fit(region, chunks)
        arrays[f"{region}_volume"] *= 1.01
        return arrays

    monkeypatch.setattr(surfaces, "fit_region", spoiled)
    fluid = Fluid.open(build(Recipe("R134a", T_min=300.0, T_max=300.1, tolerance=1e-3), tmp_path / "table.nc"))
    assert np.all(fluid.state(T=300.05, p=np.geomspace(7.1e5, 15e6, 200)).source == Source.EXACT)
    assert np.all(fluid.state(T=300.05, q=np.linspace(0, 1, 20)).source == Source.EXACT)


def test_a_cell_that_misses_is_marked_and_falls_back(tmp_path, monkeypatch):
    def spoiled(region, chunks, fit=surfaces.fit_region):
        arrays = fit(region, chunks)
        if region == "vapor":
            arrays["vapor_T"][10, 5] += 1
        return arrays

    monkeypatch.setattr(surfaces, "fit_region", spoiled)
    monkeypatch.setattr(steps, "MOST_BUILDS", 1)
    report = verify(Fluid.open(build(SMALL_RECIPE, tmp_path / "table.nc")), 20_000, seed=0)
    assert report.passed
    assert report.share_below < 0.999


@pytest.mark.slow
@pytest.mark.parametrize(("name", "tolerance"), [("R404A", 1e-6), ("R407F", 1e-4), ("R134a", 1e-3)])
def test_checking_every_cell_at_all_points_marks_no_other_cell(name, tolerance, monkeypatch):
    def marks():
        table = table_of(Fluid(name).exact.tabulated(tolerance=tolerance))
        return table.kernel_arrays(table.composition.components)["marks"]

    usual = marks()
    assert usual.any()
    # Every cell now counts as the neighbour of a doubtful one.
    monkeypatch.setattr(certify, "maximum_filter", lambda doubtful, size: np.ones_like(doubtful))
    np.testing.assert_array_equal(marks(), usual)


def test_a_table_is_certified_after_it_is_rounded(monkeypatch):
    def too_coarsely(arrays, layout, tolerance, is_pure, rounded=steps.rounded):
        return rounded(arrays, layout, 3000 * tolerance, is_pure)

    monkeypatch.setattr(steps, "rounded", too_coarsely)
    report = verify(Fluid("R407F").tabulated(T_min=250, T_max=350, p_max=3e6, tolerance=1e-4), 4000, seed=0)
    assert report.share < 0.9
    assert all(error <= report.tolerances[name] for name, error in report.errors.items())


def test_a_failed_build_leaves_the_earlier_file_and_resumes(small_table, tmp_path, monkeypatch):
    def fail(*arguments):
        raise PropertyError("a node failed")

    output = tmp_path / "table.nc"
    output.write_bytes(b"earlier")
    with monkeypatch.context() as patch:
        patch.setattr(measure, "check_cells", fail)
        with pytest.raises(PropertyError, match="a node failed"):
            build(SMALL_RECIPE, output)
    assert output.read_bytes() == b"earlier"
    monkeypatch.setattr(surfaces, "node_values", fail)  # finished, so not needed again
    assert build(SMALL_RECIPE, output).read_bytes() == small_table.read_bytes()
    assert list(tmp_path.iterdir()) == [output]


def test_the_staleness_check_sees_a_change(small_table):
    contents = read_contents(small_table.read_bytes())
    shifted = Contents(contents.description, {**contents.arrays, "vapor_T": contents.arrays["vapor_T"] * (1 + 1e-7)})
    assert differences(contents, shifted) == ["vapor_T"]
    assert differences(contents, Contents({**contents.description, "recipe": {}}, contents.arrays)) == ["description"]
    moved_q = Contents(contents.description, {**contents.arrays, "two_phase_q": contents.arrays["two_phase_q"] + 3e-6})
    assert differences(contents, moved_q) == ["two_phase_q"]
    reference = contents.description["reference"]
    moved_zero = contents.description | {"reference": reference | {"h_shift": reference["h_shift"] + 1e-5}}
    assert differences(contents, Contents(moved_zero, contents.arrays)) == ["description"]


@pytest.mark.parametrize(
    "data",
    [
        RECIPE.encode(),
        codecs.BOM_UTF8 + RECIPE.encode(),
        RECIPE.encode("utf-16"),
        RECIPE.encode("cp1252"),
        RECIPE.replace("\n", "\r\n").encode(),
        RECIPE.replace("\n", "\r").encode(),
        RECIPE.replace(" =", "\N{NO-BREAK SPACE}=").encode(),
        RECIPE.upper().encode(),
        RECIPE.lower().encode(),
    ],
)
def test_recipes_as_people_save_them(data, tmp_path):
    (tmp_path / "recipe.toml").write_bytes(data)
    recipe = Recipe.read(tmp_path / "recipe.toml")
    assert (recipe.basis, recipe.T_min, recipe.p_max, recipe.tolerance) == ("mass", 250, 2e6, 1e-4)
    assert Fluid(recipe.fluid, basis=recipe.basis).name == "R32=0.6/R134a=0.4 by mass"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tolerance", "tolerence", "unknown key 'tolerence'; did you mean tolerance"),
        ("p_max", "pmax", "did you mean p_max"),
        ('basis = "mass"', "", "basis"),
        ('basis = "mass"', 'fluid = "R32"', "either"),
        ("1e-4", "1e-12", "tolerance must lie"),
        ("250", "25", "published range"),
        ("250", '"warm"', "expected a number"),
        ("250", "true", "positive number"),
        ("250", "400", "must start below"),
        ("2e6", "20", "p_max must be above"),
        pytest.param("2e6", "1" + "0" * 400, "p_max is too large", id="huge limit"),
        pytest.param("1e-4", "-1" + "0" * 400, "tolerance is too large", id="huge tolerance"),
        pytest.param("0.6", "1" + "0" * 400, "expected a fraction", id="huge fraction"),
        ("0.6", "0,6", "line 6"),
        ("0.6", "[0.6]", "recipe.toml"),
    ],
)
def test_bad_recipes(old, new, message, tmp_path):
    (tmp_path / "recipe.toml").write_text(RECIPE.replace(old, new), encoding="utf-8")
    with pytest.raises(PropertyError, match=message):
        Recipe.read(tmp_path / "recipe.toml")


@pytest.mark.parametrize(
    "text",
    [
        '[composition]\nbasis="mass"\nR-32=0.6\nR-134a=0.4\n[domain]\nT_min="-40degC"\np_max="40bar"\ntolerance=1e-4',
        'basis="mass"\nT-min="-40 F"\n[composition]\nR32="60%"\nR134a="40 %"\np_max="4 MPa"\ntolerance="0.01%"',
    ],
)
def test_a_recipe_takes_units_and_a_setting_in_any_section(text, tmp_path):
    (tmp_path / "recipe.toml").write_text(text, encoding="utf-8")
    recipe = Recipe.read(tmp_path / "recipe.toml")
    assert (recipe.T_min, recipe.p_max, recipe.tolerance) == (233.15, 4e6, 1e-4)
    assert Fluid(recipe.fluid, basis=recipe.basis).name == "R32=0.6/R134a=0.4 by mass"


def test_a_name_in_a_code_page_is_not_guessed(tmp_path):
    (tmp_path / "recipe.toml").write_text('fluid="R407F"\nname="\u0424\u0440\u0435\u043e\u043d"', encoding="cp1251")
    with pytest.raises(PropertyError, match="save the file as UTF-8"):
        Recipe.read(tmp_path / "recipe.toml")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tolerance=0,0001", "line 2, 'tolerance=0,0001': .*decimal point"),
        ("tolerance=.0001", "a digit on each side"),
        ("name=Mine", "line 2, 'name=Mine': .*need quotes"),
        ("p_max = 40bar", "need quotes"),
        ("name=\u201cMine\u201d", "straight quotes"),
        ("R1234ze(E)=1", "a key with brackets"),
        ("basis: mass", "key = value"),
        ('fluid="R32"', "line 2, .*given twice"),
        ("T_min=-40", 'did you mean T_min = "-40degC"'),
        ("p_max=40", 'did you mean p_max = "40bar"'),
        ('p_max="40degC"', "not a unit of pressure"),
        ('name="R410A"', "another composition"),
        ('name="a */ b"', "letters, digits"),
    ],
)
def test_a_slip_in_a_recipe_is_named(line, message, tmp_path):
    (tmp_path / "recipe.toml").write_text(f'fluid="R407F"\n{line}', encoding="utf-8")
    with pytest.raises(PropertyError, match=message):
        Recipe.read(tmp_path / "recipe.toml")


def test_a_wide_glide_gets_the_columns_that_it_needs(tmp_path, monkeypatch):
    recipe = Recipe("R445A", T_max=300.0, p_max=3e5, tolerance=1e-4)
    refined = Fluid.open(build(recipe, tmp_path / "refined.nc"))
    report = verify(refined, 4000, seed=0)
    assert report.passed
    assert report.share_below == 1
    monkeypatch.setattr(steps, "MOST_BUILDS", 1)
    assert verify(Fluid.open(build(recipe, tmp_path / "first.nc")), 4000, seed=0).share_below < 0.95
