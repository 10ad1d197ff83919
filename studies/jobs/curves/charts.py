"""The planning curves of an unaccelerated test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ....models.arrays import Array
from ...showing.charts.chart import Axis, Chart, Dash, Guide, Series, Sheet, grid_of, points
from ...showing.charts.colours import BLUE, GREEN, GREY, ORANGE, VERMILION
from ...showing.charts.painting import paint
from ...showing.numbers import with_unit
from ...showing.plan_words import failures_allowed_words, is_free
from ...showing.text import Json
from .summary import censoring_title

_CHANCE = Axis("Chance of success, P_ts (%)", 0, 102)
_METHODS: tuple[tuple[str, str, str, Dash, str], ...] = (
    ("bootstrap", "Fitted quantile: bootstrap", BLUE, "-", "o"),
    ("equation_41", "Fitted quantile: equation 41", BLUE, "--", ""),
    ("sample_quantile", "Sample quantile: bootstrap", ORANGE, "-", "s"),
    ("equation_27", "Sample quantile: equation 27", ORANGE, "--", ""),
    ("test_simulation", "Test simulation with the Fisher bound", VERMILION, "-", "^"),
    ("test_simulation_at_s_0", "The same, for a product with no margin", VERMILION, ":", ""),
)
_STOPS = (("failures", "Stopped at a failure count", BLUE, "o"), ("time", "Stopped at a run-out", ORANGE, "s"))


def methods_figure(result: Json) -> Figure:
    rows, methods = result["methods"], list(_METHODS)
    if result["rule"] not in ("bootstrap", "fisher"):
        methods.append(("p_ts", f"The study's rule: {result['rule']}", GREEN, "-", "D"))
    series = [
        Series(_column(rows, "specimens"), 100 * _column(rows, key), colour, label, dash=dash, marker=marker, size=4)
        for key, label, colour, dash, marker in methods
    ]
    chart = Chart(Axis("Specimens", log=True, whole=True), _CHANCE, series, [_target(result)])
    return _figure(result, "A test to failure, by each method", [chart])


def censoring_figure(result: Json) -> Figure:
    rows, x = result["censoring"], Axis("Censored share (%)", -3, 83)

    def series(key: str) -> Iterator[Series]:
        for by, label, colour, marker in _STOPS:
            own = [row for row in rows if row["stopped_by"] == by]
            yield Series(100 * _column(own, "censored_share"), _column(own, key), colour, label, marker=marker, size=4)

    most, by_formula = (max(row[key] or 0 for row in rows) for key in ("specimens", "specimens_by_equation_41"))
    top = min(1.08 * max(most, by_formula), 2 * most) or 5000  # the formula can run away
    marks = list(series("specimens"))
    for line in series("specimens_by_equation_41"):
        marks.append(replace(line, label=f"{line.label}: equation 41", dash="--", width=1, marker=""))
    message = "" if most else f"Each test {rows[0]['remark']}."
    charts = [Chart(x, Axis("Specimens", 0, top, whole=True), marks, message=message)]
    charts += [Chart(x, y, list(series(key)), budget) for key, y, budget in _efforts(result["study"], rows)]
    return _figure(result, censoring_title(result), charts)


def success_runs_figure(result: Json) -> Figure:
    rows = result["success_runs"]
    ratios = _column(rows, "lifetimes")
    x = Axis("Lifetime ratio: test time over required life", log=bool(ratios[-1] > 8 * ratios[0]))

    def series(values: Array) -> list[Series]:
        one = points([1], values[ratios == 1], VERMILION, "One required life", "D")
        return [Series(ratios, values, BLUE, marker="o", size=3), one]

    charts = [
        Chart(x, Axis("Specimens", log=True, whole=True), series(_column(rows, "specimens"))),
        Chart(x, _CHANCE, series(100 * _column(rows, "p_ts")), [_target(result)]),
        *(Chart(x, y, series(_column(rows, key)), budget) for key, y, budget in _efforts(result["study"], rows)),
    ]
    return _figure(
        result, f"The smallest success run with {failures_allowed_words(rows[0]['failures_allowed'])}", charts
    )


FIGURES = {"methods": methods_figure, "censoring": censoring_figure, "success_runs": success_runs_figure}


def _column(rows: Sequence[Json], key: str) -> Array:
    return np.array([row[key] for row in rows], dtype=float)


def _efforts(study: Json, rows: Sequence[Json]) -> Iterator[tuple[str, Axis, list[Guide]]]:
    """The key and the axis of the cost and of the duration. A budget far above would flatten the curve."""
    labels = {"cost": with_unit("Median cost", study["cost"]["currency"]), "hours": "Median duration (h)"}
    for key, label in labels.items():
        most, limit = max(row[key] or 0 for row in rows), study["budget"].get(key, np.inf)
        if most and not (key == "cost" and is_free(study)):
            budget = [Guide("y", limit, "Budget", GREY, dash="-.", keyed=True)] if limit <= 2 * most else []
            yield key, Axis(label, 0, 1.08 * max(most, limit if budget else 0)), budget


def _target(result: Json) -> Guide:
    return Guide("y", 100 * result["target"], "Target", GREY, dash=":", width=1.5, keyed=True)


def _figure(result: Json, subtitle: str, charts: Sequence[Chart]) -> Figure:
    rows, columns = grid_of(len(charts))
    size = max(330 * columns, 610), 410 if rows == 1 else 580
    return paint(Sheet(charts, *size, title=result["study"]["name"], subtitle=subtitle))
