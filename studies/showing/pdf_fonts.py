"""The fonts of a PDF, all embedded: matplotlib's own, and for letters that it lacks the computer's."""

import hashlib
import io
import itertools
from functools import cache

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.path import Path
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from .charts.canvas import own_style
from .charts.lettering import UNHINTED, families_for, font_for, is_usual, usual_file

_EM = 1000


@cache
def usual_font(bold: bool = False) -> str:
    """Its name in ReportLab. It has Latin, Greek and Cyrillic letters, and the signs of mathematics."""
    name = "ptsopt-bold" if bold else "ptsopt"
    pdfmetrics.registerFont(TTFont(name, usual_file(bold)))
    return name


def font_runs(text: str, bold: bool = False) -> list[tuple[str, str]]:
    """The text in parts, each after the name of a font that has its letters."""
    parts = (("".join(part), usual) for usual, part in itertools.groupby(text, lambda letter: is_usual(letter, bold)))
    return [(usual_font(bold) if usual else _font_of(part, bold), part) for part, usual in parts]


@cache
@own_style()
def _font_of(letters: str, bold: bool) -> str:
    """A TrueType font of just these letters. ReportLab reads no other kind, and most CJK fonts are of another."""
    name = "ptsopt-" + hashlib.sha256(f"{bold}{letters}".encode()).hexdigest()[:12]
    names = {ord(letter): f"u{ord(letter):X}" for letter in letters}
    glyphs, metrics = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": (_EM, 0)}
    for code, glyph in names.items():
        wanted = font_for(chr(code), _EM, bold and not is_usual(chr(code)))
        wanted.set_family(families_for(chr(code))[-1])
        font = font_manager.get_font(font_manager.findfont(wanted))
        font.set_size(_EM, 72)
        advance = font.load_glyph(font.get_char_index(code), UNHINTED).linearHoriAdvance / 65536  # or else a box
        outline = Path(*font.get_path())
        glyphs[glyph] = _traced(outline).glyph()
        metrics[glyph] = round(advance), round(min(getattr(glyphs[glyph], "coordinates", ()), default=(0, 0))[0])
    builder, content = FontBuilder(_EM), io.BytesIO()
    builder.updateHead(created=0, modified=0)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupPost()
    builder.save(content)
    content.seek(0)
    pdfmetrics.registerFont(TTFont(name, content))
    return name


def _traced(outline: Path) -> TTGlyphPen:
    glyph = TTGlyphPen(None)
    pen = Cu2QuPen(glyph, max_err=1)
    steps = {Path.MOVETO: pen.moveTo, Path.LINETO: pen.lineTo, Path.CURVE3: pen.qCurveTo, Path.CURVE4: pen.curveTo}
    for points, code in outline.iter_segments(simplify=False):
        if code == Path.CLOSEPOLY:
            pen.closePath()
        else:
            steps[code](*map(tuple, points.reshape(-1, 2)))
    return glyph
