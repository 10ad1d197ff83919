"""A test in stages as a diagram: at each look it passes, goes on or is given up."""

from ....showing.charts.chart import Axis, Chart, Lines, Note, Point, rectangle
from ....showing.charts.colours import BLUE, GREEN, GREY, MUTED, VERMILION
from ....showing.charts.lettering import shortened
from ....showing.numbers import capital, rough_duration, rough_money, rough_percent
from ....showing.plan_words import is_free
from ....showing.stage_words import look_words
from ....showing.text import Json

_MIDDLE, _SIDE = (27.0, 73.0), 20.0  # in hundredths of the width
_HALF = 0.3  # of the height of a box, in rows
_WORDS_ROOM = 150  # points, for lettering of 10


def looks_chart(scored: Json, study: Json) -> Chart | None:
    looks = scored.get("stages")
    if not looks:
        return None
    size, reaching = min(9.0, 40 / len(looks)), 1.0
    boxes: dict[str, list[list[Point]]] = {VERMILION: [], BLUE: [], GREEN: []}
    shafts, heads, notes = [], [], []

    def box(colour: str, left: float, right: float, row: int, lines: list[str]) -> None:
        boxes[colour].append(rectangle(left, row - _HALF, right, row + _HALF))
        text = "\n".join(shortened(line, _WORDS_ROOM, size) for line in lines if line)
        notes.append(Note(((left + right) / 2, row), text, size=size))

    def across(start: float, end: float, row: int) -> None:
        back, wide = end + (2 if start > end else -2), 0.014 * len(looks)
        shafts.append([(start, row), (back, row)])
        heads.append([(end, row), (back, row - wide), (back, row + wide)])

    for row, look in enumerate(looks):
        is_last, passing = row == len(looks) - 1, look["chance_of_passing"]
        effort = [] if is_free(study) else [rough_money(look["cost"], study["cost"]["currency"])]
        effort += [rough_duration(look["hours"])] if look["hours"] else []
        box(BLUE, *_MIDDLE, row, [capital(look_words(scored, row)), " · ".join(effort)])
        if look["pass_mark"] is not None:
            box(GREEN, 100 - _SIDE, 100, row, ["Pass", rough_percent(passing)])
            across(_MIDDLE[1], 100 - _SIDE, row)
        if is_last or (look["give_up_mark"] is not None and look["chance"] > passing + 1e-9):
            box(
                VERMILION,
                0,
                _SIDE,
                row,
                ["Not passed" if is_last else "Give up", rough_percent(max(look["chance"] - passing, 0))],
            )
            across(_MIDDLE[0], _SIDE, row)
        reaching -= look["chance"]
        if not is_last:
            tip = row + 1 - _HALF
            back = tip - 0.035 * len(looks)
            shafts.append([(50, row + _HALF), (50, back)])
            heads.append([(50, tip), (49.1, back), (50.9, back)])
            notes.append(Note((50, row + 0.5), f"Go on: {rough_percent(max(reaching, 0))}", (7, 0), MUTED, size))
    return Chart(
        Axis("", -1, 101, ticks=()),
        Axis("", len(looks) - 0.6, -0.4, ticks=()),
        [
            *(Lines(own, colour, fill=colour, opacity=0.13) for colour, own in boxes.items()),
            Lines(shafts, GREY),
            Lines(heads, None, fill=GREY),
        ],
        notes=notes,
        title="The looks: pass, go on or give up",
        caption="The chances are shares of all tests of a product that is as good as planned. Cost and time are what "
        "has been spent by that look, on average, and so what the test takes if it ends there.",
    )
