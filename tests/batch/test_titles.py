"""`hfctab batch` on titles with tags, subscripts and damaged units, and on units in columns of their own."""

import pytest
from batch_runs import offered_options, r134a, runner

H = r134a("H", "P", 3e5, "T", 283.15)


@pytest.fixture
def batch(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


@pytest.mark.parametrize(
    "tags",
    ["PT3 PT4 TT7 TT8", "PE3 PE4 TC7 TC8", "BP1 BP2 BT1 BT2", "PT-10A PT-11A TE-12B TE-13B", "10P01 10P02 10T03 10T04"],
)
def test_tagged_titles_are_offered_as_points_and_set_points_are_not(batch, tags):
    titles = "{}_p_comp_suc [psia],{}_p_comp_dis [psia],{}_T_comp_suc [F],{}_T_comp_dis [F]".format(*tags.split())
    log = f"T_evap_stpt [F],T_cond_stpt [F],{titles}\n35,125,70.2,300.5,54.0,195.0\n40,125,77.0,301.0,60.0,190.0\n"
    options = offered_options(batch(log, fluid="R407C"))
    assert "stpt" not in options
    result = batch(log, options, "R407C")
    assert result.numbers("suction_superheat [K]") == pytest.approx([10.805, 11.436], abs=5e-4)
    assert "discharge_superheat [K]" in result.out


def test_unknown_tags_may_be_of_two_circuits(batch):
    assert "different places" in batch("C1_p_suc [bar],C2_T_suc [C]\n3,10\n").err


@pytest.mark.parametrize("word", ["stpt", "setpt", "SP", "Sollwert", "cmd"])
def test_a_set_point_is_not_taken_for_a_reading(batch, word):
    assert batch(f"T_suc_{word} [C],p_suc [bar],T_suc [C]\n5,3,10\n").h == [H]
    assert "something other" in batch(f"T_suc_{word} [C],p_suc [bar]\n5,3\n").err


@pytest.mark.parametrize(
    "log",
    [
        "'p_{in} [bar]','T_{in} [C]'\n3,10\n",
        "'p_{in}', 'T_{in}'\n'bar', 'C'\n'3', '10'\n",
        "p_{in} (bar),T_{in} (°C)\n3,10\n",
        "p_(in) [bar],T_(in) [C]\n3,10\n",
        "$p_\\mathrm{in}$ / bar,$T_\\mathrm{in}$ / $^\\circ$C\n3,10\n",
        "p_{bar},T_{degC}\n3,10\n",
    ],
)
def test_quotes_and_subscripts_around_a_unit(batch, log):
    assert batch(log).h == [H]


@pytest.mark.parametrize(("p", "T"), [("p_{evap}", "T_{evap}"), ("p_{atm}", "T_{c}"), ("p^{in}", "T_(F)")])
def test_a_subscript_is_no_unit(batch, p, T):
    assert batch(f"run,{p},{T}\n1,300000,283.15\n", f"--column 'p={p}' --column 'T={T}'").h == [H]


def test_a_degree_sign_that_went_through_shift_jis(batch):
    log = "Time,Suction pressure [psia],Suction temperature [ｰF]\n09:00,71.0,52.5\n"
    assert batch(log, "--outputs superheat", "R407C").numbers("superheat [K]") == [pytest.approx(9.643, abs=5e-4)]


@pytest.mark.parametrize("title", ["Suction temperature [§F]", "Coil temperature [grd]", "Suction line [§F]"])
def test_a_temperature_in_an_unknown_unit_is_not_passed_over_in_silence(batch, title):
    log = f"Suction pressure [bar],{title}\n3,50\n"
    assert title in batch(log).err
    assert "--unit T=" in batch(log).err
    assert batch(log, "--column p=1 --column T=2 --unit T=degF").h == [H]


def test_the_results_of_tespy(batch):
    log = ";p;p_unit;h;h_unit;T;T_unit\n1;4.0;bar;585.2;kJ / kg;4.0;C\n2;17.0;bar;680.0;kJ / kg;75.0;C\n"
    assert batch(log, offered_options(batch(log, fluid="R290")), "R290").status == 0
    assert batch(log, "--inputs p,T", "R290").h[0] == pytest.approx(584866, abs=0.5)


@pytest.mark.parametrize(
    "log",
    [
        "Time,Pressure,Unit,Temperature,Unit\n1,3,bar,10,°C\n",
        "Pressure,Unit,Temperature,Unit.1\n3,[bar],10,[°C]\n",
        "P,T,p_unit,t_unit\n3,10,bar,C\n",
        "Unit of p,p,Unit of T,T\nbar,3,C,10\n",
        "p_value,p_unit,T_value,T_unit\n3,bar,10,C\n",
        "p [bar],p_unit,T [C],T_unit\n3,bar,10,C\n",
        "p [bar],Unit,T [C],Unit\n3,C,10,2\n",
    ],
)
def test_units_in_columns_of_their_own(batch, log):
    result = batch(log)
    assert result.h == [H]
    assert result.out.startswith(log.partition("\n")[0])


def test_units_that_change_between_rows(batch):
    rows = ["3,bar,10,C", "3,,10,", "300,kPa,50,F", "1.98675,barg,283.15,K", "3,,10,C", "3,V,10,C", "3,bar,10,C"]
    result = batch("\n".join(["p,p_unit,T,T_unit", *rows]))
    assert result.h == [H, H, H, H, None, None, H]
    assert "p has no unit in this row" in result.rows[4]["error"]
    assert "'V' is not a unit of pressure" in result.rows[5]["error"]


def test_a_column_of_units_that_starts_far_down(batch):
    assert batch("t [s],p,p_unit,T [C]\n" + "0,,,10\n" * 30 + "1,3,bar,10\n").h == [None] * 30 + [H]


def test_a_column_of_units_that_contradicts_its_title_is_refused(batch):
    assert "disagree" in batch("p [bar],p_unit,T [C]\n3,psig,10\n").err
