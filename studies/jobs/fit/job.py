"""The job behind `ptsopt fit`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ....models.life.distributions import DISTRIBUTIONS, Distribution
from ....models.life.stresses import Load, Stresses
from ...errors import InputError
from ...reading import spellings
from ...reading.fit_subject import Subject, checked_modes
from ...reading.planning_values import NoFit, PlanningFit, central_load, fit_planning_values
from ...reading.tables.options import results_options
from ...reading.tables.results import ResultsTable, read_results
from . import added_times, given_values
from .cautions import warn_of_pooled_modes
from .estimates import Estimates, Wanted
from .given_values import Numbers
from .model import read_model
from .record import Fit

_B_LIVES = (1.0, 10.0, 50.0)
_LARGEST_LOG_LIFE = 600


def fit(
    data: str | Path,
    law: str | None = None,
    distribution: str = "weibull",
    *,
    stress: str | Iterable[str] | None = None,
    interaction: str | Sequence[str] | None = None,
    by_mode: bool = False,
    load_unit: str | None = None,
    life_unit: str | None = None,
    use_load: Numbers = None,
    b_life: float | Iterable[float] | None = None,
    at_life: float | Iterable[float] | None = None,
    confidence: float | str = 0.9,
    reference_load: Numbers = None,
    slope: Numbers = None,
    shape: Numbers = None,
    sigma: Numbers = None,
    add_field_times: float | str | None = None,
    out: str | Path | None = None,
    **table_options: Any,
) -> Fit:
    """Planning values from the results in the file `data`, by censored maximum likelihood.

    The arguments are the flags of `ptsopt fit`. `stress` takes the place of `law`, as in `["volts:power",
    "temperature:arrhenius:C"]`; a load is then a dict by those names. `by_mode` fits each failure mode on its own.
    `b_life` is in percent failed, and `at_life` gives the lives at which the reliability is wanted, both at `use_load`.
    A `slope`, `shape` or `sigma` is kept and not estimated; a dict keeps it for the stresses or modes that it names.
    `table_options` say how to read the file, such as `sheet` or `runout`. Files are written only with `out`.
    """
    model, family = read_model(law, load_unit, stress, interaction), _distribution(distribution)
    level = _share("--confidence", confidence)
    percents, lives = (
        given_values.positives("--b-life", b_life, below=100) or _B_LIVES,
        given_values.positives("--at-life", at_life),
    )
    options = results_options(table_options)
    if by_mode and options.mode:
        raise InputError("--mode counts one failure mode, and --by-mode fits each of them. Give only one of the two.")
    if add_field_times is not None and (by_mode or len(model.names) > 1):
        raise InputError(
            "--add-field-times does not work with several stresses or with --by-mode: its method is defined for the "
            "levels of one stress, and its assumed lives have no mode. Leave it out."
        )
    table = read_results(
        data,
        options,
        load_unit=model.asked[0].column.unit,
        life_unit=life_unit,
        needs_load=model.asked[0].law.accelerated,
        stresses=[each.column for each in model.asked if model.named],
        by_mode=True,  # the reader's own warning cannot offer --by-mode
    )
    if not (by_mode or options.mode):
        warn_of_pooled_modes(table)
    stresses = model.stresses(table)
    use = given_values.read_load("--use-load", use_load, stresses, None if stresses.accelerated else 0.0)
    if use is None and (lives or b_life):
        raise InputError("--at-life and --b-life need the load at which they are wanted. Add --use-load.")
    reference: Load = given_values.read_load(
        "--reference-load", reference_load, stresses, central_load(table, stresses)
    )
    stresses = model.with_interaction(stresses, reference)

    modes = (checked_modes(table) if by_mode else []) or [None]
    kept = given_values.read_slopes(slope, stresses, modes), given_values.read_sigmas(shape, sigma, family, modes)
    fits, unfitted = _fit_each(table, stresses, family, zip(modes, *kept, strict=True))
    for flag, load in (("--reference-load", reference), ("--use-load", use)):
        if load is not None and any(abs(each.mode.location(load)) > _LARGEST_LOG_LIFE for each in fits):
            where = Subject(table, stresses).load_words(load)
            raise InputError(f"{flag} {where}: the life there is beyond any number. Check the load's unit.")
    added = None
    if add_field_times is not None:
        if family.name != "weibull" or use is None or not stresses.accelerated or len(lives) != 1:
            raise InputError(
                "--add-field-times needs --distribution weibull, the field load as --use-load, and the required life "
                "as one --at-life."
            )
        added = added_times.add_field_times(table, fits[0], use, lives[0], _share("--add-field-times", add_field_times))
    wanted = Wanted(level, reference, use, percents, lives)
    record = Fit(table, model, wanted, [Estimates(each, wanted) for each in fits], unfitted, added)
    Fit.check_folder(out)
    return record.delivered(out)


def _fit_each(
    table: ResultsTable,
    stresses: Stresses,
    family: Distribution,
    modes: Iterable[tuple[str | None, list[float | None], float | None]],
) -> tuple[list[PlanningFit], dict[str, str]]:
    """A mode that falls short does not stop the others. It is returned with the cause."""
    fits, unfitted = [], {}
    for mode, b1, sigma in modes:
        try:
            fits.append(fit_planning_values(table, stresses, family, b1=b1, sigma=sigma, mode=mode))
        except NoFit as error:
            if mode is None:
                raise
            unfitted[mode] = error.cause
    if not fits:
        causes = [f'Mode "{mode}": {cause}' for mode, cause in list(unfitted.items())[:5]]
        raise table.source.error("\n".join(["no mode has a fit. Without --by-mode, all count as one.", *causes]))
    return fits, unfitted


def _distribution(text: str) -> Distribution:
    try:
        return DISTRIBUTIONS[spellings.choice(text, spellings.LOG_DISTRIBUTIONS)]
    except ValueError as error:
        raise InputError(f"--distribution {text}: {error}.") from None


def _share(flag: str, value: float | str) -> float:
    try:
        return spellings.share(value)
    except ValueError as error:
        raise InputError(f"{flag} {value}: {error}.") from None
