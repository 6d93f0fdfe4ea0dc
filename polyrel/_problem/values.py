"""One probability, from any of the ways to write it to an exact rational or a SymPy expression."""

from __future__ import annotations

import math
import re
import sys
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TYPE_CHECKING, TypeAlias, Union

from gmpy2 import mpq, mpz

from polyrel._errors import InputError, quoted

if TYPE_CHECKING:
    import sympy

Value: TypeAlias = "mpq | sympy.Expr"
Probability: TypeAlias = Union[
    float, str, Decimal, Fraction, mpq, "sympy.Expr"
]  # as users write it

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))? *(%?)", re.I | re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+) */ *(\d+)", re.ASCII)
_LARGEST_EXPONENT = 100_000  # 1e-999999999 is a few bytes to write and 400 MB to hold
_MOST_CHARACTERS = 100_000
# What programs write for a missing number; as symbols, these would hide the gap.
_NOT_NAMES = {"nan", "snan", "inf", "infinity", "na", "none", "null", "true", "false"}


def probability(value: object) -> Value:
    """Read a probability exactly. A float is the decimal that it prints as.

    >>> probability(0.9), probability("99.9%"), probability("2/3"), probability("fibre")
    (mpq(9,10), mpq(999,1000), mpq(2,3), fibre)
    """
    found = exact_value(value)
    if found is None:
        raise InputError(
            f"{quoted(value)} is not a probability; write one like 0.9, 9/10 or 90%, or a name"
        )
    comparable = isinstance(found, mpq) or found.is_real
    if (isinstance(found, mpq) or found.is_number) and not (comparable and 0 <= found <= 1):
        raise InputError(f"a probability lies between 0 and 1, and {quoted(value)} does not")
    return found


def target_probability(target: object, name: str = "the target") -> mpq:
    """A reliability to be reached, which no name can stand for."""
    if not isinstance(wanted := probability(target), mpq):
        raise InputError(f"{name} must be a number, not {quoted(target)}")
    return wanted


def positive_value(value: object, name: str) -> Value:
    """A positive number, a name or an expression, such as a rate."""
    exact = exact_value(value)
    if exact is None or (exact <= 0 if isinstance(exact, mpq) else exact.is_positive is False):
        raise InputError(f"the {name} must be a positive number or a name, not {quoted(value)}")
    return exact


def exact_value(value: object) -> Value | None:
    """A number of any size, a name or an expression; None if it is none of these."""
    if type(value) is mpq:
        return value
    if isinstance(value, str) and is_name(value.strip()):
        from sympy import Symbol

        return Symbol(value.strip())
    sympy = sys.modules.get("sympy")  # if nobody has imported it, this is no expression
    if sympy and isinstance(value, sympy.Expr) and not (value.is_Rational or value.is_Float):
        decimals = {x: sympy.Rational(str(x)) for x in value.atoms(sympy.Float)}
        exact = value.xreplace(decimals)
        return _exact_number(exact) if exact.is_Rational else exact
    return _exact_number(value)


def as_sympy(value: Value) -> sympy.Expr:
    """Left to itself, SymPy may take an ``mpq`` for a float."""
    from sympy import Rational

    return (
        Rational(int(value.numerator), int(value.denominator)) if isinstance(value, mpq) else value
    )


def whole_number(value: object, name: str, most: float = math.inf, least: int = 1) -> int:
    """An argument that must be an integer in a range."""
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    limit = "" if most == math.inf else f" to {most:,}"
    raise InputError(f"{name} must be a whole number from {least}{limit}, not {quoted(value)}")


def is_number(text: str) -> bool:
    """Whether `text` is written as a decimal, a percentage or a fraction."""
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def _parse_number(text: str) -> mpq | None:
    """The exact value of a decimal, a percentage or a fraction; None for other text."""
    text = text.strip()
    if len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"{quoted(text)} is longer than a number may be: {_MOST_CHARACTERS:,} characters"
        )
    if match := _FRACTION.fullmatch(text):
        numerator, denominator = (mpz(part.lstrip("+"), 10) for part in match.groups())
        return mpq(numerator, denominator) if denominator else None
    if not (match := _DECIMAL.fullmatch(text)):
        return None
    sign, whole, fraction, written_exponent, percent = match.groups("")
    exponent = mpz(written_exponent.lstrip("+") or "0", 10)
    if abs(exponent) > _LARGEST_EXPONENT:
        raise InputError(f"the exponent of {quoted(text)} is beyond {_LARGEST_EXPONENT:,}")
    scale = mpq(10) ** int(exponent - len(fraction) - 2 * len(percent))
    return (-1 if sign == "-" else 1) * mpz(whole + fraction, 10) * scale


def _exact_number(value: object) -> mpq | None:
    if isinstance(value, bool):
        return None
    if isinstance(value, Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Real | Decimal) or getattr(value, "is_Float", False):
        return _parse_number(str(value))
    return None


def is_name(text: str) -> bool:
    return text.isidentifier() and text.casefold() not in _NOT_NAMES


def approximation(value: Value, digits: int) -> mpq:
    """A rational as it is, and any other number to more than so many digits."""
    if isinstance(value, mpq):
        return value

    from sympy import Rational

    def evaluated(number: Value) -> mpq:
        return mpq(str(Rational(number.evalf(digits + 10, maxn=100_000, strict=True))))

    near = evaluated(value)
    return 1 - evaluated(1 - value) if 1 / 2 < near <= 1 else near  # so that it stays below 1
