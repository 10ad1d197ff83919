"""What `optimize` prints: the decision, on one screen."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from ...showing.decision_words import (
    averaged_chance,
    chance_words,
    distinct_picks,
    hours_of,
    money_words,
    one_saving,
    price,
    price_words,
)
from ...showing.knowledge_words import outside_values
from ...showing.mode_words import limiting_words, seen_words
from ...showing.numbers import counted, listed, rough_duration, rough_percent, stated_percent
from ...showing.plan_words import cost_words, is_free, is_success_run
from ...showing.requirement_words import margin_words, requirement_words
from ...showing.risk_words import no_margin_words, result_risk, worst_rate
from ...showing.stage_words import ending_words, stages_hint
from ...showing.text import Json, Table, paragraph
from ..score.summary import duration_words, plan_lines
from .cautions import gave_way_words

MOST_LINES = 30
_LABELS = 21  # columns


class _Need(IntEnum):
    """Where the screen is full, the least needed parts are left to the details."""

    EXTRA = 0
    USEFUL = 1
    SPACING = 2
    WANTED = 3
    ALWAYS = 4


class _Part(NamedTuple):
    text: str
    need: _Need = _Need.ALWAYS


_GAP = _Part("", _Need.SPACING)


def result_summary(result: Json) -> str:
    parts = list(_parts(result))

    def text() -> str:
        return "\n".join(part.text for part in parts).replace("\n\n\n", "\n\n").strip("\n")

    while text().count("\n") >= MOST_LINES and (least := min(part.need for part in parts)) < _Need.ALWAYS:
        del parts[max(at for at, part in enumerate(parts) if part.need == least)]
    return text()


def recommendation_title(result: Json) -> str:
    study = result["study"]
    if result["recommended"] != "cheapest":
        return "Recommended, as the best test within the limits"
    kind = "smallest" if is_free(study) else "cheapest"
    return f"Recommended, as the {kind} test that reaches the target of {stated_percent(study['search']['target'])}"


def _parts(result: Json) -> Iterator[_Part]:
    study = result["study"]
    yield _Part(paragraph(study["name"]))
    yield _Part(paragraph(requirement_words(study)))
    yield _Part(paragraph(margin_words(result["safety_distance"], study, with_s=False)), _Need.WANTED)
    yield from (_Part(paragraph(note), _Need.EXTRA) for note in result["notes"])
    yield _GAP
    for at, line in enumerate(result["advice"]):
        yield _Part(paragraph(line), _Need.ALWAYS if at < 2 else _Need.USEFUL)
    if result["recommended"]:
        yield _GAP
        yield from _recommendation(result)
        yield _GAP
        yield from _alternatives(result)
    yield _GAP
    if result["status"] != "no_margin":
        yield _Part("--details has the rest: the pass mark, the what-ifs and every other plan.", _Need.WANTED)


def _row(label: str, text: str, need: _Need = _Need.ALWAYS) -> _Part:
    return _Part(paragraph(text, " " * _LABELS, f"  {label}".ljust(_LABELS)), need)


def _recommendation(result: Json) -> Iterator[_Part]:
    study, name = result["study"], result["recommended"]
    scored, averaged = result["picks"][name], averaged_chance(result, name)
    rule = "" if is_success_run(scored) else f" (rule {scored['rule']})"
    yield _Part(f"{recommendation_title(result)}{rule}:\n{plan_lines(scored, study)}")
    yield _GAP
    robust = "p_ts_averaged" in scored
    planned = rough_percent(scored["p_ts"][scored["rule"]]) if robust else chance_words(scored, study)
    if averaged is None:
        yield _row("Chance of success", f"{planned} that it proves the requirement, if the product is as planned")
    else:
        mean = chance_words(scored, study) if robust else rough_percent(averaged)
        yield _row("Chance of success", f"{planned} if the product is as planned; {mean} averaged over the uncertainty")
    if what_if := scored.get("what_if"):
        twice, four_times = (rough_percent(what_if[key]) for key in ("twice_the_life", "four_times_the_life"))
        longer = "or four times as long" if twice == four_times else f"as long, and {four_times} if four times"
        yield _row("", f"{twice} if it lasts twice {longer}", _Need.USEFUL)
    if not is_free(study):
        yield _row("Cost", cost_words(scored, study))
        yield _row("", money_words(scored, study), _Need.EXTRA)
    if scored["hours"]:
        yield _row("Duration", duration_words(scored, study))
    if scored.get("stages"):
        yield _row("Ends", ending_words(scored), _Need.USEFUL)
    yield _row("Risk", result_risk(result) or f"It passes a product with no margin {no_margin_words(scored, study)}.")
    if scored.get("modes"):
        limiting = limiting_words(scored, study, result.get("limiting_mode"))
        yield _row("Failure modes", seen_words(scored), _Need.WANTED)
        yield from [_row("", limiting, _Need.WANTED)] if limiting else []
    if outside := outside_values(study, scored):
        yield _row("Taken as given", listed(outside), _Need.USEFUL)
    if gave_way := gave_way_words(result):
        yield _row("Limit eased", gave_way)


def _alternatives(result: Json) -> Iterator[_Part]:
    picks = distinct_picks(result)
    plans = {title: result["picks"][name] for name, title in picks.items() if name != result["recommended"]}
    others = {"Without stages": (result.get("without_stages") or {}).get("score")}
    if result.get("without_tolerances") != result.get("safe_alternative"):  # else the risk names its price
        others["Without tolerances"] = result["without_tolerances"]
    run, has_rival = result["success_run"], any(is_success_run(result["picks"][name]) for name in picks)
    others["Zero-failure, one life" if has_rival else "Zero-failure test"] = run and run["score"]
    for title, scored in others.items():
        if scored and all(scored["plan"] != result["picks"][name]["plan"] for name in picks):
            plans[title] = scored
    if plans:
        yield _Part(_comparison(plans, result), _Need.WANTED)
    if run and not run["score"]:
        words = f"{counted(run['specimens'], 'specimen')}, for a chance of {rough_percent(run['p_ts'])}"
        yield _Part(
            paragraph(f"A zero-failure test{' of one required life' * has_rival} would need {words}."), _Need.EXTRA
        )
    if saving := one_saving(result):
        yield _Part(paragraph(saving), _Need.USEFUL)
    if hint := stages_hint(result):
        yield _Part(paragraph(hint), _Need.WANTED)


def _comparison(plans: dict[str, Json], result: Json) -> str:
    study = result["study"]
    priced, timed = not is_free(study), any(scored["hours"] for scored in plans.values())
    header = ["Alternatives", "Chance", *["Cost"] * priced, *["Duration"] * timed, "Worst risk", "Specimens", ""]
    rows = []
    for title, scored in plans.items():
        specimens, worst = sum(scored["plan"]["specimens"]), worst_rate(scored)
        obstacles = {
            "over budget": not scored["within_budget"],
            "too many": specimens > study["lab"].get("max_specimens", specimens),
            "not in this lab": title.startswith("Zero-failure") and "loads" in result["success_run"]["obstacles"],
        }
        rows.append(
            [
                title,
                chance_words(scored, study),
                *[price_words(price(scored, study), study)] * priced,
                *[rough_duration(hours_of(scored))] * timed,
                "–" if worst is None else rough_percent(worst),
                f"{specimens:,}",
                next((words for words, stands in obstacles.items() if stands), ""),
            ]
        )
    return Table("", header, rows, right=range(1, len(header) - 1)).text()
