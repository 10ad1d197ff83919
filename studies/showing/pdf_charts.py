"""A figure of matplotlib's on a page of ReportLab's, as lines and as text that can be selected."""

from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from .charts.chart import Sheet
from .charts.painting import paint
from .pdf_fonts import font_runs


class Painted(Flowable):
    """It is painted only once its place is settled, so that trying its size on a page costs nothing."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet, self.width, self.height = sheet, sheet.width, sheet.height

    def draw(self) -> None:
        figure = paint(self.sheet)
        figure.set(dpi=72, frameon=False)
        figure.draw(_Renderer(self.canv, self.width, self.height))


def write(canvas: Canvas, x: float, y: float, text: str, size: float, bold: bool = False) -> None:
    line = canvas.beginText(x, y)
    for font, part in font_runs(text, bold):
        line.setFont(font, size)
        line.textOut(part)
    canvas.drawText(line)


class _Renderer(RendererBase):
    """matplotlib builds markers and collections from `draw_path`."""

    def __init__(self, canvas: Canvas, width: float, height: float) -> None:
        super().__init__()
        self._canvas, self.width, self.height = canvas, width, height

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Any, rgbFace: Any = None) -> None:
        canvas, outline = self._canvas, self._canvas.beginPath()
        at = (0.0, 0.0)
        for points, code in path.iter_segments(transform, simplify=False):
            if code == Path.CURVE3:  # a PDF has cubic curves only
                points = [*(at + 2 * points[:2]) / 3, *(points[2:] + 2 * points[:2]) / 3, *points[2:]]
            if code == Path.CLOSEPOLY:
                outline.close()
            else:
                {Path.MOVETO: outline.moveTo, Path.LINETO: outline.lineTo}.get(code, outline.curveTo)(*points)
            at = points[-2:]
        if not outline.getCode():
            return
        canvas.saveState()
        if clip := gc.get_clip_rectangle():
            frame = canvas.beginPath()
            frame.rect(*clip.bounds)
            canvas.clipPath(frame, stroke=0)
        canvas.setStrokeColorRGB(*gc.get_rgb())
        canvas.setLineWidth(gc.get_linewidth())
        canvas.setLineJoin(1)
        canvas.setDash(np.ravel(gc.get_dashes()[1] or []).tolist())
        if rgbFace is not None:
            canvas.setFillColorRGB(*to_rgba(rgbFace, gc.get_alpha() if gc.get_forced_alpha() else None))
        canvas.drawPath(outline, int(gc.get_linewidth() > 0), int(rgbFace is not None))
        canvas.restoreState()

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        self._canvas.saveState()
        self._canvas.translate(x, y)
        self._canvas.rotate(angle)
        self._canvas.setFillColorRGB(*gc.get_rgb())
        write(self._canvas, 0, 0, s, prop.get_size_in_points(), prop.get_weight() == "bold")
        self._canvas.restoreState()
