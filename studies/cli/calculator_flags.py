"""The flags that several calculators share, and the one way in which their commands run."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from .console import show, tell


def number(text: str, *names: str, metavar: str = "NUMBER") -> Any:
    return Option(*names, help=text, metavar=metavar, show_default=False)


def share(text: str, *names: str) -> Any:
    return number(text, *names, metavar="SHARE")


def run(job: Callable[..., Any], arguments: dict[str, Any]) -> None:
    as_json, out = arguments.pop("as_json"), arguments.pop("out")
    record = job(**arguments)
    written = record.save(out) if out else []
    show(record, as_json)
    if written:
        tell(f"Wrote {', '.join(path.name for path in written)} to {out}")


_DISTRIBUTIONS = "weibull, exponential, lognormal, normal, logistic, loglogistic or smallest_extreme_value (sev)."
_POINT = "By this time this fraction has failed: a planning value. Can be repeated."
_SCALE = "The characteristic life of Weibull or exponential lives. For the others it is sigma, as in Minitab."
_BOUND = "lower or upper (one-sided), two-sided (the default), two-sided-lower or two-sided-upper."
_PRECISION = "The distance from the estimate to the bound, or for a percentile a share of it such as 20%."

Distribution = Annotated[str | None, number(_DISTRIBUTIONS, "--distribution", "--dist", metavar="NAME")]
Shape = Annotated[float | None, number("The Weibull shape, 1/sigma.", "--shape", "--beta")]
Sigma = Annotated[float | None, number("The scatter: of ln(life) for lognormal and loglogistic lives.", "--sigma")]
Scale = Annotated[float | None, number(_SCALE, "--scale")]
Location = Annotated[float | None, number("Of the other distributions: of ln(life) for the log ones.", "--location")]
Mttf = Annotated[float | None, number("The mean life.", "--mttf", "--mtbf", "--mean")]
Points = Annotated[list[str] | None, number(_POINT, "--point", metavar="TIME:FRACTION_FAILED")]
Reliability = Annotated[str | None, share("With --time: a planning value.", "--reliability")]
ShapeKnown = Annotated[bool, Option("--shape-known", "--sigma-known", help="Trust the scatter; do not estimate it.")]

Quantile = Annotated[str | None, share("Estimate the life by which this fraction fails: 0.1 for B10.", "--quantile")]
Percent = Annotated[str | None, number("The same in percent: 10 for B10.", "--percent")]
Percentile = Annotated[str | None, number("Another name for --percent.", "--percentile")]
Time = Annotated[float | None, number("Estimate the reliability at this time.", "--time", "--reliability-at")]
Precision = Annotated[str | None, number(_PRECISION, "--precision")]
Specimens = Annotated[int | None, number("The sample size.", "--specimens", "--sample-size", "-n", metavar="COUNT")]
Bound = Annotated[str | None, number(_BOUND, "--bound", metavar="SIDE")]
Confidence = Annotated[str | None, share("As 0.9, 90 or 90%. Default: 95%.", "--confidence")]

Runout = Annotated[list[str] | None, number("Stop at this time.", "--runout", "--censor-time", "--test-time")]
FractionFailing = Annotated[list[str] | None, share("Stop once this share has failed.", "--fraction-failing")]
InspectEvery = Annotated[
    float | None, number("Failures are seen only at inspections this far apart.", "--inspect-every")
]
InspectAt = Annotated[list[str] | None, number("Or at these times.", "--inspect-at", metavar="T1,T2,...")]
Inspections = Annotated[int | None, number("Or at so many, up to the stop.", "--inspections", metavar="COUNT")]
Spacing = Annotated[
    str | None, number("Of --inspections: time (the default) or probability.", "--spacing", metavar="BY")
]

Out = Annotated[Path | None, number("Write the plots, the table and the JSON here.", "--out", metavar="FOLDER")]
