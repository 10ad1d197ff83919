"""What a test sees of each failure mode, and which one holds it back."""

from .load_words import load_words
from .numbers import counted, listed, number, rough_percent, rounded
from .plan_words import chance
from .text import Json, Table


def in_field(name: str, study: Json) -> bool:
    return study["mode"][name].get("in_field", True)


def failures_words(expected: float) -> str:
    return number(rounded(expected, 2)) if expected >= 0.1 else "under 0.1"


def mode_table(scored: Json, study: Json) -> Table | None:
    if not scored.get("modes"):
        return None
    loads = scored["plan"]["loads"]
    levels = [f"At {load_words(load, study, short=True)}" for load in loads] if loads else ["In the test"]
    rows = [
        [
            name,
            rough_percent(mode["share_of_field_failures"]) if in_field(name, study) else "only in the test",
            *map(failures_words, mode["expected_failures"]),
        ]
        for name, mode in scored["modes"].items()
    ]
    widths = [0.2, 0.2, *[0.6 / len(levels)] * len(levels)]
    header = ["Mode", "Share in the field", *levels]
    note = "Each mode's share of the field's failures, and the failures that each level should see."
    return Table("Failure modes", header, rows, widths, range(1, len(header)), note)


def seen_words(scored: Json) -> str:
    """Such as: about 12 failures by root and 20 by pitting; corrosion stays unseen."""
    totals = {name: sum(mode["expected_failures"]) for name, mode in scored["modes"].items() if not mode["unseen"]}
    seen = [f"{max(round(total), 1):,} by {name}" for name, total in totals.items()]
    unseen = [name for name in scored["modes"] if name not in totals]
    parts = [f"expect about {listed(seen)}"] if seen else []
    if unseen:
        parts.append(f"{listed(unseen)} will likely stay unseen")
    return "; ".join(parts)


def mode_words(scored: Json, study: Json, limiting: Json | None = None) -> list[str]:
    """`limiting` is a result's `limiting_mode`, which concerns its recommendation. A score carries its own."""
    modes = scored.get("modes") or {}
    field = {name: mode for name, mode in modes.items() if in_field(name, study)}
    shares = listed(f"{name} {rough_percent(mode['share_of_field_failures'])}" for name, mode in field.items())
    sentences = [f"Of the failures in the field, the modes cause: {shares}."] if len(field) > 1 else []
    sentences += [
        f"The mode {name} will likely stay unseen, so the test can show only that it does not come early."
        for name, mode in field.items()
        if mode["unseen"]
    ]
    sentences += [
        f"The mode {name} occurs only in the test, where it takes off about {counted(lost, 'specimen')}."
        for name, mode in modes.items()
        if name not in field and (lost := round(sum(mode["expected_failures"])))
    ]
    return [*sentences, *filter(None, [limiting_words(scored, study, limiting)])]


def limiting_words(scored: Json, study: Json, limiting: Json | None = None) -> str | None:
    """Which mode holds P_ts back, and what would help, the strongest first."""
    limiting = limiting or scored.get("limiting_mode")
    if not limiting:
        return None
    noticeable = chance(scored) + 0.005
    helps = {kind: found for kind, found in limiting["helps"].items() if found and found["p_ts"] > noticeable}
    offers = [
        f"to {rough_percent(found['p_ts'])} {_help_words(kind, found, study)}"
        for kind, found in sorted(helps.items(), key=lambda entry: -entry[1]["p_ts"])
    ]
    expected = limiting["expected_failures"]
    seen = f"about {counted(round(expected), 'failure')}" if expected >= 0.5 else "hardly a failure"
    text = f"The mode {limiting['name']} holds the chance back most, with {seen} in the test."
    return f"{text} The chance would rise {'; or '.join(offers)}." if offers else text


def _help_words(kind: str, found: Json, study: Json) -> str:
    if kind == "tolerance":
        shares = {"slope": found.get("slope_tolerance_share"), "scatter": found.get("scatter_tolerance")}
        known = listed(f"its {name} to ± {rough_percent(share)}" for name, share in shares.items() if share)
        return f"if you knew {known}"
    if kind == "load":
        return f"with {found['specimens']:,} more specimens at {load_words(found['load'], study, short=True)}"
    return f"with {counted(found['specimens'], 'specimen')} in all"
