"""Writing files whole or not at all.

Nothing here comes from `tempfile`. On Windows its folders pass an access list for their owner alone on to the files in
them, and it tries for hours where it may not write.
"""

import contextlib
import errno
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from ..errors import ComputerError, InputError
from .locks import locked

_PATIENCE_SECONDS = 60
_OF_THE_COMPUTER = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.ENOMEM, errno.EMFILE)
_STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


def check_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Creates the folder, and finds out now, before any long work, whether these files can be written into it."""
    with _explained(folder), _uninterrupted():
        folder.mkdir(parents=True, exist_ok=True)
        probe = _unused(folder)
        probe.touch(exist_ok=False)
        probe.unlink()
    for name in names:
        with _explained(folder / name), contextlib.suppress(FileNotFoundError), (folder / name).open("r+b"):
            pass  # Windows refuses this while Excel has the file open


def write_files(
    folder: Path,
    contents: Mapping[str, bytes],
    remove: Iterable[str] = (),
    keep: Callable[[], Mapping[str, str]] = dict,
) -> Mapping[str, str]:
    """Writes all the files, or leaves the folder as it was. `remove` names earlier files that would now mislead.

    `keep` is asked once no other run can write. It gives new names for earlier files that must stay, and these are
    returned.
    """
    names = list(dict.fromkeys([*contents, *remove]))
    check_writable(folder, [name for name in names if name in contents or (folder / name).is_file()])
    with _explained(folder, ComputerError), _uninterrupted(), locked(folder, "files", _PATIENCE_SECONDS):
        staging = _unused(folder)
        try:
            staging.mkdir()
            for name, content in contents.items():
                _stage(staging / name, content, folder / name)
            kept = keep()
            _exchange(folder, staging, [name for name in names if (folder / name).is_file()], contents, kept)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    return kept


def _unused(folder: Path) -> Path:
    return folder / f".ptsopt-{secrets.token_hex(4)}"


def _stage(path: Path, content: bytes, replaced: Path) -> None:
    with path.open("wb") as file:
        with contextlib.suppress(OSError):  # there is no such file, or the drive has no modes
            shutil.copymode(replaced, path)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _exchange(folder: Path, staging: Path, old: list[str], new: Iterable[str], kept: Mapping[str, str]) -> None:
    """All the old files leave before a new one comes, so that not even a power cut mixes them."""
    aside, done = _unused(folder), []
    moves = [(folder / name, folder / kept[name] if name in kept else aside / name) for name in old]
    aside.mkdir()
    try:
        for source, target in [*moves, *((staging / name, folder / name) for name in new)]:
            with _explained(folder / source.name, ComputerError):
                source.replace(target)
            done.append((source, target))
    except BaseException as error:
        stranded = []
        for source, target in reversed(done):
            try:
                target.rename(source)
            except OSError:
                stranded.append(str(target))
        if stranded:
            raise ComputerError(f"{error} These could not be moved back: {', '.join(stranded)}.") from None
        aside.rmdir()
        raise
    shutil.rmtree(aside, ignore_errors=True)


@contextlib.contextmanager
def _explained(path: Path, kind: type[InputError] = InputError) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "a file of that name is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise (ComputerError if error.errno in _OF_THE_COMPUTER else kind)(
            f"{path}: cannot be written ({cause}). Close it in other programs, free some space, "
            "or choose another folder with --out."
        ) from None


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C and other requests to stop back, until the folder is in order."""
    held: list[int] = []
    in_main = threading.current_thread() is threading.main_thread()
    handlers = {
        stop: signal.signal(stop, lambda number, _: held.append(number))
        for stop in _STOPS
        if in_main and signal.getsignal(stop) is not None
    }
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        for stop in dict.fromkeys(held):
            signal.raise_signal(stop)
