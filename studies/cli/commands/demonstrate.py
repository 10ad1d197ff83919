"""ptsopt demonstrate"""

from typing import Annotated

from typer import Option

from .. import calculator_flags as shared
from ..calculator_flags import number, share
from ..console import JsonFlag

_RUN = "TIME[@FACTOR][xCOUNT]"
_IMPROVEMENT = "Show the chance to pass at this ratio to the goal (an amount for normal, logistic and sev lives)."
_TRUE = "The same, given as the product's true reliability, MTTF, percentile, scale or location."

Reliability = Annotated[str | None, share("Goal: this reliability at --time.", "--reliability")]
Time = Annotated[float | None, number("The required life.", "--time", "--at-time", "--life")]
Point = Annotated[list[str] | None, number("Goal: a percentile.", "--point", metavar="TIME:FRACTION_FAILED")]
Percentile = Annotated[float | None, number("Goal: this life, with --percent or --quantile.", "--percentile")]
Percent = Annotated[str | None, number("The percent failed of the percentile: 10 for B10.", "--percent")]
Quantile = Annotated[str | None, share("The same as a fraction: 0.1 for B10.", "--quantile")]
ConsumerRisk = Annotated[str | None, share("1 - confidence, in its place.", "--consumer-risk")]
Failures = Annotated[
    int | None, number("Failures allowed. Default: 0.", "--failures", "--failures-allowed", metavar="COUNT")
]
TestTime = Annotated[float | None, number("How long each specimen runs on the rig.", "--test-time")]
Lifetimes = Annotated[float | None, number("In its place: the test in required lives.", "--lifetimes")]
Acceleration = Annotated[
    float | None, number("Field time for each unit of rig time.", "--acceleration", "--acceleration-factor")
]
Improvement = Annotated[list[float] | None, number(_IMPROVEMENT, "--improvement")]
TrueValue = Annotated[list[str] | None, number(_TRUE, "--true-value", "--good")]
ProducerRisk = Annotated[
    str | None, share("Stop that product at most so often; finds the failures.", "--producer-risk")
]
Shapes = Annotated[
    list[str] | None, number("Trade specimens for time at 1.5,2,3 or 1.5:3.", "--shapes", metavar="LIST")
]
Sigmas = Annotated[list[str] | None, number("The same for the other distributions.", "--sigmas", metavar="LIST")]
Robust = Annotated[bool, Option("--robust", help="n = -1/ln R, with the confidence that it really gives.")]
Ran = Annotated[list[str] | None, number("A finished test: survivors. Can be repeated.", "--ran", metavar=_RUN)]
Failed = Annotated[list[str] | None, number("A finished test: failures. Can be repeated.", "--failed", metavar=_RUN)]


def command(
    distribution: shared.Distribution = None,
    shape: shared.Shape = None,
    sigma: shared.Sigma = None,
    scale: shared.Scale = None,
    location: shared.Location = None,
    mttf: shared.Mttf = None,
    reliability: Reliability = None,
    time: Time = None,
    point: Point = None,
    percentile: Percentile = None,
    percent: Percent = None,
    quantile: Quantile = None,
    confidence: shared.Confidence = None,
    consumer_risk: ConsumerRisk = None,
    failures: Failures = None,
    specimens: shared.Specimens = None,
    test_time: TestTime = None,
    lifetimes: Lifetimes = None,
    acceleration: Acceleration = None,
    improvement: Improvement = None,
    true_value: TrueValue = None,
    producer_risk: ProducerRisk = None,
    shapes: Shapes = None,
    sigmas: Sigmas = None,
    robust: Robust = False,
    ran: Ran = None,
    failed: Failed = None,
    out: shared.Out = None,
    as_json: JsonFlag = False,
) -> None:
    """Size a test that is passed with few or no failures.

    Give the distribution with its scatter, one goal (--reliability, --point, --percentile, --mttf, --scale or
    --location), and --test-time or --specimens to find the other. With --ran, it says what a finished test has shown.

    \b
    ptsopt demonstrate --distribution weibull --shape 2 --mttf 900 --confidence 0.9 --failures 1 --test-time 1200
    ptsopt demonstrate --reliability 90% --confidence 90%
    """
    arguments = dict(locals())
    from ...jobs.demonstrate.job import demonstrate

    shared.run(demonstrate, arguments)
