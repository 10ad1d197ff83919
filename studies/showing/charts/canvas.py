"""A figure that no setting of the user's can break, and its files. Nothing here leaves a setting changed."""

import contextlib
import io
import threading
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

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
    quick: Any = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}  # the default is slower, for little
    with own_style():
        figure.savefig(content, format=kind, dpi=dpi, metadata=about, **quick)
    return content.getvalue()
