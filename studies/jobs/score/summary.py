"""What `score` prints for people, and `optimize` of each pick."""

from collections.abc import Iterator

from ...showing.decision_words import money_words
from ...showing.knowledge_words import outside_words, value_label
from ...showing.mode_words import mode_table, mode_words
from ...showing.numbers import number, percent, rough_percent
from ...showing.plan_words import (
    CANNOT_PROVE,
    allowed_words,
    cost_words,
    hours_words,
    is_free,
    is_success_run,
    level_words,
    other_methods_words,
    pass_words,
    plan_words,
    proves,
    schedule_words,
)
from ...showing.requirement_words import margin_words, requirement_words
from ...showing.risk_words import no_margin_words, risk_statement, what_if_table
from ...showing.stage_words import second_stage_words, stage_table
from ...showing.study_view import stresses
from ...showing.text import WIDTH, Json, Table, labelled, paragraph


def score_summary(scored: Json, study: Json) -> str:
    return "\n\n".join([heading(study, scored), *plan_blocks("Plan", scored, study, scored, scored["sensitivity"])])


def heading(study: Json, outcome: Json) -> str:
    lines = [
        study["name"],
        *outcome["notes"],
        requirement_words(study),
        margin_words(outcome["safety_distance"], study),
    ]
    return "\n".join(map(paragraph, lines))


def plan_lines(scored: Json, study: Json, indent: str = "  ") -> str:
    """One line if that will do; else a line for each level, and one for what holds at all of them."""
    if len(whole := indent + plan_words(scored, study)) <= WIDTH:
        return whole
    levels, rest = level_words(scored, study), schedule_words(scored, study)
    names = [stress.name for stress in stresses(study)]
    if len(names) > 1 and max(map(len, levels)) > WIDTH - len(indent):
        levels, rest = level_words(scored, study, short=True), [f"loads as {' / '.join(names)}", *rest]
    if is_success_run(scored):
        levels = [f"{levels[0]}, {allowed_words(scored)}"]
    return "\n".join(paragraph(line, f"{indent}  ", indent) for line in filter(None, [*levels, "; ".join(rest)]))


def duration_words(scored: Json, study: Json) -> str:
    week = study["lab"].get("hours_per_week", 168)
    return hours_words(scored, study) + f" (calendar time, at {number(week)} h a week)" * (week < 168)


def plan_blocks(title: str, scored: Json, study: Json, beside: Json, sensitivity: Json | None) -> Iterator[str]:
    """All that is known of one plan. `beside` is the score or the result, with its alternatives and warnings."""
    yield f"{title}:\n{plan_lines(scored, study)}"
    risk = risk_statement(scored, study, beside.get("safe_alternative")) if beside else None
    yield labelled(list(_figures(scored, study, sensitivity, risk is not None)))
    if not proves(scored, study):
        with_remedy = (text for text in beside.get("warnings", ()) if text.startswith(CANNOT_PROVE))
        yield paragraph(next(with_remedy, CANNOT_PROVE))
        return
    sentences = [
        risk,
        pass_words(scored, study),
        second_stage_words(scored),
        outside_words(scored, study, beside.get("without_tolerances")),
    ]
    yield from (paragraph(sentence) for sentence in sentences if sentence)
    yield from (table.text() for table in (stage_table(scored, study), mode_table(scored, study)) if table)
    if modes := mode_words(scored, study, beside.get("limiting_mode")):
        yield paragraph(" ".join(modes))
    if what_ifs := what_if_table(scored, study):
        yield what_ifs.text()
    if sensitivity:
        yield _sensitivity(sensitivity, study)


def _figures(scored: Json, study: Json, sensitivity: Json | None, risk_follows: bool) -> Iterator[tuple[str, str]]:
    rule, p_ts = scored["rule"], scored["p_ts"]
    error = "exact" if is_success_run(scored) else f"± {100 * scored['standard_error']:.1f}, {rule} rule"
    yield "Chance of success, P_ts", f"{percent(p_ts[rule])} ({error})" if proves(scored, study) else "0 %"
    if proves(scored, study) and (averaged := scored.get("p_ts_averaged", sensitivity and sensitivity["averaged"])):
        yield "Averaged over the uncertainty", percent(averaged)
    if not is_free(study):
        yield "Cost", cost_words(scored, study)
        yield "Where it goes", money_words(scored, study)
    if scored["hours"]:
        yield "Duration", duration_words(scored, study)
    if study["budget"].keys() & {"cost", "hours"}:
        yield "Within budget", "yes" if scored["within_budget"] else "no"
    if proves(scored, study):
        yield "Passes a product with no margin", no_margin_words(scored, study, short=risk_follows)
    if not is_success_run(scored):
        yield "Ends without a verdict", f"{percent(scored['inconclusive'])} of the time"
        if others := other_methods_words(scored):
            yield "P_ts by other methods", others


def _sensitivity(sensitivity: Json, study: Json) -> str:
    rows = [
        [value_label(name, study), *(cell for end in ends for cell in (number(end["value"]), percent(end["p_ts"])))]
        for name, ends in sensitivity["ends"].items()
    ]
    closing = (
        f"Averaged over these ranges, the chance of a deserved pass is {percent(sensitivity['averaged'])}. The chance "
        f"that the product misses the requirement is {rough_percent(sensitivity['chance_of_no_margin'])}."
    )
    header = ["Planning value", "Low", "P_ts", "High", "P_ts"]
    return Table("At the ends of [uncertainty]", header, rows, right=range(1, 5), note=closing).text()
