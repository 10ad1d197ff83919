"""How far the surrogate and the simulation agreed."""

from typing import Any

import numpy as np

from ...models.arrays import Array


def agreement(surrogate: Array, simulated: Array) -> dict[str, Any]:
    differences = np.abs(surrogate - simulated)
    varied = len(surrogate) > 2 and np.ptp(surrogate) > 0 and np.ptp(simulated) > 0
    return {
        "mean_difference": float(differences.mean()),
        "largest_difference": float(differences.max()),
        "spearman": float(np.corrcoef(_ranks(surrogate), _ranks(simulated))[0, 1]) if varied else None,
        "surrogate": surrogate,
        "simulated": simulated,
    }


def _ranks(values: Array) -> Array:
    """Ties share their mean rank. SciPy has this in scipy.stats, whose import would add a third to a short search."""
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")) / 2
