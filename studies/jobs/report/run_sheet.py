"""The lab's run sheet as plain rows: one for each specimen, in the order in which they start."""

import itertools
import math
from dataclasses import dataclass

from ....models.life.product import Product
from ....models.testing.plan import Level, LifeTest, Stages
from ...reading.tables.headers import header
from ...showing import study_view
from ...showing.numbers import (
    counted,
    listed,
    number,
    quantity,
    rough_percent,
    rounded,
    rounded_up,
    unit_label,
    with_unit,
)
from ...showing.plan_words import is_success_run, pass_words
from ...showing.text import Json
from .planned_product import product_of, stop_of, tested_loads

STATUSES = ("failed", "run-out", "running")
MODE_TITLE, STATUS_TITLE = "Failure mode", "Status"
ANY_RIG = "first free"
_OUT_OF_REACH = 1e-3  # a run-out is not named if the chance that any specimen gets there is smaller
_VERDICT = "ptsopt verdict recommended.toml plans.xlsx"


@dataclass(frozen=True)
class RunSheet:
    given: list[str]  # the headers of what the plan says
    asked: list[str]  # and of what the lab fills in
    rows: list[list[float | str]]
    instructions: list[str]  # paragraphs
    modes: list[str]  # to choose from; none where the study has only one


def run_sheet(result: Json) -> RunSheet:
    study, name, product = result["study"], result["recommended"], product_of(result)
    scored, schedule = result["picks"][name], result["details"][name]["schedule"]
    loads, staged, parts = scored["plan"]["loads"], bool(scored["plan"].get("stages")), _parts(scored, study)
    rows, one_rig = [], study["lab"].get("rigs") == 1
    orders = {
        (stage, index): _orders(result, product, scored, level)
        for stage, part in enumerate(parts)
        for index, level in enumerate(part)
        if level.specimens
    }
    begins: dict[int, float] = {}
    for count, batch in enumerate(sorted(schedule, key=lambda batch: batch.get("stage", 0)), 1):
        stage = batch.get("stage", 0)
        # Which rig comes free first depends on the lives.
        rig = batch["rig"] + 1 if one_rig or batch["start"] <= begins.setdefault(stage, batch["start"]) else ANY_RIG
        load = study_view.load_values(loads[batch["level"]], study) if loads else ()
        for _ in range(batch["specimens"]):
            rows.append([len(rows) + 1, *[stage + 1] * staged, *load, rig, count, *orders[stage, batch["level"]]])

    life_unit, inspected = study["life"]["life_unit"], "inspect_every" in study["lab"]
    given = [
        "Specimen",
        *["Stage"] * staged,
        *(_load_titles(study) if loads else []),
        "Rig",
        "Batch",
        "To expect",
        "Stop",
    ]
    lives = [*[_readable("Last seen intact", life_unit, "lower")] * inspected, _readable("Life", life_unit, "life")]
    asked = [*lives, STATUS_TITLE, MODE_TITLE, "Serial number", "Date", "Operator", "Remarks"]
    modes = [mode.name for mode in product.modes] if len(product.modes) > 1 else []
    instructions = [
        _how_to_run(scored, study, rows),
        _what_to_enter(study, [*given, *asked], modes),
        _when(scored, study),
    ]
    return RunSheet(given, asked, rows, instructions, modes)


def _parts(scored: Json, study: Json) -> list[tuple[Level, ...]]:
    """For each stage, what it adds at each level."""
    plan, count = scored["plan"], len(scored["plan"]["specimens"])
    stops = [stop_of(scored, level) or math.inf for level in range(count)]
    columns = tested_loads(scored, study) or [0.0], plan["specimens"], stops
    rest = (plan.get(key) or [None] * count for key in ("failures", "sudden_death"))
    levels = tuple(itertools.starmap(Level, zip(*columns, *rest, strict=True)))
    if not plan.get("stages"):
        return [levels]
    return LifeTest(levels, Stages(plan["spending"], plan["give_up"], tuple(map(tuple, plan["stages"])))).parts


def _orders(result: Json, product: Product, scored: Json, level: Level) -> tuple[str, str]:
    """What to expect of a specimen of this level, and when to stop it."""
    unit, plan = result["study"]["life"]["life_unit"], scored["plan"]
    runout = rounded_up(level.runout, 4) if is_success_run(scored) else level.runout
    stop = f"Stop at {quantity(runout, unit, 8)}"
    if product.accelerated and not plan["loads"]:  # the field's own loads are replayed
        return "Should reach the stop", stop

    def lives(*failed: float) -> str:
        values = (rounded(float(product.life(level.load, share)), 2) for share in failed)
        return f"{' to '.join(map(number, values))} {unit_label(unit)}".strip()

    if level.group:
        first = (1 - share ** (1 / level.group) for share in (0.95, 0.05))
        return f"First failure at {lives(*first)}", f"Stop the batch of {level.group} at its first failure"
    if level.failures and level.failures < level.specimens:
        where = listed(["at this load"] * bool(plan["loads"]) + ["in this stage"] * bool(plan.get("stages")))
        order = f"Stop all after {counted(level.failures, 'failure')} {where}".strip()
        return f"The stop comes near {lives(level.failures / (level.specimens + 1))}", order
    reaching = 1 - float(product.fraction_failed(level.load, runout)) if math.isfinite(runout) else 0.0
    if reaching * level.specimens < _OUT_OF_REACH and not is_success_run(scored):
        stop = "Run to failure"
    if reaching < 0.05:
        return f"Fails at {lives(0.05, 0.95)}", stop
    return f"Fails from {lives(0.05)} on; " * (reaching < 0.95) + f"{rough_percent(reaching)} reach the stop", stop


def _load_titles(study: Json) -> list[str]:
    stresses = study_view.stresses(study)
    if len(stresses) == 1:
        return [stresses[0].column or _readable("Load", unit_label(stresses[0].unit), "load")]
    return [stress.column or with_unit(stress.title, unit_label(stress.unit)) for stress in stresses]


def _readable(title: str, unit: str, role: str) -> str:
    """Without its unit, where that would make the table reader take the column for something else."""
    whole = header(with_unit(title, unit))
    return with_unit(title, unit) if role in whole.roles and not whole.is_aside else title


def _how_to_run(scored: Json, study: Json, rows: list[list[float | str]]) -> str:
    queue = any(ANY_RIG in row for row in rows)
    sentences = [
        "Start the batches in this order, each as soon as a rig is free."
        if queue
        else "Start the batches in this order."
    ]
    if not scored["plan"]["loads"] and study_view.is_accelerated(study):
        sentences.append("Run the specimens under the field load spectrum.")
    if every := study["lab"].get("inspect_every"):
        sentences.append(f"Inspect every {quantity(every, study['life']['life_unit'])}.")
    return " ".join([*sentences, '"To expect" holds for nine in ten, if the product is as planned.'])


def _what_to_enter(study: Json, titles: list[str], modes: list[str]) -> str:
    load_unit, life_unit = unit_label(study_view.stresses(study)[0].unit), study["life"]["life_unit"]
    sentences = {
        "For each specimen, enter the life that it reached, and whether it failed, was stopped unbroken (run-out) or "
        "is still running.": True,
        "For a failure, enter the inspection that found it, and the last one that it passed, or 0.": "inspect_every"
        in study["lab"],
        f"Name the mode of every failure: {listed(modes, 'or')}.": modes,
        f"Loads are in {load_unit}.": load_unit and "Load" in titles,
        f"Lives are in {life_unit}.": life_unit and "Life" in titles,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _when(scored: Json, study: Json) -> str:
    """When to ask for the verdict."""
    plan = scored["plan"]
    if plan.get("stages"):
        ends = list(itertools.accumulate(map(sum, plan["stages"])))
        return (
            f"Run one stage at a time. When a stage has ended (with specimen {listed(map(str, ends), 'or')}), call: "
            f"{_VERDICT}. Start the next stage only if it says to go on. No other look may decide."
        )
    if plan.get("looks"):
        times = listed(quantity(look, "h") for look in plan["looks"])
        return (
            f"At {times} on the clock, and at the end, enter the failures, mark the other specimens as running with "
            f"the life that they have reached, and call: {_VERDICT}. Go on only if it says so. No other look may "
            "decide."
        )
    return f"At the end, call: {_VERDICT}. {pass_words(scored, study)}"
