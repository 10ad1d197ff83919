"""Studies that say the same in other ways are brought to one form."""

from typing import Any

from ....models.life.laws import LAWS
from ...showing.study_view import load_values
from .. import spellings
from .schema import Study


def with_units(study: Study) -> Study:
    """Each load unit as its law names it: "C" for "°C"."""
    for versions in zip(*(mode.stresses for mode in study.modes), strict=True):
        name, unit = versions[0].name, versions[0].unit
        spelt = spellings.unit_under(next((each.law for each in versions if each.law.units), LAWS["none"]), unit)
        if spelt != unit and study.stress:
            stress = study.stress[name].model_copy(update={"load_unit": spelt})
            study = study.model_copy(update={"stress": study.stress | {name: stress}})
        elif spelt != unit:
            study = changed(study, "life", load_unit=spelt)
    return study


def with_plain_loads(study: Study) -> Study:
    """Of a checked study: a load is a number under one stress, and else a table in the order of the stresses."""
    names = [stress.name for stress in study.stresses]

    def plain(load: Any) -> Any:
        values = load_values(load, {"stress": names})
        return values[0] if len(names) == 1 else dict(zip(names, values, strict=True))

    def row(entry: Any) -> Any:
        if not isinstance(entry, dict):
            return entry
        return (plain(entry), entry["amount"]) if len(names) == 1 else plain(entry) | {"amount": entry["amount"]}

    if study.requirement.load is not None:
        study = changed(study, "requirement", load=plain(study.requirement.load))
    if isinstance(study.requirement.spectrum, tuple):
        study = changed(study, "requirement", spectrum=tuple(map(row, study.requirement.spectrum)))
    if study.lab.conditions:
        study = changed(study, "lab", conditions=tuple(map(plain, study.lab.conditions)))
    if study.plan:
        loads = study.plan.loads and tuple(map(plain, study.plan.loads))
        study = changed(study, "plan", loads=loads, specimens=study.plan.counts)
    return study


def changed(study: Study, table: str, **keys: Any) -> Study:
    return study.model_copy(update={table: getattr(study, table).model_copy(update=keys)})
