"""What a column's header means, in English or German."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..spellings import folded
from . import units
from .glossary import in_english
from .units import Unit

SURE, POSSIBLE = 2, 1


def _any(pattern: str) -> re.Pattern[str]:
    """Matches whole words of a header that `words_of` has spelled."""
    return re.compile(rf"\b(?:{pattern})\b")


_LIFE = _any(
    r"life|lives|lifetimes?|times?|ttf|ctf|nf|duration|age|distance|mileage|odometer|actuations|operations|endurance"
    r"|\w*dauer|\w*zeit(?:en)?|runtime|futime|failuret|laufleistung|\w*strecke|betatigungen|schaltungen"
)
_TEMPERATURE = _any(r"temp|\w*temperatur\w*|tj|tamb|celsius|kelvin|fahrenheit|deg ?[cf]")
_LOAD = _any(
    r"loads?|\w?stress(?:es)?|\w*amplituden?|ampl?|force|torque|pressure|strain|voltage|current|field|humidity"
    r"|\w*last(?:en)?|\w*(?:belastung|beanspruchung|spannung|kraft|moment|druck|dehnung|strom|feldstarke)(?:en)?"
    r"|spannungsausschlag|last(?:niveau|horizont|stufe|hohe)|spannungs(?:niveau|horizont)|\w*schwingbreite|range"
)
_LOAD_SYMBOL = _any(r"^(?:s|sa|s a|smax|sigma|sigma a|sig a|f|fa|f a|level|niveau|horizont|stufe)$")
_ASIDE = _any(
    r"mean|mittel\w+|ratio|\w*verhaltnis|ambient|room|raum\w+|in lab|lab (?:temp|humid|rh)\w*"
    r"|planned|target|required|expected|predicted|soll\w*"
    r"|geplant\w*|limit|grenz\w+|stop|remaining"
)
_DERIVED = _any(r"log|log10|ln|lg|inv|inverse|date|datum|uhrzeit|timestamp|hz|khz|rate|factor|faktor|cost|kosten")
_LOWER = _any(r"lower|left|untere?\w*")
_LAST_SEEN = _any(r"last (?:seen|insp\w*|intact|ok|good|check\w*)|zuletzt|letzte\w?|intact at")
_START = _any(r"start\w*|from|begin\w*|von|anfang")
_UPPER = _any(r"upper|right|obere?\w*|end|ende|endtime|endzeit|bis|until|found|to$")
_MODE = _any(
    r"modes?|cause|mechanism|(?:failure|fracture) (?:type|location)|type of failure|\w*ursache|\w*modus"
    r"|\w*mechanismus|(?:ausfall|fehler|versagens|schadens|bruch)(?:art|bild|ort)"
)
FAILED = _any(
    r"fails?|failed|failures?|rejects?|rupture|event|ereignis"
    r"|broken?|fractured?|bruch|gebrochen|ausfall|ausgefallen|dead"
)
SURVIVED = _any(
    r"cens|censor\w*|zensiert|zensur|zensierung|suspen\w+|run ?outs?|durchlaufer|surviv\w+|uberlebt|intact|intakt"
)
_STATUS = _any(
    r"status|state|zustand|result|outcome|ergebnis|befund|f s|f or s|p f|judge?ment|verdict"
    r"|uncensored|unbroken|\w+status"
)
_COUNT = _any(
    r"counts?|qty|quantity|anzahl|anz|stuckzahl|stuck|\w*haufigkeit(?:en)?|number (?:in|of)|no of|num (?:in|of)"
    r"|(?:number|num|no|n) (?:failed|failures|units)"
)
_MAYBE_COUNT = _any(
    r"freq|frequency|multiplicity|nobs|sample size|group size|tested|(?:of|no) (?:units|items|specimens|samples|parts)"
    r"|^(?:n|weights?|wt|units|specimens|samples|proben|number|num|menge)$"
)
_OF_SPECIMENS = _any(
    r"of|in|der|total|group|state|units?|items?|specimens?|samples?|parts?|devices?|pieces|pcs|obs|observations"
    r"|failed|failures?|proben|teile|pruflinge|ausfalle|cum\w*|kum\w*"
)
_SHARE = _any(r"shares?|percent\w*|fraction|proportion|\w*anteil\w*|prozent|probability")
_AMOUNT = _any(r"amounts?|occurrences?|exceedances?|\w*uberschreitung\w*|^(?:ni|n i|hi|h i)$")
_LABEL = _any(
    r"id|no|nr|nummer|index|unnamed|specimen|sample|probe\w*|pruf(?:ling|stand)|serial|sn|part|unit|rig|batch|lot"
    r"|charge|subset|group|gruppe|run|test|versuch|obs|row|operator|year|jahr|stage|order"
    r"|reihenfolge|position|pos|slot|channel|kanal|station|chamber|machine|maschine|\w+nummer|\w+nr|week|code"
)
NEGATED = _any(r"^(?:not|no|non|nicht|kein|keine|ohne|without)")
_BRACKETS = re.compile(r"\((.*)\)|\[(.*)\]|\{(.*)\}")
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_TAIL = re.compile(r"(?:\sin\s|\s/\s?|,\s?)(\S+)$|^[^/]+/(\S+)$")


@dataclass(frozen=True)
class Header:
    text: str
    words: str
    roles: dict[str, int]  # how surely it names each role: load, life, lower, upper, status, count, mode, share
    load_unit: Unit | None
    life_unit: Unit | None

    @property
    def is_temperature(self) -> bool:
        return bool(_TEMPERATURE.search(self.words))

    @property
    def is_label(self) -> bool:
        """It numbers or names the rows, or is computed from another column."""
        return not self.text.strip("#№ ") or bool(_LABEL.search(self.words) or _DERIVED.search(self.words))

    @property
    def is_aside(self) -> bool:
        """It holds what was planned or expected, not what happened."""
        own = self.words.startswith("life ") and self.text[5:6] == "("  # as in "Life (start-stop cycles)"
        return bool(_ASIDE.search(self.words)) and not (own and self.says("stop"))

    def says(self, pattern: str) -> bool:
        return bool(_any(pattern).search(self.words))


def words_of(text: str) -> str:
    """Lower case words without accents: "TimeToFailure" is "time to failure", and "Durchlaeufer" "durchlaufer"."""
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=[A-Z][a-z])|[^\w\u0300-\u036f]", " ", text.replace("σ", " sigma ")
    )
    return re.sub(r"(?<=[a-pr-z])([aou])e(?=[a-z]{2})|^(u)e", r"\1\2", folded(text).replace("_", " "))


@lru_cache(maxsize=4096)
def header(text: str) -> Header:
    written = " ".join(text.split())[:200]
    text = written if written.casefold() != "ok" else "intact"  # and not degrees kelvin
    text = " ".join(in_english(text).split()).replace("( ", "(").replace(" )", ")")
    bracket = _BRACKETS.search(text.translate(_WIDE_BRACKETS))
    name = _BRACKETS.sub(" ", text.translate(_WIDE_BRACKETS)).strip(" #")
    inside = next(filter(None, bracket.groups()), "").strip() if bracket else ""
    if (
        not inside
        and (tail := _TAIL.search(name))
        and units.is_unit(tail[1] or tail[2])
        and tail[0].upper()[-3:] != "F/S"
    ):
        inside = tail[1] or tail[2]
        name = name[: -len(inside)].removesuffix(" in ").rstrip(" /,")
    inside = "" if inside in ("-", "–", "1", "/") else inside.removeprefix("in ")
    if inside in ("k", "M") and units.life_unit(name).kind:  # "Cycles (k)"
        inside = f"{1000 if inside == 'k' else 1000000} {name}"
    load_unit, life_unit = _load_unit(name, inside), _life_unit(text, name, inside)
    words = words_of(text)
    roles = {} if _DERIVED.search(words) and "%" not in text else _roles(words_of(name), inside, load_unit, life_unit)
    if "%" in text or _SHARE.search(words):
        roles = roles if "load" in roles and _LOAD.search(words) else {"share": SURE}
    if name.casefold() in ("load", "life") and not _any("log|log10|ln|lg").search(words) and inside != "cycles":
        roles = {name.casefold(): SURE}  # the run sheet's headers, whatever the study's units are
    elif _LAST_SEEN.search(words_of(name)) and not _DERIVED.search(words_of(name)):
        roles = {"lower": SURE}
    return Header(written, words, roles, load_unit, life_unit)


def _load_unit(name: str, inside: str) -> Unit | None:
    if inside and units.load_unit(inside).kind:
        return units.load_unit(inside)
    parts = re.split(r"[\s_.]+|(?=°)|(?<=[Tt]emp)(?=[CKF]$)", name)
    last = units.load_unit(parts[-1])
    symbol = len(parts[-1]) == 1 and parts[-1] != "%"  # "Force F" and "Stress a" end in a symbol, not a unit
    if last.kind == units.TEMPERATURE and symbol:
        symbol = not _TEMPERATURE.search(words_of(name)) and words_of(name)[:2] != "t "
    elif symbol and len(parts) > 1:
        symbol = (last.kind, parts[-1].upper()) not in (("force", "N"), ("voltage", "V"))
    if last.kind and not symbol:
        return last
    return units.load_unit(inside) if inside else None


def _life_unit(text: str, name: str, inside: str) -> Unit | None:
    if inside and units.life_unit(inside).kind:
        unit = units.life_unit(inside)
        if units.multiple(name) == 1:
            return unit
        return Unit(text, unit.kind, unit.size * units.multiple(name))
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name))
    if words and (words[0].casefold() in ("min", "std") and len(words) > 1):  # "Min stress"
        words = words[1:]
    trailing = len(words) > 1 and words[-1] in ("h", "s", "d") and _LIFE.search(words_of(name))
    found = (units.life_word(word) for word in words if len(word) > 1 or word == name == "h" or trailing)
    base = next((unit for unit in found if unit.kind), None)
    factor = units.multiple(text)
    if factor != 1:
        return Unit(text, base.kind if base else "", factor * (base.size if base else 1))
    if base is None:
        return Unit(inside) if inside else None
    return base._replace(label=base.label.lower() if base.label.isascii() and base.kind == "time" else base.label)


def _roles(words: str, inside: str, load_unit: Unit | None, life_unit: Unit | None) -> dict[str, int]:
    loaded = bool(load_unit and load_unit.kind)
    timed = bool(life_unit and life_unit.kind)
    load_word = bool(_LOAD.search(words) or _TEMPERATURE.search(words))
    life_word = bool(_LIFE.search(words))
    if loaded and timed:  # "Current (A)" or "Life (a)"; "Cycle stress (MPa)"; "Hours at 200 MPa"
        loaded = bool(inside) and (not life_word) and bool(units.load_unit(inside).kind)
    elif loaded and life_word:
        loaded = load_word
    aside = bool(_ASIDE.search(words))
    if loaded:
        return {"load": POSSIBLE if aside else SURE}
    if _LAST_SEEN.search(words):
        return {"lower": SURE}
    if _LOWER.search(words) and not load_word:  # "Lower tolerance" is one only beside an upper end
        return {"lower": SURE if timed or life_word or " " not in words else POSSIBLE}
    if _MODE.search(words):
        return {"mode": SURE}
    marked = bool(FAILED.search(words) or SURVIVED.search(words) or _STATUS.search(words))
    roles = {"status": SURE} if marked and not timed and not life_word else {}
    if timed or life_word:
        roles["life"] = POSSIBLE if aside or SURVIVED.search(words) else SURE
    elif load_word:
        return roles | {"load": POSSIBLE if aside else SURE}
    elif _COUNT.search(words) or _AMOUNT.search(words):
        other = _OF_SPECIMENS.sub("", _AMOUNT.sub("", _COUNT.sub("", words))).strip()  # "Restart count"
        return {"count": POSSIBLE if other else SURE}
    elif _MAYBE_COUNT.search(words):
        return {"count": POSSIBLE} | ({"life": POSSIBLE} if words == "n" else {})
    elif _LOAD_SYMBOL.search(words) and not marked:
        return {"load": POSSIBLE}
    elif words in ("t", "n f", "n b", "nb"):
        return {"life": POSSIBLE}
    if _START.search(words):
        return {"lower": POSSIBLE}
    return roles | ({"upper": SURE} if _UPPER.search(words) else {})
