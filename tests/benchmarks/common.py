"""The studies that the benchmarks run, and their timer."""

import time
import timeit

from ptsopt.studies import load_study
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve

# Studies unlike gear and inverter, with made-up values.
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
BEARING = {  # sudden death on rigs with several heads
    "life": {
        "law": "woehler",
        "distribution": "weibull",
        "life_unit": "h",
        "reference_load": 10,
        "median_life": 4000,
        "slope": 3,
        "shape": 1.5,
    },
    "requirement": {"reliability": 0.9, "confidence": 0.9, "spectrum": [[10, 200], [6, 1000]]},
    "lab": {"load_range": [10, 30], "load_step": 2, "rigs": 4, "slots": 6, "max_specimens": 72},
    "cost": {"per_specimen": 60, "per_rig_hour": 4, "per_level": 300},
    "budget": {"cost": 22000, "hours": 2000},
    "search": {"censoring": ["sudden_death"]},
}


def stress(law, unit, reference, slope, low, high, step, **more):
    key = "activation_energy" if law == "arrhenius" else "slope"
    return {
        "law": law,
        "load_unit": unit,
        "reference_load": reference,
        key: slope,
        "load_range": [low, high],
        "load_step": step,
        **more,
    }


CAPACITOR = {  # one field load
    "life": {"distribution": "lognormal", "life_unit": "h", "median_life": 1500, "sigma": 0.6},
    "stress": {
        "temperature": stress("arrhenius", "C", 125, 0.9, 95, 155, 10),
        "voltage": stress("power", "V", 50, 3, 30, 80, 10),
    },
    "requirement": {"reliability": 0.95, "confidence": 0.9, "life": 30000, "load": {"temperature": 85, "voltage": 30}},
    "lab": {"rigs": 3, "slots": 30, "max_specimens": 60},
    "cost": {"per_specimen": 50, "per_rig_hour": 2, "per_level": 400},
    "budget": {"cost": 20000, "hours": 5000},
}
MODULE = {  # a spectrum, batches that queue, and a forbidden corner
    "life": {"distribution": "weibull", "life_unit": "cycles", "median_life": 60000, "shape": 4},
    "stress": {
        "swing": stress("power", "K", 100, 5, 60, 130, 10),
        "mean": stress("arrhenius", "C", 100, 0.3, 70, 120, 10),
    },
    "requirement": {
        "reliability": 0.95,
        "confidence": 0.9,
        "safety_distance": 0.35,
        "spectrum": [{"swing": 40, "mean": 70, "amount": 2e6}, {"swing": 80, "mean": 90, "amount": 2e4}],
    },
    "lab": {
        "rigs": 2,
        "slots": 6,
        "life_per_hour": 600,
        "max_specimens": 48,
        "avoid": [{"swing": [120, 130], "mean": [110, 120]}],
    },
    "cost": {"per_specimen": 400, "per_rig_hour": 10, "per_level": 600},
    "budget": {"cost": 45000, "hours": 2500},
}
HOSE = {  # one slope within a tolerance
    "life": {"distribution": "weibull", "life_unit": "h", "median_life": 900, "shape": 2.2},
    "stress": {
        "temperature": stress("arrhenius", "C", 110, 0.6, 80, 140, 10, slope_tolerance=0.08),
        "pressure": stress("power", "bar", 20, 4, 12, 30, 3),
    },
    "requirement": {
        "reliability": 0.9,
        "confidence": 0.9,
        "safety_distance": 0.45,
        "spectrum": [
            {"temperature": 70, "pressure": 10, "amount": 9000},
            {"temperature": 90, "pressure": 15, "amount": 600},
        ],
    },
    "lab": {"rigs": 4, "slots": 8, "max_specimens": 48},
    "cost": {"per_specimen": 150, "per_rig_hour": 3, "per_level": 500},
    "budget": {"cost": 25000, "hours": 4000},
}
FAILURES = {"search": {"censoring": ["failures"]}}
STUDIES = {
    "gear": load_study(example="gear"),
    "inverter": load_study(example="inverter"),
    "insulation": INSULATION,
    "seal": SEAL,
    "spring": SPRING,
    "bearing": BEARING,
    "seal in groups": SEAL | {"search": {"censoring": ["sudden_death"]}},
    "inverter by count": load_study(example="inverter") | FAILURES,
    "bearing by count": BEARING | FAILURES,
    "capacitor": CAPACITOR,
    "module": MODULE,
    "hose": HOSE,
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


def least_cpu(function, repeats=3):
    """The same in CPU time, for work on one core."""
    return min(timeit.repeat(function, timer=time.process_time, number=1, repeat=repeats))
