"""How the command ends when its job does not. Status 1 means "no", so no failure may end with it."""

import contextlib
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from typing import NoReturn

from ..errors import ComputerError, InputError, failure

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROLS.sub("?", text)


@contextlib.contextmanager
def errors_as_statuses() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _end(str(error), 3 if isinstance(error, ComputerError) else 2)
    except Exception as error:
        _end(failure(error), 3)


@contextlib.contextmanager
def tidy_when_terminated() -> Iterator[None]:
    """SIGTERM unwinds as Ctrl-C does, so that locks and workers are cleared away."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _end(message: str, status: int) -> NoReturn:
    for stream, text in ((sys.stdout, ""), (sys.stderr, f"Error: {harmless(message)}\n")):
        try:
            print(text, end="", file=stream, flush=True)
        except OSError:  # a full disk or a closed pipe: Python would try again as it exits, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)
