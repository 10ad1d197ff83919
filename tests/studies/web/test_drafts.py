"""Saving changes only what the form changed."""

import math
import re
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptsopt.studies import example_titles, study_text
from ptsopt.studies.web.drafts import for_form, from_form, merged, parsed

ODD = """\
# Heading
name = "A # is no comment"  # but this is
checked_on = 2026-03-01  # a key that no study has
life.law = "woehler"  # dotted
life.slope = 5

[requirement]  # the customer's
spectrum = [
    [120, 1.1e3],  # potholes
    [90, 9e3],  # town
    [60, 9e4],  # motorway
]
limit = inf

[stress.heat]  # first
law = "arrhenius"

[lab]
rigs = 4  # two are borrowed
avoid = [{ heat = [1, 2] }]  # inline

# About the next table
[stress.volts]
slope = 2  # out of order

[[mine]]  # a list of tables
a = 1
"""


def edited(text, change):
    content = for_form(parsed(text))
    change(content)
    return merged(text, content)


@pytest.mark.parametrize("text", [ODD, *(study_text(example=name) for name in example_titles())], ids=len)
def test_without_an_edit_the_text_stays(text):
    assert edited(text, lambda _: None) == text


def test_an_edit_changes_its_value_alone_and_keeps_the_spelling():
    assert edited(ODD, lambda study: study["lab"].update(rigs={"$typed": "1e1"})) == ODD.replace("= 4", "= 1e1")


def test_rows_keep_their_comments():
    def change(study):
        rows = study["requirement"]["spectrum"]
        rows[2][1] = {"$typed": "8e4"}
        del rows[0]

    assert "[\n# [120, 1.1e3],  # potholes\n    [90, 9e3],  # town\n    [60, 8e4],  # motorway\n]" in edited(
        ODD, change
    )


def test_a_new_key_joins_its_table_and_a_removed_one_leaves_its_comment():
    assert "# inline\nslots = 2\n\n# About the next" in edited(ODD, lambda study: study["lab"].update(slots=2))
    assert edited(ODD, lambda study: study["lab"].pop("rigs")) == ODD.replace("rigs", "# rigs")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *{
            "0,9": 0.9,
            "2,5": 2.5,
            "0,125": 0.125,
            "1,5e6": 1.5e6,
            ".5": 0.5,
            "5.": 5,
            "−40": -40,
            "inf": math.inf,
        }.items(),
        *((text, text) for text in ("60,000", "1.000,5", "90%", "5 # x", "1\n[plan]", "", "<script>")),
    ],
)
def test_what_is_typed_becomes_a_number_only_where_that_is_clear(text, value):
    assert from_form({"$typed": text}) == value
    assert tomllib.loads(merged("", {"key": {"$typed": text}})) == {"key": value}


def tables_in(table):
    yield table
    for value in table.values():
        if isinstance(value, dict) and "$typed" not in value:
            yield from tables_in(value)


KEYS = st.sampled_from(["a", "slope", "on time", "stress", "b0.1_life"])
LEAVES = st.integers(-9, 9) | st.booleans() | st.text('a"\\#\n µ', max_size=4) | st.just({"$typed": "1e6"})
VALUES = st.recursive(LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=2))


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([ODD, study_text(example="gear")]), st.data())
def test_any_edits_give_their_content_and_lose_no_comment(text, data):
    content = for_form(parsed(text))
    for _ in range(data.draw(st.integers(1, 4))):
        table = data.draw(st.sampled_from(list(tables_in(content))))
        key = data.draw(st.sampled_from([*table, "new"]))
        table.pop(key, None) if data.draw(st.booleans()) else table.update({key: data.draw(VALUES)})
    saved = merged(text, content)
    assert tomllib.loads(saved) == from_form(content)
    assert [comment for comment in re.findall(r"(?m)(?:^|  )(# .*)", text) if comment not in saved] == []
