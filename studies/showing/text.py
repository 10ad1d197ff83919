"""Plain tables and paragraphs for a terminal or a notebook."""

import io
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Json = Mapping[str, Any]

WIDTH = 100
_NO_BREAK = "\u00a0"
# After a number, unless a small word follows; after "million" and ±; and between a currency and its number.
_BINDING = re.compile(
    r"(?<=\d) (?!(?:and|at|for|in|of|or|to|if|is|as|with)\b)|(?<=illion) |(?<=±) |(?<=\b[A-Z]{3}) (?=\d)|(?<=[€$£¥]) "
)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = (0,), width: int = 120) -> str:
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
    Console(file=text, width=width, color_system=None, force_jupyter=False, legacy_windows=False).print(grid)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def unbroken(text: str) -> str:
    """With no-break spaces that keep each number on the line of its unit."""
    return _BINDING.sub(_NO_BREAK, text)


def paragraph(text: str, indent: str = "", first: str | None = None) -> str:
    """`first` stands before the first line, in place of the indent."""
    return textwrap.fill(
        unbroken(text),
        WIDTH,
        initial_indent=indent if first is None else first,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(_NO_BREAK, " ")


def labelled(rows: Sequence[tuple[str, str]], indent: str = "  ") -> str:
    """Names in one column, and their values wrapped in the next."""
    width = max(len(name) for name, _ in rows) + 2
    return "\n".join(paragraph(value, indent + " " * width, indent + name.ljust(width)) for name, value in rows)


@dataclass(frozen=True)
class Table:
    """Without a header, each row is a name and its value. `widths` are shares of the page."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float] = (0.42, 0.58)
    right: Sequence[int] = ()
    note: str = ""

    def text(self) -> str:
        """For a terminal."""
        left = [column for column in range(len(self.header)) if column not in self.right]
        grid = textwrap.indent(table(self.header, self.rows, left, WIDTH - 2), "  ")
        return "\n".join(filter(None, [self.title and f"{self.title}:", grid, paragraph(self.note, "  ")]))
