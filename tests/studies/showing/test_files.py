"""A folder holds the files of one run, whatever goes wrong."""

import errno
import os
import signal
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from ptsopt.studies.errors import ComputerError, InputError
from ptsopt.studies.showing.files import check_writable, write_files
from ptsopt.studies.showing.locks import locked

posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither modes nor this signal")
OLD = {"a": b"old a", "b": b"old b", "c": b"old c"}


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("failing", range(6))
def test_whichever_rename_fails_the_folder_is_as_it_was(tmp_path, monkeypatch, failing):
    write_files(tmp_path, OLD)
    replace, calls = Path.replace, iter(range(6))

    def held(path, target):
        if next(calls) == failing:
            raise PermissionError(errno.EACCES, "used by another process")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", held)
    with pytest.raises(ComputerError, match=r"[abcd]: cannot be written \(used by another"):
        write_files(tmp_path, dict.fromkeys("abd", b"new"), remove=["c"], keep=lambda: {"a": "a-kept"})
    assert files(tmp_path) == OLD


def test_a_file_that_cannot_be_moved_back_is_named_and_not_deleted(tmp_path, monkeypatch):
    write_files(tmp_path, OLD)
    replace = Path.replace

    def refused(*_):
        raise PermissionError(errno.EACCES, "denied")

    monkeypatch.setattr(Path, "replace", lambda path, target: (refused if path.name == "b" else replace)(path, target))
    monkeypatch.setattr(Path, "rename", refused)
    with pytest.raises(ComputerError, match="could not be moved back") as raised:
        write_files(tmp_path, dict.fromkeys("ab", b"new"))
    assert Path(str(raised.value).rpartition("back: ")[2].removesuffix(".")).read_bytes() == b"old a"


def test_runs_at_once_take_turns(tmp_path):
    seen = []

    def look():
        seen.append({(tmp_path / name).read_bytes() for name in OLD})
        return {}

    def run(mark):
        for _ in range(10):
            write_files(tmp_path, dict.fromkeys(OLD, mark), keep=look)

    write_files(tmp_path, dict.fromkeys(OLD, b"0"))
    runs = [threading.Thread(target=run, args=(bytes([mark]),)) for mark in range(4)]
    for step in (threading.Thread.start, threading.Thread.join):
        for each in runs:
            step(each)
    assert [len(marks) for marks in seen] == [1] * 40
    assert sorted(files(tmp_path)) == list(OLD)


def test_the_lock_of_a_killed_run_holds_nobody_up(tmp_path):
    script = (
        "import pathlib, sys; from ptsopt.studies.showing.locks import locked\n"
        "with locked(pathlib.Path(sys.argv[1]), 'files', 0): print(flush=True); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], stdin=-1, stdout=-1) as other:
        other.stdout.readline()
        with pytest.raises(ComputerError, match="another run"), locked(tmp_path, "files", 0):
            pass
        other.kill()
    write_files(tmp_path, OLD)
    assert files(tmp_path) == OLD


@posix
def test_sigterm_while_writing_leaves_whole_files_and_no_staging_folder(tmp_path):
    script = (
        "import os, pathlib, signal, sys; from ptsopt.studies.showing.files import write_files\n"
        "os.fsync = lambda _: signal.raise_signal(signal.SIGTERM)\n"
        "write_files(pathlib.Path(sys.argv[1]), dict.fromkeys('ab', b'new'))"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path], check=False).returncode == -signal.SIGTERM
    assert files(tmp_path) == {"a": b"new", "b": b"new"}


@posix
def test_a_replaced_file_keeps_its_mode_and_a_new_one_is_not_private(tmp_path):
    """Python gives a folder on Windows an access list for its owner alone just where its mode here is 700."""
    staging = []

    def look():
        staging.extend(stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir() if path.is_dir())
        return {}

    (tmp_path / "a").touch()
    (tmp_path / "a").chmod(0o660)
    before = os.umask(0o022)
    try:
        write_files(tmp_path, {"a": b"", "b": b""}, keep=look)
    finally:
        os.umask(before)
    assert [stat.S_IMODE((tmp_path / name).stat().st_mode) for name in "ab"] == [0o660, 0o644]
    assert staging == [0o755]


def test_a_folder_without_permission_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="Access is denied") as raised:
        patch.setattr(os, "open", denied)
        check_writable(tmp_path)
    assert len(tries) == 1 and raised.type is InputError
