"""Small phrases that the reasons, the summary, the charts and the report of a verdict share."""

from typing import Any

from ...showing.load_words import load_words
from ...showing.numbers import number, percent, rounded, rounded_up
from ...showing.study_view import load_values
from ...showing.text import Json

STATISTICS = {
    "calibrated": "Margin in standard errors",
    "fisher": "Margin in standard errors",
    "fisher_rba": "Bias-adjusted margin in standard errors",
    "calibrated_likelihood": "Signed root of the likelihood ratio",
    "likelihood_ratio": "Signed root of the likelihood ratio",
}


def title_of(status: str) -> str:
    return status.replace("_", " ")


def is_counted(verdict: Json) -> bool:
    """Whether it is on a success run."""
    return "failures_allowed" in verdict


def as_scored(verdict: Json) -> Json:
    """For the words that `score` has for the risk of a plan."""
    return {**verdict, "plan": verdict["plan"] or {}}


def run_load_words(load: Any, study: Json, short: bool = False) -> str:
    """The mean of loads that scatter has more digits than mean anything."""
    return load_words([rounded(value, 5) for value in load_values(load, study)], study, short)


def p_words(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def ratio_pair(figures: Json) -> tuple[str, str | None]:
    """The estimate and what it had to reach, with enough digits to tell them apart."""
    estimate, to_reach = figures["life_ratio"], figures["critical_life_ratio"]
    if to_reach is None:
        return number(estimate), None
    return told_apart(estimate, to_reach)


def told_apart(value: float, to_reach: float, digits: int = 4) -> tuple[str, str]:
    while digits < 9 and abs(value - to_reach) < 2 * abs(to_reach) * 10.0 ** (1 - digits):
        digits += 1
    return number(value, digits), number(rounded_up(to_reach, digits), digits)


def confidence_words(confidence: float) -> str:
    """Never rounded up to a figure that it misses."""
    return percent(int(confidence * 1e4 + 1e-5) / 1e4, 2)
