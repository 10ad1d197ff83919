"""The units of loads and lives that headers name, and the factors between them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..spellings import folded, hours_in, temperature_unit

TEMPERATURE = "temperature"
_PSI = 6.894757293168361e-3
_LOADS = {
    "stress": {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1, "GPa": 1e3, "N/mm²": 1, "bar": 0.1, "psi": _PSI, "ksi": 1e3 * _PSI},
    "force": {"N": 1, "daN": 10, "kN": 1e3, "lbf": 4.4482216152605, "kip": 4448.2216152605},
    "torque": {"Nm": 1, "kNm": 1e3},
    "voltage": {"mV": 1e-3, "V": 1, "volt": 1, "volts": 1, "kV": 1e3},
    "field": {"V/mm": 1e-3, "kV/cm": 0.1, "kV/mm": 1, "V/µm": 1, "MV/m": 1},
    "current": {"mA": 1e-3, "A": 1, "kA": 1e3},
    "power": {"W": 1, "kW": 1e3},
    "speed": {"rpm": 1, "1/min": 1, "U/min": 1},
    "frequency": {"Hz": 1, "kHz": 1e3},
    "percent": {"%": 1, "%RH": 1, "% r.h.": 1, "% r.F.": 1, "%rF": 1},
}
_CYCLES = r"cycles?|cyc|\w*zyklen|zyklus|lw|\w*lastwechsel\w*|\w*(?:last|schwing|schalt)spiel\w*|ssp"
_LIVES = {
    "cycles": {_CYCLES: 1, "kilocycles?|kcycles?|kcyc": 1e3, "megacycles?|mcycles?": 1e6, "reversals": 0.5},
    "time": {"poh|operatinghours": 1, "ms": 1 / 3.6e6, "kilohours?|khours?": 1e3},
    "distance": {"km|kilomet(?:er|re)s?": 1, "mi|miles?": 1.609344, "tkm": 1e3},
    "revolutions": {"revs?|revolutions?|umdrehungen|uberrollungen": 1},
    "energy": {"wh": 1e-3, "kwh": 1, "mwh": 1e3, "gwh": 1e6},
}
_MULTIPLES = (
    (r"thousands?|tausend\w*|tsd|(?<![\w'])k(?= ?(?:cycles|lw|zyklen))|'000s?", 1e3),
    (r"millions?|million\w+|mio|mill|(?<![\w'])m(?= (?:cycles|lw|zyklen))", 1e6),
    (r"hundreds?|hundert", 1e2),
)
_POWER = re.compile(r"(?:10 ?(?:\^|\*\*)|(?<![a-df-wyz0-9])(?:10?)?e)\+?0?(\d)(?!\d)")
_ROUND = re.compile(r"(?:^|[x×*·/(\[]|\bin) ?(1(?:[ ,.']?000)+|100|(?<=[x×*])10|(?<=[x×*] )10)(?![\d.,])")


class Unit(NamedTuple):
    """`label` is as the user wrote it. `kind` is what it measures, or empty if that is not known."""

    label: str
    kind: str = ""
    size: float = 1.0  # in the kind's own base unit


def _key(text: str) -> str:
    return re.sub(r"[\s·*^]", "", unicodedata.normalize("NFKC", text.replace("º", "°")).casefold())


_LOAD_UNITS = {_key(name): Unit(name, kind, size) for kind, sizes in _LOADS.items() for name, size in sizes.items()}


@lru_cache(maxsize=1024)
def load_unit(text: str) -> Unit:
    key = _key(text)
    if re.fullmatch(r"[°?\ufffd]?[a-z_.]+", key) and (degrees := temperature_unit(key)):
        return Unit(degrees, TEMPERATURE)
    if text == "MV":  # only its case tells it from mV
        return Unit(text, "voltage", 1e6)
    return _LOAD_UNITS.get(key) or Unit(text, "", multiple(text))


@lru_cache(maxsize=1024)
def life_word(word: str) -> Unit:
    """A unit of life in one word."""
    if (hours := hours_in(word)) is not None:
        return Unit(word, "time", hours)
    key = folded(word) if "µ" not in word and "μ" not in word else ""
    for kind, sizes in _LIVES.items():
        for pattern, size in sizes.items():
            if re.fullmatch(pattern, key):
                return Unit(word, kind, size)
    return Unit(word)


def life_unit(text: str) -> Unit:
    """A unit of life in a phrase, such as "h", "load cycles" or "Thousands of Cycles"."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=000)'?s\b", "", text))
    found = [life_word(word) for word in words if len(word) > 1 or word in "hsd" or len(words) == 1]
    base = next((unit for unit in found if unit.kind), Unit(text))
    return Unit(text, base.kind, base.size * multiple(text))


def multiple(text: str) -> float:
    """1000 from "thousands of", "x 1000" or "10^3"; 1 if the text names no multiple."""
    text = text.casefold().replace("_", " ").replace("10³", "10^3").replace("10⁶", "10^6")
    if match := _POWER.search(text):
        return 10.0 ** int(match[1])
    if match := _ROUND.search(text):
        return float(re.sub(r"\D", "", match[1]))
    return next((size for pattern, size in _MULTIPLES if re.search(rf"(?<![a-z])(?:{pattern})", text)), 1.0)


def is_unit(text: str) -> bool:
    return bool(load_unit(text).kind or (text.rstrip(".").isalpha() and life_word(text).kind))
