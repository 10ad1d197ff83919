"""The whole `optimize` of gear, files included, against 8,000 trials of plain NSGA-II on the surrogate alone.

Both run as processes of their own, imports included. The memory is that of all processes together, sampled with psutil,
which comes with the test extra.

python tests/benchmarks/whole_run.py
"""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil
from common import STUDIES, fastest, resolved

TRIALS = 8000


def plain_nsga():
    """What one would write first: two loads, two counts and a run-out, with the simplest cost."""
    import optuna

    from ptsopt.models.testing.plan import Level, LifeTest
    from ptsopt.models.testing.plan_batch import PlanBatch
    from ptsopt.objectives.success.analytic import analytic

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
        life_run = (plans.specimens * problem.product.life(plans.loads, 0.5).clip(max=runout)).sum()
        return analytic(problem, plans).p_ts[0], 600 * plans.specimens.sum() + 15 * life_run / 3600, life_run / 3600 / 4

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(
        directions=["maximize", "minimize", "minimize"], sampler=optuna.samplers.NSGAIISampler(seed=1)
    )
    study.optimize(objective, n_trials=TRIALS)


def run(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def peak_megabytes(*arguments):
    process, peak = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
        time.sleep(0.01)
    return peak / 1e6


if __name__ == "__main__":
    if sys.argv[1:] == ["--plain"]:
        plain_nsga()
        sys.exit()
    with tempfile.TemporaryDirectory() as out:
        command = ("-m", "ptsopt.studies", "optimize", "--example", "gear", "--out", out)
        ours, memory = fastest(lambda: run(*command)), peak_megabytes(*command)
        one_core = fastest(lambda: run(*command, "--jobs", "1"))
    theirs = fastest(lambda: run(__file__, "--plain"), repeats=2)
    print(f"plain NSGA-II, {TRIALS:,} trials: {theirs:.1f} s")
    print(f"optimize on all cores: {ours:.1f} s, {ours / theirs:.2f} of that, in {memory:.0f} MB")
    print(f"optimize on one core: {one_core:.1f} s, {one_core / theirs:.2f} of that")
