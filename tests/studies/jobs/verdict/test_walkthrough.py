"""The walkthrough's commands run as its page prints them, and say what it quotes."""

import re
import shutil

from support import ROOT

DOCS = ROOT / "docs"


def test_the_walkthrough_runs_as_printed(ptsopt, tmp_path, monkeypatch):
    page = (DOCS / "walkthrough.md").read_text(encoding="utf-8")
    folder = shutil.copytree(DOCS / "walkthrough", tmp_path / "walkthrough")
    monkeypatch.chdir(folder)
    commands, printed = [], ""
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if kind == "sh":
            commands.append(block.split()[1])
            status, printed, errors = ptsopt(block.removeprefix("ptsopt "))
            assert status == 0, errors
        elif kind == "toml":
            assert block in (folder / "study.toml").read_text(encoding="utf-8")
        else:
            for part in block.split("...\n"):
                assert part in printed
    assert commands == ["fit", "optimize", "score", "verdict"]
    for name in ("report.html", "report.pdf", "plans.xlsx", "recommended.toml"):
        assert (folder / "plan" / name).is_file()
    for name in ("verdict.png", "verdict.pdf"):
        assert (folder / "verdict" / name).is_file()
