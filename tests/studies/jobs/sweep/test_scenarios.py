from collections import Counter

import pytest

from ptsopt.studies import InputError, load_study
from ptsopt.studies.jobs.sweep.scenarios import scenarios_of
from ptsopt.studies.reading.study.loading import load


def values_of(path):
    scenarios = scenarios_of(load(path))
    return [scenarios.values(index) for index in range(scenarios.count)]


def studies_of(path):
    scenarios = scenarios_of(load(path))
    return [load(scenarios.study(scenarios.values(index))).study for index in range(scenarios.count)]


def test_lists_give_every_combination_with_the_last_key_fastest(study_file):
    path = study_file('"life.slope" = [4, 5]\n"requirement.rule" = ["fisher", "calibrated"]')
    assert values_of(path) == [[4, "fisher"], [4, "calibrated"], [5, "fisher"], [5, "calibrated"]]


@pytest.mark.parametrize(
    "line",
    [
        '"plan.specimens[1]" = [5, 7]',
        '"plan.specimens.1" = [5, 7]',
        "plan.specimens.1 = [5, 7]",
        'plan."specimens[1]" = [5, 7]',
        "plan.specimens = [[8, 5], [8, 7]]",
        "[sweep.plan.specimens]\n1 = [5, 7]",
    ],
)
def test_every_spelling_of_a_list_entry(study_file, line):
    assert [study.plan.specimens for study in studies_of(study_file(line))] == [(8, 5), (8, 7)]


def test_entries_of_short_forms_and_defaults(study_file):
    (one_number,) = studies_of(study_file('"plan.runout[0]" = [5e3]', "[plan]", "[plan]\nrunout = 1e5"))
    (defaults,) = studies_of(study_file('"plan.runout[1]" = [5e3]\n"search.levels[1]" = [2]\n"budget.cost" = [9]'))
    (nested,) = studies_of(study_file('"requirement.spectrum[2][1]" = [7]'))
    assert one_number.plan.runout == (5e3, 1e5)
    assert (defaults.plan.runout, defaults.search.levels, defaults.budget.cost) == ((float("inf"), 5e3), (1, 2), 9)
    assert nested.requirement.spectrum == ((120, 1.1e3), (90, 9e3), (60, 7), (40, 8e5))


def test_a_sobol_sequence_fills_ranges_and_lists_evenly(study_file):
    path = study_file(
        'samples = 64\n"life.slope" = { low = 4, high = 8 }\n"plan.specimens[0]" = { low = 5, high = 8 }\n'
        '"life.median_life" = { low = 1e3, high = 1e7, log = true }\n"requirement.rule" = ["fisher", "calibrated"]\n'
        '"requirement.confidence" = { low = "80%", high = 90 }'
    )
    slopes, specimens, lives, rules, confidences = zip(*values_of(path), strict=True)
    assert sorted(int((slope - 4) * 16) for slope in slopes) == list(range(64))
    assert Counter(specimens) == dict.fromkeys([5, 6, 7, 8], 16) and all(type(count) is int for count in specimens)
    assert Counter(len(str(int(life))) for life in lives) == dict.fromkeys([4, 5, 6, 7], 16)
    assert Counter(rules) == {"fisher": 32, "calibrated": 32}
    assert 0.8 <= min(confidences) < 0.802 and 0.898 < max(confidences) <= 0.9


def test_samples_may_stand_in_the_range_and_need_not_be_a_power_of_two(study_file):
    inside = values_of(study_file("life.slope = { low = 4, high = 8, samples = 5 }"))
    assert len(inside) == 5
    assert inside == values_of(study_file("samples = 5\nlife.slope = { low = 4, high = 8 }"))


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        ('"life.slop" = [4]', r"line 29: sweep.life.slop = \[4\]: no such key. Did you mean life.slope\?"),
        ('"life.shape" = [2]\nslope = [4]', 'line 30: .* Did you mean "life.slope"'),
        ('"life.slope" = 4', "Write a list"),
        ('"life.slope" = []', "must not be empty"),
        ('"life.slope" = { min = 4, max = 5 }', "line 29: .* has no key min"),
        ('"life.slope" = { low = 4, hihg = 5 }', "Did you mean high"),
        ('"life.slope" = { low = 4, samples = 2 }', "lacks its high end"),
        ('"life.slope" = { low = 4, high = 5 }', "samples = 64"),
        ('"life.slope" = { low = 5, high = 4, samples = 2 }', "Swap"),
        ('"life.slope" = { low = 4, high = inf, samples = 2 }', "finite"),
        ('"life.slope" = { low = 0, high = 4, samples = 2, log = true }', "above 0"),
        ('"life.slope" = { low = 4, high = 5, samples = 2.5 }', "whole number"),
        ('"life.slope" = { low = 4, high = 5, samples = 0 }', "at least 1"),
        ('samples = 4\n"life.slope" = { low = 4, high = 5, samples = 2 }', "only once"),
        ('samples = 4\n"life.slope" = [4]', "every key has a list"),
        ('sample = 4\n"life.slope" = [4]', "Did you mean samples"),
        ('"life.law" = { low = 4, high = 5, samples = 2 }', "Give a list"),
        ('"plan.loads" = { low = 4, high = 5, samples = 2 }', r"plan.loads\[0\]"),
        ('"lab.rigs" = { low = 1.5, high = 5, samples = 2 }', "whole numbers"),
        ('"plan.loads[2]" = [80]', r"count from 0, so the last of plan.loads is plan.loads\[1\]"),
        ('"plan.loads[-1]" = [80]', "not a key"),
        ('"plan.failures[0]" = [3]', "no list plan.failures"),
        ('"life.slope[0]" = [4]', "not a list"),
        ('"requirement.spectrum.levels" = [4]', "not a table"),
        ('"plan.loads" = [[90, 80]]\n"plan.loads[0]" = [99]', "already varies"),
        ('"sweep.samples" = [4]', "itself"),
        ("", "nothing to vary"),
        ('"life.slope" = { low = 4, high = 5, samples = 100001 }', "100,001 scenarios, past the limit of 100,000"),
        ('"life.slope" = { low = 4, high = 5, samples = 1e30 }', "limit of 100,000"),
        ("\n".join(f"life.{key} = {list(range(1, 51))}" for key in ("slope", "shape", "median_life")), "125,000"),
    ],
)
def test_mistakes_are_told_with_their_remedy(study_file, lines, told):
    with pytest.raises(InputError, match=told):
        scenarios_of(load(study_file(lines)))


def test_the_limit_itself_is_allowed():
    study = load_study(example="battery") | {"sweep": {"life.shape": range(1, 1001), "plan.specimens": range(3, 103)}}
    scenarios = scenarios_of(load(study))
    assert (scenarios.count, scenarios.values(99_999)) == (100_000, [1000, 102])
