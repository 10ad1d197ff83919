"""The search's surrogate against the bootstrap."""

from ....showing.charts.canvas import BLUE, GREY
from ....showing.charts.chart import Axis, Chart, Key
from ....showing.charts.shapes import Dot, Lines
from ....showing.decision_words import agreement_words
from ....showing.plan_words import Json


def agreement_chart(agreement: Json) -> Chart:
    pairs = [(100 * a, 100 * b) for a, b in zip(agreement["surrogate"], agreement["simulated"], strict=True)]
    values = [value for pair in pairs for value in pair] or [0.0, 100.0]
    low, high = max(min(values) - 3, 0), min(max(values) + 3, 102)
    return Chart(
        Axis("Quick formula (surrogate), %", low, high),
        Axis("Simulation (bootstrap), %", low, high),
        [Lines([[(low, low), (high, high)]], GREY, dashed=True), *(Dot(*pair, 2.3, BLUE) for pair in pairs)],
        legend=[Key("Chance of success of a plan", "dot", BLUE), Key("Both agree", "dashes", GREY)],
        title="Quick formula against simulation",
        caption=agreement_words(agreement),
    )
