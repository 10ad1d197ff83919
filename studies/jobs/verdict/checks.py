"""What the results say about the model that they are judged by, in sentences. A doubt is a warning too."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ....models.inference.contradiction import SIGNIFICANCE
from ....models.inference.fit_checks import ScatterCheck
from ....models.life.mode import Mode
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ...reading.fit_subject import scatter_name, scatter_value
from ...showing.numbers import number
from ...showing.risk_words import other_lives_words
from ...showing.text import Json
from .words import p_words, run_load_words, title_of


def checks_json(verdict: Json, study: Json, outcome: LifeVerdict | SuccessVerdict) -> list[dict[str, Any]]:
    """`outcome` is "fine", "doubt", or "unseen" where this test cannot tell."""
    found = list(_of_the_fit(study, outcome)) if isinstance(outcome, LifeVerdict) and outcome.ruling else []
    if other := verdict["other_distribution"]:
        better = isinstance(outcome, LifeVerdict) and any(each.clear for each in outcome.checks.distribution.values())
        found.append(_distribution(verdict, study, other, better))
    return found


def _check(name: str, outcome: str, text: str, p_value: float | None = None) -> dict[str, Any]:
    return {"check": name, "outcome": outcome, "p_value": p_value, "text": text}


def _of_the_fit(study: Json, outcome: LifeVerdict) -> Iterator[dict[str, Any]]:
    product, checks, unseen = outcome.problem.product, outcome.checks, []
    names, several = [stress.name.replace("_", " ") for stress in product.stresses.each], len(product.stresses) > 1

    def of(index: int) -> str:
        return f" of {product.modes[index].name}" * (len(product.modes) > 1)

    for value, check in checks.curvature.items():
        line = f"life{of(value.mode)} against {names[value.term] if several else 'load'}"
        if check is None:
            unseen.append(line)
        elif check.p_value < SIGNIFICANCE:
            text = (
                f"The line of {line} is curved ({p_words(check.p_value)}), but the verdict carries a straight one to "
                "the field, so the life there may be far off. Do not rely on it before you know why: the harshest "
                "level may fail in another way. A level nearer to the field load would settle it."
            )
            yield _check("curvature", "doubt", text, check.p_value)
        else:
            yield _check(
                "curvature", "fine", f"The line of {line} shows no curve ({p_words(check.p_value)}).", check.p_value
            )
    if unseen:
        levels = len(outcome.run.levels)
        cause = ("one level", "two levels")[levels - 1] if levels < 3 else "failures at so few different loads"
        lines = f"the line of {' and of '.join(unseen)}"
        if len(unseen) == len(checks.curvature) > 1:
            lines = "each line of life against load"
        yield _check("curvature", "unseen", f"With {cause} the test cannot see a curve: it takes {lines} as straight.")
    for (index, first, second), check in checks.interaction.items():
        pair = f"{names[first]} and {names[second]}"
        if check.p_value < SIGNIFICANCE:
            text = (
                f"The life{of(index)} shows an interaction of {pair} ({p_words(check.p_value)}), which the study does "
                "not have, so the life in the field may be far off. See whether the verdict holds with [interaction]."
            )
            yield _check("interaction", "doubt", text, check.p_value)
        else:
            text = f"The life{of(index)} shows no interaction of {pair} ({p_words(check.p_value)})."
            yield _check("interaction", "fine", text, check.p_value)
    for index, scatter in checks.scatter.items():
        yield _scatter(study, product.modes[index], of(index), scatter)


def _scatter(study: Json, mode: Mode, owner: str, check: ScatterCheck) -> dict[str, Any]:
    if check.p_value >= SIGNIFICANCE:
        text = f"The scatter{owner} is alike in {len(check.sigmas)} groups of loads ({p_words(check.p_value)})."
        return _check("scatter", "fine", text, check.p_value)

    def at(group: np.intp) -> str:
        loads = " to ".join(dict.fromkeys(run_load_words(load, study, short=True) for load in check.loads[group]))
        return f"{number(scatter_value(mode.distribution, check.sigmas[group]), 3)} at {loads}"

    text = (
        f"The scatter{owner} differs between the loads ({p_words(check.p_value)}): the "
        f"{scatter_name(mode.distribution)} is {at(np.argmin(check.sigmas))} and "
        f"{at(np.argmax(check.sigmas))}. The verdict assumes one for all, so its early lives are in doubt. Check "
        "whether the failure mode changes."
    )
    return _check("scatter", "doubt", text, check.p_value)


def _distribution(verdict: Json, study: Json, other: Json, fits_better: bool) -> dict[str, Any]:
    better = " That distribution fits the results clearly better." * fits_better
    if bool(other["passed"]) == bool(verdict["passed"]):
        same = "it is a pass too" if other["passed"] else "there is no pass either"
        text = f"The verdict does not depend on the distribution: {same} if {other_lives_words(study)}.{better}"
        return _check("distribution", "fine", text)
    choice = better or " Results like these can hardly tell the two apart."
    action = (
        "Rely on the pass only if experience backs the study's distribution"
        if verdict["passed"]
        else "The study's distribution counts, as it was chosen before the test"
    )
    text = (
        f"The verdict depends on the distribution: if {other_lives_words(study)}, it is "
        f"{title_of(other['status']).upper()}.{choice} {action}."
    )
    return _check("distribution", "doubt", text)
