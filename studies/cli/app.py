"""The ptsopt command."""

import importlib
import io
import pkgutil
import sys
from typing import Annotated

import typer

from ..version import version
from . import commands
from .ending import errors_as_statuses, tidy_when_terminated

_FIRST = (
    "app",
    "optimize",
    "score",
    "init",
    "fit",
    "verdict",
    "report",
    "sweep",
    "demonstrate",
    "estimate",
    "allocate",
)

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"ptsopt {version()}")
        raise typer.Exit


@app.callback()
def _ptsopt(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")] = False,
) -> None:
    """Find the reliability demonstration test that is most likely to succeed within your budget.

    Start with: ptsopt app, or ptsopt optimize --example gear
    """


_names = {module.name for module in pkgutil.iter_modules(commands.__path__)}
for _name in [*(name for name in _FIRST if name in _names), *sorted(_names.difference(_FIRST))]:
    app.command(_name)(importlib.import_module(f"{commands.__name__}.{_name}").command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack a letter of the user's text
    with errors_as_statuses(), tidy_when_terminated():
        app(prog_name="ptsopt")
