"""What a fault takes out, once the devices around it are open."""

from polyrel._problem.devices import Devices, Protection
from polyrel._problem.problem import Component, Graph, Problem


def segments(G: Graph, devices: Devices) -> list[list[Component]]:
    """The sets of nodes and edges that are joined with no device between.

    While one member of a segment is being repaired, all of them are down. Every node and every edge
    is in just one, and each list has its nodes first. The `devices` are those of `supply`.

    Examples
    --------
    >>> import networkx as nx
    >>> segments(nx.path_graph("sab"), [(("a", "b"), "a", "valve")])
    [['s', 'a', ('s', 'a')], ['b', ('a', 'b')]]
    """
    problem = Problem.from_graph(G, None, sources=G)
    parts = Protection.read(problem, devices).segments
    found: list[list[Component]] = [[] for _ in range(parts.size)]
    members = (*problem.nodes, *problem.edges)
    for member, part in zip(members, (*parts.of_node, *parts.of_edge), strict=True):
        found[part].append(member)
    return found
