"""From a validated study to a problem. The files that it names are read here, once, and written into it."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ....models.testing.plan import Plan
from ....objectives.problem import Problem
from ....optimizer.settings import Settings
from ...showing import study_view
from .building import plan_of, problem_of, settings_of
from .files import SpectrumFile
from .fitted_life import fit_life, stress_columns
from .loading import LoadedStudy, file_path, validated
from .messages import Origin
from .plain_form import changed
from .problem_checks import doubts, number_mistakes, plan_mistakes, slope_mistakes
from .schema import Study


@dataclass(frozen=True, eq=False)
class Resolved:
    study: Study  # it names no file, and has a reliability whatever the words of its requirement
    origin: Origin
    problem: Problem
    settings: Settings
    plan: Plan | None
    notes: tuple[str, ...]  # what was read from the files
    warnings: tuple[str, ...]

    def as_released(self) -> "Resolved":
        """With only the limits that the first release knew, for work that began under it."""
        study = changed(self.study, "search", better_life=1.0, failures_give_way=False)
        return replace(self, study=study, settings=self.settings.as_released())


def resolve(loaded: LoadedStudy) -> Resolved:
    study, origin = loaded.study, loaded.origin
    notes, warnings = [], [origin.remark] * bool(origin.remark)
    if study.life.data is not None or isinstance(study.requirement.spectrum, SpectrumFile):
        content = study.to_dict() | {"search": origin.content.get("search", {})}
        for read in (fit_life, _read_spectrum)[study.life.data is None :]:
            told, doubted = read(study, origin, loaded.folder, content)
            notes += told
            warnings += doubted
        study = validated(replace(origin, content=content))
    with np.errstate(all="ignore"):
        problem = problem_of(study)
        if found := list(number_mistakes(study, problem)) or list(slope_mistakes(study, problem)):
            raise origin.error(found)
    plan = plan_of(study.plan, problem) if study.plan else None
    if found := list(plan_mistakes(study, problem, plan)):
        raise origin.error(found)
    if study.requirement.reliability is None:
        study = changed(study, "requirement", reliability=problem.requirement.reliability)
    warnings += doubts(study)
    return Resolved(study, origin, problem, settings_of(study), plan, tuple(notes), tuple(warnings))


def _read_spectrum(study: Study, _: Origin, folder: Path, content: dict[str, Any]) -> tuple[list[str], list[str]]:
    file = study.requirement.spectrum
    if not isinstance(file, SpectrumFile):
        return [], []
    from ..tables.spectra import read_spectrum

    if (history := content["requirement"].pop("history", None)) is not None:
        file = file.model_copy(update={"history": history})
    units = {key: content["life"][key] or None for key in ("load_unit", "life_unit")}
    table = read_spectrum(
        file_path(folder, file.path), file, **units, study_key="requirement.spectrum", stresses=stress_columns(content)
    )
    rows = np.column_stack([table.loads, table.amounts]).tolist()
    names = [*(stress.name for stress in study_view.stresses(content)), "amount"]
    content["requirement"]["spectrum"] = (
        rows if len(names) == 2 else [dict(zip(names, row, strict=True)) for row in rows]
    )
    return list(table.description), list(table.warnings)
