"""A figure that no setting of the user's can break, and its files. Nothing here leaves a setting changed."""

import contextlib
import io
import re
import threading
import warnings
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree import ElementTree

import matplotlib
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from .colours import GREY, GRID, INK, MUTED
from .lettering import FAMILY

_DEFAULTS: Any = matplotlib.rcParamsDefault
_STYLE = {key: _DEFAULTS[key] for key in _DEFAULTS if not key.startswith(("backend", "interactive"))} | {
    "text.parse_math": False,  # a price in dollars is no formula
    "text.hinting": "no_hinting",  # so that text is as wide in every format as it was measured
    "text.color": INK,
    "font.sans-serif": [FAMILY, "Verdana", "Arial"],  # an SVG names them all, for a computer that lacks the first
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.axisbelow": True,
    "axes.titley": 1.0,  # finding it would take a pass over all labels
    "grid.color": GRID,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "xtick.bottom": False,
    "ytick.left": False,
    "svg.hashsalt": "ptsopt",
    "svg.fonttype": "none",
}
_SETTINGS = threading.RLock()  # they are one for all threads


@contextlib.contextmanager
def own_style(changes: Mapping[str, Any] | None = None) -> Iterator[None]:
    """matplotlib's defaults and this project's style, whatever a matplotlibrc or a program has set."""
    with _SETTINGS, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        now: Any = matplotlib.rcParams
        other: Any = {key: value for key, value in (_STYLE | dict(changes or {})).items() if now[key] != value}
        with matplotlib.rc_context(other):
            yield


class StyledFigure(Figure):
    """matplotlib reads its settings again whenever it draws, which may be long after the figure was made."""

    def draw(self, renderer: RendererBase) -> None:
        with own_style(_saving_settings()):
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with own_style(_saving_settings()):
            super().savefig(*args, **kwargs)


def _saving_settings() -> dict[str, Any]:
    """Whoever saves a figure decides on the file."""
    now: Any = matplotlib.rcParams
    return {key: now[key] for key in _STYLE if key.startswith(("savefig.", "svg.", "pdf.fonttype", "ps.fonttype"))}


def figure_bytes(figure: Figure, kind: str, dpi: int = 160) -> bytes:
    """A "png", "svg" or "pdf" that is the same for the same figure."""
    about = {"svg": {"Date": None, "Title": figure.get_label() or "Chart"}, "pdf": {"CreationDate": None}}.get(kind)
    content = io.BytesIO()
    with own_style():
        figure.savefig(content, format=kind, dpi=dpi, metadata=about)
    return content.getvalue()


def inline_svg(figure: Figure, name: str) -> str:
    """What an <svg> of a page holds, in points. Tags become classes, and `name` keeps its ids apart from others'."""
    drawing = ElementTree.fromstring(figure_bytes(figure, "svg"))
    for element in drawing.iter():
        element.tag = element.tag.rpartition("}")[2]  # HTML has no namespaces
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
        own = element.attrib.pop("id", "")
        if own.startswith("tag"):
            element.set("class", " ".join(own.split(".")[1:]))
        elif own and element.tag != "g":
            element.set("id", name + own)
            element.attrib.pop("style", None)  # each use of a marker has it too, where a style sheet can reach it
        for key in {"href", "clip-path"} & set(element.attrib):
            element.set(key, element.attrib[key].replace("#", f"#{name}"))
    parts = [*drawing.findall("g"), *drawing.findall("defs[clipPath]")]
    return re.sub(r"\s*\n\s*", " ", "".join(ElementTree.tostring(part, "unicode") for part in parts))
