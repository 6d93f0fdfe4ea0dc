"""A block with its degree-2 chains shortened to single links, and the way back to edges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import product

from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Ends, Problem

# skeleton[u][v] is the run of edges that leads from u to v.
Skeleton = dict[int, dict[int, list[int]]]


def shorten_chains(edges: Iterable[int], ends: Sequence[Ends]) -> Skeleton:
    """Join the nodes of a block that have other than two neighbours by runs of edges.

    Parallel edges and parallel chains share a run. Chains that only then appear are left
    alone: runs nested in runs would hide the width of a ladder from the search.
    """
    links = as_skeleton(edges, ends)
    junctions = [node for node in links if len(links[node]) != 2]
    if not junctions:  # a ring: any two neighbours will do
        first = next(iter(links))
        junctions = [first, next(iter(links[first]))]

    skeleton: Skeleton = {junction: {} for junction in junctions}
    for junction in junctions:
        for neighbour in links[junction]:
            behind, node = junction, neighbour
            run = list(links[behind][node])
            while node not in skeleton:
                (ahead,) = links[node].keys() - {behind}
                run += links[node][ahead]
                behind, node = node, ahead
            skeleton[junction].setdefault(node, []).extend(run)
    return skeleton


def junctions_at(nodes: Set[int], skeleton: Skeleton, ends: Sequence[Ends]) -> Iterator[int]:
    """Those of the nodes that are in the skeleton, and then those whose runs pass the others."""
    yield from (node for node in skeleton if node in nodes)
    for junction, runs in skeleton.items():
        if any(not nodes.isdisjoint(ends[edge]) for run in runs.values() for edge in run):
            yield junction


def with_group_nodes(edges: Sequence[int], problem: Problem) -> Skeleton:
    """Every node, and one more for each group, joined by empty runs to the ends of its edges.

    An order that keeps such a node in the frontier briefly also closes its group soon.
    """
    skeleton = as_skeleton(edges, problem.ends)
    for edge in edges:
        u, v, *groups = touched_by(edge, problem)
        for group, end in product(groups, (u, v)):
            skeleton.setdefault(group, {})[end] = skeleton[end][group] = []
    return skeleton


def with_nodes_halved(part: Part, ends: Sequence[Ends]) -> Skeleton | None:
    """Each node with only one-way arcs as two: those in and those out, joined by an empty run.

    A small frontier of halves has few entries and exits. None if most nodes would stay whole.
    """
    arcs = {ends[edge] for edge in part.edges}
    nodes = sorted({node for arc in arcs for node in arc})
    whole = {node for u, v in arcs if (v, u) in arcs for node in (u, v)}
    whole.update(node for edge in part.edges if edge in part.two_way for node in ends[edge])
    if 2 * len(whole) > len(nodes):
        return None
    inlets = {node: nodes[-1] + 1 + at for at, node in enumerate(nodes) if node not in whole}
    halved = {edge: (u, inlets.get(v, v)) for edge in part.edges for u, v in [ends[edge]]}
    skeleton = as_skeleton(part.edges, halved)
    for node, inlet in inlets.items():
        skeleton.setdefault(node, {})[inlet] = skeleton.setdefault(inlet, {})[node] = []
    return skeleton


def touched_by(edge: int, problem: Problem) -> tuple[int, ...]:
    """Its two ends, and then the nodes that stand for its groups."""
    groups = problem.edge_groups[edge] if problem.groups else ()
    return (*problem.ends[edge], *(len(problem.nodes) + group for group in groups))


def as_skeleton(edges: Iterable[int], ends: Sequence[Ends] | Mapping[int, Ends]) -> Skeleton:
    """With every node, and no chain shortened."""
    links: Skeleton = {}
    for edge in edges:
        u, v = ends[edge]
        links.setdefault(u, {}).setdefault(v, []).append(edge)
        links.setdefault(v, {}).setdefault(u, []).append(edge)
    return links


def edges_in_order(skeleton: Skeleton, nodes: Iterable[int]) -> list[int]:
    """Take the nodes in turn, each with its runs from the nodes before it."""
    position: dict[int, int] = {}
    runs_left = {node: len(runs) for node, runs in skeleton.items()}
    order: list[int] = []
    for node in nodes:
        earlier = [neighbour for neighbour in skeleton[node] if neighbour in position]
        # Neighbours that this run takes out of the frontier go first.
        earlier.sort(key=lambda neighbour: (runs_left[neighbour] > 1, position[neighbour]))
        for neighbour in earlier:
            order += skeleton[neighbour][node]
            runs_left[neighbour] -= 1
        runs_left[node] -= len(earlier)
        position[node] = len(position)
    return order
