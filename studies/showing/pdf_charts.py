"""A chart on a page of ReportLab's, as lines and as text that can be selected."""

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from .charts.chart import Sheet
from .charts.drawing import Drawing, Shape, Words, drawn
from .pdf_fonts import font_runs


class Painted(Flowable):
    """A sheet is painted only once its place is settled, so that trying its size on a page costs nothing."""

    def __init__(self, source: Sheet | Drawing, width: float | None = None) -> None:
        super().__init__()
        self.source, self.scale = source, (width or source.width) / source.width
        self.width, self.height = self.scale * source.width, self.scale * source.height

    def draw(self) -> None:
        canvas = self.canv
        canvas.scale(self.scale, self.scale)
        canvas.setLineJoin(1)
        for _, item in (drawn(self.source) if isinstance(self.source, Sheet) else self.source).items:
            canvas.saveState()
            if isinstance(item, Words):
                _words(canvas, item)
            else:
                _shape(canvas, item)
            canvas.restoreState()


def write(canvas: Canvas, x: float, y: float, text: str, size: float, bold: bool = False) -> None:
    line = canvas.beginText(x, y)
    for font, part in font_runs(text, bold):
        line.setFont(font, size)
        line.textOut(part)
    canvas.drawText(line)


def _words(canvas: Canvas, words: Words) -> None:
    canvas.translate(words.x, words.y)
    if words.angle:
        canvas.rotate(words.angle)
    canvas.setFillColorRGB(*words.colour)
    write(canvas, 0, 0, words.text, words.size, words.bold)


def _shape(canvas: Canvas, shape: Shape) -> None:
    if shape.clip:
        frame = canvas.beginPath()
        frame.rect(*shape.clip)
        canvas.clipPath(frame, stroke=0)
    canvas.setStrokeColorRGB(*shape.colour)
    canvas.setLineWidth(shape.width)
    canvas.setDash(shape.dashes)
    if shape.fill:
        canvas.setFillColorRGB(*shape.fill)
    outline = canvas.beginPath()
    steps = {"M": outline.moveTo, "L": outline.lineTo, "C": outline.curveTo, "Z": outline.close}
    for kind, points in shape.steps:
        steps[kind](*points)
    x, y = 0.0, 0.0
    for place in shape.at or [(0.0, 0.0)] * (shape.at is None):
        canvas.translate(place[0] - x, place[1] - y)
        canvas.drawPath(outline, int(shape.width > 0), int(shape.fill is not None))
        x, y = place
