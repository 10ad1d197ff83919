"""The files that are drawn from a result."""

from ..output.serial import csv_bytes
from ..output.tabular import plan_table
from ..output.words import Json

REPORT_FILES = ("front.csv", "pareto.png", "pareto.svg")


def report_files(result: Json) -> dict[str, bytes]:
    from ..figures.canvas import figure_bytes
    from ..figures.pareto import pareto_figure

    figure = pareto_figure(result)
    return {
        "front.csv": csv_bytes(*plan_table(result["front"], result["picks"])),
        **{f"pareto.{kind}": figure_bytes(figure, kind) for kind in ("png", "svg")},
    }
