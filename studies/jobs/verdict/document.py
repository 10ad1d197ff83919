"""What the test report says, as plain blocks. The PDF and the page only set them."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ...showing.charts.chart import Chart
from ...showing.knowledge_words import outside_words
from ...showing.load_words import load_words
from ...showing.numbers import capital, listed, number, quantity, with_unit
from ...showing.plan_words import level_words, schedule_words
from ...showing.requirement_words import requirement_words
from ...showing.study_view import load_values, modes
from ...showing.text import Json, Table
from ...version import version
from .charts import COLOURS, verdict_charts
from .summary import conformity_words, figure_rows, headline, look_table, opinion_lines, reason_lines, value_cells
from .words import is_counted, run_load_words

SIGNERS = ("Tested by", "Checked by", "Accepted by")
_SOURCES = {"test": "this test", "test and tolerance": "this test and a tolerance", "planning": "the study, as exact"}
_LIVES_IN_A_ROW, _SPECTRUM_ROWS = 60, 24


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[str]


Block = str | Bullets | Table | Sequence[Chart]


@dataclass(frozen=True)
class Report:
    """All before the `sections` is what the signers sign."""

    title: str
    about: str
    requirement: str
    headline: str
    colour: str
    reasons: Sequence[str]
    figures: Table
    opinions: Sequence[str]
    warnings: Sequence[str]
    charts: Sequence[Chart]
    sections: Sequence[tuple[str, Sequence[Block]]]
    checksums: Mapping[str, str]
    footer: str


def report_of(
    verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict, checksums: Mapping[str, str], day: datetime.date
) -> Report:
    *others, first, second = verdict_charts(verdict, study, outcome)
    looks, kind = look_table(verdict), "Interim test report" if verdict["outlook"] else "Test report"
    sections: list[tuple[str, Sequence[Block]]] = [
        ("The plan, and how it was kept", [*_plan(verdict, study), *([looks] if looks else [])]),
        ("The data", [*_data(verdict, study, outcome), *([others] if others else [])]),
        ("The fit and its checks", list(_fit(verdict, study))),
        ("Assumptions", [Bullets(list(_assumptions(verdict, study))), *_spectrum(study)]),
    ]
    seed = f", {verdict['iterations']:,} iterations, seed {verdict['seed']}" if "seed" in verdict else ""
    return Report(
        study["name"],
        f"{kind}, {day.isoformat()}. Made by ptsopt {version()}{seed}.",
        requirement_words(study),
        headline(verdict),
        COLOURS[verdict["status"]],
        reason_lines(verdict, study),
        Table("", (), figure_rows(verdict, study), (0.36, 0.64)),
        opinion_lines(verdict),
        verdict["warnings"],
        [first, second],
        [(title, blocks) for title, blocks in sections if blocks],
        checksums,
        f"{kind}, {day.isoformat()} · ptsopt {version()} · {study['name']}",
    )


def _plan(verdict: Json, study: Json) -> Iterator[Block]:
    if verdict["plan"]:
        steps = [
            *level_words({**verdict, "test_time": verdict.get("planned_test_time")}, study),
            *schedule_words(verdict, study),
        ]
        if is_counted(verdict):
            steps.append(f"failures allowed: {verdict['plan']['failures_allowed']:,}")
        yield Bullets([f"{capital(step)}." for step in steps])
    yield conformity_words(verdict)
    if verdict["deviations"]:
        yield Bullets([each["text"] for each in verdict["deviations"]])


def _data(verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict) -> Iterator[Block]:
    path = verdict["results"]["file"]  # the lab's folders are not the customer's business
    yield " ".join(verdict["notes"]).replace(path, PurePath(path).name)
    yield _level_table(verdict, study, outcome)
    yield _specimen_table(verdict, study, outcome)


def _level_name(level: Json, study: Json) -> str:
    return "All" if level["load"] is None else run_load_words(level["load"], study, short=True)


def _level_table(verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict) -> Table:
    run, by_mode, under_way, rows = outcome.run, verdict.get("modes", {}), bool(verdict["running"]), []
    for at, (level, entry) in enumerate(zip(run.levels, verdict["levels"], strict=True)):
        running = int(run.data.counts[level.rows] @ run.unfinished[level.rows]) * under_way
        failures = [entry["failures"], *(mode["failures"][at] for mode in by_mode.values())]
        counts = [entry["specimens"], *failures, entry["runouts"] - running, *[running] * under_way]
        rows.append([_level_name(entry, study), *(f"{count:,}" for count in counts)])
    titles = ["Specimens", "Failures", *(f"by {name}" for name in by_mode), "Run-outs", *["Running"] * under_way]
    return Table("", ["Level", *titles], rows, [0.25, *[0.75 / len(titles)] * len(titles)], range(1, 1 + len(titles)))


def _specimen_table(verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict) -> Table:
    data, stages, rows = outcome.run.data, outcome.results.stages, []
    for level, entry in zip(outcome.run.levels, verdict["levels"], strict=True):
        groups: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for row in level.rows[np.lexsort((data.lower[level.rows], ~data.failed[level.rows], stages[level.rows]))]:
            ends = [number(float(end), 6) for end in (data.lower[row], data.upper[row]) if np.isfinite(end)]
            life, load = " to ".join(dict.fromkeys(ends)), data.loads[row].tolist()
            if entry["load"] is not None and load_values(load, study) != load_values(level.load, study):
                life += f" at {load_words(load, study, short=True)}"
            groups[_fate(verdict, outcome, row)][life] += int(data.counts[row])
        for fate, found in groups.items():
            lives = [life + f" ({count:,} times)" * (count > 1) for life, count in found.items()]
            parts = (lives[start : start + _LIVES_IN_A_ROW] for start in range(0, len(lives), _LIVES_IN_A_ROW))
            rows += [[_level_name(entry, study), fate, "; ".join(part)] for part in parts]
    header = ["Level", "Outcome", with_unit("Life", study["life"]["life_unit"])]
    return Table("Every specimen", header, rows, (0.2, 0.2, 0.6))


def _fate(verdict: Json, outcome: LifeVerdict | SuccessVerdict, row: int) -> str:
    """Such as "Run-out", or "Stage 2: Failed, pitting"."""
    data, running = outcome.run.data, outcome.run.unfinished[row] and verdict["running"]
    text = "Failed" if data.failed[row] else "Running" if running else "Run-out"
    if data.causes is not None and data.failed[row]:
        text += ", " + " + ".join(name for name, hit in zip(verdict["modes"], data.causes[row], strict=True) if hit)
    return f"Stage {outcome.results.stages[row] + 1}: {text}" if (verdict["plan"] or {}).get("stages") else text


def _fit(verdict: Json, study: Json) -> Iterator[Block]:
    if values := verdict.get("values"):
        cells = [(value_cells(value, study), _SOURCES[value["source"]]) for value in values]
        rows = [[capital(label), fitted, planned, source] for (label, fitted, planned), source in cells]
        note = "By maximum likelihood, with the run-outs." if verdict["fitted"] else "The results give no estimate."
        if verdict["status"] == "running":
            note = "Nothing is fitted while the test is running."
        yield Table("", ["Value", "Fitted", "Planned", "Taken from"], rows, (0.4, 0.18, 0.18, 0.24), (1, 2), note)
    if verdict["checks"]:
        yield Bullets([check["text"] for check in verdict["checks"]])


def _assumptions(verdict: Json, study: Json) -> Iterator[str]:
    every = modes(study)
    for mode in every:
        laws = [
            f"the {stress.law_title} law" + f" in {stress.name.replace('_', ' ')}" * (len(mode.stresses) > 1)
            for stress in mode.stresses
            if stress.felt
        ]
        follow = f" and follow {listed(laws)}{', with an interaction' * bool(mode.interaction)}" if laws else ""
        distribution = mode.distribution.replace("weibull", "Weibull")
        text = f"The lives{f' of {mode.name}' * (len(every) > 1)} are {distribution}{follow}, with one scatter."
        if not mode.in_field:
            text = f"{capital(mode.name)} occurs only in the test, never in the field."
        elif "spectrum" in study["requirement"]:
            text += f" Damage adds up by Miner's rule, to an allowed sum of {number(mode.get('damage_sum'))}."
        for stress in (stress for stress in mode.stresses if stress.felt and stress.get("knee_load")):
            below = (
                f"a slope of {number(slope)}"
                if (slope := stress.get("slope_below_knee"))
                else f'the form "{stress.get("miner", "elementary")}"'
            )
            text += f" Below the knee at {quantity(stress.get('knee_load'), stress.unit)}, {below} holds."
        yield text
    if len(every) > 1:
        yield "The modes are independent, and a specimen fails by the first. A tie counts for each of its modes."
    yield outside_words(verdict, study) or (
        "The verdict takes no slope and no scatter as known."
        + " Its pass mark is simulated from their planning values." * (not is_counted(verdict))
    )
    yield "The specimens are a random sample of production, and the test provokes the failures that the field does."
    yield "The rule and the stops were fixed before the results were seen, and no specimen was left out."
    yield "A pass proves the requirement with its confidence, not the estimate. No other outcome proves a product bad."


def _spectrum(study: Json) -> Iterator[Table]:
    rows = study["requirement"].get("spectrum")
    if isinstance(rows, list):
        unit, shown = study["life"]["life_unit"], rows[:_SPECTRUM_ROWS]
        pairs = [(row, row["amount"]) if isinstance(row, Mapping) else row for row in shown]
        cells = [[load_words(load, study), quantity(amount, unit)] for load, amount in pairs]
        note = f"And {len(rows) - len(shown):,} more rows, which the study holds." * (len(rows) > len(shown))
        yield Table("The field load spectrum", ["Load", "Amount"], cells, (0.7, 0.3), (1,), note)
