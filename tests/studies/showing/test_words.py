"""Rounding, and the sentences that summaries and documents share."""

import pytest

from ptsopt.studies.showing.decision_words import chance_words, money_split, one_saving
from ptsopt.studies.showing.numbers import in_cases, rough_duration, rough_money, rough_percent, rough_quantity
from ptsopt.studies.showing.plan_words import other_methods_words
from ptsopt.studies.showing.requirement_words import shown_words
from ptsopt.studies.showing.risk_words import corner_words
from ptsopt.studies.showing.stage_words import stages_hint
from ptsopt.studies.showing.text import paragraph

PRICES = {
    "currency": "EUR",
    "per_specimen": 100,
    "per_level": 1000,
    "per_rig_hour": 2,
    "per_life_unit": 0,
    "per_day": 0,
}


def test_figures_are_rounded_as_a_simulation_warrants():
    assert [rough_money(amount, "EUR") for amount in (29_312.7, 10_984_000)] == ["EUR 29,300", "EUR 11 million"]
    assert [rough_duration(hours) for hours in (14.3, 82, 147, 30_000)] == ["14 h", "3.5 days", "6 days", "3.4 years"]
    assert rough_quantity(22_238.4, "cycles") == "22,200 cycles"
    assert [rough_percent(share) for share in (0.0012, 0.025, 0.806, 0.998)] == ["0.1 %", "2.5 %", "81 %", "over 99 %"]
    assert [in_cases(share) for share in (0.9, 0.95, 0.8413)] == [
        "9 of 10 cases",
        "19 of 20 cases",
        "841 of 1,000 cases",
    ]


def test_rounding_never_reaches_a_target_that_is_missed():
    study = {"search": {"target": 0.8}}
    words = [chance_words({"p_ts": {"a": p_ts}, "rule": "a"}, study) for p_ts in (0.797, 0.803)]
    assert words == ["just under 80 %", "80 %"]


@pytest.mark.parametrize("figure", ["EUR 1.2 million", "23 %", "85 °C", "5 ± 0.3", "140,000 cycles"])
def test_a_number_stays_on_the_line_of_its_unit(figure):
    for letters in range(80, 100):
        assert figure in paragraph(f"{'x' * letters} {figure}")


def test_the_money_of_a_staged_test_is_that_of_its_mean():
    scored = {
        "plan": {"specimens": [10, 6], "stages": [[6, 0], [4, 6]]},
        "stages": [{"chance": 0.75}, {"chance": 0.25}],
        "cost": {"mean": 2500, "median": 1800},
        "hours": None,
    }
    assert money_split(scored, {"cost": PRICES}) == [("set-up", 1250), ("specimens", 850), ("rig time", 400)]


@pytest.mark.parametrize(
    ("life", "requirement", "words"),
    [
        ({"distribution": "weibull", "shape": 2}, {"life": 100}, "2 times the required life"),
        ({"distribution": "weibull", "shape": 2}, {"l10_life": 6000}, "an L10 life of 12,000 h"),
        ({"distribution": "exponential"}, {"mtbf": 6e6}, "an MTBF of 12 million h"),
        ({"distribution": "exponential"}, {"fit_rate": 20, "life": 100}, "a failure rate of 10 FIT"),
        ({"distribution": "weibull", "shape": 2}, {"fit_rate": 20, "life": 100}, "a failure rate of 5 FIT"),
        ({"distribution": "lognormal", "sigma": 1}, {"fit_rate": 20, "life": 100}, "2 times the required life"),
    ],
)
def test_twice_the_life_in_the_words_of_the_requirement(life, requirement, words):
    study = {"life": {"life_unit": "h", **life}, "requirement": {"reliability": 0.9, "confidence": 0.9, **requirement}}
    assert shown_words(2, study) == words


def test_the_hint_at_stages_is_one_line_with_the_flag():
    result = {"study": {"cost": PRICES}, "stages_could_help": {"stages": 3, "cost_saving": 0.24, "hours_saving": None}}
    assert paragraph(stages_hint(result)).splitlines() == [
        "A test that may stop early could save roughly 25 % of the cost: try --stages 3."
    ]
    assert stages_hint({"study": {"cost": PRICES}}) is None


@pytest.mark.parametrize(
    ("cost", "hours", "words"),
    [
        (150, 1, "equal shares, with 20 specimens, does about as well."),
        (150, 30, "does about as well, but takes 30 h longer."),
        (300, 1, "the recommendation saves about EUR 300."),
    ],
)
def test_a_saving_of_under_two_per_cent_is_none(cost, hours, words):
    pick = {"plan": {"specimens": [12, 7]}, "cost": {"median": 10_000}, "hours": {"median": 100}}
    other = {"plan": {"specimens": [10, 10]}, "cost": {"median": 10_000 + cost}}
    textbook = [{"name": "two_equal", "score": other, "saving": {"cost": cost, "hours": hours, "specimens": 1}}]
    result = {"study": {"cost": PRICES}, "recommended": "best", "picks": {"best": pick}, "textbook": textbook}
    assert one_saving(result).endswith(words)


def test_the_worst_corner_of_a_constant_failure_rate_names_no_scatter():
    study = {"life": {"law": "arrhenius", "distribution": "exponential", "activation_energy": 0.7, "mtbf": 1e6}}
    words = corner_words({"factors": {"slope": 0.9, "scatter": 1.3}}, study)
    assert words == "the life curve is flatter than planned, and failures come earlier than at a constant rate"


@pytest.mark.parametrize(("fisher", "cautioned"), [(0.81, True), (0.6, False)])
def test_a_higher_chance_under_another_rule_comes_with_its_catch(fisher, cautioned):
    p_ts = {"analytic": 0.9, "calibrated_likelihood": 0.7, "fisher": fisher}
    assert ("more bad products" in other_methods_words({"rule": "calibrated_likelihood", "p_ts": p_ts})) == cautioned
