"""The loads and the run-outs that a lab would set."""

import math

import numpy as np

from ...models.arrays import Array
from ...objectives.problem import Problem
from ..settings import REACH

_MOST_LOADS = 400
_FREE_LOADS = 80


def load_grid(problem: Problem) -> Array:
    """Ascending. Without a step, or with a very fine one, round loads that lie evenly in x."""
    lab, law = problem.lab, problem.product.law
    if not law.accelerated:
        return np.zeros(1)
    assert lab.load_range is not None
    (low, high), step = lab.load_range, lab.load_step
    if step and (high - low) / step <= _MOST_LOADS:
        loads = low + step * np.arange(math.floor((high - low) / step + 1e-9) + 1)
    elif low == high:
        loads = np.array([low])
    else:
        even = law.load(np.linspace(law.x(low), law.x(high), _MOST_LOADS if step else _FREE_LOADS))
        if step:
            loads = low + step * np.floor((even - low) / step + 1e-6)
        else:
            unit = 10 ** np.floor(np.log10(np.gradient(even)))
            loads = np.append(np.round(even / unit) * unit, [low, high, lab.knee_load or low])
    loads = np.array([float(f"{load:.12g}") for load in loads])
    if problem.field_load is not None and lab.can_set(problem.field_load):
        loads = np.append(loads[~np.isclose(loads, problem.field_load, rtol=1e-9, atol=0)], problem.field_load)
    return np.unique(loads[(loads >= max(low, lab.knee_load or low)) & (loads <= high)])


def runout_ladder(problem: Problem, loads: Array) -> Array:
    """Ascending numbers of two significant digits, or whole inspections, over all lives that matter."""
    lives = problem.product.life(loads[:, None], np.array([1e-3, 1 - 1e-6]))
    every = problem.lab.inspect_every or 1.0
    decades = range(math.floor(math.log10(lives.min() / every)) - 1, math.ceil(math.log10(lives.max() / every)))
    # Two digits are too coarse for a product that hardly scatters.
    digits = 3 if problem.product.sigma * problem.product.standard.sd < 0.08 else 2
    ladder = np.array(
        [float(f"{lead}e{decade + 2 - digits}") for decade in decades for lead in range(10 ** (digits - 1), 10**digits)]
    )
    if problem.lab.inspect_every:
        ladder = np.array([float(f"{count * every:.12g}") for count in np.unique(np.ceil(ladder))])
    ladder = ladder[(ladder >= min(lives.min(), ladder[-1])) & (ladder <= max(1.1 * lives.max(), ladder[0]))]
    return np.unique(np.append(ladder, _filling_the_time(problem, ladder)))


def round_down(value: float, digits: int) -> float:
    exponent = math.floor(math.log10(value) + 1e-12) - digits + 1
    return float(f"{math.floor(value / 10.0**exponent + 1e-9)}e{exponent}")


def _filling_the_time(problem: Problem, ladder: Array) -> list[float]:
    """Run-outs of which one, two or three fill the time budget, where the ladder would waste over 2 % of it."""
    lab = problem.lab
    if lab.life_per_hour is None or math.isinf(problem.budget.hours) or not len(ladder):
        return []
    runouts = []
    for share in (1, 1 / 2, 1 / 3, REACH):
        life = share * problem.budget.hours * lab.life_per_hour
        below = ladder[ladder <= life * (1 + 1e-9)]
        if len(below) and below[-1] < 0.98 * life and life < ladder[-1]:
            every = lab.inspect_every
            runouts.append(math.floor(life / every + 1e-9) * every if every else round_down(life, 3))
    return runouts
