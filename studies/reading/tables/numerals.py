"""Numbers as people write them: 1234.5, 1.234,5, 1 234, 2e6, 2·10^6, 200 MPa, >5000, 14:30."""

import math
import re
import unicodedata
from typing import NamedTuple

from .source import Cell, Percent
from .units import is_unit

_MISSING = frozenset(("", ".", "*", "-", "--", "–", "—", "na", "n/a", "n.a.", "nan", "null", "none", "k.a."))
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "})
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NUMERAL = re.compile(
    r"'?(?P<before>[<>]=?|[≤≥])? *(?P<sign>[+-]?)(?P<digits>[.,]?[0-9](?:[0-9.,']| (?=[0-9]{3}))*)"
    r"(?:(?:[eE]| ?[x×*·] ?10\^)(?P<exponent>[+-]?[0-9]{1,3}))? *(?P<after>\+?) *(?P<unit>.*)"
)
_CLOCK = re.compile(r"(?P<before>[<>≤≥]?) *(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? *(?:h|hrs?)?(?P<after>\+?)")
_DIGITS = {
    decimal: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{group} '])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{decimal}][0-9]+)?")
    for decimal, group in ((".", ","), (",", "."))
}


class Numeral(NamedTuple):
    """What a cell means under a decimal point and under a decimal comma; None where it cannot be read so."""

    point: float | None
    comma: float | None
    unit: str = ""
    exceeded: bool = False  # written as >5000 or 5000+
    below: bool = False  # written as <100
    clock: bool = False  # written as 14:30, and read as hours

    def under(self, decimal: str) -> float | None:
        return self.point if decimal == "." else self.comma

    @property
    def proves(self) -> str | None:
        """The only decimal mark under which it is a number."""
        return "," if self.point is None else "." if self.comma is None else None


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _MISSING


def numeral(cell: Cell) -> Numeral | None:
    if not isinstance(cell, str):
        return Numeral(float(cell), float(cell), "%" if isinstance(cell, Percent) else "")
    if len(cell) > 60:
        return None
    if ":" in cell:
        return _duration(cell)
    if cell.isascii():
        whole, mark, fraction = cell.partition("." if "." in cell else ",")
        if whole.isdigit() and not mark:
            return Numeral(float(cell), float(cell))
        if whole.isdigit() and fraction.isdigit() and len(fraction) != 3:  # the usual case, kept fast for long tables
            value = float(f"{whole}.{fraction}")
            return Numeral(value, None) if mark == "." else Numeral(None, value)
    else:
        cell = re.sub(r"(?<=10)[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(_RAISED), cell.translate(_SIGNS))
        cell = unicodedata.normalize("NFKC", cell)
    match = _NUMERAL.fullmatch(re.sub(r"^([>≥= ]*)10\^", r"\g<1>1e", cell) if "^" in cell else cell)
    if match is None or (match["unit"] and not is_unit(match["unit"])):
        return None
    point, comma = (_value(match, decimal) for decimal in ".,")
    if point is None and comma is None:
        return None
    return Numeral(point, comma, match["unit"], *_bounds(match))


def _bounds(match: re.Match[str]) -> tuple[bool, bool]:
    sign = (match["before"] or " ")[0]
    return sign in ">≥" or bool(match["after"]), sign in "<≤"


def _duration(cell: str) -> Numeral | None:
    match = _CLOCK.fullmatch(cell)
    if match is None:
        return None
    hours = (3600 * int(match[2]) + 60 * int(match[3]) + float((match[4] or "0").replace(",", "."))) / 3600
    return Numeral(hours, hours, "h", *_bounds(match), clock=True)


def rough_value(cell: Cell, decimal: str = ".") -> float:
    """For judging what a column is, never for a result. NaN if it is no number."""
    found = numeral(cell)
    value = found.under(found.proves or decimal) if found else None
    return math.nan if value is None else value


def _value(match: re.Match[str], decimal: str) -> float | None:
    digits = match["digits"]
    if decimal == "." and digits.endswith(".") and digits[:-1].isdigit():  # as Fortran and NumPy write 200.
        digits = digits[:-1]
    if not _DIGITS[decimal].fullmatch(digits):
        return None
    whole, _, fraction = digits.partition(decimal)
    if not whole.isdigit() and whole:
        if match["exponent"]:  # nobody groups the digits of a mantissa
            return None
        whole = re.sub(r"\D", "", whole)
    value = float(f"{match['sign']}{whole or 0}.{fraction}e{match['exponent'] or 0}")
    return value if math.isfinite(value) else None
