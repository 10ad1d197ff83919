"""What many tests share."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def shared_file(name):
    """A file of the public data beside the checkout. It belongs to others, so the project holds no copy."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent: it belongs to others and is not part of the project")
    return path


def run_ptsopt(*arguments, cwd=None, env=None):
    """The command line in a process of its own, as a user runs it."""
    command = [sys.executable, "-m", "ptsopt.studies", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=env, check=False)
