"""What is handed to a worker, and what comes back: a line of JSON, which is saved as it is."""

import json
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...showing.serial import plain

LINE_START = b'{"scenario":'


@dataclass(frozen=True)
class Task:
    scenario: int  # counted from 1, as in sweep.csv
    study: dict[str, Any]  # it names no file
    scores_plan: bool
    warnings: tuple[str, ...]  # of the files that were read for it
    version: str
    as_released: bool = False  # the sweep began under the limits of the first release


def outcome_line(scenario: int, status: str, **outcome: Any) -> bytes:
    stated = {key: value for key, value in outcome.items() if value is not None}
    return json.dumps(plain({"scenario": scenario, "status": status, **stated}), separators=(",", ":")).encode()


def invalid(scenario: int, error: InputError) -> bytes:
    reason = " ".join(line.removeprefix("study: ") for line in str(error).splitlines())
    return outcome_line(scenario, "invalid", reason=reason)


def failed(scenario: int, cause: str) -> bytes:
    """Not the study's fault, so the next run tries it again."""
    return outcome_line(scenario, "failed", reason=f"It could not be computed: {cause}.")


def scenario_of(line: bytes) -> int:
    return int(line[len(LINE_START) : line.index(b",")])
