"""Reading users' files, whatever their editor or spreadsheet saved them as."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from .code_pages import WESTERN, code_page, code_page_title

MAX_FILE_BYTES = 50 * 1024 * 1024

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_STRAY = re.compile(r"[\udc80-\udcff]")
_CROWDED_STRAY = re.compile(r"[\udc80-\udcff][^\0-\x7f]|[^\0-\x7f][\udc80-\udcff]")  # as in another code page


class Decoded(NamedTuple):
    text: str
    remark: str  # names the code page, where that had to be guessed


def read_bytes(path: Path) -> bytes:
    """The content of a file that is within the size limit."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Close it in other programs, and check its permissions."
        ) from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of 50 MB a file. Remove what is not needed.")
    return content


def decode(content: bytes, path: Path) -> Decoded:
    """Text from Unicode or a Windows code page, with every kind of line end turned into a newline."""
    content = _without_strays(content)
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            continue
        remark = ""
        if encoding != WESTERN and not encoding.startswith("utf"):
            remark = (
                f"The file is not in UTF-8, and was read in the code page {code_page_title(encoding)}. If its words "
                "look wrong, save it again as UTF-8."
            )
        return Decoded(text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), remark)
    raise InputError(
        f"{path}: not a text file in UTF-8, UTF-16 or a code page that can be told. Save it again as UTF-8 text."
    )


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path).text


def _without_strays(content: bytes) -> bytes:
    """UTF-8 into which an old editor has put single Western letters. Read as Western, its °F would be no unit."""
    if content.isascii() or b"\0" in content:
        return content
    text = content.decode("utf-8", "surrogateescape")
    if not _STRAY.search(text) or not re.search("[\xa0-\xff]", text) or _CROWDED_STRAY.search(text):
        return content
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode(WESTERN, "replace"), text).encode()


def _encodings(content: bytes) -> Iterator[str]:
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if marked := next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None):
        yield marked
    elif max(even, odd) > len(head) // 4:  # UTF-16 without a mark: every other byte of Latin text is zero
        yield "utf-16-le" if odd > even else "utf-16-be"
    else:
        yield "utf-8"
        if b"\0" not in content and (page := code_page(content)):
            yield page
