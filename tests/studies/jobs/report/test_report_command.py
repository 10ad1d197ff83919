"""ptsopt report, and what it says to a file that is no result."""

import contextlib
import json
import subprocess
import sys
from unittest import mock

import openpyxl
import pytest
from typer.testing import CliRunner

from ptsopt.objectives.parallel.interpreter import Interpreter
from ptsopt.objectives.parallel.pool import Pool
from ptsopt.studies import InputError
from ptsopt.studies.cli.app import app
from ptsopt.studies.jobs.optimize.record import Result
from ptsopt.studies.jobs.optimize.result_json import FORMAT
from ptsopt.studies.jobs.report.bundle import REPORT_FILES, report_files, warm
from ptsopt.studies.jobs.report.job import report
from ptsopt.studies.jobs.report.lab_entries import check_not_filled_in
from ptsopt.studies.jobs.report.stored import NEWEST_FORMAT, checked
from ptsopt.studies.jobs.report.workbook import workbook_bytes
from support import run_ptsopt

DELETED = object()


def test_a_result_of_format_1_opens(sample_file, tmp_path):
    ran = CliRunner().invoke(app, ["report", str(sample_file), "--out", str(tmp_path), "--json"])
    assert json.loads(ran.stdout) == {"status": "target_reached", "files": [str(tmp_path / n) for n in REPORT_FILES]}
    starts = {"pareto.png": b"\x89PNG", "report.pdf": b"%PDF", "plans.xlsx": b"PK", "report.html": b"<!DOCTYPE html>"}
    assert all((tmp_path / name).read_bytes().startswith(start) for name, start in starts.items())


def test_what_optimize_writes_can_be_read(any_result):
    assert FORMAT == NEWEST_FORMAT
    assert checked(any_result, "result.json") is any_result


@pytest.mark.parametrize("kind", ["success_run", "no_plan"])
def test_redrawing_gives_the_files_of_the_search(result_of, kind, tmp_path):
    Result(result_of(kind), None, None).write(tmp_path)
    names = [name for name in REPORT_FILES if name != "plans.xlsx"]  # a workbook holds the time of its making
    written = {name: (tmp_path / name).read_bytes() for name in names}
    for name in REPORT_FILES:
        (tmp_path / name).unlink()
    assert [path.name for path in report(tmp_path).files] == list(REPORT_FILES)
    assert [name for name in names if (tmp_path / name).read_bytes() != written[name]] == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b'name = "Gear"', "not a result"),
        (b"[1, 2]", "not a result"),
        (b'{"plan": {}}', 'no "format"'),
        (b'{"format": 1, "front": [{"pl', "cut off"),
        (b'{"format": 1,}', "not valid JSON"),
        (b'{"format": 2}', "newer ptsopt.*Upgrade"),
        (b'{"format": "1"}', "whole number"),
        (b'{"a":' * 100_000, "not a result"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\x81", "not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_result(content, message, tmp_path):
    (tmp_path / "some.json").write_bytes(content)
    with pytest.raises(InputError, match=f"some.json.*{message}"):
        report(tmp_path / "some.json", tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        (["front"], DELETED, "front is missing"),
        (["front", 2, "cost", "upper"], "12", r'front\[2\].cost.upper = "12": must be a valid number'),
        (["front", 0, "p_ts", "bootstrap"], float("nan"), r"front\[0\].p_ts.bootstrap = NaN"),
        (["front", 0, "plan", "loads"], [1], "differ in length"),
        (["front", 0, "plan", "loads", 0], {"load": "hot"}, r'loads\[0\].load = "hot": must be a valid number'),
        (["study", "name"], None, "study.name = null"),
        (["study", "life", "law"], "eyring", "must be one of woehler"),
        (["picks", "cheapest", "iterations"], 7, "picks.cheapest is not on the front"),
        (["details", "best"], DELETED, "details.best is missing"),
        (["details", "cheapest", "schedule", 0], DELETED, "not that of its plan"),
        (["model", "b0"], 1e300, "cannot be drawn"),
    ],
)
def test_a_damaged_result_names_the_field(sample, place, value, message, tmp_path):
    holder = sample
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = value
    if value is DELETED:
        del holder[place[-1]]
    (tmp_path / "result.json").write_text(json.dumps(sample))
    with pytest.raises(InputError, match=message):
        report(tmp_path / "result.json")
    assert [path.name for path in tmp_path.iterdir()] == ["result.json"]


def test_a_filled_run_sheet_is_not_written_over(sample, tmp_path):
    path = tmp_path / "plans.xlsx"
    for harmless in (b"no workbook", workbook_bytes(sample)):
        path.write_bytes(harmless)
        check_not_filled_in(tmp_path)
    book = openpyxl.load_workbook(path)
    book["Run sheet"]["G9"] = 81234
    book.save(path)
    with pytest.raises(InputError, match="holds test results"):
        report(sample, tmp_path)
    assert openpyxl.load_workbook(path)["Run sheet"]["G9"].value == 81234


def test_bad_input_is_status_2_without_a_traceback(sample_file, tmp_path):
    (tmp_path / "result.json").write_bytes(sample_file.read_bytes()[:5000])
    ran = run_ptsopt("report", "result.json", cwd=tmp_path)
    assert (ran.returncode, ran.stdout) == (2, "")
    assert ran.stderr.startswith("Error: result.json, line 1: this file is cut off.")


def test_other_processes_draw_the_same_files(result_of, tmp_path):
    result, pool, interpreter = Result(result_of("success_run"), None, None), Pool(), Interpreter()
    here = report_files(result.to_dict())
    with contextlib.closing(interpreter), mock.patch.object(interpreter, "call", wraps=interpreter.call) as call:
        interpreter.call(warm)
        pool.welcome(interpreter)
        with result.drawn_in(pool, 2):
            result.write(tmp_path)
    assert call.call_count > 3
    assert [name for name in here if (tmp_path / name).read_bytes() != here[name] and name != "plans.xlsx"] == []


def test_the_bundle_is_light_to_import():
    heavy = "{'matplotlib', 'jinja2', 'openpyxl', 'pandas', 'numpy'}"
    code = f"import sys, ptsopt.studies.jobs.report.bundle; print(sorted({heavy} & set(sys.modules)))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == "[]"
    )
