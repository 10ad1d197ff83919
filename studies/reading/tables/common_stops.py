"""Believing the lives over their marks: specimens that end together were stopped, for failures scatter."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....models.arrays import Array
from ...showing.numbers import counted, number
from .layout import Column, Table
from .marks import BLANK, FALSE, NO, TRUE, YES, mark_of
from .source import listed, shown

# How far a rig may run past its stop, as a share of it.
_TIGHT, _CLOSE, _LOOSE = 0.002, 0.01, 0.05
_USUAL_STOPS = ("1.000", "1.500", "2.000", "2.500", "3.000", "5.000")


@dataclass(frozen=True, eq=False)
class Lives:
    """One entry for each row, in the file's own unit."""

    level: Array  # the same number for the same loads
    ends: Array
    counts: Array
    loads: Array  # with a column for each stress
    hour: float = 1.0  # in a file of minutes or seconds: a stop may be round only in hours

    def rows(self, chosen: Array) -> "Lives":
        level, ends, counts, loads = (each[chosen] for each in (self.level, self.ends, self.counts, self.loads))
        return replace(self, level=level, ends=ends, counts=counts, loads=loads)

    def round_stop(self, life: float, share: float) -> float | None:
        """A life such as 3,000,000 or 2,500 that this one overshoots by no more than the share."""
        if life <= 0:
            return None
        for unit in (self.hour, 1.0):
            step = unit * 10.0 ** math.floor(math.log10(life / unit) + 1e-12) / 2
            stop = math.floor(life / step + 1e-9) * step
            if life <= stop * (1 + share):
                return stop
        return None

    def tops(self) -> Array:
        """The longest life at each row's load."""
        tops = np.zeros(self.level.max() + 1)
        np.maximum.at(tops, self.level, self.ends)
        return tops[self.level]

    def size(self, rows: Array) -> int:
        return int(self.counts[rows].sum())

    def near_top(self, share: float) -> Array:
        return self.ends >= self.ends.max() * (1 - share)


def _stopped_together(lives: Lives) -> Array:
    """The rows that end at the longest life, with any overshoot."""
    stop = lives.round_stop(lives.ends.max(), _LOOSE)
    return lives.near_top(1e-3) | (lives.ends >= (stop or np.inf))


def _is_a_stop(lives: Lives, crowd: Array) -> bool:
    """Whether the longest lives lie too closely above a round number for chance, beside the scatter of the others."""
    ends, size = lives.ends[crowd], lives.size(crowd)
    stop = lives.round_stop(ends.max(), _LOOSE)
    if stop is None or size < 2 or crowd.all():
        return False
    others = lives.ends[~crowd & (lives.ends > 0)]
    scatter = np.log(stop / np.quantile(others, 0.75)) if len(others) else 0.0
    if scatter <= 0 or ends.max() <= stop:
        return bool(scatter > 0)
    rivals = len(others) // 4  # the longest quarter could have ended there too
    ways = math.lgamma(size + rivals + 1) - math.lgamma(size + 1) - math.lgamma(rivals + 1)
    return bool(ways + size * np.log(np.log(ends.max() / stop) / scatter) < np.log(1e-4))


def _is_a_usual_stop(lives: Lives, crowd: Array) -> bool:
    """Two lives just above a stop such as 5,000, and none beyond. Failures fall so in a few tables of a thousand."""
    stop = lives.round_stop(lives.ends.max(), _LOOSE / 2)
    if stop is None or lives.size(crowd) < max(2, 0.02 * lives.counts.sum()) or crowd.all():
        return False
    return any(f"{stop / unit:.3e}"[:5] in _USUAL_STOPS for unit in (lives.hour, 1.0))


def check_unmarked(table: Table, lives: Lives, have_modes: bool) -> None:
    """Lives that end together at the longest, of all or of a level, are most likely run-outs that nothing marks."""
    source, longest, crowd = table.source, lives.ends.max(), _stopped_together(lives)
    remedy = f"If they all failed, add {source.setting('all_failed', True)}."
    tops, top = np.unique(lives.tops(), return_inverse=True)
    at_level_top = (lives.ends >= np.array([lives.round_stop(each, _TIGHT) or each for each in tops])[top]) & ~crowd
    ties = np.bincount(lives.level, lives.counts * at_level_top)
    if ties.max() > 2 and not have_modes:
        load = " / ".join(number(each, 6) for each in lives.loads[np.argmax(lives.level == ties.argmax())])
        raise source.error(
            f"{ties.max():,.0f} lives at the load {load} equal its longest, and no column tells failures from "
            f"run-outs. If they are run-outs, add a status column with F and S. {remedy}"
        )
    tied, is_round = lives.size(lives.near_top(1e-3)), float(f"{longest:.2g}") == longest
    exact = lives.size(lives.ends == longest)
    overshoots = _is_a_stop(lives, crowd) or _is_a_usual_stop(lives, crowd)
    stop = source.setting("runout", float(lives.ends[crowd if overshoots else lives.near_top(1e-3)].min()))
    if tied > max(2, 0.01 * lives.counts.sum()) or (tied >= 2 and is_round) or exact > 2 or overshoots:
        raise source.error(
            f"{lives.size(crowd) if overshoots else tied:,} lives equal the longest, {number(longest, 8)}, or nearly, "
            f"and no column tells failures from run-outs. If they are run-outs, add {stop}. {remedy}"
        )
    alone_round = (
        float(f"{longest:.1g}") == longest and np.mean([float(f"{life:.2g}") == life for life in lives.ends]) < 0.5
    )
    if (tied == 2 or alone_round) and not have_modes:
        source.warn(
            f"the longest life, {number(longest, 8)}, was read as a failure. If the test was stopped there, add {stop}."
        )


def check_marks(table: Table, column: Column, lives: Lives, failed: Array, exact: Array, stated: bool) -> None:
    """Programs disagree on what 0 and 1 mean, and people mislabel.

    `exact` are the failures seen as they happened. Marks that the user has `stated` are believed, unless absurd.
    """
    source = table.source
    coded = column.is_numeric or {mark_of(cell) for cell in set(column.filled)} <= TRUE | FALSE | YES | NO
    doubtful = coded and column.header.says(r"cens\w*|zens\w*")
    as_failed, as_runout = (_marks(column, rows) for rows in (failed, ~failed))
    swap = " ".join(
        filter(None, (source.settings("runout_mark", as_failed), source.settings("failed_mark", as_runout)))
    )
    keep = source.settings("failed_mark", as_failed) or source.settings("runout_mark", as_runout)
    remedy = f"If the marks mean the opposite, add {swap}. If they are right, add {keep}."
    absurd = _is_absurd(lives, failed, exact)
    if stated and not absurd:
        return
    if absurd or _are_swapped(lives, failed, exact, coded, doubtful):
        ends = np.unique(lives.ends[failed])
        where = listed(map(number, ends), 4) if len(ends) < 4 else f"{number(ends[0], 8)} to {number(ends[-1], 8)}"
        rest = "" if failed.all() else ", and the run-outs scatter below them"
        if absurd:
            remedy = (
                f"The marks must mean the opposite: read them with {swap}. If the failures were only found then, "
                "write the last life at which each was seen intact in a column of its own."
            )
        raise source.error(f"under {column.title} the failures end together, at {where}{rest}. {remedy}")
    if coded and not failed.any() and (levels := _scattered_levels(lives, ~failed)):
        cause = f"{column.title} marks no failure, but the lives scatter as those of failures do."
        if doubtful and levels > 1:
            raise source.error(f"{cause} {remedy}")
        if doubtful:
            source.warn(f"{cause} If the marks mean the opposite, add {swap}.")
    crowd = _stopped_together(lives)
    if exact[crowd].all() and lives.size(crowd) > 2 and _are_timed(lives, failed & ~crowd) and _is_a_stop(lives, crowd):
        raise source.error(
            f"{counted(lives.size(crowd), 'failure')} end together at the longest life, "
            f"{number(lives.ends.max(), 8)}, as run-outs would. If they did not fail, correct their marks under "
            f"{column.title}. If they did, add {keep}.",
            table.rows[int(np.argmax(crowd))].number,
        )


def _marks(column: Column, rows: Array) -> list[str]:
    cells = {mark_of(cell): cell for cell, chosen in zip(column.cells, rows, strict=True) if chosen}
    return [BLANK if mark == BLANK else shown(cell) for mark, cell in cells.items()]


def _are_timed(lives: Lives, rows: Array) -> bool:
    """Whether these lives were clocked one by one. Inspections tie them, or put them on a coarse grid."""
    ends = lives.ends[rows]
    if len(ends) < 3 or len(np.unique(ends)) < lives.size(rows):
        return False
    thousandths = [round(1000 * life) for life in ends.tolist()]
    return math.gcd(*thousandths) / 1000 < lives.ends.max() / 300


def _is_absurd(lives: Lives, failed: Array, exact: Array) -> bool:
    """No product fails at one life under loads that differ, with every survivor taken off earlier."""
    last = lives.near_top(_CLOSE)
    if lives.size(exact) < 3 or not np.array_equal(exact, last) or not np.array_equal(failed, exact):
        return False
    loads = lives.loads[last]
    return bool((np.ptp(loads, axis=0) > _LOOSE * np.abs(loads).max(axis=0)).any()) and _are_timed(lives, ~failed)


def _scattered_levels(lives: Lives, rows: Array) -> int:
    """At how many loads these rows end well apart, and none of them together."""
    early = rows & (lives.ends < 0.8 * lives.tops())
    distinct = len(np.unique(np.column_stack([lives.level, lives.ends])[rows], axis=0))
    return len(np.unique(lives.level[early])) if distinct >= max(4, 0.8 * lives.size(rows)) else 0


def _are_swapped(lives: Lives, failed: Array, exact: Array, coded: bool, doubtful: bool) -> bool:
    """The fewer the run-outs that end early, the more tightly the failures must crowd to give the swap away."""
    if not exact.any():
        return False
    tops, failures = lives.tops(), lives.size(failed)
    if coded and _die_in_groups(lives, failed):
        return True
    for share in (_TIGHT, _CLOSE, _LOOSE):
        at_top = lives.ends >= tops * (1 - share)
        crowd = exact & at_top
        if 3 * lives.size(crowd) < 2 * failures:
            continue
        last = crowd & lives.near_top(share)
        per_level = np.bincount(lives.level, lives.counts * crowd)
        together = lives.size(crowd & ((per_level[lives.level] > 1) | (last & (lives.size(last) > 1))))
        # A run-out is in its place at the end of a level that has failures, or beside another run-out.
        company = np.bincount(lives.level, lives.counts * at_top)[lives.level] > 1
        placed = ~failed & at_top & (company | lives.near_top(share))
        early = len(np.unique(lives.ends[~failed & ~placed & (lives.ends > 0)]))
        if failed.all():
            return doubtful and together == failures > 2 and share == _TIGHT
        if lives.size(placed) >= lives.size(~failed & ~placed) or (placed.any() and not coded):
            continue
        across = len(np.unique(lives.level[last])) > 1
        is_round = all(lives.round_stop(top, share) for top in np.unique(tops[crowd]))
        if share == _TIGHT and coded:
            swapped = together >= 2 and early + together >= (4 if doubtful and is_round else 6 - 2 * (early > 1))
            swapped |= doubtful and is_round and bool(crowd[failed].all()) and _are_timed(lives, ~failed)
        elif share == _TIGHT:
            swapped = together >= 3 and early >= 3
        elif coded:
            swapped = early >= 3 and (together >= 2 if is_round else across and together >= 3)
        else:
            swapped = early >= 3 and together >= 3 and is_round and across
        if swapped:
            return True
    longest = failures <= 2 and bool((lives.ends >= tops)[failed].all())
    return doubtful and longest and _scattered_levels(lives, ~failed) > 1


def _die_in_groups(lives: Lives, failed: Array) -> bool:
    """In a sudden-death test one specimen of each group fails, and the others are stopped with it: not the reverse."""
    group = np.unique(np.column_stack([lives.level, lives.ends]), axis=0, return_inverse=True)[1].ravel()
    failures, runouts = (np.bincount(group, lives.counts * rows) for rows in (failed, ~failed))
    return len(failures) >= 3 and bool((runouts == 1).all() and failures.min() == failures.max() > 1)
