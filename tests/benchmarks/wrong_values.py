"""Forty varied studies, whose picks are tried on products that are not as planned, with fresh random numbers.

python tests/benchmarks/wrong_values.py RULE [--stages N] [--first I] [--studies N] [--jobs N]
"""

import argparse
import math

import numpy as np
from common import resolved

from ptsopt.objectives.success.pass_rates import Truth, pass_rates
from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.objectives.success.what_ifs import worst_corner
from ptsopt.studies import optimize

SEARCH = {"trials": 100, "iterations": 12_288}
FRESH = 16_384
KINDS = ("rigs", "chambers", "inspections", "sudden death", "tight time")


def drawn(number):
    """With made-up values. No value is marked as known, and the margin suits the number of specimens."""
    generator, kind = np.random.default_rng([10, number]), KINDS[number % len(KINDS)]
    specimens = int(generator.choice([10, 16, 30, 60, 120]))
    reliability = float(generator.choice([0.9, 0.95, 0.99, 0.999]))
    confidence = float(generator.choice([0.8, 0.9, 0.9, 0.95]))
    sigma = generator.uniform(0.25, 0.7)
    weibull = generator.random() < 0.65
    life = {"distribution": "weibull", "shape": 1 / sigma} if weibull else {"distribution": "lognormal", "sigma": sigma}
    if kind in ("chambers", "inspections"):
        life |= {"law": "arrhenius", "load_unit": "C", "life_unit": "h", "reference_load": 130, "median_life": 2500}
        life["activation_energy"] = generator.uniform(0.5, 0.9)
        spectrum = [[70, 8000], [95, 1500], [110, 200]]
        lab = {"load_range": [110, 190], "load_step": 5, "rigs": 3, "slots": max(specimens // 3, 4)}
        lab |= {"inspect_every": float(generator.choice([24, 96, 168, 336]))} if kind == "inspections" else {}
        cost, hours = {"per_specimen": 200, "per_rig_hour": 4, "per_level": 800}, 5000
    else:
        life |= {"law": "woehler", "life_unit": "cycles", "reference_load": 100, "median_life": 1e6}
        life["slope"] = generator.uniform(4, 10)
        spectrum = [[125, 2e3], [100, 5e4], [70, 1e6]]
        lab = {"load_range": [85, 170], "load_step": 5, "rigs": 4, "life_per_hour": 20_000}
        lab |= {"slots": 4} if kind == "sudden death" else {}
        cost = {"per_specimen": 120 if kind == "sudden death" else 500, "per_rig_hour": 20, "per_level": 1000}
        hours = specimens * (2 if kind == "tight time" else 15)
    spread = sigma * (1.5 - (0.75 if weibull else 0.3) * math.log(1 - reliability)) / math.sqrt(specimens)
    requirement = {"reliability": reliability, "confidence": confidence, "spectrum": spectrum}
    requirement["safety_distance"] = -math.expm1(-generator.uniform(2.2, 3.6) * spread)
    return {
        "name": f"{kind}, {specimens} specimens, R {reliability}, C {confidence}",
        "life": life,
        "requirement": requirement,
        "lab": lab | {"max_specimens": specimens},
        "cost": cost,
        "budget": {"hours": hours},
        "search": SEARCH | ({"censoring": ["sudden_death"]} if kind == "sudden death" else {}) | {"seed": number},
    }


def tried(study, jobs):
    """For each pick: its worst corner over 1 − C, how far twice the life falls short, and whether it was warned of."""
    risk, picks = 1 - study["requirement"]["confidence"], optimize(study, jobs=jobs).picks
    for pick in {str(pick["plan"]): pick for pick in picks.values() if pick}.values():
        plan = {key: value for key, value in pick["plan"].items() if value is not None}
        plan = {key: value for key, value in plan.items() if key != "specimens" or "stages" not in plan}
        fresh = resolved(study | {"plan": plan})
        problem, plan = fresh.problem, fresh.plan
        (score,) = score_plans(problem, [plan], Simulation(FRESH, (1000,), jobs), full=False)
        others, marks = Simulation(FRESH, (1001,), jobs), score.mark(problem)
        (twice,) = pass_rates(problem, plan, marks, [Truth(problem.product.scaled(math.log(2)))], others)
        wanted = min(score.merit, 0.8)
        short = twice < wanted - 3 * math.hypot(score.standard_error, math.sqrt(wanted * (1 - wanted) / FRESH))
        corner = worst_corner(problem, plan, marks, others).pass_rate
        yield corner / risk, short, not pick["what_if"]["holds_for_a_better_product"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("rule")
    for flag, default in {"stages": 1, "first": 0, "studies": 40, "jobs": 1}.items():
        parser.add_argument(f"--{flag}", type=int, default=default)
    asked, rows = parser.parse_args(), {kind: [] for kind in KINDS}
    for number in range(asked.first, asked.first + asked.studies):
        study = drawn(number)
        study["requirement"]["rule"], study["search"]["stages"] = asked.rule, [1, asked.stages]
        picks = list(tried(study, asked.jobs))
        rows[KINDS[number % len(KINDS)]] += picks
        told = (f"{corner:.2f}{' short' * short}{' warned' * warned}" for corner, short, warned in picks)
        print(f"{number:2} {study['name']:48}", ", ".join(told), flush=True)

    print(f"\n{asked.rule:24}picks  worst corner over 1 − C: median, highest  twice the life: warned, short unwarned")
    for kind, picks in (rows | {"all": [pick for own in rows.values() for pick in own]}).items():
        if picks:
            corners, short, warned = np.array(picks).T
            figures = f"{np.median(corners):33.2f}{corners.max():9.2f}{warned.sum():24.0f}{(short > warned).sum():16}"
            print(f"{kind:24}{len(picks):5}{figures}")
