"""Polynomials as text and LaTeX, whole or shortened to what a reader can take in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpz

_MOST_DIGITS_SHOWN_WHOLE = 200
_MOST_TERMS_SHOWN_WHOLE = 24
_TERMS_AT_EACH_END = 3
_LONGEST_NUMBER = 30
_DIGITS_AT_EACH_END = 6


class Term(NamedTuple):
    """coefficient * p^works * q^fails"""

    coefficient: int
    works: int
    fails: int


@dataclass(frozen=True)
class Notation:
    times: str
    power: str
    long_number: str
    gap: str


TEXT = Notation(
    times="*",
    power="{base}^{exponent}",
    long_number="{head}...{tail}[{length} digits]",
    gap="... ({count} more terms) ...",
)
LATEX = Notation(
    times=" ",
    power="{base}^{{{exponent}}}",
    long_number=r"\underbrace{{{head}\ldots{tail}}}_{{{length}\text{{ digits}}}}",
    gap=r"\underbrace{{\cdots}}_{{{count}\text{{ terms}}}}",
)


def write_terms(terms: Sequence[Term], q: str, notation: Notation, brief: bool) -> str:
    """The sum of `terms`, with `q` written for 1 - p."""
    brief = brief and _is_long(terms)
    hidden = len(terms) - 2 * _TERMS_AT_EACH_END
    if brief and hidden > 1:
        pieces = [
            *(_signed(term, q, notation, brief) for term in terms[:_TERMS_AT_EACH_END]),
            "+ " + notation.gap.format(count=hidden),
            *(_signed(term, q, notation, brief) for term in terms[-_TERMS_AT_EACH_END:]),
        ]
    else:
        pieces = [_signed(term, q, notation, brief) for term in terms]
    text = " ".join(pieces) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def write_integer(number: int, notation: Notation = TEXT, brief: bool = False) -> str:
    """Decimal digits, however many: `str` refuses an int of more than 4,300."""
    digits = str(mpz(number))
    if not brief or len(digits) <= _LONGEST_NUMBER:
        return digits
    head, tail = digits[:_DIGITS_AT_EACH_END], digits[-_DIGITS_AT_EACH_END:]
    return notation.long_number.format(head=head, tail=tail, length=len(digits.lstrip("-")))


def _is_long(terms: Sequence[Term]) -> bool:
    return (
        len(terms) > _MOST_TERMS_SHOWN_WHOLE
        or sum(len(write_integer(term.coefficient)) for term in terms) > _MOST_DIGITS_SHOWN_WHOLE
    )


def _signed(term: Term, q: str, notation: Notation, brief: bool) -> str:
    factors = [
        base if exponent == 1 else notation.power.format(base=base, exponent=exponent)
        for base, exponent in (("p", term.works), (q, term.fails))
        if exponent
    ]
    if abs(term.coefficient) != 1 or not factors:
        factors.insert(0, write_integer(abs(term.coefficient), notation, brief))
    return ("- " if term.coefficient < 0 else "+ ") + notation.times.join(factors)
