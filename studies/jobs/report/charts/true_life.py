"""The chance of a pass against the product's true life."""

import math

from ....showing.charts.chart import PERCENT_TICKS, Axis, Chart, Guide, Lines, Series, points, rectangle
from ....showing.charts.colours import BLUE, FAINT, GREY, INK, VERMILION
from ....showing.numbers import number, rough_percent, stated_percent
from ....showing.risk_words import worst_rate
from ....showing.text import Json


def true_life_chart(result: Json, name: str) -> Chart | None:
    """None for a result of the first release."""
    scored, curve = result["picks"][name], result["details"][name].get("over_life")
    if not curve:
        return None
    factors, rates = [at["life_factor"] for at in curve], [100 * at["p_ts"] for at in curve]
    just_enough, planned = math.exp(-result["model"]["margin"]), scored["p_ts"][scored["rule"]]
    low, high = min(factors) / 1.08, max(factors) * 1.08
    ticks = [(factor, number(factor)) for factor in (0.25, 0.5, 1, 2, 4) if factor >= low] if low > 0.1 else None
    marks = [
        Lines([rectangle(low, 0, just_enough, 103)], None, fill=FAINT, opacity=0.45, label="Misses the requirement"),
        Series(factors, rates, BLUE, width=1.8, marker="o", size=2.6),
        points(1, 100 * planned, INK, f"As planned: {rough_percent(planned)}"),
    ]
    marks.append(
        points(factors[-1], rates[-1], BLUE, f"{number(factors[-1], 2)} times: {rough_percent(rates[-1] / 100)}")
    )
    if (worst := worst_rate(scored)) is not None:
        label = f"No margin: {rough_percent(scored['pass_rate_at_s_0'])}, at worst {rough_percent(worst)}"
        marks.append(Lines([[(just_enough, 100 * scored["pass_rate_at_s_0"]), (just_enough, 100 * worst)]], VERMILION))
        marks.append(points(just_enough, 100 * worst, VERMILION, label, "^"))
    target, falls = result["study"]["search"]["target"], rates[-1] < max(rates) - 5
    caption = "The test and its pass mark stay as they are, while the true life changes. In the grey part the product "
    caption += "should not pass; the triangle is its worst corner of slope and scatter."
    return Chart(
        Axis("True life / planned life", low, high, log=True, ticks=ticks),
        Axis("Chance of a pass (%)", 0, 103, ticks=PERCENT_TICKS),
        marks,
        [Guide("y", 100 * target, f"Target {stated_percent(target)}", GREY, keyed=True)],
        title="If the true life differs",
        caption=caption + " The curve falls again, as a much better product shows too few failures." * falls,
    )
