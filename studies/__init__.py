"""The public API of ptsopt: a function for each command. Each returns a record with `to_dict()` and `summary()`.

They are imported on first use, so that the command line starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    from .jobs.allocate.job import allocate
    from .jobs.check.job import check
    from .jobs.check.sources import example_titles, study_text, table_schema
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
    from .reading.study.schema import study_schema

__all__ = [
    "InputError",
    "allocate",
    "check",
    "curves",
    "demonstrate",
    "estimate",
    "example_titles",
    "fit",
    "init",
    "load_study",
    "optimize",
    "report",
    "score",
    "study_schema",
    "study_text",
    "sweep",
    "table_schema",
    "verdict",
]
_HOMES = {  # of those that are no job
    "load_study": "reading.study.loading",
    "study_schema": "reading.study.schema",
    **dict.fromkeys(("example_titles", "study_text", "table_schema"), "jobs.check.sources"),
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = _HOMES.get(name, f"jobs.{name}.job")
    return getattr(importlib.import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return list(__all__)
