"""The planned product of a stored result, from which the report takes lives."""

from ....models.life.damage import Fatigue
from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.mode import Mode
from ....models.life.product import Product
from ....models.life.stresses import Load
from ...reading.study.wording import stresses_of
from ...showing import study_view
from ...showing.plan_words import is_success_run
from ...showing.text import Json


def product_of(result: Json) -> Product:
    study, model, modes = result["study"], result["model"], []
    for view in study_view.modes(study):
        line, distribution = model.get("modes", {}).get(view.name, model), DISTRIBUTIONS[view.distribution]
        numbers = line["b0"], line["b1"], line["sigma"]
        modes.append(Mode(stresses_of(view), distribution, *numbers, view.name, view.in_field))
    return Product(tuple(modes))


def fatigues(study: Json) -> list[Fatigue]:
    """The knee of each mode, along the first stress."""
    views = (mode.stresses[0] for mode in study_view.modes(study))
    return [
        Fatigue(view.get("knee_load"), view.get("miner", "elementary"), slope_below_knee=view.get("slope_below_knee"))
        for view in views
    ]


def load_of(stored: float | Json, study: Json) -> Load:
    """As the models take it."""
    first, *others = study_view.load_values(stored, study)
    return (first, *others) if others else first


def tested_loads(scored: Json | None, study: Json) -> list[Load]:
    return [load_of(load, study) for load in scored["plan"]["loads"] or ()] if scored else []


def stop_of(scored: Json, level: int) -> float | None:
    """The life at which a level's specimens come off."""
    runouts = scored["plan"]["runout"]
    return scored["test_time"] if is_success_run(scored) else runouts[level] if runouts else None
