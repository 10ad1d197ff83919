"""The keywords of `allocate`, with the flags and the help of its command."""

from ..calculator.keywords import Declared, Numbers, Share, Texts, count, keyword, share, switch
from ..estimate.keywords import EstimateKeywords


class _LoadKeywords(Declared):
    """In a base of their own, so that the help begins with them."""

    law: str | None = keyword(
        "arrhenius, inverse_temperature, power (woehler) or linear.", "--relationship", metavar="NAME"
    )
    load_unit: str | None = keyword("C, K or F for a temperature law; else a label.", metavar="UNIT")
    intercept: float | None = keyword("b0 in location = b0 + b1 * x(load).")
    slope: float | None = keyword("Arrhenius: the activation energy in eV. Power: k in life ~ load^-k. Otherwise b1.")
    activation_energy: float | None = keyword("Another name for --slope under Arrhenius.")
    use_load: float | None = keyword("The load in the field.", "--design-load", "--design-stress")
    loads: Numbers | None = keyword("The test loads.", "--load", "--stresses", metavar="L1,L2,...")
    allocation: Numbers | None = keyword("Your own specimens or shares.", metavar="N1,N2,...")
    min_share: Share | None = share("The least share of the specimens at each of --loads.")
    max_load: float | None = keyword("In place of --loads: search up to this load.", "--max-stress")
    min_load: float | None = keyword("Search from this load. Default: the use load.")
    compromise: bool = switch("Add a third level halfway, which can check the law.")
    levels: int | None = count("2, or 3 for --compromise.")
    middle_share: Share | None = share("Of the third level. Default: 20%.", "--middle-fraction")


class AllocateKeywords(EstimateKeywords, _LoadKeywords):
    """Spread specimens over the loads of an accelerated test.

    Give the law, the distribution with its scatter, two of --intercept, --slope and --point (or two points),
    --use-load, --loads or --max-load, --quantile or --time, and --specimens or --precision. A life without a load is
    one at the use load. --runout and --fraction-failing take one value, or one for each of --loads.

    \b
    ptsopt allocate --law arrhenius --load-unit C --distribution weibull --shape 2 --slope 0.6 --point 1000:0.002@55 --use-load 55 --max-load 140 --runout 1000 --quantile 0.1 --specimens 80
    """  # noqa: E501

    point: Texts | None = keyword(
        "By this time this fraction has failed at this load. Can be repeated.", metavar="TIME:FRACTION_FAILED[@LOAD]"
    )
