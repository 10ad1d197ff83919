"""Scored plans as rows of a table."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .plan_words import chance, usual
from .text import Json

if TYPE_CHECKING:
    from pandas import DataFrame

_PER_LEVEL = {
    "loads": "load",
    "specimens": "specimens",
    "runout": "runout",
    "failures": "failures",
    "sudden_death": "group_size",
}


def plan_row(scored: Json) -> dict[str, Any]:
    """Flat, with numbers as numbers. `p_ts` is the figure that plans are ranked by, and so are `cost` and `hours`."""
    plan, hours, what_if = scored["plan"], scored["hours"] or {}, scored.get("what_if") or {}
    row = {
        "p_ts": chance(scored),
        "standard_error": scored["standard_error"],
        "cost": scored["cost"][usual(scored)],
        "cost_upper": scored["cost"]["upper"],
        "hours": hours.get(usual(scored)),
        "hours_upper": hours.get("upper"),
        "within_budget": scored["within_budget"],
        "levels": len(plan["specimens"]),
        "specimens": sum(plan["specimens"]),
        **{f"p_ts_{name}": value for name, value in scored["p_ts"].items()},
        **{key: scored.get(key) for key in ("inconclusive", "pass_rate_at_s_0", "critical_life_ratio", "iterations")},
        **{key: plan[key] for key in ("failures_allowed", "lifetimes") if key in plan},
        "worst_pass_rate_at_s_0": what_if.get("worst_pass_rate_at_s_0"),
        "p_ts_at_twice_the_life": what_if.get("twice_the_life"),
        "cost_mean": scored["cost"].get("mean"),
        "hours_mean": hours.get("mean"),
        "stages": len(scored.get("stages") or [None]),
        **{f"look_{look}_hours": at for look, at in enumerate(plan.get("looks") or (), 1)},
    }
    for level in range(row["levels"]):
        cells = {name: plan[key][level] for key, name in _PER_LEVEL.items() if plan.get(key)}
        if isinstance(cells.get("load"), Mapping):
            cells = {f"load_{stress}": value for stress, value in cells.pop("load").items()} | cells
        cells |= {f"specimens_stage{stage}": added[level] for stage, added in enumerate(plan.get("stages") or (), 1)}
        row |= {f"{name}_{level + 1}": value for name, value in cells.items()}
    return row


def plan_table(plans: Sequence[Json], picks: Json) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows, with the picks named in the first column."""
    rows = [
        {"pick": ", ".join(name for name, picked in picks.items() if picked == scored), **plan_row(scored)}
        for scored in plans
    ]
    names = list(dict.fromkeys(name for row in rows for name in row)) or ["pick", "p_ts", "cost", "hours"]
    order = list(_PER_LEVEL.values())

    def position(name: str) -> tuple[int, int]:
        stem, _, level = name.rpartition("_")
        kinds = [index for index, kind in enumerate(order) if stem.startswith(kind)]
        return (int(level), kinds[0]) if kinds and level.isdigit() else (0, 0)

    header = sorted(names, key=position)
    return header, [[row.get(name) for name in header] for row in rows]


def plan_frame(plans: Sequence[Json], picks: Json) -> "DataFrame":
    from pandas import DataFrame

    header, rows = plan_table(plans, picks)
    return DataFrame(rows, columns=header)  # type: ignore[arg-type]
