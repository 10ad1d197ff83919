"""Why a verdict is what it is, and what the lab does next."""

import numpy as np

from ....models.life.mode import ESTIMATED
from ....objectives.judging.ruling import Lack, Ruling, unsettled_mode
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ...showing.numbers import capital, counted, quantity, stated_percent
from ...showing.plan_words import level_words
from ...showing.requirement_words import life_name, shown_words
from ...showing.stage_words import look_words
from ...showing.study_view import modes, requirement
from ...showing.text import Json
from .words import confidence_words, ratio_pair, told_apart


def reason_words(verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict) -> str:
    if isinstance(outcome, SuccessVerdict):
        parts = [_look(verdict), _success_run(verdict, study, outcome)]
    elif outcome.ruling is None:
        parts = [_under_way(verdict, outcome)]
    else:
        parts = [_look(verdict), _life_test(verdict, study, outcome, outcome.ruling)]
    advised = [at for at, look in enumerate(verdict.get("stages", ())) if look["status"] == "give_up"]
    if advised and verdict["status"] == "running":
        parts.append(f"The look {look_words(verdict, advised[-1])} advised giving up; going on is allowed.")
    return " ".join(filter(None, parts))


def next_words(verdict: Json, study: Json) -> str:
    step = verdict["next"]
    if step["plan"]:
        levels = "; ".join(level_words({**verdict, "plan": step["plan"], "stages": None}, study))
        return f"Run stage {step['look']}: {levels}. Then judge all results again."
    if step["hours"]:
        return f"Run on to {quantity(step['hours'], 'h')} on the clock, then judge all results again."
    what = f"Finish stage {step['look']}" if verdict["plan"].get("stages") else "Run each specimen to its stop"
    hint = " If those marked as running have come off for good, add --finished." * (verdict["status"] == "running")
    return f"{what}, then judge all results again.{hint}"


def _look(verdict: Json) -> str:
    if "stages" not in verdict or verdict["stages"][verdict["look"] - 1]["status"] is None:
        return ""
    look, count = verdict["look"], len(verdict["stages"])
    when = f"Look {look} of {count}, {look_words(verdict, look - 1)},"
    if verdict["status"] == "passed":
        return f"{when} proves the requirement" + (", so the rest of the test is not needed." if look < count else ".")
    if verdict["status"] == "give_up":
        return f"{when} is past its mark for giving up: a pass is unlikely. Going on would still keep the confidence."
    if verdict["status"] == "go_on":
        return f"{when} decides nothing."
    undecided = verdict["stages"][look - 1]["status"] == "go_on"
    return f"{when} decided nothing, and the test was ended there." if undecided else ""


def _under_way(verdict: Json, outcome: LifeVerdict) -> str:
    waiting = sum(each.waiting for each in outcome.run.remainders if each.stage <= outcome.results.stages.max())
    on_rigs = int(outcome.run.data.counts[outcome.run.unfinished & (outcome.run.data.lower > 0)].sum())
    parts = [f"{counted(on_rigs, 'specimen')} still running"] * bool(on_rigs)
    parts += [f"{waiting:,} yet to start"] * bool(waiting)
    when = "between its looks" if "stages" in verdict else "before its end"
    return (
        f"The test is not finished: {counted(outcome.run.data.failures, 'failure')} so far, with "
        f"{' and '.join(parts)}. It gets no verdict {when}, which would pass a bad product too often."
    )


def _life_test(verdict: Json, study: Json, outcome: LifeVerdict, ruling: Ruling) -> str:
    if ruling.lack:
        return _lack(study, outcome, ruling, ruling.lacking_mode, ruling.lack, advise=ruling.at_end)
    unsettled, ended = unsettled_mode(ruling, outcome.judged), verdict["status"] == "not_passed"
    if unsettled and ruling.statistic == 0:
        cause = _lack(study, outcome, ruling, *unsettled, advise=ended)
        return f"The results cannot tell whether the product meets the requirement. {cause}"
    if verdict["life_ratio"] is None:
        text = _unbounded(verdict, study, outcome, unsettled)
        if ended and unsettled and verdict["statistic"] > 0:
            return f"{text} That does not prove the requirement. {_remedy(study, outcome, ruling, *unsettled)}"
        return text
    estimate, to_reach = ratio_pair(verdict)
    if requirement(study).key == "reliability":
        text = f"{capital(life_name(study))} is estimated at {estimate} times the required life."
        text += f" It had to reach {to_reach}." if to_reach else ""
    else:
        text = f"The estimate is {shown_words(verdict['life_ratio'], study)}. {_shown(verdict, study)}".rstrip()
    if not ended:
        return text
    if verdict["life_ratio"] < 1:
        return f"{text[:-1]}: the product itself seems to fall short."
    return f"{text[:-1]}: the product may be good enough, but this test does not prove it."


def _shown(verdict: Json, study: Json) -> str:
    bound = verdict["life_ratio_bound"]
    if bound is None:
        return ""
    words = shown_words(bound, study)
    if words == shown_words(1.0, study):  # rounding must not hide on which side it lies
        words += f" ({told_apart(bound, 1.0)[0]} times the required life)"
    return f"With {stated_percent(study['requirement']['confidence'])} confidence the test shows {words} or better."


def _unbounded(verdict: Json, study: Json, outcome: LifeVerdict, unsettled: tuple[int, Lack] | None) -> str:
    if verdict["statistic"] < 0:
        return "The results give no finite estimate of the life, and speak against the requirement."
    which = _of_mode(study, unsettled[0]) if unsettled else ""
    cause = f"A level saw no failure{which}" if outcome.judged.data.failures else "No specimen failed"
    if unsettled and unsettled[1] in ("levels", "estimate"):
        return f"The results give no finite estimate of the life. {_shown(verdict, study)}".rstrip()
    text = f"{cause}. That is evidence of a long life, though it gives no finite estimate. {_shown(verdict, study)}"
    return text.rstrip()


def _lack(study: Json, outcome: LifeVerdict, ruling: Ruling, index: int, lack: Lack, advise: bool) -> str:
    several, which = len(outcome.problem.product.stresses) > 1, _of_mode(study, index)
    failures, needed = outcome.judged.data.of_mode(index).failures, ruling.knowledge[index].location_coefficients + 1
    if lack == "levels" and not several:
        cause = "All specimens ran at one load, which is not the field load, so the slope cannot be estimated."
    elif lack == "levels":
        cause = "The loads that ran cannot tell the slopes of the stresses apart."
    elif lack == "failures" and ruling.lack:
        cause = f"The test saw {counted(failures, 'failure')}{which}, and a fit needs at least {needed}."
    elif lack == "failures":
        cause = f"No specimen failed{which}, so nothing shows how such lives scatter or depend on the load."
    elif lack == "failed_levels" and not several:
        cause = f"Only one load saw failures{which}, so the slope cannot be estimated."
    elif lack == "failed_levels":
        cause = f"The loads that saw failures{which} cannot tell the slopes of the stresses apart."
    else:
        cause = (
            f"The results have no finite estimate: the failures{which} do not scatter about the life line, as when "
            "the same inspection finds them all."
        )
    return f"{cause} {_remedy(study, outcome, ruling, index, lack)}" if advise else cause


def _remedy(study: Json, outcome: LifeVerdict, ruling: Ruling, index: int, lack: Lack) -> str:
    view, own = modes(study)[index], ruling.knowledge[index]
    keys = [_beside(view.slopes[at].place(view.slopes[at].slope_key), "slope_tolerance") for at in own.estimated_slopes]
    if lack == "estimate":
        return "It takes finer inspections, or lives with more digits."
    if lack == "failures":
        keys += [_beside(view.place("shape"), "scatter_tolerance")] * (own.scatter == ESTIMATED)
    action = {
        "levels": "Test at a second load" if len(view.stresses) == 1 else "Test at loads that vary each stress alone",
        "failures": f"Run it longer{f' or at a load that brings out {view.name}' * (len(modes(study)) > 1)}",
        "failed_levels": "Run another level until some fail",
    }[lack]
    known = f", or state what was known before the test ({', '.join(keys)})" if keys else ""
    unplanned = lack == "failures" and outcome.referee.plan is None
    return (
        f"{action}{known}."
        + " If it was a success run, say so in [plan] with failures_allowed and lifetimes." * unplanned
    )


def _beside(place: str, key: str) -> str:
    return f"{place.rpartition('.')[0]}.{key}"


def _of_mode(study: Json, index: int) -> str:
    return f" by {modes(study)[index].name}" if len(modes(study)) > 1 else ""


def _success_run(verdict: Json, study: Json, outcome: SuccessVerdict) -> str:
    plan, run, allowed, unit = outcome.plan, outcome.run, outcome.failures_allowed, study["life"]["life_unit"]
    end, required = quantity(outcome.end, unit), stated_percent(outcome.problem.requirement.confidence)
    if verdict["status"] == "running":
        most = max(outcome.counts.passing)
        ages = run.data.lower[run.unfinished]
        reached = f"{'up to ' * bool(np.ptp(ages))}{quantity(ages.max(), unit)}"
        text = f"The run is not finished: {counted(outcome.failures, 'failure')} so far, "
        if most < 0:
            return f"{text}but no outcome can give a confidence of {required}. It takes more specimens or time."
        running = counted(verdict["running"], "specimen")
        return f"{text}of {most:,} allowed, with {running} still running at {reached} of {end}."
    specimens = int(run.data.counts[outcome.results.stages <= outcome.look].sum())
    text = f"{outcome.failures:,} " if outcome.failures else "None "
    text += f"of the {counted(specimens, 'specimen')} failed by {end}"
    if outcome.failures > plan.failures_allowed and (run.remainders or outcome.look < len(outcome.stages) - 1):
        return f"{text}, and the whole run allows {plan.failures_allowed or 'none'}. Running on cannot change that."
    if max(outcome.counts.passing) < 0:
        if outcome.planned_confidence < outcome.problem.requirement.confidence <= outcome.whole_confidence:
            return (
                f"{text}, but the plan allows {counted(plan.failures_allowed, 'failure')}, and so gives a confidence "
                f"of only {confidence_words(outcome.planned_confidence)}, not {required}. Correct [plan]."
            )
        best = confidence_words(outcome.whole_confidence)
        return f"{text}. Even without a failure, this run gives a confidence of only {best}, not {required}."
    if allowed is None:
        return f"{text}, but these are too few specimens for a pass at this look."
    text += f", and {f'{allowed:,} may' if allowed else 'none may'}{' for a pass at this look' * bool(plan.stages)}."
    if allowed < plan.failures_allowed and outcome.look == len(outcome.stages) - 1:
        text += f" The plan allows {plan.failures_allowed:,}, but as it was run that would fall short of {required}."
    if outcome.end > run.planned.runout:
        planned = quantity(run.planned.runout, unit)
        text += f" The planned {planned} would fall short of {required}, so the further time counts, with its failures."
    if run.data.failures > outcome.failures:
        text += f" The {counted(run.data.failures - outcome.failures, 'later failure')} cannot count against it."
    if verdict["passed"] and requirement(study).key != "reliability":
        text += f" That shows {shown_words(1.0, study)} or better, with {required} confidence."
    return text
