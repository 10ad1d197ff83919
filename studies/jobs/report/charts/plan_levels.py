"""Where a plan's levels lie on the life curve, and how far the field's loads are from them."""

import numpy as np

from .....models.arrays import Array
from .....models.life.damage import Fatigue
from .....models.life.mode import Mode
from .....models.life.product import Product
from ....showing import study_view
from ....showing.charts.chart import Axis, Chart, Dash, Dot, Guide, Key, Lines, Point, Series, points
from ....showing.charts.colours import COLOURS, FAINT, GREY, INK, LEVEL_COLOURS, WHITE
from ....showing.load_words import load_words
from ....showing.numbers import counted, number, rough_percent, rough_quantity, stated_percent, unit_label, with_unit
from ....showing.text import Json
from ..planned_product import fatigues, product_of, stop_of, tested_loads

_MODE_STYLES: tuple[tuple[str, Dash], ...] = ((INK, "-"), (INK, "--"), (INK, ":"), (INK, "-."), (GREY, "-"))
_MOST_STEPS = 150
_LEAST_SHOWN = 0.05  # of the peak load: on a log axis, idling would squeeze all else into a corner


def level_name(scored: Json, study: Json, level: int) -> str:
    """Its loads, or where these would crowd a chart, its number in the table of cells."""
    if len(study_view.stresses(study)) > 2:
        return f"cell {level + 1}"
    return load_words(scored["plan"]["loads"][level], study, short=True)


def level_keys(scored: Json, study: Json) -> list[Key]:
    """A level has the same colour in every chart."""
    plan, keys = scored["plan"], []
    for level, count in enumerate(plan["specimens"]):
        label = counted(count, "specimen")
        if plan["loads"]:
            label = f"{count:,} at {level_name(scored, study, level)}"
        keys.append(Key(label, "area", LEVEL_COLOURS[level]))
    return keys


def mode_label(mode: Mode, scored: Json | None) -> str:
    seen = (scored or {}).get("modes", {}).get(mode.name)
    if not mode.in_field:
        return f"{mode.name} (only in the test)"
    return f"{mode.name} ({rough_percent(seen['share_of_field_failures'])} in the field)" if seen else mode.name


def life_curve_chart(result: Json, scored: Json | None) -> Chart:
    """For at most one stress."""
    product = product_of(result)
    with np.errstate(all="ignore"):
        return (_against_load if product.accelerated else _without_load)(result, product, scored)


def cumulative_spectrum(result: Json, product: Product) -> list[Point]:
    """A staircase: for each load, the life spent at that load or a harsher one."""
    loads, amounts = (np.array(result["model"]["spectrum"][key], dtype=float) for key in ("loads", "amounts"))
    acting = (amounts > 0) & (loads > product.stresses.only.lowest_load)
    loads, row = np.unique(loads[acting], return_inverse=True)
    amounts = np.bincount(row, amounts[acting])
    if product.log_median(loads[-1]) <= product.log_median(loads[0]):
        loads, amounts = loads[::-1], amounts[::-1]
    totals = np.cumsum(amounts)
    if len(loads) > _MOST_STEPS:  # keeps the steps that can be seen along either axis
        along = np.abs(loads - loads[0]) / np.ptp(loads) + np.log(totals / totals[0]) / (np.ptp(np.log(totals)) or 1)
        kept = np.unique(np.searchsorted(along, np.linspace(0, along[-1], _MOST_STEPS)).clip(0, len(loads) - 1))
        loads, totals = loads[kept], totals[kept]
    starts = np.concatenate([[0.0], totals[:-1]])
    return [(float(x), float(load)) for load, *ends in zip(loads, starts, totals, strict=True) for x in ends]


def _against_load(result: Json, product: Product, scored: Json | None) -> Chart:
    study, stress, stairs = result["study"], product.stresses.only, cumulative_spectrum(result, product)
    (setting,), log = study_view.stresses(study), stress.law.logarithmic
    shown = [step for step in stairs if not log or step[1] >= _LEAST_SHOWN * stairs[0][1]]
    stairs, is_cut = shown, len(shown) < len(stairs)
    tested, in_lab = tested_loads(scored, study), setting.load_range or ()
    spans = [[float(product.life(load, share)) for share in (0.05, 0.95)] for load in tested]
    stops = [stop_of(scored, level) for level in range(len(tested))] if scored else []

    low, high = load_ends([*tested, *in_lab, *(load for _, load in stairs)], stress.lowest_load, log)
    y = Axis(with_unit(setting.title, unit_label(setting.unit)), low, high, log)
    total = stairs[-1][0]
    lives = [max(stairs[1][0], total / 1e6), total, *(value for span in spans for value in span), *filter(None, stops)]
    lives += [float(product.life(load, 0.5)) for load in (stairs[0][1], *in_lab[-1:])]
    ends = min(lives) / 3, max(lives) * 8
    x = Axis(with_unit("Life", study["life"]["life_unit"]), *ends, log=True)

    steps = [(max(amount, ends[0]), load) for amount, load in stairs]
    mildest = low if product.log_median(high) <= product.log_median(low) else high
    field = [*steps, (total, mildest), (ends[0], mildest)]
    marks: list[Lines | Dot] = [
        Lines([field], GREY, 0.8, fill=FAINT, opacity=0.7, label="Field spectrum"),
        *_life_lines(study, product, scored, (np.geomspace if log else np.linspace)(low, high, 400), ends),
    ]
    for colour, load, (early, late), stop in zip(LEVEL_COLOURS, tested, spans, stops, strict=False):
        marks.append(Lines([[(early, load), (late, load)]], colour, 5))
        marks += [Dot(stop, load, 3, WHITE, INK, 1.2)] if stop else []
    legend = level_keys(scored, study) if scored and tested else []
    legend += [Key("Stopped here", "ring", INK)] if any(stops) else []
    caption = f"The lines are the planned life curve, by the {setting.law_title} law. "
    if len(product.modes) > 1:
        caption = "Each line is the median life of a failure mode; the one furthest left strikes first. "
    caption += "The grey steps add up what one required life holds in the field, "
    caption += f"from the harshest load {f'down to {stated_percent(_LEAST_SHOWN)} of it' if is_cut else 'on'}."
    if tested:
        caption += " Each bar is a test level, and covers the lives of nine in ten of its specimens."
    return Chart(x, y, marks, legend=legend, title="The test and the field on the life curve", caption=caption)


def load_ends(loads: list[float], lowest: float, log: bool) -> tuple[float, float]:
    """Of an axis that holds these loads."""
    low, high = min(loads), max(loads)
    if log:
        return low / 1.15, high * 1.12
    margin = 0.07 * (high - low) or 0.1 * abs(high) or 1.0
    return max(low - margin, (low + lowest) / 2), high + margin


def _life_lines(study: Json, product: Product, scored: Json | None, loads: Array, ends: Point) -> list[Lines]:
    if len(product.modes) > 1:
        return [
            Lines([_curve(mode, fatigue, loads, 0.5, ends)], colour, 1.4, dash=dash, label=mode_label(mode, scored))
            for mode, fatigue, (colour, dash) in zip(product.modes, fatigues(study), _MODE_STYLES, strict=False)
        ]
    (fatigue,), reliability = fatigues(study), study_view.requirement(study).reliability
    survive = f"{number(100 * reliability, 6)} % survive"
    return [
        Lines([_curve(product.only, fatigue, loads, 0.5, ends)], INK, 1.5, label="Half fail"),
        Lines([_curve(product.only, fatigue, loads, 1 - reliability, ends)], INK, dash="--", label=survive),
    ]


def _curve(mode: Mode, fatigue: Fatigue, loads: Array, failed: float, ends: Point) -> list[Point]:
    """The part that lies on the chart. Below a knee it follows the study's form of Miner's rule."""
    lives, knee, slope = np.asarray(mode.life(loads, failed)), fatigue.knee_load, -mode.b1[0]
    below = fatigue.slope_below_knee or (2 * slope - 1 if fatigue.miner == "haibach" else slope)
    if knee:
        lives = lives * np.maximum(knee / loads, 1) ** (below - slope)
    if knee and fatigue.miner == "original":
        lives, loads = np.where(loads < knee, ends[1], lives), np.maximum(loads, knee)
    seen = (ends[0] <= lives) & (lives <= ends[1])
    points = list(zip(lives[seen].tolist(), loads[seen].tolist(), strict=True))
    return points if knee else points[:-1:8] + points[-1:]


def _without_load(result: Json, product: Product, scored: Json | None) -> Chart:
    study, required = result["study"], sum(result["model"]["spectrum"]["amounts"])
    unit, allowed = study["life"]["life_unit"], 1 - study_view.requirement(study).reliability
    stop = stop_of(scored, 0) if scored else None
    ends = [
        required,
        *(float(product.life(0.0, share)) for share in (min(0.005, allowed / 4), 0.995)),
        stop or required,
    ]
    wide = max(ends) > 20 * min(ends)
    margin = 1.3 if wide else 1.05
    low, high = min(ends) / margin, max(ends) * margin
    lives = (np.geomspace if wide else np.linspace)(low, high, 80)

    def failed(of: Product, life: Array | float) -> Array:
        return 100 * np.asarray(of.fraction_failed(0.0, life))

    no_margin = product.scaled(-result["model"]["margin"])
    marks = [
        Series(lives, failed(product, lives), COLOURS[0], "As planned", width=1.8),
        Series(lives, failed(no_margin, lives), COLOURS[1], "Just meets the requirement", dash="--"),
    ]
    for mode, (colour, dash) in zip(product.modes, _MODE_STYLES, strict=False) if len(product.modes) > 1 else ():
        alone = failed(Product.of(mode), lives)
        marks.append(Series(lives, alone, colour, f"Alone: {mode_label(mode, scored)}", dash=dash, width=0.9))
    if stop:
        marks.append(points(stop, failed(product, stop), INK, f"Test stopped at {rough_quantity(stop, unit)}"))
    return Chart(
        Axis(with_unit("Life", unit), low, high, log=wide),
        Axis("Parts failed (%)", 0, 103),
        marks,
        [Guide("x", required, f"Required: {rough_quantity(required, unit)}")],
        title="The test on the life curve",
        caption=f"At most {number(100 * allowed, 6)} % of parts may fail within the required life. The test must tell "
        "these two products apart.",
    )
