"""What `verdict` returns. The JSON fields are a promise to users' programs: add to them, but never change one."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ....models.life.mode import Mode
from ....models.testing.life_data import LifeData
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict, Ruling
from ...reading.study.resolving import Resolved
from ...reading.study.wording import wording_of
from ...reading.tables.results import ResultsTable
from ...showing.serial import plain
from ..record import Charts, Record, Tables, figure_files
from ..score.scored_json import plan_json
from .cautions import verdict_warnings
from .summary import TITLES, verdict_summary
from .words import deviation_words, planning_value, reason_words


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Record):
    """Its table has a row for each level as it was run."""

    FILES = ("verdict.json", *figure_files("verdict"))

    _resolved: Resolved
    _table: ResultsTable
    _outcome: LifeVerdict | SuccessVerdict

    @property
    def passed(self) -> bool | None:
        """None if the test is inconclusive."""
        return self._json["passed"]

    @property
    def life_ratio(self) -> float | None:
        """The estimated reliable life over the required life."""
        return self._json["life_ratio"]

    def summary(self) -> str:
        return verdict_summary(self._json, plain(self._resolved.study.to_dict()))

    def _tables(self) -> Tables:
        return {"levels": self._json["levels"]}

    def _charts(self) -> Charts:
        from .charts import verdict_figure

        study, problem = self._resolved.study, self._resolved.problem
        return {"verdict": lambda: verdict_figure(self._json, study.name, problem, self._outcome)}

    @cached_property
    def _json(self) -> dict[str, Any]:
        resolved, outcome, problem = self._resolved, self._outcome, self._resolved.problem
        run = outcome.run if isinstance(outcome, LifeVerdict) else outcome
        figures = _life_test(resolved, outcome) if isinstance(outcome, LifeVerdict) else _success_run(resolved, outcome)
        data, ratio, allowed = run.inspections.data, figures["life_ratio"], resolved.study.life.damage_sum
        loaded = problem.product.accelerated and bool(data.loads.any())
        placed = "Each failure is taken to lie between the inspection that found it and the one before."
        content = {
            **figures,
            "verdict": TITLES[figures["passed"]],
            "reason": reason_words(resolved, outcome, figures),
            "damage": allowed / ratio if ratio else None,
            "damage_sum": allowed,
            "plan": resolved.plan and plan_json(problem, resolved.plan),
            "as_planned": not run.deviations if resolved.plan else None,
            "deviations": [
                {
                    "kind": each.kind,
                    "load": each.load if loaded else None,
                    "text": deviation_words(each, resolved, loaded),
                }
                for each in run.deviations
            ],
            "levels": [_level(level.load if loaded else None, data.rows(level.rows)) for level in run.levels],
            "contradictions": [
                {**planning_value(resolved, each.name, each.fitted), "p_value": each.p_value}
                for each in outcome.contradictions
            ],
            "safety_distance": problem.safety_distance,
            "results": self._table.to_dict(),
            "notes": [*resolved.notes, *self._table.description, *[placed] * bool(run.inspections.placed)],
        }
        return plain(content | {"warnings": list(verdict_warnings(resolved, self._table, outcome, content))})


def _life_test(resolved: Resolved, outcome: LifeVerdict) -> dict[str, Any]:
    ruling = outcome.ruling
    return {
        **_ruling(ruling),
        "fitted": _fitted(resolved, ruling, ruling.fitted[0]) if ruling.fitted else None,
        "calibrated": outcome.calibrated and _ruling(outcome.calibrated),
        "iterations": resolved.settings.iterations,
        "seed": resolved.settings.seed,
    }


def _ruling(ruling: Ruling) -> dict[str, Any]:
    threshold, statistic, margin, bound = ruling.threshold, ruling.statistic, ruling.margin, ruling.lower_bound
    critical = threshold.critical if threshold and abs(threshold.critical) < 1e300 else None
    to_reach = critical
    if ruling.problem.rule != "bootstrap":  # there it depends on the scatter that these results show
        to_reach = None if margin is None or bound is None else margin - bound
    return {
        "passed": ruling.passed,
        "rule": ruling.problem.rule,
        "life_ratio": _ratio(margin),
        "critical_life_ratio": _ratio(to_reach),
        "life_ratio_bound": _ratio(bound),
        "statistic": statistic,
        "critical_value": critical,
        "too_close_to_call": ruling.too_close,
        "p_value": threshold.share_reaching(statistic) if threshold and statistic is not None else None,
        "pass_rate_at_s_0": threshold and threshold.null_pass_rate,
    }


def _fitted(resolved: Resolved, ruling: Ruling, fitted: Mode) -> dict[str, float]:
    """What was estimated, under the keys of the study's [life]."""
    life = resolved.study.life
    key = next(key for key in ("median_life", "characteristic_life", "intercept") if getattr(life, key) is not None)
    others = (
        planning_value(resolved, name, fitted)
        for name, free in (("slope", ruling.knowledge[0].free_slopes), ("scatter", ruling.knowledge[0].free_scatter))
        if free
    )
    return {
        key: wording_of(resolved.study.modes[0]).values(fitted)[0],
        **{each["key"]: each["fitted"] for each in others},
    }


def _success_run(resolved: Resolved, outcome: SuccessVerdict) -> dict[str, Any]:
    return {
        "passed": outcome.passed,
        "rule": resolved.problem.rule,
        "life_ratio": _ratio(outcome.margin),
        "failures": outcome.failures,
        "failures_allowed": outcome.failures_allowed,
        "test_time": outcome.end,
        "confidence": outcome.confidence(outcome.failures_allowed or 0),
        "p_value": 1 - outcome.confidence(outcome.failures),
    }


def _level(load: float | None, data: LifeData) -> dict[str, Any]:
    return {
        "load": load,
        "specimens": data.specimens,
        "failures": data.failures,
        "runouts": data.specimens - data.failures,
    }


def _ratio(margin: float | None) -> float | None:
    return None if margin is None else math.exp(max(min(margin, 700.0), -700.0))
