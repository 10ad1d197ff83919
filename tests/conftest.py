import functools
import json
import shlex
import sys

import pytest
import typer.main

from ptsopt.studies.cli.app import main

BUILT_ONCE = functools.cache(typer.main.get_command)  # building the commands takes longer than most answers


@pytest.fixture
def ptsopt(monkeypatch, capsys):
    """Runs a command line in this process. Returns its exit status, standard output and standard error."""
    monkeypatch.setattr(typer.main, "get_command", BUILT_ONCE)

    def run(line, *more):
        monkeypatch.setattr(sys, "argv", ["ptsopt", *shlex.split(line), *map(str, more)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def answer(ptsopt):
    """The JSON of a command line, which must print its table too."""

    def run(line):
        status, text, errors = ptsopt(line)
        assert status == 0, errors
        assert text.encode("cp1252")
        return json.loads(ptsopt(line, "--json")[1])

    return run


@pytest.fixture
def refusal(ptsopt):
    def run(line):
        status, text, errors = ptsopt(line)
        assert (status, text) == (2, "")
        return errors

    return run
