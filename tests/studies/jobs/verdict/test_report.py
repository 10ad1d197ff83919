"""The test report that `verdict --out` writes, as a PDF and a page."""

import datetime
import hashlib
import html
import re

import pytest
from pypdf import PdfReader

from ptsopt.studies import verdict
from ptsopt.studies.version import version

NAME = "Gear <script>alert(1)</script> & co"


def texts(folder):
    """Of both documents, with all white space taken out."""
    page = re.sub(r"<style>.*?</style>|<[^>]+>", "", (folder / "verdict.html").read_text(encoding="utf-8"), flags=re.S)
    pdf = "".join(page.extract_text() for page in PdfReader(folder / "verdict.pdf").pages)
    return ["".join(text.split()) for text in (html.unescape(page), pdf)]


def test_both_documents_hold_all_that_a_customer_signs(lab):
    rows = lab.level(200, 9) + lab.level(100, 16, 6e4)
    plan = {"loads": [200, 100], "specimens": [10, 16], "runout": [float("inf"), 6e4]}
    files, days = (lab.study_file(lab.study(plan) | {"name": NAME}), lab.file(rows, digits=4)), {datetime.date.today()}
    record = verdict(*files, jobs=1, out=lab.folder / "out")
    result = record.to_dict()
    expected = [
        NAME,
        "90 % of parts must outlive",
        "16 at 100 MPa, stopped at 60,000 cycles",
        "9 specimens, not the planned 10",
        *(f"{float(f'{life:.4g}'):,g}" for _, life, _ in rows),
        f"{result['fitted']['slope']:.4g}",
        f"{result['verdict'].upper()}, by the bootstrap rule",
        result["reason"],
        *result["warnings"],
        "Weibull and follow the Wöhler law",
        f"ptsopt {version()}",
        *(hashlib.sha256(file.read_bytes()).hexdigest() for file in files),
        "Accepted by: name, date, signature",
    ]
    for text in texts(lab.folder / "out"):
        assert [words for words in expected if "".join(words.split()) not in text] == []
        assert any(day.isoformat() in text for day in {*days, datetime.date.today()})
    assert "<script" not in (lab.folder / "out" / "verdict.html").read_text(encoding="utf-8")
    first_page = PdfReader(lab.folder / "out" / "verdict.pdf").pages[0].extract_text()
    assert all(words in first_page for words in (result["verdict"].upper(), "signature", "SHA-256"))


@pytest.mark.parametrize(
    ("plan", "rows", "words"),
    [
        ({"specimens": [22], "failures_allowed": 0}, [(60, 500, None)] * 22, "22 specimens still running"),
        ({"stages": [[4], [4]]}, [(60, life * 1e5, True) for life in (4, 6, 8, 10)], "Run stage 2"),
    ],
)
def test_a_test_under_way_gets_an_interim_report(lab, plan, rows, words):
    record = verdict(lab.study({"loads": [60], **plan}, iterations=500), lab.file(rows), jobs=1, out=lab.folder / "out")
    assert record.passed is None
    for text in texts(lab.folder / "out"):
        assert all("".join(each.split()) in text for each in ("Interim test report", words))
