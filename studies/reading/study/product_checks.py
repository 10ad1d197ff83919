"""Mistakes in how a study describes its product: the stresses, the modes and their planning values."""

from collections.abc import Iterator

from ...showing.numbers import listed, number
from ...showing.study_view import ONLY_STRESS, POINT_KEYS, SCATTER_KEYS, SLOPE_KEYS, ModeView, SlopeView, StressView
from .. import spellings
from .messages import NO_LOAD, Mistake, unknown_name
from .schema import Study

_OF_A_STRESS = ("law", "load_unit", *SLOPE_KEYS, "slope_known", "slope_tolerance", "life_rises")
_RESERVED = ("amount", "base", "interaction")


def form_mistakes(study: Study) -> Iterator[Mistake]:
    """In which tables there are, and what they are called."""
    names = list(study.stress or [ONLY_STRESS])
    for kind, tables in (("stress", study.stress), ("mode", study.mode)):
        seen: dict[str, str] = {}
        for name in tables or ():
            if (other := seen.setdefault(name.casefold().replace("_", " ").replace("-", " "), name)) != name:
                yield f"{kind}.{name}", f"a table could not tell it from {other}. Rename one of the two"
    if study.stress:
        yield from _mixed(study, names)
    for name, mode in (study.mode or {}).items():
        for stress in (stress for stress in mode.stress or () if stress not in names):
            yield f"mode.{name}.stress.{stress}", unknown_name(stress, "stress", names)
        if mode.interaction and not study.interaction:
            yield (
                f"mode.{name}.interaction",
                "it overrides [interaction], which is missing. Add that, with its stresses",
            )
        for key in _OF_A_STRESS if len(names) > 1 else ():
            if getattr(mode, key, None) is not None:
                yield f"mode.{name}.{key}", f"there are several stresses. Move it to [mode.{name}.stress.{names[0]}]"
    if study.mode and not any(mode.in_field for mode in study.mode.values()):
        yield (
            f"mode.{next(iter(study.mode))}.in_field",
            "no mode occurs in the field, so there is nothing to prove. Add one",
        )
    pair = study.interaction.stresses if study.interaction else ()
    for name in (name for name in pair if name not in names):
        yield "interaction.stresses", unknown_name(name, "stress", list(study.stress or ()))
    if len(set(pair)) == 1:
        yield "interaction.stresses", "a stress cannot act on itself. Name two different ones"


def _mixed(study: Study, names: list[str]) -> Iterator[Mistake]:
    home = f"[stress.{names[0] if len(names) == 1 else 'NAME'}]"
    cause = (
        f"a study with [stress] tables has this key in each of them, and the two forms do not mix. Move it to {home}"
    )
    yield from ((f"life.{key}", cause) for key in _OF_A_STRESS if getattr(study.life, key))
    yield from ((f"lab.{key}", cause) for key in ("load_range", "load_step") if getattr(study.lab, key))
    if isinstance(study.life.reference_load, float):
        yield "life.reference_load", cause
    for name in (name for name in names if name in _RESERVED):
        yield f"stress.{name}", "this name has another meaning in a study. Rename the stress"
    lines = [stress for mode in study.modes for stress in mode.stresses]
    knees = {line.place("knee_load") for line in lines if line.get("knee_load")}
    straight = [stress for stress in study.stresses if stress.law.logarithmic and stress.felt]
    for place, table in [("life", study.life), *((f"mode.{name}", own) for name, own in (study.mode or {}).items())]:
        if table.knee_load and (len(straight) > 1 or f"{place}.knee_load" not in knees):
            yield f"{place}.knee_load", "it is not clear whose line has this knee. Move it to the table of its stress"


def product_mistakes(study: Study) -> Iterator[Mistake]:
    for mode in study.modes:
        missing = [stress.place("law") for stress in mode.stresses if stress.get("law") is None]
        missing += [mode.place("distribution")] * (mode.distribution is None)
        for place in missing:
            yield place, "this study needs it. Add it; `ptsopt init gear` writes an example"
        if missing:
            continue
        for stress in mode.stresses:
            yield from _line(study, mode, stress)
        for slope in mode.slopes:
            yield from _trust(study, mode, slope)
        yield from _scatter(study, mode)
        yield from _point(study, mode)
        if len(knees := [stress for stress in mode.stresses if stress.get("knee_load")]) > 1:
            yield knees[1].place("knee_load"), "only one stress of a mode can have a knee. Remove one of the two"
        if mode.get("same_as_data") and study.life.data is None:
            yield mode.place("same_as_data"), "there are no earlier results. Give life.data, or type the tolerances"
    if (study.stress or study.mode) and study.accelerated and not any(stress.felt for stress in study.stresses):
        stress = study.stresses[0]
        yield stress.place(stress.slope_key), 'with a slope of 0 no load has any effect. Use law = "none"'
    elif len(study.stresses) > 1 and all(stress.get("law") and not stress.law.accelerated for stress in study.stresses):
        yield "stress", 'no stress has a law. Remove these tables, and write law = "none" in [life]'


def _is_fitted(study: Study, mode: ModeView) -> bool:
    """Beside earlier results, a mode that they do not show may have a life of its own."""
    return study.life.data is not None and not (mode.point_key and mode.place(mode.point_key).startswith("mode."))


def _line(study: Study, mode: ModeView, stress: StressView) -> Iterator[Mistake]:
    law = stress.law
    if law.units and stress.unit not in law.units:
        units = listed((f'"{unit}"' for unit in law.units), "or")
        needs = "a temperature law needs the unit of its temperatures" if law.takes_temperature else "this law needs it"
        place = f"stress.{stress.name}.load_unit" if study.stress else "life.load_unit"
        yield place, f"{needs}. Write load_unit = {units}"
    knee = stress.get("knee_load")
    if knee is not None and not law.logarithmic:
        yield stress.place("knee_load"), "only a Wöhler line has a knee. Remove this key"
    below = [key for key in ("miner", "slope_below_knee") if stress.get(key) not in (None, "elementary")]
    if len(below) > 1:
        yield stress.place(below[1]), f"{stress.place('miner')} already says how those loads count. Keep one of the two"
    elif below and knee is None:
        yield stress.place(below[0]), f"this says how loads below the knee count. Give {stress.place('knee_load')} too"
    if not law.accelerated:
        for key in (*SLOPE_KEYS, "slope_tolerance", "reference_load"):
            inherited = stress.place("law").startswith("mode.") and not stress.place(key).startswith("mode.")
            if stress.get(key) is not None and not inherited:
                yield stress.place(key), NO_LOAD
        return
    key, other = sorted(SLOPE_KEYS, key=lambda key: key != law.slope_key)
    value, place = stress.slope, stress.place(key)
    if stress.get(other) is not None and value != 0:
        yield stress.place(other), f'the law "{law.name}" takes {place} in its place. Rename the key, or change the law'
    elif value is None and not _is_fitted(study, mode):
        yield place, f'the law "{law.name}" needs it. Give it, or earlier results as life.data'
    elif value == 0 and not (study.stress or study.mode):
        yield place, 'with a slope of 0 the load has no effect. Use law = "none"'
    elif value == 0 and stress.estimated:
        yield place, "with a slope of 0 the load has no effect. Add slope_known = true, or a slope_tolerance"
    elif value is not None and value < 0 and not (law.signed or stress.get("life_rises")):
        cause = f"it is stated as a positive number, although life falls as the load rises. Write {number(-value)}"
        yield place, cause + ". If life does rise, add life_rises = true" * (len(mode.stresses) > 1)
    elif value is not None and value > law.largest_slope[0]:
        yield place, law.largest_slope[1]


def _trust(study: Study, mode: ModeView, slope: SlopeView) -> Iterator[Mistake]:
    if slope.get("slope_known") and slope.tolerance:
        yield slope.place("slope_tolerance"), "slope_known says that the slope is exact. Keep one of the two"
    elif _is_fitted(study, mode) and slope.slope is not None and slope.estimated:
        cause = (
            "life.data gives it too. Remove it, or set slope_known = true or a slope_tolerance to trust it in the fit"
        )
        yield slope.place(slope.slope_key), cause
    elif "slope" in mode.get("same_as_data", ()) and slope.slope is None and (slope.known or slope.tolerance):
        key = "slope_tolerance" if slope.tolerance else "slope_known"
        yield slope.place(key), f"{mode.place('same_as_data')} takes the tolerance from the fit. Keep one of the two"


def _scatter(study: Study, mode: ModeView) -> Iterator[Mistake]:
    given, distribution, fitted = mode.given(SCATTER_KEYS), mode.distribution, _is_fitted(study, mode)
    keys = {"weibull": ["shape"], "lognormal": ["sigma"]}.get(distribution, ["sigma", "shape"])
    trusted = mode.scatter_known or mode.scatter_tolerance
    for key in given:
        value, place = mode.get(key), mode.place(key)
        if distribution == "exponential":
            if value != 1 or key not in keys:
                yield place, 'exponential lives have a shape of 1. Remove this key, or use distribution = "weibull"'
        elif key in ("shape", "sigma") and key not in keys:
            meaning = "the Weibull shape, 1 / sigma" if keys == ["shape"] else "the standard deviation of ln(life)"
            yield place, f"{distribution} lives take {mode.home}.{keys[0]} in its place: {meaning}"
        elif key != given[0]:
            said = "shape is 1 / sigma" if key == "sigma" else f"{mode.place(given[0])} already gives the scatter"
            yield place, f"{said}. Keep one of the two"
        elif fitted and not trusted:
            cause = "life.data gives it too. Remove it, or set shape_known = true or a scatter_tolerance to trust it"
            yield place, f"{cause} in the fit"
        elif key == "scatter_band" and value <= 1:
            remedy = f"Write {number(1 / value)}" if value < 1 else "Raise it"
            yield place, f"it is the life at 90 % failed over that at 10 %, and so above 1. {remedy}"
        elif not 1e-3 <= _sigma(mode) <= 10:
            yield place, "no product scatters like this. Sigma, or 1 / shape, is that of ln(life): from 0.001 to 10"
    if not given and not fitted and distribution != "exponential":
        yield mode.place(keys[0]), f"{distribution} lives need it. Give it, or earlier results as life.data"
    if mode.scatter_tolerance and distribution == "exponential":
        yield (
            mode.place("scatter_tolerance"),
            'exponential lives have a shape of exactly 1. Use "weibull" with shape = 1',
        )
    elif mode.scatter_tolerance and mode.scatter_known:
        yield mode.place("scatter_tolerance"), "shape_known says that the scatter is exact. Keep one of the two"
    elif "scatter" in mode.get("same_as_data", ()) and trusted and not given and distribution != "exponential":
        key = "scatter_tolerance" if mode.scatter_tolerance else "shape_known"
        yield mode.place(key), f"{mode.place('same_as_data')} takes the tolerance from the fit. Keep one of the two"


def _sigma(mode: ModeView) -> float:
    if mode.scatter_key in ("shape", "sigma"):  # without SciPy, which would delay a refusal
        return mode.get("sigma") or 1 / mode.get("shape")
    from .wording import planned_sigma

    return planned_sigma(mode)


def _point(study: Study, mode: ModeView) -> Iterator[Mistake]:
    given = mode.given(POINT_KEYS)
    pair = mode.interaction.get("stresses") if mode.interaction else ()
    if _is_fitted(study, mode):
        for key in given:
            yield mode.place(key), "life.data gives the life, so it would be stated twice. Remove one of the two"
        return
    if not given:
        cause = "give median_life, characteristic_life, b10_life or intercept, or earlier results as life.data"
        yield mode.place("median_life"), cause
        return
    key, place = given[0], mode.place(given[0])
    if len(given) > 1:
        yield mode.place(given[1]), f"{place} already gives the life. Keep one of the two"
        return
    for stress in mode.stresses:
        where, stated = stress.place("reference_load"), stress.reference_load is not None
        if key == "intercept" and stress.name not in pair:
            if stated and where.startswith("mode.") == place.startswith("mode."):
                yield where, f"{place} is b0 itself and needs no reference load. Remove one of the two"
        elif not stated and (stress.felt or stress.name in pair):
            yield where, f"give the load at which {place} holds"
    if key == "characteristic_life" and mode.distribution not in ("weibull", "exponential"):
        yield place, f"this belongs to Weibull lives. For {mode.distribution} lives give median_life"
    elif key in ("mtbf", "fit_rate") and mode.distribution != "exponential":
        yield place, f'this belongs to distribution = "exponential". For {mode.distribution} lives give mean_life'
    elif key == "fit_rate" and not spellings.hours_in(study.life.life_unit):
        yield place, 'FIT are failures in 10⁹ hours. Give a life.life_unit of time, such as "h"'
    elif key == "mean_life" and mode.distribution == "loglogistic" and mode.scatter_key and _sigma(mode) >= 1:
        yield place, "loglogistic lives with so wide a scatter have no mean. Give median_life"
