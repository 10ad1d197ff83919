"""Mistakes that show only when several keys of a study are read together."""

import math
from collections.abc import Iterator

from ....models.life.laws import LAWS
from ....models.life.stresses import Stresses
from ...showing.numbers import number
from .fields import MAX_SPECIMENS
from .schema import BetaSpectrum, LifeTable, PlanTable, Study

Mistake = tuple[str, str]  # the key, and the cause with its remedy

LIFE_KEYS = ("median_life", "characteristic_life", "intercept")
_NO_LOAD = 'the law "none" has no loads. Remove this key, or choose another life.law'


def mistakes(study: Study) -> list[Mistake]:
    """Later checks rely on a sound [life] table."""
    found = [(f"life.{key}", cause) for key, cause in _life(study.life)]
    return found or [*_requirement(study), *_loads(study), *_lab(study), *_plan(study), *_uncertainty(study)]


def _given(table: object, *keys: str) -> list[str]:
    return [key for key in keys if getattr(table, key) is not None]


def _life(life: LifeTable) -> Iterator[Mistake]:
    law = LAWS[life.law]
    if law.units and life.load_unit not in law.units:
        *others, last = (f'"{unit}"' for unit in law.units)
        needs = "a temperature law needs the unit of its temperatures" if law.takes_temperature else "this law needs it"
        yield "load_unit", f"{needs}. Write load_unit = {' or '.join(filter(None, [', '.join(others), last]))}"
    if life.knee_load is not None and not law.logarithmic:
        yield "knee_load", "only a Wöhler line has a knee. Remove this key"
    if life.miner != "elementary" and life.knee_load is None:
        yield "miner", "this says how loads below the knee count. Give life.knee_load too"
    yield from _slope(life)
    yield from _scatter(life)

    given = _given(life, *LIFE_KEYS)
    if life.data is not None:
        for key in given:
            yield key, "life.data gives the life, so it would be stated twice. Remove one of the two"
    elif not given:
        yield "median_life", "give median_life, characteristic_life or intercept, or earlier results as life.data"
    elif len(given) > 1:
        yield given[1], f"life.{given[0]} already gives the life. Keep one of the two"
    elif given == ["intercept"]:
        if life.reference_load is not None:
            yield "reference_load", "life.intercept is b0 itself and needs no reference load. Remove one of the two"
    elif life.reference_load is None and law.accelerated:
        yield "reference_load", f"give the load at which life.{given[0]} holds"
    if life.characteristic_life is not None and life.distribution not in ("weibull", "exponential"):
        yield "characteristic_life", f"this belongs to Weibull lives. For {life.distribution} lives give median_life"


def _slope(life: LifeTable) -> Iterator[Mistake]:
    if not LAWS[life.law].accelerated:
        yield from ((key, _NO_LOAD) for key in _given(life, "slope", "activation_energy", "reference_load"))
        return
    law = LAWS[life.law]
    key, other = sorted(("slope", "activation_energy"), key=lambda key: key != law.slope_key)
    value = getattr(life, key)
    if getattr(life, other) is not None:
        yield other, f'the law "{life.law}" takes life.{key} in its place. Rename the key, or change the law'
    elif value is None and life.data is None:
        yield key, f'the law "{life.law}" needs it. Give it, or earlier results as life.data'
    elif value is not None and life.data is not None and not life.slope_known:
        yield key, "life.data gives it too. Remove it, or set slope_known = true to trust it in the fit"
    elif value == 0:
        yield key, 'with a slope of 0 the load has no effect. Use law = "none"'
    elif value is not None and value < 0 and not law.signed:
        yield key, f"it is stated as a positive number, although life falls as the load rises. Write {number(-value)}"
    elif value is not None and value > law.largest_slope[0]:
        yield key, law.largest_slope[1]


def _scatter(life: LifeTable) -> Iterator[Mistake]:
    given = _given(life, "shape", "sigma")
    keys = {"weibull": ["shape"], "lognormal": ["sigma"]}.get(life.distribution, ["sigma", "shape"])
    for key in given:
        value = getattr(life, key)
        if life.distribution == "exponential":
            if value != 1:
                yield key, 'exponential lives have a shape of 1. Remove this key, or use distribution = "weibull"'
        elif key not in keys:
            meaning = "the Weibull shape, 1 / sigma" if keys == ["shape"] else "the standard deviation of ln(life)"
            yield key, f"{life.distribution} lives take life.{keys[0]} in its place: {meaning}"
        elif key != given[0]:
            yield key, "shape is 1 / sigma. Keep one of the two"
        elif life.data is not None and not life.shape_known:
            yield key, "life.data gives it too. Remove it, or set shape_known = true to trust it in the fit"
        elif not 1e-3 <= (1 / value if key == "shape" else value) <= 10:
            yield key, "no product scatters like this. Sigma, or 1 / shape, is that of ln(life): from 0.001 to 10"
    if not given and life.data is None and life.distribution != "exponential":
        yield keys[0], f"{life.distribution} lives need it. Give it, or earlier results as life.data"


def _requirement(study: Study) -> Iterator[Mistake]:
    requirement, life = study.requirement, study.life
    spectrum = requirement.spectrum
    if not LAWS[life.law].accelerated:
        yield from ((f"requirement.{key}", _NO_LOAD) for key in _given(requirement, "spectrum", "load"))
        if requirement.life is None:
            yield "requirement.life", "give the life that the product must reach"
    elif spectrum is None:
        for key in ("life", "load"):
            if getattr(requirement, key) is None:
                yield f"requirement.{key}", "give the required life with its load, or requirement.spectrum"
    elif isinstance(spectrum, BetaSpectrum):
        if requirement.load is not None:
            yield "requirement.load", "the spectrum gives the loads. Remove one of the two"
        if requirement.life is None and requirement.safety_distance is None:
            yield "requirement.life", "a beta spectrum has only a shape. Give its total as life, or safety_distance"
        if spectrum.lowest_load >= spectrum.peak_load:
            yield "requirement.spectrum.peak_load", "it must be above lowest_load. Raise it"
    else:
        for key in _given(requirement, "life", "load"):
            yield f"requirement.{key}", "the spectrum already holds one required life. Remove one of the two"
        if isinstance(spectrum, tuple) and not any(amount for _, amount in spectrum):
            yield "requirement.spectrum", "every amount is 0. Give what one required life holds at each load"

    acting = [load for load, amount in spectrum if amount] if isinstance(spectrum, tuple) else [requirement.load]
    knee = life.knee_load
    if life.miner == "original" and knee and acting and all(load is not None and load < knee for load in acting):
        yield (
            "life.miner",
            f"every field load is below the knee of {number(knee)}, so none does damage and there is nothing to "
            'prove. Use "haibach" or "elementary"',
        )


def _loads(study: Study) -> Iterator[Mistake]:
    life, spectrum = study.life, study.requirement.spectrum
    law, floor = LAWS[life.law], Stresses.one(life.law, life.load_unit).only.lowest_load
    remedy = f"that is absolute zero in {life.load_unit}" if law.takes_temperature else "give amplitudes above 0"
    # Time at rest does no damage on a Wöhler line, so a spectrum may hold it.
    rows = [load for load, _ in spectrum if load or not law.rests_at_lowest] if isinstance(spectrum, tuple) else []
    places = {
        "life.reference_load": [life.reference_load],
        "requirement.load": [study.requirement.load],
        "requirement.spectrum": rows,
        "lab.load_range": study.lab.load_range or (),
        "plan.loads": study.plan.loads or () if study.plan else (),
    }
    for key, loads in places.items():
        for load in [load for load in loads if load is not None and load <= floor][:1]:
            yield key, f"the load {number(load)} must be above {floor:g}: {remedy}. Correct it, or life.load_unit"
    if isinstance(spectrum, BetaSpectrum) and spectrum.lowest_load < floor:
        yield "requirement.spectrum.lowest_load", f"it must be at least {floor:g}. Raise it"
    if isinstance(spectrum, tuple) and law.rests_at_lowest and not any(load and amount for load, amount in spectrum):
        yield "requirement.spectrum", "no row does any damage. Give a load and an amount above 0"


def _lab(study: Study) -> Iterator[Mistake]:
    if study.life_per_hour is None and not (study.life.data and not study.life.life_unit):
        timed = {
            "budget.hours": study.budget.hours,
            "cost.per_rig_hour": study.cost.per_rig_hour,
            "cost.per_day": study.cost.per_day,
        }
        for key in (key for key, value in timed.items() if value):
            yield key, 'durations are not known. Give lab.life_per_hour, or a life.life_unit of time such as "h"'
    knee, loads = study.life.knee_load, study.lab.load_range
    if knee and loads and loads[1] < knee:
        yield "lab.load_range", f"no test load may lie below the knee of {number(knee)}. Raise the range"
    if study.search.censoring == ("sudden_death",) and study.lab.slots < 2:
        yield "search.censoring", "sudden death needs two or more specimens on a rig. Give lab.slots"


def _plan(study: Study) -> Iterator[Mistake]:
    plan = study.plan
    if plan is None:
        return
    levels = len(plan.specimens)
    uneven = [
        key for key in _given(plan, "loads", "runout", "failures", "sudden_death") if len(getattr(plan, key)) != levels
    ]
    if not LAWS[study.life.law].accelerated and plan.loads:
        yield "plan.loads", _NO_LOAD
        return
    for key in uneven:
        yield (
            f"plan.{key}",
            f"its length is {len(getattr(plan, key))}, but that of plan.specimens is {levels}. Give one entry for "
            "each level",
        )
    if sum(plan.specimens) > MAX_SPECIMENS:
        yield "plan.specimens", f"together past the limit of {MAX_SPECIMENS:,} specimens. Use fewer"
    if not uneven:
        yield from ((f"plan.{key}", cause) for key, cause in (*_plan_loads(study, plan), *_plan_stops(study, plan)))


def _plan_loads(study: Study, plan: PlanTable) -> Iterator[Mistake]:
    single = plan.is_success_run or not LAWS[study.life.law].accelerated
    if single and len(plan.specimens) > 1:
        kind = "a success run" if plan.is_success_run else "an unaccelerated test"
        yield "specimens", f"{kind} has one level. Give one number"
    if plan.loads is None:
        if not single:
            yield "loads", "give the load of each level"
        return
    low, high = study.lab.load_range or (-math.inf, math.inf)
    for load in plan.loads:
        if not low <= load <= high:
            yield (
                "loads",
                f"{number(load, 6)} is outside lab.load_range, {number(low, 6)} to {number(high, 6)}. Change one of "
                "the two",
            )
        elif study.life.knee_load and load < study.life.knee_load:
            yield (
                "loads",
                f"{number(load, 6)} is below life.knee_load, {number(study.life.knee_load, 6)}. Test above the knee",
            )
    if len(set(plan.loads)) < len(plan.loads):
        yield "loads", "two levels have the same load. Join them into one"


def _plan_stops(study: Study, plan: PlanTable) -> Iterator[Mistake]:
    stops = [key for key in _given(plan, "runout", "failures", "sudden_death") if min(getattr(plan, key)) < math.inf]
    if plan.is_success_run:
        for key in stops:
            yield key, "a success run stops after plan.lifetimes. Remove this key, or failures_allowed and lifetimes"
        if (plan.failures_allowed or 0) >= plan.specimens[0]:
            yield "failures_allowed", "then every test would pass. Allow fewer failures than there are specimens"
        return
    for key in stops[1:]:
        yield key, f"plan.{stops[0]} already says when to stop. Keep one of the two"
    slots, rigs = study.lab.slots, study.lab.rigs
    if plan.failures and any(stop > count for stop, count in zip(plan.failures, plan.specimens, strict=True)):
        yield "failures", "a level cannot have more failures than specimens. Lower the count"
    elif plan.failures and plan.failures != plan.specimens and rigs:
        batches = sum(-(-count // slots) for count in plan.specimens)
        if batches > rigs:
            yield (
                "failures",
                f"stopping at a failure count needs all {batches} batches on rigs at once, but lab.rigs is {rigs}. "
                "Use plan.runout, or more rigs or slots",
            )
    if plan.sudden_death and not all(2 <= size <= slots for size in plan.sudden_death):
        yield "sudden_death", f"a group holds from 2 specimens up to lab.slots, which is {slots}. Change one of the two"


def _uncertainty(study: Study) -> Iterator[Mistake]:
    table, life = study.uncertainty, study.life
    ranges = _given(table, "life", "slope", "scatter") if table else []
    if study.search.robust and not ranges and life.data is None:
        yield "search.robust", "it averages over [uncertainty]. Give a range there, or earlier results as life.data"
    if table is None:
        return
    for name in ranges:
        low, high = getattr(table, name)
        signed = {"life": life.intercept is not None, "slope": LAWS[life.law].signed}.get(name, False)
        if name == "slope" and not LAWS[life.law].accelerated:
            yield "uncertainty.slope", _NO_LOAD
        elif name == "scatter" and life.distribution == "exponential":
            yield "uncertainty.scatter", "exponential lives have no scatter to choose. Remove this key"
        elif not (name == "slope" and table.normal_slope) and (low * high <= 0 or (low < 0 and not signed)):
            yield (
                f"uncertainty.{name}",
                "both ends need the sign of the planning value, and neither may be 0. Correct them",
            )
    if table.correlation is not None:
        a, b, c = table.correlation
        if max(map(abs, table.correlation)) >= 1 or 1 + 2 * a * b * c - a * a - b * b - c * c <= 0:
            yield "uncertainty.correlation", "no three values can be correlated like this. Move them towards 0"
