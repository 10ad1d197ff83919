"""What the words in a column of marks or remarks mean."""

import re
from functools import lru_cache

from .glossary import FAILURE_WORDS, RUNOUT_WORDS
from .headers import words_of
from .numerals import is_missing, numeral
from .source import Cell

FAILURE, RUNOUT, LEFT, INTERVAL, UNMARKED = "failure", "run-out", "left", "interval", ""
BLANK = "blank"
TRUE, FALSE = {"1", "true", "wahr"}, {"0", "false", "falsch"}
YES, NO = (
    {"yes", "y", "ja", "j", "oui", "si", "да", "是", "x", "✓", "✔", "√", "×", "✗", "✘", "☑", "☒"},
    {"no", "n", "nein", "non", "нет", "否", "☐"},
)

_RUNNING = "running stillrunning inprogress ongoing ontest stillontest intest undertest lauft lauftnoch laufend"
_WORDS = {
    FAILURE: "f fail failed failure fails broken broke break fracture fractured rupture ruptured crack cracked exact "
    f"{FAILURE_WORDS} ng "
    "event dead died defect defective uncensored notcensored nok nio bruch gebrochen ausfall ausgefallen defekt riss "
    "anriss versagt versagen unzensiert",
    RUNOUT: "s suspended suspension suspend susp censored censor cens right rightcensored rc runout runouts ranout ro "
    "survived survivor survival intact unbroken unfailed notfailed nofailure notbroken nofracture rcensored rcens "
    "ok pass passed alive working stopped removed withdrawn io dl durchlaufer durchlauf durchgelaufen didnotfail "
    "didnotbreak zensiert rechtszensiert uberlebt intakt keinbruch ohnebruch keinausfall nichtausgefallen "
    f"nichtgebrochen bestanden {_RUNNING} {RUNOUT_WORDS}",
    LEFT: "left leftcensored leftcensor leftcens lcensored lcens lc censoredleft linkszensiert failedbefore before",
    INTERVAL: "interval intervalcensored icensored icens intcensored ic intervall intervallzensiert",
}
MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_NOT_RUN = ("notrun", "nottested", "untested", "notstarted", "queued", "waiting", "nichtgepruft", "nichtgetestet")

_DAMAGE = (
    r"(?:fail\w*|crack\w*|fractur\w*|br(?:eak\w*|oken?)|ruptur\w*|damage\w*|defe[ck]t\w*|pitting|leak\w*|dead"
    r"|\w*bruch|gebrochen|\w*riss\w*|ausfall|ausgefallen|schaden|versag\w+)"
)
_UNHARMED = re.compile(
    rf"\b(?:no|not|never|without|didn t|kein\w*|ohne|nicht) (?:\w+ )?(?:{_DAMAGE}|befund)(?: (?:or|oder) {_DAMAGE})?\b"
    r"|\b(?:r[au]n ?outs?|durchlaufer|survived|suspended|unbroken|undamaged|uncracked|intact|intakt|still running)\b"
)
_AT_FIRST_LOOK = re.compile(
    r"\b(?:first|1st|ersten?r?) (?:insp\w*|look|check\w*|read ?out|kontrolle|prufung)|\b(?:already|bereits|schon)\b"
)
_DOUBTFUL = re.compile(
    r"\b(?:rig|fixture|grips?|clamp\w*|machine|power|sensor|chamber|invalid|not|no|nicht|kein\w*|if|until|before"
    r"|\w*einspann\w*|prufstand\w*|ungultig|abbruch|abgebrochen)\b"
)


@lru_cache(maxsize=4096, typed=True)
def mark_of(cell: Cell) -> str:
    """One spelling for "Run-out" and "RUN OUT", and for 1 and "1.0"."""
    if is_missing(cell):
        return BLANK
    value = numeral(cell)
    if value is not None and not value.unit:
        return f"{value.comma if value.point is None else value.point:g}"
    foreign = re.search(r"[^\W\d_\x00-\u024f]", str(cell))  # words_of keeps Latin letters only
    return "".join(str(cell).casefold().split()) if foreign else words_of(str(cell)).replace(" ", "") or str(cell)


def is_unfilled(cell: Cell) -> bool:
    return mark_of(cell) in (BLANK, *_NOT_RUN)


def is_running(cell: Cell) -> bool:
    return mark_of(cell) in _RUNNING.split() or "stillrunning" in mark_of(cell)


def meaning_of_remark(cell: Cell) -> str | None:
    """Of words such as "no crack" or "broke at the weld". None where they could mean either, as "fixture broke"."""
    words = words_of(str(cell))
    rest = _UNHARMED.sub("", words)
    damaged = re.search(rf"\b{_DAMAGE}\b", rest)
    if rest != words:
        return None if damaged or re.search(r"\b(?:not|no|nicht|kein\w*)\b", rest) else RUNOUT
    if damaged and _AT_FIRST_LOOK.search(words) and not re.search(r"\b(?:after|nach)\b", words):
        return LEFT
    return FAILURE if damaged and not _DOUBTFUL.search(words) else None
