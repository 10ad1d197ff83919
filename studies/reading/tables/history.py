"""A load history: telling it from a spectrum, and counting it into one."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import counted, number, quantity
from . import units
from .column_numbers import Numbers, read_numbers, require
from .columns import given_columns, load_candidates, not_found, numbers_rows, the_one
from .conversion import converted_lives
from .headers import header
from .layout import Column, Table
from .loads import could_hold, load_roles, stress_columns
from .options import SpectrumOptions
from .quantities import PEAK, SWING, quantity_of
from .selection import without_notes
from .source import Cell, Source, shown
from .stresses import StressColumn
from .units import TEMPERATURE
from .unread_columns import account_for

_CLOCK = r"time|zeit|t|elapsed|timestamp|zeitstempel|uhrzeit|zeitpunkt|clock|date|datum|datetime"
_SPENT = r"at|in|spent|duration|dauer|dwell|share|total|per"
_DAY_FIRST = re.compile(r"(\d{1,2})\.(\d{1,2})\.(\d{4})")


class Spectrum(NamedTuple):
    loads: Array  # with a column for each stress
    amounts: Array
    load_units: tuple[str, ...]
    life_unit: str
    columns: dict[str, Column]


Convert = Callable[[Source, Numbers, StressColumn, SpectrumOptions, bool], tuple[Array, str]]


def history_hint(source: Source) -> str:
    return f"If the rows are readings of the load, one after another, say {source.setting('history', True)}."


def check_no_history(table: Table, loads: Array, amount: Numbers) -> None:
    """A clock rises from row to row. So may a short spectrum's amounts, but not evenly, nor while the load wanders."""
    times, head = amount.values, amount.column.header
    steps, moves = np.diff(times), np.sign(np.diff(loads))
    turns = np.count_nonzero(np.diff(moves[moves != 0]))
    clock = head.says(_CLOCK) and not head.says(_SPENT)
    if len(times) < 4 or not np.isfinite(times).all():
        return
    if amount.column.is_clock and times.max() < 24 and 4 * np.sum(steps < 0) < len(steps):
        steps = steps % 24
    if (steps < 0).any() or 2 * np.count_nonzero(steps) <= len(steps):
        return
    even = bool(np.ptp(steps) <= 0.1 * steps.mean())
    wanders = turns > 1 or len(np.unique(loads)) < len(loads)
    signs = 2 * even + (times[0] == 0) + clock + wanders + (len(times) >= 8) + (len(times) >= 20 and wanders)
    if signs >= 3 and (even or wanders or (clock and times[0] == 0)) and (even or steps.all() or len(times) >= 20):
        source = table.source
        raise source.error(
            f"{amount.column.title} rises from row to row like a clock, so this is a load history, not a spectrum. "
            f"{history_hint(source)} If each row holds the amount at its load, say {source.setting('history', False)}."
        )


def read_history(
    table: Table,
    options: SpectrumOptions,
    stresses: Sequence[StressColumn],
    wanted: list[StressColumn],
    life_unit: str | None,
    convert: Convert,
) -> Spectrum:
    """As the time at each load for a life in time, and as rainflow cycles for a life in cycles."""
    source, kind = table.source, units.life_unit(life_unit or "").kind
    if not kind:
        raise source.error(
            'a history is counted in cycles, or as the time at each load. Say which with life.life_unit = "cycles" or '
            'a unit of time such as "h".'
        )
    if options.cumulative:
        raise source.error(f"a history has no cumulative amounts. Leave out {source.setting('cumulative')}.")
    in_cycles = kind == "cycles"
    one_signal = in_cycles and len(wanted) > 1  # its swing and its peak are then the stresses
    signals = [StressColumn("load", unit=next((each.unit for each in wanted if each.is_temperature), wanted[0].unit))]
    signals = signals if one_signal else wanted
    columns = _find_columns(table, options, () if one_signal else stresses, signals[0].unit, kind)
    loaded = [column for role, column in columns.items() if role != "amount"]
    table = without_notes(table, loaded)
    columns = table.own(columns)
    readings = read_numbers(table, [column for role, column in columns.items() if role != "amount"], options.decimal)
    for each in readings:
        require(table, each, each.plain, "Write the load of each reading, or delete the row.")
    if len(table.rows) < 2:
        raise source.error("a history needs two readings or more. Add the others.")
    converted = [convert(source, *pair, options, len(signals) > 1) for pair in zip(readings, signals, strict=True)]
    loads, load_units = np.column_stack([each for each, _ in converted]), tuple(unit for _, unit in converted)
    used = [*columns.values(), *(each for each in table.columns if each.header.says(_CLOCK))]
    account_for(table, used, [each.column for each in readings], loads, None)
    if in_cycles:
        loads, amounts = _cycles(source, loads[:, 0], load_units[0], wanted, options)
        amounts = amounts / units.life_unit(life_unit or "").size
        load_units = tuple(each.unit or load_units[0] for each in wanted)
        columns.pop("amount", None)
    else:
        amounts = _holding_times(table, columns["amount"], life_unit or "", options)
    if options.total is None:
        source.warn(
            f"the history, {quantity(amounts.sum(), life_unit or '')}, was read as one whole required life. If it is "
            f"only a part of one, give the whole with {source.setting('total')}."
        )
    levels, level = np.unique(loads, axis=0, return_inverse=True)
    return Spectrum(levels, np.bincount(level.ravel(), amounts), load_units, life_unit or "", columns)


def _find_columns(
    table: Table, options: SpectrumOptions, stresses: Sequence[StressColumn], unit: str | None, kind: str
) -> dict[str, Column]:
    """By role: the loads, and as "amount" the clock, which cycles do without."""
    given = given_columns(table, options)
    given |= stress_columns(table, stresses, given, True)
    roles, free = load_roles(stresses), [each for each in table.columns if each not in given.values()]
    clocks = [each for each in free if (each.rank("life") or each.header.says(_CLOCK)) and not each.rank("load")]
    clocks = clocks or [each for each in free if each.is_clock or (each.filled and _moment(each.filled[0]))]
    load = given.get(roles[0])
    if not load:
        others = [each for each in free if each.is_numeric and each not in clocks and could_hold(each, stresses)]
        candidates = load_candidates(others, unit) or [each for each in others if not numbers_rows(each)]
        load = the_one(table, "load", "the loads", candidates)
    if not load:
        raise not_found(table, "load", "the loads")
    columns = {role: given.get(role) or load for role in roles}
    if kind == "cycles":
        return columns
    clocks = [each for each in clocks if each.is_numeric or each.is_clock] or clocks
    clock = given.get("amount") or the_one(table, "amount", "the time of each reading", clocks)
    if not clock:
        raise not_found(table, "amount", "the time of each reading")
    return columns | {"amount": clock}


def _moment(cell: Cell) -> datetime | None:
    try:
        text = _DAY_FIRST.sub(lambda day: f"{day[3]}-{day[2]:0>2}-{day[1]:0>2}", str(cell))
        text = re.sub(r"^(\d{4})/(\d\d)/", r"\1-\2-", text)
        return datetime.fromisoformat(text) if "-" in text else None
    except ValueError:
        return None


def _hours_since_start(table: Table, column: Column) -> Array:
    moments = []
    for cell, row in zip(column.cells, table.rows, strict=True):
        if (moment := _moment(cell)) is None:
            raise table.source.error(
                f'"{shown(cell)}" under {column.title} is no time. Write a number, or a date as in 2024-03-01 14:30.',
                row.number,
            )
        moments.append(moment.timestamp() if moment.tzinfo else (moment - datetime.min).total_seconds())
    return (np.array(moments) - moments[0]) / 3600


def _from_serials(table: Table, dates: Numbers) -> Numbers:
    """Excel counts the days since 1900, and loggers the seconds since 1970."""
    for lowest, highest, unit in ((3e4, 7e4, "days"), (5e8, 4e9, "s")):
        if lowest < dates.values.min() and dates.values.max() < highest:
            table.source.notes.append(f"The numbers under {dates.column.title} were read as dates, in {unit}.")
            return dates._replace(values=dates.values - dates.values[0], suffix=unit)
    raise table.source.error(
        f"{dates.column.title} holds numbers without a unit. Name it in the header, as in Time (h)."
    )


def _holding_times(table: Table, clock: Column, unit: str, options: SpectrumOptions) -> Array:
    """Each reading holds until the next, and the last one for the usual step."""
    source = table.source
    if clock.is_numeric or clock.is_clock:
        numbers = read_numbers(table, [clock], options.decimal)[0]
        require(table, numbers, numbers.plain, "Write the time of each reading.")
        dated = clock.header.says("date|datum|datetime|timestamp|zeitstempel") and not clock.header.life_unit
        if dated and clock.is_numeric and not numbers.suffix:
            numbers = _from_serials(table, numbers)
        if clock.is_clock and numbers.values.max() < 24:  # times of day start afresh at midnight
            days = np.cumsum(np.diff(numbers.values, prepend=0) < -12)
            numbers = numbers._replace(values=numbers.values + 24 * days)
    else:
        hours = _hours_since_start(table, clock)
        numbers = Numbers(clock, hours, np.zeros(len(hours), bool), np.zeros(len(hours), bool), "h")
    steps = np.diff(converted_lives(source, numbers, unit, options)[0])
    require(table, numbers, np.append(True, steps >= 0), "The times of a history must rise. Sort the rows.")
    if not steps.any():
        raise source.error(f"the time under {clock.title} stands still. Write the time of each reading.")
    usual = np.median(steps[steps > 0])
    if steps.max() > 20 * usual:
        source.warn(
            f"the reading in row {table.rows[int(steps.argmax())].number} holds for {quantity(steps.max(), unit)}, far "
            "longer than the others. If the record has a gap there, close it."
        )
    source.notes.append(f"A history of {counted(len(steps) + 1, 'reading')}: each load holds until the next one.")
    return np.append(steps, usual)


def _cycles(
    source: Source, signal: Array, unit: str, stresses: list[StressColumn], options: SpectrumOptions
) -> tuple[Array, Array]:
    import rainflow

    cycles = np.array([cycle[:3] for cycle in rainflow.extract_cycles(signal.tolist()) if cycle[0] > 0])
    if not len(cycles):
        raise source.error("the history holds no cycle: its load never turns. Give a longer record.")
    ranges, means, counts = cycles.T
    thermal = units.load_unit(unit).kind == TEMPERATURE
    halved = not thermal if options.ranges is None else options.ranges
    measures = []
    for stress in stresses:
        name = header(stress.name)
        if quantity_of(name) == PEAK or name.says(r"max\w*|peak"):
            measures.append(("peak", means + ranges / 2))
        elif name.says(r"mean|mittel\w*"):
            measures.append(("mean", means))
        elif stress.is_temperature or (
            len(stresses) > 1 and quantity_of(name) != SWING and not name.says("range|amplitude")
        ):
            raise source.error(
                f'a counted cycle has a swing, an amplitude, a peak and a mean, and the stress "{stress.name}" is none '
                "of them. Name it so, or give the life in a unit of time."
            )
        elif name.says("amplitude") or (halved and quantity_of(name) != SWING and not name.says("range")):
            measures.append(("amplitude", ranges / 2))
        else:
            measures.append(("range", ranges))
    kinds = " and its ".join(kind for kind, _ in measures)
    source.notes.append(f"Rainflow counting found {number(counts.sum(), 8)} cycles. The load of each is its {kinds}.")
    if options.ranges is None and [each.name for each in stresses] == ["load"]:
        other, setting = ("ranges", False) if halved else ("amplitudes", True)
        source.warn(
            f"each counted cycle was taken at its {kinds}. If the life curve is in {other}, say "
            f"{source.setting('ranges', setting)}."
        )
    return np.round(np.column_stack([values for _, values in measures]), 12), counts
