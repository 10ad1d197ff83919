"""One set of results as labs keep it: it is read rightly, or after the advice of the refusal."""

import math

import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import results_options
from ptsopt.studies.reading.tables.results import read_results

INF = math.inf
LOADS, LIVES = (300, 300, 250, 250, 200, 200, 200), (410, 630, 1600, 2900, 7300, 10_000, 10_000)
RIGHT = sorted((load, life, life if life < 10_000 else INF) for load, life in zip(LOADS, LIVES, strict=True))


def specimens(table):
    data = table.data
    rows = zip(data.loads.tolist(), data.lower.tolist(), data.upper.tolist(), data.counts, strict=True)
    return sorted(tuple(row) for *row, count in rows for _ in range(count))


def lab(header, failed, survived, extra=None):
    """A row for each specimen. In its pattern, {0} is the load, {1} the life and {2} the entry of `extra`."""
    rows = zip(LOADS, LIVES, extra or range(1, 8), strict=True)
    return "¶".join([header, *((failed if row[1] < 10_000 else survived).format(*row) for row in rows)])


@pytest.mark.parametrize(
    "text",
    [
        # a second column of lives
        lab("Load,Time to failure,Suspension time", "{0},{1},", "{0},,{1}"),
        lab("Last;Ausfallzeit;Durchläufer", "{0};{1};", "{0};;{1}"),
        lab("Load,Test duration (h),Time to failure (h)", "{0},10000,{1}", "{0},10000,"),
        # two ticks
        lab("Load,Hours,Failed,Survived", "{0},{1},1,0", "{0},{1},0,1"),
        lab("Load,Cycles,Run-out,Broken", "{0},{1},,X", "{0},{1},X,"),
        # remarks
        lab("Load,Cycles,Comment", "{0},{1},", "{0},{1},did not fail"),
        lab("Last;Lastwechsel;Bemerkung", "{0};{1};Riss an der Naht", "{0};{1};ohne Anriss"),
        lab("Load,Cycles", "{0},{1}", "{0},{1} (run-out)"),
        lab("Load,Cycles", "{0},{1}", "{0},{1} DL"),
        # a header over only some columns
        lab("load,cycles,status,,,", "{0},{1},F,{2},a,17", "{0},{1},S,{2},b,17"),
        lab("cycles;load;failed", "{1};{0};1;{2};ok", "{1};{0};0;{2};ok"),
        # other marks
        lab("DUT,Load,Test time (h),P/F", "{2},{0},{1},F", "{2},{0},{1},P"),
        lab("Load,Time (h),Judgement", "{0},{1},NG", "{0},{1},OK"),
        lab("Load,Hours,OK", "{0},{1},0", "{0},{1},1"),
        lab("Contrainte (MPa);Nombre de cycles;Rupture", "{0};{1};oui", "{0};{1};non"),
        # columns that need no question
        lab("Serial no,Date,Load,Hours,Status", "71{2}3,2024-03-0{2},{0},{1},F", "71{2}3,2024-03-0{2},{0},{1},S"),
        lab("Load,Hours,Status,Room temp", "{0},{1},F,2{2}", "{0},{1},S,2{2}", (1, 2, 1, 3, 2, 2, 1)),
        lab("Load,Hours,Status,Travel (mm)", "{0},{1},F,{2}", "{0},{1},S,{2}", [load / 50 for load in LOADS]),
        # a column, a row or a block for each load
        "300 MPa,250 MPa,200 MPa¶410,1600,7300¶630,2900,>10000¶,,>10000",
        "Hours at 300 V;Status;Hours at 250 V;Status;Hours at 200 V;Status¶410;F;1600;F;7300;F¶630;F;2900;F;10000;S¶"
        ";;;;10000;S",
        "Load (N),Unit 1,Unit 2,Unit 3¶300,410,630,¶250,1600,2900,¶200,7300,>10000,>10000",
        "Load,Cycles,,Load,Cycles¶300,410,,200,7300¶300,630,,200,10000+¶250,1600,,200,10000+¶250,2900,,,",
        "Load,300,300,250,250,200,200,200¶Cycles,410,630,1600,2900,7300,10000,10000¶Status,F,F,F,F,F,S,S",
        "No,Cycles,Status¶300 MPa,,¶1,410,F¶2,630,F¶250 MPa,,¶3,1600,F¶4,2900,F¶200 MPa,,¶5,7300,F¶6,10000,S¶7,10000,S",
        "Load,Cycles,Status¶300,410,F¶,630,F¶250,1600,F¶,2900,F¶200,7300,F¶,10000,S¶,10000,S",
        # counts side by side
        "Load,Hours,Failed,Suspended¶300,410,1,0¶300,630,1,0¶250,1600,1,0¶250,2900,1,0¶200,7300,1,0¶200,10000,0,2",
        "Load,Hours,Fail/SS¶300,410,1/2¶300,630,1/1¶250,1600,1/2¶250,2900,1/1¶200,7300,1/3¶200,10000,0/2",
    ],
)
def test_read_without_a_question(written, text):
    table = read_results(written(text))
    assert (specimens(table), table.warnings) == (RIGHT, [])


@pytest.mark.parametrize(
    ("encoding", "header", "failed", "survived"),
    [
        ("cp1251", "Нагрузка (кН);Циклы;Статус", "отказ", "без разрушения"),
        ("gbk", "应力 (MPa);循环次数;状态", "失效", "未失效"),
        ("cp932", "応力 (MPa);繰返し数;結果", "破断", "打ち切り"),
    ],
)
def test_other_code_pages_are_read_and_named(written, encoding, header, failed, survived):
    table = read_results(written(lab(header, "{0};{1};" + failed, "{0};{1};" + survived), encoding))
    assert specimens(table) == RIGHT
    assert list(table.columns.values()) == header.split(";")
    assert encoding in " ".join(table.description).casefold()


@pytest.mark.parametrize(
    ("text", "after"),
    [
        (lab("Load,Hours,Censor", "{0},{1},1", "{0},{1},0"), "the opposite"),
        (lab("Load,Hours,Status", "{0},{1},0", "{0},{1},1"), "the opposite"),
        (lab("Load,Hours,zensiert", "{0},{1},ja", "{0},{1},nein"), "the opposite"),
        (lab("Load,Hours", "{0},{1}", "{0},{1}"), "If they are run-outs"),
        (lab("Load,Hours,Stop reason", "{0},{1},travel limit", "{0},{1},counter"), "If so"),
        (lab("Load,Hours,Eind", "{0},{1},breuk", "{0},{1},doorloper"), "If so"),
        (lab("Load,Hours,Status,Valid", "{0},{1},F,yes", "{0},{1},S,yes") + "¶300,12,F,no", "so marked"),
        (lab("Load,Hours,Status,RH", "{0},{1},F,85", "{0},{1},S,85") + "¶300,912,F,60", "one value"),
        (lab("Load,Hours,Status,Frequency (Hz)", "{0},{1},F,10", "{0},{1},S,10") + "¶300,912,F,90", "one value"),
        (lab("Load,Hours,Status,R", "{0},{1},F,R=-1", "{0},{1},S,R=-1") + "¶300,912,F,R=0.1", "one value"),
        (lab("Load (N),Hours,Status,Humidity", "{0},{1},F,dry", "{0},{1},S,dry") + "¶300,912,F,85", "one value"),
        (lab("Load,Hours,Status,RH", "{0},{1},F,{2}", "{0},{1},S,{2}", (40, 55, 60, 38, 45, 50, 41)), "no effect"),
    ],
)
def test_the_advice_gives_the_right_reading(written, followed, text, after):
    assert specimens(followed(written(text), after)) == RIGHT


def test_failures_that_overshoot_the_stop_are_questioned(written, followed):
    text = "N,Load,cens¶410,300,1¶633,300,1¶1607,250,1¶2911,250,1¶10180,250,0¶10020,200,0¶10310,200,0"
    assert followed(written(text), "the opposite").data.failed.tolist() == [True] * 4 + [False] * 3


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Hours,Status¶24,left censored¶90,failed¶200,suspended", {}),
        ("Hours,Remark¶24,already cracked at first inspection¶90,cracked¶200,no crack", {}),
        ("Hours¶<24¶90¶>200", {}),
        ("Hours¶0-24¶90¶>200", {}),
        ("Hours,Status¶24,2¶90,1¶200,0", {"left_mark": "2"}),
        ("Hours,Status¶24,E¶90,F¶200,S", {"left_mark": "E"}),
    ],
)
def test_failures_found_at_the_first_look(written, text, options):
    table = read_results(written(text), results_options(options), needs_load=False)
    assert specimens(table) == [(0, 0, 24), (0, 90, 90), (0, 200, INF)]


@pytest.mark.parametrize(
    "text",
    [
        "Load,Readout (h),Sample size,Fails¶9,168,77,1¶9,500,76,2",
        "Load,Inspection time,Failures,Survivors¶9,168,1,76¶9,500,2,74",
        "Load,Failed between (h),Count¶9,0-168,1¶9,168-500,2¶9,>500,74",
    ],
)
def test_readouts(written, text):
    assert specimens(read_results(written(text))) == [(9, 0, 168), *[(9, 168, 500)] * 2, *[(9, 500, INF)] * 74]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Load,Hours,Entry age¶9,50,10¶9,70,0¶8,95,30", "no model of truncation"),
        ("Load,Hours,Left truncation¶9,50,10¶9,70,0¶8,95,30", "no model of truncation"),
        ("Load,Time,Unit¶9,30,h¶9,45,h¶8,12,days", "different units"),
        ("Load,Counter start,Counter end¶9,100,420¶9,420,1050¶8,1050,2650", "readings of a counter"),
        ("Load,Sample size,168 h,500 h¶9,77,1,3¶8,77,0,1", "each inspection has a column"),
        ("Load,Hours,% failed¶9,168,5¶9,500,15¶8,700,0", "needs the numbers"),
        ("Load,Hours,Failures¶9,168,1¶9,500,3¶8,700,2", "no column counts the others"),
        ("Load,Hours,Failure mode¶9,168,1¶9,500,2¶8,730,0", 'whether "0"'),
        ("SN,Load,Hours,Status¶1,9,168,OK¶2,9,168,OK¶1,9,500,Fail¶2,9,500,OK", "a log of readings"),
        ("Load,Hours,Condition¶9,41,85C/85%RH¶9,61,85C/85%RH¶9,160,85C/60%RH¶9,210,85C/60%RH", "a second load"),
        ("Load,Cycles¶9,410¶8,5000*", "write >5000"),
    ],
)
def test_what_would_be_misread_is_refused(written, text, cause):
    with pytest.raises(InputError, match=cause):
        read_results(written(text))


@pytest.mark.parametrize(
    ("column", "entries", "warning"),
    [
        ("Material", "ABABABA", "read as one product"),
        ("Remark", ["", "invalid, broke in the grip", *[""] * 5], "row 3 counted"),
        ("Mass (g)", (12.1, 14.5, 13.2, 11.0, 12.8, 13.9, 11.7), '"Mass (g)" varies'),
        ("Frequency (Hz)", (5, 5, 10, 10, 10, 10, 10), '"Frequency (Hz)" varies'),
        ("Specimen", "ABCDEFG", None),
        ("Ambient temp (C)", (19, 26, 22, 25, 20, 19, 24), '"Ambient temp (C)" varies'),
        ("Humidity in lab (%)", (41, 55, 38, 47, 52, 36, 44), '"Humidity in lab (%)" varies'),
        ("Resonance frequency (Hz)", (71, 88, 79, 84, 73, 90, 76), None),
    ],
)
def test_what_may_matter_gets_a_warning(written, column, entries, warning):
    text = lab(f"Load,Hours,Status,{column}", '{0},{1},F,"{2}"', '{0},{1},S,"{2}"', entries)
    table = read_results(written(text))
    assert specimens(table) == RIGHT
    assert [warning in each for each in table.warnings] == ([True] if warning else [])


def test_a_column_of_units_counts(written):
    table = read_results(written("Load,Time,Unit¶9,2,days¶8,5,days"), life_unit="h")
    assert table.data.lower.tolist() == [48, 120]


def test_a_stray_byte_in_utf_8_keeps_the_units(tmp_path):
    path = tmp_path / "mixed.csv"
    path.write_bytes("Temperature (°F),Hours,Operator\n185,410,Ann\n140,930,".encode() + "Jörg".encode("cp1252"))
    assert read_results(path).load_unit == "F"


@pytest.mark.parametrize("unit", ["start-stop cycles", "stop cycles"])
def test_a_stop_in_the_unit_is_no_planned_stop(written, unit):
    text = lab(f"Load,Stop,Life ({unit}),Status", "{0},at failure,{1},failed", "{0},at failure,{1},run-out")
    assert specimens(read_results(written(text), life_unit=unit)) == RIGHT
