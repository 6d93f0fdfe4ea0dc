"""Results as the command line prints them."""

import decimal
import json
import sys
from collections.abc import Iterable

import click
from gmpy2 import mpq

from polyrel._cli.question import Question
from polyrel._errors import printable
from polyrel._polynomial.display import write_integer
from polyrel._problem.problem import Node

_JSON_FORMAT_VERSION = 1


def is_brief(full: bool | None) -> bool:
    """Only a person gets shortened results unasked; a pipe or a file gets everything."""
    return sys.stdout.isatty() if full is None else not full


def print_text(question: Question, lines: Iterable[str]) -> None:
    """Print the question, and the lines of its answer."""
    graph = question.graph
    links = counted(graph.number_of_edges(), "arc" if graph.is_directed() else "link")
    goal = "; ".join(_names(question.terminals) or ["all nodes"])
    heading = f"{question.name}: {counted(len(graph), 'node')}, {links}. Terminals: {goal}"
    if sources := _names(question.sources):
        heading += f". Sources: {'; '.join(sources)}"
    for line in (heading, *lines):
        click.echo(printable(line))


def print_json(question: Question, **results: object) -> None:
    """Print the question and its answer as one object."""
    described = {
        "format_version": _JSON_FORMAT_VERSION,
        "network": question.name,
        "nodes": len(question.graph),
        "edges": question.graph.number_of_edges(),
        "terminals": _names(question.terminals),
    }
    if question.sources:
        described |= {"sources": _names(question.sources), "directed": question.graph.is_directed()}
    click.echo(json.dumps(described | results))


def with_shortening_note(lines: list[str]) -> list[str]:
    """The lines of a result, and a note if any was shortened."""
    return [*lines, "(shortened; --full prints everything)"] if "..." in "".join(lines) else lines


def integers(numbers: Iterable[int]) -> list[str]:
    return [write_integer(number) for number in numbers]


def rounded(value: mpq, digits: int) -> str:
    """The nearest decimal of so many significant digits, ties to even; shorter if it is exact.

    >>> rounded(mpq(2, 3), 4), rounded(mpq(1, 8), 4), rounded(mpq(1, 3 * 10**400), 2)
    ('0.6667', '0.125', '3.3e-401')
    """
    context = decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX)
    numerator, denominator = (decimal.Decimal(str(part)) for part in value.as_integer_ratio())
    return f"{context.divide(numerator, denominator):g}"


def fraction(value: mpq, brief: bool = False) -> str:
    parts = value.as_integer_ratio() if value.denominator > 1 else [value.numerator]
    return "/".join(write_integer(part, brief=brief) for part in parts)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _names(nodes: list[Node] | None) -> list[str] | None:
    return None if nodes is None else [str(node) for node in nodes]
