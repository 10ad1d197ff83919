"""A fit in words and tables, from the figures of its JSON."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....models.inference.fit_checks import CLEAR_GAIN
from ....models.life.distributions import DISTRIBUTIONS
from ...reading.fit_subject import Subject, p_text
from ...reading.tables.source import listed
from ...showing.numbers import counted, number, percent, quantity, stated_percent, with_unit
from ...showing.text import Json, paragraph, table
from .estimates import Estimates, slope_names

_ENDS = ("estimate", "lower", "upper")
_TITLES = ("Estimate", "Lower", "Upper")


@dataclass(frozen=True)
class Summary:
    whole: Json
    subject: Subject
    fits: Sequence[Estimates]

    def text(self, study_tables: str) -> str:
        whole = self.whole
        parts = ["\n".join(paragraph(line) for line in whole["data"]["description"])]
        if "mode" in whole:
            parts.append(
                paragraph("In the fit of a mode, failures in other modes are run-outs. A tie counts for each.")
            )
        for fit in self.fits:
            own = whole["mode_fits"][fit.mode.name] if fit.mode.name else whole
            parts += [self._estimates(own, fit), self._use(own, fit), self._comparison(own), self._checks(own, fit)]
        parts += [
            paragraph(f'Mode "{name}", {counted(mode["failures"], "failure")}, has no fit: {mode["cause"]}')
            for name, mode in whole.get("unfitted_modes", {}).items()
        ]
        parts += [self._product(), self._added()]
        return "\n\n".join([*filter(None, parts), f"To paste into a study:\n\n{study_tables.rstrip()}"])

    def _in_life_unit(self, label: str) -> str:
        return with_unit(label, self.subject.table.life_unit)

    def _slope_labels(self, short: bool = False) -> dict[str, str]:
        stresses, labels = self.subject.stresses, []
        for stress in stresses.each:
            words, unit = stress.law.slope_key.replace("_", " ").capitalize(), stress.law.slope_unit
            if self.subject.several:
                words = stress.name if short else f"{words} of {stress.name}"
            labels.append(with_unit(words, unit))
        return dict(zip(slope_names(stresses), [*labels, "Interaction"], strict=False))

    def _labels(self, fit: Json) -> dict[str, str]:
        """Of the planning values that this fit has."""
        reference = self.subject.load_words(self.fits[0].wanted.reference_load)
        where = f" at {reference}" if self.subject.stresses.accelerated and not self.subject.several else ""
        labels = {"median_life": self._in_life_unit(f"Median life{where}"), **self._slope_labels()}
        labels |= {"shape": "Shape", "sigma": "Sigma"}
        return {key: label for key, label in labels.items() if key in fit["intervals"]}

    def _estimates(self, fit: Json, estimates: Estimates) -> str:
        mode, rows = estimates.mode, []
        for key, label in self._labels(fit).items():
            figures = [_figure(fit["intervals"][key][end]) for end in _ENDS]
            rows.append([label, *([figures[0], "given", ""] if key in fit["given"] else figures)])
        if scale := fit["characteristic_life"]:
            rows.insert(1, [self._in_life_unit("Scale, 63.2 % failed"), *(_figure(scale[end], 5) for end in _ENDS)])
        several = self.subject.several
        laws = listed(f"the {each.law.title} law" + f" for {each.name}" * several for each in mode.stresses.each)
        title = f'Mode "{mode.name}", {counted(fit["failures"], "failure")}. ' if mode.name else ""
        title += (
            f"Fit of {mode.distribution.title} lives {f'with {laws}' if mode.stresses.accelerated else 'at one load'}, "
            f"with two-sided {stated_percent(self.whole['confidence'])} intervals. "
            f"Log-likelihood {fit['log_likelihood']:.3f}."
        )
        if several:
            what = "median life and the slopes are those" if mode.stresses.interactions else "median life is that"
            title += f" The {what} at {self.subject.load_words(estimates.wanted.reference_load)}."
        return f"{paragraph(title)}\n{table(['', *_TITLES], rows)}"

    def _lives(self, use: Json) -> str:
        rows = [
            [self._in_life_unit(f"B{row['percent']:g} life"), *(_figure(row[end]) for end in _ENDS)]
            for row in use["b_lives"]
        ]
        for row in use["reliabilities"]:
            label = f"Reliability at {quantity(row['life'], self.subject.table.life_unit)}"
            rows.append([label, *(percent(row[end] or 0.0, 2) for end in _ENDS)])
        where = "" if use["load"] is None else f"At {self.subject.load_words(self.fits[0].wanted.use_load)}"
        return table([where, *_TITLES], rows)

    def _use(self, fit: Json, estimates: Estimates) -> str:
        if fit["use"] is None:
            return ""
        stresses, data = self.subject.stresses, estimates.planning.subject.data
        failed, load = stresses.split(data.loads[data.failed]), stresses.split(estimates.wanted.use_load)
        if not stresses.accelerated or np.all((failed.min(axis=1) <= load) & (load <= failed.max(axis=1))):
            return self._lives(fit["use"])
        beyond = "This load lies beyond those with failures. The intervals assume that the law holds that far."
        return f"{self._lives(fit['use'])}\n{beyond}"

    def _product(self) -> str:
        if self.whole["use"] is None:
            return "Add --use-load for the B-lives and reliabilities at the load in the field."
        if len(self.fits) < 2:
            return ""
        title = f"The product, which fails by the first of {listed(fit.mode.name for fit in self.fits)}:"
        return f"{paragraph(title)}\n{self._lives(self.whole['use'])}"

    def _comparison(self, fit: Json) -> str:
        rivals, wanted, slopes = fit["comparison"], self.fits[0].wanted, self._slope_labels(short=True)
        if len(rivals) < 2:
            return ""
        where = self.subject.load_words(wanted.reference_load if wanted.use_load is None else wanted.use_load)
        in_header = self.subject.stresses.accelerated and not self.subject.several
        header = ["Distribution", "Log-likelihood", "AIC", *slopes.values(), "Scatter"]
        header.append(f"B10 life at {where}" if in_header else "B10 life")
        rows = [
            [
                DISTRIBUTIONS[rival["distribution"]].title,
                f"{rival['log_likelihood']:.3f}",
                f"{rival['aic']:.1f}",
                *(number(rival[key]) for key in slopes),
                "".join(f"{key} {number(rival[key])}" for key in ("shape", "sigma") if key in rival),
                _figure(rival["b10"]),
            ]
            for rival in rivals
        ]
        best, second = sorted(rivals, key=lambda rival: rival["aic"])[:2]
        first_name, second_name = (DISTRIBUTIONS[rival["distribution"]].title for rival in (best, second))
        verdict = f"The {first_name} distribution fits clearly better than the {second_name}."
        if second["aic"] - best["aic"] < CLEAR_GAIN:
            verdict = f"The data cannot tell {first_name} from {second_name} lives: choose by the failure mechanism."
        return (
            f"{table(header, rows)}\n{paragraph(f'The B10 life is that at {where}. ' * self.subject.several + verdict)}"
        )

    def _checks(self, fit: Json, estimates: Estimates) -> str:
        if not self.subject.stresses.accelerated:
            return ""
        checks = fit["checks"]
        results = {"Straight line": checks["curvature"]}
        if self.subject.several:
            results = {f"Straight line for {name}": check for name, check in checks["curvature"].items()}
        results |= {
            f"No interaction of {listed(pair.split(':'))}": each for pair, each in checks["interaction"].items()
        }
        if not estimates.mode.distribution.fixed_sigma:
            results["Equal scatter"] = checks["equal_scatter"]
        if self.subject.several and not any(results.values()):
            return "There are too few loads or failures to check the lines, an interaction or the scatter."
        parts = [f"{name}: {p_text(check['p_value']) if check else 'not checked'}." for name, check in results.items()]
        parts += ["A p below 0.05 speaks against it."] * any(results.values())
        return ("\n" if self.subject.several else " ").join(parts)

    def _added(self) -> str:
        added = self.whole["added_field_times"]
        if added is None:
            return ""
        unit, lives, load_words = self.subject.table.life_unit, added["assumed_lives"], self.subject.load_words
        levels = [
            [load_words(level["load"]), number(level["shape"], 5), number(level["characteristic_life"], 5)]
            for level in added["rank_regression"]
        ]
        both = (added["without"], added["with"])
        rows = [[label, *(number(each[key], 5) for each in both)] for key, label in self._labels(self.whole).items()]
        where = f"{quantity(added['required_life'], unit)} and {load_words(added['load'])}"
        rows.append([f"Reliability at {where}", *(percent(each["reliability"], 2) for each in both)])
        return "\n".join(
            [
                "What if the field lives met the requirement?",
                table(["Rank regression", "Shape", self._in_life_unit("Characteristic life")], levels),
                paragraph(
                    f"Lives added at {load_words(added['load'])}: {len(lives):,}, from {number(lives[0])} to "
                    f"{quantity(lives[-1], unit, 4)}, for the shape {number(added['shape'], 5)} and a reliability of "
                    f"{stated_percent(added['required_reliability'])}."
                ),
                table(["", "Observed only", "With assumed lives"], rows),
                paragraph(added["note"]),
            ]
        )


def _figure(value: float | None, digits: int = 4) -> str:
    return "no limit" if value is None else number(value, digits)
