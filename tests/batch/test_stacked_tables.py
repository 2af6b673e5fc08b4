"""`hfctab batch` on files that have several tables, repeated headers, or remarks among their rows."""

import io
import sys

import pytest
from batch_runs import Result, r134a, runner, saved, workbook

from hfctab._batch import read_xlsx, source
from hfctab._cli import main

HEADER = "Time,P_suc [bar],T_suc [degC]\n"
ROW = "08:00:00,3.0,10.0\n"
OTHER_HEADER = "Time,Motor current [A],Winding [degC]\n"
OTHER_ROW = "08:00:00,9.6,68.0\n"  # Read as bar and degC, this is a sound state.
H = r134a("H", "P", 3e5, "T", 283.15)


@pytest.fixture
def batch(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


def computed(result):
    assert all(bool(row["error"]) == (h is None) for row, h in zip(result.rows, result.h, strict=True))
    return [h for h in result.h if h is not None]


def as_workbook(text):
    return saved(workbook(log=[line.split(",") for line in text.splitlines()]))


def test_the_channel_groups_of_a_recorder(batch):
    first = f"Channel group A\n{HEADER}08:00:00,5.10,12.4\n08:00:01,5.12,12.5\n"
    result = batch(f"{first}\nChannel group B\n{OTHER_HEADER}{OTHER_ROW * 2}", "--outputs superheat", "R454C")
    assert result.status == 3
    assert result.numbers("superheat [K]") == [*(pytest.approx(K, abs=5e-4) for K in (8.086, 8.065)), *[None] * 4]
    assert "another header: 'Time', 'Motor current [A]'" in result.rows[-1]["error"]
    assert "give each table a file of its own" in result.err


OTHER_TABLES = {
    "no gap": OTHER_HEADER + OTHER_ROW,
    "caption": "\nGroup B\n\n" + OTHER_HEADER + "\n" + OTHER_ROW,
    "reordered": "Time,T_suc [degC],P_suc [bar]\n08:00,10,30\n",
    "another place": "Time,P_dis [bar],T_dis [degC]\n" + OTHER_ROW,
    "another place in another unit": "Time,P_dis [psig],T_dis [degF]\n" + OTHER_ROW,
    "a column put in": "Time,Current [A],P_suc [bar],T_suc [degC]\n08:00,9.6,68,10\n",
    "a column added": "Time,P_suc [bar],T_suc [degC],Current [A]\n08:00,3,10,\n",
    "a column left out": "P_suc [bar],T_suc [degC]\n3,10,20\n",
    "no title in common": "Zeit,Strom,Wicklung\n" + OTHER_ROW,
    "a title left empty": "Zeit,,Wicklung\n" + OTHER_ROW,
    "one title twice": ",Current,Current\n,A,A\n" + OTHER_ROW,
    "one title with a unit": ",Currents [A],\n" + OTHER_ROW,
    "a comment": "# Zeit,Strom,Wicklung\n" + OTHER_ROW,
    "titles like faults": "Time,Error,Open\n" + OTHER_ROW,
    "numbers for titles": "Time,7,3\n" + OTHER_ROW,
    "numbered channels": "Scan,101,102\n" + OTHER_ROW,
    "channels with units": "Scan,101 (A),105 (C)\n" + OTHER_ROW,
    "titles that start with digits": "Zeit,1st stage [A],2nd stage [A]\n" + OTHER_ROW,
    "a date and units": "2026-03-02,Current (A),Winding (C)\n" + OTHER_ROW,
    "a date after a gap": "\n2026-03-02,Current,Winding\n" + OTHER_ROW,
    "settings": "\nGroup B\nRange,10,100\nOffset,2.5,50\n" + OTHER_HEADER + OTHER_ROW,
    "units below": "Time,Motor,Winding\n,psi,degF\n" + OTHER_ROW,
    "the same titles in no unit of theirs": HEADER + ",V,V\n" + OTHER_ROW,
    "the same titles in another group": ",Discharge,\n" + HEADER + OTHER_ROW,
    "an empty table between": HEADER + OTHER_HEADER + OTHER_ROW,
    "missing readings first": OTHER_HEADER + "08:00,NaN,NaN\n" * 250 + OTHER_ROW,
    "remarks first": OTHER_HEADER + "waiting\n" * 250 + OTHER_ROW,
    "a remark in it": OTHER_HEADER + OTHER_ROW + "\nDefrost\n" + OTHER_ROW,
}


@pytest.mark.parametrize("form", [str, as_workbook], ids=["csv", "xlsx"])
@pytest.mark.parametrize("table", OTHER_TABLES)
def test_no_row_is_computed_under_another_header_until_the_first_comes_back(batch, table, form):
    result = batch(form(HEADER + ROW + OTHER_TABLES[table] + "\n" + HEADER + ROW))
    assert (result.status, computed(result)) == (3, [H, H])
    assert result.h[0] == result.h[-1] == H


@pytest.mark.parametrize(
    ("log", "options"),
    [
        ("p [bar],T [C]\n3,10\nCurrent,Winding\n9.6,68\n", ""),
        ("test,p [bar],T [C]\nfirst,3,10\nname,Current,Winding\nfirst,9.6,68\n", ""),
        ("test,p [bar],T [C]\nfirst,3,10\ntest,Value,Value\nfirst,9.6,68\n", ""),
        ("Time,p,T\n,bar,C\n1,3,10\nTime,p,T\n,A,C\n1,9.6,68\n", ""),
        (HEADER + ROW + "Zeit,Strom,Wicklung\n" + OTHER_ROW, "--column p=2 --column T=3"),
        (OTHER_HEADER + OTHER_ROW + HEADER + ROW + OTHER_HEADER + OTHER_ROW, ""),
        (ROW + OTHER_HEADER + OTHER_ROW, "--no-header --column p=2 --column T=3 --unit p=bar --unit T=C"),
        ("Rig,four,new\n\nt,a,b\n" + ROW, "--no-header --column p=2 --column T=3 --unit p=bar --unit T=C"),
        ("Time,p [bar],T [C],x\n1,3,10,0\nZeit,Strom,Wicklung\n1,9.6,68\n", "--allow-short-rows"),
        (
            ",Suction,,Water,\nt [s],p [bar],T [C],p [bar],T [C]\n1,3,10,2,20\n"
            ",Water,,Suction,\nt [s],p [bar],T [C],p [bar],T [C]\n1,2,20,3,10\n",
            "",
        ),
    ],
)
def test_other_first_tables(batch, log, options):
    assert computed(batch(log, options)) == [H]


def test_a_first_table_with_no_rows(batch):
    assert computed(batch(HEADER + OTHER_HEADER + OTHER_ROW)) == []
    assert computed(batch(HEADER + "\nZeit,Strom,Wicklung\n" + OTHER_ROW)) == []


@pytest.mark.parametrize("log", ["p [bar]\n3\nCurrent\n9.6\n", "Time,p [bar]\n1,3\n2026-03-02,Current [A]\n1,9.6\n"])
def test_a_table_of_one_channel(batch, log):
    result = batch(log, "--outputs p")
    assert result.numbers("p [Pa]") == [3e5, None, None]


@pytest.mark.parametrize(
    "between",
    [
        "",
        "Defrost started",
        "Defrost started,,",
        "\nRun 2 (night)\n",
        "Defrost started, fan off",
        "# restarted",
        "Note:,door open,",
        "\nDate,2026-03-02,\n",
        "08:00:01,NaN,NaN",
        "\n08:00:01,+OVER,-OVER",
        "08:00:01,ALARM,Door open",
        "08:00:01,calibrating,calibrating",
        "#N/A,#N/A,#VALUE!",
        "Restart,n/a,Sensor error",
        "\nAverage,3,10\nMax,4,11\n",
        HEADER,
        "\nRig 4,Ben,second day\n" + HEADER.upper().replace(",", " , "),
    ],
)
def test_remarks_and_repeats_leave_the_rows_below_them_alone(batch, between):
    result = batch(f"{HEADER}{ROW}{between}\n{ROW}")
    assert computed(result) == [H, H]
    assert "another header" not in result.err


@pytest.mark.parametrize(
    "header",
    [
        "Time,p,T\n,bar,C\n",
        "Time,p,T\n,bar,C\n,Smp,Avg\n",
        ",Suction,\nTime,p,T\ns,bar,C\n",
        "Operator,Ben\nInterval,3,10\n" + HEADER,
    ],
)
def test_joined_files_with_one_header_are_read_throughout(batch, header):
    assert computed(batch((header + ROW * 2) * 3)) == [H] * 6


@pytest.mark.parametrize(
    "log",
    [
        HEADER + ROW + "restart,3,10\n" + ROW,
        "p [bar],T [C]\n3,10\nskipped,not measured\n3,10\n3,10\n",
        "Test,p [bar],T [C]\n1,3,10\nfull load,3,10\n\nB2,3,10\n",
        "Day,p [bar],T [C]\n1 March 2026,3,10\n\nMarch 2 2026,3,10\n\nMar 3rd 2026,3,10\n",
        "Time,p [bar],T [C],Alarm\n1,3,10,0\n2,3,x,Alarm\n3,3,10,Alarm\n4,3,10,0\n",
    ],
)
def test_a_label_or_a_word_for_a_reading_is_no_header(batch, log):
    assert computed(batch(log)) == [H] * 3


@pytest.mark.parametrize("later", ["Time,p,T\n,psig,C\n", ",psig,C\n", "Time,p [psig],T [C]\n"])
def test_a_change_of_unit_stops_the_run(batch, later):
    result = batch(f"Time,p,T\n,bar,C\n{ROW}{later}{ROW}")
    assert (result.status, result.out) == (1, "")
    assert "the unit of 'p [bar]' changes" in result.err


@pytest.mark.parametrize("quote", ["", '"'])
def test_another_table_far_down_wherever_a_block_ends(batch, monkeypatch, quote):
    row, header, other_row = (quote + line.replace(",", quote + ",", 1) for line in (ROW, OTHER_HEADER, OTHER_ROW))
    log = HEADER + row * 230 + header + other_row * 20 + HEADER + row * 10
    for size in (20, 33, 47, 71):
        monkeypatch.setattr(source, "_CHUNK_BYTES", size)
        assert batch(log, "--outputs h").h == [H] * 230 + [None] * 22 + [H] * 10


def test_another_table_far_down_a_workbook_from_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(read_xlsx, "BLOCK_CELLS", 100)
    book = as_workbook(HEADER + ROW * 230 + OTHER_HEADER + OTHER_ROW * 30)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(book)))
    assert Result(main(["batch", "R134a"]), *capsys.readouterr()).h == [H] * 230 + [None] * 31


def test_another_table_does_not_settle_the_decimal_mark(batch):
    assert computed(batch("p [kPa];T [C]\n300,0;10\nCurrent;Winding\n" + "9.6;68.1\n" * 20)) == [H]


LABVIEW_FILE = "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n"


def labview_segment(titles="p [bar]\tT [degC]", units="bar\tdegC", rows="0,0\t3,0\t10,0\n"):
    return (
        "\t\nChannels\t2\t\t\nSamples\t2\t20\t\nDate\t2026/03/01\t2026/03/01\t\nTime\t08:00:00,5\t08:00:00,5\t\n"
        f"Y_Unit_Label\t{units}\t\nX_Dimension\tTime\tTime\t\nX0\t1,0E+0\t1,0E+0\t\nDelta_X\t1,000\t1,000\t\n"
        f"***End_of_Header***\t\t\t\nX_Value\t{titles}\tComment\n{rows}"
    )


def test_labview_leaves_out_its_column_of_comments(batch):
    result = batch(LABVIEW_FILE + labview_segment(rows="0,0\t35,2\t9,1\n"), "--outputs superheat", "CO2")
    assert (result.status, result.rows[0]["superheat [K]"][:6]) == (0, "8,7235")
    result = batch(LABVIEW_FILE + labview_segment("p [bar]\tT [C]\tx", rows="0,0\t3\t10\tNaN\n1,0\t3\t10\t1\tstart\n"))
    assert (result.status, result.h) == (0, [H, H])


def test_a_row_that_lacks_more_than_its_comment_still_fails(batch):
    assert batch("t [s],p [bar],T [C],x,Comment\n0,3,10,1\n3,10,1\n3,10,1,start\n").h == [H, None, None]


def test_the_segments_of_a_labview_file(batch):
    other = labview_segment("Current\tWinding", "Amps\tdegC", "0,0\t9,6\t68,0\n")
    assert computed(batch(LABVIEW_FILE + labview_segment() * 2 + other + labview_segment())) == [H] * 3


def test_labview_segments_that_differ_only_in_their_units(batch):
    log = LABVIEW_FILE + labview_segment("a\tb") * 2 + labview_segment("a\tb", "Amps\tVolts")
    assert computed(batch(log, "--column p=2 --column T=3 --unit p=bar --unit T=C")) == [H] * 2
