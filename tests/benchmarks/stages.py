"""What stages save on the cheapest pick, scored afresh, and the CPU time of their search beside the plain one.

python tests/benchmarks/stages.py [STUDY ...] [--rule RULE] [--stages N]
"""

import argparse
import time

from common import STUDIES, resolved

from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation
from ptsopt.optimizer.optimize import find_optimum

FRESH = Simulation(100_000, (1000,))


def searched(study, stages):
    found, start = resolved(study, stages=stages), time.process_time()
    pick = find_optimum(found.problem, found.settings).picks.recommended
    seconds = time.process_time() - start
    return score_plans(found.problem, [pick.plan], FRESH, full=False)[0], seconds


def compare(name, rule, stages):
    study = STUDIES[name] | {"requirement": STUDIES[name]["requirement"] | {"rule": rule}}
    (fixed, plain_seconds), (staged, seconds) = searched(study, 1), searched(study, stages)
    print(f"{name}, {rule}: the search takes {seconds / plain_seconds:.1f} times the plain one's {plain_seconds:.0f} s")
    for title, score in (("without stages", fixed), (f"up to {stages} stages", staged)):
        effort = f"cost {score.usual_cost:.0f} (upper {score.cost.upper:.0f}), {score.usual_hours:.0f} h"
        print(f"  {title:16} P_ts {score.merit:.3f}, {effort} (upper {score.hours.upper:.0f})")
    cost, hours = 1 - staged.usual_cost / fixed.usual_cost, 1 - staged.usual_hours / fixed.usual_hours
    print(f"  saving: {cost:.1%} of the cost, {hours:.1%} of the time, by {staged.plan}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("studies", nargs="*", default=["gear", "inverter"])
    parser.add_argument("--rule", action="append")
    parser.add_argument("--stages", type=int, default=3)
    asked = parser.parse_args()
    for name in asked.studies:
        for rule in asked.rule or ("bootstrap", "calibrated_likelihood"):
            compare(name, rule, asked.stages)
