"""ptsopt allocate"""

from typing import Annotated

from typer import Option

from .. import calculator_flags as shared
from ..calculator_flags import number, share
from ..console import JsonFlag

_LAWS = "arrhenius, inverse_temperature, power (woehler) or linear."
_SLOPE = "Arrhenius: the activation energy in eV. Power: k in life ~ load^-k. Otherwise b1."
_POINT = "By this time this fraction has failed at this load. Can be repeated."

Law = Annotated[str | None, number(_LAWS, "--law", "--relationship", metavar="NAME")]
LoadUnit = Annotated[
    str | None, number("C, K or F for a temperature law; else a label.", "--load-unit", metavar="UNIT")
]
Intercept = Annotated[float | None, number("b0 in location = b0 + b1 * x(load).", "--intercept")]
Slope = Annotated[float | None, number(_SLOPE, "--slope")]
Energy = Annotated[float | None, number("Another name for --slope under Arrhenius.", "--activation-energy")]
Points = Annotated[list[str] | None, number(_POINT, "--point", metavar="TIME:FRACTION_FAILED[@LOAD]")]
UseLoad = Annotated[float | None, number("The load in the field.", "--use-load", "--design-load", "--design-stress")]
Loads = Annotated[list[str] | None, number("The test loads.", "--loads", "--load", "--stresses", metavar="L1,L2,...")]
Allocation = Annotated[list[str] | None, number("Your own specimens or shares.", "--allocation", metavar="N1,N2,...")]
MinShare = Annotated[str | None, share("The least share of the specimens at each of --loads.", "--min-share")]
MaxLoad = Annotated[float | None, number("In place of --loads: search up to this load.", "--max-load", "--max-stress")]
MinLoad = Annotated[float | None, number("Search from this load. Default: the use load.", "--min-load")]
Compromise = Annotated[bool, Option("--compromise", help="Add a third level halfway, which can check the law.")]
Levels = Annotated[int | None, number("2, or 3 for --compromise.", "--levels", metavar="COUNT")]
MiddleShare = Annotated[str | None, share("Of the third level. Default: 20%.", "--middle-share", "--middle-fraction")]


def command(
    law: Law = None,
    load_unit: LoadUnit = None,
    distribution: shared.Distribution = None,
    shape: shared.Shape = None,
    sigma: shared.Sigma = None,
    intercept: Intercept = None,
    slope: Slope = None,
    activation_energy: Energy = None,
    point: Points = None,
    scale: shared.Scale = None,
    location: shared.Location = None,
    mttf: shared.Mttf = None,
    reliability: shared.Reliability = None,
    shape_known: shared.ShapeKnown = False,
    use_load: UseLoad = None,
    loads: Loads = None,
    allocation: Allocation = None,
    min_share: MinShare = None,
    max_load: MaxLoad = None,
    min_load: MinLoad = None,
    compromise: Compromise = False,
    levels: Levels = None,
    middle_share: MiddleShare = None,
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
    """Spread specimens over the loads of an accelerated test.

    Give the law, the distribution with its scatter, two of --intercept, --slope and --point (or two points),
    --use-load, --loads or --max-load, --quantile or --time, and --specimens or --precision. A life without a load is
    one at the use load. --runout and --fraction-failing take one value, or one for each of --loads.

    \b
    ptsopt allocate --law arrhenius --load-unit C --distribution weibull --shape 2 --slope 0.6 --point 1000:0.002@55 --use-load 55 --max-load 140 --runout 1000 --quantile 0.1 --specimens 80
    """  # noqa: E501
    arguments = dict(locals())
    from ...jobs.allocate.job import allocate

    shared.run(allocate, arguments)
