import pytest
from scipy import stats

# Each distribution's flags for its scatter and its centre, and the same lives as SciPy has them.
LIVES = {
    "weibull": ("--shape 2.5", "--scale 1000", stats.weibull_min(2.5, scale=1000)),
    "exponential": ("", "--scale 1000", stats.expon(scale=1000)),
    "lognormal": ("--sigma 0.5", "--location 6.907755278982137", stats.lognorm(0.5, scale=1000)),
    "loglogistic": ("--sigma 0.25", "--location 6.907755278982137", stats.fisk(4, scale=1000)),
    "normal": ("--sigma 150", "--location 1000", stats.norm(1000, 150)),
    "logistic": ("--sigma 80", "--location 1000", stats.logistic(1000, 80)),
    "smallest_extreme_value": ("--sigma 120", "--location 1000", stats.gumbel_l(1000, 120)),
}


@pytest.fixture(params=LIVES)
def lives(request):
    scatter, centre, law = LIVES[request.param]
    return f"--distribution {request.param}", scatter, centre, law
