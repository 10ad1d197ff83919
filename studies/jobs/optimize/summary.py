"""What `optimize` prints for people."""

from collections.abc import Iterable, Iterator

from ...showing.decision_words import agreement_words, price, price_words
from ...showing.numbers import duration, money, percent, stated_percent
from ...showing.plan_words import (
    PICK_TITLES,
    TEXTBOOK_TITLES,
    Json,
    chance,
    is_free,
    plan_words,
    saving_words,
    success_run_words,
)
from ...showing.text import paragraph, table
from ..score.summary import heading, indented, plan_blocks


def result_summary(result: Json) -> str:
    study, name = result["study"], result["recommended"]
    blocks = [heading(study, result)]
    if result["advice"]:
        blocks.append("\n".join(map(paragraph, result["advice"])))
    if name:
        target = stated_percent(study["search"]["target"])
        title = f"the cheapest test that reaches {target}" if name == "cheapest" else "the best test within budget"
        blocks += plan_blocks(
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
    return f"By number of levels (it takes three to show a curved life line):\n{indented(grid)}"
