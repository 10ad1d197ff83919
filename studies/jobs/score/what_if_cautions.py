"""Warnings from the what-ifs of a scored plan."""

import math
from collections.abc import Iterator

from ....objectives.success.rules import SAFE_RULE
from ...showing.numbers import capital, listed, number, rough_percent, stated_percent
from ...showing.plan_words import is_success_run, proves
from ...showing.risk_words import KEPT, allowed_rate, corner_words, risk_statement, wrong_models
from ...showing.text import Json

_UPSET = 2.0  # times 1 − C: a wrong model that passes more often than this is worth a warning


def what_if_warnings(
    scored: Json, study: Json, safe_alternative: Json | None, sensitivity: Json | None
) -> Iterator[str]:
    if not proves(scored, study):
        return
    if statement := risk_statement(scored, study, safe_alternative):
        yield statement
    else:
        yield from _corner_warnings(scored, study)
    yield from _model_warnings(scored, study)
    if sensitivity and sensitivity["chance_of_no_margin"] >= 0.05:
        yield (
            f"Within the uncertainty, there is a {rough_percent(sensitivity['chance_of_no_margin'])} chance that the "
            "product misses the requirement."
        )


def better_product_warnings(scored: Json, study: Json) -> Iterator[str]:
    what_if = scored["what_if"]
    if what_if["holds_for_a_better_product"]:
        return
    factor = study["search"].get("better_life", 2)
    action = "Run it longer, or without run-outs"
    if scored["rule"] != SAFE_RULE:
        action += f'; or use the rule "{SAFE_RULE}", which counts a level without failures as evidence'
    yield (
        f"A better product is likelier to fail this test: with {'twice' if factor == 2 else f'{number(factor)} times'} "
        f"the planned life it passes only {rough_percent(what_if['better_life_p_ts'])} of the time, as too few "
        f"specimens fail. {action}."
    )


def _exceeds(rate: float, factor: float, scored: Json, study: Json) -> bool:
    """Whether a pass rate at s = 0 is above that multiple of 1 − C by more than the simulation's error."""
    error = 0 if is_success_run(scored) else math.sqrt(rate * (1 - rate) / scored["what_if"]["iterations"])
    return rate - 2 * error > factor * allowed_rate(study)


def _corner_warnings(scored: Json, study: Json) -> Iterator[str]:
    """Under the safe rule, inspections are what can loosen the confidence."""
    rate, corner = scored["what_if"]["worst_pass_rate_at_s_0"], scored["what_if"]["worst_corner"]
    inspected = study["lab"].get("inspect_every") and not is_success_run(scored) and not corner["trusted"]
    if inspected and scored["rule"] == SAFE_RULE and _exceeds(rate, KEPT, scored, study):
        yield (
            f"With inspections this coarse, a product with no margin passes {rough_percent(rate)} of the time if "
            f"{corner_words(corner, study)}. Inspect more often, or lower the highest load."
        )


def _model_warnings(scored: Json, study: Json) -> Iterator[str]:
    """No rule guards against these, so that the remedy is evidence."""
    what_if, cases, actions = scored["what_if"], [], []
    # Where the plan is too lenient as planned, only what the wrong model adds counts.
    factor = _UPSET * max(scored["pass_rate_at_s_0"] / allowed_rate(study), 1)
    for words, found in wrong_models(scored, study).items():
        if _exceeds(found["pass_rate_at_s_0"], factor, scored, study):
            cases.append(f"{rough_percent(found['pass_rate_at_s_0'])} of the time if {words}")
            actions.append(
                "check the distribution on earlier results with `ptsopt fit`"
                if found is what_if["other_distribution"]
                else "test nearer to the field loads"
                + (", or add a level that can show a curve" if len(scored["plan"]["specimens"]) < 3 else "")
            )
    if cases:
        action = "; ".join(actions)
        yield (
            f"A product with no margin passes {listed(cases)}, where the confidence allows "
            f"{stated_percent(allowed_rate(study))}. {capital(action)}."
        )
