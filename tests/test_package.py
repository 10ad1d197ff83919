"""The layout, and the package as it is installed."""

import ast
import graphlib
import json
import os
import shutil
import subprocess
import sys
import zipfile
from collections import defaultdict

import pytest

import ptsopt.studies
from support import ROOT

SUBFOLDERS = {
    "models": ["life", "testing", "inference"],
    "objectives": ["parallel", "effort", "success", "judging", "classic"],
    "optimizer": ["space", "surrogate", "rescoring", "classic"],
    "studies": ["examples", "showing", "reading", "jobs", "web", "cli"],
}
LAYERS = list(SUBFOLDERS)


def sources():
    return [
        path
        for layer in LAYERS
        for path in (ROOT / layer).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    ]


def imports():
    """Each importing module with a module that it imports, as paths from the root."""
    for path in (path for path in sources() if path.suffix == ".py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*parts[: -node.level], *(node.module.split(".") if node.module else ()))
                for name in node.names:
                    named = ROOT.joinpath(*base, name.name)
                    if named.is_dir() or named.with_suffix(".py").exists():
                        yield parts, (*base, name.name)
                    else:
                        yield parts, (*base, "__init__") if ROOT.joinpath(*base).is_dir() else base


def crossings_within_folders():
    """For each folder, which of its files and subfolders imports from which other."""
    found = defaultdict(set)
    for importer, imported in imports():
        for depth, pair in enumerate(zip(importer, imported, strict=False)):
            if pair[0] != pair[1]:
                found["/".join(importer[:depth])].add(pair)
                break
    return found


def test_each_folder_imports_only_from_those_above_it():
    crossings = {tuple(map(LAYERS.index, pair)) for pair in crossings_within_folders()[""]}
    assert (3, 2) in crossings
    assert all(imported < importer for importer, imported in crossings)


@pytest.mark.parametrize("layer", LAYERS)
def test_each_subfolder_imports_only_from_those_above_it(layer):
    order = SUBFOLDERS[layer]
    assert {path.parent.name for path in (ROOT / layer).glob("*/__init__.py")} == set(order)
    crossings = [pair for pair in crossings_within_folders()[layer] if set(pair) <= set(order)]
    assert crossings
    assert [pair for pair in crossings if order.index(pair[1]) > order.index(pair[0])] == []


def test_no_files_or_folders_import_each_other():
    for pairs in crossings_within_folders().values():
        sorter = graphlib.TopologicalSorter()
        for pair in pairs:
            sorter.add(*pair)
        assert len(list(sorter.static_order())) > 1  # a circle raises an error that names it


def test_the_public_api_is_there():
    assert all(callable(getattr(ptsopt.studies, name)) for name in ptsopt.studies.__all__)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy under another name, so that the checkout stays clean."""
    copy = tmp_path_factory.mktemp("any-name")
    for layer in LAYERS:
        shutil.copytree(ROOT / layer, copy / layer, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=copy, check=True, capture_output=True
    )
    return next((copy / "dist").iterdir())


def test_the_wheel_holds_every_source_and_data_file(wheel):
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info" not in name}
    assert held == {f"ptsopt/{path.relative_to(ROOT).as_posix()}" for path in sources()}


def test_the_wheel_runs_beside_a_users_own_modules(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    for layer in LAYERS:
        (tmp_path / f"{layer}.py").write_text(
            "raise SystemExit('the user’s own module was imported')", encoding="utf-8"
        )
    script = "import sys, ptsopt.studies.cli.app as app; assert 'site' in app.__file__, app.__file__; app.main()"
    command = [
        sys.executable,
        "-c",
        script,
        "optimize",
        "--example",
        "gear",
        "--trials",
        "50",
        "--iterations",
        "2048",
        "--json",
    ]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")}, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["picks"]["best"]["within_budget"]
