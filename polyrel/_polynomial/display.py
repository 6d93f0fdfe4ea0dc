"""Polynomials as text and LaTeX, whole or shortened to what a reader can take in."""

import decimal
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq, mpz

from polyrel._errors import printable
from polyrel._problem.values import Value

_MOST_DIGITS_SHOWN_WHOLE = 200
_MOST_TERMS_SHOWN_WHOLE = 24
_TERMS_AT_EACH_END = 3
_LONGEST_NUMBER = 30
_DIGITS_AT_EACH_END = 6
_DIGITS_AT_A_GLANCE = 6
_MOST_NINES = 20
_DIGITS_AFTER_NINES = 2
_MOST_BITS_FOR_SYMPY = 14_000  # it prints with `str`
_LATEX_ESCAPES = str.maketrans(
    {char: "\\" + char for char in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
)


class Term(NamedTuple):
    """A coefficient, times some bases, already written, each to its power."""

    coefficient: "int | mpq"
    powers: Iterable[tuple[str, int]]


@dataclass(frozen=True)
class Notation:
    times: str
    power: str
    fraction: str
    bracket: str
    long_number: str
    gap: str


TEXT = Notation(
    times="*",
    power="{base}^{exponent}",
    fraction="{}/{}",
    bracket="({})",
    long_number="{head}...{tail}[{length} digits]",
    gap="... ({count} more terms) ...",
)
LATEX = Notation(
    times=" ",
    power="{base}^{{{exponent}}}",
    fraction=r"\frac{{{}}}{{{}}}",
    bracket=r"\left({}\right)",
    long_number=r"\underbrace{{{head}\ldots{tail}}}_{{{length}\text{{ digits}}}}",
    gap=r"\underbrace{{\cdots}}_{{{count}\text{{ terms}}}}",
)


def write_terms(terms: Sequence[Term], notation: Notation, brief: bool) -> str:
    """The sum of `terms`."""
    brief = brief and _is_long(terms)
    hidden = len(terms) - 2 * _TERMS_AT_EACH_END
    if brief and hidden > 1:
        pieces = [
            *(_signed(term, notation, brief) for term in terms[:_TERMS_AT_EACH_END]),
            "+ " + notation.gap.format(count=hidden),
            *(_signed(term, notation, brief) for term in terms[-_TERMS_AT_EACH_END:]),
        ]
    else:
        pieces = [_signed(term, notation, brief) for term in terms]
    text = " ".join(pieces) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def write_integer(number: int, notation: Notation = TEXT, brief: bool = False) -> str:
    """Decimal digits, however many: `str` refuses an int of more than 4,300."""
    digits = str(mpz(number))
    if not brief or len(digits) <= _LONGEST_NUMBER:
        return digits
    head, tail = digits[:_DIGITS_AT_EACH_END], digits[-_DIGITS_AT_EACH_END:]
    return notation.long_number.format(head=head, tail=tail, length=len(digits.lstrip("-")))


def write_number(number: "int | mpq", notation: Notation = TEXT, brief: bool = False) -> str:
    """An integer, or a fraction in lowest terms."""
    top, bottom = (write_integer(part, notation, brief) for part in number.as_integer_ratio())
    return top if bottom == "1" else notation.fraction.format(top, bottom)


def write_decimal(value: mpq, digits: int) -> str:
    """The nearest decimal of so many significant digits, ties to even; shorter if it is exact.

    >>> [write_decimal(value, 4) for value in (mpq(2, 3), mpq(1, 8), mpq(1, 3 * 10**400))]
    ['0.6667', '0.125', '3.333e-401']
    """
    context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)
    numerator, denominator = (decimal.Decimal(str(part)) for part in value.as_integer_ratio())
    return f"{context.divide(numerator, denominator):g}"


def write_figure(value: mpq, digits: int, brief: bool = False) -> str:
    """As `write_decimal`, but a value below 1 gets the digits that it takes to show that.

    With `brief`, more nines than a person would count are written as a difference.

    >>> [write_figure(1 - mpq(1, 3 * 10**k), 4, brief=True) for k in (2, 7, 40)]
    ['0.9967', '0.999999967', '1 - 3.333e-41']
    """
    text = write_decimal(value, digits)
    if not value < 1 == decimal.Decimal(text):
        return text
    nines = len(str(value.denominator // (value.denominator - value.numerator))) - 1
    if brief and nines > _MOST_NINES:
        return f"1 - {write_decimal(1 - value, digits)}"
    return write_decimal(value, nines + _DIGITS_AFTER_NINES)


def write_terminating(value: mpq) -> str:
    """All the digits of a decimal that ends, and else the fraction."""
    places = value.denominator.bit_length()
    if mpz(10) ** places % value.denominator:
        return write_number(value)
    return write_decimal(value, places + value.numerator.bit_length())


def write_value(value: Value) -> str:
    """A number or a SymPy expression as plain text, however long its integers."""
    if isinstance(value, mpq):
        return write_number(value)
    from sympy.printing.str import StrPrinter

    printer = StrPrinter()
    printer._print_Integer = printer._print_Rational = lambda x: write_number(mpq(x.p, x.q))
    return str(printer.doprint(value)).replace("**", "^")


def write_at_a_glance(figure: object) -> str:
    """For a table in a notebook: a fraction is rounded, and a formula or an enclosure is whole."""
    if isinstance(figure, mpq):
        return write_figure(figure, _DIGITS_AT_A_GLANCE, brief=True)
    return write_value(figure) if hasattr(figure, "free_symbols") else str(figure)


def write_latex(expression: Value) -> str:
    """A SymPy expression for LaTeX's math mode, however long its integers."""
    from sympy import Symbol, latex

    sizes = {x: max(abs(x.p), x.q).bit_length() for x in expression.atoms() if x.is_Rational}
    long = [number for number, bits in sizes.items() if bits > _MOST_BITS_FOR_SYMPY]
    names = {Symbol(f"#{i}"): write_number(mpq(abs(x.p), x.q), LATEX) for i, x in enumerate(long)}
    stand_ins = {x: name if x > 0 else -name for x, name in zip(long, names, strict=True)}
    return str(latex(expression.xreplace(stand_ins), symbol_names=names))


def write_latex_text(text: str) -> str:
    """A user's text for LaTeX's math mode, where it stays text."""
    return rf"\text{{{printable(text).translate(_LATEX_ESCAPES)}}}"


def _is_long(terms: Sequence[Term]) -> bool:
    return (
        len(terms) > _MOST_TERMS_SHOWN_WHOLE
        or sum(len(write_number(term.coefficient)) for term in terms) > _MOST_DIGITS_SHOWN_WHOLE
    )


def _signed(term: Term, notation: Notation, brief: bool) -> str:
    factors = [
        base if exponent == 1 else notation.power.format(base=base, exponent=exponent)
        for base, exponent in term.powers
        if exponent
    ]
    if abs(term.coefficient) != 1 or not factors:
        factors.insert(0, write_number(abs(term.coefficient), notation, brief))
    return ("- " if term.coefficient < 0 else "+ ") + notation.times.join(factors)
