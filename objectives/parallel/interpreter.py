"""A fresh Python interpreter that runs functions for this one.

Those of `multiprocessing` would run the user's script again on Windows and macOS, unless it has a `__main__` guard,
and can outlive a parent that is killed.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from typing import IO, Any, BinaryIO, TypeVar

Outcome = TypeVar("Outcome")

_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    f"from {__name__} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_READY = b"ptsopt is ready\n"
START_SECONDS = 60  # starting takes under one, but a virus scanner or a network drive can hold it up


class Lost(Exception):
    """The process has ended, or never started."""


class Interpreter:
    """For one caller at a time. `close` may come from any thread."""

    def __init__(self) -> None:
        self.ready = False
        self._closing = threading.Lock()
        try:
            self._errors = tempfile.TemporaryFile()  # noqa: SIM115
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env=os.environ | _ONE_THREAD,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except (OSError, TypeError) as error:  # an embedded Python has no executable
            raise Lost(str(error)) from None

    def call(self, function: Callable[..., Outcome], *arguments: Any) -> Outcome:
        """The function, its arguments and its outcome are pickled. An exception in it ends the process."""
        incoming, outgoing = self._process.stdout, self._process.stdin
        assert incoming is not None and outgoing is not None
        request = pickle.dumps((function, arguments))
        try:
            self.ready = self.ready or self._starts(incoming)
            outgoing.write(request)
            outgoing.flush()
            return pickle.load(incoming)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            raise Lost(self.close()) from None

    def _starts(self, incoming: IO[bytes]) -> bool:
        late = threading.Event()
        timer = threading.Timer(START_SECONDS, lambda: (late.set(), self._process.kill()))
        timer.daemon = True
        timer.start()
        try:
            ready = any(line.endswith(_READY) for line in incoming)  # a site may print at start-up
        finally:
            timer.cancel()
        if late.is_set():
            self.close()
            raise Lost(f"it did not answer within {START_SECONDS} seconds")
        return ready

    def close(self) -> str:
        """Returns the last line that the process wrote to standard error."""
        with self._closing:
            self._process.kill()
            self._process.wait()
            for pipe in filter(None, (self._process.stdin, self._process.stdout)):
                with contextlib.suppress(OSError):
                    pipe.close()
            if self._errors.closed:
                return ""
            with self._errors:
                self._errors.seek(0)
                return self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]


def serve() -> None:
    """Ends as soon as its input closes, even within a call. That happens however the parent dies."""
    # Stray prints must not reach the outcomes, and on Windows an import can hang while a thread reads descriptor 0.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    calls: queue.SimpleQueue[tuple[Callable[..., Any], tuple[Any, ...]]] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(incoming, calls), daemon=True).start()
    answer = _READY
    try:
        while True:
            outgoing.write(answer)
            outgoing.flush()
            function, arguments = calls.get()
            answer = pickle.dumps(function(*arguments))
    finally:
        _leave()


def _receive(incoming: BinaryIO, calls: "queue.SimpleQueue[Any]") -> None:
    try:
        while True:
            calls.put(pickle.load(incoming))
    finally:
        _leave()


def _leave() -> None:
    """At once: a usual exit would wait for the other thread."""
    print(repr(sys.exception()), file=sys.stderr, flush=True)
    os._exit(0)
