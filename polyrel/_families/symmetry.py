"""The ways to permute a family's ports that change nothing of what is still to come."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import islice

import networkx as nx

from polyrel._families.family import Family
from polyrel._families.pieces import Link, Stated
from polyrel._problem.problem import Graph, Node

Permutation = tuple[int, ...]

_MOST_LINKS = 100  # beyond these the search could take longer than it saves
_MOST_AUTOMORPHISMS = 200


def port_symmetries(
    family: Family, weight: Callable[[Link | Stated], Hashable], targets: Sequence[Node]
) -> list[Permutation]:
    """Permutations of the ports' positions that extend to both the cell and the tail.

    They keep the weights and each of the `targets`, so they take a state to one with the same
    future. Some may be missed, which costs only time.
    """
    positions = range(len(family._left))
    found = {tuple(positions)}
    if len(positions) > 1 and len(family._links()) <= _MOST_LINKS:
        graph = _coloured_graph(family, weight, targets)
        automorphisms = nx.vf2pp_all_isomorphisms(graph, graph, node_label="colour")
        for image in islice(automorphisms, _MOST_AUTOMORPHISMS):
            found.add(tuple(image[position] for position in positions))
    return sorted(found)


def _coloured_graph(
    family: Family, weight: Callable[[Link | Stated], Hashable], targets: Sequence[Node]
) -> Graph:
    """The two pieces, and a node for each position, tied to the ports that stand at it."""
    graph: Graph = nx.Graph()
    graph.add_nodes_from(range(len(family._left)), colour="position")
    outputs = family._closing or family._right
    pieces = {
        "cell": (family._cell, family._left, family._right),
        "tail": (family._tail, family._tail_ports, outputs),
    }
    ties: dict[frozenset[Node], list[str]] = defaultdict(list)
    for name, (piece, *sides) in pieces.items():
        numbers = {node: len(graph) + index for index, node in enumerate(piece.nodes)}
        for node, number in numbers.items():
            own = None if node in sides[0] else weight(piece.of_node(node))
            graph.add_node(number, colour=f"{name} {own}")
        for link in piece.links:
            tail = numbers[link.u]
            if family.directed:  # a node of its own tells an arc's tail from its head
                graph.add_node(tail := len(graph), colour="tail")
                graph.add_edge(numbers[link.u], tail)
            ties[frozenset((tail, numbers[link.v]))].append(f"link {weight(link)}")
        for side, ports in enumerate(sides):
            for position, port in enumerate(ports):
                ties[frozenset((position, numbers[port]))].append(f"side {side}")
    for target in targets:
        graph.nodes[numbers[target]]["colour"] += " target"
    for ends, colours in ties.items():  # the search knows only the colours of nodes
        graph.add_node(middle := len(graph), colour=str(sorted(colours)))
        graph.add_edges_from((middle, end) for end in ends)
    return graph
