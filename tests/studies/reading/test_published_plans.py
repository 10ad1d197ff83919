"""Two published plans with two stresses, written as studies. The figures are in ../shared/reference/published.json."""

import math

import numpy as np
import pytest

from ptsopt.models.inference.information import censored_information
from ptsopt.models.testing.plan_batch import PlanBatch
from ptsopt.objectives.success.analytic import analytic
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve


def with_cells(study, cells, runout):
    loads = [dict(zip(study["stress"], cell[:2], strict=True)) for cell in cells]
    return resolve(load(study | {"plan": {"loads": loads, "specimens": [cell[2] for cell in cells], "runout": runout}}))


def variance(found):
    """Of the log of the reliable life in the field, for the planning product."""
    return float(analytic(found.problem, PlanBatch.of([found.plan], found.problem.product)).sd_planning[0]) ** 2


def test_seo_and_pan_with_temperature_humidity_and_their_interaction():
    """Seo and Pan, ALTopt: An R Package for Optimal Experimental Design of Accelerated Life Testing, R Journal 7(2)."""
    study = {
        "life": {"distribution": "exponential", "mtbf": 1},
        "stress": {
            "x1": {"law": "linear", "slope": 4.086, "reference_load": 0},
            "x2": {"law": "linear", "slope": 1.476, "reference_load": 0},
        },
        "interaction": {"stresses": ["x1", "x2"], "slope": -0.01},
        "requirement": {"mtbf": 1e4, "load": {"x1": 1.758337, "x2": 3.159172}, "confidence": 0.9},
    }
    printed = with_cells(study, [[0, 0, 17], [0.934, 0, 26], [0, 1, 16], [0.775, 1, 41]], 30)
    better = with_cells(study, [[0, 0, 6], [1, 0, 24], [0, 1, 14], [0.816, 1, 56]], 30)
    assert [variance(printed), variance(better)] == pytest.approx([7.49356, 6.70441], abs=1e-4)

    found = with_cells(study, [[0, 0, 21], [0.835, 0, 28], [0, 1, 26], [0.639, 1, 25]], 30)
    mode, loads = found.problem.product.only, np.array(found.plan.loads)
    weights = np.array([21, 28, 26, 25]) * censored_information(mode.standard, mode.z(loads, 30))[0]
    terms = np.vstack([np.ones(4), mode.stresses.x(loads)])
    assert np.linalg.det(terms * weights @ terms.T) == pytest.approx(27153.91, rel=1e-4)  # the table's accuracy


def test_reliasofts_temperature_and_voltage_problem():
    """Its plan has fractions of specimens, so it is taken 50 times."""
    at_use, hot, high = (600 / (-math.log1p(-failed)) ** (1 / 3) for failed in (0.02, 0.4, 0.9))
    energy = math.log(at_use / hot) * 8.617333262e-5 / (1 / 300 - 1 / 360)
    study = {
        "life": {"distribution": "weibull", "shape": 3, "characteristic_life": at_use},
        "stress": {
            "kelvin": {"law": "arrhenius", "load_unit": "K", "reference_load": 300, "activation_energy": energy},
            "volts": {"law": "power", "reference_load": 4, "slope": math.log(at_use / high) / math.log(10 / 4)},
        },
        "requirement": {"b10_life": 1000, "load": {"kelvin": 300, "volts": 4}, "confidence": 0.9},
    }
    found = with_cells(study, [[360, 10, 970], [357.04, 4, 1634], [300, 7.28, 2396]], 600)
    assert 1000 * math.exp(found.problem.margin) == pytest.approx(1040.5, abs=0.05)
    assert 50 * variance(found) == pytest.approx(0.012947, abs=2e-6)
