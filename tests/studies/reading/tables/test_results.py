"""Results in the spellings of spreadsheets, statistics programs and people."""

import math

import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import ResultsOptions, results_options
from ptsopt.studies.reading.tables.results import read_results

INF = math.inf
THREE = [(200, 1500.5, 1500.5, 1), (200, 2600, 2600, 1), (150, 12000, INF, 1)]
WHOLE = [(200, 1500, 1500, 1), (200, 2600, 2600, 1), (150, 12000, INF, 1)]


@pytest.fixture
def read(tmp_path):
    def reader(text, load_unit=None, life_unit=None, needs_load=True, study_key=None, **options):
        path = tmp_path / "results.csv"
        path.write_text(text.replace("¶", "\n"), encoding="utf-8")
        return read_results(
            path,
            ResultsOptions(**options),
            load_unit=load_unit,
            life_unit=life_unit,
            needs_load=needs_load,
            study_key=study_key,
        )

    return reader


def rows(table):
    data = table.data
    return list(zip(*(column.tolist() for column in (data.loads, data.lower, data.upper, data.counts)), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "load,time,failed¶200,1500.5,1¶200,2600,1¶150,12000,0",
        "Time (h);Voltage (kV);Status¶1500,5;200;F¶2600;200;F¶12000;150;S",
        "STRESS  HOURS  State F/S¶200  1500.5  F¶200  2600  F¶150  12000  S",
        "STRESS  HOURS  State F/S¶200 1500.5 F¶200 2600 F¶150 12000 S",
        "STRESS HOURS State F/S¶200 1500,5 F¶200 2600 F¶150 12000 S",
        "Stress (MPa) Cycles to failure Censoring Indicator¶200 1500.5 Failed¶200 2600 Failed¶150 12000 Censored",
        "Stress S [MPa] Cycles N [-] Comment¶200 1500.5 Failure¶200 2600 Failure¶150 12000 Run out",
        "# load time censor¶200 1500.5 0¶200 2600 0¶# 180 1 0¶150 12000 1",
        "sep=;¶Last;Lastwechsel;Ergebnis¶200;1.500,5;Bruch¶200;2.600;Bruch¶150;12.000;Durchläufer",
        "Probe;Spannungsamplitude in MPa;Schwingspielzahl;Durchlaeufer¶1.1;200;1500,5;¶1.2;200;2.600;¶2.1;150;12.000;x",
        "Nr.;Prüftemperatur;Ausfallzeit;ausgefallen¶1;200;1 500,5;ja¶2;200;2 600;ja¶3;150;12 000;nein",
        "Kraft [kN];Bruchlastspielzahl;Befund¶200;1500,5;B¶200;2600;B¶150;1,2E+04;D",
        "Load;Life;Status¶MPa;cycles;-¶200;1500,5;F¶200;2600;F¶150;12000;S",
        "Load\tLife\tStatus¶[MPa]\t[h]\t¶200\t1'500.5\tF¶200\t2'600\tF¶150\t12'000\tS",
        'load,life,censored¶200,"1,500.5",no¶200,"2,600",no¶150,"12,000",yes',
        'load,life,censored¶200,"1500,5",FALSE¶200,2600,FALSE¶150,12000,TRUE',
        "load,time,status,¶200,1500.5,F,¶200,2600,F,¶,,,¶150,12000,S,¶Total,16100.5,,",
        "load,time,status¶200,1500.5,F,¶200,2600,F,¶150,12000,S,¶,16100.5,",
        "load, time, status¶200, 1500.5, F¶200, 2600, F¶150, 12000, S¶Mean, 5366,¶Tested in May, by the lab",
        "Fatigue test 2024;;¶Specimens;3;¶Test load;see below;¶;;¶load;time;status¶200;1500,5;F¶200;2600;F¶150;12000;S",
        "Load and life, gear 7¶¶load,time,status¶200,1500.5,F¶load,time,status¶200,2600,F¶150,12000,S",
        "| Load | Life | Status |¶|---|---|---|¶| 200 | 1500.5 | F |¶| 200 | 2600 | F |¶| 150 | 12000 | S |",
        '"load" "time" "event"¶"1" 200 1500.5 TRUE¶"2" 200 2600 TRUE¶"3" 150 12000 FALSE',
        ",load,time,event¶0,200.0,1500.5,1.0¶1,200.0,2600.0,1.0¶2,150.0,12000.0,0.0",
        "#,load,time,status¶#1,200,1500.5,F¶#2,200,2600,F¶#3,150,12000,S",
        "S,N¶200,1500.5¶200,2600¶150,>12000",
        "load,time¶200 MPa,1500.5 h¶200 MPa,2600 h¶150 MPa,1.2·10⁴+ h",
        "load,time,Status (1=censored)¶200,1500.5,0¶200,2600,0¶150,12000,1",
        "load,time,Censor (0 = yes)¶200,1500.5,1¶200,2600,1¶150,12000,0",
        "load,time,not failed¶200,1500.5,0¶200,2600,0¶150,12000,1",
        "load,cycles,Remark¶200,1500.5,¶200,2600,¶150,12000,run-out",
        'load,time,status,remark¶200,1500.5,F,"a, b¶c"¶200,2600,F,5" gap¶150,12000,S,',
        "No,Date,Stress amplitude,Mean stress,R,Frequency (Hz),Cycles,log N,Result¶"
        "1,2024-01-02,200,220,0.1,30,1500.5,3.2,F¶"
        "2,2024-01-03,200,220,0.1,30,2600,3.4,F¶"
        "3,2024-01-04,150,165,0.1,30,12000,4,C",
        "n,Temp,Voltage,TimeToFailure,IsCensored¶1,85,200,1500.5,N¶2,85,200,2600,N¶3,85,150,12000,Y",
        "Load,Planned time,Start time,Time,Status¶200,12000,08:00,1500.5,F¶"
        "200,12000,08:00,2600,F¶150,12000,09:00,12000,S",
        "Load,Distance,Failure mode¶200,1500.5,Crack¶200,2600,Crack¶150,12000,Censored",
        "Stress level,Stress,Life,Lower tolerance,Side¶1,200,1500.5,1,Left¶1,200,2600,1,Right¶2,150,>12000,1,Left",
        "Temp,FailureT,Censor,Sample size¶200,1500.5,F,1¶200,2600,F,1¶150,12000,C,1",
        "Load (km/h),Life (% of rated),Status¶200,1500.5,F¶200,2600,F¶150,12000,S",
        "Operator,load,time,status¶Max,200,1500.5,F¶Max,200,2600,F¶Max,150,12000,S",
    ],
)
def test_spellings(read, text):
    table = read(text)
    assert rows(table) == THREE
    assert not table.warnings


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ('load,time,status¶200,"1,500",F¶200,"2,600",F¶150,"12,000",S', "row 2.*--decimal point", {"decimal": "."}),
        ("load;time;status¶200;1.500;F¶200;2.600;F¶150;12.000;S", "1.5 or 1500.*--decimal comma", {"decimal": "comma"}),
        ("load,time,status¶200,1500,X1¶200,2600,X1¶150,12000,S", '"X1".*--failed-mark X1', {"failed_mark": "X1"}),
        ("load,time,status¶200,1500,2¶200,2600,2¶150,12000,1", "--failed-mark 2", {"failed_mark": 2}),
        ("load,time,status¶200,1500,1¶200,2600,1¶150,12000,2", "--runout-mark 2", {"runout_mark": 2}),
        ("load,time,state¶200,1500,0¶200,2600,0¶150,12000,1", "--failed-mark 0", {"failed_mark": "0"}),
        ("load,time,status¶200,1500,no¶200,2600,no¶150,12000,yes", "--failed-mark no", {"failed_mark": "no"}),
        ("load,time,Censoring status¶200,1500,1¶200,2600,1¶150,12000,0", "--failed-mark 1", {"failed_mark": "1"}),
        (
            "load,time,d¶200,1500,1¶200,2600,1¶150,12000,0",
            "--status-column d",
            {"status_column": "d", "failed_mark": 1},
        ),
        ("load,time,status¶200,1500,¶200,2600,¶150,12000,S", "row 2.*--failed-mark blank", {"failed_mark": "blank"}),
        ("load,cycles,hours,status¶200,1500,1,F¶200,2600,2,F¶150,12000,9,S", "--life-column", {"life_column": "B"}),
        ("temp,volts,time,status¶1,200,1500,F¶2,200,2600,F¶3,150,12000,S", "--load-column", {"load_unit": "V"}),
        ("200,1500,F¶200,2600,F¶150,12000,S", "no header.*--life-column", {"life_column": 2, "load_column": 1}),
        (
            "load,time,frequency,status¶200,1500,30,F¶200,2600,30,F¶150,12000,30,S",
            "--count-column none",
            {"count_column": "none"},
        ),
        (
            "x,y,z,status¶200,1500,7,F¶200,2600,7,F¶150,12000,9,S",
            "--life-column",
            {"life_column": "Y", "load_column": "x"},
        ),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(read, text, message, options):
    with pytest.raises(InputError, match=message):
        read(text)
    assert rows(read(text, **options)) == WHOLE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no row of numbers"),
        ("load,time,status", "no row of numbers"),
        ("load,time,status¶200,15oo,F¶150,12000,S", 'row 2: "15oo" under "time" is not a number'),
        ("load,time,status¶200,1500,F¶150,12000,S¶15o,900,F", 'row 4: "15o"'),
        ("load,time,status¶200,1500,F¶150,#DIV/0!,F¶150,900,F", "row 3.*not a number"),
        ("load,time,status¶200,-5,F¶150,12000,S", "row 2.*above 0"),
        ("load,time,status¶200,0,F¶150,12000,S", "row 2.*above 0"),
        ("load,time,status¶200,,F¶150,12000,S", 'row 2: "time" is empty'),
        ("load,time,status¶200,1500,F¶,1600,F¶150,12000,S", 'row 3: "load" is empty'),
        ("load,time,status¶200,>1500,F¶150,12000,S", "row 2.*failed"),
        ("load,time,count¶200,1500,1.5¶150,12000,2", "row 2.*whole number"),
        ("load,time¶200,1,500¶200,900¶150,950", "row 2: 3 cells under 2 headers"),
        ("load;time¶200;1,5¶200;2.5¶150;950", "row 3.*another decimal mark"),
        ("load,time¶200,90 min¶200,2 h¶150,9 h", "another unit"),
        ("load time count¶200 1500 1¶200 2¶150 900 3", "row 3: a cell is missing"),
        ('load,time,remark¶200,1500,"open¶200,2600,¶150,900,', "row 2: a quotation mark"),
        ("load,time,status¶200,1500,F¶200;2600;F¶150,900,F¶150,950,F", "row 3"),
        ("load,hours¶200,15¶150,90¶¶load,cycles¶200,1500¶150,9000", "a second table"),
        ("load,time¶200,10¶200,50¶200,50¶200,50¶150,90", "3 lives at the load 200.*--all-failed"),
        ("load,time¶200,411000¶150,10000012¶150,10000034¶140,10000005", "--runout 10000005"),
        ("load,from,to¶200,500,400¶150,100,200", "row 2.*between 0 and"),
        ("load,lower,upper,count¶200,100,200,3¶200,200,200,9", "9 specimens .* both ends.*--all-failed"),
        ("load,Failure time,t¶85,100,¶85,,200¶60,300,", 'row 3: the life stands under "t"'),
        ("load,time,status,Cracks count¶85,100,F,1¶85,200,S,7¶60,300,F,1", "--count-column none"),
        ("load,time,status,w¶85,100,F,1¶85,200,S,7¶60,300,F,1", "--count-column w"),
        ("level,cycles¶1,110¶1,130¶2,930", "seems to number the levels"),
        ("load,cycles,note¶300,1100,¶200,9300,test stopped¶200,7300,", 'row 3.*"test stopped"'),
        ("time,status¶1500,F¶2600,S", '--load-column.*law "none"'),
        ("<html><table><tr><td>1</td></tr></table>", "web page"),
    ],
)
def test_faults_name_their_row_and_value(read, text, message):
    with pytest.raises(InputError, match=rf"results\.csv.*{message}"):
        read(text)


def test_messages_name_the_study_key(read):
    with pytest.raises(InputError, match=r"life\.data\.runout = 900\. .*life\.data\.all_failed = true"):
        read("load,time¶200,100¶150,900¶150,900", study_key="life.data")


def test_one_round_longest_life_gets_a_warning(read):
    assert "--runout 100000" in read("load,time¶200,1480¶200,2150¶150,46100¶150,100000").warnings[0]


def test_ties_can_be_declared_failures(read):
    assert read("load,time¶200,100¶150,900¶150,900", all_failed=True).data.failures == 3


@pytest.mark.parametrize(
    "text",
    [
        "Temp,Start,End,Frequency¶85,*,100,2¶85,100,200,3¶85,150,150,1¶85,200,*,4",
        "Temp;von;bis;Anzahl¶85;0;100;2¶85;100;200;3¶85;150;150;1¶85;200;inf;4",
        "Temp,Life,,Count¶,from,to,¶85,,100,2¶85,100,200,3¶85,150,150,1¶85,200,,4",
        "Number in State,Last Inspected,State F or S,State End Time,Temp¶"
        "2,0,F,100,85¶3,100,F,200,85¶1,150,F,150,85¶4,150,S,200,85",
        "temp,lower,upper,event,count¶85,100,100,Left,2¶85,100,200,Interval,3¶85,150,150,Failed,1¶85,200,200,Right,4",
    ],
)
def test_intervals(read, text):
    assert rows(read(text)) == [(85, 0, 100, 2), (85, 100, 200, 3), (85, 150, 150, 1), (85, 200, INF, 4)]


def test_other_failure_modes_become_runouts(read):
    text = "load,time,status,Failure mode¶200,10,F,Pitting¶200,20,F,Tooth root¶150,90,S,"
    assert "--mode Pitting" in read(text).warnings[0]
    assert rows(read(text, mode="tooth root")) == [(200, 10, INF, 1), (200, 20, 20, 1), (150, 90, INF, 1)]
    with pytest.raises(InputError, match='The modes are "Pitting" and "Tooth root"'):
        read(text, mode="wear")


@pytest.mark.parametrize(
    ("header", "unit", "factor"),
    [
        ("Time (min)", "h", 1 / 60),
        ("Time（min）", "h", 1 / 60),
        ("days", "hours", 24),
        ("time_s", "min", 1 / 60),
        ("Laufzeit / h", "h", 1),
        ("kilocycles", "cycles", 1e3),
        ("Cycles (in 1000s)", "cycles", 1e3),
        ("Cycles (k)", "cycles", 1e3),
        ("Cycles x1000", "cycles", 1e3),
        ("Life (10^6 cycles)", "cycles", 1e6),
        ("Cycles [10³]", "cycles", 1e3),
        ("Life (thousands)", "cycles", 1e3),
        ("Lastwechsel in Mio.", "load cycles", 1e6),
        ("Cycles", "Thousands of Cycles", 1e-3),
        ("Reversals", "cycles", 0.5),
        ("Life (Söhne $5_k^$)", "Söhne $5_k^$", 1),
        ("Life", "MWh", 1),
    ],
)
def test_lives_are_converted_to_a_given_unit(read, header, unit, factor):
    text = f"load;{header}¶200;120¶150;930"
    table = read(text, life_unit=unit)
    assert table.data.lower == pytest.approx([120 * factor, 930 * factor])
    assert (table.life_unit, table.warnings) == (unit, [])
    own = read(text)
    assert own.data.lower.tolist() == [120, 930]
    if own.life_unit:  # the name that it reports means the same when it is given back
        assert read(text, life_unit=own.life_unit).data.lower.tolist() == [120, 930]


def test_loads_are_converted_within_their_kind(read):
    with pytest.raises(InputError, match="--ignore-header-units"):
        read("Stress (x10 MPa),time¶2,10¶1.5,93", "MPa")
    assert read("Force (kN),time¶2,10¶1.5,93", "N").data.loads.tolist() == [2000, 1500]
    assert read("Stress in N/mm²,time¶2,10¶1.5,93", "MPa").data.loads.tolist() == [2, 1.5]
    with pytest.raises(InputError, match="--convert-temperatures"):
        read("T (K),time¶398.15,10¶373.15,93", "C")
    assert read("T (K),time¶398.15,10¶373.15,93", "C", convert_temperatures=True).data.loads.tolist() == [125, 100]


@pytest.mark.parametrize("units", [{"load_unit": "MPa"}, {"life_unit": "cycles"}])
def test_a_unit_of_another_kind_is_a_contradiction(read, units):
    text = "Force (kN),hours¶2,10¶1.5,93"
    with pytest.raises(InputError, match="--ignore-header-units"):
        read(text, **units)
    assert rows(read(text, ignore_header_units=True, **units)) == [(2, 10, 10, 1), (1.5, 93, 93, 1)]


@pytest.mark.parametrize(
    "text", ["Zeit¶12,5¶93,25", "Time to failure¶12.5¶93.25", "12.5¶93.25", "Test 7¶hours¶12.5¶93.25"]
)
def test_one_column_of_lives(read, text):
    table = read(text, needs_load=False)
    assert (rows(table), table.has_load) == ([(0, 12.5, 12.5, 1), (0, 93.25, 93.25, 1)], False)


def test_levels_can_be_left_out(read):
    table = read("load,time¶300,1¶200,12¶100,93", max_load=250, min_load=150)
    assert rows(table) == [(200, 12, 12, 1)]
    assert "Left out above 250: 1 specimen." in table.description


def test_it_says_what_it_read(read):
    table = read("Temp (°C),Hours,Censor,Qty¶85,10,0,2¶85,90,1,3¶60,90,1,4")
    assert table.description[1:] == [
        'Columns: load from "Temp (°C)", life from "Hours", status from "Censor" and count from "Qty".',
        'Marks: "0" for a failure; "1" for a run-out.',
        "At 60 °C: 0 failures, 4 run-outs.",
        "At 85 °C: 2 failures, 3 run-outs.",
    ]
    assert table.to_dict()["levels"][1] == {"load": 85, "failures": 2, "runouts": 3}


def test_swapped_zeros_and_ones_stop_the_reader(read):
    with pytest.raises(InputError, match="--failed-mark 1"):
        read("load,time,censor¶9,11,1¶9,25,1¶9,37,1¶9,50,0¶9,50,0¶9,50,0")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"runout": -1}, "--runout -1"),
        ({"decimal": ";"}, "point or comma"),
        ({"runout": 5, "all_failed": True}, "--all-failed .* --runout"),
        ({"shet": "A"}, "Did you mean sheet"),
    ],
)
def test_bad_options(keywords, message):
    with pytest.raises(InputError, match=message):
        results_options(keywords)


def test_a_unit_in_percent_does_not_hide_the_last_inspection(tmp_path):
    path = tmp_path / "results.csv"
    path.write_text("Load,Last seen intact (% of design life),Life (% of design life),Status\n9,20,30,failed\n")
    data = read_results(path).data
    assert (data.lower.tolist(), data.upper.tolist()) == ([20], [30])
