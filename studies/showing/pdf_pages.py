"""Text, tables and charts that flow down A4 pages."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages

from .charts.canvas import INK
from .charts.chart import Chart
from .charts.layout import MUTED, lay_out
from .charts.lettering import printable, shortened, wrapped
from .charts.painting import WHOLE_PAGE, painted
from .charts.shapes import Box, Lines, Shape, Text, moved, rectangle
from .text import Table

WIDTH, HEIGHT, MARGIN = 595.3, 841.9, 42.0
ROOM, FOOT = WIDTH - 2 * MARGIN, HEIGHT - 50.0
RULE, BODY, SMALL = "#D5D9DE", 8.5, 7.5


@dataclass(frozen=True)
class Block:
    """Shapes that stay together on a page, placed from the block's own top left corner."""

    shapes: Sequence[Shape] = ()
    height: float = 0.0
    leads: bool = False  # a heading, which must not end a page


def gap(height: float) -> Block:
    return Block((), height)


def words(
    text: str, size: float = BODY, colour: str = INK, bold: bool = False, width: float = ROOM, most: int | None = None
) -> list[Block]:
    """A block for each line, so that a long text can run on to the next page."""
    lines = wrapped(text, width, size, bold, most)
    return [Block([Text(0, size, line, size, colour, bold)], 1.4 * size) for line in lines]


def heading(text: str, size: float = 10.0) -> Block:
    block = stacked([gap(size), *words(text, size, bold=True, most=2), gap(3)])
    return Block(block.shapes, block.height, leads=True)


def stacked(blocks: Sequence[Block]) -> Block:
    shapes, height = [], 0.0
    for block in blocks:
        shapes += moved(block.shapes, 0, height)
        height += block.height
    return Block(shapes, height)


def beside(blocks: Sequence[Block], step: float) -> Block:
    shapes = [shape for column, block in enumerate(blocks) for shape in moved(block.shapes, column * step, 0)]
    return Block(shapes, max(block.height for block in blocks))


def boxed(block: Block, fill: str, width: float = ROOM, padding: float = 8.0, height: float = 0.0) -> Block:
    height = max(height, block.height) + 1.6 * padding
    panel = Lines([rectangle(0, 0, width, height)], None, fill=fill)
    return Block([panel, *moved(block.shapes, padding, 0.9 * padding)], height)


def table_rows(table: Table, width: float = ROOM, size: float = 8.0) -> list[Block]:
    def row(cells: Sequence[str], is_header: bool) -> Block:
        shapes: list[Shape] = []
        left, most = 0.0, 1
        for column, (cell, share) in enumerate(zip(cells, table.widths, strict=True)):
            colour = MUTED if is_header or (column == 0 and not table.header) else INK
            lines = wrapped(cell, share * width - 9, size, most=30)
            x, align = (left + share * width - 9, "right") if column in table.right else (left, "left")
            shapes += [
                Text(x, (1.15 + 1.3 * at) * size, line, size, colour, align=align) for at, line in enumerate(lines)
            ]
            left, most = left + share * width, max(most, len(lines))
        height = (1.3 * most + 0.35) * size
        return Block([*shapes, Lines([[(0, height), (width, height)]], RULE, 0.4)], height, is_header)

    blocks = [heading(table.title, 9.0)] if table.title else []
    blocks += [row(table.header, True)] if table.header else []
    blocks += [row(cells, False) for cells in table.rows]
    note = words(table.note, SMALL, MUTED, width=width) if table.rows else words(table.note, width=width)
    blocks += [gap(3), *note] if note else []
    if sum(block.height for block in blocks) > FOOT / 3:
        return blocks
    return [stacked(blocks)]  # a short table stays on one page


def drawn(chart: Chart, width: float, height: float, size: float) -> Block:
    title = stacked([gap(9), *words(chart.title, 9.0, bold=True, width=width, most=1), gap(3)])
    body = Block(lay_out(chart, Box(0, 0, width, height), size).shapes(), height + 3)
    return stacked([title, body, *words(chart.caption, 7.0, MUTED, width=width)])


@dataclass
class Document:
    pages: list[list[Shape]] = field(default_factory=list)
    used: float = FOOT

    def new_page(self) -> None:
        self.pages.append([])
        self.used = MARGIN

    def add(self, blocks: Sequence[Block]) -> None:
        for index, block in enumerate(blocks):
            last = next((at for at in range(index, len(blocks)) if not blocks[at].leads), index)
            needed = sum(each.height for each in blocks[index : last + 1])
            if block.shapes and self.used > MARGIN and self.used + needed > FOOT + 1e-6:
                self.new_page()
            self.pages[-1] += moved(block.shapes, MARGIN, self.used)
            self.used += block.height

    def numbered(self, footer: str) -> list[list[Shape]]:
        left = Text(MARGIN, HEIGHT - 28, shortened(footer, ROOM - 70, 7.0), 7.0, MUTED)
        return [
            [*page, left, Text(WIDTH - MARGIN, left.y, f"Page {at} of {len(self.pages)}", 7.0, MUTED, align="right")]
            for at, page in enumerate(self.pages, 1)
        ]


def pdf_of(pages: Sequence[Sequence[Shape]], title: str) -> bytes:
    content = io.BytesIO()
    about = {"Title": printable(title), "Creator": "ptsopt", "CreationDate": None}
    with matplotlib.rc_context(WHOLE_PAGE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        with PdfPages(content, metadata=about) as file:
            for page in pages:
                file.savefig(painted(page, WIDTH, HEIGHT))
    return content.getvalue()
