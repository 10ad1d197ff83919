"""Planning values from earlier results, with what speaks against them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...models.arrays import Array
from ...models.inference.estimation import fit_data
from ...models.inference.fit_bounds import Bounds
from ...models.life.distributions import Distribution
from ...models.life.mode import ESTIMATED, KNOWN, Knowledge, Mode
from ...models.life.stresses import Load, Stresses, as_load, distinct_loads
from ...models.testing.sample import tells_apart
from ..errors import InputError
from ..showing.numbers import counted, number, quantity
from .fit_doubts import Checks, checks_of, doubts_of
from .fit_subject import Subject
from .tables.results import ResultsTable
from .tables.source import listed

_LEAST_SIGMA = 1e-3  # lives that agree to 0.1 % are the stops of a rig, or were computed
_TOLERANCE_CONFIDENCE = 0.9


class NoFit(InputError):
    """The results are readable, but fall short of a fit."""

    cause = ""  # with the remedy, without the file and the mode


@dataclass(frozen=True, eq=False)
class PlanningFit:
    subject: Subject
    mode: Mode
    covariance: Array  # of (b0, each b1, σ); zero for a value that was given
    log_likelihood: float  # of T, not ln T
    knowledge: Knowledge
    checks: Checks
    warnings: list[str]  # of the fit alone: the table has its own

    @property
    def slope_tolerances(self) -> tuple[float, ...]:
        """For each term, as a study states it."""
        bounds = Bounds(self.mode, self.covariance, _TOLERANCE_CONFIDENCE)
        return tuple(float(each.upper - each.estimate) for each in map(bounds.b1, range(len(self.mode.b1))))

    @property
    def scatter_tolerance(self) -> float:
        """As a share: 0.15 is a factor of 1.15 either way."""
        sigma = Bounds(self.mode, self.covariance, _TOLERANCE_CONFIDENCE).sigma()
        return float(sigma.upper / sigma.estimate - 1)


def fit_planning_values(
    table: ResultsTable,
    stresses: Stresses,
    distribution: Distribution,
    *,
    b1: float | Sequence[float | None] | None = None,
    sigma: float | None = None,
    mode: str | None = None,
) -> PlanningFit:
    """By censored maximum likelihood, of all failures or of one mode's. Raises NoFit where the data fall short.

    A σ that is given is kept, and so is each term's b1 that is not None.
    """
    check_loads(table, stresses)
    subject, sigma = Subject(table, stresses, mode), distribution.fixed_sigma or sigma
    kept = list(b1) if isinstance(b1, Sequence) else [b1] * stresses.terms
    acts = [stress.law.accelerated for stress in stresses.each] + [True] * len(stresses.interactions)
    slopes = tuple(ESTIMATED if each and value is None else KNOWN for each, value in zip(acts, kept, strict=True))
    knowledge = Knowledge(slopes, ESTIMATED if sigma is None else KNOWN)
    start = Mode(stresses, distribution, 0.0, np.array([value or 0.0 for value in kept]), sigma or 1.0, mode or "")
    fit = fit_data(subject.data, start, knowledge)
    if fit is None or (knowledge.free_scatter and fit.mode.sigma < _LEAST_SIGMA):
        cause = _lack(subject, distribution, knowledge)
        error = NoFit(str(table.source.error(subject.about(cause))))
        error.cause = cause
        raise error
    checks = checks_of(subject, fit, knowledge)
    warnings = [f"{table.path.name}: {subject.about(doubt)}" for doubt in doubts_of(subject, fit, knowledge, checks)]
    return PlanningFit(subject, fit.mode, fit.covariance, fit.log_likelihood, knowledge, checks, warnings)


def central_load(table: ResultsTable, stresses: Stresses) -> Load:
    """The tested load nearest to the centre of the failures, where the life is known best."""
    check_loads(table, stresses)
    rows = table.data.rows(table.data.failed) if table.data.failures else table.data
    x = stresses.x(rows.loads)[: len(stresses)].T
    spans = np.ptp(x, axis=0)
    gaps = (x - np.average(x, axis=0, weights=rows.counts)) / np.where(spans > 0, spans, 1)
    return as_load(rows.loads[np.argmin(np.sum(gaps**2, axis=1))])


def check_loads(table: ResultsTable, stresses: Stresses) -> None:
    source, subject = table.source, Subject(table, stresses)
    for stress, loads in zip(stresses.each, stresses.split(table.data.loads), strict=True):
        unit = subject.unit(stress)
        if not (stresses.accelerated or subject.several) and np.ptp(loads) > 0:
            raise source.error(
                f'the loads run from {number(loads.min())} to {quantity(loads.max(), unit)}, and the law "none" '
                f"is for one load. Choose a law, keep one level with {source.setting('min_load')} and "
                f"{source.setting('max_load')}, or pool them all with {source.setting('load_column', 'none')}."
            )
        if loads.min() <= stress.lowest_load:
            name, means = (stress.name, "where") if subject.several else ("load", "min_load")
            raise source.error(
                f"the {name} {quantity(loads.min(), unit)} is not above {number(stress.lowest_load, 6)}, as the "
                f"{stress.law.title} law needs. Correct it, leave it out with {source.setting(means)}, or choose "
                "another law."
            )


def _lack(subject: Subject, distribution: Distribution, knowledge: Knowledge) -> str:
    data, source, scatter = subject.data, subject.table.source, subject.scatter_setting(distribution)
    if not data.failures:
        return (
            f"none of the {counted(data.specimens, 'specimen')} failed{' in this way' * bool(subject.mode)}, and "
            "run-outs alone give no life. Test longer or at a higher load, or check the status marks."
        )
    too_few = data.failures <= knowledge.location_coefficients and knowledge.free_scatter
    if cause := _hidden_slopes(subject, knowledge):
        alone = data.failures == 1 and knowledge.free_scatter
        return f"{cause} With one failure, also give the scatter with {scatter}." if alone else cause
    if too_few:
        return (
            f"{counted(data.failures, 'failure')} cannot give a fit: it needs at least "
            f"{knowledge.location_coefficients + 1}. Test more specimens, test them longer, or give the scatter with "
            f"{scatter}."
        )
    if not knowledge.free_scatter:
        return (
            "the results do not settle the fit: at some load every specimen had failed by the first inspection, so "
            "its life could be any shorter one. Inspect earlier, or add specimens at another load."
        )
    marks = f"swap the marks with {source.setting('runout_mark')}"
    return (
        "the results do not settle the fit: the failures show no scatter about the line, or at each load they lie "
        "between the same two inspections. If they are really run-outs, "
        f"{marks if 'status' in subject.table.columns else 'give their life with ' + source.setting('runout')}. "
        f"Otherwise add specimens, inspect more often, or give the scatter with {scatter}."
    )


def _hidden_slopes(subject: Subject, knowledge: Knowledge) -> str | None:
    """Why the loads with failures cannot show every slope, if they cannot."""
    data, stresses, terms = subject.data, subject.stresses, knowledge.estimated_slopes
    loads, _ = distinct_loads(data.loads[data.failed])
    x = stresses.x(loads)
    if tells_apart(x[terms]):
        return None
    flat = [term for term in terms if term < len(stresses) and np.ptp(x[term]) == 0]
    if flat:
        term, values = flat[0], stresses.split(loads[0])
        only = listed(quantity(values[each], subject.unit(stresses.each[each])) for each in flat)
        only += " saw a failure" if np.ptp(stresses.split(data.loads)[flat], axis=1).any() else " was tested"
        if subject.several:
            return (
                f"a slope needs failures at two loads or more, and of {listed(map(subject.term_name, flat))} only "
                f"{only}. Add failures at another load, or give {listed(map(subject.slope_setting, flat))}."
            )
        last = "" if subject.mode else ', or use the law "none" for one load'
        return (
            f"a slope needs failures at two loads or more, and only {only}. Add failures at another load, "
            f"{'' if last else 'or '}give the slope with {subject.slope_setting(term)}{last}."
        )
    count = next(count for count in range(len(terms) + 1) if not tells_apart(x[terms[:count]]))
    *shown, hidden = terms[:count]
    if hidden >= len(stresses):
        return (
            "an interaction needs failures at four combinations of its two stresses, such as the corners of a square. "
            "Add failures at another combination, or leave the interaction out."
        )
    return (
        f"at the {len(loads)} loads with failures, {subject.term_name(hidden)} changes in step with "
        f"{listed(map(subject.term_name, shown))}, so their slopes cannot be told apart. Add failures where only one "
        f"of them changes, or give a slope, as with {subject.slope_setting(hidden)}."
    )
