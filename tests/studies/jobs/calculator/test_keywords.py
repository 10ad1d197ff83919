import inspect
import json
import pickle
import typing

import pytest
from typer.main import get_group

from ptsopt import studies
from ptsopt.studies.cli.app import app
from support import run_ptsopt

CALCULATORS = ["demonstrate", "estimate", "allocate"]

# The keywords of the first release. A flag's other names follow it after a slash.
SHARED = (
    "distribution/dist shape/beta sigma scale location specimens/sample-size/n confidence "
    "point reliability quantile percent percentile"
)
ESTIMATING = (
    f"{SHARED} shape-known/sigma-known time/reliability-at precision bound runout/censor-time/test-time "
    "mttf/mtbf/mean fraction-failing inspect-every inspect-at inspections spacing"
)
RELEASED = {
    "demonstrate": f"{SHARED} time/at-time/life consumer-risk failures/failures-allowed test-time lifetimes "
    "mttf/mean mtbf "
    "acceleration/acceleration-factor improvement true-value/good producer-risk shapes sigmas robust ran failed",
    "estimate": ESTIMATING,
    "allocate": f"{ESTIMATING} law/relationship load-unit intercept slope activation-energy "
    "use-load/design-load/design-stress loads/load/stresses allocation min-share max-load/max-stress min-load "
    "compromise levels middle-share/middle-fraction",
}


@pytest.mark.parametrize("name", CALCULATORS)
def test_each_released_keyword_is_in_the_signature_and_has_its_flags(name):
    function = getattr(studies, name)
    keywords = inspect.signature(function).parameters
    flags = {option.name: option for option in get_group(app).commands[name].params}
    assert flags.keys() - {"as_json"} == keywords.keys() == typing.get_type_hints(function).keys() - {"return"}
    for names in (entry.split("/") for entry in RELEASED[name].split()):
        keyword = keywords[names[0].replace("-", "_")]
        assert keyword.kind is keyword.KEYWORD_ONLY
        assert keyword.default is (False if keyword.annotation is bool else None)
        assert [flag.lstrip("-") for flag in flags[keyword.name].opts] == names
        assert flags[keyword.name].help


@pytest.mark.parametrize("name", CALCULATORS)
def test_a_calculator_is_an_ordinary_function(name):
    function = getattr(studies, name)
    assert f"ptsopt {name}" in function.__doc__
    assert pickle.loads(pickle.dumps(function)) is function
    with pytest.raises(TypeError, match="unexpected keyword argument 'shap'"):
        function(shap=2)
    with pytest.raises(TypeError, match="positional"):
        function("weibull")


def test_the_help_needs_no_slow_import(monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    done = run_ptsopt("demonstrate", "--help")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "Size a test" in done.stdout and "--producer-risk SHARE" in done.stdout
    assert "typer" in imported
    assert not imported & {"optuna", "pandas", "matplotlib", "scipy"}


def test_out_and_save_write_the_same_files(tmp_path):
    plan = studies.estimate(shape=2, scale=900, time=300, precision=0.05, out=tmp_path / "out")
    assert json.loads((tmp_path / "out" / "estimate.json").read_text()) == plan.to_dict()
    saved = plan.save(folder=tmp_path / "saved")
    assert {path.name for path in saved} == {path.name for path in (tmp_path / "out").iterdir()}
