"""report.html: one file that needs no network. All its words and orders are made here; its script only shows them."""

import math
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from ...showing.charts.drawing import Drawing, inline_svg
from ...showing.charts.lettering import unbreakable
from ...showing.decision_words import distinct_picks, headline, hours_of, offer_words, price, price_limit
from ...showing.html_pages import templates_of
from ...showing.plan_words import chance, is_free, plan_words
from ...showing.requirement_words import margin_words, requirement_words, terms_rows
from ...showing.risk_words import no_margin_words, result_risk, worst_rate
from ...showing.text import Json, unbroken
from . import choice, decision, detail
from .assumptions import grouped, model_limits
from .charts.pareto import price_scale
from .figures import NO_PICK, PARETO, SEARCH, Figures, figures_of, sheets


def page_bytes(result: Json, figures: Figures | None = None) -> bytes:
    figures = figures or figures_of(sheets(result))
    study, front, picks = result["study"], result["front"], distinct_picks(result)
    recommended = result["picks"].get(result["recommended"])
    start = front.index(recommended) if recommended else None
    pareto = {name: figures[name][0].drawing for name in PARETO}
    page = template().render(
        result=result,
        study=study,
        start=start,
        headline=headline(result),
        requirement=requirement_words(study),
        margin=margin_words(result["safety_distance"], study),
        limits=decision.limits_words(study),
        risk=result_risk(result),
        warnings=decision.other_warnings(result),
        reason=decision.reason_words(result),
        terms=terms_rows(study),
        remarks=decision.remarks(result),
        cards=[decision.card_of(result, scored) for scored in front],
        pareto=figures["wide"][0].chart,
        pareto_drawings=[_drawing(drawing, name) for name, drawing in pareto.items()],
        sliders=_sliders(result),
        picks=[_pick(result, name, title, figures) for name, title in picks.items()],
        product_charts=_figures(figures, NO_PICK),
        search_charts=_figures(figures, SEARCH),
        comparisons=list(detail.comparisons(result)),
        front_header=detail.plan_header(study, any(scored["hours"] for scored in front)),
        front_rows=[detail.plan_cells(scored, study) for scored in front],
        assumptions=grouped(result),
        model_limits=model_limits(study),
        data=_script_data(result, start, pareto),
    )
    return page.encode("utf-8", "replace")


@cache
def template() -> jinja2.Template:
    environment = templates_of(__package__)
    environment.filters["units"] = _with_units_kept
    return environment.get_template("report.html")


def _with_units_kept(text: str) -> Markup:
    """A number stays on the line of its unit. The spaces stay plain, so that a search of the page finds it."""
    words = (Markup("<i>{}</i>").format(word) if " " in word and len(word) < 30 else word for word in unbreakable(text))
    return Markup(" ").join(words)


def _drawing(drawing: Drawing, name: str) -> dict[str, Any]:
    width, height = round(drawing.width), round(drawing.height)
    return {"name": name, "width": width, "height": height, "svg": Markup(inline_svg(drawing, name))}


def _figures(figures: Figures, name: str) -> list[dict[str, Any]]:
    shown = enumerate(figures.get(name, ()))
    return [{"chart": chart, "drawing": _drawing(drawing, f"{name}-{at}")} for at, (chart, drawing) in shown]


def _pick(result: Json, name: str, title: str, figures: Figures) -> dict[str, Any]:
    return {
        "title": title,
        "index": result["front"].index(result["picks"][name]),
        "tables": detail.pick_tables(result, name),
        "figures": _figures(figures, name),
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


def _script_data(result: Json, start: int | None, pareto: dict[str, Drawing]) -> dict[str, Any]:
    study, scale = result["study"], price_scale(result)

    def steps(index: int | None) -> list[tuple[int, str]]:
        return [(step, unbroken(decision.step_words(result, index, step))) for step in choice.steps_up(result, index)]

    return {
        "plans": [
            {
                "cost": price(scored, study, "upper"),
                "hours": hours_of(scored, "upper"),
                "reaches": chance(scored) >= study["search"]["target"],
                "offer": unbroken(offer_words(scored, study)),
                "words": unbroken(plan_words(scored, study)),
                "risk": "" if worst_rate(scored) is None else no_margin_words(scored, study, short=True),
                "needs": unbroken(decision.needs_words(scored, study)),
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
        "axes": {name: _frame(drawing, scale) for name, drawing in pareto.items()},
    }


def _frame(drawing: Drawing, scale: float) -> dict[str, Any]:
    """The prices at the ends of the axes, and where the axes lie in the drawing."""
    (low, high), (left, bottom, right, top) = drawing.x_ends, drawing.frame
    sides = {"left": left, "right": right, "top": drawing.height - top, "bottom": drawing.height - bottom}
    return {"low": scale * low, "high": scale * high, "log": drawing.is_log, **sides}
