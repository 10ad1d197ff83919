"""What a saved line must hold to stand for its scenario. Fields that are not named here may come and go."""

from typing import Literal

from pydantic import ValidationError

from ..report.stored_plan import Count, Part, Scored
from .tasks import LINE_START

_WITH_A_PLAN = {"score", "plan_in_words", "safety_distance", "warnings"}
_FIELDS = {
    "scored": _WITH_A_PLAN,
    "target_reached": {*_WITH_A_PLAN, "front", "p_ts_best", "to_target"},
    "target_out_of_reach": {*_WITH_A_PLAN, "front", "p_ts_best", "reason"},
}


class _Point(Part):
    p_ts: float
    cost: float
    hours: float | None
    specimens: int
    within_budget: bool


class _Line(Part):
    scenario: Count
    status: Literal["scored", "target_reached", "target_out_of_reach", "no_plan", "no_margin", "invalid"]
    reason: str = ""
    plan_in_words: str = ""
    warnings: tuple[str, ...] = ()
    score: Scored | None = None
    front: tuple[_Point, ...] = ()
    to_target: _Point | None = None
    beyond_limits: _Point | None = None
    safety_distance: float | None = None
    extrapolation: float | None = None
    p_ts_best: float | None = None
    p_ts_averaged: float | None = None
    chance_of_no_margin: float | None = None


def whole_scenario(line: bytes) -> int | None:
    """The number of the scenario, unless the line is cut, damaged or of a failure."""
    try:
        saved = _Line.model_validate_json(line)
    except ValidationError:
        return None
    whole = line.startswith(LINE_START) and saved.model_fields_set >= _FIELDS.get(saved.status, {"reason"})
    return saved.scenario if whole else None
