"""The command line and its files."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from ptsopt.studies import InputError
from ptsopt.studies.reading.study.loading import example_text
from ptsopt.studies.showing.files import write_files
from ptsopt.studies.showing.serial import csv_bytes
from support import run_ptsopt

QUICK = "--trials 50 --iterations 2048"


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def gear(folder, old, new):
    (folder / "study.toml").write_text(example_text("gear").replace(old, new), encoding="utf-8")
    return folder / "study.toml"


def test_from_init_to_the_score_of_the_recommendation(ptsopt, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ptsopt("init inverter")[0] == 0
    status, text, _ = ptsopt(f"optimize inverter.toml --json {QUICK}")
    result, out = strict(text), tmp_path / "inverter-results"
    assert status == 0
    assert result == strict((out / "result.json").read_text())
    assert (result["format"], result["seed"], result["study"]["lab"]["slots"]) == (1, 1, 24)
    expected = "front.csv pareto.png pareto.svg plans.xlsx recommended.toml report.html report.pdf result.json"
    assert sorted(path.name for path in out.iterdir()) == expected.split()
    with (out / "front.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [float(row["cost"]) for row in csv.DictReader(file)] == [
            plan["cost"]["median"] for plan in result["front"]
        ]

    scored = strict(ptsopt("score --json", out / "recommended.toml")[1])
    assert result["picks"]["cheapest"].items() <= scored.items()


def test_the_summary_speaks_the_labs_words(ptsopt, tmp_path):
    path = gear(tmp_path, "seed = 1", "seed = 1\n[plan]\nloads = [200, 95]\nspecimens = [23, 44]\nrunout = [inf, 1e5]")
    status, text, _ = ptsopt("score --iterations 2000", path)
    assert status == 0
    assert "23 specimens at 200 MPa, to failure; 44 at 95 MPa, stopped at 100,000 cycles" in text
    assert "times the required life" in " ".join(text.split("The test passes if")[1].split())


def test_a_flag_takes_the_place_of_a_bad_value(ptsopt, tmp_path):
    path = gear(tmp_path, "seed = 1", "seed = -1\n[plan]\nloads = [200, 95]\nspecimens = [8, 8]")
    assert ptsopt("score --iterations 600 --jobs 1", path)[0] == 2
    assert ptsopt("score --iterations 600 --jobs 1 --seed 3", path)[0] == 0


def test_no_margin_is_told_before_any_search(ptsopt, tmp_path, monkeypatch):
    monkeypatch.setattr("ptsopt.studies.jobs.optimize.job.find_optimum", lambda *_: pytest.fail("it searched"))
    path = gear(tmp_path, "median_life = 1e6", "median_life = 5e5")
    status, text, errors = ptsopt("optimize --json --out", tmp_path / "out", path)
    assert status == 1
    assert strict(text)["safety_distance"] == pytest.approx(1 - 2 * (1 - 0.365), abs=1e-3)
    assert "1.27 times as long" in errors


def test_no_plan_in_budget_gives_status_1_and_removes_an_old_recommendation(ptsopt, tmp_path):
    (tmp_path / "recommended.toml").write_text("of an earlier run")
    status, text, _ = ptsopt(f"optimize {QUICK} --out", tmp_path, gear(tmp_path, "cost = 60000", "cost = 5000"))
    assert status == 1
    assert "The cost budget binds" in text
    assert not (tmp_path / "recommended.toml").exists()


def test_an_unwritable_folder_is_found_before_the_search(ptsopt, tmp_path, monkeypatch):
    monkeypatch.setattr("ptsopt.studies.jobs.optimize.job.find_optimum", lambda *_: pytest.fail("it searched"))
    (tmp_path / "file").touch()
    status, _, errors = ptsopt("optimize --example gear --out", tmp_path / "file" / "out")
    assert status == 2
    assert "cannot be written" in errors


def test_init_keeps_a_file_that_exists(ptsopt, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.toml").write_text("my work")
    assert ptsopt("init mine")[0] == 2
    assert Path("mine.toml").read_text() == "my work"
    assert ptsopt("init mine --example battery --force")[0] == 0
    assert Path("mine.toml").read_text(encoding="utf-8") == example_text("battery")


def test_a_full_disk_leaves_the_earlier_files(tmp_path, monkeypatch):
    write_files(tmp_path, {"a": b"old", "b": b"old"})
    calls = []

    def full(_):
        if calls:
            raise OSError(28, "No space left on device")
        calls.append(1)

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_files(tmp_path, {"a": b"new", "b": b"new"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old", "b": b"old"}


def test_ctrl_c_between_two_files_waits_for_the_second(tmp_path, monkeypatch):
    replace = Path.replace

    def interrupted(path, target):
        signal.raise_signal(signal.SIGINT)
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write_files(tmp_path, {"a": b"new", "b": b"new"})
    finally:
        signal.signal(signal.SIGINT, before)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"new", "b": b"new"}


def test_text_in_a_csv_file_is_never_a_formula():
    assert csv_bytes(["=a"], [["=1+1", "@x", -2.5, None, "Söhne"]]).decode("utf-8-sig").split() == [
        "'=a",
        "'=1+1,'@x,-2.5,,Söhne",
    ]


def test_users_text_reaches_a_narrow_console(tmp_path):
    name = "[bold]<script> $5_k^$ :smile: Söhne 齿轮"
    (tmp_path / "s.toml").write_text(example_text("battery").replace("High-voltage battery", name), encoding="utf-8")
    for encoding, shown in (("utf-8", name), ("ascii", "[bold]<script> $5_k^$ :smile: S?hne ??")):
        done = run_ptsopt(
            "score", tmp_path / "s.toml", "--iterations", 600, env=os.environ | {"PYTHONIOENCODING": encoding}
        )
        assert (done.returncode, done.stdout.splitlines()[0]) == (0, shown)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["--help"], 0), (["optimize", "study.toml"], 2), (["sweep", "study.toml", "--seed", "2"], 2)],
)
def test_help_and_a_refusal_import_nothing_heavy(tmp_path, arguments, status):
    gear(tmp_path, "slope = 5", "slpoe = 5")
    command = [sys.executable, "-X", "importtime", "-m", "ptsopt.studies", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == status
    assert "typer" in imported
    assert not imported & {"optuna", "pandas", "matplotlib", "scipy"}


def test_the_command_line_starts_without_the_numerical_libraries():
    heavy = {"numpy", "scipy", "pandas", "matplotlib", "optuna"}
    code = f"import sys, ptsopt.studies.cli.app; print(sorted({heavy} & set(sys.modules)))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == "[]"
    )
