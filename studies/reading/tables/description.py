"""Saying what was read from a table of results."""

from collections.abc import Sequence

import numpy as np

from ....models.arrays import Array
from ....models.testing.life_data import LifeData
from ...showing.numbers import counted, number, quantity, unit_label
from .layout import Column
from .source import Source, listed

_MOST_LEVELS = 12  # more are described together


def levels_of(data: LifeData) -> list[tuple[list[float], int, int]]:
    """The load of each stress at each level, with the level's failures and run-outs."""
    loads, level = np.unique(data.loads.reshape(len(data.counts), -1), axis=0, return_inverse=True)
    kinds = (data.failed, ~data.failed)
    failures, runouts = (np.bincount(level.ravel(), data.counts * kind).astype(int) for kind in kinds)
    return list(zip(loads.tolist(), failures.tolist(), runouts.tolist(), strict=True))


def columns_line(columns: dict[str, Column], units: dict[str, str]) -> str:
    """`units` are by role."""
    names = {role: role.removeprefix("stress.") for role in columns if role == "load" or role.startswith("stress.")}
    names |= {"lower": "last seen intact", "life": "found failed" if "lower" in columns else "life"}
    names |= {"status": "status", "count": "count", "mode": "failure mode", "stage": "stage", "amount": "amount"}
    parts = [
        f"{name} from {columns[role].title}"
        + (f" in {units[role]}" if units.get(role, "").casefold() not in columns[role].name.casefold() else "")
        for role, name in names.items()
        if role in columns
    ]
    return f"Columns: {listed(parts)}."


def load_span(loads: Array, names: Sequence[str], units: Sequence[str]) -> str:
    """From the lowest to the highest load of each stress. `loads` has a column for each."""
    spans = [
        f"{number(each.min(), 6)} to {quantity(each.max(), unit)}" for each, unit in zip(loads.T, units, strict=True)
    ]
    return _named(spans, names)


def _named(texts: list[str], names: Sequence[str]) -> str:
    return listed(map("{} {}".format, names, texts)) if len(texts) > 1 else texts[0]


def describe(
    source: Source, data: LifeData, columns: dict[str, Column], load_units: dict[str, str], life_unit: str
) -> list[str]:
    """`load_units` are by role, and empty where the table has no loads."""

    def outcome(failures: int, runouts: int) -> str:
        return f"{counted(failures, 'failure')}, {counted(runouts, 'run-out')}"

    labels = {role: unit_label(unit) for role, unit in load_units.items()} | {"life": life_unit}
    total = outcome(data.failures, data.specimens - data.failures)
    lines = [f"Read {counted(data.specimens, 'specimen')} from {source.place}: {total}.", columns_line(columns, labels)]
    lines += source.notes
    if between := data.rows(data.failed & (data.lower < data.upper)).specimens:
        first = data.rows(data.failed & (data.lower == 0)).specimens
        lines.append(f"Found at an inspection: {counted(between, 'failure')}, {first:,} of them at the first.")
    levels = levels_of(data) if load_units else []
    names, units = [role.removeprefix("stress.") for role in load_units], list(load_units.values())
    units = [
        "" if len(names) > 1 and unit.casefold() == name.casefold() else unit
        for name, unit in zip(names, units, strict=True)
    ]
    if len(levels) > 2 * _MOST_LEVELS or (len(levels) > _MOST_LEVELS and data.specimens < 2 * len(levels)):
        span = load_span(data.loads.reshape(len(data.counts), -1), names, units)
        return [*lines, f"There are {len(levels):,} different loads{', from' if len(units) == 1 else ':'} {span}."]
    return lines + [
        f"At {_named(list(map(quantity, load, units)), names)}: {outcome(*counts)}." for load, *counts in levels
    ]
