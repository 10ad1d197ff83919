"""The two engines on one core: the bootstrap against survreg.fit of R's survival, and the analytic P_ts.

python tests/benchmarks/engine_speed.py
"""

import math
import shutil
import subprocess

import numpy as np
from common import STUDIES, least_cpu, resolved

from ptsopt.models.testing.plan import Level, LifeTest
from ptsopt.models.testing.plan_batch import PlanBatch
from ptsopt.objectives.success.analytic import analytic
from ptsopt.objectives.success.bootstrap import course_of
from ptsopt.objectives.success.score import score_plans
from ptsopt.objectives.success.simulation import Simulation

ITERATIONS, CHUNK, PLANS = 131_072, 4096, 1_000_000
SURVREG = """
library(survival)
x <- cbind(1, rep(log(c(200, 95)), c(15, 25))); location <- %r + %r * x[, 2]; limit <- log(%s)
control <- survreg.control(); lives <- survreg.distributions$extreme
one <- function() {
    y <- location + %r * log(rexp(40))
    survreg.fit(x, cbind(pmin(y, limit), y < limit), NULL, NULL, NULL, control, lives, 0, 1, NULL)
}
cat(min(replicate(3, system.time(for (i in 1:2000) one())[["user.self"]])) / 2000)
"""


def survreg_seconds(product, runout):
    if shutil.which("Rscript") is None:
        return math.nan
    script = SURVREG % (
        float(product.b0),
        float(product.b1[0]),
        "Inf" if math.isinf(runout) else runout,
        float(product.sigma),
    )
    return float(subprocess.run(["Rscript", "-"], input=script, capture_output=True, text=True, check=True).stdout)


def compare(problem, title, runout):
    plan = LifeTest((Level(200, 15, runout), Level(95, 25, runout)))

    def draw_and_fit():
        for chunk in range(ITERATIONS // CHUNK):
            course_of(problem, plan, problem.product, CHUNK, (chunk,)).judge(0)

    whole = least_cpu(lambda: score_plans(problem, [plan], Simulation(ITERATIONS, (0,)))) / ITERATIONS
    fit, theirs = least_cpu(draw_and_fit) / ITERATIONS, survreg_seconds(problem.product.only, runout)
    print(f"40 specimens {title}: survreg.fit {1e6 * theirs:.0f} us")
    print(f"  draw and fit {1e6 * fit:.2f} us, {theirs / fit:.0f} times as fast")
    print(f"  all of score but the what-ifs {1e6 * whole:.2f} us, {theirs / whole:.0f} times as fast")


if __name__ == "__main__":
    if shutil.which("Rscript") is None:
        print("Rscript is not on the PATH, so there are no ratios. Debian's package is r-cran-survival.")
    gear = resolved(STUDIES["gear"]).problem
    compare(gear, "to failure", math.inf)
    compare(gear, "with a run-out", 110_000.0)

    generator = np.random.default_rng(0)
    loads = np.stack([generator.uniform(150, 200, PLANS), generator.uniform(60, 140, PLANS)])
    runouts = gear.product.life(loads, generator.uniform(0.1, 1, loads.shape))
    plans = PlanBatch(loads, generator.integers(4, 40, loads.shape), runouts)
    seconds = least_cpu(lambda: analytic(gear, plans))
    print(f"Analytic P_ts of two-level plans with run-outs: {1e-6 * PLANS / seconds:.1f} million a second")
