"""The checks of a fit to earlier results, and what speaks against it in words."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...models.arrays import Array
from ...models.inference import fit_checks
from ...models.inference.estimation import DataFit
from ...models.inference.fit_bounds import Bounds
from ...models.inference.fit_checks import Check, DistributionCheck, ScatterCheck
from ...models.life.mode import Knowledge
from ..showing.numbers import counted, number
from .fit_subject import Subject, p_text, scatter_name, scatter_value

SIGNIFICANCE = 0.05
_FEW_FAILURES = 10


@dataclass(frozen=True, eq=False)
class Checks:
    """Each is None where the data cannot show it."""

    curvature: list[Check | None]  # for each stress
    interaction: dict[tuple[int, int], Check | None]  # for each pair of stresses, if the model has no interaction
    scatter: ScatterCheck | None
    distribution: DistributionCheck | None


def checks_of(subject: Subject, fit: DataFit, knowledge: Knowledge) -> Checks:
    data, mode, stresses = subject.data, fit.mode, range(len(subject.stresses))
    pairs = () if mode.stresses.interactions else itertools.combinations(stresses, 2)
    has_scatter = not mode.distribution.fixed_sigma
    return Checks(
        [fit_checks.check_curvature(data, mode, knowledge, term) for term in stresses],
        {pair: fit_checks.check_interaction(data, mode, knowledge, *pair) for pair in pairs},
        fit_checks.check_scatter(data, mode) if mode.stresses.accelerated and has_scatter else None,
        fit_checks.check_distribution(data, mode, knowledge) if knowledge.free_scatter else None,
    )


def doubts_of(subject: Subject, fit: DataFit, knowledge: Knowledge, checks: Checks) -> Iterator[str]:
    for term in range(len(subject.stresses)):
        yield from _slope_doubts(subject, fit, knowledge, term)
    if subject.data.failures < _FEW_FAILURES:
        rest = ", the scatter tends to come out too small, and so do the intervals"
        yield (
            f"with only {counted(subject.data.failures, 'failure')} the values are rough"
            f"{rest if knowledge.free_scatter else ', and so are the intervals'}."
        )
    yield from _line_doubts(subject, checks)
    yield from _scatter_doubts(subject, fit, checks.scatter)
    yield from _distribution_doubts(subject, fit, knowledge, checks.distribution)


def _slope_doubts(subject: Subject, fit: DataFit, knowledge: Knowledge, term: int) -> Iterator[str]:
    stress, name = subject.stresses.each[term], subject.term_name(term)
    law = stress.law
    if law.logarithmic and subject.unit(stress) in ("C", "F"):
        yield (
            f"the {law.title} law takes the logarithm of {name}. For temperatures, use the Arrhenius law; for a swing "
            "of temperature, the unit K."
        )
    if term not in knowledge.estimated_slopes:
        return
    slope = Bounds(fit.mode, fit.covariance, 1 - 2 * SIGNIFICANCE).b1(term)
    rising = subject.data.loads[law.falling * (slope.estimate + _turn(subject, fit, term)) <= 0]
    if law.falling * slope.estimate <= 0:
        yield f"the fitted life rises with {name}. Check the columns and the status marks."
    elif len(rising):
        yield (
            f"through the interaction, the fitted life rises with {name} at {subject.load_words(rising[0])}. Do not "
            "rely on it there or beyond, or leave the interaction out."
        )
    elif slope.lower <= 0 <= slope.upper:
        yield f"the data do not show that life falls with {name}. Test loads that lie further apart."
    if abs(slope.estimate) > law.largest_slope[0]:
        yield (
            f"the {law.slope_key.replace('_', ' ')} of {number(abs(slope.estimate))} {law.slope_unit} is beyond "
            f"belief. Check the unit and the column of {name}."
        )


def _turn(subject: Subject, fit: DataFit, term: int) -> Array:
    """What the interactions add to a stress's b1, at each row's load."""
    stresses = subject.stresses
    x, turn = stresses.x(subject.data.loads), np.zeros(len(subject.data.loads))
    for (first, second, centres), size in zip(stresses.interactions, fit.mode.b1[len(stresses) :], strict=True):
        turn += size * ((term == first) * (x[second] - centres[1]) + (term == second) * (x[first] - centres[0]))
    return turn


def _line_doubts(subject: Subject, checks: Checks) -> Iterator[str]:
    source = subject.table.source
    means = " or ".join(map(source.setting, ["where"] if subject.several else ["max_load", "min_load"]))
    for term, check in enumerate(checks.curvature):
        if check and check.p_value < SIGNIFICANCE:
            yield (
                f"the line of life against {subject.term_name(term) if subject.several else 'load'} is curved "
                f"({p_text(check.p_value)}), so one slope does not hold for all loads, and lives beyond them may be "
                "far off. If the highest level fails in another way, or the lowest lies near a fatigue limit, leave "
                f"it out with {means}."
            )
    for pair, check in checks.interaction.items():
        if check and check.p_value < SIGNIFICANCE / len(checks.interaction):
            first, second = map(subject.term_name, pair)
            remedy = "an [interaction] table" if source.study_key else f"--interaction {first}:{second}"
            yield (
                f"the slope of {first} changes with {second} ({p_text(check.p_value)}), so lives beyond the tested "
                f"loads may be far off. Add {remedy}."
            )


def _scatter_doubts(subject: Subject, fit: DataFit, check: ScatterCheck | None) -> Iterator[str]:
    if check is None or check.p_value >= SIGNIFICANCE:
        return
    distribution = fit.mode.distribution

    def at(index: int) -> str:
        low, high = check.loads[index]
        start = "" if low == high else f"{subject.load_words(low) if subject.several else number(low, 6)} to "
        return f"{number(scatter_value(distribution, check.sigmas[index]), 3)} at {start}{subject.load_words(high)}"

    yield (
        f"the scatter differs between the loads ({p_text(check.p_value)}): the {scatter_name(distribution)} is "
        f"{at(int(np.argmin(check.sigmas)))}{',' * subject.several} and {at(int(np.argmax(check.sigmas)))}. The fit "
        "assumes one for all, so its early lives are in doubt. Check whether the failure mode changes."
    )


def _distribution_doubts(
    subject: Subject, fit: DataFit, knowledge: Knowledge, check: DistributionCheck | None
) -> Iterator[str]:
    own = fit.mode.distribution
    found = fit_checks.check_exponential(subject.data, fit, knowledge) if own.fixed_sigma else None
    if found and found[0].p_value < SIGNIFICANCE:
        yield (
            f"the lives are not exponential ({p_text(found[0].p_value)}): their Weibull shape is "
            f"{number(found[1], 3)}, not 1. Use the Weibull distribution."
        )
    if check and check.clear:
        rival = check.rival.mode.distribution
        remedy = f'distribution = "{rival.name}"' if subject.table.source.study_key else f"--distribution {rival.name}"
        yield (
            f"the {rival.title} distribution fits clearly better than the {own.title}, and the two differ most in the "
            f"early lives. Use {remedy}, unless the failure mechanism speaks for the {own.title}."
        )
