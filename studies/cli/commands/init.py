"""ptsopt init"""

from pathlib import Path
from typing import Annotated

import typer

from ..console import JsonFlag
from ..running import run


def command(
    name: Annotated[
        str,
        typer.Argument(
            help="gear, inverter, battery, bearing, htol, damp_heat, solder, power_cycling, gear_modes, gear_sweep, "
            "spectra_sweep, or a name of your own."
        ),
    ] = "gear",
    example: Annotated[str | None, typer.Option(help="The example to copy under a name of your own.")] = None,
    out: Annotated[Path | None, typer.Option(help="The file or the folder to write to.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that exists.")] = False,
    schema: Annotated[
        bool, typer.Option("--schema", help="Add ptsopt.schema.json, from which an editor completes the keys.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Write a commented example study to start from."""
    run("init", locals())
