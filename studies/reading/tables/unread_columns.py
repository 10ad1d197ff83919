"""Accounting for the columns that were not read: none that holds varying numbers is dropped in silence."""

import re
from collections import Counter

import numpy as np

from ....models.arrays import Array
from ...errors import InputError
from .columns import numbers_levels, numbers_rows
from .layout import Column, Table
from .level_columns import load_in
from .numerals import numeral
from .quantities import HUMIDITY, PEAK, quantity_of
from .source import UNCOMPUTED, Source, listed, quoted, shown
from .units import TEMPERATURE

_NAMES = r"id|no|nr|nummer|\w+nummer|index|serial|sn|date|datum|timestamp|uhrzeit|cell|sensor|gauge|class|code"
_FINDINGS = (
    r"final|residual|rest\w+|leakage|after|at (?:failure|fracture|end)|strength|\w*festigkeit|modulus|modul|hardness"
    r"|resonan\w+|natural|eigenfrequenz|yield|uts|drop|drift|loss|log|ln|lg|log10|inv|inverse"
)
_TRUNCATION = r"trunc\w*|trun|trun(?:time|type)|\w*trunkier\w*|(?:entry|entered) (?:time|age)|(?:age|time) at entry"
_APART = (HUMIDITY, TEMPERATURE, "voltage", "ratio")  # which never merely restate a load of another quantity
_ROOM = {TEMPERATURE: (10, 35), HUMIDITY: (15, 75)}  # °C and %
_STEADY_DEGREES, _STEADY_SHARE = 5.0, 0.04


def check_readable(table: Table) -> None:
    """Refuses the columns that would change the fit, and cannot be read."""
    source = table.source
    for column in table.columns:
        if column.header.says(_TRUNCATION) and (np.nan_to_num(column.rough()) != 0).any():
            raise source.error(
                f"{column.title} says that the lives are truncated: specimens outside a window were never recorded. "
                "ptsopt has no model of truncation, and a fit without one would be wrong. Use results in which every "
                "specimen that started is listed."
            )
        if UNCOMPUTED in column.cells:
            if column.header.roles.keys() & {"status", "count", "lower", "mode"} or _is_load_apart(column):
                raise source.uncomputed(column.title, table.rows[column.cells.index(UNCOMPUTED)].number)
            source.warn(f"{column.title} holds {UNCOMPUTED}. To have it read, save the workbook again in Excel.")


def _is_load_apart(column: Column) -> bool:
    return quantity_of(column.header) in _APART


def _is_load(column: Column) -> bool:
    head = column.header
    named = quantity_of(head) or column.rank("load")
    timed = column.rank("life") and quantity_of(head) != "dwell"
    return bool(named) and not (timed or head.says(_NAMES) or head.says(_FINDINGS) or numbers_levels(column))


def account_for(
    table: Table, used: list[Column], load_columns: list[Column], loads: Array, lives: Array | None
) -> None:
    """`loads` has a column for each stress. `lives` are those of the failures, with NaN in the other rows.

    A second load stops results. In a spectrum, which has no lives, it gets a warning.
    """
    source, second, passed_over, doubtful = table.source, [], [], []
    level = np.unique(loads, axis=0, return_inverse=True)[1].ravel()
    for column in table.columns:
        if column in used or not column.varies or column.is_clock:
            continue
        is_load = _is_load(column)
        if not column.is_numeric or (is_load and _has_named_setting(column)):
            figures = is_load and _is_load_apart(column) and any(re.search(r"\d", str(each)) for each in column.filled)
            pairs = len(set(zip(level, column.cells, strict=True)))
            if (figures and pairs > len(set(column.cells))) or (_names_loads(column) and pairs > level.max() + 1):
                second.append(column)
            continue
        readings = [column.rough(mark) for mark in ".,"]
        values = readings[0]
        if len(np.unique(values[~np.isnan(values)])) < 2:
            continue
        if _is_steady(column, values) or (numbers_rows(column) and (not is_load or values[-1] == len(values))):
            passed_over.append(column)
        elif any(_follows_loads(each, loads) for each in readings):
            passed_over.append(column)
            own = quantity_of(column.header)
            if is_load and own in _APART and not any(_akin(own, each) for each in load_columns):
                source.warn(f"{column.title} changes in step with the load, so the slope holds the effect of both.")
        elif _is_room_climate(column, values) and not (
            lives is not None and explains(values[:, None], loads, lives, 1e-3)
        ):
            doubtful.append(column)
        elif quantity_of(column.header) == "frequency" and _is_set_by_level(values, level):
            doubtful.append(column)  # a rig runs slower at high loads, and no fit could tell the two apart
        elif is_load:
            second.append(column)
        elif lives is None or _is_label(column) or any(_follows(each, lives) for each in readings):
            passed_over.append(column)
        elif (
            column.header.text
            and not column.rank("life")
            and _has_settings(values)
            and explains(values[:, None], loads, lives, 1e-4)
        ):
            second.append(column)
        else:
            doubtful.append(column)
    if second and lives is not None:
        raise _second_load(table, second, level)
    if doubtful := doubtful + second:
        source.warn(
            f"{listed(each.title for each in doubtful)} {'varies, and was' if len(doubtful) == 1 else 'vary, and were'}"
            f" not used. If that is right, add {_ignoring(source, doubtful)}."
        )
    if passed_over:
        source.notes.append(f"Not used: {listed(each.title for each in passed_over)}.")


def _has_named_setting(column: Column) -> bool:
    """One number beside a word, as in 150 and "RT"."""
    return len({cell for cell in column.filled if numeral(cell)}) == 1


def _names_loads(column: Column) -> bool:
    """Cells such as "85 °C / 60 % RH" in every row."""
    cells = set(column.cells)
    if len(cells) > len(column.cells) / 2 or column.header.is_aside:
        return False
    loads = {tuple(load_in(cell, False)) for cell in cells}
    worded = column.header.says(r"cond\w*|\w*bedingung\w*|level|profile|leg") or all(len(each) > 1 for each in loads)
    return worded and len(loads) > 1 and all(load and load[0][1] for load in loads)


def _is_set_by_level(values: Array, level: Array) -> bool:
    return level.max() > 0 and len(set(zip(level, values, strict=True))) == level.max() + 1


def _akin(quantity: str, load: Column) -> bool:
    own = quantity_of(load.header)
    return own == quantity or (quantity == TEMPERATURE and own in (PEAK, "swing")) or (not own and quantity != HUMIDITY)


def _is_label(column: Column) -> bool:
    head = column.header
    return bool(head.text) and (head.is_label or head.is_aside or bool(column.rank("status")) or numbers_levels(column))


def _is_steady(column: Column, values: Array) -> bool:
    """A reading that only wanders about one setting."""
    spread = np.nanmax(values) - np.nanmin(values)
    if quantity_of(column.header) in (TEMPERATURE, PEAK):
        return bool(spread < _STEADY_DEGREES)
    return bool(spread <= _STEADY_SHARE * np.nanmax(np.abs(values)))


def _is_room_climate(column: Column, values: Array) -> bool:
    """The weather in the lab, which nobody set."""
    usual = _ROOM.get(quantity_of(column.header))
    if not usual or not column.header.says(r"room|lab|ambient|amb|raum\w+|labor\w*|umgebung\w+"):
        return False
    return bool(usual[0] <= np.nanmin(values) and np.nanmax(values) <= usual[1])


def _follows_loads(values: Array, loads: Array) -> bool:
    """Whether it follows from one stress, or is a sum of several, as the lowest temperature of a cycle is."""
    if any(_follows(values, each) for each in loads.T):
        return True
    known = np.isfinite(values)
    terms = np.column_stack([np.ones(known.sum()), loads[known]])
    if len(np.unique(terms, axis=0)) <= terms.shape[1]:
        return False
    return bool(np.allclose(terms @ np.linalg.lstsq(terms, values[known], rcond=None)[0], values[known]))


def _follows(values: Array, leader: Array) -> bool:
    """Whether it rises or falls with the leader throughout. One that jumps once, as a stress ratio may, does not."""
    known = np.isfinite(values) & np.isfinite(leader)
    values, (steps, step) = values[known], np.unique(leader[known], return_inverse=True)
    if len(steps) < 2:
        return False
    means = np.bincount(step, values) / np.bincount(step)
    slack = 0.05 * np.ptp(means)
    if not slack or np.abs(values - means[step]).max() > slack:
        return False
    means = means * np.sign(means[-1] - means[0])
    if len(steps) <= 8 and len(steps) < len(values):
        return bool((np.diff(means) > 0).all())
    varied = len(np.unique(values)) > max(2, len(steps) / 2) or len(steps) == 2
    return varied and bool((np.maximum.accumulate(means) - means).max() <= slack)


def _has_settings(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return 2 <= len(np.unique(known)) <= len(known) / 3


def explains(values: Array, loads: Array, lives: Array, chance: float) -> bool:
    """Whether these columns move the lives beyond what the loads do, with a p-value below `chance`."""
    known = np.isfinite(values).all(axis=1) & (lives > 0)
    values, loads, logs = values[known], loads[known], np.log(lives[known])
    freedom = len(logs) - 1 - loads.shape[1] - values.shape[1]
    if freedom < 3:
        return False
    scaled = np.where(loads.min(axis=0) > 0, np.log(np.abs(loads) + 1e-300), loads)
    terms = np.column_stack([np.ones(len(logs)), scaled])
    without, beside = (
        np.sum((logs - each @ np.linalg.lstsq(each, logs, rcond=None)[0]) ** 2)
        for each in (terms, np.column_stack([terms, values - values.mean(axis=0)]))
    )
    if beside <= 0:
        return False
    from scipy.special import fdtrc

    added = values.shape[1]
    return bool(fdtrc(added, freedom, max(0.0, freedom / added * (without / beside - 1))) < chance)


def _name(table: Table, column: Column) -> str:
    return column.name if sum(each.name == column.name for each in table.columns) == 1 else str(column.index + 1)


def _ignoring(source: Source, columns: list[Column]) -> str:
    return source.settings("ignore_column", [column.name for column in columns])


def as_stresses(source: Source) -> str:
    """The way to take several loads."""
    return "a [stress.NAME] table" if source.study_key else "--stress NAME:LAW[:UNIT] (in a study: [stress.NAME])"


def _second_load(table: Table, columns: list[Column], level: Array) -> InputError:
    source, first = table.source, columns[0]
    loads_at = Counter(cell for _, cell in dict.fromkeys(zip(level, first.cells, strict=True)) if cell != "")
    rows = source.setting("where", f"{_name(table, first)}={shown(loads_at.most_common(1)[0][0])}")
    held = "; ".join(f"{each.title} holds {quoted(dict.fromkeys(each.filled), 5)}" for each in columns)
    return source.error(
        f"a second load varies, and one line through all rows would be wrong: {held}. Take each load as a stress with "
        f"{as_stresses(source)}, or choose the rows of one value, as in {rows}. If it has no effect on the life, add "
        f"{source.settings('ignore_column', [_name(table, each) for each in columns])}."
    )
