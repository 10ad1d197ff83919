"""The product: independent failure modes, by the first of which a specimen fails."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Number
from .mode import Mode, dot
from .standard import Standard
from .stresses import Stresses

Lives = tuple[Standard, Number, Number]  # of one mode: ln T is the location plus σ·e


@dataclass(frozen=True)
class Product:
    """All modes have the same stresses, each under laws of its own."""

    modes: tuple[Mode, ...]

    @classmethod
    def of(cls, *modes: Mode) -> "Product":
        return cls(modes)

    @property
    def only(self) -> Mode:
        """For what is defined for one mode alone."""
        (mode,) = self.modes
        return mode

    @property
    def field_modes(self) -> list[int]:
        return [index for index, mode in enumerate(self.modes) if mode.in_field]

    @property
    def stresses(self) -> Stresses:
        """Each stress under the law of the first mode that feels it."""
        if len(self.modes) == 1:
            return self.modes[0].stresses
        versions = zip(*(mode.stresses.each for mode in self.modes), strict=True)
        return Stresses(tuple(max(stress, key=lambda each: each.law.accelerated) for stress in versions))

    @property
    def accelerated(self) -> bool:
        return any(mode.stresses.accelerated for mode in self.modes)

    def lives(self, load: Number) -> list[Lives]:
        return [(mode.standard, mode.location(load), mode.sigma) for mode in self.modes]

    def log_median(self, load: Number) -> Number:
        """Of the mode that strikes soonest. It orders loads by their harshness."""
        medians = [location + sigma * standard.quantile(0.5) for standard, location, sigma in self.lives(load)]
        return np.min(medians, axis=0)

    def life(self, load: Number, fraction_failed: Number) -> Number:
        """The life by which that fraction has failed at the load, by any mode."""
        return np.exp(log_life_of_first(self.lives(load), fraction_failed))

    def fraction_failed(self, load: Number, life: Number) -> Number:
        with np.errstate(divide="ignore"):
            return fraction_of_first(self.lives(load), np.log(life))

    def distance(self, load: Number, other: Number) -> Number:
        """Between loads, as the log of the ratio of lives that it would make if no stress made up for another."""
        gaps = [
            dot(np.abs(mode.b1), np.abs([a - b for a, b in zip(*map(mode.stresses.x, (load, other)), strict=True)]))
            for mode in self.modes
            if mode.in_field
        ]
        return np.max(gaps, axis=0)

    def scaled(self, log_factor: Number) -> "Product":
        """The product whose field modes last exp(log_factor) times as long."""
        return Product(tuple(mode.scaled(log_factor) if mode.in_field else mode for mode in self.modes))

    def with_mode(self, index: int, mode: Mode) -> "Product":
        return Product((*self.modes[:index], mode, *self.modes[index + 1 :]))

    def columns(self, keep: Array | int) -> "Product":
        return Product(tuple(mode.columns(keep) for mode in self.modes))


def hazards_by(lives: Sequence[Lives], log_life: Number) -> list[Number]:
    """The cumulative hazard of each mode."""
    return [-standard.log_sf((log_life - location) / sigma) for standard, location, sigma in lives]


def fraction_of_first(lives: Sequence[Lives], log_life: Number) -> Number:
    if len(lives) == 1:
        ((standard, location, sigma),) = lives
        return standard.cdf((log_life - location) / sigma)
    return -np.expm1(-sum(hazards_by(lives, log_life)))


def shares_of_first(lives: Sequence[Lives], fraction_failed: float) -> Array:
    """Each mode's share in the failures up to that fraction."""
    steps = log_life_of_first(lives, np.linspace(1e-9, 1, 257) * np.clip(fraction_failed, 1e-12, 1 - 1e-9))
    rises = np.diff(hazards_by(lives, steps), axis=1)
    return (rises / rises.sum(axis=0)).mean(axis=1)


def log_life_of_first(lives: Sequence[Lives], fraction_failed: Number) -> Number:
    """By when that fraction has met any of the modes. Newton's method on the log of the summed hazard."""

    def earliest(fraction: Number) -> Number:
        each = [location + sigma * standard.quantile(fraction) for standard, location, sigma in lives]
        return each[0] if len(each) == 1 else np.min(np.broadcast_arrays(*each), axis=0)

    latest = earliest(fraction_failed)
    if len(lives) == 1:
        return latest
    with np.errstate(all="ignore"):
        wanted, log_life = -np.log1p(-fraction_failed), latest
        soonest = earliest(-np.expm1(-wanted / len(lives)))
        for _ in range(30):
            hazard = sum(hazards_by(lives, log_life))
            rate = sum(standard.hazard((log_life - location) / sigma) / sigma for standard, location, sigma in lives)
            step = np.nan_to_num(np.log(wanted / hazard) * hazard / rate, posinf=0, neginf=0)
            log_life = np.clip(log_life + step, soonest, latest)
            if np.max(np.abs(step), initial=0) < 1e-9:
                break
    return log_life
