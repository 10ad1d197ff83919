"""What the engineer reads below the decision: the tables of each pick, and the comparisons."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ....objectives.success.rules import SAFE_RULE
from ...showing import study_view
from ...showing.decision_words import chance_words, distinct_picks, hours_of, price, price_words, remedy_title
from ...showing.knowledge_words import beyond_words, outside_words, value_label
from ...showing.mode_words import mode_table, mode_words
from ...showing.numbers import counted, number, percent, rough_duration, rough_percent, unit_label, with_unit
from ...showing.plan_words import (
    TEXTBOOK_TITLES,
    cost_words,
    hours_words,
    is_free,
    is_success_run,
    level_words,
    other_methods_words,
    pass_words,
    plan_words,
    stop_words,
    success_run_words,
)
from ...showing.risk_words import no_margin_words, what_if_table, worst_rate
from ...showing.stage_words import stage_table, stages_saving_words
from ...showing.text import Json, Table

NO_RANGES = "Add [uncertainty] to the study for the chance averaged over how far off the planning values may be."
_Entries = Iterable[tuple[str, Json | None]]


def pick_tables(result: Json, name: str) -> list[Table]:
    scored, study = result["picks"][name], result["study"]
    modes = mode_table(scored, study)
    tables = (
        _figures(result, name),
        _cells(scored, study),
        what_if_table(scored, study),
        modes and replace(modes, note=" ".join([modes.note, *mode_words(scored, study)])),
        stage_table(scored, study),
    )
    return [table for table in tables if table]


def _figures(result: Json, name: str) -> Table:
    scored, study, sensitivity = result["picks"][name], result["study"], result["details"][name]["sensitivity"]
    rule, p_ts, is_other = scored["rule"], scored["p_ts"], name != result["recommended"]
    error = f"± {100 * scored['standard_error']:.1f}, {rule} rule, {scored['iterations']:,} simulated tests"
    rows = [
        *([("Plan", plan_words(scored, study))] if is_other else []),
        ("What counts as a pass", pass_words(scored, study)),
        ("Chance of success, P_ts", f"{percent(p_ts[rule])} ({'exact' if is_success_run(scored) else error})"),
        *([] if is_free(study) else [("Cost", cost_words(scored, study))]),
        *([("Duration", hours_words(scored, study))] if scored["hours"] else []),
        ("Passes a product with no margin", no_margin_words(scored, study)),
    ]
    if is_other and (outside := outside_words(scored, study)):
        rows.append(("It relies on", outside))
    if not is_success_run(scored):
        others = other_methods_words(scored)
        rows.append(("Ends without a verdict", f"{rough_percent(scored['inconclusive'])} of the time"))
        rows += [("P_ts by other methods", others)] if others else []
    rows += _sensitivity_rows(sensitivity, study) if sensitivity else [("Uncertainty", NO_RANGES)]
    return Table("", (), rows, (0.34, 0.66))


def _cells(scored: Json, study: Json) -> Table | None:
    """With a column for each of several stresses."""
    stresses, plan = study_view.stresses(study), scored["plan"]
    if len(stresses) == 1 or not plan["loads"]:
        return None
    header = ["Cell", *(with_unit(stress.title, unit_label(stress.unit)) for stress in stresses), "Specimens", "Stop"]
    rows = [
        [
            str(at + 1),
            *(number(value, 8) for value in study_view.load_values(load, study)),
            f"{count:,}",
            stop_words(scored, study, at),
        ]
        for at, (load, count) in enumerate(zip(plan["loads"], plan["specimens"], strict=True))
    ]
    widths = [0.07, *[0.54 / len(stresses)] * len(stresses), 0.12, 0.27]
    return Table("The cells", header, rows, widths, range(1, len(header)))


def _sensitivity_rows(sensitivity: Json, study: Json) -> list[tuple[str, str]]:
    corner = sensitivity["worst_corner"]
    varied = (name for name in sensitivity["ends"] if name in corner)
    where = ", ".join(f"{value_label(name, study)} {number(corner[name])}" for name in varied)
    return [
        ("Averaged over the uncertainty", f"{rough_percent(sensitivity['averaged'])}, counting only deserved passes"),
        ("The product misses the requirement", f"with a chance of {rough_percent(sensitivity['chance_of_no_margin'])}"),
        (
            "At the worst ends of its ranges",
            f"a product with no margin passes {rough_percent(corner['pass_rate'])} of the time"
            + (f" ({where})" if where else ""),
        ),
    ]


def comparisons(result: Json) -> Iterator[Table]:
    """A plan is spelled out once. Where it comes again, it is named."""
    study, picks = result["study"], distinct_picks(result)
    plans = _Plans(study, [(result["picks"][name]["plan"], "The recommended test") for name in list(picks)[:1]])
    if len(picks) > 1:
        yield plans.table("Picks within budget", ((title, result["picks"][name]) for name, title in picks.items()))
    if fixed := result.get("without_stages"):
        yield plans.table("Without stages", [("Best fixed test", fixed["score"])], stages_saving_words(result) or "")
    safe, unaided = result.get("safe_alternative"), result.get("without_tolerances")
    if safe or unaided:
        safer = [("Safer test", safe), ("Without the tolerances", unaided if unaided != safe else None)]
        note = f"The safer test measures slope and scatter itself, under the rule {SAFE_RULE}. " * bool(safe)
        note += "For the run sheet of such a test, change the study and optimize again."
        yield plans.table("With fewer assumptions", (entry for entry in safer if entry[1]), note)
    if result["remedies"]:
        yield plans.table("With a limit lifted", ((remedy_title(each), each["score"]) for each in result["remedies"]))
    if any(entry["score"] for entry in result["textbook"]):
        entries = ((TEXTBOOK_TITLES[entry["name"]], entry["score"]) for entry in result["textbook"])
        yield plans.table("Textbook plans, each sized to reach the target", entries)
    if len(result["by_levels"]) > 1 and any(entry["best"] for entry in result["by_levels"]):
        entries = (
            (counted(entry["levels"], "level"), entry["cheapest"] or entry["best"]) for entry in result["by_levels"]
        )
        note = "For each, the cheapest that reaches the target, or else the likeliest. "
        note += "It takes three loads of a stress to show a curved life line."
        yield plans.table("By number of levels", entries, note, "None fits the limits")
    run = result["success_run"]
    if run and not (run["score"] and plans.name_of(run["score"])):
        yield Table("Why not a zero-failure test?", (), (), note=success_run_words(result))


def plan_header(study: Json, timed: bool) -> list[str]:
    chance_name = "Average chance" if study["search"]["robust"] else "Chance"
    names = [stress.title.lower() for stress in study_view.stresses(study)]
    named = f" ({' / '.join(names)})" * (len(names) > 1)
    return [chance_name, "Specimens" if is_free(study) else "Cost", *(["Duration"] if timed else []), f"Plan{named}"]


def plan_cells(scored: Json, study: Json) -> list[str]:
    amount = price(scored, study)
    time = [rough_duration(hours_of(scored))] if scored["hours"] else []
    effort = number(round(amount)) if is_free(study) else price_words(amount, study)
    return [chance_words(scored, study), effort, *time, _short_words(scored, study)]


def _short_words(scored: Json, study: Json) -> str:
    """Without the names of the stresses."""
    full, brief = ("; ".join(level_words(scored, study, short)) for short in (False, True))
    return plan_words(scored, study).replace(full, brief, 1)


class _Plans:
    """Tables of plans, with a memory of those that have been listed."""

    def __init__(self, study: Json, listed_before: list[tuple[Json, str]]) -> None:
        self._study, self._listed = study, listed_before

    def name_of(self, scored: Json) -> str | None:
        return next((name for plan, name in self._listed if plan == scored["plan"]), None)

    def table(
        self,
        title: str,
        entries: _Entries,
        note: str = "",
        missing: str = "Cannot reach the target in this lab and time",
    ) -> Table:
        entries = list(entries)
        timed = any(scored and scored["hours"] for _, scored in entries)
        header = ["", *plan_header(self._study, timed)]
        rows = [
            [name, *(self._cells(name, scored) if scored else [*"–" * (len(header) - 2), missing])]
            for name, scored in entries
        ]
        widths = (0.19, 0.1, 0.15, 0.11, 0.45) if timed else (0.22, 0.1, 0.2, 0.48)
        return Table(title, header, rows, widths, range(1, len(header) - 1), note)

    def _cells(self, name: str, scored: Json) -> list[str]:
        *figures, words = plan_cells(scored, self._study)
        if earlier := self.name_of(scored):
            return [*figures, earlier]
        self._listed.append((scored["plan"], f"The same as “{name}” above"))
        words += beyond_words(scored, self._study)
        if worst_rate(scored) is not None:
            words += f". Passes with no margin {no_margin_words(scored, self._study, short=True)}"
        return [*figures, words]
