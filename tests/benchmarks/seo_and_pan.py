"""The search, with the variance of Seo and Pan's problem as its merit.

Seo and Pan, ALTopt: An R Package for Optimal Experimental Design of Accelerated Life Testing. Their package's plan has
a variance of 7.49; the least known is 6.70.

python tests/benchmarks/seo_and_pan.py
"""

import time
from dataclasses import replace
from unittest import mock

import numpy as np
from common import resolved

from ptsopt.objectives.lab import within
from ptsopt.objectives.parallel.threads import no_progress
from ptsopt.objectives.success.surrogate import chances
from ptsopt.optimizer.space.genes import Space
from ptsopt.optimizer.surrogate.polish import Neighbourhood, polish
from ptsopt.optimizer.surrogate.starts import start
from ptsopt.optimizer.surrogate.trials import run_trials

STRESS = {"law": "linear", "reference_load": 0, "load_range": [0, 1], "load_step": 0.02}
STUDY = {
    "life": {"distribution": "exponential", "life_unit": "h", "characteristic_life": 1},
    "stress": {"x1": STRESS | {"slope": 4.086}, "x2": STRESS | {"slope": 1.476}},
    "interaction": {"stresses": ["x1", "x2"], "slope": -0.01},
    "requirement": {"reliability": 0.9, "confidence": 0.9, "life": 1, "load": {"x1": 1.758337, "x2": 3.159172}},
    "lab": {"max_specimens": 100},
    "budget": {"hours": 30},
    "search": {"censoring": ["time"], "levels": 4, "min_failures_per_level": 0, "better_life": 1},
}
SCALE = 6.0  # the merit is this over the variance, so that it lies between 0 and 1


def precision(problem, plans, better_life):
    found = chances(problem, plans, better_life)
    return found._replace(merit=SCALE / found.sd_planning**2)


if __name__ == "__main__":
    study = resolved(STUDY)
    for seed in range(5):
        began, generator = time.process_time(), np.random.default_rng(seed)
        space = Space.of(study.problem, replace(study.settings, seed=seed))
        with mock.patch("ptsopt.optimizer.surrogate.candidates.chances", precision):
            archive, first_trials = start(space, generator)
            archive.offer(run_trials(space, first_trials, no_progress)[0])
            polish(archive, Neighbourhood(space, generator))
        elites = archive.elites()
        elites = elites[within(elites.figures.hours_upper, 30)]
        best = elites[[elites.figures.merit.argmax()]]
        cells = "; ".join(f"{level.specimens} at {level.load}" for level in best.plans(space)[0].levels)
        print(f"variance {SCALE / best.figures.merit[0]:.3f} in {time.process_time() - began:.1f} s: {cells}")
