"""ptsopt fit"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..console import JsonFlag
from ..running import run
from ..table_flags import with_table_flags


@with_table_flags
def command(
    data: Annotated[Path, Argument(help="Earlier test results: CSV, text or xlsx.")],
    law: Annotated[str, Option(help="woehler, arrhenius, inverse_temperature, linear, or none for one load.")],
    distribution: Annotated[str, Option(help="weibull, lognormal, exponential or loglogistic.")] = "weibull",
    load_unit: Annotated[str | None, Option(help="C, K or F for temperatures. Default: the header's.")] = None,
    life_unit: Annotated[str | None, Option(help="Convert the lives to this unit. Default: the header's.")] = None,
    use_load: Annotated[float | None, Option(help="The load in the field, for B-lives and reliabilities.")] = None,
    b_life: Annotated[
        list[float] | None, Option(help="The life by which this percentage fails. May be repeated. Default: 1, 10, 50.")
    ] = None,
    at_life: Annotated[list[float] | None, Option(help="The reliability at this life. May be repeated.")] = None,
    confidence: Annotated[str, Option(help="Of the two-sided intervals.")] = "0.9",
    reference_load: Annotated[
        float | None, Option(help="Where the [life] table states the median. Default: a central test load.")
    ] = None,
    slope: Annotated[
        float | None, Option(help="Keep this slope, or activation energy, in place of fitting it.")
    ] = None,
    shape: Annotated[float | None, Option(help="Keep this Weibull shape.")] = None,
    sigma: Annotated[float | None, Option(help="Keep this lognormal or loglogistic sigma.")] = None,
    add_field_times: Annotated[
        str | None,
        Option(
            metavar="RELIABILITY",
            help="A what-if: also fit with assumed lives that have this reliability at --use-load and --at-life.",
        ),
    ] = None,
    out: Annotated[Path | None, Option(help="Write the plots, fit.json and life.toml into this folder.")] = None,
    as_json: JsonFlag = False,
    **table: Any,
) -> None:
    """Get planning values from earlier test results."""
    run("fit", locals())
