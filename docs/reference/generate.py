"""Writes the pages of the reference that follow from the study's schema and the help of the commands.

python docs/reference/generate.py
"""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import typer.main

from ptsopt.studies import study_schema, table_schema
from ptsopt.studies.cli.app import app

Schema = dict[str, Any]

WRITTEN = "<!-- Written by generate.py. Change the {}, and run that again. -->"
FEWEST_TO_REFER_BACK = 4  # keys that an earlier table has too; fewer are told again
FORMS = {  # of a key that may also be a plain value
    "ResultsFile": "A file of earlier results, and how to read it.",
    "SpectrumFile": "A spectrum in a file, and how to read it.",
    "BetaSpectrum": "Or a spectrum made from two beta densities.",
}
UNITS = {"{load}": "load unit", "{life}": "life unit", "{currency}": "currency"}


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    header = list(header)
    lines = [header, ["---"] * len(header), *([re.sub(r"([|<])", r"\\\1", cell) for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def forms(node: Schema) -> list[Schema]:
    """The alternatives that a value has. TOML has no null."""
    if choices := node.get("anyOf") or node.get("oneOf"):
        return [form for choice in choices for form in forms(choice)]
    return [] if node.get("type") == "null" else [node]


def value_words(node: Schema) -> str:
    return "a load" if _is_load(node) else " or ".join(dict.fromkeys(map(_form_words, forms(node))))


def _is_load(node: Schema) -> bool:
    return any(each.get("x-load") for each in (node, *node.get("anyOf", ())))


def _form_words(form: Schema) -> str:
    if names := form.get("enum") or form.get("examples"):
        return ", ".join(f"`{name}`" for name in names)
    if form.get("x-share"):
        return "share"
    kind = form.get("type", "object")
    if kind == "array":
        return "pair" if "prefixItems" in form else f"list ({value_words(form['items'])})"
    word = {"integer": "whole number", "string": "text", "boolean": "`true`, `false`", "object": "table"}.get(
        kind, kind
    )
    signs = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
    return f"{word} {', '.join(f'{sign} {form[key]:g}' for key, sign in signs.items() if key in form)}".strip()


def key_row(name: str, node: Schema, required: bool) -> list[str]:
    unit = re.sub(r"\{\w+\}", lambda found: UNITS[found[0]], node.get("x-unit", ""))
    default = node.get("default")
    shown = "needed" if required else "" if default in (None, "", []) else f"`{json.dumps(default)}`"
    return [f"`{name}`", node["description"], value_words(node) + f", in {unit}" * bool(unit), shown]


def study_tables(schema: Schema, owner: Schema, path: str = "") -> Iterator[tuple[str, str, Schema]]:
    """Each table below the owner: its place in a study, its description and its own schema."""
    for name, node in owner["properties"].items():
        for form in forms(node):
            named = isinstance(form.get("additionalProperties"), dict)
            if reference := (form["additionalProperties"] if named else form).get("$ref"):
                place, inner = f"{path}{name}{'.NAME' * named}", schema["$defs"][reference.rpartition("/")[2]]
                yield place, FORMS.get(inner["title"], node["description"]), inner
                yield from study_tables(schema, inner, f"{place}.")


def keys_page() -> str:
    schema = study_schema()
    parts = [
        "# Every key of a study",
        WRITTEN.format("key's description in the code"),
        "[The study file](study-file.md) says how the keys work together. A **share** is written `0.9`, `90` or "
        '`"90%"`, and a **pair** is a list of two, such as `[low, high]`. '
        "**A load** is a number, or with several stresses a table such as "
        "`{ temperature = 85, humidity = 60 }`.",
        f"`name`, at the top of the file: {schema['properties']['name']['description']} "
        "`[sweep]` is described in [Sweeps](sweeps.md).",
    ]
    told: dict[tuple[str, str], str] = {}
    for place, description, inner in study_tables(schema, schema):
        homes = {
            name: told.setdefault((name, node["description"]), place) for name, node in inner["properties"].items()
        }
        rows, repeated = [], {}
        for name, node in inner["properties"].items():
            home = homes[name]
            if home == place or list(homes.values()).count(home) < FEWEST_TO_REFER_BACK:
                rows.append(key_row(name, node, name in inner.get("required", ())))
            else:
                repeated.setdefault(home, []).append(f"`{name}`")
        parts += [f"## `[{place}]`", description]
        parts += [table(["Key", "Meaning", "Value", "Default"], rows)] * bool(rows)
        parts += [f"As in `[{home}]`: {', '.join(names)}." for home, names in repeated.items()]
    return "\n\n".join(parts) + "\n"


def flag_row(parameter: Any) -> list[str]:
    names = [*parameter.opts, *parameter.secondary_opts]
    if not names[0].startswith("-"):
        return [f"`{names[0].upper()}`", parameter.help or ""]
    value = "" if parameter.is_flag else f" {parameter.metavar or 'VALUE'}"
    names[-1] += value
    return [", ".join(f"`{name}`" for name in names), parameter.help or ""]


def flags_page() -> str:
    group: Any = typer.main.get_command(app)
    of_tables = table_schema()["properties"]
    parts = [
        "# Every flag of every command",
        WRITTEN.format("command's help"),
        "`ptsopt COMMAND --help` prints the same. [Commands](commands.md) has their files, JSON and exit statuses.",
    ]
    shared: list[list[str]] = []
    for name, command in group.commands.items():
        parts += [f"## {name}", " ".join(command.help.split("\n\n")[0].split())]
        own = [each for each in command.params if not each.hidden]
        if {each.name for each in own} >= set(of_tables):
            shared = [flag_row(each) for each in own if each.name in of_tables]
            own = [each for each in own if each.name not in of_tables]
            parts[-1] += " It also takes the flags for [reading a table](#reading-a-table)."
        parts.append(table(["Flag", "Meaning"], map(flag_row, own)))
    parts += ["## Reading a table", "[Tables](tables.md) says when each is needed.", table(["Flag", "Meaning"], shared)]
    return "\n\n".join(parts) + "\n"


def pages() -> dict[str, str]:
    schema = json.dumps(study_schema(), indent=1, ensure_ascii=False) + "\n"
    return {"keys.md": keys_page(), "flags.md": flags_page(), "ptsopt.schema.json": schema}


if __name__ == "__main__":
    for file_name, text in pages().items():
        Path(__file__).with_name(file_name).write_text(text, encoding="utf-8", newline="\n")
