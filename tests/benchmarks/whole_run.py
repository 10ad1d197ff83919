"""Whole runs of `optimize`, imports and files included, beside those of the first release.

python tests/benchmarks/whole_run.py [REPEATS]

The release comes from this repository's history. The runs take turns, and each one's fastest counts. The memory is that
of all processes together, sampled with psutil, which comes with the test extra.
"""

import contextlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil
import tomlkit

RELEASE, CHECKOUT = "ae37cc7", Path(__file__).resolve().parents[2]
SAFE = {"requirement": {"rule": "calibrated_likelihood"}}
INSPECTED = {"lab": {"inspect_every": 48}}
RUNS = {  # whether it is the release's, the example, and what is changed in it
    "release: gear": (True, "gear", {}),
    "gear": (False, "gear", {}),
    "gear, safe rule": (False, "gear", SAFE),
    "release: inverter": (True, "inverter", {}),
    "release: inverter, inspected": (True, "inverter", INSPECTED),
    "inverter": (False, "inverter", {}),
    "inverter, inspected": (False, "inverter", INSPECTED),
    "two stresses, safe rule": (False, "damp_heat", SAFE),
    "two modes, safe rule": (False, "gear_modes", SAFE),
}
RATIOS = (  # with the target
    ("gear", "release: gear", 0.75),
    ("gear, safe rule", "release: gear", 1.5),
    ("inverter, inspected", "inverter", 1.5),
    ("release: inverter, inspected", "release: inverter", None),
    ("two stresses, safe rule", "gear, safe rule", 3),
    ("two modes, safe rule", "gear, safe rule", 4),
)


class Effort(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def unpack_release(folder):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "ptsopt", filter="data")
    return folder / "ptsopt"


def optimized(checkout, example, changes, folder):
    study = tomlkit.parse((checkout / "studies" / "examples" / f"{example}.toml").read_text(encoding="utf-8"))
    for table, values in changes.items():
        study[table].update(values)
    (folder / "study.toml").write_text(tomlkit.dumps(study), encoding="utf-8")
    command = [sys.executable, "-m", "ptsopt.studies", "optimize", "study.toml", "--out", "out"]
    environment, start = os.environ | {"PYTHONPATH": str(checkout.parent)}, time.perf_counter()
    process = psutil.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    cpu, peak = {}, 0
    while True:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            cpu |= {one.pid: sum(one.cpu_times()[:2]) for one in family}
            peak = max(peak, sum(one.memory_info().rss for one in family))
        with contextlib.suppress(psutil.TimeoutExpired):
            if status := process.wait(0.1):
                sys.exit(f"optimize of {example} in {checkout} ended with status {status}")
            return Effort(time.perf_counter() - start, sum(cpu.values()), peak / 1e6)


def measured(names, repeats):
    efforts = {name: [] for name in names}
    with tempfile.TemporaryDirectory() as temporary:
        release = unpack_release(Path(temporary) / "release")
        subprocess.run([sys.executable, "-m", "compileall", "-q", str(release)], check=True)
        for name in list(names) * repeats:
            released, example, changes = RUNS[name]
            folder = Path(tempfile.mkdtemp(dir=temporary))
            efforts[name].append(effort := optimized(release if released else CHECKOUT, example, changes, folder))
            print(f"{name:30}{effort[0]:6.1f} s, {effort[1]:6.1f} s of CPU, {effort[2]:4.0f} MB", flush=True)
    return {name: min(own) for name, own in efforts.items()}


def report(efforts):
    for name, other, target in RATIOS:
        if name in efforts and other in efforts:
            wall, cpu, _ = (mine / theirs for mine, theirs in zip(efforts[name], efforts[other], strict=True))
            print(f"{name} / {other}: {wall:.2f}, in CPU time {cpu:.2f}" + (f"; target {target}" if target else ""))


if __name__ == "__main__":
    report(measured(RUNS, int(sys.argv[1]) if sys.argv[1:] else 2))
