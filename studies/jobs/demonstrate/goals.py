"""What `demonstrate` is asked to show, and what it may assume."""

from dataclasses import dataclass
from typing import Any

from ....models.life.distributions import DISTRIBUTIONS, Distribution
from ....models.life.lifetime import Lifetime
from ....objectives.classic.demonstration import Goal
from ...errors import InputError
from ...reading.spellings import flag
from ..calculator import planning_values as planning
from ..calculator.flags import Flags, listed_flags, to_number, to_share, with_choices

GOALS = (
    "--reliability R --time T",
    "--reliability R   (times then count in required lives)",
    "--point TIME:FRACTION_FAILED, or --percentile TIME --percent P",
    "--mttf M",
    "--scale S   (Weibull and exponential lives)",
    "--location M   (the other distributions)",
    "--ran TIME[@FACTOR][xCOUNT]   (no goal: what a finished test has shown)",
)


@dataclass(frozen=True)
class Assumption:
    """The distribution and its scatter. Without a scatter, nothing is known beyond the time that was tested."""

    distribution: Distribution
    sigma: float | None
    mean_title: str = "MTTF"  # the user's word for the mean life

    def lives(self, goal: Goal) -> Lifetime:
        """Those that just meet the goal. Any scatter serves a test that lasts the goal's own time."""
        stand_in = 1.0 if self.distribution.logarithmic else goal.life(self.distribution)
        return goal.lives(self.distribution, self.sigma or stand_in)

    def missing(self, purpose: str) -> InputError:
        ways = ["--distribution weibull --shape B", "--distribution exponential"]
        ways += [f"--distribution {name} --sigma S" for name, entry in DISTRIBUTIONS.items() if not entry.has_shape]
        return with_choices(f"{purpose} needs the distribution of the lives and their scatter.", ways)

    def fields(self) -> dict[str, Any]:
        if self.sigma is None:
            return {"distribution": None}
        return {"distribution": self.distribution.name} | planning.scatter_fields(self.distribution, self.sigma)


def read_assumption(flags: Flags) -> Assumption:
    if not flags.given("distribution", "shape", "sigma", "sigmas", "location"):
        return Assumption(DISTRIBUTIONS["weibull"], None)
    distribution = planning.read_distribution(flags)
    return Assumption(distribution, planning.read_sigma(flags, distribution), "MTBF" if flags.given("mtbf") else "MTTF")


def read_confidence(flags: Flags) -> float | None:
    if flags.one_of("confidence", "consumer_risk") == "consumer_risk":
        return 1 - flags.read("consumer_risk", to_share)
    return flags.read("confidence", to_share)


def read_goal(flags: Flags, assumption: Assumption) -> Goal | None:
    """A reliability without a time is one at a time of 1."""
    distribution = assumption.distribution
    scale = ["scale"] if planning.scale_is_life(flags, distribution) else []
    names = flags.given(*scale, "location", "mttf", "mtbf", "reliability", "percentile")
    names += ["point"] * len(flags.each("point"))
    if len(names) > 1:
        raise with_choices(f"{listed_flags(names)} are each a goal, and a test shows one.", GOALS)
    if not names:
        return None
    name, fraction = names[0], flags.fraction_failed()
    if not flags.given("ran", "failed"):  # a finished test reports on these too
        if name != "reliability":
            flags.forbid(["time"], f"with {flag(name)}: it belongs to --reliability. The test's length is --test-time")
        if name != "percentile":
            flags.forbid(["quantile", "percent"], f"with {flag(name)}: it belongs to --percentile TIME")
    if name == "point":
        point = planning.read_points(flags)[0]
        return Goal("percentile", point.time, point.fraction_failed)
    if name == "percentile":
        if fraction is None:
            raise InputError(
                "--percentile is a life, and needs the share that may fail by then: add --percent 10 for B10."
            )
        return Goal("percentile", flags.read(name, to_number), fraction)
    if name == "reliability":
        return Goal("reliability", flags.read(name, to_share), flags.read("time", to_number) or 1.0)
    if assumption.sigma is None:
        raise assumption.missing(flag(name))
    if name in ("mttf", "mtbf"):
        planning.check_mean(distribution, assumption.sigma)
        return Goal("mttf", flags.read(name, to_number))
    goal = Goal("scale" if name == "scale" else "location", flags.read(name, to_number, name == "scale"))
    planning.check_lives(assumption.lives(goal))
    return goal


def goal_fields(goal: Goal) -> dict[str, float]:
    at = {"percentile": {"quantile": goal.at}, "reliability": {"time": goal.at}}.get(goal.kind, {})
    return {goal.kind: goal.value} | at
