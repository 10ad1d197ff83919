"""Planning values from flags. Each of them is one linear equation in the intercept, the slope and σ."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....models.life.distributions import DISTRIBUTIONS, Distribution
from ....models.life.lifetime import Lifetime, mean_offset, to_line
from ...errors import InputError
from ...reading import spellings
from ...showing.numbers import number, percent
from .flags import Flags, listed_flags, to_number, to_share, with_choices

_SIGMAS = (1e-3, 50.0)  # of ln T; beyond them lives overflow or do not scatter


@dataclass(frozen=True)
class Point:
    time: float
    fraction_failed: float
    load: float | None = None


def to_point(text: object) -> Point:
    parts = re.fullmatch(r"([^:@]+):([^:@]+)(?:@([^:@]+))?", str(text))
    if not parts:
        raise ValueError("write it as TIME:FRACTION_FAILED, or with a load as TIME:FRACTION_FAILED@LOAD: 1000:0.05@85")
    values = []
    readers = {"time": to_number, "fraction failed": to_share, "load": lambda load: to_number(load, False)}
    for (name, convert), part in zip(readers.items(), parts.groups(), strict=True):
        try:
            values.append(None if part is None else convert(part))
        except ValueError as problem:
            raise ValueError(f"its {name}: {problem}") from None
    return Point(*values)


def read_points(flags: Flags) -> list[Point]:
    """Of a test without loads."""
    points = flags.read_each("point", to_point)
    if any(point.load is not None for point in points):
        raise flags.error("point", "only allocate takes a load. Write it as TIME:FRACTION_FAILED")
    return points


def read_distribution(flags: Flags) -> Distribution:
    """Weibull, if only a shape says so."""
    name = flags.read("distribution", spellings.choice, spellings.ALL_DISTRIBUTIONS)
    if name is None and not flags.given("shape", "shapes"):
        raise with_choices("--distribution is missing.", (f"--distribution {name}" for name in DISTRIBUTIONS))
    return DISTRIBUTIONS[name or "weibull"]


def takes_shape(distribution: Distribution) -> bool:
    return distribution.has_shape or distribution.name == "loglogistic"


def scale_is_life(flags: Flags, distribution: Distribution) -> bool:
    """Minitab and Origin call σ the scale wherever they do not speak of a shape."""
    return distribution.has_shape or (takes_shape(distribution) and bool(flags.given("shape")))


def scatter_flag(distribution: Distribution) -> str:
    return "--shape" if distribution.has_shape else "--sigma"


def read_sigma(flags: Flags, distribution: Distribution) -> float | None:
    if distribution.has_shape:
        flags.forbid(["location"], f"with {distribution.title} lives. Give their characteristic life as --scale")
    elif not takes_shape(distribution):
        flags.forbid(["shape"], f"with {distribution.title} lives. Give their scatter as --sigma")
    name = flags.one_of("shape", "sigma", *(() if scale_is_life(flags, distribution) else ("scale",)))
    if name is None:
        return distribution.fixed_sigma
    return flags.read(name, to_sigma, distribution, name == "shape")


def to_sigma(value: object, distribution: Distribution, is_shape: bool) -> float:
    sigma = 1 / to_number(value) if is_shape else to_number(value)
    if distribution.fixed_sigma not in (None, sigma):
        raise ValueError("exponential lives have a shape of 1. Leave it out, or use --distribution weibull")
    low, high = _SIGMAS
    if distribution.logarithmic and not low <= sigma <= high:
        if is_shape:
            raise ValueError(f"must lie between {1 / high:g} and {1 / low:g}")
        raise ValueError(f"it is the scatter of ln(life), not a life, and must lie between {low:g} and {high:g}")
    return sigma


def check_mean(distribution: Distribution, sigma: float) -> None:
    if not math.isfinite(mean_offset(distribution, sigma)):
        raise InputError("Loglogistic lives with a sigma of 1 or more have no --mttf. Give a percentile with --point.")


def check_lives(lives: Lifetime, place: str = "") -> Lifetime:
    if lives.distribution.logarithmic and not abs(lives.location) < 200:
        raise InputError(
            f"The lives{place} would be about exp({number(lives.location)}), which cannot be meant. A location or an "
            f"intercept of {lives.distribution.title} lives is in ln(life). Check the values and their units."
        )
    return lives


def negative_lives(lives: Lifetime, place: str = "") -> list[str]:
    """A warning, if a distribution that is not on the log scale reaches far below a life of zero."""
    early = lives.fraction_failed(0.0)
    warning = f"This distribution has {percent(early)} of the lives{place} below zero. Check that it suits."
    return [warning] if early > 0.01 else []


def read_lives(flags: Flags) -> Lifetime:
    """The planning values of a test at one load."""
    distribution = read_distribution(flags)
    centre, scatter = ("--scale S" if distribution.has_shape else "--location M"), f"{scatter_flag(distribution)} B"
    point = "--point TIME:FRACTION_FAILED"
    ways = [centre, point, "--mttf M"]
    if distribution.fixed_sigma is None:
        ways = [*(f"{way} {scatter}" for way in ways), f"{point} {centre}", f"{point} {point}"]
    equations = Equations(flags, distribution, ways)
    equations.add("", (0, 1, 0), 0.0)
    for entry in read_points(flags):
        equations.add_point("point", entry)
    location, _, sigma = equations.solved()
    return check_lives(Lifetime(distribution, location, sigma))


class Equations:
    """In (the location at the use load, b1, σ). It starts with those that both calculators share."""

    def __init__(self, flags: Flags, distribution: Distribution, ways: list[str]) -> None:
        self.distribution, self.ways = distribution, ways
        self.names: list[str] = []
        self.rows: list[tuple[float, float, float]] = []
        self.values: list[float] = []
        self.sigma = read_sigma(flags, distribution)
        if self.sigma is not None:
            name = flags.one_of("shape", "sigma") or ("" if distribution.has_shape else "scale")
            self.add(name, (0, 0, 1), self.sigma)
        if flags.given("scale") and scale_is_life(flags, distribution):
            self.add("scale", (1, 0, 0), math.log(flags.read("scale", to_number)))
        if flags.given("location"):
            self.add("location", (1, 0, 0), flags.read("location", to_number, False))
        if flags.given("mttf"):
            if self.sigma is None:
                raise with_choices(f"--mttf needs {scatter_flag(distribution)}.", ways)
            check_mean(distribution, self.sigma)
            mean = to_line(distribution, flags.read("mttf", to_number))
            self.add("mttf", (1, 0, 0), mean - mean_offset(distribution, self.sigma))
        if flags.given("reliability"):
            if not flags.given("time"):
                raise InputError("--reliability needs --time. For the life that 90 % reach, give --quantile 0.1.")
            point = Point(flags.read("time", to_number), 1 - flags.read("reliability", to_share))
            self.add_point("reliability", point)

    def add(self, name: str, row: tuple[float, float, float], value: float) -> None:
        self.names += [name] if name else []
        self.rows.append(row)
        self.values.append(value)

    def add_point(self, name: str, point: Point, x: float = 0.0) -> None:
        """`x` counts from that of the use load."""
        z = float(self.distribution.standard.quantile(point.fraction_failed))
        self.add(name, (1, x, z), to_line(self.distribution, point.time))

    def solved(self) -> tuple[float, float, float]:
        given = listed_flags(self.names) if self.names else "none"
        subject = f"planning values for {self.distribution.title} lives"
        if len(self.rows) != 3:
            raise with_choices(f"Too {'few' if len(self.rows) < 3 else 'many'} {subject}: {given}.", self.ways)
        matrix = np.array(self.rows, dtype=float)
        sizes = np.array([1, np.abs(matrix[:, 1]).max() or 1, 1])
        scaled = matrix / sizes
        if np.linalg.cond(scaled / np.abs(scaled).max(axis=1, keepdims=True)) > 1e10:
            raise with_choices(f"The {subject} say the same thing twice, and leave another open: {given}.", self.ways)
        location, b1, sigma = map(float, np.linalg.solve(matrix, self.values))
        if self.sigma is not None:
            return location, b1, self.sigma
        if sigma <= 0:
            raise InputError(f"{given} contradict each other: a larger fraction must have failed by a later time.")
        if self.distribution.logarithmic and not _SIGMAS[0] <= sigma <= _SIGMAS[1]:
            raise InputError(f"{given} give ln(life) a scatter of {number(sigma)}, which cannot be meant. Check them.")
        return location, b1, sigma


def scatter_fields(distribution: Distribution, sigma: float) -> dict[str, Any]:
    return {"shape": 1 / sigma} if distribution.has_shape else {"sigma": sigma}


def centre_fields(lives: Lifetime) -> dict[str, Any]:
    return {"scale": float(lives.scale)} if lives.distribution.has_shape else {"location": float(lives.location)}


def lives_fields(lives: Lifetime) -> dict[str, Any]:
    return centre_fields(lives) | scatter_fields(lives.distribution, lives.sigma)


def fields_text(fields: dict[str, Any]) -> str:
    return ", ".join(f"{name.replace('_', ' ')} {number(value, 6)}" for name, value in fields.items())


def percentile_name(fraction_failed: float) -> str:
    return f"B{number(100 * fraction_failed, 6)} life"
