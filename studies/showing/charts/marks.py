"""The artist of matplotlib's that stands for each mark of a chart, and for each key of its legend."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .chart import Axis, Cells, Dot, Guide, Key, Lines, Mark, Note, Series
from .colours import FAINT, FAINT_FILL, INK, WHITE
from .ticks import Numbers

_MANY = 3000  # more shapes would make an SVG file huge, so they become a picture in it


def add_mark(axes: Axes, mark: Mark | Guide, scale: float) -> Artist:
    """Areas and strokes lie under the guides, and points over them."""
    match mark:
        case Series():
            (line,) = axes.plot(mark.x, mark.y, color=mark.colour, label=mark.label, alpha=mark.opacity, zorder=3)
            line.set(linestyle=mark.dash, linewidth=mark.width * scale, rasterized=np.size(mark.x) > _MANY)
            line.set(marker=mark.marker, markersize=mark.size * scale, fillstyle="none" if mark.hollow else "full")
            line.set_markeredgewidth(scale * (mark.width if mark.marker == "|" else mark.opacity == 1))
            line.set_drawstyle("steps-post" if mark.steps else "default")
            return line
        case Dot():
            dot = _dot(mark, scale)
            dot.set_clip_on(False)
            return axes.add_line(dot)
        case Lines():
            runs = [np.asarray(run, dtype=float) for run in mark.runs if len(run)]
            lines = (
                PolyCollection(runs, facecolor=to_rgba(mark.fill, mark.opacity)) if mark.fill else LineCollection(runs)
            )
            lines.set(edgecolor=mark.colour or "none", linewidth=mark.width * scale, linestyle=mark.dash, zorder=2)
            lines.set(label=mark.label, rasterized=len(runs) > _MANY)
            axes.update_datalim(np.concatenate([np.zeros((0, 2)), *runs]))
            return axes.add_collection(lines, autolim=False)
        case Guide():
            line = (axes.axvline if mark.axis == "x" else axes.axhline)(mark.value, color=mark.colour, zorder=2.5)
            line.set(linestyle=mark.dash, linewidth=mark.width * scale)
            if mark.keyed:
                line.set_label(mark.label)
            return line
        case Cells():
            axes.set_facecolor(FAINT_FILL)
            mesh = axes.pcolormesh(mark.x, mark.y, mark.values, rasterized=mark.values.size > _MANY)
            axes.figure.colorbar(mesh, cax=axes.inset_axes((1, 0, 0.05, 1)), label=mark.title, format=Numbers(Axis()))
            return mesh


def add_note(axes: Axes, note: Note, scale: float) -> Artist:
    right, up = (int(np.sign(part)) for part in note.offset)
    text = axes.annotate(
        note.text, note.at, (scale * note.offset[0], scale * note.offset[1]), textcoords="offset points"
    )
    text.set(color=note.colour, fontsize=note.size * scale, zorder=4)
    text.set(ha=("center", "left", "right")[right], va=("center_baseline", "bottom", "top")[up])
    if note.boxed:
        text.set_bbox({"facecolor": WHITE, "edgecolor": FAINT, "boxstyle": "round,pad=0.2"})
    return text


def key_handle(key: Key, scale: float) -> Artist:
    if key.kind in ("dot", "ring"):
        dot = Dot(0, 0, 4, key.colour, INK, 0.5) if key.kind == "dot" else Dot(0, 0, 3.6, FAINT_FILL, key.colour, 0.9)
        return _dot(dot, scale)
    return Patch(facecolor=key.colour if key.kind == "area" else "none")


def _dot(dot: Dot, scale: float) -> Line2D:
    line = Line2D([dot.x], [dot.y], linestyle="", marker="o", markersize=2 * dot.radius * scale, zorder=3)
    line.set(mfc=dot.fill or "none", mec=dot.colour or "none", mew=dot.width * scale)
    return line
