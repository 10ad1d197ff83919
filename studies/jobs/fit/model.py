"""The stresses that a fit is asked for: from --law, or from --stress and --interaction."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ....models.life.laws import Law
from ....models.life.stresses import Interaction, Load, Stress, Stresses
from ...errors import InputError
from ...reading import spellings
from ...reading.study.fields import MAX_STRESSES
from ...reading.tables.results import ResultsTable
from ...reading.tables.stresses import StressColumn
from ...showing.numbers import listed

_EXAMPLE = "--stress temperature:arrhenius:C --stress humidity:power"


@dataclass(frozen=True)
class Asked:
    """One stress, before the table has told its unit."""

    law: Law  # under the title that the user's name for it has
    law_name: str
    column: StressColumn


@dataclass(frozen=True)
class Model:
    asked: tuple[Asked, ...]
    named: bool  # by --stress, so that each has a table of its own
    pair: tuple[int, int] | None  # of the interaction

    @property
    def names(self) -> list[str]:
        return [each.column.name for each in self.asked]

    def stresses(self, table: ResultsTable) -> Stresses:
        """Without the interaction, which needs the reference load."""
        return Stresses(tuple(self._stress(index, table) for index in range(len(self.asked))))

    def with_interaction(self, stresses: Stresses, reference_load: Load) -> Stresses:
        if self.pair is None:
            return stresses
        (first, second), x = self.pair, stresses.x(reference_load).tolist()
        return replace(stresses, interactions=(Interaction(first, second, (x[first], x[second])),))

    def _stress(self, index: int, table: ResultsTable) -> Stress:
        asked, unit = self.asked[index], table.load_units[index]
        law, name = asked.law, asked.column.name
        if law.units and (unit := spellings.unit_under(law, unit)) not in law.units:
            needs, lacks = ("temperatures", "temperature unit") if law.takes_temperature else ("a unit", "unit of it")
            units = listed(law.units, "or")
            remedy = f"Add --load-unit {units}, or name another column with --load-column"
            if self.named:
                remedy = f"Add {units} to its flag, as in --stress {name}:{asked.law_name}:{next(iter(law.units))}"
            raise table.source.error(
                f'the {law.title} law needs {needs}, and "{table.load_headers[index]}" names no {lacks}. {remedy}.'
            )
        return Stress(law, unit, name)


def read_model(
    law: str | None, load_unit: str | None, stress: str | Iterable[str] | None, interaction: str | Sequence[str] | None
) -> Model:
    texts = [stress] if isinstance(stress, str) else list(stress or ())
    if law is not None and texts:
        raise InputError("--law is for a single stress, and each --stress names its own law. Leave out --law.")
    if law is None and not texts:
        raise InputError(
            "--law is missing. Give --law woehler, --law arrhenius, or --law none for a test at one load; or name "
            f"each stress, as in {_EXAMPLE}."
        )
    if len(texts) > MAX_STRESSES:
        raise InputError(f"--stress is given {len(texts)} times. A fit takes up to {MAX_STRESSES} stresses.")
    if len(texts) > 1 and load_unit:
        raise InputError(f"--load-unit cannot say which stress it means. Give each its own unit, as in {_EXAMPLE}.")
    asked = [_named(text, load_unit) for text in texts]
    asked = asked or [
        _asked(f"--law {law}", f"--load-unit {load_unit}", str(law), StressColumn("load", unit=load_unit))
    ]
    names = [each.column.name for each in asked]
    if len({name.casefold() for name in names}) < len(names):
        raise InputError(f"--stress: {listed(names)} name the same stress twice. Give each once.")
    return Model(tuple(asked), bool(texts), None if interaction is None else _pair(interaction, names))


def _named(text: str, load_unit: str | None) -> Asked:
    header, law, unit, *rest = [*(part.strip() for part in str(text).split(":")), "", ""]
    if not (header and law) or any(rest):
        raise InputError(f"--stress {text}: write NAME:LAW or NAME:LAW:UNIT, as in {_EXAMPLE}.")
    if unit and load_unit:
        raise InputError(f"--stress {text} has its unit already. Leave out --load-unit.")
    name = _key(header)
    column = StressColumn(name, None if name == header else header, unit or load_unit)
    asked = _asked(f"--stress {text}", f"--stress {text}", law, column)
    if not asked.law.accelerated:
        raise InputError(f"--stress {text}: a stress needs a law. To pool its loads, use --ignore-column in its place.")
    return asked


def _key(header: str) -> str:
    """A name that a study can use, from a header such as "Temperature (°C)"."""
    if re.fullmatch(r"[^\W\d]\w*", header):
        return header
    name = "_".join(re.findall(r"\w+", re.split(r"[(\[]", header)[0].casefold()))
    return name if name[:1].isalpha() else f"stress_{name}".rstrip("_")


def _asked(law_flag: str, unit_flag: str, text: str, column: StressColumn) -> Asked:
    try:
        law = spellings.law_named(text)
    except ValueError as error:
        raise InputError(f"{law_flag}: {error}.") from None
    unit = column.unit
    if law.takes_temperature and unit and not (unit := spellings.temperature_unit(unit)):
        raise InputError(f"{unit_flag}: this law is for temperatures. Use C, K or F, or choose another law.")
    name = spellings.folded(text) if spellings.folded(text) in law.titles else law.name
    titled = replace(law, title=law.titles.get(name, law.title))
    return Asked(titled, name, replace(column, unit=unit, is_temperature=law.takes_temperature))


def _pair(interaction: str | Sequence[str], names: list[str]) -> tuple[int, int]:
    if len(names) < 2:
        raise InputError(f"--interaction needs two stresses. Name each, as in {_EXAMPLE}.")
    parts = re.split(r"[:,*]", interaction) if isinstance(interaction, str) else list(interaction)
    known = {name.casefold(): index for index, name in enumerate(names)}
    found = [known.get(_key(part.strip()).casefold(), -1) for part in parts]
    if len(found) != 2 or -1 in found or found[0] == found[1]:
        raise InputError(
            f"--interaction {':'.join(parts)}: name two different stresses of {listed(names)}, as in --interaction "
            f"{names[0]}:{names[1]}."
        )
    return found[0], found[1]
