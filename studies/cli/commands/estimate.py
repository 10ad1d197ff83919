"""ptsopt estimate"""

from .. import calculator_flags as shared
from ..console import JsonFlag


def command(
    distribution: shared.Distribution = None,
    shape: shared.Shape = None,
    sigma: shared.Sigma = None,
    scale: shared.Scale = None,
    location: shared.Location = None,
    mttf: shared.Mttf = None,
    point: shared.Points = None,
    reliability: shared.Reliability = None,
    shape_known: shared.ShapeKnown = False,
    quantile: shared.Quantile = None,
    percent: shared.Percent = None,
    percentile: shared.Percentile = None,
    time: shared.Time = None,
    precision: shared.Precision = None,
    specimens: shared.Specimens = None,
    bound: shared.Bound = None,
    confidence: shared.Confidence = None,
    runout: shared.Runout = None,
    fraction_failing: shared.FractionFailing = None,
    inspect_every: shared.InspectEvery = None,
    inspect_at: shared.InspectAt = None,
    inspections: shared.Inspections = None,
    spacing: shared.Spacing = None,
    out: shared.Out = None,
    as_json: JsonFlag = False,
) -> None:
    """Size a test that estimates a percentile or a reliability.

    Give the distribution with two planning values (parameters or points), --quantile or --time for what is to be
    estimated, and --precision or --specimens to find the other.

    \b
    ptsopt estimate --distribution weibull --point 40000:0.05 --point 100000:0.15 --quantile 0.05 --runout 100000 --bound lower --precision 20000
    """  # noqa: E501
    arguments = dict(locals())
    from ...jobs.estimate.job import estimate

    shared.run(estimate, arguments)
