"""What the search may try, and how hard."""

from dataclasses import dataclass, replace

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

    def as_released(self) -> "Settings":
        """With only the limits that the first release knew, for a search that began under it."""
        return replace(self, better_life=1.0, failures_give_way=False, guards_confidence=False)
