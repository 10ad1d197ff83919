"""The flags that say how to read a table of results, for every command that takes one."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from ..reading.spellings import flag
from ..reading.tables.options import ResultsOptions

_NUMBERS = ("runout", "min_load", "max_load")


def with_table_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replaces a command's `**table` by one flag for each field of ResultsOptions.

    The command hands `**table` on to its job, which calls `results_options(table)`.
    """
    signature = inspect.signature(command)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind is not parameter.VAR_KEYWORD]
    flags = [_flag(name) for name in ResultsOptions.model_fields]
    command.__signature__ = signature.replace(parameters=[*own, *flags])  # pyright: ignore[reportFunctionMemberAccess]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *flags)}
    return command


def _flag(name: str) -> inspect.Parameter:
    field = ResultsOptions.model_fields[name]
    kind: Any = float | None if name in _NUMBERS else str | None
    default, text = None, field.description
    if field.default is False:
        kind, default = bool, False
    elif field.default == ():
        kind, text = list[str] | None, f"{text} May be repeated."
    option = typer.Option(flag(name), help=text, show_default=False)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])
