"""One long job at a time, on a thread of its own, so that it outlives a reload of the page."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..errors import InputError, failure

_PATIENCE_SECONDS = 0.4  # between two reports of progress


class _Cancelled(BaseException):
    """No `except Exception` in a job may hold it up, just as with Ctrl-C."""


class Run:
    def __init__(self, job: str, study: str, work: Callable[["Run"], Any], after: "Run | None") -> None:
        self._state: dict[str, Any] = {"job": job, "study": study, "state": "running", "stage": "Starting"}
        self._state |= {"done": 0, "total": 1, "provisional": None, "outcome": None, "error": None}
        self._started, self._news, self._cancelled = time.monotonic(), threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._work, args=(work, after), daemon=True)
        self._thread.start()

    @property
    def under_way(self) -> bool:
        return self._state["state"] == "running" and not self._cancelled.is_set()

    def progress(self, stage: str, done: int, total: int) -> None:
        if self._cancelled.is_set():
            raise _Cancelled
        self._state |= {"stage": stage, "done": int(done), "total": int(total)}

    def provisional(self, front: Sequence[Mapping[str, Any]]) -> None:
        self._state["provisional"] = list(front)
        self._news.set()

    def cancel(self) -> None:
        """The job stops at its next step. Files that it has begun to write are finished."""
        self._cancelled.set()

    def join(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def report(self, wait: bool = False) -> dict[str, Any]:
        """A page that waits hears of a front, or of the end, at once."""
        if wait and self._state["state"] == "running" and self._news.wait(_PATIENCE_SECONDS):
            self._news.clear()
        return self._state | {"seconds": time.monotonic() - self._started, "stopping": self._cancelled.is_set()}

    def _work(self, work: Callable[["Run"], Any], after: "Run | None") -> None:
        try:
            if after is not None:
                after.join()  # it was cancelled, and may write to the same folder
            self._state |= {"outcome": work(self), "state": "done"}
        except _Cancelled:
            self._state |= {"error": "Cancelled. No result was written.", "state": "cancelled"}
        except InputError as error:
            mistakes = [{"place": place, "cause": cause} for place, cause in error.mistakes]
            self._state |= {"error": str(error), "mistakes": mistakes, "state": "failed"}
        except Exception as error:
            self._state |= {"error": failure(error), "state": "failed"}
        self._news.set()


class Runs:
    def __init__(self) -> None:
        self.latest: Run | None = None
        self._starting = threading.Lock()

    def start(self, job: str, study: str, work: Callable[[Run], Any]) -> Run:
        with self._starting:
            if self.latest is not None and self.latest.under_way:
                raise InputError("Another run is under way. Wait for it, or cancel it.")
            self.latest = Run(job, study, work, self.latest)
            return self.latest

    def close(self) -> None:
        if self.latest is not None:
            self.latest.cancel()
            self.latest.join(10)
