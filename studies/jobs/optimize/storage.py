"""Where a search keeps its trials, so that it can go on after a kill and be opened in Optuna's dashboard."""

import contextlib
import json
import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias
from urllib.parse import unquote

from ....optimizer.surrogate.trials import DIRECTIONS, quiet
from ...errors import InputError
from ...reading.study.fingerprint import changed_keys, fingerprint
from ...reading.study.resolving import Resolved
from ...showing.files import check_writable

if TYPE_CHECKING:
    import optuna

Storage: TypeAlias = "str | os.PathLike[str] | optuna.storages.BaseStorage"

STUDY_NAME = "ptsopt"
FORMAT = 1
_GUARDED = "tries_other_products"
_STALE_LOCK_SECONDS = 3  # a lock is held for one short write, so an older one is that of a killed search


@contextlib.contextmanager
def stored_search(storage: "Storage | None", resolved: Resolved) -> Iterator["optuna.Study | None"]:
    """The Optuna study in that storage. One that belongs to another ptsopt study is refused, and left as it is."""
    if storage is None:
        yield None
        return
    import optuna
    from sqlalchemy.exc import SQLAlchemyError

    label = _label(storage)
    try:
        with quiet():
            opened = _opened(storage, label)
            study = optuna.create_study(
                storage=opened, study_name=STUDY_NAME, directions=DIRECTIONS, load_if_exists=True
            )
        stored = study.user_attrs.get("ptsopt")
        if stored is None and not study.trials:
            note = {"format": FORMAT, "name": resolved.study.name, "keys": fingerprint(resolved), _GUARDED: True}
            study.set_user_attr("ptsopt", note)
        else:
            _check_same(stored or {"format": FORMAT, "keys": {}}, resolved, label)
        yield study
    except (SQLAlchemyError, OSError, optuna.exceptions.StorageInternalError) as error:
        cause = str(getattr(error, "orig", None) or error).splitlines()[0]
        raise InputError(
            f"--storage {label}: cannot be used ({cause}). Name a journal file such as search.log, or a database "
            "such as sqlite:///search.db."
        ) from None


def began_unguarded(study: "optuna.Study | None") -> bool:
    """Whether the search was begun by a release that did not try its plans on other products."""
    return study is not None and not study.user_attrs.get("ptsopt", {}).get(_GUARDED)


def _check_same(stored: dict, resolved: Resolved, label: str) -> None:
    if not (isinstance(stored.get("format"), int) and isinstance(stored.get("keys", {}), dict)):
        raise InputError(f"--storage {label}: its note of the study is damaged. Name a new storage.")
    if stored["format"] > FORMAT:
        raise InputError(f"--storage {label}: a newer ptsopt wrote this search. Upgrade ptsopt, or name a new storage.")
    if changed := changed_keys(resolved, stored.get("keys", {})):
        raise InputError(
            f"--storage {label}: it holds the trials of a different study; changed since then: {', '.join(changed)}. "
            "Undo the change, or name a new storage."
        )


def _label(storage: "Storage") -> str:
    """For messages, without a database's password."""
    if not isinstance(storage, str | os.PathLike):
        return type(storage).__name__
    scheme, _, rest = os.fspath(storage).partition("://")
    return f"{scheme}://{rest.rpartition('@')[2]}" if rest else scheme


def _opened(storage: "Storage", label: str) -> "optuna.storages.BaseStorage":
    from optuna.storages import JournalStorage, RDBStorage
    from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock

    if not isinstance(storage, str | os.PathLike):
        return storage
    name = os.fspath(storage)
    try:
        path = _sqlite_file(name) if "://" in name else Path(name)
        if path is None:
            return RDBStorage(name)
        check_writable(path.parent, [path.name])
        if "://" in name or path.suffix.lower() in (".db", ".sqlite", ".sqlite3"):
            import sqlite3

            # Within a URL, SQLAlchemy and Optuna would read the %, ? and { of a path as their own marks.
            connect = partial(sqlite3.connect, path.resolve(), check_same_thread=False)
            return RDBStorage("sqlite:///unused", engine_kwargs={"creator": connect})
        _mend_journal(path)
        lock = JournalFileOpenLock(name, grace_period=_STALE_LOCK_SECONDS)  # Windows cannot lock by symbolic link
        return JournalStorage(JournalFileBackend(name, lock_obj=lock))
    except InputError:
        raise
    except ImportError as error:
        raise InputError(
            f"--storage {label}: its database driver is missing ({error.__cause__ or error}). Install it with pip."
        ) from None
    except (ValueError, LookupError, RuntimeError, TypeError, AttributeError, AssertionError) as error:
        raise InputError(
            f"--storage {label}: it is damaged, or from another Optuna ({error}). Name a new storage."
        ) from None


def _sqlite_file(url: str) -> Path | None:
    """The file of an SQLite URL without options. It is taken as typed, unless only its decoded form is there."""
    typed = url.removeprefix("sqlite:///")
    if typed in (url, "", ":memory:") or re.search(r"\?\w+=|\{SCHEMA_VERSION\}", typed):
        return None
    paths = [Path(typed), Path(unquote(typed))]
    found = [path for path in paths if path.exists()] or [path for path in paths if path.parent.exists()]
    return (found or paths)[0]


def _mend_journal(path: Path) -> None:
    """A kill or a power cut can spoil the last line, and Optuna would then append to it."""
    if not path.exists():
        return
    with path.open("r+b") as file:
        if not b'{"op_code"'.startswith(file.read(10)):
            raise InputError(f"--storage {path}: this file exists, and is not an Optuna journal. Name a new file.")
        file.seek(0)
        whole = 0
        for number, line in enumerate(file, 1):
            if not _is_entry(line):
                if file.read(1):
                    raise InputError(
                        f"--storage {path}, line {number}: this line is damaged. Delete it and all after it to go on "
                        "from there, or name a new storage."
                    )
                file.truncate(whole)
                return
            whole += len(line)


def _is_entry(line: bytes) -> bool:
    try:
        return line.endswith(b"\n") and {"op_code", "worker_id"} <= json.loads(line).keys()
    except (ValueError, AttributeError, RecursionError):
        return False
