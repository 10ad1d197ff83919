"""Whether results contradict the planning slope or scatter: a likelihood-ratio test of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from scipy import special

from ..life.mode import ESTIMATED, KNOWN, Knowledge, Mode
from ..testing.life_data import LifeData
from .estimation import fit_data

SIGNIFICANCE = 0.025  # of each test, so that right planning values are doubted about 5 % of the time


@dataclass(frozen=True)
class Contradiction:
    name: Literal["slope", "scatter"]
    fitted: Mode
    p_value: float
    term: int = 0  # of a slope
    mode: int = 0


def contradictions(
    data: LifeData, planning: Mode, shown: Sequence[int], doubts: Knowledge | None = None, mode: int = 0
) -> tuple[Contradiction, ...]:
    """`shown` are the terms whose slopes the test can show. Values that the study trusts are tested like any other.

    A value that has a tolerance in `doubts` may be off by that much.
    """
    free = Knowledge(tuple(ESTIMATED if term in shown else KNOWN for term in range(len(planning.b1))))
    full = fit_data(data, planning, free)
    if full is None or data.failures <= free.location_coefficients:
        return ()
    *slopes, scatter = (sd if sd < ESTIMATED else KNOWN for sd in (*(doubts or free).slopes, (doubts or free).scatter))
    # Bartlett's corrections for normal regression. Without them a small test cries wolf twice as often as stated.
    count = free.location_coefficients
    tests: list[tuple[Literal["slope", "scatter"], int, Knowledge, float]] = [
        ("slope", term, free.with_slope(term, slopes[term]), count + 0.5) for term in shown
    ]
    tests.append(("scatter", 0, replace(free, scatter=scatter), (3 * count**2 + 6 * count + 2) / 6))
    found = []
    for name, term, knowledge, excess in tests:
        held = fit_data(data, planning, knowledge)
        if held is not None:
            ratio = 2 * max(full.log_likelihood - held.log_likelihood, 0.0) / (1 + excess / data.failures)
            found.append(Contradiction(name, full.mode, float(special.chdtrc(1, ratio)), term, mode))
    return tuple(each for each in found if each.p_value < SIGNIFICANCE)
