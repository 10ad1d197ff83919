"""Random tables in random spellings are read back as written, or ask for the decimal mark."""

import csv
import io
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import ResultsOptions, SpectrumOptions
from ptsopt.studies.reading.tables.results import read_results
from ptsopt.studies.reading.tables.spectra import read_spectrum

LOADS = ("load", "Stress (MPa)", "Temperature [°C]", "Prüfkraft in kN", "voltage_kV", "Spannungsamplitude")
LIVES = ("time", "Time (h)", "Cycles to failure", "Lebensdauer", "Lastwechsel", "hours")
MARKS = (
    ("failed", "1", "0"),
    ("event", "TRUE", "FALSE"),
    ("status", "1", "0"),
    ("censor", "0", "1"),
    ("Censored", "no", "yes"),
    ("State F/S", "F", "S"),
    ("Result", "Failed", "run-out"),
    ("Kommentar", "Bruch", "Durchläufer"),
)
amounts = st.builds(lambda digits, places: digits / 10**places, st.integers(1, 99_999_999), st.integers(0, 3))
loads = st.builds(lambda digits, places: digits / 10**places, st.integers(1, 2500), st.integers(0, 3))


@st.composite
def spelled(draw, header, rows):
    """The bytes of a file that holds the table, and its decimal mark."""
    separator = draw(st.sampled_from([",", ";", "\t", "  ", "xlsx"]))
    decimal = draw(st.sampled_from(".,"))
    group = draw(st.sampled_from(["", "\xa0", "'", "." if decimal == "," else ","]))
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    if draw(st.booleans()):
        header, rows = [*header, "ID"], [[*row, f"A{index}"] for index, row in enumerate(rows)]
    order = draw(st.permutations(range(len(header))))
    lines = [[line[index] for index in order] for line in ([case(name) for name in header], *rows)]
    if draw(st.booleans()):
        lines.insert(draw(st.integers(1, len(lines))), [])
    if draw(st.booleans()):
        lines = [["Endurance test 12, spring 2024"], [], *lines]
    if draw(st.booleans()):
        lines.append(["Total", *[len(rows)] * (len(header) - 1)])
    if separator == "xlsx":
        book, content = openpyxl.Workbook(), io.BytesIO()
        for line in lines:
            book.active.append(line)
        book.save(content)
        return content.getvalue(), decimal

    def text(cell):
        digits = cell if isinstance(cell, str) else f"{cell:,.3f}".rstrip("0").rstrip(".")
        return digits if isinstance(cell, str) else digits.translate({ord(","): group, ord("."): decimal})

    lines = [[text(cell) for cell in line] for line in lines]
    content, end = io.StringIO(), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    if separator == "  ":
        content.write(end.join(separator.join(line) for line in lines))
    else:
        quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
        csv.writer(content, delimiter=separator, lineterminator=end, quoting=quoting).writerows(lines)
    return content.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))), decimal


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table"


def read_back(reader, options, path, decimal, **marks):
    """Random lives may look as if their marks were swapped. Then the marks are confirmed."""
    given = {}
    for _ in range(2):
        try:
            return reader(path, options(**given))
        except InputError as error:
            assert "Name the decimal mark" in str(error) or (marks and "--failed-mark" in str(error))
            given |= {"decimal": decimal} if "Name the decimal mark" in str(error) else marks
    return reader(path, options(**given))


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(st.lists(st.tuples(loads, amounts, st.booleans(), st.integers(1, 40)), min_size=2, max_size=8), st.data())
def test_results(path, rows, data):
    status, failed, survived = data.draw(st.sampled_from(MARKS))
    header = [data.draw(st.sampled_from(LOADS)), data.draw(st.sampled_from(LIVES)), status, "count"]
    cells = [[load, life, failed if broke else survived, count] for load, life, broke, count in rows]
    content, decimal = data.draw(spelled(header, cells))
    path.write_bytes(content)
    found = read_back(read_results, ResultsOptions, path, decimal, failed_mark=failed, runout_mark=survived).data
    expected = [(load, life, life if broke else math.inf, count) for load, life, broke, count in rows]
    assert list(zip(found.loads, found.lower, found.upper, found.counts, strict=True)) == expected


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(st.lists(st.tuples(loads, amounts), min_size=1, max_size=8), st.data())
def test_spectra(path, rows, data):
    header = [
        data.draw(st.sampled_from(LOADS)),
        data.draw(st.sampled_from(["amount", "Cycles", "Häufigkeit", "hours"])),
    ]
    content, decimal = data.draw(spelled(header, [list(row) for row in rows]))
    path.write_bytes(content)
    found = read_back(read_spectrum, SpectrumOptions, path, decimal)
    assert list(zip(found.loads, found.amounts, strict=True)) == rows


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    st.lists(
        st.sampled_from([*'\n\n\n,,,;\t "#.->%(', "load", "time", "status", "from", "to", "F", "S", "0", "1", "250"])
    )
)
def test_any_text_gives_a_table_or_a_message(path, pieces):
    for start in ("", "load,time,status\n1,2,F\n"):
        path.write_text(start + "".join(pieces), encoding="utf-8")
        for reader in (read_results, read_spectrum):
            try:
                assert reader(path).description
            except InputError as error:
                assert str(error).startswith(str(path))
