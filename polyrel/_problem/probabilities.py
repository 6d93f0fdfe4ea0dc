"""A probability for every edge, from the `p` argument or from the edges' own attributes."""

from collections.abc import Mapping

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value, probability


def edge_probabilities(problem: Problem, p: object, default: object) -> "list[mpq] | Value":
    """A number for each edge, in edge order, or the one expression that all edges share.

    That expression is the symbol p if no probability is given anywhere.
    """
    if p is not None and not isinstance(p, Mapping):
        given, default = {}, p
    else:
        given = _from_attributes(problem) if p is None else _from_mapping(problem, p)
    edges = range(len(problem.edges))
    missing = [edge for edge in edges if edge not in given]
    if default is None and p is None and not given:
        default = "p"
    if default is not None:
        shared = probability(default)
        if not given and not isinstance(shared, mpq):
            return shared
        given |= dict.fromkeys(missing, shared)
    elif missing:
        raise InputError(
            f"no probability for {problem.describe_edges(missing)}; "
            "give every edge one, or give a default"
        )

    symbolic = [edge for edge in edges if not isinstance(given[edge], mpq)]
    if not symbolic:
        return [given[edge] for edge in edges]
    if len(set(given.values())) > 1:
        raise InputError(
            f"{problem.describe_edges(symbolic[:1])} has the symbolic probability "
            f"{quoted(given[symbolic[0]])}; edges that differ must all have numbers"
        )
    return given[0]


def _from_attributes(problem: Problem) -> dict[int, Value]:
    return {
        edge: _read(problem, edge, value)
        for edge, value in enumerate(problem.stated_probabilities)
        if value is not None
    }


def _from_mapping(problem: Problem, mapping: Mapping[object, object]) -> dict[int, Value]:
    given: dict[int, Value] = {}
    for spelling, written in mapping.items():
        edge = problem.edge_number(spelling)
        value = _read(problem, edge, written)
        if given.setdefault(edge, value) != value:
            raise InputError(f"edge {quoted(spelling)} is given two different probabilities")
    return given


def _read(problem: Problem, edge: int, value: object) -> Value:
    try:
        return probability(value)
    except InputError as error:
        raise InputError(f"{problem.describe_edges([edge])}: {error}") from None
