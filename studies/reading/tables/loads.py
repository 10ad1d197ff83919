"""The column of each stress, and its loads in the unit that is wanted."""

import re
from collections.abc import Sequence

import numpy as np

from ....models.arrays import Array
from ...errors import InputError
from . import units
from .column_numbers import Numbers
from .columns import inventory, named_column
from .conversion import converted_loads
from .headers import header, words_of
from .layout import Column, Table
from .options import TableOptions
from .quantities import HUMIDITY, PEAK, SWING, may_be, quantity_of
from .source import Source, listed
from .stresses import StressColumn
from .units import TEMPERATURE

_SIDE_READING = r"min\w*|t\w?min|mean|room|raum\w+|planned|target|soll\w*|limit|tolerance"
_WARMEST_CELSIUS = 200  # no test runs below this in kelvin, and few above it in °C


def load_roles(stresses: Sequence[StressColumn]) -> list[str]:
    return [f"stress.{stress.name}" for stress in stresses] if len(stresses) > 1 else ["load"]


def stress_columns(
    table: Table, stresses: Sequence[StressColumn], given: dict[str, Column | None], needed: bool
) -> dict[str, Column | None]:
    """By role. A single stress that its name does not find is left to the search for any load."""
    source, roles = table.source, load_roles(stresses)
    if not stresses or "load" in given:
        if len(stresses) > 1 and given["load"]:
            raise source.error(f"{source.setting('load_column')} is for one stress. Leave it out.")
        return {}
    pairs = list(zip(roles, stresses, strict=True))
    found = {role: named_column(table, "load_column", each.column) for role, each in pairs if each.column}
    for find in (_by_header, _by_meaning):
        for role, stress in pairs:
            free = [each for each in table.columns if each not in (*given.values(), *found.values())]
            candidates = [] if role in found else find(stress, free)
            if len(candidates) > 1:
                cause = f"{listed(each.title for each in candidates)} could each hold"
                raise _unsettled(table, stress, cause, candidates[0].name)
            if candidates:
                found[role] = candidates[0]
    if len(stresses) > 1 and (needed or found):
        for role, stress in pairs:
            if not found.get(role):
                raise _unsettled(table, stress, "no header names", "HEADER")
        if len(set(found.values())) < len(found):
            raise source.error("two stresses name the same column. Give each its own.")
    return found


def could_hold(column: Column, stresses: Sequence[StressColumn]) -> bool:
    """Whether nothing in its header speaks against its being the one stress."""
    wanted, own = _quantity(stresses[0]) if stresses else "", quantity_of(column.header)
    return not (wanted and own) or own == wanted or {own, wanted} == {PEAK, TEMPERATURE}


def _quantity(stress: StressColumn) -> str:
    named = quantity_of(header(stress.name))
    return named if named == PEAK or not stress.is_temperature else TEMPERATURE


def _by_header(stress: StressColumn, free: list[Column]) -> list[Column]:
    def spelled(text: str) -> str:
        return words_of(text) if text.isascii() else text.strip().casefold()

    names = {column: (column.header.text, re.split(r"[(\[]", column.header.text)[0]) for column in free}
    return [column for column in free if spelled(stress.name) in map(spelled, names[column])]


def _by_meaning(stress: StressColumn, free: list[Column]) -> list[Column]:
    wanted, name = _quantity(stress), words_of(stress.name)
    free = [column for column in free if column.is_numeric]
    kind = units.load_unit(stress.unit).kind if stress.unit else ""
    alike = [each for each in free if wanted and quantity_of(each.header) == wanted]
    worded = [each for each in free if name and each.header.says(re.escape(name)) and not each.rank("life")]
    found = (
        [each for each in worded if each in alike]
        or alike
        or worded
        or [each for each in free if may_be(each.header, wanted)]
        or [each for each in free if stress.is_temperature and quantity_of(each.header) in (PEAK, TEMPERATURE)]
        or [each for each in free if not wanted and kind and quantity_of(each.header) == kind]
    )
    found = [each for each in found if not each.header.says(_SIDE_READING)] or found
    return [each for each in found if each.varies] or found


def _unsettled(table: Table, stress: StressColumn, cause: str, example: str) -> InputError:
    key = f'stress.{stress.name}.column = "{example}"'
    remedy = key if table.source.study_key else f'--stress "{example}:LAW", or in a study with {key}'
    return table.source.error(f'{cause} the stress "{stress.name}". {inventory(table)} Name its column with {remedy}.')


def stress_loads(
    source: Source, loads: Numbers, stress: StressColumn, options: TableOptions, several: bool
) -> tuple[Array, str]:
    """In the stress's unit, or else in the file's own, which is returned beside them."""
    own = units.load_unit(loads.suffix) if loads.suffix else loads.column.header.load_unit
    wanted = units.load_unit(stress.unit) if stress.unit else None
    if own and wanted and own.kind == wanted.kind == TEMPERATURE and not options.ignore_header_units:
        if not stress.is_temperature and SWING in (_quantity(stress), quantity_of(loads.column.header)):
            degree = {"F": 5 / 9}  # a difference has no offset
            return loads.values * degree.get(own.label, 1) / degree.get(wanted.label, 1), wanted.label
        borne_out = own.label != "F" and ((loads.values > _WARMEST_CELSIUS) == (own.label == "K")).all()
        if several and borne_out and own != wanted:
            options = options.model_copy(update={"convert_temperatures": True})
    values, unit = converted_loads(source, loads, stress.unit, options)
    if HUMIDITY in (_quantity(stress), quantity_of(loads.column.header)):
        _check_humidity(source, loads.column, values, unit)
    return values, unit


def _check_humidity(source: Source, column: Column, values: Array, unit: str) -> None:
    in_percent = "%" in unit or header(unit).says(r"percent|prozent|pct")
    if in_percent and np.nanmax(values) <= 1:
        source.warn(
            f"the humidity under {column.title} looks like a fraction, but its unit is per cent. Write 85 for 85 %."
        )
    elif np.nanmax(values) > 1 and (unit in ("1", "-") or header(unit).says("fraction|share|ratio|anteil")):
        source.warn(
            f"the humidity under {column.title} looks like per cent, but its unit is a fraction. Write 0.85 for 85 %."
        )
