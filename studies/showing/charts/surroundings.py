"""What stands around the charts of a sheet. Each function returns the room that it takes from them, in points."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from .chart import Sheet
from .colours import INK, MUTED
from .layout import measurer
from .lettering import fitted, font_for, width_of, wrapped

Entries = list[tuple[str, Artist]]  # of a legend
_SPACING: dict[str, Any] = {"handletextpad": 0.5, "columnspacing": 1, "borderpad": 0.1, "borderaxespad": 0}


def add_heading(figure: Figure, sheet: Sheet) -> float:
    room, size, top = sheet.width - 2 * sheet.margin, sheet.size, sheet.margin / 2
    large = (1.6 if sheet.subtitle else 1.3) * size
    parts = [(sheet.title, large if width_of(sheet.title, large, True) <= room else 1.15 * size, True)]
    for text, size, bold in parts + [(part, 1.1 * size, False) for part in sheet.subtitle.split("\n")[:3]]:
        for line in wrapped(text, room, size, bold, 2):
            top += 1.45 * size
            colour = sheet.title_colour if bold else INK
            place = offset_copy(figure.transFigure, figure, sheet.margin, -top, "points")
            figure.text(0, 1, line, fontproperties=font_for(line, size, bold), color=colour, transform=place)
    return top + (0.8 * sheet.size if sheet.title else 0)


def add_caption(figure: Figure, sheet: Sheet) -> float:
    size, bottom = 0.77 * sheet.size, 0.6 * sheet.margin
    for line in reversed(wrapped(sheet.caption, sheet.width - 2 * sheet.margin, size, most=4)):
        place = offset_copy(figure.transFigure, figure, sheet.margin, bottom, "points")
        figure.text(0, 0, line, fontsize=size, color=MUTED, transform=place)
        bottom += 1.45 * size
    return bottom


def add_legends(
    figure: Figure, sheet: Sheet, each: Sequence[Entries], top: float, bottom: float
) -> tuple[float, float]:
    """The room at the right, and that at the bottom. Charts that share a legend name a thing once."""
    groups, tallest = [list(entries) for entries in each], 0.0
    while sheet.legend != "each" and len(groups) > 1:
        named = dict(groups[0])
        groups[0] += [entry for entry in groups.pop(1) if entry[0] not in named]
    if sheet.legend == "right" and groups[0]:
        corner = sheet.width - sheet.margin, sheet.height - top - sheet.size / 2
        legend = _legend(figure, sheet, groups[0], sheet.width / 3, "upper right", corner)
        return legend.get_window_extent(measurer(figure.dpi)).width * 72 / figure.dpi + sheet.size, bottom
    room, centred = (sheet.width - 2 * sheet.margin) / len(groups), len(each) > 1
    for index, entries in enumerate(groups):
        if entries:
            foot = sheet.margin + (index + 0.5 * centred) * room, bottom
            legend = _legend(figure, sheet, entries, room, "lower center" if centred else "lower left", foot)
            tallest = max(
                tallest, legend.get_window_extent(measurer(figure.dpi)).height * 72 / figure.dpi + sheet.size / 2
            )
    return 0.0, bottom + tallest


def _legend(figure: Figure, sheet: Sheet, entries: Entries, room: float, where: Any, at: tuple[float, float]) -> Legend:
    size, beside = 0.95 * sheet.size, sheet.legend == "right"
    lined = any(
        isinstance(artist, Line2D | LineCollection) and artist.get_linestyle() != "None" for _, artist in entries
    )
    handle = 1.8 if lined else 1.0
    labels = [fitted(label, room - (handle + 0.7) * size, size, 3 if beside else 1) for label, _ in entries]
    widths = [width_of(label, size) + (handle + 1.5) * size for label in labels]
    counts = (math.ceil(len(labels) / rows) for rows in range(1, 0 if beside else len(labels)))
    columns = next((count for count in counts if sum(max(widths[n::count]) for n in range(count)) <= room + size), 1)
    order = sorted(range(len(labels)), key=lambda index: index % columns)  # matplotlib fills column by column
    handles, anchor = [entries[index][1] for index in order], (at[0] / sheet.width, at[1] / sheet.height)
    style = _SPACING | {
        "ncols": columns,
        "handlelength": handle,
        "frameon": False,
        "fontsize": size,
        "labelcolor": MUTED,
    }
    return figure.legend(handles, [labels[index] for index in order], loc=where, bbox_to_anchor=anchor, **style)
