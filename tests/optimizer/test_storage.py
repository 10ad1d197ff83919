"""Searches that are stored, killed and resumed."""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import optuna
import pytest
from optuna.storages.journal import JournalFileBackend

from ptsopt.studies import InputError, load_study, optimize
from ptsopt.studies.jobs.optimize.storage import stored_search
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import changed

SAMPLES = Path(__file__).parent / "stored"
QUICK = {"example": "battery", "iterations": 2048}


def trials(result):
    return [(trial.params, trial.values) for trial in result.optuna_study.trials]


def test_a_killed_search_goes_on_as_if_it_had_not_been(tmp_path):
    journal = tmp_path / "search.log"
    command = [
        sys.executable,
        "-m",
        "ptsopt.studies",
        "optimize",
        "--example",
        "battery",
        "--trials",
        "100000",
        "--storage",
        journal,
    ]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as search:
        try:
            while search.poll() is None and (not journal.exists() or journal.read_bytes().count(b"\n") < 125):
                time.sleep(0.002)
        finally:
            search.kill()
    before = journal.read_bytes()[:-20]  # as if the kill had come in the middle of a line, with the lock held
    journal.write_bytes(before)
    (tmp_path / "search.log.lock").touch()
    count = before.count(b"\n") + 150

    resumed, whole = optimize(**QUICK, trials=count, storage=journal), optimize(**QUICK, trials=count)
    assert journal.read_bytes().startswith(before[: before.rfind(b"\n")])
    assert trials(resumed) == trials(whole)
    assert resumed.to_dict() == whole.to_dict()
    opened = optuna.load_study(
        study_name=None, storage=optuna.storages.JournalStorage(JournalFileBackend(str(journal)))
    )
    assert len(opened.trials) == count


def test_a_database_is_extended_and_refuses_a_changed_study(tmp_path):
    url = f"sqlite:///{(tmp_path / 'search.db').as_posix()}"
    optimize(**QUICK, trials=30, storage=url)
    renamed = optimize(changed("battery", name="Another title"), iterations=1024, trials=60, storage=url)
    assert trials(renamed) == trials(optimize(**QUICK, trials=60))
    with pytest.raises(InputError, match=r"changed since then: life\.shape\."):
        optimize(changed("battery", life__shape=9), trials=70, storage=url)
    assert len(optuna.load_study(study_name=None, storage=url).trials) == 60


@pytest.mark.parametrize("name", ["notes.txt", "notes.db"])
def test_another_file_is_left_alone(tmp_path, name):
    (tmp_path / name).write_text("my notes, " * 200)
    with pytest.raises(InputError, match="--storage"):
        optimize(**QUICK, storage=tmp_path / name)
    assert (tmp_path / name).read_text() == "my notes, " * 200


def test_a_search_stored_in_format_1_goes_on(tmp_path):
    journal = Path(shutil.copy(SAMPLES / "format_1.log", tmp_path))
    result = optimize(SAMPLES / "format_1.toml", trials=60, iterations=2048, storage=journal)
    assert journal.read_bytes().startswith((SAMPLES / "format_1.log").read_bytes())
    assert len(result.optuna_study.trials) == 60
    assert result.status == "target_reached"


def named(name):
    return resolve(load(load_study(SAMPLES / "format_1.toml") | {"name": name}))


def stored_title(storage):
    with stored_search(storage, named("first")) as study:
        return study.user_attrs["ptsopt"]["name"]


@pytest.mark.parametrize("scheme", ["", "sqlite:///"])
@pytest.mark.parametrize("name", ["90%25 {a}.db", "what?.db"][: 1 if sys.platform == "win32" else 2])
def test_a_database_is_the_file_that_was_named(tmp_path, scheme, name):
    assert stored_title(f"{scheme}{(tmp_path / name).as_posix()}") == "first"
    assert [(path.name, path.read_bytes()[:6]) for path in tmp_path.iterdir()] == [(name, b"SQLite")]


def test_an_encoded_url_still_finds_its_database(tmp_path):
    stored_title(tmp_path / "my search.db")
    with stored_search(f"sqlite:///{tmp_path.as_posix()}/my%20search.db", named("second")) as study:
        assert study.user_attrs["ptsopt"]["name"] == "first"


@pytest.mark.parametrize("damage", [b"\0\0\0", b"[1]", b"{}", b"\xff\xfe", b'{"op_code":4,"wor'])
def test_a_damaged_line_is_named_and_the_remedy_works(tmp_path, damage):
    lines, journal = (SAMPLES / "format_1.log").read_bytes().splitlines(keepends=True), tmp_path / "search.log"
    journal.write_bytes(content := b"".join([*lines[:5], damage + b"\n", *lines[6:]]))
    with pytest.raises(InputError, match=r"search\.log, line 6: this line is damaged"):
        stored_title(journal)
    assert journal.read_bytes() == content

    journal.write_bytes(b"".join([*lines[:5], damage + b"\n"]))  # as the last line, it goes without asking
    with stored_search(journal, named("")) as study:
        assert len(study.trials) == 3
    assert journal.read_bytes().startswith(b"".join(lines[:5])) and damage + b"\n" not in journal.read_bytes()[-30:]


@pytest.mark.parametrize("change", [{"op_code": 99}, {"distributions": 1}, {"study_id": []}, {"state": "x"}])
def test_a_line_that_optuna_cannot_follow_is_explained(tmp_path, change):
    lines = (SAMPLES / "format_1.log").read_text().splitlines()
    lines[5] = json.dumps(json.loads(lines[5]) | change)
    (tmp_path / "search.log").write_text("\n".join(lines) + "\n")
    with pytest.raises(InputError, match="it is damaged"):
        stored_title(tmp_path / "search.log")


def test_a_released_search_keeps_the_limits_with_which_it_began(tmp_path):
    def resumed(journal):
        return optimize(SAMPLES / "format_1.toml", trials=50, iterations=512, jobs=1, storage=journal).to_dict()

    old, new = resumed(shutil.copy(SAMPLES / "format_1.log", tmp_path)), resumed(tmp_path / "new.log")
    assert [each["study"]["search"]["better_life"] for each in (old, new)] == [1, 2]
    assert any("earlier ptsopt" in note for note in old["notes"])
