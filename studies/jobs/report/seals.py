"""A checksum within a file, which shows that nobody has changed it since ptsopt wrote it.

It is a stored format: a file whose seal is no longer understood is kept, where it could have been replaced.
"""

import hashlib
import re
import zipfile
from pathlib import Path
from typing import BinaryIO

PROPERTIES = "docProps/core.xml"  # of a workbook: its dates, its author and its seal
_LARGEST_WORKBOOK = 100 << 20  # unpacked; far beyond any that ptsopt writes
_STUDY_SEAL = re.compile(rb"# ptsopt checksum: (\w+)\n\Z")


def sealed_study(text: str) -> bytes:
    """The seal is the last line, within [plan], so a study that is made from this one drops it."""
    return f"{text}# ptsopt checksum: {study_digest(text.encode())}\n".encode()


def study_digest(content: bytes) -> str:
    """Without the seal, and whatever Git has made of the line ends."""
    return hashlib.sha256(_STUDY_SEAL.sub(b"", content.replace(b"\r\n", b"\n"))).hexdigest()[:16]


def study_is_sealed(content: bytes) -> bool:
    seal = _STUDY_SEAL.search(content.replace(b"\r\n", b"\n"))
    return seal is not None and seal[1].decode() == study_digest(content)


def workbook_digest(file: Path | BinaryIO) -> str:
    """Of every part but the properties, so that a colour or a comment counts as much as a value."""
    digest = hashlib.sha256()
    with zipfile.ZipFile(file) as archive:
        if sum(part.file_size for part in archive.infolist()) > _LARGEST_WORKBOOK:
            raise zipfile.LargeZipFile
        for name in sorted(set(archive.namelist()) - {PROPERTIES}):
            digest.update(name.encode() + hashlib.sha256(archive.read(name)).digest())
    return digest.hexdigest()


def workbook_is_sealed(path: Path) -> bool:
    try:
        digest = workbook_digest(path)
        with zipfile.ZipFile(path) as archive:
            return digest.encode() in archive.read(PROPERTIES)
    except Exception:  # no workbook, or a damaged one: zipfile raises whatever its decoders meet
        return False
