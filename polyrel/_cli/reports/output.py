"""Results as the command line prints them."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import click
from gmpy2 import mpq

from polyrel._api.diagram import Diagram
from polyrel._api.functions import edge_symbols
from polyrel._cli.question import Question
from polyrel._errors import printable
from polyrel._polynomial.display import write_integer, write_number
from polyrel._problem.problem import Component, Graph, Problem

_JSON_FORMAT_VERSION = 1
_LONGEST_BRIEF_FORMULA = 240
_MOST_BRIEF_LINES = 40
UNDEFINED = "undefined: with survivors, a node that works can do harm"


class Finding(NamedTuple):
    """One result, under its `key` in JSON and beside its `heading` in text."""

    key: str
    exact: object
    heading: str
    lines: list[str]


def is_brief(full: bool | None) -> bool:
    """Only a person gets shortened results unasked; a pipe or a file gets everything."""
    return sys.stdout.isatty() if full is None else not full


def print_text(question: Question, lines: Iterable[str]) -> None:
    """Print the question, and the lines of its answer."""
    echo_lines([question.heading(), *lines])


def print_findings(question: Question, findings: Sequence[Finding], as_json: bool) -> None:
    if as_json:
        print_json(question, **{finding.key: finding.exact for finding in findings})
    else:
        print_text(question, with_shortening_note(under_headings(findings)))


def echo_lines(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(printable(line))


def under_headings(findings: Sequence[Finding]) -> list[str]:
    width = max(len(finding.heading) for finding in findings)
    return [
        ("" if index else finding.heading).ljust(width and width + 2) + line
        for finding in findings
        for index, line in enumerate(finding.lines)
    ]


def print_json(question: Question, **results: object) -> None:
    """Print the question and its answer as one object."""
    echo_json(**question.described() | results)


def echo_json(**fields: object) -> None:
    click.echo(json_line(fields))


def json_line(fields: dict[str, object]) -> str:
    return json.dumps({"format_version": _JSON_FORMAT_VERSION} | fields)


def shortened(formula: str, longest: int = _LONGEST_BRIEF_FORMULA) -> str:
    """The beginning of a long formula, cut between terms if there are any, and its length."""
    if len(formula) <= longest:
        return formula
    head = formula[: longest // 2]
    end = max(head.rfind(" + "), head.rfind(" - "))
    return f"{head[:end] if end > 0 else head} ... ({len(formula):,} characters)"


def fewer_lines(lines: list[str]) -> list[str]:
    """The first and last lines of a long formula."""
    kept = _MOST_BRIEF_LINES // 4
    if len(lines) > _MOST_BRIEF_LINES:
        lines = [*lines[:kept], f"... ({len(lines) - 2 * kept:,} more lines) ...", *lines[-kept:]]
    return list(map(shortened, lines))


def with_shortening_note(lines: list[str]) -> list[str]:
    """The lines of a result, and a note if any was shortened."""
    return [*lines, "(shortened; --full prints everything)"] if "..." in "".join(lines) else lines


def integers(numbers: Iterable[int]) -> list[str]:
    return [write_integer(number) for number in numbers]


def terms(coefficients: Mapping[tuple[int, ...], "int | mpq"]) -> list[list[object]]:
    """A polynomial in several variables as JSON: each coefficient, with its exponents."""
    return [[write_number(c), powers] for powers, c in coefficients.items()]


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """Lines with the columns aligned."""
    cells = [[printable(str(cell)) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def labels(problem: Problem, components: Iterable[Component]) -> list[str]:
    """The components as a person reads them, in the graph's order."""
    return [problem.label(n) for n in sorted(map(problem.component_number, components))]


def label(problem: Problem, component: Component, graph: Graph | None = None) -> str:
    """Given the `graph`, it is for a person, who knows a link by its id if it has one."""
    text = problem.label(number := problem.component_number(component))
    known = graph.edges[component].get("id") if graph and number < len(problem.edges) else None
    return text if known is None else f"{known} ({text})"


def identity(problem: Problem, component: Component) -> dict[str, object]:
    """A component as JSON."""
    if problem.has_group(component):
        return {"group": str(component)}
    if problem.has_node(component):
        return {"node": str(component)}
    return {"edge": list(map(str, component))}


def legend(question: Question, diagram: Diagram) -> dict[str, str]:
    """The link that each symbol stands for, if each has its own."""
    if not question.request.per_edge:
        return {}
    symbols = map(str, edge_symbols(question.graph).values())
    return dict(zip(symbols, labels(diagram._problem, diagram.edges), strict=True))
