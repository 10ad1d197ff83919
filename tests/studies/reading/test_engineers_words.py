"""B10, MTBF, FIT and their kin, against SciPy's distributions and formulas from the textbooks."""

import json
import math
import tomllib

import pytest
from scipy import stats

from ptsopt.objectives.success import success_run
from ptsopt.studies import InputError, load_study
from ptsopt.studies.jobs.init.job import init
from ptsopt.studies.reading.study.loading import example_names, example_text, load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.reading.study.schema import study_schema
from ptsopt.studies.showing import study_view
from support import changed

GEAR = changed("gear", life__median_life=None)
CHIP = {
    "life": {"law": "none", "distribution": "exponential", "life_unit": "h", "mtbf": 4e7},
    "requirement": {"fit_rate": 100, "confidence": 0.6},
}


def problem(study):
    return resolve(load(study)).problem


def lives(study):
    """At the reference load."""
    mode = problem(study).product.only
    scale = math.exp(mode.location(60))
    weibull = mode.distribution.name == "weibull"
    return stats.weibull_min(1 / mode.sigma, scale=scale) if weibull else stats.lognorm(mode.sigma, scale=scale)


@pytest.mark.parametrize(
    ("key", "failed"), [("b10_life", 0.1), ("l10_life", 0.1), ("b1_life", 0.01), ("l50_life", 0.5), ("b0.1_life", 1e-3)]
)
def test_a_b_life_is_a_quantile(key, failed):
    stated = tomllib.loads(f"{key} = 4e5")
    assert lives(GEAR | {"life": GEAR["life"] | stated}).cdf(4e5) == pytest.approx(failed)
    demand = problem(changed("gear", requirement={**stated, "load": 60, "confidence": 0.9}))
    assert demand.margin == pytest.approx(math.log(lives(load_study(example="gear")).ppf(failed) / 4e5))


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_the_mean_life_and_the_words_for_scatter(distribution):
    study = changed(GEAR, life__distribution=distribution, life__shape=None, life__mean_life=7e5)
    band, logged = lives(changed(study, life__scatter_band=4)), lives(changed(study, life__sigma_log10=0.2))
    assert [band.mean(), band.ppf(0.9) / band.ppf(0.1)] == pytest.approx([7e5, 4])
    logs = [math.log10(logged.ppf((step + 0.5) / 400)) for step in range(400)]
    assert stats.tstd(logs, ddof=0) == pytest.approx(0.2, rel=0.01)  # 400 quantiles miss that much of the tails


def test_ranges_are_in_the_unit_of_their_key():
    study = changed("inverter", life__sigma=None, life__sigma_log10=0.2, uncertainty={"scatter": [0.1, 0.3]})
    (span,) = problem(study).uncertainty.varied.values()
    assert [span.low, span.high] == pytest.approx([0.1 * math.log(10), 0.3 * math.log(10)])
    (span,) = problem(
        changed(CHIP, life__mtbf=None, life__fit_rate=25, uncertainty={"life": [10, 50]})
    ).uncertainty.varied.values()
    assert [span.low, span.high] == [2e7, 1e8]


def test_mtbf_and_fit_are_one_requirement():
    in_days = changed(CHIP, life__life_unit="days", life__mtbf=4e7 / 24)
    as_mtbf = changed(CHIP, requirement={"mtbf": 1e7, "confidence": 0.6})
    as_fit = changed(CHIP, life__mtbf=None, life__fit_rate=25)
    for study in (CHIP, in_days, as_mtbf, as_fit, changed(CHIP, requirement__life=87600)):
        assert problem(study).safety_distance == pytest.approx(0.75)


def test_an_mtbf_of_weibull_lives_is_their_mean():
    study = changed("gear", life__shape_known=True, requirement={"mtbf": 5e5, "load": 60, "confidence": 0.9})
    assert problem(study).margin == pytest.approx(math.log(lives(study).mean() / 5e5))


def test_a_b10_life_takes_only_the_mix_from_a_spectrum():
    total = sum(amount for _, amount in GEAR["requirement"]["spectrum"])
    study = changed("gear", requirement__reliability=None, requirement__b10_life=total / 2)
    assert problem(study).margin == pytest.approx(problem(load_study(example="gear")).margin + math.log(2))


def test_a_standard_test_by_its_hours_shows_the_chi_square_confidence():
    found = resolve(load(changed("htol", life__slope_tolerance=None, life__slope_known=True)))
    factor = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    assert success_run.as_level(found.problem, found.plan).runout == pytest.approx(1000)
    expected = stats.chi2.cdf(2 * 50e-9 * 231 * 1000 * factor, 2)
    assert success_run.confidence(found.problem, found.plan) == pytest.approx(expected)


def test_the_slope_below_the_knee():
    kneed = changed("gear", life__knee_load=70)
    own, haibach = changed(kneed, life__slope_below_knee=9), changed(kneed, life__miner="haibach")
    assert problem(own).margin == pytest.approx(problem(haibach).margin)
    assert problem(own).margin > problem(kneed).margin + 0.1


def test_a_law_keeps_the_name_that_it_was_given():
    named, usual = (load(changed("gear", life__law=law)).study for law in ("Coffin-Manson", "woehler"))
    content = load(named.to_dict()).study.to_dict()
    assert content["life"]["law"] == "woehler" and study_view.stresses(content)[0].law_title == "Coffin-Manson"
    assert named.model_dump() == usual.model_dump()  # from which a stored search is recognised


@pytest.mark.parametrize(
    ("study", "told"),
    [
        (changed(GEAR, life__B10=5), "Did you mean life.b10_life?"),
        (changed(GEAR, life__mttf=5), "Did you mean life.mean_life?"),
        (changed(GEAR, life__medain_life=5), "Did you mean life.median_life?"),
        (changed(GEAR, life__weibull_slope=2), "Did you mean life.shape?"),
        *(
            (changed(GEAR, **{f"life__{key}": 5}), "Use one of")
            for key in ("min_life", "scale", "sigma_log2", "b0_life")
        ),
        (changed("gear", requirement__failure_rate=5), "Use one of"),
        (changed("gear", cost__per_hour=5), "Use one of"),
        (changed("gear", life__b5_life=4e5), "life.median_life already gives the life"),
        (changed(GEAR, life__b5_life=-1), "life.b5_life = -1: must be above 0"),
        (changed(GEAR, life__mtbf=4e5), "For weibull lives give mean_life"),
        (changed("gear", life__shape=None, life__scatter_band=0.25), "Write 4"),
        (changed("gear", life__slope_below_knee=9), "Give life.knee_load too"),
        (changed("gear", requirement__b5_life=4e5), "stands for a reliability of 95 %"),
        (changed("gear", requirement__mtbf=4e5), "only where the shape is known"),
        (changed("gear", requirement__reliability=None), "requirement.reliability is missing"),
        (changed(CHIP, life__life_unit="cycles"), "life.life_unit of time"),
        (changed(CHIP, requirement__mtbf=1e7), "Keep one of the two"),
        (changed("htol", plan__lifetimes=2), "plan.runout"),
    ],
)
def test_a_hint_never_leads_to_another_quantity(study, told):
    with pytest.raises(InputError) as refusal:
        problem(study)
    assert told in str(refusal.value)


def test_every_key_of_the_schema_is_described():
    schema = json.loads(json.dumps(study_schema(), allow_nan=False))
    keys = [(name, key) for table in (schema, *schema["$defs"].values()) for name, key in table["properties"].items()]
    assert len(keys) > 150
    assert [name for name, key in keys if not (key.get("description") and (key.get("title") or "$ref" in key))] == []


@pytest.mark.parametrize("name", example_names())
def test_init_names_the_safe_rule_except_where_a_paper_is_reproduced(name, tmp_path):
    started = init(name, out=tmp_path)
    found = resolve(load(started.path))
    as_published = name in ("battery", "gear_sweep", "spectra_sweep")
    assert (found.problem.rule == "calibrated_likelihood") != as_published
    assert found.problem.margin > 0 and found.warnings == ()
    assert (started.path.read_text(encoding="utf-8") != example_text(name)) == (name in ("gear", "inverter"))
    assert all(other in started.summary() for other in example_names())


def test_a_guessed_code_page_is_a_warning(tmp_path):
    path = tmp_path / "study.toml"
    path.write_bytes(example_text("gear").replace("Gear tooth root fatigue", "歯車の疲労試験").encode("cp932"))
    found = resolve(load(path))
    assert found.study.name == "歯車の疲労試験" and "932" in found.warnings[0]
