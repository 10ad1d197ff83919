"""A sweep's outcomes as rows of a table, and as the summary that people read."""

import json
import math
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...showing.numbers import counted, duration, money, number, percent, rough_percent
from ...showing.plan_table import plan_row
from ...showing.plan_words import chance, usual
from ...showing.risk_words import worst_rate
from ...showing.text import Json, paragraph, table

_FIRST_COLUMNS = ("status", "reason", "safety_distance", "p_ts")
_LAST_COLUMNS = ("plan_in_words", "warnings")
_MOST_SHOWN = 24
_RISK = "Risk: how often a product with no margin passes, in the worst corner of wrong slopes and scatter."
_STATUS_WORDS = {
    "scored": "scored",
    "target_reached": "target reached",
    "target_out_of_reach": "target out of reach",
    "no_plan": "no plan fits",
    "no_margin": "no margin",
    "invalid": "invalid",
    "failed": "failed",
}
FRONT_COLUMNS = ("p_ts", "cost", "hours", "specimens", "within_budget")


def stated(value: Any) -> Any:
    """A swept value as JSON can hold it. TOML's inf, and its dates, become text."""
    if isinstance(value, Mapping):
        return {str(key): stated(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [stated(entry) for entry in value]
    if isinstance(value, bool | int | str | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def cell(value: Any) -> Any:
    """A stated value in one cell: lists and tables as text."""
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False).replace('"inf"', "inf")
    return value


def value_words(value: Any, longest: int = 32) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    text = number(value, 6) if isinstance(value, int | float) and abs(value) < 1e300 else str(cell(value))
    return text if len(text) <= longest else f"{text[: longest // 2]}...{text[3 - longest // 2 :]}"


def row_of(scenario: Json, scores_plan: bool) -> dict[str, Any]:
    """The plan's columns are those of front.csv, for [plan] or for the recommended plan."""
    row = {"scenario": scenario["scenario"], **{key: cell(value) for key, value in scenario["values"].items()}}
    row |= {key: scenario.get(key) for key in _FIRST_COLUMNS}
    if not scores_plan:
        reached, beyond = scenario.get("to_target") or {}, scenario.get("beyond_limits") or {}
        row |= {
            "cost_to_target": reached.get("cost"),
            "cost_beyond_limits": beyond.get("cost"),
            "p_ts_best": scenario.get("p_ts_best"),
        }
    row |= {key: scenario[key] for key in ("extrapolation", "p_ts_averaged", "chance_of_no_margin") if key in scenario}
    if "score" in scenario:
        row |= plan_row(scenario["score"])
    return row | {"plan_in_words": scenario.get("plan_in_words"), "warnings": " ".join(scenario.get("warnings", ()))}


def header_of(rows: Iterable[Json]) -> list[str]:
    """Every column that any row has. A column that only some have comes after the one that it follows there."""
    header: list[str] = []
    for names in sorted(dict.fromkeys(tuple(row) for row in rows), key=len, reverse=True):
        for before, name in zip(("", *names), names, strict=False):
            if name not in header:
                header.insert(header.index(before) + 1 if before else 0, name)
    return [*(name for name in header if name not in _LAST_COLUMNS), *_LAST_COLUMNS]


def summary_of(scenarios: Iterable[Json], study: Json, scores_plan: bool, priced: bool, notes: Sequence[str]) -> str:
    statuses, first, extremes = Counter[str](), [], []
    for scenario in scenarios:
        statuses[scenario["status"]] += 1
        if len(first) < _MOST_SHOWN:
            first.append(scenario)
        if "score" in scenario:
            ranked = sorted([*extremes, scenario], key=lambda entry: _rank(entry, scores_plan, priced))
            extremes = ranked if len(ranked) <= 10 else ranked[:5] + ranked[-5:]
    count = statuses.total()
    job = "The plan is scored in" if scores_plan else "The best test is searched for in"
    tally = ", ".join(f"{statuses[name]:,} {words}" for name, words in _STATUS_WORDS.items() if statuses[name])
    blocks = ["\n".join([study["name"], *map(paragraph, [*notes, f"{job} {counted(count, 'scenario')}: {tally}."])])]
    shown = first if count <= _MOST_SHOWN or not extremes else extremes
    if shown is extremes:
        blocks.append(f"Those with the {'highest and lowest P_ts' if scores_plan else 'cheapest and dearest test'}:")
    elif count > _MOST_SHOWN:
        blocks.append(f"The first {_MOST_SHOWN}:")
    blocks.append(_table(shown, study["cost"]["currency"], scores_plan, priced))
    scores = [scenario["score"] for scenario in shown if "score" in scenario]
    legend = [_RISK] * any(worst_rate(scored) is not None for scored in scores)
    legend += ["With stages, cost and duration are means."] * any("stages" in scored for scored in scores)
    return "\n\n".join(blocks + [paragraph(" ".join(legend))] * bool(legend))


def warnings_of(scenarios: Iterable[Json]) -> Iterator[str]:
    counts, first = Counter[str](), {}
    for scenario in scenarios:
        kind = scenario["status"] if scenario["status"] in ("invalid", "failed") else "warned"
        if text := " ".join(scenario.get("warnings", ())[:1]) if kind == "warned" else scenario["reason"]:
            counts[kind] += 1
            first.setdefault(kind, f"Scenario {scenario['scenario']}: {text}")
    tellings = {
        "failed": ("could not be computed, and will be tried again by the same command", "reason"),
        "invalid": ("is invalid" if counts["invalid"] == 1 else "are invalid", "reason"),
        "warned": ("has warnings" if counts["warned"] == 1 else "have warnings", "warnings"),
    }
    for kind, (what, column) in tellings.items():
        if counts[kind]:
            yield f'{counted(counts[kind], "scenario")} {what}; see the column "{column}". {first[kind]}'


def _rank(scenario: Json, scores_plan: bool, priced: bool) -> tuple[float, float]:
    if scores_plan or "to_target" not in scenario:
        return 1, -chance(scenario["score"])
    return 0, scenario["to_target"]["cost" if priced else "specimens"]


def _table(scenarios: Sequence[Json], currency: str, scores_plan: bool, priced: bool) -> str:
    keys = list(scenarios[0]["values"])
    scores = [scenario.get("score") for scenario in scenarios]
    columns = {"No.": [str(scenario["scenario"]) for scenario in scenarios]}
    ends = Counter(key.rpartition(".")[2] for key in keys)
    for key in keys:
        end = key.rpartition(".")[2]
        title = end if len(keys) > 2 and ends[end] == 1 and not end.isdecimal() else key
        if key.startswith(("stress.", "mode.")):  # the name says more than the table
            title = key.partition(".")[2] if len(keys) > 2 else key
        columns[title] = [_short(scenario["values"][key]) for scenario in scenarios]
    columns["P_ts"] = [percent(chance(scored)) if scored else "" for scored in scores]
    if not scores_plan:
        columns["Specimens"] = [f"{sum(scored['plan']['specimens']):,}" if scored else "" for scored in scores]
    if priced:
        columns["Cost"] = [money(scored["cost"][usual(scored)], currency) if scored else "" for scored in scores]
    if len(keys) <= 4:
        columns["Duration"] = [duration(s["hours"][usual(s)]) if s and s["hours"] else "" for s in scores]
    if any(scored and "stages" in scored for scored in scores):
        columns["Stages"] = [str(len(scored.get("stages") or [None])) if scored else "" for scored in scores]
    rates = [scored and worst_rate(scored) for scored in scores]
    columns["Risk"] = ["" if rate is None else rough_percent(rate) for rate in rates]
    columns["Remark"] = list(map(_remark, scenarios))
    columns = {title: cells for title, cells in columns.items() if any(cells)}
    return table(list(columns), zip(*columns.values(), strict=True), left=[len(columns) - 1] * ("Remark" in columns))


def _short(value: Any) -> str:
    return number(value) if isinstance(value, float) and len(repr(value)) > 7 else value_words(value)


def _remark(scenario: Json) -> str:
    if scenario["status"] in ("scored", "target_reached"):
        return "" if scenario["score"]["within_budget"] else "over budget"
    return _STATUS_WORDS[scenario["status"]]
