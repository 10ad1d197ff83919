"""What `score` prints for people."""

from collections.abc import Iterator

from ...showing.numbers import number, percent
from ...showing.plan_words import (
    Json,
    cost_words,
    hours_words,
    is_free,
    is_success_run,
    margin_words,
    pass_words,
    plan_words,
    requirement_words,
)
from ...showing.text import paragraph, table


def score_summary(scored: Json, study: Json) -> str:
    return "\n\n".join([heading(study, scored), *plan_blocks("Plan", scored, study, scored["sensitivity"])])


def range_names(study: Json) -> dict[str, str]:
    """The [life] key that each range of [uncertainty] varies."""
    keys = {
        "life": ("median_life", "characteristic_life", "intercept"),
        "slope": ("slope", "activation_energy"),
        "scatter": ("shape", "sigma"),
    }
    return {name: next((key for key in options if key in study["life"]), name) for name, options in keys.items()}


def heading(study: Json, outcome: Json) -> str:
    lines = [*outcome["notes"], requirement_words(study), margin_words(outcome["safety_distance"])]
    return "\n".join([study["name"], *map(paragraph, lines)])


def plan_blocks(title: str, scored: Json, study: Json, sensitivity: Json | None) -> Iterator[str]:
    yield f"{title}:\n  {plan_words(scored, study)}"
    rule, p_ts = scored["rule"], scored["p_ts"]
    error = "exact" if is_success_run(scored) else f"± {100 * scored['standard_error']:.1f}, {rule} rule"
    rows = [["Chance of success, P_ts", f"{percent(p_ts[rule])} ({error})"]]
    if "p_ts_averaged" in scored:
        rows.append(["Averaged over the uncertainty", percent(scored["p_ts_averaged"])])
    if not is_free(study):
        rows.append(["Cost", cost_words(scored, study)])
    if scored["hours"]:
        rows.append(["Duration", hours_words(scored, study)])
    if study["budget"].keys() & {"cost", "hours"}:
        rows.append(["Within budget", "yes" if scored["within_budget"] else "no"])
    rows.append(["Passes a product with no margin", f"{percent(scored['pass_rate_at_s_0'])} of the time"])
    if not is_success_run(scored):
        others = (f"{name} {percent(value)}" for name, value in p_ts.items() if name != rule)
        rows += [
            ["Ends without a verdict", f"{percent(scored['inconclusive'])} of the time"],
            ["P_ts by other methods", ", ".join(others)],
        ]
    yield indented(table(["", ""], rows, left=(0, 1)))
    yield paragraph(pass_words(scored, study))
    if sensitivity:
        yield _sensitivity(sensitivity, study)


def _sensitivity(sensitivity: Json, study: Json) -> str:
    names = range_names(study)
    rows = [
        [names[name], *(cell for end in ends for cell in (number(end["value"]), percent(end["p_ts"])))]
        for name, ends in sensitivity["ends"].items()
    ]
    closing = (
        f"Averaged over these ranges, the chance of a deserved pass is {percent(sensitivity['averaged'])}. The chance "
        f"that the product misses the requirement is {percent(sensitivity['chance_of_no_margin'])}. At the worst "
        "corner of slope and scatter, a product with no margin passes "
        f"{percent(sensitivity['worst_corner']['pass_rate'])} of the time."
    )
    grid = table(["If the planning values are off", "Low", "P_ts", "High", "P_ts"], rows)
    return f"{grid}\n{paragraph(closing)}"


def indented(text: str) -> str:
    return "\n".join(f"  {line}" for line in text.splitlines())
