"""What the search may try, and how hard."""

from dataclasses import dataclass

REACH = 1.5  # the front goes this far beyond each budget, to show what more would buy

# Random streams. Plans are chosen on one and reported on another, so that no lucky score is reported.
CHOOSING, REPORTING, SENSITIVITY = range(3)


@dataclass(frozen=True)
class Settings:
    target: float
    levels: tuple[int, int]
    min_spacing: float
    min_failures_per_level: float
    censoring: tuple[str, ...]
    trials: int
    iterations: int  # behind each pick; the rest of the front gets fewer
    seed: int
    better_life: float = 1.0  # a product with so many times the planned life must pass too
    failures_give_way: bool = False  # `min_failures_per_level` is only the default
    guards_confidence: bool = True  # passes over plans that a product with s = 0 passes too often
    stages: tuple[int, int] = (1, 1)
