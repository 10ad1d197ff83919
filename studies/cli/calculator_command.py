"""A calculator's command, from the declaration of its keywords."""

from collections.abc import Callable
from dataclasses import Field, fields
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..jobs.calculator.keywords import Keywords, Numbers, Share, Texts
from ..jobs.record import Folder
from ..reading.spellings import flag
from .console import JsonFlag
from .running import run

# What the command line parses where Python takes several types. The job reads the text.
_PARSED_AS = {
    Share | None: str | None,
    Numbers | None: list[str] | None,
    Texts | None: list[str] | None,
    Folder | None: Path | None,
}


def calculator_command(job: str, keywords: type[Keywords]) -> Callable[..., None]:
    def command(**flags: Any) -> None:
        run(job, flags)

    options = [_option(entry) for entry in sorted(fields(keywords), key=lambda entry: entry.name == "out")]
    as_json = Parameter("as_json", Parameter.KEYWORD_ONLY, default=False, annotation=JsonFlag)
    vars(command)["__signature__"] = Signature([*options, as_json])
    command.__doc__ = keywords.__doc__
    return command


def _option(keyword: Field[Any]) -> Parameter:
    shown = keyword.metadata
    option = Option(flag(keyword.name), *shown["aliases"], help=shown["help"], metavar=shown["metavar"])
    annotation = Annotated[_PARSED_AS.get(keyword.type, keyword.type), option]
    return Parameter(keyword.name, Parameter.KEYWORD_ONLY, default=keyword.default, annotation=annotation)
