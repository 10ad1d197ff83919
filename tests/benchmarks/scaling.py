"""How the time and the memory of `score` grow with ten times the specimens, the iterations or the spectrum rows.

python tests/benchmarks/scaling.py
"""

import tracemalloc

import numpy as np
from common import STUDIES, fastest

from ptsopt.studies import score


def study(specimens=40, iterations=50_000, rows=4):
    gear = STUDIES["gear"]
    spectrum = np.column_stack([np.linspace(40, 120, rows), np.geomspace(8e5, 1e3, rows)]).tolist()
    return gear | {
        "requirement": gear["requirement"] | {"spectrum": spectrum, "safety_distance": 0.3},
        "plan": {"loads": [200, 95], "specimens": [specimens // 2] * 2, "runout": 110_000},
        "search": {"iterations": iterations},
    }


def measured(**size):
    """Seconds on one core, and the peak of allocated megabytes."""
    sized = study(**size)
    seconds = fastest(lambda: score(sized, jobs=1), repeats=2)
    tracemalloc.start()
    score(sized, jobs=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    for name, sizes in {
        "specimens": (40, 400, 4000),
        "iterations": (20_000, 200_000, 2_000_000),
        "rows": (1000, 10_000, 100_000),
    }.items():
        before = None
        for size in sizes:
            seconds, megabytes = measured(**{name: size})
            growth = f", {seconds / before:.1f} times as long" if before else ""
            print(f"{size:>10,} {name:10} {seconds:6.2f} s, {megabytes:4.0f} MB{growth}", flush=True)
            before = seconds
