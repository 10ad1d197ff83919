"""The rules by which a finished test is judged. A new one is one more entry of `RULES`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...models.arrays import Array

if TYPE_CHECKING:
    from .judge import Judge


@dataclass(frozen=True)
class Rule:
    """A test passes if its statistic reaches the critical value."""

    name: str
    statistic: Callable[["Judge", float], Array]  # against the log of a factor on the required life
    title: str  # of the statistic
    simulated: bool = False  # the critical value comes from the null product, and else it is Φ⁻¹(C)
    never_below_normal: bool = False  # a simulated critical value is at least Φ⁻¹(C)
    in_lives: bool = False  # the statistic is the log of a life ratio, so that its bar trusts the planning scatter
    needs_estimate: bool = True
    tie: float = 2e-4  # how far the fit's tolerance can part the statistics of equal data


RULES = {
    rule.name: rule
    for rule in (
        Rule(
            "bootstrap",
            lambda judge, demand: judge.surplus(demand),
            "estimated life ratio",
            simulated=True,
            in_lives=True,
            tie=1e-7,
        ),
        Rule("calibrated", lambda judge, demand: judge.wald(demand), "margin in standard errors", simulated=True),
        Rule("fisher", lambda judge, demand: judge.wald(demand), "margin in standard errors"),
        Rule("fisher_rba", lambda judge, demand: judge.bias_adjusted.wald(demand), "margin in standard errors"),
        Rule("likelihood_ratio", lambda judge, demand: judge.estimated_root(demand), "likelihood root"),
        Rule(
            "calibrated_likelihood",
            lambda judge, demand: judge.root(demand),
            "likelihood root",
            simulated=True,
            never_below_normal=True,
            needs_estimate=False,
            tie=2e-3,
        ),
    )
}
DEFAULT_RULE, SAFE_RULE = "bootstrap", "calibrated_likelihood"
