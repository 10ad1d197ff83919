"""What a user must know before relying on a verdict."""

import math
from collections.abc import Iterator

import numpy as np

from ....models.inference.contradiction import SIGNIFICANCE
from ....models.testing.plan import LifeTest
from ....objectives.judging.as_run import SAME_LOAD
from ....objectives.judging.progress import UNDECIDED
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ....objectives.success.rules import RULES, SAFE_RULE
from ...reading.humidity import humidity_doubt
from ...reading.study.resolving import Resolved
from ...reading.tables.results import ResultsTable
from ...showing.knowledge_words import trusted_values
from ...showing.numbers import capital, counted, listed, number, quantity, rough_percent, stated_percent
from ...showing.risk_words import KEPT, TOO_LENIENT, corner_words, no_margin_words
from ...showing.text import Json
from ..score.cautions import study_warnings
from .words import as_scored, p_words, run_load_words, title_of

_SURPRISE = 30.0  # lives this many times the planned ones, or as many times shorter, hint at another unit


def verdict_warnings(
    resolved: Resolved, study: Json, table: ResultsTable, outcome: LifeVerdict | SuccessVerdict, content: Json
) -> Iterator[str]:
    yield from (check["text"] for check in content["checks"] if check["outcome"] == "doubt")
    yield from _of_the_risk(study, outcome, content)
    yield from study_warnings(resolved) if isinstance(outcome, LifeVerdict) else resolved.warnings
    yield from table.warnings
    if resolved.study.requirement.safety_distance is not None:
        yield (
            "requirement.safety_distance scales the required life for a what-if, and the verdict is on that scaled "
            "life. Remove the key to judge the real requirement."
        )
    yield from _of_the_results(resolved, table, outcome, content)
    if table.has_load and resolved.problem.product.accelerated:
        yield from _of_the_loads(resolved, outcome)
    if isinstance(outcome, LifeVerdict):
        yield from _of_a_life_test(resolved, study, outcome, content)
    else:
        yield from _of_a_success_run(resolved, outcome, content)


def _of_the_results(
    resolved: Resolved, table: ResultsTable, outcome: LifeVerdict | SuccessVerdict, content: Json
) -> Iterator[str]:
    run = outcome.run
    problem, data, plan, life = resolved.problem, run.data, resolved.plan, resolved.study.life
    if run.deviations:
        yield (
            "The results differ from the plan, so the test was judged as it was run. That holds the confidence only "
            "if no change was made because of how the results looked, and no failure was left out."
        )
    short = any(each.kind == "specimens" and each.count < (each.planned or 0) for each in run.deviations)
    short = short or any(each.kind == "missing_level" for each in run.deviations)
    if plan and data.failures == data.specimens and plan.censoring != "none" and short:
        yield "The results hold only failures. If specimens came off unbroken, add them as run-outs: they count."
    if "status" not in table.columns and data.failures == data.specimens and isinstance(plan, LifeTest):
        for level in run.levels:
            if level.planned and np.any(data.lower[level.rows] == level.planned.runout):
                yield (
                    f"A life of {quantity(level.planned.runout, life.life_unit)} is the planned run-out, but was read "
                    "as a failure. If it was none, add a status column with F and S."
                )
    stopless = [level.rows for level in run.levels if level.planned is None and isinstance(outcome, LifeVerdict)]
    if running := sum(int(data.counts[rows] @ outcome.results.running[rows]) for rows in stopless):
        yield (
            f"No plan gives a stop for {counted(running, 'specimen')} marked as running, so they count as run-outs. "
            "Judge a test only once: judging it again and again as it grows passes a bad product too often."
        )
    if content["life_ratio"] and abs(math.log(content["life_ratio"]) - problem.margin) > math.log(_SURPRISE):
        side = "longer" if math.log(content["life_ratio"]) > problem.margin else "shorter"
        yield (
            f"The estimated life is more than {_SURPRISE:g} times {side} than the planning values say. Check that the "
            "loads and lives of the results are in the study's units."
        )


def _of_the_loads(resolved: Resolved, outcome: LifeVerdict | SuccessVerdict) -> Iterator[str]:
    problem, stresses = resolved.problem, resolved.problem.product.stresses
    ran, field = stresses.split(outcome.run.data.loads), stresses.split(problem.requirement.spectrum.loads)
    for at, view in enumerate(resolved.study.stresses):
        if doubt := humidity_doubt(view.name, view.unit, {"the results": ran[at], "the requirement": field[at]}):
            yield capital(doubt)
        low, high = view.load_range or (-math.inf, math.inf)
        for load in dict.fromkeys(float(stresses.split(level.load)[at]) for level in outcome.run.levels):
            own, nearest = ran[:, 0].copy(), ran[:, 0].copy()
            own[at], nearest[at] = load, min(max(load, low), high)
            if problem.product.distance(stresses.joined(own), stresses.joined(nearest)) > SAME_LOAD:
                place = f"stress.{view.name}" if len(stresses) > 1 else "lab"
                yield (
                    f"{quantity(load, view.unit, 5)} is outside {place}.load_range, {number(low, 6)} to "
                    f"{number(high, 6)}. The verdict assumes that the failure mode is the same there."
                )


def _of_the_risk(study: Json, outcome: LifeVerdict | SuccessVerdict, content: Json) -> Iterator[str]:
    """How far a pass, had or still possible, leans on the planning values."""
    second, what_if, risk = content.get("second_opinion"), content["what_if"], 1 - study["requirement"]["confidence"]
    if content["passed"] and second and not second["passed"]:
        yield (
            f"This pass leans on the planning values: by the rule {SAFE_RULE}, which does not, the verdict is "
            f"{title_of(second['status']).upper()}. Do not rely on it unless slope and scatter are known to be "
            "as planned."
        )
    if not what_if or not (content["passed"] or content["status"] in UNDECIDED or isinstance(outcome, LifeVerdict)):
        return
    corner, worst = what_if["worst_corner"], what_if["worst_pass_rate_at_s_0"]
    trusted, safe = trusted_values(content, study), content["rule"] == SAFE_RULE
    inspected = isinstance(outcome, LifeVerdict) and outcome.run.inspections.intervals != (None,)
    coarse = inspected and safe and not trusted
    if worst > (KEPT if coarse else TOO_LENIENT) * risk + 2 * corner["standard_error"] * coarse:
        if trusted:
            cause = f"The verdict takes {listed(value.words for value in trusted)} from outside the test."
        elif coarse:
            cause = "The inspections are too coarse for these lives."
        else:
            cause = (
                "The test sees too few failures." if safe else f"The rule {SAFE_RULE} does not lean on these values."
            )
        yield (
            f"If {corner_words(corner, study)}, a test like this one passes a product with no margin "
            f"{rough_percent(worst)} of the time, not {stated_percent(risk)}. {cause}"
        )


def _of_a_life_test(resolved: Resolved, study: Json, outcome: LifeVerdict, content: Json) -> Iterator[str]:
    problem, ruling, threshold, data = resolved.problem, outcome.ruling, outcome.threshold, outcome.run.data
    risk, iterations = 1 - problem.requirement.confidence, resolved.settings.iterations
    for level in outcome.run.levels:
        if np.all(data.failed[level.rows] & (data.lower[level.rows] == 0)):
            where = f" at {run_load_words(level.load, study)}" if problem.product.accelerated else ""
            yield (
                f"Every specimen{where} had failed by its first inspection. The inspections are too coarse to show "
                "these lives, so the critical value may be too low. Inspect more often, or test at a milder load."
            )
    if (ruling and len(outcome.looks.reached) > ruling.look + 1) or (
        ruling and ruling.passed and not outcome.looks.at_look
    ):
        yield "The test had passed at an earlier look. The results that came after it are shown, but decide nothing."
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
    if ruling and ruling.too_close:
        yield (
            "The result is within the Monte Carlo error of the critical value: other random numbers could give the "
            f"other verdict. Settle it once with --iterations {min(20 * iterations, 10_000_000)}, not by trying seeds."
        )
    if threshold and threshold.raised and ruling and ruling.passed is not None:
        yield (
            "A test like this one often sees too few failures for a verdict, and a worse product, which fails more, "
            "would pass it more often than one with no margin. The critical value was raised to rule that out."
        )
    if threshold and threshold.null_pass_rate > risk + 2 * math.sqrt(risk * (1 - risk) / iterations):
        yield (
            f'The rule "{problem.rule}" does not hold its confidence in this test. It passes a product that just '
            f"meets the requirement {no_margin_words(as_scored(content), study)}, not the {stated_percent(risk)} that "
            f'the confidence promises. "{SAFE_RULE}" holds it.'
        )
    sources = {value["name"]: value["source"] for value in content["values"]}
    for entry in content["contradictions"]:
        if sources.get(entry["name"]) == "test and tolerance":
            effect = "That is beyond its tolerance, on which the verdict relied"
        elif sources.get(entry["name"]) != "test":
            effect = "The verdict trusted it as known"
        elif RULES[problem.rule].in_lives:
            effect = f"The {problem.rule} rule trusted it for its critical value"
        else:
            effect = f"The {problem.rule} rule estimates it, but the promised P_ts relied on it"
        beside = f", so the {outcome.calibrated.problem.rule} verdict is shown beside it" if outcome.calibrated else ""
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
    return (
        f"The results contradict the planning {entry['label']} of {number(entry['planned'], 3)}: they "
        f"give {number(entry['fitted'], 3)} ({p_words(entry['p_value'])} in a likelihood-ratio test at the "
        f"{stated_percent(SIGNIFICANCE)} level)."
    )
