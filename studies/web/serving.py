"""Starting and stopping the server."""

import importlib
import logging
import secrets
import threading
from collections.abc import Callable
from pathlib import Path

from waitress.server import create_server

from ... import studies
from ..errors import InputError
from .desk import Desk
from .folder import Folder
from .routes import MOST_BYTES, web_app

_LOOPBACK = "127.0.0.1"
_FOR_THE_FILES = ("matplotlib.figure", "matplotlib.backends.backend_agg", "reportlab.platypus", "openpyxl", "pandas")


def serve(root: Path, port: int, jobs: int | None, ready: Callable[[str], None]) -> None:
    """Until Ctrl-C. `ready` gets the page's address."""
    desk, token = Desk(Folder(root), jobs), secrets.token_urlsafe(24)
    # Whatever is larger than these would go to a temporary file, outside the folder.
    in_memory = dict.fromkeys(("max_request_body_size", "inbuf_overflow", "outbuf_overflow"), MOST_BYTES + 1)
    try:
        server = create_server(web_app(desk, token), host=_LOOPBACK, port=port, threads=8, **in_memory)
    except OSError as error:
        raise InputError(f"--port {port}: cannot be used ({error.strerror}). Leave it out for a free one.") from None
    logging.getLogger("waitress").setLevel(logging.ERROR)  # that a request had to wait, or was cut off, is no news
    try:
        _warm_up()
        ready(f"http://{_LOOPBACK}:{server.effective_port}/?token={token}")  # type: ignore[union-attr]
        server.run()
    finally:
        desk.runs.close()
        server.close()


def _warm_up() -> None:
    """The imports are paid for before the first click: those of the search now, the others while the user reads."""
    for job in ("check", "optimize", "score", "verdict"):
        getattr(studies, job)
    importlib.import_module("optuna")
    threading.Thread(target=lambda: list(map(importlib.import_module, _FOR_THE_FILES)), daemon=True).start()
