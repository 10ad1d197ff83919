"""Processes that share this one's simulations. Threads alone gain little: the fits make many short NumPy calls."""

import contextlib
import importlib
import queue
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from .interpreter import Interpreter, Lost

Outcome = TypeVar("Outcome")

MOST_PROCESSES = 8  # each takes about 80 MB, and more would only wait for the parts that run on one core


class Pool:
    """Each call runs wherever there is room: here, or in a process that has finished starting.

    A process that fails is dropped and its call run here, so the outcome never depends on the processes.
    """

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[Interpreter | None] = queue.SimpleQueue()
        self._idle.put(None)

    def call(self, function: Callable[..., Outcome], *arguments: Any) -> Outcome:
        while interpreter := self._idle.get():
            with contextlib.suppress(Lost):
                outcome = interpreter.call(function, *arguments)
                self._idle.put(interpreter)
                return outcome
        try:
            return function(*arguments)
        finally:
            self._idle.put(None)

    def welcome(self, interpreter: Interpreter, *preparations: str | Callable[[], None]) -> None:
        """It takes calls once it has imported these modules and run these functions, which outlasts many a call."""
        with contextlib.suppress(Lost):
            interpreter.call(_warm_up, preparations)
            self._idle.put(interpreter)


@contextlib.contextmanager
def pool_for(jobs: int, *preparations: str | Callable[[], None]) -> Iterator[Pool | None]:
    """With this process, that many work at once. Nothing waits for them to start."""
    pool = Pool()
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(Lost):
            for _ in range(min(jobs, MOST_PROCESSES) - 1):
                interpreter = Interpreter()
                stack.callback(interpreter.close)
                threading.Thread(target=pool.welcome, args=(interpreter, *preparations), daemon=True).start()
        yield pool if jobs > 1 else None


def keep_memory() -> None:
    """Freeing one large block teaches glibc to reuse the chunks' memory rather than fault it in again and again."""
    np.empty(30 << 20, dtype=np.uint8)


def _warm_up(preparations: tuple[str | Callable[[], None], ...]) -> None:
    for preparation in preparations:
        if isinstance(preparation, str):
            importlib.import_module(preparation)
        else:
            preparation()
    keep_memory()
