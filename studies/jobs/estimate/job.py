"""The `estimate` calculator: the specimens for a precision, or the precision for given specimens, at one load."""

import math

from ....objectives.classic.precision import single_level_variance
from ..calculator.estimation_goal import SIZES, read_estimation_goal
from ..calculator.flags import Flags, to_count, with_choices
from ..calculator.keywords import takes
from ..calculator.observations import check_variance, read_observations
from ..calculator.planning_values import read_lives
from .keywords import EstimateKeywords
from .record import EstimationPlan


@takes(EstimateKeywords)
def estimate(flags: Flags) -> EstimationPlan:
    """The specimens that estimate a percentile or a reliability with a precision, or the precision that they give.

    The arguments are the flags of `ptsopt estimate`. Raises InputError if they are too few or contradict each other.
    """
    lives = read_lives(flags)
    goal = read_estimation_goal(flags, lives)
    (observation,) = read_observations(flags, 1)
    if not flags.given("precision", "specimens"):
        raise with_choices("The size of the test is missing.", SIZES)
    variance = single_level_variance(observation.information(lives), goal.target.z, goal.scatter_estimated)
    check_variance(variance, observation, observation.fraction_failed(lives))
    parameters = 1 + goal.scatter_estimated
    if goal.precision is None:
        return EstimationPlan(flags.read("specimens", to_count, parameters), None, variance, goal, observation)
    needed = goal.specimens_needed(variance, goal.precision)
    return EstimationPlan(max(math.ceil(needed - 1e-9), parameters), needed, variance, goal, observation)
