"""Scenarios on this computer's cores.

The workers are fresh interpreters, not those of `multiprocessing`, which on Windows and macOS would run the user's
script again unless it has a `__main__` guard.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from ..errors import InputError
from .tasks import LINE_START, Task, failed

_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    f"from {__package__}.worker import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_ATTEMPTS = 2


def on_cores(tasks: Iterable[Task], count: int, cores: int) -> Generator[bytes]:
    """The outcomes of about `count` tasks, as they end. Cores that no scenario needs become threads within them."""
    processes = min(cores, count)
    if processes > 1:
        yield from _on_processes(tasks, processes, cores // processes)
        return
    from .computing import compute

    yield from (compute(task, cores) for task in tasks)


def _on_processes(tasks: Iterable[Task], processes: int, threads: int) -> Generator[bytes]:
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()

    def run(task: Task) -> bytes:
        worker = idle.get()
        try:
            return worker.compute(task, threads)
        finally:
            idle.put(worker)

    with contextlib.ExitStack() as stack:
        pool = ThreadPoolExecutor(processes)
        stack.callback(pool.shutdown, cancel_futures=True)
        for _ in range(processes):
            worker = _Worker()
            stack.callback(worker.stop)
            idle.put(worker)
        waiting = iter(tasks)
        running: set[Future[bytes]] = set()
        while running := running | {pool.submit(run, task) for task in islice(waiting, 2 * processes - len(running))}:
            ended, running = wait(running, 0.5, FIRST_COMPLETED)  # on Windows, Ctrl-C cannot break an endless wait
            yield from (future.result() for future in ended)


class _Worker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stopped = False
        self._start()

    def compute(self, task: Task, threads: int) -> bytes:
        """A process that dies is replaced, and its scenario tried again."""
        for _ in range(_ATTEMPTS):
            if line := self._exchange(task, threads):
                return line
            with self._lock:
                if self._stopped:
                    break
                complaint = self._end()
                if complaint and not self._ready:
                    raise _cannot_start(complaint)
                self._start()
        return failed(task.scenario, "its process ended twice, perhaps for lack of memory. Try fewer --jobs")

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            self._end()

    def _start(self) -> None:
        self._ready = False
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
        except OSError as error:
            raise _cannot_start(str(error)) from None

    def _exchange(self, task: Task, threads: int) -> bytes | None:
        process = self._process
        assert process.stdin is not None and process.stdout is not None
        with contextlib.suppress(OSError, ValueError):  # the process is gone, or was stopped
            process.stdin.write(pickle.dumps((task, threads)))
            process.stdin.flush()
            for line in process.stdout:
                self._ready |= line == b"ready\n"
                if line.startswith(LINE_START) and line.endswith(b"\n"):
                    return line.rstrip()
        return None

    def _end(self) -> str:
        """Returns the last line that the process wrote to standard error."""
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                assert pipe is not None
                pipe.close()
        if self._errors.closed:
            return ""
        with self._errors:
            self._errors.seek(0)
            return self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]


def _cannot_start(cause: str) -> InputError:
    return InputError(f"A worker process could not be started ({cause}). Use --jobs 1, which needs none.")
