"""What a form or an editor starts from: the examples, a study's own text, and the options for tables."""

import os
import tomllib
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...reading.decoding import read_text
from ...reading.study.loading import example_names, example_text
from ...reading.tables.options import ResultsOptions
from ..init.job import copy_of


def table_schema() -> dict[str, Any]:
    """The JSON Schema of the keywords that tell `fit` and `verdict` how to read a table of results."""
    return ResultsOptions.model_json_schema()


def example_titles() -> dict[str, str]:
    """The title of each example, by its name."""
    return {name: tomllib.loads(example_text(name)).get("name", name) for name in example_names()}


def study_text(study: str | os.PathLike[str] | None = None, *, example: str | None = None) -> str:
    """A study file, in whatever encoding it was saved, or an example as `init` writes it. It is not checked."""
    if (study is None) == (example is None):
        raise InputError("Name either a study file or an example.")
    return copy_of(str(example)) if study is None else read_text(Path(study))
