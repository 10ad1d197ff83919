"""How `ptsopt sweep` scales with cores and scenarios. Run it on an idle computer: python sweep_scaling.py

It times the whole command on the spectra_sweep example, figures included. Memory is the largest sum over the command
and its workers, and needs psutil, which the dask extra installs.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from ptsopt.studies.reading.study.loading import example_text


def run(folder, scenarios, jobs, iterations):
    """Seconds, megabytes and the table."""
    study, out = folder / "study.toml", folder / f"{scenarios}-{jobs}"
    study.write_text(example_text("spectra_sweep").replace("samples = 512", f"samples = {scenarios}"), encoding="utf-8")
    flags = ["--out", out, "--jobs", jobs, "--iterations", iterations]
    command = [sys.executable, "-m", "ptsopt.studies", "sweep", study, *flags]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(part.memory_info().rss for part in [process, *process.children(recursive=True)]))
        time.sleep(0.1)
    seconds, table = time.perf_counter() - start, (out / "sweep.csv").read_bytes()
    assert table.count(b",scored,") == scenarios
    print(f"{scenarios:>6,} scenarios, --jobs {jobs}: {seconds:6.1f} s, {peak / 1e6:4.0f} MB", flush=True)
    return seconds, peak / 1e6, table


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=2000, help="of the large sweep; the small one has a tenth")
    parser.add_argument("--iterations", type=int, default=10_000)
    options = parser.parse_args()
    few, many = options.scenarios // 10, options.scenarios
    with tempfile.TemporaryDirectory() as folder:
        small, large, alone = (
            run(Path(folder), scenarios, jobs, options.iterations)
            for scenarios, jobs in ((few, 2), (many, 2), (many, 1))
        )
    assert large[2] == alone[2], "the results depend on the number of cores"
    print(f"Two cores against one: {alone[0] / large[0]:.2f} times as fast (wanted: at least 1.7)")
    print(f"Ten times the scenarios: {large[0] / small[0]:.2f} times the time (wanted: at most 10)")
    print(f"Ten times the scenarios: {large[1] / small[1]:.2f} times the memory (wanted: about 1)")


if __name__ == "__main__":
    main()
