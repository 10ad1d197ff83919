"""What all figures share: colours, axes and saving. Nothing here touches pyplot or leaves a setting changed."""

import io
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..numbers import number

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
COLOURS = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY)
INK, GREY, FAINT = "#222222", "#777777", "#C8C8C8"
OVER_BUDGET, FAINT_FILL = "#9A9A9A", "#F0F0F0"


def new_figure(width: float = 8.0, height: float = 5.0, layout: Any = "constrained") -> Figure:
    figure = Figure(figsize=(width, height), layout=layout, facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def literal(text: str) -> str:
    """Users' text, which matplotlib would read as mathematics between two dollar signs."""
    return text.replace("$", r"\$")


def tidy(axes: Axes, x_label: str = "", y_label: str = "") -> None:
    """Light axes with labels that are shown as typed."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#E8E8E8", linewidth=0.8)
    axes.set_axisbelow(True)
    axes.set_xlabel(literal(x_label))
    axes.set_ylabel(literal(y_label))


def plain_numbers() -> FuncFormatter:
    """Ticks such as 100,000, in place of an offset or a power of ten."""
    return FuncFormatter(lambda value, _: number(round(value, 12), 6))


def figure_bytes(figure: Figure, kind: str, dpi: int = 160) -> bytes:
    """A "png", "svg" or "pdf" that is the same for the same figure."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    content = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "ptsopt", "svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure.savefig(content, format=kind, dpi=dpi, metadata=undated)
    return content.getvalue()
