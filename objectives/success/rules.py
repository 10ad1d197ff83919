"""The five rules by which a finished test is judged. Simulated tests and real ones go through this same code."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ...models.arrays import Array
from ...models.inference.estimation import Fits
from ...models.inference.likelihood import log_likelihood
from ...models.inference.profile import likelihood_at_margin
from ...models.life.requirement import Requirement
from ...models.once import once
from ..problem import Rule

SIMULATED_RULES: tuple[Rule, ...] = ("bootstrap", "calibrated")  # their critical value comes from the null product
TIES = {"bootstrap": 1e-7, "calibrated": 2e-4}  # how far the fit's tolerance can part the statistics of equal data
_RBA_POWER = 3.52  # Abernethy's, as in eq. 6 of Benz et al.


@dataclass(frozen=True, eq=False)
class Judge:
    """The statistic of each rule for each fit. A test passes if its statistic reaches the rule's critical value."""

    fits: Fits
    requirement: Requirement

    def statistic(self, rule: Rule, demand: float = 0.0) -> Array:
        """It is −inf for an inconclusive test. `demand` raises the log of the required life."""
        with np.errstate(all="ignore"):
            if rule == "bootstrap":
                values = self.margin - demand
            elif rule == "likelihood_ratio":
                drop = self.fits.value - likelihood_at_margin(self.fits, self.requirement, demand)
                values = np.sign(self.margin - demand) * np.sqrt(2 * np.maximum(drop, 0))
            else:
                judge = self._bias_adjusted if rule == "fisher_rba" else self
                values = (judge.margin - demand) / judge.standard_error
        return np.where(self.fits.conclusive & np.isfinite(values), values, -np.inf)

    @once
    def margin(self) -> Array:
        """The estimate of δ."""
        product = self.fits.product
        return product.b0 + product.sigma * self.requirement.z_reliable(product) - self._damage[0]

    @once
    def standard_error(self) -> Array:
        """Of the estimate of δ, from the observed information."""
        gradient = (1.0, self._damage[1], self.requirement.z_reliable(self.fits.product))
        return np.sqrt(self.fits.covariance_of(gradient, gradient))

    @once
    def _damage(self) -> tuple[Array, Array, Array]:
        return self.requirement.damage.at(self.fits.product.b1)

    @once
    def _bias_adjusted(self) -> "Judge":
        """The same line with a wider scatter, and the information taken again there."""
        fits = self.fits
        if not fits.estimated.scatter:
            return self
        failures = np.maximum(fits.sample.failures, 2)
        c4 = np.sqrt(2 / (failures - 1)) * np.exp(special.gammaln(failures / 2) - special.gammaln((failures - 1) / 2))
        theta = fits.theta * c4**_RBA_POWER
        return Judge(
            replace(fits, theta=theta, information=log_likelihood(fits.sample, theta).information), self.requirement
        )
