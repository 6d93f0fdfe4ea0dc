"""Which nodes supply a network, and how much each node takes."""

import warnings
from collections.abc import Mapping
from typing import Any, TypeAlias

from gmpy2 import mpq

from polyrel._errors import InputError, InputWarning, quoted
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._problem.truths import stated_truth
from polyrel._problem.values import Probability, exact_value

# A number for each of some nodes, or None for the nodes' own attributes.
Amounts: TypeAlias = Mapping[Any, Probability] | None


def attribute(graph: Graph, name: str) -> dict[Node, Any]:
    """Of the nodes that have it."""
    return {node: own[name] for node, own in graph.nodes(data=True) if own.get(name) is not None}


def stated_sources(graph: Graph) -> list[Node]:
    """The nodes whose attribute ``source`` is true."""
    sources = []
    for node, stated in attribute(graph, "source").items():
        if (is_source := stated_truth(stated)) is None:
            raise InputError(f"node {quoted(node)}: source is true or false, not {quoted(stated)}")
        if is_source:
            sources.append(node)
    if not sources:
        raise InputError("no node of the network is marked as a source; name the sources")
    return sources


def amounts(graph: Graph, problem: Problem, given: Amounts, name: str) -> list[mpq] | None:
    """Each node's, from the mapping or else from the attribute `name`; None if no node has one."""
    if from_graph := given is None:
        given = attribute(graph, name)
        if not given:
            return None
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must map nodes to numbers, not {quoted(given)}")
    found = [mpq(0)] * len(problem.nodes)
    for node, stated in given.items():
        number, amount = problem.node_number(node), exact_value(stated)
        if not isinstance(amount, mpq) or amount < 0:
            raise InputError(
                f"{problem.describe_node(number)}: {name} is a number from 0 up, "
                f"not {quoted(stated)}"
            )
        found[number] = amount
    if from_graph and not any(found):
        message = (
            f"no node has {'a demand' if name == 'demand' else name} above 0, so the figures that "
            f"count them are 0; give them, or count each node once with --column nodes.{name}=none"
            ""
        )
        warnings.warn(message, InputWarning, stacklevel=3)
    return found


def one_unless_source(problem: Problem) -> list[mpq]:
    sources = set(problem.sources)
    return [mpq(int(node not in sources)) for node in range(len(problem.nodes))]
