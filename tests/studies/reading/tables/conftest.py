import re

import pytest

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.options import ResultsOptions, results_options
from ptsopt.studies.reading.tables.results import read_results

_FLAG = re.compile(r"""--([a-z-]+)(?: ("[^"]*"|'[^']*'|(?!--|or\b|instead)\w+(?:\.\d+)?))?""")


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(text.replace("¶", "\n").encode(encoding))
        return path

    return write


@pytest.fixture
def advice():
    """The options that a message advises after the given words, up to the end of that sentence."""

    def options(message, after):
        sentence = re.split(r"\.(?:\s|$)|, or ", str(message).split(after, 1)[1])[0]
        found = {}
        for flag, value in _FLAG.findall(sentence):
            name = flag.replace("-", "_")
            default, value = ResultsOptions.model_fields[name].default, value.strip("\"'")
            found[name] = True if default is False else [*found.get(name, []), value] if default == () else value
        assert found
        return found

    return options


@pytest.fixture
def followed(advice):
    """Reads a table that must be refused, and again as the message advises."""

    def read(path, after, **keywords):
        with pytest.raises(InputError) as refusal:
            read_results(path, **keywords)
        assert "olumns" in str(refusal.value).split("\n", 1)[1]  # it shows what it has read
        return read_results(path, results_options(advice(refusal.value, after)), **keywords)

    return read
