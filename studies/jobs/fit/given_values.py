"""The numbers that a fit is given: loads, and the values to keep. Each may carry the name of a stress or a mode."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from ....models.life.distributions import Distribution
from ....models.life.stresses import Load, Stress, Stresses, as_load
from ...errors import InputError
from ...reading.tables.source import listed
from ...showing.numbers import number

Numbers: TypeAlias = float | str | Mapping[str, float] | Iterable[float | str] | None


def read_load(flag: str, given: Numbers, stresses: Stresses, default: Load | None = None) -> Load | None:
    """A stress that is left out takes its default, if there is one."""
    names = [stress.name for stress in stresses.each]
    example = f"{flag} {','.join(f'{name}=VALUE' for name in names)}"
    values = _entries(flag, given, [*names, *[""] * (len(names) == 1)], example)
    if not values:
        return default
    _need_law(flag, stresses)
    defaults = [None] * len(names) if default is None else stresses.split(default).tolist()
    loads = []
    for stress, otherwise in zip(stresses.each, defaults, strict=True):
        load = values.get(stress.name, values.get("", otherwise))
        if load is None:
            raise InputError(f"{flag} lacks {stress.name}. Give every stress, as in {example}.")
        loads.append(_above(flag, load, stress.lowest_load, stress, len(names) > 1))
    return as_load(stresses.joined(loads))


def read_slopes(given: Numbers, stresses: Stresses, modes: Sequence[str | None]) -> list[list[float | None]]:
    """For each mode, the b1 to keep of each term. The more exact name counts."""
    terms = [stress.name for stress in stresses.each] + ["interaction"] * len(stresses.interactions)

    def names(mode: str | None, term: str) -> list[str]:
        own = [f"{mode}.{term}", *[mode] * (len(terms) == 1)] if mode else []
        return [*own, term, *[""] * (len(terms) == 1)]

    known = [name for mode in modes for term in terms for name in names(mode, term)]
    values = _entries("--slope", given, known, f"--slope {names(modes[0], terms[0])[0]}=VALUE")
    if values:
        _need_law("--slope", stresses)

    def b1(mode: str | None, term: int) -> float | None:
        slope = next((values[name] for name in names(mode, terms[term]) if name in values), None)
        if slope is None or term >= len(stresses):
            return slope
        stress = stresses.each[term]
        frees = slope == 0 and (mode is not None or len(stresses) > 1)  # of that stress
        lowest = -math.inf if stress.law.signed or frees else 0
        return stress.law.slope_sign * _above("--slope", slope, lowest, stress, len(stresses) > 1)

    return [[b1(mode, term) for term in range(len(terms))] for mode in modes]


def read_sigmas(
    shape: Numbers, sigma: Numbers, family: Distribution, modes: Sequence[str | None]
) -> list[float | None]:
    """The σ to keep of each mode."""
    own, kept = None if family.fixed_sigma else "--shape" if family.has_shape else "--sigma", dict[str, float]()
    for flag, given in (("--shape", shape), ("--sigma", sigma)):
        for name, value in _entries(flag, given, [*filter(None, modes), ""], f"{flag} VALUE").items():
            if flag != own:
                remedy = f"Use {own}" if own else "Leave it out"
                raise InputError(f"{flag} does not belong to the {family.title} distribution. {remedy}.")
            if not 1e-3 <= value <= 1e3:
                raise InputError(f"{flag} {value:g}: must lie between 0.001 and 1000.")
            kept[name] = 1 / value if family.has_shape else value
    return [kept.get(mode or "", kept.get("")) for mode in modes]


def positives(flag: str, values: float | Iterable[float] | None, below: float = math.inf) -> tuple[float, ...]:
    numbers = () if values is None else tuple(map(float, values if isinstance(values, Iterable) else [values]))
    for value in numbers:
        if not 0 < value < below:
            limit = "" if below == math.inf else f" and below {number(below)}"
            raise InputError(f"{flag} {value:g}: must be a number above 0{limit}.")
    return numbers


def _entries(flag: str, given: Numbers, names: Sequence[str], example: str) -> dict[str, float]:
    """By name; a plain number has the name ""."""
    if isinstance(given, Mapping):
        pairs = [(str(name), str(value)) for name, value in given.items()]
    else:
        texts = () if given is None else [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
        pairs = [pair for text in texts for pair in _pairs(str(text))]
    known, values = {name.casefold(): name for name in names}, {}
    for name, text in pairs:
        typed = f"{flag} {name}={text}" if name else f"{flag} {text}"
        if name.casefold() not in known:
            others = [each for each in known.values() if each]
            if not name:
                raise InputError(f"{typed}: with several stresses a number needs its name, as in {example}.")
            remedy = f"The names are {listed(others)}" if others else "Give a plain number, or add --by-mode"
            raise InputError(f'{typed}: there is no "{name}" here. {remedy}.')
        try:
            value = float(text)
        except ValueError:
            raise InputError(f"{typed}: must be a number, with a decimal point and no unit.") from None
        if not math.isfinite(value):
            raise InputError(f"{typed}: must be a finite number.")
        values[known[name.casefold()]] = value
    return values


def _pairs(text: str) -> list[tuple[str, str]]:
    """A comma parts two entries only between a value and a name, so that 2,5 is refused and never read as 2."""
    if "=" not in text:
        return [("", text)]
    name, _, rest = text.partition("=")
    value, *more = re.split(r"[,;](?=\s*[^\d\s=][^=]*=)", rest, maxsplit=1)
    return [(name.strip(), value.strip()), *(_pairs(more[0]) if more else ())]


def _need_law(flag: str, stresses: Stresses) -> None:
    if not stresses.accelerated:
        raise InputError(f'{flag} has no meaning under the law "none". Leave it out, or choose a law.')


def _above(flag: str, value: float, lowest: float, stress: Stress, several: bool) -> float:
    if value <= lowest:
        typed = f"{stress.name}={value:g}" if several else f"{value:g}"
        raise InputError(f"{flag} {typed}: must be above {number(lowest, 6)} under the {stress.law.title} law.")
    return value
