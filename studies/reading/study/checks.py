"""Mistakes that show only when several keys of a study are read together."""

from collections.abc import Iterator

from ....models.testing.stopping import STOPPINGS
from ....objectives.success.rules import RULES
from ...showing.numbers import number
from ...showing.study_view import requirement_keys
from .. import spellings
from .files import BetaSpectrum, SpectrumFile
from .load_checks import amount_of, load_form_mistakes, load_mistakes, value_of
from .messages import NO_LOAD, Mistake, Origin
from .plain_form import with_plain_loads, with_units
from .plan_checks import count_mistakes, plan_mistakes, simulated_rules
from .product_checks import form_mistakes, product_mistakes
from .ranges import range_mistakes
from .schema import Study


def checked(study: Study, origin: Origin) -> Study:
    """In its plain form. Each round of checks relies on those before it."""

    def refuse(*mistakes: Mistake) -> None:
        if mistakes:
            raise origin.error(mistakes)

    refuse(*form_mistakes(study))
    study = with_units(study)
    refuse(*product_mistakes(study))
    refuse(*load_form_mistakes(study), *count_mistakes(study.plan))
    study = with_plain_loads(study)
    refuse(
        *_words(study),
        *_requirement(study),
        *load_mistakes(study),
        *_lab(study),
        *_rule(study),
        *plan_mistakes(study),
        *range_mistakes(study),
    )
    return study


def _given(table: object, *keys: str) -> list[str]:
    return [key for key in keys if getattr(table, key) is not None]


def _worded(study: Study) -> list[str]:
    return requirement_keys(study.requirement.model_dump(exclude_none=True, exclude={"spectrum"}))


def _words(study: Study) -> Iterator[Mistake]:
    """A requirement given as a B10 life, an MTBF or a failure rate."""
    table, keys = study.requirement, _worded(study)
    if not keys:
        if table.reliability is None:
            yield "requirement.reliability", "this study needs it. Add it, or give b10_life, mtbf or fit_rate"
        return
    place = f"requirement.{keys[0]}"
    for key in keys[1:] + ["life"] * (table.life is not None and keys[0] != "fit_rate"):
        yield f"requirement.{key}", f"{place} already says what is required. Keep one of the two"
    if keys[0] == "fit_rate" and not spellings.hours_in(study.life.life_unit):
        yield place, 'FIT are failures in 10⁹ hours. Give a life.life_unit of time, such as "h"'
    if keys[0] not in ("mtbf", "fit_rate"):
        return
    modes = [mode for mode in study.modes if mode.in_field]
    over_a_life = keys[0] == "fit_rate" and (table.life or table.spectrum)
    if len(modes) > 1 and not over_a_life and any(mode.distribution != "exponential" for mode in modes):
        yield place, "several modes that wear out have no one shape. Give reliability with life, or b10_life"
    elif unknown := [mode for mode in modes if not mode.scatter_known]:
        yield (
            place,
            f"this can be shown only where the shape is known. Set {unknown[0].place('shape_known')} = true or use "
            'distribution = "exponential", or give reliability with life, or b10_life',
        )


def _requirement(study: Study) -> Iterator[Mistake]:
    requirement, spectrum = study.requirement, study.requirement.spectrum
    has_life = requirement.life is not None or bool(_worded(study))
    if requirement.history and not isinstance(spectrum, SpectrumFile):
        yield "requirement.history", "this says how to read a file. Name one as requirement.spectrum, or remove it"
    if not study.accelerated:
        yield from ((f"requirement.{key}", NO_LOAD) for key in _given(requirement, "spectrum", "load"))
        if not has_life:
            yield "requirement.life", "give the life that the product must reach"
    elif spectrum is None:
        for key in ["life"] * (not has_life) + ["load"] * (requirement.load is None):
            yield f"requirement.{key}", "give the required life with its load, or requirement.spectrum"
    elif isinstance(spectrum, BetaSpectrum):
        if requirement.load is not None:
            yield "requirement.load", "the spectrum gives the loads. Remove one of the two"
        if not has_life and requirement.safety_distance is None:
            yield "requirement.life", "a beta spectrum has only a shape. Give its total as life, or safety_distance"
        if spectrum.lowest_load >= spectrum.peak_load:
            yield "requirement.spectrum.peak_load", "it must be above lowest_load. Raise it"
    else:
        for key in _given(requirement, "life", "load"):
            yield f"requirement.{key}", "the spectrum already holds one required life. Remove one of the two"
        if isinstance(spectrum, tuple) and not any(map(amount_of, spectrum)):
            yield "requirement.spectrum", "every amount is 0. Give what one required life holds at each load"

    acting = list(filter(amount_of, spectrum)) if isinstance(spectrum, tuple) else [requirement.load]
    for line in (stress for mode in study.modes for stress in mode.stresses if stress.get("miner") == "original"):
        knee = line.get("knee_load")
        if acting and all(load is not None and value_of(load, line) < knee for load in acting):
            yield (
                line.place("miner"),
                f"every field load is below the knee of {number(knee)}, so none does damage and there is nothing to "
                'prove. Use "haibach" or "elementary"',
            )


def _lab(study: Study) -> Iterator[Mistake]:
    if study.life_per_hour is None and not (study.life.data and not study.life.life_unit):
        timed = {
            "budget.hours": study.budget.hours,
            "cost.per_rig_hour": study.cost.per_rig_hour,
            "cost.per_day": study.cost.per_day,
            "lab.hours_per_week": study.lab.hours_per_week < 168,
            "plan.looks": study.plan and study.plan.looks,
        }
        for key in (key for key, value in timed.items() if value):
            yield key, 'durations are not known. Give lab.life_per_hour, or a life.life_unit of time such as "h"'
    ways = [STOPPINGS.get(name) for name in study.search.censoring or ()]
    if ways and all(way and study.lab.slots < way.fewest_slots for way in ways):
        name = " or ".join(study.search.censoring or ()).replace("_", " ")
        yield "search.censoring", f"{name} needs two or more specimens on a rig. Give lab.slots"


def _rule(study: Study) -> Iterator[Mistake]:
    rule = study.requirement.rule
    if RULES[rule].simulated:
        return
    if len(study.mode or ()) > 1:
        yield "requirement.rule", f"several failure modes need a simulated pass mark. Use one of: {simulated_rules()}"
    if study.search.stages[1] > 1:
        cause = f'the rule "{rule}" has no simulated pass mark. Set requirement.rule to one of: {simulated_rules()}'
        yield "search.stages", cause
