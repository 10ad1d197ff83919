"""Writing files whole or not at all."""

import contextlib
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from ..errors import InputError


def check_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Creates the folder, and finds out now, before any long work, whether these files can be written into it."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            pass
    for name in names:
        with _explained(folder / name), contextlib.suppress(FileNotFoundError), (folder / name).open("r+b"):
            pass  # Windows refuses this while Excel has the file open


def write_files(folder: Path, contents: Mapping[str, bytes], remove: Iterable[str] = ()) -> list[Path]:
    """Writes all the files, or leaves the folder as it was. `remove` names earlier files that would now mislead."""
    outdated = [name for name in remove if name not in contents and (folder / name).is_file()]
    check_writable(folder, [*contents, *outdated])
    with _explained(folder):
        staging = Path(tempfile.mkdtemp(dir=folder, prefix=".ptsopt-"))
        try:
            for name, content in contents.items():
                with (staging / name).open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            with _uninterrupted():
                for name in contents:
                    (staging / name).replace(folder / name)
                for name in outdated:
                    (folder / name).unlink()
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    return [folder / name for name in contents]


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "a file of that name is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(
            f"{path}: cannot be written ({cause}). Close it in other programs, free some space, "
            "or choose another folder with --out."
        ) from None


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C back, so that a folder never mixes the files of two runs."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    pressed: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if pressed:
        signal.raise_signal(signal.SIGINT)
