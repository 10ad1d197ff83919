"""How a stored search knows its study again. These digests are a stored format."""

import hashlib
import json
import math
from collections.abc import Mapping
from typing import Any

from ...showing.serial import plain
from .resolving import Resolved

_IGNORED = {
    "name": True,
    "plan": True,
    "sweep": True,
    "cost": {"currency"},
    "search": {"trials", "iterations", "stages"},
}
_LAST_BITS = 20_000  # steps between floats: the first eleven digits are the same


def fingerprint(resolved: Resolved) -> dict[str, str]:
    """A digest of each key that shapes the trials. Defaults are left out, so that a new key changes no old study."""
    return {key: _digest(value) for key, value in _values(resolved).items()}


def changed_keys(resolved: Resolved, stored: Mapping[str, str]) -> list[str]:
    """Since that fingerprint was taken. Another version or computer may fit life.data differently in its last bits."""
    values, now, typed = _values(resolved), fingerprint(resolved), resolved.origin.content
    changed = sorted(key for key in {*stored, *now} if stored.get(key) != now.get(key))
    if typed["life"].get("data") is None:
        return changed
    changed = [key for key in changed if not (key.startswith("life.") and _nearly(values.get(key), stored.get(key)))]
    if any(key.startswith("life.") for key in changed):
        return changed
    ranges = {f"uncertainty.{key}" for key in ("life", "slope", "scatter", "correlation")}
    fitted = ranges - {f"uncertainty.{key}" for key in typed.get("uncertainty") or ()}  # they follow the same fit
    return [key for key in changed if key not in fitted]


def _values(resolved: Resolved) -> dict[str, Any]:
    content = plain(resolved.study.model_dump(exclude=_IGNORED, exclude_defaults=True))
    return {f"{table}.{key}": value for table, values in content.items() for key, value in values.items()}


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def _nearly(value: Any, digest: str | None) -> bool:
    if not isinstance(value, float):
        return False
    steps = sorted(range(-_LAST_BITS, _LAST_BITS), key=abs)
    return any(_digest(value + step * math.ulp(value)) == digest for step in steps)
