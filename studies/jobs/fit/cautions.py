"""What speaks against a fit as a whole. Each mode's fit has its own warnings."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...reading.fit_subject import Subject
from ...reading.humidity import humidity_doubt, is_humidity
from ...reading.study.fields import MAX_MODES
from ...reading.tables.results import ResultsTable
from ...reading.tables.source import quoted
from .estimates import Wanted


def cautions(subject: Subject, wanted: Wanted, fitted: int, unfitted: Mapping[str, str]) -> Iterator[str]:
    yield from _humidity(subject, wanted)
    if fitted > MAX_MODES:
        yield f"a study takes up to {MAX_MODES} modes, and there are {fitted}. Give kindred modes one name."
    for mode, cause in unfitted.items():
        yield f'mode "{mode}" has no fit, so the lives of the product leave it out and are too long: {cause}'


def warn_of_pooled_modes(table: ResultsTable) -> None:
    names = table.mode_names
    if len(names) > 1:
        table.source.warn(
            f"the failure modes {quoted(names, 6)} are counted as one, though each may have its own slope and scatter. "
            f"To fit each: --by-mode. To count only one: {table.source.setting('mode', names[0])}."
        )


def _humidity(subject: Subject, wanted: Wanted) -> Iterator[str]:
    stresses, table = subject.stresses, subject.table
    loads = {"the results": table.data.loads, "--use-load": wanted.use_load, "--reference-load": wanted.reference_load}
    for index, (stress, header) in enumerate(zip(stresses.each, table.load_headers, strict=False)):
        if not (stress.law.accelerated and is_humidity(stress.name, header, stress.unit)):
            continue
        own = {place: stresses.split(load)[index] for place, load in loads.items() if load is not None}
        if doubt := humidity_doubt("humidity", "", own):
            yield doubt
        elif np.max(own["the results"]) <= 1 and "%" not in stress.unit:  # the reader tells of a wrong unit
            yield (
                f'the humidity under "{header}" looks like a fraction. A study with these values must give every '
                "humidity so: 0.85 for 85 %."
            )
