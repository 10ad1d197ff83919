"""Which of Windows' code pages a text is in, where it is not Unicode."""

import re
from collections.abc import Callable

WESTERN = "cp1252"
_SAMPLE = 20_000
_SIGNS = "°µ²³€£¥§±·×–—„“”‘’…½¼¾®©™«»´ºª•№\xa0"
_WIDE_SIGNS = re.compile(r"[\u3000-\u30ff\uff01-\uff5e℃°±×αβγΔμσΩ～…“”—]")


def _western(text: str) -> float:
    """Accented letters stand singly or in pairs, among plain ones."""
    usual = 0
    for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text):
        letters = [each for each in word if not each.isascii() and each not in _SIGNS]
        signs = sum(each in _SIGNS for each in word)
        plain = len(word) - len(letters) - signs
        spelled = all(("À" <= each <= "ÿ" and each != "÷") or each in "ŠšŽžŒœ" for each in letters)
        if word in ("à", "é", "è", "å", "Ø", "ø", "‰") or (spelled and len(letters) <= 1.5 * plain and signs <= 3):
            usual += len(letters) + signs
    return usual / _beyond_ascii(text)


def _alphabet(letters: str) -> Callable[[str], float]:
    def share(text: str) -> float:
        words = re.findall(rf"(?<![A-Za-z])[{letters}]+(?![A-Za-z])", text)
        # Capitals within a word are the mark of another code page, unless it is a unit such as МПа or кН.
        usual = sum(len(word) for word in words if len(word) <= 3 or word[1:].islower() or word.isupper())
        return (usual + sum(text.count(sign) for sign in "°№«»–—±·\xa0")) / _beyond_ascii(text)

    return share


def _everyday(encoding: str, first: int, last: int) -> Callable[[str], float]:
    """Each East Asian standard keeps its everyday characters in one block of codes."""

    def share(text: str) -> float:
        codes = (each.encode(encoding, "ignore") for each in text if not each.isascii() and not _WIDE_SIGNS.match(each))
        return 1 - sum(not first <= int.from_bytes(code, "big") <= last for code in codes) / _beyond_ascii(text)

    return share


def _beyond_ascii(text: str) -> int:
    return max(1, sum(not each.isascii() for each in text))


# With the share of a text that is usual in each. Of equals, the earlier is the likelier.
_PAGES = {
    WESTERN: ("Western", _western),
    "gbk": ("Chinese", _everyday("gb2312", 0xB0A1, 0xD7F9)),
    "cp932": ("Japanese", _everyday("cp932", 0x889F, 0x9872)),
    "cp1251": ("Cyrillic", _alphabet("А-яЁёІіЇїЄє")),
    "cp949": ("Korean", _everyday("euc_kr", 0xB0A1, 0xC8FE)),
    "cp950": ("traditional Chinese", _everyday("big5", 0xA440, 0xC67E)),
    "cp1253": ("Greek", _alphabet("Ά-ώ")),
    "cp1250": ("Central European", lambda text: 0.5),
}


def code_page(content: bytes) -> str | None:
    """The likeliest one. Tables hold too few words for statistics of language alone, so those only settle ties."""
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(dict.fromkeys(lines))
    sample = sample[: sample.find(b"\n", _SAMPLE) % (len(sample) + 1)]
    shares = {}
    for page, (_, usual_share) in _PAGES.items():
        try:
            shares[page] = usual_share(sample.decode(page)[:_SAMPLE])
        except UnicodeDecodeError:
            continue
    best = max(shares.values(), default=0)
    if WESTERN in shares and (shares[WESTERN] >= min(best, 0.8) or best < 0.8):
        return WESTERN
    equals = [page for page, share in shares.items() if share == best]
    if len(equals) > 1:
        from charset_normalizer import from_bytes

        guess = from_bytes(sample, cp_isolation=equals).best()
        if guess and guess.coherence and guess.encoding in equals:
            return guess.encoding
    return equals[0] if equals else None


def code_page_title(page: str) -> str:
    return f"{page.replace('gbk', 'GBK')} ({_PAGES[page][0]})"
