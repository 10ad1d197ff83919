"""The `demonstrate` calculator: a test that is passed with at most so many failures."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....models.life.lifetime import Lifetime
from ....objectives.classic import demonstration
from ....objectives.classic.demonstration import ROBUST_CONFIDENCE, Goal, TimedTest, TotalTimeTest
from ....objectives.success import binomial
from ...errors import InputError
from ...reading.spellings import flag
from ...showing.numbers import counted, number
from ..calculator import planning_values as planning
from ..calculator.flags import DEFAULT_CONFIDENCE, MOST_SPECIMENS, Flags, to_count, to_number, to_share, with_choices
from ..calculator.keywords import takes
from . import goals
from .finished_test import shown_reliability
from .keywords import DemonstrateKeywords
from .record import DemonstrationPlan, ShownReliability

_MOST_FOR_TWO_RISKS = 1_000_000
_SIZES = (
    "--test-time T, or --lifetimes L   (finds the specimens)",
    "--specimens N   (finds the test time)",
    "--specimens N --test-time T, without --confidence   (finds the confidence)",
)


@takes(DemonstrateKeywords)
def demonstrate(flags: Flags) -> DemonstrationPlan | ShownReliability:
    """The specimens or the test time that show a goal, or with `ran` what a finished test has shown.

    The arguments are the flags of `ptsopt demonstrate`. Raises InputError if they are too few or contradict each other.
    """
    assumption = goals.read_assumption(flags)
    goal = goals.read_goal(flags, assumption)
    if flags.given("ran", "failed"):
        return shown_reliability(flags, assumption, goal)
    if goal is None:
        raise with_choices("The goal is missing.", goals.GOALS)
    return _planned(flags, assumption, goal)


@dataclass(frozen=True)
class _Size:
    """What is given of the test. The time is one in the field."""

    specimens: int | None
    failures: int
    time: float | None


def _planned(flags: Flags, assumption: goals.Assumption, goal: Goal) -> DemonstrationPlan:
    in_lives = goal.kind == "reliability" and not flags.given("time")
    if in_lives:
        flags.forbid(["test_time"], "without --time, at which the reliability is meant. Add it, or give --lifetimes")
        if assumption.sigma and not assumption.distribution.logarithmic:
            raise InputError(f"--reliability needs --time with {assumption.distribution.title} lives.")
    acceleration = flags.read("acceleration", to_number) or 1.0
    size = _read_size(flags, assumption, goal, acceleration)
    null = assumption.lives(goal)
    true_goals = [replace(goal, value=value) for value in _true_values(flags, assumption, goal)]
    products = [planning.check_lives(assumption.lives(entry)) for entry in true_goals]
    robust = bool(flags.given("robust"))
    if robust and (size.failures or flags.given("producer_risk")):
        raise InputError("--robust is a test without failures. Leave out --failures and --producer-risk, or --robust.")

    confidence = goals.read_confidence(flags)
    if size.specimens and size.time:
        if settled := flags.given("confidence", "consumer_risk", "producer_risk", "robust"):
            raise with_choices(f"The specimens and the test time leave no room for {flag(settled[0])}.", _SIZES)
        test = TimedTest(size.specimens, size.failures, size.time)
    else:
        confidence = confidence or (ROBUST_CONFIDENCE if robust else DEFAULT_CONFIDENCE)
        if flags.given("producer_risk"):
            test = _two_risk_test(flags, null, products, size, confidence)
        else:
            test = _smallest_test(null, size, confidence)
    return DemonstrationPlan(
        goal=goal,
        assumption=assumption,
        test=test,
        confidence=confidence,
        acceleration=acceleration,
        in_lives=in_lives,
        products=tuple(products),
        two_risks=bool(flags.given("producer_risk")),
        robust=robust,
        trade_sigmas=_read_trade(flags, assumption, goal, test),
    )


def _read_size(flags: Flags, assumption: goals.Assumption, goal: Goal, acceleration: float) -> _Size:
    specimens, failures = flags.read("specimens", to_count), flags.read("failures", to_count, 0, 1_000_000) or 0
    if specimens and specimens <= failures:
        raise InputError(
            f"A test of {counted(specimens, 'specimen')} that allows {counted(failures, 'failure')} cannot be failed, "
            "so it shows nothing however long it runs. Raise --specimens or lower --failures."
        )
    life, time = goal.life(assumption.distribution), None
    if flags.one_of("test_time", "lifetimes") == "test_time":
        time = flags.read("test_time", to_number) * acceleration
    elif flags.given("lifetimes"):
        if life <= 0:
            raise flags.error("lifetimes", "the goal is no positive time to multiply. Give --test-time")
        time = flags.read("lifetimes", to_number) * life
    elif specimens is None and goal.kind in ("reliability", "percentile"):
        time = life
    elif specimens is None and assumption.distribution.name != "exponential":
        raise with_choices("The size of the test is missing.", _SIZES)
    if assumption.sigma is None and not (time and math.isclose(time, life, rel_tol=1e-9)):
        raise assumption.missing("A test that does not last exactly one required life (--lifetimes 1)")
    return _Size(specimens, failures, time)


def _true_values(flags: Flags, assumption: goals.Assumption, goal: Goal) -> list[float]:
    """The goal's quantity, for each product that the user asks about."""
    distribution = assumption.distribution
    positive = distribution.logarithmic and goal.kind != "location"

    def improved(improvement: object) -> float:
        value = goal.improved(distribution, to_number(improvement, distribution.logarithmic))
        if goal.kind == "reliability" and not 0 < value < 1:
            how = "multiplies" if distribution.logarithmic else "is added to"
            raise ValueError(
                f"it {how} the reliability, which would be {number(value)}. Give the true reliability as --true-value"
            )
        return value

    if goal.kind == "reliability":
        return flags.read_each("improvement", improved) + flags.read_each("true_value", to_share)
    return flags.read_each("improvement", improved) + flags.read_each("true_value", to_number, positive)


def _smallest_test(null: Lifetime, size: _Size, confidence: float) -> TimedTest | TotalTimeTest:
    if size.time:
        return TimedTest(_fewest(null, size.time, size.failures, confidence), size.failures, size.time)
    if not size.specimens:
        return demonstration.total_time_test(null, size.failures, confidence)
    time = float(demonstration.time_needed(null, size.specimens, size.failures, confidence))
    if not 0 < time < math.inf:
        raise InputError(
            f"With these {null.distribution.title} lives the test would end at a time of {number(time)}. "
            "Check the scatter, test fewer specimens, or use a distribution on the log scale, such as Weibull."
        )
    return TimedTest(size.specimens, size.failures, time)


def _fewest(null: Lifetime, time: float, failures: int, confidence: float) -> int:
    failing = float(null.fraction_failed(time))
    specimens = binomial.fewest_specimens(failures, failing, confidence) if failing > 1e-30 else math.inf
    if specimens > MOST_SPECIMENS:
        raise InputError(
            f"No sample size can reach this goal: not even {MOST_SPECIMENS:,} specimens would do, because a product "
            "that just meets it next to never fails in so short a test. Raise --test-time or --acceleration."
        )
    return int(specimens)


def _two_risk_test(
    flags: Flags, null: Lifetime, products: list[Lifetime], size: _Size, confidence: float
) -> TimedTest | TotalTimeTest:
    flags.forbid(["failures"], "with --producer-risk, which finds the failures to allow. Leave one of them out")
    if len(products) != 1:
        ways = ("--true-value V   (its reliability, MTTF, percentile, scale or location)", "--improvement R")
        raise with_choices("--producer-risk needs one good product, which should pass.", ways)
    good, risk = products[0], flags.read("producer_risk", to_share)
    if risk >= confidence:
        remedy = "it is the chance that the good product fails, and must be below the confidence"
        raise flags.error("producer_risk", remedy)
    if good.location <= null.location:
        raise InputError("No sample size can hold both risks: the good product must be better than the goal.")
    if size.time:
        _fewest(null, size.time, 0, confidence)
        failing = (float(lives.fraction_failed(size.time)) for lives in (null, good))
        found = binomial.two_risk_plan(next(failing), next(failing), confidence, risk, _MOST_FOR_TWO_RISKS)
        test = found and TimedTest(*found, size.time)
    elif size.specimens:
        flags.read("specimens", to_count, 1, 100_000)
        test = demonstration.two_risk_time(null, good, size.specimens, confidence, risk)
    else:
        test = demonstration.two_risk_total_time(null, good, confidence, risk, _MOST_FOR_TWO_RISKS)
    if test is None:
        most = counted(size.specimens, "specimen") if size.specimens else f"up to {_MOST_FOR_TWO_RISKS:,} specimens"
        other = "raise --specimens" if size.specimens else "choose a test time in which some, but not all, fail"
        raise InputError(
            f"No test of {most} can hold both risks: it cannot tell the good product from the goal. "
            f"Accept a higher risk, name a better product, or {other}."
        )
    return test


def _read_trade(
    flags: Flags, assumption: goals.Assumption, goal: Goal, test: TimedTest | TotalTimeTest
) -> tuple[float, ...]:
    """The σ of each curve in the trade of specimens for time."""
    name, distribution = flags.one_of("shapes", "sigmas"), assumption.distribution
    if name is None:
        return ()
    if distribution.fixed_sigma or isinstance(test, TotalTimeTest):
        flags.forbid([name], "with exponential lives, whose shape is 1. Use --distribution weibull --shape 1")
    if not planning.takes_shape(distribution):
        flags.forbid(["shapes"], f"with {distribution.title} lives. Give their scatters as --sigmas")

    def to_sigmas(text: object) -> list[float]:
        ends = [to_number(end) for end in str(text).split(":", 1)]
        values = np.linspace(ends[0], ends[1], 4) if len(ends) == 2 else ends
        return [planning.to_sigma(value, distribution, name == "shapes") for value in values]

    sigmas = tuple(dict.fromkeys(sigma for entry in flags.read_list(name, to_sigmas) for sigma in entry))
    if len(sigmas) > 6:
        raise flags.error(name, "at most 6 fit the table and the plot. Give fewer, or a range such as 1.5:3")
    if goal.kind == "mttf":
        planning.check_mean(distribution, max(sigmas))
    return sigmas
