"""What `optimize --details` prints: all that stands behind the decision. No plan is spelled out twice."""

from collections.abc import Iterable, Iterator

from ....objectives.success.rules import SAFE_RULE
from ...showing.decision_words import (
    agreement_words,
    chance_words,
    distinct_picks,
    offer_words,
    one_saving,
    price,
    price_words,
    remedy_title,
)
from ...showing.knowledge_words import beyond_words
from ...showing.plan_words import TEXTBOOK_TITLES, success_run_words
from ...showing.requirement_words import terms_rows
from ...showing.risk_words import no_margin_words, worst_rate
from ...showing.stage_words import stages_hint, stages_saving_words
from ...showing.text import Json, Table, labelled, paragraph
from ..score.summary import heading, plan_blocks, plan_lines
from .cautions import gave_way_words
from .summary import recommendation_title

Shown = list[tuple[str, Json]]  # the plans spelled out so far, by their titles


def result_details(result: Json) -> str:
    return "\n\n".join(filter(None, _blocks(result)))


def _blocks(result: Json) -> Iterator[str]:
    study, shown = result["study"], Shown()
    yield heading(study, result)
    yield "\n".join(map(paragraph, filter(None, [*result["advice"], gave_way_words(result)])))
    for name, title in distinct_picks(result).items():
        scored, first = result["picks"][name], name == result["recommended"]
        shown.append(("the recommendation" if first else f'"{title}"', scored["plan"]))
        if first:
            yield from plan_blocks(
                recommendation_title(result), scored, study, result, result["details"][name]["sensitivity"]
            )
        else:
            yield from plan_blocks(title, scored, study, {}, None)
    fixed = result.get("without_stages")
    unstaged = ", without stages" * any(pick and "stages" in pick for pick in result["picks"].values())
    others = {
        f"Under the rule {SAFE_RULE}, taking no value as given": result.get("safe_alternative"),
        "Without the tolerances": result.get("without_tolerances"),
        "Without stages": fixed and fixed["score"],
    }
    yield _comparison("Other ways to the same chance", (entry for entry in others.items() if entry[1]), study, shown)
    yield paragraph(stages_saving_words(result) or stages_hint(result) or "")
    remedies = ((remedy_title(each), each["score"]) for each in result["remedies"])
    yield _comparison("With a limit lifted", remedies, study, shown)
    if any(entry["score"] for entry in result["textbook"]):
        entries = ((TEXTBOOK_TITLES[entry["name"]], entry["score"]) for entry in result["textbook"])
        yield _comparison(f"Textbook plans{unstaged}, each sized to reach the target", entries, study, shown)
        yield paragraph(one_saving(result) or "") if not fixed else ""
    if len(result["by_levels"]) > 1:
        yield _by_levels(f"By number of levels{unstaged}", result)
    if (run := result["success_run"]) and not (run["score"] and _title_of(run["score"], shown)):
        yield paragraph(success_run_words(result))
    if result["recommended"]:
        yield f"What the percentages mean:\n{labelled(terms_rows(study))}"
    if result["agreement"]:
        yield paragraph(agreement_words(result["agreement"]))


def _title_of(scored: Json, shown: Shown) -> str | None:
    return next((title for title, plan in shown if plan == scored["plan"]), None)


def _comparison(title: str, entries: Iterable[tuple[str, Json | None]], study: Json, shown: Shown) -> str:
    lines = []
    for name, scored in entries:
        if scored is None:
            lines.append(f"  {name}: cannot reach the target in this lab and time")
            continue
        lines.append(paragraph(f"{name}: {offer_words(scored, study)}{beyond_words(scored, study)}", "    ", "  "))
        same = _title_of(scored, shown)
        lines.append(f"    the same plan as {same}" if same else plan_lines(scored, study, "    "))
        if worst_rate(scored) is not None:
            lines.append(f"    passes a product with no margin {no_margin_words(scored, study, short=True)}")
        shown.append((f'"{name}"', scored["plan"]))
    return "\n".join([f"{title}:", *lines]) if lines else ""


def _by_levels(title: str, result: Json) -> str:
    study = result["study"]
    rows = [
        [
            str(entry["levels"]),
            price_words(price(entry["cheapest"], study), study) if entry["cheapest"] else "out of reach",
            chance_words(entry["best"], study) if entry["best"] else "none fits",
        ]
        for entry in result["by_levels"]
    ]
    header = ["Levels", "Cheapest to reach the target", "Highest chance within budget"]
    note = "It takes three loads of a stress to show a curved life line."
    return Table(title, header, rows, right=(1, 2), note=note).text()
