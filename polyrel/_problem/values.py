"""One probability, from any of the ways to write it to an exact rational or a SymPy expression."""

from __future__ import annotations

import re
import sys
from decimal import Decimal
from numbers import Rational, Real
from typing import TYPE_CHECKING, TypeAlias

from gmpy2 import mpq, mpz

from polyrel._errors import InputError, quoted

if TYPE_CHECKING:
    import sympy

Value: TypeAlias = "mpq | sympy.Expr"

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))? *(%?)", re.I | re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+) */ *(\d+)", re.ASCII)
_LARGEST_EXPONENT = 100_000  # 1e-999999999 is a few bytes to write and 400 MB to hold
# What programs write for a missing number; as symbols, these would hide the gap.
_NOT_NAMES = {"nan", "snan", "inf", "infinity", "na", "none", "null", "true", "false"}


def probability(value: object) -> Value:
    """Read a probability exactly. A float is the decimal that it prints as.

    >>> probability(0.9), probability("99.9%"), probability("2/3"), probability("fibre")
    (mpq(9,10), mpq(999,1000), mpq(2,3), fibre)
    """
    if isinstance(value, str) and _is_name(value.strip()):
        from sympy import Symbol

        return Symbol(value.strip())
    sympy = sys.modules.get("sympy")  # if nobody has imported it, this is no expression
    if sympy and isinstance(value, sympy.Expr) and not (value.is_Rational or value.is_Float):
        if value.is_number and not (value.is_real and 0 <= value <= 1):
            raise _out_of_range(value)
        return value
    number = _exact_number(value)
    if number is None:
        raise InputError(
            f"{quoted(value)} is not a probability; write one like 0.9, 9/10 or 90%, or a name"
        )
    if not 0 <= number <= 1:
        raise _out_of_range(value)
    return number


def is_number(text: str) -> bool:
    """Whether `text` is written as a decimal, a percentage or a fraction."""
    return bool(_DECIMAL.fullmatch(text) or _FRACTION.fullmatch(text))


def _parse_number(text: str) -> mpq | None:
    """The exact value of a decimal, a percentage or a fraction; None for other text."""
    text = text.strip()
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


def _is_name(text: str) -> bool:
    return text.isidentifier() and text.casefold() not in _NOT_NAMES


def _out_of_range(value: object) -> InputError:
    return InputError(f"a probability lies between 0 and 1, and {quoted(value)} does not")
