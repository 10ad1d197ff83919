"""Status 1 means that the answer is no, so a failure must never end with it."""

import ast
import os
import subprocess
import sys

import pytest

from support import ROOT, run_ptsopt


@pytest.mark.parametrize("error", [ZeroDivisionError("two\nlines"), MemoryError(), EOFError(), BrokenPipeError(32, "")])
def test_a_crash_is_status_3_with_one_line_on_what_and_where(ptsopt, monkeypatch, error):
    def crash(_):
        raise error

    monkeypatch.setattr("ptsopt.studies.jobs.score.job.resolve", crash)
    status, text, errors = ptsopt("score --example battery")
    assert (status, text, errors.count("\n")) == (3, "", 1)
    assert type(error).__name__ in errors and "studies/jobs/score/job.py, line" in errors


def test_a_broken_installation_is_status_3(tmp_path):
    (tmp_path / "typer.py").write_text("raise ImportError('half installed')")
    done = run_ptsopt("--help", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (3, 1) and "half installed" in done.stderr


def test_an_answer_that_cannot_be_printed_is_status_3(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "ptsopt.studies", "init"]
    done = subprocess.run(command, cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr.count(b"\n")) == (3, 1)


def test_no_command_reaches_past_the_public_functions():
    paths = list((ROOT / "studies" / "cli").rglob("*.py"))
    assert "sweep.py" in [path.name for path in paths]
    for path in paths:
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        modules = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
        assert [module for module in modules if module.endswith((".job", ".loading"))] == [], path
