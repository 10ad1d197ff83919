"""The verdict on a life test: its figures against closed forms, its warnings and its refusals."""

import json
import math

import numpy as np
import pytest
from scipy import optimize, stats

from ptsopt.studies import InputError, score
from ptsopt.studies.jobs.verdict.job import verdict

INF = math.inf
PLAN = {"loads": [200, 100], "specimens": [10, 16], "runout": [INF, 6e4]}
LOGNORMAL = {"distribution": "lognormal", "shape": None, "sigma": 0.4}


def to_plan(lab):
    return lab.level(200, 10) + lab.level(100, 16, 6e4)


def judged(lab, study, rows, **options):
    return verdict(study, lab.file(rows), jobs=1, **options).to_dict()


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def on_the_line(lab, load, count, sigma=0.4):
    """Lognormal lives whose maximum-likelihood fit is exactly the planning line, with this sigma."""
    errors = stats.zscore(stats.norm.ppf((np.arange(count) + 0.5) / count))
    return [(load, lab.factor * 1e6 * (load / 60) ** -5 * math.exp(sigma * error), True) for error in errors]


def test_the_estimate_is_that_of_an_independent_fit(lab):
    rows = to_plan(lab)
    loads, lives, failed = map(np.array, zip(*rows, strict=True))

    def minus_log_likelihood(values):
        law = stats.weibull_min(values[2], scale=np.exp(values[0]) * (loads / 60) ** -values[1])
        return -np.where(failed, law.logpdf(lives), law.logsf(lives)).sum()

    log_scale, slope, shape = optimize.minimize(minus_log_likelihood, [14, 5, 2.5], method="Nelder-Mead", tol=1e-7).x
    result = judged(lab, lab.study(PLAN), rows)
    ratio = stats.weibull_min(shape, scale=math.exp(log_scale)).ppf(0.1) / (0.6 * lab.b10)
    assert result["life_ratio"] == pytest.approx(ratio, rel=1e-5)
    assert result["damage"] == pytest.approx(1 / ratio, rel=1e-5)
    assert (result["fitted"]["slope"], result["fitted"]["shape"]) == pytest.approx((slope, shape), rel=1e-5)


@pytest.mark.parametrize(
    ("miner", "life_below_the_knee"),
    [("elementary", 1e6 * (40 / 60) ** -5), ("haibach", 1e6 * (50 / 60) ** -5 * (40 / 50) ** -9), ("original", INF)],
)
def test_the_damage_follows_each_form_of_miners_rule(lab, miner, life_below_the_knee):
    life = LOGNORMAL | {"knee_load": 50, "miner": miner, "damage_sum": 0.5}
    study = lab.study(life=life, requirement={"life": None, "load": None, "spectrum": [[90, 9e3], [40, 8e5]]})
    result = judged(lab, study, on_the_line(lab, 200, 9) + on_the_line(lab, 100, 9))
    damage = (9e3 / (1e6 * 1.5**-5) + 8e5 / life_below_the_knee) / math.exp(0.4 * stats.norm.ppf(0.1))
    assert (result["damage"], result["life_ratio"], result["damage_sum"]) == pytest.approx((damage, 0.5 / damage, 0.5))


def test_the_calibrated_bound_is_the_noncentral_t_tolerance_limit(lab):
    count, iterations = 12, 40_000
    study = lab.study({"loads": [60], "specimens": [count]}, rule="calibrated", iterations=iterations, life=LOGNORMAL)
    result = judged(lab, study, on_the_line(lab, 60, count))
    error = 3.5 * math.sqrt(0.09 / iterations)
    factors = stats.nct.ppf([0.9 + error, 0.9 - error], count - 1, stats.norm.ppf(0.9) * count**0.5) / count**0.5
    low, high = 1e6 * np.exp(-factors * 0.4 * math.sqrt(count / (count - 1))) / (0.6 * lab.b10)
    assert low < result["life_ratio_bound"] < high


@pytest.mark.parametrize("rule", ["bootstrap", "calibrated", "fisher", "fisher_rba", "likelihood_ratio"])
def test_the_verdict_turns_where_the_estimate_meets_the_figure_to_reach(lab, rule):
    judge, rows = lab.judge(lab.study({"loads": [200, 100], "specimens": [8, 8]}, rule=rule)), lab.level(200, 8)
    rows += lab.level(100, 8)
    first = judge(lab.file(rows)).to_dict()
    for step, passed in ((1.0002, True), (0.9998, False)):
        factor = step * first["critical_life_ratio"] / first["life_ratio"]
        result = judge(lab.file([(load, life * factor, True) for load, life, _ in rows])).to_dict()
        assert (result["passed"], result["life_ratio_bound"]) == (passed, pytest.approx(step, abs=1e-5))
        assert result["too_close_to_call"] == warned(result, "Monte Carlo") == (rule in ("bootstrap", "calibrated"))


def test_a_test_that_differs_meets_the_critical_value_of_the_test_as_it_was_run(lab):
    result = judged(lab, lab.study(PLAN), lab.level(200, 9) + lab.level(110, 16, 3e4))
    as_run = {"loads": [200, 110], "specimens": [9, 16], "runout": [INF, 3e4]}
    assert result["critical_value"] == score(lab.study(as_run), jobs=1).to_dict()["critical_value"]
    texts = " ".join(each["text"] for each in result["deviations"])
    for words in ("9 specimens, not the planned 10", "planned at 100 MPa ran at 110 MPa", "at 30,000 cycles, before"):
        assert words in texts


def test_a_study_without_a_plan_is_judged_as_it_was_run(lab):
    rows = to_plan(lab)
    result = judged(lab, lab.study(), rows)
    assert result["critical_value"] == judged(lab, lab.study(PLAN), rows)["critical_value"]
    assert (result["as_planned"], warned(result, "no [plan]")) == (None, True)


def test_the_planning_life_need_not_meet_the_requirement(lab):
    lab.factor = 6.0
    assert judged(lab, lab.study(s=-0.5), lab.level(200, 10) + lab.level(100, 16))["passed"] is True


def test_lives_in_another_unit_are_converted(lab):
    rows = to_plan(lab)
    expected = judged(lab, lab.study(PLAN), rows)
    path = lab.file([(load, life / 1000, failed) for load, life, failed in rows], "load,Thousands of cycles,status")
    result = verdict(lab.study(PLAN), path).to_dict()
    assert (result["as_planned"], result["life_ratio"]) == (True, pytest.approx(expected["life_ratio"]))
    assert warned(judged(lab, lab.study(PLAN), [(load, life / 1000, end) for load, life, end in rows]), "units")


def test_inspections_may_be_given_as_intervals_or_by_the_one_that_found_the_failure(lab):
    study = lab.study(PLAN, lab={"inspect_every": 1000})
    rows = lab.level(200, 10, every=1000) + lab.level(100, 16, 6e4, every=1000)
    lines = [f"{load},{life - 1000},{life}" if failed else f"{load},{life}," for load, life, failed in rows]
    given = verdict(study, lab.text("\n".join(["load,lower,upper", *lines]))).to_dict()
    found = judged(lab, study, rows)
    assert (found["as_planned"], given["as_planned"]) == (True, True)
    assert found["life_ratio"] == pytest.approx(given["life_ratio"])
    assert found["life_ratio"] != pytest.approx(judged(lab, lab.study(PLAN), rows)["life_ratio"], rel=0.01)


def test_other_failure_modes_are_early_runouts(lab):
    rows = lab.level(200, 10) + lab.level(100, 16)
    lines = [f"{load},{life},{'bearing' if row % 9 == 1 else 'tooth'}" for row, (load, life, _) in enumerate(rows)]
    path = lab.text("\n".join(["load,cycles,failure mode", *lines]))
    result = verdict(lab.study({"loads": [200, 100], "specimens": [10, 16]}), path, mode="tooth").to_dict()
    assert [level["runouts"] for level in result["levels"]] == [1, 2]
    assert [each["kind"] for each in result["deviations"]] == ["stopped_early"] * 2


def test_a_contradicted_scatter_brings_the_calibrated_verdict(lab):
    plan = {"loads": [200, 100], "specimens": [12, 12]}
    lab.factor, study = 2.0, lab.study(plan, life=LOGNORMAL)
    assert judged(lab, study, on_the_line(lab, 200, 12) + on_the_line(lab, 100, 12))["calibrated"] is None

    lab.factor = 1.7
    rows = on_the_line(lab, 200, 12, 1.1) + on_the_line(lab, 100, 12, 1.1)
    record = verdict(study, lab.file(rows))
    result, own = record.to_dict(), judged(lab, lab.study(plan, rule="calibrated", life=LOGNORMAL), rows)
    assert [(each["key"], each["fitted"]) for each in result["contradictions"]] == [("sigma", pytest.approx(1.1))]
    assert (result["passed"], result["calibrated"]["passed"]) == (True, False)
    assert result["calibrated"]["critical_value"] == own["critical_value"]
    assert warned(result, "bootstrap rule trusted")
    assert "calibrated rule" in record.summary()


def test_a_known_slope_is_kept_but_tested(lab):
    rows = on_the_line(lab, 200, 12) + [(100, life / 3, True) for _, life, _ in on_the_line(lab, 100, 12)]
    result = judged(lab, lab.study(life=LOGNORMAL | {"slope_known": True, "shape_known": True}), rows)
    reliable = 1e6 * math.exp(0.4 * stats.norm.ppf(0.1)) / (0.6 * lab.b10)
    assert result["life_ratio"] == pytest.approx(reliable / math.sqrt(3))
    assert [each["key"] for each in result["contradictions"]] == ["slope"]
    assert result["calibrated"]["life_ratio"] == pytest.approx(reliable / 3 * (100 / 60) ** -math.log2(3))
    assert warned(result, "trusted it as known")


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([(200, 1500, True), (100, 5e4, True), (100, 6e4, False)], "2 failures"),
        (
            [(199, 1500, True), (200, 1900, True), (201, 2700, True), (200, 2400, True), (100, 6e4, False)],
            "Only one load",
        ),
        ([(199, 1500, True), (200, 1900, True), (201, 2700, True), (200, 2400, True)], "ran at one load"),
        ([(200, 2000, True), (200, 2000, True), (100, 5e4, True), (100, 5e4, True)], "no finite estimate"),
    ],
)
def test_an_inconclusive_test_says_what_it_lacks(lab, rows, reason):
    record = verdict(lab.study(PLAN, iterations=500), lab.file(rows))
    assert (record.passed, record.life_ratio) == (None, None)
    assert reason in record.to_dict()["reason"]
    assert len(record.figure().axes) == 2


def test_a_bad_product_does_not_pass_a_test_that_a_good_one_could_not_finish(lab):
    """With no margin, fewer than a tenth of these tests see a failure at 100 MPa, so any estimate would have passed."""
    lab.factor, study = 0.1, lab.study({"loads": [200, 100], "specimens": [10, 16], "runout": [INF, 6000]})
    result = judged(lab, study, lab.level(200, 10) + lab.level(100, 16, 6000))
    assert result["life_ratio"] < 1 <= result["critical_life_ratio"]
    assert result["passed"] is False


def test_one_level_near_the_field_load_borrows_the_planning_slope(lab):
    study = lab.study({"loads": [60], "specimens": [9]}, life=LOGNORMAL)
    at, near = (judged(lab, study, on_the_line(lab, load, 9)) for load in (60, 61))
    assert near["life_ratio"] == pytest.approx(at["life_ratio"])
    assert (warned(at, "planning slope"), warned(near, "planning slope")) == (False, True)
    no_loads = lab.text("\n".join(["cycles", *(str(life) for _, life, _ in on_the_line(lab, 60, 9))]))
    assert verdict(study, no_loads).life_ratio == pytest.approx(at["life_ratio"])


def test_the_fisher_rule_is_warned_of(lab):
    assert warned(judged(lab, lab.study(PLAN, rule="fisher"), to_plan(lab)), "not the 10 %")


def test_a_load_outside_the_labs_range_is_warned_of(lab):
    study = lab.study(PLAN, lab={"load_range": [80, 200]})
    assert warned(judged(lab, study, lab.level(220, 10) + lab.level(100, 16, 6e4)), "220 MPa is outside lab.load_range")


def test_a_load_below_the_knee_is_refused_until_it_is_left_out(lab):
    study, rows = lab.study(PLAN, life={"knee_load": 90}), to_plan(lab)
    expected = judged(lab, study, rows)["life_ratio"]
    rows += lab.level(80, 3, 1e5)
    with pytest.raises(InputError, match=r"80 MPa, below life\.knee_load.*--min-load 90"):
        judged(lab, study, rows)
    assert judged(lab, study, rows, min_load=90)["life_ratio"] == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("load,cycles,status\n0,100,F\n200,50,F", "must be above 0"),
        ("load,cycles,status\n2e30,100,F\n200,50,F", "unit of the loads"),
        ("load,cycles,status\n100,0,S\n200,0,S", "no specimen has run"),
        ("load,cycles,status,count\n100,10,S,6000\n200,50,F,1", "limit of 5,000"),
        ("cycles,status\n100,F\n50,F", "--load-column"),
    ],
)
def test_bad_results_are_refused_with_a_remedy(lab, content, message):
    with pytest.raises(InputError, match=message):
        verdict(lab.study(PLAN), lab.text(content))


@pytest.mark.parametrize(("factor", "status", "passed"), [(2.0, 0, True), (0.3, 1, False), (50.0, 1, None)])
def test_the_command_answers_with_its_exit_status(lab, ptsopt, factor, status, passed):
    lab.factor = factor
    files = lab.study_file(lab.study(PLAN)), lab.file(lab.level(200, 10) + lab.level(100, 60, 6e4))
    code, text, _ = ptsopt("verdict --json", *files)
    assert (code, json.loads(text)["passed"], json.loads(text)["rule"]) == (status, passed, "bootstrap")
    code, text, errors = ptsopt("verdict", *files)
    assert (code, f"Verdict: {json.loads(ptsopt('verdict --json', *files)[1])['verdict'].upper()}" in text) == (
        status,
        True,
    )
    assert (text + errors).encode("cp1252")
    assert sorted(lab.folder.iterdir()) == sorted(files)


def test_the_plot_is_written_on_request(lab, ptsopt):
    files = lab.study_file(lab.study(PLAN) | {"name": r"Gear $\x$ <b>"}), lab.file(to_plan(lab))
    text = ptsopt("verdict --json --out", lab.folder / "out", *files)[1]
    assert json.loads((lab.folder / "out" / "verdict.json").read_text()) == json.loads(text)
    assert (lab.folder / "out" / "verdict.png").read_bytes().startswith(b"\x89PNG")
    assert r"Gear $\x$ &lt;b&gt;" in (lab.folder / "out" / "verdict.svg").read_text(encoding="utf-8")


def test_the_plot_marks_the_figures_of_the_verdict(lab):
    record = verdict(lab.study(PLAN), lab.file(to_plan(lab)))
    expected = {
        "Estimate": record.life_ratio,
        "This": record.life_ratio,
        "Had": record.to_dict()["critical_life_ratio"],
    }
    lines = [(line.get_label().split()[0].strip(","), line) for axes in record.figure().axes for line in axes.lines]
    marked = [(line.get_xdata()[0], expected[name]) for name, line in lines if name in expected]
    assert [place for place, _ in marked] == pytest.approx([value for _, value in marked])
    assert len(marked) == 4
    assert record.to_frame()["specimens"].tolist() == [10, 16]
