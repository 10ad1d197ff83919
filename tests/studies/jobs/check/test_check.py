"""The quick check of a study."""

import math

import numpy as np
import pytest

from ptsopt.studies import check, example_titles
from support import TABLE_1, changed


def line(checked, kind, curve=0):
    """Its lives and its loads."""
    lines = checked.to_dict()["curves"][curve]["lines"]
    return np.array(next(each["points"] for each in lines if each["kind"] == kind)).T


def test_the_margin_and_the_lines_are_those_of_a_calculation_by_hand():
    rows = [[120, 1e3], [60, 1e5]]
    checked = check(changed(TABLE_1, requirement__spectrum=rows, requirement__safety_distance=None))
    b10_at_60 = 1e6 * (math.log(0.9) / math.log(0.5)) ** (1 / 2.5)
    required_at_60 = 1e3 * 2**5 + 1e5
    assert checked.to_dict()["life_ratio"] == pytest.approx(b10_at_60 / required_at_60)
    for kind, at_60 in (("median", 1e6), ("reliable", b10_at_60), ("required", required_at_60)):
        lives, loads = line(checked, kind)
        assert lives == pytest.approx(at_60 * (60 / loads) ** 5)
        assert loads.min() < 60 < 120 < loads.max()


def test_a_knee_bends_the_line_or_ends_it():
    lives, loads = line(check(changed(TABLE_1, life__knee_load=60, life__miner="haibach")), "median")
    assert loads.min() < 60
    assert lives == pytest.approx(1e6 * (60 / loads) ** np.where(loads < 60, 9, 5))
    assert line(check(changed(TABLE_1, life__knee_load=60, life__miner="original")), "median")[1].min() >= 60


@pytest.mark.parametrize("example", example_titles())
def test_every_example_has_a_curve_for_each_stress(example):
    checked = check(example=example)
    found = checked.to_dict()
    assert checked.valid, checked.summary()
    assert len(found["curves"]) == len(found["study"].get("stress", ["one"]))
    for index in range(len(found["curves"])):
        assert line(checked, "reliable", index)[0] / line(checked, "required", index)[0] == pytest.approx(
            found["life_ratio"]
        )


def test_each_mistake_has_its_place():
    checked = check(changed(TABLE_1, life__shap=2, requirement__spectrum=[[60, 1], [50, "many"]]))
    places = [mistake["place"] for mistake in checked.to_dict()["mistakes"]]
    assert (checked.valid, places) == (False, [["life", "shap"], ["requirement", "spectrum", 1, 1]])
    assert "life.shap: no such key" in checked.summary()


def test_a_table_is_told_of_at_the_key_that_names_it(tmp_path):
    study = changed(TABLE_1, requirement__spectrum="field.csv", requirement__safety_distance=None)
    (tmp_path / "field.csv").write_text("Load;Cycles\n120,5;1000\n60;20000\n")
    found = check(study, folder=tmp_path, within=tmp_path).to_dict()
    (file,) = found["files"]
    assert (file["place"], found["spectrum"]["loads"]) == (["requirement", "spectrum"], [120.5, 60])
    assert file["notes"][0].startswith("Read 2 load levels")

    (tmp_path / "field.csv").write_text("Load;Cycles\n120;-1\n60;20000\n")
    for within, cause in ((tmp_path, "amount of 0 or more"), (tmp_path / "inner", "outside the folder")):
        (mistake,) = check(study, folder=tmp_path, within=within).to_dict()["mistakes"]
        assert (mistake["place"], cause in mistake["cause"]) == (["requirement", "spectrum"], True)
