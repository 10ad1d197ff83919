"""A worker process: tasks come on standard input, outcomes leave on standard output."""

import os
import pickle
import queue
import threading
from typing import BinaryIO

from .tasks import Task


def serve() -> None:
    """Ends as soon as its input closes, even within a scenario. That happens however the parent dies."""
    # Stray prints must not reach the outcomes, and on Windows an import can hang while a thread reads descriptor 0.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    tasks: queue.SimpleQueue[tuple[Task, int]] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(incoming, tasks), daemon=True).start()

    from .computing import compute

    line = b"\nready"
    while True:
        try:
            outgoing.write(line + b"\n")
            outgoing.flush()
        except OSError:
            os._exit(0)
        line = compute(*tasks.get())


def _receive(incoming: BinaryIO, tasks: "queue.SimpleQueue[tuple[Task, int]]") -> None:
    try:
        while True:
            tasks.put(pickle.load(incoming))
    finally:
        os._exit(0)
