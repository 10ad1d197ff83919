"""Work on several cores, with results in their order."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from .quota import cpu_quotas

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Progress = Callable[[str, int, int], None]  # the stage, how much of it is done, and how much there is


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers that show none."""


def all_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)  # Linux alone has it, and a container may hide cores
    visible = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([visible, *(math.ceil(quota) for quota in cpu_quotas())])


def in_order(function: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int) -> Iterator[Outcome]:
    """`map` on threads, which NumPy lets run side by side, and which need no guard in a user's script on Windows.

    Only a few tasks are under way at a time, so that memory stays bounded.
    """
    if jobs == 1:
        yield from map(function, tasks)
        return
    executor = ThreadPoolExecutor(jobs)
    try:
        under_way: deque[Future[Outcome]] = deque()
        for task in tasks:
            under_way.append(executor.submit(function, task))
            if len(under_way) > 2 * jobs:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()
    finally:
        executor.shutdown(cancel_futures=True)
