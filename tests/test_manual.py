"""The manual: its commands and studies run, its links lead somewhere, and its generated pages are current."""

import json
import re
import runpy
import shutil
import subprocess
import sys
import tomllib

import jsonschema
import numpy as np
import openpyxl
import pytest

from ptsopt.studies import example_titles, load_study, study_text
from ptsopt.studies.reading.study.loading import load
from ptsopt.studies.reading.study.resolving import resolve
from ptsopt.studies.reading.study.writing import with_plan
from support import ROOT

DOCS = ROOT / "docs"
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]}
README, GUIDE = PAGES[ROOT / "README.md"], PAGES[DOCS / "guide.md"]
FENCED = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
# After its language, a block names the example that it belongs in, or the file of which it is a part.
STUDIES = [(name, text) for kind, name, text in FENCED.findall(GUIDE) if kind == "toml"]
FILES = {name: "\n".join(text for each, text in STUDIES if each == name) for name, _ in STUDIES if ".toml" in name}
PIECES = [(name, text) for name, text in STUDIES if name not in FILES]

SIMULATION = "--iterations 1024 --jobs 1"
CHEAPLY = {"optimize": f"--trials 20 {SIMULATION}", "sweep": f"--trials 20 {SIMULATION}"}
CHEAPLY |= {"score": SIMULATION, "verdict": SIMULATION}


def commands(page):
    """In the order of the page, from its blocks and its text. A command's bare name in the text is no call."""
    shell = FENCED.sub(lambda block: re.sub(r"(?m)(?:^|\S+[/\\])(ptsopt [^#\n]+)", r"`\1`", block[3]), page)
    return [line.strip() for line in re.findall(r"`ptsopt (\w+ [^`]+|app)`", shell)]


def fill_run_sheet(path):
    """As the lab would, with gears that are as planned."""
    workbook, random = openpyxl.load_workbook(path), np.random.default_rng(0)
    header, *rows = workbook["Run sheet"].iter_rows(min_row=3)
    for row in rows:
        cells = {title.value: cell for title, cell in zip(header, row, strict=True)}
        life = 1e6 * (cells["Load (MPa)"].value / 60) ** -5 * random.weibull(2.5) / np.log(2) ** (1 / 2.5)
        stop = float(re.sub(r"\D", "", cells["Stop"].value) or "inf")
        cells["Life (cycles)"].value = round(min(life, stop))
        cells["Status"].value = "failed" if life < stop else "run-out"
    workbook.save(path)


def test_every_command_of_the_readme_and_the_guide_runs(ptsopt, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DOCS / "walkthrough", tmp_path / "project"))
    for name, text in FILES.items():
        (tmp_path / "project" / name).write_text(text, encoding="utf-8")
    printed = {}
    for line in dict.fromkeys(commands(README) + commands(GUIDE)):
        job, *arguments = line.split()
        if line == "app":  # it never returns, and has the next test
            continue
        if job == "verdict":
            fill_run_sheet(arguments[1])
        status, text, errors = ptsopt(f"{line} {CHEAPLY.get(job, '')}")
        printed[line] = text + errors
        failed_by_chance = job == "verdict" and "Verdict: NOT PASSED" in text
        assert status == int(failed_by_chance), f"{line}: {errors}"
    assert {line.split()[0] for line in printed} == {"init", "fit", "demonstrate", *CHEAPLY}

    for name in re.findall(r"(?m)^\| `(\w+\.\w+)` \|", GUIDE[: GUIDE.index("pareto.png)")]):
        assert (tmp_path / "project" / "mine-results" / name).is_file()
    assert (tmp_path / "project" / "verdict" / "verdict.pdf").is_file()
    # So short a search finds another plan, but it has the same opening and the same labels.
    (quoted,) = (text for kind, _, text in FENCED.findall(GUIDE) if kind == "text")
    for part in [quoted.split("\n\n")[0], *re.findall(r"(?m)^  [A-Z].*?  ", quoted)]:
        assert part in printed["optimize mine.toml"]
    for figure in ("59.2 %", "236 specimens, or a run of 1,030 h"):
        assert figure in GUIDE
        assert figure in " ".join(printed["score --example htol"].split())


def test_the_page_starts(tmp_path):
    assert "app" in commands(README)
    command = [sys.executable, "-m", "ptsopt.studies", "app", "--no-browser", "--jobs", "1"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            assert server.stdout.readline().startswith("http://127.0.0.1:")
        finally:
            server.terminate()


def merged(study, part):
    return study | {
        key: merged(study.get(key, {}), value) if isinstance(value, dict) else value for key, value in part.items()
    }


@pytest.mark.parametrize(("name", "text"), PIECES, ids=[name for name, _ in PIECES])
def test_each_piece_of_a_study_in_the_guide_is_valid(name, text):
    example = tomllib.loads(study_text(example=name))
    assert load_study(merged(example, tomllib.loads(text)))["requirement"]["confidence"]


@pytest.mark.parametrize("page", [README, GUIDE], ids=["README", "guide"])
def test_the_table_of_jobs_has_every_example(page):
    table = page[page.index("| My job") :].split("\n\n")[0]
    named = set(re.findall(r"`(\w+)`", table))
    assert {name for name in example_titles() if "sweep" not in name} <= named <= set(example_titles())


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.+)$", FENCED.sub("", page))
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def links(path):
    for link in re.findall(r"\]\(([^)\s]+)\)", FENCED.sub("", PAGES[path])):
        if "://" not in link:
            name, _, anchor = link.partition("#")
            yield (path.parent / name).resolve() if name else path, anchor


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(path):
    for target, anchor in links(path):
        assert target.exists()
        assert target.is_relative_to(ROOT)
        assert not anchor or anchor in anchors(PAGES[target])


def test_every_page_is_in_a_table_of_contents():
    listed = {target for index in (ROOT, DOCS / "reference") for target, _ in links(index / "README.md")}
    assert set(PAGES) - listed == {ROOT / "README.md"}


def test_the_generated_pages_are_current():
    for name, text in runpy.run_path(str(DOCS / "reference" / "generate.py"))["pages"]().items():
        assert (DOCS / "reference" / name).read_text(encoding="utf-8") == text, "run python docs/reference/generate.py"


def test_an_editor_finds_the_schema_and_accepts_the_examples_but_no_mistake(ptsopt, tmp_path):
    assert ptsopt("init mine --schema --out", tmp_path)[0] == 0
    first, text = (tmp_path / "mine.toml").read_text(encoding="utf-8").split("\n", 1)
    assert text == study_text(example="gear")
    schema = json.loads((tmp_path / first.removeprefix("#:schema ")).read_text(encoding="utf-8"))
    assert schema == json.loads((DOCS / "reference" / "ptsopt.schema.json").read_text(encoding="utf-8"))
    planned = with_plan(resolve(load(tmp_path / "mine.toml")), {"loads": [200, 90], "specimens": [5, 5]}, "A plan")
    assert planned.startswith(text[:40])
    jsonschema.Draft202012Validator.check_schema(schema)
    editor = jsonschema.Draft202012Validator(schema)
    for name in example_titles():
        editor.validate(tomllib.loads(study_text(example=name)))
    editor.validate(tomllib.loads((DOCS / "walkthrough" / "study.toml").read_text(encoding="utf-8")))
    for mistake in ({"lab": {"rig": 2}}, {"lab": {"hours_per_week": 200}}, {"life": {"shape": "wide"}}):
        assert not editor.is_valid(merged(tomllib.loads(text), mistake))
