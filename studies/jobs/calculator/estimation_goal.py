"""What `estimate` and `allocate` share: what is estimated, how precisely, and how the specimens are watched."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from ....models.inference.observation import Observation
from ....models.life.lifetime import Lifetime
from ....objectives.classic.precision import Interval, Precision, Side, Target, expected_precision, specimens_needed
from ...errors import InputError
from ...reading import spellings
from ...showing.numbers import counted, number, stated_percent
from ..demonstrate.goals import DEFAULT_CONFIDENCE, read_fraction
from .arguments import MOST_SPECIMENS, Flags, flag, listed, to_count, to_number, to_share, with_choices
from .planning_values import negative_lives, percentile_name
from .record import reliability_text

_BOUNDS = {
    "two_sided": ("two", "both", "twosided", "2", "2_sided"),
    "lower": ("one_sided", "one_sided_lower"),
    "upper": ("one_sided_upper",),
    "two_sided_lower": (),
    "two_sided_upper": (),
}
_SPACINGS = {"time": ("equal", "equal_time", "equally_spaced"), "probability": ("equal_probability",)}
_TARGETS = ("--quantile P   (the life by which the fraction P has failed)", "--time T   (the reliability at T)")
SIZES = ("--precision D   (finds the specimens)", "--specimens N   (finds the precision)")
_FEW_FAILURES = 10


@dataclass(frozen=True)
class Question:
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

    def value_text(self, value: float) -> str:
        return reliability_text(value) if self.target.kind == "reliability" else number(value, 6)

    def facts(self, expected: Precision) -> list[tuple[str, str]]:
        bounds = " to ".join(self.value_text(bound) for bound in (expected.lower, expected.upper) if bound is not None)
        kind = "two-sided" if self.interval.two_sided else "one-sided"
        title = "Expected interval" if self.interval.two_sided else f"Expected {self.bound} bound"
        side = self.interval.measured[0] if len(self.interval.measured) == 1 else "farther"
        asked = f" ({number(self.precision, 6)} asked)" if self.precision else ""
        rows = [
            ("Planning estimate", self.value_text(self.target.value)),
            ("Standard error", number(expected.standard_error, 5)),
            (title, f"{bounds} ({stated_percent(self.interval.confidence)} confidence, {kind})"),
            ("Precision", f"{number(expected.precision, 5)} from the estimate to the {side} bound{asked}"),
        ]
        if expected.precision_factor:
            rows.append(("Precision factor", f"{number(expected.precision_factor)} between the estimate and a bound"))
        return rows

    def warnings(self, failures: float) -> list[str]:
        notes = list(self.notes)
        if failures < _FEW_FAILURES:
            notes.append(
                f"Only {number(failures, 2)} failures are expected. These figures rest on large-sample theory, "
                "and the real bounds are likely to be wider."
            )
        return notes + negative_lives(self.target.lives)


def read_question(flags: Flags, lives: Lifetime) -> Question:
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
    return Question(target, interval, bound, precision, estimated, notes)


def _read_target(flags: Flags, lives: Lifetime) -> tuple[Target, tuple[str, ...]]:
    names = flags.given("quantile", "percent", "percentile")
    if not (names and flags.given("reliability")):  # else the time belongs to that planning value
        names += flags.given("time")
    if not names:
        raise with_choices("What is to be estimated is missing.", _TARGETS)
    if len(names) > 1:
        cause = f"{listed(map(flag, names))} each say what is to be estimated. A planning value is a --point."
        raise with_choices(cause, _TARGETS)
    notes: tuple[str, ...] = ()
    if names == ["time"]:
        target = Target(lives, "reliability", flags.read("time", to_number))
        if not 1e-12 < target.value < 1 - 1e-12:
            raise flags.error(
                "time", f"the planned reliability is {round(target.value)} then. Check it and the planning values"
            )
        return target, notes
    fraction = read_fraction(flags) or flags.percent("percentile") or 0.0
    if names == ["percentile"] and fraction < 0.01 and "%" not in str(flags.values["percentile"]):
        notes = (f"--percentile is in percent: this is the {percentile_name(fraction)}. A fraction is --quantile.",)
    return Target(lives, "percentile", fraction), notes


def _to_precision(value: object, target: Target) -> float:
    text = str(value).strip()
    if not text.endswith("%"):
        return to_number(text)
    return to_number(to_number(text[:-1]) / 100 * (abs(target.value) if target.kind == "percentile" else 1.0))


def read_observations(flags: Flags, levels: int) -> list[Observation]:
    """One for each level. A single run-out or failing fraction holds for all."""
    stop = flags.one_of("runout", "fraction_failing")
    schedule = flags.one_of("inspect_every", "inspect_at", "inspections")
    if schedule != "inspections":
        flags.forbid(["spacing"], "without --inspections N, which it spaces")
    by_probability = flags.read("spacing", spellings.choice, _SPACINGS) == "probability"
    inspect_at = tuple(sorted(set(flags.read_list("inspect_at", to_number, times=True))))
    if stop == "fraction_failing":
        stops = [(math.inf, fraction) for fraction in flags.read_list(stop, _to_fraction)]
    else:
        runouts = flags.read_list("runout", _to_runout, times=True) or [inspect_at[-1] if inspect_at else math.inf]
        stops = [(runout, None) for runout in runouts]
    if stop and len(stops) not in (1, levels):
        raise flags.error(stop, f"give one value{f', or one for each of the {levels} loads' if levels > 1 else ''}")
    if inspect_at and inspect_at[-1] > max(runout for runout, _ in stops):
        raise flags.error("inspect_at", "an inspection lies after the --runout. Drop it, or leave --runout out")
    if schedule == "inspections" and not by_probability and (math.inf, None) in stops:
        ways = ("--runout T", "--fraction-failing F", "--spacing probability")
        raise with_choices("--inspections at equal steps of time need an end.", ways)
    every, count = flags.read("inspect_every", to_number), flags.read("inspections", to_count, 1, 10_000)
    observations = [Observation(*entry, every, inspect_at, count, by_probability) for entry in stops]
    return observations * (levels // len(observations))


def _to_runout(value: object) -> float:
    return math.inf if str(value).lower() in ("inf", "none") else to_number(value)


def _to_fraction(value: object) -> float | None:
    return None if str(value) in ("1", "1.0", "100", "100%") else to_share(value)


def untold(observation: Observation, failing: float) -> InputError:
    """The refusal of a test from which a parameter cannot be estimated."""
    if failing < 1e-6 or not observation.inspected:
        return InputError(
            "No sample size can reach this: next to no specimen fails before the test stops, so nothing can be "
            "estimated. Give a later --runout, or check the planning values."
        )
    return InputError(
        "No sample size can reach this: the failures all fall into one interval between inspections, which cannot "
        "tell the life and its scatter. Inspect more often, or trust the scatter with --shape-known."
    )


def stop_text(observation: Observation) -> str:
    if observation.fraction_failing:
        return f"until {stated_percent(observation.fraction_failing)} have failed"
    return f"up to {number(observation.runout, 6)}" if math.isfinite(observation.runout) else "until all have failed"


def inspection_text(observation: Observation) -> str:
    if observation.inspect_every:
        return f"at inspections every {number(observation.inspect_every, 6)}"
    if observation.inspect_at:
        return "at inspections at " + "; ".join(number(time, 6) for time in observation.inspect_at)
    if observation.inspections:
        steps = "probability" if observation.equal_probability else "time"
        return f"at {counted(observation.inspections, 'inspection')}, at equal steps of {steps}"
    return "as they happen"
