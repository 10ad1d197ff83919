"""Reading the calculators' arguments. Errors name them as flags, which is how most people give them."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...reading import spellings
from ...reading.spellings import flag
from ...showing.numbers import listed

MOST_SPECIMENS = 1_000_000_000
DEFAULT_CONFIDENCE = 0.95  # that of Minitab's examples, whose users expect the same answers


def listed_flags(names: Iterable[str]) -> str:
    return listed(map(flag, names))


def with_choices(cause: str, combinations: Iterable[str]) -> InputError:
    return InputError("\n".join([f"{cause} Give one of:", *(f"  {entry}" for entry in combinations)]))


def to_number(value: object, positive: bool = True) -> float:
    """Raises ValueError with the remedy."""
    try:
        number = float(str(value))
    except ValueError:
        raise ValueError("not a number. Write it like 1500, 0.25 or 2e6, without a unit or commas") from None
    if positive and number <= 0:
        raise ValueError("must be above 0")
    if not (number == 0 or 1e-30 <= abs(number) <= 1e30):
        raise ValueError("must be a finite number, between 1e-30 and 1e30 in size")
    return number


def to_count(value: object, least: int = 1, most: int = MOST_SPECIMENS) -> int:
    number = to_number(value, positive=False)
    if number != math.floor(number) or not least <= number <= most:
        raise ValueError(f"must be a whole number from {least} to {most:,}")
    return int(number)


def to_share(value: object) -> float:
    share = spellings.share(value)
    if not 1e-12 <= share <= 1 - 1e-12:
        raise ValueError("too close to 0 or 1 to compute with. Stay 1e-12 away from them")
    return share


def from_percent(value: object) -> float:
    """Of a flag that is in percent even where it is below 1."""
    try:
        return to_share(f"{str(value).strip().removesuffix('%')}%")
    except ValueError:
        raise ValueError("must lie between 0 and 100 percent, both excluded") from None


@dataclass(frozen=True)
class Flags:
    """The arguments of one call by name. A reader returns None, or nothing, for one that is absent."""

    values: Mapping[str, Any]

    def given(self, *names: str) -> list[str]:
        return [name for name in names if any(value is not False for value in self.each(name))]

    def each(self, name: str) -> list[Any]:
        """The values of a flag that can be repeated."""
        value = self.values.get(name)
        if value is None:
            return []
        value = value.tolist() if hasattr(value, "tolist") else value
        return list(value) if isinstance(value, list | tuple | range) else [value]

    def one_of(self, *names: str) -> str | None:
        """The one that is given, of flags that exclude each other."""
        given = self.given(*names)
        if len(given) > 1:
            raise with_choices(f"{listed_flags(given)} contradict each other.", map(flag, names))
        return given[0] if given else None

    def forbid(self, names: Iterable[str], reason: str) -> None:
        if given := self.given(*names):
            raise InputError(f"{listed_flags(given)} cannot be used {reason}.")

    def error(self, name: str, problem: object, value: object = None) -> InputError:
        shown = [f"{entry:.12g}" if isinstance(entry, float) else str(entry) for entry in self.each(name)]
        return InputError(f"{flag(name)} {' '.join(shown) if value is None else value}: {problem}.")

    def read(self, name: str, convert: Any, *arguments: Any) -> Any:
        """`convert(value, *arguments)`, whose ValueError holds the remedy."""
        try:
            return None if self.values.get(name) is None else convert(self.values[name], *arguments)
        except ValueError as problem:
            raise self.error(name, problem) from None

    def read_each(self, name: str, convert: Any, *arguments: Any) -> list[Any]:
        return [Flags({name: value}).read(name, convert, *arguments) for value in self.each(name)]

    def read_list(self, name: str, convert: Any, *arguments: Any, times: bool = False) -> list[Any]:
        """Of a flag whose values may also be joined by commas, semicolons or spaces."""
        pieces: list[Any] = []
        for value in self.each(name):
            text = value.strip() if isinstance(value, str) else ""
            if re.search(r"\d,0\d", text) or (times and re.fullmatch(r"\d\d?(,\d{3})+", text)):
                remedy = f"a comma separates values. Write numbers without one, or repeat {flag(name)} for each"
                raise self.error(name, remedy, text)
            pieces += re.split(r"[\s,;]+", text.strip(",;")) if text else [value]
        return Flags({name: pieces}).read_each(name, convert, *arguments)

    def fraction_failed(self) -> float | None:
        """That of a percentile, from --quantile or --percent."""
        self.one_of("quantile", "percent")
        return self.read("quantile", to_share) or self.read("percent", from_percent)
