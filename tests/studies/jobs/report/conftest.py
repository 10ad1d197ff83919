"""Results of every kind that the report must draw."""

import copy
import json
import math
import tomllib
from functools import cache
from pathlib import Path

import pytest

from ptsopt.studies import optimize
from ptsopt.studies.reading.study.loading import example_text

# Version 0.1.0 wrote it for the gear example with an [uncertainty], on 1,000 iterations. Never write it anew.
SAMPLE = Path(__file__).with_name("result_format_1.json")
TYPED = ("<script>alert(1)</script>", "=1+1", "$5_k^$", "Söhne")

_FILES = Path(__file__).parents[2] / "files"
_NARROW = {"levels": [2, 2], "censoring": ["time"]}
_SEARCHED = {
    "no_plan": ("gear", {"budget": {"cost": 5000}, "search": _NARROW}),
    "out_of_reach": ("gear", {"budget": {"cost": 20000}, "search": _NARROW}),
    "free": ("battery", {"cost": None, "budget": None}),
    "success_run": ("battery", {"search": {"censoring": ["success_run"]}, "life": {"shape_known": True}}),
    "inspected": ("inverter", {"lab": {"inspect_every": 168}, "search": _NARROW}),
    "no_margin": ("gear", {"life": {"median_life": 1e5}}),
    "two_stresses": ("solder.toml", {"search": {"levels": [2, 2], "censoring": ["time"]}}),
    "two_modes": ("gear_modes.toml", {"search": _NARROW, "budget": {"cost": 90000}}),
    "staged": ("gear", {"search": _NARROW | {"stages": [3, 3]}}),
}


@cache
def _result(kind):
    if kind in _SEARCHED:
        example, changes = _SEARCHED[kind]
        text = (_FILES / example).read_text(encoding="utf-8") if example.endswith(".toml") else example_text(example)
        study = tomllib.loads(text)
        for table, values in changes.items():
            study[table] = {} if values is None else study[table] | values
        return optimize(study, trials=10, iterations=200, jobs=1).to_dict()
    result = json.loads(SAMPLE.read_text(encoding="utf-8"))
    if kind == "typed":
        result["study"]["name"] = " ".join(TYPED)
        result["study"]["life"] |= {"load_unit": "=1+1", "life_unit": "$5_k^$"}
        result["study"]["cost"]["currency"] = "</script>"
        result["warnings"] = ["=1+1 <!-- <b>Söhne</b>"]
    if kind == "long":
        result["study"]["name"] = "Шестерня 齿轮 \x07" + "gear of the second stage " * 20 + "x" * 200
        result["study"]["life"] |= {"load_unit": "N/mm² at the tooth root", "life_unit": "load cycles of the pinion"}
        result["study"]["cost"]["currency"] = "thousand Swedish kronor"
        result["warnings"] = ["A warning that goes on and on. " * 12] * 30
        loads = [40 + 80 * row / 100_000 for row in range(100_000)]
        result["model"]["spectrum"] = {"loads": loads, "amounts": [math.exp(-load / 10) * 3000 for load in loads]}
    return result


@pytest.fixture(scope="session")
def result_of():
    """A copy of the result of that kind, which is searched for once."""
    return lambda kind: copy.deepcopy(_result(kind))


@pytest.fixture(params=["sample", "typed", "long", *_SEARCHED])
def any_result(request):
    return _result(request.param)


@pytest.fixture
def sample(result_of):
    return result_of("sample")


@pytest.fixture
def sample_file():
    return SAMPLE


@pytest.fixture
def typed_texts():
    return TYPED
