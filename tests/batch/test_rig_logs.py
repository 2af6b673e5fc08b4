"""`hfctab batch` on the logs of whole rigs: which columns are read, several points, and a cycle's figures."""

import pytest
from batch_runs import offered_options, r134a, runner, saved, workbook
from CoolProp.CoolProp import PropsSI

CYCLE = "p_suc [bar],T_suc [degC],p_dis [bar],T_dis [degC],T_liq [degC],m_dot [g/s]\n3.0,10,12,70,40,50\n"
POINTS = "--point suction:p=p_suc,T=T_suc --point discharge:p=p_dis,T=T_dis --point liquid:p=p_dis,T=T_liq"


@pytest.fixture
def batch(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


@pytest.mark.parametrize(
    "titles",
    [
        "Suction pressure [barg],Suction temperature [degC],Pressure [hPa]",
        "Suction pressure [barg],Suction temperature [degC],Temperature [degC]",
        "Suction pressure [barg],Suction temperature [degC],Discharge temperature [degC]",
        "Suction pressure [barg],Temperature [degC],Pressure [mbar]",
        "Suction pressure [barg],Temperature [degC],p_atm",
        "Low side (barg),Suction line (C),Baro [mbar]",
        "Pressure [barg],Temp PV [C],Temp SP [C]",
        "Saugdruck [bar(ü)],Sauggastemperatur [°C],Luftdruck [hPa]",
        "P_suc [barg],Suction line temp [degC],Suction temp SP [degC]",
    ],
)
def test_two_headers_of_one_place_win(batch, titles):
    result = batch(f"{titles}\n8.3,10,1013\n", "--outputs superheat", "R410A")
    assert result.numbers("superheat [K]") == [pytest.approx(5.064, abs=1e-3)]


@pytest.mark.parametrize(
    ("titles", "cause"),
    [
        ("Suction pressure [bar],Suction line [degC],Case temperature [degC]", "could each be T"),
        ("Suction pressure [bar],Discharge temperature [degC],x", "different places"),
        ("p1 [bar],T2 [degC],x", "different places"),
        ("p [bar],Case temperature [degC],x", "not certain"),
        ("p [bar],Room temperature [degC],x", "something other"),
        ("p [bar],Raumtemperatur [degC],x", "something other"),
        ("Suction pressure [bar],Suction SH [degC],x", "something other"),
        ("Evaporator pressure [bar],Evaporator leaving temp [degC],x", "different places"),
        ("Suction pressure [bar],Suction temp SP [degC],x", "something other"),
        ("Suction pressure [bar],Temperature setpoint [degC],x", "something other"),
        ("Suction pressure [bar],Temperature [degC],Humidity [%]", "something other"),
        ("Tank [bar],Tank [degC],x", "not certain"),
        ("p [bar],T [degC],T [degC]", "could each be T"),
        ("p [bar],T [degC],rho [kg/m3]", "more than a state needs"),
    ],
)
def test_a_doubt_stops_the_run_with_a_command_that_settles_it(batch, titles, cause):
    log = f"{titles}\n3,10,14\n"
    refusal = batch(log)
    assert cause in refusal.err
    assert batch(log, offered_options(refusal)).h == [r134a("H", "P", 3e5, "T", 283.15)]


@pytest.mark.parametrize(
    "log",
    [
        CYCLE,
        "Psuc,Tsuc,Pdis,Tdis,Tliq\nbar,C,bar,C,C\n3,10,12,70,40\n",
        "LP [bar],Head pressure [bar],SLT [C],DLT [C],Gas cooler outlet temp [C]\n3,12,10,70,40\n",
        ",Pressures (bar),,Temperatures (°C),,,\n"
        "Time,Suction,Discharge,Suction,Discharge,Liquid,Room\n1,3,12,10,70,40,20\n",
        saved(
            workbook(
                log=[
                    ["Time", "Suction", None, "Discharge", None, "Liquid"],
                    [None, *["p [bar]", "T [°C]"] * 2, "T [°C]"],
                    [1, 3, 10, 12, 70, 40],
                ]
            )
        ),
    ],
    ids=["plain", "units row", "shorthand", "groups of quantities", "groups"],
)
def test_a_log_of_several_points_is_offered_all_of_them(batch, log):
    (row,) = batch(log, offered_options(batch(log))).rows
    assert float(row["cop_cooling"]) == pytest.approx(3.644, abs=5e-4)


def test_a_row_of_groups_goes_into_the_titles(batch):
    log = "Time,Suction,,Discharge,,\n,p [bar],T [C],p [bar],T [C],Power [W]\n1,3,10,12,70,900\n"
    titles = batch(log, "--column p=2 --column T=3").out.split(",")[:6]
    assert titles == ["Time", "Suction p [bar]", "Suction T [C]", "Discharge p [bar]", "Discharge T [C]", "Power [W]"]
    assert "different places" in batch("Suction,Discharge\np [bar],T [C]\n3,70\n").err


def test_a_first_row_without_numbers_is_data(batch):
    result = batch("Suction pressure [bar],Suction temperature [C]\nn/a,n/a\n3,10\n")
    assert (result.status, result.h) == (3, [None, r134a("H", "P", 3e5, "T", 283.15)])


def test_quantities_in_rows_are_refused_in_so_many_words(batch):
    result = batch("Test;1;2\nPressure (psia):;130,0;150,0\nTemperature (°F):;55,0;65,0\n")
    assert "'Pressure (psia):' and 'Temperature (°F):' each head a row" in result.err


def test_a_cycle_in_one_row(batch):
    result = batch(CYCLE, f"{POINTS} --mass-flow m_dot --units metric")
    row = {title: float(cell) for title, cell in result.rows[0].items() if cell[-1:].isdigit()}
    h1, h2, h3 = (row[f"{point}_h [kJ/kg]"] for point in ("suction", "discharge", "liquid"))
    assert (h1, h2, h3) == pytest.approx((407.336, 448.759, 256.375), abs=1e-3)
    assert (row["suction_superheat [K]"], row["liquid_subcooling [K]"]) == pytest.approx((9.33, 6.31), abs=5e-3)
    figures = [row[name] for name in ("cop_cooling", "cop_heating", "isentropic_efficiency", "pressure_ratio")]
    assert figures == pytest.approx([3.644, 4.644, 0.732, 4], abs=5e-4)
    flows = [row[f"{name} [kW]"] for name in ("cooling_capacity", "heating_capacity", "power")]
    assert flows == pytest.approx([0.05 * 150.961, 0.05 * 192.384, 0.05 * 41.423], abs=1e-4)


@pytest.mark.parametrize(
    ("other", "title", "per_kilogram"),
    [("discharge:p=3,T=4", "power [W]", 41423), ("liquid:p=3,T=5", "cooling_capacity [W]", 150961)],
)
def test_two_points_give_the_figures_that_need_no_third(batch, other, title, per_kilogram):
    result = batch(CYCLE, f"--point suction:p=1,T=2 --point {other} --mass-flow m_dot")
    assert (result.status, result.numbers(title)) == (0, [pytest.approx(0.05 * per_kilogram, abs=0.1)])
    assert "cop_cooling" not in result.out


def test_outputs_choose_among_the_figures(batch):
    (row,) = batch(CYCLE, f"{POINTS} --outputs COP_cooling,cooling_capacity --mass-flow 180kg/h").rows
    assert list(row)[6:] == ["cop_cooling", "cooling_capacity [W]", "error"]
    assert float(row["cooling_capacity [W]"]) == pytest.approx(0.05 * 150961, abs=0.1)


@pytest.mark.parametrize(
    ("cells", "reason", "has_efficiency"),
    [
        ("3,0.5,12,70,40", "suction reads as LIQUID", False),
        ("3,10,12,70,47", "liquid reads as VAPOR", True),
        ("5,22,4.9,22,10", "compressor off", False),
        ("3,10,12,50,40", "colder than an ideal", False),
        ("3,10,12,70,", "liquid: T is empty", True),
    ],
)
def test_a_row_that_is_no_cycle_keeps_its_states_and_gets_no_cop(batch, cells, reason, has_efficiency):
    result = batch(f"{CYCLE}{cells},50\n", POINTS)
    sound, row = result.rows
    assert (result.status, sound["error"], row["cop_cooling"]) == (3, "", "")
    assert reason in row["error"]
    assert bool(row["isentropic_efficiency"]) == has_efficiency
    assert float(row["discharge_h [J/kg]"]) > 4e5
    assert row["pressure_ratio"]


def test_a_service_log_is_offered_its_superheat_and_its_subcooling(batch):
    log = "Low side pressure [bar],Suction line temp [C],High side pressure [bar],Liquid line temp [C]\n3,10,12,40\n"
    (row,) = batch(log, offered_options(batch(log))).rows
    assert [float(row[title]) for title in ("suction_superheat [K]", "liquid_subcooling [K]")] == pytest.approx(
        [9.33, 6.31], abs=5e-3
    )


def test_missing_units_are_named_as_the_cause(batch):
    assert "no unit is given" in batch("Suction pressure,Suction temp\n118,52\n").err


@pytest.mark.parametrize(
    ("log", "options", "hint"),
    [
        ("Evap pressure (psig),Evap temp (F)\n35,40\n35,39.9\n", "", "lies on the saturation line"),
        ("p (psi),T (F)\n40,52\n", "", "--unit p=psig"),
        ("Note: all pressures are gauge,\np [bar],T [C]\n2,10\n", "", "speaks of gauge"),
        ("p [barg],T [C],Barometer [kPa]\n2,10,84\n", "", "--atmosphere 3"),
        ("Refrigerant,p [bar],T [C]\nR-134a,2,10\nR22,2,10\n", "", "names R22, but"),
        (CYCLE, POINTS, "--mass-flow 6"),
    ],
)
def test_what_the_run_has_overlooked_is_pointed_out(batch, log, options, hint):
    result = batch(log, options)
    assert result.status == 0
    assert hint in result.err


def test_a_plain_log_gets_no_hint(batch):
    assert len(batch("Refrigerant,p [psig],T [F]\n134a,30,50\n").err.splitlines()) == 2


@pytest.mark.parametrize(
    ("options", "title"),
    [
        ("--phase vapor", "h [J/kg]"),
        ("--point a:p=p,T=T,phase=vapour", "a_h [J/kg]"),
        ("--point a:p=1,T=2 --set a:phase=vapor", "a_h [J/kg]"),
    ],
)
def test_a_point_can_be_given_its_phase(batch, options, title):
    log = "p [barg],T [degC]\n2.0,6.0\n2.0,0.7\n"
    assert "--phase vapor" in batch(log).err
    assert batch(log, options).numbers(title) == [r134a("H", "P|gas", 301325, "T", T) for T in (279.15, 273.85)]


@pytest.mark.parametrize("options", ["", "--outputs T_dew", "--column p=2", "--inputs p"])
def test_a_pressure_alone_gives_its_dew_point(batch, options):
    result = batch("t [s],Suction pressure [barg]\n1,8.3\n", f"{options} --units metric", "R410A")
    assert (result.status, result.numbers("T_dew [degC]")) == (0, [pytest.approx(4.936, abs=1e-3)])


def test_several_pressures_alone(batch):
    log = "Suction pressure [bar],Discharge pressure [bar]\n3,12\n"
    result = batch(log, offered_options(batch(log)))
    assert result.numbers("discharge_T_bubble [K]") == [r134a("T", "P", 12e5, "Q", 0)]


@pytest.mark.parametrize(
    ("options", "title"),
    [
        ("--column p=p_suc --set q=1", "h [J/kg]"),
        ("--point dew:p=p_suc,q=1", "dew_h [J/kg]"),
        ("--point dew:p=p_suc --point b:p=p_dis,T=T_dis --set q=100%", "dew_h [J/kg]"),
        ("--point dew:p=p_suc --point b:p=p_dis --set dew:q=1", "dew_h [J/kg]"),
    ],
)
def test_a_constant_stands_in_for_a_column(batch, options, title):
    assert batch(CYCLE, options).numbers(title) == [r134a("H", "P", 3e5, "Q", 1)]


def test_an_output_that_a_pressure_does_not_fix_is_offered_a_constant(batch):
    log = "p [bar]\n3\n"
    assert batch(log, offered_options(batch(log, "--outputs h"))).h == [r134a("H", "P", 3e5, "Q", 1)]


def test_the_atmosphere_may_be_a_column(batch):
    log = "p [barg],T [C],Pressure [hPa],high [bar]\n2,10,840,12\n2,10,1013,12\n2,10,,12\n2,10,1.013,12\n"
    points = "--point a:p=1,T=T --point b:p=high,q=0 --point c:p=1barg,T=T"
    result = batch(log, f"{points} --atmosphere Pressure --outputs p")
    assert result.numbers("a_p [Pa]") == [284000, 301300, None, None]
    assert result.numbers("b_p [Pa]") == [12e5] * 4
    assert result.numbers("c_p [Pa]") == [184000, 201300, None, None]
    assert "atmosphere is empty" in result.rows[2]["error"]
    assert "--unit atmosphere=hPa" in result.rows[3]["error"]


def test_each_point_may_have_its_own_unit(batch):
    options = "--point a:p=low,q=1 --point b:p=high,q=1 --unit p=kPa --unit b:p=barg --outputs p"
    (row,) = batch("low,high\n300,11\n", options).rows
    assert (row["a_p [Pa]"], row["b_p [Pa]"]) == ("300000", "1201325")


@pytest.mark.parametrize(
    "log", ["p [inHg]\n-10\n0\n", "p [inHg vac]\n10\n0\n", "p [inHgV]\n-10\n0\n", "p\n-10 inHg\n0 psig\n"]
)
def test_a_column_of_vacuum(batch, log):
    result = batch(log, "--outputs p")
    assert result.numbers("p [Pa]") == pytest.approx([67461.1, 101325], abs=0.1)
    assert "warning" not in result.err


def test_a_column_of_bare_inches_of_mercury_is_absolute_with_a_warning(batch):
    result = batch("p [inHg]\n10\n", "--outputs p")
    assert result.numbers("p [Pa]") == pytest.approx([33863.9], abs=0.1)
    assert "read as an absolute pressure" in result.err
    assert "both signs" in batch("p [inHg]\n10\n-10\n").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--point p=p_suc,T=T_suc", "expected a name"),
        ("--point a:T=T_suc", "needs an input pair"),
        ("--point a:p=p_suc,T=T_succ", "'T_succ'; the titles seem to be 'p_suc [bar]'"),
        ("--point a:p=1,T=1", "one column for both"),
        ("--point a:p=1,T=2 --point A:p=3,T=4", "given twice"),
        ("--point a:p=1,T=2 --column p=1", "--column is for a log of one point"),
        ("--point a:p=1,T=2 --set q=1", "no effect"),
        ("--point a:p=1 --set b:q=1", "no --point named 'b'"),
        ("--point a:p=1,q=1,phase=vapor", "only on (p, T)"),
        ("--point suction:p=1,T=2 --outputs cop_cooling", "needs --point discharge"),
        ("--point a:p=1,T=2 --mass-flow m_dot", "--mass-flow needs"),
        (f"{POINTS} --outputs power", "needs --mass-flow"),
        (f"{POINTS} --mass-flow T_liq", "not a unit of mass flow"),
        ("--set p=3bar --set q=1", "no input is read from a column"),
    ],
)
def test_a_mistake_is_one_line(batch, options, message):
    status, out, err = batch(CYCLE, options)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err


NUMBERED_POINTS = "--point suction:p=1,T=2 --point discharge:p=3,T=4 --point liquid:p=3,T=5"
FIVE_READINGS = "p1 [Pa],T1 [K],p2 [Pa],T2 [K],T3 [K]\n"


def cop_by_coolprop(fluid, p1, T1, p2, T2, T3):
    h1, h2, h3 = (PropsSI("H", "P", p, "T", T, fluid) for p, T in [(p1, T1), (p2, T2), (p2, T3)])
    return pytest.approx((h1 - h3) / (h2 - h1), rel=1e-4)


@pytest.mark.parametrize(
    ("row", "point", "phase"),
    [("5e5,274.5,18e5,350,310", "suction:p=1,T=2", "vapor"), ("5e5,285,18e5,350,315.5", "liquid:p=3,T=5", "liquid")],
)
def test_a_reading_inside_the_glide_gets_no_cop_unless_its_phase_is_given(batch, row, point, phase):
    result = batch(FIVE_READINGS + row, NUMBERED_POINTS, "R407C")
    assert (result.status, result.numbers("cop_cooling")) == (3, [None])
    assert f"{point.partition(':')[0]} reads as TWO_PHASE, inside the glide" in result.err
    assert f"phase={phase}" in result.err
    result = batch(FIVE_READINGS + row, NUMBERED_POINTS.replace(point, f"{point},phase={phase}"), "R407C")
    assert result.status == 0
    assert 2.5 < result.numbers("cop_cooling")[0] < 4


def test_a_suction_that_is_given_as_wet_gets_its_cop(batch):
    result = batch(CYCLE, POINTS.replace("T=T_suc", "q=0.99"))
    h1, h2, h3 = (
        PropsSI("H", "P", *given, "R134a") for given in [(3e5, "Q", 0.99), (12e5, "T", 343.15), (12e5, "T", 313.15)]
    )
    assert result.numbers("cop_cooling") == [pytest.approx((h1 - h3) / (h2 - h1), rel=1e-4)]


def test_a_point_that_strays_into_the_glide_gets_a_hint(batch):
    assert "inside the glide in 1 row and vapour in 1" in batch("p,T\n5e5,285\n5e5,274.5\n", fluid="R407C").err


@pytest.mark.parametrize(
    ("p", "T", "is_gas"), [(90e5, 308.15, False), (90e5, 293.15, False), (72e5, 305.15, True), (65e5, 303.15, True)]
)
def test_a_gas_cooler_above_or_below_the_critical_pressure(batch, p, T, is_gas):
    readings = (26.5e5, 273.15, p, 385, T)
    result = batch(FIVE_READINGS + ",".join(map(str, readings)), NUMBERED_POINTS, "CO2")
    assert (result.status, result.numbers("cop_cooling")) == (0, [cop_by_coolprop("CO2", *readings)])
    assert ("warning: liquid is a gas" in result.err) == is_gas


def test_a_pressure_above_the_critical_one_has_no_dew_point_and_is_no_failure(batch):
    log = "Time,Low side [bar],High side [bar]\n0,38.5,84.0\n1,38.7,65\n"
    result = batch(log, "--point low:p=2 --point high:p=3", "CO2")
    assert result.status == 0
    assert result.numbers("high_T_dew [K]") == [None, pytest.approx(PropsSI("T", "P", 65e5, "Q", 1, "CO2"), abs=1e-3)]
    assert "high is above the critical pressure in 1 row" in result.err
    assert batch(log + "2,38.5,9999\n", "--point high:p=3", "CO2").status == 3
    assert batch(log, "--point high:p=3,q=0", "CO2").status == 3


@pytest.mark.parametrize(("cell", "has_hint"), [("48", True), ("0.048", False), ("48 g/s", False)])
def test_a_mass_flow_with_no_unit_gets_a_hint_if_it_is_large(batch, cell, has_hint):
    log = CYCLE.replace(" [g/s]", "").replace(",50", f",{cell}")
    assert ("--unit mass_flow=g/s" in batch(log, f"{POINTS} --mass-flow m_dot").err) == has_hint
