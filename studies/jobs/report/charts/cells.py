"""A plan for several stresses: its cells on a map with the field's loads, and the lives that each cell will see."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from .....models.arrays import Array
from .....models.life.product import Product
from ....showing import study_view
from ....showing.charts.chart import Axis, Chart, Dot, Guide, Key, Lines, Mark, Note, Point, Series, rectangle
from ....showing.charts.colours import FAINT, GREY, INK, LEVEL_COLOURS, MUTED, SKY, VERMILION, WHITE
from ....showing.charts.ticks import round_values
from ....showing.numbers import listed, quantity, rough_quantity, unit_label, with_unit
from ....showing.text import Json
from ..planned_product import load_of, product_of, stop_of, tested_loads
from .plan_levels import level_keys, level_name, load_ends, mode_label

_MOST_FIELD_LOADS = 150
_STEPS = 80
_MODE_MARKERS = "DsvP^"


def stress_maps(result: Json, scored: Json | None) -> list[Chart]:
    """One for two stresses, and two for three or four, so that each stress is on one."""
    product = product_of(result)
    pairs = [(0, 1), (0, 2) if len(product.stresses) == 3 else (2, 3)][: 1 + (len(product.stresses) > 2)]
    with np.errstate(all="ignore"):
        return [_map(result, product, scored, list(pair)) for pair in pairs]


def field_loads(result: Json, product: Product) -> tuple[Array, Array]:
    """Those that do the most damage, each with its share of all."""
    spectrum = result["model"]["spectrum"]
    loads, amounts = np.array([load_of(load, result["study"]) for load in spectrum["loads"]]), spectrum["amounts"]
    acting = product.stresses.acting(loads) & (np.array(amounts) > 0)
    in_field = Product(tuple(mode for mode in product.modes if mode.in_field))
    damage = np.log(np.array(amounts)[acting]) - in_field.log_median(loads[acting])
    shares = np.exp(damage - np.logaddexp.reduce(damage))
    kept = np.argsort(-shares)[:_MOST_FIELD_LOADS]
    return loads[acting][kept], shares[kept]


def _map(result: Json, product: Product, scored: Json | None, pair: list[int]) -> Chart:
    study, each = result["study"], study_view.stresses(result["study"])
    field, shares = field_loads(result, product)
    cells, settable = (
        np.reshape(loads, (-1, len(each)))
        for loads in (
            tested_loads(scored, study),
            [load_of(load, study) for load in study["lab"].get("conditions", ())],
        )
    )
    held = cells[np.argmin(product.log_median(cells))] if len(cells) else field[0]
    x, y = (
        Axis(
            with_unit(each[at].title, unit_label(each[at].unit)),
            *load_ends(
                [*field[:, at], *cells[:, at], *settable[:, at], *(each[at].load_range or ())],
                product.stresses.each[at].lowest_load,
                False,
            ),
            grid=False,
        )
        for at in pair
    )
    ends = np.array([[x.low, x.high], [y.low, y.high]])
    lines = dict(equal_lives(product, held, pair, ends))
    limits = list(_lab_limits(study, held, pair, ends))
    marks: list[Mark] = [*limits, Lines(list(lines.values()), GREY, 0.7, dash="--")]
    if len(settable):
        across, up = settable[:, pair].T
        marks.append(Series(across, up, SKY, "The lab can set", dash="", marker="s", size=11.5, hollow=True))
    for (across, up), share in zip(field[:, pair], shares, strict=True):
        marks.append(Dot(across, up, 2.2 + 6 * math.sqrt(share), FAINT, MUTED, 0.7))
    for level, cell in enumerate(cells[:, pair]):  # one that another would hide is drawn larger
        later = int((cells[level + 1 :, pair] == cell).all(axis=1).sum())
        marks.append(Dot(cell[0], cell[1], 4.6 + 2.4 * later, LEVEL_COLOURS[level], INK, 0.7))

    taken, unit = np.vstack([field[:, pair], cells[:, pair], settable[:, pair]]), study["life"]["life_unit"]
    avoided = [np.mean(run, axis=0) for mark in limits if mark.fill == VERMILION for run in mark.runs]
    caption = f"Along a dashed line the median life is the same, in {unit or 'units of life'}"
    others = [f"{own.title.lower()} at {quantity(held[at], own.unit)}" for at, own in enumerate(each) if at not in pair]
    caption += f", with {listed(others)}. " if others else ". "
    caption += "The larger a grey dot, the more of the field's damage that load does. The test reaches from its cells "
    caption += (
        f"to those loads by {listed(f'the {own.law_title} law for {own.name}' for own in (each[at] for at in pair))}."
    )
    return Chart(
        x,
        y,
        marks,
        notes=list(_line_labels(lines, np.vstack([taken, *avoided]), ends)),
        legend=[*(level_keys(scored, study) if scored and len(cells) else []), Key("Field loads", "dot", FAINT)],
        title="The test and the field on a map of the stresses",
        caption=caption,
    )


def equal_lives(product: Product, held: Array, pair: list[int], ends: Array) -> Iterator[tuple[float, list[Point]]]:
    """Round median lives, each with its line between the `ends` of two stresses. The others are as in `held`."""
    loads = np.tile(held.astype(float), (_STEPS, _STEPS, 1))
    loads[..., pair] = np.stack(np.meshgrid(*np.linspace(ends[:, 0], ends[:, 1], _STEPS).T, indexing="ij"), axis=-1)
    logs, places = np.log(product.life(loads, 0.5)).clip(-300, 300), loads[..., pair]
    if np.abs(np.diff(logs, axis=0)).sum() > np.abs(np.diff(logs, axis=1)).sum():  # a line is sought across itself
        logs, places = logs.T, places.transpose(1, 0, 2)
    low, high = np.quantile(logs, [0.03, 0.93])
    for life in round_values(math.exp(low), math.exp(high), 4, log=True) if high > low + 1e-6 else ():
        above = logs > math.log(life)
        crossed = above[:, 1:] != above[:, :-1]
        rows = np.flatnonzero(crossed.any(axis=1))
        at = crossed[rows].argmax(axis=1)
        share = (math.log(life) - logs[rows, at]) / (logs[rows, at + 1] - logs[rows, at])
        line = places[rows, at] + share[:, None] * (places[rows, at + 1] - places[rows, at])
        if len(line) > 3:
            yield life, [(x, y) for x, y in line.tolist()]


def _line_labels(lines: dict[float, list[Point]], taken: Array, ends: Array) -> Iterator[Note]:
    """Each stands where its line is furthest from the dots, the frame and the other labels, if there is room."""
    size = np.array([0.17, 0.08])  # about that of a label, in shares of the chart

    def scaled(places: Array) -> Array:
        return (places - ends[:, 0]) / np.ptp(ends, axis=1) / size

    dots, labels = scaled(taken), np.full((1, 2), -9.0)
    for life, line in lines.items():
        places = scaled(np.array(line))
        gaps = [np.abs(places[:, None] - others).max(axis=2).min(axis=1) for others in (dots, labels)]
        room = np.min([gaps[0], gaps[1] - 0.5, *places.T, *(1 / size - places).T], axis=0)
        if room.max() > 0.6:
            labels = np.vstack([labels, places[room.argmax()]])
            yield Note(line[room.argmax()], rough_quantity(life, ""), colour=MUTED, size=8, boxed=True)


def _lab_limits(study: Json, held: Array, pair: list[int], ends: Array) -> Iterator[Lines]:
    each = study_view.stresses(study)

    def box(spans: Sequence[Sequence[float] | None]) -> list[Point]:
        (left, right), (bottom, top) = (
            np.clip(spans[at] or whole, *whole) for at, whole in zip(pair, ends, strict=True)
        )
        return rectangle(left, top, right, bottom)

    if any(each[at].load_range for at in pair) and "conditions" not in study["lab"]:
        spans = [own.load_range or [held[at]] * 2 for at, own in enumerate(each)]
        yield Lines([box(spans)], SKY, fill=SKY, opacity=0.16, label="The lab's range")
    forbidden = [[avoided.get(own.name) for own in each] for avoided in study["lab"].get("avoid", ())]
    met = [
        box(spans)
        for spans in forbidden
        if all(at in pair or span is None or span[0] <= held[at] <= span[1] for at, span in enumerate(spans))
    ]
    if met:
        yield Lines(met, VERMILION, fill=VERMILION, opacity=0.22, label="To avoid")


def cell_lives_chart(result: Json, scored: Json) -> Chart | None:
    """A row for each cell. Of several modes, each has its median life marked."""
    study, product, cells = result["study"], product_of(result), tested_loads(scored, result["study"])
    if not cells:
        return None
    rows, stops = range(len(cells)), [stop_of(scored, level) for level in range(len(cells))]
    spans = [[float(product.life(cell, share)) for share in (0.05, 0.95)] for cell in cells]
    in_field, unit = sum(result["model"]["spectrum"]["amounts"]), study["life"]["life_unit"]
    lives = [in_field, *(life for span in spans for life in span), *filter(None, stops)]
    marks: list[Mark] = [Lines([[(life, row) for life in spans[row]]], LEVEL_COLOURS[row], 7) for row in rows]
    for mode, marker in zip(product.modes, _MODE_MARKERS, strict=False) if len(product.modes) > 1 else ():
        medians = mode.life(np.array(cells), 0.5)
        lives += [min(life, 100 * max(lives)) for life in medians]
        marks.append(Series(medians, rows, INK, mode_label(mode, scored), dash="", marker=marker, size=5))
    marks += [Dot(stop, row, 3.4, WHITE, INK, 1.2) for row, stop in enumerate(stops) if stop]
    names = [(row, level_name(scored, study, row)) for row in rows]
    return Chart(
        Axis(with_unit("Life", unit), min(lives) / 1.5, max(lives) * 1.5, log=True),
        Axis("", len(cells) - 0.4, -0.6, ticks=names, grid=False),
        marks,
        [Guide("x", in_field, f"In the field: {rough_quantity(in_field, unit)}")],
        legend=[Key("Stopped here", "ring", INK)] if any(stops) else [],
        title="The lives in each cell",
        caption="Each bar covers the lives of nine in ten specimens of a cell. The line is the life that is required "
        "in the field." + " The black marks are the median lives of the failure modes." * (len(product.modes) > 1),
    )
