"""A load spectrum from a user's table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import counted, number, quantity
from .classes import at_upper_ends
from .column_numbers import Numbers, read_numbers, require
from .columns import given_columns, in_life_unit, load_candidates, not_found, the_one
from .conversion import converted_lives
from .description import columns_line, load_span
from .headers import POSSIBLE, SURE, header, words_of
from .history import Spectrum, check_no_history, history_hint, read_history
from .layout import Column, Table, open_table
from .loads import could_hold, load_roles, stress_columns, stress_loads
from .options import SpectrumOptions
from .quantities import HUMIDITY, SWING, quantity_of
from .selection import selected, without_notes
from .source import Source, rows_named
from .stresses import StressColumn
from .unread_columns import account_for

_DEFAULTS = SpectrumOptions()
_CUMULATIVE = r"cum|cumul\w*|accumul\w*|kum|kumul\w*|\w*summen\w+|aufsumm\w+|exceed\w*|\w*uberschreitung\w*"
_RELATIVE = r"rel|relativ\w*|normali[sz]ed|normiert\w*|bezogen\w*|ratio|fraction|percent\w*|of (?:peak|max\w*)"
_RANGES = r"ranges?|\w*schwingbreite\w*|doppelamplitude|double amplitude|peak to peak|delta|spanne"
_OF_ONE_CYCLE = r"cycle (?:hours|time|duration|length)|per cycle|dwell|zyklusdauer"
_RATE = (
    r"(?i)(?:\bper |\bpro |\bje |[a-z] ?/ ?)(?:a|y|yr|year|jahr|month|monat|week|woche|d|day|tag|block|[\d,. ]*km)\b"
)


@dataclass(frozen=True, eq=False)
class SpectrumTable:
    """The amount at each load alone, in the order of the file. Loads without any amount are left out."""

    loads: Array  # with a column for each stress, if there are several
    amounts: Array
    load_units: tuple[str, ...]
    description: list[str]
    warnings: list[str]


def read_spectrum(
    path: str | Path,
    options: SpectrumOptions = _DEFAULTS,
    *,
    load_unit: str | None = None,
    life_unit: str | None = None,
    study_key: str | None = None,
    stresses: Sequence[StressColumn] = (),
) -> SpectrumTable:
    """In the given units, or else in the file's own. Messages name keys under `study_key`, or else flags.

    `stresses` take the place of `load_unit`.
    """
    table = selected(open_table(Source(Path(path), study_key), options, "a spectrum", _holds_spectrum), options)
    source, wanted = table.source, list(stresses) or [StressColumn("load", unit=load_unit)]
    if len(wanted) > 1 and (options.peak_load is not None or (options.ranges and not options.history)):
        setting = source.setting("ranges" if options.peak_load is None else "peak_load")
        raise source.error(f"{setting} is for one stress. Leave it out, and write the loads themselves in the table.")
    if options.history:
        found = read_history(table, options, stresses, wanted, life_unit, _loads)
    else:
        found = _read_levels(at_upper_ends(table, options), options, stresses, wanted, life_unit)
    loads, amounts = found.loads[found.amounts > 0], found.amounts[found.amounts > 0]
    if options.total is not None:
        source.notes.append(f"The amounts, which sum to {number(amounts.sum(), 6)}, were scaled to the total.")
        amounts = amounts * (options.total / amounts.sum())
    span = load_span(loads, [stress.name for stress in wanted], found.load_units)
    description = [
        f"Read {counted(len(loads), 'load level')} from {source.place}: {span}, with "
        f"{quantity(amounts.sum(), found.life_unit)} in all.",
        columns_line(found.columns, {}),
        *source.notes,
    ]
    return SpectrumTable(
        loads if len(wanted) > 1 else loads[:, 0], amounts, found.load_units, description, source.warnings
    )


def _read_levels(
    table: Table,
    options: SpectrumOptions,
    stresses: Sequence[StressColumn],
    wanted: list[StressColumn],
    life_unit: str | None,
) -> Spectrum:
    source = table.source
    columns = _find_columns(table, options, stresses, wanted[0].unit, life_unit)
    source.read[:] = [columns_line(columns, {})]
    table = _without_gaps(without_notes(table, list(columns.values())), list(columns.values()))
    *loads, amount = read_numbers(table, list(table.own(columns).values()), options.decimal)
    if (
        len(table.rows) > 2
        and np.isnan(loads[0].values[-1])
        and np.isclose(amount.values[:-1].sum(), amount.values[-1], 1e-3)
    ):
        source.notes.append(f"Left out as a total: row {table.rows[-1].number}.")
        table = table.without(table.rows[-1:])
        *loads, amount = read_numbers(table, list(table.own(columns).values()), options.decimal)
    for load in loads:
        require(table, load, load.plain, "Write one load in each row. For a class, write both its ends, as in 80-100.")
    if options.history is None and not options.cumulative and not amount.column.header.says(_CUMULATIVE):
        check_no_history(table, loads[0].values, amount)
    require(table, amount, amount.plain & (amount.values >= 0), "Write an amount of 0 or more in each row.")
    converted = [_loads(source, *pair, options, len(loads) > 1) for pair in zip(loads, wanted, strict=True)]
    values = np.column_stack([each for each, _ in converted])
    if len(loads) == 1:
        values = _amplitudes(source, loads[0].column, wanted[0], values, options)
    amounts, life_unit = _amounts(table, values, amount, life_unit, options)
    columns = table.own(columns)
    account_for(table, list(columns.values()), [each.column for each in loads], values, None)
    return Spectrum(values, amounts, tuple(unit for _, unit in converted), life_unit, columns)


def _amount_rank(column: Column) -> int:
    """Cycles or hours outrank their shares."""
    rank = max(
        column.rank("life"), column.rank("count"), SURE * column.header.says(_CUMULATIVE) * (not column.header.roles)
    )
    return 0 if not column.is_numeric else POSSIBLE + rank if rank else POSSIBLE * bool(column.rank("share"))


def _holds_spectrum(table: Table) -> int:
    """A sheet with a status column holds results."""
    loaded = any((each.rank("load") or quantity_of(each.header)) and each.filled for each in table.columns)
    fits = loaded and any(map(_amount_rank, table.columns))
    return int(fits and not any(column.rank("status") for column in table.columns))


def _find_columns(
    table: Table,
    options: SpectrumOptions,
    stresses: Sequence[StressColumn],
    load_unit: str | None,
    life_unit: str | None,
) -> dict[str, Column]:
    """By role: the loads, and last the amount."""
    given = given_columns(table, options)
    given |= stress_columns(table, stresses, given, True)
    roles = load_roles(stresses)
    load, amount = given.get(roles[0]), given.get("amount")
    free = [column for column in table.columns if column not in given.values()]
    fitting = [column for column in free if could_hold(column, stresses)]
    load = load or the_one(table, "load", "the loads", load_candidates(fitting, load_unit))
    if not amount:
        found = [column for column in free if column is not load and _amount_rank(column)]
        found = [each for each in found if each.header.says(_CUMULATIVE) == bool(options.cumulative)] or found
        found = [each for each in found if not each.header.says(_OF_ONE_CYCLE)] or found
        found = in_life_unit(found, life_unit)
        found = [column for column in found if _amount_rank(column) == max(map(_amount_rank, found))]
        amount = the_one(table, "amount", "the amount at each load", found)
    left = [each for each in free if each not in (load, amount) and each.is_numeric]
    if len(left) == 1 and not left[0].header.roles and not (left[0].header.text and left[0].header.is_label):
        load, amount = (load, amount or left[0]) if load else (amount and left[0], amount)
    if not load:
        raise not_found(table, "load", "the loads")
    if not amount:
        raise not_found(table, "amount", "the amount at each load", f" {history_hint(table.source)}")
    return {role: given.get(role) or load for role in roles} | {"amount": amount}


def _without_gaps(table: Table, columns: list[Column]) -> Table:
    gaps = [row.number for row in table.rows if all(row.at(column.index) == "" for column in columns)]
    if len(gaps) == len(table.rows):
        raise table.source.error("holds no loads. Write a load and its amount in each row.")
    if gaps:
        table.source.notes.append(f"Left out, with neither a load nor an amount: {rows_named(gaps)}.")
    return table.without([row for row in table.rows if row.number in gaps]) if gaps else table


def _loads(
    source: Source, load: Numbers, stress: StressColumn, options: SpectrumOptions, several: bool
) -> tuple[Array, str]:
    head, title, unit = load.column.header, load.column.title, stress.unit
    percent = "%" in head.text or load.suffix == "%" or head.says(r"percent\w*|prozent")
    if options.peak_load is not None:
        loads = load.values / (100 if percent else 1)
        if loads.max() > 2 or (
            head.load_unit and head.load_unit.kind and not percent and not options.ignore_header_units
        ):
            raise source.error(
                f"{title} does not hold shares of a peak load: it reaches {number(load.values.max())}. Leave out "
                f"{source.setting('peak_load')}, or write shares such as 0.5 or 50 %."
            )
        if loads.max() > 1:
            source.warn(f"{title} reaches {number(loads.max())} times the peak load.")
        loads = loads * options.peak_load
        source.notes.append(f"The loads are shares of {quantity(options.peak_load, unit or '')}.")
    else:
        absolute = several or quantity_of(head) == HUMIDITY or (head.load_unit and head.load_unit.kind and not percent)
        relative = percent or head.says(_RELATIVE) or re.search(r"(?i)/ ?\w{0,6}[ _,]?max", head.text)
        if relative and not absolute and "%" not in (unit or "") and not options.ignore_header_units:
            raise source.error(
                f"{title} holds shares of a peak load. Give that load with {source.setting('peak_load')}."
            )
        loads, unit = stress_loads(source, load, stress, options, several)
    return loads, unit or ""


def _amplitudes(source: Source, column: Column, stress: StressColumn, loads: Array, options: SpectrumOptions) -> Array:
    head, title = column.header, column.title
    is_range = head.says(_RANGES) or "Δ" in head.text
    if options.ranges is None and is_range and quantity_of(header(stress.name)) != SWING:
        raise source.error(
            f"{title} holds ranges. If the life curve is in amplitudes, halve them with "
            f"{source.setting('ranges', True)}. If it is in ranges too, say {source.setting('ranges', False)}."
        )
    if options.ranges:
        source.notes.append("The loads are ranges, and were halved to amplitudes.")
    return loads / 2 if options.ranges else loads


def _amounts(
    table: Table, loads: Array, amount: Numbers, unit: str | None, options: SpectrumOptions
) -> tuple[Array, str]:
    source, head = table.source, amount.column.header
    shares = amount.column.rank("share") or amount.suffix == "%" or head.says(r"rel|relativ\w*")
    if options.total is not None:
        amounts = amount.values
    elif (shares or re.search(_RATE, head.text)) and not options.ignore_header_units:
        raise source.error(
            f"{amount.column.title} holds shares or rates, not what one required life holds. Give the whole life with "
            f"{source.setting('total')}."
        )
    else:
        amounts, unit = converted_lives(source, amount, unit, options)
        if re.search(_RATE, head.words) and not options.ignore_header_units:
            source.warn(
                f"{amount.column.title} was read as all that one required life holds. If the life is longer, give it "
                f"with {source.setting('total')}."
            )
    if options.cumulative or (options.cumulative is None and head.says(_CUMULATIVE)):
        amounts = _per_level(table, loads[:, 0], amounts, amount)
        source.notes.append("The amounts are cumulative: each level holds the difference from its neighbour.")
    elif options.cumulative is None and loads.shape[1] == 1:
        _check_not_cumulative(table, loads[:, 0], amounts)
    if not amounts.any():
        raise source.error(f"every amount under {amount.column.title} is 0. Write what one required life holds.")
    return amounts, unit or ""


def _per_level(table: Table, loads: Array, sums: Array, amount: Numbers) -> Array:
    """The sum runs down from the highest load, as is the custom, or else up from the lowest, or down the rows."""
    orders = (np.lexsort((sums, -loads)), np.lexsort((sums, loads)), np.arange(len(sums)))
    amounts = np.empty(len(sums))
    for order in orders:
        amounts[order] = np.diff(sums[order], prepend=0)
        if (amounts >= 0).all():
            return amounts
    amounts[orders[0]] = np.diff(sums[orders[0]], prepend=0)
    setting = table.source.setting("cumulative", False)
    remedy = f"A cumulative amount cannot be less than at a higher load. Correct it, or say {setting}."
    require(table, amount, amounts >= 0, remedy)
    return amounts


def _check_not_cumulative(table: Table, loads: Array, amounts: Array) -> None:
    """Amounts that fall with the load are usual either way. A title, or steps that repeat exactly, give a sum away."""
    source, falling = table.source, amounts[np.argsort(loads)]
    steps = np.diff(falling[falling > 0])
    if not len(steps) or (steps > 0).any() or not steps.any():
        return
    either = f"{source.setting('cumulative', True)} or {source.setting('cumulative', False)}"
    if re.search(rf"\b(?:{_CUMULATIVE})\b", words_of(table.titles)):
        raise source.error(f"the title speaks of cumulative amounts, and the header does not. Say {either}.")
    if len(steps) > 4 and not steps.all():
        source.warn(
            f"the amounts were read per level, but never rise with the load, like cumulative ones. Say {either}."
        )
