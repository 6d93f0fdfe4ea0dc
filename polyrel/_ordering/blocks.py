"""Splitting a problem at its cut nodes, and dropping the edges that cannot matter."""

from collections import defaultdict
from typing import Any, NamedTuple

import networkx as nx

from polyrel._problem.problem import Problem


class Part(NamedTuple):
    """Some of the edges, which must connect these terminals on their own."""

    edges: list[int]
    terminals: frozenset[int]


def relevant_blocks(problem: Problem) -> list[Part] | None:
    """The blocks that lie between terminals, or None if no edges can connect the terminals.

    The network works exactly when every block does, where a block's terminals are its own
    and the cut nodes through which it reaches the others. Loops belong to no block.
    """
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(problem.terminals)
    graph.add_edges_from((u, v) for u, v in problem.ends if u != v)
    terminals = set(problem.terminals)
    if not terminals <= nx.node_connected_component(graph, problem.terminals[0]):
        return None

    blocks: dict[int, Any] = dict(enumerate(nx.biconnected_components(graph)))  # sets of nodes
    blocks_at: dict[int, set[int]] = defaultdict(set)
    for block, nodes in blocks.items():
        for node in nodes:
            blocks_at[node].add(block)
    anchors = {
        block: {node for node in nodes if node in terminals or len(blocks_at[node]) > 1}
        for block, nodes in blocks.items()
    }

    # A block with one anchor is a dead end, and dropping it may make another.
    dead_ends = [block for block in blocks if len(anchors[block]) < 2]
    while dead_ends:
        block = dead_ends.pop()
        for node in anchors.pop(block, ()):
            blocks_at[node].remove(block)
            if len(blocks_at[node]) == 1 and node not in terminals:
                (neighbour,) = blocks_at[node]
                anchors[neighbour].remove(node)
                if len(anchors[neighbour]) < 2:
                    dead_ends.append(neighbour)

    edges: dict[int, list[int]] = {block: [] for block in anchors}
    for edge, (u, v) in enumerate(problem.ends):
        for block in blocks_at[u] & blocks_at[v]:
            if u != v and block in edges:
                edges[block].append(edge)
    return [Part(edges[block], frozenset(anchors[block])) for block in anchors]
