"""Numbers as engineers write them."""

import math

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


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
