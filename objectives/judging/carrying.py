"""Test results carried to the field, where a life of 1 is the required one."""

from dataclasses import replace

import numpy as np

from ...models.life.mode import Mode
from ...models.life.product import Lives
from ...models.testing.life_data import LifeData
from ..problem import Problem


def in_required_lives(problem: Problem, index: int, mode: Mode, data: LifeData) -> LifeData:
    """Each life over the life that, at its load, does that mode the damage of one required life."""
    log_required = problem.requirement.damages[index].at(mode.b1).log_sum + mode.location(data.loads) - mode.b0
    required = np.exp(np.clip(log_required, -300.0, 300.0))
    return replace(data, lower=data.lower / required, upper=data.upper / required)


def field_lives(problem: Problem, index: int, mode: Mode) -> Lives:
    """Of a fit to that mode, in required lives."""
    return mode.standard, mode.b0 - problem.requirement.damages[index].at(mode.b1).log_sum, mode.sigma
