"""Only what is provably ptsopt's own is replaced, and a finished search outlives its files."""

import errno
import io
import json
import os
import tempfile
import tomllib
import tracemalloc

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

from ptsopt.studies import InputError, optimize, report
from ptsopt.studies.jobs.optimize.record import Result
from ptsopt.studies.jobs.report import record, workbook
from ptsopt.studies.jobs.report.stored import read_result
from ptsopt.studies.jobs.report.workbook import workbook_bytes

PLAN, OTHER_PLAN = "[plan]\nspecimens = [20]\n", "[plan]\nspecimens = [30]\n"


@pytest.fixture(autouse=True)
def only_the_workbook(monkeypatch):
    """The page, the PDF and the plots take most of the time."""
    monkeypatch.setattr(record, "report_files", lambda result, *_: {"plans.xlsx": workbook_bytes(result)})
    monkeypatch.setattr(record.Front, "_charts", lambda _: {})


@pytest.fixture
def small(sample):
    return sample | {"front": [scored for scored in sample["front"] if scored in sample["picks"].values()]}


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def rename_tab(book):
    book["Run sheet"]["G9"] = 81234
    book["Run sheet"].title = "Week 12"


def copy_tab(book):
    book.copy_worksheet(book["Run sheet"])["G9"] = 81234


def delete_stop(book):
    book["Run sheet"]["G9"] = 81234
    book["Run sheet"].delete_cols(6)


def change_a_load(book):
    book["Run sheet"]["B9"] = 123


def comment(book):
    book["Run sheet"]["A9"].comment = Comment("cracked at the keyway", "lab")


def colour(book):
    book["Front"]["A2"].fill = PatternFill("solid", start_color="FF0000")


@pytest.mark.parametrize("edit", [rename_tab, copy_tab, delete_stop, change_a_load, comment, colour])
def test_an_edited_workbook_is_kept_with_its_plan(small, tmp_path, edit):
    Result(small, PLAN, None).write(tmp_path)
    book = openpyxl.load_workbook(tmp_path / "plans.xlsx")
    edit(book)
    book.save(tmp_path / "plans.xlsx")
    before, result = files(tmp_path), Result(small, OTHER_PLAN, None)
    result.write(tmp_path)
    after = files(tmp_path)
    assert after["plans-kept-1.xlsx"] == before["plans.xlsx"] != after["plans.xlsx"]
    assert after["recommended-kept-1.toml"] == before["recommended.toml"] != after["recommended.toml"]
    assert all(str(tmp_path / name) in " ".join(result.warnings) for name in after if "kept" in name)


def test_report_names_what_it_keeps_and_never_replaces_a_kept_file(small, tmp_path, ptsopt):
    Result(small, PLAN, None).write(tmp_path)
    for number in (1, 2):
        (tmp_path / "plans.xlsx").write_text(f"encrypted {number}")
        status, _, errors = ptsopt("report", tmp_path)
        assert status == 0 and f"plans-kept-{number}.xlsx" in errors
    assert [content for name, content in sorted(files(tmp_path).items()) if "kept" in name] == [
        b"encrypted 1",
        b"encrypted 2",
    ]


def test_untouched_files_are_replaced_without_a_word(small, tmp_path):
    Result(small, PLAN, None).write(tmp_path)
    (tmp_path / "result.json").unlink()
    study = tmp_path / "recommended.toml"
    study.write_bytes(study.read_bytes().replace(b"\n", b"\r\n"))
    result = Result(small, OTHER_PLAN, None)
    result.write(tmp_path)
    assert sorted(files(tmp_path)) == ["plans.xlsx", "recommended.toml", "result.json"]
    assert tomllib.loads(study.read_text()) == tomllib.loads(OTHER_PLAN)
    assert result.warnings == small["warnings"]


@pytest.mark.parametrize("recommended", [OTHER_PLAN, None])
@pytest.mark.parametrize("edit", [lambda text: text.replace("[20]", "[21]"), lambda text: text + "# agreed\n"])
def test_an_edited_recommendation_is_kept(small, tmp_path, recommended, edit):
    Result(small, PLAN, None).write(tmp_path)
    edited = edit((tmp_path / "recommended.toml").read_text())
    (tmp_path / "recommended.toml").write_text(edited)
    Result(small, recommended, None).write(tmp_path)
    assert (tmp_path / "recommended-kept-1.toml").read_text() == edited
    assert (tmp_path / "recommended.toml").exists() == bool(recommended)


def test_a_workbook_without_a_seal_is_kept(small, tmp_path, monkeypatch):
    with monkeypatch.context() as first_release:
        first_release.setattr(workbook, "_sealed", lambda book: book.save(tmp_path / "plans.xlsx"))
        workbook_bytes(small)
    (tmp_path / "recommended.toml").write_text(PLAN)
    Result(small, PLAN, None).write(tmp_path)
    assert [name for name in files(tmp_path) if "kept" in name] == ["plans-kept-1.xlsx"]


def test_a_run_sheet_that_is_filled_in_during_the_search_costs_neither(small, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(small)))
    book["Run sheet"]["G9"] = 81234

    def progress(stage, done, total):
        if stage == "Writing the files":
            book.save(tmp_path / "plans.xlsx")

    Result(small, PLAN, None).delivered(tmp_path, progress)
    assert openpyxl.load_workbook(tmp_path / "plans-kept-1.xlsx")["Run sheet"]["G9"].value == 81234
    assert read_result(tmp_path / "result.json") == small


def test_a_study_made_from_a_recommendation_has_one_seal(tmp_path):
    quick = {"trials": 10, "iterations": 200, "jobs": 1, "out": tmp_path}
    optimize(example="battery", **quick)
    optimize(tmp_path / "recommended.toml", seed=2, **quick)
    assert (tmp_path / "recommended.toml").read_text(encoding="utf-8").count("checksum") == 1
    assert len(files(tmp_path)) == 3


def test_a_workbook_needs_no_temporary_folder(small, tmp_path, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
        content = workbook_bytes(small)
    assert openpyxl.load_workbook(io.BytesIO(content))["Run sheet"]["A4"].value == 1


def test_a_search_is_printed_and_saved_when_its_files_cannot_be_made(ptsopt, tmp_path, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(record, "report_files", lambda *_: 1 / 0)
        status, text, errors = ptsopt(
            "optimize --example battery --trials 10 --iterations 200 --jobs 1 --json --out", tmp_path / "out"
        )
    (saved,) = tmp_path.glob("out-unsaved-*")
    assert status == 3 and "ZeroDivisionError" in errors and str(saved) in errors
    assert json.loads(text) == read_result(saved / "result.json")
    assert files(tmp_path / "out") == {}
    assert report(saved).files == (saved / "plans.xlsx",)


def test_with_every_disk_full_the_error_carries_the_result(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with monkeypatch.context() as broken, pytest.raises(InputError, match=r"No space left.*--out\.$") as raised:
        broken.setattr(os, "fsync", full)
        optimize(example="battery", trials=10, iterations=200, jobs=1, out=tmp_path / "out")
    assert list(tmp_path.rglob("*")) == [tmp_path / "out"]
    raised.value.record.write(tmp_path / "out")
    assert read_result(tmp_path / "out" / "result.json") == raised.value.record.to_dict()


def test_a_report_is_not_put_beside_a_result_that_came_meanwhile(small, tmp_path, monkeypatch):
    def overtaken(result, *_):
        (tmp_path / "result.json").write_text(json.dumps(small | {"seed": 99}))
        return {"plans.xlsx": b"of the earlier result"}

    (tmp_path / "result.json").write_text(json.dumps(small))
    monkeypatch.setattr(record, "report_files", overtaken)
    with pytest.raises(InputError, match="another run has replaced it"):
        report(tmp_path)
    assert list(files(tmp_path)) == ["result.json"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: {"front": [{}] * 600_000}, "limit of 1,000,000 values"),
        (lambda: {"front": [{}] * 30_000}, r"front\[0\].plan is missing"),
        (lambda: {"details": dict.fromkeys(map(str, range(30_000)), 0)}, "more than 100 entries"),
    ],
)
def test_a_large_malformed_result_is_refused_in_little_memory(small, tmp_path, monkeypatch, change, message):
    monkeypatch.setattr("ptsopt.studies.jobs.report.stored.read_text", lambda _: text)
    text = json.dumps(small | change())
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_result(tmp_path / "result.json")
        assert tracemalloc.get_traced_memory()[1] < 20e6  # a message for each entry takes over 50 MB
    finally:
        tracemalloc.stop()


def test_the_longest_spectrum_is_within_the_limit(result_of, tmp_path):
    result = result_of("long")
    spectrum = result["model"]["spectrum"]
    result["study"]["requirement"]["spectrum"] = list(zip(spectrum["loads"], spectrum["amounts"], strict=True))
    (tmp_path / "result.json").write_text(json.dumps(result))
    assert len(read_result(tmp_path / "result.json")["study"]["requirement"]["spectrum"]) == 100_000
