"""Saying what was read from a table of results."""

import numpy as np

from ....models.testing.life_data import LifeData
from ...showing.numbers import counted, number, quantity, unit_label
from .layout import Column
from .source import Source, listed

_MOST_LEVELS = 12  # more are described together


def levels_of(data: LifeData) -> list[tuple[float, int, int]]:
    """Each load with its failures and its run-outs."""
    loads, level = np.unique(data.loads, return_inverse=True)
    failures, runouts = (np.bincount(level, data.counts * kind).astype(int) for kind in (data.failed, ~data.failed))
    return list(zip(loads.tolist(), failures.tolist(), runouts.tolist(), strict=True))


def describe(source: Source, data: LifeData, columns: dict[str, Column], load_unit: str, life_unit: str) -> list[str]:
    def outcome(failures: int, runouts: int) -> str:
        return f"{counted(failures, 'failure')}, {counted(runouts, 'run-out')}"

    names = {"load": "load", "lower": "last seen intact", "life": "found failed" if "lower" in columns else "life"}
    names |= {"status": "status", "count": "count", "mode": "failure mode"}
    units = {"load": unit_label(load_unit), "life": life_unit}
    parts = [
        f"{name} from {columns[role].title}"
        + (f" in {units[role]}" if units.get(role, "").casefold() not in columns[role].name.casefold() else "")
        for role, name in names.items()
        if role in columns
    ]
    total = outcome(data.failures, data.specimens - data.failures)
    lines = [f"Read {counted(data.specimens, 'specimen')} from {source.place}: {total}.", f"Columns: {listed(parts)}."]
    lines += source.notes
    if between := data.rows(data.failed & (data.lower < data.upper)).specimens:
        first = data.rows(data.failed & (data.lower == 0)).specimens
        lines.append(f"Found at an inspection: {counted(between, 'failure')}, {first:,} of them at the first.")
    levels = levels_of(data) if "load" in columns else []
    if len(levels) > 2 * _MOST_LEVELS or (len(levels) > _MOST_LEVELS and data.specimens < 2 * len(levels)):
        span = f"{number(levels[0][0], 6)} to {quantity(levels[-1][0], load_unit)}"
        return [*lines, f"There are {len(levels):,} different loads, from {span}."]
    return lines + [f"At {quantity(load, load_unit)}: {outcome(*counts)}." for load, *counts in levels]
