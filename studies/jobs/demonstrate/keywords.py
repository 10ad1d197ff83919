"""The keywords of `demonstrate`, with the flags and the help of its command."""

from ..calculator.keywords import Keywords, Numbers, Share, Texts, count, keyword, share, switch


class DemonstrateKeywords(Keywords):
    """Size a test that is passed with few or no failures.

    Give the distribution with its scatter, one goal (--reliability, --point, --percentile, --mttf, --scale or
    --location), and --test-time or --specimens to find the other. With --ran, it says what a finished test has shown.

    \b
    ptsopt demonstrate --distribution weibull --shape 2 --mttf 900 --confidence 0.9 --failures 1 --test-time 1200
    ptsopt demonstrate --reliability 90% --confidence 90%
    """

    mttf: float | None = keyword("The mean life.", "--mean")
    mtbf: float | None = keyword("Goal: the mean life, answered as an MTBF.")
    consumer_risk: Share | None = share("1 - confidence, in its place.")
    reliability: Share | None = share("Goal: this reliability at --time.")
    time: float | None = keyword("The required life.", "--at-time", "--life")
    point: Texts | None = keyword("Goal: a percentile.", metavar="TIME:FRACTION_FAILED")
    percentile: float | None = keyword("Goal: this life, with --percent or --quantile.")
    percent: Share | None = keyword("The percent failed of the percentile: 10 for B10.")
    quantile: Share | None = share("The same as a fraction: 0.1 for B10.")
    failures: int | None = count("Failures allowed. Default: 0.", "--failures-allowed")
    test_time: float | None = keyword("How long each specimen runs on the rig.")
    lifetimes: float | None = keyword("In its place: the test in required lives.")
    acceleration: float | None = keyword("Field time for each unit of rig time.", "--acceleration-factor")
    improvement: Numbers | None = keyword(
        "Show the chance to pass at this ratio to the goal (an amount for normal, logistic and sev lives)."
    )
    true_value: Numbers | None = keyword(
        "The same, given as the product's true reliability, MTTF, percentile, scale or location.", "--good"
    )
    producer_risk: Share | None = share("Stop that product at most so often; finds the failures.")
    shapes: Numbers | None = keyword("Trade specimens for time at 1.5,2,3 or 1.5:3.", metavar="LIST")
    sigmas: Numbers | None = keyword("The same for the other distributions.", metavar="LIST")
    robust: bool = switch("n = -1/ln R, with the confidence that it really gives.")
    ran: Texts | None = keyword("A finished test: survivors. Can be repeated.", metavar="TIME[@FACTOR][xCOUNT]")
    failed: Texts | None = keyword("A finished test: failures. Can be repeated.", metavar="TIME[@FACTOR][xCOUNT]")
