"""Candidates as users give them, checked against the network."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Edge, Graph, Node, Problem, is_unordered
from polyrel._problem.values import exact_value

Candidates: TypeAlias = Iterable[tuple[Node, Node] | tuple[Node, Node, Mapping[str, Any]]]

_HEEDED = (
    "cost",
    "p",
    "mtbf",
    "mttr",
    "replaces",
    "twin_of",
    "groups",
    "devices",
    "switching_time",
)


class Candidate(NamedTuple):
    u: Node
    v: Node
    attributes: dict[str, Any]  # but for the links that it names, and with none that is None
    cost: mpq
    replaces: Edge | None  # as the graph spells it
    twin_of: Edge | None

    def label(self, directed: bool) -> str:
        """As a person reads it."""
        mark = "->" if directed else "--"
        notes = [str(self.attributes["name"])] if "name" in self.attributes else []
        if old := self.replaces:
            in_place = {self.u, self.v} == set(old[:2])
            notes.append("upgrade" if in_place else f"instead of {old[0]} {mark} {old[1]}")
        notes += ["twin"] if self.twin_of else []
        return f"{self.u} {mark} {self.v}" + f" ({', '.join(notes)})" * bool(notes)


def checked_candidates(graph: Graph, candidates: Candidates) -> list[Candidate]:
    if isinstance(candidates, str | bytes | Mapping) or not isinstance(candidates, Iterable):
        raise InputError(
            f"candidates must be a list of (u, v, attributes), not {quoted(candidates)}"
        )
    if is_unordered(candidates):
        raise InputError("the choice is given by position, and a set has none; give a list")
    problem, found = Problem.from_graph(graph, None, sources=graph), []
    for position, stated in enumerate(candidates):
        try:
            found.append(_candidate(problem, stated))
        except InputError as error:
            raise InputError(f"candidate {position}: {error}") from None
    return found


def amount(value: object, name: str) -> mpq:
    found = exact_value(value)
    if not isinstance(found, mpq) or found < 0:
        raise InputError(f"the {name} is a number from 0 up, not {quoted(value)}")
    return found


def _candidate(problem: Problem, stated: object) -> Candidate:
    if not isinstance(stated, tuple | list) or len(stated) not in (2, 3):
        raise InputError(f"expected (u, v, attributes), not {quoted(stated)}")
    u, v = (problem.nodes[problem.node_number(end)] for end in stated[:2])
    given = stated[2] if len(stated) == 3 else {}
    if not isinstance(given, Mapping):
        raise InputError(f"its attributes are a mapping, such as {{'cost': {quoted(given)}}}")
    for name in given.keys() - _HEEDED:
        if meant := difflib.get_close_matches(str(name).casefold(), _HEEDED, 1, 0.8):
            raise InputError(f"{quoted(name)} would be ignored; did you mean {meant[0]!r}?")
    attributes = {name: value for name, value in given.items() if value is not None}
    replaces, twin_of = (
        problem.edges[problem.edge_number(attributes.pop(name))] if name in attributes else None
        for name in ("replaces", "twin_of")
    )
    return Candidate(u, v, attributes, amount(attributes.get("cost", 1), "cost"), replaces, twin_of)
