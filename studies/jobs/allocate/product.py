"""The product of `allocate`: its law and its planning values, from flags and in the answer."""

from dataclasses import replace

import numpy as np

from ....models.life.laws import LAWS, Law
from ....models.life.mode import Mode
from ....models.life.stresses import Stress, Stresses
from ....optimizer.classic.allocation import lives_at
from ...errors import InputError
from ...reading import spellings
from ...showing.numbers import number, quantity
from ..calculator import planning_values as planning
from ..calculator.flags import Flags, to_number, with_choices

_LOGARITHM = ("ln", "ln_power")  # other programs name a law by its transform, and their users come to this calculator


def _usual_name(law: Law) -> str:
    """In accelerated testing, outside of fatigue."""
    return next(iter(law.titles), law.name)


def read_stress(flags: Flags) -> Stress:
    laws = [law for law in LAWS.values() if law.accelerated]
    spelled = {law.name: (*law.spellings, *_LOGARITHM * law.logarithmic) for law in laws}
    name = flags.read("law", spellings.choice, spelled)
    if name is None:
        ways = [f"--law {law.name} --load-unit {next(iter(law.units))}" for law in laws if law.units]
        ways += [f"--law {_usual_name(law)}" for law in laws if not law.units]
        raise with_choices("--law is missing.", ways)
    law = LAWS[name]
    spelling = spellings.folded(str(flags.values["law"]))
    law = replace(law, title=law.titles.get(spelling) or law.titles.get(_usual_name(law), law.title))
    unit = spellings.unit_under(law, str(flags.values["load_unit"] or ""))
    if law.units and unit not in law.units:
        kind = "temperature" if law.takes_temperature else f"unit of the {law.title} law"
        missing = f"{'A temperature' if law.takes_temperature else 'This'} law needs the loads' unit."
        cause = f'--load-unit "{unit}" is no {kind}.' if unit else missing
        raise with_choices(cause, (f"--load-unit {unit}" for unit in law.units))
    return Stress(law, unit)


def to_load(value: object, stress: Stress) -> float:
    load = to_number(value, positive=False)
    if load <= stress.lowest_load:
        raise ValueError(f"a load must lie above {number(stress.lowest_load, 6)} {stress.unit}".strip())
    return load


def read_product(flags: Flags, stress: Stress, use_load: float, loads: list[float]) -> tuple[Mode, tuple[str, ...]]:
    """With notes on how it was read. Refuses one whose life no test load shortens."""
    law = stress.law
    if law.slope_key != "activation_energy":
        flags.forbid(["activation_energy"], f"with the {law.title} law. Give its --slope")
    if all(stress.x(load) == stress.x(use_load) for load in loads):
        raise InputError("The test loads equal --use-load, so nothing is accelerated. Raise them, or use estimate.")
    slope = flags.read(flags.one_of("slope", "activation_energy") or "slope", to_number, False)
    notes: tuple[str, ...] = ()
    if law.slope_sign < 0 and slope and slope < 0 and max(loads) > use_load:  # b1, as Minitab and Origin write it
        notes = (f"--slope {number(slope, 6)} is read as life proportional to load^{number(slope, 6)}.",)
        slope = -slope
    mode = _solved(flags, stress, use_load, slope)
    in_use, *in_test = (
        planning.check_lives(lives_at(mode, load), f" at {quantity(load, stress.unit)}").location
        for load in (use_load, *loads)
    )
    if min(in_test) >= in_use:
        needs_minus = law.slope_sign * (stress.x(max(use_load, *loads)) - stress.x(min(use_load, *loads))) > 0
        sign = f" Under the {law.title} law, life falls with the load if --slope is negative." if needs_minus else ""
        raise InputError(
            f"With these planning values no test load shortens the life below that at --use-load "
            f"{number(use_load, 6)}. Check the loads, and the slope or the points.{sign}"
        )
    return mode, notes


def _solved(flags: Flags, stress: Stress, use_load: float, slope: float | None) -> Mode:
    """A life without a load is one at the use load."""
    distribution, use_x = planning.read_distribution(flags), float(stress.x(use_load))
    scatter = "" if distribution.fixed_sigma else f" {planning.scatter_flag(distribution)} B"
    point = "--point TIME:FRACTION_FAILED@LOAD"
    ways = ["--intercept A --slope E", f"{point} --slope E", f"{point} --intercept A", f"{point} {point}"]
    equations = planning.Equations(flags, distribution, [way + scatter for way in ways])
    if slope is not None:
        equations.add("slope", (0, 1, 0), stress.law.slope_sign * slope)
    if flags.given("intercept"):
        equations.add("intercept", (1, -use_x, 0), flags.read("intercept", to_number, False))

    def to_point_and_x(text: object) -> tuple[planning.Point, float]:
        entry = planning.to_point(text)
        return entry, 0.0 if entry.load is None else float(stress.x(to_load(entry.load, stress))) - use_x

    for entry, x in flags.read_each("point", to_point_and_x):
        equations.add_point("point", entry, x)
    location, b1, sigma = equations.solved()
    return Mode(Stresses((stress,)), distribution, location - b1 * use_x, np.array([b1]), sigma)


def product_fields(mode: Mode) -> dict[str, float]:
    line = {"intercept": mode.b0, mode.stresses.only.law.slope_key: mode.stresses.only.law.slope_sign * mode.b1[0]}
    return line | planning.scatter_fields(mode.distribution, mode.sigma)


def model_text(mode: Mode) -> str:
    return f"{mode.stresses.only.law.title} law, {mode.distribution.title} lives"
