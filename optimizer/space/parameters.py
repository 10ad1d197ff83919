"""The search space as Optuna sees it: smooth parameters, in which a small step is a small change of the plan.

A level's stop is the share that has failed by then, which keeps its meaning when the load or the size changes.
"""

from collections.abc import Mapping

import numpy as np

from ...models.arrays import Array
from .genes import Family, Space

Parameters = Mapping[str, Array]  # an entry for each plan

TO_FAILURE = 1.15  # shares from 1 up to this all mean "run to failure", so that a search can land on it
LEAST_SHARE, LEAST_FAILED = 0.05, 0.02


def ranges(space: Space) -> dict[str, tuple[float, float]]:
    """Of the continuous parameters. Loads are positions in x: from 0, the lab's lowest, to 1, its highest."""
    most = max(family.levels for family in space.families)
    found: dict[str, tuple[float, float]] = {"specimens": (min(2, space.most_specimens), space.most_specimens)}
    line = space.cells.on_a_line
    if line and len(space.cells) > 1:
        found["highest_load"] = (0.0, 1.0)
    if line and most > 1:
        found["lowest_load"] = (0.0, 1.0)  # as a share of the highest
    for name in _level_names(most):
        found[f"failed_{name}"] = (LEAST_FAILED, TO_FAILURE)
        if most > 1:
            found[f"share_{name}"] = (LEAST_SHARE, 1.0)
        if not line:
            found |= {f"load_{axis}_{name}": (0.0, 1.0) for axis in range(len(space.cells.ticks))}
        elif name.startswith("middle"):
            found[f"shift_{name}"] = (-1.0, 1.0)  # from even spacing, up to what min_spacing allows
    return found


def genes_of(space: Space, family: Family, parameters: Parameters) -> Array:
    names, total = _level_names(family.levels), parameters["specimens"]
    ones = np.ones(len(total))
    load = space.cells.at(_positions(space, names, parameters))
    shares = np.stack([parameters.get(f"share_{name}", ones) for name in names])
    specimens = np.diff(np.round(total * np.cumsum(shares, axis=0) / shares.sum(axis=0)), axis=0, prepend=0).astype(int)
    failed = np.stack([parameters[f"failed_{name}"] for name in names])
    # A level is given the specimens, or else the time, to expect the failures that [search] asks for.
    fewest = space.settings.min_failures_per_level
    specimens = np.maximum(specimens, max(int(np.ceil(fewest)), 1) * family.stopping.fewest_slots)
    failed = np.maximum(failed, fewest / specimens)
    load = space.tidied(family, np.stack([load, specimens, specimens]))[0]
    stop = space.stop_for(family, load, specimens, failed)
    return space.in_order(space.tidied(family, np.stack([load, specimens, stop])))


def good_starts(space: Space, family: Family, count: int, generator: np.random.Generator) -> Parameters:
    """Random plans, most of them of the kind that the theory of accelerated tests favours."""
    drawn: dict[str, Array] = {name: generator.uniform(low, high, count) for name, (low, high) in ranges(space).items()}

    def mostly(name: str, value: float | Array, share: float) -> None:
        if name in drawn:
            drawn[name] = np.where(generator.random(count) < share, value, drawn[name])

    lab, fewest = space.problem.lab, min(2 * family.levels, space.most_specimens)
    most = min(space.most_specimens, lab.rig_limit * lab.slots) if family.stopping.all_at_once else space.most_specimens
    drawn["specimens"] = np.round(np.exp(generator.uniform(np.log(min(fewest, most)), np.log(most), count)))
    mostly("specimens", most, 0.05)
    drawn["specimens"] = np.maximum(drawn["specimens"], ranges(space)["specimens"][0])
    mostly("highest_load", 1.0, 0.85)
    mostly("failed_high", TO_FAILURE, 0.6 if family.levels > 1 else 0.1)
    mostly("share_low", 1.0, 0.7)
    for name in _level_names(family.levels)[1:-1]:
        mostly(f"share_{name}", LEAST_SHARE, 0.6 if space.cells.on_a_line else 0.1)
        mostly(f"failed_{name}", TO_FAILURE, 0.6)
    for axis in range(len(space.cells.ticks) * (len(space.cells.ticks) > 1)):  # most cells lie on the edges of the lab
        for name in _level_names(family.levels):
            mostly(f"load_{axis}_{name}", 0.0, 0.15)
            mostly(f"load_{axis}_{name}", 1.0, 0.8 if name == "high" else 0.3)
    return drawn


def _positions(space: Space, names: list[str], parameters: Parameters) -> Array:
    """Of each level on each axis. Levels on a line are placed between the highest and the lowest."""
    if not space.cells.on_a_line:
        return np.array(
            [[parameters[f"load_{axis}_{name}"] for name in names] for axis in range(len(space.cells.ticks))]
        )
    highest = parameters.get("highest_load", np.ones(len(parameters["specimens"])))
    positions = [highest]
    if len(names) > 1:
        span = highest * (1 - parameters["lowest_load"])
        leeway = 1 - space.settings.min_spacing
        depths = [
            (row + leeway * parameters[f"shift_{name}"]) / (len(names) - 1) for row, name in enumerate(names[1:-1], 1)
        ]
        positions += [highest - span * depth for depth in (*depths, 1.0)]
    return np.array([positions])


def _level_names(levels: int) -> list[str]:
    return ["high", *(f"middle_{row}" for row in range(1, levels - 1)), "low"][:levels]
