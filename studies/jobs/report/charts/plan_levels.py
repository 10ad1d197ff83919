"""Where a plan's levels lie on the life curve, and how far the field's loads are from them."""

import numpy as np

from .....models.arrays import Array
from .....models.life.distributions import DISTRIBUTIONS
from .....models.life.mode import Mode
from .....models.life.stresses import Stresses
from ....showing.charts.chart import Axis, Chart, Dot, Guide, Key, Lines, Point, Series, points
from ....showing.charts.colours import COLOURS, FAINT, GREY, INK, WHITE
from ....showing.decision_words import with_unit
from ....showing.numbers import counted, number, quantity, stated_percent, unit_label
from ....showing.plan_words import Json, is_success_run

_MOST_STEPS = 150
_LEAST_SHOWN = 0.05  # of the peak load: on a log axis, idling would squeeze all else into a corner


def level_keys(scored: Json, study: Json) -> list[Key]:
    """A level has the same colour in every chart."""
    plan, keys = scored["plan"], []
    for level, count in enumerate(plan["specimens"]):
        label = counted(count, "specimen")
        if plan["loads"]:
            label = f"{count:,} at {quantity(plan['loads'][level], study['life']['load_unit'], 8)}"
        keys.append(Key(label, "area", COLOURS[level]))
    return keys


def life_curve_chart(result: Json, scored: Json | None) -> Chart:
    life, model = result["study"]["life"], result["model"]
    stresses, distribution = Stresses.one(life["law"], life["load_unit"]), DISTRIBUTIONS[life["distribution"]]
    mode = Mode(stresses, distribution, model["b0"], model["b1"], model["sigma"])
    with np.errstate(all="ignore"):
        return (_against_load if stresses.accelerated else _without_load)(result, mode, scored)


def cumulative_spectrum(result: Json, mode: Mode) -> list[Point]:
    """A staircase: for each load, the life spent at that load or a harsher one."""
    loads, amounts = (np.array(result["model"]["spectrum"][key], dtype=float) for key in ("loads", "amounts"))
    acting = (amounts > 0) & (loads > mode.stresses.only.lowest_load)
    loads, row = np.unique(loads[acting], return_inverse=True)
    amounts = np.bincount(row, amounts[acting])
    if mode.location(loads[-1]) <= mode.location(loads[0]):
        loads, amounts = loads[::-1], amounts[::-1]
    totals = np.cumsum(amounts)
    if len(loads) > _MOST_STEPS:  # keeps the steps that can be seen along either axis
        along = np.abs(loads - loads[0]) / np.ptp(loads) + np.log(totals / totals[0]) / (np.ptp(np.log(totals)) or 1)
        kept = np.unique(np.searchsorted(along, np.linspace(0, along[-1], _MOST_STEPS)).clip(0, len(loads) - 1))
        loads, totals = loads[kept], totals[kept]
    starts = np.concatenate([[0.0], totals[:-1]])
    return [(float(x), float(load)) for load, *ends in zip(loads, starts, totals, strict=True) for x in ends]


def _against_load(result: Json, mode: Mode, scored: Json | None) -> Chart:
    study, life = result["study"], result["study"]["life"]
    reliability, stairs = study["requirement"]["reliability"], cumulative_spectrum(result, mode)
    shown = [
        step for step in stairs if not mode.stresses.only.law.logarithmic or step[1] >= _LEAST_SHOWN * stairs[0][1]
    ]
    stairs, is_cut = shown, len(shown) < len(stairs)
    tested: list[float] = (scored["plan"]["loads"] or []) if scored else []
    spans = [[float(mode.life(load, share)) for share in (0.05, 0.95)] for load in tested]
    stops = [_stop(scored, level) for level in range(len(tested))] if scored else []

    log = mode.stresses.only.law.logarithmic
    low, high = _load_ends([*tested, *study["lab"].get("load_range", ()), *(load for _, load in stairs)], mode, log)
    y = Axis(with_unit("Load", unit_label(life["load_unit"])), low, high, log)
    total = stairs[-1][0]
    lives = [max(stairs[1][0], total / 1e6), total, *(value for span in spans for value in span), *filter(None, stops)]
    lives += [float(mode.life(load, 0.5)) for load in (stairs[0][1], *study["lab"].get("load_range", ())[-1:])]
    ends = min(lives) / 3, max(lives) * 8
    x = Axis(with_unit("Life", life["life_unit"]), *ends, log=True)

    loads = (np.geomspace if log else np.linspace)(low, high, 400)
    steps = [(max(amount, ends[0]), load) for amount, load in stairs]
    mildest = low if mode.location(high) <= mode.location(low) else high
    survive = f"{stated_percent(reliability)} survive"
    marks: list[Lines | Dot] = [
        Lines(
            [[*steps, (total, mildest), (ends[0], mildest)]], GREY, 0.8, fill=FAINT, opacity=0.7, label="Field spectrum"
        ),
        Lines([_curve(mode, life, loads, 0.5, ends)], INK, 1.5, label="Half fail"),
        Lines([_curve(mode, life, loads, 1 - reliability, ends)], INK, dash="--", label=survive),
    ]
    for colour, load, (early, late), stop in zip(COLOURS, tested, spans, stops, strict=False):
        marks.append(Lines([[(early, load), (late, load)]], colour, 5))
        marks += [Dot(stop, load, 3, WHITE, INK, 1.2)] if stop else []
    legend = level_keys(scored, study) if scored and tested else []
    legend += [Key("Stopped here", "ring", INK)] if any(stops) else []
    caption = "The lines are the planned life curve. The grey steps add up what one required life holds in the field, "
    caption += f"from the harshest load {f'down to {stated_percent(_LEAST_SHOWN)} of it' if is_cut else 'on'}."
    if tested:
        caption += " Each bar is a test level, and covers the lives of nine in ten of its specimens."
    return Chart(x, y, marks, legend=legend, title="The test and the field on the life curve", caption=caption)


def _load_ends(loads: list[float], mode: Mode, log: bool) -> tuple[float, float]:
    low, high = min(loads), max(loads)
    if log:
        return low / 1.15, high * 1.12
    margin = 0.07 * (high - low) or 0.1 * abs(high) or 1.0
    return max(low - margin, (low + mode.stresses.only.lowest_load) / 2), high + margin


def _curve(mode: Mode, life: Json, loads: Array, failed: float, ends: tuple[float, float]) -> list[Point]:
    """The part that lies on the chart. Below a knee it follows the study's form of Miner's rule."""
    lives, knee = np.asarray(mode.life(loads, failed)), life.get("knee_load")
    if knee and life["miner"] == "haibach":
        lives = lives * np.maximum(knee / loads, 1) ** (-mode.b1[0] - 1)
    if knee and life["miner"] == "original":
        lives, loads = np.where(loads < knee, ends[1], lives), np.maximum(loads, knee)
    seen = (ends[0] <= lives) & (lives <= ends[1])
    points = list(zip(lives[seen].tolist(), loads[seen].tolist(), strict=True))
    return points if knee else points[:-1:8] + points[-1:]


def _without_load(result: Json, mode: Mode, scored: Json | None) -> Chart:
    study, required = result["study"], sum(result["model"]["spectrum"]["amounts"])
    unit, allowed = study["life"]["life_unit"], 1 - study["requirement"]["reliability"]
    stop = _stop(scored, 0) if scored else None
    ends = [
        required,
        *(float(mode.life(0.0, share)) for share in (min(0.005, allowed / 4), 0.995)),
        stop or required,
    ]
    wide = max(ends) > 20 * min(ends)
    margin = 1.3 if wide else 1.05
    low, high = min(ends) / margin, max(ends) * margin
    lives = (np.geomspace if wide else np.linspace)(low, high, 80)

    def failed(of: Mode, life: Array | float) -> Array:
        return 100 * np.asarray(of.fraction_failed(0.0, life))

    no_margin = mode.scaled(-result["model"]["margin"])
    marks = [
        Series(lives, failed(mode, lives), COLOURS[0], "As planned", width=1.8),
        Series(lives, failed(no_margin, lives), COLOURS[1], "Just meets the requirement", dash="--"),
    ]
    if stop:
        marks.append(points(stop, failed(mode, stop), INK, f"Test stopped at {quantity(stop, unit)}"))
    return Chart(
        Axis(with_unit("Life", unit), low, high, log=wide),
        Axis("Parts failed (%)", 0, 103),
        marks,
        [Guide("x", required, f"Required: {quantity(required, unit)}")],
        title="The test on the life curve",
        caption=f"At most {number(100 * allowed, 6)} % of parts may fail within the required life. The test must tell "
        "these two products apart.",
    )


def _stop(scored: Json, level: int) -> float | None:
    return scored["test_time"] if is_success_run(scored) else (scored["plan"]["runout"] or [None] * (level + 1))[level]
