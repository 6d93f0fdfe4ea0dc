"""From a heading, or the text after a number, to its words, numbers and marks."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._io.quantities.numerals import quantity
from polyrel._io.quantities.vocabulary import SCALES, SHORTHANDS, STEMS, UNITS

POWER_OF_TEN = r"10\s*(?:\^|\*\*)\s*\(?([+-]?\d{1,3})\)?"

_THOUSANDS = r"[1-9]\d{0,2}(?:[,.' ]000)+(?!\d)"
_TOKEN = re.compile(
    rf"(?P<number>{POWER_OF_TEN}|{_THOUSANDS}|\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?)"
    r"|(?P<word>[^\W\d_]+)|[^\s_.*·\-]"
)
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_MIXED_NUMBER = re.compile(r"(?<![\d.,])(\d{1,9}) ?([¼-¾⅐-⅞])")
_INVERTED = re.compile(r"([^\W\d_]+)\s*(?:\^|\*\*)?(?:-1(?!\d)|[({]-1[)}])")
_REWRITTEN = {
    r"(?<=[^\W\d_]{2})\(s\)": "",  # hour(s)
    r"\bh+:mm(?::ss)?\b": "hours",
    r"\bp\.a\b": "per year",
    r"\bper[ _]cent\b": "%",
    r"(?<![^\W\d_])k(?=[ _-]+(?:h|hrs?|hours?)\b)|(?<=\d)k\b": " thousand ",
    r"(?<![^\W_])e(?=[+-]?\d)": "1e",
}
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_WITH_A_LETTER = re.compile("mt[bt][fr]([hdwmy])|length(m)")
_GLUED = re.compile(
    "|".join(sorted({"per", *STEMS, *SCALES, *(w for w in UNITS if w[1:])}, key=len, reverse=True))
)


class Token(NamedTuple):
    text: str  # a word is in lower case
    bracketed: bool = False
    number: mpq | None = None


def plain_signs(text: str) -> str:
    """With powers after a caret, and the minus and the times of a keyboard."""
    if text.isascii():
        return text
    text = _MIXED_NUMBER.sub(_improper_fraction, text)
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text))
    return text.translate(str.maketrans("\u2212\u2013\xd7\u2044\u22c5", "--x/*"))


def _improper_fraction(match: re.Match[str]) -> str:
    """Left to Unicode's rules, one and a half would become 11/2."""
    part = mpq(unicodedata.normalize("NFKC", match[2]).replace("\u2044", "/"))
    return str(int(match[1]) + part)


def tokens(text: str) -> Iterator[Token]:
    """``h^-1`` comes as ``per h``, and ``FIT`` as ``per billion hours``."""
    text = plain_signs(text)
    for pattern, meaning in _REWRITTEN.items():
        text = re.sub(pattern, meaning, text, flags=re.IGNORECASE)
    text = _INVERTED.sub(lambda m: f" per {m[1]} " if m[1].lower() in UNITS else m[0], text)
    depth = 0
    for match in _TOKEN.finditer(text):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        if match["number"]:
            yield Token(match[0], depth > 0, _number(match))
        else:
            for word in _words(match[0]):
                yield Token(word, depth > 0, SCALES.get(word))


def _number(match: re.Match[str]) -> mpq:
    if match[2]:
        return mpq(10) ** int(match[2])
    if re.fullmatch(_THOUSANDS, match[0]):
        return mpq(re.sub(r"\D", "", match[0]))
    return quantity(match[0], None)


def _words(written: str) -> list[str]:
    """Several, for ``MTBFYears`` or ``lengthkm``."""
    word = written.lower()
    if word in SHORTHANDS or word in UNITS:
        return SHORTHANDS.get(word, [word])
    if lettered := _WITH_A_LETTER.fullmatch(word):
        return [word[:-1], lettered[1] or lettered[2]]
    parts = _GLUED.findall(word)
    if "".join(parts) == word and parts[0] in {"per", "km", *STEMS}:
        return parts
    parts = _CAPITAL.split(written)
    return [each for part in parts for each in _words(part)] if parts[1:] else [word]
