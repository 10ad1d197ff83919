"""One run at a time in a folder. The system holds the lock, so it ends with its process, however that ends."""

import contextlib
import errno
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from ..errors import ComputerError


@contextlib.contextmanager
def locked(folder: Path, work: str, patience: float) -> Iterator[None]:
    """Waits that many seconds for another run that does the same `work` there. Leaves no file behind."""
    path, deadline = folder / f".ptsopt-{work}.lock", time.monotonic() + patience
    while (descriptor := _taken(path)) is None:
        if time.monotonic() >= deadline:
            raise ComputerError(
                f"{folder}: another run of ptsopt is writing here. Wait for it, or choose another folder with --out."
            )
        time.sleep(0.05)
    try:
        yield
    finally:
        if sys.platform == "win32":  # it removes no file that is open, here or in a run that waits
            os.close(descriptor)
        with contextlib.suppress(OSError):
            path.unlink()
        if sys.platform != "win32":
            os.close(descriptor)


def _taken(path: Path) -> int | None:
    try:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except PermissionError:  # a colleague's
        descriptor = os.open(path, os.O_RDONLY | os.O_CREAT, 0o666)
    with contextlib.suppress(FileNotFoundError):
        if _lock(descriptor) and os.path.samestat(os.fstat(descriptor), path.stat()):  # not one that was just removed
            return descriptor
    os.close(descriptor)
    return None


def _lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)  # a drive without locks must still take files
    return True
