"""The jobs that the page can ask for, and what they have come to."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ... import studies
from ..errors import InputError
from .comparing import differences, fingerprint, for_page, stored_run
from .folder import Folder
from .runs import Run, Runs

_OF_THE_APP = {"study", "results", "out", "jobs", "progress"}  # keywords that no page may set


class Desk:
    def __init__(self, folder: Folder, jobs: int | None) -> None:
        self.folder, self.runs, self._jobs = folder, Runs(), jobs
        self._outcomes: dict[tuple[Path, str], dict[str, Any]] = {}
        self._before: dict[Path, dict[str, Any] | None] = {}

    def start(self, name: str, order: Mapping[str, Any]) -> Run:
        """Every name is checked before the run starts, so that a refusal is the answer to the request."""
        study, job = self.folder.study(name), order["job"]
        makers = {"optimize": self._optimize, "score": self._score, "verdict": self._verdict}
        if job not in makers:
            raise InputError(f'There is no job "{job}". Use one of: {", ".join(makers)}.')
        work = makers[job](study, order)

        def remembered(run: Run) -> dict[str, Any]:
            self._outcomes.pop((study, job), None)  # an old verdict must not pass for that on new results
            self._outcomes[study, job] = outcome = work(run)
            return outcome

        return self.runs.start(job, name, remembered)

    def results(self, name: str) -> dict[str, Any]:
        """A search is read from its folder, so that it is there weeks later, or after a run on the command line."""
        study = self.folder.study(name)
        out = self.folder.beside(study, "results")
        now, before = stored_run(out / "result.json", self.folder.root), self._before.get(study)
        return {
            "now": for_page(now),
            "before": for_page(now and before),
            "changes": list(differences(before["study"], now["study"])) if now and before else [],
            "latest": next((job for own, job in reversed(list(self._outcomes)) if own == study), None),
            "files": self._names(sorted(out.iterdir()) if now else ()),
            **{job: self._outcomes.get((study, job)) for job in ("optimize", "score", "verdict")},
        }

    def _optimize(self, study: Path, _: Mapping[str, Any]) -> Callable[[Run], dict[str, Any]]:
        state, out = self._checked(study), self.folder.beside(study, "results")

        def work(run: Run) -> dict[str, Any]:
            before = stored_run(out / "result.json", self.folder.root)
            found = studies.optimize(
                study, out=out, jobs=self._jobs, progress=run.progress, provisional=run.provisional
            )
            if found.written:
                self._before[study] = before
                self._outcomes.pop((study, "verdict"), None)  # it was on the plan that has just been replaced
            return self._outcome(found) | state

        return work

    def _score(self, study: Path, _: Mapping[str, Any]) -> Callable[[Run], dict[str, Any]]:
        state, out = self._checked(study), self.folder.beside(study, "score")
        return lambda run: self._outcome(studies.score(study, out=out, jobs=self._jobs, progress=run.progress)) | state

    def _verdict(self, study: Path, order: Mapping[str, Any]) -> Callable[[Run], dict[str, Any]]:
        plan, results = self.folder.study(order["plan"]), self.folder.path(order["results"])
        self._checked(plan)
        out = self.folder.beside(study, "verdict")
        options = {key: value for key, value in order.get("options", {}).items() if key not in _OF_THE_APP}

        def work(run: Run) -> dict[str, Any]:
            found = studies.verdict(plan, results, out=out, jobs=self._jobs, progress=run.progress, **options)
            told = found.to_dict()
            judged = {"plan": self.folder.name(plan), "results": self.folder.name(results)}
            return (
                self._outcome(found) | judged | {key: told.get(key) for key in ("verdict", "reason", "passed", "next")}
            )

        return work

    def _checked(self, study: Path) -> dict[str, str]:
        """Returns what lets the page tell whether the study has changed since."""
        if not (checked := studies.check(study, within=self.folder.root)).valid:
            raise InputError(f"{self.folder.name(study)}: {checked.summary()}")
        return {"study": fingerprint(checked.to_dict()["study"])}

    def _outcome(self, record: Any) -> dict[str, Any]:
        return {"summary": record.summary(), "warnings": record.warnings, "files": self._names(record.written)}

    def _names(self, paths: Iterable[Path]) -> list[str]:
        return [self.folder.name(path) for path in paths if path.is_file() and not path.name.startswith(".")]
