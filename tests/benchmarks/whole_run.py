"""The whole `optimize` of gear, files included, against 8,000 trials of plain NSGA-II on the surrogate alone.

Both run as processes of their own, imports included. The peak memory is known on Linux and macOS only.

python tests/benchmarks/whole_run.py
"""

import subprocess
import sys
import tempfile

from common import STUDIES, fastest, resolved

TRIALS = 8000


def plain_nsga():
    """What one would write first: two loads, two counts and a run-out, one trial at a time."""
    import optuna

    from ptsopt.models.plan import Level, LifeTest
    from ptsopt.models.plan_batch import PlanBatch
    from ptsopt.objectives.analytic import analytic
    from ptsopt.objectives.rough_cost import rough_cost

    problem = resolved(STUDIES["gear"]).problem

    def objective(trial):
        runout = trial.suggest_float("runout", 1e4, 1e7, log=True)
        levels = [
            Level(
                trial.suggest_int(f"{name}_load", 45, 200, step=5),
                trial.suggest_int(f"{name}_specimens", 4, 66),
                runout,
            )
            for name in ("one", "other")
        ]
        plans = PlanBatch.of([LifeTest(tuple(levels))])
        cost = rough_cost(problem, plans)
        trial.set_constraint("specimens", float(plans.specimens.sum() - 70))
        return analytic(problem, plans).p_ts[0], cost.cost[0], cost.hours[0]

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(
        directions=["maximize", "minimize", "minimize"], sampler=optuna.samplers.NSGAIISampler(seed=1)
    )
    study.optimize(objective, n_trials=TRIALS)


def run(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def peak_megabytes():
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


if __name__ == "__main__":
    if sys.argv[1:] == ["--plain"]:
        plain_nsga()
        sys.exit()
    with tempfile.TemporaryDirectory() as out:
        command = ("-m", "ptsopt.studies", "optimize", "--example", "gear", "--out", out)
        ours, memory = fastest(lambda: run(*command)), peak_megabytes()
        one_core = fastest(lambda: run(*command, "--jobs", "1"))
    theirs = fastest(lambda: run(__file__, "--plain"))
    print(f"plain NSGA-II, {TRIALS:,} trials: {theirs:.1f} s")
    print(f"optimize on all cores: {ours:.1f} s, {ours / theirs:.2f} of that, in {memory:.0f} MB")
    print(f"optimize on one core: {one_core:.1f} s, {one_core / theirs:.2f} of that")
