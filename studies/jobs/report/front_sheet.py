"""The sheet "Front" of the workbook: the plans that no other beats, under headers that explain themselves."""

from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ...showing import study_view
from ...showing.decision_words import chance_title, distinct_picks
from ...showing.numbers import in_cases, unit_label, with_unit
from ...showing.plan_table import plan_table
from ...showing.plan_words import is_free, plan_words
from ...showing.text import Json
from .worksheets import BOLD, CENTRED, CHOSEN, GREY, PERCENT, header_row, number_format, put

_SHARES = ("p_ts", "pass_rate_at_s_0", "worst_pass_rate_at_s_0", "p_ts_at_twice_the_life", "inconclusive")


def fill_front(sheet: Worksheet, result: Json) -> None:
    study, front = result["study"], result["front"]
    if not front:
        put(sheet, 1, 1, "There is no plan to show.")
        return
    columns, titles = _columns(result), _titles(result)
    names = [name for name in titles if name == "pick" or any(value is not None for value in columns.get(name, ()))]
    names = [name for name in names if not (is_free(study) and name.startswith("cost"))]
    longest = max(len(plan_words(scored, study)) for scored in front)
    widths = [{"pick": 38, "plan": min(longest + 2, 120)}.get(name, 17) for name in names]
    header_row(sheet, 1, [titles[name] for name in names], widths)
    chosen = front.index(result["picks"][result["recommended"]]) if result["recommended"] else None
    styles = [{} if scored["within_budget"] else {"font": GREY} for scored in front]
    for column, name in enumerate(names, 1):
        style = _style(name, columns[name])
        for index, value in enumerate(columns[name]):
            if index == chosen:
                put(sheet, index + 2, column, value, **style, fill=CHOSEN, font=BOLD)
            elif value is not None:
                put(sheet, index + 2, column, value, **style, **styles[index])
    sheet.freeze_panes = "B2"
    sheet.print_area = f"A1:{get_column_letter(names.index('plan') + 1)}{len(front) + 1}"
    sheet.auto_filter.ref = sheet.dimensions


def _columns(result: Json) -> dict[str, list[Any]]:
    study, front = result["study"], result["front"]
    header, rows = plan_table(front, {})
    columns = dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
    picks = {front.index(result["picks"][name]): title for name, title in distinct_picks(result).items()}
    rates = zip(columns["pass_rate_at_s_0"], columns["worst_pass_rate_at_s_0"], strict=True)
    return columns | {
        "pick": [picks.get(index) for index in range(len(front))],
        "plan": [plan_words(scored, study) for scored in front],
        "within_budget": ["yes" if scored["within_budget"] else "no" for scored in front],
        "pass_rate_at_s_0": [None if worst is None else planned for planned, worst in rates],  # alone it misleads
    }


def _titles(result: Json) -> dict[str, str]:
    """Of the columns that the sheet has, by their names in front.csv, which has more."""
    study, staged = result["study"], any(scored.get("stages") for scored in result["front"])
    currency, stresses = study["cost"]["currency"], study_view.stresses(study)
    usual = "typical; the mean of a test in stages" if staged else "typical"
    upper = f"in {in_cases(study['budget']['certainty'])}{', with every stage' * staged}"
    titles = {
        "pick": "Pick\nA row is a plan that no other beats in chance, cost and time at once. Grey is over budget.",
        "p_ts": f"{chance_title(study)}, P_ts\nthat the test proves the requirement",
        "cost": f"{with_unit('Cost', currency)}\n{usual}",
        "cost_upper": f"{with_unit('Cost at most', currency)}\n{upper}",
        "hours": f"Duration (h)\n{usual}",
        "hours_upper": f"Duration at most (h)\n{upper}",
        "specimens": "Specimens",
        "within_budget": "Within budget",
        "plan": "Plan",
        "pass_rate_at_s_0": "Passes a product with no margin\nas planned; for the picks",
        "worst_pass_rate_at_s_0": "The same at worst\nif slope and scatter are off",
        "p_ts_at_twice_the_life": "Chance of success\nif the life is twice as long",
        "inconclusive": "Ends without a verdict\nfor want of failures",
    }
    of_a_level = {
        "load" + f"_{stress.name}" * (len(stresses) > 1): with_unit(stress.title, unit_label(stress.unit))
        for stress in stresses
    } | {
        "specimens": "Specimens",
        "runout": with_unit("Stop at", study["life"]["life_unit"]),
        "failures": "Stop after failures",
        "group_size": "In groups of",
    }
    levels = range(1, max(len(scored["plan"]["specimens"]) for scored in result["front"]) + 1)
    return titles | {f"{name}_{at}": f"Level {at}\n{title}" for at in levels for name, title in of_a_level.items()}


def _style(name: str, values: list[Any]) -> dict[str, Any]:
    if name in _SHARES:
        return {"number_format": PERCENT}
    if name.startswith(("cost", "hours")):
        return {"number_format": "#,##0" if min(values) >= 100 else "#,##0.0" if min(values) >= 1 else "#,##0.000"}
    return {"alignment": CENTRED} if name == "within_budget" else {"number_format": number_format(values)}
