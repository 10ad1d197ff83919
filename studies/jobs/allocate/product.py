"""The product of `allocate`: its law and its planning values, from flags and in the answer."""

from ....models.life.laws import TEMPERATURE_LAWS, Law
from ....models.life.product import Product
from ....optimizer.classic.allocation import lives_at
from ...errors import InputError
from ...reading import spellings
from ...showing.numbers import number, quantity
from ..calculator import planning_values as planning
from ..calculator.flags import Flags, to_number, with_choices

# The words of other programs for accelerated tests, whose users come to this calculator.
_USUAL_NAMES = {"woehler": "power"}
_MORE_SPELLINGS = {"woehler": ("ln", "ln_power")}


def read_law(flags: Flags) -> Law:
    laws = {
        name: (*others, *_MORE_SPELLINGS.get(name, ()))
        for name, others in spellings.LAWS.items()
        if Law(name).accelerated
    }
    name = flags.read("law", spellings.choice, laws)
    if name is None:
        ways = [f"--law {name} --load-unit C" for name in TEMPERATURE_LAWS]
        ways += [f"--law {_USUAL_NAMES.get(name, name)}" for name in laws if name not in TEMPERATURE_LAWS]
        raise with_choices("--law is missing.", ways)
    unit = str(flags.values["load_unit"] or "")
    if name not in TEMPERATURE_LAWS:
        return Law(name, unit)
    if not (temperature := spellings.temperature_unit(unit)):
        cause = f'--load-unit "{unit}" is no temperature.' if unit else "A temperature law needs the loads' unit."
        raise with_choices(cause, (f"--load-unit {unit}" for unit in "CKF"))
    return Law(name, temperature)


def to_load(value: object, law: Law) -> float:
    load = to_number(value, positive=False)
    if load <= law.lowest_load:
        raise ValueError(f"a load must lie above {number(law.lowest_load, 6)} {law.unit}".strip())
    return load


def read_product(flags: Flags, law: Law, use_load: float, loads: list[float]) -> tuple[Product, tuple[str, ...]]:
    """With notes on how it was read. Refuses one whose life no test load shortens."""
    if law.slope_key != "activation_energy":
        flags.forbid(["activation_energy"], f"with the {law.title} law. Give its --slope")
    if all(law.x(load) == law.x(use_load) for load in loads):
        raise InputError("The test loads equal --use-load, so nothing is accelerated. Raise them, or use estimate.")
    slope = flags.read(flags.one_of("slope", "activation_energy") or "slope", to_number, False)
    notes: tuple[str, ...] = ()
    if law.slope_sign < 0 and slope and slope < 0 and max(loads) > use_load:  # b1, as Minitab and Origin write it
        notes = (f"--slope {number(slope, 6)} is read as life proportional to load^{number(slope, 6)}.",)
        slope = -slope
    product = _solved(flags, law, use_load, slope)
    in_use, *in_test = (
        planning.check_lives(lives_at(product, load), f" at {quantity(load, law.unit)}").location
        for load in (use_load, *loads)
    )
    if min(in_test) >= in_use:
        needs_minus = law.slope_sign * (law.x(max(use_load, *loads)) - law.x(min(use_load, *loads))) > 0
        sign = f" Under the {law.title} law, life falls with the load if --slope is negative." if needs_minus else ""
        raise InputError(
            f"With these planning values no test load shortens the life below that at --use-load "
            f"{number(use_load, 6)}. Check the loads, and the slope or the points.{sign}"
        )
    return product, notes


def _solved(flags: Flags, law: Law, use_load: float, slope: float | None) -> Product:
    """A life without a load is one at the use load."""
    distribution, use_x = planning.read_distribution(flags), float(law.x(use_load))
    scatter = "" if distribution.fixed_sigma else f" {planning.scatter_flag(distribution)} B"
    point = "--point TIME:FRACTION_FAILED@LOAD"
    ways = ["--intercept A --slope E", f"{point} --slope E", f"{point} --intercept A", f"{point} {point}"]
    equations = planning.Equations(flags, distribution, [way + scatter for way in ways])
    if slope is not None:
        equations.add("slope", (0, 1, 0), law.slope_sign * slope)
    if flags.given("intercept"):
        equations.add("intercept", (1, -use_x, 0), flags.read("intercept", to_number, False))

    def to_point_and_x(text: object) -> tuple[planning.Point, float]:
        entry = planning.to_point(text)
        return entry, 0.0 if entry.load is None else float(law.x(to_load(entry.load, law))) - use_x

    for entry, x in flags.read_each("point", to_point_and_x):
        equations.add_point("point", entry, x)
    location, b1, sigma = equations.solved()
    return Product(law, distribution, location - b1 * use_x, b1, sigma)


def product_fields(product: Product) -> dict[str, float]:
    line = {"intercept": product.b0, product.law.slope_key: product.law.slope_sign * product.b1}
    return line | planning.scatter_fields(product.distribution, product.sigma)


def model_text(product: Product) -> str:
    return f"{_USUAL_NAMES.get(product.law.name, product.law.title)} law, {product.distribution.title} lives"
