"""The lab's run sheet as plain rows: one for each specimen, in the order in which they start."""

from dataclasses import dataclass

from ...reading.tables.headers import header
from ...showing.decision_words import with_unit
from ...showing.numbers import quantity, unit_label
from ...showing.plan_words import Json, pass_words, stop_words

STATUSES = ("failed", "run-out")


@dataclass(frozen=True)
class RunSheet:
    given: list[str]  # the headers of what the plan says
    asked: list[str]  # and of what the lab fills in
    rows: list[list[float | str]]
    instructions: str


def run_sheet(result: Json) -> RunSheet:
    study, name = result["study"], result["recommended"]
    scored, life, every = result["picks"][name], study["life"], study["lab"].get("inspect_every")
    loads, rows = scored["plan"]["loads"], []
    stops = [_stop(scored, study, level) for level in range(len(scored["plan"]["specimens"]))]
    for number, batch in enumerate(result["details"][name]["schedule"], 1):
        load = [loads[batch["level"]]] if loads else []
        for _ in range(batch["specimens"]):
            rows.append([len(rows) + 1, *load, batch["rig"] + 1, number, stops[batch["level"]]])

    load_unit, life_unit = unit_label(life["load_unit"]), life["life_unit"]
    load_titles = [_readable("Load", load_unit, "load")] if loads else []
    given = ["Specimen", *load_titles, "Rig", "Batch", "Stop"]
    lives = [
        *([_readable("Last seen intact", life_unit, "lower")] if every else []),
        _readable("Life", life_unit, "life"),
    ]
    instructions = [
        "Start the batches in this order, each on the first free rig; the rigs shown are those of a typical run.",
        *([] if loads or life["law"] == "none" else ["Run the specimens under the field load spectrum."]),
        "For each specimen, enter the life that it reached, and whether it failed or was stopped unbroken (run-out).",
    ]
    if load_unit and "Load" in given:
        instructions.append(f"Loads are in {load_unit}.")
    if life_unit and "Life" in lives:
        instructions.append(f"Lives are in {life_unit}.")
    if every:
        instructions.append(
            f"Inspect every {quantity(every, life['life_unit'])}. For a failure, enter the inspection that found it, "
            "and the last one that it passed, or 0."
        )
    return RunSheet(given, [*lives, "Status", "Remarks"], rows, " ".join([*instructions, pass_words(scored, study)]))


def _readable(title: str, unit: str, role: str) -> str:
    """Without its unit, where that would make the table reader take the column for something else."""
    return with_unit(title, unit) if role in header(with_unit(title, unit)).roles else title


def _stop(scored: Json, study: Json, level: int) -> str:
    words, plan = stop_words(scored, study, level), scored["plan"]
    counts_failures = plan["failures"] and plan["failures"][level] < plan["specimens"][level]
    return words + (" at this load" if counts_failures and plan["loads"] else "")
