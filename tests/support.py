"""What many tests share."""

import copy
import math
import subprocess
import sys
from pathlib import Path

import pytest

from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.optimizer.settings import REPORTING
from ptsopt.studies import load_study
from ptsopt.studies.jobs.score.scored_json import scored_json
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.showing.serial import plain

ROOT = Path(__file__).resolve().parent.parent


def shared_file(name):
    """A file of the public data beside the checkout. It belongs to others, so the project holds no copy."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent: it belongs to others and is not part of the project")
    return path


def run_ptsopt(*arguments, cwd=None, env=None):
    """The command line in a process of its own, as a user runs it."""
    command = [sys.executable, "-m", "ptsopt.studies", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=env, check=False)


def changed(base, **changes):
    """A study, or the example of that name, with `table__key=value` or `table={...}` changed. None removes."""
    study = load_study(example=base) if isinstance(base, str) else copy.deepcopy(base)
    for name, value in changes.items():
        table, _, key = name.partition("__")
        owner, key = (study.setdefault(table, {}), key) if key else (study, table)
        if value is None:
            owner.pop(key, None)
        else:
            owner[key] = value
    return study


def as_planned(study, **search):
    """The JSON of `score` without the what-ifs, which take most of its time."""
    resolved = resolve(load(study, **search))
    problem, settings = resolved.problem, resolved.settings
    (score,) = score_plans(problem, [resolved.plan], Simulation(settings.iterations, (settings.seed, REPORTING)))
    return plain(scored_json(problem, score) | {"safety_distance": problem.safety_distance})


def binomial_error(share, iterations):
    return math.sqrt(share * (1 - share) / iterations)


# Table 1 of Grundler and Dazer, Accelerated Tests as Hypothesis Tests for Reliability using the Probability of Test
# Success, for Weibull lives on a Wöhler line.
TABLE_1 = {
    "life": {
        "law": "woehler",
        "distribution": "weibull",
        "reference_load": 60,
        "median_life": 1e6,
        "slope": 5,
        "shape": 2.5,
    },
    "requirement": {
        "reliability": 0.9,
        "confidence": 0.9,
        "spectrum": [[180, 1e3], [60, 4e4], [30, 5e6]],
        "safety_distance": 0.5,
    },
    "plan": {"loads": [200, 100], "specimens": [15, 5]},
}
