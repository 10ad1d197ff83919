"""What a user must know before relying on a search's picks."""

from collections.abc import Iterator, Mapping, Sequence

from ...showing.decision_words import distinct_picks
from ...showing.numbers import listed, number
from ...showing.plan_words import PICK_TITLES
from ...showing.risk_words import is_lenient, no_margin_words
from ...showing.text import Json
from ..score.what_if_cautions import better_product_warnings, what_if_warnings


def result_warnings(result: Json, of_picks: Mapping[str, Sequence[str]]) -> list[str]:
    """Those of the study, which `result` has already; then those of the picks, and the recommendation's what-ifs."""
    warnings = [*result["warnings"], *filter(None, [gave_way_words(result)]), *_pick_warnings(result, of_picks)]
    if name := result["recommended"]:
        scored, sensitivity = result["picks"][name], result["details"][name]["sensitivity"]
        fewest = result["study"]["search"].get("stages", [1])[0]
        if fewest > 1 and not scored.get("stages"):
            warnings.append(
                f"search.stages asks for at least {fewest} stages, but no test in stages fits, so the recommendation "
                "has none. The budget must cover running every stage."
            )
        warnings += what_if_warnings(scored, result["study"], result["safe_alternative"], sensitivity)
    return warnings


def gave_way_words(result: Json) -> str | None:
    lowered, asked = result.get("min_failures_per_level"), result["study"]["search"]["min_failures_per_level"]
    if lowered is None or lowered >= asked:
        return None
    return (
        f"No test with {number(asked)} expected failures at each level fits, so search.min_failures_per_level gave "
        f"way, to {number(lowered)}. To insist on it, write it into the study."
    )


def _pick_warnings(result: Json, of_picks: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Each warning once, with the picks that it concerns unless that is all of them."""
    study, picks, concerned = result["study"], distinct_picks(result), dict[str, list[str]]()
    for name in picks:
        scored = result["picks"][name]
        warnings = [*of_picks[name], *better_product_warnings(scored, study)]
        if is_lenient(scored, study) and not is_lenient(result["picks"][result["recommended"]], study):
            warnings.append(f"It passes a product with no margin {no_margin_words(scored, study)}.")
        for warning in warnings:
            concerned.setdefault(warning, []).append(PICK_TITLES[name].lower())
    for warning, titles in concerned.items():
        yield warning if len(titles) == len(picks) else f"{listed(titles).capitalize()}: {warning}"
