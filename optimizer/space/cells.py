"""The loads at which a lab would test, and the way from each to its neighbours."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.arrays import Array
from ...models.life.stresses import Load, Stress, as_load
from ...objectives.lab import Control
from ...objectives.problem import Problem

_MOST_LOADS = {1: 400, 2: 60, 3: 20, 4: 11}  # of each stress, by the number of stresses
_FREE_LOADS = {1: 80, 2: 24, 3: 14, 4: 9}  # where the lab has no steps


@dataclass(frozen=True, eq=False)
class Cells:
    """They lie on a grid with an axis for each stress. A list of conditions is a grid with one axis."""

    loads: Array  # ascending; those of several stresses from the mildest to the harshest
    coordinates: Array  # a row for each axis
    table: Array  # the cell at each point of the grid, or the nearest one where the point is forbidden
    ticks: tuple[Array, ...]  # of each axis, from 0 to 1 and evenly in x

    @classmethod
    def of(cls, problem: Problem) -> "Cells":
        lab, stresses = problem.lab, problem.product.stresses
        if not stresses.accelerated:
            return cls._listed(problem, stresses.joined(np.zeros((len(stresses), 1))))
        if lab.conditions is not None:
            return cls._listed(problem, np.unique(lab.conditions, axis=0))
        field = [None] * len(stresses) if problem.field_load is None else stresses.split(problem.field_load).tolist()
        axes = [_loads_of(*own, len(stresses)) for own in zip(stresses.each, lab.controls, field, strict=True)]
        points = np.indices([len(axis) for axis in axes]).reshape(len(axes), -1)
        loads = stresses.joined([axis[row] for axis, row in zip(axes, points, strict=True)])
        allowed = np.flatnonzero(~lab.avoids(loads))
        if len(axes) == 1 or not len(allowed):
            return cls._listed(problem, loads)
        from scipy.ndimage import distance_transform_edt

        allowed = allowed[np.argsort(-problem.product.log_median(loads[allowed]), kind="stable")]
        table = np.full([len(axis) for axis in axes], -1)
        table.flat[allowed] = np.arange(len(allowed))
        nearest = distance_transform_edt(table < 0, return_distances=False, return_indices=True)
        ticks = tuple(map(_ticks, stresses.each, axes))
        return cls(loads[allowed], points[:, allowed], table[tuple(np.asarray(nearest))], ticks)

    @classmethod
    def _listed(cls, problem: Problem, loads: Array) -> "Cells":
        stresses, lab = problem.product.stresses, problem.lab
        loads = loads[~lab.avoids(loads) & lab.above_knees(loads)]
        if len(stresses) > 1:
            loads = loads[np.argsort(-problem.product.log_median(loads), kind="stable")]
        ticks = _ticks(stresses.only, loads) if len(stresses) == 1 else np.linspace(0, 1, len(loads))
        return cls(loads, np.arange(len(loads))[None], np.arange(len(loads)), (ticks,))

    def __len__(self) -> int:
        return len(self.loads)

    @property
    def on_a_line(self) -> bool:
        return self.loads.ndim == 1

    def at(self, positions: Array) -> Array:
        """The cells nearest to these positions, which have a row for each axis."""
        pairs = zip(positions, self.ticks, strict=True)
        return self.table[tuple(np.round(np.interp(row, own, np.arange(len(own)))).astype(int) for row, own in pairs)]

    def moved(self, cells: Array, steps: Array, leaps: Array) -> Array:
        """`steps` and `leaps` have a row for each axis."""
        points = (
            np.clip(row.take(cells) + step + leap * max(size // 16, 2), 0, size - 1)
            for row, step, leap, size in zip(self.coordinates, steps, leaps, self.table.shape, strict=True)
        )
        return self.table[tuple(points)]

    def find(self, load: Load | None) -> int | None:
        return self._numbers.get(load)

    @cached_property
    def _numbers(self) -> dict[Load, int]:
        return {as_load(load): number for number, load in enumerate(self.loads)}


def _ticks(stress: Stress, loads: Array) -> Array:
    x = stress.x(loads)
    return (x - x[:1]) / (np.sum(x[-1:] - x[:1]) or 1.0)


def _loads_of(stress: Stress, control: Control, field_load: float | None, stresses: int) -> Array:
    """Ascending. Without a step, or with a very fine one, round loads that lie evenly in x."""
    assert control.load_range is not None
    (low, high), step, knee = control.load_range, control.load_step, control.knee_load
    if low == high or not stress.law.accelerated:  # a stress that does nothing may as well stay low
        loads = np.array([low])
    elif step and (high - low) / step <= _MOST_LOADS[stresses]:
        loads = low + step * np.arange(math.floor((high - low) / step + 1e-9) + 1)
    else:
        even = stress.load(np.linspace(stress.x(low), stress.x(high), (_MOST_LOADS if step else _FREE_LOADS)[stresses]))
        if step:
            loads = low + step * np.floor((even - low) / step + 1e-6)
        else:
            unit = 10 ** np.floor(np.log10(np.gradient(even)))
            loads = np.append(np.round(even / unit) * unit, [low, high, knee or low])
    loads = np.array([float(f"{load:.12g}") for load in loads])
    if field_load is not None and stress.law.accelerated and control.can_set(field_load):
        loads = np.append(loads[~np.isclose(loads, field_load, rtol=1e-9, atol=0)], field_load)
    return np.unique(loads[(loads >= max(low, knee or low)) & (loads <= high)])
