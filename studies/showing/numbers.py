"""Numbers as engineers write them."""

import math
from collections.abc import Iterable

_DEGREES = {"C": "°C", "F": "°F"}


def number(value: float, digits: int = 4) -> str:
    """That many significant digits, or all whole ones, with thousands separated: 95, 0.086, 100,000."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    if not 1e-5 <= abs(value) < 1e13:
        return f"{value:.{digits}g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def rounded(value: float, digits: int = 3) -> float:
    """To that many significant digits."""
    return float(f"{value:.{digits}g}")


def percent(share: float, decimals: int = 1) -> str:
    """A chance. Rounding never makes it a certainty."""
    text = f"{100 * share:.{decimals}f}"
    return f"over {100 - 10.0**-decimals:.{decimals}f} %" if float(text) >= 100 else f"{text} %"


def stated_percent(share: float) -> str:
    """A share that the user gave, with all its digits: 90 %, 99.95 %."""
    return f"{number(100 * share, 8)} %"


def money(amount: float, currency: str) -> str:
    if 1e6 <= abs(amount) < 1e13:
        return f"{currency} {number(amount / 1e6)} million".strip()
    return f"{currency} {number(amount, 3)}".strip()


def duration(hours: float) -> str:
    if hours >= 72:
        long = f"{number(rounded(hours / 8766, 2))} years" if hours >= 2 * 8766 else f"{number(hours / 24, 2)} days"
        return f"{number(hours, 3)} h ({long})"
    return f"{number(hours, 3)} h"


def unit_label(unit: str) -> str:
    return _DEGREES.get(unit, unit)


def quantity(value: float, unit: str, digits: int = 6) -> str:
    return f"{number(value, digits)} {unit_label(unit)}".strip()


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def capital(text: str) -> str:
    """`str.capitalize` would turn MPa into mpa."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Iterable[str], last: str = "and") -> str:
    """Such as: a, b and c."""
    *first, final = list(words) or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def rough_percent(share: float) -> str:
    """A simulated chance, to the point that planning values warrant: 81 %, 2.5 %, over 99 %."""
    if share < 0.01:
        return f"{number(rounded(100 * share, 1))} %" if share >= 0.0001 else "0 %"
    return f"{number(100 * share, 2)} %" if share < 0.05 else percent(share, 0)


def rough_money(amount: float, currency: str) -> str:
    return money(rounded(amount), currency)


def rough_quantity(value: float, unit: str) -> str:
    if 1e7 <= abs(value) < 1e13:
        size, name = (1e9, "billion") if abs(rounded(value)) >= 1e9 else (1e6, "million")
        return f"{number(rounded(value) / size)} {name} {unit_label(unit)}".strip()
    return quantity(rounded(value), unit)


def rough_duration(hours: float) -> str:
    """In one unit: 14 h, 3.5 days, 6 days, 125 days, 2.5 years."""
    if hours < 47.5:
        return f"{number(rounded(hours, 2))} h"
    if hours < 2 * 8766:
        return f"{number(round(hours / 12) / 2 if hours < 120 else round(hours / 24))} days"
    return f"{number(rounded(hours / 8766, 2))} years"


def in_cases(share: float) -> str:
    """Such as "9 of 10 cases", which no reader takes for the reliability or the confidence."""
    cases = next((cases for cases in (10, 20, 100, 1000) if abs(share * cases - round(share * cases)) < 1e-6), 1000)
    return f"{math.floor(share * cases + 1e-6):,} of {cases:,} cases"


def rounded_up(value: float, digits: int = 5) -> float:
    """A figure that must be reached is never printed lower than it is."""
    if value == 0:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
    return math.ceil(value / step - 1e-7) * step
