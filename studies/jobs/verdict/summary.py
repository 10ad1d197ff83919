"""What `verdict` prints for people. The report shows the same rows."""

import math
import textwrap

from ....objectives.success.rules import RULES
from ...showing.knowledge_words import outside_words, value_label
from ...showing.numbers import (
    capital,
    counted,
    listed,
    number,
    percent,
    quantity,
    rough_duration,
    rough_money,
    rough_percent,
    rounded,
    stated_percent,
)
from ...showing.plan_words import is_free
from ...showing.requirement_words import requirement_words
from ...showing.risk_words import no_margin_words
from ...showing.stage_words import look_words, mark_titles, mark_words
from ...showing.study_view import modes
from ...showing.text import Json, Table, labelled, paragraph, table
from .words import STATISTICS, as_scored, confidence_words, is_counted, ratio_pair, run_load_words, title_of, told_apart

Rows = list[tuple[str, str]]


def verdict_summary(verdict: Json, study: Json) -> str:
    rows, looks = [*figure_rows(verdict, study), *_fitted_rows(verdict, study)], look_table(verdict)
    quiet = [check["text"] for check in verdict["checks"] if check["outcome"] == "unseen"]
    quiet += [
        check["text"] for check in verdict["checks"] if (check["check"], check["outcome"]) == ("distribution", "fine")
    ]
    blocks = [
        "\n".join([study["name"], *map(paragraph, [*verdict["notes"], requirement_words(study)])]),
        "\n".join(
            [conformity_words(verdict), *(paragraph(each["text"], "    ", "  - ") for each in verdict["deviations"])]
        ),
        "\n".join([f"Verdict: {headline(verdict)}", *map(paragraph, reason_lines(verdict, study))]),
        labelled(rows) if rows else "",
        textwrap.indent(table(looks.header, looks.rows, left=(0, 4)), "  ") if looks else "",
        "\n".join(map(paragraph, [*opinion_lines(verdict), *filter(None, [outside_words(verdict, study)]), *quiet])),
    ]
    return "\n\n".join(filter(None, blocks))


def headline(verdict: Json) -> str:
    how = "as a success run" if is_counted(verdict) else f"by the {verdict['rule']} rule"
    return f"{verdict['verdict'].upper()}, {'not finished yet' if verdict['status'] == 'running' else how}"


def conformity_words(verdict: Json) -> str:
    if verdict["as_planned"] is None:
        return "The study has no plan, so the test is judged as it was run."
    if verdict["as_planned"]:
        return "So far the test goes to plan." if verdict["outlook"] else "The test went to plan."
    return "The test differs from the plan, and is judged as it was run:"


def reason_lines(verdict: Json, study: Json) -> list[str]:
    if not (outlook := verdict["outlook"]):
        return [verdict["reason"]]
    efforts = [] if is_free(study) else [f"a cost of about {rough_money(outlook['cost'], study['cost']['currency'])}"]
    efforts += [f"about {rough_duration(outlook['hours'])}"] if outlook["hours"] else []
    text = (
        f"If the remaining lives are as planned, the chance of passing is {rough_percent(outlook['chance_of_passing'])}"
    )
    text += f", with {listed(efforts)} still to come." if efforts else "."
    return [verdict["reason"], text, f"Next: {verdict['next']['text']}"]


def figure_rows(verdict: Json, study: Json) -> Rows:
    rows = _success_run_rows(verdict, study) if is_counted(verdict) else _life_test_rows(verdict, study)
    if verdict["damage"] and "spectrum" in study["requirement"]:
        allowed = number(verdict["damage_sum"])
        rows.append(("Damage in one required life", f"{number(verdict['damage'], 3)} (allowed: {allowed})"))
    if verdict["what_if"] and verdict["pass_rate_at_s_0"]:
        rows.append(("Passes a product with no margin", no_margin_words(as_scored(verdict), study)))
    for name, mode in verdict.get("modes", {}).items():
        share = f"{rough_percent(mode['share_of_field_failures'])} of field failures"
        share += ", as fitted" if mode["share_is_fitted"] else ", as planned"
        seen = counted(sum(mode["failures"]), "failure")
        rows.append((f"Mode {name}", f"{seen}; {share if mode['in_field'] else 'it occurs only in the test'}"))
    return rows


def opinion_lines(verdict: Json) -> list[str]:
    leaning = {"second_opinion": "lean on the planning values", "calibrated": "trust the contradicted values"}
    lines = []
    for key, what in leaning.items():
        if ruling := verdict.get(key):
            text = f"Second opinion, by the {ruling['rule']} rule, which does not {what}: "
            text += f"{title_of(ruling['status']).upper()}."
            if bound := ruling["life_ratio_bound"]:
                text += f" Its lower bound is {told_apart(bound, 1.0, 3)[0]} times the required life."
            lines.append(text + " That is within the Monte Carlo error." * ruling["too_close_to_call"])
    return lines


def look_table(verdict: Json) -> Table | None:
    if "stages" not in verdict:
        return None

    def seen(statistic: float | None) -> str:
        if statistic is None or is_counted(verdict):
            return "–" if statistic is None else counted(round(statistic), "failure")
        in_lives = RULES[verdict["rule"]].in_lives
        return f"{number(math.exp(min(statistic, 700)))} times" if in_lives else number(statistic, 3)

    header = ["Look", *mark_titles(verdict), "Result", "Outcome"]
    rows = [
        [
            capital(look_words(verdict, at)),
            *(mark_words(look[key], verdict) for key in ("pass_mark", "give_up_mark")),
            seen(look["statistic"]),
            title_of(look["status"] or "not reached"),
        ]
        for at, look in enumerate(verdict["stages"])
    ]
    return Table("The looks", header, rows, (0.26, 0.17, 0.19, 0.17, 0.21), (1, 2, 3))


def value_cells(value: Json, study: Json) -> tuple[str, str, str]:
    """Its name, and the fitted and the planned value."""
    label, key = value_label(value["name"], study), value["key"]
    if value["name"].endswith("scatter"):
        label = key + f" of {value['mode']}" * (len(modes(study)) > 1)
    unit = {"fit_rate": "FIT", "activation_energy": "eV", "mtbf": study["life"]["life_unit"]}.get(key, "")
    if value["name"].endswith("life") and key != "intercept":
        view = next(mode for mode in modes(study) if mode.name == (value["mode"] or ""))
        loads, unit = [stress.reference_load for stress in view.stresses], unit or study["life"]["life_unit"]
        label += "" if None in loads else f" at {run_load_words(loads, study, short=True)}"
    fitted, planned = (
        "–" if value[kind] is None else quantity(rounded(value[kind], 4), unit) for kind in ("fitted", "planned")
    )
    return label, fitted, planned


def _fitted_rows(verdict: Json, study: Json) -> Rows:
    """Those of several modes would crowd out the verdict. The report and the JSON have them."""
    values = [value for value in verdict.get("values", ()) if value["fitted"] is not None and "modes" not in verdict]
    cells = (value_cells(value, study) for value in values)
    return [(f"Fitted {label}", f"{fitted} (planned {planned})") for label, fitted, planned in cells]


def _life_test_rows(verdict: Json, study: Json) -> Rows:
    label, to_reach = "Reliable life over required life", verdict["critical_life_ratio"]
    if verdict["statistic"] is None:
        lacking = to_reach and verdict["status"] == "inconclusive"
        return [(label, f"no estimate (had to reach {told_apart(0.0, to_reach)[1]})")] if lacking else []
    estimate, to_reach = ratio_pair(verdict) if verdict["life_ratio"] else ("no finite estimate", None)
    rows = [(label, estimate + (f" (had to reach {to_reach})" if to_reach else ""))]
    if bound := verdict["life_ratio_bound"]:
        confidence = stated_percent(study["requirement"]["confidence"])
        rows.append((f"Its {confidence} lower bound", f"{told_apart(bound, 1.0)[0]} (had to reach 1)"))
    if verdict["rule"] in STATISTICS and verdict["critical_value"] is not None and "stages" not in verdict:
        value, critical = told_apart(verdict["statistic"], verdict["critical_value"], 3)
        rows.append((STATISTICS[verdict["rule"]], f"{value} (had to reach {critical})"))
    return rows + _chance_rows(verdict)


def _success_run_rows(verdict: Json, study: Json) -> Rows:
    required = stated_percent(study["requirement"]["confidence"])
    label = "Confidence of the whole run" if verdict["outlook"] or "stages" in verdict else "Confidence of the run"
    rows = [(label, f"{confidence_words(verdict['confidence'])} (must reach {required})"), *_chance_rows(verdict)]
    if verdict["life_ratio"]:
        rows += [("Reliable life over required life", f"{number(verdict['life_ratio'])} (decides nothing)")]
    return rows


def _chance_rows(verdict: Json) -> Rows:
    if verdict["p_value"] is None:
        return []
    share = "under 0.1 %" if verdict["p_value"] < 0.001 else percent(verdict["p_value"])
    return [("A product with no margin does as well", f"{share} of the time, by the planning values")]
