"""The files that are drawn from a result. This module is light: the libraries come in only with the work."""

import contextlib
import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ....objectives.parallel.threads import in_order
from ...showing.serial import csv_bytes

if TYPE_CHECKING:
    from ....objectives.parallel.pool import Pool

REPORT_FILES = ("front.csv", "pareto.png", "pareto.svg", "report.html", "report.pdf", "plans.xlsx")


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Importing the libraries leaves little garbage, but sets off collections that take an eighth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on and not gc.get_freeze_count():
            gc.freeze()  # the pair makes all objects old, or else the next collection would visit each
            gc.unfreeze()
        if was_on:
            gc.enable()


@_collector_paused()
def warm() -> None:
    """Loads the libraries, the fonts and the page's template: almost half the work, for a process that is idle."""
    from ...showing.pdf_fonts import usual_font
    from . import page, pdf, workbook  # noqa: F401

    page.template()
    for bold in (False, True):
        usual_font(bold)


@_collector_paused()
def report_files(result: Mapping[str, Any], pool: "Pool | None" = None, jobs: int = 1) -> dict[str, bytes]:
    """With a `pool`, that many of its processes draw at once. The files are the same."""
    from ...showing.charts.drawing import drawn
    from ...showing.plan_table import plan_table
    from .figures import figures_of, sheets
    from .page import page_bytes
    from .pdf import pdf_bytes
    from .workbook import workbook_bytes

    def run(tasks: Sequence[Callable[[], Any]]) -> list[Any]:
        return list(in_order(pool.call, tasks, jobs)) if pool else [task() for task in tasks]

    groups = sheets(result)
    slides, *drawings = run(
        [partial(_slides, result), *(partial(drawn, each) for own in groups.values() for each in own)]
    )
    figures = figures_of(groups, drawings)
    pdf, page, workbook = run(
        [partial(pdf_bytes, result, figures), partial(page_bytes, result, figures), partial(workbook_bytes, result)]
    )
    front = csv_bytes(*plan_table(result["front"], result["picks"]))
    return dict(zip(REPORT_FILES, (front, *slides, page, pdf, workbook), strict=True))


def _slides(result: Mapping[str, Any]) -> list[bytes]:
    from ...showing.charts.canvas import figure_bytes
    from .charts.pareto import pareto_figure

    figure = pareto_figure(result)
    return [figure_bytes(figure, kind) for kind in ("png", "svg")]
