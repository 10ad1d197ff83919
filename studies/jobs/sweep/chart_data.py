"""What the figures of a sweep show, apart from their drawing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import stated_percent, with_unit
from ...showing.plan_words import chance, usual
from ...showing.text import Json
from .keys import name_of, unit_at
from .scenarios import Axis, Range, Scenarios
from .summary import cell, stated, value_words

MOST_FRONTS = 10


@dataclass(frozen=True, eq=False)
class Swept:
    """What a key was in each scenario."""

    label: str
    x: Array  # the number, or the position among `names`
    names: tuple[str, ...] | None  # of values that are not all numbers
    log: bool
    span: Range | None  # None for a list

    @property
    def listed(self) -> bool:
        return self.span is None

    def groups(self, most: int) -> tuple[Array, Array]:
        """Each scenario's group, and each group's middle: the values of a list, or even stretches of a range."""
        values, group = np.unique(self.x, return_inverse=True)
        span = self.span
        if span is None or (span.whole and span.high - span.low < 1.5 * most):
            return group, values
        scale = np.log if self.log else np.asarray
        scaled, (low, high) = scale(self.x), scale(_ends(span))
        step = (high - low) / most
        middles = low + step * (np.arange(most) + 0.5)
        return np.minimum((scaled - low) / step, most - 1).astype(int), np.exp(middles) if self.log else middles

    def words(self, x: float) -> str:
        return self.names[int(x)] if self.names else value_words(float(x if self.listed else f"{x:.4g}"))

    def group_words(self, middles: Array) -> list[str]:
        """Such as "5 to 10" for a stretch."""
        span = self.span
        if span is None or np.isin(middles, self.x).all():
            return [self.words(middle) for middle in middles]
        edges = (np.geomspace if self.log else np.linspace)(*_ends(span), len(middles) + 1)
        if span.whole:
            return [
                f"{math.ceil(low):,} to {max(math.ceil(high) - 1, math.ceil(low)):,}" for low, high in pairwise(edges)
            ]
        return [f"{self.words(low)} to {self.words(high)}" for low, high in pairwise(edges)]


@dataclass(frozen=True, eq=False)
class Measure:
    """A result in each scenario. It is NaN where there is none."""

    name: str
    label: str
    y: Array
    valid: Array  # the scenarios that were computed
    beyond: Array  # what it would be if the budget or the specimens were raised
    target: float | None = None

    def means(self, group: Array, count: int) -> Array:
        """NaN for a group in which a computed scenario has no value: a mean of the others would flatter it."""
        sizes = np.bincount(group[self.valid], minlength=count)
        sums = np.bincount(group[self.valid], self.y[self.valid], count)
        return np.where(sizes > 0, sums / np.maximum(sizes, 1), np.nan)


@dataclass(frozen=True, eq=False)
class HeatMap:
    across: Swept
    up: Swept
    columns: Array
    rows: Array
    cells: Array  # a row for each of `rows`
    averaged: bool


@dataclass(frozen=True, eq=False)
class Front:
    """The highest P_ts that each price buys within the limits."""

    label: str
    price: list[float]
    p_ts: list[float]


@dataclass(frozen=True, eq=False)
class PlotData:
    title: str
    keys: list[Swept]
    extrapolation: Array | None
    measures: list[Measure]  # the main one first
    price_label: str
    target: float | None
    fronts: list[Front]
    scenarios_with_fronts: int


def plot_data(outcomes: Iterable[Json], scenarios: Scenarios, study: Json, priced: bool) -> PlotData:
    price, axes, currency = "cost" if priced else "specimens", scenarios.axes, study["cost"]["currency"]
    columns: list[list[Any]] = [[] for _ in axes]
    figures, with_front, staged = np.full((5, scenarios.count), np.nan), [], False
    for index, outcome in enumerate(outcomes):
        for column, value in zip(columns, outcome["values"].values(), strict=True):
            column.append(cell(value))
        figures[:, index] = np.array(_figures(outcome, scenarios.scores_plan, price), dtype=float)
        staged |= "stages" in outcome.get("score", ())
        if any(point["within_budget"] for point in outcome.get("front", ())):
            with_front.append(index)
    valid, p_ts, cost, beyond, extrapolation = figures

    swept = {name_of(axis.place) for axis in axes}
    target = None if swept & {"search", "search.target"} else 100 * study["search"]["target"]
    unit = f" ({currency})" if currency and not swept & {"cost", "cost.currency"} else ""
    cost_name = "Mean cost" if staged else "Cost"
    price_label, nothing = f"{cost_name}{unit}" if priced else "Specimens", np.full(len(valid), np.nan)
    if scenarios.scores_plan:
        measures = [Measure("p_ts", "Chance of success, P_ts (%)", 100 * p_ts, valid > 0, nothing, target)]
        if priced and _varies(cost):
            measures.append(Measure("cost", price_label, cost, valid > 0, nothing))
    else:
        goal = "the target" if target is None else stated_percent(target / 100)
        measures = [
            Measure(
                "cost",
                f"{cost_name} to reach {goal}{unit}" if priced else f"Specimens to reach {goal}",
                cost,
                valid > 0,
                beyond,
            ),
            Measure("p_ts", "Highest P_ts within budget (%)", 100 * p_ts, valid > 0, nothing, target),
        ]

    keys = [_key(axis, column, study) for axis, column in zip(axes, columns, strict=True)]
    varied = [key for key in keys if _varies(key.x)] or keys[:1]
    shown = {with_front[int(at)] for at in np.linspace(0, len(with_front) - 1, min(len(with_front), MOST_FRONTS))}
    fronts = [
        _front(outcome, ", ".join(key.words(key.x[index]) for key in varied), price)
        for index, outcome in enumerate(outcomes if shown else ())
        if index in shown
    ]
    return PlotData(
        study["name"],
        varied,
        extrapolation if _varies(extrapolation) else None,
        [measure for measure in measures if np.isfinite([measure.y, measure.beyond]).any()],
        price_label,
        target,
        fronts,
        len(with_front),
    )


def stretches(count: int) -> int:
    """Into how many a range is cut for means of about a dozen scenarios or more."""
    return _halvings(count / 12)


def heat_map(keys: Sequence[Swept], measure: Measure) -> HeatMap | None:
    """Over the two keys that move the measure most, and averaged over any others."""
    known = np.isfinite(measure.y)
    if len(keys) < 2 or not known.any():
        return None

    def effect(key: Swept) -> float:
        group = key.groups(stretches(len(known)))[0][known]
        sums, sizes = np.bincount(group, measure.y[known] - measure.y[known].mean()), np.bincount(group)
        return float((sums**2 / np.maximum(sizes, 1)).sum())

    strongest = sorted(keys, key=effect)[-2:]
    across, up = (key for key in keys if key in strongest)
    listed = math.prod(len(np.unique(key.x)) for key in (across, up) if key.listed)
    ranges = sum(not key.listed for key in (across, up))
    most = _halvings((len(known) / listed / (1 if len(keys) == 2 else 8)) ** (1 / max(ranges, 1)))
    (column, columns), (row, rows) = (key.groups(most) for key in (across, up))
    if len(rows) * len(columns) > 1e6:  # long lists in a Sobol sequence, which leaves nearly all cells empty
        return None
    group = row * len(columns) + column
    cells = measure.means(group, len(rows) * len(columns)).reshape(len(rows), len(columns))
    return HeatMap(across, up, columns, rows, cells, np.bincount(group).max() > 1)


def _ends(span: Range) -> tuple[float, float]:
    return span.low - span.whole / 2, span.high + span.whole / 2


def _halvings(most: float) -> int:
    """A Sobol sequence fills halves, quarters and eighths evenly."""
    return next((count for count in (8, 4) if count <= most), 2)


def _figures(outcome: Json, scores_plan: bool, price: str) -> list[float | None]:
    """Whether it was computed, P_ts, the price, the price beyond the limits, and the extrapolation."""
    if scores_plan and (scored := outcome.get("score")):
        return [1, chance(scored), scored["cost"][usual(scored)], None, outcome.get("extrapolation")]
    reached, beyond = (outcome.get(name, {}).get(price) for name in ("to_target", "beyond_limits"))
    return [outcome["status"] not in ("invalid", "failed"), outcome.get("p_ts_best"), reached, beyond, None]


def _varies(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return len(known) > 1 and np.ptp(known) > 1e-9 * np.abs(known).max()


def _key(axis: Axis, values: list[Any], study: Json) -> Swept:
    label = with_unit(axis.key, unit_at(axis.place, study))
    if all(isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300 for value in values):
        x = np.array(values, dtype=float)
        if isinstance(axis.values, Range):
            return Swept(label, x, None, axis.values.log, axis.values)
        return Swept(label, x, None, bool(x.min() > 0 and x.max() >= 100 * x.min()), None)
    listed = values if isinstance(axis.values, Range) else [cell(stated(value)) for value in axis.values]
    positions = {value: position for position, value in enumerate(dict.fromkeys(listed))}
    x = np.array([positions[value] for value in values], dtype=float)
    return Swept(label, x, tuple(map(value_words, positions)), log=False, span=None)


def _front(outcome: Json, label: str, price: str) -> Front:
    front = Front(label, [], [])
    for point in sorted(outcome["front"], key=lambda point: (point[price], -point["p_ts"])):
        if point["within_budget"] and (not front.p_ts or 100 * point["p_ts"] > front.p_ts[-1]):
            front.price.append(point[price])
            front.p_ts.append(100 * point["p_ts"])
    return front
