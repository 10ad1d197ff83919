import csv
import json
import re

import pytest
from pytest import approx

from ptsopt.studies.jobs.demonstrate.job import demonstrate
from support import ROOT

PLAN = "demonstrate --shape 2 --mttf 900 --test-time 1200"
ACCELERATED = "allocate --law power --load-unit '$x^$' --shape 2 --slope 3 --scale 9000 --use-load 10 --max-load 40"
DOCUMENTED = re.findall(
    r"^ptsopt (.+)$", (ROOT / "docs" / "reference" / "calculators.md").read_text(encoding="utf-8"), re.MULTILINE
)


@pytest.mark.parametrize(
    ("line", "figures"),
    [
        (PLAN, ["pass_probability", "trade"]),
        ("demonstrate --shape 2 --ran 500x3 --ran 800", ["shown_reliability"]),
        ("estimate --shape 2 --scale 900 --time 300 --precision 0.05", ["precision"]),
        (f"{ACCELERATED} --runout 900 --quantile 0.1 --specimens 40", ["allocation"]),
    ],
)
def test_files_are_written_only_with_out(ptsopt, tmp_path, monkeypatch, line, figures):
    monkeypatch.chdir(tmp_path)
    ptsopt(line)
    assert not list(tmp_path.iterdir())
    status, text, _ = ptsopt(line, "--json", "--out", tmp_path)
    name = line.split()[0]
    expected = {f"{name}.json", f"{name}.csv", *(f"{figure}.{kind}" for figure in figures for kind in ("png", "svg"))}
    assert (status, {path.name for path in tmp_path.iterdir()}) == (0, expected)
    assert json.loads((tmp_path / f"{name}.json").read_text()) == json.loads(text)
    assert len(list(csv.reader((tmp_path / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines()))) > 2


def test_a_figure_of_an_earlier_answer_is_not_left_behind(ptsopt, tmp_path):
    (tmp_path / "trade.png").write_bytes(b"")
    ptsopt("demonstrate --reliability 0.9", "--out", tmp_path)
    assert [path.name for path in tmp_path.glob("*.png")] == ["pass_probability.png"]


def test_the_figure_and_the_frame_hold_the_pass_probability():
    plan = demonstrate(shape=2, scale=1000, specimens=5, confidence="90%", improvement=[2, 3])
    improvement, chance = plan.figure().axes[0].lines[0].get_data()
    assert chance == approx(0.1 ** (1 / improvement**2))
    assert list(plan.to_frame()["pass_probability"]) == approx([0.1, 0.1 ** (1 / 4), 0.1 ** (1 / 9)])


@pytest.mark.parametrize("line", DOCUMENTED)
def test_the_manuals_commands_run(answer, line):
    assert "specimens" in answer(re.sub(r" --out \S+", "", line))
