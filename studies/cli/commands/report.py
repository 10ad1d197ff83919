"""ptsopt report"""

from pathlib import Path
from typing import Annotated

import typer

from ..console import JsonFlag
from ..running import run


def command(
    result_json: Annotated[
        Path, typer.Argument(help="The result.json of a search, or its folder.", show_default=False)
    ],
    out: Annotated[Path | None, typer.Option(help="The folder for the files. Default: that of the result.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Draw the page, the PDF, the workbook and the plot again from a stored result."""
    run("report", locals(), closing=lambda _: ())
