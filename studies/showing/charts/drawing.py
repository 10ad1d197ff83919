"""A figure drawn once, as plain shapes and words, which a page and a PDF both show and a process can hand on."""

import math
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path

from .chart import Point, Sheet
from .layout import Measurer
from .lettering import width_of
from .painting import paint

Colour = tuple[float, float, float, float]
Step = tuple[str, list[float]]  # M, L, C or Z, as in SVG, with its points


class Shape(NamedTuple):
    steps: list[Step]
    fill: Colour | None
    colour: Colour
    width: float
    dashes: list[float]
    clip: tuple[float, ...] | None  # left, bottom, width, height
    at: list[Point] | None  # the places of a marker


class Words(NamedTuple):
    text: str
    x: float
    y: float
    angle: float
    size: float
    bold: bool
    colour: Colour
    anchor: float  # the share of its width at which it stays in place in another font


@dataclass(frozen=True)
class Drawing:
    """In points from the lower left corner. Each item has the tag of its mark."""

    width: float
    height: float
    items: list[tuple[str, Shape | Words]]
    frame: tuple[float, ...]  # of the first chart: left, bottom, right, top
    x_ends: Point
    is_log: bool


def drawn(sheet: Sheet) -> Drawing:
    return _recorded(paint(sheet, dpi=72))


def inline_svg(source: Drawing | Figure, name: str) -> str:
    """What an <svg> of a page holds, in points. Tags become classes, and `name` keeps its ids apart from others'."""
    drawing = source if isinstance(source, Drawing) else _recorded(source)
    top, parts = drawing.height, []
    markers: dict[str, str] = {}
    clips: dict[tuple[float, ...], str] = {}
    for tag, item in drawing.items:
        if isinstance(item, Words):
            part = _svg_words(item, top)
        elif item.at is None:
            part = f'<path d="{_outline(item.steps, top)}"{_svg_paint(item)}/>'
        else:
            marker = markers.setdefault(_outline(item.steps, 0), f"{name}-m{len(markers)}")
            uses = "".join(f'<use href="#{marker}" x="{x:.2f}" y="{top - y:.2f}"/>' for x, y in item.at)
            part = f"<g{_svg_paint(item)}>{uses}</g>"
        if isinstance(item, Shape) and item.clip:
            part = f'<g clip-path="url(#{clips.setdefault(item.clip, f"{name}-c{len(clips)}")})">{part}</g>'
        parts.append(f'<g class="{tag}">{part}</g>' if tag else part)
    defined = [f'<path id="{own}" d="{outline}"/>' for outline, own in markers.items()] + [
        f'<clipPath id="{own}"><rect x="{x:.2f}" y="{top - y - h:.2f}" width="{w:.2f}" height="{h:.2f}"/></clipPath>'
        for (x, y, w, h), own in clips.items()
    ]
    return f"<defs>{''.join(defined)}</defs>{''.join(parts)}"


def _outline(steps: list[Step], top: float) -> str:
    return "".join(
        kind + " ".join(f"{x:.2f} {top - y:.2f}" for x, y in zip(points[::2], points[1::2], strict=True))
        for kind, points in steps
    )


def _svg_colour(name: str, colour: Colour | None) -> str:
    if colour is None or not colour[3]:
        return f' {name}="none"'
    return f' {name}="{to_hex(colour)}"' + (f' {name}-opacity="{colour[3]:.3g}"' if colour[3] < 1 else "")


def _svg_paint(shape: Shape) -> str:
    dashes = f' stroke-dasharray="{" ".join(f"{dash:.2f}" for dash in shape.dashes)}"' if shape.dashes else ""
    stroke = f'{_svg_colour("stroke", shape.colour)} stroke-width="{shape.width:.2f}"{dashes}' if shape.width else ""
    return _svg_colour("fill", shape.fill) + stroke


def _svg_words(words: Words, top: float) -> str:
    along, turn = words.anchor * width_of(words.text, words.size, words.bold), math.radians(words.angle)
    x, y = words.x + along * math.cos(turn), top - words.y - along * math.sin(turn)
    style = f' text-anchor="{"middle" if words.anchor < 1 else "end"}"' * bool(words.anchor)
    style += ' font-weight="700"' * words.bold + f' transform="rotate({-words.angle:g} {x:.2f} {y:.2f})"' * bool(turn)
    style += f' font-size="{words.size:.3g}"{_svg_colour("fill", words.colour)}'
    return f'<text x="{x:.2f}" y="{y:.2f}"{style}>{escape(words.text, quote=False)}</text>'


def _recorded(figure: Figure) -> Drawing:
    recorder, dpi, framed = _Recorder(72), figure.dpi, figure.get_frameon()
    figure.set(dpi=72, frameon=False)
    try:
        figure.draw(recorder)
        axes, is_log = figure.axes[0], figure.axes[0].get_xscale() == "log"
        frame = tuple(map(float, axes.bbox.extents))
        return Drawing(figure.bbox.width, figure.bbox.height, recorder.items, frame, axes.get_xlim(), is_log)
    finally:
        figure.set(dpi=dpi, frameon=framed)


class _Recorder(Measurer):
    """matplotlib builds its collections from `draw_path`."""

    def __init__(self, dpi: float) -> None:
        super().__init__(dpi)
        self.items: list[tuple[str, Shape | Words]] = []
        self._tags = [""]

    def open_group(self, s: str, gid: Any = None) -> None:
        self._tags.append(" ".join(gid.split(".")[1:]) if gid else self._tags[-1])

    def close_group(self, s: str) -> None:
        self._tags.pop()

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Any, rgbFace: Any = None) -> None:
        self._add(gc, path, transform, rgbFace, None)

    def draw_markers(
        self, gc: GraphicsContextBase, marker_path: Path, marker_trans: Any, path: Path, trans: Any, rgbFace: Any = None
    ) -> None:
        places = trans.transform(path.vertices)
        self._add(gc, marker_path, marker_trans, rgbFace, places[np.isfinite(places).all(axis=1)].tolist())

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        anchor = {"center": 0.5, "right": 1.0}.get(mtext.get_horizontalalignment() if mtext else "", 0.0)
        size, bold = prop.get_size_in_points(), prop.get_weight() == "bold"
        self.items.append((self._tags[-1], Words(s, x, y, angle, size, bold, gc.get_rgb(), anchor)))

    def _add(self, gc: GraphicsContextBase, path: Path, transform: Any, face: Any, at: list[Point] | None) -> None:
        fill = None if face is None else to_rgba(face, gc.get_alpha() if gc.get_forced_alpha() else None)
        clip, dashes = gc.get_clip_rectangle(), np.ravel(gc.get_dashes()[1] or []).tolist()
        if steps := _steps(path.cleaned(transform, remove_nans=True, curves=True)):
            shape = Shape(steps, fill, gc.get_rgb(), gc.get_linewidth(), dashes, clip and tuple(clip.bounds), at)
            self.items.append((self._tags[-1], shape))


def _steps(path: Any) -> list[Step]:
    steps: list[Step] = []
    vertices = zip(path.codes.tolist(), path.vertices.tolist(), strict=True)
    for code, point in vertices:
        if code == Path.CURVE3:  # a PDF has cubic curves only
            ends = steps[-1][1][-2:] + next(vertices)[1]
            steps.append(("C", [(end + 2 * own) / 3 for end, own in zip(ends, point * 2, strict=True)] + ends[2:]))
        elif code == Path.CURVE4:
            steps.append(("C", point + next(vertices)[1] + next(vertices)[1]))
        elif code != Path.STOP:
            steps.append(("Z", []) if code == Path.CLOSEPOLY else ("M" if code == Path.MOVETO else "L", point))
    return steps
