"""The units that a heading states, or the words after a number.

Every number and every word that could be a unit must find its place, or the text is refused. A
heading may have other words too, which are its name.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.quantities import vocabulary as words
from polyrel._io.quantities.tokens import Token, tokens
from polyrel._io.quantities.vocabulary import PER, UNITS, Kind, Unit

_HARMLESS = words.EVENTS | words.COMPONENTS | words.REMARKS
_ENDS_IN_A_UNIT = re.compile(r".+(?:hours|hrs|days|weeks|months|years|minutes|seconds|km|miles)")
_CALENDAR_YEAR = re.compile(r"(?:19|20)\d\d")
_A_YEAR = ("a", "y", "yr", "year")  # as in "per m·a"
_LOST_POWER = re.compile("10[3-9]")  # as 10^6 is once it is copied from a page
_MOST_TOKENS = 100
_NOTHING = Token("")


class Units(NamedTuple):
    """Those of a rate are what it is per."""

    time: Unit | None = None
    length: Unit | None = None
    scale: mpq = mpq(1)  # what the number is multiplied by, such as 1/100 for a percentage
    piece: bool = False  # whether a rate says that it is for a whole component


@lru_cache(maxsize=1000)
def heading_units(heading: str, kind: Kind) -> Units:
    """
    >>> str(heading_units("Outages per 100 circuit miles per year", Kind.RATE).length)
    '100 mile'
    """
    try:
        return _Phrase(heading, kind, is_heading=True).units()
    except InputError as error:
        raise InputError(f"cannot tell the unit of {quoted(heading)}: {error}") from None


@lru_cache(maxsize=1000)
def value_units(text: str, kind: Kind) -> Units:
    """Of the text after a number, in which every word counts."""
    try:
        return _Phrase(text, kind, is_heading=False).units()
    except InputError as error:
        raise InputError(f"{quoted(text.strip())} is not a unit of {kind.value}: {error}") from None


def unknown_ending(heading: str) -> str | None:
    """A last word that stands where a unit would, after the word for a quantity.

    >>> unknown_ending("MTTR_timmar"), unknown_ending("repair time")
    ('timmar', None)
    """
    *_, before, last = ("", "", *(token.text for token in tokens(heading)))
    known = last in _HARMLESS | words.STEMS | words.QUALIFIERS or last in UNITS
    return last if before in words.STEMS and last.isalpha() and not known else None


class _Phrase:
    """Reads tokens from left to right."""

    def __init__(self, text: str, kind: Kind, is_heading: bool) -> None:
        self._tokens, self._kind, self._is_heading = list(tokens(text)), kind, is_heading
        self._place = 0
        self._found: dict[Kind, Unit] = {}
        self._scale = self._share = mpq(1)
        self._after_per = self._piece = False
        self._unknown: list[str] = []  # words that stand where a unit would

    def units(self) -> Units:
        if len(self._tokens) > _MOST_TOKENS:
            raise InputError("it is too long")
        if sum(bool(_CALENDAR_YEAR.fullmatch(token.text)) for token in self._tokens) > 1:
            raise InputError("it spans several years")
        while self._place < len(self._tokens):
            self._step()
        if self._unknown and not self._found:
            raise _unknown(self._unknown[0])
        time, length = self._found.get(Kind.TIME), self._found.get(Kind.LENGTH)
        return Units(time, length, self._scale * self._share, self._piece and not length)

    def _at(self, offset: int) -> Token:
        place = self._place + offset
        return self._tokens[place] if 0 <= place < len(self._tokens) else _NOTHING

    def _step(self) -> None:
        token = self._at(0)
        if token.number is not None:
            self._number()
        elif token.text in PER or self._in_means_per():
            self._per()
        elif token.text in UNITS and self._stands_as_a_unit():
            self._unit(mpq(1))
        else:
            self._other(token)
            self._place += 1

    def _in_means_per(self) -> bool:
        """As in "failures in 10 years"."""
        counted = self._at(1).number and (self._at(2).text in UNITS or self._at(2).number)
        return self._kind is Kind.RATE and self._at(0).text in ("in", "over") and bool(counted)

    def _per(self) -> None:
        before, mark = self._at(-1), self._at(0)
        self._place += 1
        if self._kind is not Kind.RATE:
            if not self._may_follow_per(before, mark):
                raise InputError(f"a {self._kind.value} is not per anything")
            return
        if self._found and not self._after_per:
            raise InputError("a unit stands before 'per'")
        self._after_per = True
        self._place += self._at(0).text in ("(", "[")
        multiple, things = self._multiple(), self._skip(words.COMPONENTS | {"of"})
        if self._at(0).text in UNITS:
            self._unit(multiple)
        elif things or multiple != 1:
            if not things and self._at(0).text not in ("", *PER):
                raise _unknown(self._at(0).text)
            self._scale /= multiple
            self._piece = things and self._at(0).text not in words.STEMS  # "per unit length"
        else:
            raise _unknown(self._at(0).text or mark.text)

    def _may_follow_per(self, before: Token, mark: Token) -> bool:
        """As in "hours per failure", "repair/replace time" and a physicist's "length/km"."""
        if self._at(0).text in words.EVENTS | words.COMPONENTS:
            return True
        if mark.text != "/" or mark.bracketed or self._found or not self._is_heading:
            return False
        named = self._kind is Kind.LENGTH or before.text in ("mtbf", "mttf", "mttr")
        return named or not (self._at(0).text in UNITS or self._at(0).number)

    def _skip(self, skipped: frozenset[str]) -> bool:
        start = self._place
        while self._at(0).text in skipped:
            self._place += 1
        return self._place > start

    def _multiple(self) -> mpq:
        """A number, and any words such as "million" after it."""
        multiple, start = mpq(1), self._place
        while (number := self._at(0).number) is not None:
            lost_power = _LOST_POWER.fullmatch(self._at(0).text)
            if (
                not number
                or lost_power
                or (self._place > start and self._at(0).text not in words.SCALES)
            ):
                raise _stray(self._at(0))
            multiple *= number
            self._place += 1
        return multiple

    def _number(self) -> None:
        token, before = self._at(0), self._at(-1)
        if self._is_heading and self._is_label(token):
            self._place += 1
            return None
        multiple = self._multiple()
        self._skip(words.EVENTS | words.COMPONENTS | {"of"})
        following = self._at(0).text
        if self._after_per and following in UNITS and before.text in UNITS:  # per km 100 years
            return self._unit(multiple)
        if self._kind is Kind.RATE:  # "rate x 10^6 /h" may mean a millionth, or a million
            fits = following in PER and (multiple <= 1 or not self._is_heading)
        else:
            fits = following in UNITS
        if self._is_heading:
            fits &= _is_power_of_ten(multiple)
        if not fits or not (self._is_heading or token.text in words.SCALES):
            raise _stray(token)
        self._scale *= multiple
        return None

    def _is_label(self, token: Token) -> bool:
        """As in "MTTR 2", "length 132 kV" and "failures in 2023"."""
        following = self._at(1)
        if _CALENDAR_YEAR.fullmatch(token.text):
            return not (token.bracketed and following.text in UNITS)
        if not token.text.isdecimal() or token.text[0] == "0" or token.bracketed:
            return False
        if following.text in UNITS or following.text in PER or following.number:
            return False
        return token.text == "1" or following.text == "kv" or not _is_power_of_ten(token.number)

    def _stands_as_a_unit(self) -> bool:
        token, before, after = self._at(0), self._at(-1), self._at(1)
        if token.text not in words.DOUBTFUL or not self._is_heading:
            return True
        if self._after_per and before.text in UNITS:
            return True
        if token.text in ("a", "an"):
            return token.bracketed and not after.text.isalpha()
        if token.bracketed or (before.number and _is_power_of_ten(before.number)):
            return True
        rest = self._tokens[self._place + 1 :]
        if any(each.text in UNITS or each.text in PER for each in rest):  # "min MTTR (h)"
            return False
        if before is _NOTHING:  # "D" names a column, and "m" and "min" are its unit
            return after is _NOTHING and (token.text == "m" or len(token.text) > 1)
        return after.text != "dev"

    def _unit(self, multiple: mpq) -> None:
        token = self._at(0)
        unit = UNITS[token.text]._replace(multiple=multiple)
        if self._kind not in (Kind.RATE, unit.kind):
            raise InputError(f"{quoted(token.text)} is a {unit.kind.value}")
        after = self._at(1).text
        if token.text == "m" and after in UNITS and (self._at(-1).number or after not in _A_YEAR):
            raise InputError("'m' could be metres or millions")
        bare = self._kind is Kind.RATE and not self._after_per
        if bare and (not self._is_heading or token.text in words.DOUBTFUL - {"h", "y"}):
            raise InputError(f"{quoted(token.text)} needs 'per' or '/' before it")
        known = self._found.get(unit.kind)
        if known and (known.size != unit.size or not self._is_heading):
            raise InputError(f"it has two units of {unit.kind.value}")
        self._found[unit.kind] = unit
        self._place += 1

    def _other(self, token: Token) -> None:
        word, after = token.text, self._at(1)
        if word in words.SHARES and self._kind is Kind.RATE:
            self._share = words.SHARES[word]
        elif word == "in" and self._kind is Kind.LENGTH and not after.text.isalnum():
            raise _unknown(word)  # inches
        elif word in _HARMLESS or word in "()[]":
            pass
        elif word in words.INVERSES[self._kind]:
            raise InputError(f"{quoted(word)} does not go with a {self._kind.value}")
        elif (
            not self._is_heading
            or word in {"^", *words.SHARES, *words.UNSURE}
            or _ENDS_IN_A_UNIT.fullmatch(word)
            or (word.isalpha() and token.bracketed and after.text in UNITS)
        ):
            raise _unknown(word)
        elif word.isalpha() and (token.bracketed or self._at(-1).text == "in"):
            self._unknown.append(word)


def _is_power_of_ten(number: mpq) -> bool:
    return bool(re.fullmatch("(?:1/)?10*", str(number)))


def _unknown(word: str) -> InputError:
    return InputError(f"polyrel does not know {quoted(word)} as a unit")


def _stray(token: Token) -> InputError:
    return InputError(f"it is not clear what {quoted(token.text)} multiplies")
