"""report.html: one file that needs no network. All its words and orders are made here; its script only shows them."""

import math
from typing import Any

import jinja2
from markupsafe import Markup

from ...showing.charts.chart import Chart, round_step
from ...showing.charts.layout import Layout, lay_out
from ...showing.charts.shapes import Box
from ...showing.charts.svg import svg_elements
from ...showing.decision_words import distinct_picks, headline, hours_of, offer_words, price, price_limit
from ...showing.plan_words import Json, chance, is_free, margin_words, plan_words, requirement_words
from . import choice, decision, detail
from .assumptions import MODEL_LIMITS, grouped
from .charts.pareto import pareto_chart, price_scale

# Width, height and lettering. A phone gets a drawing of its own, so that its lettering does not shrink.
_PARETO = {"wide": (740, 380, 12.0), "narrow": (350, 380, 11.0)}
_DETAIL = {"wide": (540, 330, 12.0), "narrow": (350, 320, 11.0)}


def page_bytes(result: Json) -> bytes:
    study, front, picks = result["study"], result["front"], distinct_picks(result)
    recommended = result["picks"].get(result["recommended"])
    start = front.index(recommended) if recommended else None
    pareto = {name: _laid_out(pareto_chart(result, True, name == "narrow"), *size) for name, size in _PARETO.items()}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or "", "templates"),
        autoescape=True,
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
        pareto=pareto["wide"].chart,
        pareto_drawings=[_drawing(name, layout, _PARETO[name]) for name, layout in pareto.items()],
        sliders=_sliders(result),
        free=is_free(study),
        picks=[_pick(result, name, title) for name, title in picks.items()],
        search_charts=[
            _figure(chart)
            for chart in ([] if picks else detail.pick_charts(result, None)) + detail.search_charts(result)
        ],
        comparisons=list(detail.comparisons(result)),
        front_header=detail.plan_header(study, any(scored["hours"] for scored in front)),
        front_rows=[detail.plan_cells(scored, study) for scored in front],
        assumptions=grouped(result),
        model_limits=MODEL_LIMITS,
        data=_script_data(result, start, pareto),
    )
    return page.encode("utf-8", "replace")


def _laid_out(chart: Chart, width: float, height: float, size: float) -> Layout:
    return lay_out(chart, Box(1, 1, width - 1, height - 1), size)


def _drawing(name: str, layout: Layout, size: tuple[float, ...]) -> dict[str, Any]:
    return {"name": name, "width": size[0], "height": size[1], "svg": Markup(svg_elements(layout.shapes()))}


def _figure(chart: Chart) -> dict[str, Any]:
    return {
        "chart": chart,
        "drawings": [_drawing(name, _laid_out(chart, *size), size) for name, size in _DETAIL.items()],
    }


def _pick(result: Json, name: str, title: str) -> dict[str, Any]:
    return {
        "title": title,
        "index": result["front"].index(result["picks"][name]),
        "table": detail.pick_table(result, name),
        "figures": [_figure(chart) for chart in detail.pick_charts(result, name)],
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
            step = max(round_step(top, 400), 1 if free and name == "cost" else 0)
            top = float(f"{(math.floor(top / step) + 1) * step:.12g}")
            sliders.append({"name": name, "label": label, "max": top, "step": step, "value": min(limit or top, top)})
    return sliders


def _script_data(result: Json, start: int | None, pareto: dict[str, Layout]) -> dict[str, Any]:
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
        "axes": {
            name: {"low": scale * x.low, "high": scale * x.high, "log": x.log, **layout.box._asdict()}
            for name, layout in pareto.items()
            for x in [layout.chart.x]
        },
    }
