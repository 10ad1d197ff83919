"""What the engineer reads below the decision: the charts and tables of each pick, and the comparisons."""

from collections.abc import Iterable, Iterator

from ...showing.charts.chart import Chart
from ...showing.decision_words import distinct_picks, hours_of, price, price_words
from ...showing.numbers import counted, duration, number, percent
from ...showing.plan_words import (
    TEXTBOOK_TITLES,
    Json,
    chance,
    cost_words,
    hours_words,
    is_free,
    is_success_run,
    pass_words,
    plan_words,
    success_run_words,
)
from ...showing.text import Table
from ..score.charts import outcome_chart, tornado_chart
from ..score.summary import range_names
from .charts.agreement import agreement_chart
from .charts.plan_levels import life_curve_chart
from .charts.schedule import schedule_chart

NO_RANGES = (
    "Every chance here takes the planning values as exact. Add [uncertainty] to the study to see what happens if they "
    "are off."
)


def pick_charts(result: Json, name: str | None) -> list[Chart]:
    """Without a pick there is still the life curve."""
    if name is None:
        return [life_curve_chart(result, None)]
    scored, study, details = result["picks"][name], result["study"], result["details"][name]
    charts = (
        life_curve_chart(result, scored),
        schedule_chart(scored, study, details["schedule"]),
        outcome_chart(scored, study, details["distributions"]),
        tornado_chart(scored, study, details["sensitivity"]),
    )
    return [chart for chart in charts if chart]


def search_charts(result: Json) -> list[Chart]:
    return [agreement_chart(result["agreement"])] if result["agreement"] else []


def pick_table(result: Json, name: str) -> Table:
    scored, study, sensitivity = result["picks"][name], result["study"], result["details"][name]["sensitivity"]
    rule, p_ts = scored["rule"], scored["p_ts"]
    error = f"± {100 * scored['standard_error']:.1f}, {rule} rule, {scored['iterations']:,} simulated tests"
    rows = [
        ("Plan", plan_words(scored, study)),
        ("What counts as a pass", pass_words(scored, study)),
        ("Chance of success, P_ts", f"{percent(p_ts[rule])} ({'exact' if is_success_run(scored) else error})"),
        *([] if is_free(study) else [("Cost", cost_words(scored, study))]),
        *([("Duration", hours_words(scored, study))] if scored["hours"] else []),
        ("Passes a product with no margin", f"{percent(scored['pass_rate_at_s_0'])} of the time"),
    ]
    if not is_success_run(scored):
        others = (f"{other} {percent(value)}" for other, value in p_ts.items() if other != rule)
        rows += [
            ("Ends without a verdict", f"{percent(scored['inconclusive'])} of the time"),
            ("P_ts by other methods", ", ".join(others)),
        ]
    rows += _sensitivity_rows(sensitivity, study) if sensitivity else [("Sensitivity", NO_RANGES)]
    return Table("", (), rows, (0.34, 0.66))


def _sensitivity_rows(sensitivity: Json, study: Json) -> list[tuple[str, str]]:
    corner, names = sensitivity["worst_corner"], range_names(study)
    where = ", ".join(
        f"{names[name].replace('_', ' ')} {number(corner[name])}"
        for name in ("slope", "scatter")
        if names[name] in study["life"]
    )
    return [
        ("Averaged over the uncertainty", f"{percent(sensitivity['averaged'])}, counting only deserved passes"),
        ("The product misses the requirement", f"with a chance of {percent(sensitivity['chance_of_no_margin'])}"),
        (
            "At worst, a product with no margin",
            f"passes {percent(corner['pass_rate'])} of the time" + (f" ({where})" if where else ""),
        ),
    ]


def comparisons(result: Json) -> Iterator[Table]:
    study, picks = result["study"], distinct_picks(result)
    if len(picks) > 1:
        yield _plans("Picks within budget", ((title, result["picks"][name]) for name, title in picks.items()), study)
    if result["remedies"]:
        lifted = {"cost": "money", "hours": "time", "specimens": "specimens"}
        entries = (
            (f"More {' and '.join(lifted[limit] for limit in remedy['limits'])}", remedy["score"])
            for remedy in result["remedies"]
        )
        yield _plans("With a limit lifted", entries, study)
    if any(entry["score"] for entry in result["textbook"]):
        entries = ((TEXTBOOK_TITLES[entry["name"]], entry["score"]) for entry in result["textbook"])
        yield _plans("Textbook plans, each sized to reach the target", entries, study)
    if len(result["by_levels"]) > 1 and any(entry["best"] for entry in result["by_levels"]):
        entries = (
            (counted(entry["levels"], "level"), entry["cheapest"] or entry["best"]) for entry in result["by_levels"]
        )
        note = "For each, the cheapest that reaches the target, or else the likeliest. "
        note += "It takes three levels to show a curved life line."
        yield _plans("By number of levels", entries, study, note, "None fits the limits")
    if result["success_run"]:
        yield Table("Why not a zero-failure test?", (), (), note=success_run_words(result))


def plan_header(study: Json, timed: bool) -> list[str]:
    chance_name = "Average chance" if study["search"]["robust"] else "Chance"
    return [chance_name, "Specimens" if is_free(study) else "Cost", *(["Duration"] if timed else []), "Plan"]


def plan_cells(scored: Json, study: Json) -> list[str]:
    amount = price(scored, study)
    time = [duration(hours_of(scored)).partition(" (")[0]] if scored["hours"] else []
    effort = number(amount) if is_free(study) else price_words(amount, study)
    return [percent(chance(scored)), effort, *time, plan_words(scored, study)]


def _plans(
    title: str,
    entries: Iterable[tuple[str, Json | None]],
    study: Json,
    note: str = "",
    missing: str = "Cannot reach the target in this lab and time",
) -> Table:
    entries = list(entries)
    timed = any(scored and scored["hours"] for _, scored in entries)
    header, rows = ["", *plan_header(study, timed)], []
    for name, scored in entries:
        cells = plan_cells(scored, study) if scored else [*"–" * (len(header) - 2), missing]
        rows.append(
            [name, *cells[:-1], cells[-1] + (" (over budget)" if scored and not scored["within_budget"] else "")]
        )
    widths = (0.22, 0.1, 0.16, 0.11, 0.41) if timed else (0.22, 0.1, 0.2, 0.48)
    return Table(title, header, rows, widths, range(1, len(header) - 1), note)
