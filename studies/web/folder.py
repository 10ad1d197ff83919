"""The folder that the app was started in. Every name that comes from the page passes through here."""

import hashlib
import itertools
import os
import re
import secrets
import shutil
import threading
from collections.abc import Iterator
from pathlib import Path

from ..confinement import lies_within
from ..errors import InputError

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods")
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"|?*]')  # Windows has no such files, or reads a drive or a stream into them
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_DEEPEST, _MOST_FOLDERS = 3, 500


class Outside(InputError):
    """A name that leads out of the folder."""


class Changed(InputError):
    """Saving would replace a text that the page has not seen."""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._writing = threading.Lock()

    def path(self, name: str | Path) -> Path:
        path = self.root / str(name).replace("\\", "/")
        if not lies_within(path, self.root):
            raise Outside(
                f"{name}: this lies outside {self.root}, where ptsopt app was started. Copy it into that folder, or "
                "start ptsopt app in another."
            )
        return Path(os.path.normpath(path)) if lies_within(Path(os.path.normpath(path)), self.root) else path.resolve()

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def study(self, name: str) -> Path:
        path = self.path(name)
        if path.suffix.lower() != ".toml":
            raise InputError(f'"{name}" is not the name of a study file. End it with .toml, such as gear.toml.')
        return path

    def beside(self, study: Path, ending: str) -> Path:
        """The folder for a job's files, as the command line names it. Jobs look into the files that they replace."""
        out = self.path(study.with_name(f"{study.stem}-{ending}"))
        for entry in out.iterdir() if out.is_dir() else ():
            self.path(entry)
        return out

    def studies(self) -> list[str]:
        """The nearest first. A home folder can be vast, so the walk is bounded."""
        found = (
            place / name
            for place, names in itertools.islice(self._walk(), _MOST_FOLDERS)
            for name in names
            if name.lower().endswith(".toml") and name != "pyproject.toml" and not name.startswith(".")
        )
        return [self.name(path) for path in found if lies_within(path, self.root)]

    def unused(self, name: str) -> str:
        return self.name(next(path for path in self._numbered(self.path(name)) if not os.path.lexists(path)))

    def save(self, path: Path, text: str, seen: str | None) -> str:
        """`seen` is the digest of what may be replaced. Returns that of the new file."""
        with self._writing:
            old = path.read_bytes() if path.exists() else None
            if old is not None and digest(old) != seen:
                why = "has been changed by another program or page" if seen else "exists already"
                raise Changed(f"{self.name(path)} {why}.")
            content = (text.replace("\n", "\r\n") if old and b"\r\n" in old else text).encode()
            if content != old:
                self._write(path, content)
        return digest(content)

    def keep(self, place: Path, name: str, content: bytes) -> Path:
        """A dropped or pasted file. It never replaces another, and the same one is not kept twice."""
        name = _NOT_IN_A_NAME.sub("_", re.split(r"[/\\]", name)[-1]).lstrip(".~ ")[-120:]
        if not name.lower().endswith((*TABLE_ENDINGS, ".toml")):
            name += ".txt"  # the reader goes by the content, and nothing here should be able to run
        with self._writing:
            for path in self._numbered(place / name):
                if not os.path.lexists(path):
                    self._write(self.path(path), content)
                    return path
                if lies_within(path, self.root) and path.is_file() and path.read_bytes() == content:
                    return path
        raise AssertionError("the numbers have no end")

    def _write(self, path: Path, content: bytes) -> None:
        """Whole or not at all."""
        parts = path.relative_to(self.root).parts
        if any(_NOT_IN_A_NAME.search(part) or _DEVICES.match(part) for part in parts) and not path.exists():
            raise InputError(f'{self.name(path)}: Windows allows no such name. Choose another, without < > : " | ? *.')
        path = path.resolve()
        staged = path.with_name(f".ptsopt-{secrets.token_hex(4)}")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with staged.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                path.open("r+b").close()  # a read-only file stays as it is
                shutil.copymode(path, staged)
            staged.replace(path)
        finally:
            staged.unlink(missing_ok=True)

    def _numbered(self, path: Path) -> Iterator[Path]:
        yield path
        yield from (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))

    def _walk(self) -> Iterator[tuple[Path, list[str]]]:
        places = [self.root]
        for place in places:
            _, folders, names = next(os.walk(place), ("", [], []))
            yield place, sorted(names, key=str.casefold)
            if len(place.relative_to(self.root).parts) < _DEEPEST:
                inner = (place / name for name in sorted(folders) if not name.startswith((".", "__")))
                places += [path for path in inner if not path.is_symlink() and lies_within(path, self.root)]
