"""The key that an unknown one was meant to be. A hint never leads to another quantity."""

import difflib
import re
from collections.abc import Sequence

from ...showing.study_view import fraction_failed_at
from ..spellings import folded

# Other names of the very same quantity, in the same unit.
_SAME = {
    "mean_life": ("mttf", "mean", "mean_time_to_failure", "average_life"),
    "mtbf": ("mttf", "mean_life", "mean_time_between_failures"),
    "fit_rate": ("fit", "fits"),
    "median_life": ("median", "t50", "n50"),
    "characteristic_life": ("eta", "weibull_eta"),
    "shape": ("beta", "weibull_shape", "weibull_beta", "weibull_slope", "shape_parameter"),
    "shape_known": ("sigma_known", "scatter_known"),
    "scatter_tolerance": ("shape_tolerance", "sigma_tolerance"),
    "slope_known": ("activation_energy_known",),
    "slope_tolerance": ("activation_energy_tolerance",),
    "activation_energy": ("ea", "e_a"),
    "slope": ("exponent", "k"),
    "slope_below_knee": ("k2", "second_slope"),
    "sigma_log10": ("s_log", "slog", "log10_sigma", "sigma_log_10"),
    "stress": ("stresses",),
    "mode": ("modes", "failure_mode", "failure_modes"),
}


def meant_key(key: str, siblings: Sequence[str]) -> str | None:
    """Where the key is another way to write one of them."""
    word = folded(key)
    if "b10_life" in siblings and (
        match := re.fullmatch(r"(?:life_?)?([bl])_?(\d+(?:_\d+)?)(?:_?(?:life|lives?))?", word)
    ):
        meant = f"{match[1]}{match[2]}_life"
        return meant if fraction_failed_at(meant) and meant != key else None
    found = [name for name in siblings if word == name != key or word in _SAME.get(name, ())]
    return found[0] if found else None


def misspelt_key(key: str, siblings: Sequence[str]) -> str | None:
    """A slip of the fingers keeps the digits and nearly all letters of each word; another quantity does not."""
    word = folded(key)
    for name in difflib.get_close_matches(word, [name for name in siblings if name != key], n=5, cutoff=0.5):
        if re.findall(r"\d+", word) != re.findall(r"\d+", name):
            continue
        mine, theirs = word.split("_"), name.split("_")
        alike = len(mine) == len(theirs) and all(map(_slip, mine, theirs))
        if alike or word.replace("_", "") == name.replace("_", "") or sorted(mine) == sorted(theirs):
            return name
    return None


def _slip(word: str, meant: str) -> bool:
    alike = difflib.SequenceMatcher(None, word, meant).ratio() >= 0.75 or sorted(word) == sorted(meant)
    return alike and (word[0] == meant[0] or len(meant) > 5)
