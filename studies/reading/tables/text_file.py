"""Cutting a text file into cells, whatever separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from .headers import header
from .numerals import numeral
from .source import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Cell, Grid, Row, Source
from .units import is_unit, load_unit

_WIDE = "  "  # two or more spaces, so that a cell may hold single ones
_SEPARATORS = ("\t", ";", "|", ",", _WIDE, " ")
_SAMPLE = 300
_SHEET_ROWS = 2**20  # a spreadsheet may save all its empty rows
_FILLED_LINE = re.compile(r"(?m)^[ \t,;|]*[^\s,;|]")
_LONGEST_LINE = 100_000
_SPARE_CELLS = 20
_SPACED_NUMBER = re.compile(r" [-\d]")
_DECLARED = re.compile(r'\s*"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"[-+]?[\d.,]*\d(?:[\t;|,]|\s+-?\d)|.*[\t;|]\s*-?\d+(?:[\t;|]|$)")
_STAMP = r"\d{1,4}[-./]\d\d?[-./]\d{1,4} \d\d?:\d\d"  # a date with its time is one cell
_TOKEN = re.compile(rf'"([^"]*)"|({_STAMP}\S*|\S+)')
_JOINING = ("of", "to", "in", "or", "at", "bis", "zum", "der", "/")
_ENDING = ("f/s", "indicator", "id", "no", "no.", "nr", "nr.", "amplitude", "mode", "cycles", "frequency", "time")


def split_text(text: str, source: Source, decimal: str | None) -> Grid:
    lines = text.count("\n")
    if lines > _SHEET_ROWS or (lines > MAX_LINES and any(islice(_FILLED_LINE.finditer(text), MAX_LINES, None))):
        raise source.too_long()
    text = "\n".join(_within_limits(text.rstrip("\x1a"), source))
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        sample = "".join(islice((line for line in io.StringIO(text) if line.strip()), _SAMPLE))
        separator = _likeliest(sample, decimal)
    try:
        rows = list(_rows(text, separator))
    except csv.Error:
        raise source.error("a quotation mark is opened and never closed. Remove it, or close it.") from None
    if separator in (_WIDE, " "):
        return Grid(_fitted(rows, text), " ")
    _check_quotes(rows, separator, source)
    return Grid(rows, separator if any(len(row.cells) > 1 for row in rows) else "")


def _within_limits(text: str, source: Source) -> Iterator[str]:
    """The lines, judged before any is cut into cells. A spreadsheet may save thousands of empty cells in each."""
    cells = 0
    for match in re.finditer(r"(?m)^.*", text):
        line = match[0][: len(match[0].rstrip(",;\t")) + _SPARE_CELLS]
        width = max(*map(line.count, ",;\t|"), len(_SPACED_NUMBER.findall(line, 0, _LONGEST_LINE)))
        cells += width if line.strip(",;\t") else 0
        if width >= MAX_COLUMNS + _SPARE_CELLS or cells > MAX_CELLS:
            raise source.too_large()
        if len(line) > _LONGEST_LINE:
            raise source.error("a line is too long for a table. Save the table with one row on each line.")
        yield line


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator in (_WIDE, " "):
        for number, line in enumerate(io.StringIO(text), 1):
            if line.strip():
                yield Row(number, _spaced(line, separator))
        return
    reader, number = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    for raw in reader:
        cells: list[Cell] = [cell.strip().strip("\u200b\ufeff") for cell in raw]
        if any(cells):
            yield Row(number, cells)
        number = reader.line_num + 1


def _spaced(line: str, separator: str) -> list[Cell]:
    if separator == _WIDE:
        return [cell.strip('"') for cell in re.split(r"[ \t]{2,}|\t", line.strip())]
    line = re.sub(r"(?<=\d)[\xa0\u202f\u2009](?=\d{3})", "'", line)
    return [quoted or bare for quoted, bare in _TOKEN.findall(line)]


def _check_quotes(rows: list[Row], separator: str, source: Source) -> None:
    """An open quotation mark swallows the rows below it into one cell."""
    for row in rows:
        for cell in map(str, row.cells):
            if "\n" not in cell:
                continue
            swallowed = cell.split("\n")[1:]
            if any(separator in line and all(map(numeral, line.split(separator)[:1])) for line in swallowed) or any(
                sum(numeral(part) is not None for part in line.split(separator)) > 1 for line in swallowed
            ):
                raise source.error("a quotation mark is opened and not closed. Remove it, or close it.", row.number)


def _likeliest(sample: str, decimal: str | None) -> str:
    """The separator that gives whole numbers in its cells, under a header of the same width."""
    scores = {}
    for separator in _SEPARATORS:
        try:
            rows = list(_rows(sample, separator))
        except csv.Error:
            continue
        rows = _fitted(rows, sample) if separator in (_WIDE, " ") else rows
        clean = [row for row in rows if _is_clean(row)]
        width = _usual_width(clean)
        titles = [row for row in rows if not any(map(numeral, row.cells)) and clean and row.number < clean[-1].number]
        fitting = [row for row in titles if len(row.cells) == width or (len(row.cells) >= width > 1)]
        fitting = [row for row in fitting if not any(re.match(r"[,;]\w", str(cell)) for cell in row.cells)]
        named = max((sum(bool(header(str(cell)).roles) for cell in row.cells) for row in fitting), default=-1)
        if separator != " " and any(map(_names_loads, rows[:5])):
            named = MAX_COLUMNS  # more than the words of any title
        bare = sum(each is not None and not each.unit for row in clean for each in map(numeral, row.cells))
        scores[separator] = (len(clean), named, 0 if separator == decimal == "," else bare)
    enough = 0.6 * max(score[0] for score in scores.values())
    return max(scores, key=lambda key: (scores[key][0] >= enough, scores[key][1], scores[key][0], scores[key][2]))


def _names_loads(row: Row) -> bool:
    """A header such as 300 MPa, 250 MPa."""
    found = [numeral(cell) for cell in row.cells if cell != ""]
    return len(found) > 1 and all(each and each.unit and load_unit(each.unit).kind for each in found)


def _is_clean(row: Row) -> bool:
    others = [str(cell) for cell in row.cells if numeral(cell) is None]
    return len(others) < len(row.cells) and not any(
        _RUN_TOGETHER.match(re.sub(_STAMP, "date", cell[:100])) for cell in others
    )


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0] if rows else 0


def _fitted(rows: list[Row], text: str) -> list[Row]:
    """Between spaces, a header's words must be put together again: as many headers as the rows have cells."""
    numbered = [row for row in rows[:_SAMPLE] if any(map(numeral, row.cells))]
    heads = (row.number for row in rows[:_SAMPLE] if not any(map(numeral, row.cells)))
    first = next(heads, 0)
    numbered = [row for row in numbered if row.number > first] or numbered  # a title may hold a number too
    width, lines = _usual_width(numbered), text.split("\n", rows[:_SAMPLE][-1].number if rows else 0)
    for index, row in enumerate(rows[:_SAMPLE]):
        if not any(map(numeral, row.cells)) and len(row.cells) != width:
            rows[index] = Row(row.number, _headers(lines[row.number - 1], width))
    return rows


def _headers(line: str, width: int) -> list[Cell]:
    wide = _spaced(line.lstrip("#% "), _WIDE)
    if len(wide) >= max(width, 2):
        return wide
    words = re.findall(r'"[^"]*"|[(\[][^)\]]*[)\]]|[^\s(\[]+', line.lstrip("#% "))
    tests = (
        lambda _, word: word[0] in "([",
        lambda before, word: word.casefold() in _JOINING or before.split()[-1].casefold() in _JOINING,
        lambda _, word: len(word) == 1 or word[0] == "°" or re.match(r"\w [(\[]", word),
        lambda before, word: word.casefold() in _ENDING and not header(before).roles.keys() & {"life", "load"},
        lambda _, word: is_unit(word),
    )
    for belongs_to_last in tests:
        if len(words) > width:
            joined = words[:1]
            for word in words[1:]:
                joined[-1:] = [f"{joined[-1]} {word}"] if belongs_to_last(joined[-1], word) else [joined[-1], word]
            words = joined if len(joined) >= width else words
    return [word.strip('"') for word in words]
