"""The run-outs that a lab would set."""

import itertools
import math

import numpy as np

from ...models.arrays import Array
from ...objectives.problem import Problem
from ..settings import REACH

_MOST_PACES = 12


def runout_ladder(problem: Problem, loads: Array) -> Array:
    """Ascending numbers of two significant digits, or whole inspections, over all lives that matter."""
    harshness = problem.product.log_median(loads)
    lives = problem.product.life(loads[[harshness.argmin(), harshness.argmax()], None], np.array([1e-3, 1 - 1e-6]))
    every = problem.lab.inspect_every or 1.0
    decades = range(math.floor(math.log10(lives.min() / every)) - 1, math.ceil(math.log10(lives.max() / every)))
    # Two digits are too coarse for a product that hardly scatters.
    digits = 3 if min(mode.sigma * mode.standard.sd for mode in problem.product.modes) < 0.08 else 2
    ladder = np.array(
        [float(f"{lead}e{decade + 2 - digits}") for decade in decades for lead in range(10 ** (digits - 1), 10**digits)]
    )
    if problem.lab.inspect_every:
        ladder = np.array([float(f"{count * every:.12g}") for count in np.unique(np.ceil(ladder))])
    ladder = ladder[(ladder >= min(lives.min(), ladder[-1])) & (ladder <= max(1.1 * lives.max(), ladder[0]))]
    return np.unique(np.append(ladder, _filling_the_time(problem, loads, ladder)))


def round_down(value: float, digits: int) -> float:
    exponent = math.floor(math.log10(value) + 1e-12) - digits + 1
    return float(f"{math.floor(value / 10.0**exponent + 1e-9)}e{exponent}")


def _filling_the_time(problem: Problem, loads: Array, ladder: Array) -> list[float]:
    """Run-outs of which one, two or three fill the time budget, where the ladder would waste over 2 % of it."""
    lab = problem.lab
    if lab.life_per_hour is None or math.isinf(problem.budget.hours) or not len(ladder):
        return []
    runouts = []
    paces = np.unique(lab.pace(loads))
    for share, pace in itertools.product((1, 1 / 2, 1 / 3, REACH), paces[:: -(-len(paces) // _MOST_PACES)]):
        life = share * problem.budget.hours / (pace * lab.calendar)
        below = ladder[ladder <= life * (1 + 1e-9)]
        if len(below) and below[-1] < 0.98 * life and life < ladder[-1]:
            every = lab.inspect_every
            runouts.append(math.floor(life / every + 1e-9) * every if every else round_down(life, 3))
    return runouts
