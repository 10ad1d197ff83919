"""Why one plan has its chance of success, and how far that figure can be trusted."""

import math

from matplotlib.figure import Figure

from ....objectives.success.rules import RULES
from ...showing.charts.chart import PERCENT_TICKS, Axis, Chart, Guide, Key, Lines, Note, rectangle, slide, stairs
from ...showing.charts.colours import BLUE, ORANGE
from ...showing.charts.painting import paint
from ...showing.decision_words import chance_title, offer_words
from ...showing.knowledge_words import value_label
from ...showing.numbers import capital, number, percent, quantity
from ...showing.plan_words import pass_words, plan_words, proves, rounded_up
from ...showing.risk_words import no_margin_words, worst_rate
from ...showing.text import Json

_NULL, _PLANNED = "Just meets the requirement", "As good as planned"


def scored_plan_figure(scored: Json, study: Json, details: Json) -> Figure:
    """The tornado plot if the study has an uncertainty, and else the two distributions that decide P_ts."""
    chart = tornado_chart(scored, study, details["sensitivity"]) or outcome_chart(
        scored, study, details["distributions"]
    )
    subtitle = f"{plan_words(scored, study)}.\n{chance_title(study)}: {offer_words(scored, study)}."
    return paint(slide(chart, study["name"], subtitle))


def tornado_chart(scored: Json, study: Json, sensitivity: Json | None) -> Chart | None:
    """A pair of bars for each range, the widest swing on top."""
    if not sensitivity or not sensitivity["ends"]:
        return None
    planned = 100 * scored["p_ts"][scored["rule"]]

    def swing(name: str) -> float:
        values = [planned, *(100 * end["p_ts"] for end in sensitivity["ends"][name])]
        return max(values) - min(values)

    ticks, bars, notes, reached = [], [], [], [planned]
    for row, name in enumerate(sorted(sensitivity["ends"], key=swing, reverse=True)):
        for end, offset, colour in zip(sensitivity["ends"][name], (-0.2, 0.2), (ORANGE, BLUE), strict=True):
            y, value = row + offset, 100 * end["p_ts"]
            mark = " *" if end["safety_distance"] <= 0 else ""
            ticks.append((y, f"{capital(value_label(name, study))} {number(end['value'])}{mark}"))
            bars.append(Lines([rectangle(planned, y - 0.17, value, y + 0.17)], None, fill=colour))
            notes.append(Note((value, y), percent(end["p_ts"], 0), (4 if value >= planned else -4, 0)))
            reached.append(value)
    room = 0.15 * max(max(reached) - min(reached), 10)
    low, high = min(reached) - room, max(reached) + room
    step = 5 if high - low < 18 else 10 if high - low < 40 else 20 if high - low < 85 else 25
    marks = [(value, str(value)) for value in range(0, 101, step) if low <= value <= high]
    missed = any(label.endswith("*") for _, label in ticks)
    return Chart(
        Axis("Chance of success, P_ts (%)", low, high, ticks=marks),
        Axis("", len(ticks) / 2 - 0.45, -0.55, ticks=ticks, grid=False),
        bars,
        [Guide("x", planned, f"As planned: {percent(planned / 100)}")],
        notes=notes,
        legend=[Key("Low end of the range", "area", ORANGE), Key("High end", "area", BLUE)],
        title="If the planning values are off",
        caption="Each bar changes one planning value, while the test and its pass mark stay as they are. "
        + ("* Such a product misses the requirement, and should not pass. " if missed else "")
        + f"Averaged over the ranges, the chance of a deserved pass is {percent(sensitivity['averaged'])}.",
    )


def outcome_chart(scored: Json, study: Json, distributions: Json | None) -> Chart:
    """What the test will find for the planned product and for one with no margin, and the mark that it must reach."""
    if distributions is None:
        return _pass_rate_chart(scored, study)
    as_ratio, critical = RULES[scored["rule"]].in_lives, scored["critical_value"]

    def shown(value: float) -> float:
        return math.exp(min(max(value, -300), 300)) if as_ratio else value

    edges, marks = [shown(edge) for edge in distributions["edges"]], []
    mark = math.inf if critical is None else shown(critical)
    for name, colour, label, rate in (
        ("planning", BLUE, _PLANNED, f"{percent(scored['p_ts'][scored['rule']])} pass"),
        ("null", ORANGE, _NULL, f"passes {no_margin_words(scored, study, short=True)}"),
    ):
        outline = stairs(edges, [100 * share for share in distributions[name]])
        passing = [(max(x, mark), y) for x, y in outline] if mark < edges[-1] else []
        dash, opacity = ("--", 0.75) if name == "null" else ("-", 0.45)
        marks += [
            Lines([outline], colour, 1.4, dash=dash, fill=colour, opacity=0.1, label=f"{label}: {rate}"),
            Lines([passing], None, fill=colour, opacity=opacity),
        ]
    guides = []
    if critical is not None:
        figure = quantity(rounded_up(mark, 4), "times") if as_ratio else number(rounded_up(mark, 3))
        guides = [Guide("x", mark, f"Pass mark (critical value): {figure}")]
    span = [edges[0], edges[-1], *(guide.value for guide in guides)]
    title = "Life shown by the test / required life" if as_ratio else "Margin shown, in standard errors"
    if "likelihood" in scored["rule"]:
        title = "Evidence of a margin (likelihood root)"
    tallest = 100 * max(*distributions["null"], *distributions["planning"], 1e-4)
    inconclusive = scored["inconclusive"]
    return Chart(
        Axis(title, min(span), max(span), log=as_ratio),
        Axis("Share of tests (%)", 0, 1.06 * tallest),
        marks,
        guides,
        title="What the test will show",
        caption="The same test, simulated many times on the planned product (the planning distribution) and on one "
        "with no margin (the null distribution). A result to the right of the mark is a pass."
        + (
            f" {percent(inconclusive)} of tests see too few failures, and are not drawn."
            if inconclusive >= 5e-4
            else ""
        ),
    )


def _pass_rate_chart(scored: Json, study: Json) -> Chart:
    """A success run has no estimate to draw, and a staged test no single one: it passes or not."""
    bars = {_PLANNED: (scored["p_ts"][scored["rule"]], BLUE), "No margin": (0.0, ORANGE)}
    caption = f"{pass_words(scored, study)} A product with no margin just meets the requirement."
    if proves(scored, study):
        bars["No margin"] = scored["pass_rate_at_s_0"], ORANGE
        if (worst := worst_rate(scored)) is not None:
            bars["No margin, worst corner"] = worst, ORANGE
        caption += f" It passes {no_margin_words(scored, study)}."
    return Chart(
        Axis("Chance of a pass (%)", 0, 112, ticks=PERCENT_TICKS),
        Axis("", len(bars) - 0.3, -0.7, ticks=list(enumerate(bars)), grid=False),
        [
            Lines([rectangle(0, row - 0.25, 100 * rate, row + 0.25)], None, fill=colour)
            for row, (rate, colour) in enumerate(bars.values())
        ],
        notes=[Note((100 * rate, row), percent(rate), (4, 0)) for row, (rate, _) in enumerate(bars.values())],
        title="What the test will show",
        caption=caption,
    )
