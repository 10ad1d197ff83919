"""The statistics that the rules are made of. Simulated tests and real ones go through this same code."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...models.inference.estimation import Fits
from ...models.inference.likelihood import log_likelihood
from ...models.inference.profile import ANY_ROOT, likelihood_at_margin
from ...models.life.damage import Damage, DamageAt
from ...models.life.mode import Mode
from ...models.life.product import Lives, hazards_by, log_life_of_first
from ...models.once import once

ENDLESS = 500.0  # stands for the log of a life that no failure has bounded
_RBA_POWER = 3.52  # Abernethy's, as in eq. 6 of Benz et al.
_NO_EVIDENCE = 1e-3  # a smaller root is rounding


@dataclass(frozen=True, eq=False)
class Judge:
    """Of the fits of the field modes. Each statistic is −inf for a test that is inconclusive under it."""

    fits: tuple[Fits, ...]
    damages: tuple[Damage, ...]
    reliability: float
    between: tuple[float, float] = ANY_ROOT  # a root beyond these is only sure to be on its side of them

    def near_marks(self, lowest: float, highest: float = np.inf) -> "Judge":
        """For marks between these two, which spares most of the work on a root that lies beyond them."""
        return replace(self, between=(lowest, highest))

    @once
    def conclusive(self) -> Array:
        """Among several modes, one of which only the life is unknown needs no failure."""
        each = [
            fits.found | (fits.sample.failures == 0)
            if len(self.fits) > 1 and fits.knowledge.only_life_estimated
            else fits.conclusive
            for fits in self.fits
        ]
        return np.all(each, axis=0)

    @once
    def margin(self) -> Array:
        """The estimate of δ."""
        with np.errstate(all="ignore"):
            return np.minimum(log_life_of_first(self._lives, 1 - self.reliability), ENDLESS / 2)

    @once
    def standard_error(self) -> Array:
        """Of the estimate of δ, from the observed information. Each mode counts by its rate of failure there."""
        variance = total = np.zeros(len(self.margin))
        with np.errstate(all="ignore"):
            for fits, damage, (standard, location, sigma) in zip(self.fits, self._damages, self._lives, strict=True):
                z = (self.margin - location) / sigma
                gradient, rate = (1.0, *damage.mean, z), np.where(fits.found, standard.hazard(z) / sigma, 0.0)
                variance = variance + np.where(fits.found, rate * rate * fits.covariance_of(gradient, gradient), 0.0)
                total = total + rate
            return np.sqrt(variance) / total

    def surplus(self, demand: float = 0.0) -> Array:
        return self._if_conclusive(self.margin - demand)

    def wald(self, demand: float = 0.0) -> Array:
        with np.errstate(all="ignore"):
            return self._if_conclusive((self.margin - demand) / self.standard_error)

    def estimated_root(self, demand: float = 0.0) -> Array:
        return self._if_conclusive(self.root(demand))

    def root(self, demand: float = 0.0) -> Array:
        """The signed root of the likelihood ratio between the best fit and the best with δ = demand."""
        with np.errstate(all="ignore"):
            best, (margin, shares) = sum(fits.best[0] for fits in self.fits), self._best_margin
            held = likelihood_at_margin(
                self.fits, self.damages, self.reliability, demand, shares, margin > demand, self.between
            )
            root = np.sqrt(2 * np.maximum(best - held, 0))
            root = np.where(root > _NO_EVIDENCE, np.copysign(np.minimum(root, ENDLESS), margin - demand), 0.0)
        return np.where(np.isfinite(best), root, -np.inf)

    @once
    def bias_adjusted(self) -> "Judge":
        """The same line with a wider scatter, and the information taken again there."""
        return replace(self, fits=tuple(map(_bias_adjusted, self.fits)))

    @once
    def _damages(self) -> list[DamageAt]:
        return [damage.at(fits.mode.b1) for fits, damage in zip(self.fits, self.damages, strict=True)]

    @once
    def _lives(self) -> list[Lives]:
        return [
            (fits.mode.standard, np.where(fits.found, fits.mode.b0 - damage.log_sum, ENDLESS), fits.mode.sigma)
            for fits, damage in zip(self.fits, self._damages, strict=True)
        ]

    @once
    def _best_margin(self) -> tuple[Array, Array]:
        """δ of lives that come near the likelihood's bound, and each mode's share of the hazard there."""

        def field(mode: Mode, damage: Damage) -> Lives:
            return mode.standard, mode.b0 - damage.at(np.nan_to_num(mode.b1)).log_sum, mode.sigma

        lives = [field(fits.best[1], damage) for fits, damage in zip(self.fits, self.damages, strict=True)]
        margin = log_life_of_first(lives, 1 - self.reliability)
        if len(lives) == 1:
            return margin, np.ones((1, 1))
        return margin, np.nan_to_num(np.array(hazards_by(lives, margin)) / -np.log(self.reliability), nan=0.5)

    def _if_conclusive(self, values: Array) -> Array:
        return np.where(self.conclusive & np.isfinite(values), values, -np.inf)


def _bias_adjusted(fits: Fits) -> Fits:
    if not fits.knowledge.free_scatter:
        return fits
    failures = np.maximum(fits.sample.failures, 2)
    c4 = np.sqrt(2 / (failures - 1)) * np.exp(special.gammaln(failures / 2) - special.gammaln((failures - 1) / 2))
    # A scatter that is partly known beforehand is biased only as far as the test decides it.
    weight = 1 / (1 + 1 / (2 * failures * fits.knowledge.scatter**2))
    theta = fits.theta * c4 ** (_RBA_POWER * weight)
    with np.errstate(all="ignore"):
        return replace(fits, theta=theta, information=log_likelihood(fits.sample, theta).information)
