"""The keywords of `estimate`, with the flags and the help of its command. `allocate` has them all too."""

from ..calculator.keywords import Keywords, Numbers, Share, Texts, count, keyword, share, switch


class EstimateKeywords(Keywords):
    """Size a test that estimates a percentile or a reliability.

    Give the distribution with two planning values (parameters or points), --quantile or --time for what is to be
    estimated, and --precision or --specimens to find the other.

    \b
    ptsopt estimate --distribution weibull --point 40000:0.05 --point 100000:0.15 --quantile 0.05 --runout 100000 --bound lower --precision 20000
    """  # noqa: E501

    point: Texts | None = keyword(
        "By this time this fraction has failed: a planning value. Can be repeated.", metavar="TIME:FRACTION_FAILED"
    )
    reliability: Share | None = share("With --time: a planning value.")
    shape_known: bool = switch("Trust the scatter; do not estimate it.", "--sigma-known")
    quantile: Share | None = share("Estimate the life by which this fraction fails: 0.1 for B10.")
    percent: Share | None = keyword("The same in percent: 10 for B10.")
    percentile: Share | None = keyword("Another name for --percent.")
    time: float | None = keyword("Estimate the reliability at this time.", "--reliability-at")
    precision: float | str | None = keyword(
        "The distance from the estimate to the bound, or for a percentile a share of it such as 20%."
    )
    bound: str | None = keyword(
        "lower or upper (one-sided), two-sided (the default), two-sided-lower or two-sided-upper.", metavar="SIDE"
    )
    runout: Numbers | None = keyword("Stop at this time.", "--censor-time", "--test-time")
    fraction_failing: Numbers | None = share("Stop once this share has failed.")
    inspect_every: float | None = keyword("Failures are seen only at inspections this far apart.")
    inspect_at: Numbers | None = keyword("Or at these times.", metavar="T1,T2,...")
    inspections: int | None = count("Or at so many, up to the stop.")
    spacing: str | None = keyword("Of --inspections: time (the default) or probability.", metavar="BY")
