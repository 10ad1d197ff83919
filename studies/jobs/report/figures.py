"""The figures of the page and the PDF. Each is drawn once, for both."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...showing import study_view
from ...showing.charts.chart import Chart, Sheet
from ...showing.charts.drawing import Drawing, drawn
from ...showing.decision_words import distinct_picks
from ...showing.text import Json
from ..score.charts import outcome_chart, tornado_chart
from .charts.agreement import agreement_chart
from .charts.cells import cell_lives_chart, stress_maps
from .charts.looks import looks_chart
from .charts.pareto import pareto_chart
from .charts.plan_levels import life_curve_chart
from .charts.schedule import schedule_chart
from .charts.true_life import true_life_chart

# Width, height and lettering. A phone gets a Pareto plot of its own, so that its lettering does not shrink.
PARETO = {"wide": (740, 360, 12.0), "narrow": (350, 380, 11.0)}
_DETAIL = (380, 280, 11.0)
NO_PICK, SEARCH = "product", "search"


class Shown(NamedTuple):
    chart: Chart
    drawing: Drawing


Figures = Mapping[str, list[Shown]]


def sheets(result: Json) -> dict[str, list[Sheet]]:
    """By the name of a Pareto plot, of a pick, `NO_PICK` or `SEARCH`."""
    charts = {name or NO_PICK: pick_charts(result, name) for name in [*distinct_picks(result)] or [None]}
    charts[SEARCH] = [agreement_chart(result["agreement"])] if result["agreement"] else []
    return {
        **{
            name: [Sheet([pareto_chart(result, True, name == "narrow")], *size, margin=1)]
            for name, size in PARETO.items()
        },
        **{name: [Sheet([chart], *_DETAIL, margin=1) for chart in own] for name, own in charts.items()},
    }


def figures_of(groups: Mapping[str, list[Sheet]], drawings: Iterable[Drawing] | None = None) -> Figures:
    """`drawings` are those of all the sheets in their order, if they have been drawn elsewhere."""
    ready = iter(drawings or (drawn(sheet) for own in groups.values() for sheet in own))
    return {name: [Shown(sheet.charts[0], next(ready)) for sheet in own] for name, own in groups.items()}


def pick_charts(result: Json, name: str | None) -> list[Chart]:
    """Without a pick there is still the product and its field."""
    study, scored = result["study"], result["picks"].get(name)
    several = len(study_view.stresses(study)) > 1
    levels = stress_maps(result, scored) if several else [life_curve_chart(result, scored)]
    if name is None:
        return levels
    details = result["details"][name]
    charts = (
        looks_chart(scored, study),
        *levels,
        cell_lives_chart(result, scored) if several else None,
        true_life_chart(result, name),
        schedule_chart(scored, study, details["schedule"]),
        None if scored.get("stages") else outcome_chart(scored, study, details["distributions"]),
        tornado_chart(scored, study, details["sensitivity"]),
    )
    return [chart for chart in charts if chart]
