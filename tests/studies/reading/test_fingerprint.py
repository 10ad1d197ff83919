"""A search that the first release stored knows its study again, although the fit's last digits have changed."""

from ptsopt.studies.reading.study.fingerprint import changed_keys, fingerprint
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from support import ROOT, changed

DATA = ROOT / "docs" / "walkthrough" / "old_results.csv"
STUDY = changed(
    "gear", life={"law": "woehler", "distribution": "weibull", "load_unit": "MPa", "life_unit": "cycles", "data": DATA}
)
# What the release wrote for these results.
RELEASED = {
    "life.law": "ee295b8038244bd4",
    "life.distribution": "352578568e0c58c3",
    "life.load_unit": "e0a140a6d850544a",
    "life.life_unit": "ad6d7da99a59ba1f",
    "life.reference_load": "9f195b57a935d3c6",
    "life.median_life": "790cff7c1fe3f210",
    "life.slope": "85f96f487264c4ee",
    "life.shape": "93f20e20fdd83463",
    "uncertainty.life": "2694cedcb68dc841",
    "uncertainty.slope": "ecf0db61254edf45",
    "uncertainty.scatter": "d0ee900ff6e3908e",
    "uncertainty.correlation": "e18e600fd65f18ca",
    "uncertainty.normal_slope": "b5bea41b6c623f7c",
}


def changes(study):
    return changed_keys(resolve(load(study)), fingerprint(resolve(load(STUDY))) | RELEASED)


def test_the_same_results_are_the_same_study():
    assert changes(STUDY) == []


def test_other_results_and_typed_ranges_are_a_change():
    assert "life.slope" in changes(changed(STUDY, life__data={"path": str(DATA), "max_load": 170}))
    assert changes(changed(STUDY, uncertainty={"life": [2e4, 3e4]})) == ["uncertainty.life"]
