"""What the page shows of a stored result, and how two runs differ."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ... import studies
from .folder import digest

Json = Mapping[str, Any]


def stored_run(path: Path, root: Path) -> dict[str, Any] | None:
    """None where there is no result.json, or none that can be used."""
    try:
        result = json.loads(path.read_bytes())
        pick = result["picks"].get(result["recommended"])
        # Checking it fills in the defaults of keys that are younger than the result.
        study = studies.check(dict(result["study"]), folder=root, within=root).to_dict()["study"] or result["study"]
        return {
            "status": result["status"],
            "written": path.stat().st_mtime,
            "study": study,
            "currency": study["cost"]["currency"],
            "units": [table.get("load_unit", "") for table in (study.get("stress") or {"": study["life"]}).values()],
            "robust": study["search"]["robust"],
            "target": study["search"]["target"],
            "life_ratio": 1 / (1 - result["safety_distance"]) if result["safety_distance"] < 1 else None,
            "pick": pick and _figures(pick),
            "front": list(map(_figures, result["front"])),
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def for_page(run: Json | None) -> dict[str, Any] | None:
    """A study can be long, and the page only asks whether it is still the one in the form."""
    return None if run is None else {**run, "study": fingerprint(run["study"])}


def fingerprint(study: Json | None) -> str:
    return digest(json.dumps(study, sort_keys=True).encode())


def differences(before: Any, now: Any, place: tuple[str, ...] = ()) -> Iterator[dict[str, Any]]:
    if isinstance(before, dict) or isinstance(now, dict):
        tables = [each if isinstance(each, dict) else {} for each in (before, now)]
        for key in tables[0] | tables[1]:
            yield from differences(tables[0].get(key), tables[1].get(key), (*place, key))
    elif before != now:
        yield {"place": place, "before": _short(before), "now": _short(now)}


def _short(value: Any) -> Any:
    return f"{len(value):,} rows" if isinstance(value, list) and len(json.dumps(value)) > 100 else value


def _figures(scored: Json) -> dict[str, Any]:
    usual = "mean" if scored.get("stages") else "median"
    return {
        "p_ts": scored.get("p_ts_averaged", scored["p_ts"][scored["rule"]]),
        "cost": scored["cost"][usual],
        "hours": scored["hours"] and scored["hours"][usual],
        "specimens": sum(scored["plan"]["specimens"]),
        "plan": scored["plan"],
        "stages": len(scored.get("stages") or ()),
        "within_budget": scored["within_budget"],
        "worst_pass_rate_at_s_0": (scored.get("what_if") or {}).get("worst_pass_rate_at_s_0"),
    }
