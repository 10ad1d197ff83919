import functools
import json
import shlex
import sys

import pytest
import typer.main
from scipy import stats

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


# Each distribution's flags for its scatter and its centre, and the same lives as SciPy has them.
LIVES = {
    "weibull": ("--shape 2.5", "--scale 1000", stats.weibull_min(2.5, scale=1000)),
    "exponential": ("", "--scale 1000", stats.expon(scale=1000)),
    "lognormal": ("--sigma 0.5", "--location 6.907755278982137", stats.lognorm(0.5, scale=1000)),
    "loglogistic": ("--sigma 0.25", "--location 6.907755278982137", stats.fisk(4, scale=1000)),
    "normal": ("--sigma 150", "--location 1000", stats.norm(1000, 150)),
    "logistic": ("--sigma 80", "--location 1000", stats.logistic(1000, 80)),
    "smallest_extreme_value": ("--sigma 120", "--location 1000", stats.gumbel_l(1000, 120)),
}


@pytest.fixture(params=LIVES)
def lives(request):
    scatter, centre, law = LIVES[request.param]
    return f"--distribution {request.param}", scatter, centre, law
