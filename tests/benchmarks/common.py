"""The studies that the benchmarks run, and their timer."""

import time

from ptsopt.studies import load_study
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve

# Three studies unlike gear and inverter, with made-up values.
INSULATION = {  # wide scatter, one field load, no load step
    "life": {
        "law": "woehler",
        "distribution": "lognormal",
        "life_unit": "min",
        "intercept": 27.49,
        "slope": 4.29,
        "sigma": 1.05,
    },
    "requirement": {"reliability": 0.9, "confidence": 0.9, "load": 60, "life": 1500},
    "lab": {"load_range": [80, 220], "rigs": 6, "max_specimens": 80},
    "cost": {"per_specimen": 40, "per_rig_hour": 2, "per_level": 150, "per_day": 60},
    "budget": {"cost": 5000, "hours": 400},
}
SEAL = {  # few chambers that must be filled in turn, and inspections
    "life": {
        "law": "arrhenius",
        "distribution": "weibull",
        "load_unit": "C",
        "life_unit": "h",
        "reference_load": 100,
        "characteristic_life": 9000,
        "activation_energy": 0.65,
        "shape": 1.8,
    },
    "requirement": {"reliability": 0.9, "confidence": 0.9, "spectrum": [[60, 6000], [85, 1200], [105, 100]]},
    "lab": {
        "load_range": [100, 180],
        "load_step": 10,
        "rigs": 2,
        "slots": 10,
        "max_specimens": 60,
        "inspect_every": 24,
    },
    "cost": {"per_specimen": 120, "per_rig_hour": 3, "per_level": 500},
    "budget": {"cost": 25000, "hours": 4400},
}
SPRING = {  # a steep line with a knee, one rig, and time as the binding limit
    "life": {
        "law": "woehler",
        "distribution": "loglogistic",
        "life_unit": "cycles",
        "reference_load": 500,
        "median_life": 8e5,
        "slope": 9,
        "sigma": 0.22,
        "knee_load": 450,
        "miner": "haibach",
    },
    "requirement": {
        "reliability": 0.99,
        "confidence": 0.95,
        "spectrum": [[620, 4e3], [520, 4e4], [400, 2e6]],
        "safety_distance": 0.55,
    },
    "lab": {"load_range": [460, 800], "load_step": 20, "rigs": 1, "life_per_hour": 36000, "max_specimens": 90},
    "cost": {"per_specimen": 80, "per_rig_hour": 25, "per_level": 300},
    "budget": {"cost": 12000, "hours": 160, "certainty": 0.95},
}
STUDIES = {
    "gear": load_study(example="gear"),
    "inverter": load_study(example="inverter"),
    "insulation": INSULATION,
    "seal": SEAL,
    "spring": SPRING,
}


def resolved(study, **search):
    return resolve(load(study, **search))


def fastest(function, repeats=3):
    """The shortest wall time of a few calls, in seconds: other work on the machine only ever adds to it."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)
