"""What a user must know before relying on a verdict."""

import math
from collections.abc import Iterator

import numpy as np

from ....models.inference.contradiction import SIGNIFICANCE
from ....models.testing.plan import LifeTest
from ....objectives.judging.as_run import SAME_LOAD
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ...reading.study.resolving import Resolved
from ...reading.tables.results import ResultsTable
from ...showing.numbers import number, percent, quantity, stated_percent
from ...showing.plan_words import Json
from ..score.cautions import study_warnings

_SURPRISE = 30.0  # lives this many times the planned ones, or as many times shorter, hint at another unit


def verdict_warnings(
    resolved: Resolved, table: ResultsTable, outcome: LifeVerdict | SuccessVerdict, content: Json
) -> Iterator[str]:
    yield from study_warnings(resolved) if isinstance(outcome, LifeVerdict) else resolved.warnings
    yield from table.warnings
    if resolved.study.requirement.safety_distance is not None:
        yield (
            "requirement.safety_distance scales the required life for a what-if, and the verdict is on that scaled "
            "life. Remove the key to judge the real requirement."
        )
    yield from _of_the_results(resolved, table, outcome, content)
    if isinstance(outcome, LifeVerdict):
        yield from _of_a_life_test(resolved, outcome, content)
    else:
        yield from _of_a_success_run(resolved, outcome, content)


def _of_the_results(
    resolved: Resolved, table: ResultsTable, outcome: LifeVerdict | SuccessVerdict, content: Json
) -> Iterator[str]:
    run = outcome.run if isinstance(outcome, LifeVerdict) else outcome
    problem, data, plan, life = resolved.problem, run.inspections.data, resolved.plan, resolved.study.life
    if run.deviations:
        yield (
            "The results differ from the plan, so the test was judged as it was run. That holds the confidence only "
            "if no change was made because of how the results looked, and no failure was left out."
        )
    if plan and data.failures == data.specimens and plan.censoring != "none" and data.specimens < plan.specimens:
        yield "The results hold only failures. If specimens came off unbroken, add them as run-outs: they count."
    if "status" not in table.columns and data.failures == data.specimens and isinstance(plan, LifeTest):
        for level in run.levels:
            if level.planned and np.any(data.lower[level.rows] == level.planned.runout):
                yield (
                    f"A life of {quantity(level.planned.runout, life.life_unit)} is the planned run-out, but was read "
                    "as a failure. If it was none, add a status column with F and S."
                )
    if problem.product.accelerated and problem.lab.controls[0].load_range and table.has_load:
        low, high = problem.lab.controls[0].load_range
        for level in run.levels:
            nearest = min(max(level.load, low), high)
            if problem.product.distance(level.load, nearest) > SAME_LOAD:
                yield (
                    f"{quantity(level.load, life.load_unit, 5)} is outside lab.load_range, {number(low, 6)} to "
                    f"{number(high, 6)}. The verdict assumes that the failure mode is the same there."
                )
    if content["life_ratio"] and abs(math.log(content["life_ratio"]) - problem.margin) > math.log(_SURPRISE):
        side = "longer" if math.log(content["life_ratio"]) > problem.margin else "shorter"
        yield (
            f"The estimated life is more than {_SURPRISE:g} times {side} than the planning values say. Check that the "
            "loads and lives of the results are in the study's units."
        )


def _of_a_life_test(resolved: Resolved, outcome: LifeVerdict, content: Json) -> Iterator[str]:
    problem, ruling, threshold = resolved.problem, outcome.ruling, outcome.ruling.threshold
    risk, iterations = 1 - problem.requirement.confidence, resolved.settings.iterations
    if resolved.plan is None:
        yield (
            "The study has no [plan], so the test was judged as it was run. To have it checked against the plan, give "
            "the recommended.toml that optimize wrote."
        )
    if outcome.borrows_slope:
        yield (
            "The test ran near the field load, not at it. The verdict trusts the planning slope for that step, but "
            "life.slope_known is not set."
        )
    if ruling.too_close:
        yield (
            "The result is within the Monte Carlo error of the critical value: other random numbers could give the "
            f"other verdict. Settle it once with --iterations {min(20 * iterations, 10_000_000)}, not by trying seeds."
        )
    if threshold and threshold.raised and ruling.passed is not None:
        yield (
            "A test like this one often sees too few failures for a verdict, and a worse product, which fails more, "
            "would pass it more often than one with no margin. The critical value was raised to rule that out."
        )
    if threshold and threshold.null_pass_rate > risk + 2 * math.sqrt(risk * (1 - risk) / iterations):
        yield (
            f'The rule "{problem.rule}" passes a product that just meets the requirement '
            f"{percent(threshold.null_pass_rate)} of the time in this test, not the {stated_percent(risk)} that the "
            'confidence promises. "calibrated" holds it.'
        )
    for contradiction, entry in zip(outcome.contradictions, content["contradictions"], strict=True):
        if not (ruling.knowledge[0].free_slopes if contradiction.name == "slope" else ruling.knowledge[0].free_scatter):
            effect = "The verdict trusted it as known"
        elif problem.rule == "bootstrap":
            effect = "The bootstrap rule trusted it for its critical value"
        else:
            effect = f"The {problem.rule} rule estimates it, but the promised P_ts relied on it"
        beside = ", so the calibrated verdict is shown beside it" if outcome.calibrated else ""
        yield f"{_contradiction(entry)} {effect}{beside}."


def _of_a_success_run(resolved: Resolved, outcome: SuccessVerdict, content: Json) -> Iterator[str]:
    problem = resolved.problem
    if outcome.leans_on_shape and not problem.trusts_shape:
        yield (
            "Specimens ran for other than one required life. The verdict trusts the planning scatter for that, but "
            "life.shape_known is not set."
        )
    if outcome.leans_on_slope and not problem.trusts_slope:
        yield (
            "Specimens ran at other loads than the field's. The verdict trusts the planning slope for that, but "
            "life.slope_known is not set."
        )
    for entry in content["contradictions"]:
        yield f"{_contradiction(entry)} The confidence of this success run trusted it."


def _contradiction(entry: Json) -> str:
    p_value = "p < 0.001" if entry["p_value"] < 0.001 else f"p = {entry['p_value']:.3f}"
    return (
        f"The results contradict the planning {entry['key'].replace('_', ' ')} of {number(entry['planned'], 3)}: they "
        f"give {number(entry['fitted'], 3)} ({p_value} in a likelihood-ratio test at the "
        f"{stated_percent(SIGNIFICANCE)} level)."
    )
