"""A chart with its title and caption, in the shape of a slide."""

from dataclasses import dataclass

import matplotlib
from matplotlib.figure import Figure

from .canvas import INK, figure_bytes
from .chart import Chart
from .layout import MUTED, Layout, lay_out
from .lettering import wrapped
from .painting import WHOLE_PAGE, chart_figure, painted
from .shapes import Box, Text
from .svg import svg_file

WIDTH, HEIGHT, _MARGIN = 720.0, 405.0, 22.0


@dataclass(frozen=True)
class Slide:
    title: str
    layout: Layout
    words: list[Text]

    def figure(self) -> Figure:
        return chart_figure(self.layout, self.words, WIDTH, HEIGHT)

    def files(self, stem: str) -> dict[str, bytes]:
        shapes = [*self.words, *self.layout.shapes()]
        with matplotlib.rc_context(WHOLE_PAGE):
            png = figure_bytes(painted(shapes, WIDTH, HEIGHT), "png")
        return {f"{stem}.png": png, f"{stem}.svg": svg_file(shapes, WIDTH, HEIGHT, self.title)}


def slide_of(chart: Chart, title: str, subtitle: str) -> Slide:
    room, words, top = WIDTH - 2 * _MARGIN, [], 10.0
    title_size = 17 if len(wrapped(title, room, 17, True)) == 1 else 12
    for text, size, bold in ((title, title_size, True), *((part, 11.5, False) for part in subtitle.split("\n")[:3])):
        for line in wrapped(text, room, size, bold, 2):
            top += 1.45 * size
            words.append(Text(_MARGIN, top, line, size, INK, bold))
    caption = wrapped(chart.caption, room, 8, most=4)
    bottom = HEIGHT - 12 - 11.5 * len(caption)
    words += [Text(_MARGIN, bottom + 11.5 * row, line, 8, MUTED) for row, line in enumerate(caption, 1)]
    return Slide(title, lay_out(chart, Box(_MARGIN, top + 10, WIDTH - _MARGIN, bottom - 2), 10.5), words)
