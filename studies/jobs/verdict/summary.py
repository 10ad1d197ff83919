"""What `verdict` prints for people."""

import textwrap

from ...showing.numbers import number, percent, quantity, stated_percent
from ...showing.plan_words import Json, requirement_words, rounded_up
from ...showing.text import paragraph, table
from .words import confidence_words, ratio_pair, told_apart

STATISTICS = {
    "calibrated": "Margin in standard errors",
    "fisher": "Margin in standard errors",
    "fisher_rba": "Bias-adjusted margin in standard errors",
    "calibrated_likelihood": "Signed root of the likelihood ratio",
    "likelihood_ratio": "Signed root of the likelihood ratio",
}
TITLES = {True: "passed", False: "not passed", None: "inconclusive"}


def verdict_summary(verdict: Json, study: Json) -> str:
    success_run = "failures_allowed" in verdict
    how = "as a success run" if success_run else f"by the {verdict['rule']} rule"
    rows = _success_run_rows(verdict, study) if success_run else _life_test_rows(verdict, study)
    blocks = [
        "\n".join([study["name"], *map(paragraph, [*verdict["notes"], requirement_words(study)])]),
        _deviations(verdict),
        f"Verdict: {verdict['verdict'].upper()}, {how}\n{paragraph(verdict['reason'])}",
        textwrap.indent(table(["", ""], rows, left=(0, 1)), "  ") if rows else "",
    ]
    if second := verdict.get("calibrated"):
        blocks.append(paragraph(_second_opinion(second)))
    return "\n\n".join(filter(None, blocks))


def _deviations(verdict: Json) -> str:
    if verdict["as_planned"] is None:
        return "The study has no plan, so the test is judged as it was run."
    if verdict["as_planned"]:
        return "The test went to plan."
    lines = ("  -" + paragraph(each["text"], "    ")[3:] for each in verdict["deviations"])
    return "\n".join(["The test differs from the plan, and is judged as it was run:", *lines])


def _life_test_rows(verdict: Json, study: Json) -> list[list[str]]:
    if verdict["passed"] is None:
        to_reach = verdict["critical_life_ratio"]
        return (
            [["Reliable life over required life", f"no estimate (had to reach {number(rounded_up(to_reach, 4))})"]]
            if to_reach
            else []
        )
    estimate, to_reach = ratio_pair(verdict)
    rows = [["Reliable life over required life", estimate + (f" (had to reach {to_reach})" if to_reach else "")]]
    if verdict["life_ratio_bound"]:
        confidence = stated_percent(study["requirement"]["confidence"])
        rows.append(
            [f"Its {confidence} lower bound", f"{told_apart(verdict['life_ratio_bound'], 1.0)[0]} (had to reach 1)"]
        )
    if verdict["rule"] in STATISTICS and verdict["critical_value"] is not None:
        rows.append([STATISTICS[verdict["rule"]], _statistic(verdict)])
    rows += [*([_damage_row(verdict)] if verdict["damage"] else []), _chance_row(verdict)]
    life, fitted = study["life"], []
    for key, value in (verdict["fitted"] or {}).items():
        planned = f" (planned {number(life[key])})" if key in life else ""
        at = key.endswith("_life") and "reference_load" in life
        where = f" at {quantity(life['reference_load'], life['load_unit'])}" if at else ""
        shown = quantity(value, life["life_unit"] if key.endswith("_life") else "", 4) if value is not None else "none"
        fitted.append([f"Fitted {key.replace('_', ' ')}{where}", shown + planned])
    return rows + fitted


def _success_run_rows(verdict: Json, study: Json) -> list[list[str]]:
    required = stated_percent(study["requirement"]["confidence"])
    rows = [
        ["Confidence of the run", f"{confidence_words(verdict['confidence'])} (had to reach {required})"],
        _chance_row(verdict),
    ]
    if verdict["life_ratio"]:
        rows += [["Reliable life over required life", f"{number(verdict['life_ratio'])} (decides nothing)"]]
        rows += [_damage_row(verdict)]
    return rows


def _damage_row(verdict: Json) -> list[str]:
    return ["Damage in one required life", f"{number(verdict['damage'], 3)} (allowed: {number(verdict['damage_sum'])})"]


def _chance_row(verdict: Json) -> list[str]:
    share = "under 0.1 %" if verdict["p_value"] < 0.001 else percent(verdict["p_value"])
    return ["A product with no margin does as well", f"{share} of the time"]


def _statistic(ruling: Json) -> str:
    value, critical = told_apart(ruling["statistic"], ruling["critical_value"], 3)
    return f"{value} (had to reach {critical})"


def _second_opinion(ruling: Json) -> str:
    text = f"By the calibrated rule, which does not trust the contradicted values: {TITLES[ruling['passed']].upper()}."
    if ruling["passed"] is None:
        return text
    estimate, to_reach = ratio_pair(ruling)
    text += f" The estimate is {estimate} times the required life" + (
        f", and had to reach {to_reach}." if to_reach else "."
    )
    return text + (" That is within the Monte Carlo error." if ruling["too_close_to_call"] else "")
