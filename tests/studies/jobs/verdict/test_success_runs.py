"""The verdict on a success run. With Weibull lives and no failure, its confidence is 1 - R^(sum of lifetimes^shape)."""

import pytest
from scipy import stats

from ptsopt.studies import InputError
from ptsopt.studies.jobs.verdict.job import verdict

LIFE = 1000.0
SHAPE_KNOWN = {"shape_known": True}


@pytest.fixture
def run(lab):
    """Judges rows of (count, lifetimes, failed[, load]). 22 specimens prove R = C = 0.9, and 38 with one failure."""

    def judged(rows, specimens=22, allowed=0, life=None, **keys):
        plan = {"loads": [60], "specimens": [specimens], "failures_allowed": allowed}
        study = lab.study(plan, requirement={"life": LIFE}, life=life or {}, **keys)
        rows = [
            (*(load or [60]), lifetimes * LIFE, failed)
            for count, lifetimes, failed, *load in rows
            for _ in range(count)
        ]
        record = verdict(study, lab.file(rows))
        assert record.summary().encode("cp1252")
        return record.to_dict()

    return judged


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def test_a_run_to_plan_passes_without_an_estimate(run):
    result = run([(22, 1, False)])
    assert (result["passed"], result["life_ratio"], result["as_planned"], result["warnings"]) == (True, None, True, [])
    assert result["confidence"] == pytest.approx(1 - 0.9**22)


@pytest.mark.parametrize(("failed_at", "passed"), [(0.5, False), (1.0, False), (1.01, True)])
def test_a_failure_counts_up_to_the_planned_end(run, failed_at, passed):
    assert run([(21, 1, False), (1, failed_at, True)])["passed"] is passed


def test_allowed_failures_follow_the_binomial_sum(run):
    result = run([(37, 1, False), (1, 0.3, True)], 38, 1)
    assert (result["passed"], result["confidence"]) == (True, pytest.approx(stats.binom.sf(1, 38, 0.1)))
    assert run([(36, 1, False), (2, 0.3, True)], 38, 1)["passed"] is False
    assert run([(99, 1, False), (2, 0.3, True)], 38, 1)["passed"] is False  # more specimens allow no more failures


@pytest.mark.parametrize(("rows", "passed"), [([(21, 1)], False), ([(22, 0.98)], False), ([(21, 1), (3, 0.7)], True)])
def test_the_specimens_that_really_ran_must_give_the_confidence(run, rows, passed):
    result = run([(count, lifetimes, False) for count, lifetimes in rows])
    assert result["confidence"] == pytest.approx(1 - 0.9 ** sum(count * lifetimes**2.5 for count, lifetimes in rows))
    assert (result["passed"], result["as_planned"]) == (passed, False)


def test_unequal_times_with_a_failure_allowed_are_summed_exactly(run):
    result, short = run([(35, 1, False), (5, 0.8, False), (1, 0.1, True)], 38, 1), 1 - 0.9 ** (0.8**2.5)
    none, one = (stats.binom.pmf(count, 5, short) for count in (0, 1))
    risk = none * stats.binom.cdf(1, 36, 0.1) + one * stats.binom.cdf(0, 36, 0.1)
    assert (result["passed"], result["confidence"]) == (True, pytest.approx(1 - risk))


def test_a_lost_specimen_costs_the_allowed_failure(run):
    assert run([(36, 1, False), (1, 0.3, True)], 38, 1)["passed"] is False
    result = run([(37, 1, False)], 38, 1)
    assert (result["passed"], result["failures_allowed"]) == (True, 0)


def test_a_longer_run_makes_up_for_a_lost_specimen_but_its_failures_count(run):
    needed = (21.8543453 / 20) ** 0.4  # ln 0.1 / ln 0.9 lives, shared among 20
    result = run([(19, 1.2, False), (1, 1.1, True)], life=SHAPE_KNOWN)
    assert (result["passed"], result["test_time"]) == (True, pytest.approx(needed * LIFE, rel=1e-4))
    assert run([(19, 1.2, False), (1, 1.02, True)], life=SHAPE_KNOWN)["passed"] is False


def test_the_load_that_really_ran_counts(run):
    assert run([(22, 1, False, 59)])["passed"] is False
    result = run([(22, 0.5, False, 70)])
    assert result["confidence"] == pytest.approx(1 - 0.9 ** (22 * (0.5 * (70 / 60) ** 5) ** 2.5))
    assert (result["passed"], warned(result, "life.slope_known is not set")) == (True, True)


def test_a_shape_that_was_not_granted_is_named_only_where_it_is_needed(run):
    assert warned(run([(21, 1, False), (3, 0.7, False)]), "life.shape_known is not set")
    assert not warned(run([(21, 1, False), (3, 0.7, False)], life=SHAPE_KNOWN), "shape_known")
    assert not warned(run([(22, 1, False), (3, 0.7, False)]), "shape_known")


def test_a_plan_that_cannot_prove_the_requirement_never_passes(run):
    for rows, allowed in (([(10, 1, False)], 0), ([(30, 1, False)], 1)):
        result = run(rows, rows[0][0], allowed)
        assert (result["passed"], "not 90 %" in result["reason"]) == (False, True)


def test_a_failure_between_inspections_counts_unless_it_was_seen_intact_at_the_end(run):
    assert run([(21, 1, False), (1, 1.2, True)], lab={"inspect_every": 300})["passed"] is False
    assert run([(21, 1, False), (1, 1.25, True)], lab={"inspect_every": 250})["passed"] is True


def test_failures_give_an_estimate(run):
    result = run([(20, 1, False), (2, 0.5, True)], life=SHAPE_KNOWN)
    scale = ((20 + 2 * 0.5**2.5) / 2) ** 0.4
    assert result["life_ratio"] == pytest.approx(stats.weibull_min(2.5, scale=scale).ppf(0.1))


def test_a_replayed_spectrum_has_no_load(lab):
    requirement = {"life": None, "load": None, "spectrum": [[90, 9e3], [40, 8e5]]}
    study = lab.study({"specimens": [22], "failures_allowed": 0}, requirement=requirement)
    record = verdict(study, lab.text("cycles,status,count\n809000,S,22"))
    assert (record.passed, record.warnings, len(record.figure().axes)) == (True, [], 2)
    with pytest.raises(InputError, match="--load-column none"):
        verdict(study, lab.file([(40, 809000, False)] * 22))
    assert verdict(study, lab.file([(90, 809000, False)] * 22), load_column="none").passed
