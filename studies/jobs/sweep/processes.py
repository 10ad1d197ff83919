"""Scenarios on this computer's cores."""

import contextlib
import queue
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from ....objectives.parallel.interpreter import Interpreter, Lost
from ....objectives.parallel.threads import all_cores
from ...errors import ComputerError
from .computing import compute
from .tasks import Task, failed

_ATTEMPTS = 2
MOST_PROCESSES = 32  # each holds its own copy of the libraries


def on_cores(tasks: Iterable[Task], count: int, cores: int) -> Generator[bytes]:
    """The outcomes of about `count` tasks, as they end. Cores that no scenario needs work within them."""
    cores = min(cores, max(all_cores(), 2))  # more would only take memory
    processes = min(cores, count, MOST_PROCESSES)
    if processes > 1:
        yield from _on_processes(tasks, processes, cores // processes)
    else:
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
        self._interpreter = _started()

    def compute(self, task: Task, threads: int) -> bytes:
        """A process that dies is replaced, and its scenario tried again."""
        for _ in range(_ATTEMPTS):
            try:
                return self._interpreter.call(compute, task, threads)
            except Lost as lost:
                with self._lock:
                    if self._stopped:
                        break
                    if str(lost) and not self._interpreter.ready:
                        raise _cannot_start(lost) from None
                    self._interpreter = _started()
        return failed(task.scenario, "its process ended twice, perhaps for lack of memory. Try fewer --jobs")

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            self._interpreter.close()


def _started() -> Interpreter:
    try:
        return Interpreter()
    except Lost as lost:
        raise _cannot_start(lost) from None


def _cannot_start(cause: Lost) -> ComputerError:
    return ComputerError(f"A worker process could not be started ({cause}). Use --jobs 1, which needs none.")
