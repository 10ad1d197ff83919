"""A lab that runs tests of a gear with plain NumPy, none of the product's code, and writes their results to files."""

import functools
import math

import numpy as np
import pytest
import tomlkit

from ptsopt.studies.jobs.verdict.job import judge_file, referee_of
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve


class Lab:
    """A row of results is (load, life, failed). The gear's B10 life at 60 MPa is `b10`."""

    median, slope, shape = 1e6, 5, 2.5
    b10 = median * (math.log(0.9) / math.log(0.5)) ** (1 / shape)

    def __init__(self, folder):
        self.folder, self.random = folder, np.random.default_rng(2024)
        self.factor = 1.0  # on every life

    def study(self, plan=None, s=0.4, rule="bootstrap", iterations=2000, **tables):
        """The planning product has the safety distance s, so `factor = 1 - s` gives the one with none."""
        study = {
            "life": {"law": "woehler", "distribution": "weibull", "load_unit": "MPa", "life_unit": "cycles"},
            "requirement": {
                "reliability": 0.9,
                "confidence": 0.9,
                "life": self.b10 * (1 - s),
                "load": 60,
                "rule": rule,
            },
            "lab": {"slots": 4},
            "search": {"iterations": iterations},
        }
        study["life"] |= {"reference_load": 60, "median_life": self.median, "slope": self.slope, "shape": self.shape}
        for name, keys in tables.items():
            merged = study.get(name, {}) | keys
            study[name] = {key: value for key, value in merged.items() if value is not None}
        return study | ({"plan": plan} if plan else {})

    def lives(self, load, count):
        median = self.factor * self.median * (np.asarray(load) / 60) ** -self.slope
        return median * (self.random.exponential(size=count) / math.log(2)) ** (1 / self.shape)

    def level(self, load, count, runout=math.inf, failures=None, group=None, every=None):
        """`load` and `runout` may have an entry for each specimen. With `every`, inspections find the failures."""
        lives = self.lives(load, count)
        found = np.ceil(lives / every) * every if every else lives
        stops = np.full(count, math.inf)
        if failures:
            stops[:] = np.sort(found)[failures - 1]
        for start in range(0, count if group else 0, group or 1):
            stops[start : start + group] = found[start : start + group].min()
        stops = np.minimum(stops, runout)
        columns = np.broadcast_to(load, count), np.minimum(found, stops), lives <= stops
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def file(self, rows, header="load,cycles,status", digits=10):
        """A row may have further cells, and None in place of `failed` if it is still running."""
        marks = {True: "F", False: "S", None: "running"}
        lines = [
            ",".join([f"{load:.10g}", f"{life:.{digits}g}", marks[failed], *map(str, more)])
            for load, life, failed, *more in rows
        ]
        return self.text("\n".join([header, *lines]))

    @staticmethod
    def so_far(rows, life):
        """The finished rows, as they stood when their specimens had run for that life."""
        return [(load, min(end, life), failed if end <= life else None) for load, end, failed in rows]

    def text(self, content, name="results.csv"):
        (self.folder / name).write_text(content + "\n", encoding="utf-8")
        return self.folder / name

    def study_file(self, study):
        return self.text(tomlkit.dumps(study), "study.toml")

    @staticmethod
    def judge(study):
        """The verdict job for many files of one study, which simulates each critical value once."""
        resolved = resolve(load(study))
        return functools.partial(judge_file, resolved, referee_of(resolved))


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)
