import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from ptsopt.studies import InputError
from ptsopt.studies.jobs.sweep import journal, processes
from ptsopt.studies.jobs.sweep.job import sweep
from support import changed

pytestmark = pytest.mark.usefixtures("no_figures")

SLOPES = '"life.slope" = [4, 5, 6]'
MANY = 'samples = 60\n"life.slope" = { low = 4, high = 6 }'


def test_a_cut_last_line_costs_only_its_own_scenario(study_file, tmp_path):
    path, saved = study_file(SLOPES), tmp_path / journal.NAME
    whole = sweep(path, out=tmp_path, jobs=1).to_dict()
    saved.write_bytes(saved.read_bytes()[:-40])
    again = sweep(path, out=tmp_path, jobs=1)
    assert (again.resumed, again.to_dict()) == (2, whole)
    assert sweep(path, out=tmp_path, jobs=1).resumed == 3


def test_progress_in_format_1_is_read_by_any_version(study_file, tmp_path, monkeypatch):
    """The sample holds scenarios 3 and 1, and half a line of the second."""
    shutil.copy(Path(__file__).with_name("progress_format_1.jsonl"), tmp_path / journal.NAME)
    lines = (tmp_path / journal.NAME).read_text().splitlines()
    monkeypatch.setattr(journal, "version", lambda: "7.0.0")
    result = sweep(study_file(SLOPES), out=tmp_path, jobs=1)
    assert result.resumed == 2 and result.to_frame()["status"].tolist() == ["scored"] * 3
    assert result.to_frame()["p_ts"][2] == json.loads(lines[1])["score"]["p_ts"]["bootstrap"]


@pytest.mark.parametrize(
    ("change", "named"),
    [((SLOPES, "shape = 2.5", "shape = 3"), "life.shape"), (('"life.slope" = [4, 5, 7]',), r"\[sweep\]")],
)
def test_a_changed_study_is_refused_until_it_is_restarted(study_file, tmp_path, change, named):
    out = tmp_path / "out"
    sweep(study_file(SLOPES), out=out, jobs=1)
    before = {file: file.read_bytes() for file in out.iterdir()}
    with pytest.raises(InputError, match=f"has changed .* in {named}. Start anew with --restart"):
        sweep(study_file(*change), out=out, jobs=1)
    assert {file: file.read_bytes() for file in out.iterdir()} == before
    assert sweep(study_file(*change), out=out, jobs=1, restart=True).resumed == 0
    assert (out / "sweep.csv").read_bytes() != before[out / "sweep.csv"]


def test_comments_and_spelling_are_no_change(study_file, tmp_path):
    sweep(study_file(SLOPES), out=tmp_path, jobs=1)
    respelt = study_file("life.slope = [4, 5, 6]  # k", "confidence = 0.9", 'confidence = "90%"')
    assert sweep(respelt, out=tmp_path, jobs=1).resumed == 3


@pytest.mark.parametrize(
    ("header", "told"),
    [
        ('{"format": 2}', "in format 2"),
        ("my notes", "not the saved progress"),
        ('{"format": 1, "version": "0.0.1", "study": {}}', "the study has changed"),
    ],
)
def test_foreign_progress_is_refused(study_file, tmp_path, header, told):
    (tmp_path / journal.NAME).write_text(header + "\n")
    with pytest.raises(InputError, match=told):
        sweep(study_file(SLOPES), out=tmp_path, jobs=1)


def test_a_killed_script_without_a_guard_leaves_no_worker_and_goes_on(study_file, tmp_path, start, wait_until):
    psutil = pytest.importorskip("psutil")
    path, script, saved = study_file(MANY), tmp_path / "script.py", tmp_path / journal.NAME
    script.write_text(
        "import time\nfrom ptsopt.studies import sweep\n"
        "sweep('study.toml', out='.', jobs=2, progress=lambda stage, done, total: time.sleep(600 * (done == 5)))\n"
    )
    parent = start(script, cwd=tmp_path)
    wait_until(lambda: saved.exists() and saved.read_bytes().count(b"\n") == 6)
    workers = psutil.Process(parent.pid).children(recursive=True)
    assert len(workers) >= 2 and workers[-1].environ()["OPENBLAS_NUM_THREADS"] == "1"
    parent.kill()

    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(lambda: all(map(ended, workers)))
    again = sweep(path, out=tmp_path, jobs=1)
    assert (again.resumed, again.to_dict()) == (5, sweep(path, jobs=1).to_dict())


def test_two_cores_give_the_results_of_one_even_if_a_worker_dies(study_file, tmp_path, monkeypatch):
    from ptsopt.objectives.parallel import interpreter

    started, real = [], interpreter.subprocess.Popen
    monkeypatch.setattr(interpreter.subprocess, "Popen", lambda *a, **k: started.append(real(*a, **k)) or started[-1])
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry not in ("", os.curdir)])
    (tmp_path / "queue.py").write_text("raise SystemExit('a file of the user was imported')")
    monkeypatch.chdir(tmp_path)
    path = study_file(MANY)
    result = sweep(path, jobs=2, progress=lambda stage, done, total: done == 5 and started[0].kill())
    assert result.to_dict() == sweep(path, jobs=1).to_dict()
    assert len(started) == 3 and all(process.poll() is not None for process in started)


def test_a_worker_that_cannot_start_is_explained(study_file, monkeypatch):
    monkeypatch.setattr("ptsopt.objectives.parallel.interpreter._START", "import absent_module")
    with pytest.raises(InputError, match=r"absent_module.*--jobs 1"):
        sweep(study_file(SLOPES), jobs=2)


def test_a_worker_that_never_answers_is_given_up(study_file, tmp_path, monkeypatch, ptsopt):
    monkeypatch.setattr("ptsopt.objectives.parallel.interpreter._START", "import time; time.sleep(600)")
    monkeypatch.setattr("ptsopt.objectives.parallel.interpreter.START_SECONDS", 0.1)
    status, _, errors = ptsopt("sweep --jobs 2 --out", tmp_path, study_file(SLOPES))
    assert status == 3 and "did not answer within" in errors and "--jobs 1" in errors


@pytest.mark.parametrize(("machine", "started"), [(1, (2, 1)), (4, (4, 1)), (256, (32, 2))])
def test_processes_are_capped_whatever_jobs_says(study_file, monkeypatch, machine, started):
    monkeypatch.setattr(processes, "all_cores", lambda: machine)
    monkeypatch.setattr(processes, "_on_processes", lambda _, *counts: sys.exit(counts))
    with pytest.raises(SystemExit) as stop:
        sweep(study_file(MANY), jobs=5000)
    assert stop.value.code == started


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"cost"', b'"c0st"'),
        (b'"score"', b'"sc0re"'),
        (b'"scored"', b'"sc0red"'),
        (b'"warnings":[', b'"warnings":[7,'),
    ],
)
def test_a_damaged_line_costs_only_its_own_scenario(study_file, tmp_path, old, new):
    path, saved = study_file(SLOPES), tmp_path / journal.NAME
    whole = sweep(path, out=tmp_path, jobs=1).to_dict()
    header, _, lines = saved.read_bytes().partition(b"\n")
    saved.write_bytes(header + b"\n" + lines.replace(old, new, 1))
    again = sweep(path, out=tmp_path, jobs=1)
    assert (again.resumed, again.to_dict()) == (2, whole)


def test_searches_of_every_outcome_are_taken_up_again(tmp_path):
    study = changed("battery", plan=None, search={"trials": 10, "iterations": 200}, budget={"cost": 1e9})
    study["sweep"] = {"requirement.safety_distance": [-0.1, 0.02, 0.3], "budget.cost": [-1, 1, 1e6]}
    statuses = {scenario["status"] for scenario in sweep(study, out=tmp_path, jobs=1)}
    assert statuses == {"invalid", "no_margin", "no_plan", "target_out_of_reach", "target_reached"}
    assert sweep(study, out=tmp_path, jobs=1).resumed == 9


def test_a_second_sweep_into_a_folder_is_refused_while_the_first_runs(study_file, tmp_path):
    path, refused = study_file(SLOPES), []

    def second(stage, done, total):
        with pytest.raises(InputError, match="another run"):
            sweep(path, out=tmp_path, jobs=1, restart=True)
        refused.append(stage)

    sweep(path, out=tmp_path, jobs=1, progress=second)
    assert refused[-1] == "Writing the files"
    assert sweep(path, out=tmp_path, jobs=1).resumed == 3


@pytest.mark.skipif(sys.platform == "win32", reason="there it ends a process at once")
def test_sigterm_leaves_only_the_saved_progress(study_file, tmp_path, start, wait_until):
    out, path = tmp_path / "out", study_file(MANY.replace("60", "6000"))
    process = start("-m", "ptsopt.studies", "sweep", path, "--jobs", 1, "--out", out)
    wait_until((out / journal.NAME).exists)
    process.terminate()
    assert process.wait() == 143
    assert [file.name for file in out.iterdir()] == [journal.NAME]
