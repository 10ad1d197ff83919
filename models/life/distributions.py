"""Life distributions: each is a table entry over a standard error distribution."""

from dataclasses import dataclass

from .standard import Logistic, Normal, SmallestExtremeValue, Standard


@dataclass(frozen=True)
class Distribution:
    """ln T, or T itself if not `logarithmic`, is a location plus σ·e."""

    name: str
    title: str
    standard: Standard
    logarithmic: bool = True
    has_shape: bool = False  # engineers state its scatter as shape = 1/σ
    fixed_sigma: float | None = None
    rival: str = "weibull"  # what such lives might be instead

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return distribution_named, (self.name,)  # tables are cached by identity, in worker processes too


SMALLEST_EXTREME_VALUE, NORMAL, LOGISTIC = SmallestExtremeValue(), Normal(), Logistic()

DISTRIBUTIONS = {
    entry.name: entry
    for entry in (
        Distribution("weibull", "Weibull", SMALLEST_EXTREME_VALUE, has_shape=True, rival="lognormal"),
        Distribution("lognormal", "lognormal", NORMAL),
        Distribution(
            "exponential", "exponential", SMALLEST_EXTREME_VALUE, has_shape=True, fixed_sigma=1.0, rival="lognormal"
        ),
        Distribution("loglogistic", "loglogistic", LOGISTIC),
        Distribution("normal", "normal", NORMAL, logarithmic=False),
        Distribution("logistic", "logistic", LOGISTIC, logarithmic=False),
        Distribution("smallest_extreme_value", "smallest extreme value", SMALLEST_EXTREME_VALUE, logarithmic=False),
    )
}


def distribution_named(name: str) -> Distribution:
    return DISTRIBUTIONS[name]
