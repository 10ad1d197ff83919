"""Whether results contradict the planning slope or scatter: a likelihood-ratio test of each."""

from dataclasses import dataclass
from typing import Literal

from scipy import special

from ..life.product import Estimated, Product
from ..testing.life_data import LifeData
from .estimation import fit_data

SIGNIFICANCE = 0.025  # of each test, so that right planning values are doubted about 5 % of the time


@dataclass(frozen=True)
class Contradiction:
    name: Literal["slope", "scatter"]
    fitted: Product
    p_value: float


def contradictions(data: LifeData, planning: Product, slope: bool) -> tuple[Contradiction, ...]:
    """`slope` says whether the test can show one. Values that the study trusts are tested like any other."""
    full = fit_data(data, planning, Estimated(slope, True))
    if full is None:
        return ()
    # Bartlett's corrections for normal regression. Without them a small test cries wolf twice as often as stated.
    coefficients = 1 + slope
    tests: list[tuple[Literal["slope", "scatter"], Estimated, float]] = [
        ("scatter", Estimated(slope, False), (3 * coefficients**2 + 6 * coefficients + 2) / 6)
    ]
    if slope:
        tests.insert(0, ("slope", Estimated(False, True), coefficients + 0.5))
    found = []
    for name, estimated, excess in tests:
        held = fit_data(data, planning, estimated)
        if held is not None:
            ratio = 2 * max(full.log_likelihood - held.log_likelihood, 0.0) / (1 + excess / data.failures)
            found.append(Contradiction(name, full.product, float(special.chdtrc(1, ratio))))
    return tuple(each for each in found if each.p_value < SIGNIFICANCE)
