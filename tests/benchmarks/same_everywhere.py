"""A search with two stresses, two modes and stages must give the same on one core, on two, and on a Dask cluster.

python tests/benchmarks/same_everywhere.py
"""

from common import HOSE
from distributed import LocalCluster

from ptsopt.studies import optimize, sweep

STUDY = HOSE | {
    "mode": {"burst": {}, "leak": {"median_life": 1200, "shape": 3}},
    "requirement": HOSE["requirement"] | {"safety_distance": 0.7},
    "search": {"trials": 50, "iterations": 8192, "stages": [2, 2], "levels": [2, 3]},
}

if __name__ == "__main__":
    one, two = (optimize(STUDY, jobs=jobs).to_dict() for jobs in (1, 2))
    pick = one["picks"][one["recommended"]]
    print(f"{pick['plan']}\none core and two: {'the same' if one == two else 'DIFFERENT'}", flush=True)
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        (there,) = sweep(STUDY | {"sweep": {"cost.per_level": [500]}}, scheduler=cluster.scheduler_address)
    print(f"on the cluster: {'the same' if there['score'] == pick else 'DIFFERENT'}")
