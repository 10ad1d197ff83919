"""Shapes through matplotlib: quickly for a file, or on real axes for a figure that a user may go on with."""

from collections.abc import Sequence
from functools import cache
from typing import Any, cast

from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text as TextArtist
from matplotlib.transforms import Affine2D, BboxTransformTo, Transform

from .canvas import GREY, INK, new_figure, tidy
from .layout import GRID, MUTED, Layout
from .lettering import families_for, has_bold, printable, shortened, width_of
from .shapes import Box, Dot, Lines, Shape, Text

# A user's matplotlibrc must not crop a painting, or leave its fonts out.
WHOLE_PAGE: Any = {"savefig.bbox": None, "savefig.facecolor": "white", "pdf.use14corefonts": False}
_AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
# Without kerning a line is as wide as it was measured, and a PDF is written faster. It takes matplotlib 3.11.
_UNKERNED = TextArtist(fontfeatures=["-kern", "-liga"]) if hasattr(TextArtist, "set_fontfeatures") else None


def painted(shapes: Sequence[Shape], width: float, height: float) -> Figure:
    """One artist draws them all: an artist for each line of text would take three times as long."""
    figure = new_figure(width / 72, height / 72, "none")
    figure.add_artist(_Painting(shapes, height))
    return figure


def chart_figure(layout: Layout, around: Sequence[Shape], width: float, height: float) -> Figure:
    figure, chart, box, size = new_figure(width / 72, height / 72, "none"), layout.chart, layout.box, layout.size
    wide, high = box.right - box.left, box.bottom - box.top
    axes = figure.add_axes((box.left / width, 1 - box.bottom / height, wide / width, high / height))
    tidy(axes)
    axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
    sides = ((axes.xaxis, chart.x, layout.x_ticks, wide), (axes.yaxis, chart.y, layout.y_ticks, high + 3 * size))
    for side, axis, ticks, room in sides:
        side.set_ticks([value for value, _ in ticks], [label for _, label in ticks], **_AS_TYPED)
        side.set_ticks([], minor=True)
        side.set_tick_params(length=0, pad=size / 2, labelsize=size, labelcolor=MUTED, grid_color=GRID)
        side.grid(axis.grid)
        title = printable(shortened(axis.title, room, size))
        side.set_label_text(title, fontproperties=_font(families_for(title), size, False), color=INK, **_AS_TYPED)
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    axes.spines[:].set_color(GREY)

    # Through the axes' first limits into its data, so that everything follows if a user changes them.
    to_data = _to_fractions(box) + cast(Transform, (axes.transScale + axes.transLimits).frozen()).inverted()
    for order, shape in enumerate(layout.contents()):
        axes.add_artist(_artist(shape, to_data, axes.transData)).set(zorder=3 + order / 1e4, clip_on=False)
    for shape in (*around, *layout.legend):
        figure.add_artist(_artist(shape, _to_fractions(Box(0, 0, width, height)), BboxTransformTo(figure.bbox)))
    return figure


def _to_fractions(box: Box) -> Affine2D:
    return Affine2D().translate(-box.left, -box.bottom).scale(1 / (box.right - box.left), 1 / (box.top - box.bottom))


def _artist(shape: Shape, convert: Transform, transform: Transform) -> Artist:
    if isinstance(shape, Lines):
        return PathPatch(
            convert.transform_path(_path(shape)),
            facecolor=to_rgba(shape.fill, shape.opacity) if shape.fill else "none",
            edgecolor=shape.colour or "none",
            linewidth=shape.width,
            linestyle=(0, (4, 3)) if shape.dashed else "solid",
            transform=transform,
        )
    x, y = convert.transform((shape.x, shape.y))
    if isinstance(shape, Dot):
        paint = {"markerfacecolor": shape.fill or "none", "markeredgecolor": shape.colour or "none"}
        dot = Line2D([x], [y], marker="o", markersize=2 * shape.radius, markeredgewidth=shape.width, linestyle="")
        dot.set(transform=transform, **paint)
        return dot
    text = TextArtist(x, y, printable(shape.text), color=shape.colour, horizontalalignment=shape.align)
    text.set(fontproperties=_font(families_for(shape.text), shape.size, shape.bold), transform=transform, **_AS_TYPED)
    return text


class _Painting(Artist):
    def __init__(self, shapes: Sequence[Shape], height: float) -> None:
        super().__init__()
        self._shapes, self._height = shapes, height

    def draw(self, renderer: RendererBase) -> None:
        scale = float(renderer.points_to_pixels(1.0))  # type: ignore[arg-type]
        page = Affine2D().translate(0, -self._height).scale(scale, -scale).frozen()
        for shape in self._shapes:
            context = renderer.new_gc()
            context.set_foreground(shape.colour or INK)
            if isinstance(shape, Text):
                self._write(renderer, context, shape, scale)
            else:
                context.set_linewidth(shape.width if shape.colour else 0)
                if isinstance(shape, Lines) and shape.dashed:
                    context.set_dashes(0, [4 * shape.width, 3 * shape.width])
                path = _path(shape) if isinstance(shape, Lines) else Path.circle((shape.x, shape.y), shape.radius)
                opacity = shape.opacity if isinstance(shape, Lines) else 1.0
                renderer.draw_path(context, path, page, to_rgba(shape.fill, opacity) if shape.fill else None)
            context.restore()

    def _write(self, renderer: RendererBase, context: GraphicsContextBase, shape: Text, scale: float) -> None:
        text = printable(shape.text)
        if not text.strip():
            return
        back = width_of(text, shape.size, shape.bold) * {"left": 0.0, "center": 0.5, "right": 1.0}[shape.align]
        x, y = (shape.x, shape.y + back) if shape.upright else (shape.x - back, shape.y)
        y = y if renderer.flipy() else self._height - y
        font = _font(families_for(text), shape.size, shape.bold)
        renderer.draw_text(context, x * scale, y * scale, text, font, 90 if shape.upright else 0, mtext=_UNKERNED)


def _path(shape: Lines) -> Path:
    points = [point for run in shape.runs for point in run]
    codes = [Path.LINETO if index else Path.MOVETO for run in shape.runs for index in range(len(run))]
    return Path(points, codes) if points else Path([(0, 0)], [Path.MOVETO])


@cache
def _font(families: tuple[str, ...], size: float, bold: bool) -> FontProperties:
    bold = bold and all(map(has_bold, families))  # matplotlib would log a warning
    return FontProperties(family=list(families), style="normal", size=size, weight="bold" if bold else "normal")
