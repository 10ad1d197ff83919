"""What `curves` prints for people: a few points of each curve."""

from collections.abc import Callable, Sequence

from ...showing.numbers import duration, money, number, percent, quantity, stated_percent
from ...showing.plan_words import failures_allowed_words, is_free, margin_words, requirement_words, rounded_up
from ...showing.text import Json, paragraph, table

Columns = dict[str, Callable[[Json], str]]

_METHODS = {
    "bootstrap": "Bootstrap",
    "equation_41": "Eq. 41",
    "test_simulation": "Test simulation",
    "sample_quantile": "Sample quantile",
    "equation_27": "Eq. 27",
}


def curves_summary(result: Json) -> str:
    study = result["study"]
    lines = [*result["notes"], requirement_words(study), margin_words(result["safety_distance"])]
    blocks = ["\n".join([study["name"], *map(paragraph, lines)])]
    if result["methods"]:
        blocks += [_methods(result), _censoring(result), _success_runs(result)]
    return "\n\n".join(blocks)


def censoring_title(result: Json) -> str:
    averaged = ", averaged over the uncertainty" * result["study"]["search"]["robust"]
    return f"The smallest test that reaches {stated_percent(result['target'])} ({result['rule']} rule{averaged})"


def _methods(result: Json) -> str:
    marked = {result["censoring"][0]["specimens"], *result["study"].get("plan", {}).get("specimens", ())}
    rows = [row for index, row in enumerate(result["methods"]) if index % 3 == 1 or row["specimens"] in marked]
    columns: Columns = {"Specimens": lambda row: f"{row['specimens']:,}"}
    for key, title in _METHODS.items():
        columns[title] = lambda row, key=key: "" if row[key] is None else percent(row[key])
    return f"Chance of success of a test to failure, by each method:\n{_table(columns, rows)}"


def _censoring(result: Json) -> str:
    study, rows = result["study"], result["censoring"]
    rows = [rows[0], *(row for row in rows if row["censored_share"] in (0.2, 0.5, 0.8))]

    def stop(row: Json) -> str:
        if row["runout"]:
            return f"at {quantity(row['runout'], study['life']['life_unit'], 8)}"
        if row["specimens"] is None and row["censored_share"]:
            return "at a run-out" if row["stopped_by"] == "time" else "at a failure count"
        return f"at failure {row['failures']:,}" if row["failures"] else "never"

    columns: Columns = {"Stopped": stop, "Censored": lambda row: stated_percent(row["censored_share"])}
    return f"{censoring_title(result)}:\n{_table(columns | _plan_columns(study), rows)}"


def _success_runs(result: Json) -> str:
    study, rows = result["study"], result["success_runs"]
    shown = [row for index, row in enumerate(rows) if index % 8 == 0 or row["lifetimes"] == 1 or row is rows[-1]]
    columns: Columns = {
        "Each runs": lambda row: quantity(rounded_up(row["test_time"]), study["life"]["life_unit"]),
        "Lives": lambda row: number(row["lifetimes"], 8),
    }
    title = f"The smallest success run with {failures_allowed_words(rows[0]['failures_allowed'])}:"
    return f"{title}\n{_table(columns | _plan_columns(study), shown)}"


def _plan_columns(study: Json) -> Columns:
    return {
        "Specimens": lambda row: f"{row['specimens']:,}" if row["specimens"] else "",
        "P_ts": lambda row: "" if row["p_ts"] is None else percent(row["p_ts"]),
        "Cost": lambda row: "" if is_free(study) or not row["cost"] else money(row["cost"], study["cost"]["currency"]),
        "Duration": lambda row: duration(row["hours"]) if row["hours"] else "",
        "Remark": lambda row: row["remark"],
    }


def _table(columns: Columns, rows: Sequence[Json]) -> str:
    cells = {title: list(map(words, rows)) for title, words in columns.items()}
    cells = {title: column for title, column in cells.items() if any(column)}
    left = [index for index, title in enumerate(cells) if title in ("Stopped", "Each runs", "Remark")]
    grid = table(list(cells), zip(*cells.values(), strict=True), left)
    return "\n".join(f"  {line}" for line in grid.splitlines())
