"""How a calculator declares its keywords, once for its function and its command. The help needs no slow import."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar, dataclass_transform

from ..record import Folder, Record
from .flags import Flags

Share = float | str  # 0.9, 90 or "90%"
Numbers = float | str | Sequence[float | str]  # one, several, or text such as "85,105,125"
Texts = str | Sequence[str]

_Given = ParamSpec("_Given")
_Answer = TypeVar("_Answer", bound=Record)


def keyword(help: str, *aliases: str, metavar: str | None = "NUMBER", default: object = None) -> Any:
    """A field of `Keywords`. Its flag is named after it, and `aliases` are that flag's other names."""
    return field(default=default, metadata={"help": help, "aliases": aliases, "metavar": metavar})


share = partial(keyword, metavar="SHARE")
count = partial(keyword, metavar="COUNT")
switch = partial(keyword, metavar=None, default=False)


@dataclass_transform(kw_only_default=True)
class Declared:
    def __init_subclass__(cls) -> None:
        dataclass(kw_only=True)(cls)


class Keywords(Declared):
    """Those of every calculator."""

    distribution: str | None = keyword(
        "weibull, exponential, lognormal, normal, logistic, loglogistic or smallest_extreme_value (sev).",
        "--dist",
        metavar="NAME",
    )
    shape: float | None = keyword("The Weibull shape, 1/sigma.", "--beta")
    sigma: float | None = keyword("The scatter: of ln(life) for lognormal and loglogistic lives.")
    scale: float | None = keyword(
        "The characteristic life of Weibull or exponential lives. For the others it is sigma, as in Minitab."
    )
    location: float | None = keyword("Of the other distributions: of ln(life) for the log ones.")
    mttf: float | None = keyword("The mean life.", "--mtbf", "--mean")
    specimens: int | None = count("The sample size.", "--sample-size", "-n")
    confidence: Share | None = share("As 0.9, 90 or 90%. Default: 95%.")
    out: Folder | None = keyword("Write the plots, the table and the JSON here.", metavar="FOLDER")


def takes(keywords: Callable[_Given, Keywords]) -> Callable[[Callable[[Flags], _Answer]], Callable[_Given, _Answer]]:
    """Makes a job the public function of these keywords, for a caller, for `help` and for a type checker."""

    def decorate(job: Callable[[Flags], _Answer]) -> Callable[_Given, _Answer]:
        def public(*args: _Given.args, **kwargs: _Given.kwargs) -> _Answer:
            given = keywords(*args, **kwargs)
            return job(Flags(vars(given))).delivered(given.out)

        wraps(job)(public)
        public.__annotations__ = keywords.__init__.__annotations__ | {"return": job.__annotations__["return"]}
        signature = inspect.signature(keywords).replace(return_annotation=job.__annotations__["return"])
        vars(public)["__signature__"] = signature
        return public

    return decorate
