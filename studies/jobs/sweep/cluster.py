"""Scenarios on a Dask cluster. Tasks carry all that they need, and outcomes are saved by the client."""

import contextlib
import pickle
import queue
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from importlib import metadata
from itertools import islice
from typing import Any

from ...errors import ComputerError, InputError
from ...version import version
from .tasks import Task, failed

_CONNECT_SECONDS = 4
_PATIENCE_SECONDS = 120  # without any worker
_SAVED = "What has ended is saved: run the same command again to go on"


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of a cluster whose workers all have this version of ptsopt."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None

    class PromptClient(Client):
        def start(self, **kwargs: Any) -> None:
            """Dask would wait for ever on a port that is open but not a scheduler's, such as the dashboard's."""
            super().start(**kwargs, callback_timeout=2 * _CONNECT_SECONDS)

        def __del__(self) -> None:
            """Dask's own hangs, then prints a traceback, if the address was of no use."""

    remedy = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
    if not address.strip():
        raise InputError(f"--scheduler is empty. {remedy}.")
    try:
        client = PromptClient(address.strip(), timeout=_CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
    except Exception as error:  # Dask raises many kinds for an address that it cannot use
        cause = "no Dask scheduler answers there" if isinstance(error, OSError) else f"not usable ({error})"
        raise InputError(f"--scheduler {address}: {cause}. {remedy}.") from None
    try:
        with _explained(address):
            found: Any = client.run(metadata.version, "ptsopt", on_error="return") or {}
        for worker, theirs in found.items():
            if theirs != version() and not isinstance(theirs, OSError):  # one that has just died does no harm
                has = f"ptsopt {theirs}" if isinstance(theirs, str) else "no ptsopt"
                raise InputError(f"The Dask worker {worker} has {has}. Install ptsopt {version()} on every worker.")
        yield client
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=_CONNECT_SECONDS)


def on_cluster(tasks: Iterable[Task], client: Any, idle: Callable[[], None]) -> Generator[bytes]:
    """The outcomes as they end. Dask hands the scenarios of a lost worker to another. `idle` says that none is left."""
    from distributed import KilledWorker

    waiting, running = iter(tasks), {}
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threads, counted, last_worker = 0, -1e9, time.monotonic()
    with _explained(client.scheduler.address):
        while True:
            if (now := time.monotonic()) > counted + 1:
                threads, counted = _threads(client), now
                last_worker = now if threads else last_worker
            for task in islice(waiting, max(4 * max(threads, 1) - len(running), 0)):
                future = client.submit(_compute_packed, pickle.dumps(task), pure=False, priority=-task.scenario)
                running[future.key] = task.scenario
                future.add_done_callback(ended.put)
            if not running:
                return
            if not threads:
                idle()
                if now > last_worker + _PATIENCE_SECONDS:
                    raise ComputerError(f"The Dask cluster has no workers. Start some with `dask worker`. {_SAVED}.")
            try:
                future = ended.get(timeout=0.5)
            except queue.Empty:
                continue
            try:
                line = future.result(timeout=2)
            except TimeoutError:  # its worker died before the outcome was fetched
                future.add_done_callback(ended.put)
                continue
            except KilledWorker:
                line = failed(running[future.key], "several workers died while they held it")
            del running[future.key]
            future.release()
            yield line


def _threads(client: Any) -> int:
    if client.status != "running":
        raise ConnectionError
    return sum(client.nthreads().values())


def _compute_packed(packed: bytes) -> bytes:
    """Packed, since Dask looks into containers for its own keys."""
    from .computing import compute

    return compute(pickle.loads(packed))


@contextlib.contextmanager
def _explained(address: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, CancelledError):
        raise ComputerError(f"--scheduler {address}: the connection to the scheduler was lost. {_SAVED}.") from None
    except Exception as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        raise ComputerError(
            f"--scheduler {address}: the cluster could not run a scenario ({cause}). The scheduler and every worker "
            f"need ptsopt {version()} and the same Dask. {_SAVED}."
        ) from None
