"""The files that are drawn from a result."""

import contextlib
import gc
from collections.abc import Iterator, Mapping
from typing import Any

from ...showing.serial import csv_bytes

REPORT_FILES = ("front.csv", "pareto.png", "pareto.svg", "report.html", "report.pdf", "plans.xlsx")


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Importing the libraries leaves little garbage, but sets off collections that take an eighth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def report_files(result: Mapping[str, Any]) -> dict[str, bytes]:
    from ...showing.charts.canvas import figure_bytes
    from ...showing.plan_table import plan_table
    from .charts.pareto import pareto_figure
    from .page import page_bytes
    from .pdf import pdf_bytes
    from .workbook import workbook_bytes

    pareto = pareto_figure(result)
    return {
        "front.csv": csv_bytes(*plan_table(result["front"], result["picks"])),
        **{f"pareto.{kind}": figure_bytes(pareto, kind) for kind in ("png", "svg")},
        "report.html": page_bytes(result),
        "report.pdf": pdf_bytes(result),
        "plans.xlsx": workbook_bytes(result),
    }
