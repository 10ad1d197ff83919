"""The plot of a verdict: the results beside the requirement, and the figure that decides among those of no margin."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ....models.arrays import Array
from ....models.inference.ranks import plotting_positions
from ....models.life.mode import Mode
from ....models.testing.life_data import LifeData
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ....objectives.problem import Problem
from ...showing.charts.chart import (
    Axis,
    Chart,
    Guide,
    Lines,
    Mark,
    Series,
    Sheet,
    points,
    probability_axis,
    rectangle,
    segments,
    stairs,
)
from ...showing.charts.colours import BLUE, FAINT, GREEN, GREY, INK, ORANGE, VERMILION
from ...showing.charts.lettering import shortened
from ...showing.charts.painting import paint
from ...showing.plan_words import Json
from .summary import STATISTICS
from .words import ratio_pair, told_apart

_SIDES = ((False, FAINT, "Would not pass"), (True, ORANGE, "Would pass"))
_SHARE = Axis("Share of tests (%)", 0)
_COLOURS = {True: GREEN, False: VERMILION, None: GREY}


def verdict_figure(verdict: Json, name: str, problem: Problem, outcome: LifeVerdict | SuccessVerdict) -> Figure:
    colour = _COLOURS[verdict["passed"]]
    if isinstance(outcome, SuccessVerdict):
        charts = [_specimens(outcome), _failure_counts(outcome, colour)]
    else:
        charts = [_probabilities(verdict, problem, outcome, colour), _null_statistics(verdict, outcome, colour)]
    title = f"{shortened(name, 600, 13, bold=True)}: {verdict['verdict']}"
    return paint(Sheet(charts, 792, 403, title=title, title_colour=colour, legend="each"))


def in_required_lives(problem: Problem, mode: Mode, data: LifeData) -> LifeData:
    """Each life over the life that, at its load, does the damage of one required life."""
    log_required = problem.requirement.damages[0].at(mode.b1).log_sum + mode.location(data.loads) - mode.b0
    required = np.exp(np.clip(log_required, -300.0, 300.0))
    return replace(data, lower=data.lower / required, upper=data.upper / required)


def _probabilities(verdict: Json, problem: Problem, outcome: LifeVerdict, colour: str) -> Chart:
    fitted, scale = outcome.ruling.fitted.get(0), problem.product.only.standard.quantile
    allowed = 1 - problem.requirement.reliability
    data = in_required_lives(problem, fitted or problem.product.only, outcome.run.data)
    lives, fractions = plotting_positions(data) if data.failures else (np.zeros(0), np.zeros(0))
    y, required = probability_axis(scale, allowed / 2, fractions), float(scale(allowed))
    heights, marks = np.array([y.low, y.high]), []
    if len(lives):
        marks.append(points(lives, scale(fractions), BLUE, "Failures", "o", 4))
    if len(runouts := np.unique(data.lower[~data.failed])):
        top = np.full(len(runouts), heights @ (0.02, 0.98))
        marks.append(points(runouts, top, ORANGE, "Run-outs", ">"))
    marks.append(points(1.0, required, INK, "Requirement", "s", 7))
    if fitted:
        stretch = np.exp(np.clip(fitted.sigma * (heights - required), -100.0, 100.0))
        marks.append(Series(verdict["life_ratio"] * stretch, heights, BLUE, "Fit", width=1.2))
        estimate, to_reach = ratio_pair(verdict)
        marks.append(points(verdict["life_ratio"], required, colour, f"Estimate, {estimate}", "D", 8))
        if to_reach:
            place, label = verdict["critical_life_ratio"], f"Had to reach {to_reach}"
            marks.append(Series(place, required, INK, label, dash="", marker="|", size=13, width=2.5))
    slope = "fitted" if fitted and outcome.ruling.knowledge[0].free_slopes else "planning"
    carried = f", carried to the field by the {slope} slope" if problem.product.accelerated else ""
    x, guide = Axis("Life over the required life", log=True), Guide("y", required, colour=GREY, dash=":")
    return Chart(x, y, marks, [guide], title=f"The results{carried}")


def _null_statistics(verdict: Json, outcome: LifeVerdict, colour: str) -> Chart:
    threshold, statistic, critical = outcome.ruling.threshold, verdict["statistic"], verdict["critical_value"]
    values = threshold.nulls[0].first_values if threshold else np.zeros(0)
    finite = values[np.isfinite(values)]
    if statistic is None or critical is None or not len(finite):
        return Chart(Axis(ticks=()), Axis(ticks=()), message=verdict["reason"])
    as_ratio = verdict["rule"] == "bootstrap"

    def placed(value: Array | float) -> Array:
        return np.exp(np.clip(value, -200.0, 200.0)) if as_ratio else np.asarray(value)

    low, high = np.quantile(finite, [0.003, 0.997])
    width = max(high - low, 1e-3) / 50
    edges = critical + width * np.arange(np.floor((low - critical) / width), np.ceil((high - critical) / width) + 2)
    shares, marks = 100 * np.histogram(finite, edges)[0] / len(values), []
    for passing, shade, label in _SIDES:
        kept = np.where((edges[:-1] >= critical) == passing, shares, 0.0)
        marks.append(Lines([stairs(placed(edges).tolist(), kept.tolist())], None, fill=shade, label=label))
    reached, to_reach = ratio_pair(verdict) if as_ratio else told_apart(statistic, critical, 3)
    mark = Guide("x", float(placed(critical)), f"Had to reach {to_reach}", width=1.3, keyed=True)
    x = Axis(STATISTICS.get(verdict["rule"], "Estimated reliable life over the required life"), log=as_ratio)
    title = f"Simulated tests of a product with no margin ({verdict['rule']} rule)"
    return Chart(x, _SHARE, marks, [mark, _this_test(float(placed(statistic)), reached, colour)], title=title)


def _specimens(outcome: SuccessVerdict) -> Chart:
    data = outcome.inspections.data
    lives = np.repeat(np.where(data.failed, data.upper, data.lower), data.counts) / outcome.planned_end
    order = np.argsort(lives, kind="stable")
    lives, failed, rows = lives[order], np.repeat(data.failed, data.counts)[order], np.arange(1, len(lives) + 1)
    marks: list[Mark] = [Lines(segments(0, rows, lives, rows), FAINT)]
    for kept, marker, colour, label in ((~failed, ">", BLUE, "Unbroken"), (failed, "X", VERMILION, "Failed")):
        if kept.any():
            marks.append(points(lives[kept], rows[kept], colour, label, marker))
    end = Guide("x", outcome.end / outcome.planned_end, "Failures count up to here", width=1.5, keyed=True)
    x, y = Axis("Life over the planned test time", 0), Axis("Specimens, by their life", whole=True)
    return Chart(x, y, marks, [end], title="The results")


def _failure_counts(outcome: SuccessVerdict, colour: str) -> Chart:
    chances, marks = outcome.null_chances, []
    counts = range(min(int(np.searchsorted(chances.cumsum(), 0.999)) + 1, len(chances)))
    allowed = -1 if outcome.failures_allowed is None else outcome.failures_allowed
    for passing, shade, label in _SIDES:
        bars = [rectangle(at - 0.4, 100 * chances[at], at + 0.4, 0) for at in counts if (at <= allowed) == passing]
        marks += [Lines(bars, None, fill=shade, label=label)] if bars else []
    guide = _this_test(outcome.failures, f"{outcome.failures:,}", colour)
    return Chart(Axis("Failures", whole=True), _SHARE, marks, [guide], title="The same run of a product with no margin")


def _this_test(place: float, words: str, colour: str) -> Guide:
    return Guide("x", place, f"This test, {words}", colour, dash="-", width=2.5, keyed=True)
