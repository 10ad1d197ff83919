"""How the time and the memory of `score` grow with ten times the specimens, the iterations or the spectrum rows.

python tests/benchmarks/scaling.py
"""

import tracemalloc

import numpy as np
from common import STUDIES, least_cpu

from ptsopt.studies import load_study, score


def study(specimens=40, iterations=50_000, rows=4):
    gear = STUDIES["gear"]
    spectrum = np.column_stack([np.linspace(40, 120, rows), np.geomspace(8e5, 1e3, rows)]).tolist()
    return gear | {
        "requirement": gear["requirement"] | {"spectrum": spectrum, "safety_distance": 0.3},
        "plan": {"loads": [200, 95], "specimens": [specimens // 2] * 2, "runout": 110_000},
        "search": {"iterations": iterations},
    }


def two_stresses(rows):
    random = np.random.default_rng(0)
    temperature, humidity = random.uniform(0, 85, rows), random.uniform(20, 90, rows)
    spectrum = [
        {"temperature": one, "humidity": other, "amount": 80_000 / rows}
        for one, other in zip(temperature.tolist(), humidity.tolist(), strict=True)
    ]
    study = load_study(example="damp_heat")
    cells = [
        {"temperature": 110, "humidity": 85},
        {"temperature": 85, "humidity": 95},
        {"temperature": 110, "humidity": 55},
    ]
    return study | {
        "requirement": study["requirement"] | {"spectrum": spectrum, "safety_distance": 0.5},
        "plan": {"loads": cells, "specimens": [20, 25, 20]},
    }


def measured(sized):
    """Seconds on one core, and the peak of allocated megabytes."""
    seconds = least_cpu(lambda: score(sized, jobs=1), repeats=1)
    tracemalloc.start()
    score(sized, jobs=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    for name, make, sizes in (
        ("specimens", lambda size: study(specimens=size), (40, 400, 4000)),
        ("iterations", lambda size: study(iterations=size), (20_000, 200_000, 2_000_000)),
        ("rows", lambda size: study(rows=size), (1000, 10_000, 100_000)),
        ("rows of two stresses", two_stresses, (100, 1000, 10_000, 100_000)),
    ):
        before = None
        for size in sizes:
            seconds, megabytes = measured(make(size))
            growth = f", {seconds / before:.1f} times as long" if before else ""
            print(f"{size:>10,} {name:20} {seconds:6.2f} s, {megabytes:4.0f} MB{growth}", flush=True)
            before = seconds
