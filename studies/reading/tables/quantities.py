"""Which physical quantity a header, or the name of a stress, speaks of."""

import re

from .headers import Header
from .units import TEMPERATURE

SWING, PEAK, HUMIDITY = "swing", "peak", "humidity"
_WORDS = {
    SWING: r"swing|delta ?t\w?|dtj?|temp\w* (?:range|difference|change|delta)|delta temp\w*|temperaturhub",
    PEAK: r"^peak$|t\w?max|t\w? max|(?:max\w*|peak) temp\w*|temp\w* (?:max\w*|peak)",
    HUMIDITY: r"rh|r h|relhum|humid\w*|hum|\w*feucht\w*|rf|r f|moisture",
    "ratio": r"(?:stress|load|strain|r) ?ratio|^ratio|\w*verhaltnis|^r(?: value| wert)?$|^r s\w*min",
    "frequency": r"freq|frequency|\w*frequenz|hz|khz",
    "voltage": r"volts?|voltage|vdd|vcc|vds|vgs|bias",
    "current": r"current|amps?|amperes?|\w*strom",
    "speed": r"speed|rpm|drehzahl|velocity|\w*geschwindigkeit",
    "pressure": r"pressure|\w*druck",
    "vibration": r"vibration|grms|g rms",
    "dwell": r"dwell|hold time|haltezeit|ramp|duty",
    "exposure": r"irradiance|concentration|konzentration|salinity|ph|dod|depth of discharge|soc|c rate",
}
_GERMAN_OR_SYMBOL = {"voltage": r"spannung|^[uv]$", "current": r"^i$", TEMPERATURE: r"^t$"}


def quantity_of(head: Header) -> str:
    """Such as "humidity", "temperature" or "force"; empty if the header does not tell."""
    if re.search(r"[Δ∆] ?[Tϑθ]", head.text):
        return SWING
    kind = head.load_unit.kind if head.load_unit else ""
    named = next((quantity for quantity, words in _WORDS.items() if head.says(words)), "")
    if kind == TEMPERATURE or head.is_temperature:
        return named if named in (SWING, PEAK) else PEAK if head.says("peak") else TEMPERATURE
    return named or ("" if kind == "percent" else kind)


def may_be(head: Header, quantity: str) -> bool:
    """Whether a header that tells no quantity could still mean this one."""
    return quantity in _GERMAN_OR_SYMBOL and not quantity_of(head) and head.says(_GERMAN_OR_SYMBOL[quantity])
