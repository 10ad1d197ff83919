"""The few shapes that the report is drawn with. On a page they are in points, from its top left corner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from .canvas import INK

Point = tuple[float, float]


@dataclass(frozen=True)
class Lines:
    """Strokes or filled outlines of one style. `tag` is a class by which the page's script finds a shape."""

    runs: Sequence[Sequence[Point]]
    colour: str | None = INK
    width: float = 1.0
    dashed: bool = False
    fill: str | None = None
    opacity: float = 1.0
    tag: str = ""


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    radius: float
    fill: str | None
    colour: str | None = None
    width: float = 1.0
    tag: str = ""


@dataclass(frozen=True)
class Text:
    """One line, shown as typed, with `y` on its baseline. An upright one reads from the bottom up."""

    x: float
    y: float
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    align: Literal["left", "center", "right"] = "left"
    upright: bool = False
    tag: str = ""


Shape = Lines | Dot | Text


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def holds(self, x: float, y: float, margin: float = 0.0) -> bool:
        return self.left - margin <= x <= self.right + margin and self.top - margin <= y <= self.bottom + margin

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


def rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def moved(shapes: Sequence[Shape], right: float, down: float) -> list[Shape]:
    return [
        replace(shape, runs=[[(x + right, y + down) for x, y in run] for run in shape.runs])
        if isinstance(shape, Lines)
        else replace(shape, x=shape.x + right, y=shape.y + down)
        for shape in shapes
    ]
