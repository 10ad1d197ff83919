"""The rig schedule of a typical test."""

from collections.abc import Sequence

from ....showing.charts.chart import Axis, Chart, Guide, Lines, rectangle
from ....showing.charts.colours import INK, LEVEL_COLOURS, WHITE
from ....showing.charts.ticks import round_values
from ....showing.numbers import rough_duration, with_unit
from ....showing.text import Json
from .plan_levels import level_keys

_MOST_BARS = 200


def schedule_chart(scored: Json, study: Json, schedule: Sequence[Json]) -> Chart:
    rigs, end = 1 + max(batch["rig"] for batch in schedule), max(batch["end"] for batch in schedule)
    crowded, half = len(schedule) > _MOST_BARS, 0.4 if rigs <= 100 else 0.5
    bars = _joined(schedule) if crowded else [(b["level"], b["rig"], b["start"], b["end"]) for b in schedule]
    marks = []
    for level, colour in zip(range(len(scored["plan"]["specimens"])), LEVEL_COLOURS, strict=False):
        own = [rectangle(start, rig + 1 - half, stop, rig + 1 + half) for at, rig, start, stop in bars if at == level]
        thin = crowded or rigs > 24 or sum(bar[1][0] - bar[0][0] for bar in own) < 0.008 * end * len(own)
        edge = (colour, 0.2) if thin else (WHITE, 0.6)  # white would hide thin bars
        marks.append(Lines(own, *edge, fill=colour))
    limit = study["budget"].get("hours")
    guides = [Guide("x", limit, f"Time budget {rough_duration(limit)}")] if limit and limit <= 1.6 * end else []
    numbers = range(1, rigs + 1) if rigs <= 8 else sorted({1, *map(int, round_values(rigs / 10, rigs, 6, whole=True))})
    clock = "Calendar time (h)" if study["lab"].get("hours_per_week", 168) < 168 else "Time (h)"
    title = clock if scored["hours"] else with_unit("Life run", study["life"]["life_unit"])
    return Chart(
        Axis(title, 0, 1.03 * max([end, *(guide.value for guide in guides)])),
        Axis("Rig", rigs + 0.6, 0.4, ticks=[(rig, f"{rig:,}") for rig in numbers], grid=False),
        marks,
        guides + _looks(scored, schedule),
        legend=level_keys(scored, study),
        title="The rig schedule",
        caption=f"One typical run{', to its end' * bool(scored.get('stages'))}. "
        + "Each bar is a batch on a rig. " * (not crowded)
        + ("The mildest load starts first, and each" if len(marks) > 1 else "Each")
        + " batch takes the first free rig. The real lives will differ.",
    )


def _looks(scored: Json, schedule: Sequence[Json]) -> list[Guide]:
    """One key in the legend stands for them all."""
    stages = range(1, len(scored["plan"].get("stages", ())))
    ends = [max(batch["end"] for batch in schedule if batch["stage"] < stage) for stage in stages]
    times = scored["plan"].get("looks") or ends
    return [Guide("x", time, "Look" * (not at), INK, dash=":", width=1.6, keyed=True) for at, time in enumerate(times)]


def _joined(schedule: Sequence[Json]) -> list[tuple[int, int, float, float]]:
    """One bar for all the batches of a level on a rig in a stage, which follow one another."""
    spans: dict[tuple[int, int, int], tuple[float, float]] = {}
    for batch in schedule:
        key = batch["level"], batch["rig"], batch.get("stage", 0)
        spans[key] = spans.get(key, (batch["start"],))[0], batch["end"]
    return [(*key[:2], *span) for key, span in spans.items()]
