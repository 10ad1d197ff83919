"""What the search may try, and how hard."""

from dataclasses import dataclass

ALL_CENSORING = ("none", "time", "failures", "sudden_death", "success_run")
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
