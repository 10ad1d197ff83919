"""The Pareto plot."""

from matplotlib.figure import Figure

from ..output.words import PICK_TITLES, Json, chance
from .canvas import FAINT, GREY, literal, new_figure, plain_numbers, tidy


def pareto_figure(result: Json) -> Figure:
    study, figure = result["study"], new_figure(10, 5.625)
    axes = figure.add_subplot()
    tidy(axes, f"Cost ({study['cost']['currency']})", "Chance of success, P_ts (%)")
    axes.set_title(literal(study["name"]))
    axes.xaxis.set_major_formatter(plain_numbers())
    for fits in (False, True):
        plans = [plan for plan in result["front"] if plan["within_budget"] == fits]
        timed = fits and plans and plans[0]["hours"]
        colours = [plan["hours"]["median"] for plan in plans] if timed else GREY if fits else FAINT
        points = axes.scatter(
            [plan["cost"]["median"] for plan in plans], [100 * chance(plan) for plan in plans], c=colours
        )
        if timed:
            figure.colorbar(points, label="Duration (h)")
    axes.axhline(100 * study["search"]["target"], color=GREY, linestyle=":")
    if "cost" in study["budget"]:
        axes.axvline(study["budget"]["cost"], color=GREY, linestyle="--")
    for name, plan in result["picks"].items():
        if plan:
            axes.annotate(
                PICK_TITLES[name], (plan["cost"]["median"], 100 * chance(plan)), (6, -14), textcoords="offset points"
            )
    return figure
