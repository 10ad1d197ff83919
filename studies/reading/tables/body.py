"""The rows below a header: which belong to the table, and whether their cells stand under the right names."""

import re
from itertools import takewhile

from .header_rows import filled_in, numbers_in
from .headers import header, words_of
from .numerals import numeral
from .source import Row, Source, quoted, rows_named

_TOTAL = re.compile(r"(?:grand |sub ?)?totals?\b.*|sum\b.*|(?:zwischen|gesamt)?summe\b.*|(?:ins)?gesamt\b.*")
STATISTIC = re.compile(r"mean|average|avg|median|mittel(?:wert)?|std ?dev|stdev|standard\w* ?\w*|min\w*|max\w*|count")
_MEAN = re.compile(r"mean|average|avg|median|mittelwert|std ?dev|stdev|standard ?(?:dev|abw)")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|NV)|//|% ")


def body(rows: list[Row], head: list[Row], source: Source) -> list[Row]:
    """Without comments, rules, repeats of the header and labelled totals."""
    firsts = [next(cell for cell in row.cells if cell != "") if any(row.cells) else 0.0 for row in rows]
    comments = [isinstance(first, str) and bool(_COMMENT.match(first)) for first in firsts]
    if not any(numbers_in(row) for row, comment in zip(rows, comments, strict=True) if not comment):
        comments = [False] * len(rows)  # specimens that are called #1, #2, ...
    repeats = [filled_in(row) for row in head]
    kept: list[Row] = []
    left: dict[str, list[int]] = {"a comment": [], "a total": []}
    for row, first, comment in zip(rows, firsts, comments, strict=True):
        if comment:
            left["a comment"].append(row.number)
        elif not isinstance(first, str) or first[0].isdigit():
            kept.append(row)
        elif first in ("Σ", "∑") or _TOTAL.fullmatch(words_of(first)):
            left["a total"].append(row.number)
        elif filled_in(row) not in repeats and not re.fullmatch(r"[-=_:+ ]+", "".join(map(str, row.cells))):
            kept.append(row)
    while len(kept) > 2 and _sums_up(kept):
        left["a total"].insert(0, kept.pop().number)
    source.notes.extend(f"Left out as {kind}: {rows_named(numbers)}." for kind, numbers in left.items() if numbers)
    return kept


def _sums_up(rows: list[Row]) -> bool:
    """Whether the last row is a mean, or another statistic below one. "Max" alone may be an operator."""
    labels = [words_of(str(filled_in(row)[0])) if filled_in(row) else "" for row in rows[-7:]]
    closing = list(takewhile(STATISTIC.fullmatch, reversed(labels)))
    return len(closing) < len(labels) and len(set(closing)) == len(closing) and any(map(_MEAN.match, closing))


def aligned(titles: list[str], rows: list[Row], separator: str, source: Source) -> tuple[list[str], list[Row]]:
    """A row with other cells than the header has would put its numbers under the wrong names."""
    width = len(titles)
    if separator != " " and all(len(row.cells) <= width for row in rows):
        return titles, rows
    numbered = [row for row in rows if numbers_in(row)]
    counting = all(row.cells[0] == str(index) for index, row in enumerate(numbered, 1))
    if width > 1 and len(numbered) > 2 and counting and all(len(row.cells) == width + 1 for row in numbered):
        return ["", *titles], rows  # R writes no header over its row numbers
    if separator == " ":
        widest = max((len(row.cells) for row in numbered), default=width)
        if widest < width and any(header(title).roles.keys() & {"load", "life"} for title in titles[widest - 1 :]):
            raise source.error(
                f"the header has {width} words, and the rows have {widest} cells. Put two spaces between the headers, "
                "or separate the columns with tabs or semicolons."
            )
        last_is_number = all(numeral(row.cells[width - 1]) for row in numbered if len(row.cells) >= width)
        for row in numbered:
            if len(row.cells) < width <= widest and last_is_number and numeral(row.cells[0]):
                raise source.error("a cell is missing, and spaces do not tell which. Write - in its place.", row.number)
            if len(row.cells) > width and numeral(row.cells[width - 1]) is None:
                row.cells[width - 1 :] = [" ".join(map(str, row.cells[width - 1 :]))]  # a remark of several words
    if len({len(row.cells) for row in numbered}) == 1 and _ends_in_marks(titles, numbered):
        return titles, rows
    for row in numbered:
        beyond = [cell for cell in row.cells[width:] if cell != ""]
        if beyond and (separator in ", " or any(map(numeral, beyond))):
            raise source.error(
                f"{len(row.cells)} cells under {width} headers, the last being {quoted(beyond[-1:])}. Give each column "
                "a header. Put a number or a text that holds the separator in quotation marks.",
                row.number,
            )
    return titles, rows


def _ends_in_marks(titles: list[str], rows: list[Row]) -> bool:
    """Marks under a header's last name show that no cell has slipped, so further cells merely lack a name."""
    marks = {str(row.at(len(titles) - 1)) for row in rows}
    plain = marks <= {"0", "1"} or not any(re.search(r"\d", mark) for mark in marks)
    return "status" in header(titles[-1]).roles and plain
