"""The saved progress of a sweep: a header, then a line of JSON for each scenario that has ended, in any order.

This is a stored format. A change that an older version would misread needs a new FORMAT.
"""

import contextlib
import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import ComputerError, InputError
from ...showing.files import write_files
from ...version import version
from .keys import name_of
from .named_files import file_digests
from .saved_line import whole_scenario
from .scenarios import Range, Scenarios

NAME = "sweep_progress.jsonl"
FORMAT = 1
_ANEW = "Start anew with --restart, or choose another folder with --out"


def fingerprint(scenarios: Scenarios) -> dict[str, str]:
    """A digest of everything that shapes the results. Defaults are left out, so that a new key changes no old study."""
    content = scenarios.loaded.study.model_dump(exclude={"name", "sweep"}, exclude_defaults=True)
    parts: dict[str, Any] = {f"{table}.{key}": value for table, keys in content.items() for key, value in keys.items()}
    axes = [(name_of(axis.place), axis.values) for axis in scenarios.axes]
    parts["[sweep]"] = [
        [(name, asdict(values) if isinstance(values, Range) else values) for name, values in axes],
        scenarios.samples,
        [scenarios.values(index) for index in range(min(scenarios.samples, 8))],  # SciPy may change its sequence
    ]
    parts |= {f"the file {path}": digest for path, digest in file_digests(scenarios).items()}
    return {
        name: hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()[:16]
        for name, part in parts.items()
    }


class Saved(NamedTuple):
    outcomes: dict[int, bytes]  # by scenario
    as_released: bool  # it began before searches kept a better product and the confidence in mind


def saved_outcomes(folder: Path, study: Mapping[str, str], count: int) -> Saved | None:
    """None if nothing is saved. A line that is cut, damaged or of a failure does not count."""
    path = folder / NAME
    if not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            first = file.readline()
            if not first.strip():
                return None
            header = _parsed(first)
            _check_header(path, header, study)
            outcomes = {}
            for line in file:
                number = whole_scenario(line)
                if number and number <= count:
                    outcomes[number] = line.strip()
            return Saved(outcomes, not header.get("guarded"))
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Close it in other programs.") from None


def begin(folder: Path, study: Mapping[str, str], outdated: tuple[str, ...]) -> None:
    header = {"format": FORMAT, "version": version(), "guarded": True, "study": study}
    write_files(folder, {NAME: json.dumps(header).encode() + b"\n"}, remove=outdated)


@contextlib.contextmanager
def appending(folder: Path) -> Iterator[Callable[[bytes], None]]:
    """A function that saves a line. Without a buffer, a kill loses nothing that has ended."""
    path = folder / NAME

    @contextlib.contextmanager
    def explained() -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise ComputerError(
                f"{path}: cannot be written ({error.strerror}). Free some space or close it in other programs, then "
                "run the same command again to go on."
            ) from None

    def save(line: bytes) -> None:
        with explained():
            rest = line + b"\n"
            while rest:  # a disk that is nearly full takes a part without an error
                rest = rest[file.write(rest) :]

    with explained():
        file = path.open("a+b", buffering=0)
    with file:
        file.seek(-1, 2)
        if file.read(1) != b"\n":
            save(b"")  # ends a line that was cut
        yield save


def _parsed(line: bytes) -> dict[str, Any]:
    try:
        content = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _check_header(path: Path, header: Mapping[str, Any], study: Mapping[str, str]) -> None:
    if header.get("format", FORMAT) != FORMAT:
        raise InputError(f"{path}: it is in format {header['format']}, but this ptsopt reads format {FORMAT}. {_ANEW}.")
    if "format" not in header or not isinstance(saved := header.get("study"), dict):
        raise InputError(f"{path}: not the saved progress of a sweep, or its first line is damaged. {_ANEW}.")
    if changed := [name for name in {**study, **saved} if study.get(name) != saved.get(name)]:
        names = ", ".join(changed[:6]) + (" and more" if len(changed) > 6 else "")
        raise InputError(f"{path}: the study has changed since this sweep was begun, in {names}. {_ANEW}.")
