"""The plots of a verdict: the results, and the figure that decides among those of a product with no margin."""

import numpy as np
from matplotlib.figure import Figure

from ....models.arrays import Array
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ....objectives.success.rules import RULES
from ...showing.charts.chart import Axis, Chart, Guide, Key, Lines, Mark, Series, Sheet, rectangle, segments, stairs
from ...showing.charts.colours import BLUE, FAINT, GREEN, GREY, ORANGE, VERMILION
from ...showing.charts.lettering import shortened
from ...showing.charts.painting import paint
from ...showing.numbers import capital, rough_percent
from ...showing.stage_words import look_words, mark_titles
from ...showing.text import Json
from .result_charts import levels_chart, probability_chart, specimens_chart
from .words import STATISTICS, is_counted, told_apart

COLOURS = {
    "passed": GREEN,
    "not_passed": VERMILION,
    "give_up": VERMILION,
    "inconclusive": GREY,
    "go_on": BLUE,
    "running": BLUE,
}
_SIDES = ((False, FAINT, "Would not pass"), (True, ORANGE, "Would pass"))
_SHARE = Axis("Share of tests (%)", 0)


def verdict_figure(verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict) -> Figure:
    title, colour = f"{shortened(study['name'], 600, 13, bold=True)}: {verdict['verdict']}", COLOURS[verdict["status"]]
    charts = verdict_charts(verdict, study, outcome)[-2:]
    return paint(Sheet(charts, 792, 403, title=title, title_colour=colour, legend="each"))


def verdict_charts(verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict) -> list[Chart]:
    """From the bare results to the figure that decides."""
    colour, staged = COLOURS[verdict["status"]], "stages" in verdict
    if isinstance(outcome, SuccessVerdict):
        return [
            specimens_chart(outcome),
            _looks(verdict, colour) if staged else _failure_counts(outcome, colour),
        ]
    charts = [levels_chart(study, outcome), probability_chart(verdict, outcome, colour)]
    if staged:
        return [*charts, _looks(verdict, colour)]
    return [*charts, _null_statistics(verdict, outcome, colour)] if outcome.ruling else charts


def _looks(verdict: Json, colour: str) -> Chart:
    looks, counted = verdict["stages"], is_counted(verdict)
    places, as_ratio = np.arange(1, len(looks) + 1), RULES[verdict["rule"]].in_lives and not counted

    def row(key: str) -> Array:
        values = np.array([np.nan if look[key] is None else look[key] for look in looks], dtype=float)
        return np.exp(np.clip(values, -200.0, 200.0)) if as_ratio else values

    marks: list[Mark] = []
    for key, shade, label in zip(("pass_mark", "give_up_mark"), (GREEN, VERMILION), mark_titles(verdict), strict=True):
        if (kept := np.isfinite(row(key))).any():
            bars = segments(places[kept] - 0.3, row(key)[kept], places[kept] + 0.3, row(key)[kept])
            marks.append(Lines(bars, shade, 2.5, label=label))
    if np.isfinite(row("statistic")).any():
        marks.append(Series(places, row("statistic"), colour, "This test", dash=":", marker="D", size=8))
    ticks = [(at + 1.0, capital(look_words(verdict, at)).replace(" specimens", "")) for at in range(len(looks))]
    x = Axis(
        "Specimens so far" if verdict["plan"].get("stages") else "Look", 0.5, len(looks) + 0.5, ticks=ticks, grid=False
    )
    title = "Failures so far" if counted else STATISTICS.get(verdict["rule"], "Estimated over required life")
    caption = "Between the two marks of a look the test goes on. All looks together keep the confidence."
    return Chart(x, Axis(title, log=as_ratio, whole=counted), marks, title="The looks", caption=caption)


def _null_statistics(verdict: Json, outcome: LifeVerdict, colour: str) -> Chart:
    threshold, statistic, critical = outcome.threshold, verdict["statistic"], verdict["critical_value"]
    values = threshold.nulls[0].first_values if threshold else np.zeros(0)
    finite = values[np.isfinite(values)]
    if statistic is None or critical is None or not len(finite):
        return Chart(Axis(ticks=()), Axis(ticks=()), title="No figure to judge", message=verdict["reason"])
    as_ratio = RULES[verdict["rule"]].in_lives

    def placed(value: Array | float) -> Array:
        return np.exp(np.clip(value, -200.0, 200.0)) if as_ratio else np.asarray(value)

    low, high = np.quantile(finite, [0.003, 0.997])
    width = max(high - low, 1e-3) / 50
    edges = critical + width * np.arange(np.floor((low - critical) / width), np.ceil((high - critical) / width) + 2)
    shares, marks = 100 * np.histogram(finite, edges)[0] / len(values), []
    for passing, shade, label in _SIDES:
        kept = np.where((edges[:-1] >= critical) == passing, shares, 0.0)
        marks.append(Lines([stairs(placed(edges).tolist(), kept.tolist())], None, fill=shade, label=label))
    reached, to_reach = told_apart(float(placed(statistic)), float(placed(critical)), 4 if as_ratio else 3)
    mark = Guide("x", float(placed(critical)), f"Had to reach {to_reach}", width=1.3, keyed=True)
    x = Axis(STATISTICS.get(verdict["rule"], "Estimated reliable life over the required life"), log=as_ratio)
    title = "Simulated tests of a product with no margin"
    unseen = 1 - len(finite) / len(values)
    keys = [Key(f"Not shown: {rough_percent(unseen)} inconclusive")] if unseen >= 0.01 else []
    caption = f"With the planning slope and scatter, judged by the {verdict['rule']} rule."
    return Chart(
        x,
        _SHARE,
        marks,
        [mark, _this_test(float(placed(statistic)), reached, colour)],
        legend=keys,
        title=title,
        caption=caption,
    )


def _failure_counts(outcome: SuccessVerdict, colour: str) -> Chart:
    chances, marks = outcome.null_chances, []
    counts = range(min(int(np.searchsorted(chances.cumsum(), 0.999)) + 1, len(chances)))
    allowed = -1 if outcome.failures_allowed is None else outcome.failures_allowed
    for passing, shade, label in _SIDES:
        bars = [rectangle(at - 0.4, 100 * chances[at], at + 0.4, 0) for at in counts if (at <= allowed) == passing]
        marks += [Lines(bars, None, fill=shade, label=label)] if bars else []
    guide = _this_test(outcome.failures, f"{outcome.failures:,}{' so far' * (outcome.status == 'running')}", colour)
    return Chart(Axis("Failures", whole=True), _SHARE, marks, [guide], title="The same run of a product with no margin")


def _this_test(place: float, words: str, colour: str) -> Guide:
    return Guide("x", place, f"This test, {words}", colour, dash="-", width=2.5, keyed=True)
