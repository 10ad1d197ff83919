"""Simulated results in random layouts, marks, units and extra columns are read as they are, or the reader stops."""

import math
import random

from ptsopt.studies.errors import InputError
from ptsopt.studies.reading.tables.results import read_results

TABLES = 600
MARKS = (
    ("Status", "failed", "run-out"),
    ("Failed", "1", "0"),
    ("censor", "0", "1"),
    ("censor", "1", "0"),  # as Minitab has it
    ("Status", "0", "1"),
    ("Status", "2", "1"),
    ("Ergebnis", "Bruch", "kein Bruch"),
    ("Remark", "", "no crack"),
    ("Outcome", "x", "o"),
    ("Eind", "breuk", "heel"),
    ("Broken;Intact", "x;", ";x"),
    ("Failures;Survivors", "1;0", "0;1"),
    ("", "", ""),
)
LOAD_UNITS = (("Load (N)", 1), ("Force [kN]", 1000), ("Kraft in N", 1))
LIFE_UNITS = (("Hours", 1), ("Time (min)", 1 / 60), ("Lebensdauer [h]", 1), ("Time to failure (s)", 1 / 3600))
EXTRAS = {
    "No.": lambda rng, index, load, life: index + 1,
    "Serial number": lambda rng, index, load, life: rng.randrange(10_000, 99_999),
    "Date": lambda rng, index, load, life: f"2024-05-{rng.randint(10, 28)}",
    "Operator": lambda rng, index, load, life: rng.choice("AB"),
    "Rig": lambda rng, index, load, life: rng.randint(1, 3),
    "Deflection (mm)": lambda rng, index, load, life: load / 40,
    "log life": lambda rng, index, load, life: f"{math.log10(life):.2f}",
    "Room temperature": lambda rng, index, load, life: rng.randint(21, 23),
    "Diameter (mm)": lambda rng, index, load, life: f"{rng.uniform(5.9, 6.1):.2f}",
    "Frequency (Hz)": lambda rng, index, load, life: 30,
}


def simulated(rng):
    """(load, life, failed), with three failures and two run-outs at least. The rig may overshoot its stop."""
    while True:
        stop, overshoot, size = rng.choice([2000, 5000, 10_000]), rng.choice([0, 0.001, 0.02]), rng.randint(3, 6)
        results = []
        for load in (300, 250, 200):
            for _ in range(size):
                life = math.ceil(rng.weibullvariate(1.2 * stop * (load / 200) ** -5, 2))
                results.append((load, min(life, round(stop * (1 + overshoot * rng.random()))), life < stop))
        if 3 <= sum(failed for *_, failed in results) <= len(results) - 2:
            return results


def in_rows(rng, results, load_title, life_title, cells):
    header, *marks = rng.choice(MARKS)
    extras = rng.sample(sorted(EXTRAS), rng.randint(0, 3))
    lines = [[load_title, life_title, header, *extras]]
    for index, (load, life, failed) in enumerate(results):
        more = [str(EXTRAS[name](rng, index, load, life)) for name in extras]
        lines.append([*cells(load, life), marks[not failed], *more])
    order = rng.sample(range(len(lines[0])), len(lines[0]))
    return [[line[at] for at in order] for line in lines]


def in_two_lists(rng, results, load_title, life_title, cells):
    unit = {"Time (min)": "min", "Time to failure (s)": "s"}.get(life_title, "h")
    rows = [(*cells(load, life), failed) for load, life, failed in results]
    header = [load_title, f"Failure time ({unit})", f"Suspension time ({unit})"]
    return [header, *([load, life, ""] if failed else [load, "", life] for load, life, failed in rows)]


def in_columns(rng, results, load_title, life_title, cells):
    lives = {}
    for load, life, failed in results:
        lives.setdefault(f"{load} N", []).append(("" if failed else ">") + cells(load, life)[1])
    return [[life_title], list(lives), *map(list, zip(*lives.values(), strict=True))]


def turned(rng, results, load_title, life_title, cells):
    return list(map(list, zip(*in_rows(rng, results, load_title, life_title, cells), strict=True)))


def spelled(rng, results):
    (load_title, load_size), (life_title, life_size) = rng.choice(LOAD_UNITS), rng.choice(LIFE_UNITS)

    def cells(load, life):
        return f"{load / load_size:g}", str(round(life / life_size))

    layout = rng.choice([in_rows] * 5 + [in_two_lists, in_columns, turned])
    lines = layout(rng, results, load_title, life_title, cells)
    if layout is turned and ";" in "".join(line[0] for line in lines):
        return spelled(rng, results)
    text = "\n".join(map(";".join, lines))
    return text.replace(";", rng.choice(";,\t"))


def test_never_a_third_outcome(written):
    rng, read = random.Random(0), 0
    for _ in range(TABLES):
        results = simulated(rng)
        text = spelled(rng, results)
        try:
            data = read_results(written(text), load_unit="N", life_unit="h").data
        except InputError:
            continue
        rows = zip(data.loads.round(6), data.lower.round(6), data.upper.round(6), data.counts, strict=True)
        found = sorted(tuple(row) for *row, count in rows for _ in range(count))
        assert found == sorted((load, life, life if failed else math.inf) for load, life, failed in results), text
        read += 1
    assert read > TABLES / 2  # 6 of the 13 ways of marking leave a doubt, and no other choice does
