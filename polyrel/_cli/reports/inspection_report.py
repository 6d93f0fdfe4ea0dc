"""What ``polyrel inspect`` shows, for a person, as CSV and as JSON."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from gmpy2 import mpq

from polyrel._cli.flags.device_flags import in_words
from polyrel._cli.flags.probability_flags import with_settings
from polyrel._cli.flags.supply_flags import typed_amounts
from polyrel._cli.question import Question
from polyrel._cli.reports import output
from polyrel._cli.reports.result_rows import Row, print_csv
from polyrel._errors import counted
from polyrel._io.failure_data.resolver import ORIGINS
from polyrel._io.node_finder import NodeFinder
from polyrel._io.records import Attributes
from polyrel._io.tables.table import Table
from polyrel._polynomial.display import write_figure, write_terminating, write_value
from polyrel._problem.demands import attribute
from polyrel._problem.problem import Problem
from polyrel._problem.truths import stated_truth
from polyrel._problem.values import exact_value

_DIGITS = 6
_DATA = ("p", "mtbf", "mttr", "switching_time")
_ORIGINS = ("failing_from", "mttr_from", "switching_time_from")


class Inspection:
    def __init__(self, question: Question, demand: tuple[str, ...], customers: tuple[str, ...]):
        self._question, self._typed = question, {"demand": demand, "customers": customers}
        self._tables = [
            t for t in question.reading.tables if t.header or {*t.headings} - {"id", "label"}
        ]

    def print_text(self, top: int) -> None:
        lines = []
        for table in self._tables:
            rows = [list(each.values()) for each in _columns(table)]
            lines += [f"The {table.kind.name} of {table.name}:"]
            lines += output.table(["column", "role", "unit"], rows)
        totals = self._totals(exact=False)
        unit = self._question.graph.graph.get("demand_unit")
        totals |= {"demand": f"{totals['demand']} {unit}"} if unit and "demand" in totals else {}
        lines += [
            "Totals:",
            *output.under_headings(
                [output.Finding("", None, k, [str(x)]) for k, x in totals.items()]
            ),
        ]
        components = list(self._components(exact=False))
        shown = [_for_a_person(each) for each in components[:top]]
        if headings := [key for key in next(iter(shown), ()) if any(row[key] for row in shown)]:
            hours = ", with times in hours" * ("time_unit" in self._question.graph.graph)
            lines += [f"Failure data{hours}:"]
            lines += output.table(headings, ([row[key] for key in headings] for row in shown))
        if rest := Counter(_for_a_person(each)["from"] for each in components[top:]):
            lines += [f"{counted(rest.total(), 'more component')}; --csv lists them all:"]
            lines += [f"{count} from {origin or 'nothing'}" for origin, count in rest.items()]
        output.echo_lines(lines)

    def print_csv(self, of_tables: bool, top: int | None) -> None:
        rows: Any = islice(self._components(exact=False, digits=15), top)
        if of_tables:
            rows = (
                {"table": t.kind.name, "file": t.name} | c
                for t in self._tables
                for c in _columns(t)
            )
        print_csv(Row(row, {}, 0) for row in rows)

    def print_json(self, top: int | None) -> None:
        graph = self._question.graph.graph
        output.echo_json(
            network=self._question.name,
            tables=[
                {"table": t.kind.name, "file": t.name, "columns": _columns(t)} for t in self._tables
            ],
            totals=self._totals(exact=True),
            units={name: graph.get(f"{name}_unit") for name in ("time", "length", "demand")},
            components=list(islice(self._components(exact=True), top)),
        )

    def _totals(self, exact: bool) -> dict[str, object]:
        question, graph = self._question, self._question.graph
        marked = [node for node, own in attribute(graph, "source").items() if stated_truth(own)]
        sources = set(map(NodeFinder(graph.nodes), question.request.sources)) or set(marked)
        totals: dict[str, object] = {"nodes": len(graph), "links": graph.number_of_edges()}
        totals |= {"sources": len(sources)} if sources else {}
        for name, words in self._typed.items():
            amounts = typed_amounts(graph, sources, name, words) or attribute(graph, name)
            numbers = [each for each in map(exact_value, amounts.values()) if isinstance(each, mpq)]
            totals |= {name: _written(sum(numbers), exact, _DIGITS)} if numbers else {}
        if (length := question.reading.failures.total_length()) is not None:
            unit = "" if exact else graph.graph.get("length_unit", "")
            totals["length"] = f"{_written(length, exact, _DIGITS)} {unit}".strip()
        if question.devices is not None:
            totals["devices"] = (
                len(question.devices) if exact else in_words(question.devices, graph)
            )
        counts = {"groups": len(question.groups), "candidates": len(question.candidates)}
        return totals | {name: count for name, count in counts.items() if count}

    def _components(self, exact: bool, digits: int = _DIGITS) -> Iterator[dict[str, Any]]:
        question, graph = self._question, self._question.graph
        problem = Problem.from_graph(graph, None, sources=graph)
        named: list[tuple[str, Attributes]] = [
            *((output.label(problem, e, graph), graph.edges[e]) for e in problem.edges),
            *(
                (f"node {n}", own)
                for n, own in graph.nodes.items()
                if own.keys() & {"p", "mtbf"} and any(own.get(ORIGINS, ()))
            ),
            *((f"group {name}", group.attributes) for name, group in question.groups.items()),
            *((f"candidate {u} -- {v}", own) for u, v, own in question.candidates),
        ]
        for name, own in named:
            data = {
                key: None if isinstance(x := own.get(key), str) and key != "p" else x
                for key in _DATA
            }
            data["p"] = with_settings(data["p"], question.request.settings)
            origins = (layer and layer.name for layer in own.get(ORIGINS, [None] * 3))
            row = {key: _written(value, exact, digits) for key, value in data.items()}
            yield {"component": name, **row, **dict(zip(_ORIGINS, origins, strict=True))}


def _columns(table: Table) -> list[dict[str, str]]:
    headings = dict.fromkeys([*(h for h in table.header if h in table.uses), *table.headings])
    order = sorted(headings, key=lambda h: table.header.index(h) if h in table.header else math.inf)
    uses = table.uses
    return [
        {"column": h, "role": uses.get(h, "unused"), "unit": table.units.get(h, "")} for h in order
    ]


def _written(value: Any, exact: bool, digits: int) -> str | None:
    if value is None or value == math.inf:
        return value and "inf"
    if (number := exact_value(value)) is None:
        return str(value)
    if not isinstance(number, mpq):
        return write_value(number)
    return write_terminating(number) if exact else write_figure(number, digits, True)


def _for_a_person(row: dict[str, Any]) -> dict[str, str]:
    cells = {key: row[key] or "" for key in ("component", *_DATA)}
    return cells | {"from": "; ".join(filter(None, map(row.get, _ORIGINS)))}
