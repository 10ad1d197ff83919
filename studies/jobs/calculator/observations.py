"""When the specimens of `estimate` and `allocate` are stopped and inspected."""

import math

from ....models.inference.observation import Observation
from ...errors import InputError
from ...reading import spellings
from .flags import Flags, to_count, to_number, to_share, with_choices

_SPACINGS = {"time": ("equal", "equal_time", "equally_spaced"), "probability": ("equal_probability",)}


def read_observations(flags: Flags, levels: int) -> list[Observation]:
    """One for each level. A single run-out or failing fraction holds for all."""
    stop = flags.one_of("runout", "fraction_failing")
    schedule = flags.one_of("inspect_every", "inspect_at", "inspections")
    if schedule != "inspections":
        flags.forbid(["spacing"], "without --inspections N, which it spaces")
    by_probability = flags.read("spacing", spellings.choice, _SPACINGS) == "probability"
    inspect_at = tuple(sorted(set(flags.read_list("inspect_at", to_number, times=True))))
    if stop == "fraction_failing":
        stops = [(math.inf, fraction) for fraction in flags.read_list(stop, _to_fraction)]
    else:
        runouts = flags.read_list("runout", _to_runout, times=True) or [inspect_at[-1] if inspect_at else math.inf]
        stops = [(runout, None) for runout in runouts]
    if stop and len(stops) not in (1, levels):
        raise flags.error(stop, f"give one value{f', or one for each of the {levels} loads' if levels > 1 else ''}")
    if inspect_at and inspect_at[-1] > max(runout for runout, _ in stops):
        raise flags.error("inspect_at", "an inspection lies after the --runout. Drop it, or leave --runout out")
    if schedule == "inspections" and not by_probability and (math.inf, None) in stops:
        ways = ("--runout T", "--fraction-failing F", "--spacing probability")
        raise with_choices("--inspections at equal steps of time need an end.", ways)
    every, count = flags.read("inspect_every", to_number), flags.read("inspections", to_count, 1, 10_000)
    observations = [Observation(*entry, every, inspect_at, count, by_probability) for entry in stops]
    return observations * (levels // len(observations))


def _to_runout(value: object) -> float:
    return math.inf if str(value).lower() in ("inf", "none") else to_number(value)


def _to_fraction(value: object) -> float | None:
    return None if str(value) in ("1", "1.0", "100", "100%") else to_share(value)


def check_variance(variance: float, observation: Observation, failing: float) -> None:
    """Refuses a test from which a parameter cannot be estimated."""
    if variance < 1e12:
        return
    if failing < 1e-6 or not observation.inspected:
        raise InputError(
            "No sample size can reach this: next to no specimen fails before the test stops, so nothing can be "
            "estimated. Give a later --runout, or check the planning values."
        )
    raise InputError(
        "No sample size can reach this: the failures all fall into one interval between inspections, which cannot "
        "tell the life and its scatter. Inspect more often, or trust the scatter with --shape-known."
    )
