"""[uncertainty], as it holds for each mode, and its mistakes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....models.arrays import Array
from ...showing.study_view import Keys, ModeView
from .messages import NO_LOAD, Mistake, unknown_name
from .product_tables import Ranges, UncertaintyTable
from .schema import Study

Span = tuple[float, float]


class ModeRanges(NamedTuple):
    spans: list[tuple[str, Span | None]]  # with their places: of the life, each slope and the scatter
    correlation: tuple[float, ...] | None
    normal_slope: bool


def ranges_of(study: Study, mode: ModeView) -> ModeRanges:
    """Among several modes, a range at the top of [uncertainty] belongs to a value that they share."""
    general = study.uncertainty or UncertaintyTable()
    own, alone = (general.mode or {}).get(mode.name, Ranges()), len(study.mode or ()) < 2

    def span(kind: str, keys: Keys, key: str | None, name: str = "") -> tuple[str, Span | None]:
        shared = alone or (key is not None and not keys.place(key).startswith("mode."))
        for place, table in [(f"uncertainty.mode.{mode.name}", own), *[("uncertainty", general)] * shared]:
            found = getattr(table, kind)
            if isinstance(found, dict) and name in found:
                return f"{place}.{kind}.{name}", found[name]
            if isinstance(found, tuple):
                return f"{place}.{kind}", found
        return "", None

    slopes = [span("slope", slope, slope.slope_key, slope.name) for slope in mode.slopes]
    spans = [span("life", mode, mode.point_key), *slopes, span("scatter", mode, mode.scatter_key)]
    return ModeRanges(spans, own.correlation or general.correlation, own.normal_slope or general.normal_slope)


def correlation_matrix(pairs: Sequence[float] | None, size: int) -> Array:
    upper = np.zeros((size, size))
    upper[np.triu_indices(size, 1)] = pairs or 0.0
    return np.eye(size) + upper + upper.T


def range_mistakes(study: Study) -> Iterator[Mistake]:
    general, modes = study.uncertainty or UncertaintyTable(), study.modes
    tables = {"uncertainty": general} | {f"uncertainty.mode.{name}": own for name, own in (general.mode or {}).items()}
    found = [
        (f"uncertainty.mode.{name}", unknown_name(name, "mode", list(study.mode or ())))
        for name in general.mode or ()
        if name not in (study.mode or ())
    ]
    names = [slope.name for slope in modes[0].slopes]
    found += [mistake for place, table in tables.items() for mistake in _form(place, table, names)]
    if found:
        yield from found
        return
    used = {place for mode in modes for place, span in ranges_of(study, mode).spans if span}
    for kind in ("life", "slope", "scatter"):
        stated = getattr(general, kind)
        places = [f"{kind}.{name}" for name in stated] if isinstance(stated, dict) else [kind] * bool(stated)
        for place in (place for place in places if f"uncertainty.{place}" not in used):
            yield f"uncertainty.{place}", f"each mode has its own. Give it under [uncertainty.mode.{modes[0].name}]"
    if study.search.robust and not used and study.life.data is None:
        yield "search.robust", "it averages over [uncertainty]. Give a range there, or earlier results as life.data"
    for mode in modes:
        yield from _ends(mode, ranges_of(study, mode))


def _form(place: str, table: Ranges, names: list[str]) -> Iterator[Mistake]:
    if isinstance(table.slope, tuple) and len(names) > 1:
        yield f"{place}.slope", f"there are several slopes. Name each: slope = {{ {names[0]} = [low, high] }}"
    for name in table.slope if isinstance(table.slope, dict) else ():
        if name not in names:
            yield f"{place}.slope.{name}", unknown_name(name, "stress", names)
    size = len(names) + 2
    if table.correlation is None:
        return
    if len(table.correlation) != size * (size - 1) // 2:
        cause = f"must have {size * (size - 1) // 2} entries: one for each pair of the life, each slope and the scatter"
        yield f"{place}.correlation", cause
    elif np.linalg.eigvalsh(correlation_matrix(table.correlation, size)).min() <= 1e-15:
        count = "three" if size == 3 else size
        yield f"{place}.correlation", f"no {count} values can be correlated like this. Move them towards 0"


def _ends(mode: ModeView, ranges: ModeRanges) -> Iterator[Mistake]:
    life, *slopes, scatter = ranges.spans
    signs = [(life, mode.point_key == "intercept"), (scatter, False)]
    for stress, (place, span) in zip(mode.stresses, slopes, strict=False):
        if span and not stress.law.accelerated:
            yield place, NO_LOAD
        elif span and not stress.felt:
            yield place, "a known slope of 0 leaves this stress out. Remove the range, or give the slope a tolerance"
        elif not ranges.normal_slope:
            signs.append(((place, span), stress.law.signed or bool(stress.get("life_rises"))))
    if scatter[1] and mode.distribution == "exponential":
        yield scatter[0], "exponential lives have no scatter to choose. Remove this key"
    elif scatter[1] and mode.scatter_key == "scatter_band" and scatter[1][0] <= 1:
        yield scatter[0], "a scatter band is above 1. Correct both ends"
    for (place, span), signed in signs:
        if span and (span[0] * span[1] <= 0 or (span[0] < 0 and not signed)):
            yield place, "both ends need the sign of the planning value, and neither may be 0. Correct them"
