"""A study on its way between the form and its file.

The form holds the text that it opened, and the content that it wants. What the user typed for a number travels as
{"$typed": "1e6"}, so that the file gets that very spelling; so does each value that JSON cannot hold.
"""

import difflib
import math
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, Comment, InlineTable, Table, Whitespace

from ..errors import InputError

TYPED = "$typed"
_DECIMAL_COMMA = re.compile(r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,}))([eE][-+]?\d+)?")  # but 60,000 could be either
_COMMENT = re.compile(r"""(?:[^#"']|"(?:\\.|[^"\\])*"|'[^']*')*+(#.*)""")
_LONGEST_LINE = 90


def mended(text: str) -> str:
    """Without the no-break spaces of a text that was copied from a web page, if they spoil it."""
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return text.replace("\xa0", " ")
    return text


def parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid TOML: {error}. Correct the text there.") from None


def for_form(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: for_form(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return list(map(for_form, value))
    if isinstance(value, str) or (isinstance(value, int | float) and abs(value) < 2**53):
        return value
    return {TYPED: tomlkit.item(value).as_string()}


def from_form(value: Any) -> Any:
    """As the file would be read. What is no value of TOML stays text, for the check to explain."""
    if _is_typed(value):
        return _literal(value)[1]
    if isinstance(value, dict):
        return {key: from_form(entry) for key, entry in value.items() if entry is not None}
    if isinstance(value, list):
        return [from_form("" if entry is None else entry) for entry in value]
    return value


def merged(text: str, content: Mapping[str, Any]) -> str:
    """The text, changed only where the content differs. The comment of a line that goes stays behind."""
    wanted = from_form(dict(content))
    if _same(parsed(text), wanted):
        return text
    try:
        document = tomlkit.parse(text)
        _merge_table(document, content, top=True)
        changed = tomlkit.dumps(document)
    except (TOMLKitError, LookupError, TypeError, ValueError):  # it can lose its way in a table given in several parts
        changed = ""
    for candidate in (_with_comments(text, changed), changed + _lost_comments(text, changed)):
        if _holds(candidate, wanted):
            return candidate
    afresh = tomlkit.dumps(wanted)  # a layout that tomlkit cannot change in place
    return afresh + _lost_comments(text, afresh)


def _is_typed(value: Any) -> bool:
    return isinstance(value, dict) and value.keys() == {TYPED}


def _literal(typed: Mapping[str, Any]) -> tuple[str | None, Any]:
    """Its spelling in TOML, if it has one, and its value."""
    text = str(typed[TYPED]).strip()
    spelling = text.replace("−", "-")
    spelling = spelling.replace(",", ".") if _DECIMAL_COMMA.fullmatch(spelling) else spelling
    spelling = re.sub(r"^(-?)\.(?=\d)", r"\g<1>0.", re.sub(r"^(\d+)\.$", r"\1", spelling))
    try:
        if "\n" not in spelling and not _COMMENT.match(spelling):
            return spelling, tomllib.loads(f"value = {spelling}")["value"]
    except (ValueError, RecursionError):
        pass
    return None, text


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_same(first[key], second[key]) for key in first)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(_same, first, second))
    if isinstance(first, float) and isinstance(second, float) and math.isnan(first):
        return math.isnan(second)
    return first == second and isinstance(first, bool) == isinstance(second, bool)


def _holds(text: str, content: Mapping[str, Any]) -> bool:
    try:
        return _same(tomllib.loads(text), content)
    except ValueError:
        return False


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) and not _is_typed(value)


def _merge_table(table: Any, content: Mapping[str, Any], top: bool = False) -> None:
    for key in [key for key in table if content.get(key) is None]:
        del table[key]
    for key, value in content.items():
        if value is None:
            continue
        if key in table:
            _merge_entry(table, key, value)
        elif top and _is_table(value):
            table[key] = _section(value)
        else:
            _add(table, key, value)


def _merge_entry(owner: Any, key: str | int, value: Any) -> None:
    old = owner[key]
    if _same(_plain(old), from_form(value)):
        return
    if isinstance(old, Mapping) and _is_table(value) and not isinstance(old, InlineTable):
        _merge_table(old, value)
    elif isinstance(old, Array) and isinstance(value, list) and "\n" in old.as_string():
        _merge_rows(old, value)
    else:
        owner[key] = _item(value)


def _merge_rows(rows: Array, wanted: list[Any]) -> None:
    """Rows that stay keep their comments."""
    kept = [repr(_plain(row)) for row in rows], [repr(from_form(row)) for row in wanted]
    for kind, start, end, first, last in reversed(difflib.SequenceMatcher(None, *kept, autojunk=False).get_opcodes()):
        if kind == "equal":
            continue
        shared = min(end - start, last - first)
        for offset in range(shared):
            _merge_entry(rows, start + offset, wanted[first + offset])
        for index in reversed(range(start + shared, end)):
            del rows[index]
        for offset in range(shared, last - first):
            rows.insert(start + offset, _item(wanted[first + offset]))


def _plain(item: Any) -> Any:
    return item.unwrap() if hasattr(item, "unwrap") else item


def _add(table: Any, key: str, value: Any) -> None:
    """After the table's last key: the comments that follow it mostly introduce the next table."""
    if isinstance(table, Table) and table.is_super_table() and _is_table(value):
        table[key] = _section(value)
        return
    body = table.value.body if isinstance(table, Table) else []
    after = []
    while body and body[-1][0] is None and isinstance(body[-1][1], Comment | Whitespace):
        after.append(body.pop())
    table[key] = _item(value)
    body.extend(reversed(after))


def _section(content: Mapping[str, Any]) -> Table:
    """A table of tables alone, such as the stresses, gets a heading for each."""
    nested = bool(content) and all(map(_is_table, content.values()))
    table = tomlkit.table(is_super_table=nested)
    for key, value in content.items():
        if value is not None:
            table[key] = _section(value) if nested else _item(value)
    return table


def _item(value: Any) -> Any:
    text = _spelling(value)
    if isinstance(value, list) and len(text) > _LONGEST_LINE:
        text = "[\n" + "".join(f"    {_spelling(row)},\n" for row in value) + "]"
    return tomlkit.parse(f"value = {text}\n").item("value")


def _spelling(value: Any) -> str:
    if _is_typed(value):
        spelling, value = _literal(value)
        return spelling or _spelling(value)
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_spelling(v)}" for key, v in value.items() if v is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_spelling, value)) + "]"
    return tomlkit.item("" if value is None else value).as_string()


def _comment(line: str) -> str:
    match = _COMMENT.match(line)
    return match[1].strip() if match else ""


def _commented(line: str) -> str:
    return line if line.lstrip().startswith("#") else f"# {line.strip()}"


def _is_lost(line: str, text: str) -> bool:
    return bool(_comment(line)) and _comment(line) not in text


def _lost_comments(old: str, new: str) -> str:
    return "".join(f"\n{_commented(line)}" for line in old.split("\n") if _is_lost(line, new)) + "\n"


def _with_comments(old: str, new: str) -> str:
    """Each line whose comment would be lost returns where it stood, as a comment."""
    before, after, lines = old.split("\n"), new.split("\n"), []
    for kind, start, end, first, last in difflib.SequenceMatcher(None, before, after).get_opcodes():
        if kind != "equal":
            lines += [_commented(line) for line in before[start:end] if _is_lost(line, new)]
        lines += after[first:last]
    return "\n".join(lines)
