"""A law is one table entry. A line in the root of the load must do what the linear law does on the roots."""

import json
import subprocess
import sys

import numpy as np
import pytest

PROGRAM = """
import json, numpy
from ptsopt.models.life.laws import LAWS, Law
LAWS["root"] = Law("root", "square root", numpy.sqrt, numpy.square, lowest=0.0, slope_sign=-1.0)

from ptsopt.studies import fit, optimize, score, verdict

def study(law, slope, x):
    return {
        "life": {"law": law, "distribution": "weibull", "reference_load": x(25), "median_life": 1e5, "slope": slope,
                 "shape": 2.5},
        "requirement": {"reliability": 0.9, "confidence": 0.9, "spectrum": [[x(16), 4e4], [x(36), 2e3]]},
        "lab": {"load_range": [x(25), x(100)], "max_specimens": 30},
        "search": {"trials": 50, "iterations": 2048, "levels": 2},
        "plan": {"loads": [x(100), x(25)], "specimens": [6, 9]},
    }

found = {}
for law, slope, x in (("root", 0.8, float), ("linear", -0.8, lambda load: load**0.5)):
    jobs = {
        "fit": fit(f"{law}.csv", law=law, out=law),
        "score": score(study(law, slope, x), jobs=1, out=law),
        "verdict": verdict(study(law, slope, x), f"{law}.csv", jobs=1, out=law),
        "optimize": optimize(study(law, slope, x), jobs=1, out=law if law == "root" else None),
    }
    assert all(record.summary() for record in jobs.values())
    found[law] = {name: record.to_dict() for name, record in jobs.items()}
print(json.dumps(found))
"""


def test_a_made_up_law_runs_every_job(tmp_path):
    loads = np.repeat([100, 25], [6, 9])
    lives = 1e5 * np.exp(-0.8 * (np.sqrt(loads) - 5)) * np.random.default_rng(1).weibull(2.5, 15)
    for law, column in (("root", loads), ("linear", np.sqrt(loads))):
        np.savetxt(tmp_path / f"{law}.csv", np.c_[column, lives], "%.0f", ",", header="load,life", comments="")
    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    root, linear = json.loads(done.stdout).values()

    assert root["fit"]["life"]["slope"] == pytest.approx(-linear["fit"]["life"]["slope"], rel=1e-6)
    assert root["score"]["p_ts"] == pytest.approx(linear["score"]["p_ts"], abs=1e-3)
    assert root["verdict"]["life_ratio"] == pytest.approx(linear["verdict"]["life_ratio"], rel=1e-6)
    ours, theirs = (each["optimize"]["picks"]["best"] for each in (root, linear))
    assert ours["p_ts"]["bootstrap"] == pytest.approx(theirs["p_ts"]["bootstrap"], abs=6 * theirs["standard_error"])
    assert "square root" in (tmp_path / "root" / "report.html").read_text(encoding="utf-8").lower()
