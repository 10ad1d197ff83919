"""Bringing a column from the unit of its header to the unit that a flag or the study gives."""

import numpy as np

from ....models.arrays import Array
from ....models.life.laws import from_kelvin, to_kelvin
from ...errors import InputError
from ...showing.numbers import number, unit_label
from . import units
from .column_numbers import Numbers
from .headers import header
from .layout import Column
from .options import TableOptions
from .source import Source
from .units import TEMPERATURE, Unit


def converted_loads(source: Source, loads: Numbers, given: str | None, options: TableOptions) -> tuple[Array, str]:
    """In the given unit, or else in the file's own, which is returned beside them."""
    own = units.load_unit(loads.suffix) if loads.suffix else loads.column.header.load_unit
    wanted = units.load_unit(given) if given else None
    if own is None or options.ignore_header_units:
        return loads.values, wanted.label if wanted else ""
    celsius = loads.values[np.isfinite(loads.values)] - 273.15
    in_kelvin = own.kind == TEMPERATURE and own.label != "K" and np.allclose(celsius, np.round(celsius), 0, 1e-9)
    if in_kelvin and len(celsius) and not options.convert_temperatures and (wanted is None or wanted == own):
        unit = "life.load_unit" if source.study_key else "--load-unit"
        raise source.error(
            f"{loads.column.title} says {unit_label(own.label)}, but values such as {number(celsius[0] + 273.15, 6)} "
            f"look like kelvin. Give the true unit with {unit}, and add {source.setting('ignore_header_units', True)}."
        )
    if wanted is None:
        return loads.values, own.label
    if own.kind == wanted.kind == TEMPERATURE and own != wanted:
        if not options.convert_temperatures:
            remedy = f"If the header is right, add {source.setting('convert_temperatures', True)}."
            raise _contradiction(source, loads.column, own, wanted, remedy)
        source.notes.append(f"Loads were converted from {unit_label(own.label)} to {unit_label(wanted.label)}.")
        return np.round(from_kelvin(to_kelvin(loads.values, own.label), wanted.label), 9), wanted.label
    return _scaled(source, loads, own, wanted), wanted.label


def converted_lives(source: Source, lives: Numbers, given: str | None, options: TableOptions) -> tuple[Array, str]:
    own = units.life_unit(lives.suffix) if lives.suffix else lives.column.header.life_unit
    if own is None or options.ignore_header_units:
        return lives.values, given or ""
    if not given:
        return lives.values, own.label
    if lives.column.header.text.endswith(f"({' '.join(given.split())})") and units.multiple(given) == units.multiple(
        lives.column.header.text
    ):
        return lives.values, given
    wanted = units.life_unit(given)
    if not own.kind and own.size != 1 and wanted.size == 1:  # "Life (thousands)" of whatever the unit is
        own = own._replace(kind=wanted.kind)
    return _scaled(source, lives, own, wanted), given


def _scaled(source: Source, numbers: Numbers, own: Unit, wanted: Unit) -> Array:
    if header(own.label).words == header(wanted.label).words and own[1:] == wanted[1:]:
        return numbers.values
    multiplied = own.size != 1 or (not wanted.kind and wanted.size != 1)
    if own.kind != wanted.kind and ((own.kind and wanted.kind) or multiplied):
        raise _contradiction(source, numbers.column, own, wanted, "If the header is right, give that unit.")
    if own.kind != wanted.kind or (not own.kind and own.size == wanted.size):
        source.warn(f'the numbers under {numbers.column.title} were taken to be in "{unit_label(wanted.label)}".')
        return numbers.values
    if own.size == wanted.size:
        return numbers.values
    source.notes.append(
        f"{numbers.column.title} was converted to {wanted.label}: times {number(own.size / wanted.size, 6)}."
    )
    return np.array([float(f"{value:.15g}") for value in numbers.values * own.size / wanted.size])


def _contradiction(source: Source, column: Column, own: Unit, wanted: Unit, remedy: str) -> InputError:
    return source.error(
        f"{column.title} is in {unit_label(own.label)}, but the unit given is {unit_label(wanted.label)}. If the "
        f"numbers are in {unit_label(wanted.label)}, add {source.setting('ignore_header_units', True)}. {remedy}"
    )
