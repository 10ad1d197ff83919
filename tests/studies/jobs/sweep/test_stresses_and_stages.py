"""Sweeps over studies with several stresses, modes, tolerances and stages."""

import json

import pytest

from ptsopt.studies import InputError, load_study, score
from ptsopt.studies.jobs.sweep import computing, journal
from ptsopt.studies.jobs.sweep.job import sweep
from ptsopt.studies.jobs.sweep.scenarios import scenarios_of
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import ROOT, changed, shared_file

SOLDER, MODES = (load_study(ROOT / "tests" / "studies" / "files" / f"{name}.toml") for name in ("solder", "gear_modes"))
SOLDER["plan"] = {"loads": [{"swing": 165, "peak": 125}], "stages": [[8], [8]], "runout": 2000}


def swept(study, keys):
    scenarios = scenarios_of(load(study | {"sweep": keys}))
    return [resolve(load(scenarios.study(scenarios.values(index)))) for index in range(scenarios.count)]


@pytest.fixture
def resolved_only(monkeypatch):
    """The scenarios as the workers resolve them, with nothing computed."""
    seen = []
    for job in ("_scored", "_optimized"):
        outcome = {"status": "no_plan", "reason": "", "warnings": []}
        monkeypatch.setattr(computing, job, lambda resolved, _, outcome=outcome: seen.append(resolved) or dict(outcome))
    return seen


def test_a_staged_plan_with_two_stresses_is_scored_as_score_does():
    result = sweep(SOLDER | {"sweep": {"plan.loads[0].swing": [165, 180]}}, iterations=300, jobs=1)
    alone, frame = score(SOLDER, iterations=300, jobs=1).to_dict(), result.to_frame()
    assert frame["load_swing_1"].tolist() == [165, 180] and frame["p_ts"][0] == alone["p_ts"]["bootstrap"]
    assert frame["worst_pass_rate_at_s_0"][0] == alone["what_if"]["worst_pass_rate_at_s_0"]
    axes = result.figures()["cost"].axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("plan.loads[0].swing (K)", "Mean cost (EUR)")
    assert axes.lines[0].get_ydata()[0] == frame["cost"][0] == alone["cost"]["mean"]
    assert all(word in result.summary() for word in ("Stages", "Risk", "worst corner", "are means"))


def test_keys_reach_into_stresses_modes_and_stages():
    keys = {"stress.swing.slope": [3], "plan.stages[1][0]": [5], "lab.hours_per_life_unit.base": [2]}
    (found,) = swept(SOLDER, keys | {"requirement.spectrum[0].amount": [10]})
    assert found.problem.product.only.b1[0] == -3 and found.plan.stages.added == ((8,), (5,))
    assert found.problem.lab.life_per_hour == 0.5 and found.problem.requirement.spectrum.amounts[0] == 10
    numbered = MODES | {"mode": {"1": MODES["mode"]["root"], "2": MODES["mode"]["pitting"]}}
    (found,) = swept(numbered, {"mode.2.shape": [4], "search.stages": [3]})
    assert [mode.sigma for mode in found.problem.product.modes] == [0.5, 0.25] and found.settings.stages == (1, 3)


def test_ranges_take_the_engineers_words_and_percentages():
    study = changed("gear", life__median_life=None, life__b5_life=3e5)
    keys = {"life.b5_life": {"low": 2e5, "high": 4e5}, "life.scatter_tolerance": {"low": "5%", "high": 20}}
    for found in swept(study, keys | {"samples": 4}):
        assert 2e5 < found.problem.product.life(60, 0.05) < 4e5 and 0.05 <= found.study.life.scatter_tolerance <= 0.2


@pytest.mark.parametrize(
    ("study", "key", "told"),
    [
        (SOLDER, "stress.swings.slope", "Did you mean swing?"),
        (SOLDER, "stress.swing.slop", "Did you mean stress.swing.slope?"),
        (SOLDER, "plan.loads[0].heat", "no stress heat"),
        (SOLDER, "plan.specimens[0]", "no list plan.specimens"),
        (MODES, "mode.wear.slope", "Use: root, pitting"),
    ],
)
def test_a_key_that_the_study_lacks_is_refused(study, key, told):
    with pytest.raises(InputError) as refusal:
        swept(study, {key: [1]})
    assert told in str(refusal.value)


def test_earlier_results_by_mode_reach_each_scenario(resolved_only):
    data = {"path": str(shared_file("data/class_h_first_failure.csv")), "by_mode": True}
    study = {
        "life": {"law": "arrhenius", "distribution": "lognormal", "load_unit": "C", "life_unit": "h", "data": data},
        "mode": {"turn": {"same_as_data": ["slope"]}},
        "requirement": {"b10_life": 9000, "load": 180, "confidence": 0.9},
    }
    keys = {"mode.turn.distribution": ["lognormal", "weibull"], "requirement.b10_life": [9000, 5000]}
    sweep(study | {"sweep": keys}, jobs=1)
    for mine, alone in zip(resolved_only, swept(study, keys), strict=True):
        assert (mine.problem.margin, mine.problem.knowledge) == (alone.problem.margin, alone.problem.knowledge)
        assert mine.problem.uncertainty.ranges == alone.problem.uncertainty.ranges


def test_a_swept_knee_leaves_its_own_specimens_out_of_the_fit(tmp_path, resolved_only):
    rows = [
        (load, 1e6 * (load / 60) ** -5 * (3 if load < 100 else 1) * f) for load in (80, 120, 160) for f in (1, 2, 3)
    ]
    (tmp_path / "old.csv").write_text("load,cycles,status\n" + "".join(f"{a},{b:.0f},failed\n" for a, b in rows))
    study = changed("gear", life={"law": "woehler", "distribution": "weibull", "data": tmp_path / "old.csv"})
    sweep(study | {"sweep": {"life.knee_load": [50, 100]}}, jobs=1)
    assert [found.study.life.slope == pytest.approx(5, abs=1e-3) for found in resolved_only] == [False, True]


@pytest.mark.parametrize("released", [False, True])
def test_a_sweep_goes_on_under_the_limits_with_which_it_began(tmp_path, resolved_only, no_figures, released):
    study = changed("gear", sweep={"life.shape": [2, 3]})
    sweep(study, out=tmp_path, jobs=1)
    header, first, _ = (tmp_path / journal.NAME).read_text().splitlines()
    kept = {key: value for key, value in json.loads(header).items() if key in ("format", "version", "study")}
    (tmp_path / journal.NAME).write_text(f"{json.dumps(kept) if released else header}\n{first}\n")
    again = sweep(study, out=tmp_path, jobs=1)
    settings = resolved_only[-1].settings
    assert again.resumed == 1 and ("better_life is 1" in " ".join(again.summary().split())) == released
    limits = (settings.better_life, settings.failures_give_way, settings.guards_confidence)
    assert limits == ((1, False, False) if released else (2, True, True))
