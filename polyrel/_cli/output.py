"""Results as the command line prints them."""

import decimal
import json
import sys

from gmpy2 import mpq

from polyrel._cli.question import Question
from polyrel._cli.terminal import printable
from polyrel._polynomial.display import write_integer
from polyrel._polynomial.polynomial import Form, ReliabilityPolynomial

_JSON_FORMAT_VERSION = 1


def is_brief(full: bool | None) -> bool:
    """Only a person gets shortened results unasked; a pipe or a file gets everything."""
    return sys.stdout.isatty() if full is None else not full


def polynomial_text(
    question: Question, polynomial: ReliabilityPolynomial, form: Form, brief: bool
) -> str:
    text = polynomial.text(form, brief=brief)
    equation = f"R = {text}, where q = 1 - p" if form == "q" else f"R(p) = {text}"
    return _with_heading(question, [equation])


def value_text(question: Question, value: mpq, digits: int, brief: bool) -> str:
    lines = []
    for name, number in (("reliability", value), ("unreliability", 1 - value)):
        lines.append(f"{name:<13}  {rounded(number, digits)}")
        lines.append(f"{'  exactly':<13}  {_fraction(number, brief)}")
    return _with_heading(question, lines)


def polynomial_json(question: Question, polynomial: ReliabilityPolynomial) -> str:
    return _json(
        question,
        counts=[write_integer(count) for count in polynomial.counts],
        coefficients=[write_integer(coefficient) for coefficient in polynomial.coefficients],
    )


def value_json(question: Question, value: mpq, digits: int) -> str:
    return _json(
        question,
        reliability=_fraction(value),
        reliability_decimal=rounded(value, digits),
        unreliability=_fraction(1 - value),
        unreliability_decimal=rounded(1 - value, digits),
    )


def rounded(value: mpq, digits: int) -> str:
    """The nearest decimal of so many significant digits, ties to even; shorter if it is exact.

    >>> rounded(mpq(2, 3), 4), rounded(mpq(1, 8), 4), rounded(mpq(1, 3 * 10**400), 2)
    ('0.6667', '0.125', '3.3e-401')
    """
    context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)
    numerator, denominator = (decimal.Decimal(str(part)) for part in value.as_integer_ratio())
    return f"{context.divide(numerator, denominator):g}"


def _fraction(value: mpq, brief: bool = False) -> str:
    parts = value.as_integer_ratio() if value.denominator > 1 else [value.numerator]
    return "/".join(write_integer(part, brief=brief) for part in parts)


def _with_heading(question: Question, lines: list[str]) -> str:
    graph, terminals = question.graph, question.terminals
    goal = "all nodes" if terminals is None else "; ".join(map(str, terminals))
    size = f"{_counted(len(graph), 'node')}, {_counted(graph.number_of_edges(), 'link')}"
    heading = printable(f"{question.name}: {size}. Terminals: {goal}")
    shortened = ["(shortened; --full prints everything)"] if "..." in "".join(lines) else []
    return "\n".join([heading, *lines, *shortened])


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _json(question: Question, **results: object) -> str:
    terminals = question.terminals
    return json.dumps(
        {
            "format_version": _JSON_FORMAT_VERSION,
            "network": question.name,
            "nodes": len(question.graph),
            "edges": question.graph.number_of_edges(),
            "terminals": None if terminals is None else [str(node) for node in terminals],
            **results,
        }
    )
