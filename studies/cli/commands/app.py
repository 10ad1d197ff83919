"""ptsopt app"""

import importlib.util
import threading
from pathlib import Path
from typing import Annotated

import typer

from ...errors import InputError
from ..console import JobsOption, tell

_PACKAGES = ("flask", "waitress")


def command(
    port: Annotated[int, typer.Option(min=0, max=65535, help="Default: a free one.", show_default=False)] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    jobs: JobsOption = None,
) -> None:
    """Plan and judge a test on a page in your browser. It works in this folder, and offline."""
    if not all(map(importlib.util.find_spec, _PACKAGES)):
        raise InputError(
            'the page needs the extra "app". In the folder of ptsopt, run: pip install ".[app]". '
            f"Or add its packages yourself: pip install {' '.join(_PACKAGES)}"
        )
    import webbrowser

    from ...web.serving import serve

    def ready(address: str) -> None:
        print(address, flush=True)
        tell(f"Open this address in a browser. The page works in {Path.cwd()}. Ctrl-C stops it.")
        if not no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(Path.cwd(), port, jobs, ready)
