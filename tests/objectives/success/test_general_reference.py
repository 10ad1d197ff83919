"""The likelihood rule, tolerances, several stresses and several modes, against an independent implementation.

`reference_general.json` is a copy of its figures, with a note on how they were made.
"""

import json
import math
import tomllib
from pathlib import Path

import pytest

from ptsopt.objectives.success.marks import Marks
from ptsopt.objectives.success.pass_rates import Truth, pass_rates
from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.objectives.success.what_ifs import worst_corner
from ptsopt.studies import load_study
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import ROOT, binomial_error

CASES = json.loads(Path(__file__).with_name("reference_general.json").read_text(encoding="utf-8"))["cases"]
CASES = [case for case in CASES if "spending" not in case["plan"]]
OURS = 16_384
THEIRS = 0.004  # what their shares are good to


def merged(study, changes):
    return study | {
        key: merged(study.get(key, {}), value) if isinstance(value, dict) else value for key, value in changes.items()
    }


def study_of(case):
    name = case["study"].removesuffix(".toml")
    file = ROOT / "tests" / "studies" / "files" / case["study"]
    base = load_study(example=name) if name in ("gear", "inverter") else tomllib.loads(file.read_text(encoding="utf-8"))
    return merged(base, case["changes"]) | {"plan": case["plan"]}


@pytest.mark.parametrize("case", CASES, ids=[f"{case['study']} {case['expected']['p_ts']}" for case in CASES])
def test_reference_case(case):
    study, expected, simulation = resolve(load(study_of(case))), case["expected"], Simulation(OURS, (0,))
    problem = study.problem
    (score,) = score_plans(problem, [study.plan], simulation)
    assert problem.safety_distance == pytest.approx(expected["safety_distance"], abs=1e-4)
    assert score.merit == pytest.approx(expected["p_ts"], abs=4 * score.standard_error + THEIRS)
    if "analytic" in expected:
        assert score.p_ts["analytic"] == pytest.approx(expected["analytic"], abs=1e-4)
    # A quantile of 80 or 90 % has an error of at most 1.7 sd / √n, and lies at least 0.84 sd out.
    critical = expected["critical_value"]
    assert score.critical[problem.rule] == pytest.approx(critical, rel=4 * 1.7 / math.sqrt(OURS) + 0.01)
    for found, median in ((score.cost, expected["median_cost"]), (score.hours, expected["median_hours"])):
        assert found.median == pytest.approx(median, abs=4 * 1.1 * (found.upper - found.median) / math.sqrt(OURS) + 0.5)

    # At their critical value, so that only the binomial error of these shares is left.
    def near(name):
        return pytest.approx(expected[name], abs=4 * binomial_error(expected[name], OURS) + THEIRS)

    if "twice_the_life" in expected:
        truths = [Truth(problem.product.scaled(math.log(factor))) for factor in (2, 4)]
        rates = pass_rates(problem, study.plan, Marks((critical,)), truths, simulation)
        assert rates == [near("twice_the_life"), near("four_times_the_life")]
    if "worst_pass_rate_at_s_0" in expected:
        assert worst_corner(problem, study.plan, Marks((critical,)), simulation).pass_rate == near(
            "worst_pass_rate_at_s_0"
        )
