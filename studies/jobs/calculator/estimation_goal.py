"""What `estimate` and `allocate` share: what is estimated, and how precisely."""

from dataclasses import asdict, dataclass
from typing import Any

from ....models.life.lifetime import Lifetime
from ....objectives.classic.precision import Interval, Precision, Side, Target, expected_precision, specimens_needed
from ...errors import InputError
from ...reading import spellings
from ...showing.numbers import number
from .flags import (
    DEFAULT_CONFIDENCE,
    MOST_SPECIMENS,
    Flags,
    from_percent,
    listed_flags,
    to_number,
    to_share,
    with_choices,
)
from .planning_values import negative_lives, percentile_name

_BOUNDS = {
    "two_sided": ("two", "both", "twosided", "2", "2_sided"),
    "lower": ("one_sided", "one_sided_lower"),
    "upper": ("one_sided_upper",),
    "two_sided_lower": (),
    "two_sided_upper": (),
}
_TARGETS = ("--quantile P   (the life by which the fraction P has failed)", "--time T   (the reliability at T)")
SIZES = ("--precision D   (finds the specimens)", "--specimens N   (finds the precision)")
_FEW_FAILURES = 10


@dataclass(frozen=True)
class EstimationGoal:
    target: Target
    interval: Interval
    bound: str
    precision: float | None  # as asked for
    scatter_estimated: bool
    notes: tuple[str, ...]

    @property
    def name(self) -> str:
        if self.target.kind == "percentile":
            return percentile_name(self.target.at)
        return f"reliability at {number(self.target.at, 6)}"

    def expected(self, variance: float, specimens: float) -> Precision:
        return expected_precision(self.target, self.interval, variance, specimens)

    def specimens_needed(self, variance: float, precision: float) -> float:
        """Unrounded. Refuses a precision that asks nothing, or too much."""
        needed = specimens_needed(self.target, self.interval, variance, precision)
        if needed == 0:
            side = "below 0" if "lower" in self.interval.measured else "above 1"
            raise InputError(
                f"--precision {number(precision, 6)}: no sample size puts the bound that far from the estimate, "
                f"{number(self.target.value, 6)}, since it would lie at or {side}. Give a smaller distance."
            )
        if needed > MOST_SPECIMENS:
            raise InputError(
                f"No sample size can reach a precision of {number(precision, 6)}: not even {MOST_SPECIMENS:,} "
                "specimens would do. Accept a larger --precision, or let more specimens fail with a later --runout."
            )
        return needed

    def fields(self, expected: Precision) -> dict[str, Any]:
        target = self.target
        asked = {"quantile" if target.kind == "percentile" else "time": target.at, "estimate": target.value}
        interval = {"confidence": self.interval.confidence, "bound": self.bound.replace("_", "-")}
        return asked | interval | asdict(expected) | {"precision_asked": self.precision}

    def warnings(self, failures: float) -> list[str]:
        notes = list(self.notes)
        if failures < _FEW_FAILURES:
            notes.append(
                f"Only {number(failures, 2)} failures are expected. These figures rest on large-sample theory, "
                "and the real bounds are likely to be wider."
            )
        return notes + negative_lives(self.target.lives)


def read_estimation_goal(flags: Flags, lives: Lifetime) -> EstimationGoal:
    target, notes = _read_target(flags, lives)
    bound = flags.read("bound", spellings.choice, _BOUNDS) or "two_sided"
    side: Side = "upper" if bound.endswith("upper") else "lower"
    measured: tuple[Side, ...] = ("lower", "upper") if bound == "two_sided" else (side,)
    interval = Interval(flags.read("confidence", to_share) or DEFAULT_CONFIDENCE, bound.startswith("two"), measured)
    if interval.z <= 0:
        raise flags.error("confidence", "a one-sided bound needs more than 50 %")
    if len(flags.given("precision", "specimens")) == 2:
        raise with_choices("--precision and --specimens contradict each other: each follows from the other.", SIZES)
    precision = flags.read("precision", _to_precision, target)
    estimated = lives.distribution.fixed_sigma is None and not flags.given("shape_known")
    return EstimationGoal(target, interval, bound, precision, estimated, notes)


def _read_target(flags: Flags, lives: Lifetime) -> tuple[Target, tuple[str, ...]]:
    names = flags.given("quantile", "percent", "percentile")
    if not (names and flags.given("reliability")):  # else the time belongs to that planning value
        names += flags.given("time")
    if not names:
        raise with_choices("What is to be estimated is missing.", _TARGETS)
    if len(names) > 1:
        cause = f"{listed_flags(names)} each say what is to be estimated. A planning value is a --point."
        raise with_choices(cause, _TARGETS)
    notes: tuple[str, ...] = ()
    if names == ["time"]:
        target = Target(lives, "reliability", flags.read("time", to_number))
        if not 1e-12 < target.value < 1 - 1e-12:
            raise flags.error(
                "time", f"the planned reliability is {round(target.value)} then. Check it and the planning values"
            )
        return target, notes
    fraction = flags.fraction_failed() or flags.read("percentile", from_percent)
    if names == ["percentile"] and fraction < 0.01 and "%" not in str(flags.values["percentile"]):
        notes = (f"--percentile is in percent: this is the {percentile_name(fraction)}. A fraction is --quantile.",)
    return Target(lives, "percentile", fraction), notes


def _to_precision(value: object, target: Target) -> float:
    text = str(value).strip()
    if not text.endswith("%"):
        return to_number(text)
    return to_number(to_number(text[:-1]) / 100 * (abs(target.value) if target.kind == "percentile" else 1.0))
