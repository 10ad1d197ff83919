"""How many cores a job uses."""

from ...objectives.parallel.threads import all_cores
from ..errors import InputError


def cores(jobs: int | None) -> int:
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs = {jobs}: must be at least 1. Leave it out to use all cores.")
    return min(jobs or all_cores(), 64)
