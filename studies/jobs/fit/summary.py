"""A fit in words and tables, from the figures of its JSON."""

from typing import Any

from ....models.life.distributions import DISTRIBUTIONS
from ....models.life.laws import LAWS
from ...reading.fit_subject import p_text
from ...showing.numbers import number, percent, quantity, stated_percent
from ...showing.text import paragraph, table

_ENDS = ("estimate", "lower", "upper")
_CLEAR_GAIN = 4.0  # of AIC: the usual mark for "clearly less support"


def summary_of(fit: dict[str, Any], life_table: str) -> str:
    read = "\n".join(paragraph(line) for line in fit["data"]["description"])
    parts = [read, _estimates(fit), _use(fit), _comparison(fit), _checks(fit), _added(fit)]
    return "\n\n".join([*filter(None, parts), f"To paste into a study:\n\n{life_table.rstrip()}"])


def _figure(value: float | None) -> str:
    return "no limit" if value is None else number(value)


def _load(fit: dict[str, Any], load: float) -> str:
    return quantity(load, fit["life"].get("load_unit", ""))


def _in_life_unit(fit: dict[str, Any], label: str) -> str:
    return f"{label} ({fit['life']['life_unit']})" if "life_unit" in fit["life"] else label


def _labels(fit: dict[str, Any]) -> dict[str, str]:
    """Of the planning values that this fit has."""
    life = fit["life"]
    where = f" at {_load(fit, life['reference_load'])}" if "reference_load" in life else ""
    labels = {"median_life": _in_life_unit(fit, f"Median life{where}"), "slope": "Slope"}
    labels |= {"activation_energy": "Activation energy (eV)", "shape": "Shape", "sigma": "Sigma"}
    return {key: label for key, label in labels.items() if key in life}


def _estimates(fit: dict[str, Any]) -> str:
    life, rows = fit["life"], []
    for key, label in _labels(fit).items():
        figures = [_figure(fit["intervals"][key][end]) for end in _ENDS]
        rows.append([label, *([figures[0], "given", ""] if key in fit["given"] else figures)])
    law = "at one load" if not LAWS[life["law"]].accelerated else f"with the {LAWS[life['law']].title} law"
    title = (
        f"Fit of {DISTRIBUTIONS[life['distribution']].title} lives {law}, with two-sided "
        f"{stated_percent(fit['confidence'])} intervals. Log-likelihood {fit['log_likelihood']:.3f}."
    )
    return f"{paragraph(title)}\n{table(['', 'Estimate', 'Lower', 'Upper'], rows)}"


def _use(fit: dict[str, Any]) -> str:
    use = fit["use"]
    if use is None:
        return "Add --use-load for the B-lives and reliabilities at the load in the field."
    rows = [
        [_in_life_unit(fit, f"B{row['percent']:g} life"), *(_figure(row[end]) for end in _ENDS)]
        for row in use["b_lives"]
    ]
    for row in use["reliabilities"]:
        label = f"Reliability at {quantity(row['life'], fit['life'].get('life_unit', ''))}"
        rows.append([label, *(percent(row[end], 2) for end in _ENDS)])
    text = table(["" if use["load"] is None else f"At {_load(fit, use['load'])}", "Estimate", "Lower", "Upper"], rows)
    failed = [level["load"] for level in fit["data"]["levels"] if level["failures"]]
    if use["load"] is not None and not min(failed) <= use["load"] <= max(failed):
        text += "\nThis load lies beyond those with failures. The intervals assume that the law holds that far."
    return text


def _comparison(fit: dict[str, Any]) -> str:
    rivals = fit["comparison"]
    if len(rivals) < 2:
        return ""
    load = fit["use"]["load"] if fit["use"] else fit["life"]["reference_load"]
    slope = {key: label for key, label in _labels(fit).items() if key in ("slope", "activation_energy")}
    header = ["Distribution", "Log-likelihood", "AIC", *slope.values(), "Scatter"]
    header.append("B10 life" if load is None else f"B10 life at {_load(fit, load)}")
    rows = [
        [
            DISTRIBUTIONS[rival["distribution"]].title,
            f"{rival['log_likelihood']:.3f}",
            f"{rival['aic']:.1f}",
            *(number(rival[key]) for key in slope),
            "".join(f"{key} {number(rival[key])}" for key in ("shape", "sigma") if key in rival),
            _figure(rival["b10"]),
        ]
        for rival in rivals
    ]
    best, second = sorted(rivals, key=lambda rival: rival["aic"])[:2]
    first_name, second_name = (DISTRIBUTIONS[rival["distribution"]].title for rival in (best, second))
    verdict = f"The {first_name} distribution fits clearly better than the {second_name}."
    if second["aic"] - best["aic"] < _CLEAR_GAIN:
        verdict = f"The data cannot tell {first_name} from {second_name} lives: choose by the failure mechanism."
    return f"{table(header, rows)}\n{paragraph(verdict)}"


def _checks(fit: dict[str, Any]) -> str:
    if fit["life"]["law"] == "none":
        return ""
    names = {"curvature": "Straight line", "equal_scatter": "Equal scatter"}
    if fit["life"]["distribution"] == "exponential":
        del names["equal_scatter"]
    results = {name: fit["checks"][key] for key, name in names.items()}
    parts = [f"{name}: {p_text(check['p_value']) if check else 'not checked'}." for name, check in results.items()]
    return " ".join([*parts, "A p below 0.05 speaks against it."] if any(results.values()) else parts)


def _added(fit: dict[str, Any]) -> str:
    added = fit["added_field_times"]
    if added is None:
        return ""
    unit, lives = fit["life"].get("life_unit", ""), added["assumed_lives"]
    levels = [
        [_load(fit, level["load"]), number(level["shape"], 5), number(level["characteristic_life"], 5)]
        for level in added["rank_regression"]
    ]
    both = (added["without"], added["with"])
    rows = [[label, *(number(each[key], 5) for each in both)] for key, label in _labels(fit).items()]
    where = f"{quantity(added['required_life'], unit)} and {_load(fit, added['load'])}"
    rows.append([f"Reliability at {where}", *(percent(each["reliability"], 2) for each in both)])
    return "\n".join(
        [
            "What if the field lives met the requirement?",
            table(["Rank regression", "Shape", _in_life_unit(fit, "Characteristic life")], levels),
            paragraph(
                f"Lives added at {_load(fit, added['load'])}: {len(lives):,}, from {number(lives[0])} to "
                f"{quantity(lives[-1], unit, 4)}, for the shape {number(added['shape'], 5)} and a reliability of "
                f"{stated_percent(added['required_reliability'])}."
            ),
            table(["", "Observed only", "With assumed lives"], rows),
            paragraph(added["note"]),
        ]
    )
