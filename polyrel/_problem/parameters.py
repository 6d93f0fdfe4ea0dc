"""The symbols inside probabilities, and giving them values."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._problem.values import (
    Probability,
    Value,
    as_sympy,
    exact_value,
    positive_value,
    probability,
)

if TYPE_CHECKING:
    import sympy

# A number for each symbol, by symbol or by name; or a bare one, if there is one symbol.
ByParameter: TypeAlias = Probability | Mapping[Any, Probability] | None


def parameters(values: Iterable[Value]) -> tuple[sympy.Symbol, ...]:
    expressions = {value for value in values if not isinstance(value, mpq)}
    return in_natural_order(s for expression in expressions for s in expression.free_symbols)


def numbers_for(symbols: Sequence[sympy.Symbol], given: object) -> dict[sympy.Symbol, Value]:
    """A number for each symbol: from a mapping by symbol or name, or a bare one if there is one."""
    if not isinstance(given, Mapping):
        if given is not None and len(symbols) != 1:
            names = ", ".join(symbol.name for symbol in symbols) or "none"
            raise InputError(f"give a number for each parameter, by name; they are: {names}")
        given = dict.fromkeys(symbols, given)
    numbers = {}
    for symbol in symbols:
        number = exact_value(given.get(symbol, given.get(symbol.name)))
        if number is None or not (isinstance(number, mpq) or number.is_number):
            raise InputError(f"the parameter {quoted(symbol.name)} needs a number")
        numbers[symbol] = number
    return numbers


def substituted(
    values: Iterable[Value], numbers: Mapping[sympy.Symbol, Value], rates: Container[Value] = ()
) -> dict[Value, Value]:
    """Each distinct probability, with what it comes to at these numbers. `rates` may pass 1."""

    def at(value: Value) -> Value:
        if isinstance(value, mpq):
            return value
        checked = partial(positive_value, name="rate") if value in rates else probability
        if value in numbers:
            return checked(numbers[value])
        return checked(value.subs({symbol: as_sympy(x) for symbol, x in numbers.items()}))

    return {value: at(value) for value in dict.fromkeys(values)}


def in_natural_order(expressions: Iterable[sympy.Expr]) -> tuple[sympy.Expr, ...]:
    """The distinct expressions by name, with p2 before p10."""

    def key(expression: sympy.Expr) -> str:
        return re.sub(r"\d+", lambda digits: digits.group().zfill(20), str(expression))

    return tuple(sorted(dict.fromkeys(expressions), key=key))
