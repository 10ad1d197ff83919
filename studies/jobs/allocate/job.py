"""The `allocate` calculator: the loads of an accelerated test, and the specimens at each."""

import math
from dataclasses import dataclass

import numpy as np

from ....models.arrays import Array
from ....models.inference.observation import Observation
from ....optimizer.classic import allocation
from ....optimizer.classic.allocation import Extrapolation, Levels, lives_at
from ...errors import InputError
from ..calculator.estimation_goal import SIZES, EstimationGoal, read_estimation_goal
from ..calculator.flags import Flags, to_count, to_number, to_share, with_choices
from ..calculator.keywords import takes
from ..calculator.observations import check_variance, read_observations
from .keywords import AllocateKeywords
from .product import read_product, read_stress, to_load
from .record import AllocationPlan

_MOST_LOADS = 12
_MIDDLE_SHARE = 0.2
_LOADS = (
    "--loads L1,L2,...   (the best allocation over these loads)",
    "--loads L1,L2,... --allocation N1,N2,...   (your own plan)",
    "--max-load L   (the best two-level plan)",
    "--max-load L --compromise   (three levels)",
)


@dataclass(frozen=True, eq=False)
class _Design:
    """Levels with their shares, and what rounding to whole specimens must respect."""

    kind: str
    levels: Levels
    observations: list[Observation]
    shares: Array
    movable: tuple[int, ...] = ()
    least_share: float = 0.0

    def least(self, total: int) -> Array:
        """A level of a searched or given plan is kept. Of given loads, only those that a slope needs are."""
        if self.kind == "best_allocation" and not self.least_share:
            return np.isin(np.arange(len(self.shares)), np.argsort(self.shares)[-2:]) * (self.shares > 0).astype(int)
        floor = min(math.ceil(self.least_share * total - 1e-9), total // len(self.shares))
        return (self.shares > 0) * max(floor, 1)

    def whole(self, total: int) -> Array:
        least = self.least(total)
        start = allocation.rounded_shares(self.shares, total, least)
        return allocation.best_whole(self.levels, start, least, self.movable) if self.movable else start


@takes(AllocateKeywords)
def allocate(flags: Flags) -> AllocationPlan:
    """The accelerated test that estimates a percentile or a reliability at the use load most precisely.

    The arguments are the flags of `ptsopt allocate`. Raises InputError if they are too few or contradict each other.
    """
    stress = read_stress(flags)
    if not flags.given("use_load"):
        raise InputError("--use-load is missing: the load in the field, at which the estimate is wanted.")
    use_load = flags.read("use_load", to_load, stress)
    if not flags.given("loads", "max_load"):
        raise with_choices("The test loads are missing.", _LOADS)
    if flags.given("loads") and flags.given("max_load"):
        raise with_choices("--loads and --max-load contradict each other.", _LOADS)
    loads = flags.read_list("loads", to_load, stress) or [flags.read("max_load", to_load, stress)]
    mode, notes = read_product(flags, stress, use_load, loads)
    goal = read_estimation_goal(flags, lives_at(mode, use_load))
    extrapolation = Extrapolation(mode, use_load, goal.target.z, goal.scatter_estimated)
    if not flags.given("precision", "specimens", "allocation"):
        raise with_choices("The size of the test is missing.", SIZES)
    design = (_over_given_loads if flags.given("loads") else _searched)(flags, extrapolation, loads)
    lives = [lives_at(mode, load) for load in design.levels.loads]
    failing = [watch.fraction_failed(entry) for watch, entry in zip(design.observations, lives, strict=True)]
    variance = float(design.levels.variance(design.shares))
    check_variance(variance, design.observations[0], sorted(failing)[-2])
    specimens, unrounded = _sized(flags, goal, design, variance)
    return AllocationPlan(
        kind=design.kind,
        loads=tuple(design.levels.loads.tolist()),
        specimens=tuple(specimens.tolist()),
        fractions=tuple(design.shares.tolist()),
        fraction_failing=tuple(failing),
        specimens_unrounded=unrounded,
        variance_factor=float(design.levels.variance(specimens)),
        unrounded_variance_factor=variance,
        mode=mode,
        use_load=use_load,
        goal=goal,
        observations=tuple(design.observations),
        notes=notes,
    )


def _over_given_loads(flags: Flags, extrapolation: Extrapolation, loads: list[float]) -> _Design:
    flags.forbid(["min_load", "compromise", "levels", "middle_share"], "with --loads. Give --max-load in their place")
    if not 2 <= len(loads) <= _MOST_LOADS or len(set(loads)) < len(loads):
        raise flags.error("loads", f"give 2 to {_MOST_LOADS} different loads, such as 85,105,125")
    observations = read_observations(flags, len(loads))
    levels = extrapolation.levels(loads, observations)
    if flags.one_of("allocation", "min_share") == "allocation":
        amounts = _read_allocation(flags)
        if len(amounts) != len(loads) or amounts.min() < 0 or np.count_nonzero(amounts) < 2:
            raise flags.error("allocation", f"give a share for each of the {len(loads)} loads, and use at least two")
        return _Design("given", levels, observations, amounts / amounts.sum())
    least_share = flags.read("min_share", to_share) or 0.0
    if least_share * len(loads) > 1 + 1e-12:
        raise flags.error("min_share", f"{len(loads)} loads cannot each have more than 1/{len(loads)} of the specimens")
    shares = allocation.best_shares(levels, least_share)
    return _Design("best_allocation", levels, observations, shares, tuple(range(len(loads))), least_share)


def _read_allocation(flags: Flags) -> Array:
    return np.array(flags.read_list("allocation", lambda text: to_number(str(text).removesuffix("%"), False)))


def _searched(flags: Flags, extrapolation: Extrapolation, loads: list[float]) -> _Design:
    flags.forbid(["allocation", "min_share"], "with --max-load. Give --loads in its place")
    stress, use_load, (harshest,) = extrapolation.mode.stresses.only, extrapolation.use_load, loads
    mildest = flags.read("min_load", to_load, stress) if flags.given("min_load") else use_load
    if not 0 <= (mildest - use_load) / (harshest - use_load) < 1:
        raise flags.error("min_load", "must lie between --use-load and --max-load")
    count = flags.read("levels", to_count, 2, 3)
    if count == 2:
        flags.forbid(["compromise", "middle_share"], "with --levels 2: a compromise plan has three")
    three = count == 3 or bool(flags.given("compromise", "middle_share"))
    middle = (flags.read("middle_share", to_share) or _MIDDLE_SHARE) if three else 0.0
    (observation,) = read_observations(flags, 1)
    levels, shares = allocation.best_plan(extrapolation, observation, mildest, harshest, middle)
    kind = "compromise" if three else "two_level"
    return _Design(kind, levels, [observation] * len(shares), shares, (0, len(shares) - 1))


def _sized(flags: Flags, goal: EstimationGoal, design: _Design, variance: float) -> tuple[Array, float | None]:
    """The whole specimens at each level, and the unrounded total if it was the question."""
    fewest = max(2 + goal.scatter_estimated, int(np.count_nonzero(design.least(len(design.shares)))))
    if goal.precision is None:
        if flags.given("specimens"):
            return design.whole(flags.read("specimens", to_count, fewest)), None
        amounts = _read_allocation(flags)
        if (amounts % 1).any() or "%" in str(flags.values["allocation"]) or not fewest <= amounts.sum() <= 1e9:
            raise with_choices("--allocation gives shares, not a number of specimens.", SIZES)
        return amounts.astype(np.int64), None
    needed = goal.specimens_needed(variance, goal.precision)
    total = max(math.ceil(needed - 1e-9), fewest)
    # Whole specimens are a little less precise than their shares, which can take one more.
    while total < needed * float(design.levels.variance(design.whole(total))) / variance - 1e-9:
        total += 1 + total // 100_000
    return design.whole(total), needed
