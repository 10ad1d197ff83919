"""A load spectrum from a user's table."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import counted, number, quantity
from .columns import given_columns, in_life_unit, load_candidates, not_found, the_one
from .conversion import converted_lives, converted_loads
from .headers import POSSIBLE, SURE, words_of
from .layout import Column, Table, open_table, without_notes
from .options import SpectrumOptions
from .source import Source, rows_named
from .values import Numbers, read_numbers, require

_DEFAULTS = SpectrumOptions()
_CUMULATIVE = r"cum|cumul\w*|accumul\w*|kum|kumul\w*|\w*summen\w+|aufsumm\w+|exceed\w*|\w*uberschreitung\w*"
_RELATIVE = r"rel|relativ\w*|normali[sz]ed|normiert\w*|bezogen\w*|ratio|fraction|percent\w*|of (?:peak|max\w*)"
_RANGES = r"ranges?|\w*schwingbreite\w*|doppelamplitude|double amplitude|peak to peak|delta|spanne"
_RATE = (
    r"(?i)(?:\bper |\bpro |\bje |[a-z] ?/ ?)(?:a|y|yr|year|jahr|month|monat|week|woche|d|day|tag|block|[\d,. ]*km)\b"
)


@dataclass(frozen=True, eq=False)
class SpectrumTable:
    """The amount at each load alone, in the order of the file. Loads without any amount are left out."""

    loads: Array
    amounts: Array
    description: list[str]
    warnings: list[str]


def read_spectrum(
    path: str | Path,
    options: SpectrumOptions = _DEFAULTS,
    *,
    load_unit: str | None = None,
    life_unit: str | None = None,
    study_key: str | None = None,
) -> SpectrumTable:
    """In the given units, or else in the file's own. Messages name keys under `study_key`, or else flags."""
    table = open_table(Source(Path(path), study_key), options, "a spectrum", _holds_spectrum)
    source = table.source
    wanted = _find_columns(table, options, load_unit, life_unit)
    table = without_notes(table, wanted)
    table = _without_gaps(table, wanted)
    columns = [next(each for each in table.columns if each.index == old.index) for old in wanted]
    load, amount = read_numbers(table, columns, options.decimal)
    if (
        len(load.values) > 2
        and np.isnan(load.values[-1])
        and np.isclose(amount.values[:-1].sum(), amount.values[-1], 1e-3)
    ):
        source.notes.append(f"Left out as a total: row {table.rows[-1].number}.")
        load, amount = (each._replace(values=each.values[:-1], exceeded=each.exceeded[:-1]) for each in (load, amount))
    require(table, load, np.isfinite(load.values) & ~load.exceeded, "Write one load in each row.")
    valid = np.isfinite(amount.values) & (amount.values >= 0) & ~amount.exceeded
    require(table, amount, valid, "Write an amount of 0 or more in each row.")

    loads, load_unit = _loads(source, load, load_unit, options)
    amounts, life_unit = _amounts(table, loads, amount, life_unit, options)
    loads, amounts = loads[amounts > 0], amounts[amounts > 0]
    description = [
        f"Read {counted(len(loads), 'load level')} from {source.place}: {number(loads.min(), 6)} to "
        f"{quantity(loads.max(), load_unit)}, with {quantity(amounts.sum(), life_unit)} in all.",
        f"Columns: load from {load.column.title} and amount from {amount.column.title}.",
        *source.notes,
    ]
    return SpectrumTable(loads, amounts, description, source.warnings)


def _amount_rank(column: Column) -> int:
    """Cycles or hours outrank their shares."""
    rank = max(
        column.rank("life"), column.rank("count"), SURE * column.header.says(_CUMULATIVE) * (not column.header.roles)
    )
    return 0 if not column.is_numeric else POSSIBLE + rank if rank else POSSIBLE * bool(column.rank("share"))


def _holds_spectrum(table: Table) -> int:
    """A sheet with a status column holds results."""
    fits = any(each.rank("load") and each.is_numeric for each in table.columns) and any(
        map(_amount_rank, table.columns)
    )
    return int(fits and not any(column.rank("status") for column in table.columns))


def _find_columns(table: Table, options: SpectrumOptions, load_unit: str | None, life_unit: str | None) -> list[Column]:
    given = given_columns(table, options)
    load, amount = given.get("load"), given.get("amount")
    free = [column for column in table.columns if column not in (load, amount)]
    load = load or the_one(table, "load", "the loads", load_candidates(free, load_unit))
    if not amount:
        found = [column for column in free if column is not load and _amount_rank(column)]
        found = [each for each in found if each.header.says(_CUMULATIVE) == bool(options.cumulative)] or found
        found = in_life_unit(found, life_unit)
        found = [column for column in found if _amount_rank(column) == max(map(_amount_rank, found))]
        amount = the_one(table, "amount", "the amount at each load", found)
    left = [each for each in free if each not in (load, amount) and each.is_numeric]
    if len(left) == 1 and not left[0].header.roles and not (left[0].header.text and left[0].header.is_label):
        load, amount = (load, amount or left[0]) if load else (amount and left[0], amount)
    if not load:
        raise not_found(table, "load", "the loads")
    if not amount:
        raise not_found(table, "amount", "the amount at each load")
    return [load, amount]


def _without_gaps(table: Table, columns: list[Column]) -> Table:
    gaps = [row.number for row in table.rows if all(row.at(column.index) == "" for column in columns)]
    if len(gaps) == len(table.rows):
        raise table.source.error("holds no loads. Write a load and its amount in each row.")
    if gaps:
        table.source.notes.append(f"Left out, with neither a load nor an amount: {rows_named(gaps)}.")
    return table.without(set(gaps)) if gaps else table


def _loads(source: Source, load: Numbers, unit: str | None, options: SpectrumOptions) -> tuple[Array, str]:
    head, title = load.column.header, load.column.title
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
        absolute = head.load_unit and head.load_unit.kind and not percent
        relative = percent or head.says(_RELATIVE) or re.search(r"(?i)/ ?\w{0,6}[ _,]?max", head.text)
        if relative and not absolute and "%" not in (unit or "") and not options.ignore_header_units:
            raise source.error(
                f"{title} holds shares of a peak load. Give that load with {source.setting('peak_load')}."
            )
        loads, unit = converted_loads(source, load, unit, options)
    if options.ranges is None and (head.says(_RANGES) or "Δ" in head.text):
        raise source.error(
            f"{title} holds ranges. If the life curve is in amplitudes, halve them with "
            f"{source.setting('ranges', True)}. If it is in ranges too, say {source.setting('ranges', False)}."
        )
    if options.ranges:
        source.notes.append("The loads are ranges, and were halved to amplitudes.")
    return loads / 2 if options.ranges else loads, unit or ""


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
    if options.cumulative or (options.cumulative is None and head.says(_CUMULATIVE)):
        amounts = _per_level(table, loads, amounts, amount)
        source.notes.append("The amounts are cumulative: each level holds the difference from its neighbour.")
    elif options.cumulative is None:
        _check_not_cumulative(table, loads, amounts)
    if not amounts.any():
        raise source.error(f"every amount under {amount.column.title} is 0. Write what one required life holds.")
    if options.total is not None:
        source.notes.append(f"The amounts, which sum to {number(amounts.sum(), 6)}, were scaled to the total.")
        amounts = amounts * (options.total / amounts.sum())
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
