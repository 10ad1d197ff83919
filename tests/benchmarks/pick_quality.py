"""The picks of many seeds, each scored again on 100,000 fresh iterations.

python tests/benchmarks/pick_quality.py [SEEDS]
"""

import sys

import numpy as np
from common import STUDIES

from ptsopt.studies import optimize, score

# The best two-level plans within budget, from an independent enumeration and 100,000 iterations.
ENUMERATED = {"gear": 0.9575, "inverter": 0.9615}
FRESH = 100_000


def rescored(name, seed):
    """For each pick: its reported P_ts and error, its fresh P_ts and error, whether it stays in budget, its cost."""
    rows = {}
    for pick, reported in optimize(STUDIES[name] | {"search": {"better_life": 1}}, seed=seed).picks.items():
        fresh = score(STUDIES[name] | {"plan": reported["plan"]}, seed=1000 + seed, iterations=FRESH).to_dict()
        figures = [figure for one in (reported, fresh) for figure in (one["p_ts"]["bootstrap"], one["standard_error"])]
        rows[pick] = (*figures, fresh["within_budget"], fresh["cost"]["median"], fresh["hours"]["median"])
    return rows


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    for name, enumerated in ENUMERATED.items():
        runs = [rescored(name, seed) for seed in range(seeds)]
        print(f"{name}, {seeds} seeds, in points of P_ts")
        for pick in runs[0]:
            reported, error, fresh, fresh_error, fits, cost, hours = np.array([run[pick] for run in runs]).T
            gap = 100 * (reported - fresh)
            print(
                f"  {pick:9} bias {gap.mean():+.2f}, spread {gap.std(ddof=1):.2f} against "
                f"{100 * np.sqrt(np.mean(error**2 + fresh_error**2)):.2f} from standard_error, within budget "
                f"{int(fits.sum())}/{seeds}, cost {cost.min():,.0f} to {cost.max():,.0f}, "
                f"hours {hours.min():,.0f} to {hours.max():,.0f}"
            )
            if pick == "best":
                short = 100 * (enumerated - fresh)
                print(
                    f"  {'':9} short of enumeration by {short.mean():+.2f} on average and {short.max():+.2f} at worst",
                    flush=True,
                )
