"""A verdict as JSON. These fields are a promise to users' programs: add to them, but never change one."""

import math
from dataclasses import asdict, replace
from typing import Any

from ....models.life.stresses import Load
from ....models.testing.life_data import LifeData
from ....models.testing.plan import LifeTest, SuccessRun
from ....objectives.judging.progress import UNDECIDED
from ....objectives.judging.ruling import Ruling
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ....objectives.success.rules import RULES
from ...reading.study.resolving import Resolved
from ...reading.tables.results import ResultsTable
from ...showing.serial import plain
from ...showing.text import Json
from ..score.scored_json import corner_json, load_json, plan_json
from .cautions import verdict_warnings
from .checks import checks_json
from .deviation_words import deviation_words
from .reasons import next_words, reason_words
from .values import contradiction_json, fitted_json, values_json
from .words import title_of

PASSED = {"passed": True, "not_passed": False, "give_up": False}
_PLACED = "Each failure is taken to lie between the inspection that found it and the one before."
_Outcome = LifeVerdict | SuccessVerdict


def verdict_json(resolved: Resolved, study: Json, table: ResultsTable, outcome: _Outcome) -> dict[str, Any]:
    problem, run, status = resolved.problem, outcome.run, outcome.status
    figures = _life_test(resolved, outcome) if isinstance(outcome, LifeVerdict) else _success_run(outcome)
    data, ratio, several = run.data, figures["life_ratio"], len(problem.product.modes) > 1
    allowed = resolved.study.modes[problem.main_mode].get("damage_sum")
    loaded = problem.product.accelerated and bool(data.loads.any())

    def load_of(load: Load | None) -> Any:
        return load_json(problem, load) if loaded and load is not None else None

    corner = outcome.corner
    content = {
        "status": status,
        "passed": PASSED.get(status),
        "verdict": title_of(status),
        **figures,
        "outlook": _outlook(outcome),
        "next": _next(resolved, outcome),
        "what_if": corner
        and {"worst_pass_rate_at_s_0": corner.pass_rate, "worst_corner": corner_json(problem, corner)},
        "damage": allowed / ratio if ratio and not several else None,
        "damage_sum": allowed,
        "plan": resolved.plan and plan_json(problem, resolved.plan),
        "as_planned": not run.deviations if resolved.plan else None,
        "deviations": [
            {
                "kind": each.kind,
                "load": load_of(each.load),
                **({} if each.stage is None else {"stage": each.stage + 1}),
                "text": deviation_words(each, study, isinstance(outcome, SuccessVerdict), loaded),
            }
            for each in run.deviations
        ],
        "levels": [_level(load_of(level.load), data.rows(level.rows)) for level in run.levels],
        "running": int(data.counts[run.unfinished].sum()) if status in UNDECIDED else 0,
        **({"modes": _modes(resolved, outcome)} if several else {}),
        "contradictions": [contradiction_json(resolved, study, each) for each in outcome.contradictions],
        "safety_distance": problem.safety_distance,
        "results": table.to_dict(),
        "notes": [*resolved.notes, *table.description, *[_PLACED] * bool(run.inspections.placed)],
    }
    content = plain(content)
    content["reason"], content["checks"] = reason_words(content, study, outcome), checks_json(content, study, outcome)
    if content["next"]:
        content["next"]["text"] = next_words(content, study)
    return plain(content | {"warnings": list(verdict_warnings(resolved, study, table, outcome, content))})


def _life_test(resolved: Resolved, outcome: LifeVerdict) -> dict[str, Any]:
    problem, mark = outcome.problem, outcome.threshold
    ruling = outcome.ruling or Ruling(problem, problem.knowledge, mark, None, look=outcome.run.look)
    values = values_json(resolved, ruling.fitted, problem.knowledge_at(outcome.judged.loads))
    figures = {
        **{key: value for key, value in _ruling(ruling).items() if key not in ("status", "passed")},
        "fitted": fitted_json(resolved, values),
        "values": values,
        "calibrated": outcome.calibrated and _ruling(outcome.calibrated),
        "second_opinion": outcome.safe and _ruling(outcome.safe),
        "other_distribution": outcome.other_distribution and _ruling(outcome.other_distribution),
        "iterations": resolved.settings.iterations,
        "seed": resolved.settings.seed,
    }
    if mark is None or len(mark.marks.passing) == 1:
        return figures
    seen = [(each.status, each.statistic) for each in outcome.rulings]
    giving_up = [*map(_finite, mark.marks.giving_up), None]
    return figures | _looks(ruling.look, list(map(_finite, mark.marks.passing)), giving_up, seen)


def _ruling(ruling: Ruling) -> dict[str, Any]:
    threshold, statistic, margin, bound = ruling.threshold, ruling.statistic, ruling.margin, ruling.lower_bound
    to_reach = critical = _finite(ruling.critical)
    if not RULES[ruling.problem.rule].in_lives:  # then it depends on the scatter that these results show
        to_reach = None if margin is None or bound is None else margin - bound
    return {
        "status": ruling.status,
        "passed": PASSED.get(ruling.status),
        "rule": ruling.problem.rule,
        "life_ratio": _ratio(margin),
        "critical_life_ratio": _ratio(to_reach),
        "life_ratio_bound": _ratio(bound),
        "statistic": statistic,
        "critical_value": critical,
        "too_close_to_call": ruling.too_close,
        "p_value": threshold.share_reaching(statistic)
        if ruling.at_end and threshold and statistic is not None
        else None,
        "pass_rate_at_s_0": threshold and threshold.null_pass_rate,
    }


def _success_run(outcome: SuccessVerdict) -> dict[str, Any]:
    other, decided, counts = outcome.other_distribution, outcome.status not in UNDECIDED, outcome.counts
    figures = {
        "rule": outcome.problem.rule,
        "life_ratio": _ratio(outcome.margin) if outcome.status != "running" else None,
        "failures": outcome.failures,
        "failures_allowed": outcome.failures_allowed,
        "test_time": outcome.end,
        "planned_test_time": outcome.run.planned.runout,
        "confidence": outcome.whole_confidence,
        "p_value": 1 - outcome.confidence(outcome.failures) if decided else None,
        "pass_rate_at_s_0": (1 - outcome.whole_confidence) * (max(counts.passing) >= 0),
        "other_distribution": other
        and {"status": other.status, "passed": PASSED.get(other.status), "confidence": other.whole_confidence},
    }
    if len(counts.passing) == 1:
        return figures
    seen = [(outcome.status_at(look), failures) for look, failures in enumerate(outcome.failures_by_look)]
    passing = [count if count >= 0 else None for count in counts.passing]
    return figures | _looks(outcome.look, passing, [*counts.giving_up, None], seen)


def _looks(look: int, passing: list[Any], giving_up: list[Any], seen: list[tuple[Any, Any]]) -> dict[str, Any]:
    """`look` counts from 1. One that was not reached has no status."""
    rows = zip(passing, giving_up, [*seen, *[(None, None)] * len(passing)], strict=False)
    return {
        "look": look + 1,
        "stages": [
            {"pass_mark": high, "give_up_mark": low, "status": status, "statistic": statistic}
            for high, low, (status, statistic) in rows
        ],
    }


def _outlook(outcome: _Outcome) -> dict[str, Any] | None:
    unknown = {} if outcome.problem.lab.life_per_hour else {"hours": None, "upper_hours": None}
    return outcome.outlook and asdict(outcome.outlook) | unknown


def _next(resolved: Resolved, outcome: _Outcome) -> dict[str, Any] | None:
    """The look to run up to, with the plan of a stage that has yet to start or its hours on the clock."""
    plan, status = resolved.plan, outcome.status
    if status not in UNDECIDED or plan is None:
        return None
    look = len(outcome.rulings if isinstance(outcome, LifeVerdict) else outcome.failures_by_look)
    stage, clock = None, plan.stages.looks if plan.stages else ()
    if plan.stages and plan.stages.added and status == "go_on":
        stage = (
            replace(plan, specimens=plan.stages.added[look][0], stages=None)
            if isinstance(plan, SuccessRun)
            else LifeTest(tuple(part for part in plan.parts[look] if part.specimens))
        )
    hours = clock[look] if look < len(clock) else None
    return {"look": look + 1, "plan": stage and plan_json(resolved.problem, stage), "hours": hours}


def _modes(resolved: Resolved, outcome: _Outcome) -> dict[str, Any]:
    """The shares are as fitted where each field mode has an estimate, and else as planned."""
    product, run = resolved.problem.product, outcome.run
    fitted = outcome.ruling.fitted_product if isinstance(outcome, LifeVerdict) and outcome.ruling else None
    shares, planned = (resolved.problem.requirement.field_shares(each) for each in (fitted or product, product))
    return {
        mode.name: {
            "failures": [run.data.of_mode(index).rows(level.rows).failures for level in run.levels],
            "share_of_field_failures": shares[index],
            "share_is_fitted": fitted is not None,
            "planned_share_of_field_failures": planned[index],
            "in_field": mode.in_field,
        }
        for index, mode in enumerate(product.modes)
    }


def _level(load: Any, data: LifeData) -> dict[str, Any]:
    runouts = data.specimens - data.failures
    return {"load": load, "specimens": data.specimens, "failures": data.failures, "runouts": runouts}


def _finite(mark: float) -> float | None:
    return mark if abs(mark) < 1e300 else None


def _ratio(margin: float | None) -> float | None:
    return None if margin is None else math.exp(max(min(margin, 700.0), -700.0))
