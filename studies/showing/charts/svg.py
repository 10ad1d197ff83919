"""Shapes as SVG. It takes a hundredth of matplotlib's time, and its text can be edited on a slide."""

from collections.abc import Iterable
from html import escape

from .lettering import printable
from .shapes import Dot, Lines, Shape

_ANCHORS = {"left": None, "center": "middle", "right": "end"}


def svg_elements(shapes: Iterable[Shape]) -> str:
    return "\n".join(map(_element, shapes))


def svg_file(shapes: Iterable[Shape], width: float, height: float, title: str) -> bytes:
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="DejaVu Sans, Verdana, Arial, sans-serif">\n'
        f"<title>{escape(printable(title))}</title>\n"
        f'<rect width="{width:g}" height="{height:g}" fill="#FFFFFF"/>\n{svg_elements(shapes)}\n</svg>\n'
    ).encode()


def _element(shape: Shape) -> str:
    if isinstance(shape, Lines):
        path = "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in run) for run in shape.runs if run)
        dashes = f"{4 * shape.width:.1f} {3 * shape.width:.1f}" if shape.dashed else None
        opacity = shape.opacity if shape.opacity < 1 else None
        return f"<path{_attributes(shape, d=path, stroke_dasharray=dashes, fill_opacity=opacity, **_paint(shape))}/>"
    if isinstance(shape, Dot):
        return f"<circle{_attributes(shape, cx=shape.x, cy=shape.y, r=shape.radius, **_paint(shape))}/>"
    attributes = _attributes(
        shape,
        x=shape.x,
        y=shape.y,
        font_size=shape.size,
        fill=shape.colour,
        font_weight="bold" if shape.bold else None,
        text_anchor=_ANCHORS[shape.align],
        transform=f"rotate(-90 {shape.x:.1f} {shape.y:.1f})" if shape.upright else None,
    )
    return f"<text{attributes}>{escape(printable(shape.text))}</text>"


def _paint(shape: Lines | Dot) -> dict[str, str | float | None]:
    return {"fill": shape.fill or "none", "stroke": shape.colour, "stroke_width": shape.width if shape.colour else None}


def _attributes(shape: Shape, **values: str | float | None) -> str:
    return "".join(
        f' {name.replace("_", "-")}="{value if isinstance(value, str) else round(value, 2)}"'
        for name, value in {"class": shape.tag or None, **values}.items()
        if value is not None
    )
