"""Telling the header from the titles above it and the rows below it."""

import re

from .headers import header, words_of
from .numerals import is_missing, numeral
from .source import Cell, Row, shown


def numbers_in(row: Row) -> int:
    return sum(numeral(cell) is not None for cell in row.cells)


def filled_in(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _is_text(row: Row) -> bool:
    """A header may hold a stray number, but then it names two things at least."""
    numbers = numbers_in(row)
    return not numbers or (
        2 * numbers < len(filled_in(row)) and {"life", "load"} <= roles_in(row) and not _is_data(row)
    )


def _is_data(row: Row) -> bool:
    return any(re.search(r"\d{2}", str(cell)) and header(str(cell)).roles for cell in row.cells)


def roles_in(row: Row) -> set[str]:
    texts = (cell for cell in row.cells[:100] if isinstance(cell, str) and cell and numeral(cell) is None)
    return {role for text in texts for role in list(header(text).roles)[:1]}


def header_rows(rows: list[Row], named: set[str]) -> tuple[int, int]:
    """Where the header starts, and where the rows below it do. They are the same if there is no header."""
    text = [_is_text(row) for row in rows]
    best, found = (0, 0, 0), None
    for index, row in enumerate(rows):
        below = next((other for other, is_text in zip(rows[index:], text[index:], strict=True) if not is_text), None)
        if not text[index] or below is None:
            continue
        over = sum(row.at(place) != "" for place, cell in enumerate(below.cells) if cell != "")
        alone = len(filled_in(row)) == 1 == len(roles_in(row)) and all(text[:index])
        if 2 * over < len(filled_in(below)) and not (alone or _heads_some(row, below)):
            continue  # a title, not a header
        given = sum(words_of(str(cell)) in named for cell in filled_in(row))
        score = (given + min(len(roles_in(row)), 2), int(over == len(filled_in(below))), min(len(filled_in(row)), 2))
        if score > best or (score == best and found is not None and _is_title(rows[found], row, text[found:index])):
            best, found = score, index
    if found is None or (best[0] == 0 and not all(text[:found]) and found > 10):
        start = text.index(False) if False in text else 0
        return start, start
    end = found + 1
    while end < min(found + 3, len(rows)) and text[end] and _continues_header(rows[end]):
        end += 1
    return found, end


def _heads_some(row: Row, below: Row) -> bool:
    """A header may cover only some columns, if it names the lives and more, with numbers where they belong."""
    lives = [place for place, cell in enumerate(row.cells) if "life" in header(str(cell)).roles]
    return len(roles_in(row)) > 1 and any(numeral(below.at(place)) for place in lives)


def _is_title(earlier: Row, later: Row, text_between: list[bool]) -> bool:
    """Of two rows that both read like the header, whether the earlier is only a title or a list of settings."""
    if not all(text_between):
        return text_between.count(False) < 10 and len(filled_in(later)) > len(filled_in(earlier))
    return not _continues_header(later)


def _continues_header(row: Row) -> bool:
    """A second row of the header holds units, or the ends of an interval."""
    cells = [str(cell) for cell in filled_in(row)]
    parts = [header(f"x ({cell.strip('()[]')})") for cell in cells]
    units = [
        cell[0] in "([" or any(unit and (unit.kind or unit.size != 1) for unit in (part.load_unit, part.life_unit))
        for cell, part in zip(cells, parts, strict=True)
    ]
    named = any(header(cell).says("load|stress|time|life|temp\\w*|last|spannung|zeit|status") for cell in cells)
    return (any(units) and not named) or {"lower", "upper"} <= roles_in(row) <= {"lower", "upper"}


def titles_of(rows: list[Row], first: int, start: int) -> list[str]:
    if first == start:
        return []
    titles = [shown(cell) if not isinstance(cell, str) else cell for cell in rows[first].cells]
    if first and len(filled_in(rows[first - 1])) > 1 and not numbers_in(rows[first - 1]):
        titles = [title or str(rows[first - 1].at(index)) for index, title in enumerate(titles)]
    for row in rows[first + 1 : start]:
        titles += [""] * (len(row.cells) - len(titles))
        for index, cell in enumerate(map(str, row.cells)):
            if not is_missing(cell) and cell != titles[index]:
                bare = cell[0] in "([" or not titles[index] or header(cell).roles.keys() & {"lower", "upper"}
                titles[index] = f"{titles[index]} {cell if bare else f'({cell})'}".strip()
    return titles
