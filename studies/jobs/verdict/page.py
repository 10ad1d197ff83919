"""verdict.html: the test report as one file that needs no network and runs no script."""

from markupsafe import Markup

from ...showing.charts.chart import Chart, Sheet
from ...showing.charts.drawing import drawn, inline_svg
from ...showing.html_pages import templates_of
from ...showing.text import Table, unbroken
from .document import SIGNERS, Bullets, Report

_WIDTH, _HEIGHT, _LETTERING = 400, 320, 11.0


def page_bytes(report: Report) -> bytes:
    drawings: list[Chart] = []

    def svg(chart: Chart) -> Markup:
        drawings.append(chart)
        inner = inline_svg(drawn(Sheet([chart], _WIDTH, _HEIGHT, _LETTERING, margin=1)), f"chart{len(drawings)}")
        opening = Markup('<svg viewBox="0 0 {} {}" role="img" aria-label="{}">').format(_WIDTH, _HEIGHT, chart.title)
        return opening + Markup(f"{inner}</svg>")

    environment = templates_of(__package__)
    environment.filters |= {"svg": svg, "unbroken": unbroken}
    environment.tests |= {
        "table": lambda block: isinstance(block, Table),
        "bullets": lambda block: isinstance(block, Bullets),
    }
    return environment.get_template("verdict.html").render(report=report, signers=SIGNERS).encode("utf-8", "replace")
