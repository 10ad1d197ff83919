"""The Pareto plot: what each sum of money buys."""

import bisect
import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ....showing.charts.chart import (
    PERCENT_TICKS,
    Axis,
    Callout,
    Chart,
    Dot,
    Guide,
    Key,
    Lines,
    Point,
    Sheet,
    points,
    slide,
)
from ....showing.charts.colours import BLUE, FAINT_FILL, INK, OVER_BUDGET, PURPLE, VERMILION
from ....showing.decision_words import (
    chance_title,
    chance_words,
    distinct_picks,
    headline,
    hours_of,
    price,
    price_limit,
    price_words,
)
from ....showing.numbers import number, rough_duration, rounded, stated_percent, with_unit
from ....showing.plan_words import chance, is_free
from ....showing.text import Json

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# From light to dark, so that the order survives colour-blindness and a grey printer.
_SHADES = ("#D9F0A3", "#7FCDBB", "#2FA3C2", "#225EA8", "#0B1D58")
_EDGE_LINE, _WHISKER = "#A9C4DA", "#C3CBD3"
_ROUND = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def pareto_figure(result: Json) -> "Figure":
    from ....showing.charts.painting import paint

    return paint(pareto_slide(result))


def pareto_slide(result: Json) -> Sheet:
    return slide(pareto_chart(result), result["study"]["name"], headline(result))


def pareto_chart(result: Json, live: bool = False, brief: bool = False) -> Chart:
    """On the `live` page a style sheet greys the plans over budget. `brief` labels the picks without their figures."""
    study, front = result["study"], result["front"]
    scale, x = _price_axis(result)
    edges = _duration_edges(front)
    shades = [_SHADES[round(index * 4 / len(edges))] for index in range(len(edges) + 1)] if edges else [BLUE]

    def point(scored: Json) -> Point:
        return price(scored, study) / scale, 100 * chance(scored)

    dots, picks = [], list(result["picks"].values())
    for index, scored in sorted(enumerate(front), key=lambda entry: (entry[1]["within_budget"], entry[1] in picks)):
        fits, shade = scored["within_budget"], shades[bisect.bisect_left(edges, hours_of(scored))]
        style = (shade, INK, 0.5) if fits or live else (FAINT_FILL, OVER_BUDGET, 0.9)
        dots.append(Dot(*point(scored), 3.9, *style, tag=f"dot plan-{index}{'' if fits else ' over'}"))

    rings, callouts = [], []
    for name, title in distinct_picks(result).items():
        scored, chosen = result["picks"][name], name == result["recommended"]
        colour = VERMILION if chosen else INK
        rings.append(Dot(*point(scored), 7.2, None, colour, 2.0 if chosen else 1.0, tag="callout"))
        lines = [title.partition(":")[0]] if brief else [title, _figures(scored, study)]
        callouts.append(Callout(point(scored), lines, colour))
    for scored in [] if callouts else _nearest_remedy(result):
        rings.append(Dot(*point(scored), 7.2, None, INK, tag="callout"))
        callouts.append(Callout(point(scored), ["What it would take", *([] if brief else [_figures(scored, study)])]))
    fixed = _without_stages(result)
    beside = [points(*point(scored), PURPLE, marker="D", size=7) for scored in fixed]
    for scored in fixed:
        callouts.append(
            Callout(point(scored), ["Without stages", *([] if brief else [_figures(scored, study)])], PURPLE)
        )

    target, limit = study["search"]["target"], price_limit(study)
    guides = [Guide("y", 100 * target, f"Target {stated_percent(target)}")]
    if limit is not None:
        guides.append(Guide("x", limit / scale, f"Budget {price_words(limit, study)}", tag="budget"))
    edge = Lines(
        [upper_edge([point(scored) for scored in front if scored["within_budget"]])], _EDGE_LINE, 2, tag="edge"
    )
    timed = bool(edges) and 1 < len(edge.runs[0]) < sum(scored["within_budget"] for scored in front)
    return Chart(
        x,
        Axis(f"{chance_title(study)}, P_ts (%)", 0, 103, ticks=PERCENT_TICKS),
        [*_whiskers(result, scale), edge, *dots, *beside, *rings],
        guides,
        callouts=callouts,
        legend=_legend(result, edges, shades, live),
        title="What the money buys",
        caption=_caption(study, timed, _is_staged(result)) if front else "",
        message="" if front else "There is no plan to show.",
    )


def _is_staged(result: Json) -> bool:
    return any(scored.get("stages") for scored in result["front"])


def _without_stages(result: Json) -> list[Json]:
    """The best such plan, unless it is a pick."""
    found = result.get("without_stages")
    return [found["score"]] if found and found["score"] not in result["picks"].values() else []


def _whiskers(result: Json, scale: float) -> list[Lines]:
    """From the mean cost to that of running every stage. Those of the picks stand out."""
    study, marks = result["study"], []
    for plans, colour, width in ((result["front"], _WHISKER, 0.8), (result["picks"].values(), INK, 1.7)):
        runs = []
        for scored in (scored for scored in plans if scored and scored.get("stages")):
            mean, most, y = price(scored, study) / scale, price(scored, study, "upper") / scale, 100 * chance(scored)
            runs += [[(mean, y), (most, y)], [(most, y - width), (most, y + width)]]
        marks += [Lines(runs, colour, width, label="All stages" * (colour == INK))] if runs else []
    return marks


def upper_edge(points: Sequence[Point]) -> list[Point]:
    """The plans that no cheaper one beats."""
    edge: list[Point] = []
    for x, y in sorted(points, key=lambda point: (point[0], -point[1])):
        if not edge or y > edge[-1][1]:
            edge.append((x, y))
    return edge


def price_scale(result: Json) -> float:
    """The axis counts in millions where the costs do."""
    study = result["study"]
    largest = max((price(scored, study) for scored in result["front"]), default=price_limit(study) or 0)
    return 1e6 if largest >= 2e6 else 1.0


def _price_axis(result: Json) -> tuple[float, Axis]:
    study, scale = result["study"], price_scale(result)
    prices, limit = [price(scored, study) / scale for scored in result["front"]], price_limit(study)
    prices += [price(scored, study) / scale for scored in _without_stages(result)]
    prices += [price(scored, study, "upper") / scale for scored in result["front"] if scored.get("stages")]
    picked = result["picks"].get(result["recommended"])
    if limit is not None and (not prices or limit / scale <= 2.5 * max(prices)):
        prices.append(limit / scale)  # a budget far beyond every plan would squeeze them into a corner
    unit = f"{'million ' * (scale > 1)}{study['cost']['currency']}".strip()
    title = "Specimens" if is_free(study) else with_unit("Cost", unit)
    title += ", on average" * _is_staged(result)
    high = max(prices, default=0) or 10
    if picked and min(prices) > 0 and high > 12 * price(picked, study) / scale:
        return scale, Axis(f"{title}, on a log scale", min(prices) / 1.3, high * 1.3, log=True)
    return scale, Axis(title, 0, 1.06 * high, whole=is_free(study))


def _duration_edges(front: Sequence[Json]) -> list[float]:
    """Round hours that part the plans into at most five classes of about equal size."""
    usable = [scored for scored in front if scored["within_budget"]] or front
    hours = sorted(hours_of(scored) for scored in usable)
    if not hours or hours[0] <= 0:
        return []
    fifths = [hours[part * len(hours) // len(_SHADES)] for part in range(1, len(_SHADES))]
    coarse, fine = (
        sorted({edge for edge in map(rounding, fifths) if hours[0] <= edge < hours[-1]})
        for rounding in (_round_hours, lambda value: rounded(value, 2))
    )
    return coarse if len(coarse) > 1 else fine


def _round_hours(hours: float) -> float:
    power = 10.0 ** math.floor(math.log10(hours))
    return rounded(min((factor * power for factor in _ROUND), key=lambda edge: abs(edge - hours)))


def _legend(result: Json, edges: list[float], shades: list[str], live: bool) -> list[Key]:
    front, budget, keys = result["front"], result["study"]["budget"], []
    if front and (live or any(scored["within_budget"] for scored in front)):
        marks = [number(edge, 6) for edge in edges]
        between = (f"{low}–{high}" for low, high in itertools.pairwise(marks))
        labels = [f"up to {marks[0]}", *between, f"over {marks[-1]}"] if edges else ["Within budget"]
        keys = [Key("Duration (h):")] if edges else []
        keys += [Key(label, "dot", shade) for label, shade in zip(labels, shades, strict=True)]
    if front and (live or not all(scored["within_budget"] for scored in front)):
        hours = f", or over {number(budget['hours'])} h" if "hours" in budget and not live else ""
        keys.append(Key(f"Over budget{hours}", "ring", OVER_BUDGET))
    return keys


def _nearest_remedy(result: Json) -> list[Json]:
    shown = [remedy["score"] for remedy in result["remedies"] if remedy["score"] in result["front"]]
    return [scored for scored in shown if chance(scored) >= result["study"]["search"]["target"]][:1]


def _figures(scored: Json, study: Json) -> str:
    time = [rough_duration(hours_of(scored))] if scored["hours"] else []
    return " · ".join([chance_words(scored, study), price_words(price(scored, study), study), *time])


def _caption(study: Json, timed: bool, staged: bool) -> str:
    text = "Each dot is a test plan. The higher it lies, the more likely the test is to prove the requirement"
    text += ", averaged over the uncertain planning values." if study["search"]["robust"] else "."
    text += " A test in stages lies at its mean cost, and its whisker reaches to that of all stages." * staged
    return text + (" Plans below the curve give up some chance for speed." if timed else "")
