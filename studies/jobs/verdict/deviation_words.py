"""The differences from the plan, in the lab's words."""

from ....objectives.judging.deviations import Deviation
from ...showing.numbers import capital, counted, number, quantity
from ...showing.text import Json
from .words import run_load_words


def deviation_words(deviation: Deviation, study: Json, success_run: bool, loaded: bool) -> str:
    text = _words(deviation, study, success_run, loaded)
    return text if deviation.stage is None else f"Stage {deviation.stage + 1}: {text}"


def _words(deviation: Deviation, study: Json, success_run: bool, loaded: bool) -> str:
    unit, kind, planned, count = study["life"]["life_unit"], deviation.kind, deviation.planned, deviation.count
    load = run_load_words(deviation.load, study) if loaded and deviation.load is not None else "the planned load"
    if kind == "load":
        ends = [run_load_words(end, study, short=True) for end in deviation.span or ()]
        scatter = f" on average ({' to '.join(ends)})" if len(set(ends)) > 1 else ""
        return f"The level planned at {run_load_words(planned, study)} ran at {load}{scatter}."
    specimens, failures = counted(count, "specimen"), counted(count, "failure")
    lives, due = _span(deviation.span, unit), quantity(planned or 0.0, unit, 7)
    end = f"the planned {'end' if success_run else 'run-out'} of {due}"
    every = f"every {due}"
    if kind == "missing_level":
        return f"There are no results at {load}, where the plan has {counted(int(planned or 0), 'specimen')}."
    if kind == "extra_level":
        return f"{specimens} ran at {load}, which the plan does not have."
    if kind == "inspections":
        intended = f"the study inspects {every}" if planned else "the study has no lab.inspect_every"
        return f"The results place {failures} within intervals of {lives}, but {intended}."
    if kind == "found_off_schedule":
        return f"The inspections were due {every}, but found {failures} at {lives}."
    if kind == "not_inspected":
        return (
            f"The study inspects {every}, but the failures lie at other lives, which were taken as exact. If "
            "inspections found them, add a column with the life at which each was last seen intact."
        )

    if kind == "specimens":
        text = f"the results hold {specimens}, not the planned {int(planned or 0):,}."
    elif kind == "stopped_early":
        before = f"before {end}" if planned else "which the plan does not provide for"
        text = f"{specimens} came off as {'run-outs' if count > 1 else 'a run-out'} at {lives}, {before}."
    elif kind == "stopped_late":
        text = f"{specimens} ran on to {lives}, past {end if planned else 'the last failure'}."
    elif kind == "failure_count":
        text = f"the test ended with {failures}, not the planned {int(planned or 0):,}."
    else:
        sizes = _span(deviation.span, "")
        text = f"the run-outs show {counted(count, 'group')} of {sizes}, not groups of {int(planned or 0):,}."
    return f"At {load}, {text}" if loaded else capital(text)


def _span(span: tuple[float, float] | None, unit: str) -> str:
    low, high = span or (0.0, 0.0)
    return quantity(high, unit) if number(low, 6) == number(high, 6) else f"{number(low, 6)} to {quantity(high, unit)}"
