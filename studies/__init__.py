"""The public API of ptsopt: a function for each command. Each returns a record with `to_dict()` and `summary()`.

They are imported on first use, so that the command line starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from .calculators.allocate import allocate
    from .calculators.curves import curves
    from .calculators.demonstrate import demonstrate
    from .calculators.estimate import estimate
    from .fitting.job import fit
    from .reporting.redrawing import report
    from .runs.optimizing import optimize
    from .runs.scoring import score
    from .runs.starting import init
    from .studyfile.loading import load_study
    from .sweeps.sweeping import sweep
    from .verdicts.job import verdict

__all__ = [
    "InputError",
    "allocate",
    "curves",
    "demonstrate",
    "estimate",
    "fit",
    "init",
    "load_study",
    "optimize",
    "report",
    "score",
    "sweep",
    "verdict",
]

_HOMES = {
    "allocate": "calculators.allocate",
    "curves": "calculators.curves",
    "demonstrate": "calculators.demonstrate",
    "estimate": "calculators.estimate",
    "fit": "fitting.job",
    "init": "runs.starting",
    "load_study": "studyfile.loading",
    "optimize": "runs.optimizing",
    "report": "reporting.redrawing",
    "score": "runs.scoring",
    "sweep": "sweeps.sweeping",
    "verdict": "verdicts.job",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
