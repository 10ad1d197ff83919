"""Spectra: per level or cumulative, absolute or relative, in amplitudes or ranges."""

import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import SpectrumOptions
from ptsopt.studies.reading.tables.spectra import read_spectrum

LEVELS = {120: 1100, 90: 9000, 60: 90000}


@pytest.fixture
def read(tmp_path):
    def reader(text, **options):
        path = tmp_path / "field.csv"
        path.write_text(text.replace("¶", "\n"), encoding="utf-8")
        return read_spectrum(path, SpectrumOptions(**options), load_unit="MPa", life_unit="cycles", study_key="field")

    return reader


def levels(table):
    return dict(zip(table.loads.round(9).tolist(), table.amounts.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "load,amount¶120,1100¶90,9000¶60,90000¶30,0",
        "Stufe;Amplitude [N/mm²];Häufigkeit¶1;120,0;1.100¶2;90,0;9.000¶3;60,0;90.000¶Summe;;100.100",
        "Stress (MPa),kilocycles¶120,1.1¶90,9¶60,90¶,100.1",
        "load,cycles,cumulative cycles,share (%)¶120,1100,1100,1¶90,9000,10100,9¶60,90000,100100,90",
        "Amplitude;Summenhäufigkeit¶60;100100¶120;1100¶90;10100",
        "load,cumulative¶60,90000¶90,99000¶120,100100",
        "S n¶120 1.1e3¶90 9e3¶60 9e4",
    ],
)
def test_spellings(read, text):
    assert levels(read(text)) == LEVELS


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("Stress range,cycles¶240,1100¶180,9000¶120,90000", "field.ranges = true", {"ranges": True}),
        ("Schwingbreite,Zyklen¶120,1100¶90,9000¶60,90000", "field.ranges = false", {"ranges": False}),
        ("Sa/Sa_max,cycles¶1,1100¶0.75,9000¶0.5,90000", "field.peak_load", {"peak_load": 120}),
        ("Load (%),cycles¶100,1100¶75,9000¶50,90000", "field.peak_load", {"peak_load": 120}),
        ("load,cycles¶100%,1100¶75%,9000¶50%,90000", "field.peak_load", {"peak_load": 120}),
        ("load,cycles per year¶120,110¶90,900¶60,9000", "field.total", {"total": 100100}),
        ("load,Share¶120,11¶90,90¶60,900", "field.total", {"total": 100100}),
        ("Cumulative spectrum¶load,cycles¶120,1100¶90,10100¶60,100100", "field.cumulative", {"cumulative": True}),
        ("120,1100¶90,9000¶60,90000", "no header.*field.load_column", {"load_column": 1}),
        ("load,hours¶120,1100¶90,9000¶60,90000", "field.ignore_header_units", {"ignore_header_units": True}),
    ],
)
def test_what_is_ambiguous_names_the_key_that_settles_it(read, text, message, options):
    with pytest.raises(InputError, match=message):
        read(text)
    assert levels(read(text, **options)) == pytest.approx(LEVELS)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("load,cycles¶120,-1¶90,5", {}, "row 2.*0 or more"),
        ("load,cycles¶120,1¶90,¶60,7", {}, 'row 3: "cycles" is empty'),
        ("load,cycles¶120,1¶90,5¶idle,7", {}, 'row 4: "idle"'),
        ("load,cycles¶120,0¶90,0", {}, "every amount"),
        ("load,cycles¶120,10¶90,50¶60,20", {"cumulative": True}, "row 4.*cannot be less"),
        ("load,cycles¶120,10¶90,50", {"peak_load": 200}, "does not hold shares"),
    ],
)
def test_faults(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_amounts_that_look_cumulative_get_a_warning(read):
    assert "field.cumulative" in read("load,cycles¶10,937¶20,937¶30,511¶40,87¶50,12¶60,2").warnings[0]


def test_the_limit_of_rows(read):
    text = "load,cycles¶" + "".join(f"{50 + row / 1000:.4f},2¶" for row in range(100_000))
    assert read(text).amounts.sum() == 200_000
    for extra in (1, 5000):
        with pytest.raises(InputError, match="limit of 100,000 rows"):
            read(text + "1,1¶" * extra)
