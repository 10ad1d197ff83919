"""The results of a test as charts: level by level, beside the requirement, and specimen by specimen."""

import numpy as np

from ....models.inference.ranks import plotting_positions
from ....models.life.product import fraction_of_first
from ....objectives.judging.carrying import field_lives, in_required_lives
from ....objectives.judging.success_verdict import SuccessVerdict
from ....objectives.judging.verdict import LifeVerdict
from ....objectives.problem import Problem
from ...showing.charts.chart import MARKERS, Axis, Chart, Guide, Lines, Mark, Series, points, probability_axis, segments
from ...showing.charts.colours import BLUE, FAINT, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION
from ...showing.charts.lettering import shortened
from ...showing.numbers import capital, with_unit
from ...showing.text import Json
from .words import ratio_pair, run_load_words, told_apart

_MODES = (BLUE, PURPLE, SKY, VERMILION, GREEN)
_SPREAD = 0.28  # of a row: the specimens of a level stand one above the other, so that equal lives show


def levels_chart(study: Json, outcome: LifeVerdict) -> Chart:
    """A row for each level, so that it serves any number of stresses."""
    run, product = outcome.run, outcome.problem.product
    data, levels = run.data, sorted(outcome.run.levels, key=lambda level: -product.log_median(level.load))
    rows = np.concatenate([np.repeat(level.rows, data.counts[level.rows]) for level in levels])
    sizes = [data.rows(level.rows).specimens for level in levels]
    heights = np.concatenate([at + _SPREAD * (2 * (np.arange(size) + 0.5) / size - 1) for at, size in enumerate(sizes)])
    lives, marks = np.where(data.failed, data.upper, data.lower)[rows], list[Mark]()
    kinds = [
        (data.of_mode(at).failed, _MODES[at], _name(outcome.problem, at), MARKERS[at])
        for at in range(len(product.modes))
    ]
    kinds += [(~data.failed & ~run.unfinished, ORANGE, "Run-outs", ">"), (run.unfinished, GREY, "Running", ">")]
    for kept, colour, label, marker in kinds:
        if (shown := kept[rows] & (lives > 0)).any():
            marks.append(points(lives[shown], heights[shown], colour, label, marker, 4))
    products = [(product, GREY, ":", "Planned median")]
    if fitted := outcome.ruling and outcome.ruling.fitted_product:
        products.append((fitted, INK, "-", "Fitted median"))
    for each, colour, dash, label in products:
        with np.errstate(over="ignore"):
            medians = np.clip([each.life(level.load, 0.5) for level in levels], 1e-100, 1e100)
        at = np.arange(len(levels))
        marks.append(Lines(segments(medians, at - 0.4, medians, at + 0.4), colour, 1.5, dash=dash, label=label))  # pyright: ignore[reportArgumentType]
    names = [run_load_words(level.load, study, short=True) if product.accelerated else "All" for level in levels]
    y = Axis(
        "", -0.6, len(levels) - 0.4, ticks=[(at, shortened(name, 150, 10)) for at, name in enumerate(names)], grid=False
    )
    unit = study["life"]["life_unit"]
    caption = "Each specimen at the life that it reached. A failure found by an inspection stands at that inspection."
    return Chart(Axis(with_unit("Life", unit), log=True), y, marks, title="The results by level", caption=caption)


def probability_chart(verdict: Json, outcome: LifeVerdict, colour: str) -> Chart:
    """On the paper of the main mode. Each field mode has its own points and its own line."""
    problem, fitted = outcome.problem, outcome.ruling.fitted if outcome.ruling else {}
    product, allowed, several = problem.product, 1 - problem.requirement.reliability, len(problem.product.modes) > 1
    standard, data = product.modes[problem.main_mode].standard, outcome.judged.data
    data = data.rows(data.failed | (data.lower > 0))
    carried = {
        at: in_required_lives(problem, at, fitted.get(at, product.modes[at]), data.of_mode(at))
        for at in product.field_modes
    }
    ranked = {at: plotting_positions(own) for at, own in carried.items() if own.failures}
    y = probability_axis(standard.quantile, allowed / 2, np.concatenate([[], *(each[1] for each in ranked.values())]))
    required, heights, marks = float(standard.quantile(allowed)), np.linspace(y.low or 0, y.high or 0, 40), list[Mark]()
    for at, (lives, fractions) in ranked.items():
        marks.append(points(lives, standard.quantile(fractions), _MODES[at], _name(problem, at), MARKERS[at], 4))
    if not several and len(runouts := np.unique(carried[0].lower[~data.failed])):
        marks.append(points(runouts, np.full(len(runouts), heights[[0, -1]] @ (0.02, 0.98)), ORANGE, "Unbroken", ">"))
    marks.append(points(1.0, required, INK, "Requirement", "s", 7))
    field = [field_lives(problem, at, mode) for at, mode in fitted.items()]
    lines = [location + sigma * own.quantile(standard.cdf(heights)) for own, location, sigma in field]
    for at, line in zip(fitted, lines, strict=True):
        marks.append(Series(np.exp(np.clip(line, -100, 100)), heights, _MODES[at], "" if several else "Fit", width=1.2))
    if len(lines) > 1:
        reach = np.min(lines, axis=0)
        together = standard.quantile(np.clip(fraction_of_first(field, reach), 1e-300, 1 - 1e-9))
        marks.append(Series(np.exp(np.clip(reach, -100, 100)), together, INK, "Any mode", width=1.2))
    if verdict["life_ratio"]:
        estimate, to_reach = ratio_pair(verdict)
        marks.append(points(verdict["life_ratio"], required, colour, f"Estimate, {estimate}", "D", 8))
        place, label = verdict["critical_life_ratio"], f"Had to reach {to_reach}"
    else:
        place = verdict["life_ratio_bound"]
        label = f"Lower bound, {told_apart(place or 0.0, 1.0)[0]}"
    if place and verdict["statistic"] is not None:
        marks.append(Series(place, required, INK, label, dash="", marker="|", size=13, width=2.5))
    slope = "fitted" if any(outcome.problem.knowledge[at].free_slopes for at in fitted) else "planning"
    how = (
        f"Carried to the field by the {slope} slope{'s' * (several or len(product.stresses) > 1)}. "
        * product.accelerated
    )
    caption = f"{how}For a pass the line must clear the square to the right, by a margin for chance."
    x, guide = Axis("Life over the required life", log=True), Guide("y", required, colour=GREY, dash=":")
    return Chart(x, y, marks, [guide], title="The results beside the requirement", caption=caption)


def specimens_chart(outcome: SuccessVerdict) -> Chart:
    run, modes = outcome.run, outcome.problem.product.modes
    data, planned_end = run.data, run.planned.runout
    reached = np.where(data.failed, data.upper, data.lower) / planned_end
    rows = np.repeat(np.arange(len(reached)), data.counts)
    rows = rows[np.argsort(reached[rows], kind="stable")]
    lives, heights = reached[rows], np.arange(1, len(rows) + 1)
    marks: list[Mark] = [Lines(segments(0, heights, lives, heights), FAINT)]
    kinds = [(~data.failed & ~run.unfinished, BLUE, "Unbroken", ">"), (run.unfinished, GREY, "Running", ">")]
    shades = (VERMILION, PURPLE, ORANGE, SKY, GREEN)
    kinds += [(data.of_mode(at).failed, shades[at], _name(outcome.problem, at), "X") for at in range(len(modes))]
    for kept, colour, label, marker in kinds:
        if kept.any():
            marks.append(points(lives[kept[rows]], heights[kept[rows]], colour, label, marker))
    end = Guide("x", outcome.end / planned_end, "Failures count up to here", width=1.5, keyed=True)
    x, y = Axis("Life over the planned test time", 0), Axis("Specimens, by their life", whole=True)
    return Chart(x, y, marks, [end], title="The results")


def _name(problem: Problem, index: int) -> str:
    modes = problem.product.modes
    return shortened(capital(modes[index].name), 120, 10) if len(modes) > 1 else "Failures"
