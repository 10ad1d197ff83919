"""report.html: one file that needs no network. All its words and orders are made here; its script only shows them."""

import math
from typing import Any

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from ...showing.charts.chart import Chart, Sheet
from ...showing.charts.drawing import inline_svg
from ...showing.charts.lettering import printable
from ...showing.charts.painting import paint
from ...showing.decision_words import distinct_picks, headline, hours_of, offer_words, price, price_limit
from ...showing.plan_words import Json, chance, is_free, margin_words, plan_words, requirement_words
from . import choice, decision, detail
from .assumptions import MODEL_LIMITS, grouped
from .charts.pareto import pareto_chart, price_scale

# Width, height and lettering. A phone gets a Pareto plot of its own, so that its lettering does not shrink.
_PARETO = {"wide": (740, 380, 12.0), "narrow": (350, 380, 11.0)}
_DETAIL = (380, 280, 11.0)
_Painted = list[tuple[Chart, Figure]]


def page_bytes(result: Json) -> bytes:
    study, front, picks = result["study"], result["front"], distinct_picks(result)
    recommended = result["picks"].get(result["recommended"])
    start = front.index(recommended) if recommended else None
    charts = {name: pareto_chart(result, True, name == "narrow") for name in _PARETO}
    pareto = {name: paint(Sheet([charts[name]], *size, margin=1)) for name, size in _PARETO.items()}
    shared = _painted(detail.search_charts(result))
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or "", "templates"),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(
        result=result,
        study=study,
        start=start,
        headline=headline(result),
        requirement=requirement_words(study),
        margin=margin_words(result["safety_distance"]),
        limits=decision.limits_words(study),
        reason=decision.reason_words(result),
        meaning=decision.meaning_words(study),
        savings=decision.savings(result),
        savings_title=decision.savings_title(result),
        cards=[decision.card_of(scored, study) for scored in front],
        pareto=charts["wide"],
        pareto_drawings=[_drawing(figure, name) for name, figure in pareto.items()],
        sliders=_sliders(result),
        free=is_free(study),
        picks=[_pick(result, name, title, shared) for name, title in picks.items()],
        search_charts=[] if picks else _figures(_painted(detail.pick_charts(result, None)) + shared, "search"),
        comparisons=list(detail.comparisons(result)),
        front_header=detail.plan_header(study, any(scored["hours"] for scored in front)),
        front_rows=[detail.plan_cells(scored, study) for scored in front],
        assumptions=grouped(result),
        model_limits=MODEL_LIMITS,
        data=_script_data(result, start, pareto),
    )
    return page.encode("utf-8", "replace")


def _drawing(figure: Figure, name: str) -> dict[str, Any]:
    width, height = (round(72 * inches) for inches in figure.get_size_inches())
    return {"name": name, "width": width, "height": height, "svg": Markup(inline_svg(figure, name))}


def _painted(charts: list[Chart]) -> _Painted:
    return [(chart, paint(Sheet([chart], *_DETAIL, margin=1))) for chart in charts]


def _figures(painted: _Painted, name: str) -> list[dict[str, Any]]:
    return [{"chart": chart, "drawing": _drawing(figure, f"{name}-{at}")} for at, (chart, figure) in enumerate(painted)]


def _pick(result: Json, name: str, title: str, shared: _Painted) -> dict[str, Any]:
    return {
        "title": title,
        "index": result["front"].index(result["picks"][name]),
        "table": detail.pick_table(result, name),
        "figures": _figures(_painted(detail.pick_charts(result, name)) + shared, name),
    }


def _sliders(result: Json) -> list[dict[str, Any]]:
    """Each runs in round steps from nothing to past the dearest plan and the study's own limit."""
    study, front, sliders = result["study"], result["front"], []
    free = is_free(study)
    kinds = (
        ("cost", "Specimens" if free else "Cost budget", price_limit(study), [price(s, study, "upper") for s in front]),
        ("hours", "Time budget", study["budget"].get("hours"), [hours_of(scored, "upper") for scored in front]),
    )
    for name, label, limit, needs in kinds:
        if any(needs):
            top = max(*needs, min(limit or 0, 2.5 * max(needs)))
            step = max(_round_step(top / 400), 1 if free and name == "cost" else 0)
            top = float(f"{(math.floor(top / step) + 1) * step:.12g}")
            sliders.append({"name": name, "label": label, "max": top, "step": step, "value": min(limit or top, top)})
    return sliders


def _round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on that is no smaller."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def _script_data(result: Json, start: int | None, pareto: dict[str, Figure]) -> dict[str, Any]:
    study, scale = result["study"], price_scale(result)

    def steps(index: int | None) -> list[tuple[int, str]]:
        return [(step, decision.step_words(result, index, step)) for step in choice.steps_up(result, index)]

    return {
        "plans": [
            {
                "cost": price(scored, study, "upper"),
                "hours": hours_of(scored, "upper"),
                "reaches": chance(scored) >= study["search"]["target"],
                "offer": offer_words(scored, study),
                "words": plan_words(scored, study),
                "needs": decision.needs_words(scored, study),
                "steps": steps(index),
            }
            for index, scored in enumerate(result["front"])
        ],
        "firstSteps": steps(None),
        "byPreference": choice.by_preference(result),
        "byChance": choice.by_chance(result),
        "rounding": choice.ROUNDING,
        "recommended": start,
        "limits": {"cost": price_limit(study), "hours": study["budget"].get("hours")},
        "currency": None if is_free(study) else study["cost"]["currency"],
        "axes": {name: _frame(figure, scale) for name, figure in pareto.items()},
    }


def _frame(figure: Figure, scale: float) -> dict[str, Any]:
    """The prices at the ends of the axes, and where the axes lie in the drawing."""
    axes, (width, height) = figure.axes[0], 72 * figure.get_size_inches()
    (low, high), box = axes.get_xlim(), axes.get_position()
    sides = {
        "left": box.x0 * width,
        "right": box.x1 * width,
        "top": (1 - box.y1) * height,
        "bottom": (1 - box.y0) * height,
    }
    return {"low": scale * low, "high": scale * high, "log": axes.get_xscale() == "log", **sides}
