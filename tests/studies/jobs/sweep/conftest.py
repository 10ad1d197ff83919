import subprocess
import sys
import time

import pytest

GEARS = """name = "Gears"

[life]
law = "woehler"
distribution = "weibull"
reference_load = 60
median_life = 1e6
slope = 5
shape = 2.5

[requirement]
reliability = 0.9
confidence = 0.9
spectrum = [[120, 1.1e3], [90, 9e3], [60, 9e4], [40, 8e5]]

[cost]
currency = "EUR"
per_specimen = 600

[search]
iterations = 500
seed = 1

[plan]
loads = [200, 95]
specimens = [8, 12]
"""


@pytest.fixture
def study_file(tmp_path):
    """Writes the gears with these lines of [sweep], and with each `old, new` pair of texts replaced."""

    def write(sweep, *changes):
        text = GEARS
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / "study.toml"
        path.write_text(f"{text}\n[sweep]\n{sweep}\n", encoding="utf-8")
        return path

    return write


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes most of a small sweep's time."""
    monkeypatch.setattr("ptsopt.studies.jobs.sweep.record.Sweep._figures", lambda self: iter(()))


@pytest.fixture
def start():
    """Starts Python with these arguments, and ends it after the test."""
    started = []

    def launch(*arguments, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], **quiet | options))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.02)

    return wait
