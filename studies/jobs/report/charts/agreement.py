"""The search's surrogate against the bootstrap."""

from ....showing.charts.chart import Axis, Chart, Lines, points
from ....showing.charts.colours import BLUE, GREY
from ....showing.decision_words import agreement_words
from ....showing.text import Json


def agreement_chart(agreement: Json) -> Chart:
    quick, simulated = ([100 * value for value in agreement[key]] for key in ("surrogate", "simulated"))
    values = [*quick, *simulated] or [0.0, 100.0]
    low, high = max(min(values) - 3, 0), min(max(values) + 3, 102)
    return Chart(
        Axis("Quick formula (surrogate), %", low, high),
        Axis("Simulation (bootstrap), %", low, high),
        [
            points(quick, simulated, BLUE, "Chance of success of a plan", size=3.8),
            Lines([[(low, low), (high, high)]], GREY, dash="--", label="Both agree"),
        ],
        title="Quick formula against simulation",
        caption=agreement_words(agreement),
    )
