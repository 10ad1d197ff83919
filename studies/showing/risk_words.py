"""What becomes of a test if the product is not as planned: the what-ifs, and the risk that must be said first."""

from ...objectives.success.rules import SAFE_RULE
from .decision_words import effort_words
from .knowledge_words import PlanningValue, beyond_words, planning_values, trusted_values, value_label
from .numbers import capital, listed, number, rough_percent, stated_percent
from .plan_words import chance, is_success_run, proves
from .study_view import modes
from .text import Json, Table

TOO_LENIENT = 1.5  # times 1 − C: from here on the worst corner is said first
KEPT = 1.3  # times 1 − C: up to here the confidence counts as kept
WHAT_IF_HEADER = ("What if", "Chance of success", "Passes with no margin")
_MOST_NAMED = 3


def allowed_rate(study: Json) -> float:
    """How often a product with no margin may pass."""
    return 1 - study["requirement"]["confidence"]


def worst_rate(scored: Json) -> float | None:
    """How often it passes in the worst corner. Only picks and scored plans are tried there."""
    return (scored.get("what_if") or scored).get("worst_pass_rate_at_s_0")


def is_lenient(scored: Json, study: Json) -> bool:
    return proves(scored, study) and (worst_rate(scored) or 0) > TOO_LENIENT * allowed_rate(study)


def corner_words(corner: Json, study: Json) -> str:
    """Such as: the life curve is flatter and the scatter wider than planned."""
    values = planning_values(study)
    changes = {name: factor for name, factor in corner["factors"].items() if factor is None or abs(factor - 1) > 1e-6}
    alone = f"{corner['only_mode']} causes all field failures" if corner.get("only_mode") else ""
    if alone:  # the other modes hardly count then
        changes = {name: factor for name, factor in changes.items() if name.startswith(f"{corner['only_mode']}.")}
    if len(changes) > _MOST_NAMED or not changes.keys() <= values.keys():
        return ", and ".join(filter(None, [alone, "slopes and scatter are all off in the worst way"]))
    rates = [_rate_change(name, changes.pop(name)) for name in list(changes) if values[name].constant_rate]
    parts = [_change(name, values[name], factor, bool(alone)) for name, factor in changes.items()]
    text = listed(f"{what} {'' if at else 'is '}{how}" for at, (what, how) in enumerate(parts))
    return (
        ", and ".join(filter(None, [alone, text and f"{text} than planned", *rates])) or "the planning values are off"
    )


def _rate_change(name: str, factor: float | None) -> str:
    """A wider scatter than that of exponential lives brings early failures."""
    mode, wider = name.rpartition(".")[0], factor is None or factor > 1
    return f"failures{f' by {mode}' * bool(mode)} come {'earlier' if wider else 'later'} than at a constant rate"


def _change(name: str, value: PlanningValue, factor: float | None, of_one_mode: bool) -> tuple[str, str]:
    larger, own = factor is None or factor > 1, "its" if of_one_mode else "the"
    owner = "" if of_one_mode or name.startswith(value.kind) else f" of {name.rpartition(f'.{value.kind}')[0]}"
    if value.kind == "scatter":
        return f"{own} scatter{owner}", "wider" if larger else "narrower"
    if name.endswith("slope"):
        return f"{own} life curve{owner}", "steeper" if larger else "flatter"
    return f"the {value.label}", "other" if factor is None else "larger" if larger else "smaller"


def no_margin_words(scored: Json, study: Json, short: bool = False) -> str:
    """How often it passes a product with no margin: never the planned figure alone."""
    if not proves(scored, study):
        return "never, as no outcome counts as a pass"
    planned, worst = rough_percent(scored["pass_rate_at_s_0"]), worst_rate(scored)
    if worst is None:
        more = "more if they are off; `ptsopt score` says how much"
        return f"{planned} or more" if short else f"{planned} of the time if the planning values are exact, and {more}"
    most = rough_percent(max(worst, scored["pass_rate_at_s_0"]))
    if short:
        return f"{planned}, at worst {most}"
    averaged = any(value.has_tolerance for value in trusted_values(scored, study))
    text = f"{planned} of the time {'on average over the tolerances' if averaged else 'as planned'}"
    if most == planned or "what_if" not in scored:
        return f"{text}, and {most} in the worst corner of slope and scatter"
    return f"{text}, and at worst {most}, if {corner_words(scored['what_if']['worst_corner'], study)}"


def risk_statement(scored: Json, study: Json, safe_alternative: Json | None = None) -> str | None:
    """For the first screen: the risk, its cause and what to do. None unless the worst corner is too lenient."""
    if "what_if" not in scored or not is_lenient(scored, study):
        return None
    what_if, allowed = scored["what_if"], stated_percent(allowed_rate(study))
    corner, worst = corner_words(what_if["worst_corner"], study), rough_percent(what_if["worst_pass_rate_at_s_0"])
    trusted = trusted_values(scored, study)
    exact = [value for value in trusted if not value.has_tolerance]
    fact = f"If {corner}, this test passes a product with no margin {worst} of the time, not {allowed}."
    if exact:
        cause = f"The cause: {_trust_words(exact)}{', and relies on tolerances' * (exact != trusted)}."
    elif trusted:  # the user chose the tolerances, and the confidence holds on average over them
        cause = "So the tolerances must rest on evidence."
        fact = (
            f"A product with no margin passes {rough_percent(scored['pass_rate_at_s_0'])} of the time on average over "
            f"the tolerances, and {worst} in their worst corner."
        )
    else:
        cause = ""
    return " ".join(filter(None, [fact, cause, _action(scored, study, trusted, safe_alternative)]))


def _trust_words(values: list[PlanningValue]) -> str:
    named = listed(f"the {value.label}" for value in values) if len(values) <= _MOST_NAMED else "slopes and scatter"
    keys = [value.known_by for value in values if value.known_by]
    keys = list(dict.fromkeys(key.rpartition(".")[2] if len(keys) > 2 else key for key in keys))
    if not keys:
        return f"a success run of this length and load trusts {named}"
    return f"it takes {named} as known ({', '.join(keys)})"


def _action(scored: Json, study: Json, trusted: list[PlanningValue], safe: Json | None) -> str:
    allowed, rule = allowed_rate(study), scored["rule"]
    if safe and (rate := worst_rate(safe) or 0) < (worst_rate(scored) or 0):
        subject = f"The rule {SAFE_RULE}"
        if trusted:
            subject = f"A test that measures {'these values' if trusted[1:] else 'that value'} itself"
            subject += f", under the rule {SAFE_RULE}," * (rule != SAFE_RULE)
        kept = rate <= KEPT * allowed
        outcome = f"keeps the {stated_percent(allowed)}" if kept else f"cuts the risk to {rough_percent(rate)}"
        same = abs(chance(safe) - chance(scored)) < 0.025
        odds = "" if same else f" with a chance of success of {rough_percent(chance(safe))}"
        return f"{subject} {outcome}{odds}, {effort_words(safe, study)}{beyond_words(safe, study)}."
    if trusted:
        test, values = "a life test" if is_success_run(scored) else "the test", "them" if trusted[1:] else "it"
        return f"If in doubt, let {test} measure {values}, under the rule {SAFE_RULE}."
    if rule != SAFE_RULE:
        return f'Set requirement.rule = "{SAFE_RULE}" and optimize again: that rule does not lean on these values.'
    if study["lab"].get("inspect_every"):
        return "The inspections are too coarse for these lives: inspect more often, or lower the highest load."
    return "The test sees too few failures: run it longer, or with more specimens."


def result_risk(result: Json) -> str | None:
    """Of the recommendation."""
    name = result["recommended"]
    return risk_statement(result["picks"][name], result["study"], result.get("safe_alternative")) if name else None


def other_lives_words(study: Json) -> str:
    """Such as: the lives are lognormal."""
    kinds = {mode.distribution for mode in modes(study) if mode.in_field}
    if "lognormal" in kinds and len(kinds) > 1:
        return "Weibull and lognormal lives are swapped"
    return f"the lives are {'Weibull' if 'lognormal' in kinds else 'lognormal'}"


def wrong_models(scored: Json, study: Json) -> dict[str, Json]:
    """The what-ifs of the model itself, by their words. A test without a load of its own meets no curve."""
    what_if = scored["what_if"]
    curved = {"the life line is curved": what_if["curved_line"]} if scored["plan"]["loads"] else {}
    return {other_lives_words(study): what_if["other_distribution"], **curved}


def what_if_rows(scored: Json, study: Json) -> list[tuple[str, str, str]]:
    """Under `WHAT_IF_HEADER`. The test and its pass mark stay as they are."""
    what_if = scored.get("what_if")
    if not what_if or not proves(scored, study):
        return []
    rows = [
        ("all is as planned", scored["p_ts"][scored["rule"]], scored["pass_rate_at_s_0"]),
        ("the product lasts twice as long", what_if["twice_the_life"], None),
        ("it lasts four times as long", what_if["four_times_the_life"], None),
        ("the planning values are at their worst corner", None, what_if["worst_pass_rate_at_s_0"]),
        *((words, found["p_ts"], found["pass_rate_at_s_0"]) for words, found in wrong_models(scored, study).items()),
    ]

    def cell(share: float | None) -> str:
        return "–" if share is None else rough_percent(share)

    return [(capital(words), cell(p_ts), cell(rate)) for words, p_ts, rate in rows]


def what_if_table(scored: Json, study: Json) -> Table | None:
    if not (rows := what_if_rows(scored, study)):
        return None
    corner = scored["what_if"]["worst_corner"]
    values = ", ".join(f"{value_label(name, study)} {number(corner[name], 3)}" for name in corner["factors"])
    note = f"In the worst corner {corner_words(corner, study)}{f': {values}' * bool(values)}."
    return Table("If the product is not as planned", WHAT_IF_HEADER, rows, (0.5, 0.25, 0.25), (1, 2), note)
