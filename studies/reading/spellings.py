"""The ordinary ways of writing laws, distributions, units and shares."""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...models.life.laws import Law

LOG_DISTRIBUTIONS = {"weibull": (), "lognormal": ("log_normal",), "exponential": (), "loglogistic": ("log_logistic",)}
ALL_DISTRIBUTIONS = LOG_DISTRIBUTIONS | {"normal": (), "logistic": (), "smallest_extreme_value": ("sev",)}

_TEMPERATURES = {"C": ("c", "celsius", "centigrade"), "K": ("k", "kelvin"), "F": ("f", "fahrenheit")}
_HOURS = {
    1 / 3600: ("s", "sec", "secs", "second", "seconds", "sekunde", "sekunden"),
    1 / 60: ("min", "mins", "minute", "minutes", "minuten"),
    1.0: ("h", "hr", "hrs", "hour", "hours", "std", "stunde", "stunden", "operating_hours", "betriebsstunden"),
    24.0: ("d", "day", "days", "tag", "tage"),
    168.0: ("wk", "week", "weeks", "woche", "wochen"),
    730.5: ("month", "months", "monat", "monate"),
    1000.0: ("kh", "khr", "khrs"),
    8766.0: ("a", "y", "yr", "yrs", "year", "years", "jahr", "jahre"),
}


def folded(text: str) -> str:
    """Lower case without accents, with words joined by underscores."""
    bare = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    return "_".join(re.findall(r"[a-z0-9]+", bare))


def flag(name: str) -> str:
    """Of a keyword: --load-unit for load_unit."""
    return "--" + name.replace("_", "-")


def nearest(word: str, names: Iterable[str]) -> str | None:
    matches = difflib.get_close_matches(word.casefold(), list(names), n=1, cutoff=0.5)
    return matches[0] if matches else None


def choice(text: object, names: Mapping[str, tuple[str, ...]]) -> str:
    """The name that the text spells. Raises ValueError with the remedy."""
    word = folded(str(text))
    for name, others in names.items():
        if word in (name, *others):
            return name
    guess = nearest(word, names)
    hint = f'Did you mean "{guess}"? ' if guess else ""
    raise ValueError(f"not known. {hint}Use one of: {', '.join(names)}")


def law_named(text: object) -> "Law":
    """Raises ValueError with the remedy."""
    from ...models.life.laws import LAWS  # with NumPy, which the command line's help does without

    return LAWS[choice(text, {name: law.spellings for name, law in LAWS.items()})]


def unit_under(law: "Law", text: str) -> str:
    """As the law names the unit that the text spells; any other text stays as it is."""
    if law.takes_temperature:
        return temperature_unit(text) or text
    return next((unit for unit in law.units or () if folded(unit) == folded(text)), text)


def temperature_unit(text: str) -> str | None:
    """The "C", "K" or "F" that the text spells, if any."""
    word = re.sub(r"^(degrees?|deg|grad|o)_?", "", folded(text.replace("º", "°")))
    return next((unit for unit, words in _TEMPERATURES.items() if word in words), None)


def hours_in(unit: str) -> float | None:
    """The hours in one life unit, if it is a unit of time."""
    word = folded(unit) if unit.isascii() else ""  # folding would turn µs into s
    return next((hours for hours, words in _HOURS.items() if word in words), None)


def share(value: object) -> float:
    """0.9 from 0.9, 90 or "90%". Raises ValueError with the remedy."""
    remedy = 'must lie between 0 and 1, both excluded. Write it as 0.9, 90 or "90%"'
    text = str(value).strip().replace(",", ".")
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise ValueError(remedy) from None
    if text.endswith("%") or number > 1:
        if number < 2 and not text.endswith("%"):  # more likely a slip than a percentage
            raise ValueError(remedy)
        number = round(number / 100, 14)
    if not (math.isfinite(number) and 0 < number < 1):
        raise ValueError(remedy)
    return number
