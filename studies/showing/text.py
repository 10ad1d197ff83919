"""Plain tables and paragraphs for a terminal or a notebook."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_WIDTH = 100


def table(header: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = (0,)) -> str:
    """Columns are flush right, but for those whose numbers are in `left`. Cells are never read as markup."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=None, pad_edge=False, show_header=any(header))
    for index, title in enumerate(header):
        grid.add_column(Text(title), justify="left" if index in left else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(Text, row))
    text = io.StringIO()
    Console(file=text, width=120, color_system=None, force_jupyter=False, legacy_windows=False).print(grid)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


@dataclass(frozen=True)
class Table:
    """Without a header, each row is a name and its value. `widths` are shares of the page."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float] = (0.42, 0.58)
    right: Sequence[int] = ()
    note: str = ""
