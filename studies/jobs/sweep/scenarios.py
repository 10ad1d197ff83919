"""From the [sweep] table to its scenarios. No heavy library is imported before the table is known to be sound."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...errors import InputError
from ...reading import spellings
from ...reading.study.loading import LoadedStudy
from ...reading.study.messages import Origin
from .keys import VALUES_REMEDY, Place, check_room, kinds_at, name_of, place_of, share_reader, with_lists, with_value

MAX_SCENARIOS = 100_000
_RANGE_KEYS = ("low", "high", "samples", "log")


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    log: bool
    whole: bool

    def at(self, share: float) -> float:
        """The value this far through the range. Every whole number gets a stretch of its own."""
        low, high = self.low, self.high + self.whole
        value = low * (high / low) ** share if self.log else low * (1 - share) + high * share
        if self.whole:
            return min(math.floor(value), int(self.high))
        size = min(value, high - low) if self.log else high - low
        return min(max(round(value, 6 - math.floor(math.log10(size))), low), high)  # short enough to type again


@dataclass(frozen=True)
class Axis:
    """One key of a sweep, with the values that it takes."""

    key: str  # as the user wrote it
    place: Place
    values: tuple[Any, ...] | Range

    def at(self, share: float) -> Any:
        values = self.values
        return values.at(share) if isinstance(values, Range) else values[int(share * len(values))]


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Every combination of lists, or once there is a range, a Sobol sequence over all keys. They count from 0."""

    loaded: LoadedStudy
    axes: tuple[Axis, ...]
    samples: int  # 0 for a grid

    @property
    def count(self) -> int:
        return self.samples or math.prod(map(len, _lists(self.axes)))

    @property
    def scores_plan(self) -> bool:
        return self.loaded.study.plan is not None or any(axis.place[0] == "plan" for axis in self.axes)

    def values(self, index: int) -> list[Any]:
        """One for each axis. In a grid the last key changes fastest."""
        if self.samples:
            return [axis.at(share) for axis, share in zip(self.axes, self._sequence[index].tolist(), strict=True)]
        values = []
        for listed in reversed(_lists(self.axes)):
            index, position = divmod(index, len(listed))
            values.append(listed[position])
        return values[::-1]

    def study(self, values: Sequence[Any]) -> dict[str, Any]:
        """Not yet validated."""
        content = self._content
        for axis, value in zip(self.axes, values, strict=True):
            content = with_value(content, axis.place, value)
        return content

    def left_out(self) -> list[str]:
        """The keys with a listed value that the sequence never takes."""
        return [
            axis.key
            for axis, shares in zip(self.axes, self._sequence.T if self.samples else (), strict=False)
            if not isinstance(axis.values, Range) and len(set(shares * len(axis.values) // 1)) < len(axis.values)
        ]

    @cached_property
    def _content(self) -> dict[str, Any]:
        content = {key: value for key, value in self.loaded.origin.content.items() if key != "sweep"}
        return with_lists(content, self.loaded.study, [axis.place for axis in self.axes])

    @cached_property
    def _sequence(self) -> Any:
        from scipy.stats import qmc

        sobol = qmc.Sobol(len(self.axes), rng=self.loaded.study.search.seed)
        return sobol.random_base2((self.samples - 1).bit_length())[: self.samples]


def scenarios_of(loaded: LoadedStudy) -> Scenarios:
    origin, table = loaded.origin, dict(loaded.study.sweep or {})
    counts = {"samples": table.pop("samples")} if "samples" in table else {}
    entries = list(_flattened(table, ""))
    stated = {**dict(entries), **counts}
    if not entries:
        cause = 'there is nothing to vary. Add a [sweep] table with a line such as "life.shape" = [2, 2.5, 3]'
        raise origin.error([("sweep", cause)])

    axes: list[Axis] = []
    mistakes: list[tuple[str, str]] = []
    for key, value in entries:
        try:
            axes.append(_axis(loaded, key, value, axes))
        except ValueError as error:
            mistakes.append((key, str(error)))
    if not mistakes:
        ranges = [axis.key for axis in axes if isinstance(axis.values, Range)]
        counts |= {key: stated[key]["samples"] for key in ranges if "samples" in stated[key]}
        mistakes += _sample_mistakes(ranges, counts)
    if mistakes:
        raise _error(origin, stated, mistakes)

    scenarios = Scenarios(loaded, tuple(axes), int(next(iter(counts.values()), 0)))
    if (total := scenarios.count) > MAX_SCENARIOS:
        size = f"{total:,}" if total < 1e18 else "more than 1e18"
        remedy = "Use fewer samples" if scenarios.samples else "Use shorter lists, or ranges with samples"
        raise origin.error([("sweep", f"it has {size} scenarios, past the limit of {MAX_SCENARIOS:,}. {remedy}")])
    return scenarios


def _lists(axes: Sequence[Axis]) -> list[tuple[Any, ...]]:
    return [axis.values for axis in axes if not isinstance(axis.values, Range)]


def _flattened(table: Mapping[Any, Any], above: str) -> Iterator[tuple[str, Any]]:
    """TOML reads life.slope without quotes as a table within a table."""
    for name, value in table.items():
        if isinstance(value, Mapping) and value and not value.keys() & set(_RANGE_KEYS):
            yield from _flattened(value, f"{above}{name}.")
        else:
            yield f"{above}{name}", value


def _axis(loaded: LoadedStudy, key: str, value: Any, earlier: Sequence[Axis]) -> Axis:
    if key in ("low", "high", "log"):
        raise ValueError(f"this belongs inside the braces of a key's range. {VALUES_REMEDY}")
    if "." not in key and spellings.nearest(key, ["samples"]) and isinstance(value, int):
        raise ValueError("no such key. Did you mean samples?")
    place = place_of(key)
    kinds = kinds_at(place)
    check_room(loaded.study, place)
    for other in earlier:
        if all(mine == theirs for mine, theirs in zip(place, other.place, strict=False)):
            raise ValueError(f"{other.key} already varies it. Keep one of the two")
    if isinstance(value, Mapping):
        return Axis(key, place, _range(place, kinds, value))
    if not isinstance(value, list | tuple | range):
        raise ValueError(f"a sweep needs the values to try. {VALUES_REMEDY}")
    if not value:
        raise ValueError("must not be empty. Add a value")
    if value[MAX_SCENARIOS:]:
        raise ValueError(f"past the limit of {MAX_SCENARIOS:,} scenarios. Use a shorter list")
    return Axis(key, place, tuple(value))


def _range(place: Place, kinds: list[Any], table: Mapping[str, Any]) -> Range:
    for name in (name for name in table if name not in _RANGE_KEYS):
        guess = spellings.nearest(str(name), _RANGE_KEYS)
        raise ValueError(f"a range has no {name}. " + (f"Did you mean {guess}?" if guess else VALUES_REMEDY))
    if float not in kinds and int not in kinds:
        name = name_of(place)
        entry = f', or name one entry, such as "{name}[0]"' if any("tuple" in str(kind) for kind in kinds) else ""
        raise ValueError(f"a range suits only a key that holds one number. Give a list of values{entry}")
    low, high = (_end(place, table, name) for name in ("low", "high"))
    log, whole = table.get("log", False), float not in kinds
    if low >= high:
        raise ValueError("low must be below high. Swap them, or give one value as a list")
    if not isinstance(log, bool):
        raise ValueError("log must be true or false. Write it in lower case, without quotes")
    if log and low <= 0:
        raise ValueError("with log = true, low must be above 0. Raise it")
    if not math.isfinite(high / low if log else high - low):
        raise ValueError("the range is too wide to compute with. Narrow it")
    if whole and not (low.is_integer() and high.is_integer()):
        raise ValueError("this key takes whole numbers. Give whole numbers as low and high")
    return Range(low, high, log, whole)


def _end(place: Place, table: Mapping[str, Any], name: str) -> float:
    if name not in table:
        raise ValueError(f"the range lacks its {name} end. {VALUES_REMEDY}")
    value = table[name]
    if read := share_reader(place):
        try:
            share = read(value)
        except ValueError as error:
            raise ValueError(f"{name} {error}") from None
        if share > 1:
            raise ValueError(f"{name} is above 100 %, which a range cannot be. Lower it, or give a list")
        return share
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise ValueError(f"{name} must be a finite number. Write it without quotes or units")
    return float(value)


def _sample_mistakes(ranges: list[str], counts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if ranges and not counts:
        yield ranges[0], "a range needs the number of points to try. Add a line such as samples = 64 to [sweep]"
    first = next(iter(counts.values()), None)
    for key, count in counts.items():
        if not ranges:
            yield key, "it counts the points in ranges, but every key has a list. Remove it, or give { low, high }"
        elif isinstance(count, bool) or not isinstance(count, int | float) or not count >= 1 or count % 1 != 0:
            yield key, "samples must be a whole number of at least 1. Write it without quotes, such as 64"
        elif count != first:
            yield key, f"all ranges share one Sobol sequence, which has {first} samples. Give samples only once"


def _error(origin: Origin, stated: Mapping[str, Any], mistakes: list[tuple[str, str]]) -> InputError:
    lines = []
    for key, cause in mistakes[:8]:
        line = _line(origin.text, key)
        here = Origin(f"{origin.label}, line {line}" if line else origin.label, {"sweep": stated})
        lines.append(str(here.error([(["sweep", key], cause)])))
    return InputError("\n".join(lines))


def _line(text: str, key: str) -> int | None:
    """Where the key, or the range that it is part of, stands: with or without quotes."""
    table, wanted = "", f"sweep.{key}."
    for number, line in enumerate(re.sub(r"[\"' \t]", "", text).split("\n"), 1):
        if match := re.fullmatch(r"\[([A-Za-z_][\w.\[\]]*)\](#.*)?", line):
            here = table = f"{match[1]}."
        else:
            here = f"{table}{line.partition('=')[0]}."
        if here.startswith(wanted) or ("=" in line and wanted.startswith(here)):
            return number
    return None
