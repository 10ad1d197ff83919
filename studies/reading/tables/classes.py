"""A spectrum's loads in classes, such as 20-40, in one column or in two."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np

from .headers import SURE
from .layout import Column, Table
from .numerals import numeral, rough_value
from .options import SpectrumOptions
from .quantities import quantity_of
from .source import Cell, Row

_END = r"[-−+]?\d[\d.,]*?(?: ?(?!to\b|bis\b)[^\d\s.…,;\])–—~<-]+)?"
_CLASSES = (
    re.compile(rf"(?:from |von |> ?)?({_END}) ?(?:[-–—~…]|\.{{2,3}}|to|bis) ?[<≤]? ?({_END})"),
    re.compile(rf"[\[(\]]({_END}) ?[,;] ?({_END})[\])\[]"),
)
_UP_TO = re.compile(rf"(?i)(?:<=?|≤|up to|below|under|bis|unter) ?({_END})")
_FROM, _TO = r"from|von|lower|low|min\w*|unter\w+", r"to|bis|upper|high|max\w*|ober\w+"
_RANGE_WORD = r"\branges?\b"


def at_upper_ends(table: Table, options: SpectrumOptions) -> Table:
    """Each class becomes its higher end, which is the harsher one, so that the spectrum errs on the safe side."""
    for column in table.columns:
        if column.rank("life") or column.rank("count") or (column.header.text and column.header.says("date|datum|id")):
            continue
        ends = {cell: end for cell in set(column.filled) if (end := _upper_end(cell)) is not None}
        named = column.rank("load") or quantity_of(column.header)
        others = any(each.rank("load") == SURE and each.is_numeric for each in table.columns if each is not column)
        if (
            ends
            and (named or not others)
            and 2 * len(ends) >= len({cell for cell in column.filled if not numeral(cell)})
        ):
            table = _replaced(table, column, ends)
            table.source.notes.append(f"{column.title} holds classes. Each was read at its harsher, upper end.")
    return table if options.load_column else _without_lower_ends(table)


def _upper_end(cell: Cell) -> str | None:
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    if match := _UP_TO.fullmatch(cell):
        return match[1] if numeral(match[1]) else None
    for pattern in _CLASSES:
        if (match := pattern.fullmatch(cell)) and numeral(match[1]) and (last := numeral(match[2])):
            upper = max(match[2], match[1], key=rough_value)
            return upper if upper == match[2] or (numeral(upper) or last).unit else f"{upper} {last.unit}".strip()
    return None


def _replaced(table: Table, column: Column, ends: dict[Cell, str]) -> Table:
    rows = [
        Row(row.number, [ends.get(cell, cell) if at == column.index else cell for at, cell in enumerate(row.cells)])
        for row in table.rows
    ]
    head = column.header
    if head.is_temperature:  # "Temperature range" then names the classes, not the ranges of cycles
        head = replace(head, words=re.sub(_RANGE_WORD, "", head.words).strip())
    if not (head.roles or quantity_of(head)):
        head = replace(head, roles={"load": SURE})
    columns = [replace(each, header=head) if each.index == column.index else each for each in table.columns]
    return replace(table, columns=columns).with_rows(rows)


def _without_lower_ends(table: Table) -> Table:
    """Two columns are the ends of classes if no two of those overlap, as the extremes of cycles would."""
    numeric = [each for each in table.columns if each.is_numeric and not each.rank("life") and not each.rank("count")]
    for first, second in permutations([each for each in numeric if each.header.says(f"{_FROM}|{_TO}")], 2):
        if not (first.header.says(_FROM) and second.header.says(_TO)):
            continue
        ends = np.column_stack([first.rough(), second.rough()])
        lower, upper = np.unique(ends[np.isfinite(ends).all(axis=1)], axis=0).T
        if len(lower) > 1 and (lower < upper).all() and (upper[:-1] <= lower[1:]).all():
            loads = [each for each in numeric if each.rank("load") == SURE and each not in (first, second)]
            if loads and not (second.rank("load") or quantity_of(second.header)):
                continue
            head = replace(
                second.header, roles={"load": SURE}, load_unit=second.header.load_unit or first.header.load_unit
            )
            table.source.notes.append(
                f"{first.title} and {second.title} hold classes. Each was read at its harsher, upper end."
            )
            columns = [
                replace(each, header=head) if each is second else each for each in table.columns if each is not first
            ]
            return replace(table, columns=columns)
    return table
