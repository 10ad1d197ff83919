"""What `score` and `optimize` print for people."""

from collections.abc import Iterable, Iterator

from .effort import price, price_words
from .numbers import counted, duration, money, number, percent, stated_percent
from .text import paragraph, table
from .words import (
    PICK_TITLES,
    TEXTBOOK_TITLES,
    Json,
    chance,
    cost_words,
    hours_words,
    is_free,
    is_success_run,
    margin_words,
    pass_words,
    plan_words,
    requirement_words,
    saving_words,
    success_run_words,
)


def score_summary(scored: Json, study: Json) -> str:
    return "\n\n".join([_heading(study, scored), *_plan_blocks("Plan", scored, study, scored["sensitivity"])])


def result_summary(result: Json) -> str:
    study, name = result["study"], result["recommended"]
    blocks = [_heading(study, result)]
    if result["advice"]:
        blocks.append("\n".join(map(paragraph, result["advice"])))
    if name:
        target = stated_percent(study["search"]["target"])
        title = f"the cheapest test that reaches {target}" if name == "cheapest" else "the best test within budget"
        blocks += _plan_blocks(
            f"Recommended, as {title}", result["picks"][name], study, result["details"][name]["sensitivity"]
        )
        picks = list(_picks(result))
        risks = (
            f"Passes a product with no margin {percent(scored['pass_rate_at_s_0'])} of the time." for _, scored in picks
        )
        blocks.append(_comparison("Picks within budget", picks, study, risks))
    if any(entry["score"] for entry in result["textbook"]):
        blocks.append(_textbook(result))
    if len(result["by_levels"]) > 1:
        blocks.append(_by_levels(result))
    if result["success_run"]:
        blocks.append(paragraph(success_run_words(result)))
    if result["agreement"]:
        blocks.append(paragraph(agreement_words(result["agreement"])))
    return "\n\n".join(blocks)


def agreement_words(agreement: Json) -> str:
    ranked = (
        f" and ranked them alike (Spearman {agreement['spearman']:.2f})" if (agreement["spearman"] or 0) > 0.9 else ""
    )
    return (
        f"On {counted(len(agreement['surrogate']), 'plan')} the search's quick formula was within "
        f"{100 * agreement['mean_difference']:.1f} points of the simulation on average and "
        f"{100 * agreement['largest_difference']:.1f} at worst{ranked}. Every figure above is simulated or exact."
    )


def range_names(study: Json) -> dict[str, str]:
    """The [life] key that each range of [uncertainty] varies."""
    keys = {
        "life": ("median_life", "characteristic_life", "intercept"),
        "slope": ("slope", "activation_energy"),
        "scatter": ("shape", "sigma"),
    }
    return {name: next((key for key in options if key in study["life"]), name) for name, options in keys.items()}


def _heading(study: Json, outcome: Json) -> str:
    lines = [*outcome["notes"], requirement_words(study), margin_words(outcome["safety_distance"])]
    return "\n".join([study["name"], *map(paragraph, lines)])


def _plan_blocks(title: str, scored: Json, study: Json, sensitivity: Json | None) -> Iterator[str]:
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
    yield _indented(table(["", ""], rows, left=(0, 1)))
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


def _picks(result: Json) -> Iterator[tuple[str, Json]]:
    return ((title, result["picks"][name]) for name, title in PICK_TITLES.items() if result["picks"][name])


def _comparison(title: str, entries: Iterable[tuple[str, Json]], study: Json, remarks: Iterable[str] = ()) -> str:
    lines, remarks = [f"{title}:"], iter(remarks)
    for name, scored in entries:
        figures = [percent(chance(scored))]
        figures += [] if is_free(study) else [money(scored["cost"]["median"], study["cost"]["currency"])]
        figures += [duration(scored["hours"]["median"])] if scored["hours"] else []
        figures += [] if scored["within_budget"] else ["over budget"]
        lines += [f"  {name}: {', '.join(figures)}", f"    {plan_words(scored, study)}"]
        if remark := next(remarks, ""):
            lines.append(f"    {remark}")
    return "\n".join(lines)


def _textbook(result: Json) -> str:
    study, found = result["study"], [entry for entry in result["textbook"] if entry["score"]]
    entries = [(TEXTBOOK_TITLES[entry["name"]], entry["score"]) for entry in found]
    remarks = [
        f"The recommendation {saving_words(entry['saving'], study)}." if entry["saving"] else "" for entry in found
    ]
    missing = [
        f"  {TEXTBOOK_TITLES[entry['name']]}: cannot reach the target in this lab and time"
        for entry in result["textbook"]
        if not entry["score"]
    ]
    return "\n".join([_comparison("Textbook plans, each sized to reach the target", entries, study, remarks), *missing])


def _by_levels(result: Json) -> str:
    study = result["study"]

    def effort(scored: Json | None) -> str:
        return "out of reach" if scored is None else price_words(price(scored, study), study)

    rows = [
        [
            str(entry["levels"]),
            effort(entry["cheapest"]),
            percent(chance(entry["best"])) if entry["best"] else "none fits",
        ]
        for entry in result["by_levels"]
    ]
    grid = table(["Levels", "Cheapest to reach the target", "Highest P_ts within budget"], rows)
    return f"By number of levels (it takes three to show a curved life line):\n{_indented(grid)}"


def _indented(text: str) -> str:
    return "\n".join(f"  {line}" for line in text.splitlines())
