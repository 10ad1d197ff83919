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
    law: Annotated[
        str | None,
        Option(help="woehler (power, basquin, coffin_manson), arrhenius, inverse_temperature, linear, or none."),
    ] = None,
    stress: Annotated[
        list[str] | None,
        Option(
            metavar="NAME:LAW[:UNIT]",
            help="In place of --law: once for each of up to four stresses. NAME finds its column.",
        ),
    ] = None,
    interaction: Annotated[
        str | None, Option(metavar="NAME:NAME", help="Let the slope of one stress change with another.")
    ] = None,
    by_mode: Annotated[bool, Option("--by-mode", help="Fit each failure mode on its own.")] = False,
    distribution: Annotated[str, Option(help="weibull, lognormal, exponential or loglogistic.")] = "weibull",
    load_unit: Annotated[str | None, Option(help="C, K or F for temperatures. Default: the header's.")] = None,
    life_unit: Annotated[str | None, Option(help="Convert the lives to this unit. Default: the header's.")] = None,
    use_load: Annotated[
        list[str] | None,
        Option(metavar="LOAD", help="The load in the field, for B-lives and reliabilities: 60, or volts=20,temp=45."),
    ] = None,
    b_life: Annotated[
        list[float] | None, Option(help="The life by which this percentage fails. May be repeated. Default: 1, 10, 50.")
    ] = None,
    at_life: Annotated[list[float] | None, Option(help="The reliability at this life. May be repeated.")] = None,
    confidence: Annotated[str, Option(help="Of the two-sided intervals.")] = "0.9",
    reference_load: Annotated[
        list[str] | None,
        Option(metavar="LOAD", help="Where the [life] table states the median. Default: a central test load."),
    ] = None,
    slope: Annotated[
        list[str] | None,
        Option(
            metavar="[NAME=]VALUE",
            help="Keep this slope, or activation energy, and fit the rest. NAME is a stress, a mode or MODE.STRESS.",
        ),
    ] = None,
    shape: Annotated[list[str] | None, Option(metavar="[MODE=]VALUE", help="Keep this Weibull shape.")] = None,
    sigma: Annotated[
        list[str] | None, Option(metavar="[MODE=]VALUE", help="Keep this lognormal or loglogistic sigma.")
    ] = None,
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
