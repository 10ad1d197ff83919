"""Measuring and wrapping text, and finding a font for letters that matplotlib's own lacks."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

from matplotlib import font_manager, ft2font, get_data_path

from ..text import unbroken

FAMILY = "DejaVu Sans"  # it comes with matplotlib, and is wider than the fonts that a browser puts in its place

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
UNHINTED: Any = ft2font.LoadFlags.NO_HINTING if hasattr(ft2font, "LoadFlags") else 2


def printable(text: str) -> str:
    """XML cannot hold control characters, and no font draws them."""
    return _UNPRINTABLE.sub(" ", text)


def unbreakable(text: str) -> list[str]:
    """The words between which a line may end."""
    return [word.replace("\N{NO-BREAK SPACE}", " ") for word in unbroken(printable(text)).split(" ") if word]


def width_of(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_advance(letter, bold) for letter in text)


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    if width_of(text, size, bold) <= width:
        return text
    return text[: _fitting(text, width - size, size, bold)].rstrip() + "…"


def wrapped(text: str, width: float, size: float, bold: bool = False, most: int | None = None) -> list[str]:
    """Lines of at most that width. Past `most` lines the text ends in an ellipsis."""
    lines, space, used = [], width_of(" ", size, bold), width
    for word in unbreakable(text):
        needed = width_of(word, size, bold)
        if lines and used + space + needed <= width:
            lines[-1] += f" {word}"
            used += space + needed
            continue
        while (count := max(_fitting(word, width, size, bold), 1)) < len(word):
            lines.append(word[:count])
            word = word[count:]
        lines.append(word)
        used = width_of(word, size, bold)
    if most is not None and len(lines) > most:
        return [*lines[: most - 1], shortened(" ".join(lines[most - 1 :]), width, size, bold)]
    return lines


def fitted(text: str, width: float, size: float, most: int) -> str:
    """Wrapped, and with the text's own line breaks."""
    return "\n".join([line for part in text.split("\n") for line in wrapped(part, width, size, most=most)][: most + 1])


def families_for(text: str) -> tuple[str, ...]:
    """The usual font, then a system font for each script that it lacks."""
    others = (_family_with(letter) for letter in ("" if text.isascii() else text) if not is_usual(letter))
    return tuple(dict.fromkeys([FAMILY, *filter(None, others)]))


def font_for(text: str, size: float, bold: bool = False) -> font_manager.FontProperties:
    families = families_for(text)
    weight = "bold" if bold and all(map(_has_bold, families)) else "normal"  # matplotlib would log a warning
    return font_manager.FontProperties(family=[*families, "sans-serif"], style="normal", weight=weight, size=size)


@cache
def is_usual(letter: str, bold: bool = False) -> bool:
    """Whether the usual font has it."""
    return _font(bold).get_char_index(ord(letter)) != 0


def usual_file(bold: bool) -> str:
    return str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"))


@cache
def _has_bold(family: str) -> bool:
    return any(entry.name == family and entry.weight in (700, "bold") for entry in font_manager.fontManager.ttflist)


def _fitting(text: str, width: float, size: float, bold: bool) -> int:
    for count, letter in enumerate(text):
        width -= size * _advance(letter, bold)
        if width < -1e-9:
            return count
    return len(text)


@cache
def _font(bold: bool) -> ft2font.FT2Font:
    font = ft2font.FT2Font(usual_file(bold))
    font.set_size(100, 72)
    return font


@cache
def _advance(letter: str, bold: bool) -> float:
    """In units of the font size."""
    if not is_usual(letter, bold):
        return 0.0 if unicodedata.combining(letter) else 1.15
    return _font(bold).load_char(ord(letter), UNHINTED).linearHoriAdvance / 65536 / 100


@cache
def _system_fonts() -> list[tuple[str, str]]:
    """Upright faces of ordinary weight, those without serifs first. A last resort has a box for every letter."""
    entries = [
        entry
        for entry in font_manager.fontManager.ttflist
        if entry.style == "normal" and not re.search(r"(?i)last ?resort|emoji|^cm|^\.|NonUni", entry.name)
    ]
    entries.sort(key=lambda entry: (entry.weight not in (400, "normal"), not re.search("Sans|Hei|Gothic", entry.name)))
    first: dict[str, str] = {}
    for entry in entries:
        first.setdefault(entry.name, entry.fname)
    return list(first.items())


@cache
def _letters_of(path: str) -> frozenset[int]:
    try:
        return frozenset(ft2font.FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # removed since matplotlib listed it, or damaged
        return frozenset()


@cache
def _family_with(letter: str) -> str | None:
    return next((name for name, path in _system_fonts() if ord(letter) in _letters_of(path)), None)
