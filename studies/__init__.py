"""The public API of ptsopt: a function for each command. Each returns a record with `to_dict()` and `summary()`.

They are imported on first use, so that the command line starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from .jobs.allocate.job import allocate
    from .jobs.curves.job import curves
    from .jobs.demonstrate.job import demonstrate
    from .jobs.estimate.job import estimate
    from .jobs.fit.job import fit
    from .jobs.init.job import init
    from .jobs.optimize.job import optimize
    from .jobs.report.job import report
    from .jobs.score.job import score
    from .jobs.sweep.job import sweep
    from .jobs.verdict.job import verdict
    from .reading.study.loading import load_study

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


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = "reading.study.loading" if name == "load_study" else f"jobs.{name}.job"
    return getattr(importlib.import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return list(__all__)
